# ---
# jupyter:
#   jupytext:
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Start here
#
# My notes: a gap is no effect.

# %% tags=["setup"]
import lecturelib as ll

ll.use_theme()
card = ll.load("card")

# %% tags=["explorer"]
ll.explore("start.selection", selection=0.3)

# %% tags=["exercise"]
means = card.groupby("nearc4")["educ"].mean()
answer = means[1] - means[0]
ll.check("start.gap", answer)

# %% tags=["exercise"]
answer = "rd"
ll.check("own.cutoff", answer)

# %% tags=["work"]
fit = ll.iv(card.dropna(subset="IQ"), outcome="lwage", endogenous="educ",
            instruments="nearc4", controls="age")
fit

# %% tags=["exercise"]
answer = fit.estimate["educ"]
ll.check("own.same_rows", answer)

# %% tags=["exercise"]
mine = ll.Exercise(lambda: ll.Key(0.25, {"That is the ITT.": 0.1}), "Divide.", "Good.")
ll.check(mine, 0.1 / 0.4)
