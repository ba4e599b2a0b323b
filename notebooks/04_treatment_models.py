# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] slideshow={"slide_type": "slide"}
# # 04 · Five models for a binary treatment
#
# **Does schooling lower fertility, and for whom?**
#
# By the end you will be able to
#
# - split a difference in means into an effect and a selection bias;
# - estimate the ATE, ATT and ATU in five ways, and say what each way assumes;
# - bootstrap an estimator that has several stages;
# - tell an answer that comes from an instrument from one that comes from a functional form.

# %% [markdown] slideshow={"slide_type": "notes"}
# You need 2SLS and the forbidden regression from [lecture 01](01_iv_2sls_gmm.ipynb), and potential
# outcomes from [lecture 03](03_late_compliers.ipynb). There we assumed little and learnt about
# compliers only. Today we assume more, in order to speak about everyone. The five models are those
# of Giovanni Cerulli's Stata command `ivtreatreg`.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import statsmodels.api as sm
from numpy.linalg import lstsq, solve
from scipy.stats import norm

import lecturelib as ll

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 1. The question
#
# In Botswana in 1988, women with more schooling had far fewer children.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
women = ll.load("fertil2").assign(educ7=lambda data: (data.educ >= 7).astype(int))
print(f"The gap at seven years of school: {women.groupby('educ7').children.mean().diff()[1]:.3f}")
ll.figures.group_means(women, outcome="children", by="educ",
                       labels={"children": "Living children", "educ": "Years of schooling"})

# %% [markdown] slideshow={"slide_type": "notes"}
# Our treatment $D$ is finishing the seven years of primary school. Those who did have 1.77 fewer
# children. But schooling was spreading fast, so they are also younger, and have had less time to
# have any.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three effects and a bias
#
# A woman's gain is $Y(1) - Y(0)$. The ATE averages it over everyone, the ATT over the treated and
# the ATU over the untreated. So
#
# $$\text{ATE} = \Pr(D=1)\,\text{ATT} + \Pr(D=0)\,\text{ATU}.$$
#
# Add and subtract what the treated would have had without treatment:
#
# $$\underbrace{\operatorname{E}[Y \mid D=1] - \operatorname{E}[Y \mid D=0]}_{\text{difference in means}} = \text{ATT} + \underbrace{\operatorname{E}[Y(0) \mid D=1] - \operatorname{E}[Y(0) \mid D=0]}_{\text{selection bias}}.$$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A Roy economy
#
# We practise on **simulated** people who choose whatever suits them (Roy 1951).
#
# - A person takes the treatment if $0.5 + X + Z + V > 0$. We see the control $X$ and the
#   instrument $Z$, but not her **keenness** $V$.
# - Her gain is $1 + 0.5X$ plus something unseen, so the ATE is 1.
# - In this first world, $V$ is unrelated to her outcomes.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
plain = ll.simulate.roy_economy(n=100_000)
means = plain.data.groupby("d")[["y", "y0"]].mean().diff().iloc[1]
print(plain)
print(f"Difference in means {means.y:.3f} = ATT {plain.truth['ATT']:.3f} + bias {means.y0:.3f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 2. One equation
#
# Let $U_0$ and $U_1$ be the unseen parts of the two potential outcomes, with
# $Y(0) = \beta_0 + X\theta + U_0$. Let the gain vary with some of the controls, $H$:
#
# $$Y(1) - Y(0) = \beta + H\delta + (U_1 - U_0).$$
#
# **Centre** $H$, by subtracting its mean. Then $\beta$ is the ATE, and what we observe is
#
# $$Y = \beta_0 + \beta D + X\theta + D \cdot H\delta + \underbrace{U_0 + D\,(U_1 - U_0)}_{\text{error}}.$$
#
# A person's effect is $\text{ATE}(x) = \beta + H\delta$. Its means in the two groups are the ATT
# and the ATU.

# %% [markdown] slideshow={"slide_type": "notes"}
# Without centring, $\beta$ would be the effect for someone with $H = 0$: a woman aged zero. All
# five models estimate this one equation. They differ in what they assume about the two parts of
# its error.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three kinds of selection
#
# - **Selection on observables:** given $X$, the choice is unrelated to both parts.
# - **Selection on unobserved levels:** it is related to $U_0$. Girls who stay in school would have
#   had fewer children anyway.
# - **Selection on unobserved gains:** it is related to $U_1 - U_0$. Those who stay are those whom
#   school changes most.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Model 1: `cf-ols`
#
# Under selection on observables the error is harmless, so use OLS. The controls and their
# interactions are the *control function* that gives the model its name.

# %% slideshow={"slide_type": "-"}
def three(effect, d):
    att, atu = effect[d == 1].mean(), effect[d == 0].mean()
    return f"ATE {effect.mean():.3f}, ATT {att:.3f}, ATU {atu:.3f}"


def cf_ols(s):
    h = s.x - s.x.mean()
    beta, delta, *_ = lstsq(np.column_stack([s.d, s.d * h, s.x, np.ones(len(s))]), s.y)[0]
    return beta + delta * h


print(three(cf_ols(plain.data), plain.data.d))

# %% slideshow={"slide_type": "slide"} title="The same in one line"
roy = {"outcome": "y", "treatment": "d", "controls": "x", "heterogeneous": "x", "bootstrap": 0}
ll.treatment_effects(plain.data, **roy, method="cf-ols")

# %% [markdown] slideshow={"slide_type": "notes"}
# The helper agrees, and both are close to the truth. (We switch its bootstrap off until section
# 5.) With every control interacted, this is the same as fitting one line for the treated and one
# for the untreated, and averaging the gap. It also needs *overlap*: where one group has no
# members, its line is a guess.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 3. Selection on levels: three ways to use an instrument
#
# Now keen people have higher outcomes anyway, and `cf-ols` fails.

# %% slideshow={"slide_type": "-"}
keen = ll.simulate.roy_economy(levels=0.8, n=100_000).data
print("Truth  ", three(keen.gain, keen.d))
print("cf-ols ", three(cf_ols(keen), keen.d))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Instrument both terms
#
# $D$ is endogenous, **and so is $D \cdot H$**. Each needs an instrument. Let $p$ be the fitted
# chance of treatment, the **propensity**, from a probit of $D$ on $X$ and $Z$.
#
# | Model | Regressors | Instruments |
# | :-- | :-- | :-- |
# | 2. `direct-2sls` | $D,\; D \cdot H$ | $Z,\; Z \cdot H$ |
# | 3. `probit-2sls` | $D,\; D \cdot H$ | $p,\; p \cdot H$ |
# | 4. `probit-ols` | $p,\; p \cdot H$ | none: OLS |

# %% [markdown] slideshow={"slide_type": "notes"}
# A probit says that $\Pr(D = 1) = \Phi(q)$, where $\Phi$ is the normal distribution function and
# the *index* $q$ is linear in $X$ and $Z$. One function can fit all three models. It takes the
# variable that stands in the equation, and the one that instruments it.

# %% slideshow={"slide_type": "slide"} title="One function fits all three"
def probit_index(s):
    return sm.Probit(s.d, sm.add_constant(s[["x", "z"]])).fit(disp=0).fittedvalues


def interacted_iv(s, regressor, instrument):
    h = s.x - s.x.mean()
    X, Z = (np.column_stack([v, v * h, s.x, np.ones(len(s))]) for v in (regressor, instrument))
    beta, delta, *_ = solve(Z.T @ X, Z.T @ s.y)
    return beta + delta * h

# %% slideshow={"slide_type": "slide"} title="All three recover the truth"
p = norm.cdf(probit_index(keen))
recipes = {"direct-2sls": (keen.d, keen.z), "probit-2sls": (keen.d, p), "probit-ols": (p, p)}
for method, (regressor, instrument) in recipes.items():
    helper = ll.treatment_effects(keen, **roy, instruments="z", method=method).estimate["ATT"]
    by_hand = three(interacted_iv(keen, regressor, instrument), keen.d)
    print(f"{method:12} {by_hand}; the helper's ATT {helper:.3f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# All three recover the truth here, but they are not equally safe.
#
# `direct-2sls` ignores that $D$ is binary and asks the least. `probit-2sls` uses the best
# predictor of $D$ as its instrument, which is usually more precise, and it stays consistent **even
# if the probit is wrong**: an instrument need only be related to $D$ and not to the error.
# `probit-ols` is [lecture 01](01_iv_2sls_gmm.ipynb)'s forbidden regression. It works only if $p$
# is the true probability.
#
# None of the three allows selection on unobserved gains. As [lecture 03](03_late_compliers.ipynb)
# showed, the error then holds $D\,(U_1 - U_0)$, which the instrument moves.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 4. Selection on gains: `heckit`
#
# A choice tells us something about keenness. With $q$ the probit's index, here $0.5 + X + Z$, the
# treated have $V > -q$, and the untreated $V < -q$. If $V$ is standard normal with density $\phi$,
#
# $$\operatorname{E}[V \mid D=1] = \frac{\phi(q)}{\Phi(q)} = \lambda_1, \qquad \operatorname{E}[V \mid D=0] = -\frac{\phi(q)}{1 - \Phi(q)} = -\lambda_0.$$
#
# These are the **inverse Mills ratios**. Someone treated against the odds must be very keen.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
ll.figures.keenness()

# %% slideshow={"slide_type": "skip"}
V = np.random.default_rng(4).normal(size=2_000_000)
for q in (-1.5, 0, 1.5):
    print(f"Chance {norm.cdf(q):.2f}: the treated have a mean V of {V[q + V > 0].mean():.2f}; "
          f"lambda1 = {norm.pdf(q) / norm.cdf(q):.2f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Model 5: put the bias in the regression
#
# Suppose that $U_1 = c_1 V + \text{noise}$ and $U_0 = c_0 V + \text{noise}$, as when all three are
# jointly normal. Then the error's mean is $c_1 \lambda_1$ for the treated and $-c_0 \lambda_0$ for
# the rest. So add those terms, and use OLS:
#
# $$Y = \beta_0 + \beta D + X\theta + D \cdot H\delta + r_1\, D\,\lambda_1 + r_0\,(1 - D)\,\lambda_0 + \text{error}.$$
#
# Here $r_1 = c_1$ and $r_0 = -c_0$. The unseen gain is $(c_1 - c_0)V$, which is $(r_1 + r_0)V$:
#
# $$\text{treated: } \beta + H\delta + (r_1 + r_0)\,\lambda_1, \qquad \text{untreated: } \beta + H\delta - (r_1 + r_0)\,\lambda_0.$$

# %% [markdown] slideshow={"slide_type": "notes"}
# (The ratios come from $\phi'(v) = -v\,\phi(v)$: the integral of $v\,\phi(v)$ above $-q$ is
# $\phi(q)$, and we divide by the chance $\Phi(q)$ of being there.)
#
# This is Heckman's (1979) two-step method, applied to both groups. It treats selection bias as an
# omitted variable, and uses normality to say what that variable is. Try it in a world where the
# keen also gain more.

# %% slideshow={"slide_type": "slide"} title="heckit by hand, where the keen gain more"
wise = ll.simulate.roy_economy(levels=0.8, gains=0.8, n=100_000).data
d, h, index = wise.d, wise.x - wise.x.mean(), probit_index(wise)
lambda1, lambda0 = norm.pdf(index) / norm.cdf(index), norm.pdf(index) / norm.sf(index)
columns = [d, d * h, d * lambda1, (1 - d) * lambda0, wise.x, np.ones(len(d))]
beta, delta, r1, r0, *_ = lstsq(np.column_stack(columns), wise.y)[0]
effect = beta + delta * h + (r1 + r0) * np.where(d == 1, lambda1, -lambda0)

print("Truth      ", three(wise.gain, d))
print("probit-2sls", three(interacted_iv(wise, d, norm.cdf(index)), d))
print("heckit     ", three(effect, d))

# %% slideshow={"slide_type": "slide"} title="Is there selection on unobservables?"
heckit = ll.treatment_effects(wise, **roy, instruments="z", method="heckit")
print("The helper ", three(heckit.units().effect, d))
print("Test of r1 = r0 = 0:", heckit.selection_test())

# %% [markdown] slideshow={"slide_type": "notes"}
# IV misses all three effects, and `heckit` finds them. If $r_1 = r_0 = 0$ there is no selection on
# unobservables and `cf-ols` would do; here that is rejected overwhelmingly. If only
# $r_1 + r_0 = 0$, there is selection on levels alone, and one term $D\lambda_1 - (1-D)\lambda_0$
# is enough. That is `corrections="common"`, and it is what the Stata command fits when no control
# is heterogeneous.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: five models against the truth
#
# **Predict first.** Start with selection on levels only. Which models survive skewed errors? Which
# survive selection on gains? Does any survive both?

# %% slideshow={"slide_type": "slide"}
ll.explore("treatment.roy")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** With skewed errors the two 2SLS estimators stay on the truth, while
# `probit-ols` and `heckit` drift, because they believed the probit. Back on normal errors, raise
# selection on gains: the true ATT and ATU move apart, and only `heckit` follows. With both
# problems, nothing is reliable. The models are not a ladder from worse to better. They trade one
# assumption for another.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### What each model assumes
#
# | Model | Selection on unseen levels | On unseen gains | Needs an instrument | Needs the probit to be right |
# | :-- | :-: | :-: | :-: | :-: |
# | `cf-ols` | ruled out | ruled out | no | no |
# | `direct-2sls` | allowed | ruled out | yes | no |
# | `probit-2sls` | allowed | ruled out | yes | no |
# | `probit-ols` | allowed | ruled out | yes | yes |
# | `heckit` | allowed | allowed | in practice | yes, and errors linear in $V$ |
#
# All five assume that the outcome is linear in the controls.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 5. Standard errors: the bootstrap
#
# The last regression's standard errors treat $p$, $\lambda$ and the means of $H$ as known, but
# they are estimates. The **bootstrap** needs no formula: draw rows with replacement, redo *every*
# stage, and see how much the answer moves.

# %% slideshow={"slide_type": "-"}
small = ll.simulate.roy_economy(levels=0.8, n=1000).data
draws = []
for seed in range(300):
    s = small.sample(frac=1, replace=True, random_state=seed)
    draws.append(interacted_iv(s, s.d, norm.cdf(probit_index(s)))[s.d == 1].mean())
fit = ll.treatment_effects(small, **roy | {"bootstrap": 2000}, instruments="z",
                           method="probit-2sls")
print(f"Error of the ATT: by hand {np.std(draws):.2f}, the helper {fit.std_error['ATT']:.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# By default the helper takes 500 draws for the ATT and ATU, and for the ATE in `probit-ols` and
# `heckit`, whose *regressors* are estimated. An estimated *instrument*, as in `probit-2sls`, needs
# no correction. With `cluster=` it draws whole clusters. It measures the draws' spread by the
# width of their central 95%, since one wild IV draw can ruin a standard deviation.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 6. Back to Botswana
#
# The instrument is `frsthalf`, being born from January to June. Like a quarter of birth, it
# changes the age at which a girl starts school.

# %% slideshow={"slide_type": "-"}
varying = ["age", "agesq", "evermarr", "urban"]
model = {"outcome": "children", "treatment": "educ7", "heterogeneous": varying,
         "controls": [*varying, "electric", "tv"], "cov": "classical"}
fits = {"cf-ols": ll.treatment_effects(women, **model)}
for method in ("direct-2sls", "probit-2sls", "probit-ols", "heckit"):
    fits[method] = ll.treatment_effects(women, **model, instruments="frsthalf", method=method)

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Five models, five answers"
ll.compare(fits)

# %% [markdown] slideshow={"slide_type": "notes"}
# Controls alone shrink the gap from 1.77 to 0.37 children. After that the models scatter from −1.9
# to +0.3, and those that use the instrument have errors so large that most of these could be the
# same number. `heckit` is the exception, and section 8 shows where its precision comes from.
# (`evermarr` marks ever having married. Marriage, electricity and a television may all be *results*
# of school; we keep them to match the source.)
#
# Look at `direct-2sls`: its ATE has an error of 1.13, and its ATT one of over 6. The birth month
# has an F of 29.5 for schooling, but it must also move four interactions *separately*, and the
# Kleibergen-Paap F of [lecture 02](02_iv_validity.ipynb) says that it cannot. Neither error can
# then be trusted: the bootstrap too fails with weak instruments, though its size is a warning.
#
# Every stage of a fit can be inspected. Start with the probit.

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The probit: an early birthday means less school"
fits["probit-2sls"].first_stage()

# %% slideshow={"slide_type": "skip"}
fits["probit-2sls"].outcome_regression()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### For whom? The answer of `probit-2sls`

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
fits["probit-2sls"].plot()

# %% [markdown] slideshow={"slide_type": "notes"}
# These are the densities of $\text{ATE}(x)$ among all women, the treated and the untreated. They
# show only the variation that goes with $H$, and they include estimation error, so do not read
# them as the spread of true effects. Here they claim that school gives some young women four
# *more* children, when women of that age have almost none. A linear model can say impossible
# things.
#
# `units()` has each woman's effect, propensity and correction terms, and `standardised()` puts the
# slopes in standard deviations, to compare controls measured in different units. As in every call,
# `cluster=` and `weights=` name a column, and `level=0.9` gives 90% intervals. `constant=False`
# drops the outcome's constant.

# %% slideshow={"slide_type": "skip"}
print(f"{fits['heckit'].n_treated:,} treated, {fits['heckit'].n_untreated:,} untreated")
fits["heckit"].units().head(3).round(3)

# %% slideshow={"slide_type": "skip"}
fits["cf-ols"].standardised()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: the model, and what the effect varies with
#
# **Predict first.** If the instrument were doing the work, would it matter much whether the effect
# may vary with age?

# %% slideshow={"slide_type": "slide"}
ll.explore("treatment.fertility")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** `cf-ols` barely moves, whatever you tick. Now choose `probit-2sls` and untick
# age: the ATE swings from +0.3 to about −1.4. `direct-2sls`, which uses only the birth month,
# stays between −1.1 and −1.6, though it is far too noisy to rely on. Section 8 explains why.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 7. The published results, and three slips

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
ll.replicate("fertility-five-models")

# %% [markdown] slideshow={"slide_type": "notes"}
# We match Cerulli's paper, whose standard errors are each last regression's classical ones;
# `outcome_regression()` gives those. `ll.replicate("fertility-probit-2sls")` lists every
# coefficient of both steps too, and its bootstrap errors for the ATT and ATU: 0.549 and 0.412 from
# 100 draws, close to ours in the table above. But one row is marked "as printed", because it is
# not our `direct-2sls`. Replication is how such things are found, and they do not take away from a
# useful command.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Slip 1: an interaction left uninstrumented
#
# The printed direct 2SLS is −1.044, and ours is −1.615. The printed one arises if $D \cdot H$ is
# treated as a control. Is that harmless? Try it where we know the truth.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
def half_instrumented(data, y, d, z, varying, controls):
    data = data.dropna(subset=controls)
    products = (data[varying] - data[varying].mean()).mul(data[d], axis=0).add_prefix("d_")
    return ll.iv(data.join(products), outcome=y, endogenous=d, instruments=z,
                 controls=[*controls, *products]).estimate[d]


botswana = half_instrumented(women, "children", "educ7", "frsthalf", varying, model["controls"])
lopsided = keen[keen.x > -0.5]  # simulated; most of these people are treated
print(f"Botswana {botswana:.3f}. Simulated, with a true ATE of {lopsided.gain.mean():.2f}:")
print(f"half instrumented {half_instrumented(lopsided, 'y', 'd', 'z', ['x'], ['x']):.2f}, "
      f"fully {interacted_iv(lopsided, lopsided.d, lopsided.z).mean():.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# $D \cdot H$ contains $D$, so it is correlated with the error, and the estimator is inconsistent.
# On these tens of thousands of simulated people it gives 1.14 for a truth of 1.25, where proper
# instruments give 1.26.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Slip 2: a sign in heckit's ATU
#
# The printed formula *adds* the correction for the untreated. The identity of section 1 shows that
# it must be subtracted.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
units, slopes = fits["heckit"].units(), fits["heckit"].outcome_regression().estimate
correction = (slopes["lambda1"] + slopes["lambda0"]) * units.lambda0[units.treated == 0].mean()
ate, att, atu = fits["heckit"].estimate
share = units.treated.mean()
for name, value in (("subtracted", atu), ("added", atu + 2 * correction)):
    print(f"{name:>10}: ATU {value:.3f}, weighted mean {share * att + (1 - share) * value:.3f}")
print(f"The ATE is {ate:.3f}")

# %% [markdown] slideshow={"slide_type": "-"}
# ### Slip 3: a number in the text
#
# The text gives 0.67 for `cf-ols`. The table's −0.372 is the right one.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 8. How it fails: an answer without an instrument
#
# $p$ and $\lambda$ are *curved* functions of $X$. So they are not collinear with $X$, and the
# software returns an estimate even when the instrument does nothing. `heckit` will run with no
# instrument at all.
#
# **Predict first.** Take the instrument's strength to zero. Which estimator admits that it knows
# nothing?

# %% slideshow={"slide_type": "slide"}
ll.explore("treatment.curvature")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** At zero strength, `direct-2sls` spreads over the whole axis, as it should.
# The other two still centre on the truth, using only the gap between the S-curve and the straight
# line. Now bend the outcome a little. They cannot tell that bend from an effect, and report over
# three times the truth with unchanged confidence. Restore the instrument, and the bend hardly
# matters.
#
# How much of Botswana's answer is curvature? Drop the instrument and see.

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Botswana without the instrument: almost as precise"
without = ll.treatment_effects(women, **model, method="heckit")
ll.compare({"heckit": fits["heckit"], "no instrument": without}, rows="ATE")

# %% [markdown] slideshow={"slide_type": "notes"}
# Without the birth month, the estimate is larger still and almost as precise. So that precision
# never came from the instrument.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### So does schooling lower fertility?
#
# - Women with seven years of school have **about 0.4 fewer children** than similar women with less.
# - The birth month points to a larger effect, but too noisily to be sure.
# - These data cannot say for whom.
#
# [Lecture 05](05_mte.ipynb) keeps selection on gains, and lets go of normality.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## 9. Exercises
#
# Replace the three dots and run the cell. Pass unrounded values where you can.
#
# **1. The missing effect.** A programme treats 40% of a population. Its ATE is 1.3 and its ATT is
# 2.5. What is its ATU?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("treatment.identity", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 1 (click to open)
# 1.3 = 0.4 × 2.5 + 0.6 × ATU
assert ll.check("treatment.identity", (1.3 - 0.4 * 2.5) / 0.6)

# %% [markdown] slideshow={"slide_type": "skip"}
# **2. Somebody forgot to centre.** A regression has −2 on $D$ and 0.05 on $D \times \text{age}$.
# Mean age is 27 overall and 24 among the treated. Under selection on observables, what is the ATT?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("treatment.centring", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 2 (click to open)
# The effect at any age is −2 + 0.05 × age. It is linear, so put in the mean age of the treated.
assert ll.check("treatment.centring", -2 + 0.05 * 24)

# %% [markdown] slideshow={"slide_type": "skip"}
# **3. What a refusal reveals.** A heckit gives $\beta = 1$, $r_1 = 0.9$ and $r_0 = -0.4$. A woman
# with average controls had an even chance of treatment, and went *untreated*. What is her expected
# effect?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("treatment.heckit", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 3 (click to open)
# An even chance is an index of zero. She was less keen than average, by lambda0.
assert ll.check("treatment.heckit", 1 - (0.9 - 0.4) * norm.pdf(0) / norm.sf(0))

# %% [markdown] slideshow={"slide_type": "skip"}
# **4. `cf-ols` by hand.** In `401ksubs`, estimate the ATT of `p401k` on `nettfa`. Control for
# `inc`, `incsq`, `age`, `agesq`, `marr` and `fsize`, and let the effect vary with `inc` and `age`.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("treatment.savers", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 4 (click to open)
savers = ll.load("401ksubs")
centred = savers[["inc", "age"]] - savers[["inc", "age"]].mean()
held = savers[["inc", "incsq", "age", "agesq", "marr", "fsize"]].assign(const=1)
products = centred.mul(savers.p401k, axis=0)
b = lstsq(np.column_stack([savers.p401k, products, held]), savers.nettfa)[0]
assert ll.check("treatment.savers", (b[0] + centred @ b[1:3])[savers.p401k == 1].mean())

# %% [markdown] slideshow={"slide_type": "skip"}
# **5. `probit-2sls` by hand.** For Botswana, with the same six controls but *no* heterogeneity,
# fit the probit with statsmodels and pass its fitted probability to `ll.iv`. What is the effect?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("treatment.constant", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 5 (click to open)
complete = women.dropna(subset=model["controls"])
choosers = sm.add_constant(complete[[*model["controls"], "frsthalf"]])
complete = complete.assign(p=sm.Probit(complete.educ7, choosers).fit(disp=0).predict())
constant = ll.iv(complete, outcome="children", endogenous="educ7", instruments="p",
                 controls=model["controls"])
assert ll.check("treatment.constant", constant.estimate["educ7"])

# %% [markdown] slideshow={"slide_type": "skip"}
# **6. A small study.** A minister wants to draw into college those who now stay away. In `card`,
# let the treatment be `educ` above 12, with `nearc4` as the instrument. Control for `age`,
# `black`, `smsa`, `south`, `smsa66` and `reg662` to `reg669`, none of them heterogeneous. Use
# `heckit`, and report the effect on `lwage` that the minister needs. Then test for selection, drop
# the instrument, and say how far you trust the number.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("treatment.college", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 6 (click to open)
men = ll.load("card").assign(college=lambda data: data.educ > 12)
background = ["age", "black", "smsa", "south", "smsa66", *(f"reg66{i}" for i in range(2, 10))]
design = {"outcome": "lwage", "treatment": "college", "controls": background, "method": "heckit"}
college = ll.treatment_effects(men, **design, instruments="nearc4")
by_shape = ll.treatment_effects(men, **design)
assert max(each.selection_test().p_value for each in (college, by_shape)) < 0.01
# The minister needs the ATU, whose interval holds both large gains and large losses. The test
# finds selection even with no instrument, so it may be finding curvature. Without the instrument
# the ATU turns absurdly negative: normality is a poor guide here, and the ATU still leans on it.
assert ll.check("treatment.college", college.estimate["ATU"])

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 10. A checklist
#
# 1. Decide which effect the question needs: ATE, ATT or ATU.
# 2. Say what you believe about selection on levels and on gains. Choose the model from that, not
#    from its answer.
# 3. Centre the heterogeneous controls, and instrument every interaction.
# 4. Use $p$ as an instrument, not as a regressor.
# 5. Report the instrument's own F and, with interactions, the joint one. Show `direct-2sls` beside
#    any model with a probit.
# 6. Refit `heckit` without the instrument. If its standard error hardly grows, functional form
#    supplied the precision.
# 7. Bootstrap all stages, and check that the three effects satisfy the identity.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same in Stata and R
#
# | `method=` | Stata | R |
# | :-- | :-- | :-- |
# | `"cf-ols"` | `ivtreatreg y d x, hetero(x) model(cf-ols)` | `lm(y ~ d * h, df)`, with `h` the centred `x` |
# | `"direct-2sls"` | `ivregress 2sls y x (d dh = z zh)` | `ivreg::ivreg(y ~ d * h \| z * h, data = df)` |
# | `"probit-2sls"` | `ivtreatreg y d x, hetero(x) iv(z) model(probit-2sls)` | the same, with `p` from `glm(family = binomial("probit"))` for `z` |
# | `"probit-ols"` | the same, with `model(probit-ols)` | `lm(y ~ p * h, df)` |
# | `"heckit"` | the same, with `model(heckit)` | by hand, as in section 4 |

# %% [markdown] slideshow={"slide_type": "notes"}
# In Stata, `dh` and `zh` are products that you generate first. The slips above are in the working
# paper; we have not checked later versions of the command.
#
# ### References
#
# - Cerulli, G. (2014). ivtreatreg: a command for fitting binary treatment models with
#   heterogeneous response to treatment and unobservable selection. *Stata Journal* 14(3). The
#   tables here are those of its working-paper version.
# - Heckman, J. (1979). Sample selection bias as a specification error. *Econometrica* 47, 153–161.
# - Roy, A. (1951). Some thoughts on the distribution of earnings. *Oxford Economic Papers* 3,
#   135–146.
# - Wooldridge, J. (2010). *Econometric Analysis of Cross Section and Panel Data*, 2nd edition,
#   chapter 21. MIT Press. Read this next.
