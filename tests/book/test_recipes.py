"""The chapters' functions and rules of thumb that a reader may copy, run at their edges."""

import ast
import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from choosing_page import CALLS
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import imlib

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def functions_in(chapter):
    """The functions that a chapter's visible cells define, with none of its other code run."""
    (path,) = NOTEBOOKS.glob(f"{chapter}-*.ipynb")
    names = {
        "np": np,
        "optimize": optimize,
        "special": special,
        "stats": stats,
        "pairwise": pairwise,
    }
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code" and not cell["metadata"].get("tags"):
            for node in ast.parse("".join(cell["source"])).body:
                if isinstance(node, ast.FunctionDef):
                    exec(ast.unparse(node), names)
    return names


QUESTIONS = functions_in("15")
fay_feuer, case_weights = QUESTIONS["fay_feuer"], QUESTIONS["case_weights"]
averaged_cls_limit = QUESTIONS["averaged_cls_limit"]
background_events = QUESTIONS["background_events"]


@pytest.mark.parametrize("weight", [1e-9, 1, 1e9])
def test_fay_feuer_with_one_weight_is_garwood(weight):
    counts = np.array([0, 1, 7, 10**9])
    lower, upper = fay_feuer(weight * counts, weight**2 * counts, weight, 0.95)
    assert_allclose(lower / weight, [0, *stats.chi2.ppf(0.025, 2 * counts[1:]) / 2])
    assert_allclose(upper / weight, stats.chi2.ppf(0.975, 2 * counts + 2) / 2)
    assert np.shape(fay_feuer(np.empty(0), np.empty(0), weight, 0.95)) == (2, 0)


def test_a_stratum_may_have_no_cases_but_not_no_population():
    weights = case_weights([100, 400], [1, 3])
    assert_allclose(weights, [250, 187.5])
    assert_allclose(fay_feuer(0, 0, weights.max(), 0.95), [0, 250 * np.log(40)])
    with pytest.raises(ValueError, match="group 1"):
        case_weights([100, 0], [1, 3])


def integrated_cls(count, signal, b, sigma):
    prior = stats.gamma((b / sigma) ** 2, scale=sigma**2 / b)
    ends = {"lb": prior.ppf(1e-14), "ub": prior.isf(1e-14)}
    top = prior.expect(lambda t: special.pdtr(count, signal + t), **ends)
    return top / prior.expect(lambda t: special.pdtr(count, t), **ends)


@pytest.mark.parametrize(("b", "sigma"), [(0.01, 0.005), (5.7, 1.9), (1e4, 300)])
def test_averaged_cls_and_its_expected_limit(b, sigma):
    typical = background_events(b, sigma).ppf(stats.norm.cdf([-1, 0, 1]))
    for count, limit in zip(typical, averaged_cls_limit(typical, b, sigma, 0.95), strict=True):
        assert integrated_cls(count, limit, b, sigma) == pytest.approx(0.05, rel=1e-6)


def test_averaged_cls_with_no_error_no_background_or_no_count():
    counts, backgrounds = np.array([0, 3, 2000]), np.array([[0], [1.2]])
    tails = 0.1 * stats.poisson.cdf(counts, backgrounds)
    expected = stats.gamma.isf(tails, counts + 1) - backgrounds
    assert_allclose(averaged_cls_limit(counts, backgrounds, 0, 0.9), expected)
    assert averaged_cls_limit(0, 1e6, 1e5, 0.9) == pytest.approx(np.log(10))
    assert averaged_cls_limit([], 1, 0.1, 0.9).size == 0


@pytest.mark.parametrize("count", [2.5, -1, np.nan, [3, 1.22]])
def test_averaged_cls_names_a_count_that_is_not_whole(count):
    with pytest.raises(ValueError, match=rf"count .* whole .* {np.ravel(count)[-1]}"):
        averaged_cls_limit(count, 1.22, 0.26, 0.9)


@pytest.mark.parametrize(("on", "off", "r"), [(2, 80, 10), (0, 20, 1), (0, 1, 0.2), (70, 1e4, 100)])
def test_averaged_cls_does_not_reward_a_deficit_beside_a_control(on, off, r):
    limit = eval(CALLS["on/off deficit"], QUESTIONS | {"on": on, "off": off, "r": r})
    assert integrated_cls(on, limit, off / r, off**0.5 / r) == pytest.approx(0.1, rel=1e-6)
    assert limit > np.log(10) - 1e-9


def test_averaged_cls_beside_an_empty_control_is_the_plain_limit():
    given = {"on": np.array([0, 3]), "off": np.array([0, 0]), "r": 5}
    assert_allclose(eval(CALLS["on/off deficit"], QUESTIONS | given), stats.gamma.isf(0.1, [1, 4]))


@pytest.mark.parametrize("b", [1e-3, 0.1, 0.5, 1, 2, 10, 1e4])
def test_an_error_under_a_tenth_of_the_background_and_of_its_root_is_negligible(b):
    """The rule in "Real data": CLs limits move by under 1%, and five sigmas by under 0.1."""
    sigma = 0.1 * min(b, b**0.5)
    counts = [0, *stats.poisson.ppf([1e-15, 0.025, 0.5, 0.975, 1 - 1e-15], b)]
    plain, blurred = (averaged_cls_limit(counts, b, error, 0.9) for error in (0, sigma))
    assert_allclose(blurred, plain, rtol=0.01)
    discovery = stats.poisson.isf(stats.norm.sf(5), b) + 1
    sigmas = stats.norm.isf(background_events(b, sigma).sf(discovery - 1))
    assert 0 < imlib.significance(discovery, background=b) - sigmas < 0.1


OWN = functions_in("16")
OWN["alpha"] = 0.1
confidence_belt, interval, all_intervals = (
    OWN["confidence_belt"],
    OWN["interval"],
    OWN["all_intervals"],
)
balanced, equal_tail, coverage = OWN["balanced"], OWN["equal_tail"], OWN["coverage"]


def screening(false_positives):
    def model(p):
        q, k = p + (1 - p) * false_positives, np.arange(13)
        return stats.binom.pmf(k, 12, q), k - 12 * q

    return model


def recaptures(size):
    """Of 20 animals caught from a population in which 15 are marked."""
    k = np.arange(16)
    return stats.hypergeom.pmf(k, int(size), 15, 20), k - 300 / size


@pytest.mark.parametrize("step", [0.01, 0.1])
@pytest.mark.parametrize("false_positives", [0, 0.1])
def test_the_belt_is_read_outward_by_at_most_a_step_and_covers(false_positives, step):
    model = screening(false_positives)
    found = all_intervals(confidence_belt(balanced, model, np.linspace(1, 0, round(1 / step) + 1)))
    shares = np.transpose(imlib.binomial.interval(np.arange(13), 12, 0.9))
    exact = np.maximum(shares - false_positives, 0) / (1 - false_positives)
    outward = (np.clip([found[count] for count in range(13)], 0, 1) - exact) * [-1, 1]
    assert -1e-9 <= outward.min() <= outward.max() <= step + 1e-9
    assert min(coverage(found, model, p) for p in [1e-9, *np.linspace(0, 1, 334)]) >= 0.9


def test_a_missed_island_costs_no_coverage():
    """The count 10 has an island at this level, from the mean 4.835 to 4.870."""
    own = functions_in("16")
    own["alpha"] = 1 - 0.9276
    belt = own["confidence_belt"](own["balanced"], own["poisson"], np.arange(0, 12, 0.25))
    found = own["all_intervals"](belt)
    assert found[10][0] > 4.87
    assert min(coverage(found, own["poisson"], m) for m in np.linspace(4.7, 5.1, 99)) >= 0.9276


def test_a_whole_number_is_one_step_in_from_each_finite_end():
    sizes = np.arange(20, 400)
    belt = confidence_belt(equal_tail, recaptures, sizes)
    for count in [0, 3, 8, 15]:
        law = stats.hypergeom(sizes, 15, 20)
        accepted = sizes[np.minimum(law.cdf(count), law.sf(count - 1)) > 0.05]
        lower = -np.inf if accepted[0] == 20 else accepted[0]
        upper = np.inf if count == 0 else accepted[-1]
        assert np.add(interval(belt, count), [1, -1]).tolist() == [lower, upper]


def test_an_unknown_end_is_ranked_from_that_end():
    def largest_of_three(end):
        k = np.arange(end + 1)
        return special.comb(k - 1, 2) * (k >= 3) / special.comb(end, 3), k - end

    # The end is at least the largest seen, and is rejected once that is improbably small.
    ends = np.arange(3, 200)
    greatest = ends[special.comb(50, 3) / special.comb(ends, 3) > 0.1].max()
    assert interval(confidence_belt(balanced, largest_of_three, ends), 50) == (49, greatest + 1)


def test_a_scan_that_stops_short_of_an_edge_does_not_pass_for_a_limit():
    belt = confidence_belt(balanced, OWN["zero_truncated"], np.geomspace(0.01, 3, 50))
    assert interval(belt, 1) == (-np.inf, np.inf)


@pytest.mark.parametrize(
    ("false_positives", "count", "scan"),
    [(0.1, 12, [0, 0.1, 0.2]), (0.1, 6, [0, 1]), (0.1, -1, [0, 1]), (0.2, 0, [0, 0.01, 1])],
    ids=["stops before", "too coarse", "no such count", "collapses"],
)
def test_a_count_that_nothing_accepts_is_an_error(false_positives, count, scan):
    with pytest.raises(ValueError, match="scan"):
        interval(confidence_belt(balanced, screening(false_positives), scan), count)


def test_a_scan_that_skips_counts_or_a_broken_model_is_an_error():
    with pytest.raises(ValueError, match="from 0 to 10"):
        all_intervals(confidence_belt(balanced, OWN["poisson"], [0, 10, 20]))
    for f, score in [([0.5, 0.4], [0, 1]), ([0.5, 0.5], [np.nan, 1])]:
        with pytest.raises(ValueError, match="at 3"):
            confidence_belt(balanced, lambda _, both=(f, score): np.array(both), [3])
