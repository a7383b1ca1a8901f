"""The same rankings for a binomial proportion. This goes beyond the paper.

The methods are ``"score-balanced"``, ``"equal-tail"`` (or ``"clopper-pearson"``), ``"sterne"``,
``"blaker"`` and ``"mid-p"``, which alone has no guarantee. Tied counts share the higher
plausibility, so that swapping successes with failures mirrors every result, also at probability ½.
With no trials, every probability is fully plausible. There may be up to 1e15. For more, use the
Poisson ``imlib.interval(successes, level, exposure=trials)``, with the same `method` and `side`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _odds
from ._engine.models import Binomial
from ._engine.windows import region_parts
from ._inputs import Arguments, binomial_counts, single
from ._methods import named
from ._types import Floats, Interval, Numbers

__all__ = ["interval", "plausibility", "region"]


def interval(
    successes: ArrayLike,
    trials: ArrayLike,
    level: ArrayLike = 0.9,
    *,
    method: str = "score-balanced",
    side: str = "both",
) -> Interval:
    r"""The closed hull of :math:`\{p : \mathsf{pl}_x(p) > 1 - \text{level}\}`.

    Every probability outside it is rejected by :func:`plausibility`. Every one inside is accepted,
    except in the rare gaps that :func:`region` shows.

    Parameters
    ----------
    successes, trials
        The number of successes, and the number of trials, which was fixed in advance.
    level
        The confidence level, such as 0.95.
    method
        ``"score-balanced"``, ``"equal-tail"`` or ``"clopper-pearson"``, ``"sterne"``, ``"blaker"``,
        or ``"mid-p"``, which has no guarantee.
    side
        ``"both"``, or ``"lower"`` or ``"upper"`` to put all of ``1 - level`` in one tail. That
        limit is the same for ``"score-balanced"`` and ``"equal-tail"``. ``"mid-p"`` has its own,
        and the other methods have none.

    Returns
    -------
    Interval
        ``lower`` and ``upper``.

    References
    ----------
    Clopper and Pearson (1934), Biometrika 26, 404. Sterne (1954), Biometrika 41, 275. Blaker
    (2000), Canadian Journal of Statistics 28, 783.

    Examples
    --------
    >>> lower, upper = interval(10, 10, 0.95, method="equal-tail")
    >>> print(f"{lower:.4f} {upper:.4f}")
    0.6915 1.0000
    >>> print(f"{interval(59, 59, 0.95, side='lower').lower:.4f}")
    0.9505
    """
    limits = _odds.limits_of(method, side)

    def solve(successes: Floats, trials: Floats, level: Floats) -> Floats:
        return _probability(limits(successes, trials, level))

    arguments = binomial_counts(Arguments(successes=successes, trials=trials, level=level))
    return Interval(*arguments.evaluate(solve, rows=2))


def region(
    successes: ArrayLike,
    trials: ArrayLike,
    level: ArrayLike = 0.9,
    *,
    method: str = "score-balanced",
) -> list[Interval]:
    r"""The parts of :math:`\{p : \mathsf{pl}_x(p) > 1 - \text{level}\}`, for single numbers.

    Parameters
    ----------
    successes, trials, level, method
        As in :func:`interval`, but single numbers.

    Returns
    -------
    list of Interval
        The parts, ascending. There is usually one.

    Examples
    --------
    >>> for lower, upper in region(0, 20, 0.9, method="sterne"):
    ...     print(f"{lower:.4f} {upper:.4f}")
    0.0000 0.1268
    0.1409 0.1467
    """
    curve = named(method, _odds.CURVES)

    def solve(successes: Floats, trials: Floats, level: Floats) -> Floats:
        if not trials.item():
            return np.array([0.0, 1.0])
        return _probability(
            np.transpose(region_parts(curve, Binomial(trials), successes, 1 - level))
        )

    arguments = binomial_counts(single(successes=successes, trials=trials, level=level))
    ends = arguments.solve(solve, rows=2)
    return [Interval(*part) for part in ends.T.tolist()]


def plausibility(
    successes: ArrayLike,
    trials: ArrayLike,
    probability: ArrayLike,
    *,
    method: str = "score-balanced",
    side: str = "both",
) -> Numbers:
    r"""The mass of the counts that are not ranked ahead of the observed one: a two-sided p-value.

    .. math:: \mathsf{pl}_x(p) = \sum_{k:\, \rho(k) \ge \rho(x)} \binom{n}{k} p^k (1 - p)^{n - k}

    Odds within 2e-14 of a breakpoint, relatively, count as a tie.

    ``side="lower"`` gives the one-sided p-value :math:`\mathsf{P}(X \ge x)`, and ``side="upper"``
    gives :math:`\mathsf{P}(X \le x)`. Each agrees with :func:`interval` for that side.

    Parameters
    ----------
    successes, trials, method, side
        As in :func:`interval`.
    probability
        The value under test.

    Returns
    -------
    float or array
        The plausibility, from 0 to 1.

    Examples
    --------
    >>> print(f"{plausibility(9, 10, 0.5):.6f}")  # 22 / 1024
    0.021484
    >>> print(f"{plausibility(9, 10, 0.5, side='lower'):.6f}")  # 11 / 1024
    0.010742
    """
    of_odds = _odds.plausibility_of(method, side)

    def solve(successes: Floats, trials: Floats, probability: Floats) -> Floats:
        return of_odds(successes, trials - successes, probability, 1 - probability)

    arguments = binomial_counts(
        Arguments(successes=successes, trials=trials, probability=probability)
    )
    return arguments.evaluate(solve)[0]


def _probability(odds: Floats) -> Floats:
    return np.where(odds > 1, 1 - 1 / (1 + odds), odds / (1 + odds))
