import base64
import io

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import lecturelib as ll
from lecturelib.display.flipbook import ROOM, compact, flipbook, plan


@given(st.lists(st.integers(1, 30), min_size=1, max_size=5), st.data())
def test_every_stop_of_every_control_has_a_frame_and_pairs_stay_within_the_room(sizes, data):
    start = [data.draw(st.integers(0, size - 1)) for size in sizes]
    frames = plan(sizes, start, range(len(sizes)))
    assert frames[0] == start
    assert len(set(map(tuple, frames))) == len(frames) <= max(ROOM, 1 + sum(sizes) - len(sizes))
    for i, size in enumerate(sizes):
        for stop in range(size):
            assert [*start[:i], stop, *start[i + 1 :]] in frames


def test_each_frame_shows_its_own_position():
    def draw(ax, a, b):
        return ll.Reading({"Product": a * b}, "")

    controls = [ll.Slider("a", "A", [2, 3, 5], 3), ll.Slider("b", "B", [7, 11], 7)]
    book = flipbook(ll.Explorer("Times", controls, draw, size=(2, 1)))
    assert len(book["frames"]) == 6
    for frame in book["frames"]:
        a, b = (int(c["stops"][i]) for c, i in zip(book["controls"], frame["at"], strict=True))
        assert frame["numbers"] == [["Product", str(a * b)]]


def test_a_compact_picture_looks_the_same():
    png = ll.explore("start.selection").frame().png
    small = base64.b64decode(compact(png).partition(",")[2])
    a, b = (np.array(Image.open(io.BytesIO(each)).convert("RGB"), float) for each in (png, small))
    assert np.abs(a - b).mean() < 1
    assert len(small) < len(png) / 2
