"""How a method behaves over repeated experiments, by exact sums over the counts."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Arguments
from ._methods import MethodLike, method_for, name_of
from ._numerics import poisson
from ._numerics.batches import in_groups
from ._types import Floats, Indices, Interval, Numbers

_LARGEST_MEAN = 1e6
_NEGLECTED_TAIL = 1e-18
_TERMS_AT_ONCE = 200_000

# From probabilities (signals × counts), a column of signals and the two rows of interval ends.
_Summary = Callable[[Floats, Floats, Floats], Floats]


def coverage(
    signal: ArrayLike,
    level: ArrayLike = 0.9,
    *,
    background: ArrayLike = 0,
    method: MethodLike = "score-balanced",
) -> Numbers:
    r"""The probability that the method's :func:`interval` contains the true signal.

    .. math:: \sum_x f_{\lambda + \beta}(x) \, 1\{L(x) \le \lambda \le U(x)\}

    The sum leaves out tails below 1e-18. ``signal + background`` may be up to 1e6.

    Parameters
    ----------
    signal
        The supposed true signal, in events. It is not a count.
    level, background, method
        As in :func:`interval`.

    Returns
    -------
    float or array
        The coverage, from 0 to 1.

    Examples
    --------
    >>> print(f"{coverage(6.44, background=3):.4f}")
    0.9007
    >>> bayesian = coverage(6.44, background=3, method="kraft-burrows-nousek")
    >>> print(f"{bayesian:.4f}")
    0.8510
    """

    def covered(probability: Floats, signal: Floats, ends: Floats) -> Floats:
        missed = (signal < ends[0]) | (signal > ends[1])
        miss, hit = (probability * missed).sum(axis=1), (probability * ~missed).sum(axis=1)
        return np.asarray(np.where(miss < hit, 1 - miss, hit))

    return _sum_over_counts(covered, 1, signal, level, background, method)[0]


def expected_interval(
    signal: ArrayLike,
    level: ArrayLike = 0.9,
    *,
    background: ArrayLike = 0,
    method: MethodLike = "score-balanced",
) -> Interval:
    r"""The mean of each end of the method's :func:`interval`.

    .. math::

        \sum_x f_{\lambda + \beta}(x) \, L(x), \qquad\allowbreak
        \sum_x f_{\lambda + \beta}(x) \, U(x)

    Their difference is the expected width, and the upper one at signal 0 is the sensitivity of an
    experiment. The range is that of :func:`coverage`.

    Parameters
    ----------
    signal
        The supposed true signal, in events. It is not a count.
    level, background, method
        As in :func:`interval`.

    Returns
    -------
    Interval
        The mean ``lower`` and ``upper`` ends, in events.

    Examples
    --------
    >>> _, upper = expected_interval(0, background=3, method="feldman-cousins")
    >>> print(f"{upper:.2f}")
    4.42
    """
    means = _sum_over_counts(lambda f, _, ends: ends @ f.T, 2, signal, level, background, method)
    return Interval(*means)


def counts_that_matter(smallest_mean: float, largest_mean: float) -> tuple[int, int]:
    return poisson.likely_range(smallest_mean, largest_mean, _NEGLECTED_TAIL)


def require_summable(
    arguments: Arguments,
    name: str,
    means: Floats,
    method: MethodLike,
    largest: float = _LARGEST_MEAN,
) -> None:
    """Refuse means whose sums would be slow, or would need counts beyond the method's range."""
    count = method_for(method).largest_count
    limit = min(largest, np.floor(count - np.sqrt(-2 * np.log(_NEGLECTED_TAIL) * count)))
    wording = f"at most {limit:g} for exact sums with method {name_of(method)!r}"
    arguments.require(f"{name} + background", means, means <= limit, wording)


def interval_table(counts: Floats, level: float, background: float, method: MethodLike) -> Floats:
    """The two rows of interval ends for these counts, with no warning for those that collapse."""
    alpha, known = np.full_like(counts, 1 - level), np.full_like(counts, background)
    with np.errstate(all="ignore"):
        return method_for(method).limits(counts, alpha, known)


def _sum_over_counts(
    summary: _Summary,
    rows: int,
    signal: ArrayLike,
    level: ArrayLike,
    background: ArrayLike,
    method: MethodLike,
) -> list[Numbers]:
    arguments = Arguments(signal=signal, level=level, background=background)
    means = arguments["signal"] + arguments["background"]
    require_summable(arguments, "signal", means, method)

    def with_one_table(signal: Floats, level: float, background: float) -> Floats:
        result, means = np.empty((rows, signal.size)), signal + background
        batches = list(_neighbours(np.argsort(signal), means))
        counts = np.unique(np.concatenate([counts for _, counts in batches]))
        ends = interval_table(counts, level, background, method)
        for batch, needed in batches:
            probability = poisson.pmf(needed, means[batch, None])
            their_ends = ends[:, np.searchsorted(counts, needed)]
            result[:, batch] = summary(probability, signal[batch, None], their_ends)
        return result

    return arguments.evaluate(
        lambda signal, level, background: in_groups(with_one_table, [signal], level, background),
        rows,
    )


def _neighbours(ascending: Indices, means: Floats) -> Iterator[tuple[Indices, Floats]]:
    """Runs of nearby means, each with the counts that its sums need."""
    first, last = counts_that_matter(means[ascending[0]], means[ascending[-1]])
    if ascending.size == 1 or ascending.size * (last - first) <= _TERMS_AT_ONCE:
        yield ascending, np.arange(first, last + 1.0)
    else:
        for half in np.array_split(ascending, 2):
            yield from _neighbours(half, means)
