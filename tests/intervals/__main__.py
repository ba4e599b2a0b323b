"""Each estimator's bias and coverage over 1,000 samples: python3 start.py intervals [NAME ...]

A name picks the designs that start with it. The exit status is 1 if a 95% interval covers the truth
in under 93% or over 97% of samples, unless that is the method's own shortfall.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from tqdm import tqdm

from tests.intervals.designs import DESIGNS, OWN_SHORTFALLS
from tests.intervals.tally import tally

SEEDS = range(1, 1001)


def study(names):
    print(f"{'':31}{'':15}{'truth':>8}{'bias':>8}{'spread':>8}{'covered':>9}")
    missed = False
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for name in names:
            samples = pool.map(DESIGNS[name], SEEDS, chunksize=20)
            table = tally(tqdm(samples, name, len(SEEDS), leave=False, disable=None))
            for quantity, (truth, bias, spread, covered) in table.iterrows():
                remark = ""
                if not 0.93 <= covered <= 0.97:
                    remark = OWN_SHORTFALLS.get((name, quantity), "MISSED")
                missed |= remark == "MISSED"
                numbers = f"{truth:8.3f}{bias:z8.3f}{spread:8.3f}{covered:9.1%}".replace(
                    "nan", "   "
                )
                print(f"{name:31}{quantity:15}{numbers}  {remark}".rstrip(), flush=True)
    return missed


if __name__ == "__main__":
    wanted = tuple(sys.argv[1:]) or ("",)
    for start in wanted:
        if not any(name.startswith(start) for name in DESIGNS):
            sys.exit(f"No design starts with {start}. Choose from: {'; '.join(DESIGNS)}.")
    sys.exit(study([name for name in DESIGNS if name.startswith(wanted)]))
