"""The helper behind a course in causal econometrics.

>>> import lecturelib as ll
>>> fit = ll.iv(ll.load("card"), outcome="lwage", endogenous="educ", instruments="nearc4")
>>> fit.nobs
3010

The names in ``__all__`` are the public interface. Each is imported when first used, so that
importing the package does not wait for Matplotlib or linearmodels.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lecturelib import folders, moved

if TYPE_CHECKING:  # for editors alone: a topic's call is found without a line here
    from lecturelib import figures as figures
    from lecturelib import simulate as simulate
    from lecturelib.course.cases import case as case
    from lecturelib.course.checking import check as check
    from lecturelib.course.contents import explore as explore
    from lecturelib.course.panel import panel as panel
    from lecturelib.course.replication import replicate as replicate
    from lecturelib.display.controls import Choice as Choice
    from lecturelib.display.controls import Count as Count
    from lecturelib.display.controls import NewSample as NewSample
    from lecturelib.display.controls import Slider as Slider
    from lecturelib.display.controls import Ticks as Ticks
    from lecturelib.display.explorer import Explorer as Explorer
    from lecturelib.display.readings import Reading as Reading
    from lecturelib.display.theme import COLOURS as COLOURS
    from lecturelib.display.theme import use_theme as use_theme
    from lecturelib.errors import InputError as InputError
    from lecturelib.estimation.compare import compare as compare
    from lecturelib.estimation.ols import ols as ols
    from lecturelib.inputs.catalogue import datasets as datasets
    from lecturelib.inputs.catalogue import load as load
    from lecturelib.inputs.files import read_table as read_table
    from lecturelib.topics.bounds.fit import bounds as bounds
    from lecturelib.topics.did.fit import did as did
    from lecturelib.topics.dose.fit import dose_response as dose_response
    from lecturelib.topics.exercise import Exercise as Exercise
    from lecturelib.topics.exercise import Key as Key
    from lecturelib.topics.iv.fit import iv as iv
    from lecturelib.topics.iv.validity.fit import stages as stages
    from lecturelib.topics.late.fit import compliers as compliers
    from lecturelib.topics.late.fit import compliers_from_counts as compliers_from_counts
    from lecturelib.topics.mte.fit import mte as mte
    from lecturelib.topics.rd.fit import rd as rd
    from lecturelib.topics.staggered.fit import staggered_did as staggered_did
    from lecturelib.topics.treatment.fit import treatment_effects as treatment_effects

__version__ = "0.2.0"

_PARTS = ("figures", "simulate")
_HOMES = folders.homes(
    "CALLS",
    "errors.InputError",
    *(f"display.controls.{name}" for name in ("Choice", "Count", "NewSample", "Slider", "Ticks")),
    "display.explorer.Explorer",
    "display.readings.Reading",
    "display.theme.COLOURS",
    "display.theme.use_theme",
    "inputs.catalogue.datasets",
    "inputs.catalogue.load",
    "inputs.files.read_table",
    "estimation.compare.compare",
    "estimation.ols.ols",
    "topics.exercise.Exercise",
    "topics.exercise.Key",
    "course.cases.case",
    "course.checking.check",
    "course.contents.explore",
    "course.panel.panel",
    "course.replication.replicate",
)
__all__ = sorted([*_HOMES, *_PARTS])

moved.install()


def __getattr__(name: str) -> Any:
    if name in _PARTS:
        return import_module(f"{__name__}.{name}")
    return folders.public(__name__, name, dict.fromkeys(_PARTS, "") | _HOMES)


def __dir__() -> list[str]:
    return __all__
