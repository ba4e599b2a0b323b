import pandas as pd


def tally(samples):
    """Each quantity's truth, bias, standard deviation and coverage. No interval is a miss."""
    found = pd.DataFrame(
        [(name, *row) for sample in samples for name, row in sample.items()],
        columns=["quantity", "estimate", "low", "high", "truth"],
    )
    found = found.assign(
        error=found.estimate - found.truth, covered=found.truth.between(found.low, found.high)
    )
    return found.groupby("quantity", sort=False).agg(
        truth=("truth", "mean"),
        bias=("error", "mean"),
        spread=("estimate", "std"),
        covered=("covered", "mean"),
    )
