"""The lectures' fixed pictures. Each function returns a Matplotlib figure with alt text."""

from lecturelib.display.figures.effects import curves, dose_histogram, keenness
from lecturelib.display.figures.estimates import sampling_distributions
from lecturelib.display.figures.graphs import instrument_graph
from lecturelib.display.figures.margins import resistance_line, staircase
from lecturelib.display.figures.stages import group_means, iv_stages
from lecturelib.display.figures.trends import quantile_growth, two_counterfactuals
from lecturelib.display.figures.validity import route_map

__all__ = [
    "curves",
    "dose_histogram",
    "group_means",
    "instrument_graph",
    "iv_stages",
    "keenness",
    "quantile_growth",
    "resistance_line",
    "route_map",
    "sampling_distributions",
    "staircase",
    "two_counterfactuals",
]
