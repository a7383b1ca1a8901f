"""Crow and Gardner (1959): accept as few counts as possible at every mean."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._engine.models import Poisson
from .._engine.windows import crossing, outside
from .._inputs import Arguments, scalars
from .._types import Floats, Interval

_LARGEST_COUNT = 2000
_MODEL = Poisson(np.zeros(1))


def crow_gardner_interval(count: ArrayLike, level: float = 0.9) -> Interval:
    r"""The interval from the shortest windows of counts with :math:`\mathsf{P}_\theta \ge` `level`.

    Of equally short windows it takes the highest that leaves no gap in any interval. No valid
    method without randomisation accepts fewer counts at any mean. That bounds the total length of
    the intervals within any range of means. It is no bound on the expected width at a given mean:
    at 90% score balance is shorter at means 0.5, 1 and 2. Counts may be up to 2000.

    Examples
    --------
    >>> lower, upper = crow_gardner_interval(1, 0.95)
    >>> print(f"{lower:.3f} {upper:.3f}")
    0.051 5.323
    """
    alpha = 1 - scalars(level=level)[0]
    arguments = Arguments(count=count)
    counts = arguments["count"]
    arguments.require("count", counts, counts <= _LARGEST_COUNT, f"at most {_LARGEST_COUNT}")
    return Interval(
        *arguments.evaluate(lambda count: _table(count.max(), alpha)[:, count.astype(int)], rows=2)
    )


def _table(largest: float, alpha: float) -> Floats:
    """Walk up the means, moving the window's ends. Each move is the end of some interval."""
    lower: list[float] = [0.0]
    upper: list[float] = []
    mean = 0.0
    while len(upper) <= largest:
        first, last = len(upper), len(lower) - 1
        # Three windows: the present one, that without its first count, and that moved up by one.
        begins, ceases = _ranges_that_hold(
            np.array([first, first + 1.0, first + 1.0]),
            np.array([last, last, last + 1.0]),
            alpha,
            mean,
        )
        fails, shrinks, shifts = ceases[0], begins[1], begins[2]
        if shrinks < np.inf:
            mean = shrinks
            upper.append(mean)
        elif shifts <= fails:
            mean = shifts
            upper.append(mean)
            lower.append(mean)
        else:
            mean = fails
            lower.append(mean)
    return np.array([lower[: len(upper)], upper])


def _ranges_that_hold(first: Floats, last: Floats, alpha: float, start: float) -> Floats:
    """From `start` on, where each window begins and ceases to hold the level; ∞ for never."""
    flanks, alphas = (first - 1, last + 1), np.full_like(first, alpha)
    peak = np.where(first > 0, _MODEL.fullest_between(np.maximum(first - 1, 0), last + 1), 0.0)
    peak = np.fmax(peak, start)
    beyond = np.maximum(_MODEL.one_sided_limit(last, 1 - alphas, np.ones(1)), last) + 1
    starts = np.full_like(first, start)
    rises = crossing(_MODEL, *flanks, alphas, starts, peak)
    rises = np.where(outside(_MODEL, *flanks, starts) <= alpha, start, rises)
    holds = (first <= last) & (outside(_MODEL, *flanks, peak) < alpha)
    falls = crossing(_MODEL, *flanks, alphas, peak, beyond)
    return np.array([np.where(holds, rises, np.inf), falls])
