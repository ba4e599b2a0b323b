"""The error that bad input raises, and the phrases that messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot give a sound result. The message names the cause and the remedy.

    >>> import lecturelib as ll
    >>> try:
    ...     ll.load("crad")
    ... except ll.InputError as error:
    ...     print(error)
    There is no bundled data set `crad`. Did you mean `card`?
    """


def suggestion(name: object, known: Iterable[object]) -> str:
    """' Did you mean `educ`?', or nothing when no known name is close."""
    by_folded = {str(each).casefold().strip(): each for each in known}
    close = get_close_matches(str(name).casefold().strip(), by_folded, n=1)
    return f" Did you mean `{by_folded[close[0]]}`?" if close else ""


def listing(items: Iterable[object], *, quote: str = "`", most: int = 6, word: str = "and") -> str:
    """'`a`, `b` and `c`', cut short after `most` items."""
    shown = [f"{quote}{item}{quote}" for item in items]
    if len(shown) > most:
        shown = [*shown[: most - 1], f"{len(shown) - most + 1} more"]
    return f" {word} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    """'1 row', '3,010 rows'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def unknown(kind: str, name: object, known: Iterable[object]) -> InputError:
    """The error for a name that is not among the known ones."""
    known = list(known)
    hint = suggestion(name, known) or f" Choose from {listing(known, most=20, word='or')}."
    return InputError(f"There is no {kind} `{name}`.{hint}")
