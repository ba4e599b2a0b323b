"""Poisson pseudo-maximum likelihood: E[y | x] = exp(xb), with no other assumption."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM

from lecturelib.arrays import BoolArray, FloatArray, IntArray
from lecturelib.errors import InputError, counted, listing
from lecturelib.inputs.absorb import demean
from lecturelib.inputs.columns import Block
from lecturelib.inputs.design import CONSTANT
from lecturelib.inputs.rank import compress

Part = tuple[BoolArray | slice, slice, IntArray]
"""Some rows, the columns that they need, and every row's absorbed effects in that model."""
NEAR_ZERO = 1e-3
"""Separation takes the fitted values of some zeros far below this share of the mean."""
NO_WEIGHT = 1e-16
"""Leaves a row out of the estimates of the effects, though they are taken out of it too."""


@dataclass(frozen=True)
class MeanFit:
    """A fitted mean, with each row's influence on the coefficients."""

    coefficients: FloatArray
    fitted: FloatArray
    levers: FloatArray
    """X(X'WX)⁻¹, with any absorbed effects taken out of X."""
    scores: FloatArray
    """Each row's weight times its residual."""

    @property
    def influence(self) -> FloatArray:
        return self.levers * self.scores[:, None]


def ppml(
    outcome: Block, regressors: Block, weights: FloatArray, groups: IntArray | None = None
) -> MeanFit:
    """Solve Σ w·x·(y − exp(xb)) = 0.

    The regressors must start with the constant, unless the effects of `groups` are absorbed. Then
    no group may hold only zeros.
    """
    if groups is not None and groups.size:
        within = demean(regressors.values, groups, weights)
        back = np.linalg.inv(compress(within)) * np.sqrt(len(weights))
        found = absorbed_ppml(outcome, regressors, weights, groups, within @ back)
        coefficients, levers = back @ found.coefficients, found.levers @ back.T
        return replace(found, coefficients=coefficients, levers=levers)
    y, unit = outcome.values[:, 0], outcome.values.mean()
    _refuse_separation(outcome, regressors)
    basis, triangle = np.linalg.qr(regressors.values)
    basis[:, 0] = basis[:, 0].mean()  # exactly constant, or statsmodels looks for one by four SVDs
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # an exact fit warns; a failure is worded below
        model = GLM(y / unit, basis, families.Poisson(), var_weights=weights)
        fit = model.fit(tol=1e-10, rtol=1e-10, tol_criterion="params", maxiter=200)
        fitted = fit.mu * unit
    if not fit.converged:
        raise _no_convergence(outcome)
    back = np.linalg.inv(triangle)
    bread = back @ np.linalg.inv(basis.T * (weights * fitted) @ basis)
    coefficients = back @ fit.params + np.log(unit) * np.eye(len(back))[0]
    return MeanFit(coefficients, fitted, basis @ bread.T, weights * (y - fitted))


def absorbed_ppml(
    outcome: Block,
    regressors: Block,
    weights: FloatArray,
    groups: IntArray,
    basis: FloatArray,
    parts: Sequence[Part] = (),
) -> MeanFit:
    """The fit on `basis`: columns near one in size, and far from collinear, that span the rest.

    If the model falls into `parts` that restrict each other in no way, each is fitted by itself.
    """
    y, unit, fitted = outcome.values[:, 0], outcome.values.mean(), np.empty(len(weights))
    for rows, columns, effects in parts or [(slice(None), slice(None), groups)]:
        fitted[rows] = _fepois(y[rows] / unit, basis[rows, columns], weights[rows], effects[rows])
    failed = np.isnan(fitted).any()
    if failed or np.any(fitted[y == 0] < NEAR_ZERO):
        within = demean(regressors.values, groups, np.where(y > 0, 1, NO_WEIGHT))
        _refuse_separation(outcome, replace(regressors, values=within))
    if failed:
        raise _no_convergence(outcome)
    mass = weights * unit * fitted
    within = demean(basis, groups, mass)
    levers = within @ np.linalg.inv(within.T * mass @ within)
    # The log of the fit is linear in the columns, so a regression gives their coefficients exactly.
    coefficients = (mass * np.log(fitted)) @ levers
    return MeanFit(coefficients, unit * fitted, levers, weights * y - mass)


def _fepois(y: FloatArray, x: FloatArray, weights: FloatArray, groups: IntArray) -> FloatArray:
    """pyfixest's fitted values, which are NaN if it did not converge."""
    frame = pd.DataFrame(x, copy=False).add_prefix("x")
    effects = {f"g{i}": codes for i, codes in enumerate(groups.T)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from pyfixest import MapDemeaner, fepois

        try:
            fit: Any = fepois(
                f"y ~ {' + '.join(frame)} | {' + '.join(effects)}",
                frame.assign(y=y, w=weights / weights.mean(), **effects),
                vcov="iid",  # not used, and the cheapest
                weights="w",
                fixef_rm="none",
                separation_check=[],
                iwls_tol=1e-10,
                iwls_maxiter=100,
                demeaner=MapDemeaner(fixef_tol=1e-9),
                copy_data=False,
                store_data=False,
            )
        except (ValueError, np.linalg.LinAlgError):
            return y * np.nan
        return np.asarray(fit.predict(type="response")) if fit.convergence else y * np.nan


def _no_convergence(outcome: Block) -> InputError:
    return InputError(f"PPML for `{outcome.names[0]}` did not converge. Look for extreme values.")


def _refuse_separation(outcome: Block, regressors: Block) -> None:
    """Is some index zero wherever y is positive, and one-sided where y is zero?

    Then its coefficient runs off to infinity (Santos Silva and Tenreyro 2010).
    """
    zero = outcome.values[:, 0] == 0
    if not zero.any():
        return
    x = regressors.values / np.abs(regressors.values).max(axis=0)
    _, sizes, directions = np.linalg.svd(compress(x[~zero]))
    free = directions[np.sum(sizes > 1e-10 * max(sizes[0], 1)) :].T
    if not free.size:
        return
    moves = x[zero] @ free
    moves[np.abs(moves) < 1e-10] = 0
    search = optimize.linprog(
        np.zeros(free.shape[1]),
        A_ub=-np.vstack([moves, moves.sum(axis=0)]),
        b_ub=np.append(np.zeros(len(moves)), -1.0),
        bounds=(None, None),
    )
    if search.success:
        direction = np.abs(free @ search.x)
        names = [
            n
            for n in np.array(regressors.names)[direction > 1e-7 * direction.max()]
            if n != CONSTANT
        ]
        rows = counted(int(np.sum(moves @ search.x > 1e-9)), "row")
        raise InputError(
            f"`{outcome.names[0]}` is always zero in the {rows} set apart by {listing(names)}, so "
            "PPML has no finite estimate (separation). Drop those rows, or merge that category "
            "with another."
        )
