"""The chapters' functions and rules of thumb that a reader may copy, run at their edges."""

import ast
import json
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
    names = {"np": np, "optimize": optimize, "special": special, "stats": stats}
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
interval, coverage = OWN["interval"], OWN["coverage"]
balanced, equal_tail = OWN["balanced"], OWN["equal_tail"]
SHARES = {"scan": np.linspace(0, 1, 101), "edges": [0, 1]}


def screening(false_positives):
    def model(p):
        q, k = p + (1 - p) * false_positives, np.arange(13)
        return stats.binom.pmf(k, 12, q), k - 12 * q

    return model


def recaptures(size):
    """Of 20 animals caught from a population in which 15 are marked."""
    return stats.hypergeom.pmf(np.arange(16), int(size), 15, 20), None


@pytest.mark.parametrize("false_positives", [0, 0.1])
def test_your_own_interval_reaches_both_edges_and_covers_there(false_positives):
    model = screening(false_positives)
    found = [interval(balanced, model, count, **SHARES) for count in range(13)]
    shares = np.transpose(imlib.binomial.interval(np.arange(13), 12, 0.9))
    expected = np.maximum(shares - false_positives, 0) / (1 - false_positives)
    assert_allclose(found, expected, atol=1e-9)
    assert min(coverage(found, model, p) for p in [0, 1e-9, 0.3, 1 - 1e-9, 1]) >= 0.9


def test_your_own_interval_reports_a_collapse(capsys):
    assert_allclose(interval(balanced, screening(0.2), 0, **SHARES), 0)
    assert "collapse" in capsys.readouterr().out


@pytest.mark.parametrize("count", [3, 8, 15])
def test_your_own_interval_for_a_whole_number(count):
    sizes = np.arange(20, 1000)
    tails = stats.hypergeom.cdf(count, sizes, 15, 20), stats.hypergeom.sf(count - 1, sizes, 15, 20)
    accepted = sizes[np.minimum(*tails) > 0.05]
    found = interval(equal_tail, recaptures, count, sizes[::7], edges=[20], whole=True)
    assert found == (accepted[0], accepted[-1])


def test_a_count_that_sets_no_upper_limit_ends_at_the_edge_that_it_is_given():
    sizes = np.arange(20, 1001, 10)
    lower, upper = interval(equal_tail, recaptures, 0, sizes, edges=[20, 1000], whole=True)
    none = stats.hypergeom.pmf(0, [lower - 1, lower], 15, 20)
    assert none[0] <= 0.05 < none[1]
    assert upper == 1000


@pytest.mark.parametrize(
    ("count", "scan"),
    [(4, [0, 0.1, 0.2, 0.3]), (0, [0.001, 0.5, 1]), (12, [0, 0.1, 0.2]), (6, [0, 1]), (-1, [0, 1])],
    ids=["stops inside", "misses the edge", "stops before", "too coarse", "no such count"],
)
def test_a_scan_that_cannot_find_the_ends_is_an_error(count, scan):
    with pytest.raises(ValueError, match="scan"):
        interval(balanced, screening(0.1), count, scan, edges=[0, 1])
