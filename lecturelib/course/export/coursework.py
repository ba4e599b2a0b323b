"""Notebooks to hand out: without their solutions, or as nbgrader's sources."""

import ast
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell

from lecturelib.course.notebooks import NUMBER, PYTHON, cell_named, tagged
from lecturelib.errors import InputError

_MARKERS = ("BEGIN SOLUTION", "BEGIN HIDDEN TESTS")


def remove_solutions(notebook: Any) -> None:
    notebook.cells = [cell for cell in notebook.cells if not tagged(cell, "solution")]


def refuse_answers(notebook: Any, source: Path) -> None:
    """A teacher who has worked through her copy may have left answers in it."""
    for index, cell in enumerate(notebook.cells):
        shown = [each.get("data", {}).get("text/plain", "") for each in cell.get("outputs", [])]
        answered = tagged(cell, "exercise") and any(text.startswith("Right.") for text in shown)
        if answered or any(f"### {marker}" in cell.source for marker in _MARKERS):
            raise InputError(
                f"{source.name} would give an answer away. Move it to a cell tagged `solution`, "
                f"and put `answer = ...` back.\nIn {cell_named(cell, index)}"
            )


def make_gradable(notebook: Any, source: Path) -> None:
    """Turn each exercise and its solution into a cell to answer in, and a test worth one point."""
    cells: list[Any] = []
    number = 0
    for index, cell in enumerate(notebook.cells):
        following = notebook.cells[index + 1 : index + 2]
        if tagged(cell, "exercise"):
            solved = [each for each in following if tagged(each, "solution")]
            parts = _split(solved[0].source) if solved and solved[0].cell_type == "code" else None
            if parts is None or cell.cell_type != "code":
                raise InputError(
                    f"{source.name} has an exercise that cannot be graded. The next cell must be "
                    f"tagged `solution`, and end in an `assert`.\nIn {cell_named(cell, index)}"
                )
            number += 1
            cells += _graded(number, cell, *parts, solved[0].metadata[NUMBER])
        elif not tagged(cell, "solution"):
            cells.append(cell)
    if not number:
        raise InputError(f"{source.name} has nothing to grade: no cell is tagged `exercise`.")
    notebook.cells = cells


def _is_check(node: ast.expr) -> bool:
    return (
        isinstance(node, ast.Call)
        and ast.unparse(node.func) in ("ll.check", "lecturelib.check", "check")
        and len(node.args) == 2
    )


def _split(solution: str) -> tuple[str, str] | None:
    """A solution's work, and its closing assertion as a test of the student's `answer`."""
    try:
        last = ast.parse(solution).body[-1]
    except (SyntaxError, IndexError):
        return None
    if not isinstance(last, ast.Assert):
        return None
    lines = solution.splitlines()
    work = [line for line in lines[: last.lineno - 1] if not line.endswith("(click to open)")]
    if isinstance(last.test, ast.Call) and _is_check(last.test):
        exercise, answer = (ast.get_source_segment(solution, each) for each in last.test.args)
        work.append(f"answer = ({answer})" if "\n" in str(answer) else f"answer = {answer}")
        test = (
            f"verdict = {ast.unparse(last.test.func)}({exercise}, answer)\nassert verdict, verdict"
        )
    else:
        assertion = "\n".join(lines[last.lineno - 1 :])
        test = f"### BEGIN HIDDEN TESTS\n{assertion}\n### END HIDDEN TESTS"
    return "\n".join(work), test


def _graded(number: int, exercise: Any, work: str, test: str, place: int) -> list[Any]:
    def cell(name: str, text: str, **role: Any) -> Any:
        flags = {"grade": False, "locked": False, "solution": False, "task": False} | role
        name = f"{name}-{number}"
        metadata = {"nbgrader": {"grade_id": name, "schema_version": 3, **flags}, NUMBER: place}
        return new_code_cell(text, id=name, metadata=metadata)

    # The exercise's own lines stay. Its `answer = ...` keeps the last answer from counting again.
    given = [line for line in exercise.source.splitlines() if not line.startswith("ll.check(")]
    answer = "\n".join([*given, "### BEGIN SOLUTION", work, "### END SOLUTION"])
    return [
        cell("answer", answer, solution=True),
        cell("test", test, grade=True, locked=True, points=1),
    ]


def saved(notebook: Any) -> str:
    """The notebook's file. It is paired with no source, from which a solution could come back."""
    notebook.metadata.pop("jupytext", None)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.update(PYTHON)
    for cell in notebook.cells:
        cell.metadata.pop(NUMBER, None)
    return str(nbformat.writes(notebook)) + "\n"
