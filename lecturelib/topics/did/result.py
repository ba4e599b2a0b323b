"""A fitted difference-in-differences, and what can be asked of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from lecturelib.display.noted import NotedFrame
from lecturelib.errors import InputError
from lecturelib.estimation.hypothesis_test import HypothesisTest, table_of, zero_coefficients
from lecturelib.estimation.likelihood import sandwich
from lecturelib.estimation.linear import CoefficientResult
from lecturelib.estimation.result import Result, wald_table
from lecturelib.inputs.columns import Block
from lecturelib.inputs.design import independent
from lecturelib.inputs.options import Names
from lecturelib.inputs.sample import Sample
from lecturelib.topics.did.diagnostics import breusch_pagan, park, reset
from lecturelib.topics.did.model import MeanModel
from lecturelib.topics.did.periods import Periods, unclear_order

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


HOW = {"ppml": "by PPML", "log": "by OLS in logs", "level": "by OLS in levels"}
NO_MEAN = 'A model of the mean log does not give the mean. Use method="ppml".'


def zero_units(sample: Sample) -> tuple[str, ...]:
    """What an effect in levels must say of the groups that PPML dropped."""
    rows = sum(count for reason, count in sample.dropped.items() if reason.endswith("always zero"))
    return (
        f"It leaves out the {rows:,} rows of groups that are always zero, whose effect is zero "
        "too. Counting the treated among them would bring the mean nearer to zero.",
    ) * bool(rows)


def as_percent(table: pd.DataFrame) -> pd.DataFrame:
    """100·(exp(δ) − 1). The interval is that of δ, transformed, and so it is not symmetric."""
    ends = {column: 100 * np.expm1(table[column]) for column in ("estimate", "ci_low", "ci_high")}
    return table.assign(std_error=100 * np.exp(table["estimate"]) * table["std_error"], **ends)


def with_percent(effect: pd.DataFrame, method: str) -> pd.DataFrame:
    """The row ``effect`` and, where it is in logs, the row ``percent``."""
    if method == "level":
        return effect
    return pd.concat([effect, as_percent(effect).set_axis(["percent"])])


@dataclass(frozen=True, repr=False, eq=False)
class DiD(Result):
    """The interaction's coefficient and, for a multiplicative model, the effect in percent."""

    _model: MeanModel
    _regression: CoefficientResult
    _periods: Periods | None

    def outcome_regression(self) -> CoefficientResult:
        """Every coefficient.

        >>> import lecturelib as ll
        >>> claims = ll.load("injury").query("ky == 1")
        >>> fit = ll.did(claims, outcome="durat", treated="highearn", post="afchnge")
        >>> fit.outcome_regression().tidy().shape
        (4, 5)
        """
        return self._regression

    def cell_means(self) -> NotedFrame:
        """The outcome's mean in each group (the rows) before and after, with no controls.

        >>> import lecturelib as ll
        >>> claims = ll.load("injury").query("ky == 1")
        >>> fit = ll.did(claims, outcome="durat", treated="highearn", post="afchnge")
        >>> fit.cell_means().shape
        (2, 2)
        """
        y, group, after, _ = self._model.sample.blocks.values()
        cells, weights = (
            (2 * group.values + after.values)[:, 0].astype(int),
            self._model.sample.weights,
        )
        means = (
            np.bincount(cells, weights * y.values[:, 0]) / np.bincount(cells, weights)
        ).reshape(2, 2)
        table = pd.DataFrame(means, index=["control", "treated"], columns=["before", "after"])
        return NotedFrame.of(
            table, f"Mean {self.outcome}" + ", where positive" * (self.method == "log")
        )

    def ratio_of_ratios(self) -> float:
        """The treated group's growth over the control group's, from the cell means.

        >>> import lecturelib as ll
        >>> claims = ll.load("injury").query("ky == 1")
        >>> fit = ll.did(claims, outcome="durat", treated="highearn", post="afchnge")
        >>> ratio = 1 + fit.estimate["percent"] / 100  # PPML gives it too, with no controls
        >>> print(f"{fit.ratio_of_ratios() / ratio:.3f}")
        1.000
        """
        means = self.cell_means()
        if not np.all(means.to_numpy() > 0):
            raise InputError("A cell's mean is not positive, so there is no ratio of ratios.")
        growth = means["after"] / means["before"]
        return float(growth["treated"] / growth["control"])

    def in_levels(self) -> NotedFrame:
        """The mean effect on the treated in the outcome's units, against the counterfactual.

        >>> import lecturelib as ll
        >>> claims = ll.load("injury").query("ky == 1")
        >>> fit = ll.did(claims, outcome="durat", treated="highearn", post="afchnge")
        >>> weeks = fit.in_levels()
        """
        title = f"Effect on the treated, in units of {self.outcome}"
        if self.method == "level":
            return NotedFrame.of(self.tidy(), title)
        if self.method == "log":
            raise InputError(NO_MEAN)
        model, saved = self._model, np.exp(-self.estimate["effect"])
        x, y, fit = model.regressors, model.outcome.values[:, 0], self._regression
        weights = model.sample.weights * x.values[:, -1]
        mean = weights @ y / weights.sum()  # PPML's fitted values have the same mean in these rows
        if model.absorbing:
            influence = (1 - saved) * weights * (y - mean) / weights.sum()
            influence += saved * mean * model.ppml().influence[:, -1]
            variance = sandwich(influence[:, None], model.sample, model.inference, model.parameters)
        else:
            names = list(x.names)
            treated = np.exp(x.values @ fit.estimate[names].to_numpy()) * weights / weights.sum()
            gradient = (1 - saved) * treated @ x.values + saved * mean * np.eye(len(names))[-1]
            variance = gradient @ fit.covariance().loc[names, names] @ gradient
        effect, error = np.array([(1 - saved) * mean]), np.sqrt(np.ravel(variance))
        table = wald_table(["effect"], effect, error, model.df, self.level)
        note = f"Without treatment, their mean would be {saved * mean:.4g}."
        return NotedFrame.of(table, title, [note, *zero_units(model.sample)])

    def by_period(self) -> NotedFrame:
        """The gap between the groups in each period, less that in the last one before treatment.

        It is on the scale of ``effect``. The note gives the joint test of the earlier periods.

        >>> import lecturelib as ll
        >>> towns = ll.simulate.towns().data
        >>> fit = ll.did(towns, outcome="visits", treated="treated", post="post", period="quarter")
        >>> gaps = fit.by_period()
        """
        if self._periods is None:
            raise InputError("This fit has only a before and an after. Pass `period=` to ll.did.")
        model, periods = self._model, self._periods
        if not periods.in_order:
            raise unclear_order(periods.name, periods.labels)
        group, dummies = model.sample.blocks["treated"], periods.dummies()
        names = tuple(f"{group.names[0]} × {name}" for name in dummies.names)
        common = model.regressors.take(list(range(len(model.regressors.names) - 1)))
        gaps = Block(names, names, dummies.values * group.values)
        regressors, clash = independent(model.sample, model.outcome, [common, gaps], constant=False)
        if clash:
            raise InputError(
                "A gap for each period needs both groups in every period, and no control that "
                f"is a group's own trend. {clash[0]}"
            )
        fit = replace(model, regressors=regressors).fit()
        labels = [label for i, label in enumerate(periods.labels) if i != periods.base]
        table = (
            fit.tidy()
            .loc[list(names)]
            .set_axis(labels)
            .reindex(periods.labels)
            .rename_axis(periods.name)
        )
        table.iloc[periods.base, 0] = 0.0
        notes = [f"The base is {str(periods.labels[periods.base]).removesuffix(' 00:00:00')}."]
        if periods.base:
            test = zero_coefficients(
                fit.estimate, fit.covariance(), names[: periods.base], model.df
            )
            notes.append(f"No gap in the earlier periods: {test!r}")
        return NotedFrame.of(table, "The gap between the groups, by period", notes)

    def diagnostics(self) -> NotedFrame:
        """Tests, with the columns statistic, df and p_value. One that does not apply says why.

        ``reset``
            Is this model's mean of the right form?
        ``park_log``, ``park_ppml``
            Is the variance proportional to the squared mean?
        ``breusch_pagan_interaction``, ``breusch_pagan_group``
            Does the spread of the log residuals change with the treatment, or differ by group?
            Only the first is a threat to log OLS's effect.

        >>> import lecturelib as ll
        >>> claims = ll.load("injury").query("ky == 1")
        >>> fit = ll.did(claims, outcome="durat", treated="highearn", post="afchnge")
        >>> list(fit.diagnostics().loc["reset"].index)
        ['statistic', 'df', 'p_value']
        """
        model, group = self._model, self._model.sample.blocks["treated"].names[0]
        runs: dict[str, Callable[[], HypothesisTest]] = {
            "park_log": lambda: park(model, "log"),
            "park_ppml": lambda: park(model, "ppml"),
            "breusch_pagan_interaction": lambda: breusch_pagan(model, model.regressors.names[-1]),
            "breusch_pagan_group": lambda: breusch_pagan(model, group),
        }
        if np.any(model.outcome.values < 0):
            runs = dict.fromkeys(
                runs, lambda: HypothesisTest(why_not="the outcome has negative values")
            )
        tests = {}
        runs = {"reset": lambda: reset(model), **runs}
        if model.absorbing:
            why = (
                "a row's own noise enters its absorbed effect, and so its fitted mean and the "
                "residuals of its group. Fit the model without `absorb` for these tests"
            )
            runs = dict.fromkeys(runs, lambda: HypothesisTest(why_not=why))
        for name, run in runs.items():
            try:
                tests[name] = run()
            except InputError as error:
                tests[name] = HypothesisTest(why_not=str(error).rstrip("."))
        return table_of(f"Diagnostics of the {self.method} model", tests, [])

    def plot(self, ax: "Axes | None" = None, *, rows: Names = None) -> "Figure":
        """Draw the cell means with both counterfactuals or, given `rows`, those estimates.

        >>> import lecturelib as ll
        >>> claims = ll.load("injury").query("ky == 1")
        >>> fit = ll.did(claims, outcome="durat", treated="highearn", post="afchnge")
        >>> figure = fit.plot()
        """
        if rows is not None:
            return super().plot(ax, rows=rows)
        from lecturelib.topics.did.plots import plot_counterfactuals

        figure = plot_counterfactuals(self.cell_means().to_numpy(), self.outcome, ax)
        return self._marked(figure, ax)

    def plot_by_period(self, ax: "Axes | None" = None) -> "Figure":
        """Draw the gap in each period, with its interval.

        >>> import lecturelib as ll
        >>> towns = ll.simulate.towns().data
        >>> fit = ll.did(towns, outcome="visits", treated="treated", post="post", period="quarter")
        >>> figure = fit.plot_by_period()
        """
        from lecturelib.topics.did.plots import plot_gaps

        table = self.by_period()
        assert self._periods is not None
        figure = plot_gaps(table, self._periods.base, self.method, ax)
        return self._marked(figure, ax)

    def _title(self) -> str:
        return f"Difference-in-differences for {self.outcome}, {HOW[self.method]}"
