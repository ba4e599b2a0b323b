# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] slideshow={"slide_type": "slide"}
# # 03 · LATE and complier tables
#
# **Whose effect does an instrument measure?**
#
# By the end you will be able to
#
# - prove that IV finds the average effect for *compliers*, and say what that assumes;
# - count the compliers from a 2×2 table, although you cannot point to one;
# - describe who they are, and what their outcomes would be with and without treatment;
# - tell when that effect answers a policy question, and when it does not.

# %% [markdown] slideshow={"slide_type": "notes"}
# You need the Wald estimator from [lecture 01](01_iv_2sls_gmm.ipynb). There we assumed one effect
# $\beta$ for everyone. Nobody believes that: college does more for some people than for others,
# and people know it when they choose. Today the instrument is strong and valid throughout. The
# only thing that changes is that effects differ. Both the treatment $D$ and the instrument $Z$ are
# 0 or 1.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
import statsmodels.api as sm

import lecturelib as ll

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 1. When effects differ
#
# Each person has two **potential outcomes**: $Y(1)$ if treated and $Y(0)$ if not. We see only one.
# Her gain is $Y(1) - Y(0)$, and we can average it over different people.
#
# | Name | Average gain of |
# | :-- | :-- |
# | ATE, the average treatment effect | everyone |
# | ATT, the effect on the treated | those with $D = 1$ |
# | ATU, the effect on the untreated | those with $D = 0$ |

# %% [markdown] slideshow={"slide_type": "notes"}
# They answer different questions. Should the programme be abolished? Its participants would lose
# the ATT. Should it be made compulsory? The newcomers would gain the ATU.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The gain hides in the error
#
# Write the gain as $\beta + G$, where $\beta$ is the ATE and $G$ is a person's own extra gain,
# with mean zero. Write $Y(0) = \beta_0 + U$. Then
#
# $$Y = \beta_0 + \beta D + \underbrace{U + G \cdot D}_{\text{error}}.$$
#
# A randomised $Z$ is unrelated to $U$ and to $G$. But it moves $D$, so it can be related to
# $G \cdot D$.
#
# IV finds the ATE if effects are constant ($G = 0$), or if people do not select on their gain.
# Otherwise, in general, it does not.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One lottery, two worlds
#
# A lottery subsidises training for **simulated** people, whose ATE is 1. In one world they decide
# by a taste that has nothing to do with their gain. In the other, they know their gain and act on
# it.

# %% slideshow={"slide_type": "-"}
offer, G, taste, luck = np.random.default_rng(3).normal(size=(4, 400_000))
offer = offer > 0


def wald(y, d, z):
    return (y[z == 1].mean() - y[z == 0].mean()) / (d[z == 1].mean() - d[z == 0].mean())


for motive, keenness in (("taste", taste), ("gain", G)):
    trained = keenness + offer > 1.5
    earnings = (1 + G) * trained + taste + luck
    print(f"Simulated, ATE 1. Choosing by {motive}: IV {wald(earnings, trained, offer):.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The same perfect lottery gives about twice the ATE in the second world. Training is unpopular
# here, so even those whom the subsidy tips over the edge are people with large gains. IV has
# measured something real. To see what, we sort people by how they respond.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 2. Four kinds of people
#
# Give the treatment potential values too: $D(1)$ is what a person does if encouraged ($Z = 1$),
# and $D(0)$ if not.
#
# | Type | $D(0)$ | $D(1)$ | |
# | :-- | :-: | :-: | :-- |
# | **Never-taker** | 0 | 0 | refuses, whatever happens |
# | **Complier** | 0 | 1 | takes it only if encouraged |
# | **Always-taker** | 1 | 1 | takes it, whatever happens |
# | **Defier** | 1 | 0 | does the opposite |
#
# We see each person in one arm only, so we never learn who is a complier.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: a population of types
#
# The same hundred people are drawn twice, without and with the offer. There are no defiers.
#
# **Predict first.** Change the effect on always-takers. Does the gap in mean outcomes between the
# two arms change?

# %% slideshow={"slide_type": "slide"}
ll.explore("late.population")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** Always-takers are treated in both arms and never-takers in neither, so they
# cancel from any comparison of the arms. Their effects move the ATE, the ATT and the ATU as far as
# you like, and the data would give no sign of it. Only the blue people change. The average of
# their effects is the **local average treatment effect**, or LATE. Now set the always-takers to
# 0%, and then the never-takers: each time, the LATE coincides with another average.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 3. The LATE theorem
#
# Imbens and Angrist (1994) assume:
#
# 1. **Independence.** $Z$ is as good as random: unrelated to $Y(0), Y(1), D(0), D(1)$.
# 2. **Exclusion.** $Y$ depends on $Z$ only through $D$. We used this in writing $Y(0)$ and $Y(1)$
#    without a $Z$.
# 3. **A first stage.** $\operatorname{E}[D(1) - D(0)] \neq 0$.
# 4. **Monotonicity.** $D(1) \geq D(0)$ for everyone: no defiers.
#
# Then
#
# $$\frac{\operatorname{E}[Y \mid Z=1] - \operatorname{E}[Y \mid Z=0]}{\operatorname{E}[D \mid Z=1] - \operatorname{E}[D \mid Z=0]} = \operatorname{E}[\,Y(1) - Y(0) \mid \text{complier}\,].$$

# %% [markdown] slideshow={"slide_type": "notes"}
# The first three are our old conditions. Monotonicity is new, and is the price of letting effects
# differ. It does not say that the instrument moves everyone, only that those it moves all go the
# same way. The numerator is called the **intention to treat** (ITT): the effect of being
# encouraged, whatever you then do.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Proof, steps 1 and 2
#
# **Step 1.** By exclusion, $Y = Y(0) + [Y(1) - Y(0)]\,D$. In arm $z$ the treatment is $D(z)$. By
# independence each arm is a fair sample of everyone, so
#
# $$\operatorname{E}[Y \mid Z=z] = \operatorname{E}\big[\,Y(0) + [Y(1) - Y(0)]\,D(z)\,\big].$$
#
# **Step 2.** Subtract one arm from the other. $Y(0)$ cancels:
#
# $$\text{ITT} = \operatorname{E}\big[\,[Y(1) - Y(0)]\,[D(1) - D(0)]\,\big].$$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Proof, steps 3 and 4
#
# **Step 3.** $D(1) - D(0)$ is 1 for compliers, −1 for defiers and 0 for the rest. With $p_c, p_d$
# their shares and $\tau_c, \tau_d$ their mean gains,
#
# $$\text{ITT} = p_c\,\tau_c - p_d\,\tau_d, \qquad \text{first stage} = \operatorname{E}[D(1) - D(0)] = p_c - p_d.$$
#
# **Step 4.** Monotonicity sets $p_d = 0$. The first stage is then $p_c$, which is not zero, so
# divide:
#
# $$\frac{\text{ITT}}{\text{first stage}} = \frac{p_c\,\tau_c}{p_c} = \tau_c. \qquad \blacksquare$$

# %% [markdown] slideshow={"slide_type": "notes"}
# In words: the ITT is the compliers' effect, diluted by all the people whom the offer did not
# move. The first stage *is* the share of compliers, so dividing by it undoes the dilution.
#
# In a simulation we can see every person's type and gain, so we can check. This is the population
# with which the explorer starts.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The theorem, checked

# %% slideshow={"slide_type": "-"}
people = ll.simulate.encouragement(n=200_000).data
truth = {"ATE": people.gain.mean(), "ATT": people.gain[people.training == 1].mean(),
         "compliers": people.gain[people.type == "compliers"].mean()}
fit = ll.compliers(people, treatment="training", instrument="offer", outcome="earnings")

print("Simulated. Mean gains:", ", ".join(f"{name} {gain:.2f}" for name, gain in truth.items()))
print(f"Wald by hand {wald(people.earnings, people.training, people.offer):.3f}")
print(f"ll.compliers {fit.estimate['LATE']:.3f} (std. error {fit.std_error['LATE']:.3f})")

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 4. The complier table
#
# In the Minneapolis Domestic Violence Experiment, a lottery told police how to handle a call:
# arrest the suspect, give advice, or send him away for some hours. Officers did not always obey
# (Angrist 2006).

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
calls = pd.DataFrame([[91, 0, 1], [19, 84, 5], [26, 5, 83]],
                     index=["Told to arrest", "Told to advise", "Told to separate"],
                     columns=["Arrested", "Advised", "Separated"])
calls

# %% [markdown] slideshow={"slide_type": "-"}
# Call the two softer responses the treatment: $D = 1$ is *not arrested*, and $Z = 1$ is *not told
# to arrest*. Write $n_{zd}$ for the number of calls with $Z = z$ and $D = d$.

# %% [markdown] slideshow={"slide_type": "notes"}
# This table has no outcome, so we estimate no effect from it. It still tells us for whom an effect
# would be estimated.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Two cells give themselves away
#
# With no defiers, anyone treated without encouragement is an always-taker, and anyone untreated
# despite it is a never-taker. The lottery makes each arm's shares those of the population:
#
# $$p_a = \frac{n_{01}}{n_{01} + n_{00}}, \qquad p_n = \frac{n_{10}}{n_{11} + n_{10}}, \qquad p_c = 1 - p_a - p_n.$$

# %% slideshow={"slide_type": "-"}
n00, n01 = calls.iloc[0, 0], calls.iloc[0, 1:].sum()
n10, n11 = calls.iloc[1:, 0].sum(), calls.iloc[1:, 1:].sum().sum()
p_a, p_n = n01 / (n01 + n00), n10 / (n11 + n10)
print(f"Always-takers {n01}/{n01 + n00} = {p_a:.3f}, never-takers {n10}/{n11 + n10} = {p_n:.3f}")
print(f"Compliers {1 - p_a - p_n:.3f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The other two cells are mixtures
#
# The $n_{11}$ encouraged and treated include that arm's always-takers. Take them out, and do the
# same for never-takers in $n_{00}$. With $\Delta = n_{11} n_{00} - n_{10} n_{01}$,
#
# $$\text{treated compliers} = n_{11} - p_a (n_{11} + n_{10}) = \frac{\Delta}{n_{01} + n_{00}},$$
#
# $$\text{untreated compliers} = n_{00} - p_n (n_{01} + n_{00}) = \frac{\Delta}{n_{11} + n_{10}}.$$

# %% slideshow={"slide_type": "-"}
delta = n11 * n00 - n10 * n01
print(f"Treated compliers {delta / (n01 + n00):.1f}, untreated compliers {delta / (n11 + n10):.1f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# These are estimates, so they need not be whole numbers. The helper shows all three steps: what we
# observe, who must be in each cell, and the counts that follow.

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The complier table for Minneapolis"
minneapolis = ll.compliers_from_counts(n00=n00, n01=n01, n10=n10, n11=n11)
minneapolis

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Each arm holds the same three types"
minneapolis.plot()

# %% slideshow={"slide_type": "skip"}
ll.replicate("minneapolis")

# %% [markdown] slideshow={"slide_type": "notes"}
# In about four calls out of five, the lottery decided. In one out of five, officers would have
# made an arrest whatever they were told, presumably because the suspect seemed dangerous. The
# experiment cannot say what a softer response would do in those cases, and they may be the ones
# that matter most.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: your own table
#
# In JupyterLab, you can type in the four counts from any study.
#
# **Predict first.** Raise the 45 arrests made against orders to 450. What happens to the
# compliers in the *other* arm, whose counts you did not touch?

# %% slideshow={"slide_type": "slide"}
ll.explore("late.table")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** They shrink too. One arm reveals how common never-takers are, and
# randomisation carries that share over to the other. Now type 500 in the last box. Take-up is then
# higher *without* encouragement, and the helper says that it has recoded the instrument. Which
# value is called 1 is a convention; monotonicity only needs everyone to respond in the same
# direction. Make the two arms equal, and no compliers are left.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 5. When the LATE is something more
#
# The treated are always-takers, plus the compliers who were encouraged. The untreated are
# never-takers, plus the compliers who were not. So:
#
# - with **no always-takers**, all the treated are compliers, and LATE = ATT;
# - with **no never-takers**, all the untreated are compliers, and LATE = ATU.
#
# You cannot join a 401(k) savings plan unless your employer offers one. So eligibility is an
# instrument with no always-takers.

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="The 401(k): an empty cell, so no always-takers"
savers = ll.load("401ksubs")  # nettfa is net financial assets, in thousands of dollars
ll.compliers(savers, treatment="p401k", instrument="e401k", outcome="nettfa")

# %% slideshow={"slide_type": "skip"}
ll.replicate("savers")

# %% [markdown] slideshow={"slide_type": "notes"}
# Of 3,637 eligible households, 2,562 take part, so 70.4% are compliers. The LATE of 26.8 thousand
# dollars equals 2SLS, and if eligibility were random it would be the effect on all participants.
# It is not random: better-paid jobs come with plans. Section 7 deals with that.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 6. Who complies?
#
# Take a trait $X$ that the instrument cannot change, such as age. Its overall mean is an average
# over the types:
#
# $$\operatorname{E}[X] = p_c \operatorname{E}[X \mid c] + p_a \operatorname{E}[X \mid a] + p_n \operatorname{E}[X \mid n].$$
#
# We see always-takers in the cell $Z=0, D=1$, and never-takers in $Z=1, D=0$. That leaves one
# unknown.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A third child
#
# Angrist and Evans (1998) asked how a third child affects a mother's work.
#
# - Parents whose first two children are of the same sex more often have a third.
# - The sexes are as good as random.
#
# `labsup` holds the Black and Hispanic mothers from their census sample. What are its compliers
# like?

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The compliers' age, by subtraction

# %% slideshow={"slide_type": "-"}
mothers = ll.load("labsup")
take_up = mothers.groupby("samesex").morekids.mean()
always, never = take_up[0], 1 - take_up[1]
ages = mothers.groupby(["samesex", "morekids"]).age.mean()
rest = mothers.age.mean() - always * ages[0, 1] - never * ages[1, 0]
print(f"Compliers are {1 - always - never:.1%} of mothers, aged {rest / (1 - always - never):.3f}")

# %% slideshow={"slide_type": "slide"} title="The compliers are older, and otherwise in between"
third_child = ll.compliers(mothers, treatment="morekids", instrument="samesex", outcome="worked",
                           characteristics=["age", "agefstm", "educ"])
third_child.profile()

# %% [markdown] slideshow={"slide_type": "notes"}
# Always-takers had their first child earliest (`agefstm`) and have the least schooling;
# never-takers are the opposite. The compliers are in between on both, and about a year older than
# the average. Their intervals are wide, because we find a small group by subtracting two large
# ones.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Their outcomes, with and without
#
# $D \cdot Y$ is $Y(1)$ for the treated and zero for the rest. Encouragement changes it only for
# compliers, from 0 to $Y(1)$. So the Wald ratio for $D \cdot Y$ is their mean $Y(1)$. The same
# trick with $1 - D$ gives their mean $Y(0)$.

# %% slideshow={"slide_type": "-"}
y, d, z = mothers.worked, mothers.morekids, mothers.samesex
print(f"Y(1) {wald(d * y, d, z):.3f}, Y(0) {wald((1 - d) * y, 1 - d, z):.3f}")
print(f"LATE {wald(y, d, z):.3f}")
third_child.outcomes()

# %% [markdown] slideshow={"slide_type": "notes"}
# With two children 71% of compliers would work, and with more, 49%. The two blank cells can never
# be filled, which is why the ATE is out of reach. But the others are a useful check on how far the
# LATE travels. If compliers resemble never-takers when untreated, and always-takers when treated,
# it is easier to believe that their effects are similar too. Here neither gap is clear of zero.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Explorer: two instruments, two kinds of compliers
#
# Twins at the second birth also bring a third child, wanted or not.
#
# **Predict first.** Which type cannot exist for the twins instrument? So which average does it
# estimate?

# %% slideshow={"slide_type": "slide"}
ll.explore("late.mothers")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** Twins have no never-takers, so their LATE is the effect on mothers who would
# have stopped at two: the ATU. Those compliers are nine times as many, and better educated. The
# two estimates differ, though with intervals this wide the gap could be chance. Even if it were
# real, neither instrument need be invalid: they average over different groups of women. **A
# complier is a complier for one instrument.** When effects differ, Hansen's J can reject two valid
# instruments.
#
# Twins need their own defence, though. They are more common among older and Black mothers, which
# strains independence, and two babies at once differ from two in a row, which strains exclusion.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 7. With controls
#
# Often $Z$ is as good as random only given controls $X$. Let $p(X) = \Pr(Z = 1 \mid X)$. Abadie
# (2003) defines a weight
#
# $$\kappa = 1 - \frac{D\,(1 - Z)}{1 - p(X)} - \frac{(1 - D)\,Z}{p(X)}.$$
#
# Start with everyone. Subtract the always-takers you can see, scaled up for those you cannot. Do
# the same for never-takers. What is left, on average, is the compliers:
#
# $$\operatorname{E}[\kappa] = p_c, \qquad \operatorname{E}[X \mid c] = \operatorname{E}[\kappa X] \,/\, \operatorname{E}[\kappa].$$

# %% [markdown] slideshow={"slide_type": "notes"}
# It is the subtraction of section 6, done at each value of $X$. A single $\kappa$ can be negative
# and is not a probability; only its averages mean something. The ITT is reweighted in the same
# way: a household in an arm where its kind is rare counts for more. This needs **overlap**,
# $0 < p(X) < 1$, so that every kind of household turns up in both arms. We estimate $p(X)$ by a
# logit, a close cousin of the probit, and scale each arm's weights to average one, which is
# steadier in a finite sample.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### κ by hand, for the 401(k)
#
# The weights $w_1 = Z/p(X)$ and $w_0 = (1-Z)/(1-p(X))$ make each arm stand for everyone. Then
#
# $$\kappa = 1 - D\,w_0 - (1-D)\,w_1, \qquad \text{LATE} = \operatorname{E}[(w_1 - w_0)\,Y] \,/\, \operatorname{E}[\kappa].$$

# %% slideshow={"slide_type": "-"}
controls = ["inc", "incsq", "age", "agesq", "marr", "fsize"]
D, Z = savers.p401k, savers.e401k
p = sm.Logit(Z, sm.add_constant(savers[controls])).fit(disp=0).predict()
w1, w0 = (w / w.mean() for w in (Z / p, (1 - Z) / (1 - p)))
kappa = 1 - D * w0 - (1 - D) * w1
print(f"Compliers {kappa.mean():.4f}, income {(kappa * savers.inc).mean() / kappa.mean():.3f}")
print(f"LATE {((w1 - w0) * savers.nettfa).mean() / kappa.mean():.4f}")

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Like with like, the effect is half as large"
adjusted = ll.compliers(savers, treatment="p401k", instrument="e401k", outcome="nettfa",
                        controls=controls, characteristics="inc")
print(f"ll.compliers: LATE {adjusted.estimate['LATE']:.4f} ({adjusted.std_error['LATE']:.4f})")
adjusted.profile()

# %% [markdown] slideshow={"slide_type": "notes"}
# Comparing like with like halves the estimate, to 13.2 thousand dollars. Compliers earn more than
# never-takers: the households that decline a plan are the poorer ones.
#
# One subtlety. This is the LATE of *all* compliers, eligible or not. With controls it is no longer
# quite the ATT, since the compliers who happen to be eligible are richer than the rest.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### What does 2SLS with controls estimate?
#
# Split the sample into cells of $X$, each with its own LATE. Make the model **saturated**: a dummy
# for every cell, and a separate first stage in every cell. Then 2SLS is an average of the cells'
# LATEs, with
#
# $$\text{weight} \;\propto\; \text{the cell's share} \times \operatorname{Var}(\hat D \mid \text{cell}),
# \qquad \operatorname{Var}(\hat D \mid \text{cell}) = \pi^2\, p\,(1 - p).$$
#
# Here $\pi$ is the cell's first stage and $p$ its share with $Z = 1$. The everyday model, with the
# dummies but one *pooled* first stage, has $\pi$ in place of $\pi^2$.

# %% slideshow={"slide_type": "skip"}
savers["band"] = pd.qcut(savers.inc, 4, labels=["lowest", "second", "third", "highest"])
cells = pd.DataFrame({
    band: {"share": len(c) / len(savers), "p": c.e401k.mean(), "pi": c.p401k[c.e401k == 1].mean(),
           "LATE": wald(c.nettfa, c.p401k, c.e401k)}
    for band, c in savers.groupby("band", observed=True)
}).T
even = cells.p * (1 - cells.p)
weights = {"saturated": cells.pi**2 * even, "pooled": cells.pi * even, "compliers": cells.pi}
for name, weight in weights.items():
    cells[name] = cells.share * weight / (cells.share * weight).sum()  # weights sum to one

# %% slideshow={"slide_type": "slide"} tags=["hide-input"] title="Three sets of weights on four income bands"
cells.round(3)

# %% slideshow={"slide_type": "-"} tags=["hide-input"]
by_band = pd.get_dummies(savers.band, prefix="z").mul(savers.e401k, axis=0)
data, common = savers.join(by_band), {"outcome": "nettfa", "controls": "band"}
helper = [ll.iv(data, endogenous="p401k", instruments=list(by_band), **common).estimate["p401k"],
          ll.iv(data, endogenous="p401k", instruments="e401k", **common).estimate["p401k"],
          ll.compliers(data, treatment="p401k", instrument="e401k", **common).estimate["LATE"]]
for name, found in zip(weights, helper, strict=True):
    print(f"{name:>9}: the weighted cells {cells.LATE @ cells[name]:.3f}, the helper {found:.3f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# 2SLS favours cells where the instrument is strong and evenly split, because that is where it
# learns most. Here those are the richer households, whose effects are larger, so both versions
# exceed the average over compliers. All three are averages of true effects, but only one is the
# average for a group you can name. And this is the good case. If the controls are not flexible
# enough to capture $p(X)$, 2SLS can give some people negative weight.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 8. How it fails: defiers
#
# Go back to step 3 of the proof, and keep the defiers:
#
# $$\text{Wald} = \frac{p_c\,\tau_c - p_d\,\tau_d}{p_c - p_d}.$$
#
# The weights sum to one, but one is negative. So this is not an average, and it can lie outside
# the range of everyone's effects.
#
# **Predict first.** Compliers are 40% and gain 2. Defiers gain 4. How many defiers does it take
# for IV to report harm?

# %% slideshow={"slide_type": "slide"}
ll.explore("late.defiers")

# %% [markdown] slideshow={"slide_type": "notes"}
# **What to notice.** The sign flips past 20%, while the first stage still looks healthy. Defiers
# do no damage if they gain the same as compliers, and little if they are few *relative to
# compliers*. That is a concern for the same-sex instrument. With a first stage of only 5.5%, a few
# parents who hoped for two girls, and stop when they have them, could matter. The complier table
# will not warn you: it assumed defiers away.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Read a study for its compliers
#
# Do firms do better when the founder is CEO? Adams, Almeida and Ferreira (2009) use founders'
# deaths as an instrument. Simplify to one founder: $Z = 1$ if she is alive, and $D = 1$ if she is
# CEO.
#
# - **Always-takers** would be led by a dead founder. There are none, and no defiers either.
# - **Never-takers** are firms whose living founder has stepped aside.
# - **Compliers** are firms that keep the founder for as long as they can.
#
# So the LATE is the effect on firms that have a founder-CEO.

# %% [markdown] slideshow={"slide_type": "notes"}
# That is an ATT, and monotonicity comes free. It does not say that other firms should bring their
# founders back: those are never-takers, and they may have parted for good reason. Independence and
# exclusion still need an argument, since firms with dead founders are older, and a death may
# change ownership as well as management.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### So whose effect does an instrument measure?
#
# That of **the people whom it moves**. Ask two things of every IV study:
#
# 1. Who was moved?
# 2. Would my policy move the same people?
#
# If the policy *is* the instrument, such as offering more plans, the LATE is just what you want.
# If not, you must assume more: [lecture 04](04_treatment_models.ipynb) and
# [lecture 05](05_mte.ipynb) show what.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## 9. Exercises
#
# Replace the three dots and run the cell. Pass unrounded values where you can.
#
# **1. Count the compliers.** In an invented trial, 600 people are invited to a screening and 420
# of them attend. Of 400 who are not invited, 80 attend. What share of the population are
# compliers?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("late.share", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 1 (click to open)
# Always-takers are 80/400 and never-takers 180/600. The rest is the first stage.
assert ll.check("late.share", 1 - 80 / 400 - 180 / 600)

# %% [markdown] slideshow={"slide_type": "skip"}
# **2. How close to the ATT?** In Minneapolis, what share of all the *treated* (those not arrested)
# are compliers?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("late.treated", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 2 (click to open)
# Compliers are treated only in the encouraged arm. The treated are in both arms.
assert ll.check("late.treated", delta / (n01 + n00) / (n11 + n01))

# %% [markdown] slideshow={"slide_type": "skip"}
# **3. Which average?** A reform makes a ninth year of school compulsory, and everyone obeys.
# Before it, most children stayed for that year anyway. With the reform as the instrument, is the
# LATE the `"ATE"`, the `"ATT"` or the `"ATU"`?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("late.which", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 3 (click to open)
# Everyone obeys, so there are no never-takers. All who leave early are compliers, and the
# reform measures what the year would do for them.
assert ll.check("late.which", "ATU")

# %% [markdown] slideshow={"slide_type": "skip"}
# **4. A few defiers.** Compliers are 30% of a population and gain 2. Defiers are 10% and gain 5.
# What does the Wald estimator tend to?

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("late.defiers", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 4 (click to open)
# Defiers leave the treatment when encouraged, so they subtract from the top and the bottom.
assert ll.check("late.defiers", (0.3 * 2 - 0.1 * 5) / (0.3 - 0.1))

# %% [markdown] slideshow={"slide_type": "skip"}
# **5. A baseline nobody sees.** With the same-sex instrument, how many `hours` a week would the
# compliers work if they did *not* have a third child? Compute it by hand.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("late.hours", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 5 (click to open)
# (1 − D)·Y is Y(0) for the untreated. Encouragement takes it from Y(0) to zero for compliers.
two_only = 1 - mothers.morekids
assert ll.check("late.hours", wald(two_only * mothers.hours, two_only, mothers.samesex))

# %% [markdown] slideshow={"slide_type": "skip"}
# **6. A small study.** Does a 401(k) merely replace other retirement saving? `pira` is 1 for
# households with an individual retirement account. Estimate the LATE of `p401k` on it for all
# compliers, with the `controls` of section 7, and report it to four decimals. Compare it with the
# estimate without controls, and look at the compliers' mean outcomes. Then write three sentences:
# what you found, for whom, and assuming what.

# %% slideshow={"slide_type": "skip"} tags=["exercise"]
answer = ...
ll.check("late.crowding", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution 6 (click to open)
accounts = ll.compliers(savers, treatment="p401k", instrument="e401k", outcome="pira",
                        controls=controls)
# Joining a plan does not make households less likely to hold an account: the estimate is small
# and positive. It holds for households that would join if offered a plan. It assumes that,
# given income, age and family, eligibility is unrelated to a taste for saving.
assert ll.check("late.crowding", accounts.estimate["LATE"])

# %% [markdown] slideshow={"slide_type": "slide"}
# ## 10. A checklist
#
# 1. Say in words who the compliers, always-takers and never-takers are in your setting.
# 2. Tell the best story you can about a defier. If it is a good story, worry.
# 3. Show the 2×2 table and the share of compliers. Report the ITT beside the LATE.
# 4. Check for an empty cell: without controls, it makes the LATE an ATT or an ATU.
# 5. Describe the compliers, and compare their outcomes with the other types'.
# 6. With controls, say which average you report, and check that $p(X)$ stays away from 0 and 1.
# 7. Before you advise on a policy, ask whether it would move the same people.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same in Stata and R
#
# | Here | Stata | R |
# | :-- | :-- | :-- |
# | `.observed()` | `tabulate z d, row` | `table(df$z, df$d)` |
# | The LATE | `ivregress 2sls y (d = z), vce(robust) small` | `estimatr::iv_robust(y ~ d \| z, df, se_type = "HC1")` |
# | Compliers' mean $Y(1)$ | the same, with `d*y` as the outcome | the same, with `I(d * y)` |
# | `.profile()` | `ivdesc x d z` | `ivdesc::ivdesc(df$x, df$d, df$z)` |
# | With `controls=` | `kappalate y x (d = z), zmodel(logit)` | by hand, as in section 7 |

# %% [markdown] slideshow={"slide_type": "notes"}
# `ivdesc` and `kappalate` come from `ssc install`.
#
# ### References
#
# - Abadie, A. (2003). Semiparametric instrumental variable estimation of treatment response
#   models. *Journal of Econometrics* 113, 231–263.
# - Adams, R., H. Almeida and D. Ferreira (2009). Understanding the relationship between
#   founder-CEOs and firm performance. *Journal of Empirical Finance* 16, 136–150.
# - Angrist, J. (2006). Instrumental variables methods in experimental criminological research:
#   what, why and how. *Journal of Experimental Criminology* 2, 23–44.
# - Angrist, J. and W. Evans (1998). Children and their parents' labor supply. *American Economic
#   Review* 88, 450–477.
# - Angrist, J. and J.-S. Pischke (2009). *Mostly Harmless Econometrics*, chapter 4. Princeton
#   University Press.
# - Imbens, G. and J. Angrist (1994). Identification and estimation of local average treatment
#   effects. *Econometrica* 62, 467–475.
