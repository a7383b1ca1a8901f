"""Poisson probabilities that keep their relative accuracy at any mean and far into the tails."""

import numpy as np
from scipy import special

from .._types import Floats, Mask, Numbers
from .searches import find_root

# Past this shape and this many standard deviations, SciPy's gamma series stops too soon.
_LARGE_SHAPE = 5e4
_FAR_SIGMAS = 4.0

_SMALL = np.arange(1.0, 21.0)
_SMALL_REMAINDERS = (
    special.gammaln(_SMALL) - (_SMALL - 0.5) * np.log(_SMALL) + _SMALL - np.log(2 * np.pi) / 2
)


def _stirling_remainder(n: Floats) -> Floats:
    """ln Γ(n) less Stirling's approximation to it, for whole n ≥ 1."""
    t = 1 / (n * n)
    series = (1 / 12 - t * (1 / 360 - t * (1 / 1260 - t * (1 / 1680 - t / 1188)))) / n
    return np.where(n > 20, series, _SMALL_REMAINDERS.take(n.astype(np.intp) - 1, mode="clip"))


def geometric_mean(low: Floats, high: Floats) -> Floats:
    """The geometric mean of low + 1, ..., high: the mean at which the two are equally likely."""
    # Its power is Γ(last) / Γ(first). Stirling's formula lets the large terms cancel on paper.
    first, last, length = low + 1, high + 1, high - low
    remainder = _stirling_remainder(last) - _stirling_remainder(first)
    log_share = ((first - 0.5) * np.log1p(length / first) + remainder) / length - 1
    return np.where(length == 1, high, last * np.exp(log_share))


def deviance(count: Numbers, mean: Numbers) -> Floats:
    """ln f(count; count) − ln f(count; mean), by a series where the two logarithms would cancel."""
    near, is_near = near_deviance(count, mean, count - mean)
    far = special.rel_entr(count, mean) + (mean - count)
    overflowed = np.isinf(far)
    if overflowed.any():
        # Older versions of SciPy form count / mean, however small the mean.
        apart = special.xlogy(count, count) - special.xlogy(count, mean) + (mean - count)
        far = np.where(overflowed, apart, far)
    return np.asarray(np.where(is_near, near, far))


def near_deviance(count: Numbers, mean: Numbers, difference: Numbers) -> tuple[Floats, Mask]:
    """Loader's series for `deviance`, and where it holds. `difference` is count − mean."""
    v = difference / (count + mean)
    series = np.zeros_like(v)
    for power in range(17, 1, -2):
        series = (series + 1 / power) * v * v
    return v * (difference + 2 * count * series), np.abs(v) < 0.1


def pmf(count: Numbers, mean: Numbers) -> Floats:
    """P(X = count)."""
    return np.exp(log_pmf(count, mean))


def log_pmf(count: Numbers, mean: Numbers) -> Floats:
    """ln P(X = count) in the saddle-point form, also where the probability underflows."""
    positive = np.maximum(count, 1.0)
    at_peak = -_stirling_remainder(positive) - np.log(2 * np.pi * positive) / 2
    return np.asarray(np.where(count == 0, -mean, at_peak - deviance(positive, mean)))


def at_most(count: Numbers, mean: Numbers) -> Floats:
    """P(X ≤ count)."""
    return _gamma_tail(count + 1, mean, upper=True)


def at_least(count: Numbers, mean: Numbers) -> Floats:
    """P(X ≥ count)."""
    return _gamma_tail(count, mean, upper=False)


def _gamma_tail(shape: Numbers, point: Numbers, upper: bool) -> Floats:
    function = special.gammaincc if upper else special.gammainc
    large = np.greater(shape, _LARGE_SHAPE)
    if not large.any():
        return np.where(shape > 0, function(shape, point), float(not upper))
    shape, point = np.broadcast_arrays(shape, point)
    far = large & (np.abs(point - shape) > _FAR_SIGMAS * np.sqrt(shape))
    near = ~far & (shape > 0)
    tail = np.full(shape.shape, float(not upper))
    tail[near] = function(shape[near], point[near])
    if far.any():
        shape, point = shape[far], point[far]
        smaller = _far_gamma_tail(shape, point)
        tail[far] = np.where((point > shape) == upper, smaller, 1 - smaller)
    return tail


def _far_gamma_tail(shape: Floats, point: Floats) -> Floats:
    """The smaller tail, from two terms of Temme's uniform expansion (DLMF 8.12)."""
    exponent = deviance(shape, point)
    # In the DLMF's notation m is 1 / μ and e is 1 / η.
    m = shape / (point - shape)
    e = np.copysign(np.sqrt(shape / (2 * exponent)), m)
    c0, c1 = m - e, e * e * e - m * (m * m + m + 1 / 12)
    correction = np.sign(m) * (c0 + c1 / shape) / np.sqrt(2 * np.pi * shape)
    return np.asarray(np.exp(-exponent) * (special.erfcx(np.sqrt(exponent)) / 2 + correction))


def one_sided_limit(count: Floats, tail: Floats, direction: Floats) -> Floats:
    """The mean at which P(X ≤ count) (direction +1) or P(X ≥ count) (−1) equals `tail`."""
    count, tail, upper = np.broadcast_arrays(count, tail, direction > 0)
    limit = np.zeros(count.shape)
    lower = ~upper & (count > 0)
    limit[upper] = special.gammainccinv(count[upper] + 1, tail[upper])
    limit[lower] = special.gammaincinv(count[lower], tail[lower])
    far_below = (limit > 0) & (limit < count - _FAR_SIGMAS * np.sqrt(count))
    inexact = (count >= _LARGE_SHAPE) & far_below
    if inexact.any():
        # SciPy inverts its own inexact tail here, but lands within a standard deviation.
        shape, start = (count + upper)[inexact], limit[inexact]
        target = np.where(upper, 1 - tail, tail)[inexact]
        limit[inexact] = find_root(
            lambda mean: np.log(at_least(shape, mean) / target),
            start - np.sqrt(shape),
            start + np.sqrt(shape),
        )
    return limit


def mean_shortfall(count: Floats, mean: Floats) -> Floats:
    """E[count − X | X ≤ count], also where P(X ≤ count) underflows."""
    count, mean = np.broadcast_arrays(count, mean)
    shortfall = count - mean + mean * pmf(count, mean) / at_most(count, mean)
    far = mean - count > 5 * np.sqrt(count) + 1
    if far.any():
        shortfall[far] = far_shortfall(count[far], mean[far], levels=32)
    return np.asarray(shortfall)


def far_shortfall(count: Floats, mean: Floats, levels: int) -> Floats:
    """The same far below the mean, by Legendre's continued fraction for the gamma tail."""
    distance, fraction = mean - count, np.zeros_like(count)
    for j in range(levels, 0, -1):
        fraction = j * np.maximum(count + 1 - j, 0) / (distance + 2 * j + fraction)
    return fraction


def rough_quantile(mean: Floats, sigmas: Numbers) -> Floats:
    """A search's first guess: the count this many sigmas above the mean, corrected for skew."""
    return np.asarray(mean + sigmas * np.sqrt(mean) + (sigmas * sigmas - 1) / 6)


def likely_range(smallest_mean: float, largest_mean: float, tail: float) -> tuple[int, int]:
    """First and last counts with less than `tail` beyond each, by Bernstein's inequality."""
    t = -np.log(tail)
    first = max(0.0, smallest_mean - np.sqrt(2 * t * smallest_mean))
    last = largest_mean + t / 3 + np.sqrt(t * t / 9 + 2 * t * largest_mean)
    return int(first), int(last) + 1
