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

if TYPE_CHECKING:
    from lecturelib import simulate
    from lecturelib.course.checking import check
    from lecturelib.course.exercises import Exercise, Key
    from lecturelib.course.panel import panel
    from lecturelib.course.replication import replicate
    from lecturelib.display import figures
    from lecturelib.display.controls import Choice, Count, NewSample, Slider, Ticks
    from lecturelib.display.explorer import Explorer, Reading
    from lecturelib.display.theme import COLOURS, use_theme
    from lecturelib.errors import InputError
    from lecturelib.explorers import explore
    from lecturelib.inputs.catalogue import datasets, load
    from lecturelib.inputs.files import read_table
    from lecturelib.methods.compare import compare
    from lecturelib.methods.compliers import compliers, compliers_from_counts
    from lecturelib.methods.did import did
    from lecturelib.methods.dose_response import dose_response
    from lecturelib.methods.iv import iv
    from lecturelib.methods.mte import mte
    from lecturelib.methods.ols import ols
    from lecturelib.methods.rd import rd
    from lecturelib.methods.stages import stages
    from lecturelib.methods.treatment_effects import treatment_effects

__version__ = "0.1.0"

__all__ = [
    "COLOURS",
    "Choice",
    "Count",
    "Exercise",
    "Explorer",
    "InputError",
    "Key",
    "NewSample",
    "Reading",
    "Slider",
    "Ticks",
    "check",
    "compare",
    "compliers",
    "compliers_from_counts",
    "datasets",
    "did",
    "dose_response",
    "explore",
    "figures",
    "iv",
    "load",
    "mte",
    "ols",
    "panel",
    "rd",
    "read_table",
    "replicate",
    "simulate",
    "stages",
    "treatment_effects",
    "use_theme",
]

_SUBPACKAGES = {"figures": "display.figures", "simulate": "simulate"}
_HOMES = {
    "course.checking": ("check",),
    "course.exercises": ("Exercise", "Key"),
    "course.replication": ("replicate",),
    "display.controls": ("Choice", "Count", "NewSample", "Slider", "Ticks"),
    "display.explorer": ("Explorer", "Reading"),
    "course.panel": ("panel",),
    "display.theme": ("COLOURS", "use_theme"),
    "errors": ("InputError",),
    "explorers": ("explore",),
    "inputs.catalogue": ("datasets", "load"),
    "inputs.files": ("read_table",),
    "methods.compare": ("compare",),
    "methods.compliers": ("compliers", "compliers_from_counts"),
    "methods.stages": ("stages",),
    "methods.did": ("did",),
    "methods.dose_response": ("dose_response",),
    "methods.treatment_effects": ("treatment_effects",),
    "methods.iv": ("iv",),
    "methods.mte": ("mte",),
    "methods.ols": ("ols",),
    "methods.rd": ("rd",),
}


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return import_module(f"lecturelib.{_SUBPACKAGES[name]}")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"lecturelib.{module}"), name)
    from lecturelib.errors import suggestion

    raise AttributeError(f"lecturelib has no `{name}`.{suggestion(name, __all__)}")


def __dir__() -> list[str]:
    return __all__
