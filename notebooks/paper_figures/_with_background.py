"""Figures 4 to 6, of section 4.5."""

import itertools

import imlib
import matplotlib.pyplot as plt
import numpy as np

from ._parts import Drawn, Methods, as_rows, labelled, panels

WITH_BACKGROUND = {
    "score-balanced": "score-balanced",
    "Feldman–Cousins": "feldman-cousins-raw",
    "Giunti": "giunti",
    "equal-tail": "equal-tail",
    "Mandelkern–Schultz": "mandelkern-schultz",
    "Kraft–Burrows–Nousek": "kraft-burrows-nousek",
    "Roe–Woodroofe": "roe-woodroofe-1999",
}
WITHOUT_EQUAL_TAIL = {k: v for k, v in WITH_BACKGROUND.items() if v != "equal-tail"}


def figure_4(
    level: float = 0.9,
    background: float = 15,
    methods: Methods = ("score-balanced", "equal-tail"),
) -> Drawn:
    """Intervals for the mean, background included, and the first method's saving."""
    figure, (ax, below) = plt.subplots(2, sharex=True, figsize=(6, 4.4), height_ratios=[3, 1])
    entries, counts, rows = labelled(methods), _counts_near(background, 4), []
    step = 0.8 / len(entries)
    thickness = 186 * step / counts.size
    ends = [background + entry.interval(counts, level, background) for entry in entries]
    for place, (entry, (lower, upper)) in enumerate(zip(entries, ends)):
        at = counts + step * (place + 0.5) - 0.4
        ax.vlines(at, lower, upper, entry.colour, linewidth=thickness, label=entry.name)
        ax.plot([*at, *at], [*lower, *upper], "s", color=entry.colour, ms=1.6)
        saving = (upper - lower) - (ends[0][1] - ends[0][0])
        if place:
            below.bar(at, saving, 1.6 * step if len(entries) == 2 else step, color=entry.colour)
        rows += as_rows(
            method=entry.name, count=counts, lower=lower, upper=upper, extra_width=saving
        )
    below.set(xlabel="count $x$", ylabel="extra width")
    ax.set_ylabel(r"mean $\theta$")
    ax.legend(loc="upper left")
    return Drawn(figure, rows)


def figure_5(
    level: float = 0.9,
    background: float = 3,
    methods: Methods = WITH_BACKGROUND,
    largest_signal: float = 4,
) -> Drawn:
    """Exact coverage at positive signals, with a panel for each rival."""
    ours, *rivals = entries = labelled(methods, least=2)
    k = _counts_near(background + largest_signal, 7)
    jumps = np.ravel([entry.interval(k, level, background) for entry in entries])
    # Both sides of every jump, so that each is drawn upright.
    sides = np.r_[jumps - 1e-7, jumps + 1e-7]
    signals = np.linspace(1e-6, largest_signal, 120)
    signals = np.union1d(signals, sides[(signals[0] < sides) & (sides < signals[-1])].round(9))
    coverage, rows = {}, []
    for name, method, _ in entries:
        coverage[name] = imlib.coverage(signals, level, background=background, method=method)
        rows += as_rows(method=name, signal=signals, coverage=coverage[name])
    figure, axes = panels(len(rivals), 2.2, sharex=True, sharey=True)
    for ax, rival in zip(axes, rivals):
        mine, theirs = coverage[ours.name], coverage[rival.name]
        ax.plot(signals, mine, **ours.line(1.3))
        ax.plot(signals, theirs, color="0.35", linewidth=0.7, label="rival")
        higher = np.maximum(mine, theirs)
        for lower, colour, alpha, name in [
            (mine, ours.colour, 0.4, ours.name),
            (theirs, "0.78", 1, "rival"),
        ]:
            label = f"{name} is lower"
            ax.fill_between(signals, lower, higher, color=colour, alpha=alpha, lw=0, label=label)
        ax.axhline(level, color="black", linewidth=0.8, linestyle=":")
        ax.set_title(f"{ax.get_label()} {rival.name}")
        ax.locator_params(axis="y", nbins=3)
    for ax in axes[::2]:
        ax.set_ylabel("coverage")
    for ax in axes[-2:]:
        ax.set_xlabel(r"signal $\lambda$")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return Drawn(figure, rows)


def figure_6(
    level: float = 0.9, background: float = 3, methods: Methods = WITHOUT_EQUAL_TAIL
) -> Drawn:
    """The width for each count, and each method's difference from the first."""
    figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(6, 6.4))
    entries, counts, rows = labelled(methods), _counts_near(background, 7), []
    widths = [np.diff(e.interval(counts, level, background), axis=0)[0] for e in entries]
    for entry, width, marker in zip(entries, widths, itertools.cycle("os^vDPX")):
        extra = width - widths[0]
        for ax, heights in [(top, width), (bottom, extra)]:
            ax.plot(counts, heights, marker=marker, markersize=4, **entry.line(1))
        rows += as_rows(method=entry.name, count=counts, width=width, extra_width=extra)
    top.set_ylabel("width")
    bottom.set(xlabel="count $x$", ylabel="rival's extra width")
    bottom.locator_params(axis="x", integer=True)
    bottom.margins(y=0.2)
    for height, name in [(0.9, entries[0].name), (0.04, "the rival")]:
        bottom.text(1, height, f"{name} is narrower", ha="right", transform=bottom.transAxes)
    figure.legend(handles=top.lines, loc="outside upper center", ncols=2)
    return Drawn(figure, rows)


def _counts_near(mean: float, sigmas: float) -> np.ndarray:
    reach = sigmas * np.sqrt(max(mean, 3))
    return np.arange(int(max(mean - reach, 0)), int(mean + reach) + 1)
