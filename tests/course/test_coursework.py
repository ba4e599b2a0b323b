"""The lectures as student notebooks, and as assignments that nbgrader itself marks."""

import csv
import re
import shutil

import nbformat
import pytest
from support import ROOT, nbgrader, notebook_at

from lecturelib.course.export import export
from lecturelib.course.notebooks import lectures, tagged

pytestmark = pytest.mark.slow
each_lecture = pytest.mark.parametrize("lecture", lectures(), ids=lambda path: path.stem)


@each_lecture
def test_a_student_notebook_runs_and_holds_no_solution(lecture, tmp_path):
    assert export("student", [str(lecture)], tmp_path) == []
    whole, given = (nbformat.read(path, 4).cells for path in (lecture, tmp_path / lecture.name))
    kept = [cell for cell in whole if not tagged(cell, "solution")]
    assert [cell.source for cell in given] == [cell.source for cell in kept]
    assert len(kept) < len(whole)
    counts = [cell.execution_count for cell in given if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    for cell in given:
        if tagged(cell, "exercise"):
            assert cell.outputs[-1].data["text/plain"].startswith("Not answered yet.")
    text = (tmp_path / lecture.name).read_text(encoding="utf-8")
    assert not re.search(r"assert ll\.check|jupytext|Right\.", text)


def marks(folder, name):
    """{student: (score, out of)} for one who changed nothing and one who solved everything."""
    nbgrader(folder, "generate_assignment", name)
    for student in ("blank", "solved"):
        shutil.copytree(folder / "release" / name, folder / "submitted" / student / name)
    path = folder / "submitted" / "solved" / name / f"{name}.ipynb"
    solved, source = (nbformat.read(p, 4) for p in (path, folder / "source" / name / path.name))
    for cell, model in zip(solved.cells, source.cells, strict=True):
        if cell.metadata.get("nbgrader", {}).get("solution"):
            assert "YOUR CODE HERE" in cell.source
            cell.source = model.source
    nbformat.write(solved, path)
    nbgrader(folder, "autograde", name)
    nbgrader(folder, "export")
    with (folder / "grades.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["assignment"] == name]
    return {row["student_id"]: (float(row["score"]), float(row["max_score"])) for row in rows}


@each_lecture
def test_nbgrader_gives_a_solved_lecture_full_marks_and_a_blank_one_none(lecture, tmp_path):
    assert export("nbgrader", [str(lecture)], tmp_path) == []
    points = sum(tagged(cell, "exercise") for cell in nbformat.read(lecture, 4).cells)
    assert marks(tmp_path, lecture.stem) == {"solved": (points, points), "blank": (0, points)}


def test_a_teachers_own_exercises_are_marked_and_a_plain_assertion_is_hidden(tmp_path):
    manual = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    key = re.findall(r"```python\n(.*?)```", manual, re.S)[0]
    gap = "card = ll.load('card')\ngap = ll.ols(card, outcome='lwage', regressors='south').estimate"
    own = notebook_at(
        tmp_path / "own.ipynb",
        key,
        ("answer = ...\nll.check(south, answer)", "exercise"),
        (f"{gap}\nassert ll.check(south, gap['south'])", "solution"),
        ("answer = ...", "exercise"),
        ("answer = 1234 + 4321\nassert answer == 5555", "solution"),
    )
    assert export("nbgrader", [str(own)], tmp_path) == []
    assert marks(tmp_path, "own") == {"solved": (2, 2), "blank": (0, 2)}
    assert "5555" not in (tmp_path / "release" / "own" / "own.ipynb").read_text()
