"""CLs: the one-sided p-value of a signal, divided by that of no signal.

    pl(λ) = F(x; β + λ) / F(x; β)

The divisor is at most 1, so this is valid. It is 1 at λ = 0, so its upper limit never collapses.
It is also the posterior probability of a larger signal under a flat prior.
"""

import numpy as np
from scipy import special

from .._engine.elastic import LARGEST_MEAN
from .._numerics import poisson
from .._numerics.batches import by_case, in_blocks, once_each
from .._numerics.searches import find_root
from .._types import Floats


class CLs:
    """A plausibility that falls smoothly from signal 0, so its region has one part."""

    def plausibility(self, count: Floats, signal: Floats, background: Floats) -> Floats:
        return in_blocks(_plausibility, count, np.minimum(signal, LARGEST_MEAN), background)

    def limits(self, count: Floats, alpha: Floats, background: Floats) -> Floats:
        return np.array([np.zeros_like(count), once_each(upper_limit, count, alpha, background)])

    def region(self, count: Floats, alpha: Floats, background: Floats) -> list[tuple[float, float]]:
        return [(0.0, upper_limit(count, alpha, background).item())]

    def jumps(self, count: float, background: float, start: float, end: float, most: int) -> Floats:
        return np.empty(0)


def upper_limit(count: Floats, alpha: Floats, background: Floats) -> Floats:
    return by_case(
        count > background, _limit_for_excess, _limit_for_deficit, count, alpha, background
    )


def reach(count: Floats, alpha: Floats) -> Floats:
    """A distance past the best estimate where the ratio is below alpha, by the gamma tail bound."""
    t = 2 - np.log(alpha)
    return np.asarray(1 + t + np.sqrt(2 * t * (count + 1)))


def _plausibility(count: Floats, signal: Floats, background: Floats) -> Floats:
    ratio = poisson.at_most(count, background + signal) / poisson.at_most(count, background)
    if (deficit := count <= background).any():
        x, b = count[deficit], background[deficit]
        ratio[deficit] = np.exp(
            _log_ratio_for_deficit(signal[deficit], x, b, _top_share(0.0, x, b))
        )
    return np.minimum(ratio, 1)


def _limit_for_excess(count: Floats, alpha: Floats, background: Floats) -> Floats:
    tail = alpha * poisson.at_most(count, background)
    return poisson.one_sided_limit(count, tail, np.ones(1)) - background


def _limit_for_deficit(count: Floats, alpha: Floats, background: Floats) -> Floats:
    def log_excess(signal: Floats, log_alpha: Floats, *deficit: Floats) -> Floats:
        return _log_ratio_for_deficit(signal, *deficit) - log_alpha

    given = np.log(alpha), count, background, _top_share(0.0, count, background)
    return find_root(log_excess, np.zeros_like(count), reach(count, alpha), *given)


def _log_ratio_for_deficit(
    signal: Floats, count: Floats, background: Floats, share_at_zero: Floats
) -> Floats:
    """ln pl. Both tails may underflow, so neither is formed.

    Each tail F is f / (f / F). The two probabilities f have a ratio in closed form.
    """
    # A background below 1 has a count of 0 here, and the first term is then 0.
    log_pmf_ratio = special.xlog1py(count, signal / np.maximum(background, 1)) - signal
    return np.asarray(log_pmf_ratio + np.log(share_at_zero / _top_share(signal, count, background)))


def _top_share(signal: Floats | float, count: Floats, background: Floats) -> Floats:
    """f / F: the share of the lower tail that lies on the count itself."""
    mean = background + signal
    share = (background - count + signal + poisson.mean_shortfall(count, mean)) / mean
    return np.where(count > 0, share, 1.0)
