"""Export notebooks as slides, as a site to read, or as coursework."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from lecturelib.course.export import coursework, handout, slides
from lecturelib.course.export.folder import Folder
from lecturelib.course.export.solutions import revealing
from lecturelib.course.export.sources import companions, find, read
from lecturelib.course.notebooks import NUMBER
from lecturelib.course.running import run
from lecturelib.display.picture import EXPORTING
from lecturelib.errors import InputError, listing, unknown
from lecturelib.progress import WIDGET_VIEW

FILES = {
    "slides": "{0}.slides.html",
    "handout": "{0}.html",
    "student": "{0}.ipynb",
    "nbgrader": "source/{0}/{0}.ipynb",
}
"""Where each format puts a notebook, given its name without the ending."""


def export(
    form: str, names: Sequence[str], out: Path, say: Callable[[str], None] = print
) -> list[InputError]:
    """Run the notebooks and write them into `out`. Returns the errors of those that failed."""
    if form not in FILES:
        raise unknown("format", form, FILES)
    sources = find(names)
    notebooks = {source: read(source) for source in sources}
    files = {source: FILES[form].format(source.stem) for source in sources}
    if form == "handout" and handout.INDEX in map(str.casefold, files.values()):
        raise InputError(f"{handout.INDEX} is the handout's contents. Rename the notebook index.")
    folder = Folder(out, reading=sources)
    folder.check([*files.values(), *(handout.SHARED if form == "handout" else ())])

    def write(name: str, text: str) -> None:
        say(f"  Wrote {name} ({folder.write(name, text) / 1e6:.1f} MB)")

    failures, pages = [], {}
    for number, (source, notebook) in enumerate(notebooks.items(), start=1):
        say(f"[{number}/{len(sources)}] Running {source.name}")
        try:
            fresh = _fresh(form, notebook, source, say)
            if form == "handout":
                pages[source] = fresh
            elif form == "slides":
                decks = {*files.values(), *folder.written()}
                write(files[source], slides.deck(fresh, source, decks, say))
            else:
                write(files[source], coursework.saved(fresh))
        except InputError as error:
            say("  Failed.")
            failures.append(error)
    if pages:
        for name, text in handout.site(pages, folder.written(), say).items():
            write(name, text)
    return failures


def _fresh(form: str, notebook: Any, source: Path, say: Callable[[str], None]) -> Any:
    """The notebook as the format wants it, run just now."""
    if form in ("student", "nbgrader"):
        coursework.prepare(notebook, source, graded=form == "nbgrader")
        run(notebook, source)
        coursework.finish(notebook, source, graded=form == "nbgrader")
        if needed := companions(notebook, source):
            say(f"  It uses {listing(needed, most=20)}. Copy that beside the exported notebook.")
    else:
        if form == "slides":
            slides.check(notebook, source)
        with revealing(notebook):
            run(notebook, source, {EXPORTING: "1"})
        for cell in notebook.cells:
            if any(WIDGET_VIEW in each.get("data", {}) for each in cell.get("outputs", [])):
                say(f"  The widget in cell {cell.metadata[NUMBER]} needs Python. Use ll.Explorer.")
    for cell in notebook.cells:
        for output in [each for each in cell.get("outputs", []) if each.get("name") == "stderr"]:
            cell.outputs.remove(output)
            say(f"  Left out a warning: {output.text.strip()}")
    return notebook
