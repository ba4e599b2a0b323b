"""Pictures of an instrument's trustworthiness."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lecturelib.display.figures.estimates import plot_estimates
from lecturelib.display.numbers import pieces
from lecturelib.display.picture import Picture, dots, figure_of, label, literal, stretch
from lecturelib.display.theme import COLOURS, themed
from lecturelib.methods.anderson_rubin import AndersonRubinSet, Interval
from lecturelib.methods.plausibly_exogenous import PlausiblyExogenous


def stage_anderson_rubin(ax: Axes, span: Sequence[float], top: float, xlabel: str) -> None:
    """Axes for the curve, with two lanes under it for the sets."""
    ticks = [tick for tick in ax.yaxis.get_major_locator().tick_values(0, top) if 0 <= tick <= top]
    ax.set_yticks(
        [-0.22 * top, -0.1 * top, *ticks], ["Wald", "Anderson-Rubin", *(f"{t:g}" for t in ticks)]
    )
    ax.set(xlim=tuple(span), ylim=(-0.3 * top, top), xlabel=xlabel)
    ax.set_title("F statistic of the instruments, if the effect were $b$")
    ax.axhline(0, color=COLOURS["data"], linewidth=0.8)


def draw_anderson_rubin(ax: Axes, found: AndersonRubinSet) -> None:
    (left, right), top, colour = ax.get_xlim(), ax.get_ylim()[1], COLOURS["Anderson-Rubin"]
    grid = np.linspace(left, right, 600)
    curve, bar = found.statistic(grid), found.critical_value
    ax.plot(grid, curve, color=colour)
    ax.fill_between(grid, 0, bar, where=curve <= bar, color=colour, alpha=0.13, linewidth=0)
    ax.axhline(bar, color=COLOURS["note"], linewidth=1, linestyle=":")
    label(ax, f"reject above {bar:.2f}", (left, bar), offset=(6, 4))
    for piece in found.intervals:
        stretch(ax, -0.1 * top, *piece, colour)
    if not found.intervals:
        label(ax, "empty", (left, -0.1 * top), colour)
    stretch(ax, -0.22 * top, *found.wald, COLOURS["IV"])


def plot_anderson_rubin(found: AndersonRubinSet, ax: Axes | None) -> Figure:
    ends = np.array([*found.wald, *(end for piece in found.intervals for end in piece)])
    ends = ends[np.isfinite(ends)]
    span = ends.min() - 0.6 * np.ptp(ends), ends.max() + 0.6 * np.ptp(ends)
    lowest = found.statistic(np.linspace(span[0], span[1], 200)).min()
    with themed():
        alt = (
            "The Anderson-Rubin statistic by candidate effect. Not rejected: "
            f"{pieces(found.intervals)}."
        )
        ax = ax or Picture(alt, size=(7.5, 3.8)).subplots()
        top = 3 * max(found.critical_value, float(lowest))
        stage_anderson_rubin(ax, span, top, f"Candidate effect $b$ of {literal(found.name)}")
        draw_anderson_rubin(ax, found)
    return figure_of(ax)


def draw_sensitivity(ax: Axes, found: PlausiblyExogenous) -> None:
    """The band of intervals over the axes' range of γ, and what the belief about γ makes of it."""
    blue, bound = COLOURS["IV"], COLOURS["bound"]
    band = found.at(np.linspace(*ax.get_xlim(), num=100))
    ax.fill_between(band.index, band.ci_low, band.ci_high, color=blue, alpha=0.15, linewidth=0)
    ax.plot(band.estimate, color=blue)
    ax.axhline(0, color=COLOURS["note"], linewidth=0.8)
    low, high = _believed(found)
    ax.fill_between(
        [low, high],
        found.ci_low,
        found.ci_high,
        facecolor="none",
        edgecolor=bound,
        linewidth=2,
        zorder=3,
    )
    label(ax, "Interval under the belief", (low, found.ci_high), bound, (1, 4))
    if found.breaking_point and band.index[0] <= found.breaking_point <= band.index[-1]:
        dots(ax, found.breaking_point, 0, COLOURS["truth"])
        outward = -np.sign(found.at(0).estimate.iloc[0])
        offset = (-6 * np.sign(found.breaking_point), 6 * outward)
        label(ax, "Breaking point", (found.breaking_point, 0), COLOURS["truth"], offset)


def _believed(found: PlausiblyExogenous) -> Interval:
    """The range of γ, or two standard deviations on each side of the prior's mean."""
    mean, spread = found.prior or (0, 0)
    return found.gamma or (mean - 2 * spread, mean + 2 * spread)


def plot_sensitivity(found: PlausiblyExogenous, ax: Axes | None) -> Figure:
    marks = np.array([0, *_believed(found), found.breaking_point])
    marks = marks[np.isfinite(marks)]
    margin = 0.25 * np.ptp(marks) or 1
    alt = (
        "The IV estimate and its interval against the instrument's direct effect. Under the "
        f"belief about that effect, the interval is {pieces([(found.ci_low, found.ci_high)])}."
    )
    with themed():
        ax = ax or Picture(alt).subplots()
        ax.set(xlim=(marks.min() - margin, marks.max() + margin))
        ax.set(
            xlabel=f"Direct effect γ of {literal(found.instrument)}",
            ylabel=f"Effect of {literal(found.name)}",
        )
        draw_sensitivity(ax, found)
    return figure_of(ax)


def plot_stages(table: pd.DataFrame, endogenous: str, outcome: str, simulated: bool) -> Figure:
    alt = "; ".join(f"{name} {value:z.3f}" for name, value in table["estimate"].items())
    with themed():
        figure = Picture(f"Estimates with intervals: {alt}.", size=(8.5, 1.3 + 0.25 * len(table)))
        panels = {"first stage": endogenous, "reduced form": outcome}
        for ax, (stage, target) in zip(
            figure.subplots(1, 2, sharey=True), panels.items(), strict=True
        ):
            rows = table[table.index.str.contains(rf"(?:^|: ){stage}(?:\[.*\])?$")]
            rows.index = [
                name.replace(f": {stage}", " ").replace(stage, "").strip() for name in rows.index
            ]
            plot_estimates(rows.assign(method="IV"), f"Effect of the instrument on {target}", ax)
            ax.set_title(stage.capitalize() + " (simulated)" * simulated)
    return figure


def route_map(counties: pd.DataFrame, *, planned: str = "tree") -> Figure:
    """The map of `simulate.highways`, with the roads as built and the column `planned`.

    >>> import lecturelib as ll
    >>> figure = route_map(ll.simulate.highways().data, planned="highway")
    """
    grid = counties.pivot(index="north", columns="east", values="cost")
    cities = counties[counties["city"]]
    panels = [
        (planned, "The least-cost tree: the instrument", "IV"),
        ("highway", "The highways as built", "OLS"),
    ]
    shared = int((counties[planned].astype(bool) & counties["highway"].astype(bool)).sum())
    alt = (
        f"Two simulated maps joining {len(cities)} cities. The tree crosses "
        f"{counties[planned].sum()} "
        f"counties, the highways {counties['highway'].sum()}, and {shared} are on both."
    )
    with themed():
        figure = Picture(alt, size=(8.0, 4.7))
        for ax, (column, title, colour) in zip(figure.subplots(1, 2), panels, strict=True):
            ax.imshow(np.log(grid), cmap="Greys", origin="lower", vmax=4.5)
            road = counties[counties[column] == 1]
            ax.plot(road["east"], road["north"], "s", color=COLOURS[colour], markersize=3.6)
            dots(ax, cities["east"], cities["north"], COLOURS["truth"])
            ax.set(title=title, xticks=[], yticks=[])
            ax.spines[:].set_visible(False)
        note = "Simulated. Black dots are cities; darker land costs more to build on."
        figure.supxlabel(note, fontsize=10, color=COLOURS["note"])
    return figure
