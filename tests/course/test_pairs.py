"""No edit is lost, on either side of a pair, whatever the files' times say."""

import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import jupytext
import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import fetch, notebook_at, running_lab

from lecturelib.course.notebooks import digest, lectures, problem_set_notebooks
from lecturelib.course.pairs import reconcile
from lecturelib.course.rebuild import rebuild
from lecturelib.paths import NOTEBOOKS

FIRST = lectures()[0]
LAB = [sys.executable, "-m", "lecturelib", "lab"]


def add_cell(path, text):
    if path.suffix == ".py":
        path.write_text(f"{path.read_text(encoding='utf-8')}\n# %%\n{text}\n", encoding="utf-8")
    else:
        notebook = nbformat.read(path, 4)
        notebook.cells.append(nbformat.v4.new_code_cell(text))
        nbformat.write(notebook, path)


@given(
    st.lists(
        st.tuples(st.sampled_from([".py", ".ipynb"]), st.booleans(), st.booleans()), max_size=6
    )
)
def test_every_edit_survives_and_only_a_true_conflict_is_reported(steps):
    with TemporaryDirectory() as folder:
        path, edited = notebook_at(Path(folder, "work.ipynb"), "md # Title", "x = 1"), set()
        reconcile(path)
        for number, (side, backdated, opened) in enumerate([*steps, (".py", False, True)]):
            add_cell(path.with_suffix(side), f"edit_{number}_")
            edited.add(side)
            if backdated:
                os.utime(path.with_suffix(side), (0, 0))
            if opened:
                assert bool(reconcile(path)) == (len(edited) == 2)
                assert digest(jupytext.read(path.with_suffix(".py"))) == digest(
                    nbformat.read(path, 4)
                )
                edited.clear()
        texts = "".join(each.read_text() for each in Path(folder).glob("*.py"))
        assert all(f"edit_{number}_" in texts for number in range(len(steps) + 1))


def test_a_twin_from_git_brings_its_edits_to_a_new_copy_and_the_outputs_stay(tmp_path):
    path = Path(shutil.copy(FIRST, tmp_path))
    add_cell(Path(shutil.copy(FIRST.with_suffix(".py"), tmp_path)), "mine = 1")
    assert reconcile(path) is None
    *cells, last = nbformat.read(path, 4).cells
    assert last.source == "mine = 1"
    assert [c.get("outputs") for c in cells] == [
        c.get("outputs") for c in nbformat.read(FIRST, 4).cells
    ]


@pytest.mark.parametrize(
    ("side", "content"), [(".py", b"# %%\n\xff\xfe"), (".ipynb", b"<<<<<<< HEAD")]
)
def test_a_pair_with_a_damaged_side_is_left_alone(tmp_path, side, content):
    reconcile(path := notebook_at(tmp_path / "work.ipynb", "x = 1"))
    path.with_suffix(side).write_bytes(content)
    before = {each: each.read_bytes() for each in tmp_path.iterdir()}
    assert "left as they are" in reconcile(path)
    assert {each: each.read_bytes() for each in tmp_path.iterdir()} == before


@pytest.mark.parametrize("path", lectures() + problem_set_notebooks(), ids=lambda path: path.stem)
def test_jupytext_finds_each_of_the_courses_pairs_identical(path):
    """Otherwise it refuses to open a notebook that is newer than its source, as after a rebuild."""
    written = (
        jupytext.writes(jupytext.read(each), "py:percent")
        for each in (path, path.with_suffix(".py"))
    )
    ours, theirs = (text.rpartition("\n# ---\n")[2] for text in written)
    assert ours == theirs


@pytest.mark.slow
def test_a_students_pair_through_the_server(tmp_path):
    notebook, twin = (
        tmp_path / "coursework" / FIRST.with_suffix(end).name for end in (".ipynb", ".py")
    )
    with running_lab([*LAB, "--paired"], tmp_path) as (address, token, _):
        url = f"{address}/api/contents/{FIRST.name}?token={token}"

        def save(model, text):
            model["content"]["cells"].append(nbformat.v4.new_code_cell(text))
            fetch(url, {"type": "notebook", "content": model["content"]})

        assert len(list(twin.parent.rglob("*.py"))) == len(list(twin.parent.rglob("*.ipynb")))
        model = fetch(url)
        assert all(c["metadata"]["trusted"] for c in model["content"]["cells"] if "outputs" in c)
        save(model, "in_the_lab")
        save(model, "and_again")
        add_cell(twin, "in_an_editor")
        os.utime(twin, (0, 0))
        model = fetch(url)
        sources = [cell["source"] for cell in model["content"]["cells"][-3:]]
        assert sources == ["in_the_lab", "and_again", "in_an_editor"]
        assert not list(twin.parent.glob("*conflict*"))

        add_cell(twin, "while_it_is_open")
        save(model, "over_it")
        (kept,) = twin.parent.glob("*conflict*")
        assert "while_it_is_open" in kept.read_text(encoding="utf-8")
        assert all("over_it" in each.read_text(encoding="utf-8") for each in (notebook, twin))

        for side in (notebook, twin):
            add_cell(side, f"while_it_is_closed_{side.suffix[1:]}")
        model = fetch(url)
        assert f"{FIRST.stem}_conflict_2.py" in model["content"]["cells"][0]["source"]
        assert model["content"]["cells"][-1]["source"] == "while_it_is_closed_ipynb"
        save(model, "with_the_notice")
        assert len(list(twin.parent.glob("*conflict*"))) == 2


@pytest.mark.slow
def test_an_author_rebuilds_opens_edits_saves_and_rebuilds(tmp_path):
    (folder := tmp_path / "coursework").mkdir()
    shutil.copy(NOTEBOOKS / "jupytext.toml", folder)
    (source := folder / "new.py").write_text("# %%\ndef f():\n    return 1\n\n# %%\nprint(f())\n")
    os.utime(source, (0, 0))
    rebuild(source)
    with running_lab(LAB, tmp_path) as (address, token, _):
        model = fetch(url := f"{address}/api/contents/new.ipynb?token={token}")
        model["content"]["cells"][1]["source"] = "print(f() + 1)"
        fetch(url, {"type": "notebook", "content": model["content"]})
    add_cell(source, "print(3)")
    assert [c.outputs[0].text for c in nbformat.read(rebuild(source), 4).cells[1:]] == [
        "2\n",
        "3\n",
    ]
