"""Every method with its defaults, on 500,000 rows and on a tenth of them."""

import gc
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import lecturelib as ll
from tests.support import peak_megabytes

LEAST_SECONDS = 3
"""A quick call is repeated for so long and its times averaged, since one is mostly noise."""
CHOSEN = {"treatment": "d", "instruments": "z", "controls": "x"}
MODELS = {
    "ols": {"regressors": ["d", "x"]},
    "iv": {"endogenous": "d", "instruments": "z", "controls": "x"},
    "compliers": {"treatment": "d", "instrument": "offer", "controls": "x"},
    "treatment_effects": CHOSEN | {"method": "probit-2sls", "heterogeneous": "x"},
    "mte": CHOSEN,
    "dose_response": {"dose": "dose", "controls": "x"},
    "did": {"treated": "d", "post": "offer", "controls": "x"},
    "rd": {"running": "z", "cutoff": 0, "controls": "x"},
}


def cost(method):
    seconds = []
    for rows in (2000, 50_000, 500_000):  # the first pays for the imports
        data = ll.simulate.college(n=rows).data
        z, dose = data.z - data.z.median(), data.d * (1 + data.index % 97)
        data = data.assign(y=np.exp(data.y / 4), z=z, offer=z > 0, dose=dose)
        times = []
        while not times or (seconds and sum(times) < LEAST_SECONDS):
            gc.collect()  # or the last call's arrays would count towards this one's peak
            start = time.process_time()
            getattr(ll, method)(data, outcome="y", **MODELS[method])
            times.append(time.process_time() - start)
        seconds.append(np.mean(times))
    return *seconds[1:], peak_megabytes()


def measure():
    for method in MODELS:
        with ProcessPoolExecutor(1) as pool:
            few, many, peak = pool.submit(cost, method).result()
        yield f"{method}, growth in time ({few:.2f} to {many:.1f} s)", many / few, "at most", 15
        yield f"{method}, peak MB", peak, "at most", 2000
