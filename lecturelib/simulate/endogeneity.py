"""The ways in which a treatment comes to be correlated with the error."""

import numpy as np

from lecturelib.inputs.options import one_of
from lecturelib.simulate.simulation import Simulation, generator, within

SOURCES = ("omitted", "simultaneity", "reverse", "measurement")


def ols_limit(source: str, strength: float) -> float:
    """What OLS tends to in `endogenous_regressor`, by the formulas of lecture 01."""
    if source == "omitted":
        return 1 + 2 * strength / 2  # β + γ Cov(D, Q) / Var(D)
    if source == "simultaneity":
        supply_variance = (2 * strength) ** 2
        return (2 - supply_variance) / (2 + supply_variance)
    if source == "reverse":
        feedback = 0.4 * strength
        return 1 + feedback * (1 - feedback) * 2.25 / (0.72 + feedback**2 * 2.25)
    return 2 / (2 + (2 * strength) ** 2)


def endogenous_regressor(
    source: str = "omitted", *, strength: float = 0.5, n: int = 500, seed: int = 1
) -> Simulation:
    """An outcome ``y``, a treatment ``d`` whose effect is 1, and a valid instrument ``z``.

    `source` is "omitted", "simultaneity", "reverse" or "measurement", and `strength` runs from
    0, where OLS is consistent, to 1. The truth holds ``effect`` and ``ols_limit``.

    >>> data = endogenous_regressor("reverse", n=100_000).data
    >>> print(f"{data.y.cov(data.z) / data.d.cov(data.z):.1f}")
    1.0
    """
    source = one_of("source", source, SOURCES)
    within("strength", strength, 0, 1)
    z, other, u, noise = generator(n, seed).normal(size=(4, n))
    if source == "omitted":
        d = z + other
        y = d + 2 * strength * other + u
    elif source == "simultaneity":  # supply is y = d + shock, and demand is y = -d + z + other
        shock = 2 * strength * u
        d = (z + other - shock) / 2
        y = d + shock
    elif source == "reverse":  # y = d + 1.5u, and d = feedback·y + 0.6(z + other)
        feedback = 0.4 * strength
        d = (0.6 * (z + other) + feedback * 1.5 * u) / (1 - feedback)
        y = d + 1.5 * u
    else:
        d = z + other + 2 * strength * noise
        y = z + other + u
    return Simulation.of({"y": y, "d": d, "z": z}, effect=1, ols_limit=ols_limit(source, strength))


def job_training(*, selection: float = 0.0, n: int = 400, seed: int = 1) -> Simulation:
    """A course that adds 2 to ``earnings`` (thousands of dollars) of those ``trained``.

    `selection` is the correlation of ``ability`` with the wish to enrol: 0 is a lottery. The
    truth holds ``effect`` and ``ols_limit``, the gap in mean earnings in the population.

    >>> data = job_training(n=100_000).data
    >>> print(f"{data.groupby('trained').earnings.mean().diff()[1]:.0f}")
    2
    """
    within("selection", selection, -1, 1)
    ability, chance, luck = generator(n, seed).normal(size=(3, n))
    trained = selection * ability + np.sqrt(1 - selection**2) * chance > 0
    columns = {
        "earnings": 30 + 2 * trained + 4 * ability + 2 * luck,
        "trained": trained.astype(int),
        "ability": ability,
    }
    return Simulation.of(columns, effect=2, ols_limit=2 + 8 * selection * np.sqrt(2 / np.pi))
