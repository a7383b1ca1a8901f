"""A ranking of the user's own, given as a statistic or as a weight.

`survey` finds and checks its breakpoints, and the window engine does the rest. Nothing is kept
from one call to the next, since the user's function may have changed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..._engine.elastic import Elastic
from ..._engine.models import Poisson
from ..._numerics.batches import in_blocks, in_groups, once_each
from ..._types import Floats
from .calls import values_of
from .survey import FARTHEST_MEAN, Survey
from .weights import Optimal

OwnMethod: TypeAlias = Callable[[Floats, Floats, Floats], ArrayLike] | Optimal

LARGEST_COUNT = 20_000
# A plausibility has no level, so its ranking is checked as for this one.
_USUAL_ALPHA = 0.1


@dataclass(frozen=True)
class Own:
    """The `Plausibility` of such a ranking."""

    method: OwnMethod

    def plausibility(self, count: Floats, signal: Floats, background: Floats) -> Floats:
        return in_groups(self._plausibility, [count, signal], background)

    def limits(self, count: Floats, alpha: Floats, background: Floats) -> Floats:
        return in_groups(self._limits, [count], alpha, background)

    def region(self, count: Floats, alpha: Floats, background: Floats) -> list[tuple[float, float]]:
        survey = self._survey(count, alpha.item(), background.item())
        return Elastic(survey.ranking(count)).region(count, alpha, background)

    @np.errstate(all="ignore")
    def jumps(self, count: float, background: float, start: float, end: float, most: int) -> Floats:
        """All of them, since the counts in range never have too many to draw."""
        x = np.array([count])
        return self._survey(x, _USUAL_ALPHA, background).breakpoints(x).ravel() - background

    def _plausibility(self, count: Floats, signal: Floats, background: float) -> Floats:
        _require_at_most("signal + background", signal.max() + background, FARTHEST_MEAN)
        survey, floor = self._survey(count, _USUAL_ALPHA, background), np.array(background)
        # The ranking is checked as it is made.
        conflict = once_each(
            lambda x: survey.ranking(x).is_past_peak(Poisson(floor), x, floor).astype(float),
            count,
            size=survey.counts_at_once,
        )
        heights = in_blocks(survey.plausibility, count, signal + background, size=32)
        return np.where((signal == 0) & (conflict > 0), 1.0, heights)

    def _limits(self, count: Floats, alpha: float, background: float) -> Floats:
        survey = self._survey(count, alpha, background)
        return once_each(
            lambda x: Elastic(survey.ranking(x)).limits(*np.broadcast_arrays(x, alpha, background)),
            count,
            size=survey.counts_at_once,
        )

    def _survey(self, count: Floats, alpha: float, background: float) -> Survey:
        _require_at_most("count", count.max(), LARGEST_COUNT)
        _require_at_most("background", background, LARGEST_COUNT)
        if isinstance(self.method, Optimal):
            return Survey(self.method.statistic(), count, alpha, background)
        return Survey(partial(values_of, self.method, "method"), count, alpha, background)


def _require_at_most(name: str, value: float, most: float) -> None:
    if value > most:
        raise ValueError(
            f"{name} must be at most {most:g} for a ranking of your own; got {value:g}"
        )
