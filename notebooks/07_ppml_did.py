# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] slideshow={"slide_type": "slide"}
# # 07 · Multiplicative difference-in-differences
#
# **Should you take logs?**
#
# By the end you will be able to
#
# - choose between common trends in levels and in ratios;
# - turn four means into a percentage effect, and back into an effect in levels;
# - say when a regression in logs misses the effect on the mean, and by how much;
# - fit Poisson pseudo-maximum likelihood (PPML) by hand, and test the model.

# %% [markdown] slideshow={"slide_type": "notes"}
# You need OLS with dummies, and robust standard errors. There are no instruments in this lecture.
# We follow Ciani and Fisher (2014), and like them we write $\delta$ for the effect and $\beta$ for
# the regression's coefficients.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A puzzle
#
# In 1980 Kentucky raised the cap on weekly benefits for injured workers. That helped high earners,
# and left low earners as they were. Did the high earners then stay off work for longer?
#
# - The textbook's regression in logs says yes, by **about a fifth**.
# - In the same data, the estimated effect on the *mean* time off is **close to zero**, with a wide
#   interval.
#
# How can both be so?

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
from numpy.linalg import inv, lstsq, solve
from scipy.optimize import least_squares

import lecturelib as ll

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 1. Common trends, in what?
#
# Two groups are each seen twice. One of them ($G = 1$) is treated in the second period ($T = 1$),
# so the treatment is $D = G \cdot T$. We need the one mean that we cannot see: that of $Y(0)$ in
# the treated group, after. **Difference-in-differences** borrows it from the control group's
# change.
#
# | Assume that both groups would have | The missing mean is |
# | :-- | :-- |
# | changed by the same **amount** | treated before $+$ (control after $-$ control before) |
# | grown by the same **ratio** | treated before $\times$ (control after $/$ control before) |

# %% [markdown] slideshow={"slide_type": "notes"}
# Suppose that large shops' sales go from 100 to 140. Would small shops, which sold 60, have gone
# to 100, or to 84? If the groups start apart and there is any trend, the two assumptions give
# different answers, so **at most one of them is true**. With two periods, the data cannot say
# which. You must decide from what you know: inflation, population growth and seasons usually scale
# an outcome, while a flat fee shifts it. That choice comes before any estimator.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: two counterfactuals
#
# In this example the treatment raises the mean by 20%, and the trend is a ratio.
#
# **Predict first.** Lower the treated group's start. Can the usual difference-in-differences get
# the *sign* wrong? When do the two counterfactuals agree?

# %% slideshow={"slide_type": "slide"}
ll.explore("did.counterfactuals")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** The brown counterfactual gives the small group the large group's whole
# increase, which is too much to ask of it. Start the treated at 30, and a real gain shows as a
# loss. With a falling trend the brown line can even go below zero. The two agree only when there
# is no trend, or no gap to start with.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 2. The ratio of ratios
#
# Common trends in ratios say that group, time and treatment each *multiply* the mean:
#
# $$\operatorname{E}[Y \mid G, T] = \exp(\beta_0 + \beta_1 G + \beta_2 T + \delta\, G T).$$
#
# Write $m_{GT}$ for the four means. The control group grows by the factor $e^{\beta_2}$ and the
# treated by $e^{\beta_2 + \delta}$. Divide:
#
# $$e^{\delta} = \frac{m_{11} / m_{10}}{m_{01} / m_{00}} = \frac{\operatorname{E}[Y(1) \mid D = 1]}{\operatorname{E}[Y(0) \mid D = 1]}.$$
#
# The percentage effect on the treated group's mean is $100\,(e^{\delta} - 1)$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Two tempting numbers that are not the effect
#
# These are the values of Ciani and Fisher's Figure 1: group effects of −0.3 and −0.7, time effects
# of −0.2 and 0, and $\delta = 0.2$.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
m00, m01 = np.exp(-0.3 - 0.2), np.exp(-0.3)
m10, m11 = np.exp(-0.7 - 0.2), np.exp(-0.7 + 0.2)
missing = m10 * m01 / m00
print(f"The effect:                {100 * (m11 / missing - 1):.1f}%")
print(f"Growth less growth:        {100 * (m11 / m10 - m01 / m00):.1f} points")
print(f"The effect in levels:      {m11 - missing:.3f}")
print(f"Change less change:        {(m11 - m10) - (m01 - m00):.3f}")

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The same change is not the same ratio"
ll.figures.two_counterfactuals(control=(m00, m01), treated=(m10, m11))

# %% [markdown] slideshow={"slide_type": "notes"}
# Subtracting the two percentage changes gives $e^{\beta_2}(e^{\delta} - 1)$, the effect times one
# plus the trend. It overstates the effect in a growing market.
#
# Subtracting the two changes gives the **cross-difference**, which OLS in levels estimates. It is
# the effect in levels, plus the starting gap times the trend. Here it is about 40% too small.
#
# You may still *report* an effect in pounds or weeks. Just measure it against the right
# counterfactual: $m_{11} - m_{11} / e^{\delta}$. The units of the answer and the form of the trend
# are separate choices.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 3. Three regressions
#
# | `method=` | Models | The interaction's coefficient is the double difference of |
# | :-- | :-- | :-- |
# | `"level"` | $\operatorname{E}[Y] = X\beta$ | the means |
# | `"log"` | $\operatorname{E}[\ln Y] = X\beta$ | the **means of the logs** |
# | `"ppml"` | $\operatorname{E}[Y] = \exp(X\beta)$ | the **logs of the means** |
#
# Only the last is $\delta$ by definition. Here is a **simulated** sample, in the paper's design.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
study = ll.simulate.two_by_two(alpha=0.4, copies=20)
s, cells = study.data, {"outcome": "y", "treated": "treated", "post": "post"}
print(study)

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
fits = {method: ll.did(s, **cells, method=method) for method in ("level", "log", "ppml")}
ll.compare(fits, rows="effect")

# %% [markdown] slideshow={"slide_type": "notes"}
# The true $\delta$ is 0.2, and the true effect in levels is 5.06. PPML finds $\delta$. The level
# regression aims at the cross-difference, 4.73, which is near the truth only because this trend is
# a mere 3%. The log regression is the surprise: it finds less than half of the effect, and the
# sample is too large for that to be chance. Section 4 explains it.
#
# With four coefficients for four means, the level regression is *saturated*: it fits each mean
# exactly. So it holds the ratio of ratios too, if you rebuild the means from it (the paper's
# equation 9).

# %% slideshow={"slide_type": "slide"} title="The level regression holds the same ratio"
y = s.y.to_numpy()
X = np.column_stack([np.ones(len(s)), s.treated, s.post, s.treated * s.post])
base, group, time, cross = lstsq(X, y)[0]
rebuilt = (base + group + time + cross) / (base + group) / ((base + time) / base)
print(f"From the level regression {rebuilt:.4f}")
print(f"From the cell means       {fits['ppml'].ratio_of_ratios():.4f}")
print(f"exp(δ), by PPML           {np.exp(fits['ppml'].estimate['effect']):.4f}")
fits["ppml"].in_levels()

# %% [markdown] slideshow={"slide_type": "notes"}
# This agreement ends as soon as you add a control or a third period. The regressions then no
# longer fit every mean, and adding a control's effect is a different model from multiplying by it.
# Let a third of the people in each cell earn double, but two thirds of the treated afterwards.
# The true ratio is still $e^{0.2} = 1.22$.

# %% slideshow={"slide_type": "skip"}
senior = s.index % 3 < 1 + s.treated * s.post
mixed = s.assign(senior=senior, y=s.y * (1 + senior))
b0, b1, b2, b3, _ = lstsq(np.column_stack([X, senior]), mixed.y)[0]
from_levels = (b0 + b1 + b2 + b3) / (b0 + b1) / ((b0 + b2) / b0)
by_ppml = np.exp(ll.did(mixed, **cells, controls="senior").estimate["effect"])
print(f"Simulated, with that control: from levels {from_levels:.3f}, by PPML {by_ppml:.3f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 4. What the log does
#
# Write the outcome as its mean times a shock $\eta$, whose mean is 1 in every cell. Take logs:
#
# $$\ln Y = \beta_0 + \beta_1 G + \beta_2 T + \delta\, G T + \ln \eta.$$
#
# That looks like a linear regression. But $\operatorname{E}[\ln \eta]$ is below zero, and by how
# much depends on the shock's spread (**Jensen's inequality**). So
#
# $$\text{log OLS} \;\to\; \delta + \text{the double difference of } \operatorname{E}[\ln \eta].$$

# %% slideshow={"slide_type": "-"}
for pair in ([100, 100], [50, 150], [10, 190]):
    print(f"{pair}: mean {np.mean(pair):.0f}, mean log {np.mean(np.log(pair)):.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The log punishes a fall more than it rewards an equal rise. Spread two incomes apart, and their
# mean log drops although their mean has not moved. A treatment that spreads outcomes out therefore
# looks, in logs, like one that lowers them.
#
# If the spread differs only by group, or only by period, the double difference cancels it. A
# group's extra spread then lands in the group's coefficient, and $\delta$ is safe. The danger is a
# spread that changes *with the treatment*.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The size of the bias
#
# If $\eta$ is log-normal, then
# $\operatorname{E}[\ln \eta] = -\tfrac12 \operatorname{Var}(\ln \eta) = -\tfrac12 \ln(1 + \operatorname{Var} \eta)$.
# The paper sets $\operatorname{Var} \eta = \exp(\alpha\, G T)$, which is 1 in three cells and
# $e^{\alpha}$ in the fourth. So
#
# $$\text{bias} = -\tfrac12 \ln(1 + e^{\alpha}) + \tfrac12 \ln 2.$$

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
print(f"At α = 0.4, log OLS tends to {0.2 - np.log(1 + np.exp(0.4)) / 2 + np.log(2) / 2:.3f}")
by_group = ll.simulate.two_by_two(gamma=0.4, copies=80).data
slopes = ll.did(by_group, **cells, method="log").outcome_regression().estimate
print("With the extra variance in the whole treated group, before and after:")
print(f"the group's coefficient is {slopes['treated']:.2f} for a truth of -0.40,")
print(f"and δ is {slopes['treated × post']:.2f} for a truth of 0.20")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: a change in variance
#
# Each position draws 500 samples of the paper's 2,631 rows. On the right are tests that we meet in
# section 7.
#
# **Predict first.** The treatment *lowers* the variance. Which way does log OLS err? And what if
# the extra variance belongs to the treated group, both before and after?

# %% slideshow={"slide_type": "slide"}
ll.explore("did.variance")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** PPML stays on the truth wherever you go. Log OLS follows the formula: too low
# when the treatment adds spread, and too high when it removes some. Give the variance to the
# group, and the bias goes. At zero, both are right and log OLS is a little tighter. That precision
# is what PPML's safety costs.
#
# The paper's Tables 2 and C.1 are this experiment. `ll.replicate("variance-by-treatment")` and
# `ll.replicate("variance-by-group")` run them in full, with 10,000 draws, beside the printed
# values. Those scatter as 1,000 draws would, so a match is within three such standard errors. The
# Breusch-Pagan rates in Table C.1 arise against the group dummy, which the paper does not say.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Zeros
#
# The log of zero does not exist, so log OLS drops those rows. In this **simulated** survey a grant
# raises spending by 10% among those who spend, and also gets more households to spend at all.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
survey = ll.simulate.spending(n=40_000)
shop = cells | {"outcome": "spending"}
print(survey)
ll.compare({method: ll.did(survey.data, **shop, method=method) for method in ("log", "ppml")},
           rows="effect")

# %% [markdown] slideshow={"slide_type": "notes"}
# Log OLS sees only the spenders, and misses half of the effect. (It gets even their effect right
# only because our new spenders are like the old ones. Dropping zeros selects on the outcome.)
#
# Ciani and Fisher find a gap of this size in real data. For a British allowance paid to teenagers
# who stay in education, they estimate the effect on households' transport spending as 0.116 (error
# 0.098) by log OLS, 0.208 (0.095) by PPML, and £16.46 in levels. The log regression has 2,505 of
# the 2,631 households, but they report that the results are similar without the zeros, and point
# to a change in the distribution. Their survey is not public, so we quote these figures and cannot
# reproduce them.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: zeros and units
#
# The popular remedy is $\ln(1 + Y)$.
#
# **Predict first.** Record spending in pence instead of pounds. Should a percentage effect change?
# Which of the three will?

# %% slideshow={"slide_type": "slide"}
ll.explore("did.zeros")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** PPML and the plain log are flat: units do not matter to them. But "one" is a
# lot in thousands of pounds, and nothing in pence. The smaller the unit, the further a zero lies
# below everyone else, and the more each new spender counts. You can get almost any coefficient by
# choosing the unit, so it is not a percentage at all (Chen and Roth 2024). Set the change in the
# share who spend to zero, and the plain log is right again.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 5. PPML by hand
#
# Leave $Y$ alone, and put the exponential on the other side. OLS makes its residuals uncorrelated
# with each regressor. Ask the same of these:
#
# $$\sum_i X_i'\,\big(Y_i - \exp(X_i \beta)\big) = 0.$$
#
# Newton's method solves it in a few steps. With fitted means $\mu_i = \exp(X_i\beta)$, the sum's
# slope in $\beta$ is $-\sum_i \mu_i X_i' X_i$.

# %% slideshow={"slide_type": "-"}
beta = np.array([np.log(y.mean()), 0, 0, 0])
for step in range(1, 6):
    mu = np.exp(X @ beta)
    beta = beta + solve(X.T * mu @ X, X.T @ (y - mu))
    print(f"Step {step}: δ = {beta[3]:.6f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# These are the equations that a Poisson likelihood gives, hence the name. But look at what they
# use: only that $Y - \exp(X\beta)$ has mean zero given $X$. The outcome need not be a count, nor
# Poisson, and zeros are welcome. That is the meaning of *pseudo* (Gourieroux, Monfort and Trognon
# 1984). For a dummy, the equation says that the fitted total equals the actual total in its group,
# which is why PPML gave us the cell means exactly.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Always use robust errors
#
# A true Poisson variable has a variance equal to its mean. Ours does not, so use the sandwich,
# with $A = \sum_i \mu_i X_i' X_i$:
#
# $$\operatorname{Var}(\hat\beta) = A^{-1} \Big(\sum_i (Y_i - \mu_i)^2 X_i' X_i\Big) A^{-1}.$$

# %% slideshow={"slide_type": "-"}
bread = inv(X.T * mu @ X)
robust = bread @ (X.T * (y - mu) ** 2 @ X) @ bread
print(f"Poisson's own error {np.sqrt(bread[3, 3]):.4f}; robust {np.sqrt(robust[3, 3]):.4f}")
fits["ppml"]

# %% [markdown] slideshow={"slide_type": "notes"}
# Poisson's own error, from $A^{-1}$ alone, is several times too small, and would shrink tenfold
# again if we measured in pence. `ll.did` refuses to compute it. The `percent` row transforms the
# ends of $\delta$'s interval, so it is a little lopsided, as it should be.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Why not least squares?
#
# **Nonlinear least squares** (NLS) minimises $\sum_i (Y_i - \mu_i)^2$, and solves
# $\sum_i \mu_i X_i'(Y_i - \mu_i) = 0$. It too needs only the mean. Compare the two in 300
# **simulated** samples, with a control that spreads the means widely.

# %% slideshow={"slide_type": "-"}
def both(seed):
    d = ll.simulate.two_by_two(seed=seed).data
    d["size"] = np.random.default_rng([seed, 1]).normal(size=len(d))
    d["y"] *= np.exp(d["size"])
    x = np.column_stack([np.ones(len(d)), d.treated, d.post, d.treated * d.post, d["size"]])
    nls = least_squares(lambda b: d.y.to_numpy() - np.exp(x @ b), [3.5, 0, 0, 0, 1]).x
    return {"PPML": ll.did(d, **cells, controls="size").estimate["effect"], "NLS": nls[3]}

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Both centre on the truth, and NLS is far noisier"
draws = pd.DataFrame(map(both, range(300)))
print(f"Standard deviations: PPML {draws.PPML.std():.2f}, NLS {draws.NLS.std():.2f}")
ll.figures.sampling_distributions(draws, truth=0.2, xlabel="Estimate of δ", span=(-1.2, 1.6))

# %% [markdown] slideshow={"slide_type": "notes"}
# Both centre on the truth, and NLS is far noisier. Its equations carry an extra $\mu_i$, so it
# listens most to the rows with the largest means, and those are the rows with the most noise
# (Santos Silva and Tenreyro 2006). Without controls the two are identical, since both fit the four
# means.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 6. When effects differ
#
# A firm with sales of 900 gains nothing, and one with sales of 100 doubles them. What is *the*
# percentage effect?

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
without, with_it = np.array([900, 100]), np.array([900, 200])
print(f"The mean of the percentages {np.mean(with_it / without - 1):.0%}")
print(f"From the mean log effect    {np.expm1(np.mean(np.log(with_it / without))):.0%}")
print(f"The effect on the mean      {with_it.mean() / without.mean() - 1:.0%}")

# %% [markdown] slideshow={"slide_type": "notes"}
# PPML estimates the last: the proportional effect on the average. It counts each firm by its size,
# as a tax office or an insurer would. Log OLS estimates the average effect on the log, which
# counts each firm once, provided that there are no zeros and that the *mean logs* have common
# trends. That is a fair question too. So the "bias" of section 4 is a bias only for someone who
# wanted the mean. Neither method gives the first number.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: three percentage effects
#
# **Predict first.** Keep the mean log effect at 20%, and let the largest gain the least. Can the
# total *fall*?

# %% slideshow={"slide_type": "slide"}
ll.explore("did.spread")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** With no spread, the three agree. Any spread lifts the mean of the percentages
# above the mean log effect. The effect on the mean can lie on either side, according to who gains.
# With the widest spread and a correlation of −1 it is negative, although most people gain.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Do not just divide by the share treated
#
# In [lecture 03](03_late_compliers.ipynb), we divided an ITT by the share whom the offer moved.
# For a percentage effect that fails. Let a share $s$ of the group be treated, with a proportional
# effect $\tau$. Then
#
# $$e^{\delta} - 1 = \tau \times s \times \frac{\text{mean } Y(0) \text{ of those treated}}{\text{mean } Y(0) \text{ of the whole group}}.$$

# %% [markdown] slideshow={"slide_type": "notes"}
# Dividing by $s$ gives $\tau$ only if the treated have the same baseline as the rest of their
# group (the paper's appendix B.4). Suppose that only the small firm above took up the offer. Half
# were treated and the total rose by 10%, yet the effect on the treated was 100%, and not 20%. They
# were half of the firms, but a tenth of the sales.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 7. Three tests
#
# | Test | Regresses | Asks |
# | :-- | :-- | :-- |
# | RESET | $Y$ on $X$ and the squared fitted index $(X\hat\beta)^2$, by the same method | Is the mean of the right form? |
# | Park | $(Y - \mu)^2$ on $\ln \mu$, in logs or by PPML | Is the slope 2, as it is when $\eta$ has one variance? |
# | Breusch-Pagan | log OLS's squared residuals on a dummy | Does the spread of $\ln Y$ change with the treatment, or by group? |

# %% slideshow={"slide_type": "-"}
squares = (np.log(y) - X @ lstsq(X, np.log(y))[0]) ** 2
print(f"Breusch-Pagan by hand, n·R²: {len(y) * np.corrcoef(squares, X[:, 3])[0, 1] ** 2:.1f}")

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Breusch-Pagan sees the change, and Park does not"
fits["ppml"].diagnostics()

# %% [markdown] slideshow={"slide_type": "notes"}
# Park's slope is 2 because $\operatorname{Var} Y = \mu^2 \operatorname{Var} \eta$. With log-normal
# shocks, Breusch-Pagan against the interaction aims at the very thing that biases log OLS, and
# here it rejects. Against the group it rejects too, since part of that group has more spread. Go
# back to the variance explorer: either one also reacts to the other's cause, so a rejection is a
# reason to look at the spread in all four cells. The Park tests hardly notice the change at the
# paper's sample size. They look for a variance that moves with the *mean*, and here the odd cell
# has a middling mean. **Passing a Park test does not clear log OLS.**
#
# RESET has nothing to say about a saturated model. It needs controls or more periods, and even
# then it judges the fit to what we see, and not the counterfactual.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 8. Real data: Kentucky
#
# Meyer, Viscusi and Durbin (1995) compare high and low earners' weeks on benefit, before and after
# the cap rose.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
claims = ll.load("injury").query("ky == 1")
reform = {"outcome": "durat", "treated": "highearn", "post": "afchnge"}
kentucky = {method: ll.did(claims, **reform, method=method) for method in fits}
ll.compare(kentucky, rows="effect")

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The high earners end where the trend would have put them"
kentucky["ppml"].plot()

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Published, and reproduced"
ll.replicate("kentucky")

# %% [markdown] slideshow={"slide_type": "notes"}
# The log regression gives the textbook's 0.191, well clear of zero. PPML gives 0.028. In the
# picture, the high earners end almost where the control group's growth would have put them. There
# are no zeros here, so the difference must lie in the shape of the distribution. Sort each cell's
# claims by length, cut them into slices, and see how each slice grew.

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The typical claim grew, and the longest did not"
ll.figures.quantile_growth(claims, **reform)

# %% [markdown] slideshow={"slide_type": "notes"}
# Through the lower 95% of claims, the high earners' spells grew by much more than the low
# earners'. The log counts all claims alike, and reports that. In the top 5% it is the other way
# round: the *low* earners' longest spells grew, and the high earners' hardly did. (The records
# stop at 182 weeks, so every mean here is of weeks up to that limit, and the top slice is partly
# cut off.) Those few claims hold nearly half of all the weeks, so they cancel the rest in the
# mean.
#
# Is that a real effect on long claims, or the luck of a few dozen injuries? Count only the first
# weeks of each spell, to see how much hangs on them.

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Count only the first weeks, and the effect is back"
at_limit = 100 * (claims.durat == 182).groupby([claims.highearn, claims.afchnge]).mean()
for group, name in enumerate(("low", "high")):
    print(f"Claims of {name} earners that reach the records' limit:",
          f"{at_limit[group, 0]:.1f}% before, {at_limit[group, 1]:.1f}% after")
ll.compare({f"{cap} weeks": ll.did(claims.assign(durat=claims.durat.clip(upper=cap)), **reform)
            for cap in (13, 26, 52, 182)}, rows="effect")

# %% [markdown] slideshow={"slide_type": "notes"}
# Counting only the first three or six months of each claim, there is a clear effect on the mean.
# The long tail then takes it away, and more than doubles the error. So the fair summary has two
# parts. The typical claim got longer. And these data say little about the total weeks paid: PPML's
# interval holds both zero and 0.191. "The effect is absent from the mean" describes the estimate,
# and is no proof of no effect. An insurer who wanted the cost should not have been handed the log
# coefficient with its small error.
#
# Would the tests have warned us?

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Would the tests have warned us? Not reliably"
kentucky["ppml"].diagnostics()

# %% [markdown] slideshow={"slide_type": "notes"}
# Not reliably. Park in logs rejects, but Breusch-Pagan against the interaction does not. It looks
# at the variance of the log, and Jensen's gap depends on the whole shape, including a far tail
# that the log squashes. **No test clears log OLS.** The direct check is to fit PPML and compare.
#
# With controls, RESET can speak too.

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="With controls, RESET rejects all three"
traits = ["male", "married", "age", "hosp"]
adjusted = {method: ll.did(claims, **reform, controls=traits, method=method) for method in fits}
for method, fit in adjusted.items():
    print(f"RESET, {method}: F = {fit.diagnostics().statistic['reset']:.1f}")
same_rows = ll.did(claims.dropna(subset=traits), **reform)
ll.compare(adjusted | {"ppml, no controls": same_rows}, rows="effect")

# %% [markdown] slideshow={"slide_type": "notes"}
# Every F is above 3.84, so RESET rejects all three at 5%, the log least firmly. None of these
# simple forms fits how injuries differ, so add interactions before you lean on the controls.
#
# Log OLS and PPML are closer now, but look at the rows before you credit the controls. Missing
# values cost 5% of the claims, and on the rest PPML gives 0.16 with *no* controls. A few very long
# claims were among those lost. That is how fragile a mean with a long tail is.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 9. More periods
#
# Give each period its own dummy, and cluster by the unit that is treated. These are **simulated**
# visits to 80 towns in 12 quarters, with $\delta = 0.2$ from quarter 8.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
towns = ll.simulate.towns().data
panel = {"outcome": "visits", "treated": "treated", "post": "post", "cluster": "town"}
ratios = ll.did(towns, **panel, period="quarter")
ratios

# %% [markdown] slideshow={"slide_type": "notes"}
# Period dummies absorb the trend and the seasons at once. If you have only a before and an after,
# each pooling many months, pass season dummies as controls instead. Clustering matters because a
# town's shocks last, so its quarters are not independent (Bertrand, Duflo and Mullainathan 2004).
# It needs many treated *and* many control clusters. With one treated state there is no honest
# clustered error, and `ll.did` refuses to give one. Kentucky was such a case: its errors assume
# that no shock hit one earnings group alone.

# %% slideshow={"slide_type": "skip"}
seasonal = ll.did(towns.astype({"season": "category"}), **panel, controls="season")
ll.compare({"period dummies": ratios, "season dummies": seasonal}, rows="effect")

# %% [markdown] slideshow={"slide_type": "notes"}
# Earlier periods also give us some evidence on section 1's choice. Plot the gap between the
# groups, relative to the last period before the treatment.

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="In ratios, the gap is flat and then jumps"
print(ratios.by_period().attrs["notes"][-1])
ratios.plot_by_period()

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="In levels, it drifts long before the treatment"
levels = ll.did(towns, **panel, period="quarter", method="level")
print(levels.by_period().attrs["notes"][-1])
levels.plot_by_period()

# %% [markdown] slideshow={"slide_type": "notes"}
# In ratios the gap is flat and then jumps. In levels it drifts and swings with the seasons long
# before the treatment, because the larger towns gain more visits from the same growth. Flat
# **pre-trends** do not prove that the trends would have stayed common, but a drift like this one
# is enough to drop a model.
#
# All of this assumes that the treated start *together*. **Staggered adoption** is beyond this
# lecture: a single interaction then uses towns that are already treated as controls, and can
# mislead badly. See Wooldridge (2023) for the multiplicative case.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### So should you take logs?
#
# - For the effect on the **mean**, no: use PPML. It keeps the zeros, and a change in spread does
#   not fool it.
# - Logs answer another question, about the **typical** proportional change, and only if there are
#   no zeros.
# - When the two differ, as in Kentucky, look at the distributions.
#
# [Lecture 08](08_regression_discontinuity.ipynb) needs no common trend, because a rule supplies
# the comparison.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## 10. Exercises
#
# Replace the three dots and run the cell. Pass unrounded values where you can.
#
# **1. Four means.** The control group goes from 200 to 250, and the treated from 40 to 60. With
# common trends in ratios, what is the effect in percent?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("did.percent", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 1 (click to open)
# The treated grew by a factor of 1.5, and 1.25 of that was the trend.
assert ll.check("did.percent", 100 * ((60 / 40) / (250 / 200) - 1))

# %% [markdown] slideshow={"slide_type": "skip"}
# **2. Back to levels.** With the same means and the same assumption, what is the effect in the
# outcome's own units? Compare it with what OLS in levels would report.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("did.levels", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 2 (click to open)
# Without treatment they would have reached 50. OLS in levels says 20 − 50 = −30.
assert ll.check("did.levels", 60 - 40 * 250 / 200)

# %% [markdown] slideshow={"slide_type": "skip"}
# **3. Jensen.** A programme has $\delta = 0.1$. The shock $\eta$ is log-normal with mean 1. The
# variance of $\ln \eta$ (not of $\eta$, as in the explorer) is 0.9 among the treated after, and
# 0.5 in the other three cells. What does log OLS tend to?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("did.jensen", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 3 (click to open)
# E[ln η] is −0.45 in one cell and −0.25 in the others, so its double difference is −0.2.
assert ll.check("did.jensen", 0.1 - (0.9 - 0.5) / 2)

# %% [markdown] slideshow={"slide_type": "skip"}
# **4. A placebo.** In the simulated `ll.simulate.towns(drift=0.03).data`, the treated towns were
# growing faster anyway. Keep the eight quarters before the treatment, pretend that it began in
# quarter 4, and report PPML's $\delta$, with period dummies. What does that imply for the estimate
# at the real start?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("did.drift", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 4 (click to open)
early = ll.simulate.towns(drift=0.03).data.query("quarter < 8")
placebo = ll.did(early.assign(post=early.quarter >= 4), **panel, period="quarter")
# The two halves are four quarters apart, so the drift alone gives about 0.12. At the real start
# they are six apart, and the estimate is too high by about 0.18.
assert ll.check("did.drift", placebo.estimate["effect"])

# %% [markdown] slideshow={"slide_type": "skip"}
# **5. A small study.** Michigan raised its cap too (`mi == 1` in `injury`). Its budget office asks
# by what percentage the high earners' mean weeks on benefit rose as a result. Report that, without
# controls. Then fit the log regression, draw the slices, and write three sentences for the office.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("did.michigan", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 5 (click to open)
michigan = ll.did(ll.load("injury").query("mi == 1"), **reform)
# A budget depends on the mean, so use PPML. The sample is small and the tail long: the interval
# holds zero as well as a large rise. Give the office the interval, and not only the estimate.
assert ll.check("did.michigan", michigan.estimate["percent"])

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 11. A checklist
#
# After the paper's Table C.2:
#
# | The trend is | The spread of $\ln Y$ | Use | And report |
# | :-- | :-- | :-- | :-- |
# | an amount | does not matter | OLS in levels, with robust errors | the interaction, in the outcome's units |
# | a ratio | is constant, as is its shape, with no zeros | log OLS or PPML | $100\,(e^{\delta} - 1)$ percent |
# | a ratio | may change, or there are zeros | PPML, with robust errors | the same, as an effect on the mean |

# %% [markdown] slideshow={"slide_type": "slide"}
# ### In practice
#
# 1. Choose the trend first, and look at the pre-trends on that scale.
# 2. Show the four means. Count the zeros, and never add one.
# 3. Fit PPML even if the tests pass. If log OLS differs, look at the distributions.
# 4. Cluster by the unit that is treated.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same in Stata and R
#
# | `method=` | Stata | R, with `fixest` |
# | :-- | :-- | :-- |
# | `"ppml"` | `poisson y i.g##i.t, vce(robust)` | `fepois(y ~ g * t, df, vcov = "hetero")` |
# | `"log"` | `regress lny i.g##i.t, vce(robust)` | `feols(log(y) ~ g * t, df, vcov = "hetero")` |
# | `"level"` | `regress y i.g##i.t, vce(robust)` | `feols(y ~ g * t, df, vcov = "hetero")` |
# | with periods | `ppmlhdfe y d, absorb(g period) vce(cluster id)` | `fepois(y ~ d + g + factor(period), df, cluster = ~id)` |

# %% [markdown] slideshow={"slide_type": "notes"}
# ### References
#
# - Bertrand, M., E. Duflo and S. Mullainathan (2004). How much should we trust
#   differences-in-differences estimates? *Quarterly Journal of Economics* 119, 249–275.
# - Chen, J. and J. Roth (2024). Logs with zeros? Some problems and solutions. *Quarterly Journal
#   of Economics* 139, 891–936.
# - Ciani, E. and P. Fisher (2014). Dif-in-dif estimators of multiplicative treatment effects. Bank
#   of Italy, *Temi di Discussione* 985. Read this next.
# - Gourieroux, C., A. Monfort and A. Trognon (1984). Pseudo maximum likelihood methods:
#   applications to Poisson models. *Econometrica* 52, 701–720.
# - Meyer, B., W. K. Viscusi and D. Durbin (1995). Workers' compensation and injury duration:
#   evidence from a natural experiment. *American Economic Review* 85, 322–340.
# - Santos Silva, J. and S. Tenreyro (2006). The log of gravity. *Review of Economics and
#   Statistics* 88, 641–658.
# - Wooldridge, J. (2023). Simple approaches to nonlinear difference-in-differences with panel
#   data. *Econometrics Journal* 26, C31–C66.
