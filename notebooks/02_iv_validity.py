# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] slideshow={"slide_type": "slide"}
# # 02 · Can the instrument be trusted?
#
# **What can data say about relevance and exclusion, and what must argument supply?**
#
# By the end you will be able to
#
# - recognise a weak instrument, and report a confidence set that survives one;
# - say how far a direct effect of the instrument moves the estimate;
# - design a falsification test, and spot one that tests nothing;
# - find how large a violation it takes to overturn a result.

# %% [markdown] slideshow={"slide_type": "notes"}
# You need [lecture 01](01_iv_2sls_gmm.ipynb): the three conditions, 2SLS and Hansen's J. The first
# half of this lecture is about relevance, where the data have a lot to say. The second is about
# exclusion and independence, where they have little, and we learn to make the most of it.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import sparse, spatial, stats

import lecturelib as ll

rng = np.random.default_rng(2)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 1. Everything is divided by the first stage
#
# Let $Y = \beta D + U$ and $D = \pi Z + V$, with constants and controls already taken out. $\pi$
# is the first stage. $D$ is endogenous because $U$ and $V$ are correlated. Substitute into the IV
# ratio:
#
# $$\hat\beta_{\text{IV}} = \frac{\sum_i Z_i Y_i}{\sum_i Z_i D_i}
# = \beta + \frac{\sum_i Z_i U_i}{\pi \sum_i Z_i^2 + \sum_i Z_i V_i}.$$
#
# The numerator is pure chance if the instrument is valid. The denominator is signal **plus
# chance**.

# %% [markdown] slideshow={"slide_type": "notes"}
# The usual standard error treats that denominator as known. That is fine when the signal
# $\pi \sum Z_i^2$ dwarfs the noise beside it. When it does not, two things go wrong. The
# denominator can land near zero, which throws the estimate far away. And the noise on top is
# correlated with the noise below, because $U$ is correlated with $V$. If $\pi = 0$, the ratio just
# measures how $U$ moves with $V$, and that is the bias of OLS.
#
# The first-stage F measures signal against noise. For one instrument its mean is about
# $1 + n\pi^2$ when $Z$ and $V$ have variance one.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### As the first stage fades
#
# We simulate 2,000 studies of 200 people each. The true effect is 1, and OLS is far too high.

# %% slideshow={"slide_type": "-"}
Z, V, rest = rng.normal(size=(3, 2000, 200))  # one row a study
U = 0.8 * V + 0.6 * rest


def studies(typical_f):
    D = np.sqrt((typical_f - 1) / 200) * Z + V
    Y = 1.0 * D + U
    estimates = {"OLS": (D * Y).sum(1) / (D * D).sum(1), "IV": (Z * Y).sum(1) / (Z * D).sum(1)}
    return ll.figures.sampling_distributions(pd.DataFrame(estimates), truth=1, span=(-1, 3),
                                             xlabel=f"Estimate, with F about {typical_f}")

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="A strong instrument, and a weak one"
studies(50)

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
studies(2)

# %% [markdown] slideshow={"slide_type": "notes"}
# With F near 50, IV is a bell around the truth. With F near 2 it is lopsided, leans toward OLS,
# and has tails that run off the page. "Estimate ± 2 standard errors" describes the first picture
# and not the second. Notice that the sample size did not change. **Weak is not the same as
# small:** a census can have a weak instrument, if $\pi$ is small enough.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Many weak instruments
#
# Each extra instrument lets the first stage fit a little more of $V$ by luck, and $V$ is the
# tainted part of $D$. With as many instruments as rows, $\hat D = D$ and 2SLS *is* OLS. Roughly,
#
# $$\frac{\text{bias of 2SLS}}{\text{bias of OLS}} \approx \frac{1}{\operatorname{E}[F]}.$$
#
# 2SLS picks the $b$ for which the instruments explain the smallest *amount* of $Y - bD$. **LIML**
# picks the $b$ for which they explain the smallest *share*. Luck explains the same share at every
# $b$, so it does not pull LIML anywhere.

# %% slideshow={"slide_type": "slide"} title="2SLS and LIML by trying every b (the truth is 1)"
many = ll.simulate.weak_instruments(expected_f=3, instruments=20, n=1000).data  # the truth is 1
z_names = list(many.columns[2:])
candidates = np.arange(0.5, 1.6, 0.001)
fits = (sm.OLS(many.y - b * many.d, sm.add_constant(many[z_names])).fit() for b in candidates)
explained = pd.DataFrame({"2SLS": f.ess, "LIML": f.rsquared} for f in fits)

for method, best in explained.idxmin().items():
    fit = ll.iv(many, outcome="y", endogenous="d", instruments=z_names, method=method)
    print(f"Simulated {method}: by hand {candidates[best]:.3f}, ll.iv {fit.estimate['d']:.3f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The cell tries a grid of $b$ on one sample with 20 weak instruments: `ess` is the amount
# explained and `rsquared` the share. 2SLS lands at 1.39, far toward OLS, and LIML at 1.04. (The
# formula assumes that the instruments explain only a small part of $D$, so that OLS is about as
# biased as it can be.)
#
# Bound, Jaeger and Baker (1995) made the point with the quarter-of-birth study. They replaced its
# many instruments with random numbers, and got estimates that looked perfectly reasonable, because
# they were close to OLS.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: weak and many instruments
#
# The left panel shows where three estimators land. The right shows how often their "95%" intervals
# hold the truth; the last bar is the method of section 3.
#
# **Predict first.** Hold F at 3 and raise the number of instruments. 2SLS gets more precise. Does
# its interval get more reliable?

# %% slideshow={"slide_type": "slide"}
ll.explore("validity.weak")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** More instruments make 2SLS *confidently* wrong: the distribution narrows
# around a biased centre and coverage collapses. LIML stays centred unless the instruments are
# nearly irrelevant, and pays with wider tails. With one instrument the two coincide, and the
# median is almost right from F = 5 up. The errors here have a correlation of 0.8, which is severe.
# With milder endogeneity, everything is milder.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Where "F above 10" comes from
#
# By the formula, F = 10 leaves about a tenth of the bias of OLS (Staiger and Stock 1997; Stock and
# Yogo 2005 give exact thresholds). It misleads when
#
# - you care about **coverage**, not bias: try F = 10 with 30 instruments;
# - errors are **heteroskedastic or clustered**, since the rule assumes they are not;
# - there are **several endogenous regressors**;
# - you **search** until F passes. A lucky F comes from the same noise that biases the estimate.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 2. Measuring strength
#
# With heteroskedasticity, the classical F uses the wrong variance. The robust F has the right one,
# but it weights the instruments as GMM would, not as 2SLS does. The **effective F** (Montiel Olea
# and Pflueger 2013) compares the first stage's explained sum of squares with what chance alone
# would give:
#
# $$F_{\text{eff}} = \frac{\hat\pi'\, \mathbf Z'\mathbf Z\, \hat\pi}{\operatorname{trace}(\hat\Sigma\, \mathbf Z'\mathbf Z)}.$$
#
# $\mathbf Z$ holds the instruments net of the controls, and $\hat\Sigma$ is the robust variance of
# $\hat\pi$. With one instrument this is the robust F.

# %% slideshow={"slide_type": "skip"}
card = ll.load("card")
controls = ["exper", "expersq", "black", "smsa", "south", "smsa66",
            *(f"reg66{i}" for i in range(2, 10))]
X, colleges = sm.add_constant(card[controls]), ["nearc2", "nearc4"]

# %% slideshow={"slide_type": "-"}
first = sm.OLS(card.educ, X.join(card[colleges])).fit(cov_type="HC1")
pi, Sigma = first.params[colleges], first.cov_params().loc[colleges, colleges]
net = pd.DataFrame({z: sm.OLS(card[z], X).fit().resid for z in colleges})
print(f"Effective F by hand: {pi @ (net.T @ net) @ pi / np.trace(Sigma @ (net.T @ net)):.3f}")

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Card's two colleges are not strong enough"
fit = ll.iv(card, outcome="lwage", endogenous="educ", instruments=colleges, controls=controls)
fit.diagnostics()

# %% [markdown] slideshow={"slide_type": "notes"}
# The effective F has its own critical value, printed under the table, and it is well above 10.
# (The "worst case" there is the bias with no instrument at all, under the least favourable
# errors.) Card's two colleges do not reach it. Most of the other rows matter only when there are
# several endogenous regressors.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Several endogenous regressors: separate Fs fail
#
# Simulate two instruments that raise both treatments in nearly the same proportion. Each first
# stage is strong. But nothing moves one treatment *without* the other, so their effects cannot be
# told apart.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
z1, z2, v1, v2, noise = rng.normal(size=(5, 1000))
twins = pd.DataFrame({"z1": z1, "z2": z2, "d1": z1 + z2 + v1, "d2": z1 + 1.05 * z2 + v2})
twins["y"] = twins.d1 + twins.d2 + v1 + noise
twins.attrs["simulated"] = True
both = ll.iv(twins, outcome="y", endogenous=["d1", "d2"], instruments=["z1", "z2"])
both.diagnostics()

# %% [markdown] slideshow={"slide_type": "notes"}
# The two ordinary Fs are enormous, and everything built for this case sees through them.
#
# - **Sanderson-Windmeijer** (2016) gives one F for each regressor. It removes the part that moves
#   with the other regressors, and asks whether the instruments predict the rest. It tells you
#   *which* coefficient is in trouble.
# - **Cragg-Donald** is the classical F of the blend of regressors that is hardest to predict, here
#   about $D_1 - D_2$. Stock and Yogo's thresholds are for this statistic.
# - **Kleibergen-Paap** (2006) is its robust counterpart. It is often held against the same
#   thresholds, though they were not derived for it. Its **LM** form tests that the model is not
#   identified at all, which is a much lower bar than being strongly identified.
#
# We can hold the helper to Stata's output, on the model with four controls from
# [lecture 01](01_iv_2sls_gmm.ipynb).

# %% slideshow={"slide_type": "skip"}
ll.replicate("card-strength")

# %% [markdown] slideshow={"slide_type": "notes"}
# All these statistics are warnings, not cures. The cure is a test that does not divide.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 3. Anderson-Rubin: do not divide
#
# Take a candidate effect $b$, and subtract it out:
#
# $$Y - bD = (\beta - b)\,\pi Z + \big[U + (\beta - b) V\big].$$
#
# If $b$ is the truth, $Z$ drops out, **whatever $\pi$ is**. So regress $Y - bD$ on the instruments
# and controls, and test the instruments with an ordinary F. That is the test of Anderson and Rubin
# (1949).

# %% slideshow={"slide_type": "-"}
def anderson_rubin(b):
    fit = sm.OLS(card.lwage - b * card.educ, X.assign(z=card.nearc4)).fit(cov_type="HC1")
    return fit.tvalues["z"] ** 2


for b in (0.0, 0.1, 0.2, 0.3):
    print(f"A return of {b:.1f}: F = {anderson_rubin(b):.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# At $b = 0$ this is just the reduced form: if the instrument does not move wages, schooling may do
# nothing. Returns of 0 and 0.3 are rejected at 5%, since F is above 3.84, and 0.1 and 0.2 are not.
#
# A 95% confidence set is nothing more than all the values that a 5% test does not reject. So try
# them all.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Invert the test

# %% slideshow={"slide_type": "-"}
grid = np.arange(0, 0.35, 0.001)
critical = stats.f.ppf(0.95, 1, len(card) - X.shape[1] - 1)
kept = [b for b in grid if anderson_rubin(b) <= critical]
print(f"Kept on the grid: {min(kept):.3f} to {max(kept):.3f}")

card_iv = ll.iv(card, outcome="lwage", endogenous="educ", instruments="nearc4", controls=controls)
card_iv.anderson_rubin()

# %% [markdown] slideshow={"slide_type": "notes"}
# The helper solves for the end points exactly, so it needs no grid. The set is not symmetric: it
# reaches further up than the usual *Wald* interval, because a slightly smaller first stage would
# imply a much larger effect.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: the Anderson-Rubin curve
#
# **Predict first.** For a huge $b$, $Y - bD$ is nearly all $D$, so the statistic becomes the
# first-stage F. The two-year college has an F of 2.4. What can its confidence set look like?

# %% slideshow={"slide_type": "slide"}
ll.explore("validity.anderson_rubin")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** There are four shapes, and you can reach each of them.
#
# - The four-year college gives an **interval**.
# - The two-year college alone gives **two rays**. Its first stage might be zero or even negative,
#   so huge effects of either sign survive. The Wald interval hides this.
# - At 99% it gives the **whole line**. That is an honest way to say that the data are silent.
# - The two-year college with the father's schooling, at 90%, gives the **empty set**: no effect
#   suits both instruments.
#
# The last is a warning. At 95% that pair gives a very *short* set, which looks like precision and
# is really near-rejection. Read J beside it. With many instruments the test also loses power. With
# one, it is hard to beat, so report it whatever your F.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 4. A direct effect
#
# Now let exclusion fail: restore the arrow from $Z$ to $Y$ that [lecture 01](01_iv_2sls_gmm.ipynb)
# crossed out. The instrument has its own effect $\gamma$ on the outcome:
#
# $$Y = \beta D + \gamma Z + U.$$
#
# The reduced form becomes $\beta\pi + \gamma$. IV still divides it by $\pi$:
#
# $$\hat\beta_{\text{IV}} \to \beta + \frac{\gamma}{\pi}.$$

# %% slideshow={"slide_type": "-"}
z, confounder, own, luck = rng.normal(size=(4, 100_000))
world = pd.DataFrame({"z": z, "d": 0.25 * z + confounder + own})
world.attrs["simulated"] = True  # tables made from it will say so
world["valid"] = 1.0 * world.d + confounder + luck
world["invalid"] = world.valid + 0.125 * z
for y, limit in (("valid", 1), ("invalid", 1 + 0.125 / 0.25)):
    fit = ll.iv(world, outcome=y, endogenous="d", instruments="z")
    print(f"Simulated, {y:>7}: limit {limit:.2f}, IV {fit.estimate['d']:.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# A direct effect an eighth the size of the true one raises the estimate by half. No sample size
# helps, and neither does Anderson-Rubin, which assumes $\gamma = 0$. A failure of independence
# works in the same way, with $\gamma$ standing for whatever $Z$ picks up from $U$.
#
# It is tempting to estimate $\gamma$ by putting $Z$ in the outcome regression, and to hope for a
# zero.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A test that tests nothing
#
# Regress $Y$ on $D$ **and** $Z$, and call the instrument valid if $Z$ has no effect left.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
ll.compare({y: ll.ols(world, outcome=y, regressors=["d", "z"])
            for y in ("valid", "invalid")}, rows="z")

# %% [markdown] slideshow={"slide_type": "-"}
# The **valid** instrument fails, and the **invalid** one passes.

# %% [markdown] slideshow={"slide_type": "notes"}
# $D$ is endogenous, so holding it fixed is not innocent. Take two people with the same $D$, one of
# whom was pushed by the instrument. The other must have got there for other reasons, and those
# reasons are in $U$. Given $D$, a valid instrument is correlated with the error. This regression
# recovers $\gamma$ only if OLS was right all along, and then you needed no instrument. With one
# instrument, the data cannot separate $\beta\pi$ from $\gamma$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: two invalid instruments
#
# With two instruments there is J. Each has a first stage of 0.5, and you choose their direct
# effects.
#
# **Predict first.** The first is invalid and the second is valid. If you now make the second
# invalid too, does J reject more often or less?

# %% slideshow={"slide_type": "slide"}
ll.explore("validity.invalid")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** Move the second slider to 0.20. The bias doubles and the rejections fall to
# 5%. J tests whether $\gamma/\pi$ is *equal* across instruments, not whether it is zero.
# Instruments that come from one story, such as two kinds of college or several lags of a variable,
# tend to lie along that blind diagonal.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Controls close channels
#
# A college town is often a city, and cities pay more. That is a road from $Z$ to $Y$ that avoids
# $D$. If you can measure the channel, control for it, and the instrument needs to be valid only
# *given* the control.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
world["city"] = 0.5 * z + rng.normal(size=len(world))
world["wage"] = world.valid + 0.25 * world.city
ll.compare({name: ll.iv(world, outcome="wage", endogenous="d", instruments="z", controls=held)
            for name, held in (("No control", []), ("Given the city", "city"))}, rows="d")

# %% [markdown] slideshow={"slide_type": "notes"}
# The truth is 1. This is why an IV regression has controls: not for fit, but to close other roads.
# For each one, you should be able to name the road that it closes. The same logic limits them. A
# control that the treatment causes, or that shares unseen causes with the outcome and responds to
# the instrument, opens a new road instead.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A first stage is not a story
#
# A popular instrument for a firm's choice is the **average choice of its neighbours**. It is
# usually relevant. But *why* do neighbours act alike? Often because they share a shock, and the
# shock is in $U$.

# %% slideshow={"slide_type": "-"}
town = np.repeat(np.arange(2000), 10)
boom = rng.normal(size=2000)[town]
firms = pd.DataFrame({"town": town, "d": boom + rng.normal(size=len(town))})
firms["y"] = 1.0 * firms.d + boom + rng.normal(size=len(town))
firms["others"] = (firms.groupby("town").d.transform("sum") - firms.d) / 9
fit = ll.iv(firms, outcome="y", endogenous="d", instruments="others", cluster="town")
by_ols = np.polyfit(firms.d, firms.y, 1)[0]
print(f"Simulated, truth 1. OLS {by_ols:.2f}, IV {fit.estimate['d']:.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# IV is worse than OLS. It discards each firm's own variation, which was clean, and keeps the
# shared part, which was the problem. Trust an instrument when you can say what *caused* it, and
# how it in turn *causes* the treatment. Mere correlation with $D$ usually means a common cause,
# and then independence is in doubt.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 5. Planned routes
#
# Highways are built where planners expect growth. Faber (2014) studied China's trunk highways,
# which had to connect the large cities. His instrument is the network that would have been built
# **if only cost had mattered**. Counties that lie on it are there by geography.
#
# Build one on a simulated map. First, what does it cost to step from each county to its
# neighbours?

# %% slideshow={"slide_type": "-"}
counties = ll.simulate.highways().data
places, cost = counties[["east", "north"]].to_numpy(), counties.cost.to_numpy()
here, there = spatial.KDTree(places).query_pairs(1.5, output_type="ndarray").T
step = np.linalg.norm(places[here] - places[there], axis=1) * (cost[here] + cost[there]) / 2
links = sparse.coo_array((step, (here, there)), shape=(len(cost), len(cost))).tocsr()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The least-cost spanning tree
#
# Find the cheapest path between every two cities. Then choose the cheapest set of paths that joins
# them all.

# %% slideshow={"slide_type": "-"}
cities = np.flatnonzero(counties.city)
price, before = sparse.csgraph.dijkstra(links, False, cities, return_predecessors=True)
counties["tree"] = 0
for start, end in np.argwhere(sparse.csgraph.minimum_spanning_tree(price[:, cities]).toarray()):
    county = cities[end]
    while county >= 0:  # walk the path back to its start
        counties.loc[county, "tree"], county = 1, before[start, county]

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The cheapest network, and the one that was built"
ll.figures.route_map(counties)

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The tree finds the harm that OLS misses (the truth is −1)"
rural = counties[~counties.city]  # the cities were chosen, so leave them out
ll.compare({
    "OLS": ll.ols(rural, outcome="growth", regressors=["highway", "remoteness"]),
    "IV": ll.iv(rural, outcome="growth", endogenous="highway", instruments="tree",
                controls="remoteness"),
}, rows="highway")

# %% [markdown] slideshow={"slide_type": "notes"}
# In this simulation a highway lowers a rural county's growth by 1, as business drains to the
# cities; Faber found losses of that kind. The planners bend the real road toward promising
# counties, so OLS misses the harm. The tree ignores promise, and its interval holds the truth. It
# still needs a control: counties on the tree tend to be near cities, which matters in itself. It
# also assumes that cheap terrain does not cause growth, which is true here by construction and
# needs defending in China.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A placebo is not an instrument
#
# Donaldson (2018) asked what railways did to income in colonial India. Some lines were proposed
# and **never built**. If planners only picked districts that would have grown anyway, those lines
# would seem to work too. They are a *placebo*.
#
# Could they be an instrument instead? Here are estimates on his data, with district and year
# effects and errors clustered by district.
#
# | Regression | Coefficient on | Estimate | Std. error |
# | :-- | :-- | --: | --: |
# | Log income on both | built line, $\hat\beta$ | 0.157 | 0.049 |
# | | proposed line, $\hat\gamma$ | 0.097 | 0.056 |
# | Built line on proposed line | proposed line, $\hat\pi$ | 0.086 | 0.046 |
# | IV | built line | **1.286** | 0.979 |

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
print(f"beta + gamma / pi = {0.1568211 + 0.0969578 / 0.0858427:.3f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The first two rows are the placebo test. It is a test of *OLS*: if the fixed effects have removed
# all selection, an unbuilt line should show nothing.
#
# The last row is eight times the first, and the gap is exactly $\hat\gamma/\hat\pi$, the sample
# twin of the formula in section 4. The fitted equation $Y = \hat\beta D + \hat\gamma Z + \hat U$
# has residuals exactly uncorrelated with $Z$; take its covariance with $Z$ and divide. A placebo
# coefficient too small to be significant, over a first stage that is smaller still, makes a huge
# number.
#
# The identity alone does not say which estimate is wrong: as we saw, $\hat\gamma$ is a direct
# effect only if OLS is right. Argument has to say. Lines were proposed by the same planners who
# built the real ones, so if built lines are suspect, proposed ones are too. And with a standard
# error of 0.979, this IV could not be told from OLS anyway.
#
# His data are not bundled (given the file, `ll.replicate("railways")` recomputes the table), so we
# check the identity on a **simulated** panel of the same shape. `absorb` removes a fixed effect
# for every district and year. `cluster` lets a district's errors be correlated over time, since
# forty years of one district are not forty independent facts.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The identity, in a simulated panel
#
# Compute $\hat\beta + \hat\gamma / \hat\pi$ from the two regressions, and then run the IV.

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
india = ll.simulate.railways(seed=2).data  # the true effect is 0.16
panel = {"absorb": ["district", "year"], "cluster": "district"}
placebo = ll.ols(india, outcome="income", regressors=["rail", "proposed"], **panel).estimate
stage = ll.ols(india, outcome="rail", regressors="proposed", **panel).estimate
print(f"{placebo['rail']:.4f} + {placebo['proposed']:.4f} / {stage['proposed']:.4f} "
      f"= {placebo['rail'] + placebo['proposed'] / stage['proposed']:.4f}")
ll.iv(india, outcome="income", endogenous="rail", instruments="proposed", **panel)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 6. Falsification
#
# The reduced form is $\beta\pi + \gamma$. Find people for whom the instrument **cannot** move the
# treatment. There $\pi = 0$, and the reduced form is $\gamma$ alone.
#
# Nunn and Wantchekon (2011) argue that Africa's slave trades left a legacy of mistrust. The
# treatment is how many slaves were taken from a person's ethnic group, and the instrument is its
# distance from the coast. But perhaps inland people are more trusting everywhere?
#
# | Trust in local government, on distance from the coast | Estimate | Std. error |
# | :-- | --: | --: |
# | Africa | 0.00039 | 0.00009 |
# | Asia, outside those trades | −0.00001 | 0.00010 |

# %% [markdown] slideshow={"slide_type": "notes"}
# Where there is no first stage, there is no reduced form. That is evidence which the sample of
# interest could never have given. Their surveys are not bundled (given the file,
# `ll.replicate("mistrust")` recomputes their main OLS estimates), so we **simulate** two
# continents, with slave `raids` as the treatment on one of them. `ll.stages` estimates both stages
# in each part of a sample. First a world where exclusion holds, then one where distance has a
# direct effect.

# %% [markdown] slideshow={"slide_type": "slide"} title="A valid instrument (above), and a leaky one (below)"
# ### A valid instrument, and a leaky one

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
def falsify(leak):
    people = ll.simulate.coastal_trade(leak=leak).data
    return ll.stages(people, outcome="trust", endogenous="raids", instruments="distance",
                     by="continent")


falsify(leak=0).plot()

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
falsify(leak=0.3).plot()

# %% [markdown] slideshow={"slide_type": "notes"}
# Read the top row of each picture, where the first stage is zero. In the first world the reduced
# form there is zero too. In the second it is about 0.3, which is the leak that we put in, and the
# bottom row is inflated by the same amount.
#
# Three cautions. The subsample must be chosen by something that the instrument does not affect;
# selecting the *untreated* repeats the mistake of section 4. The direct effect is assumed to be
# the same in both places. And an insignificant reduced form is not a zero one, so read the
# interval: Asia's excludes an effect as large as Africa's, which is what makes it persuasive.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 7. Plausibly exogenous
#
# Often you cannot show that $\gamma$ is zero, but can argue that it is small. If you knew it, $Z$
# would be a valid instrument for
#
# $$Y - \gamma Z = \beta D + U.$$
#
# So estimate that for every $\gamma$ you find plausible, and report the **union** of the intervals
# (Conley, Hansen and Rossi 2012).

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Does a 401(k) raise wealth?
#
# A 401(k) is a tax-favoured savings plan at work.
#
# - Those who join like saving anyway.
# - So instrument joining with *eligibility*, which the employer decides. Control for income, age
#   and family.
# - But employers with a plan may offer other benefits, or attract savers.
#
# Suppose that eligibility by itself goes with **up to 4 thousand dollars** more in assets.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The union, by hand

# %% slideshow={"slide_type": "-"}
savers = ll.load("401ksubs")  # nettfa is net financial assets, in thousands of dollars
model = {"endogenous": "p401k", "instruments": "e401k",
         "controls": ["inc", "incsq", "age", "agesq", "marr", "fsize"]}
for gamma in (0, 2, 4):
    adjusted = savers.assign(y=savers.nettfa - gamma * savers.e401k)
    row = ll.iv(adjusted, outcome="y", **model).tidy().loc["p401k"]
    print(f"gamma = {gamma}: {row.estimate:5.2f}, interval {row.ci_low:.2f} to {row.ci_high:.2f}")

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
saving = ll.iv(savers, outcome="nettfa", **model)
saving.plausibly_exogenous(gamma=(0, 4))

# %% [markdown] slideshow={"slide_type": "notes"}
# The union runs from the lowest lower end to the highest upper end. It covers the truth at least
# 95% of the time if $\gamma$ is anywhere in the range. The **breaking point** turns the question
# round: how large must $\gamma$ be before the interval includes zero? Readers who disagree about
# the range can still all use that number.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A belief in place of a range
#
# The union guards against the worst case. If extreme values of $\gamma$ are unlikely, give it a
# normal distribution, with mean $\mu$ and standard deviation $\omega$. The bias $\gamma/\pi$ is
# then normal too, and adds to the sampling error. This is the **local-to-zero** method:
#
# $$\hat\beta - \frac{\mu}{\hat\pi} \;\pm\; 1.96 \sqrt{\text{se}^2 + \left(\frac{\omega}{\hat\pi}\right)^2}.$$

# %% slideshow={"slide_type": "slide"} title="Local to zero, by hand"
take_up = ll.stages(savers, outcome="nettfa", **model).estimate["first stage"]
centre = saving.estimate["p401k"] - 2 / take_up
reach = 1.96 * np.hypot(saving.std_error["p401k"], 1 / take_up)
print(f"First stage {take_up:.3f}. By hand: {centre - reach:.1f} to {centre + reach:.1f}")
saving.plausibly_exogenous(prior=(2, 1))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: the bound on γ
#
# **Predict first.** The first stage is about 0.7. How far does the estimate fall for each thousand
# dollars of direct effect? Which belief will reach zero first?

# %% slideshow={"slide_type": "slide"}
ll.explore("validity.bound")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** The line falls by $1/\pi$ for each unit of $\gamma$, so a strong first stage
# is also protection against a flawed instrument. The conclusion survives up to a direct effect of
# 6.7 thousand dollars. The normal belief gives a shorter interval and lasts longer, because it
# counts on $\gamma$ not being at the edge of its range. You bought that precision with an
# assumption.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 8. How it fails
#
# | Tool | It guards against | It is silent on |
# | :-- | :-- | :-- |
# | Effective F | Being unaware of weakness | Validity |
# | Anderson-Rubin | Weak instruments | A direct effect |
# | J | Instruments that disagree | Instruments that are wrong alike |
# | No first stage, no reduced form | A direct effect shared by both samples | One peculiar to yours |
# | Plausibly exogenous | A direct effect in your range | A wrong range; weak instruments |

# %% [markdown] slideshow={"slide_type": "slide"}
# ### So can the instrument be trusted?
#
# The data can settle **relevance**.
#
# On **exclusion** they can embarrass an argument, and they can price it, but they cannot replace
# it.
#
# Take the range for $\gamma$ from a falsification sample, from other studies, or from comparable
# effects. A range chosen after seeing the breaking point is worth nothing.
#
# [Lecture 03](03_late_compliers.ipynb) grants a perfect instrument, and asks whose effect it
# measures.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## 9. Exercises
#
# Replace the three dots and run the cell. Pass unrounded values where you can.
#
# **1. A small leak.** The true return to a year of school is 0.08. A college nearby adds 0.3
# years, and also raises log wages directly by 0.015. What does IV tend to?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("validity.direct", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 1 (click to open)
# The reduced form is 0.08 × 0.3 + 0.015, and IV divides all of it by the first stage.
assert ll.check("validity.direct", (0.08 * 0.3 + 0.015) / 0.3)

# %% [markdown] slideshow={"slide_type": "skip"}
# **2. The shape of the set.** A paper has one instrument and a robust first-stage F of 3.1.
# Without seeing anything else: is its 95% Anderson-Rubin set `"bounded"`, `"unbounded"` or
# `"empty"`?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("validity.shape", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 2 (click to open)
# As b grows in either direction the statistic tends to the first-stage F. That is below the
# critical value of 3.84, so all sufficiently extreme effects are kept.
assert ll.check("validity.shape", "unbounded")

# %% [markdown] slideshow={"slide_type": "skip"}
# **3. One test by hand.** With `nearc4` and the `controls` of section 2, what is the robust
# Anderson-Rubin F for a return of 0.25? Does the Wald interval agree with its verdict?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("validity.test", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 3 (click to open)
# The Wald interval ends at 0.238 and rejects 0.25. This test does not.
shifted = card.assign(y=card.lwage - 0.25 * card.educ)
test = ll.ols(shifted, outcome="y", regressors=["nearc4", *controls])
assert ll.check("validity.test", (test.estimate["nearc4"] / test.std_error["nearc4"]) ** 2)

# %% [markdown] slideshow={"slide_type": "skip"}
# **4. Strong, or only seemingly?** Treat `educ`, `exper` and `expersq` as endogenous, with
# `nearc4`, `age` and age squared as instruments and the remaining `controls`. The first-stage F
# for `exper` is in the thousands. What is the F that matters for its coefficient?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("validity.conditional", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 4 (click to open)
# Experience is age − schooling − 6. Given age, only the college separates it from schooling.
three = ll.iv(card.assign(agesq=card.age**2), outcome="lwage", controls=controls[2:],
              endogenous=["educ", "exper", "expersq"], instruments=["nearc4", "age", "agesq"])
conditional = three.diagnostics().statistic["sanderson_windmeijer_f[exper]"]
assert ll.check("validity.conditional", conditional)

# %% [markdown] slideshow={"slide_type": "skip"}
# **5. Break Card's result.** For `card_iv`, how large a direct effect of a nearby college on the
# log wage brings the 95% interval down to zero? Give four decimals. Is an effect of that size
# plausible?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("validity.breaking", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 5 (click to open)
# It is under one percent. Local labour markets differ by much more than that, so the finding
# leans heavily on the controls for place.
assert ll.check("validity.breaking", card_iv.plausibly_exogenous((0, 0.02)).breaking_point)

# %% [markdown] slideshow={"slide_type": "skip"}
# **6. A small study.** Tax breaks are meant to help those who save least. Repeat section 7 for
# households with `inc` below 30 (thousand dollars). Check the instrument's strength, compare the
# Anderson-Rubin set with the Wald interval, and report the breaking point here. Then compare it
# with these households' mean assets, and say in two sentences whether you believe the effect.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("validity.savers", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 6 (click to open)
modest = ll.iv(savers[savers.inc < 30], outcome="nettfa", **model)
assert modest.diagnostics().statistic["effective_f"] > 100  # so the two sets nearly coincide
# Weakness is no concern; validity is. The breaking point is about a quarter of these households'
# mean assets. If jobs with a plan attract savers, a gap of that size is quite conceivable.
assert ll.check("validity.savers", modest.plausibly_exogenous((0, 2)).breaking_point)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 10. A checklist
#
# 1. Report the effective F, with the same kind of errors as the estimate. With several endogenous
#    regressors, report Sanderson-Windmeijer.
# 2. Report the Anderson-Rubin set. Do not drop or choose instruments by their F.
# 3. With many instruments, show LIML, and the estimate from the one you trust most.
# 4. Say what caused the instrument. List its other roads to the outcome, and the control that
#    closes each.
# 5. Never test exclusion by adding the instrument to the outcome regression.
# 6. Look for a sample with no first stage, and show its reduced form with an interval.
# 7. Report the breaking point, in units that a reader can judge.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same in Stata and R
#
# | Here | Stata | R |
# | :-- | :-- | :-- |
# | `.diagnostics()` | `ivreg2 y x (d = z), robust first` | `fixest::fitstat(fit, ~ ivwald + cd)` |
# | Effective F | `weakivtest` after it | `ivDiag::eff_F(df, "y", "d", "z", "x")` |
# | `.anderson_rubin()` | `weakiv` after it | `ivDiag::AR_test(df, "y", "d", "z", "x")` |
# | `.plausibly_exogenous((0, 4))` | `plausexog uci y x (d = z), gmin(0) gmax(4) vce(robust)` | a loop, as in section 7 |
# | `prior=(2, 1)` | `plausexog ltz y x (d = z), mu(2) omega(1) vce(robust)` | `ivDiag::ltz(df, "y", "d", "z", "x", prior = c(2, 1))` |

# %% [markdown] slideshow={"slide_type": "notes"}
# The Stata commands come from `ssc install`. Its `omega()` is a variance, where `prior=` takes a
# standard deviation.
#
# ### References
#
# - Anderson, T. and H. Rubin (1949). Estimation of the parameters of a single equation in a
#   complete system of stochastic equations. *Annals of Mathematical Statistics* 20, 46–63.
# - Andrews, I., J. Stock and L. Sun (2019). Weak instruments in instrumental variables regression.
#   *Annual Review of Economics* 11, 727–753. Read this next.
# - Bound, J., D. Jaeger and R. Baker (1995). Problems with instrumental variables estimation when
#   the correlation between the instruments and the endogenous explanatory variable is weak. *JASA*
#   90, 443–450.
# - Conley, T., C. Hansen and P. Rossi (2012). Plausibly exogenous. *Review of Economics and
#   Statistics* 94, 260–272.
# - Donaldson, D. (2018). Railroads of the Raj. *American Economic Review* 108, 899–934.
# - Faber, B. (2014). Trade integration, market size, and industrialization. *Review of Economic
#   Studies* 81, 1046–1070.
# - Kleibergen, F. and R. Paap (2006). Generalized reduced rank tests using the singular value
#   decomposition. *Journal of Econometrics* 133, 97–126.
# - Montiel Olea, J. and C. Pflueger (2013). A robust test for weak instruments. *Journal of
#   Business and Economic Statistics* 31, 358–369.
# - Nunn, N. and L. Wantchekon (2011). The slave trade and the origins of mistrust in Africa.
#   *American Economic Review* 101, 3221–3252.
# - Sanderson, E. and F. Windmeijer (2016). A weak instrument F-test in linear IV models with
#   multiple endogenous variables. *Journal of Econometrics* 190, 212–221.
# - Staiger, D. and J. Stock (1997). Instrumental variables regression with weak instruments.
#   *Econometrica* 65, 557–586.
# - Stock, J. and M. Yogo (2005). Testing for weak instruments in linear IV regression. In
#   *Identification and Inference for Econometric Models*. Cambridge University Press.
