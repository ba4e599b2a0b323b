"""Pickle every kind of result, and keep beside it what each of its members gave."""

import json
import pickle

from promises.programs import Program
from promises.record.calls import PROGRAM, RESULTS, uses
from promises.records import pack
from promises.values import observed, tabulated


def write(folder):
    for name in RESULTS:
        print(name)
        result = Program(PROGRAM)[name]
        try:
            content = pickle.dumps(result)
        except (pickle.PicklingError, TypeError, AttributeError) as error:
            print(f"  It cannot be pickled: {error}")
            continue
        only = tabulated(result)
        gave = {use: observed(use, value, only) for use, value in uses(result).items()}
        pack(folder / "pickles" / f"{name}.pickle.gz", content)
        pack(folder / "pickles" / f"{name}.json.gz", json.dumps(gave).encode())
