"""For methods defined by a belt: the range of counts that each parameter accepts.

A belt's left edge is its least count. As the parameter grows, that edge leaves each count behind.
It can step back on the way, and each such step is a gap in the window engine's sense.
"""

from typing import NamedTuple, Self

import numpy as np

from .._types import Floats, Mask
from .windows import M, Ranking


class UpperSide(NamedTuple):
    """Where each count is not left behind: up to its upper limit, less the gaps on the way."""

    limit: Floats
    gaps: list[tuple[Floats, Floats]]

    @classmethod
    def of(cls, ranking: Ranking[M], model: M, count: Floats, alpha: Floats) -> Self:
        up = np.ones_like(count)
        return cls(ranking.limit(model, count, alpha, up), [*ranking.gaps(model, count, alpha, up)])

    @property
    def marks(self) -> Floats:
        """Rows of parameters at which `accepts` can change; NaN where a count has fewer."""
        return np.vstack([self.limit, *(end for gap in self.gaps for end in gap)])

    def accepts(self, parameter: Floats) -> Mask:
        accepted = parameter < self.limit
        for start, end in self.gaps:
            accepted &= ~((start <= parameter) & (parameter <= end))
        return accepted
