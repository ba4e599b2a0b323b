"""Read an exercise's solution, and look for answers that were left outside it."""

import ast
import re
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat.v4 import new_code_cell

from lecturelib.course.notebooks import NUMBER, cell_named, tagged
from lecturelib.errors import InputError

GRADED, _PROBE = "graded", "lecturelib-probe"
"""Tags of the cells that an export adds."""
_MARKERS = ("### BEGIN SOLUTION", "### BEGIN HIDDEN TESTS")


@dataclass(frozen=True)
class Solution:
    """A solution's work, and its closing assertions as a test of the student's."""

    work: str
    test: str
    exercise: str = ""
    """If it ends in `ll.check`, the code of that call's first argument."""

    @classmethod
    def of(cls, cell: Any) -> "Solution | None":
        """None unless the cell is a solution that ends in an assertion."""
        try:
            body = ast.parse(cell.source).body if tagged(cell, "solution") else []
        except SyntaxError:
            return None
        closing: list[ast.Assert] = []
        while body and isinstance(last := body.pop(), ast.Assert):
            closing.append(last)
        if not closing or cell.cell_type != "code":
            return None
        lines = [re.sub(r"^#.*\(click to open\)$", "", each) for each in cell.source.splitlines()]
        call = closing[0].test
        if not (isinstance(call, ast.Call) and _is_check(call)):
            start = closing[-1].lineno - 1
            return cls("\n".join(lines[:start]).strip("\n"), "\n".join(lines[start:]))
        exercise, answer = (str(ast.get_source_segment(cell.source, each)) for each in call.args)
        work = [
            *lines[: closing[0].lineno - 1],
            "answer = " + (f"({answer})" if "\n" in answer else answer),
        ]
        test = f"verdict = {ast.unparse(call.func)}({exercise}, answer)\nassert verdict, verdict"
        return cls("\n".join(work).strip("\n"), test, exercise)

    def private_names(self) -> set[str]:
        """Those that the work sets and the test reads."""
        read = {each.id for each in ast.walk(ast.parse(self.test)) if isinstance(each, ast.Name)}
        return read & _set_in(self.work) - _set_in(self.test)


def _is_check(call: ast.Call) -> bool:
    names = ("ll.check", "lecturelib.check", "check")
    return ast.unparse(call.func) in names and len(call.args) == 2


def _set_in(code: str) -> set[str]:
    nodes = list(ast.walk(ast.parse(code)))
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return stored | {each.name for each in nodes if isinstance(each, ast.FunctionDef)}


def probe(exercise: Any, solution: Solution) -> Any:
    """A cell that tries the solution's test on the exercise as it is handed out."""
    test = textwrap.indent(solution.test, "    ")
    code = f"try:\n{test}\nexcept Exception:\n    pass\nelse:\n    print('passed')"
    return new_code_cell(code, metadata={"tags": [_PROBE], NUMBER: exercise.metadata[NUMBER]})


def refuse_answers(notebook: Any, source: Path) -> None:
    """After a run: refuse an answer that a teacher left in her copy, and take the probes out."""
    for index, cell in enumerate(notebook.cells):
        outputs = cell.get("outputs", [])
        if tagged(cell, _PROBE):
            given, cell = bool(outputs), notebook.cells[index - 1]
        elif tagged(cell, GRADED):
            continue
        else:
            shown = [
                each.get("data", {}).get("text/plain") or each.get("text", "") for each in outputs
            ]
            given = any(text.startswith("Right. ") for text in shown)
            given |= any(marker in cell.source for marker in _MARKERS)
        if given:
            raise InputError(
                f"{source.name} would give an answer away, or a point for none. Move the answer to "
                "a cell tagged `solution`, have its `assert` test `answer`, and put `answer = ...` "
                f"back.\nIn {cell_named(cell, index)}"
            )
    notebook.cells = [cell for cell in notebook.cells if not tagged(cell, _PROBE)]


@contextmanager
def revealing(notebook: Any) -> Iterator[None]:
    """While the notebook is run in this block, each solution also shows its answer."""
    sources = [cell.source for cell in notebook.cells]
    for cell in notebook.cells:
        if (solution := Solution.of(cell)) and solution.exercise:
            cell.source += "\nfrom lecturelib.course.checking import revealed as _revealed"
            cell.source += f"\n_revealed({solution.exercise})"
    yield
    for cell, source in zip(notebook.cells, sources, strict=True):
        cell.source = source
