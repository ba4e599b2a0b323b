"""The student's working folder. Nothing that is in it is ever replaced by the course's."""

import json
import sqlite3
from contextlib import suppress
from itertools import count
from pathlib import Path

import nbformat.reader
from nbformat.sign import NotebookNotary

from lecturelib.course import pairs
from lecturelib.course.notebooks import edition, lectures, problem_set_notebooks
from lecturelib.errors import InputError
from lecturelib.paths import NOTEBOOKS

UNREADABLE = "unreadable"
"""Stands for the edition of a file that is no notebook."""


def prepare(
    folder: Path, *, paired: bool = False, new_editions: bool = False
) -> tuple[list[str], list[str]]:
    """Copy in the notebooks that the folder lacks. Returns their names, and notices on the rest."""
    copied: list[Path] = []
    notices: list[str | None] = []
    notary = NotebookNotary()
    try:
        for lecture in lectures() + problem_set_notebooks():
            content, target = lecture.read_bytes(), folder / lecture.relative_to(NOTEBOOKS)
            target.parent.mkdir(parents=True, exist_ok=True)
            if _create(target, content):
                copied.append(target)
            elif (notice := _notice(target, edition(json.loads(content)))) and new_editions:
                names = (target.with_stem(f"{target.stem}_edition_{n}") for n in count(2))
                copied.append(next(name for name in names if _create(name, content)))
            else:
                notices.append(notice)
            # The signature is of the course's own content, so it vouches for no other file.
            with suppress(OSError, sqlite3.Error):
                notary.sign(nbformat.reader.reads(content))
        if paired:
            notices += _pair(folder)
    except OSError as error:
        raise InputError(
            f"Cannot use {folder} as the working folder ({error.strerror}). "
            "Name another, as in: lecturelib lab my-coursework"
        ) from error
    return [path.relative_to(folder).as_posix() for path in copied], [*filter(None, notices)]


def _pair(folder: Path) -> list[str | None]:
    config = folder / pairs.CONFIG
    _create(config, pairs.PAIRING.encode())
    if f"ipynb,{pairs.FORMAT}" not in config.read_text(encoding="utf-8", errors="replace"):
        return [f"{config} has settings of your own, so the notebooks are paired as it says."]
    visible = (path for path in sorted(folder.rglob("*.ipynb")) if path.is_file())
    return [
        pairs.reconcile(path)
        for path in visible
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]


def _create(target: Path, content: bytes) -> bool:
    try:
        file = target.open("xb")  # fails if anything at all has that name
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()
        raise
    return True


def _edition(path: Path) -> str | None:
    """None if it has none."""
    try:
        return edition(json.loads(path.read_bytes()))
    except (OSError, ValueError, AttributeError):
        return UNREADABLE


def _notice(target: Path, current: str | None) -> str | None:
    """Why the student does not have the course's present edition, unless they do."""
    beside = target.parent.glob(f"{target.stem}_edition_*.ipynb")
    if (theirs := _edition(target)) == current or current in map(_edition, beside):
        return None
    fault = {
        UNREADABLE: f"{target.name} cannot be read as a notebook.",
        None: f"{target.name} did not come from the course.",
    }.get(theirs, f"The course has a newer version of {target.name}.")
    return f"{fault} Yours is untouched. To get the course's beside it, start with --new-editions."
