"""Figures 1 to 3, of sections 4.3 and 4.4."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import imlib
import numpy as np
from scipy import stats

from ._parts import Drawn, Methods, as_rows, labelled, panels

TEXTBOOK = ("score-balanced", "equal-tail", "normal")


def figure_1(nulls: Sequence[float] = (5, 10), method: Any = "score-balanced") -> Drawn:
    """The slope and the curvature of the first r counts. Ties are in count order."""
    figure, axes = panels(2 * len(nulls), 2.3, sharex=True, sharey="col")
    rows = []
    for null, pair in zip(nulls, zip(axes[::2], axes[1::2])):
        k = _counts_for(null)
        plausibility = imlib.plausibility(k, null, method=method)
        k = np.argsort(-plausibility, kind="stable")[: np.sum(plausibility > 1e-10)]
        f, rank = stats.poisson.pmf(k, null), np.arange(1, k.size + 1)
        T, V = np.cumsum((k - null) * f), np.cumsum(((k - null) ** 2 - null) * f)
        rows += as_rows(null=null, rank=rank, count=k, T=T, V=V)
        for ax, sums, label in zip(pair, [T, V], ["slope $T(r)$", "curvature $V(r)$"]):
            ax.axhline(0, color="0.6", linewidth=0.8)
            ax.plot(rank, sums, "o-", color=labelled([method])[0].colour, markersize=3, linewidth=1)
            ax.set(title=rf"{ax.get_label()} $\theta_0 = {null:g}$", ylabel=label)
    for ax in axes[-2:]:
        ax.set_xlabel("rank $r$")
    return Drawn(figure, rows)


def figure_2(
    null: float = 7,
    means: Sequence[float] | None = None,
    methods: Methods = TEXTBOOK,
    background: float = 0,
    largest_alpha: float = 1,
) -> Drawn:
    """The chance of rejecting the null against α. `null` and `means` are signals.

    The paper's means are 4, 6, 7, 8, 10 and 12. Another null gets means about as
    many standard deviations away.
    """
    if means is None:
        spread = min(np.sqrt(7 * (null + background)) / max(null, 1e-9), 3)
        means = null * (np.array([4, 6, 7, 8, 10, 12]) / 7) ** spread if null > 0 else range(6)
    entries, k = labelled(methods), _counts_for(max(null, *means) + background)
    p = [imlib.plausibility(k, null, background=background, method=e.method) for e in entries]
    steps = np.unique(p)
    alphas = np.r_[0, steps[(steps > 1e-9) & (steps < largest_alpha)], largest_alpha * (1 - 1e-9)]
    figure, axes = panels(len(means), 2.2, sharex=True)
    rows = []
    for ax, mean in zip(axes, means):
        f = stats.poisson.pmf(k, mean + background)
        chances = [(one <= alphas[:, None]) @ f for one in p]
        for entry, chance, width in zip(entries, chances, _widths()):
            ax.step(alphas, chance, where="post", **entry.line(width))
            rows += as_rows(
                true_value=mean, method=entry.name, alpha=alphas, chance_of_rejecting=chance
            )
        title = rf"{ax.get_label()} ${_symbol(background)} = {mean:.4g}$"
        ax.set(title=title, xlim=(0, largest_alpha), ylim=(0, None), ylabel="power")
        ax.set_xticks(np.linspace(0, largest_alpha, 3))
        ax.locator_params(axis="y", nbins=3, steps=[1, 2, 5, 10])
        if largest_alpha == 1:
            ax.set_ylim(0, 1)
        if mean == null:
            top = max(ax.get_ylim()[1], largest_alpha)
            ax.fill_between([0, largest_alpha], [0, largest_alpha], top, color="0.9")
            ax.text(0.05, 0.85, "not valid", transform=ax.transAxes)
            ax.set(ylabel="error rate", ylim=(0, top))
    for ax in axes[-2:]:
        ax.set_xlabel(r"$\alpha$")
    figure.legend(handles=axes[0].lines, loc="outside upper center", ncols=3)
    return Drawn(figure, rows)


def figure_3(
    counts: Sequence[int] = (0, 3, 7, 10),
    level: float = 0.9,
    methods: Methods = TEXTBOOK,
    background: float = 0,
) -> Drawn:
    """Plausibility curves, with each interval as a bar underneath."""
    figure, axes = panels(len(counts), 2.7, sharey=True)
    entries, rows = labelled(methods), []
    for ax, count in zip(axes, counts):
        ends = [entry.interval(count, level, background) for entry in entries]
        end = max(5 + 1.5 * count - background, 5, 1.1 * np.max(ends))
        for place, (entry, (lower, upper)) in enumerate(zip(entries, ends)):
            known = {"background": background, "method": entry.method, "ax": ax}
            first = len(ax.lines)
            imlib.plot.plausibility_curve(
                count, None, largest_signal=end, **known, **entry.line(1.4)
            )
            ax.hlines(-0.06 - 0.05 * place, lower, upper, entry.colour, linewidth=3.5)
            points = np.asarray(ax.lines[first].get_xydata())
            signal, height = points[np.isfinite(points[:, 0])].T
            curve = {"signal": signal, "plausibility": height}
            rows += as_rows(count=count, method=entry.name, **curve, lower=lower, upper=upper)
        ax.axhline(1 - level, color="black", linewidth=0.6)
        ax.axvline(max(count - background, 0), color="black", linewidth=0.6, ls=":")
        name = "signal" if background else "mean"
        ax.set(title=f"{ax.get_label()} $x = {count}$", yticks=[0, 0.5, 1])
        ax.set_xlabel(f"{name} ${_symbol(background)}$")
    for ax in axes[1::2]:
        ax.set_ylabel("")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return Drawn(figure, rows)


def _counts_for(mean: float) -> np.ndarray:
    """All that have any real chance."""
    return np.arange(int(mean + 9 * np.sqrt(mean)) + 20)


def _symbol(background: float) -> str:
    return r"\lambda" if background else r"\theta"


def _widths() -> Iterator[float]:
    return itertools.chain([1.7, 2.6], itertools.repeat(1.1))
