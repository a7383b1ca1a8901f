"""Plots. Each takes ``ax=None``, returns the axes and changes no global state.

They need Matplotlib, which is imported on first use. Other keywords style the line. A ranking of
your own is labelled with its function's name, and takes a colour that the axes do not yet have.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._evaluation import counts_that_matter, coverage, interval_table, require_summable
from ._inference import interval, plausibility, region
from ._inputs import Arguments, one_warning, scalars, single
from ._methods import MethodLike, curve_for, name_of
from ._positions import bin_positions
from ._types import Floats, Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["COLOURS", "confidence_belt", "coverage_curve", "histogram", "plausibility_curve"]

#: The colour of each method, from the palettes of Okabe and Ito and of Tol.
COLOURS = {
    "score-balanced": "#0072B2",
    "equal-tail": "#E69F00",
    "garwood": "#E69F00",
    "mid-p": "#AA4499",
    "normal": "#777777",
    "sterne": "#882255",
    "blaker": "#009E73",
    "feldman-cousins": "#D55E00",
    "feldman-cousins-raw": "#D55E00",
    "giunti": "#CC79A7",
    "mandelkern-schultz": "#999933",
    "roe-woodroofe-1999": "#332288",
    "roe-woodroofe-2000": "#56B4E9",
    "kraft-burrows-nousek": "#56B4E9",
    "cls": "#44AA99",
}
_OWN_COLOURS = ["#117733", "#CC6677", "#000000", "#6699CC", "#997700"]

# More jumps than this cannot be told apart on a page.
_MOST_JUMPS = 500
# As a share of the width of the curve.
_RISER_WIDTH = 0.55


@one_warning()
def plausibility_curve(
    count: int,
    level: float | None = 0.9,
    *,
    background: float = 0,
    exposure: float = 1,
    method: MethodLike = "score-balanced",
    largest_signal: float | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    r"""Draw :math:`\mathsf{pl}_x(\lambda)`, with its region as a bar at height ``1 - level``.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> plausibility_curve(4, background=0.34, ax=Figure().subplots()).get_ylabel()
    'plausibility'
    """
    x, floor, scale = scalars(count=count, background=background, exposure=exposure)
    if not scale:
        raise ValueError("exposure must be positive to draw a curve; got 0")
    level = None if level is None else scalars(level=level)[0]
    curve = curve_for(method)
    known: dict[str, Any] = {"background": floor, "exposure": scale, "method": method}
    bar = [] if level is None else region(x, level, **known)
    if largest_signal is None:
        wide = interval_table(np.array([x]), max(level or 0, 0.998), floor, method)
        start, end = wide.ravel().tolist()
        start, end = (0.0 if start < end / 3 else start), max(end, 3.0)
    else:
        start, end = 0.0, scalars(largest_signal=largest_signal, exposure=exposure)[0] * scale
    jumps = curve.jumps(x, floor, start, end, _MOST_JUMPS)
    signals, is_jump = _signals_around(jumps, start, end, floor)
    heights = plausibility(x, signals / scale, **known)
    ax, style = _axes_and_style(ax, "signal", "plausibility", method, style)
    _draw_with_jumps(ax, signals / scale, heights, is_jump, style)
    if level is not None:
        ax.axhline(1 - level, color="0.6", linewidth=0.6, zorder=0)
        for part in bar:
            ax.plot(
                part,
                [1 - level] * 2,
                "|-",
                color=style["color"],
                linewidth=3,
                solid_capstyle="butt",
            )
    return ax


@one_warning()
def confidence_belt(
    counts: ArrayLike,
    level: float = 0.9,
    *,
    background: float = 0,
    method: MethodLike = "score-balanced",
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    r"""Draw the ends of the interval, :math:`L(x)` and :math:`U(x)`, as steps over these counts.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> confidence_belt(range(15), background=1, ax=Figure().subplots()).get_xlabel()
    'count'
    """
    scalars(level=level, background=background)
    x = np.unique(Arguments(count=counts)["count"])
    lower, upper = interval(x, level, background=background, method=method)
    ax, style = _axes_and_style(ax, "count", "signal", method, style)
    edges = np.column_stack(
        [x - 0.5, x + 0.5, np.where(np.isin(x + 1, x), x + 0.5, np.nan)]
    ).ravel()
    lower, upper = np.repeat(lower, 3), np.repeat(upper, 3)
    ax.fill_between(edges, lower, upper, color=style["color"], alpha=0.12, linewidth=0)
    ax.plot(np.r_[edges, np.nan, edges], np.r_[lower, np.nan, upper], **style)
    return ax


@one_warning()
def coverage_curve(
    largest_signal: float,
    level: float = 0.9,
    *,
    background: float = 0,
    method: MethodLike = "score-balanced",
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    r"""Draw :func:`imlib.coverage` for :math:`0 \le \lambda \le` `largest_signal`, and the level.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> coverage_curve(4, background=3, ax=Figure().subplots()).get_ylabel()
    'coverage'
    """
    arguments = single(background=background, level=level, largest_signal=largest_signal)
    background, level, end = arguments.numbers("background", "level", "largest_signal")
    require_summable(arguments, "largest_signal", arguments["background"] + end, method)
    first, last = counts_that_matter(background, background + end)
    jumps = np.empty(0)
    if last - first <= 10 * _MOST_JUMPS:
        jumps = interval_table(np.arange(first, last + 1.0), level, background, method).ravel()
    signals, is_jump = _signals_around(jumps, 0.0, end, background)
    heights = coverage(signals, level, background=background, method=method)
    ax, style = _axes_and_style(ax, "signal", "coverage", method, style)
    ax.axhline(level, color="0.3", linewidth=0.8, zorder=0)
    _draw_with_jumps(ax, signals, heights, is_jump, style)
    return ax


@one_warning()
def histogram(
    counts: ArrayLike,
    positions: ArrayLike | None = None,
    level: float = 0.6827,
    *,
    background: ArrayLike = 0,
    exposure: ArrayLike = 1,
    method: MethodLike = "score-balanced",
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    r"""Draw each bin's estimate :math:`\max(0, x - \beta)` / `exposure`, with its interval.

    `positions` are the bin centres. Unless given, they are those of the axis if `counts` is a
    histogram, and otherwise 0, 1, 2, ... Bins that are missing or have no exposure are left out.

    For the usual error bars, pass no `background`, and draw it beside the counts, as below. If it
    is subtracted, ordinary dips collapse the default interval, with a `ConflictWarning`. To show
    each bin's signal, pass ``method="feldman-cousins"`` with the background. A bar is then still
    short where its count dipped, so do not read it as a limit.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> counts, background = [0, 3, 12, 5], [3.1, 3.0, 2.8, 2.5]
    >>> ax = histogram(counts, method="equal-tail", ax=Figure().subplots())
    >>> steps = ax.step(range(len(counts)), background, where="mid")
    """
    arguments = Arguments(count=counts, level=level, background=background, exposure=exposure)
    x, levels, floor, scale = arguments.shaped(
        np.array([arguments[name] for name in ("count", "level", "background", "exposure")])
    )
    if np.ndim(x) != 1:
        raise ValueError(f"counts must be one row of bins; got shape {np.shape(x)}")
    centres, label = bin_positions(counts, positions, len(x))
    if not np.all(scale):
        scale = np.ma.masked_equal(scale, 0)
    lower, upper = interval(x, levels, background=floor, exposure=scale, method=method)
    estimate = np.maximum(x - floor, 0) / scale
    ax, style = _axes_and_style(ax, label, "signal", method, style)
    style = {"marker": "o", "markersize": 4, "linestyle": "none", **style}
    ax.vlines(centres, lower, upper, color=style["color"])
    ax.plot(centres, estimate, **style)
    return ax


def _axes_and_style(
    ax: Axes | None, xlabel: str, ylabel: str, method: MethodLike, style: dict[str, Any]
) -> tuple[Axes, dict[str, Any]]:
    try:
        from matplotlib.cbook import normalize_kwargs
        from matplotlib.lines import Line2D
    except ImportError as error:
        raise ImportError("imlib.plot needs Matplotlib: pip install matplotlib") from error
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    ax.set(xlabel=ax.get_xlabel() or xlabel, ylabel=ax.get_ylabel() or ylabel)
    used = [str(line.get_color()) for line in ax.lines]
    colour = COLOURS[method] if isinstance(method, str) else min(_OWN_COLOURS, key=used.count)
    return ax, {"color": colour, "label": name_of(method)} | normalize_kwargs(style, Line2D)


def _signals_around(
    jumps: Floats, start: float, end: float, floor: float, points: int = 400
) -> tuple[Floats, Mask]:
    """Even points and both sides of every jump, and which steps between them cross a jump."""
    jumps = np.unique(np.append(jumps[(start < jumps) & (jumps < end)], start))
    margin = 1e-12 * (1 + jumps + floor)
    sides = np.clip([jumps - margin, jumps + margin], start, end)
    signals = np.unique(np.append(np.linspace(start, end, points), sides))
    return signals, np.diff(signals) < 3e-12 * (1 + signals[1:] + floor)


def _draw_with_jumps(ax: Axes, x: Floats, y: Floats, is_jump: Mask, style: dict[str, Any]) -> None:
    """A line broken at each jump, with a thinner riser across it, so that it reads as one curve."""
    after = np.flatnonzero(is_jump) + 1
    style = {"solid_capstyle": "butt"} | style
    (line,) = ax.plot(np.insert(x, after, np.nan), np.insert(y, after, np.nan), **style)
    ax.vlines(
        x[after],
        y[after - 1],
        y[after],
        color=line.get_color(),
        linewidth=_RISER_WIDTH * line.get_linewidth(),
        linestyle=line.get_linestyle(),
        capstyle="projecting" if line.get_linestyle() == "-" else "butt",
        alpha=line.get_alpha(),
        zorder=line.get_zorder(),
    )
    if abs(y[1] - y[0]) > 1e-6:
        ax.plot(x[0], y[0], "o", color=style["color"], markersize=4)
