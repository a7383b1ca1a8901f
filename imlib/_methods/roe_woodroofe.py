"""Roe and Woodroofe (1999), with the adjustment of Mandelkern and Schultz (2000a).

A count x is ranked by likelihood ratio in the distribution given at most x background events. The
least count so accepted is the belt's left edge. Its right edge is the least count that brings the
unconditional mass to the level.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .._engine.belts import UpperSide
from .._engine.models import Poisson
from .._engine.windows import Ranking, crossing, outside
from .._numerics import poisson
from .._numerics.batches import in_groups
from .._numerics.searches import find_root
from .._types import Floats

# Each smaller count has its own distribution, each a sum, so the work grows as the count squared.
LARGEST_COUNT = 200


@dataclass(frozen=True)
class _Conditional(Poisson):
    """Signal events plus at most `observed` background events. The parameter is the signal."""

    observed: Floats
    # One row for each problem: numbers of background events, and their log probabilities.
    events: Floats
    log_weights: Floats

    @classmethod
    def up_to(cls, largest: float, background: float) -> "_Conditional":
        observed = np.arange(largest + 1)
        # Each row counts down from the most background events allowed. Leave out numbers of them
        # that are too improbable to reach any sum.
        _, most = poisson.likely_range(background, background, 1e-60)
        events = np.minimum(observed, most)[:, None] - np.arange(min(largest, most) + 1)
        possible, events = events >= 0, np.maximum(events, 0)
        logs = special.xlogy(events, background) - special.gammaln(events + 1)
        logs = np.where(possible, logs, -np.inf)
        logs -= special.logsumexp(logs, axis=1, keepdims=True)
        return cls(np.full_like(observed, background), observed, events, logs)

    def at_most(self, count: Floats, parameter: Floats) -> Floats:
        return self._mix(poisson.at_most(count[..., None] - self.events, parameter[..., None]))

    def at_least(self, count: Floats, parameter: Floats) -> Floats:
        return self._mix(poisson.at_least(count[..., None] - self.events, parameter[..., None]))

    def fullest_between(self, low: Floats, high: Floats) -> Floats:
        return self.signal_at_ratio(low, high - 1, np.zeros_like(high))

    def count_beyond(self, count: Floats, sigmas: Floats) -> Floats:
        # Far below the background, the conditioning leaves only the signal's own spread.
        spread = np.where(count > self.background, count, count / (1 + self.background - count))
        return count + super().count_beyond(spread, sigmas) - spread

    def signal_at_ratio(self, low: Floats, high: Floats, log_ratio: Floats) -> Floats:
        """The signal at which ln q(high) − ln q(low) equals `log_ratio`, for high > observed."""
        counts = np.array(np.broadcast_arrays(low, high))
        terms = self._log_terms(counts)

        def excess(signal: Floats) -> Floats:
            log_low, log_high = self._log_pmf(terms, counts, signal)
            return np.asarray(log_high - log_low - log_ratio)

        start = np.maximum(self.observed - self.background, 1e-6) + np.zeros_like(counts[1])
        return find_root(excess, start, counts[1] + 1)

    def log_pmf(self, count: Floats, signal: Floats) -> Floats:
        """ln q(count), where q is this distribution's probability."""
        return self._log_pmf(self._log_terms(count), count, signal)

    def _log_terms(self, count: Floats) -> Floats:
        """The part of each term of q that does not depend on the signal."""
        return np.asarray(self.log_weights - special.gammaln(count[..., None] - self.events + 1))

    def _log_pmf(self, terms: Floats, count: Floats, signal: Floats) -> Floats:
        log_signal = np.log(np.maximum(signal, 1e-300))[..., None]
        logs = terms + (count[..., None] - self.events) * log_signal
        largest = logs.max(axis=-1)
        return np.asarray(largest + np.log(np.exp(logs - largest[..., None]).sum(axis=-1)) - signal)

    def _mix(self, tails: Floats) -> Floats:
        return np.asarray((np.exp(self.log_weights) * tails).sum(axis=-1))


def _breakpoint(model: _Conditional, observed: Floats, high: Floats) -> Floats:
    # The slope of q(k) is q(k − 1) − q(k), so the best fit to k makes those two equal.
    observed_fit = np.maximum(observed - model.background, 0)
    high_fit = model.signal_at_ratio(high - 1, high, np.zeros_like(high))
    best_ratio = model.log_pmf(high, high_fit) - model.log_pmf(observed, observed_fit)
    return model.signal_at_ratio(observed, high, best_ratio)


def limits(count: Floats, alpha: Floats, background: Floats) -> Floats:
    return in_groups(_invert_belt, [count], alpha, background)


def _left_edges(largest: float, alpha: float, background: float) -> tuple[Floats, Floats]:
    """Stretches of the signal on which the belt's left edge is fixed: their ends, and that edge."""
    model = _Conditional.up_to(largest, background)
    alphas = np.full_like(model.observed, alpha)
    sides = UpperSide.of(Ranking(_breakpoint), model, model.observed, alphas)
    marks = np.unique(np.fmax(np.append(sides.marks, 0.0), 0))
    # One row for each stretch between marks, and one column for each count.
    accepted = sides.accepts((marks[:-1, None] + marks[1:, None]) / 2)
    in_range = accepted.any(axis=1)
    ends = np.array([marks[:-1], marks[1:]])
    return ends[:, in_range], accepted[in_range].argmax(axis=1).astype(float)


def _invert_belt(count: Floats, alpha: float, background: float) -> Floats:
    ends, left_edge = _left_edges(count.max(), alpha, background)
    model, x = Poisson(np.array(background)), count[:, None]

    # The belt holds x while the mass from its left edge to x − 1 falls short of the level. On a
    # stretch that mass has one peak, so the two ends decide. The axes are end, count and stretch.
    missed = outside(model, left_edge - 1, x, background + ends[:, None])
    # With no background a stretch can begin just where that mass equals the level: a tie.
    held_at_end = (left_edge <= x) & (missed > alpha * (1 + 1e-10))
    held = held_at_end[0] | held_at_end[1]
    first_stretch = held.argmax(axis=1)
    last_stretch = held.shape[1] - 1 - held[:, ::-1].argmax(axis=1)

    # A limit is the outer end of the outermost stretch, or else a root on the peak's inner side.
    result = np.empty((2, count.size))
    for side, stretch in enumerate((first_stretch, last_stretch)):
        means, below = background + ends[:, stretch], left_edge[stretch] - 1
        peak = np.clip(np.where(below < 0, 0, model.fullest_between(below, count)), *means)
        root = crossing(model, below, count, np.array(alpha), peak, means[1 - side]) - background
        at_end = held_at_end[side, np.arange(count.size), stretch]
        result[side] = np.where(at_end, ends[side, stretch], root)
    # At low levels the belt can skip a count. Its interval is then the best estimate alone.
    return np.where(held.any(axis=1), result, np.maximum(count - background, 0))
