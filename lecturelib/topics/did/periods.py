"""The periods of a difference-in-differences, in the order of time."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lecturelib.arrays import IntArray
from lecturelib.errors import InputError, listing
from lecturelib.inputs.columns import Block
from lecturelib.inputs.sample import Sample
from lecturelib.inputs.times import time_order

MOST_PERIODS = 500


@dataclass(frozen=True)
class Periods:
    name: str
    labels: list[object]
    codes: IntArray
    base: int
    """The last period before the treatment."""
    in_order: bool = True
    """False if the labels do not say which period comes when."""

    def dummies(self) -> Block:
        others = [i for i in range(len(self.labels)) if i != self.base]
        names = tuple(f"{self.name}[{self.labels[i]}]" for i in others)
        return Block(
            names, (self.name,) * len(names), (self.codes[:, None] == others).astype(float)
        )


def sorted_periods(column: pd.Series) -> tuple[IntArray, pd.Index]:
    """Each row's place among the sorted labels, or −1 where it has none, and the labels."""
    codes, labels = pd.factorize(column, sort=True)
    if len(labels) > MOST_PERIODS:
        raise InputError(
            f"`{column.name}` has {len(labels):,} periods. Group them into at most {MOST_PERIODS}."
        )
    return codes, labels


def unclear_order(name: object, labels: Iterable[object]) -> InputError:
    return InputError(
        f"The labels of `{name}`, {listing(labels, most=4)}, do not settle the order in time, so "
        "the last period before the treatment is not known. Give them as numbers or dates, or "
        f"list them in order, with pd.Categorical(data[{name!r}], [...], ordered=True)."
    )


def periods_of(column: pd.Series, sample: Sample) -> Periods:
    codes, labels = sorted_periods(column)
    after = pd.Series(sample.blocks["post"].values[:, 0]).groupby(codes).mean().to_numpy()
    if mixed := list(labels[(after > 0) & (after < 1)]):
        raise InputError(
            f"`{sample.blocks['post'].names[0]}` is both 0 and 1 in the period "
            f"{listing(mixed, quote='', most=3)}. "
            "It must switch on for everyone at once. For staggered adoption, use ll.staggered_did."
        )
    order = time_order(labels)
    in_order = order is not None and not np.any(np.diff(after[order]) < 0)
    if not in_order and not isinstance(labels[0], str):
        raise InputError(
            f"Sorted by `{column.name}`, some periods before the treatment follow periods after "
            "it. Give the periods as numbers, dates or an ordered category."
        )
    if order is None or not in_order:  # the effect needs no order, so only `by_period` refuses
        order, in_order = np.argsort(after, kind="stable"), len(labels) == 2
    base = int(np.sum(after == 0)) - 1
    return Periods(str(column.name), list(labels[order]), np.argsort(order)[codes], base, in_order)
