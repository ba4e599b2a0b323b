"""Supply and demand, observed only where they cross."""

import numpy as np

from lecturelib.inputs.options import one_of
from lecturelib.simulate.simulation import Simulation, generator, within

SLOPES = {"demand": -1.0, "supply": 1.0}
CENTRE = 5.0
"""The price and the quantity on a day without shocks."""


def market(
    *, shifted: str = "supply", shift: float = 1.0, noise: float = 0.5, n: int = 200, seed: int = 1
) -> Simulation:
    """Daily ``price`` and ``quantity``, and an observed ``shifter`` of one curve.

    The shifter takes five values from −1 to 1 and moves the `shifted` curve ("supply" or
    "demand") by `shift` times that. Both curves also get unseen shocks with standard deviation
    `noise`. The truth holds ``demand_slope`` and ``supply_slope``.

    >>> data = market().data
    >>> data.shifter.nunique()
    5
    """
    shifted = one_of("curve", shifted, SLOPES)
    within("shift", shift, 0, np.inf)
    within("noise", noise, 0, np.inf)
    shocks = dict(zip(SLOPES, noise * generator(n, seed).normal(size=(2, n)), strict=True))
    shifter = np.resize(np.linspace(-1, 1, 5), n)
    shocks[shifted] += shift * shifter
    price = (shocks["demand"] - shocks["supply"]) / (SLOPES["supply"] - SLOPES["demand"])
    quantity = SLOPES["demand"] * price + shocks["demand"]
    return Simulation.of(
        {"price": CENTRE + price, "quantity": CENTRE + quantity, "shifter": shifter},
        demand_slope=SLOPES["demand"],
        supply_slope=SLOPES["supply"],
    )
