"""From the bytes of a text file to a grid of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest

import pandas as pd
from charset_normalizer import from_bytes

from lecturelib.errors import InputError, counted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_NOT_TEXT = (
    "This is not a table: it holds binary bytes, and is neither a workbook nor a Stata file."
)
MOST_CELLS = 50_000_000


def text(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    guessed, encoding = not encoding, encoding or _encoding(raw, notes)
    try:
        decoded = raw.decode(encoding, "replace" if guessed and encoding == "utf-8" else "strict")
    except (UnicodeError, LookupError) as error:
        raise InputError(f"The file is not in {encoding} ({error}). Give `encoding=`.") from None
    if _BINARY.search(decoded, 0, 100_000):
        raise InputError(_NOT_TEXT)
    return decoded.replace("\ufeff", "").rstrip("\x1a")


def _decodes(raw: bytes, encoding: str) -> bool:
    try:
        raw.decode(encoding)
    except UnicodeError:
        return False
    return True


def _encoding(raw: bytes, notes: list[str]) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    start = raw[:4000]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 5 > 4 * start[1 - offset :: 2].count(0):
            return encoding
    if _BINARY.search(start.decode("latin-1")):
        raise InputError(_NOT_TEXT)
    if _decodes(raw, "utf-8"):
        return "utf-8"
    mended = raw.decode("utf-8", "replace")
    if 3 * (damaged := mended.count("\ufffd")) < len(re.findall("[\x80-\ufffc]", mended)):
        notes.append(
            f"Read as UTF-8, with {counted(damaged, 'damaged character')} shown as \ufffd."
        )
        return "utf-8"
    # Western accents come singly, or in pairs inside a word. Chinese comes in even runs.
    runs = list(islice(re.finditer(rb"[\x80-\xff]+", raw), 2000))
    western = sum(
        len(m[0]) == 1
        or (len(m[0]) == 2 and raw[m.start() - 1 : m.start()].islower())
        or (len(m[0]) == 2 and raw[m.end() : m.end() + 1].islower())
        for m in runs
    )
    guess = "cp1252" if western > len(runs) / 2 else "gb18030"
    if not _decodes(raw, guess):
        best = from_bytes(raw).best()
        guess = best.encoding if best else "cp1252"
    notes.append(f"Read as {guess}. If any letters look wrong, give `encoding=`.")
    return guess


def _records(content: str, separator: str) -> Iterator[list[str]]:
    lines: Iterator[str] = io.StringIO(content, newline=None)
    if separator == " ":
        lines = (line.strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")


def _separator(content: str) -> str:
    """The one that gives the most rows the same width. Commas lose ties: numbers hold them too."""
    agreeing: dict[str, int] = {}
    for separator in "\t;|, ":
        try:
            rows = list(filter(any, islice(_records(content[:500_000], separator), 200)))
        except csv.Error:
            continue
        widths = Counter(len(row) for row in rows if len(row) > 1)
        count = max(widths.values(), default=0)
        numeric = any(re.fullmatch(r"-?[\d.,]+", cell) for row in rows for cell in row)
        if separator == " " and (
            agreeing or not numeric or count < len(rows) - 1 or len(rows[0]) < 2
        ):
            continue
        if (
            separator == ","
            and widths.keys() == {2}
            and len(rows[0]) == 1
            and all(re.fullmatch(r"-?[\d.]+,\d+", ",".join(row)) for row in rows if len(row) == 2)
        ):
            continue  # one column, with decimal commas
        if widths.total() > len(rows) / 3:
            agreeing[separator] = count
    return max(agreeing, key=agreeing.__getitem__, default="\t")


def grid(content: str, separator: str | None) -> tuple[pd.DataFrame, str]:
    """The cells, indexed by row number, with None beyond a row's end; and the separator."""
    if not re.search(r"\w", content):
        raise InputError("The file is empty: it holds only separators.")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', content, re.IGNORECASE):
        content, separator = content[declared.end() :], separator or declared[1]
    separator = separator or _separator(content)
    if len(separator) != 1:
        raise InputError(f"`separator` must be one character, not {separator!r}.")
    # A quote that never closes would swallow this last line, as it does every row after it.
    try:
        *rows, last = _records(f"{content}\n\nend", separator)
    except csv.Error as error:
        raise InputError(f"A quotation mark is never closed, or a cell is huge: {error}.") from None
    if last != ["end"]:
        raise InputError(f"A quotation mark in row {len(rows) + 1:,} is never closed.")
    # R's write.table quotes the names and the rows' labels, and gives the labels no name.
    quoted = separator in " \t" and re.match(r'".*"\r?\n"', content)
    if quoted and {len(row) for row in rows[1:] if row} == {len(rows[0]) + 1}:
        rows[0].insert(0, "")
    check_cells(len(rows) * max(map(len, rows)))
    columns = dict(enumerate(zip_longest(*rows)))
    return pd.DataFrame(columns, index=range(1, len(rows) + 1), dtype=object), separator


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(
            f"The table spans {count:,} cells, and the limit is {MOST_CELLS:,}. Save only the "
            "rows and columns that you need."
        )
