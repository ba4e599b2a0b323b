"""The study takes too long for the test suite, which checks that it runs and counts rightly."""

import numpy as np
import pytest
from intervals import designs
from intervals.tally import tally


def test_the_tally_of_four_made_up_samples():
    found = [(1, 0, 2, 1), (2, 1.5, 2.5, 1), (3, -np.inf, np.inf, 1), (2, np.nan, np.nan, 1)]
    row = tally({"d": each} for each in found).loc["d"]
    assert row.tolist() == pytest.approx([1, 1, (2 / 3) ** 0.5, 0.5])


@pytest.mark.parametrize("name", designs.DESIGNS)
def test_a_design_lands_near_its_truth(name, monkeypatch):
    monkeypatch.setattr(designs, "CENSUS", 100_000)
    found = designs.DESIGNS[name](1)
    for _, low, high, truth in found.values():
        assert low - (high - low) < truth < high + (high - low)
    assert all(what in found for design, what in designs.OWN_SHORTFALLS if design == name)
