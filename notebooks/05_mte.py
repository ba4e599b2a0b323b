# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] slideshow={"slide_type": "slide"}
# # 05 · Marginal treatment effects
#
# **Would expanding college help those who now stay away?**
#
# By the end you will be able to
#
# - see every LATE as a slice of one curve, the marginal treatment effect (MTE);
# - estimate that curve in three ways;
# - get the ATE, ATT, ATU, linear IV and the effect of a new policy by weighting it;
# - say which part of an answer is data, and which part is extrapolation.

# %% [markdown] slideshow={"slide_type": "notes"}
# You need compliers and the LATE from [lecture 03](03_late_compliers.ipynb), and `heckit` from
# [lecture 04](04_treatment_models.ipynb). The LATE left us with an effect for one group, picked by
# whichever instrument we happened to have. A minister asks about another group: the people whom
# *her* policy would bring in. This lecture connects the two. It is the hardest idea in the course,
# and it is mostly one picture.

# %% slideshow={"slide_type": "skip"}
from itertools import pairwise

import numpy as np
import pandas as pd
import statsmodels.api as sm
from numpy.linalg import lstsq
from scipy.stats import norm

import lecturelib as ll

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 1. Put everyone in a line
#
# Order people by how much it takes to get them into college. A person's place in that line, from 0
# to 1, is her **resistance** $U_D$. A subsidy sends the line to college from the front. The share
# who go is the **propensity** $P$.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
ll.figures.resistance_line(low=0.3, high=0.6)

# %% [markdown] slideshow={"slide_type": "notes"}
# With the low subsidy, the first 30% go. With the high one, the first 60%.
# [Lecture 03](03_late_compliers.ipynb)'s three types are now three stretches of one line.
# Always-takers have $U_D$ below 0.3, never-takers have $U_D$ above 0.6, and the **compliers are
# those in between**.
#
# Nobody further back goes while someone in front stays. That is monotonicity, and Vytlacil (2002)
# showed that it is all there is to the line: this picture assumes nothing that the LATE theorem
# did not.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The curve, and a slice of it
#
# At each place $u$ in the line, take the mean gain of the people who stand there:
#
# $$\text{MTE}(u) = \operatorname{E}[\,Y(1) - Y(0) \mid U_D = u\,].$$
#
# It is the effect on someone who is just *on the margin* when $P = u$. The compliers fill the
# stretch between two propensities evenly, so
#
# $$\text{LATE} = \text{the mean height of the MTE between } P_{\text{low}} \text{ and } P_{\text{high}}.$$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: the LATE as a slice
#
# On the left is the curve, which nobody can see. On the right is what we can see: mean earnings at
# each propensity.
#
# **Predict first.** Move the slice toward the reluctant. What happens to the LATE? And what is
# left of it when the slice is very thin?

# %% slideshow={"slide_type": "slide"}
ll.explore("mte.slice")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** Raising $P$ sends the blue people to college, and mean earnings rise by their
# total gain: the blue *area*. That rise is the ITT. The slice's *width* is the first stage. Area
# over width is the mean height on the left, and rise over run is the slope of the line on the
# right. Both are the Wald ratio.
#
# Now shrink the slice. Its mean height becomes the height of the curve at one point, and the line
# on the right becomes a tangent. Hold on to that: **the height of the hidden curve is the slope of
# the visible one.**

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 2. Many instruments in one
#
# A binary instrument cuts one slice. A continuous one cuts as many as we like. In this
# **simulated** economy, a lottery gives everyone a different subsidy `z`. Group people by their
# subsidy, and take the Wald ratio between each group and the next.

# %% slideshow={"slide_type": "-"}
crowd = ll.simulate.college("line", n=1_000_000)


def lates(groups):
    means = crowd.data.groupby(pd.qcut(crowd.data.z, groups, labels=False))[["d", "y"]].mean()
    steps = [(a.d, b.d, (b.y - a.y) / (b.d - a.d)) for a, b in pairwise(means.itertuples())]
    return pd.DataFrame(steps, columns=["low", "high", "LATE"])

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="More slices trace the curve"
places = np.linspace(0.01, 0.99, 50)
ll.figures.staircase({f"{groups} subsidy levels": lates(groups) for groups in (2, 5, 16)},
                     truth=pd.Series(crowd.curve(places), places))

# %% [markdown] slideshow={"slide_type": "notes"}
# Each bar is an ordinary LATE, computed from four means. Together they trace the curve. The price
# is noise: a thin slice holds few compliers, and this took a million people. Everything that
# follows is a way to draw the same staircase smoothly, with fewer people and with controls.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 3. The model
#
# Each potential outcome is linear in the controls $X$, with unseen parts $U_0$ and $U_1$, and
# people go when the pull outweighs their unseen reluctance $V$:
#
# $$Y(0) = X\theta_0 + U_0, \qquad Y(1) = X\theta_1 + U_1, \qquad D = 1 \text{ when } \mu(X, Z) \geq V.$$
#
# Turn both sides of that inequality into ranks, with the distribution function $F$ of $V$. Then
# $U_D = F(V)$ is the resistance, $P = F(\mu(X, Z))$ is the propensity, and
#
# $$D = 1 \text{ when } P \geq U_D, \qquad \text{MTE}(x, u) = x(\theta_1 - \theta_0) + \operatorname{E}[\,U_1 - U_0 \mid U_D = u\,].$$

# %% [markdown] slideshow={"slide_type": "notes"}
# This is the *generalised Roy model*. A rank is spread evenly from 0 to 1 whatever $V$ looks like,
# so the chance that $U_D \leq P$ is just $P$. We can therefore estimate $P$ as the probability of
# treatment, by a probit or a logit. ($V$ is minus [lecture 04](04_treatment_models.ipynb)'s
# keenness.)
#
# We assume that $(U_0, U_1, V)$ is independent of both $Z$ and $X$. For $Z$ that is the usual
# validity. For $X$ it is new and strong: controls may shift the curve up or down, but not change
# its shape. We draw it at the mean of $X$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Local IV
#
# Among people with propensity $p$, those with $U_D \leq p$ are treated. So the mean outcome is the
# untreated mean, plus the area under the curve up to $p$:
#
# $$\operatorname{E}[Y \mid X, P = p] = X\theta_0 + X(\theta_1 - \theta_0)\,p + K(p), \qquad K(p) = \int_0^p \operatorname{E}[U_1 - U_0 \mid U_D = u]\,du.$$
#
# The slope of an area is the height at its edge:
#
# $$\frac{\partial\, \operatorname{E}[Y \mid X, P = p]}{\partial p} = X(\theta_1 - \theta_0) + K'(p) = \text{MTE}(X, p).$$

# %% [markdown] slideshow={"slide_type": "notes"}
# That derivative is the thin slice from the explorer, and taking it is called **local IV**
# (Heckman and Vytlacil 2005). The recipe is now plain. Estimate $P$, regress $Y$ on it flexibly,
# and differentiate. If the outcome is a straight line in $P$, the curve is flat. The three
# estimators below differ only in what they let $K$ be. They are those of Stata's `margte`.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 4. Three estimators
#
# A smaller **simulated** sample, in which the true curve is the one that normal errors give. First
# the propensity.

# %% slideshow={"slide_type": "-"}
study = ll.simulate.college("normal", seed=3)
s = study.data
index = sm.Probit(s.d, sm.add_constant(s[["x", "z"]])).fit(disp=0).fittedvalues.to_numpy()
p, h, one = norm.cdf(index), (s.x - s.x.mean()).to_numpy(), np.ones(len(s))
model = {"outcome": "y", "treatment": "d", "instruments": "z", "controls": "x"}
at = np.array([0.1, 0.5, 0.9])
print("The true MTE at", at, "is", study.curve(at).round(2))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### `normal`: assume the shape
#
# If the errors are jointly normal, the curve is a straight line in $\Phi^{-1}(u)$. Its height
# $\beta$ is the ATE, and its tilt is [lecture 04](04_treatment_models.ipynb)'s $r_1 + r_0$, from
# the same regression:
#
# $$\text{MTE}(u) = \beta - (r_1 + r_0)\,\Phi^{-1}(u).$$

# %% slideshow={"slide_type": "-"}
mills = [s.d * norm.pdf(index) / p, (1 - s.d) * norm.pdf(index) / norm.sf(index)]
beta, r1, r0, *_ = lstsq(np.column_stack([s.d, *mills, s.d * h, h, one]), s.y)[0]
normal = ll.mte(s, **model, method="normal")
print("By hand", (beta - (r1 + r0) * norm.ppf(at)).round(3))
print("ll.mte ", normal.curve(at).estimate.to_numpy().round(3))

# %% [markdown] slideshow={"slide_type": "notes"}
# So `heckit`, with every control heterogeneous, was an MTE model all along, and gives the same
# three effects. It fits a line for the treated and one for the untreated, a *switching
# regression*. It is precise because it has one number for the whole shape, and that number can
# only make the curve fall, rise or lie flat.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### `polynomial`: let it bend
#
# Regress $Y$ on $X$, on $X \cdot p$, and on $p^2, p^3, \dots$ The constant in $X \cdot p$ carries
# the term in $p$ itself. With degree 3, the centred controls $H = X - \bar X$, and $\delta$ for
# their part of $\theta_1 - \theta_0$,
#
# $$Y = a + H\theta_0 + (k_1 + H\delta)\,p + k_2\,p^2 + k_3\,p^3, \qquad \text{MTE}(u) = k_1 + 2k_2\,u + 3k_3\,u^2.$$

# %% slideshow={"slide_type": "-"}
k1, k2, k3, *_ = lstsq(np.column_stack([p, p**2, p**3, h * p, h, one]), s.y)[0]
polynomial = ll.mte(s, **model, method="polynomial", degree=3)
print("By hand", (k1 + 2 * k2 * at + 3 * k3 * at**2).round(3))
print("ll.mte ", polynomial.curve(at).estimate.to_numpy().round(3))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### `semiparametric`: assume no shape
#
# A **local polynomial** fits a line or a parabola around one point, weighting nearby rows most.
# The **bandwidth** says what counts as nearby.

# %% slideshow={"slide_type": "-"}
def local_fit(values, point, degree, bandwidth=0.1):  # returns the height, the slope, ...
    powers = np.vander(p - point, degree + 1, increasing=True)
    weighted = powers.T * norm.pdf(p, point, bandwidth)
    return np.linalg.solve(weighted @ powers, weighted @ values)


def minus_smooth(values, grid=places):  # what p does not explain
    return values - np.interp(p, grid, [local_fit(values, point, 1)[0] for point in grid])

# %% [markdown] slideshow={"slide_type": "notes"}
# We smooth at the points of a grid and interpolate, so the work grows only in proportion to the
# number of rows. Now we must get the controls out of the way without knowing $K$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Double residuals, then the slope
#
# Remove from *every* variable, the outcome too, the part that $p$ explains (Robinson 1988). $K(p)$
# depends on $p$ alone, so it vanishes, and the residuals give $\theta_0$ and $\delta$ by OLS.

# %% slideshow={"slide_type": "-"}
y = s.y.to_numpy()
theta0, delta = lstsq(np.column_stack([minus_smooth(h), minus_smooth(h * p)]), minus_smooth(y))[0]
rest = y - theta0 * h - delta * h * p  # a function of p, plus noise
local = ll.mte(s, **model, method="semiparametric", bandwidth=0.1)
print("By hand", np.round([local_fit(rest, u, degree=2)[1] for u in at], 2))
print("ll.mte ", local.curve(at).estimate.to_numpy().round(2))

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="All three find the fall"
ll.figures.curves({fit.method: fit.curve(places) for fit in (normal, polynomial, local)},
                  truth=study.curve, xlabel="Resistance u", ylabel="Mean gain from college")

# %% [markdown] slideshow={"slide_type": "notes"}
# All three find the curve's fall, though this sample's cubic is low at the keen end: 1.46 at
# $u = 0.1$, where the normal fit says 1.77. The normal band is narrow because its assumption is
# true, and the semiparametric band shows what the data alone can say. The bands come from a
# bootstrap that refits the propensity in each draw, since $P$ is itself an estimate. (The
# semiparametric one errs a little on the wide side: a draw may lose the few people at the ends of
# the curve.) The last two methods do not need normality anywhere, so they also accept
# `link="logit"`.
#
# The same draws test whether the curve is flat, by comparing its mean over a few slices.

# %% slideshow={"slide_type": "skip"}
local.flatness_test()

# %% [markdown] slideshow={"slide_type": "notes"}
# It rejects, so people do select on their unseen gains, and the average effects will differ.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 5. Every effect is a weighted MTE
#
# An effect averages over some people. So ask, for each $u$: how many of the people there does it
# count?
#
# | Effect | Counts | Weight on $u$ | $X$ is averaged with weights |
# | :-- | :-- | :-- | :-- |
# | ATE | everyone | 1 | equal |
# | ATT | those with $U_D \leq P$ | $\Pr(P > u) / \operatorname{E}[P]$ | $P$ |
# | ATU | those with $U_D > P$ | $\Pr(P \leq u) / (1 - \operatorname{E}[P])$ | $1 - P$ |
# | LATE | one slice | 1 / its width, inside it | equal |

# %% [markdown] slideshow={"slide_type": "notes"}
# Someone at the very front is treated whatever her subsidy, so the ATT counts all such people.
# Someone near the back is treated only if she drew a huge subsidy, so it counts few. The ATU is
# the mirror image. Each weight integrates to one.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The ATT by hand
#
# The curve is drawn at the mean of the controls, so a group whose controls differ needs one more
# term:
#
# $$\text{effect} = \int_0^1 \text{weight}(u)\,\text{MTE}(u)\,du + \delta \cdot (\text{the group's mean of } H).$$

# %% slideshow={"slide_type": "-"}
u = np.arange(0.0005, 1, 0.001)
curve = k1 + 2 * k2 * u + 3 * k3 * u**2
weight = (p[:, None] > u).mean(axis=0) / p.mean()
slope_in_x = lstsq(np.column_stack([h * p, p, p**2, p**3, h, one]), s.y)[0][0]
print(f"ATT by hand {np.mean(weight * curve) + slope_in_x * np.average(h, weights=p):.3f}")

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The three averages of the cubic"
print(study)
polynomial

# %% [markdown] slideshow={"slide_type": "notes"}
# This sample's cubic is low at the keen end, so its interval just misses the true ATT. That is
# mostly chance: try other seeds. But a cubic also cannot follow the curve's steep ends, and an
# interval knows only about noise, not about a wrong shape.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: selection on gains
#
# **Predict first.** If the keenest gain the most, how are the ATT, ATE and ATU ordered? If only
# 10% go to college, which of the three is the ATE close to?

# %% slideshow={"slide_type": "slide"}
ll.explore("mte.weights")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** A falling curve is **selection on gains**: people know something about their
# own gain and act on it. Then ATT > ATE > ATU. Flatten the curve and the three meet, which is the
# case in which [lecture 04](04_treatment_models.ipynb)'s IV models were right. Now change the
# enrolment. The curve stays where it is, and the ATT and ATU move. The curve is a fact about
# people; those two averages also depend on today's policy.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### What 2SLS estimates
#
# Linear IV has weights too. Let $\tilde Z$ be the first stage's fitted value, net of the controls.
# Then
#
# $$\text{weight on } u = \frac{\operatorname{Cov}(\tilde Z,\; 1[P > u])}{\operatorname{Cov}(\tilde Z,\; D)}.$$

# %% slideshow={"slide_type": "-"}
two_stage = ll.iv(s, outcome="y", endogenous="d", instruments="z", controls="x")
pull = sm.OLS(s.z, sm.add_constant(s.x)).fit().resid.to_numpy()
iv_weight = pull @ (p[:, None] > u) / (pull @ p)
in_x = slope_in_x * (pull @ (h * p)) / (pull @ p)
print(f"2SLS {two_stage.estimate['d']:.2f}")
print(f"The weighted curve, by hand {np.mean(iv_weight * curve) + in_x:.2f}")
print(f"By linear_iv() {polynomial.linear_iv().estimate.item():.2f}")

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Each effect counts a different part of the line"
polynomial.plot_weights()

# %% [markdown] slideshow={"slide_type": "notes"}
# The formula is the IV ratio, $\operatorname{Cov}(\tilde Z, Y) / \operatorname{Cov}(\tilde Z, D)$,
# taken one place in the line at a time: the people at $u$ add their gain to $Y$ exactly when
# $P > u$. So IV counts people according to how much the instrument changes their chance of
# treatment. Here it favours the middle of the line. These weights come from the instrument and
# not from any question that we asked. With several instruments that push different people in
# different directions, some can even be negative.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 6. A policy
#
# A policy that changes propensities from $P$ to $P'$ moves the people in between. Their mean gain
# is the **policy-relevant treatment effect**:
#
# $$\text{weight on } u = \frac{\Pr(P' > u) - \Pr(P > u)}{\operatorname{E}[P'] - \operatorname{E}[P]}.$$

# %% slideshow={"slide_type": "-"}
for name, change in (("Everyone's chance rises by 0.05", 0.05),
                     ("Only chances above 0.7 rise", lambda old: old + 0.05 * (old > 0.7))):
    print(f"{name}: the entrants gain {polynomial.policy(change).estimate.item():.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The second policy gives more to those who are heavily subsidised already, so the people it draws
# in are the reluctant ones. (If a policy also moves some people out, this is the effect per *net*
# entrant. For a plain slice, there is `late(low, high)`.) The calculation assumes that the policy
# works as the instrument does: it changes who goes, and not what college is like or what graduates
# are paid. A large expansion may change both.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: a subsidy
#
# **Predict first.** Today's students gain a lot. Will the students whom a small subsidy adds gain
# about as much as they do, or as little as those who stay away?

# %% slideshow={"slide_type": "slide"}
ll.explore("mte.subsidy")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** Neither. The entrants are the blue band: more reluctant than those inside,
# and keener than those still out. Their gain starts between the ATT and the ATU, and sinks to the
# ATU as the subsidy draws in everyone. Raise enrolment to 90%, and the next students gain about a
# quarter of the ATT. A programme can be excellent on average and not worth expanding.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 7. How it fails: the support
#
# We learn the curve at $u$ only by watching the propensity pass $u$. The **common support** is the
# range of $P$ in which there are both treated and untreated people.
#
# **Predict first.** Narrow the instrument's range. Which method will admit that it cannot see the
# ends?

# %% slideshow={"slide_type": "slide"}
ll.explore("mte.estimate")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** With the full range, the semiparametric fit follows the valley. Too little
# flexibility fills the valley in, a *smoothing bias* that no band shows; too much makes it shake.
# The normal method cannot make a valley at all, and its ATE is wrong even with full support. Now
# narrow the range to 40%. The polynomial is fine in the middle, and goes wild where the histogram
# thins, and so does its ATE. That is the case for trimming. The semiparametric fit stops, and
# reports only a mean over the support. That is less than we wanted, but it is what the data
# contain.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Real data: Card's men
#
# Let the treatment be going beyond high school. A college nearby is our only instrument.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
card = ll.load("card").assign(college=lambda data: data.educ > 12)
men = {"outcome": "lwage", "treatment": "college", "instruments": "nearc4",
       "controls": ["age", "black", "smsa66", "south66"]}
card_normal = ll.mte(card, **men)
card_normal.plot_support()

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Much of Card's curve is extrapolated"
card_normal.plot()

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="So are most of its averages"
card_normal

# %% [markdown] slideshow={"slide_type": "notes"}
# Nobody has a propensity below about 0.2 or above about 0.65. So more than half of the ATE, and
# nearly three quarters of the ATU, lie where there are no data. The table says so, and the plot
# shades it. The curve rises, which would mean that the reluctant gain the most, but a flat line
# fits easily inside its band.
#
# It is worse than it looks. Most of that range comes from the *controls*, which count only because
# we assumed that they do not bend the curve. The instrument itself moves each man by much less.

# %% slideshow={"slide_type": "skip"}
nudge = card_normal.units().propensity.groupby(card.nearc4).mean().diff()[1]
given = ll.ols(card, outcome="college", regressors=["nearc4", *men["controls"]]).estimate["nearc4"]
print(f"Near less far: {nudge:.2f} in all, and {given:.2f} given the controls")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three methods, three answers
#
# `trim=0.01` leaves out the rows beyond each group's extreme 1% of propensities, where a few
# people would decide a lot.

# %% slideshow={"slide_type": "-"} tags=["hide-input", "hide-footnotes"]
ll.compare({method: ll.mte(card, **men, method=method, trim=0.01)
            for method in ("normal", "polynomial", "semiparametric")}, rows="ATU")

# %% [markdown] slideshow={"slide_type": "notes"}
# The normal method's smaller error is bought by assumption: the two that assume less show that the
# data did not supply it. (The semiparametric column covers only the support, so it is a different
# average.)
#
# As a check on our own
# code, `ll.replicate("localiv")` compares it with the R package localIV on that package's
# simulated data, given the file.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### So would expanding college help?
#
# - For men like Card's compliers, [lecture 01](01_iv_2sls_gmm.ipynb) said probably yes.
# - For the rest, **this instrument cannot say**.
#
# The method needs an instrument that moves people a long way. Carneiro, Heckman and Vytlacil
# (2011) combine several, for American colleges, and find a curve that falls.
#
# In [lecture 06](06_dose_response.ipynb) the effect varies with the amount of treatment instead.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## 8. Exercises
#
# Replace the three dots and run the cell. Pass unrounded values where you can.
#
# **1. A slice.** Suppose that $\text{MTE}(u) = 3 - 4u$. An instrument raises the propensity from
# 0.2 to 0.5. What is its LATE?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("mte.slice", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 1 (click to open)
# The curve is a line, so its mean over the slice is its height in the middle.
assert ll.check("mte.slice", 3 - 4 * (0.2 + 0.5) / 2)

# %% [markdown] slideshow={"slide_type": "skip"}
# **2. The average student.** With the same curve, everyone's propensity is 0.4. What is the ATT?
# Compare it with the gain of the next person to enter.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("mte.treated", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 2 (click to open)
# The treated are the slice from 0 to 0.4. The next person, at 0.4, gains only 1.4.
assert ll.check("mte.treated", 3 - 4 * 0.4 / 2)

# %% [markdown] slideshow={"slide_type": "skip"}
# **3. From the visible curve to the hidden one.** A regression gives
# $\operatorname{E}[Y \mid P = p] = 10 + 3p - 2.5p^2$. What is the MTE at a resistance of 0.8?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("mte.derivative", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 3 (click to open)
# Local IV: the MTE is the slope, 3 − 5p.
assert ll.check("mte.derivative", 3 - 5 * 0.8)

# %% [markdown] slideshow={"slide_type": "skip"}
# **4. A floor.** Take the simulated `ll.simulate.college("line", seed=4).data`, and fit the
# polynomial method with degree 2, the instrument `z` and the control `x`. A grant raises every
# propensity below 0.3 to 0.3, and leaves the others alone. What do its entrants gain? Why is that
# so far from the ATU, although all of them were untreated?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("mte.policy", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 4 (click to open)
line = ll.mte(ll.simulate.college("line", seed=4).data, **model, method="polynomial", degree=2)
# Everyone who enters has a resistance below 0.3. They were keen, and stayed out because of cost.
assert ll.check("mte.policy", line.policy(lambda old: np.maximum(old, 0.3)).estimate.item())

# %% [markdown] slideshow={"slide_type": "skip"}
# **5. A small study.** Return to [lecture 04](04_treatment_models.ipynb): `fertil2`, with `educ`
# of 7 or more as the treatment, `frsthalf` as the instrument, and `age`, `agesq`, `evermarr`,
# `urban`, `electric` and `tv` as controls. Report the normal MTE on `children` for a fairly
# reluctant woman, at $u = 0.75$. Then plot the support, find out how much of it the instrument
# supplies, try the other methods, and write three sentences on what can be believed.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("mte.botswana", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 5 (click to open)
women = ll.load("fertil2").assign(educ7=lambda data: data.educ >= 7)
schooling = ll.mte(women, outcome="children", treatment="educ7", instruments="frsthalf",
                   controls=["age", "agesq", "evermarr", "urban", "electric", "tv"])
# The support covers most of the line, but age and wealth spread it: the birth month moves a
# woman's chance by under a tenth. So the curve's shape comes from comparing young with old, on
# the assumption that age does not bend it. Only a thin slice of it is owed to the instrument.
# The methods disagree, too: the normal one says -3.0 children here, and the polynomial -1.0.
assert ll.check("mte.botswana", schooling.curve(0.75).estimate.item())

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 9. A checklist
#
# 1. Plot the propensity by treatment before anything else. Report the support.
# 2. Say how much of it the instrument supplies, and how much the controls do.
# 3. Trim thin tails, and shade what is extrapolated.
# 4. Show a flexible curve beside the normal one. Vary the degree and the bandwidth.
# 5. Bootstrap all stages, and test for a flat curve.
# 6. Check that the IV weights give back 2SLS. A large gap points to a wrong curve or propensity.
# 7. Report the effect of the policy in question. If its entrants lie inside the support, it needs
#    no extrapolation, even when the ATE does.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same in Stata and R
#
# | `method=` | Stata | R |
# | :-- | :-- | :-- |
# | `"normal"` | `margte y x, treatment(d x z)` | `localIV::mte(d ~ x + z, y ~ x, df, method = "normal")` |
# | `"polynomial"` | add `polynomial(3)` | `lm`, as in section 4 |
# | `"semiparametric"` | add `semiparametric` | `localIV::mte(d ~ x + z, y ~ x, df, bw = 0.1)` |

# %% [markdown] slideshow={"slide_type": "notes"}
# Both packages have their own conventions. For example, localIV fits the normal model by maximum
# likelihood. So read their help before you compare curves.
#
# ### References
#
# - Brave, S. and T. Walstrum (2014). Estimating marginal treatment effects using parametric and
#   semiparametric methods. *Stata Journal* 14, 191–217.
# - Carneiro, P., J. Heckman and E. Vytlacil (2011). Estimating marginal returns to education.
#   *American Economic Review* 101, 2754–2781.
# - Cornelissen, T., C. Dustmann, A. Raute and U. Schönberg (2016). From LATE to MTE. *Labour
#   Economics* 41, 47–60. Read this next.
# - Heckman, J. and E. Vytlacil (2005). Structural equations, treatment effects, and econometric
#   policy evaluation. *Econometrica* 73, 669–738.
# - Robinson, P. (1988). Root-N-consistent semiparametric regression. *Econometrica* 56, 931–954.
# - Vytlacil, E. (2002). Independence, monotonicity, and latent index models: an equivalence
#   result. *Econometrica* 70, 331–341.
