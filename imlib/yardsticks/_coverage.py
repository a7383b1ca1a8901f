"""The lowest and the mean coverage over a range, with no grid.

Between one interval end and the next, the same counts cover. Their mass has a single peak, so it
is lowest at an end of the stretch, and its integral is a difference of distribution functions.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from .._evaluation import counts_that_matter, interval_table, require_summable
from .._inputs import Arguments, single
from .._methods import MethodLike
from .._numerics import poisson
from .._types import Floats, Interval

_LARGEST_TABLE = 2000
# Over a shorter range the distribution functions cancel, and Simpson's rule is exact to rounding.
_SHORT_RANGE = 1e-3


class CoverageSummary(NamedTuple):
    """The infimum of the coverage, where it is approached, and the mean over the range."""

    lowest: float
    lowest_at: float
    mean: float


def coverage_summary(
    largest_signal: float,
    level: float = 0.9,
    *,
    background: float = 0,
    method: MethodLike = "score-balanced",
) -> CoverageSummary:
    r"""The infimum and the mean of :func:`imlib.coverage` over signals up to `largest_signal`.

    ``largest_signal + background`` may be up to 2000.

    Examples
    --------
    >>> summary = coverage_summary(10, background=3, method="kraft-burrows-nousek")
    >>> print(f"{summary.lowest:.3f} at {summary.lowest_at:.2f}")
    0.851 at 6.44
    """
    arguments = single(background=background, level=level, largest_signal=largest_signal)
    background, level, top = arguments.numbers("background", "level", "largest_signal")
    means = arguments["background"] + top
    require_summable(arguments, "largest_signal", means, method, _LARGEST_TABLE)
    first, last = counts_that_matter(background, background + top)
    counts = np.arange(first, last + 1.0)
    ends = np.minimum(interval_table(counts, level, background, method), top)
    with np.errstate(all="ignore"):
        areas = poisson.at_least(counts + 1, ends + background)
        return _summary(ends, areas, top, lambda signal: poisson.pmf(counts, signal + background))


def binomial_coverage_summary(intervals: Interval) -> CoverageSummary:
    r"""The infimum and the mean of a binomial interval's coverage, over :math:`0 < p < 1`.

    Give the intervals for 0, 1, ..., n successes, with n up to 2000.

    Examples
    --------
    >>> from imlib.yardsticks import wilson_interval
    >>> summary = binomial_coverage_summary(wilson_interval(range(11), 10, 0.95))
    >>> print(f"{summary.lowest:.3f} {summary.mean:.3f}")
    0.835 0.954
    """
    arguments = Arguments(lower=intervals[0], upper=intervals[1])
    ends = np.array([arguments["lower"], arguments["upper"]])
    if missing := np.size(arguments.shaped(ends)[0]) - ends.shape[1]:
        raise ValueError(f"intervals must be complete; got {missing} missing")
    trials = ends.shape[1] - 1
    if not 1 <= trials <= _LARGEST_TABLE:
        raise ValueError(f"intervals must number from 2 to {_LARGEST_TABLE + 1}; got {trials + 1}")
    successes, failures = np.arange(trials + 1.0), np.arange(trials, -1.0, -1)

    def pmf(p: Floats) -> Floats:
        logs = special.xlogy(successes, p) + special.xlog1py(failures, -p)
        return np.asarray(np.exp(logs - special.betaln(successes + 1, failures + 1)) / (trials + 1))

    areas = special.betainc(successes + 1, failures + 1, ends) / (trials + 1)
    return _summary(ends, areas, 1.0, pmf)


def _summary(
    ends: Floats, areas: Floats, top: float, pmf: Callable[[Floats], Floats]
) -> CoverageSummary:
    """`areas` holds an antiderivative of each count's probability, at that count's two `ends`."""
    marks = np.unique(np.append(ends, [0.0, top]))
    stretches = np.array([marks[:-1], marks[1:]])[..., None]
    # Ends that agree in exact arithmetic may differ in the last place. Skip the sliver between.
    stretches = stretches[:, np.diff(marks) > 1e-12 * marks[1:]]
    covers = (ends[0] <= stretches[0]) & (stretches[1] <= ends[1])
    coverage = (pmf(stretches) * covers).sum(axis=-1)
    if top > _SHORT_RANGE:
        mean = (areas[1] - areas[0]).sum() / top
    else:
        middle = (pmf(stretches.mean(axis=0)) * covers).sum(axis=-1)
        shares = (stretches[1] - stretches[0]).ravel() / top
        mean = shares @ (coverage[0] + 4 * middle + coverage[1]) / 6
    return CoverageSummary(
        coverage.min().item(), stretches.flat[coverage.argmin()].item(), mean.item()
    )
