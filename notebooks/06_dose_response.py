# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] slideshow={"slide_type": "slide"}
# # 06 · Dose-response with a spike at zero
#
# **Does more of a treatment do more?**
#
# By the end you will be able to
#
# - estimate an effect as a curve in the dose, when many units get no dose at all;
# - read off its height, its slope and the effect of a step, each with an honest band;
# - instrument both the decision to be treated and the size of the dose;
# - recognise an IV curve that is too fragile to use.

# %% [markdown] slideshow={"slide_type": "notes"}
# You need [lecture 04](04_treatment_models.ipynb): centred interactions, a probit's fitted value
# as an instrument, and the inverse Mills ratio. The model is that of Giovanni Cerulli's Stata
# command `ctreatreg`.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
import statsmodels.api as sm
from numpy.linalg import cond, lstsq, solve
from scipy.stats import norm

import lecturelib as ll

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 1. A spike, and a spread
#
# Governments subsidise firms' research. Most firms get nothing, and the rest get anything from a
# sliver of their costs to all of them. Call that percentage the **dose** $t$, and let $D = 1$ when
# $t > 0$.
#
# Cerulli studied 932 Italian firms, 235 of them subsidised, with a mean dose of 40% and a median of
# 30%. His survey is not public, so these firms are **simulated** to have the same shape.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
study = ll.simulate.research_subsidies()
firms = study.data
ll.figures.dose_histogram(firms.share, xlabel="Percent of R&D costs subsidised")

# %% [markdown] slideshow={"slide_type": "notes"}
# For the real survey, the paper reports an ATE of 326 thousand euros on a firm's own research
# spending (standard error 137). But the estimated effect *fell* with the dose, and reached zero at
# a share of about 40%. That fall is imprecise. If it is real, it matters more for policy than the
# average does, since it says to spread the money thinly.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A normal dose cannot carry the spike
#
# The best-known method for a continuous treatment is the *generalised propensity score* of Hirano
# and Imbens (2004). It models the density of the dose given the controls, usually as a normal one,
# and compares units with the same density. See what a normal makes of these doses.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
line = sm.OLS(firms.share, sm.add_constant(firms["size"])).fit()
below = norm.cdf(-0.5, line.fittedvalues, np.sqrt(line.scale)).mean()
near = norm.cdf(0.5, line.fittedvalues, np.sqrt(line.scale)).mean() - below
print(f"Within 0.5 of zero: {(firms.share < 0.5).mean():.0%} of firms; the normal says {near:.0%}")
print(f"Below that: no firm; the normal says {below:.0%}")

# %% [markdown] slideshow={"slide_type": "notes"}
# No continuous density puts weight on a single point. Dropping the zeros would mend the fit, but
# throw away the only firms that show what happens with no subsidy. So we keep two questions apart:
# *whether* a firm is treated, and *how much*.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 2. The model
#
# As in [lecture 04](04_treatment_models.ipynb), the untreated outcome is linear in the controls
# $X$, and the gain varies with the centred controls $H$. Now it also varies with the dose. Being
# treated with dose $t$, against not being treated, gains
#
# $$\alpha + H\delta + h(t), \qquad h(t) = a\,t + b\,t^2 + c\,t^3.$$
#
# Let $\bar h$ be the mean of $h$ over the **whole** sample, zeros included. The mean gain is then
# $\text{ATE} = \alpha + \bar h$, so centre $h$ too:
#
# $$Y = \beta_0 + \text{ATE} \cdot D + X\theta + D \cdot H\delta + D \cdot \big(h(t) - \bar h\big) + \text{error}.$$

# %% [markdown] slideshow={"slide_type": "notes"}
# This is linear in $a$, $b$ and $c$, so it is one more regression: add $D$ times each centred
# power of $t$. OLS is valid if, given $X$, *both* being treated and the size of the dose are
# unrelated to the error. That is stronger than [lecture 04](04_treatment_models.ipynb)'s selection
# on observables. An agency that gives larger shares to weaker projects would break it.
#
# The term in $D$ lets the outcome jump between no dose and a tiny one. A grant of any size may
# certify a firm to its bank.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### By hand

# %% slideshow={"slide_type": "-"}
t, D = firms.share, (firms.share > 0).astype(float)
H = firms["size"] - firms["size"].mean()
powers = np.column_stack([t, t**2, t**3])
centred = powers - powers.mean(axis=0)
regressors = np.column_stack([D, D * H, *(D * c for c in centred.T), firms["size"], np.ones(932)])
ate, delta, *abc = lstsq(regressors, firms.spending)[0][:5]

effect = ate + delta * H + centred @ abc  # each firm's, at its own dose
att, atu = effect[D == 1].mean(), effect[D == 0].mean()
print(f"ATE {ate:.1f}, ATT {att:.1f}, ATU {atu:.1f}")

# %% slideshow={"slide_type": "slide"} title="The same in one line"
subsidy = ll.dose_response(firms, outcome="spending", dose="share", controls="size",
                           heterogeneous="size")
print(study)
subsidy

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Whose effect, at what dose?
#
# A unit's effect is $\text{ATE} + H\delta + h(t) - \bar h$, at **its own** dose. The ATT and ATU
# are its means in the two groups.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
subsidy.plot_effects()

# %% [markdown] slideshow={"slide_type": "notes"}
# Be careful with these names. The untreated have $t = 0$, so their "effect" is that of being
# treated with a dose of almost nothing: the point where the polynomial meets the axis. Few firms
# have such doses, so the ATU is an extrapolation, and it is noisy. Here it is the *larger*, simply
# because the curve falls. The ATE mixes the two, and inherits the problem. The ATT is the solid
# one: what the subsidies that were paid achieved. The treated's effects spread widely because
# their doses do.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 3. The curve
#
# Give all the treated the same dose $t$. Their mean effect is the ATT, with their own doses taken
# out and $t$ put in:
#
# $$\text{ATE}(t) = \text{ATT} + h(t) - \bar h_{\text{treated}} \qquad \text{for } t > 0.$$
#
# The name is the paper's, although this is an effect on the treated. At $t = 0$ the convention is
# to report the ATU.

# %% slideshow={"slide_type": "slide"} title="The curve by hand"
def h(dose):
    return np.polyval([*abc[::-1], 0], dose)


by_hand = att + h(np.array([10, 40, 80])) - h(t[D == 1]).mean()
print("By hand:", by_hand.round(3))
subsidy.curve([0, 10, 40, 80])

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Small subsidies add to spending, and large ones replace it"
ll.figures.curves({"OLS": subsidy.curve()}, truth=study.curve,
                  xlabel="Percent of R&D costs subsidised", ylabel="Effect (thousands of euros)")

# %% [markdown] slideshow={"slide_type": "notes"}
# Small subsidies raise a firm's own spending, and large ones replace it, as we built in. The band
# is *pointwise*: at each dose it holds the truth 95% of the time, which is less than holding the
# whole curve.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A step, and the slope
#
# Policy is usually about a change in the dose. The level cancels:
#
# $$\text{ATE}(t, \Delta) = h(t + \Delta) - h(t), \qquad \frac{d\,\text{ATE}(t)}{dt} = a + 2b\,t + 3c\,t^2.$$

# %% slideshow={"slide_type": "-"}
print(f"By hand: from 10 to 30, {h(30) - h(10):.3f}")
subsidy.comparative(step=20, doses=[10, 60])

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The slope is hardest to pin down at the ends"
subsidy.plot_derivative()

# %% [markdown] slideshow={"slide_type": "notes"}
# Both compare treated firms with each other, so they do not need the untreated to be a good
# comparison. A slope is harder to estimate than a height, most of all at the ends, where a cubic
# is free to swing.
#
# The coefficients $a$, $b$ and $c$ depend on the dose's units, and mean little one at a time. Any
# scale gives the same curve; 0 to 100 is only a habit. *Standardised* coefficients remove the
# units, by giving standard deviations of the outcome for one of each regressor. They are useful
# for comparing the controls, but do not rank the powers by them, since one cannot move without the
# others.

# %% slideshow={"slide_type": "skip"}
subsidy.standardised()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: shape, degree and the untreated
#
# You choose the true curve, the polynomial's degree, and how many units get no dose.
#
# **Predict first.** If only 2% are untreated, what suffers: the curve's height, or its shape? And
# can a cubic follow a threshold?

# %% slideshow={"slide_type": "slide"}
ll.explore("dose.shape")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** With few untreated, the band is wide everywhere, and *New sample* moves the
# whole curve up and down: its height rests on those few. With few treated, it is the shape that
# wobbles. Now choose the threshold. A cubic invents a dip before it and a fall after it, and its
# band is sure of both. A higher degree follows better and flaps at the ends. Before you interpret
# a bend, check that it survives a change of degree.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 4. An honest band
#
# $\text{ATE}(t)$ is a weighted sum of *all* the effect's coefficients, so its variance needs their
# full covariance. The paper's band (its equation 18) uses only that of $a$, $b$ and $c$. It leaves
# out the uncertainty in the height. How often does each hold the truth?

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
held = {"full": [], "paper": []}
for seed in range(200):
    sample = ll.simulate.doses("hump", n=500, seed=seed)
    fit = ll.dose_response(sample.data, outcome="y", dose="dose", controls="x", heterogeneous="x")
    for band in held:
        table = fit.curve([10, 30, 50, 80], band=band)
        held[band].append(abs(table.estimate - sample.curve(table.index)) < 1.96 * table.std_error)
print("Share of 200 simulated samples in which the 95% band holds the truth")
pd.DataFrame({band: pd.DataFrame(rows).mean() for band, rows in held.items()}).T

# %% [markdown] slideshow={"slide_type": "notes"}
# The full band keeps its promise, up to the noise of 200 samples. The paper's is far too narrow at
# a dose of 10 and too wide in the middle, so no simple factor repairs it. The helper uses the full
# one unless you ask for `band="paper"`. It also allows for the luck of who is in the sample, since
# the curve is an average over the treated.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 5. When the dose is chosen
#
# Now let both the treatment and its size depend on the error. Every term built from $D$ or $t$ is
# then endogenous. As in `probit-2sls`, predict those two, and build instruments from the
# predictions.
#
# 1. **Heckman two-step.** A probit of $D$ gives $p$. Among the treated, regress $t$ on the
#    controls, the dose's instruments and the Mills ratio $\lambda$.
# 2. The **predicted dose** $\hat t$ is that regression's linear part, *without* $\lambda$, for
#    everyone.
# 3. **2SLS**, with the instruments $p$, $p \cdot H$, and $p$ times each centred power of $\hat t$.

# %% [markdown] slideshow={"slide_type": "notes"}
# The Mills ratio is there because doses are seen only for the treated, who are keener than
# average. Leaving it out of $\hat t$ gives the dose that a random person with those
# characteristics would take. As with the IV models of [lecture 04](04_treatment_models.ipynb), we
# must assume **no selection on gains**: people may choose on their outcome's level, but not on how
# much the dose would do for them.
#
# In this **simulation**, `offer` moves the treatment and `push` moves the dose. The true curve is
# a hump, so we use degree 2.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Steps 1 and 2: predict the treatment and the dose

# %% slideshow={"slide_type": "-"}
chosen = ll.simulate.chosen_doses(n=5000, seed=2)
s, took = chosen.data, (chosen.data.dose > 0).astype(float)
index = sm.Probit(took, sm.add_constant(s[["x", "offer"]])).fit(disp=0).fittedvalues  # all rows
p, dosers = norm.cdf(index), sm.add_constant(s[["x", "push"]])
step = sm.OLS(s.dose[took == 1], dosers.assign(mills=norm.pdf(index) / p)[took == 1]).fit()
t_hat = dosers @ step.params[dosers.columns]
print(f"push {step.params['push']:.4f}, Mills ratio {step.params['mills']:.4f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Step 3: use the predictions as instruments

# %% slideshow={"slide_type": "-"}
def columns(treated, dose):
    return np.column_stack([treated, *(treated * (dose**j - (dose**j).mean()) for j in (1, 2)),
                            s.x, np.ones(len(s))])


X, Z = columns(took, s.dose), columns(p, t_hat)
common = {"outcome": "y", "dose": "dose", "controls": "x", "degree": 2}
instruments = {"method": "iv", "selection_instruments": "offer", "dose_instruments": "push"}
by_iv = ll.dose_response(s, **common, **instruments)
print(f"ATE by hand {solve(Z.T @ X, Z.T @ s.y)[0]:.4f}, the helper {by_iv.estimate['ATE']:.4f}")
print(f"The instruments' condition number: {cond(Z):.0e}")

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="OLS misplaces the peak, and IV finds it"
grid = np.arange(10, 91)
ll.figures.curves({"OLS": ll.dose_response(s, **common).curve(grid), "IV": by_iv.curve(grid)},
                  truth=chosen.curve)

# %% [markdown] slideshow={"slide_type": "notes"}
# OLS puts the peak too high and too late, because those who take more would have done well anyway.
# IV finds the hump. The condition number measures how far rounding errors can be magnified, and
# with cubes it is far larger still. The helper standardises $\hat t$ first, which changes no
# estimate.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The first step, two ways

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
by_ml = ll.dose_response(s, **common, **instruments, heckman="ml")
ll.compare({"Two-step": by_iv.first_stage(), "Maximum likelihood": by_ml.first_stage()},
           rows=["dose: push", "lambda", "selection: offer"])

# %% [markdown] slideshow={"slide_type": "notes"}
# The row `lambda` is not the Mills ratio itself but, as in Stata, its coefficient. It equals
# $\rho\sigma$, where $\sigma$ is the standard deviation of the dose's error and $\rho$ its
# correlation with keenness. The two-step's standard errors are corrected for the estimated probit.
# Maximum likelihood fits both equations at once, and is a little more precise if the errors really
# are normal.
#
# Nothing in the two steps keeps the implied $\rho$ between −1 and 1. When it falls outside, the
# helper does as Stata does: it cuts $\rho$ to the limit, sets $\sigma$ to the size of that
# coefficient, and tells you. Take that as a sign that the model does not fit.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: endogeneity, strength and skew
#
# The paper blames its poor IV results on a dose that is not normal.
#
# **Predict first.** The Heckman step assumes normal errors, but it only supplies *instruments*.
# Which will hurt IV more: skew, or a weak instrument?

# %% slideshow={"slide_type": "slide"}
ll.explore("dose.endogeneity")

# %% slideshow={"slide_type": "skip"}
settings = {"Normal, strong": {}, "Skewed, strong": {"skewness": 1.2},
            "Normal, weak": {"strength": 0.1}}
pd.DataFrame({name: ll.explore("dose.endogeneity").frame(**position).numbers
              for name, position in settings.items()}).T

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** The table gives the median curve's mean distance from the truth, and the mean
# width of the shaded range. Skew does nothing to IV: a wrong first step still yields functions of
# exogenous variables, and those are valid instruments. Weakness is ruinous. To find a curve, the
# instrument must move people to *several* different doses, and it says nothing about doses to
# which it moves nobody.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Identification without instruments
#
# The estimator runs with no instrument for $D$, since $p$ is curved in $X$. It even runs with none
# for the dose, if some control is left out of $H$: that control's products with $p$ then stand in.
# Try it on the **simulated** doses.

# %% slideshow={"slide_type": "-"} tags=["hide-input", "hide-footnotes"]
bare = ll.dose_response(s, **common, method="iv")
ll.compare({"Both instruments": by_iv, "Neither": bare}, rows="ATT")

# %% [markdown] slideshow={"slide_type": "notes"}
# Here the outcome really is linear in $x$, so nothing misleads the bare estimate, and it is still
# useless: one control's curvature cannot identify three terms. With more controls it can look
# precise, and is then a guess about functional form, as in
# [lecture 04](04_treatment_models.ipynb). Leaving a control out of $H$ is an exclusion restriction
# in disguise: it claims that the control shifts the dose but not the effect.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 6. Job tenure and wages
#
# Does staying with an employer raise pay? `nlswork` follows young American women from 1968
# to 1988. The dose is tenure, scaled so that the longest is 100. Those who have only just started
# are the untreated.

# %% slideshow={"slide_type": "-"}
women = ll.load("nlswork").dropna(subset="tenure")
women = women.assign(agesq=women.age**2, treated=(women.tenure > 0).astype(int),
                     dose=100 * women.tenure / women.tenure.max())
controls = ["age", "agesq", "birth_yr", "grade"]
model = {"outcome": "ln_wage", "treatment": "treated", "controls": controls,
         "heterogeneous": controls, "cov": "classical"}
tenure = ll.dose_response(women, dose="dose", **model)

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Wages rise fast in the first years"
tenure.plot()

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Published, and reproduced"
ll.replicate("tenure-ols")

# %% [markdown] slideshow={"slide_type": "notes"}
# The curve starts *below* zero, which should make you doubt the comparison group: women with no
# tenure have just chosen a new job, and earn more than those a month in. From there, wages rise
# quickly over the first years and then level off. The steep turn at the far right is the cubic's
# doing: the ticks show hardly any women there. At a dose of 25, about six and a half years, the
# log wage is 0.27 higher than with no tenure. We use classical errors to match the paper; each
# woman appears several times, so exercise 4 clusters them.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The paper's IV
#
# Women stay in jobs that pay well, so tenure is endogenous. The paper
#
# - instruments having any tenure with living with a husband (`msp`);
# - instruments its length with union membership;
# - takes logs to make the dose look more normal, and rescales them from 0 to 100;
# - drops positive doses up to 42.

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Read the warnings before the estimate"
logs = np.log(women.tenure[women.tenure > 0])
women["log_dose"] = (100 * (logs - logs.min()) / np.ptp(logs)).reindex(women.index, fill_value=0)
kept = women[(women.log_dose == 0) | (women.log_dose > 42)]
paper = {"dose": "log_dose", "method": "iv", "selection_instruments": "msp",
         "dose_instruments": "union", **model}
fragile = ll.dose_response(kept, **paper)
fragile

# %% slideshow={"slide_type": "skip"}
fragile.first_stage()

# %% [markdown] slideshow={"slide_type": "notes"}
# These are the paper's Table 7: union 5.026 (1.796), `msp` 0.051 (0.040) and `lambda` −103.2
# (106.9); `ll.replicate("tenure-heckman")` checks every entry. The first-stage F for `union` above
# came from a plain regression. The error here is far larger, because it is built on $\sigma$, which
# the impossible $\rho$ inflates. The paper's comment on this procedure swaps the two samples. It is
# the probit that uses all rows, and the dose regression only the treated, as the counts in its own
# table show.
#
# Its Table 8 follows below. The slopes there are ours, and the ATE is not.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### How the printed ATE arises
#
# The paper prints 1.665. It centres the powers of the dose *before* dropping the rows that lack an
# instrument, so its $\bar h$ belongs to a different sample. Moving ours there closes the gap.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
slopes, used = fragile.outcome_regression().estimate, fragile.units().dose
names = {1: "log_dose", 2: "log_dose^2", 3: "log_dose^3"}
shift = sum(slopes[name] * ((kept.log_dose**j).mean() - (used**j).mean())
            for j, name in names.items())
print(f"Our ATE {fragile.estimate['ATE']:.3f}, moved by {shift:.3f}, "
      f"is {fragile.estimate['ATE'] + shift:.3f}")

# %% slideshow={"slide_type": "skip"}
ll.replicate("tenure-iv")

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 7. How it fails
#
# The rescaling gives the shortest tenure, one month, a dose of exactly zero. Those women still
# count as treated, which is why we passed `treatment=`. They are the only treated below 42. Drop
# them:

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
print(len(fragile.units().query("treated == 1 and dose == 0")), "treated rows have a dose of zero")
others = kept[(kept.log_dose > 0) | (kept.treated == 0)]
for name, rows in (("With them", kept), ("Without", others)):
    iv = ll.dose_response(rows, **paper)
    ols = ll.dose_response(rows.loc[iv.units().index], dose="log_dose", **model)  # the same rows
    print(f"{name:>9}: IV {iv.estimate['ATE']:.3f} ({iv.std_error['ATE']:.3f}), "
          f"OLS {ols.estimate['ATE']:.3f} ({ols.std_error['ATE']:.3f})")

# %% [markdown] slideshow={"slide_type": "notes"}
# Dropping three percent of the rows more than doubles the IV estimate, while OLS moves only from
# 0.16 to 0.12. An effect of 4.1 on the log wage would multiply pay by sixty. The warnings were all
# in the first table: an F of 2.3 for being treated, a joint F near zero, an impossible $\rho$, and
# a standard error larger than the estimate. A binary instrument is also being asked to trace a
# cubic. And a union surely raises wages directly, which fails exclusion.
#
# **This IV estimate is too fragile to use.** It does not show that the true curve lies above that
# of OLS, or anywhere else.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: tenure and wages
#
# Errors here are clustered by woman.
#
# **Predict first.** The threshold of 42 was a free choice. How much does it matter to OLS, and how
# much to IV?

# %% slideshow={"slide_type": "slide"}
ll.explore("dose.tenure")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** Watch the ATE as you move the threshold. Under OLS it stays between about 0.1
# and 0.2. Under IV it jumps between 2 and 5, and 42 happens to give the smallest. Under IV the left
# panel, which needs the untreated, is almost all band. The right panel compares treated women with
# each other, so it is better, but it too fans out as you leave the chosen dose.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### So does more do more?
#
# - Wages rise quickly over the first years in a job, and then level off. The cubic's last bend
#   rests on few women.
# - That is a causal curve only if tenure is unrelated to the error, which is hard to believe.
# - The instruments on offer are **too weak to settle it**.
#
# A curve asks far more of the data than an average does. [Lecture 07](07_ppml_did.ipynb) returns
# to an average, and finds it with no instrument.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## 8. Exercises
#
# Replace the three dots and run the cell. Pass unrounded values where you can.
#
# **1. A step.** A study finds $h(t) = 0.12\,t - 0.001\,t^2$. What is the effect of raising
# someone's dose from 30 to 50?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("dose.step", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 1 (click to open)
assert ll.check("dose.step", (0.12 * 50 - 0.001 * 50**2) - (0.12 * 30 - 0.001 * 30**2))

# %% [markdown] slideshow={"slide_type": "skip"}
# **2. A height.** In that study the ATT is 3, and the mean of $h$ among the treated is 2.6. The
# curve peaks at a dose of 60. What is $\text{ATE}(60)$?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("dose.curve", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 2 (click to open)
# Take the treated's own doses out of the ATT, and put 60 in.
assert ll.check("dose.curve", 3 - 2.6 + 0.12 * 60 - 0.001 * 60**2)

# %% [markdown] slideshow={"slide_type": "skip"}
# **3. In years.** Refit the OLS model of section 6 with `tenure` itself as the dose. What is the
# slope of the curve at five years, to four decimals? Check that the ATT has not changed.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("dose.slope", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 3 (click to open)
in_years = ll.dose_response(women, dose="tenure", **model)
assert np.isclose(in_years.estimate["ATT"], tenure.estimate["ATT"])
b1, b2, b3 = in_years.outcome_regression().estimate[["tenure", "tenure^2", "tenure^3"]]
assert ll.check("dose.slope", b1 + 2 * b2 * 5 + 3 * b3 * 5**2)

# %% [markdown] slideshow={"slide_type": "skip"}
# **4. The same woman, many times.** In the OLS model of section 6, what is the standard error of
# $\text{ATE}(25)$ when you cluster by `idcode`? Give four decimals. You will need `cov="robust"`.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("dose.cluster", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 4 (click to open)
by_woman = ll.dose_response(women, dose="dose", **model | {"cov": "robust"}, cluster="idcode")
assert ll.check("dose.cluster", by_woman.curve(25).std_error.item())

# %% [markdown] slideshow={"slide_type": "skip"}
# **5. Move the threshold.** Repeat the paper's IV, but drop positive doses only up to 30. What is
# the ATE?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("dose.fragile", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 5 (click to open)
wider = women[(women.log_dose == 0) | (women.log_dose > 30)]
assert ll.check("dose.fragile", ll.dose_response(wider, **paper).estimate["ATE"])

# %% [markdown] slideshow={"slide_type": "skip"}
# **6. A small study.** In `fertil2`, many women have no schooling, so `educ` is a dose with a
# spike at zero. Fit a cubic for `children` by OLS, with `age`, `agesq` and `urban` as controls,
# all heterogeneous. Report the effect of going from seven years to ten. Then plot the curve, try
# other degrees, and write three sentences: where the curve is steep, where the data are thin, and
# what OLS assumes.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("dose.school", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 6 (click to open)
background = ["age", "agesq", "urban"]
school = ll.dose_response(ll.load("fertil2"), outcome="children", dose="educ",
                          controls=background, heterogeneous=background)
# The first few years go with little change, and the curve falls through secondary school. Past
# about twelve years there are few women, and the degree decides the shape. It is causal only if
# girls who stay longer would otherwise have had as many children. That is doubtful,
# since pregnancy ends schooling.
assert ll.check("dose.school", school.comparative(step=3, doses=7).estimate.item())

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 9. A checklist
#
# 1. Plot the doses. Count the zeros, and see where the rest are thin.
# 2. Report the ATT and the curve. Treat the ATU and the ATE as extrapolations.
# 3. Use the full band, and read it only over the doses that occur.
# 4. Change the degree before you interpret a bend.
# 5. For a policy that changes doses, report a step.
# 6. For IV, find one instrument for being treated and one for the dose. Report both Fs, and the
#    joint one.
# 7. Vary every arbitrary choice, such as a scale or a threshold, and show what happens.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same in Stata and R
#
# | Here | Stata | R |
# | :-- | :-- | :-- |
# | `method="ols"` | `ctreatreg y d x, hetero(x) ct(t) m(3) s(10) model(ct-ols)` | `lm`, with the columns of section 2 |
# | `method="iv"` | the same, with `model(ct-iv) estype(twostep) iv_w(z1) iv_t(z2)` | `ivreg::ivreg`, with those of section 5 |
# | `.first_stage()` | `heckman t x z2, select(d = x z1) twostep` | `sampleSelection::heckit(d ~ x + z1, t ~ x + z2, df)` |
# | `heckman="ml"` | `estype(ml)`; `heckman` without `twostep` | `sampleSelection::selection`, likewise |

# %% [markdown] slideshow={"slide_type": "notes"}
# ### References
#
# - Cerulli, G. (2015). ctreatreg: command for fitting dose-response models under exogenous and
#   endogenous treatment. *Stata Journal* 15, 1019–1045. The tables and equation numbers here are
#   those of his working paper on the same model.
# - Heckman, J. (1979). Sample selection bias as a specification error. *Econometrica* 47, 153–161.
# - Hirano, K. and G. Imbens (2004). The propensity score with continuous treatments. In *Applied
#   Bayesian Modeling and Causal Inference from Incomplete-Data Perspectives*, 73–84. Wiley.
