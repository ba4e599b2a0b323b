"""Regression discontinuity, sharp and fuzzy."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from numbers import Integral, Real

import numpy as np
import pandas as pd

from lecturelib.errors import InputError
from lecturelib.inputs.options import Inference, Names, explains_options, one_of
from lecturelib.inputs.sample import Kind, Role, build_sample
from lecturelib.methods.linear import sample_notes
from lecturelib.methods.rd_bandwidth import cross_validation, imbens_kalyanaraman
from lecturelib.methods.rd_model import Local, RDModel
from lecturelib.methods.rd_packages import mse_optimal
from lecturelib.methods.rd_result import RD
from lecturelib.methods.rd_window import KERNELS, RULES, Bandwidth, Score, both_sides

SELECTORS = {"mse": "MSE-optimal", "cv": "cross-validated", "ik": "Imbens-Kalyanaraman"}
WEAK, FEW_SCORES = 10, 20


@explains_options
def rd(
    data: pd.DataFrame,
    *,
    outcome: Hashable,
    running: Hashable,
    cutoff: float,
    treatment: Hashable = None,
    controls: Names = (),
    treated: str = "above",
    bandwidth: float | Bandwidth | str = "mse",
    kernel: str = "triangular",
    degree: int = 1,
    model: str = "linear",
    take_up: str = "linear",
    take_up_bandwidth: float | Bandwidth | None = None,
    interacted: bool = False,
    cov: str = "robust",
    cluster: Names = None,
    weights: Hashable = None,
    small: bool = True,
    level: float = 0.95,
) -> RD:
    """Estimate the outcome's jump at a cutoff or, given `treatment`, that over the take-up's jump.

    Each jump is τ in the regression of that variable on 1, z, x − c, z·(x − c) and so on up to
    `degree`, with the weights K(|x − c| / h). Here z marks the treated or eligible side.

    Parameters
    ----------
    running, cutoff, treated
        The score, and which side of the cutoff is treated or eligible: ``"above"`` (≥),
        ``"strictly_above"`` (>), ``"below"`` (<) or ``"at_or_below"`` (≤).
    treatment
        Who was really treated. It makes the design fuzzy.
    bandwidth
        Only rows nearer than this count. A number, ``np.inf``, a pair for below and above, or a
        selector: ``"mse"`` (rdrobust's, which adds the row ``bias_corrected``), ``"cv"``, ``"ik"``.
    kernel, degree
        ``"triangular"``, ``"uniform"`` or ``"epanechnikov"``; each side's polynomial, from 0 to 3.
    model
        ``"linear"`` or, for a count, ``"poisson"``. The effect is a difference of means in both.
    take_up, take_up_bandwidth
        ``"linear"``, ``"logit"`` or ``"probit"``, and a bandwidth of its own if wanted.
    interacted
        Instrument D and D·(x − c) by z and z·(x − c), in place of D by z alone.
    cov, cluster, weights, small, level
        As in `ols`. They treat the bandwidth as fixed.

    References
    ----------
    Imbens and Lemieux (2008), Regression Discontinuity Designs: A Guide to Practice.
    Calonico, Cattaneo and Titiunik (2014), Robust Nonparametric Confidence Intervals for
    Regression-Discontinuity Designs.

    Examples
    --------
    >>> import lecturelib as ll
    >>> fit = ll.rd(ll.load("senate"), outcome="vote", running="margin", cutoff=0, bandwidth=17.754)
    >>> print(f"{fit.estimate['effect']:.3f}")
    7.414
    """
    inference = Inference.from_options(cov, cluster, small, level)
    if not isinstance(cutoff, Real) or not np.isfinite(cutoff):
        raise InputError(f"`cutoff` must be a number, not {cutoff!r}.")
    if not isinstance(degree, Integral) or not 0 <= degree <= 3:
        raise InputError(f"`degree` must be 0, 1, 2 or 3, not {degree!r}.")
    roles = {
        "outcome": Role(outcome, Kind.ONE_NUMBER),
        "running": Role(running, Kind.ONE_NUMBER),
        "treatment": Role(treatment, Kind.BINARY, required=False),
        "controls": Role(controls, Kind.REGRESSORS, required=False),
    }
    sample = build_sample(data, roles, cluster=inference.cluster, weights=weights)
    x, rule = sample.blocks["running"], one_of("treated", treated, RULES)
    own = None if take_up_bandwidth is None else both_sides("take_up_bandwidth", take_up_bandwidth)
    settings = RDModel(
        sample,
        Score.of(x.names[0], x.values[:, 0], float(cutoff), rule),
        inference,
        one_of("kernel", kernel, KERNELS),
        int(degree),
        one_of("model", model, ("linear", "poisson")),
        one_of("take_up", take_up, ("linear", "logit", "probit")),
        own,
        bool(interacted),
    )
    _check_options(settings)
    selector = one_of("bandwidth", bandwidth, SELECTORS) if isinstance(bandwidth, str) else ""
    h, corrected = _select(settings, selector) if selector else (bandwidth, [])
    pair = both_sides("bandwidth", h)
    try:
        local = settings.at(pair)
    except InputError as error:
        chosen = f'"{selector}" chose the bandwidth {pair[0]:.4g}; you can give a number instead. '
        raise InputError(chosen * bool(selector) + str(error)) from None
    jump_in = partial(
        rd,
        running=running,
        cutoff=cutoff,
        treated=rule,
        bandwidth=pair,
        kernel=kernel,
        degree=degree,
        cov=cov,
        cluster=cluster,
        weights=weights,
        small=small,
        level=level,
    )
    return RD(
        method="Fuzzy RD" if settings.fuzzy else "Sharp RD",
        outcome=sample.blocks["outcome"].names[0],
        nobs=local.used.nobs,
        level=inference.level,
        notes=tuple(_notes(settings, local, pair, selector, bool(corrected))),
        _table=pd.concat([local.effect, *corrected]),
        bandwidth=pair,
        _model=settings,
        _local=local,
        _data=data.copy(),
        _jump_in=jump_in,
    )


def _check_options(settings: RDModel) -> None:
    if not settings.fuzzy and (
        settings.interacted or settings.take_up != "linear" or settings.take_up_bandwidth
    ):
        raise InputError("`interacted` and the take-up options need `treatment=`, a fuzzy design.")
    if not settings.one_regression and (settings.interacted or settings.inference.classical):
        raise InputError(
            '`interacted` and cov="classical" need linear models with one bandwidth for both '
            "stages. Drop them, or the other options."
        )


def _select(settings: RDModel, selector: str) -> tuple[float, list[pd.DataFrame]]:
    sample, score, kernel, degree = (
        settings.sample,
        settings.score,
        settings.kernel,
        settings.degree,
    )
    y, d = sample.blocks["outcome"].values.T, sample.blocks["treatment"].values.T
    if selector == "mse":
        h, corrected = mse_optimal(sample, score, kernel, degree, settings.inference.level)
        return h, [corrected] if settings.one_regression and not settings.interacted else []
    if selector == "ik":
        if degree != 1 or np.ptp(sample.weights):
            raise InputError('bandwidth="ik" is for degree 1 with no weights. Use "mse" or "cv".')
        try:
            return imbens_kalyanaraman(score, y[0], kernel), []
        except InputError as error:
            raise InputError(
                'bandwidth="ik" failed: its pilot windows hold too few points, or an outcome that '
                "does not vary. Give the bandwidth as a number."
            ) from error
    errors = [cross_validation(score, each, sample.weights, kernel, degree) for each in (*y, *d)]
    # A take-up that is predicted perfectly at every bandwidth has no say.
    return float(min(each.idxmin() for each in errors if each is errors[0] or each.any())), []


def _notes(
    settings: RDModel, local: Local, pair: Bandwidth, selector: str, corrected: bool
) -> list[str]:
    score, (window, _) = settings.score, local.fits["outcome"]
    above = int(score.above[window.rows].sum())
    width = f"{pair[0]:.5g}" if pair[0] == pair[1] else f"{pair[0]:.5g} below, {pair[1]:.5g} above"
    in_window = replace(settings.sample, clusters=local.used.clusters)
    notes = [
        f"{'Eligible' if settings.fuzzy else 'Treated'} where `{score.name}` "
        f"{RULES[score.rule]} {score.cutoff:g}. Degree {settings.degree}, {settings.kernel} kernel"
        + ", Poisson fit" * (settings.model == "poisson")
        + f", bandwidth {width}"
        + (f" ({SELECTORS[selector]})" if selector else "")
        + f": {window.sample.nobs - above:,} rows below and {above:,} above.",
        *sample_notes(in_window, settings.inference),
        *window.notes,
    ]
    if corrected:
        notes.append("`bias_corrected` is rdrobust's. Its interval allows for bias.")
    elif selector == "mse":
        notes.append("The bandwidth is that of the plain linear model, whose bias is not removed.")
    if window.distinct < FEW_SCORES:
        notes.append(
            f"One side has only {window.distinct} distinct scores in the window. The fit must "
            "extrapolate to the cutoff, and the error does not allow for a wrong shape."
        )
    if settings.fuzzy:
        jump, error = local.jumps.loc["take_up", ["estimate", "std_error"]]
        f = (jump / error) ** 2 if error > 1e-9 else np.inf
        notes.append(f"Take-up ({settings.take_up}) jumps by {jump:.3f}, with an F of {f:.1f}.")
        if not f >= WEAK:
            notes.append("That jump is weak, or absent. Do not trust the estimate or its interval.")
    return notes
