"""The window engine: from a ranking of the counts to a plausibility and its region.

Read it beside the chapter "Computing it exactly", whose words and lemmas it uses.

- A ranking is given by its *breakpoints*: the parameter at which one count overtakes a lower one.
  Two counts change places just once (Lemma 4).
- The counts ranked ahead of the observed one form a *window* beside it (Lemma 2). The *flank* is
  the first count past that window. The plausibility is the mass outside the window: one tail from
  the observed count, and one from the flank.
- Move the parameter away from the count, in *direction* −1 or +1. The flank then stands 1, 2, ...
  *steps* from the count. Each step is one smooth *piece* of the plausibility, and the first is the
  plateau at height 1. A piece dips at most once. Its outer end is the breakpoint of the count and
  the flank, where it jumps down to the next piece.

The searches rely on the pieces' outer ends, and their dips, falling from one step to the next. The
chapter proves this for the score-balanced, Sterne and Blaker rankings of a Poisson count. Its table
says which other cases are proved, wholly or in part; the tests check them all.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np
from scipy import special

from .._numerics.searches import find_root, last_true
from .._types import Floats, Indices, Mask, Numbers
from .models import Model

M = TypeVar("M", bound=Model, contravariant=True)


class Curve(Protocol[M]):
    """A plausibility function, with what is needed to turn it into a region."""

    def plausibility(self, model: M, count: Floats, parameter: Floats) -> Floats:
        """The p-value of the parameter."""

    def is_past_peak(self, model: M, count: Floats, parameter: Floats) -> Mask:
        """Whether the parameter lies above all those with plausibility 1."""

    def limit(self, model: M, count: Floats, alpha: Floats, direction: Floats) -> Floats:
        """The farthest parameter in this direction with plausibility above alpha."""

    def gaps(
        self, model: M, count: Floats, alpha: Floats, direction: Floats
    ) -> Iterator[tuple[Floats, Floats]]:
        """The ends, ascending, of each rejected stretch short of the limit; NaN for none."""


class WithoutGaps:
    """A curve that is continuous, with a single peak."""

    def gaps(
        self, model: Model, count: Floats, alpha: Floats, direction: Floats
    ) -> Iterator[tuple[Floats, Floats]]:
        return iter(())


def outside(model: Model, count: Floats, flank: Floats, parameter: Floats) -> Floats:
    """The probability of not falling strictly between two counts, as a sum of two tails."""
    lower_tail = model.at_most(np.minimum(count, flank), parameter)
    return lower_tail + model.at_least(np.maximum(count, flank), parameter)


def crossing(
    model: Model, count: Floats, flank: Floats, alpha: Floats, start: Floats, end: Floats
) -> Floats:
    """The parameter between start and end at which `outside` equals alpha."""

    def log_excess(
        parameter: Floats, model: Model, low: Floats, high: Floats, at: Floats
    ) -> Floats:
        mass = model.at_most(low, parameter) + model.at_least(high, parameter)
        return np.asarray(np.log(mass / at + 1e-300))

    given = model, np.minimum(count, flank), np.maximum(count, flank), alpha
    return find_root(log_excess, start, end, *given, origin=model.least_parameter)


@dataclass(frozen=True)
class Ranking(Generic[M]):
    """The `Curve` of a ranking. Tied counts share the higher plausibility, unless ties go up."""

    breakpoint: Callable[[M, Floats, Floats], Floats]
    ties_go_up: bool = False
    # For two counts that are not neighbours, a parameter known to be past their breakpoint. It
    # settles their order where rounding error cannot.
    past_breakpoint: Callable[[Floats, Floats], Floats] | None = None

    def breakpoint_with(self, model: M, count: Floats, other: Floats) -> Floats:
        """Where two counts change places. With one that cannot occur, that is the range's end."""
        largest = model.largest_count
        low = np.minimum(np.maximum(np.minimum(count, other), 0), largest - 1)
        high = np.maximum(np.minimum(np.maximum(count, other), largest), low + 1)
        breakpoint = np.where(other < 0, model.least_parameter, self.breakpoint(model, low, high))
        return np.where(other > largest, np.inf, breakpoint)

    def flank(self, model: M, count: Floats, parameter: Floats) -> Floats:
        """The first count past the window that is ranked ahead of `count`."""
        direction = np.where(self.is_past_peak(model, count, parameter), 1.0, -1.0)

        def is_ahead(steps: Floats, model: M, x: Floats, direction: Floats, at: Floats) -> Mask:
            return self._is_ahead(model, x, x + direction * steps, at)

        too_far = _room(model, count, direction) + 1
        guess = np.abs(model.count_opposite(count, parameter) - count)
        window_length = last_true(is_ahead, 0.0, too_far, guess, model, count, direction, parameter)
        return count + direction * (window_length + 1)

    def plausibility(self, model: M, count: Floats, parameter: Floats) -> Floats:
        return _piece_height(model, count, self.flank(model, count, parameter), parameter)

    def supremum(self, model: M, count: Floats, start: Floats, end: Floats) -> Floats:
        """The highest plausibility over the parameters from start to end.

        It lies in the piece nearest the peak, and a piece is highest at one of its ends.
        """
        starts_past_peak = self.is_past_peak(model, count, start)
        inner_end = np.where(starts_past_peak, start, end)
        flank = self.flank(model, count, inner_end)
        outer_end = np.clip(self.breakpoint_with(model, count, flank), start, end)
        heights = _piece_height(model, count, flank, np.stack([inner_end, outer_end]))
        spans_peak = ~starts_past_peak & (flank > count)
        return np.where(spans_peak, 1.0, heights.max(axis=0))

    def is_past_peak(self, model: M, count: Floats, parameter: Floats) -> Mask:
        return self._is_ahead(model, count, count + 1, parameter)

    def limit(self, model: M, count: Floats, alpha: Floats, direction: Floats) -> Floats:
        steps, limit, next_end = self.last_accepted_piece(model, count, alpha, direction)
        # If the jump there takes the curve below alpha, that breakpoint is the limit. If not, the
        # limit is a root within the next piece, which has one tail if its flank cannot occur.
        flank = count + direction * (steps + 1)
        goes_on = outside(model, count, flank, limit) > alpha
        one_tail = goes_on & ((flank < 0) | (flank > model.largest_count))
        two_tails = goes_on & ~one_tail
        if one_tail.any():
            limit[one_tail] = model[one_tail].one_sided_limit(
                count[one_tail], alpha[one_tail], direction[one_tail]
            )
        if two_tails.any():
            problem = (values[two_tails] for values in (count, flank, alpha, limit, next_end))
            limit[two_tails] = crossing(model[two_tails], *problem)
        return np.asarray(limit)

    def last_accepted_piece(
        self, model: M, count: Floats, alpha: Floats, direction: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The step of the last piece that ends above alpha, its outer end, and the next piece's."""
        # Breakpoints are the costly part, so keep the two that the search closes in on. They are
        # kept times the direction, which makes farther mean larger on both sides.
        farthest_above, nearest_below = np.full(count.size, -np.inf), np.full(count.size, np.inf)

        def ends_above_alpha(
            steps: Floats, model: M, count: Floats, alpha: Floats, direction: Floats, rows: Indices
        ) -> Mask:
            flank = count + direction * steps
            end = self.breakpoint_with(model, count, flank)
            above = (outside(model, count, flank, end) > alpha) | (steps <= 1)
            far = direction * end
            farthest = np.where(above, far, -np.inf).max(axis=0)
            nearest = np.where(above, np.inf, far).min(axis=0)
            farthest_above[rows] = np.maximum(farthest_above[rows], farthest)
            nearest_below[rows] = np.minimum(nearest_below[rows], nearest)
            return above

        too_far = np.maximum(_room(model, count, direction), 1) + 1
        guess = np.abs(model.count_beyond(count, -direction * special.ndtri(alpha / 2)) - count)
        given = model, count, alpha, direction, np.arange(count.size)
        steps = last_true(ends_above_alpha, 0.0, too_far, guess, *given)
        return steps, direction * farthest_above, direction * nearest_below

    def gaps(
        self, model: M, count: Floats, alpha: Floats, direction: Floats
    ) -> Iterator[tuple[Floats, Floats]]:
        # Work inward from the last accepted piece. Once a dip stays above alpha, the rest do too.
        steps, _, _ = self.last_accepted_piece(model, count, alpha, direction)
        searching = steps > 1
        while searching.any():
            problem = (values[searching] for values in (count, alpha, direction, steps))
            gap = np.full((2, count.size), np.nan)
            gap[:, searching] = self._gap_in_piece(model[searching], *problem)
            found = ~np.isnan(gap[0])
            if found.any():
                yield gap[0], gap[1]
            steps -= 1
            searching = found & (steps > 1)

    def _gap_in_piece(
        self, model: M, count: Floats, alpha: Floats, direction: Floats, steps: Floats
    ) -> Floats:
        """The ends of the stretch of this piece that is at or below alpha; NaN for none."""
        flank = count + direction * steps
        piece = self.breakpoint_with(model, count, np.array([flank, flank - direction]))
        start, end = piece.min(axis=0), piece.max(axis=0)
        # The piece is lowest where its window holds most.
        bottom = model.fullest_between(np.minimum(count, flank), np.maximum(count, flank))
        bottom = np.clip(bottom, start, end)
        dips_below = outside(model, count, flank, bottom) <= alpha
        gap = np.full((2, count.size), np.nan)
        if dips_below.any():
            for row, side in enumerate((start, end)):
                root = crossing(model, count, flank, alpha, bottom, side)
                gap[row] = np.where(outside(model, count, flank, side) > alpha, root, side)
        return np.where(dips_below, gap, np.nan)

    def _is_ahead(self, model: M, count: Floats, other: Floats, parameter: Floats) -> Mask:
        breakpoint = self.breakpoint_with(model, count, other)
        if self.ties_go_up:
            higher_leads, lower_leads = parameter >= breakpoint, parameter < breakpoint
        else:
            higher_leads = parameter > breakpoint * (1 + model.tie_width)
            lower_leads = parameter < breakpoint * (1 - model.tie_width)
        if self.past_breakpoint is not None:
            past = (parameter >= self.past_breakpoint(count, other)) & (np.abs(other - count) > 1)
            higher_leads, lower_leads = higher_leads | past, lower_leads & ~past
        return np.where(other > count, higher_leads, lower_leads)


def both_limits(curve: Curve[M], model: M, count: Floats, alpha: Floats) -> Floats:
    """Lower and upper limits, as two rows, from one pass."""
    twice: Numbers = np.arange(2 * count.size) % count.size
    direction = np.repeat([-1.0, 1.0], count.size)
    return curve.limit(model[twice], count[twice], alpha[twice], direction).reshape(2, -1)


def region_parts(
    curve: Curve[M], model: M, count: Floats, alpha: Floats
) -> list[tuple[float, float]]:
    """The region of a single problem, as the ends of the ascending intervals that make it up."""
    ends = both_limits(curve, model, count, alpha).ravel().tolist()
    for direction in (-1.0, 1.0):
        for start, end in curve.gaps(model, count, alpha, np.array([direction])):
            ends += [start.item(), end.item()]
    ends.sort()
    return list(zip(ends[::2], ends[1::2]))


def _room(model: Model, count: Floats, direction: Floats) -> Floats:
    """How many counts lie beyond this one in this direction."""
    return np.where(direction > 0, model.largest_count - count, count)


def _piece_height(model: Model, count: Floats, flank: Floats, parameter: Floats) -> Floats:
    """`outside`, but exactly 1 on the plateau, where the window is empty."""
    return np.where(np.abs(flank - count) == 1, 1.0, outside(model, count, flank, parameter))
