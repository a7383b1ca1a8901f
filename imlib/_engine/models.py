"""What the window engine needs to know about a distribution of counts.

The probability f(k) is proportional to a weight times θ**k, where θ is the mean for the Poisson and
the odds for the binomial. That is all that the lemmas of "Computing it exactly" ask of it. Every
array is flat, with one entry for each problem, or has rows of that length.
"""

from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np
from scipy import special

from .._numerics import beta, poisson
from .._types import Floats, Indices, Mask, Numbers


class Model(Protocol):
    @property
    def largest_count(self) -> Numbers:
        """Infinite for the Poisson."""

    @property
    def least_parameter(self) -> Numbers:
        """The parameter at which the mean is 0."""

    @property
    def tie_width(self) -> float:
        """A parameter within this share of a breakpoint is a tie: the rest is rounding error."""

    def __getitem__(self, chosen: Mask | Indices) -> Self:
        """The same model for some of the problems."""

    def at_most(self, count: Floats, parameter: Floats) -> Floats:
        """P(X ≤ count)."""

    def at_least(self, count: Floats, parameter: Floats) -> Floats:
        """P(X ≥ count)."""

    def one_sided_limit(self, count: Floats, tail: Floats, direction: Floats) -> Floats:
        """Where the tail from `count` that shrinks in this direction equals `tail`."""

    def parameter_for(self, mean: Floats) -> Floats:
        """The parameter at which the count has this mean."""

    def growth(self, count: Floats, parameter: Floats) -> Floats:
        """(count + 1) f(count + 1) / f(count)."""

    def equally_likely(self, low: Floats, high: Floats) -> Floats:
        """The parameter at which f(low) = f(high)."""

    def fullest_between(self, low: Floats, high: Floats) -> Floats:
        """The parameter at which P(low < X < high) is greatest."""

    def count_beyond(self, count: Floats, sigmas: Floats) -> Floats:
        """A search's first guess: the flank, when `count` is this many sigmas from the mean."""

    def count_opposite(self, count: Floats, parameter: Floats) -> Floats:
        """A search's first guess: the count as far from the mean on its other side."""


@dataclass(frozen=True)
class Poisson:
    """The parameter is the whole mean. The background is carried for methods that use it."""

    background: Floats
    largest_count = np.inf
    # Ties fall on whole or half numbers, which are exact. Only forming the mean rounds.
    tie_width = 1e-15

    @property
    def least_parameter(self) -> Numbers:
        return 0.0

    def __getitem__(self, chosen: Mask | Indices) -> Self:
        # Some methods subclass this with more fields. Each has an entry for every problem.
        narrowed = {name: _of_some(values, chosen) for name, values in vars(self).items()}
        return replace(self, **narrowed)

    def at_most(self, count: Floats, parameter: Floats) -> Floats:
        return poisson.at_most(count, parameter)

    def at_least(self, count: Floats, parameter: Floats) -> Floats:
        return poisson.at_least(count, parameter)

    def one_sided_limit(self, count: Floats, tail: Floats, direction: Floats) -> Floats:
        return poisson.one_sided_limit(count, tail, direction)

    def parameter_for(self, mean: Floats) -> Floats:
        return mean

    def growth(self, count: Floats, parameter: Floats) -> Floats:
        return np.asarray(parameter - self.least_parameter)

    def equally_likely(self, low: Floats, high: Floats) -> Floats:
        return poisson.geometric_mean(low, high)

    def fullest_between(self, low: Floats, high: Floats) -> Floats:
        # The slope of that mass is f(low) − f(high − 1).
        return self.equally_likely(low, high - 1)

    def count_beyond(self, count: Floats, sigmas: Floats) -> Floats:
        # A count's square root has standard deviation ½, so the window is `sigmas` wide in it.
        half, skew = _corrections(sigmas)
        root = np.sqrt(np.maximum(count + half + skew, 0)) + sigmas
        return np.asarray(np.maximum(root, 0) ** 2 - skew + half)

    def count_opposite(self, count: Floats, parameter: Floats) -> Floats:
        # The cube-root scale makes the Poisson likelihood nearly symmetric.
        squared = np.maximum(2 * parameter ** (2 / 3) - count ** (2 / 3), 0)
        return np.asarray(squared**1.5)


class PoissonSignal(Poisson):
    """The parameter is the mean less the background, for rankings that use the background.

    Their breakpoints crowd just above the background, closer than a large mean can resolve.
    """

    @property
    def least_parameter(self) -> Numbers:
        return -self.background

    def at_most(self, count: Floats, parameter: Floats) -> Floats:
        return poisson.at_most(count, self.background + parameter)

    def at_least(self, count: Floats, parameter: Floats) -> Floats:
        return poisson.at_least(count, self.background + parameter)

    def one_sided_limit(self, count: Floats, tail: Floats, direction: Floats) -> Floats:
        return self.parameter_for(super().one_sided_limit(count, tail, direction))

    def parameter_for(self, mean: Floats) -> Floats:
        return mean - self.background

    def equally_likely(self, low: Floats, high: Floats) -> Floats:
        return self.parameter_for(super().equally_likely(low, high))

    def count_opposite(self, count: Floats, parameter: Floats) -> Floats:
        return super().count_opposite(count, self.background + parameter)


@dataclass(frozen=True)
class Binomial:
    """The parameter is the odds, which holds p and 1 − p to the same relative accuracy."""

    trials: Floats
    least_parameter = 0.0
    # Ties, as at probability ½, must survive the error of a computed breakpoint.
    tie_width = 2e-14

    @property
    def largest_count(self) -> Floats:
        return self.trials

    def __getitem__(self, chosen: Mask | Indices) -> Self:
        return type(self)(_of_some(self.trials, chosen))

    def at_most(self, count: Floats, parameter: Floats) -> Floats:
        return beta.tail(self.trials - count, count + 1, 1 / parameter)

    def at_least(self, count: Floats, parameter: Floats) -> Floats:
        return beta.tail(count, self.trials - count + 1, parameter)

    def one_sided_limit(self, count: Floats, tail: Floats, direction: Floats) -> Floats:
        # An upper limit for the successes is a lower limit for the failures.
        events = np.where(direction > 0, self.trials - count, count)
        a, b = np.maximum(events, 1), self.trials - events + 1
        odds = np.asarray(special.betaincinv(a, b, tail) / special.betainccinv(b, a, tail), float)
        # SciPy's inverses lose digits at many trials.
        inexact = ~(np.abs(beta.tail(a, b, odds) / tail - 1) < 1e-12)
        if inexact.any():
            odds[inexact] = beta.odds_for(a[inexact], b[inexact], tail[inexact])
        odds = np.where(events > 0, odds, 0.0)
        return np.where(direction > 0, 1 / odds, odds)

    def parameter_for(self, mean: Floats) -> Floats:
        return mean / (self.trials - mean)

    def growth(self, count: Floats, parameter: Floats) -> Floats:
        return (self.trials - count) * parameter

    def equally_likely(self, low: Floats, high: Floats) -> Floats:
        failures = poisson.geometric_mean(self.trials - high, self.trials - low)
        return poisson.geometric_mean(low, high) / failures

    def fullest_between(self, low: Floats, high: Floats) -> Floats:
        return Binomial(self.trials - 1).equally_likely(low, high - 1)

    def count_beyond(self, count: Floats, sigmas: Floats) -> Floats:
        # As for the Poisson, with the arcsine in the place of the square root.
        half, skew = _corrections(sigmas)
        span = self.trials + 2 * skew
        angle = _angle((count + half + skew) / span) + sigmas / np.sqrt(span)
        return self._count_at(angle) * span / self.trials - skew + half

    def count_opposite(self, count: Floats, parameter: Floats) -> Floats:
        return self._count_at(2 * np.arctan(np.sqrt(parameter)) - _angle(count / self.trials))

    def _count_at(self, angle: Floats) -> Floats:
        return np.asarray(self.trials * np.sin(np.minimum(np.maximum(angle, 0), np.pi / 2)) ** 2)


def _of_some(values: Floats, chosen: Mask | Indices) -> Floats:
    """A single value serves every problem."""
    return values if values.size == 1 else values[chosen]


def _corrections(sigmas: Floats) -> tuple[Floats, Floats]:
    """The shifts of a count that mend the normal approximation: for continuity, and for skew."""
    return np.sign(sigmas) / 2, (sigmas * sigmas + 2) / 12


def _angle(share: Floats) -> Floats:
    return np.asarray(np.arcsin(np.sqrt(np.minimum(np.maximum(share, 0), 1))))
