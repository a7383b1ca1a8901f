"""The two theorems on a collapse, and what the chapters say around them."""

import warnings
from functools import cache

import numpy as np
import pytest
from scipy import integrate, special, stats

import imlib

COUNTS = np.arange(70)
WEIGHTS = {
    "flat": lambda mean: 1.0,
    "root": lambda mean: mean**-0.5,
    "steep": lambda mean: np.exp(-mean / 2),
    "gentle": lambda mean: 1 / max(mean - 2, 1),  # 1 / (1 + signal), on a background of 3.
    "wavy": lambda mean: 1.1 + np.cos(mean),
}


@cache
def costs(weight, background):
    def integrand(mean):
        chances = np.exp(COUNTS * np.log(mean) - mean - special.gammaln(COUNTS + 1))
        return chances * WEIGHTS[weight](mean)

    return integrate.quad_vec(integrand, background, 200, points=range(20, 200, 5))[0]


def plausibility(count, means, weight, background):
    f = stats.poisson.pmf(COUNTS, np.reshape(means, (-1, 1)))
    value = f / costs(weight, background)
    return np.sum(f * (value <= value[:, [count]]), axis=1)


@pytest.mark.parametrize("background", [0.01, 0.5, 3, 15])
@pytest.mark.parametrize("weight", WEIGHTS)
def test_each_count_is_first_at_some_possible_mean_beyond_m(weight, background):
    cost = costs(weight, background)[:25]
    m = COUNTS[1:25] * cost[1:] / cost[:-1]
    starts = np.append(background, m[:-1])
    assert (starts < m).all()
    for count, (start, end) in enumerate(zip(starts, m)):
        inside = start + (end - start) * np.array([1e-6, 0.5, 1 - 1e-6])
        assert plausibility(count, inside, weight, background) == pytest.approx(1, abs=1e-9)
    if weight == "flat":
        assert cost == pytest.approx(stats.poisson.cdf(COUNTS[:25], background))
        assert m[0] == pytest.approx(background + 1)


@pytest.mark.parametrize(
    ("method", "threshold"), [("score-balanced", 0.5), ("feldman-cousins-raw", 1)]
)
def test_the_rivals_stop_ranking_the_count_0_first(method, threshold):
    backgrounds = threshold + np.array([-1e-3, 0, 1e-3, 2, 14])
    with warnings.catch_warnings(action="ignore", category=imlib.ConflictWarning):
        found = imlib.plausibility(0, 1e-9, background=backgrounds, method=method)
    assert (found == 1).tolist() == [True, False, False, False, False]


@pytest.mark.slow
@pytest.mark.parametrize("signal", [0.5, 4, 10, 17])
def test_the_gentle_weight_against_its_rivals(signal):
    """The headline, by literal rankings on a scan, whose step moves a width by under 0.004."""
    ours = stats.poisson.pmf(range(45), signal + 3) @ [gentle_width(k) for k in range(45)]
    for rival in ("score-balanced", "feldman-cousins-raw", "feldman-cousins"):
        lower, upper = imlib.expected_interval(signal, background=3, method=rival)
        assert (ours + 0.004 < upper - lower) if signal <= 10 else (ours > upper - lower)


@cache
def gentle_width(count):
    reach = 3 * np.sqrt(count) + 5
    means = np.arange(max(count - reach, 3), count + reach, 2e-3)
    return np.ptp(means[plausibility(count, means, "gentle", 3) > 0.1])


@pytest.mark.parametrize("count", [0, 1, 2, 5, 20, 59, 400])
def test_past_the_plateau_the_plausibility_is_within_a_factor_of_one_tail(count):
    means = count + 0.5 + np.linspace(0, 25, 2001) * np.sqrt(count + 1)
    ratio = imlib.plausibility(count, means) / stats.poisson.cdf(count, means)
    assert 1 - 1e-9 <= ratio.min() <= ratio.max() <= 1 + np.e


@pytest.mark.parametrize("level", [0.74, 0.9, 0.999])
def test_one_divisor_keeps_the_limit_above_its_bound(level):
    count, background = np.meshgrid(np.arange(40), np.geomspace(0.01, 150, 60))
    bound = np.log(1 / (1 - level)) - np.log(1 + np.e)
    divisor = np.where(count + 0.5 <= background, imlib.plausibility(count, background), 1)
    reached = imlib.plausibility(count, background + bound) / divisor > 1 - level
    assert (reached | (background + bound < count)).all()
