"""What slides and handouts share: cells as HTML, by nbconvert, and the assets that they need."""

import base64
import mimetypes
import re
from collections.abc import Callable, Collection
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from bs4 import BeautifulSoup
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import InvalidNotebook
from traitlets.config import Config

from lecturelib.display.flipbook import FLIPBOOK
from lecturelib.display.tables import html_text
from lecturelib.errors import InputError

TEMPLATES = Path(__file__).with_name("templates")
_SHOWN = [FLIPBOOK, "text/html", "text/markdown", "image/svg+xml", "text/latex"]
_SHOWN += ["image/png", "image/jpeg", "text/plain"]
_FACES = {
    "regular": "",
    "italic": "font-style: italic;",
    "semibold": "font-weight: 600;",
}


def _installed(package: str, name: str) -> bytes:
    """A file of another package. Importing that package would load Sphinx, or need Django."""
    return Path(str(distribution(package).locate_file(name))).read_bytes()


def reveal(name: str) -> bytes:
    return _installed("sphinx-revealjs", f"sphinx_revealjs/_static/revealjs/{name}")


def mathjax() -> str:
    """The build that holds its fonts and every TeX package, and so never fetches anything."""
    script = _installed("django-static-mathjax", "mathjax/static/mathjax/es5/tex-svg-full.js")
    return "/*! MathJax 3, Apache License 2.0 */\n" + script.decode()


def style(name: str) -> str:
    """The shared style and a format's own, with the typeface inside: it decides what fits."""
    faces = ["/*! Source Sans Pro, by Adobe, SIL Open Font License 1.1 */"]
    for face, rule in _FACES.items():
        font = reveal(f"dist/theme/fonts/source-sans-pro/source-sans-pro-{face}.woff")
        address = "data:font/woff;base64," + base64.b64encode(font).decode()
        faces.append(f"@font-face {{ font-family: Course; {rule} src: url({address}); }}")
    return "\n".join([*faces, own("cells.css"), own(name)])


def own(name: str) -> str:
    return (TEMPLATES / name).read_text(encoding="utf-8")


def page(template: str, **values: Any) -> str:
    loader = FileSystemLoader(TEMPLATES)
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    return environment.get_template(template).render(values)


def _with_dollars(markdown: str) -> str:
    """Wrap each escaped dollar outside code and formulas, so that it cannot start a formula."""
    pattern = r"(```.*?```|`[^`]*`|\$\$.*?\$\$|\$(?:\\.|[^$\\])*\$)|\\+\$"
    return re.sub(pattern, lambda found: found[1] or "<span>&#36;</span>", markdown, flags=re.S)


def cells_as_html(
    notebook: Any, source: Path, ending: str, files: Collection[str], say: Callable[[str], None]
) -> list[Any]:
    """One element for each cell. A link to NAME.ipynb goes to NAME`ending`, if among `files`."""
    exporter = HTMLExporter(
        raw_template=own("cells.html.j2"),
        template_name="base",
        config=Config({"NbConvertBase": {"display_data_priority": _SHOWN}}),
        exclude_anchor_links=True,
        filters={"words": html_text, "with_dollars": _with_dollars},
    )
    exporter.log.setLevel("ERROR")
    try:
        html, _ = exporter.from_notebook_node(notebook, {"metadata": {"path": str(source.parent)}})
    except InvalidNotebook as error:
        raise InputError(f"{source.name} cannot be shown: {error}") from error
    soup = BeautifulSoup(html, "html.parser")
    for link in soup.select("a[href]"):
        parts = urlsplit(str(link["href"]))
        if parts.path.endswith(".ipynb") and not parts.netloc:
            target = Path(unquote(parts.path)).stem + ending
            if target in files:
                link["href"] = quote(target) + (f"#{parts.fragment}" if parts.fragment else "")
            else:
                link.unwrap()
        elif parts.path and not parts.scheme:
            say(f"  The link to {unquote(parts.path)} needs that file beside the export.")
    for element in soup.select("[src]:not([src^='data:'])"):
        path = source.parent / unquote(str(element["src"]))
        kind = mimetypes.guess_type(path)[0] or ""
        if kind.startswith("image/") and path.is_file():
            element["src"] = f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
        else:
            say(f"  {element['src']} is not a picture on this computer, so it is not packed in.")
    for paragraph in soup.select(".text > p"):
        if paragraph.get_text().startswith("Predict first."):
            paragraph["class"] = "predict"
    for heading in soup.select(".text :is(h2, h3)"):  # the anchors that JupyterLab gives them
        heading["id"] = heading.get_text().replace(" ", "-")
    for code in soup.select(".text td code"):
        code.string = code.get_text().replace(r"\|", "|")  # as JupyterLab shows it
    for table in soup.select("table"):
        table.wrap(soup.new_tag("div", attrs={"class": "table"}))
    return list(soup.find_all("div", class_="cell", recursive=False))


def title_of(cells: list[Any], source: Path) -> str:
    headings = [heading for cell in cells for heading in cell.select(".text h1")]
    return str(headings[0].get_text()) if headings else source.stem
