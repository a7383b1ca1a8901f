"""Methods made from single tails: the one-sided limits of section 3, equal tails, and mid-p."""

import numpy as np

from .._engine.models import Model
from .._engine.windows import WithoutGaps
from .._numerics.searches import find_root
from .._types import Floats, Mask, Numbers


class EqualTail(WithoutGaps):
    """The paper's p₂, capped at 1: Garwood's interval, or Clopper and Pearson's."""

    # From a count to the first of the tail that makes up the rest of the probability.
    _step_to_complement = 1

    def tail(self, model: Model, count: Floats, parameter: Floats, direction: Numbers) -> Floats:
        """The tail from the count that shrinks as the parameter moves in this direction."""
        if not np.ndim(direction):
            return (model.at_most if direction > 0 else model.at_least)(count, parameter)
        up, tail = direction > 0, np.empty_like(parameter)
        tail[up] = model[up].at_most(count[up], parameter[up])
        tail[~up] = model[~up].at_least(count[~up], parameter[~up])
        return tail

    def tail_limit(self, model: Model, count: Floats, mass: Floats, direction: Floats) -> Floats:
        """Where `tail` equals a mass of at most ½."""
        possible = np.minimum(np.maximum(count, 0), model.largest_count)
        limit = model.one_sided_limit(possible, mass, direction)
        # A tail that starts beyond the possible counts is empty at every parameter.
        return np.where(count == possible, limit, np.where(count < 0, 0.0, np.inf))

    def one_sided_limit(self, model: Model, count: Floats, level: Floats, direction: int) -> Floats:
        """Where `tail` is 1 − level. A low level keeps its digits as the mass of the other tail."""
        is_low = level < 0.5
        count = count + is_low * direction * self._step_to_complement
        directions = np.where(is_low, -1.0, 1.0) * direction
        return self.tail_limit(model, count, np.minimum(level, 1 - level), directions)

    def plausibility(self, model: Model, count: Floats, parameter: Floats) -> Floats:
        lower, upper = (self.tail(model, count, parameter, direction) for direction in (1, -1))
        return np.asarray(np.minimum(2 * np.minimum(lower, upper), 1))

    def is_past_peak(self, model: Model, count: Floats, parameter: Floats) -> Mask:
        return self.tail(model, count, parameter, 1) < 0.5

    def limit(self, model: Model, count: Floats, alpha: Floats, direction: Floats) -> Floats:
        return self.tail_limit(model, count, alpha / 2, direction)


class MidP(EqualTail):
    """Each tail takes half of the observed count. It is not valid.

    Such a tail is the average of section 3's belief and plausibility.
    """

    _step_to_complement = 0

    def tail(self, model: Model, count: Floats, parameter: Floats, direction: Numbers) -> Floats:
        without_count = super().tail(model, count - direction, parameter, direction)
        return (super().tail(model, count, parameter, direction) + without_count) / 2

    def tail_limit(self, model: Model, count: Floats, mass: Floats, direction: Floats) -> Floats:
        # At an end of the counts, the tail is half of one probability, or never below ½.
        limit = super().tail_limit(model, count, 2 * mass, direction)
        inner = (count > 0) & (count < model.largest_count)
        if inner.any():
            model, x, target, toward = model[inner], count[inner], mass[inner], direction[inner]
            start, end = (model.one_sided_limit(k, target, toward) for k in (x, x - toward))
            limit[inner] = find_root(self._log_excess, start, end, model, x, target, toward)
        return limit

    def _log_excess(
        self, at: Floats, model: Model, x: Floats, mass: Floats, toward: Floats
    ) -> Floats:
        return np.asarray(np.log(self.tail(model, x, at, toward) / mass + 1e-300))
