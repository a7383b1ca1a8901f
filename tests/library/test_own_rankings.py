"""A ranking of the user's own gives the exact answer. `test_own_mistakes.py` has the errors."""

import pickle

import literal
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import special, stats

import imlib
from imlib import optimal_for, plot, yardsticks

pytestmark = pytest.mark.filterwarnings("ignore::imlib.ConflictWarning")

FIVE_SIGMA = 1 - 2 * stats.norm.sf(5)


def slowly(*cases):
    return [pytest.param(case, marks=pytest.mark.slow) for case in cases]


def root(count, mean, background):
    return abs(np.sqrt(count + 3 / 8) - np.sqrt(mean + 3 / 8))


def distance(count, mean, background):
    return abs(count - mean)


def feldman_cousins(count, mean, background):
    best = np.maximum(count, background)
    return stats.poisson.logpmf(count, best) - stats.poisson.logpmf(count, mean)


def sterne(count, mean, background):
    return -stats.poisson.logpmf(count, mean)


def gentle(signal):
    return 1 / (1 + signal)


def weight(formula):
    return optimal_for(eval(f"lambda s: {formula}", vars(np).copy()))


# Computed outside this project, by two routes that agree.
@pytest.mark.parametrize(
    ("method", "count", "background", "level", "lower", "upper"),
    [
        (weight("1 / (1 + s)"), 7, 0, 0.9, 3.396208369, 12.524542032),
        (weight("1 / (1 + s)"), 26, 0, 0.9, 17.525040946, 35.083181681),
        (weight("1 / (1 + s)"), 0, 3, 0.9, 0.0, 1.701185079),
        (weight("1 / (1 + s)"), 23, 15, 0.95, 0.719497633, 18.155334735),
        (weight("1 / (1 + s)"), 0, 50, 0.9, 0.0, 1.973635589),
        (weight("1"), 7, 0, 0.9, 3.5891103, 13.038331148),
        (weight("1"), 26, 0, 0.9, 18.49116273, 36.036909017),
        (weight("1"), 0, 3, 0.9, 0.0, 2.787127431),
        (weight("1"), 23, 15, 0.95, 0.719497633, 19.836103837),
        (weight("1"), 0, 50, 0.9, 0.0, 3.718700942),
        (weight("exp(-s)"), 7, 0, 0.9, 1.69000758, 11.770914462),
        (weight("exp(-s)"), 26, 0, 0.9, 6.635954291, 33.836393079),
        (weight("exp(-s)"), 0, 3, 0.9, 0.0, 0.817619622),
        (weight("exp(-s)"), 23, 15, 0.95, 0.719497633, 17.585384452),
        (weight("exp(-s)"), 0, 50, 0.9, 0.0, 0.741383182),
        (weight("1 / sqrt(s)"), 7, 0, 0.9, 3.581772343, 12.530873551),
        (weight("1 / sqrt(s)"), 26, 0, 0.9, 18.283994683, 35.530253513),
        (weight("1 / sqrt(s)"), 0, 3, 0.9, 0.0, 1.632740868),
        (weight("1 / sqrt(s)"), 23, 15, 0.95, 0.719497633, 18.695491540),
        (weight("1 / sqrt(s)"), 0, 50, 0.9, 0.0, 2.150227307),
        (root, 7, 0, 0.9, 2.394008418, 12.530873551),
        (root, 26, 0, 0.9, 17.722979562, 35.299213706),
        (root, 23, 15, 0.95, 0.0, 18.951239623),
        (distance, 7, 0, 0.9, 3.5891103, 13.000000000),
        (distance, 26, 0, 0.9, 18.5, 36.000000000),
        (distance, 23, 15, 0.95, 0.0, 20.000000000),
    ],
)
def test_independent_values(method, count, background, level, lower, upper):
    found = imlib.interval(count, level, background=background, method=method)
    assert_allclose(found, [lower, upper], rtol=0, atol=2e-9)


BY_HAND = [
    (feldman_cousins, "feldman-cousins-raw"),
    (sterne, "sterne"),
    # These two underflow, or overflow, far from the mean.
    (lambda k, mean, b: -stats.poisson.pmf(k, mean), "sterne"),
    (lambda k, mean, b: 1 / stats.poisson.pmf(k, mean), "sterne"),
    (lambda k, m, b: -np.minimum(stats.poisson.cdf(k, m), stats.poisson.sf(k - 1, m)), "blaker"),
]


@pytest.mark.parametrize(
    "setting", [(0.9, 3), *slowly((0.9, 0), (0.3, 2.5), (0.95, 50), (FIVE_SIGMA, 1000))]
)
@pytest.mark.parametrize(("statistic", "name"), BY_HAND)
def test_a_named_ranking_written_by_hand(statistic, name, setting):
    level, background = setting
    counts = np.r_[:12, np.round(background * np.array([0.9, 1, 1.1, 1.2])), 300]
    # Whole and half means make ties.
    signals = np.array([[0], [1e-6], [0.5], [1], [2], [7.3], [50]])
    for call, given in [(imlib.interval, level), (imlib.plausibility, signals)]:
        own, named = (
            call(counts, given, background=background, method=m) for m in (statistic, name)
        )
        assert_allclose(own, named, rtol=1e-9, atol=1e-8 if call is imlib.interval else 1e-200)


def test_the_flat_weight_is_sternes_ranking_with_no_background():
    flat, counts = optimal_for(lambda signal: 1), [*range(30), 383, 384, 5000]
    assert_allclose(*(imlib.interval(counts, method=m) for m in (flat, "sterne")), atol=1e-8)
    assert imlib.plausibility([4, 5], 5, method=flat).tolist() == [1, 1]


def test_one_minus_a_probability_loses_only_digits_that_do_not_matter():
    found = imlib.interval(range(60), method=lambda k, mean, b: 1 - stats.poisson.pmf(k, mean))
    assert_allclose(found, imlib.interval(range(60), method="sterne"), atol=1e-9)


@pytest.mark.slow
def test_the_largest_count_and_background():
    for count, background in [(20_000, 0), (20_000, 20_000), (0, 20_000)]:
        own, named = (
            imlib.interval(count, background=background, method=method)
            for method in (feldman_cousins, "feldman-cousins-raw")
        )
        assert_allclose(own, named, rtol=0, atol=1e-7)


def random_statistic(rng):
    power, shift, lean = rng.uniform(0.2, 1.4), rng.uniform(0, 1), rng.uniform(0.3, 3)

    def statistic(count, mean, background):
        gap = (count + shift) ** power - (mean + shift) ** power
        return np.where(gap > 0, lean * gap, -gap)

    return statistic, lambda k, mean: statistic(k, mean, None)


def by_weight(function, background, corners=()):
    costs = literal.log_costs(function, background, int(1.9 * background) + 450, corners)
    return optimal_for(function), lambda k, mean: costs[: k.size] - stats.poisson.logpmf(k, mean)


def random_weight(rng, background):
    peak, decay, step, height = rng.uniform([0, 0, 0.2, 0], [0.6, 0.3, 9, 5])
    return by_weight(
        lambda s: s**-peak * (1 + s) ** -(4 * decay) * (1 + height * (s > step)), background, [step]
    )


def check(method, score, counts, level, background):
    """Each part's ends, the means between, and the coverage, against the literal plausibility."""
    known = {"background": background, "method": method}
    hulls = np.transpose(imlib.interval(counts, level, **known))
    for count, hull in zip(counts, hulls):
        parts = np.array(imlib.region(count, level, **known))
        assert_allclose(hull, [parts[0, 0], parts[-1, 1]], rtol=0, atol=1e-9)
        ends = parts[parts > 0]
        signals = np.r_[ends - 5e-8, ends + 5e-8, np.linspace(0.013, 1.3 * hull[1] + np.pi, 37)]
        signals = signals[signals > 0]
        heights = [
            literal.ranked_by(lambda k, m=m: score(k, m), m, count)[count]
            for m in background + signals
        ]
        inside = ((parts[:, :1] < signals) & (signals < parts[:, 1:])).any(axis=0)
        assert (inside == (np.array(heights) > 1 - level)).all(), count
        found = imlib.plausibility(count, signals[2 * ends.size :], **known)
        assert_allclose(found, heights[2 * ends.size :], rtol=1e-9, atol=1e-20)
    assert (
        yardsticks.coverage_summary(10, level, **known).lowest > level - 1e-9 * (1 - level) - 1e-11
    )


@pytest.mark.parametrize("level", [0.9, *slowly(0.5, 0.6827, 0.99, FIVE_SIGMA)])
@pytest.mark.parametrize("background", [3, *slowly(0, 0.34, 50, 1000)])
def test_seeded_families_against_the_literal_construction(background, level):
    rng = np.random.default_rng([int(background), int(1000 * level)])
    near = background + np.sqrt(background + 9) * np.array([-1, 0, 1.3, 3, 5.5])
    counts = np.unique(np.r_[0, 1, np.maximum(near, 0)].astype(int))
    for method, score in (random_statistic(rng), random_weight(rng, background)):
        check(method, score, counts, level, background)


@pytest.mark.parametrize("background", [0, *slowly(3)])
@pytest.mark.parametrize(
    "statistic",
    [
        lambda k, mean, b: (k - mean) ** 2 / mean,  # Infinite at the mean 0.
        lambda k, mean, b: (k - mean) ** 2 / k,  # The count 0 is always last.
        lambda k, mean, b: abs(np.log(k / mean)),
        lambda k, mean, b: special.xlogy(k, k / mean) - k + mean,
        lambda k, mean, b: np.floor(abs(k - mean)),  # Ties that last.
        lambda k, mean, b: np.maximum(abs(k - mean) - 2, 0),
        lambda k, mean, b: abs(k - 2 * mean),
        lambda k, mean, b: abs(k - mean + 2),
    ],
)
def test_awkward_statistics(statistic, background):
    check(statistic, lambda k, m: statistic(k, m, background), [0, 1, 4, 9], 0.9, background)


@pytest.mark.slow
@pytest.mark.parametrize("background", [0, 3])
@pytest.mark.parametrize(
    ("function", "corners"),
    [
        (lambda s: s < 5, [5]),
        (lambda s: s <= 4, [4]),
        (lambda s: s > 20, [20]),
        (lambda s: s**-0.5, []),
        (lambda s: np.exp(-10 * s), []),
        (lambda s: np.exp(-(((s - 7.3) / 0.01) ** 2)), np.linspace(7.2, 7.4, 50)),
        (lambda s: 1 + 1e4 * (abs(s - 5) < 0.0005 * 5**0.5), 5 + np.array([-5e-4, 5e-4]) * 5**0.5),
    ],
)
def test_awkward_weights(function, corners, background):
    check(*by_weight(function, background, corners), [0, 2, 9], 0.9, background)


@pytest.mark.slow
def test_a_bump_as_narrow_as_the_help_allows_is_seen_wherever_it_is():
    for centre in np.random.default_rng(0).uniform(0.05, 12, 12):
        sides = centre + np.array([-5e-4, 5e-4]) * np.sqrt(centre)
        method = optimal_for(lambda s, a=sides[0], b=sides[1]: 1 + 1e3 * ((a < s) & (s < b)))
        costs = 1 + 1e3 * np.diff(special.gammainc([[1], [2]], sides)).ravel()
        # At so low a level the interval for 0 ends where the count 1 overtakes it.
        upper = imlib.interval(0, [1e-3], method=method).upper
        assert upper == pytest.approx(costs[1] / costs[0], abs=1e-8)


def test_an_island_far_from_the_count():
    """At tiny means nearly all the mass is on the count 0, which this statistic ranks last."""
    island, main = imlib.region(300, method=lambda k, mean, b: (k - mean) ** 2 / k)
    assert_allclose(island, [0, np.log(10)], atol=1e-9)
    assert main.lower > 250


def test_a_thin_island():
    island, _ = imlib.region(7, method=root)
    # The count 7 overtakes 0 where their roots are equally far from the mean's.
    assert island.lower == pytest.approx(np.mean(np.sqrt([3 / 8, 7 + 3 / 8])) ** 2 - 3 / 8)
    assert island.upper - island.lower < 0.1


def test_the_function_sees_possible_means_in_events():
    seen = []

    def spy(*arrays):
        seen.append(np.array(arrays))
        score = root(*arrays)
        for array in arrays:
            array += 1  # They are its own to spoil.
        return score

    found = imlib.interval([0, 9], background=3, exposure=[[1], [8]], method=spy)
    in_events = np.array(imlib.interval([0, 9], background=3, method=root))
    assert_allclose(found, in_events[:, None] / [[1], [8]])
    imlib.plausibility(2, [0, 1], background=3, exposure=8, method=spy)
    count, mean, background = np.hstack(seen)
    assert (count % 1 == 0).all()
    assert (count.min(), mean.min(), *set(background)) == (0, 3, 3)


@pytest.mark.parametrize("method", [root, optimal_for(gentle)])
def test_rows_get_the_answers_that_they_get_alone(method):
    rng = np.random.default_rng(0)
    rows = rng.integers(0, 60, 12), rng.choice([0.68, 0.95], 12), rng.choice([0, 2.5, 40], 12)
    alone = [imlib.interval(x, level, background=b, method=method) for x, level, b in zip(*rows)]
    together = imlib.interval(*rows[:2], background=rows[2], method=method)
    assert_allclose(np.transpose(together), alone, atol=1e-9)
    assert imlib.interval([], method=method).upper.shape == (0,)
    assert imlib.interval(np.ma.array([1, 2], mask=[0, 1]), method=method).upper.mask[1]
    assert imlib.interval(0, exposure=0, method=method) == (0, np.inf)


def test_nothing_outlives_a_change_in_the_function():
    setting = {"power": 0}
    method = optimal_for(lambda signal: signal ** -setting["power"])
    assert imlib.interval(0, background=50, method=method).upper == pytest.approx(3.72, abs=0.005)
    setting["power"] = 0.5
    found, afresh = (imlib.interval(0, background=50, method=m) for m in (method, weight("s**-.5")))
    assert found == afresh


def test_a_method_pickles_with_its_weight():
    method = optimal_for(gentle)
    assert pickle.loads(pickle.dumps(method)) == method


@pytest.mark.filterwarnings("error::imlib.ConflictWarning")
def test_the_elastic_rule_and_the_collapse_warning():
    assert imlib.plausibility(0, 0, background=5, method=root) == 1
    for method in (root, weight("exp(-10 * s)")):
        with pytest.warns(imlib.ConflictWarning, match="CLs"):
            assert imlib.interval(0, background=5, method=method).upper < 0.1
    assert imlib.interval(0, background=5, method=optimal_for(gentle)).upper > 1


@pytest.mark.parametrize(
    "measure",
    [
        lambda m: imlib.coverage([0, 0.7, 6.44], background=3, method=m),
        lambda m: imlib.expected_interval([0, 4], 0.95, background=2.88, method=m),
        lambda m: yardsticks.coverage_summary(8, background=1, method=m)[::2],
        lambda m: yardsticks.power([2, 12], [0.3, 7.1], method=m),
        lambda m: yardsticks.bias([0.3, 7.1], method=m),
        lambda m: yardsticks.expected_width([0.5, 7], method=m),
    ],
)
def test_every_measure_takes_one(measure):
    assert_allclose(measure(feldman_cousins), measure("feldman-cousins-raw"), atol=1e-9)


def test_power_when_the_window_lies_to_one_side_of_the_null():
    def leaning(count, mean, background):
        return abs(count - 1.5 * mean)

    accepted = np.flatnonzero(literal.ranked_by(lambda k: leaning(k, 20.1, 0), 20.1, 0) > 0.8)
    assert accepted.min() > 22
    found = yardsticks.power(30, 20.1, 0.2, method=leaning)
    assert found == pytest.approx(1 - stats.poisson.pmf(accepted, 30).sum())


@pytest.mark.parametrize(
    ("draw", "first"),
    [
        (plot.plausibility_curve, 4),
        (plot.confidence_belt, range(9)),
        (plot.coverage_curve, 4),
        (plot.histogram, [3, 8]),
    ],
)
def test_each_plot_gives_it_a_colour_and_a_name(draw, first):
    ax = Figure().subplots()
    for method in (root, optimal_for(gentle), weight("1"), lambda k, m, b: abs(k - m), "sterne"):
        draw(first, background=1, method=method, ax=ax)
    lines, names = ax.get_legend_handles_labels()
    assert len({line.get_color() for line in lines}) == len(set(names)) == 5
    assert names[0] == "root"
    assert "gentle" in names[1]


def test_its_jumps_are_drawn_as_jumps():
    line = plot.plausibility_curve(4, background=1, method=root, ax=Figure().subplots()).lines[0]
    assert np.nanmax(np.abs(np.diff(line.get_ydata()))) < 0.01
