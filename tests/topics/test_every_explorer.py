"""Finds every explorer by itself. Warnings are errors throughout the test suite."""

import dataclasses
import itertools
import math
import re

import pytest
from matplotlib.text import Text

from lecturelib.course.contents import explorers


def labels_outside(axes):
    figure = (axes[0] if isinstance(axes, tuple) else axes).figure
    page = figure.bbox.padded(1)
    boxes = {
        t.get_text(): Text.get_window_extent(t)
        for ax in figure.axes
        for t in ax.texts
        if t.get_window_extent()
    }
    return [
        text
        for text, box in boxes.items()
        if text and not all(map(page.contains, *box.get_points().T))
    ]


@pytest.mark.slow
@pytest.mark.parametrize("name", explorers())
def test_every_combination_of_extremes_gives_a_picture_and_a_sentence(name):
    original, clipped = explorers()[name], []

    def draw(axes, **position):
        reading = original.draw(axes, **position)
        clipped.extend((label, position) for label in labels_outside(axes))
        return reading

    explorer = dataclasses.replace(original, draw=draw)
    assert explorer.alt
    assert explorer.frame().numbers
    pictures = set()
    for values in itertools.product(*(control.extremes() for control in explorer.controls)):
        frame = explorer.frame(
            **{c.name: v for c, v in zip(explorer.controls, values, strict=True)}
        )
        assert frame.png.startswith(b"\x89PNG")
        assert frame.sentence.endswith(".")
        assert all(isinstance(n, str) or math.isfinite(n) for n in frame.numbers.values())
        assert not re.search(
            r"\b(nan|inf)\b", " ".join([frame.sentence, *frame.formatted().values()])
        )
        pictures.add(hash(frame.png))
    assert len(pictures) > 1
    assert not clipped


@pytest.mark.parametrize("name", explorers())
def test_every_control_changes_the_picture(name):
    explorer = explorers()[name]
    for control in explorer.controls:
        assert len({explorer.frame(**{control.name: v}).png for v in control.extremes()}) > 1, (
            control.name
        )
