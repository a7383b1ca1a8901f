"""From a statistic to its breakpoints, checking what the window engine assumes of them.

A count is compared with the observed one only at the means where it is likely enough to matter.
Beyond them it takes the order that a window would give it, so an underflow there does no harm.
"""

from collections.abc import Callable

import numpy as np

from ..._engine.models import Poisson
from ..._engine.tabulated import Tabulated
from ..._numerics import poisson
from ..._numerics.searches import find_root
from ..._types import Floats, Numbers
from .calls import FOR_ONE_SIDE

FARTHEST_MEAN = 1e5
# Stands in for the mean 0, at which many statistics are 0 / 0.
_LEAST_MEAN = 1e-30
# A count matters while its tail is over this share of alpha.
_NEGLIGIBLE = 1e-11
_PROBES = np.linspace(0, 1, 24)
_PAIRS_AT_ONCE = 12_000


class Survey:
    """A statistic on one background, over all the means that these counts need."""

    def __init__(
        self, statistic: Callable[..., Floats], counts: Floats, alpha: float, background: float
    ) -> None:
        self._statistic, self._background, tail = statistic, background, _NEGLIGIBLE * alpha
        self._require_elementwise()
        top = self._last_mean(np.unique(counts), alpha)
        first, last = poisson.likely_range(background, top, tail)
        self._flanks = np.arange(max(first - 1, 0), last + 2.0)
        self.counts_at_once = 1 + _PAIRS_AT_ONCE // self._flanks.size
        at_floor = self._score(self._flanks, background)
        if at_floor[-1] <= at_floor.min():
            raise ValueError(
                f"method must be two-sided; got one that ranks no count ahead of {last + 1} at the"
                f" mean {background:g}, so its region has no lower end. {FOR_ONE_SIDE}"
            )
        ends = poisson.one_sided_limit(self._flanks, np.array(tail), np.array([[-1.0], [1.0]]))
        low, high = np.clip(ends, background, top)[..., None]
        # One row for each flank, evenly spaced in the root of the mean.
        step = _PROBES * (np.sqrt(high) - np.sqrt(low))
        self._means = low + step * (2 * np.sqrt(low) + step)
        self._scores = self._score(self._flanks[:, None], self._means)

    def plausibility(self, count: Floats, mean: Floats) -> Floats:
        """The chance of a count that is ranked no better, by the plain sum."""
        tails = np.maximum(_NEGLIGIBLE * poisson.pmf(count, mean), 1e-300)
        first, last = np.transpose([poisson.likely_range(m, m, t) for m, t in zip(mean, tails)])
        others = first + np.arange((last - first).max() + 1.0)[:, None]
        # A lead that ends within rounding error of the mean is a tie.
        near = mean * (1 + 4e-15 * (1 + mean) * np.array([[-1], [1]]))
        scores = self._score(np.vstack([count, others])[:, None], near)
        ahead, chances = (scores[1:] < scores[0]).all(axis=1), poisson.pmf(others, mean)
        window = np.sum(chances, axis=0, where=ahead)
        return np.asarray(np.where(window < 0.5, 1 - window, np.sum(chances, axis=0, where=~ahead)))

    def ranking(self, counts: Floats) -> Tabulated:
        """For these ascending counts."""
        table, flanks = self.breakpoints(counts), self._flanks

        def look_up(model: Poisson, count: Floats, flank: Floats) -> Floats:
            column = np.clip(flank - flanks[0], 0, flanks.size - 1).astype(np.intp)
            return np.asarray(table[np.searchsorted(counts, count), column])

        # A higher count that leads from the start has its breakpoint at the background.
        return Tabulated(look_up, ties_go_up=True, flanks=flanks)

    def breakpoints(self, counts: Floats) -> Floats:
        """One row for each count, and one column for each flank."""
        x, flanks, means = counts[:, None, None], self._flanks, self._means
        is_past = _past(flanks[:, None] - x, self._score(x, means), self._scores) > 0
        if (goes_back := is_past[..., :-1] > is_past[..., 1:]).any():
            row, column, probe = np.argwhere(goes_back)[0]
            raise ValueError(
                "method must let two counts change places just once, with the higher ahead at the"
                f" higher means; the counts {counts[row]:.0f} and {flanks[column]:.0f} go back"
                f" between the means {means[column, probe]:.6g} and {means[column, probe + 1]:.6g}."
                " Rounding or capping a statistic does that too, by making ties"
            )

        def past(mean: Floats, count: Floats, flank: Floats) -> Floats:
            return _past(flank - count, *self._score(np.array([count, flank]), mean))

        table = np.where(is_past[..., 0], means[:, 0], means[:, -1])
        row, column, probe = np.nonzero(is_past[..., :-1] < is_past[..., 1:])
        if row.size:
            bracket = means[column, probe], means[column, probe + 1]
            table[row, column] = find_root(past, *bracket, counts[row], flanks[column])
        return self._ascending(table, counts)

    def _ascending(self, table: Floats, counts: Floats) -> Floats:
        """The counts ahead always form a window exactly when the breakpoints rise along a row."""
        is_other = self._flanks != counts[:, None]
        highest = np.maximum.accumulate(np.where(is_other, table, self._background), axis=1)
        if (falls := is_other & (highest - table > 1e-10 * (1 + table))).any():
            row, column = np.argwhere(falls)[0]
            a, b, c = sorted([*self._flanks[[highest[row, :column].argmax(), column]], counts[row]])
            raise ValueError(
                "method must grow windows of consecutive counts; at the mean"
                f" {(table + highest)[row, column] / 2:.12g} it ranks the count {b:.0f} no better"
                f" than both {a:.0f} and {c:.0f}"
            )
        return highest

    def _last_mean(self, counts: Floats, alpha: float) -> float:
        """Where the search stops: each count is all but impossible there, and firmly rejected."""
        start = np.maximum(counts[-1:], np.ceil(self._background))
        mean = poisson.one_sided_limit(start, np.array(_NEGLIGIBLE * alpha), np.ones(1))
        while (
            self.plausibility(best := counts[[self._score(counts, mean).argmin()]], mean)
            > alpha / 1000
        ):
            if 2 * mean.item() > FARTHEST_MEAN:
                near, far = self._score(np.array([start, 2 * start + 9]), start)
                cause = "Is its sign reversed?" if far < near else "Is it one-sided, or constant?"
                raise ValueError(
                    f"method gives the count {best[0]:.0f} a region with no end: its plausibility"
                    f" has not died away by the mean {mean.item():.0f}. Larger must mean that the"
                    f" count fits worse. {cause} {FOR_ONE_SIDE}"
                )
            mean *= 2
        return float(mean.item())

    def _require_elementwise(self) -> None:
        cells = np.ceil(self._background) + np.array([[3, 1, 2, 9], [1.3, 7, 2, 1]])
        among_others, alone = self._score(*cells)[0], self._score(*cells[:, :1])[0]
        if not np.isclose(among_others, alone, rtol=1e-9, atol=0):
            raise ValueError(
                f"method must score each cell by itself; got {among_others:g} and then {alone:g}"
                f" for the count {cells[0, 0]:.0f} at the mean {cells[1, 0]:g}"
            )

    def _score(self, count: Numbers, mean: Numbers) -> Floats:
        mean = np.maximum(mean, max(self._background, _LEAST_MEAN))
        scores = self._statistic(count=count, mean=mean, background=self._background)
        return np.clip(scores, -1e307, 1e307)


def _past(offset: Floats, observed: Floats, other: Floats) -> Floats:
    """Positive once the mean is past a breakpoint. A tie does not put the other count ahead."""
    lead = (observed - other) / (np.abs(observed) + np.abs(other) + 1e-320)
    return np.asarray(np.sign(offset) * (lead - 1e-14))
