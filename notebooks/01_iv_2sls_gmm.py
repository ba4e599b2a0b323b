# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] slideshow={"slide_type": "slide"}
# # 01 · Instrumental variables, 2SLS and GMM
#
# **What does a year of school do to wages?**
#
# By the end you will be able to
#
# - say how OLS misleads, and in which direction;
# - judge an instrument by its three conditions;
# - build IV, 2SLS and GMM yourself, with correct standard errors;
# - read the J and C tests, and say what they cannot detect.

# %% [markdown] slideshow={"slide_type": "notes"}
# You need OLS, covariances and, from section 4 on, matrix products. If you are new to these
# notebooks, read [Start here](00_start_here.ipynb) first. Then choose **Run ▸ Run All Cells**.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
import statsmodels.api as sm
from numpy.linalg import inv, solve

import lecturelib as ll

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 1. The question
#
# David Card (1995) studied 3,010 young American men. Those with more schooling earn more.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
card = ll.load("card")
words = {"lwage": "Log hourly wage", "educ": "Years of schooling",
         "nearc4": "College nearby (1 = yes)"}
ll.figures.group_means(card, outcome="lwage", by="educ", labels=words)

# %% [markdown] slideshow={"slide_type": "notes"}
# The slope is 0.052: each year of school goes with wages about 5% higher. But the men with sixteen
# years are not the men with twelve plus four years of college. They had other talents, other
# parents and other plans. A government that thinks of keeping children in school longer needs to
# know what the *same* person would earn with one more year.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### What OLS estimates
#
# Write the outcome $Y$ (log wage) in terms of the treatment $D$ (schooling):
#
# $$Y = \beta_0 + \beta D + U.$$
#
# $\beta$ is the causal effect, for now the same for everyone. $U$ is everything else that sets a
# wage. Take the covariance of both sides with $D$, and divide by $\operatorname{Var}(D)$:
#
# $$\hat\beta_{\text{OLS}} \;\to\; \frac{\operatorname{Cov}(Y, D)}{\operatorname{Var}(D)}
# = \beta + \frac{\operatorname{Cov}(U, D)}{\operatorname{Var}(D)}.$$
#
# $D$ is **endogenous** when $\operatorname{Cov}(U, D) \neq 0$. More data do not shrink that term:
# OLS is not *consistent*, meaning that it does not settle on $\beta$ as the sample grows.

# %% [markdown] slideshow={"slide_type": "notes"}
# ## 2. Four ways to be endogenous
#
# Real data never reveal $\beta$, so we first practise on **simulated** data, where we choose it.
# Each time we work out where OLS should settle, and then check it on 200,000 rows.

# %% slideshow={"slide_type": "skip"}
rng = np.random.default_rng(1)
n = 200_000


def slope(y, d):
    return np.cov(y, d)[0, 1] / np.var(d, ddof=1)


def report(truth, limit, estimate):
    print(f"Simulated. Truth {truth:.3f}, limit of OLS {limit:.3f}, OLS {estimate:.3f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### An omitted variable
#
# Ability $Q$ raises both schooling and wages, and we do not see it. If its effect on $Y$ is
# $\gamma$, then $U$ contains $\gamma Q$, and
#
# $$\hat\beta_{\text{OLS}} \to \beta + \gamma\,\frac{\operatorname{Cov}(D, Q)}{\operatorname{Var}(D)}.$$

# %% slideshow={"slide_type": "-"}
ability, taste, luck = rng.normal(size=(3, n))
school = 13 + 1.5 * ability + 2 * taste
pay = 5 + 0.1 * school + 0.2 * ability + 0.3 * luck
report(0.1, 0.1 + 0.2 * 1.5 / (1.5**2 + 2**2), slope(pay, school))

# %% [markdown] slideshow={"slide_type": "notes"}
# The bias is a product, so you can sign it without data: what the missing variable does to the
# outcome, times how it moves with the treatment. Here both are positive and OLS is too large.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Simultaneity
#
# Quantity $Y$ and price $D$ are set together, by supply (whose slope we want) and demand:
#
# $$Y = \beta D + v, \qquad Y = \alpha D + u, \qquad \text{so } D = (u - v)/(\beta - \alpha).$$
#
# The price holds the supply shock $v$. If the shocks are independent, with variances $\sigma_v^2$
# and $\sigma_u^2$, then $\operatorname{Cov}(v, D) = -\sigma_v^2/(\beta - \alpha)$, and
#
# $$\hat\beta_{\text{OLS}} \to \beta + \frac{\operatorname{Cov}(v, D)}{\operatorname{Var}(D)} = \frac{\alpha\,\sigma_v^2 + \beta\,\sigma_u^2}{\sigma_u^2 + \sigma_v^2}.$$

# %% slideshow={"slide_type": "-"}
alpha, beta = -1.0, 0.5
u, v = rng.normal(0, 1, n), rng.normal(0, 2, n)
price = (u - v) / (beta - alpha)
quantity = beta * price + v
report(beta, (alpha * 2**2 + beta * 1**2) / (1**2 + 2**2), slope(quantity, price))

# %% [markdown] slideshow={"slide_type": "notes"}
# OLS gives a weighted average of the two slopes, which is the slope of neither curve. Notice the
# crossing: the weight on *demand* is the variance of *supply*. When supply moves a lot, the market
# slides along the demand curve. We wanted the supply slope of 0.5 and got the wrong sign.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Reverse causality
#
# Police $D$ cut crime: $Y = \beta D + v$. But crime makes cities hire police:
# $D = \delta Y + \eta$. Turn the second equation round, to $Y = D/\delta - \eta/\delta$, and we
# have two crossing curves again. The same formula holds, with $\alpha = 1/\delta$ and
# $u = -\eta/\delta$.

# %% slideshow={"slide_type": "-"}
beta, delta = -0.5, 1.0
v, eta = rng.normal(size=(2, n))  # v and eta/delta both have variance 1
police = (delta * v + eta) / (1 - beta * delta)
crime = beta * police + v
report(beta, (1 / delta + beta) / 2, slope(crime, police))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Measurement error
#
# Wages depend on true schooling $D^*$, but people report $D = D^* + e$. The noise $e$ is unrelated
# to everything else. It adds variance to $D$ and no covariance with $Y$, so OLS shrinks toward
# zero:
#
# $$\hat\beta_{\text{OLS}} \to \beta\,\frac{\sigma_*^2}{\sigma_*^2 + \sigma_e^2},
# \qquad \sigma_*^2 = \operatorname{Var}(D^*),\quad \sigma_e^2 = \operatorname{Var}(e).$$

# %% slideshow={"slide_type": "-"}
family, own = rng.normal(0, np.sqrt(2), size=(2, n))  # true schooling has variance 2 + 2
actual, noise = 13 + family + own, rng.normal(size=n)
wage = 5 + 0.1 * actual + 0.3 * luck
report(0.1, 0.1 * 4 / (4 + 1), slope(wage, actual + noise))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The usual cures make it worse
#
# A **control** removes signal and leaves all the noise. Holding `family` fixed halves
# $\sigma_*^2$.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
fit = sm.OLS(wage, sm.add_constant(np.column_stack([actual + noise, family]))).fit()
report(0.1, 0.1 * 2 / (2 + 1), fit.params[1])

# %% [markdown] slideshow={"slide_type": "-"}
# So does **differencing** two surveys to remove a *fixed effect*, a person's unchanging traits. If
# signal and noise have correlations $\rho_*$ and $\rho_e$ between the surveys,
#
# $$\hat\beta_{\text{OLS}} \to \beta \Big/ \left(1 + \frac{\sigma_e^2 (1-\rho_e)}{\sigma_*^2 (1-\rho_*)}\right).$$

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
def change(x, rho):  # x in a second period, with autocorrelation rho, minus x in the first
    return (rho - 1) * (x - x.mean()) + np.sqrt(1 - rho**2) * rng.normal(0, x.std(), n)


d_actual, d_noise = change(actual, 0.9), change(noise, 0.2)
d_wage = 0.1 * d_actual + 0.3 * change(luck, 0)
report(0.1, 0.1 / (1 + 1 * (1 - 0.2) / (4 * (1 - 0.9))), slope(d_wage, d_actual + d_noise))

# %% [markdown] slideshow={"slide_type": "notes"}
# True schooling hardly changes between two surveys, while the reporting error is mostly new each
# time: usually $\rho_* > \rho_e$. The differences are then mostly noise. Here they keep a third of
# the effect, where plain OLS kept four fifths. A coefficient that falls when you add controls or
# fixed effects may have lost its signal, not its bias.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: sources of bias
#
# The true effect is 1. The blue line is the IV estimate, which we build next.
#
# **Predict first.** Which sources push OLS up, and which down? Which could never change its sign?

# %% slideshow={"slide_type": "slide"}
ll.explore("iv.bias")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** Measurement error only ever flattens the line, while strong simultaneity tips
# it over. An omitted variable and reverse causality push OLS up here because we chose positive
# links; with negative ones they too can reverse the sign, as with the police. Press *New sample*:
# OLS stays loyal to its wrong limit, and IV wobbles more, but around the truth. One remedy serves
# all four problems, and it costs precision.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 3. Instrumental variables
#
# Part of the variation in schooling is tainted by $U$. An **instrument** $Z$ picks out a part that
# is not. Card's idea: a college nearby makes studying cheaper.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
ll.figures.instrument_graph()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three conditions
#
# 1. **Relevance.** $Z$ moves $D$: $\operatorname{Cov}(D, Z) \neq 0$. *Men near a college study
#    longer.*
# 2. **Exclusion.** $Z$ affects $Y$ only through $D$. *The college does nothing for your wage
#    unless you study.*
# 3. **Independence.** $Z$ is as good as randomly assigned. *Families near a college are like other
#    families.*
#
# Conditions 2 and 3 together give $\operatorname{Cov}(U, Z) = 0$.

# %% [markdown] slideshow={"slide_type": "notes"}
# Keep the last two apart, because they fail for different reasons. Independence is about what
# causes $Z$; exclusion is about what $Z$ causes. The Vietnam draft lottery was random, so it is
# independent. Yet some men with unlucky numbers stayed in college to avoid service, so it may
# reach wages by another road than the army. Only relevance can be read off the data. The other two
# concern $U$, which we never see, and must be argued.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The estimator
#
# Take the covariance of $Y = \beta_0 + \beta D + U$ with $Z$ this time. The last term vanishes:
#
# $$\operatorname{Cov}(Y, Z) = \beta \operatorname{Cov}(D, Z) + \underbrace{\operatorname{Cov}(U, Z)}_{0}
# \quad\Longrightarrow\quad
# \beta = \frac{\operatorname{Cov}(Y, Z)}{\operatorname{Cov}(D, Z)}.$$
#
# Divide top and bottom by $\operatorname{Var}(Z)$, and each becomes a regression slope:
#
# $$\beta = \frac{\text{slope of } Y \text{ on } Z}{\text{slope of } D \text{ on } Z}
# = \frac{\textbf{reduced form}}{\textbf{first stage}}.$$

# %% [markdown] slideshow={"slide_type": "notes"}
# In words: the instrument changes wages only by changing schooling. So its effect on wages is its
# effect on schooling times the return to schooling, and we divide to get the return. With a binary
# instrument both slopes are differences in means, and the ratio is called the **Wald estimator**.
#
# Return to the simulated world of omitted ability, and build a college, at random, near half of
# the people.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Does it work? A simulation with a true return of 0.1

# %% slideshow={"slide_type": "-"}
world = pd.DataFrame({"near": rng.integers(2, size=n)})
world["school"] = 12.5 + 1.0 * world.near + 1.5 * ability + 2 * taste
world["wage"] = 5 + 0.1 * world.school + 0.2 * ability + 0.3 * luck
fit = ll.iv(world, outcome="wage", endogenous="school", instruments="near")

print(f"OLS         {slope(world.wage, world.school):.4f}")
print(f"IV by hand  {slope(world.wage, world.near) / slope(world.school, world.near):.4f}")
print(f"ll.iv       {fit.estimate['school']:.4f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# IV finds the truth without ever seeing ability. Now the real data. Always look at both stages
# before you divide: if the reduced form is flat, there is no effect to find, and if the first
# stage is flat, there is no instrument.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Card's two stages

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
ll.figures.iv_stages(card, outcome="lwage", treatment="educ", instrument="nearc4", labels=words)

# %% [markdown] slideshow={"slide_type": "notes"}
# Men who grew up near a four-year college have 0.829 more years of school and log wages higher by
# 0.156. The third panel plots the same two groups, wage against schooling. IV is the slope of the
# line through them, 0.188, far steeper than OLS. That is suspiciously large, and section 4 will
# find a reason.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The classic: quarter of birth
#
# American children start school by calendar year, but could leave on a birthday. Those born early
# in the year start older, and so can leave with less schooling.
#
# | Angrist and Krueger (1991), 329,509 men | Estimate |
# | :-- | --: |
# | A first-quarter birth costs, in years of school | 0.109 |
# | and in log wages | 0.0111 |
# | The return to a year (standard error 0.024) | **0.102** |
#
# Their census is not bundled. Here is a **simulated** one like it, whose true return is 0.1.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
for size in (329_509, 10_000):
    census = ll.simulate.birth_quarter(n=size, seed=3).data
    fit = ll.iv(census, outcome="lwage", endogenous="educ", instruments="first_quarter")
    low, high = fit.tidy().loc["educ", ["ci_low", "ci_high"]]
    print(f"{size:>7,} men: {fit.estimate['educ']:.3f}, 95% interval {low:.3f} to {high:.3f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# With a dummy for each quarter, and year of birth held fixed, the real data give 0.105 (0.020).
#
# Go through the conditions. Relevance comes from the law. Independence asks that the season of
# birth be unrelated to family background, and exclusion that being older than one's classmates not
# matter in itself. Both are plausible, and both have been disputed.
#
# A birthday is a tiny nudge, so it takes a census to measure what it does. With homoskedastic
# errors (of the same variance for everyone), the standard error of IV is about that of OLS divided
# by $|\operatorname{Corr}(D, Z)|$. An instrument with a correlation of 0.1 needs a hundred times
# the data for the same precision.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: supply and demand
#
# An instrument also untangles simultaneity, if it moves one curve and leaves the other alone.
#
# **Predict first.** Storms keep fishing boats in port, which shifts *supply*. Which curve's slope
# will they reveal?

# %% slideshow={"slide_type": "slide"}
ll.explore("iv.market")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** Set the shift to zero: the days form a cloud that shows neither curve. Raise
# it, and the five means spread out along the curve that stays *still*. To estimate demand you need
# a supply shifter. Switch the instrument to demand, and supply appears. OLS improves as the shift
# grows, but stays contaminated by the unseen shocks.
#
# Kathryn Graddy (1995) recorded such a market: 97 days of whiting sales in New York. Wave height
# at sea is the instrument. With price and quantity in logs, the slope is the elasticity of demand.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A real demand curve

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
fish = ll.load("fish")
names = {"ltotqty": "Log quantity sold", "lavgprc": "Log price", "wave2": "Recent wave height"}
ll.figures.iv_stages(fish, outcome="ltotqty", treatment="lavgprc", instrument="wave2", labels=names)

# %% slideshow={"slide_type": "skip"}
ll.compare({
    "OLS": ll.ols(fish, outcome="ltotqty", regressors="lavgprc"),
    "IV": ll.iv(fish, outcome="ltotqty", endogenous="lavgprc", instruments="wave2"),
}, rows="lavgprc")

# %% [markdown] slideshow={"slide_type": "notes"}
# High waves raise the price and lower sales. IV finds demand more elastic than OLS does, as the
# formula for simultaneity predicts, though with much more uncertainty. Exclusion here means that
# weather at sea does not change New Yorkers' appetite for fish. (These standard errors treat days
# as independent, which stormy spells are not.)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 4. Two-stage least squares
#
# Colleges are not built at random. Do men who grew up near one differ in other ways, such as IQ?

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
home = ["smsa66", *(f"reg66{i}" for i in range(2, 10))]  # city and region in 1966
ll.compare({
    "No controls": ll.ols(card, outcome="IQ", regressors="nearc4"),
    "Same kind of place": ll.ols(card, outcome="IQ", regressors=["nearc4", *home]),
}, rows="nearc4")

# %% [markdown] slideshow={"slide_type": "notes"}
# They score 2.6 points higher, so independence fails as it stands. Among men from the same region
# and the same kind of place, the gap all but disappears. The instrument is credible only *given
# controls* $X$, and we need an estimator that can hold them fixed. Besides the home in 1966, we
# follow Card in controlling for experience and its square, race, and living in a city (`smsa`) or
# the South in 1976. `ll.datasets("card")` explains every column.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The recipe
#
# The model is now $Y = \beta_0 + \beta D + X\theta + U$.
#
# 1. **First stage.** Regress $D$ on $Z$ *and* $X$. The fitted value $\hat D$ is the part of
#    schooling that the instrument and the controls predict.
# 2. **Second stage.** Regress $Y$ on $\hat D$ *and* $X$.

# %% slideshow={"slide_type": "-"}
controls = ["exper", "expersq", "black", "smsa", "south", *home]
exog = sm.add_constant(card[controls])
first = sm.OLS(card.educ, exog.assign(nearc4=card.nearc4)).fit()
second = sm.OLS(card.lwage, exog.assign(educ=first.fittedvalues)).fit()
print(f"First stage {first.params['nearc4']:.3f}, 2SLS {second.params['educ']:.4f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# Why it works: write $D = \hat D + \hat V$, with $\hat V$ the first-stage residual. Then
# $Y = \beta_0 + \beta \hat D + X\theta + (U + \beta \hat V)$. The regressors $\hat D$ and $X$ are
# unrelated to $U$ by assumption, and to $\hat V$ because least squares makes them so. With several
# instruments nothing changes: the first stage blends them into one $\hat D$. With several
# endogenous regressors, each gets a first stage, and you need at least as many instruments as
# there are of them.
#
# Doing it by hand has two traps.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Trap 1: controls belong in both stages
#
# The first stage's residual, $\hat V = D - \hat D$, ends up in the second stage's error. Leave $X$
# out of the first stage, and $\hat V$ is no longer unrelated to $X$.

# %% slideshow={"slide_type": "-"}
bare = sm.OLS(card.educ, sm.add_constant(card.nearc4)).fit()
wrong = sm.OLS(card.lwage, exog.assign(educ=bare.fittedvalues)).fit()
print(f"Controls in both stages     {second.params['educ']:.4f}")
print(f"Controls in the second only {wrong.params['educ']:.4f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Trap 2: the second stage's standard errors are wrong
#
# That regression takes $U + \beta\hat V$ for the error. The real error is $U$, so the residuals
# must use **actual** schooling. With $\hat{\mathbf X}$ the second stage's $K$ regressors,
#
# $$\widehat{\operatorname{Var}}(\hat\beta) = s^2 (\hat{\mathbf X}'\hat{\mathbf X})^{-1}, \qquad
# s^2 = \frac{1}{n-K}\sum_i (Y_i - \hat\beta_0 - \hat\beta D_i - X_i\hat\theta)^2.$$

# %% slideshow={"slide_type": "-"}
residual = card.lwage - exog.assign(educ=card.educ) @ second.params
X_hat = exog.assign(educ=first.fittedvalues).to_numpy()
variance = residual @ residual / second.df_resid * inv(X_hat.T @ X_hat)
print(f"Second regression's own {second.bse['educ']:.4f}, correct {np.sqrt(variance[-1, -1]):.4f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# Here the two happen to be close. In general the mistake can go either way and be large, as
# exercise 4 shows. So build 2SLS by hand once, and let software do it afterwards.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### In one line

# %% slideshow={"slide_type": "-"}
card_iv = ll.iv(card, outcome="lwage", endogenous="educ", instruments="nearc4",
                controls=controls, cov="classical")
card_iv

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Published, and reproduced

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
ll.replicate("card-textbook")

# %% [markdown] slideshow={"slide_type": "notes"}
# The estimate and its error equal ours by hand, and the textbook's. We asked for classical errors
# to match the book; the default is robust to heteroskedasticity. The **first-stage F** under the
# table tests that the instruments have no effect on $D$. Below about 10, they are called weak.
#
# So the suspicious 0.188 was partly a comparison of places. (The controls for 1976 deserve some
# suspicion of their own: where a man lives may be a *result* of his schooling.)
#
# A year of school raises the log wage by 0.132, against 0.075 by OLS with the same controls. If
# omitted ability were the whole story, IV should be the *smaller*. Perhaps measurement error pulls
# OLS down. Perhaps men whose schooling depends on a nearby college gain unusually much from it.
# Perhaps the instrument is flawed. Or it is chance: the interval runs from 0.024 to 0.239, and
# holds the OLS estimate comfortably.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 5. Forbidden regressions
#
# "Replace $D$ with $\hat D$" is safe only when $\hat D$ comes from least squares and enters
# linearly. Otherwise, **give each endogenous term its own instrument.**
#
# | The model has | Forbidden: OLS on | Right: instrument it with |
# | :-- | :-- | :-- |
# | $D^2$ | $\hat D^2$ | $Z^2$, or $\hat D^2$ |
# | $D \cdot X$, with a control $X$ | $\hat D \cdot X$ | $Z \cdot X$ |
# | A binary $D$ | a probit's fitted probability $\hat p$ | $\hat p$, or just $Z$ |

# %% [markdown] slideshow={"slide_type": "notes"}
# Least squares guarantees that $\hat V$ is uncorrelated with $\hat D$. It promises nothing about
# $\hat D^2$, or $\hat D \cdot X$, or the fitted value of a probit (a model that bends a linear
# index into a probability). Plugging those in works only if the first stage is exactly right in
# ways that 2SLS never needed.
#
# The right-hand column asks a little more too: that $U$ be unrelated to every function of $Z$ and
# $X$, as it is when $Z$ is randomised and $X$ exogenous. And a binary $Z$ equals its own square,
# so it cannot trace a curve by itself.
#
# We try each row on 300 simulated samples, where the coefficient of interest is 0.5. For speed,
# here is the recipe of section 4 in matrices:
# $\hat b = (\hat{\mathbf X}'\hat{\mathbf X})^{-1}\hat{\mathbf X}'y$, with $y$ the column of
# outcomes.

# %% slideshow={"slide_type": "skip"}
def ols(y, regressors):  # the first regressor's coefficient
    X = np.column_stack([*regressors, np.ones(len(y))])
    return solve(X.T @ X, X.T @ y)[0]


def tsls(y, regressors, instruments):
    Z = np.column_stack([*instruments, np.ones(len(y))])
    return ols(y, [Z @ solve(Z.T @ Z, Z.T @ column) for column in regressors])

# %% slideshow={"slide_type": "skip"}
def many_samples(case, estimate, term):  # estimate gets a DataFrame with the columns y, d, z, x
    draws = [estimate(ll.simulate.nonlinear_model(case, seed=seed).data) for seed in range(300)]
    draws = pd.DataFrame(draws, columns=["Forbidden", "IV"])
    return ll.figures.sampling_distributions(draws, truth=0.5, xlabel=f"Coefficient on {term}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A square
#
# $Y = D + 0.5\,D^2 + U$, and the spread of $D$ grows with $Z$.

# %% slideshow={"slide_type": "-"}
def square(s):
    d_hat = np.polyval(np.polyfit(s.z, s.d, 1), s.z)
    return ols(s.y, [d_hat**2, d_hat]), tsls(s.y, [s.d**2, s.d], [s.z**2, s.z])


many_samples("square", square, "D²")

# %% [markdown] slideshow={"slide_type": "notes"}
# The mean of a square is the square of the mean *plus the variance*. The forbidden regression
# mistakes the growing variance of $D$ for curvature in its effect.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### An interaction
#
# $Y = D + 0.5\,D X + U$ with a binary $X$, and the instrument is twice as strong when $X = 1$.

# %% slideshow={"slide_type": "skip"}
def interaction(s):
    d_hat = sm.OLS(s.d, sm.add_constant(s[["z", "x"]])).fit().fittedvalues
    forbidden = ols(s.y, [d_hat * s.x, d_hat, s.x])
    return forbidden, tsls(s.y, [s.d * s.x, s.d, s.x], [s.z * s.x, s.z, s.x])


many_samples("interaction", interaction, "D × X")

# %% [markdown] slideshow={"slide_type": "skip"}
# One pooled first stage hides the difference in strength, so a difference in the *first stage* is
# reported as a difference in the *effect*. In `ll.iv`, make the products as new columns and pass
# lists: `endogenous=["d", "d_x"], instruments=["z", "z_x"]`.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A binary treatment
#
# $Y = 0.5\,D + X + U$. The chance that $D = 1$ rises with $Z$ and then levels off, as no probit
# does.

# %% slideshow={"slide_type": "-"}
def binary(s):
    p_hat = sm.Probit(s.d, sm.add_constant(s[["z", "x"]])).fit(disp=0).predict()
    return ols(s.y, [p_hat, s.x]), tsls(s.y, [s.d, s.x], [p_hat, s.x])


many_samples("binary", binary, "D")

# %% [markdown] slideshow={"slide_type": "notes"}
# The probit is the wrong model here, as it may be in any study. As a *regressor*, $\hat p$ must be
# the true probability. As an *instrument* it only has to be correlated with $D$ and not with $U$,
# so the same wrong probit does no harm.
#
# A binary **outcome** needs no special machinery either. Do not run a probit on $\hat D$. Plain
# 2SLS, a *linear probability model*, estimates an average effect on the probability; use robust
# errors. In the simulated world of section 3 we can check it by giving everyone one more year of
# school.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### A binary outcome: 2SLS serves

# %% slideshow={"slide_type": "skip"}
world["well_paid"] = world.wage > 6.3
truth = (world.wage + 0.1 > 6.3).mean() - world.well_paid.mean()
fit = ll.iv(world, outcome="well_paid", endogenous="school", instruments="near")
print(f"Simulated. A year raises the chance of being well paid by {truth:.3f}")
print(f"2SLS {fit.estimate['school']:.3f}, OLS {slope(world.well_paid, world.school):.3f}")
predicted = world.groupby("near").school.transform("mean")
forbidden = sm.Probit(world.well_paid, sm.add_constant(predicted)).fit(disp=0)
print(f"Probit on the prediction: coefficient {forbidden.params['school']:.3f}, "
      f"mean marginal effect {forbidden.get_margeff().margeff[0]:.3f}")

# %% [markdown] slideshow={"slide_type": "skip"}
# The forbidden probit's coefficient is not an effect on the probability, and its standard error
# ignores the first stage. With a binary instrument its marginal effect only retraces 2SLS. With any
# other, it would rest on normal errors, which 2SLS does not need.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 6. The generalised method of moments
#
# Card also recorded two-year colleges. Two instruments give two estimates of one $\beta$. How
# should we combine them?
#
# Stack all $K$ regressors (constant, controls, $D$) in $\mathbf X$, and all $L$ exogenous
# variables (constant, controls, instruments) in $\mathbf Z$. Our assumption is $L$ **moment
# conditions**: no column of $\mathbf Z$ is correlated with the error. For candidate coefficients
# $b$, their sample version is
#
# $$g(b) = \tfrac1n\, \mathbf Z'(y - \mathbf X b).$$
#
# If $L = K$, we can solve $g(b) = 0$, and that is IV. If $L > K$, the model is **overidentified**:
# no $b$ makes every moment zero.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Get as close as you can
#
# GMM (Hansen 1982) minimises a weighted sum of squared moments, with an $L \times L$ weight
# $\mathbf W$:
#
# $$J(b) = n\, g(b)'\,\mathbf W\, g(b).$$
#
# Set the derivative to zero, $\mathbf X'\mathbf Z \mathbf W \mathbf Z'(y - \mathbf X b) = 0$, and
# solve:
#
# $$\hat b = (\mathbf X'\mathbf Z \mathbf W \mathbf Z'\mathbf X)^{-1}\, \mathbf X'\mathbf Z \mathbf W \mathbf Z' y.$$
#
# Let $\mathbf G = \mathbf Z'\mathbf X / n$, let $z_i$ be row $i$ of $\mathbf Z$, and let
# $\mathbf S$ be the variance of $z_i U_i$. The variance of $\hat b$ is a *sandwich*, with
# $\mathbf S$ as the filling:
#
# $$\operatorname{Var}(\hat b) \approx \tfrac1n\,(\mathbf G'\mathbf W\mathbf G)^{-1}\;
# \mathbf G'\mathbf W \mathbf S \mathbf W\mathbf G\;(\mathbf G'\mathbf W\mathbf G)^{-1}.$$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The efficient weight
#
# The variance is smallest at $\mathbf W = \mathbf S^{-1}$, where the sandwich collapses to
# $(\mathbf G'\mathbf S^{-1}\mathbf G)^{-1}/n$. But $\mathbf S$ depends on the errors, so take two
# steps.
#
# 1. Use $\mathbf W = (\mathbf Z'\mathbf Z)^{-1}$. Put that in the formula for $\hat b$: **it is
#    2SLS**.
# 2. From its residuals $\hat U_i$, form $\hat{\mathbf S} = \frac1n \sum_i \hat U_i^2\, z_i z_i'$,
#    and use $\mathbf W = \hat{\mathbf S}^{-1}$.
#
# Under homoskedasticity $\mathbf S = \sigma^2 \operatorname{E}[z_i z_i']$, a multiple of what step
# 1 inverts. So 2SLS is efficient then, and in general only then.

# %% [markdown] slideshow={"slide_type": "notes"}
# Any weight that keeps $J$ positive unless all moments are zero gives a consistent estimate, since
# at the truth they all tend to zero. The weight decides only the precision. To see how, take a
# case with just two moments.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: the GMM criterion
#
# Two equally large experiments each randomise an instrument for the same treatment, but one has a
# much noisier outcome. Each wants its own estimate, and contributes a parabola to $J(b)$.
#
# **Predict first.** The second experiment's errors are three times as large. Should the quiet one
# get half of the weight, three quarters, nine tenths, or all of it?

# %% slideshow={"slide_type": "slide"}
ll.explore("iv.gmm")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** The thick curve is the sum of the two thin ones. As the weight moves, its
# minimum slides from one experiment's answer to the other's. The standard error is lowest near
# nine tenths: three times the noise is nine times the variance, and weights should be inverse to
# *variances*. Even the noisy experiment is worth something. Now set the noise to × 1: the
# efficient weight meets 2SLS.

# %% [markdown] slideshow={"slide_type": "notes"}
# Here it is by hand, with both colleges as instruments. We keep only four controls, because that
# is the model for which we have Stata's output to compare with. Without the controls for place it
# is less credible, so treat its large estimate as arithmetic practice.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### GMM by hand: two small functions

# %% slideshow={"slide_type": "-"}
few = ["exper", "expersq", "black", "south"]
y = card.lwage.to_numpy()
X = sm.add_constant(card[[*few, "educ"]]).to_numpy()
Z = sm.add_constant(card[[*few, "nearc2", "nearc4"]]).to_numpy()


def gmm(Z, W):
    return solve(X.T @ Z @ W @ Z.T @ X, X.T @ Z @ W @ Z.T @ y)


def moment_variance(Z, b):
    return (Z.T * (y - X @ b) ** 2) @ Z / len(y)

# %% slideshow={"slide_type": "slide"} title="GMM by hand: the two steps"
b_2sls = gmm(Z, inv(Z.T @ Z))  # step 1
S = moment_variance(Z, b_2sls)
b_gmm = gmm(Z, inv(S))  # step 2

G = Z.T @ X / len(y)
bread = inv(G.T @ inv(S) @ G) @ G.T @ inv(S)
sandwich = bread @ moment_variance(Z, b_gmm) @ bread.T / len(y)
print(f"2SLS {b_2sls[-1]:.4f}, GMM {b_gmm[-1]:.4f} (std. error {np.sqrt(sandwich[-1, -1]):.4f})")

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
model = {"outcome": "lwage", "endogenous": "educ", "instruments": ["nearc2", "nearc4"],
         "controls": few, "small": False}  # divide by n, as we did, and not by n − K
fits = {name: ll.iv(card, **model, method=name) for name in ("2SLS", "GMM", "LIML")}
ll.compare(fits, rows="educ")

# %% [markdown] slideshow={"slide_type": "notes"}
# GMM gains almost nothing here, which is common: it pays only when heteroskedasticity is strong.
# The third column is **LIML** (limited-information maximum likelihood), a relative of 2SLS that is
# less biased when instruments are many or weak. With as many instruments as endogenous regressors,
# all three are the same estimator.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 7. Testing what can be tested
#
# ### Hansen's J: do the instruments agree?
#
# If every moment condition is true, the minimised criterion differs from zero only by chance. With
# the efficient weight,
#
# $$J(\hat b) \;\sim\; \chi^2_{L-K} \quad\text{in large samples.}$$
#
# Estimation uses up $K$ of the $L$ moments, and only the rest can be tested. With one left, a $J$
# above 3.84 rejects at the 5% level.

# %% slideshow={"slide_type": "-"}
def hansen_j(Z, S):
    g = Z.T @ (y - X @ gmm(Z, inv(S))) / len(y)
    return len(y) * g @ inv(S) @ g


print(f"J = {hansen_j(Z, S):.3f}, with {Z.shape[1] - X.shape[1]} degree of freedom")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The C test: is one suspect exogenous?
#
# Compute $J$ with the suspect among the instruments, and without. If it is innocent, the
# difference $C$ is $\chi^2$ with one degree of freedom for each suspect. Both $J$ use the larger
# model's $\hat{\mathbf S}$, which keeps $C$ from being negative.
#
# Let the suspect be schooling itself. If it passes, OLS would do.

# %% slideshow={"slide_type": "-"}
Z_plus = np.column_stack([Z, card.educ])
S_plus = moment_variance(Z_plus, gmm(Z_plus, inv(Z_plus.T @ Z_plus)))
print(f"C = {hansen_j(Z_plus, S_plus) - hansen_j(Z, S_plus[:-1, :-1]):.3f}")

# %% slideshow={"slide_type": "skip"}
fits["GMM"].diagnostics()

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Our J and C are Stata's"
ll.replicate("card-two-colleges")

# %% [markdown] slideshow={"slide_type": "notes"}
# Our J and C are the rows `overidentification` and `endogeneity`, and equal Stata's.
# ([Lecture 02](02_iv_validity.ipynb) explains the other rows.) J, at 1.865, finds no quarrel
# between the two colleges. C, at 26.993, says that OLS and IV differ by far more than chance. That
# convicts schooling only if the instruments are valid: every C test takes the remaining instruments
# on trust.
#
# The suspect can also be an instrument, or several, as long as enough others remain. Suppose we
# trust the colleges and wonder about a third candidate: whether the family had a library card. C
# then has one degree of freedom where J has two, so it aims all its power at the suspect.

# %% slideshow={"slide_type": "skip"}
three = ll.iv(card, outcome="lwage", endogenous="educ", controls=few,
              instruments=["nearc2", "nearc4", "libcrd14"])
three.c_test("libcrd14")

# %% [markdown] slideshow={"slide_type": "notes"}
# It rejects: the library card points to a different return than the colleges do. Which of them is
# at fault is for argument to settle.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: instruments for schooling
#
# Now make the choices yourself. Parents' schooling is on offer too. It is missing for some men, so
# watch the sample size.
#
# **Predict first.** Does adding a second instrument always raise the first-stage F? And are the
# strongest instruments the most believable?

# %% slideshow={"slide_type": "slide"}
ll.explore("iv.card")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** Untick the two-year college: you are back at the published estimate, and F
# *rises*, because F measures strength per instrument. Tick only the two parents. F is huge, the
# interval is narrow, and J is content. Yet educated parents pass on ability, money and contacts,
# so they are hardly valid instruments. Last, with the four-year college alone, untick the controls
# one by one. Choices about credibility move the estimate far more than the choice among 2SLS, LIML
# and GMM.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 8. How it fails
#
# ### J passes when the instruments are wrong in the same way
#
# Simulate two parents whose schooling reflects the family's ability. The true return is 0.1.

# %% slideshow={"slide_type": "-"}
kin = pd.DataFrame({name: ability + rng.normal(size=n) for name in ("father", "mother")})
kin["school"] = 13 + 0.5 * (kin.father + kin.mother) + ability + 2 * taste
kin["wage"] = 5 + 0.1 * kin.school + 0.2 * ability + 0.3 * luck

fit = ll.iv(kin, outcome="wage", endogenous="school", instruments=["father", "mother"])
p_value = fit.diagnostics().p_value["overidentification"]
print(f"Simulated. OLS {slope(kin.wage, kin.school):.3f}, IV {fit.estimate['school']:.3f}")
print(f"IV's standard error {fit.std_error['school']:.4f}, J's p-value {p_value:.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The estimate is precise, further from the truth than OLS, and passes its test. J asks whether the
# instruments agree *with each other*, and these two tell the same lie. It is also a test of
# everything at once. When it rejects, it does not say which instrument is at fault, or whether the
# model's form is.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three more ways
#
# - **A small flaw, magnified.** IV tends to
#   $\beta + \operatorname{Cov}(U, Z)/\operatorname{Cov}(D, Z)$. A small first stage turns a slight
#   violation into a large bias.
# - **Weak instruments.** IV is consistent, but not unbiased. When F is small, 2SLS leans toward
#   OLS, and its intervals cover the truth less often than they claim.
# - **Effects that differ.** IV then measures the effect on the people whom the instrument moves.
#   Two valid instruments can disagree, and J can reject them both.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### So what does a year of school do?
#
# For men whose schooling depended on a college nearby, it raises wages by **about 13%, give or
# take 11**.
#
# That rests on an argument: among similar places, a college matters only through schooling. No
# test here has proved it.
#
# [Lecture 02](02_iv_validity.ipynb) takes up flawed and weak instruments, and
# [lecture 03](03_late_compliers.ipynb) effects that differ.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## 9. Exercises
#
# Replace the three dots and run the cell. Give numbers to three decimals, or pass the unrounded
# value.
#
# **1. A Wald estimate.** Use `nearc2`, a two-year college nearby, as the only instrument, with no
# controls. From four group means in `card`, what is the return to a year of school?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("iv.wald", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 1 (click to open)
# The reduced form and the first stage are each a gap between two means. Divide them.
means = card.groupby("nearc2")[["lwage", "educ"]].mean()
gaps = means.loc[1] - means.loc[0]
assert ll.check("iv.wald", gaps.lwage / gaps.educ)

# %% [markdown] slideshow={"slide_type": "skip"}
# **2. Name the condition.** A government picks the towns for new colleges by lottery. The colleges
# raise enrolment. They also attract firms, which pay more to everyone in town, graduate or not.
# You use "my town won" as an instrument for schooling. Which condition fails: `"relevance"`,
# `"exclusion"` or `"independence"`?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("iv.condition", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 2 (click to open)
# Enrolment rises, so the instrument is relevant. The lottery makes winning and losing towns
# alike, so it is independent. But the firms are a second road from the instrument to wages.
assert ll.check("iv.condition", "exclusion")

# %% [markdown] slideshow={"slide_type": "skip"}
# **3. Noise and controls.** The true return is 0.1. True schooling has variance 9, and reports add
# noise of variance 1. Your controls explain two thirds of the variance of true schooling, and
# nothing else is wrong. What does OLS with those controls tend to?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("iv.attenuation", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 3 (click to open)
# The controls leave a third of the signal, and all of the noise.
signal_left = 9 * (1 - 2 / 3)
assert ll.check("iv.attenuation", 0.1 * signal_left / (signal_left + 1))

# %% [markdown] slideshow={"slide_type": "skip"}
# **4. A standard error by hand.** In `fish`, estimate the demand for whiting by two OLS
# regressions: `ltotqty` on `lavgprc`, with the wind speeds `speed2` and `speed3` as instruments
# and `mon`, `tues`, `wed` and `thurs` as controls. What is the correct classical standard error of
# the elasticity? Compare it with what the second regression prints.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("iv.standard_error", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 4 (click to open)
days = sm.add_constant(fish[["mon", "tues", "wed", "thurs"]])
stage_1 = sm.OLS(fish.lavgprc, days.join(fish[["speed2", "speed3"]])).fit()
fitted = days.assign(price=stage_1.fittedvalues)
stage_2 = sm.OLS(fish.ltotqty, fitted).fit()
# The residuals use the actual price. Here they are the larger, so stage_2.bse is too small.
errors = fish.ltotqty - days.assign(price=fish.lavgprc) @ stage_2.params
covariance = errors @ errors / stage_2.df_resid * inv(fitted.T @ fitted)
assert ll.check("iv.standard_error", np.sqrt(covariance[-1, -1]))

# %% [markdown] slideshow={"slide_type": "skip"}
# **5. Does the return differ by race?** Add `educ` × `black` to the model of section 4, with the
# same `controls`. Build a second instrument from `nearc4`, and avoid the forbidden regression.
# What is the coefficient on the interaction?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("iv.interaction", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 5 (click to open)
# The interaction contains schooling, so it is endogenous. Its instrument is nearc4 × black.
# The first stages are weak, so even the wide interval of this fit flatters it.
crossed = card.assign(educ_black=card.educ * card.black, near_black=card.nearc4 * card.black)
by_race = ll.iv(crossed, outcome="lwage", endogenous=["educ", "educ_black"],
                instruments=["nearc4", "near_black"], controls=controls)
assert ll.check("iv.interaction", by_race.estimate["educ_black"])

# %% [markdown] slideshow={"slide_type": "skip"}
# **6. Test the parents.** Instrument schooling with `nearc2`, `nearc4`, `fatheduc` and `motheduc`,
# with the `controls` of section 4 and robust errors. Trusting the two colleges, what is the C
# statistic for the two parents? Does the result persuade you to use them?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("iv.c_test", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 6 (click to open)
all_four = ll.iv(card, outcome="lwage", endogenous="educ", controls=controls,
                 instruments=["nearc2", "nearc4", "fatheduc", "motheduc"])
parents = all_four.c_test(["fatheduc", "motheduc"])
# C does not reject. But the colleges alone give so wide an interval that almost any estimate
# agrees with them. A test with little power is poor evidence of innocence.
assert ll.check("iv.c_test", parents.statistic)

# %% [markdown] slideshow={"slide_type": "skip"}
# **7. A small study: the control that is not exogenous.** In these data, experience is not
# measured. It is computed as age − schooling − 6; verify that. So if schooling is endogenous,
# `exper` and `expersq` are too. Find instruments for them among things that nobody chooses, keep
# `nearc4` and the other controls, and estimate the return again. Report it here. Then write three
# sentences for a minister of education: the estimate, its uncertainty, and the assumption you
# would most like to check.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("iv.experience", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 7 (click to open)
assert (card.exper == card.age - card.educ - 6).all()
# Nobody chooses their age. Age instruments experience, and its square the square.
study = ll.iv(card.assign(agesq=card.age**2), outcome="lwage",
              endogenous=["educ", "exper", "expersq"], instruments=["nearc4", "age", "agesq"],
              controls=["black", "smsa", "south", *home])
# For the minister: a year of school raised these men's wages by roughly an eighth. The data
# allow at least a thirtieth to a fifth, and the first stage is on the weak side. It all assumes
# that places with a college would have paid no more, had their men not studied longer.
assert ll.check("iv.experience", study.estimate["educ"])

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 10. A checklist
#
# 1. Name the source of endogeneity, and the bias that you expect.
# 2. Argue exclusion and independence separately. Say which controls they need.
# 3. Show the first stage, its F, and the reduced form.
# 4. Put the same controls in both stages, and let software compute the errors.
# 5. Use robust errors. If the instrument is assigned to whole towns or schools, their members are
#    not independent evidence: name the town or school in `cluster=`. With only dozens of
#    clusters, expect the interval to be somewhat too short.
# 6. Give each endogenous term its own instrument.
# 7. Report OLS beside IV, with intervals. With spare instruments, add LIML and J.
# 8. Never present a passed J as proof of validity.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same in Stata and R
#
# | `ll.iv(...)` with | Stata | R |
# | :-- | :-- | :-- |
# | the defaults | `ivreg2 y x (d = z1 z2), robust small` | `fit <- fixest::feols(y ~ x \| d ~ z1 + z2, df, vcov = "hetero")` |
# | `cluster="g"` | `cluster(g)` in place of `robust` | `vcov = ~g` |
# | `method="liml"` | add `liml` | `ivmodel::LIML(ivmodel::ivmodel(y, d, cbind(z1, z2), x))` |
# | `method="gmm"` | add `gmm2s` | `gmm::gmm(y ~ d + x, ~ z1 + z2 + x, vcov = "MDS", centeredVcov = FALSE, data = df)` |
# | `.diagnostics()` | add `first endog(d)` | `fixest::fitstat(fit, ~ ivwald + sargan + wh)` |
# | `.c_test("z2")` | add `orthog(z2)` | by hand, as in section 7 |

# %% [markdown] slideshow={"slide_type": "notes"}
# In Stata, first run `ssc install ivreg2` and `ssc install ranktest`.
# R's `sargan` and `wh` are the classical forms of J and C, which assume homoskedasticity.
#
# ### References
#
# - Angrist, J. and A. Krueger (1991). Does compulsory school attendance affect schooling and
#   earnings? *Quarterly Journal of Economics* 106, 979–1014.
# - Angrist, J. and J.-S. Pischke (2009). *Mostly Harmless Econometrics*, chapter 4. Princeton
#   University Press. Read this next; it also covers forbidden regressions.
# - Card, D. (1995). Using geographic variation in college proximity to estimate the return to
#   schooling. In *Aspects of Labour Market Behaviour*, 201–222. University of Toronto Press.
# - Graddy, K. (1995). Testing for imperfect competition at the Fulton fish market. *RAND Journal
#   of Economics* 26, 75–92.
# - Hansen, L. (1982). Large sample properties of generalized method of moments estimators.
#   *Econometrica* 50, 1029–1054.
# - Wooldridge, J. (2019). *Introductory Econometrics*, 7th edition, chapter 15. Cengage.
