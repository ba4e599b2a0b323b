"""A notebook, an export folder or a class's folder that a release stored opens whole."""

import copy
import os
import shutil

import nbformat
import pytest
from jupyterlab.labapp import LabApp
from problem_sets.classroom import FULL, autograde
from promises import jupyter
from promises.commands import export
from promises.records import FOLDER, NOTEBOOK, PAIRED, PROBLEM_SET, RELEASES, STUDENT, holding

from lecturelib.course.cli import main
from lecturelib.course.pairs import reconcile

EXPORTED = {"student": "homework.ipynb", "nbgrader": "source/homework/homework.ipynb"}


@pytest.fixture(params=RELEASES)
def stored(request, tmp_path):
    """A copy of what the release stored."""
    return shutil.copytree(FOLDER / request.param, tmp_path / "stored")


def read(path):
    return nbformat.read(path, as_version=4)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_notebook_runs_with_its_answers_right_and_is_saved_with_its_still(stored):
    notebook = jupyter.run(read(stored / NOTEBOOK), stored)
    (live,) = jupyter.outputs(notebook, "explorer")
    assert jupyter.WIDGET in live.data

    saved = jupyter.save(notebook, stored / NOTEBOOK)
    verdicts = [each.data["text/plain"] for each in jupyter.outputs(saved, "exercise")]
    assert [verdict[:5] for verdict in verdicts] == ["Right"] * 4, verdicts
    (still,) = jupyter.outputs(saved, "explorer")
    assert "image/png" in still.data
    assert jupyter.WIDGET not in still.data


def test_the_hook_knows_an_old_still_and_changes_nothing_else(stored):
    notebook = read(stored / NOTEBOOK)
    unsaved = copy.deepcopy(notebook)
    (still,) = jupyter.outputs(unsaved, "explorer")
    still.data[jupyter.WIDGET] = {"version_major": 2, "version_minor": 0, "model_id": "ended"}
    assert jupyter.save(unsaved, stored / NOTEBOOK) == notebook


def test_lab_leaves_the_notebook_as_it_is(stored, monkeypatch):
    launched = []
    monkeypatch.setattr(LabApp, "launch_instance", launched.extend)
    monkeypatch.setattr(os, "environ", os.environ.copy())
    folder = (stored / NOTEBOOK).parent
    before = contents(folder)
    assert main(["lab", str(folder), "--no-browser", "--port", "9000"]) == 0
    assert before.items() < contents(folder).items()
    assert {"--no-browser", "--port", "9000"} <= set(launched)


def test_an_export_replaces_its_own_files_and_keeps_the_names_of_graded_cells(stored):
    def graded(notebook):
        return [cell.metadata.nbgrader for cell in notebook.cells if "nbgrader" in cell.metadata]

    source = read(stored / "homework.ipynb")
    source.cells[0].source = "A new wording."
    nbformat.write(source, stored / "homework.ipynb")
    for form, name in EXPORTED.items():
        before = read(stored / "exported" / name)
        assert export(form, stored / "homework.ipynb", stored / "exported") == 0
        after = read(stored / "exported" / name)
        assert "A new wording." in [cell.source for cell in after.cells]
        assert graded(after) == graded(before)


@pytest.mark.parametrize("form", EXPORTED)
def test_an_export_refuses_a_file_that_was_edited(stored, form, capsys):
    target = stored / "exported" / EXPORTED[form]
    target.write_bytes(target.read_bytes().replace(b"Divide", b"Please divide"))
    before = contents(stored)
    assert export(form, stored / "homework.ipynb", stored / "exported") == 2
    assert EXPORTED[form] in capsys.readouterr().err
    assert contents(stored) == before


@pytest.mark.parametrize("stored", holding(PAIRED), indirect=True)
def test_a_pair_still_knows_which_side_was_edited(stored):
    path = stored / PAIRED
    before = read(path).cells
    with path.with_suffix(".py").open("a") as twin:
        twin.write("\n# %%\nmine = 1\n")
    assert reconcile(path) is None
    *cells, last = read(path).cells
    assert last.source == "mine = 1"
    assert [cell.get("outputs") for cell in cells] == [cell.get("outputs") for cell in before]


@pytest.mark.slow
@pytest.mark.parametrize("stored", holding("class"), indirect=True)
def test_a_class_takes_a_late_student_and_marks_what_was_handed_in(stored):
    root, roster = stored / "class", stored / "roster.csv"
    before = contents(root / "source") | contents(root / "teacher" / PROBLEM_SET / "keys")
    roster.write_text(f"{roster.read_text()}\nlate")
    assert main(["assign", PROBLEM_SET, "--roster", str(roster), "--out", str(root)]) == 0
    assert before.items() < contents(root).items()
    assert (root / "release" / PROBLEM_SET / "cases" / "late.csv").exists()
    assert autograde(root, PROBLEM_SET) == {STUDENT: FULL}
