"""Power and expected width, for the library's methods and for two randomised ideals.

Adding a uniform number to the count makes it continuous, and a randomised test is then a range of
that sum. ``"unbiased"`` is the uniformly most powerful unbiased test. ``"envelope"`` is the most
powerful test against the true mean, which it is allowed to know: nothing valid beats it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._evaluation import counts_that_matter, expected_interval
from .._inputs import Arguments, choice, scalars
from .._methods import METHODS, WITH_PLAUSIBILITY, MethodLike, curve_for, is_own
from .._numerics import poisson
from .._numerics.batches import once_each
from .._numerics.searches import find_root, last_true
from .._types import Floats, Numbers
from ._crow_gardner import crow_gardner_interval

_IDEALS = dict.fromkeys(("unbiased", "envelope"))
# The end of a test that rejects no count as too large. No mean in range comes near it.
_NO_END = 1e12


def power(
    mean: ArrayLike, null: ArrayLike, level: float = 0.9, *, method: MethodLike = "score-balanced"
) -> Numbers:
    r"""The probability of rejecting the mean `null` when the true one is `mean`.

    .. math:: \mathsf{P}_\theta\{\mathsf{pl}_X(\theta_0) \le 1 - \text{level}\}

    `method` is any with a plausibility; or ``"unbiased"``, the randomised uniformly most powerful
    unbiased test; or ``"envelope"``, the randomised most powerful test against `mean`.

    Examples
    --------
    >>> print(f"{power(12, 7):.3f} {power(12, 7, method='unbiased'):.3f}")
    0.539 0.496
    """
    if not is_own(method):
        choice("method", method, WITH_PLAUSIBILITY | _IDEALS)
    alpha = 1 - scalars(level=level)[0]
    arguments = Arguments(mean=mean, null=null)
    return arguments.evaluate(lambda mean, null: _power_function(method, alpha, null)(mean))[0]


def bias(null: ArrayLike, level: float = 0.9, *, method: MethodLike = "score-balanced") -> Numbers:
    r"""How far the :func:`power` dips below its value at the null. It is 0 for an unbiased test.

    .. math:: \text{power}(\theta_0) - \min_\theta \text{power}(\theta)

    Examples
    --------
    >>> print(f"{bias(7):.4f}")
    0.0061
    """
    curve_for(method)
    alpha = 1 - scalars(level=level)[0]

    def solve(null: Floats) -> Floats:
        start, end = _accepted_by(method, alpha, null)
        weakest = poisson.geometric_mean(np.maximum(start - 1, 0), np.maximum(end - 1, 1))
        weakest = np.where(start > 0, weakest, 0.0)  # Where the accepted counts hold most mass.
        return np.maximum(_rejected(start, end, null) - _rejected(start, end, weakest), 0)

    return Arguments(null=null).evaluate(solve)[0]


def expected_width(
    mean: ArrayLike, level: float = 0.9, *, method: MethodLike = "score-balanced"
) -> Numbers:
    r"""The expected width of an interval, for means up to 1000.

    `method` is any of :func:`imlib.interval`, ``"crow-gardner"``, or an ideal of :func:`power`. For
    the ideals it is :math:`\int \{1 - \text{power}(\theta, \theta_0)\} \, d\theta_0`, by quadrature
    good to about 1e-5. For the others it is an exact sum.

    Examples
    --------
    >>> print(f"{expected_width(7):.2f} {expected_width(7, method='unbiased'):.2f}")
    9.19 8.82
    """
    if not is_own(method):
        choice("method", method, METHODS | _IDEALS | {"crow-gardner": None})
    (level,) = scalars(level=level)
    arguments = Arguments(mean=mean)
    arguments.require("mean", arguments["mean"], arguments["mean"] <= 1e3, "at most 1000")

    def solve(mean: Floats) -> Floats:
        if is_own(method) or method in METHODS:
            return np.diff(expected_interval(mean, level, method=method), axis=0)
        if method in _IDEALS:
            return _integrated_acceptance(method, 1 - level, mean)
        counts = np.arange(counts_that_matter(0, mean.max())[1] + 1.0)
        widths = np.diff(crow_gardner_interval(counts, level), axis=0)
        return np.asarray(widths @ poisson.pmf(counts, mean[:, None]).T)

    return arguments.evaluate(solve)[0]


def _power_function(method: MethodLike, alpha: float, null: Floats) -> Callable[[Numbers], Floats]:
    """The power against each null, as a function of the true mean."""
    if method == "envelope":
        too_low, too_high = _cut_below(alpha, null), _cut_above(alpha, null)
        return lambda mean: np.where(mean < null, _below(too_low, mean), _above(too_high, mean))
    cuts = _unbiased_cuts if method == "unbiased" else partial(_accepted_by, method)
    start, end = once_each(partial(cuts, alpha), null)
    return lambda mean: _rejected(start, end, mean)


def _integrated_acceptance(method: MethodLike, alpha: float, mean: Floats) -> Floats:
    """Pratt's identity. The integrand has small kinks, so use many short panels in √null."""
    top = np.sqrt(mean.max()) + np.sqrt(-np.log(alpha)) + 6
    step = 0.002
    roots = np.arange(step / 2, top, step)
    power_at, weights = _power_function(method, alpha, roots * roots), 2 * roots * step
    return np.array([(1 - power_at(one)) @ weights for one in mean])


def _accepted_by(method: MethodLike, alpha: float, null: Floats) -> Floats:
    """The first accepted count, and the first rejected one after it."""

    def accepts(count: Floats, null: Floats) -> Numbers:
        columns = (np.broadcast_to(column, count.shape).ravel() for column in (count, null, 0.0))
        return curve_for(method).plausibility(*columns).reshape(count.shape) > alpha

    # The most plausible count is next to the null, or for CLs the largest.
    beyond = np.full_like(null, counts_that_matter(0, null.max())[1])
    nearby = np.floor(null) + np.array([[0.0], [1.0], [-1.0]])
    candidates = np.vstack([np.maximum(nearby, 0), beyond])
    accepted = accepts(candidates, null)
    if is_own(method) and not accepted.any(axis=0).all():
        # At a low level, its window can lie to one side of the null.
        candidates = np.arange(beyond[0] + 1)[:, None] + np.zeros_like(null)
        accepted = accepts(candidates, null)
    inside = np.take_along_axis(candidates, accepted.argmax(axis=0)[None], axis=0)[0]
    spread = np.sqrt(null)
    down = last_true(
        lambda steps, k, m: accepts(k - steps, m), 0.0, inside + 1, spread, inside, null
    )
    end = last_true(accepts, inside, beyond + 1, null + spread, null) + 1
    end = np.where(accepted[-1], _NO_END, end)
    # At a low level the normal test can reject every count.
    return np.where(accepted.any(axis=0), [inside - down, end], 0.0)


def _unbiased_cuts(alpha: float, null: Floats) -> Floats:
    """Split alpha between the tails so that the power has no slope at the null."""

    def cuts(share: Floats, null: Floats) -> Floats:
        return np.array([_cut_below(alpha * share, null), _cut_above(alpha * (1 - share), null)])

    def slope(share: Floats, null: Floats) -> Floats:
        # k f(k) = θ f(k − 1), so the slope is the size of the same test shifted down, less alpha.
        start, end = cuts(share, null) - 1
        return _rejected(start, end, null) / alpha - 1

    least = np.full_like(null, 1e-12)
    return cuts(find_root(slope, least, 1 - least, null), null)


def _cut_below(mass: Floats | float, mean: Floats) -> Floats:
    """The cut with P(X + U < cut) = mass."""
    guess = poisson.rough_quantile(mean, special.ndtri(mass))
    count = last_true(
        lambda k, m, p: poisson.at_most(k - 1, m) <= p, 0.0, np.inf, guess, mean, mass
    )
    return count + (mass - poisson.at_most(count - 1, mean)) / poisson.pmf(count, mean)


def _cut_above(mass: Floats | float, mean: Floats) -> Floats:
    """The cut with P(X + U ≥ cut) = mass."""
    guess = poisson.rough_quantile(mean, -special.ndtri(mass))
    count = last_true(lambda k, m, p: poisson.at_least(k, m) >= p, 0.0, np.inf, guess, mean, mass)
    return count + (poisson.at_least(count, mean) - mass) / poisson.pmf(count, mean)


def _below(cut: Floats, mean: Numbers) -> Floats:
    """P(X + U < cut)."""
    count, part = np.divmod(cut, 1)
    without, whole = poisson.at_most(count - 1, mean), poisson.at_most(count, mean)
    return np.asarray((1 - part) * without + part * whole)


def _above(cut: Floats, mean: Numbers) -> Floats:
    """P(X + U ≥ cut)."""
    count, part = np.divmod(cut, 1)
    whole, without = poisson.at_least(count, mean), poisson.at_least(count + 1, mean)
    return np.asarray((1 - part) * whole + part * without)


def _rejected(start: Floats, end: Floats, mean: Numbers) -> Floats:
    return _below(start, mean) + _above(end, mean)
