"""One plain call of every public function, for tests that vary one argument at a time."""

import inspect

import numpy as np
from matplotlib.figure import Figure

import imlib
from imlib import binomial, onoff, plot, random_sets, rate_ratio, yardsticks
from imlib.random_sets import NestedSet

PLAIN = {
    **{"count": 4, "reference": 6, "successes": 4, "trials": 9, "on": 4, "off": 3},
    **{"level": 0.75, "power": 0.5, "background": 0.5, "exposure": 2, "reference_exposure": 4},
    **{"signal": 1.5, "above": 1, "below": 3, "largest_signal": 5, "mean": 2.5, "null": 6},
    **{"probability": 0.25, "ratio": 2, "u": 0.25, "anchor": 0.25, "tolerance": 0.125},
    **{"counts": [1, 4], "positions": [2, 3], "ranking": [2, 4, 1], "size": 3, "seed": 1},
    **{"lower": [0, 0.25], "upper": [0.75, 1]},
}
# These take single numbers, or give one result for a whole list.
NOT_ELEMENTWISE = ("region", "ordering", "summary", "plot.", "sample")


def _sample(anchor, size, seed):
    return NestedSet(anchor).sample(size, seed=seed)


def _nested_evidence(count, above, below):
    return NestedSet(0.25).evidence(count, above=above, below=below)


def _combine(count, lower, upper):
    return NestedSet().combine(count, imlib.Interval(lower, upper))


def _binomial_coverage_summary(lower, upper):
    return yardsticks.binomial_coverage_summary(imlib.Interval(lower, upper))


FUNCTIONS = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (imlib, binomial, onoff, plot, random_sets, rate_ratio, yardsticks)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name)) and name != "optimal_for"  # It takes no number.
} | {
    "NestedSet.sample": _sample,
    "NestedSet.evidence": _nested_evidence,
    "NestedSet.combine": _combine,
    "imlib.yardsticks.binomial_coverage_summary": _binomial_coverage_summary,
}


def numeric_arguments(name):
    parameters = inspect.signature(FUNCTIONS[name]).parameters
    return [p for p in parameters if p not in ("method", "side", "ax", "style")]


def array_arguments(name):
    """The arguments that broadcast."""
    if any(word in name for word in NOT_ELEMENTWISE):
        return []
    parameters = inspect.signature(FUNCTIONS[name]).parameters
    return [
        p
        for p in numeric_arguments(name)
        if parameters[p].annotation not in (float, "float") and np.ndim(PLAIN[p]) == 0
    ]


def call(name, **changed):
    """The result, or for a plot the points that it draws."""
    arguments = {p: PLAIN[p] for p in numeric_arguments(name)} | changed
    if ".plot." not in name:
        return FUNCTIONS[name](**arguments)
    ax = FUNCTIONS[name](**arguments, ax=Figure().subplots())
    return np.concatenate([line.get_xydata() for line in ax.lines])
