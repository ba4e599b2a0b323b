"""What OLS and IV share: the call to linearmodels, and the table of coefficients."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from linearmodels.iv import IVLIML

from lecturelib.arrays import FloatArray
from lecturelib.errors import listing
from lecturelib.inputs.design import CONSTANT, Design
from lecturelib.inputs.options import Inference, Names, column_names
from lecturelib.inputs.sample import Sample
from lecturelib.methods.covariance import VANISHING, Covariance, without_negative_variances
from lecturelib.methods.result import Result, wald_table

FEW_CLUSTERS = 20


@dataclass(frozen=True)
class Coefficients:
    """Controls first, then endogenous regressors. No small-sample factor is applied yet."""

    estimates: FloatArray
    covariance: FloatArray
    residual_variance: float
    classical: FloatArray
    """The variances that OLS would have with independent errors: a scale to judge others by."""


def k_class(
    design: Design, instruments: FloatArray | None, covariance: Covariance, kappa: float = 1.0
) -> Coefficients:
    """Solve X'(I − κM)(y − Xb) = 0, where M removes what the instruments explain.

    The instruments stand in for as many of the last regressors, and the others are their own.
    κ = 1 is 2SLS, and without instruments it is OLS.
    linearmodels is handed orthonormal columns and its answer is mapped back, so that columns
    such as a year and its square cost no precision.
    """
    model, triangle = _orthonormal_model(design, instruments, kappa)
    options: dict[str, Any] = {"cov_type": "unadjusted" if covariance.classical else "robust"}
    if covariance.clusters.size:
        options = {"cov_type": "clustered", "clusters": covariance.clusters}
    fit = model.fit(debiased=False, **options)
    back = np.linalg.inv(triangle)
    classical = fit.s2 * np.sum(back**2, axis=1)
    return Coefficients(
        back @ fit.params.to_numpy(), back @ fit.cov.to_numpy() @ back.T, fit.s2, classical
    )


def _orthonormal_model(
    design: Design, instruments: FloatArray | None, kappa: float
) -> tuple[Any, FloatArray]:
    """Apart from the fit, so that these columns are freed once linearmodels has its own copy."""
    basis, triangle = np.linalg.qr(np.hstack([design.controls.values, design.endogenous.values]))
    if instruments is None:
        return IVLIML(design.outcome, basis, None, None, kappa=0), triangle
    own, rest = np.hsplit(basis, [basis.shape[1] - instruments.shape[1]])
    excluded = np.linalg.qr(instruments)[0]
    return IVLIML(design.outcome, own if own.size else None, rest, excluded, kappa=kappa), triangle


@dataclass(frozen=True, repr=False, eq=False)
class CoefficientResult(Result):
    """A model's coefficients."""

    _covariance: pd.DataFrame

    def covariance(self) -> pd.DataFrame:
        """The covariance matrix of the coefficients.

        >>> import lecturelib as ll
        >>> fit = ll.ols(ll.load("card"), outcome="lwage", regressors=["educ", "exper"])
        >>> variance = fit.covariance().loc["educ", "educ"]
        >>> print(f"{variance / fit.std_error.educ**2:.3f}")
        1.000
        """
        return self._covariance.copy()

    def _main_rows(self) -> list[str]:
        return [name for name in self._table.index if name != CONSTANT] or [CONSTANT]


@dataclass(frozen=True, repr=False, eq=False)
class LinearResult(CoefficientResult):
    """The coefficients of a linear model."""

    root_mse: float
    """The standard deviation of the residuals."""


def sample_notes(sample: Sample, inference: Inference, absorb: Names = ()) -> list[str]:
    """The lines under every result: the sample, the kind of standard error, and conversions."""
    covariance = Covariance(inference.classical, sample.clusters)
    correction = "" if inference.small else ", with no small-sample correction"
    notes = [f"{sample.describe()} {covariance.describe(inference.cluster)}{correction}."]
    if absorbed := column_names("absorb", absorb):
        notes.append(f"Absorbed: {listing(absorbed)}.")
    if min(covariance.cluster_counts, default=FEW_CLUSTERS) < FEW_CLUSTERS:
        notes.append("With so few clusters, the standard errors may be far too small.")
    return [*notes, *sample.notes]


def result_fields(
    fit: Coefficients,
    design: Design,
    sample: Sample,
    inference: Inference,
    absorb: Names,
    first: tuple[str, ...] = (),
) -> dict[str, Any]:
    """Apply the small-sample factor, put the terms of interest first, and write the notes."""
    covariance = Covariance(inference.classical, sample.clusters)
    matrix, df = fit.covariance, np.inf
    if inference.small:
        matrix = matrix * covariance.small_sample_factor(design.parameters)
        df = covariance.degrees_of_freedom(design.parameters)
    notes = [*sample_notes(sample, inference, absorb), *design.notes]
    if np.any(np.diag(matrix) < -VANISHING * fit.classical):
        matrix = without_negative_variances(matrix)
        notes.append("A variance came out negative; negative eigenvalues were set to zero.")

    names = [*design.controls.names, *design.endogenous.names]
    lost = np.diag(matrix) < VANISHING * fit.classical
    if lost.any():
        matrix = np.where(lost | lost[:, None], np.nan, matrix)
        notes.append(
            f"No standard error for {listing(np.array(names)[lost])}: it rests on too few "
            "clusters or rows, as when the clusters are the very groups being compared."
        )
    order = sorted(
        names, key=lambda name: (name not in first + design.endogenous.names, name == CONSTANT)
    )
    table = wald_table(names, fit.estimates, np.sqrt(np.diag(matrix)), df, inference.level)
    return {
        "outcome": design.name,
        "root_mse": float(
            np.sqrt(
                fit.residual_variance
                * (sample.nobs / (sample.nobs - design.parameters) if inference.small else 1)
            )
        ),
        "nobs": sample.nobs,
        "level": inference.level,
        "notes": tuple(notes),
        "_table": table.loc[order],
        "_covariance": pd.DataFrame(matrix, index=names, columns=names).loc[order, order],
    }
