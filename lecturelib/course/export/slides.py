"""A lecture as one reveal.js file that needs nothing else."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lecturelib.course.export import pages
from lecturelib.course.notebooks import tagged
from lecturelib.display.tables import html_text
from lecturelib.errors import InputError

_HEADINGS = ("h1", "h2", "h3", "h4")


@dataclass
class Slide:
    section: str
    """The numbered part of the lecture, shown in the footer."""
    heading: str
    """As HTML."""
    cover: bool = False
    steps: list[list[Any]] = field(default_factory=lambda: [[]])
    """The cells' elements. Each list after the first appears at one more press of a key."""
    notes: list[str] = field(default_factory=list)


def slide_type(cell: Any, unset: str = "-") -> str:
    """A solution is never shown to the room, unless it was given a slide type that says so."""
    kind = str((cell.metadata.get("slideshow") or {}).get("slide_type") or unset)
    return "skip" if kind == "-" and tagged(cell, "solution") else kind


def check(notebook: Any, source: Path) -> None:
    if not {"slide", "subslide"} & set(map(slide_type, notebook.cells)):
        raise InputError(
            f"No cell of {source.name} starts a slide. In JupyterLab, select a cell, open the "
            "Property Inspector (the cogs on the right), and set its Slide Type."
        )


def _arrange(notebook: Any, elements: list[Any]) -> list[Slide]:
    slides: list[Slide] = []
    section, unset = "", "-"
    early_notes: list[str] = []
    for cell, element in zip(notebook.cells, elements, strict=True):
        kind = slide_type(cell, unset)
        if kind in ("slide", "subslide") or element.select(".text :is(h2, h3)"):
            unset = "skip" if kind == "skip" else "-"  # a skipped heading takes its section along
        for heading in element.select(".text h2"):
            section = heading.get_text()
        if kind == "skip" or not cell.source.strip():
            continue
        if kind == "notes":
            (slides[-1].notes if slides else early_notes).append(str(element))
            continue
        if kind in ("slide", "subslide") or not slides:
            slides.append(_opened(cell, element, section, slides[-1].heading if slides else ""))
        elif kind == "fragment":
            slides[-1].steps.append([])
        if tagged(cell, "hide-input") or element.select(".explorer"):
            for code in element.select(".input"):
                code.decompose()
        if tagged(cell, "hide-footnotes"):
            slides[-1].notes += [str(each.extract()) for each in element.select(".table + div")]
        if element.get_text(strip=True) or element.select("img, svg"):
            _place(element, slides[-1].steps[-1])
    slides[0].notes[:0] = early_notes
    return slides


def _place(element: Any, step: list[Any]) -> None:
    """Add a cell to a slide. Pictures that follow each other share its room."""
    if step and all(map(_only_pictures, (element, step[-1]))):
        step[-1].extend(element.select(".picture"))
    else:
        step.append(element)
    if _only_pictures(step[-1]):
        step[-1]["class"] = "cell pictures"


def _only_pictures(element: Any) -> bool:
    return all(each["class"] == ["picture"] for each in element.find_all(recursive=False))


def _opened(cell: Any, element: Any, section: str, last_heading: str) -> Slide:
    """A new slide, which takes its heading out of its first cell, or else is given one."""
    slide = Slide(section, last_heading)
    for title in element.select(".explorer > .title"):
        slide.heading = title.extract().decode_contents()
    while (first := element.select_one(".text > :first-child")) and first.name in _HEADINGS:
        slide.heading, slide.cover = first.extract().decode_contents(), first.name == "h1"
    if title := cell.metadata.get("title"):
        slide.heading = html_text(str(title))
    return slide


def deck(notebook: Any, source: Path, decks: Collection[str], say: Callable[[str], None]) -> str:
    elements = pages.cells_as_html(notebook, source, ".slides.html", decks, say)
    title = pages.title_of(elements, source)
    scripts = [pages.reveal(name).decode() for name in ("dist/reveal.js", "plugin/notes/notes.js")]
    scripts += [pages.own("explorer.js"), pages.own("slides.js"), pages.mathjax()]
    return pages.page(
        "slides.html.j2",
        title=title,
        slides=_arrange(notebook, elements),
        reveal_style=pages.reveal("dist/reveal.css").decode(),
        style=pages.style("slides.css"),
        scripts=list(map(_inline, scripts)),
    )


def _inline(script: str) -> str:
    """A script whose strings cannot end the element that holds it, nor ask for a source map."""
    script = script.replace("</script", r"<\/script").replace("<!--", r"\x3C!--")
    return script.replace("//# sourceMappingURL=", "// ")
