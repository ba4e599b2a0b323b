"""Where each release's record is kept, and how its files are read and written."""

import gzip
import json
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).resolve().parent / "releases"
RELEASES = sorted(path.parent.name for path in FOLDER.glob("*/interface.json"))
NOTEBOOK, PAIRED = "coursework/00_start_here.ipynb", "paired/00_start_here.ipynb"
PROBLEM_SET, STUDENT = "dose", "007"


def holding(name):
    """The releases that could store such a file or folder."""
    return [release for release in RELEASES if (FOLDER / release / name).exists()]


@cache
def interface(release):
    return json.loads((FOLDER / release / "interface.json").read_text(encoding="utf-8"))


def unpacked(path):
    return gzip.decompress(path.read_bytes())


def pack(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(gzip.compress(content, mtime=0))


def readable(value, indent=""):
    """JSON with one entry to a line, and no more lines than that needs."""
    line = json.dumps(value, ensure_ascii=False)
    if len(line) <= 80 or not isinstance(value, dict | list):
        return line
    inner = indent + " "
    if isinstance(value, dict):
        entries = [f"{readable(key)}: {readable(each, inner)}" for key, each in value.items()]
        return "{\n" + ",\n".join(inner + entry for entry in entries) + f"\n{indent}}}"
    if all(isinstance(each, dict) for each in value):
        return "[" + ", ".join(readable(each, indent) for each in value) + "]"
    return line
