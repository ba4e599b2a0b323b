"""Who starts when, and which rows of a panel can be compared."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lecturelib.arrays import BoolArray, IntArray
from lecturelib.errors import InputError, counted
from lecturelib.inputs.frames import column_of
from lecturelib.inputs.sample import Kind, Role, Screen, absorbed_screen, build_sample
from lecturelib.inputs.times import time_order
from lecturelib.topics.did.periods import sorted_periods, unclear_order


@dataclass(frozen=True)
class Timing:
    """For each row: its unit's code, its period's place in time, and that of its unit's start.

    A unit that is never treated starts after the last period.
    """

    unit: IntArray
    period: IntArray
    start: IntArray
    labels: pd.Index
    """The periods in order, under the name of their column."""
    notes: tuple[str, ...]

    @property
    def treated(self) -> BoolArray:
        return self.period >= self.start

    @property
    def never(self) -> BoolArray:
        return np.asarray(self.start == len(self.labels))

    def rows(self, which: BoolArray | IntArray) -> "Timing":
        return replace(
            self, unit=self.unit[which], period=self.period[which], start=self.start[which]
        )

    def named(self, place: int) -> str:
        """A period as it is written in the data."""
        label = self.labels[place]
        return f"{label:.15g}" if isinstance(label, float) else str(label).removesuffix(" 00:00:00")

    def balanced(self, traits: IntArray) -> bool:
        """Is every unit seen in every period, always with the same `traits`?

        Only then does a unit's own level cancel, so that cohort effects are enough.
        """
        units, periods = len(pd.unique(self.unit)), len(pd.unique(self.period))
        pairs = len(pd.unique(self.unit * (traits.max() + 1) + traits))
        return len(self.unit) == units * periods and pairs == units


def traits_of(data: pd.DataFrame, names: tuple[Hashable, ...]) -> IntArray:
    """A code for each row's values in those columns."""
    codes = np.zeros(len(data), dtype=int)
    for name in names:
        codes = pd.factorize(codes * (len(data) + 1) + pd.factorize(column_of(data, name))[0])[0]
    return codes


def timing_of(data: pd.DataFrame, treatment: Hashable, unit: Hashable, period: Hashable) -> Timing:
    """Read from every row that has the three columns, so that a missing outcome moves no start."""
    known = build_sample(data, {"treatment": Role(treatment, Kind.BINARY)}, labels=[unit, period])
    on = known.blocks["treatment"].values[:, 0] == 1
    units, names = pd.factorize(column_of(data, unit)[known.kept])
    periods, labels = _in_order(column_of(data, period)[known.kept])
    start = np.full(len(names), len(labels))
    np.minimum.at(start, units[on], periods[on])
    timing = Timing(units, periods, start[units], labels, ())

    def instance(rows: BoolArray) -> str:
        first = int(np.argmax(rows))
        return f"`{unit}` {names[units[first]]} in `{period}` {timing.named(periods[first])}"

    if (again := pd.Index(units * len(labels) + periods).duplicated()).any():
        raise InputError(
            f"A panel has one row for each unit and period, but {instance(again)} is repeated "
            f"({counted(int(again.sum()), 'such row')}). Drop the repeats, or name a finer unit "
            "and put the coarser one in `cluster=`."
        )
    if (off := timing.treated & ~on).any():
        raise InputError(
            f"`{treatment}` switches off again in {counted(len(set(units[off])), 'unit')}, as for "
            f"{instance(off)}. It must stay 1 once it is 1. Drop those units, or keep it at 1 to "
            "estimate the effect of ever having been treated."
        )
    if not np.any(start[units] > periods, where=~timing.never):
        raise InputError(
            f"No unit goes from 0 to 1 in `{treatment}`. It must be 1 only in the periods in which "
            "a unit is treated, and not in every row of a unit that is ever treated."
        )
    # Rows that lack one of the three columns are dropped later, and any place will do for them.
    places = np.maximum(np.cumsum(known.kept) - 1, 0)
    return replace(timing, notes=(*_unseen_starts(timing), *_uneven(labels))).rows(places)


def _in_order(column: pd.Series) -> tuple[IntArray, pd.Index]:
    codes, labels = sorted_periods(column)
    if (order := time_order(labels)) is None:
        raise unclear_order(column.name, labels)
    return np.argsort(order)[codes], pd.Index(list(labels[order]), name=str(column.name))


def _unseen_starts(timing: Timing) -> list[str]:
    later = set(timing.unit[~timing.never & ~timing.treated])
    unseen = len(later - set(timing.unit[timing.period == timing.start - 1]))
    return [
        f"For {counted(unseen, 'unit')}, the period before the first treated one is missing. The "
        "start is taken to be the first period seen treated, though it may have been earlier."
    ] * bool(unseen)


def _uneven(labels: pd.Index) -> list[str]:
    if labels.dtype.kind not in "iuf" or np.allclose(np.diff(labels, 2), 0):
        return []
    return [f"`{labels.name}` is unevenly spaced, and event time counts its values, not its units."]


def screen_of(
    data: pd.DataFrame,
    timing: Timing,
    comparison: str,
    unit: Hashable,
    exponential: Hashable,
    traits: IntArray,
) -> Screen:
    """The rows for which no untreated outcome can be imputed, or that say nothing."""
    columns = {name: column_of(data, name) for name in (unit, exponential) if name is not None}
    compared = timing.never if comparison == "never" else ~timing.treated
    nobody = "no never-treated unit" if comparison == "never" else "nobody untreated"

    def screen(kept: BoolArray) -> Iterator[tuple[str, BoolArray]]:
        untreated = timing.unit[kept & ~timing.treated]
        yield "in units treated from their first period", ~np.isin(timing.unit, untreated)
        yield f"in periods with {nobody}", ~np.isin(timing.period, timing.period[kept & compared])
        if not timing.rows(kept).balanced(traits[kept]):
            yield from absorbed_screen(columns, (unit,), exponential)(kept)

    return screen
