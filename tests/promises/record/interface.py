"""Write down everything that a program can rely on."""

import inspect
import re
import runpy
import tomllib
from pathlib import Path

import pandas as pd
from promises.commands import offered
from promises.members import foreign_base, labels, members
from promises.programs import Program
from promises.record import catalogues
from promises.record.calls import OTHERS, PROGRAM, RESULTS, uses
from promises.records import readable
from promises.signatures import signature

import lecturelib as ll

CHECKOUT = Path(ll.__file__).parent.parent
PARTS = {"ll": ll, "ll.simulate": ll.simulate, "ll.figures": ll.figures}
CASES = {"nonlinear_model": ["'square'", "'interaction'", "'binary'"]}
"""The arguments of the simulations that need one."""


def _public():
    return {
        f"{p}.{name}": getattr(part, name) for p, part in PARTS.items() for name in part.__all__
    }


def _names():
    def takes_arguments(thing):
        return callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception))

    return {name: signature(t) if takes_arguments(t) else None for name, t in _public().items()}


def _modules():
    homes = {name: thing.__module__ for name, thing in _public().items() if callable(thing)}
    modules = {}
    for name, home in (homes | catalogues.other_homes()).items():
        for module in dict.fromkeys([home, PARTS[name.rpartition(".")[0]].__name__]):
            modules.setdefault(module, []).append(name)
    del modules["lecturelib"]
    return dict(sorted(modules.items()))


def _objects(program):
    kinds = {}
    for name in RESULTS | OTHERS:
        kinds.setdefault(type(program[name]), []).append(name)
    return [
        {
            "made as": names,
            "class": f"{kind.__module__}:{kind.__name__}",
            "is a": foreign_base(program[names[0]]).__name__,
            "members": members(program[names[0]]),
        }
        for kind, names in kinds.items()
    ]


def _tables(program):
    """The rows of tidy() and diagnostics(), and the columns of every table of each class."""
    tables, seen = {}, set()
    for name in RESULTS:
        for use, table in uses(program[name]).items():
            if not isinstance(table, pd.DataFrame) or use.startswith("it.of("):
                continue
            shape = {"columns": labels(table.columns)}
            if use in ("it.tidy()", "it.diagnostics()"):
                shape["rows"] = labels(table.index)
            elif (key := (type(program[name]), use, *shape["columns"])) in seen:
                continue
            else:
                seen.add(key)
            tables.setdefault(name, {})[use] = shape
    return tables


def _explorers():
    def values(control):
        return list(getattr(control, "options", getattr(control, "values", [control.default])))

    return {
        name: {control.name: values(control) for control in ll.explore(name).controls}
        for name in catalogues.explorer_names()
    }


def _exercises():
    """A word, or a number both in full and rounded as far as the exercise allows.

    An exercise that asks for a function is recorded by its name alone.
    """
    answers = {}
    for name, exercise in catalogues.exercises_by_name().items():
        right = exercise.solve().answer
        if callable(right):
            answers[name] = []
        elif isinstance(right, str):
            answers[name] = [right]
        else:
            forms = float(f"{right:.10g}"), round(float(right), exercise.decimals)
            answers[name] = list(dict.fromkeys(forms))
    return answers


def _simulations():
    found = {}
    for name in ll.simulate.__all__:
        if inspect.isfunction(getattr(ll.simulate, name)):
            for case in CASES.get(name, [""]):
                call = f"ll.simulate.{name}({case})"
                made = eval(call)
                found[call] = {"columns": labels(made.data.columns), "truth": list(made.truth)}
                if made.curve:
                    found[call]["has a curve"] = True
    return found


def _commands():
    commands = [word for word in offered() if not word.startswith("-")]
    return {"": offered()} | {command: offered(command) for command in commands}


def _start():
    script = runpy.run_path(str(CHECKOUT / "start.py"))
    own = re.findall(r"start\.py ([a-z]+)", script["__doc__"])
    return sorted({*own, *script["COMMANDS"]})


def write(folder):
    program = Program(PROGRAM)
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    record = {
        "version": ll.__version__,
        "names": _names(),
        "modules": _modules(),
        "program": PROGRAM,
        "objects": _objects(program),
        "tables": _tables(program),
        "colours": list(ll.COLOURS),
        "explorers": _explorers(),
        "exercises": _exercises(),
        "simulations": _simulations(),
        "catalogue columns": labels(ll.datasets().columns),
        "data sets": {name: labels(ll.load(name).columns) for name in ll.datasets().index},
        "replications": catalogues.replication_names(),
        "commands": _commands(),
        "start.py": _start(),
        "entry points": project["scripts"],
    }
    (folder / "interface.json").write_text(readable(record) + "\n", encoding="utf-8")
