"""Popular large-sample answers, which have no guarantee at small counts."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._inputs import Arguments, binomial_counts
from .._types import Floats, Interval, Numbers
from ..onoff._likelihood import likelihood_limits, misfit


def wilson_interval(successes: ArrayLike, trials: ArrayLike, level: ArrayLike = 0.9) -> Interval:
    r"""Wilson's interval: the :math:`p` with :math:`|x - np| \le z \sqrt{np(1 - p)}`.

    Examples
    --------
    >>> print(f"{wilson_interval(10, 10, 0.95).lower:.4f}")
    0.7225
    """

    def solve(successes: Floats, trials: Floats, level: Floats) -> Floats:
        z, events = _sigmas(level), np.array([successes, trials - successes])
        trials = np.maximum(trials, 1)  # With none, both kinds of event number 0, giving [0, 1].
        spread = np.sqrt(z * z / 4 + events.prod(axis=0) / trials)
        # The larger root for successes and for failures. The smaller comes from their product.
        larger = (events + z * z / 2 + z * spread) / (trials + z * z)
        smaller = events * events / (trials * (trials + z * z) * larger)
        return np.array([smaller[0], np.where(smaller[1] < 0.5, 1 - smaller[1], larger[0])])

    arguments = binomial_counts(Arguments(successes=successes, trials=trials, level=level))
    return Interval(*arguments.evaluate(solve, rows=2))


def profile_interval(
    on: ArrayLike, off: ArrayLike, level: ArrayLike = 0.9, *, ratio: ArrayLike = 1
) -> Interval:
    r"""The asymptotic profile likelihood interval: the signals with :math:`-2 \ln R \le z^2`.

    For ``on`` ≥ 1 this is ROOT's ``TRolke`` with ``SetBounding(True)``. For ``on`` = 0 ``TRolke``
    extrapolates its upper limit from ``on`` = 1 and 2, and this does not.

    For a faint source its 90% interval can cover as little as 70%. Use :func:`imlib.onoff.interval`
    for the rows where ``np.minimum(on, off) < 10``.

    Examples
    --------
    >>> lower, upper = profile_interval(20, 35, ratio=5)
    >>> print(f"{lower:.2f} {upper:.2f}")
    6.17 21.48
    """

    def solve(on: Floats, off: Floats, ratio: Floats, level: Floats) -> Floats:
        return likelihood_limits(on, off, ratio, _sigmas(level) ** 2 / 2)

    return Interval(*Arguments(on=on, off=off, ratio=ratio, level=level).evaluate(solve, rows=2))


def li_ma_significance(on: ArrayLike, off: ArrayLike, *, ratio: ArrayLike = 1) -> Numbers:
    r"""Li and Ma's significance of an excess, :math:`\sqrt{-2 \ln R}` at signal 0; 0 for a deficit.

    `ratio` is the control's exposure over the source's, which is 1/α in their notation.

    Examples
    --------
    >>> print(f"{li_ma_significance(20, 35, ratio=5):.2f}")
    3.51
    """

    def solve(on: Floats, off: Floats, ratio: Floats) -> Floats:
        twice = np.where(on * ratio > off, 2 * misfit(on, off, ratio, 0.0), 0.0)
        return np.asarray(np.sqrt(np.maximum(twice, 0)))

    return Arguments(on=on, off=off, ratio=ratio).evaluate(solve)[0]


def _sigmas(level: Floats) -> Floats:
    """The z with P(|Z| ≤ z) = level."""
    return np.asarray(np.sqrt(2) * special.erfinv(level))
