"""The controls of an explorer. They describe; display/widget.py makes them live."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from numbers import Integral, Real
from typing import Any

from lecturelib.errors import InputError, listing, unknown


class Control(ABC):
    """Something to set. `name` is the keyword under which the explorer receives its value."""

    name: str
    label: str
    default: Any

    @abstractmethod
    def accept(self, value: Any) -> Any:
        """The position that a value stands for, or an InputError."""

    @abstractmethod
    def positions(self) -> Sequence[Any]:
        """Every position, in order."""

    def extremes(self) -> Sequence[Any]:
        """The positions most likely to break something."""
        return self.positions()

    def describe(self, value: Any) -> str:
        return str(value)


@dataclass(frozen=True)
class Slider(Control):
    """A slider over the given values, such as ``np.arange(0, 1.01, 0.05)``.

    >>> Slider("share", "Share treated", [0.25, 0.5], 0.5, "{:.0%}").describe(0.25)
    '25%'
    """

    name: str
    label: str
    values: Iterable[float]
    default: float
    format: str = "{:g}"

    def __post_init__(self) -> None:
        values = (int(v) if isinstance(v, Integral) else float(f"{v:z.12f}") for v in self.values)
        object.__setattr__(self, "values", tuple(values))
        object.__setattr__(self, "default", self.accept(self.default))

    def accept(self, value: Any) -> float:
        for position in self.values:
            if isinstance(value, Real) and abs(position - float(value)) < 1e-9:
                return position
        raise InputError(
            f"`{self.name}` cannot be {value!r}. "
            f"The slider stops at {listing(self.values, quote='', most=12)}."
        )

    def positions(self) -> Sequence[float]:
        return tuple(self.values)

    def extremes(self) -> Sequence[float]:
        return self.positions()[0], self.positions()[-1]

    def describe(self, value: Any) -> str:
        return self.format.format(value)


@dataclass(frozen=True)
class Choice(Control):
    """One of a few options, given as {value: what the reader sees}.

    >>> Choice("method", "Estimator", {"ols": "OLS", "iv": "IV"}, "iv").positions()
    ('ols', 'iv')
    """

    name: str
    label: str
    options: Mapping[str, str]
    default: str

    def __post_init__(self) -> None:
        self.accept(self.default)

    def accept(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise unknown(self.name, value, self.options)
        return value

    def positions(self) -> Sequence[str]:
        return tuple(self.options)

    def describe(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True)
class Ticks(Control):
    """Any number of a few options, given as {value: what the reader sees}. Its value is a tuple.

    >>> Ticks("controls", "Controls", {"age": "Age", "sex": "Sex"}, ["age"]).positions()
    [(), ('age',), ('sex',), ('age', 'sex')]
    """

    name: str
    label: str
    options: Mapping[str, str]
    default: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "default", self.accept(self.default))

    def accept(self, value: Any) -> tuple[str, ...]:
        ticked = (
            list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        )
        for each in ticked:
            if each not in self.options:
                raise unknown(f"option in `{self.name}` called", each, self.options)
        return tuple(option for option in self.options if option in ticked)

    def positions(self) -> Sequence[tuple[str, ...]]:
        sizes = range(len(self.options) + 1)
        return [ticked for size in sizes for ticked in combinations(self.options, size)]

    def extremes(self) -> Sequence[tuple[str, ...]]:
        return [ticked for ticked in self.positions() if len(ticked) in (0, 1, len(self.options))]

    def describe(self, value: Any) -> str:
        return ", ".join(self.options[each] for each in value) or "none"


@dataclass(frozen=True)
class Count(Control):
    """A box to type a whole number into. The explorer must refuse one that is negative.

    >>> Count("treated", "Number treated", 40).accept(12)
    12
    """

    name: str
    label: str
    default: int

    def accept(self, value: Any) -> int:
        if not isinstance(value, Integral):
            raise InputError(f"`{self.name}` must be a whole number, not {value!r}.")
        return int(value)

    def positions(self) -> Sequence[int]:
        """A box has no ends, so these run from zero to ten times the default, or to 100."""
        multiples = (0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10)
        return sorted({self.default, *(round(m * max(self.default, 10)) for m in multiples)})

    def extremes(self) -> Sequence[int]:
        return -1, 0, 1, 10**9


@dataclass(frozen=True)
class NewSample(Control):
    """A button that moves on to the next seed. Until it is pressed, the draws stay fixed.

    >>> NewSample().name
    'seed'
    """

    name: str = "seed"
    label: str = "New sample"
    default: int = 1

    def accept(self, value: Any) -> int:
        if not isinstance(value, Integral) or int(value) < 0:
            raise InputError(f"`{self.name}` must be a whole number from 0 up, not {value!r}.")
        return int(value)

    def positions(self) -> Sequence[int]:
        return range(self.default, self.default + 10)

    def extremes(self) -> Sequence[int]:
        return self.positions()[:2]
