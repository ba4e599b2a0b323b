"""Speed and memory beside a baseline in the same run: python3 start.py benchmark [NAME ...]

Each module here has a `measure()` that yields (what, value, comparison, target). Each runs in a
process of its own on one thread, so that its peak memory is its own.
"""

import importlib
import operator
import os
import subprocess
import sys
from pathlib import Path

NAMES = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))
HOLDS = {"at least": operator.ge, "at most": operator.le}


def report(name):
    missed = False
    for what, value, comparison, target in importlib.import_module(
        f"tests.benchmarks.{name}"
    ).measure():
        holds = HOLDS[comparison](value, target)
        missed |= not holds
        shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        verdict = f"{comparison} {target:g}: {'met' if holds else 'MISSED'}"
        print(f"{name}: {what}: {shown} ({verdict})", flush=True)
    return missed


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from: {', '.join(NAMES)}.")
    if os.environ.get("LECTURELIB_BENCHMARK"):
        sys.exit(report(sys.argv[1]))
    alone = os.environ | {"LECTURELIB_BENCHMARK": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "tests.benchmarks"]
    sys.exit(
        max(
            subprocess.run([*command, name], env=alone).returncode for name in sys.argv[1:] or NAMES
        )
    )
