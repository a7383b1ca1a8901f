import re

import literal
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import imlib
from imlib import plot

OPTION = re.compile(r"\w+=[\w'-]+")


@pytest.fixture
def ax():
    return Figure().subplots()


def points(line):
    data = line.get_xydata()
    return data[np.isfinite(data[:, 0])].T


@pytest.mark.parametrize("method", literal.WITH_PLAUSIBILITY)
def test_plausibility_curve_and_its_bar(ax, method):
    known = {"background": 0.34, "exposure": 2, "method": method}
    plot.plausibility_curve(4, ax=ax, **known)
    signals, heights = points(ax.lines[0])
    assert_allclose(heights, imlib.plausibility(4, signals, **known))
    assert_allclose(ax.lines[-1].get_xdata(), imlib.region(4, **known)[-1])
    assert ax.lines[0].get_color() == plot.COLOURS[method]


def test_jumps_are_breaks_in_the_line(ax):
    plot.plausibility_curve(4, ax=ax)
    plot.coverage_curve(4, background=3, ax=ax)
    for line in ax.lines:
        if len(line.get_ydata()) > 2:
            assert np.nanmax(np.abs(np.diff(line.get_ydata()))) < 0.01


def test_risers_join_the_pieces_in_the_same_colour(ax):
    plot.plausibility_curve(4, None, ax=ax, color="red", lw=2, zorder=7)
    (line,), (risers,) = ax.lines, ax.collections
    data = line.get_xydata()
    breaks = np.flatnonzero(np.isnan(data[:, 0]))
    pieces_ends = np.stack([data[breaks - 1], data[breaks + 1]], axis=1)
    assert_allclose(risers.get_segments(), pieces_ends, atol=1e-10)
    assert risers.get_color().tolist() == [[1, 0, 0, 1]]
    assert risers.get_zorder() == 7
    assert 1 <= risers.get_linewidth()[0] < 2


def test_coverage_curve(ax):
    signals, heights = points(plot.coverage_curve(4, background=3, ax=ax).lines[1])
    assert_allclose(heights, imlib.coverage(signals, background=3))


def test_confidence_belt(ax):
    _, heights = points(plot.confidence_belt([2, 3, 9], ax=ax).lines[0])
    assert_allclose(np.unique(heights), np.unique(imlib.interval([2, 3, 9])))


def test_histogram_leaves_out_masked_bins(ax):
    plot.histogram(np.ma.array([0, 7, 3], mask=[0, 1, 0]), [10, 20, 30], ax=ax)
    bars = [bar for bar in ax.collections[0].get_segments() if len(bar)]
    assert_allclose([bar[:, 1] for bar in bars], np.transpose(imlib.interval([0, 3], 0.6827)))
    assert [bar[0, 0] for bar in bars] == [10, 30]


@pytest.mark.parametrize("background", [3, 10, 1e6])
def test_a_histogram_of_pure_background_is_led_to_quiet_error_bars(ax, background):
    counts = stats.poisson.ppf(np.linspace(0.001, 0.999, 30), background)
    with pytest.warns(imlib.ConflictWarning) as caught:
        plot.histogram(counts, background=background, ax=ax)
    remedy = str(caught[0].message).partition("histogram")[2]
    options = eval(f"dict({', '.join(re.findall(OPTION, remedy))})")
    plot.histogram(counts, **{"background": background} | options, ax=ax)
    bars = np.array(ax.collections[-1].get_segments())[..., 1].T
    tail = (1 - 0.6827) / 2
    lower, upper = stats.gamma.ppf(tail, counts), stats.gamma.isf(tail, counts + 1)
    assert_allclose(bars, [np.nan_to_num(lower), upper])


@pytest.mark.parametrize("background", [0, 3, 10, 1000])
def test_the_method_that_histogram_advises_for_signals_is_quiet_and_covers(ax, background):
    (method,) = re.findall(r'``method="(.*?)"``', plot.histogram.__doc__)
    first, last = stats.poisson.ppf([0.001, 0.999], background)
    counts = np.arange(first, last + 1)
    plot.histogram(counts, background=background, method=method, ax=ax)
    lower, upper = np.array(ax.collections[-1].get_segments())[..., 1].T
    assert upper.min() > 0
    assert stats.poisson.pmf(counts[lower == 0], background).sum() >= 0.6827


def test_histogram_leaves_out_bins_with_no_exposure(ax):
    plot.histogram([4, 0, 6], ["a", "b", "c"], background=1, exposure=[2, 0, 5], ax=ax)
    assert ax.lines[0].get_ydata().tolist() == [1.5, None, 1]
    assert [label.get_text() for label in ax.get_xticklabels()] == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("draw", "first"),
    [
        (plot.plausibility_curve, 10**9),
        (plot.confidence_belt, range(5)),
        (plot.coverage_curve, 3),
        (plot.histogram, [1, 2]),
    ],
)
def test_each_makes_its_own_axes_and_changes_no_setting(draw, first):
    settings = dict(plt.rcParams)
    ax = draw(first, lw=2)
    plt.close(ax.figure)
    assert ax.has_data()
    assert dict(plt.rcParams) == settings


def test_mistakes_are_named(ax):
    with pytest.raises(ValueError, match=r"positions must have shape \(2,\)"):
        plot.histogram([1, 2], [1, 2, 3], ax=ax)
    with pytest.raises(ValueError, match="exposure must be positive to draw a curve; got 0"):
        plot.plausibility_curve(0, exposure=0, ax=ax)
    with pytest.raises(ValueError, match="largest_signal must be a positive, finite number; got 0"):
        plot.coverage_curve(0, ax=ax)
