"""The course as a static site: a page for each lecture, and their contents."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup

from lecturelib.course.export import pages

INDEX = "index.html"
SHARED = (INDEX, "assets/course.css", "assets/course.js")


@dataclass(frozen=True)
class Entry:
    """A page as the contents show it."""

    file: str
    title: str
    question: str
    sections: dict[str, str]
    """{anchor: heading}"""


def _entry(file: str, cells: list[Any]) -> Entry:
    def found(selector: str) -> list[Any]:
        return [each for cell in cells for each in cell.select(selector)]

    question = "".join(each.get_text() for each in found("h1 + p > strong")[:1])
    sections = {each["id"]: each.get_text() for each in found(".text h2[id]")}
    return Entry(
        file, pages.title_of(cells, Path(file)), question[:1].upper() + question[1:], sections
    )


def _earlier(written: Mapping[str, Path]) -> dict[str, list[Any]]:
    """The cells of the pages that are in the folder already, so that the contents keep them."""
    found = {}
    for name, path in written.items():
        if name.endswith(".html") and not name.endswith(".slides.html") and name != INDEX:
            soup = BeautifulSoup(path.read_bytes(), "html.parser")
            found[name] = list(soup.select("main .cell"))
    return found


def site(
    notebooks: Mapping[Path, Any], written: Mapping[str, Path], say: Callable[[str], None]
) -> dict[str, str]:
    """The files to write, by name."""
    fresh = {f"{source.stem}.html": source for source in notebooks}
    cells = _earlier({name: path for name, path in written.items() if name not in fresh})
    for name, source in fresh.items():
        cells[name] = pages.cells_as_html(notebooks[source], source, ".html", {*cells, *fresh}, say)
    entries = [_entry(name, cells[name]) for name in sorted(cells)]
    _, style, script = SHARED
    files = {
        style: pages.style("handout.css"),
        script: "\n".join([pages.own("explorer.js"), pages.own("handout.js"), pages.mathjax()]),
    }
    for i, entry in enumerate(entries):
        if entry.file in fresh:
            files[entry.file] = pages.page(
                "handout.html.j2",
                entry=entry,
                cells=list(map(_folded, cells[entry.file])),
                before=entries[i - 1] if i else None,
                after=entries[i + 1] if i + 1 < len(entries) else None,
            )
    return files | {INDEX: pages.page("contents.html.j2", entries=entries)}


def _folded(cell: Any) -> str:
    """A solution opens on a click. A cell that only takes an answer is of no use here."""
    if "tag-exercise" in cell["class"] and (code := cell.select_one(".input")):
        lines = code.get_text().strip().splitlines()
        return "" if all(x.startswith(("answer = ...", "ll.check(")) for x in lines) else str(code)
    if "tag-solution" not in cell["class"]:
        return str(cell)
    for line in cell.select(".input pre > span.c1")[:1]:
        if line.get_text().endswith("(click to open)"):
            line.next_sibling.extract()
            line.decompose()
    return f"<details><summary>Solution</summary>{cell}</details>"
