"""The shortest credible interval under a flat prior on the signal.

Kraft, Burrows and Nousek (1991); the paper's RW00, after Roe and Woodroofe (2000).
"""

import numpy as np
from scipy import special

from .._numerics.batches import by_case
from .._numerics.poisson import at_least, at_most
from .._numerics.searches import find_root
from .._types import Floats
from . import cls


def limits(count: Floats, alpha: Floats, background: Floats) -> Floats:
    return by_case(count > background, _around_the_mode, _from_zero, count, alpha, background)


def _from_zero(count: Floats, alpha: Floats, background: Floats) -> Floats:
    """The posterior falls from signal 0, so the interval ends at the CLs limit."""
    return np.array([np.zeros_like(count), cls.upper_limit(count, alpha, background)])


def _around_the_mode(count: Floats, alpha: Floats, background: Floats) -> Floats:
    """Means of equal posterior density, indexed by `spread`, the logarithm of their ratio.

    The posterior of the mean is a gamma distribution, cut off at the background. The search is for
    the spread that leaves the share alpha of it outside.
    """
    cut_off, target = at_least(count + 1, background), alpha * at_most(count, background)
    given = count, background, cut_off, target
    spread = find_root(
        _log_excess, np.zeros_like(count), 2 * cls.reach(count, alpha) / count, *given
    )
    return _ends(spread, count, background) - background


def _ends(spread: Floats, count: Floats, background: Floats) -> Floats:
    lower = np.maximum(count / special.exprel(spread), background)
    return np.array([lower, count / special.exprel(-spread)])


def _log_excess(
    spread: Floats, count: Floats, background: Floats, cut_off: Floats, target: Floats
) -> Floats:
    lower, upper = _ends(spread, count, background)
    below = np.maximum(at_least(count + 1, lower) - cut_off, 0)
    return np.asarray(np.log((below + at_most(count, upper)) / target))
