"""The window engine for a ranking whose pieces are not known to fall: it looks at every one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._types import Floats
from .models import Poisson
from .windows import Ranking, outside


@dataclass(frozen=True, kw_only=True)
class Tabulated(Ranking[Poisson]):
    """`breakpoint(model, count, flank)` is where the flank's lead over the count begins or ends.

    Two counts can tie over a stretch of means, so it matters which of them was observed. No piece
    beyond the `flanks` is accepted.
    """

    flanks: Floats

    def breakpoint_with(self, model: Poisson, count: Floats, other: Floats) -> Floats:
        return np.where(other < 0, 0.0, self.breakpoint(model, count, other))

    def last_accepted_piece(
        self, model: Poisson, count: Floats, alpha: Floats, direction: Floats
    ) -> tuple[Floats, Floats, Floats]:
        flanks = self.flanks[:, None]
        accepted = outside(model, count, flanks, self.breakpoint_with(model, count, flanks)) > alpha
        steps = np.max(direction * (flanks - count), axis=0, where=accepted, initial=1)
        ends = self.breakpoint_with(model, count, count + direction * np.array([steps, steps + 1]))
        return steps, ends[0], ends[1]

    def gaps(
        self, model: Poisson, count: Floats, alpha: Floats, direction: Floats
    ) -> Iterator[tuple[Floats, Floats]]:
        """For a single problem."""
        steps = np.arange(2, self.last_accepted_piece(model, count, alpha, direction)[0].item() + 1)
        gaps = self._gap_in_piece(model, *np.broadcast_arrays(count, alpha, direction, steps))
        # A gap that runs through several pieces has each end between them twice.
        ends, times = np.unique(gaps[~np.isnan(gaps)], return_counts=True)
        return zip(*ends[times % 2 == 1].reshape(-1, 2).T[..., None])
