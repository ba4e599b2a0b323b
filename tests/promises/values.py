"""What a use of a result gave, as plain data that a later release can be held to."""

import math
import re
from numbers import Real

import numpy as np
import pandas as pd
from bs4 import BeautifulSoup
from matplotlib.figure import Figure
from promises.members import labels

VIEWS = ("repr(it)", "it._repr_html_()", "it.to_latex()", "it.to_markdown()")
WORDING = ("it.notes", "it.title", "it.message", "it.why_not", "it.attrs['notes']")


def figures(text):
    return re.findall(r"\d+\.\d+", text)


def tabulated(result):
    """The figures in a view's cells. Those in its notes are left out, so notes can be reworded."""
    if not hasattr(result, "_repr_html_"):
        return None
    cells = BeautifulSoup(result._repr_html_(), "html.parser").select("tbody td:not([colspan])")
    return figures(" ".join(cell.get_text() for cell in cells))


def observed(use, value, only=None):
    """Of words, only that there are some. Of a view, the figures that it shows, or `only` some."""
    if use in WORDING:
        return {"has words": True} if value else {}
    if use in VIEWS:
        shown = [each for each in figures(value) if only is None or each in only]
        return {"has words": bool(value)} | dict.fromkeys(shown, True)
    if use == "it.summary()":
        return dict.fromkeys(tabulated(value), True)
    return plain(value)


def plain(value):
    if isinstance(value, Figure):
        value.draw_without_rendering()
        return {"is drawn on": any(ax.has_data() for ax in value.axes)}
    if isinstance(value, pd.DataFrame | pd.Series):
        axis = value.keys()
        assert len(set(labels(axis))) == len(axis), axis
        return dict(zip(labels(axis), (plain(each) for _, each in value.items()), strict=True))
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return float(f"{value:.9g}")
    if hasattr(value, "tidy"):
        return plain(value.tidy())
    return {name: plain(getattr(value, name)) for name in ("statistic", "df", "p_value")}


def value_breaks(released, current, where=""):
    """Every released entry must be there with its value. New entries are welcome."""
    if isinstance(released, list) and isinstance(current, list) and len(released) == len(current):
        released, current = dict(enumerate(released)), dict(enumerate(current))
    if isinstance(released, dict) and isinstance(current, dict):
        breaks = []
        for key, was in released.items():
            inside = f"{where}[{key}]"
            there = key in current
            breaks += value_breaks(was, current[key], inside) if there else [f"{inside} is gone"]
        return breaks
    if isinstance(released, float) and isinstance(current, float):
        same = math.isclose(released, current, rel_tol=1e-6, abs_tol=1e-9)
        same |= math.isnan(released) and math.isnan(current)
    else:
        same = released == current
    return [] if same else [f"{where} was {released!r} and is {current!r}"]
