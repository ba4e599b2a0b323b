"""Pictures of effects that differ between people, or with the dose."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from lecturelib.arrays import FloatArray
from lecturelib.display.figures.estimates import ridge, stage_ridges
from lecturelib.display.picture import CLEAR, Picture, figure_of, label, label_lines, literal
from lecturelib.display.theme import COLOURS, TRUTH_LINE, themed
from lecturelib.methods.probit import mills

if TYPE_CHECKING:
    from lecturelib.methods.dose_result import DoseResponse

GROUPS = {"ATE": "Everyone", "ATT": "Treated", "ATU": "Untreated"}


def stage_unit_effects(ax: Axes, span: tuple[float, float], xlabel: str) -> None:
    stage_ridges(ax, list(GROUPS.values()), span)
    ax.set_xlabel(f"{xlabel}; a triangle marks the mean")
    ax.axvline(0, color=COLOURS["data"], linewidth=1)


def draw_unit_effects(ax: Axes, units: pd.DataFrame, weights: FloatArray) -> list[float]:
    """The three densities, each with its mean. Returns the means."""
    effect, treated, means = units["effect"].to_numpy(), units["treated"].to_numpy(), []
    for row, (name, members) in enumerate(zip(GROUPS, (1, treated, 1 - treated), strict=True)):
        means.append(float(np.average(effect, weights=weights * members)))
        ridge(ax, row, effect, COLOURS[name], weights * members, means[-1])
        label(
            ax,
            f"{name} {means[-1]:z#.3g}".rstrip("."),
            (ax.get_xlim()[1], row - 0.6),
            COLOURS[name],
            (-2, 0),
        )
    return means


def plot_unit_effects(
    units: pd.DataFrame, weights: FloatArray, outcome: str, simulated: bool, ax: Axes | None
) -> Figure:
    low, high = np.quantile(units["effect"], [0.001, 0.999])
    width = (high - low) or abs(high) or 1
    with themed():
        ax = ax or Picture(size=(7.5, 3.4)).subplots()
        stage_unit_effects(
            ax, (low - 0.06 * width, high + 0.25 * width), f"A row's effect on {literal(outcome)}"
        )
        means = draw_unit_effects(ax, units, weights)
        if simulated:
            ax.set_title("Simulated data")
    figure = figure_of(ax)
    if isinstance(figure, Picture):
        shown = ", ".join(f"{name} {mean:z.3f}" for name, mean in zip(GROUPS, means, strict=True))
        figure.alt = (
            f"Densities of the effects for everyone, the treated and the untreated: {shown}."
        )
    return figure


def band(ax: Axes, table: pd.DataFrame, colour: str) -> None:
    """A line of estimates with its intervals, against the table's index."""
    ax.fill_between(
        table.index, table["ci_low"], table["ci_high"], color=colour, alpha=0.17, linewidth=0
    )
    ax.plot(table.index, table["estimate"], color=colour)


def dose_rug(ax: Axes, doses: FloatArray) -> None:
    """Ticks along the bottom for at most 300 quantiles of the doses."""
    marks = np.quantile(doses, np.linspace(0, 1, min(len(doses), 300)), method="nearest")
    ax.plot(
        marks,
        np.full(len(marks), 0.015),
        "|",
        color=COLOURS["note"],
        alpha=0.4,
        transform=ax.get_xaxis_transform(),
    )


def _three_points(table: pd.DataFrame) -> str:
    rows = table["estimate"].iloc[[0, len(table) // 2, -1]]
    return ", ".join(f"{value:z.3g} at {dose:.3g}" for dose, value in rows.items())


def plot_curve(
    fit: "DoseResponse", table: pd.DataFrame, ylabel: str, simulated: bool, ax: Axes | None
) -> Figure:
    with themed():
        ax = (
            ax
            or Picture(
                f"{ylabel}, by {fit.dose}, with its band: {_three_points(table)}."
            ).subplots()
        )
        ax.axhline(0, color=COLOURS["data"], linewidth=1)
        band(ax, table, COLOURS[fit.method])
        dose_rug(ax, fit.units().query("treated == 1")["dose"].to_numpy())
        ax.set(xlabel=f"{literal(fit.dose)}; ticks mark the doses seen", ylabel=literal(ylabel))
        ax.set_title(
            f"{fit.method}, with its {100 * fit.level:g}% band" + " (simulated)" * simulated
        )
    return figure_of(ax)


def curves(
    tables: Mapping[str, pd.DataFrame],
    *,
    truth: Callable[[FloatArray], FloatArray] | None = None,
    xlabel: str = "Dose",
    ylabel: str = "Effect",
) -> Figure:
    """Several curves with their bands, from tables such as ``fit.curve()``, and the true one.

    A table named after an estimator takes its colour. Any other is drawn as a wrong method.

    >>> import lecturelib as ll
    >>> world = ll.simulate.doses()
    >>> fit = ll.dose_response(world.data, outcome="y", dose="dose", controls="x")
    >>> figure = curves({"OLS": fit.curve()}, truth=world.curve)
    """
    alt = " ".join(f"{name}: {_three_points(table)}." for name, table in tables.items())
    with themed():
        figure = Picture(f"{ylabel} against {xlabel}, with bands. {alt}", size=(7.5, 3.8))
        ax, ends = figure.subplots(), {}
        ax.axhline(0, color=COLOURS["data"], linewidth=1)
        for name, table in tables.items():
            colour = COLOURS.get(name, COLOURS["wrong"])
            band(ax, table, colour)
            ends[literal(name)] = (table["estimate"].iloc[-1], colour)
        grid = np.unique(np.concatenate([table.index for table in tables.values()]))
        if truth is not None:
            ax.plot(grid, truth(grid), **TRUTH_LINE)
            ends["Truth"] = (truth(grid)[-1], COLOURS["truth"])
            ax.set_title("Simulated data")
        ax.set(xlabel=literal(xlabel), ylabel=literal(ylabel), xlim=(grid[0], grid[-1]))
        label_lines(ax, grid[-1], ends)
    return figure


def dose_histogram(doses: pd.Series, *, xlabel: str = "Dose") -> Figure:
    """The spike at zero beside the distribution of the positive doses.

    >>> import lecturelib as ll
    >>> figure = dose_histogram(ll.simulate.doses().data.dose)
    """
    positive, zeros = doses[doses > 0], int((doses == 0).sum())
    alt = (
        f"{zeros:,} rows have no dose. The other {len(positive):,} have a mean of "
        f"{positive.mean():.1f} and a median of {positive.median():.1f}."
    )
    with themed():
        figure = Picture(alt, size=(7.0, 3.0))
        ax, width = figure.subplots(), positive.max() / 20
        ax.hist(positive, 20, range=(0, positive.max()), color=COLOURS["ATT"])
        ax.bar(-width, zeros, width, color=COLOURS["ATU"])
        label(ax, f"{zeros:,} with no dose", (-width / 2, zeros), COLOURS["ATU"], (6, -1))
        inset = ax.inset_axes((0.45, 0.3, 0.53, 0.55))
        inset.hist(positive, 20, range=(0, positive.max()), color=COLOURS["ATT"])
        inset.set_title(
            f"The {len(positive):,} treated, enlarged", color=COLOURS["ATT"], weight="normal"
        )
        ax.set(
            xlabel=literal(xlabel),
            ylabel="Rows",
            title="Simulated data" * bool(doses.attrs.get("simulated")),
        )
    return figure


def keenness(indices: Sequence[float] = (-1.5, 0, 1.5)) -> Figure:
    """For each probit index, the normal keenness split into the treated and the untreated.

    >>> figure = keenness([-1, 0, 1])
    """
    grid = np.linspace(-3.5, 3.5, 500)
    density = np.exp(-(grid**2) / 2)
    means = ", ".join(f"{float(mills(np.array(index))):.2f}" for index in indices)
    with themed():
        alt = f"Normal curves cut where treatment starts. The treated have mean keenness {means}."
        figure = Picture(alt, size=(9.0, 2.8))
        for ax, index in zip(
            figure.subplots(1, len(indices), squeeze=False)[0], indices, strict=True
        ):
            for sign, name, symbol in ((1, "ATT", "λ₁"), (-1, "ATU", "−λ₀")):
                ax.fill_between(
                    grid,
                    density,
                    where=sign * (grid + index) >= 0,
                    color=COLOURS[name],
                    alpha=0.45,
                    linewidth=0,
                )
                mean = sign * float(mills(np.array(sign * index)))
                ax.plot([mean, mean], [0, 1.08], color=COLOURS[name], linewidth=1.5)
                label(ax, symbol, (mean, 1.08), COLOURS[name], (0, 2))
                label(
                    ax,
                    GROUPS[name].lower(),
                    (3.9 * sign, 0.75),
                    COLOURS[name],
                    (-sign, 0),
                    fontsize=9.5,
                    bbox=CLEAR,
                )
            ax.set(
                title=f"Chance of treatment {special.ndtr(index):.0%}",
                xlabel="Keenness $V$",
                yticks=[],
                xlim=(-3.9, 3.9),
                ylim=(0, 1.3),
            )
            ax.spines["left"].set_visible(False)
    return figure
