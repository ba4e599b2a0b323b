import dataclasses
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import lecturelib as ll
from lecturelib.display.numbers import decimals_for, fixed


@pytest.fixture
def fits(frame):
    return {
        "OLS": ll.ols(frame, outcome="y", regressors=["d", "x"], cov="classical"),
        "IV": ll.iv(frame[10:], outcome="y", endogenous="d", instruments="z1", cluster="firm"),
    }


def test_a_result_cannot_be_changed_and_can_be_stored(fits):
    result = fits["IV"]
    before = repr(result)
    table = result.tidy()
    assert list(table.columns) == ["estimate", "std_error", "p_value", "ci_low", "ci_high"]
    table.iloc[:] = 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.nobs = 1
    assert repr(result) == before == repr(pickle.loads(pickle.dumps(result)))


def test_every_view_states_the_estimate_the_sample_and_the_errors(fits):
    result = fits["IV"]
    for view in (repr(result), result._repr_html_(), result.to_latex()):
        for part in (f"{result.estimate['d']:.4f}", "590 rows", "clustered by"):
            assert part in view


def test_a_long_table_is_cut_on_screen_and_whole_in_latex(frame):
    result = ll.ols(frame.astype({"year": "category"}), outcome="y", regressors=["d", "year"])
    assert "year[24]" not in repr(result)
    assert "Not shown" in repr(result)
    assert "year{[}24{]}" in result.to_latex()


def test_names_stay_text(frame):
    name = r"<b>$a_1$ & 5% \x"
    result = ll.ols(frame.rename(columns={"d": name}), outcome="y", regressors=name)
    for shown in (result, ll.compare({name: result})):
        assert "<b>$" not in shown._repr_html_()
        assert "&lt;b&gt;" in shown._repr_html_()
        assert r"\textless{}b\textgreater{}\$a\_1\$ \& 5\% \textbackslash{}x" in shown.to_latex()
        shown.plot().canvas.draw()


def test_plots_draw_the_interval_on_the_axes_given(fits):
    figure = Figure()
    ax = figure.subplots()
    assert fits["IV"].plot(ax=ax) is figure
    assert list(ax.lines[0].get_xdata()) == list(fits["IV"].tidy().loc["d", ["ci_low", "ci_high"]])
    labels = ll.compare(fits).plot().axes[0].get_yticklabels()
    assert [label.get_text() for label in labels] == ["OLS", "IV"]


def test_compare_lines_up_terms_and_says_what_differs(fits):
    comparison = ll.compare(fits)
    assert comparison.tidy().loc[("IV", "d"), "estimate"] == fits["IV"].estimate["d"]
    assert comparison.nobs.to_dict() == {"OLS": 600, "IV": 590}
    assert "OLS: 600 rows, none dropped. Classical" in repr(comparison)
    assert "nan" not in repr(comparison).lower()
    with pytest.raises(ll.InputError, match="no estimate `educ`"):
        ll.compare(fits, rows="educ")
    with pytest.raises(ll.InputError, match="dict of results"):
        ll.compare(list(fits.values()))


@given(st.floats(-1e15, 1e15), st.floats(1e-12, 1e12))
def test_a_printed_estimate_is_close_to_its_value_and_never_minus_zero(estimate, error):
    text = fixed(estimate, decimals_for(estimate, error))
    shown = float(text.replace(",", ""))
    assert abs(shown - estimate) <= max(
        0.05 * error, 5e-4 * abs(estimate), 5e-5 * (error <= 1e-10 * abs(estimate))
    )
    assert shown != 0 or not text.startswith("-")


@pytest.mark.parametrize("simulated", [True, False])
def test_plots_of_effects_and_curves_say_if_the_data_are_simulated(simulated):
    people, doses = ll.simulate.college(n=1000).data, ll.simulate.doses().data
    people.attrs["simulated"] = doses.attrs["simulated"] = simulated
    model = {"outcome": "y", "treatment": "d", "controls": "x", "bootstrap": 0}
    binary = ll.treatment_effects(people, **model, heterogeneous="x")
    mte = ll.mte(people, **model, instruments="z")
    dose = ll.dose_response(doses, outcome="y", dose="dose")
    plots = [binary.plot, mte.plot, mte.plot_support, mte.plot_weights]
    for plot in [*plots, dose.plot, dose.plot_derivative, dose.plot_effects]:
        assert ("simulated" in plot().axes[0].get_title("left").lower()) == simulated, plot
