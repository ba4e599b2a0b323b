"""One look for every picture, in which a colour always means the same thing."""

import logging
from contextlib import AbstractContextManager
from functools import cache
from types import MappingProxyType
from typing import Any

import matplotlib as mpl
import seaborn as sns
from matplotlib import font_manager
from matplotlib.rcsetup import cycler

# From the palettes of Okabe and Ito and of Paul Tol, made to stay
# distinct under the common kinds of colour blindness.
COLOURS = MappingProxyType(
    {
        "truth": "#111111",
        "OLS": "#D55E00",
        "IV": "#0072B2",
        "2SLS": "#0072B2",
        "LIML": "#009E73",
        "GMM": "#B4528C",
        "wrong": "#8C5A12",
        "instrument": "#56B4E9",
        "Anderson-Rubin": "#332288",
        "bound": "#332288",
        "compliers": "#0072B2",  # the colour of IV, since it is their effect that IV measures
        "always_takers": "#D99200",
        "never_takers": "#6E767E",
        "defiers": "#882255",
        "everyone": "#111111",
        "cf-ols": "#D55E00",
        "direct-2sls": "#0072B2",
        "probit-2sls": "#0072B2",
        "probit-ols": "#8C5A12",  # a forbidden regression
        "heckit": "#117733",
        "normal": "#117733",  # the same model as heckit
        "polynomial": "#332288",
        "semiparametric": "#0072B2",
        "ppml": "#0072B2",
        "PPML": "#0072B2",
        "log": "#D55E00",
        "level": "#8C5A12",
        "ATE": "#555B61",
        "ATT": "#AA4499",
        "ATU": "#2E8B80",
        "data": "#A3A9B0",
        "note": "#555B61",
    }
)
TRUTH_LINE: dict[str, Any] = {"color": COLOURS["truth"], "linestyle": (0, (5, 3)), "linewidth": 1.5}
_CHINESE_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "WenQuanYi Zen Hei",
    "Droid Sans Fallback",
    "Microsoft YaHei",
    "PingFang SC",
    "Arial Unicode MS",
)


@cache
def _settings() -> dict[Any, Any]:
    logging.getLogger("matplotlib.font_manager").addFilter(  # some of them have no bold
        lambda record: not any(name in record.getMessage() for name in _CHINESE_FONTS)
    )
    installed = {font.name for font in font_manager.fontManager.ttflist}
    cycle = [COLOURS[name] for name in ("IV", "OLS", "LIML", "GMM", "wrong", "instrument")]
    return {
        **sns.axes_style("ticks"),
        # The first comes with Matplotlib, so pictures are alike everywhere.
        "font.family": ["DejaVu Sans", *(name for name in _CHINESE_FONTS if name in installed)],
        "font.size": 11,
        "axes.titlesize": 11.5,
        "axes.titlelocation": "left",
        "axes.titleweight": "bold",
        "axes.labelsize": 11,
        "xtick.labelsize": 10,
        "ytick.labelsize": 10,
        "axes.edgecolor": COLOURS["note"],
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": cycler(color=cycle),
        "lines.linewidth": 2,
        "legend.frameon": False,
        "figure.figsize": (7.0, 3.8),
        "figure.dpi": 100,
    }


def themed() -> AbstractContextManager[None]:
    """The theme, for the length of a ``with`` block."""
    return mpl.rc_context(_settings())


def use_theme() -> None:
    """Give your own Matplotlib and seaborn plots the look of the course.

    >>> with mpl.rc_context():  # without this line, the look lasts
    ...     use_theme()
    ...     print(mpl.rcParams["axes.spines.top"])
    False
    """
    mpl.rcParams.update(_settings())
