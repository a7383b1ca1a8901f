"""One test for each row of the ledger. Each ends by checking that row's verdict and numbers."""

import re
from fractions import Fraction
from itertools import combinations, permutations, product
from math import factorial
from pathlib import Path

import literal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

import imlib
from imlib import random_sets, yardsticks

pytestmark = pytest.mark.filterwarnings("ignore::imlib.ConflictWarning")

LEDGER = (Path(__file__).parents[2] / "book" / "ledger.md").read_text(encoding="utf-8")
# A decimal that is a result, and not the number of a section or an equation.
DECIMAL = r"(?<![§\d])(?!\d\.\d\))\d+\.\d+"
COUNTS = np.arange(80)
LEVELS = (0.6827, 0.9, 0.95, 0.99)
MEANS = (0.05, 0.5, 1, 2.3, 4, 7, 10, 19.5)
ANCHORS = (0, 0.3, 0.5, 1)
ASSERTIONS = ({"above": 2}, {"below": 8}, {"above": 2, "below": 8})
SB, PUBLISHED_FC = "score-balanced", "feldman-cousins"
FC98, GIUNTI99, ELL12 = "feldman-cousins-raw", "giunti", "equal-tail"
MS00B, RW00, RW99 = "mandelkern-schultz", "roe-woodroofe-2000", "roe-woodroofe-1999"


@pytest.fixture
def ledger(request):
    (row,) = [line for line in LEDGER.splitlines() if f"#{request.node.name})" in line]
    _, _, verdict, found, _, _ = row.split("|")

    def check(expected_verdict, *numbers):
        assert verdict.count(expected_verdict) == 2  # The word, and its style.
        quoted = re.findall(DECIMAL, found)
        places = [len(figure.split(".")[1]) for figure in quoted]
        assert quoted == [f"{n:.{digits}f}" for n, digits in zip(numbers, places, strict=True)]

    return check


def excess_over_diagonal(plausibility, mean):
    """The most by which P(pl ≤ α) exceeds α."""
    mass = literal.mass_behind(plausibility, stats.poisson.pmf(COUNTS, mean))
    return (mass - plausibility).max()


def above_and_below(rival, mean):
    """In Figure 2, the most that the IM's curve lies above, and below, a rival's."""
    ours, theirs = figure_2(SB), figure_2(rival)
    alphas = np.union1d(ours, theirs)[:, None]
    gap = ((ours <= alphas) * 1.0 - (theirs <= alphas)) @ stats.poisson.pmf(COUNTS, mean)
    return gap.max(), -gap.min()


def figure_2(method):
    """Each count's plausibility of mean 7. "slipped" has 1 − F(x) in place of 1 − F(x − 1)."""
    if method == "slipped":
        return 2 * np.minimum(stats.poisson.cdf(COUNTS, 7), stats.poisson.sf(COUNTS, 7))
    return imlib.plausibility(COUNTS, 7, method=method)


def widths(counts, background, *methods):
    """A row for each method."""
    ends = [imlib.interval(counts, background=background, method=method) for method in methods]
    return np.array([upper - lower for lower, upper in ends])


def mean_coverage(*methods, top=4):
    """Over signals up to `top`. Figure 5 stops at 4."""
    return [yardsticks.coverage_summary(top, background=3, method=m).mean for m in methods]


def proofs_of_difference(mean):
    """Points u, and for each count whether u proves "not this mean": the sets of (4.1)."""
    likely = COUNTS[stats.poisson.pmf(COUNTS, mean) > 1e-6]
    u = stats.poisson.sf(likely, mean) + stats.poisson.pmf(likely, mean) / 2
    lower, upper = random_sets.candidates(likely[:, None], u)
    sets = [set(u[row]) for row in (mean < lower) | (upper <= mean)]
    return set(u), dict(zip(likely.tolist(), sets))


def test_tally():
    lead, rows = LEDGER.split("## Sections 1 to 3")
    verdicts = re.findall('class="(reproduced|qualified|differs)"', rows)
    assert len(verdicts) == len(re.findall(r"^\|.*ledger-tests", rows, re.MULTILINE))
    tally = re.search(r"(\d+) claims.*?(\d+) are reproduced, .(\d+) are qual.*?(\d+) differ", lead)
    counted = [verdicts.count(verdict) for verdict in ("reproduced", "qualified", "differs")]
    assert list(map(int, tally.groups())) == [len(verdicts), *counted]
    named = re.findall(r'^\| \[\[(.+?)\]\(#\1\)\]\{#\1 \.claim\}.*?class="(\w+)"', rows, re.M)
    assert len(dict(named)) == len(verdicts), "give each row a name of its own"
    for heading, verdict in [("Claims that differ", "differs"), ("Qualified claims", "qualified")]:
        listed = re.findall(r"\(#(.+?)\)", lead.split(f"## {heading}")[1].split("##")[0])
        assert listed == [name for name, given in named if given == verdict]
    findings = lead.split("## How to read")[0]
    assert set(re.findall(DECIMAL, findings)) <= set(re.findall(DECIMAL, rows))


def test_large_samples(ledger):
    lowest = [
        yardsticks.coverage_summary(20, level, background=start, method="normal").lowest
        for level, start in [(0.9, 100), (0.9, 1000), (0.95, 100)]
    ]
    assert (np.array(lowest) < [0.9, 0.9, 0.95]).all()
    ledger("reproduced", *lowest)


def test_property_one(ledger):
    for mean in MEANS:
        assert (np.diff(imlib.evidence(COUNTS, above=mean)) >= 0).all()
        # On each side of the peak, a count farther from the mean makes it less plausible.
        plausibility = imlib.plausibility(COUNTS, mean)
        peak = plausibility.argmax()
        assert abs(peak - mean) <= 0.5
        assert (np.diff(plausibility[: peak + 1]) > 0).all()
        assert (np.diff(plausibility[peak:]) < 0).all()
    nearer, farther = imlib.plausibility(10, [4.95, 4.85])
    assert nearer < farther
    ledger("reproduced", 4.85, 4.95, farther, nearer)


def test_property_two(ledger):
    flat, jeffreys = (
        1 - np.diff(stats.gamma.cdf([[4.5], [5.5]], COUNTS + shape), axis=0)[0]
        for shape in (1, 0.5)
    )
    fiducial = 1 - random_sets.fiducial(COUNTS, above=4.5, below=5.5).plausibility
    chances = [stats.poisson.pmf(COUNTS, 5)[s >= 0.8].sum() for s in (flat, fiducial, jeffreys)]
    assert min(chances) > 0.2
    ledger("reproduced", *chances)


def test_nested_sets_suffice(ledger):
    # Cut the unit interval into 6 equal cells. A random set gives a chance to each subset of them.
    subsets = np.array(list(product([0, 1], repeat=6)))
    inside = (subsets[:, None] <= subsets).all(axis=2)

    def is_calibrated(chances):
        missed = chances @ (1 - subsets)
        return ((missed >= missed[:, None]).mean(axis=1) <= 1 - missed + 1e-12).all()

    def natural_measure(order):
        nested = np.tri(6)[:, np.argsort(order)]
        return (subsets[:, None] == nested).all(axis=2).any(axis=1) / 6

    rng = np.random.default_rng(0)
    for _ in range(200):
        # Calibration needs a cell that is never missed. Spread the chance over sets that hold it.
        chances = np.zeros(64)
        chances[subsets[:, rng.integers(6)] == 1] = rng.dirichlet(np.full(32, 0.3))
        while not is_calibrated(chances):  # Shift a little chance to the whole interval.
            chances = 0.98 * chances + 0.02 * subsets.all(axis=1)
        likely = np.ix_(chances > 1e-3, chances > 1e-3)
        assert not (inside | inside.T)[likely].all()  # The set that we start from is not nested.
        admissible = natural_measure(np.argsort(chances @ (1 - subsets)))
        assert is_calibrated(admissible)
        # A belief is the chance of fitting inside some subset, so this covers every assertion.
        assert (admissible @ inside >= chances @ inside - 1e-12).all()

    one_point = (subsets.sum(axis=1) == 1) / 6
    assert not is_calibrated(one_point)
    for order in permutations(range(6)):
        assert (natural_measure(order) @ inside < one_point @ inside - 0.1).any()
    ledger("reproduced")


def test_subadditivity(ledger):
    for cut in MEANS:
        sets = [random_sets.NestedSet(anchor) for anchor in ANCHORS]
        for one, other in product(sets, repeat=2):
            total = one.evidence(COUNTS, above=cut)[0] + other.evidence(COUNTS, below=cut)[0]
            assert (total <= 1 + 1e-14).all()
    best = imlib.evidence(4, above=2).belief, imlib.evidence(4, below=2).belief
    assert 1 - sum(best) == pytest.approx(stats.poisson.pmf(4, 2))
    ledger("reproduced", *best)


def test_admissible_sets_are_valid(ledger):
    for anchor, mean in product(ANCHORS, MEANS):
        # The smaller a true assertion, the less plausible. So the narrow one is the hardest case.
        for true in ({"above": mean - 1e-9, "below": mean}, {"below": mean}, {"above": mean / 2}):
            _, plausibility = random_sets.NestedSet(anchor).evidence(COUNTS, **true)
            assert excess_over_diagonal(plausibility, mean) < 1e-12
    ledger("reproduced")


def test_regions_cover(ledger):
    # The region rejects just where the plausibility is low. The interval also fills its gaps.
    for mean in MEANS:
        assert excess_over_diagonal(imlib.plausibility(COUNTS, mean), mean) < 1e-12
    lowest = {level: yardsticks.coverage_summary(100, level).lowest for level in LEVELS}
    assert all(lowest[level] > level - 1e-12 for level in LEVELS)
    ledger("reproduced", lowest[0.9])


def test_sharper_than_confidence(ledger):
    # Garwood's confidence limits are where the central random set's plausibility is 1 − level.
    for count, level in product((1, 6, 30), LEVELS):
        ends = stats.gamma.ppf([(1 - level) / 2, (1 + level) / 2], [count, count + 1])
        central = random_sets.NestedSet(0.5).evidence(count, above=ends - 1e-12, below=ends)
        assert_allclose(central.plausibility, 1 - level)
    # No plausibility is both above 0.10 and at most 0.09.
    at_90, at_91 = (yardsticks.crow_gardner_interval(6, level) for level in (0.9, 0.91))
    assert at_90.lower < 2.5 < at_91.lower
    ledger("qualified", 2.5)


def test_fiducial_bound(ledger):
    for bounds, anchor in product(ASSERTIONS, ANCHORS):
        belief = random_sets.NestedSet(anchor).evidence(COUNTS, **bounds).belief
        assert (belief < random_sets.fiducial(COUNTS, **bounds).belief + 1e-14).all()
    for mean in MEANS:  # For "not this mean", the bound is all but the count's own cell.
        belief = 1 - imlib.plausibility(COUNTS, mean)
        assert (belief < 1 - stats.poisson.pmf(COUNTS, mean) + 1e-14).all()
    central = random_sets.NestedSet(0.5).evidence(4, above=2).belief
    ledger("reproduced", central, random_sets.fiducial(4, above=2).belief)


def test_proposition_1(ledger):
    for cut in MEANS:
        above = random_sets.NestedSet(1).evidence(COUNTS, above=cut).belief
        below = random_sets.NestedSet(0).evidence(COUNTS, below=cut).belief
        # The fiducial probabilities, from the gamma quantiles of (3.2).
        assert_allclose(above, np.append(0, stats.gamma.sf(cut, COUNTS[1:])), rtol=0, atol=1e-14)
        assert_allclose(below, stats.gamma.cdf(cut, COUNTS + 1), rtol=0, atol=1e-14)
    ledger("reproduced")


def test_association(ledger):
    u = np.linspace(0.001, 0.999, 999)
    for mean in MEANS:
        counts = random_sets.count_for(mean, u)
        assert (counts == stats.poisson.ppf(1 - u, mean)).all()
        lower, upper = random_sets.candidates(counts, u)
        assert ((lower <= mean) & (upper > mean)).all()
        assert_allclose(lower, np.where(counts > 0, stats.gamma.ppf(u, counts), 0))
        assert_allclose(upper, stats.gamma.ppf(u, counts + 1))
    ledger("reproduced")


def test_one_sided_pair(ledger):
    for cut in MEANS:
        # Belief in the assertion, and in its complement, each from its own optimal set.
        belief = random_sets.NestedSet(1).evidence(COUNTS, above=cut).belief
        against = random_sets.NestedSet(0).evidence(COUNTS, below=cut).belief
        tails = stats.poisson.cdf([COUNTS - 1, COUNTS], cut)
        assert_allclose([belief, 1 - against], tails, rtol=0, atol=1e-14)
        assert_allclose(imlib.evidence(COUNTS, above=cut), tails)
    ledger("reproduced", *imlib.evidence(122, above=100))


def test_neyman_pearson(ledger):
    counts = np.arange(300)
    for null, truth, alpha in [("above", 85, 0.1), ("above", 70, 0.01), ("below", 120, 0.05)]:
        rejects = imlib.evidence(counts, **{null: 100}).plausibility <= alpha
        at_null, at_truth = stats.poisson.pmf(counts, [[100], [truth]])
        size, power = at_null @ rejects, at_truth @ rejects
        assert size <= alpha
        # Search every test of that size, randomised or not.
        best = optimize.linprog(-at_truth, [at_null], [size], bounds=(0, 1))
        assert power == pytest.approx(-best.fun)
    ledger("reproduced", power, yardsticks.power(120, 100, 0.95, method="envelope"))


def test_not_nested(ledger):
    for mean in MEANS:
        _, sets = proofs_of_difference(mean)
        assert len(sets) > 3
        for one, other in combinations(sets.values(), 2):
            assert one - other
            assert other - one
    ledger("reproduced")


def test_any_ranking_is_valid(ledger):
    for seed, mean in zip(range(104), 13 * MEANS, strict=True):
        ranking = np.random.default_rng(seed).permutation(40)
        plausibility = random_sets.ranking_plausibility(COUNTS, mean, ranking)
        assert excess_over_diagonal(plausibility, mean) < 1e-12
    ledger("reproduced")


def test_no_exact_balance(ledger):
    # Exact fractions, without the common factor exp(−mean).
    for mean in (Fraction(quarters, 4) for quarters in range(1, 161)):
        terms = [(k - mean) * mean**k / factorial(k) for k in range(80)]
        balanced_starts = [k for k, term in enumerate(terms) if term == 0]
        assert balanced_starts == ([mean] if mean.denominator == 1 else [])
        for first in balanced_starts:
            assert all(terms[first] + terms[second] for second in range(80) if second != first)
    ledger("reproduced")


def test_algorithm_1(ledger):
    for mean in (0.5, 5, 7, 10, 37.07):
        counts = imlib.recursive_ordering(mean).counts.tolist()
        assert counts == literal.poisson_order(mean, 200)[0][: len(counts)]
    ledger("reproduced")


def test_never_stops(ledger):
    # A stop raises an error. The literal steps, with 80 digits, share no code with the library.
    for mean in np.arange(1, 3001) / 50:
        assert (imlib.recursive_ordering(mean).V < 0).all()
    for mean in MEANS:
        assert sorted(literal.poisson_order(mean, 60)[0]) == list(range(60))
    ledger("reproduced")


def test_figure_1(ledger):
    five, ten = imlib.recursive_ordering(5), imlib.recursive_ordering(10)
    for mean, (counts, T, V) in [(5, five), (10, ten)]:
        score, f = counts - mean, stats.poisson.pmf(counts, mean)
        assert_allclose([T, V], np.cumsum([score * f, (score**2 - mean) * f], axis=1), atol=1e-12)
        assert V.max() < 0
    ledger("reproduced", abs(five.T).max(), abs(ten.T).max(), -five.V.min(), -ten.V.min())


def test_ratio_fluctuates_less(ledger):
    def swings(mean):
        _, T, V = imlib.recursive_ordering(mean)
        return abs(T / V), abs(T)

    for mean, is_smaller in [(0.5, False), (1, False), (2, False), (5, True), (10, True)]:
        ratio, T = swings(mean)
        assert (ratio.max() < T.max()) == is_smaller
    ratio, T = swings(5)
    assert (np.flatnonzero(ratio > T) + 1).tolist() == list(range(10, T.size + 1))
    late = stats.poisson.pmf(imlib.recursive_ordering(5).counts[9:], 5).sum()
    ledger("reproduced", ratio.max(), T.max(), late)


def test_peaks_at_the_null(ledger):
    counts = imlib.recursive_ordering(10).counts

    def slope(mean, size):
        return (counts[:size] / mean - 1) @ stats.poisson.pmf(counts[:size], mean)

    peaks = [optimize.brentq(slope, 9, 11, args=(size,)) for size in range(1, 26)]
    assert counts[25] == 0  # From here on the leading counts are certain at mean 0.
    ledger("qualified", min(peaks), max(peaks))


def test_no_belief_in_a_point(ledger):
    # Belief grows with the assertion. So it is enough that a small range round the point has none.
    for mean in MEANS:
        around = {"above": 0.999 * mean, "below": 1.001 * mean}
        assert not imlib.evidence(COUNTS, **around).belief.any()
        assert not random_sets.fiducial(COUNTS, **around).belief.any()
        for anchor in ANCHORS:
            assert not random_sets.NestedSet(anchor).evidence(COUNTS, **around).belief.any()
    ledger("reproduced", 2.88, imlib.evidence(0, below=0, background=2.88).belief)


def test_figure_2_validity(ledger):
    im, p1, p2, slipped = (
        excess_over_diagonal(figure_2(method), 7) for method in (SB, "normal", ELL12, "slipped")
    )
    assert max(im, p2) < 1e-12 < min(p1, slipped)
    ledger("differs", p1, slipped)


def test_figure_2_left_of_the_null(ledger):
    for mean in (4, 6):
        above, below = above_and_below("normal", mean)
        assert 0 < above < below
        # The area under a curve is 1 less the mean plausibility, so the IM's is lower on average.
        assert (figure_2(SB) - figure_2("normal")) @ stats.poisson.pmf(COUNTS, mean) > 0
        assert above_and_below("equal-tail", mean)[1] < 1e-12
        assert min(above_and_below("slipped", mean)) > 0.05
    ledger("qualified", *above_and_below("normal", 4))


def test_figure_2_dominance(ledger):
    for mean in (8, 10, 12):
        assert min(above_and_below("equal-tail", mean)) > 0.04
        assert above_and_below("slipped", mean)[0] < 1e-12
    above_normal = max(above_and_below("normal", mean)[0] for mean in (8, 10, 12))
    ledger("differs", *above_and_below("equal-tail", 10), above_normal)


def test_lower_is_more_efficient(ledger):
    # At mean 4 the equal-tail curve is the lower of two valid ones, at every level.
    above, below = above_and_below("equal-tail", 4)
    assert below < 1e-12 < above
    # Yet it rejects the false mean less often, and its intervals are longer.
    assert yardsticks.power(4, 7, 0.95, method="equal-tail") < yardsticks.power(4, 7, 0.95)
    lengths = {
        level: [yardsticks.expected_width(4, level, method=m) for m in ("equal-tail", SB)]
        for level in LEVELS
    }
    assert all(theirs > ours for theirs, ours in lengths.values())
    ledger("differs", *lengths[0.9])


def test_figure_3_peak(ledger):
    for x in (3, 7, 10):
        top = imlib.plausibility(x, x + np.array([-0.501, -0.5, 0, 0.499, 0.5])) == 1
        assert top.tolist() == [False, True, True, True, False]
        top = imlib.plausibility(x, x + np.array([-0.001, 0, 0.001]), method="normal") == 1
        assert top.tolist() == [False, True, False]
    assert (imlib.plausibility(0, [0, 0.499, 0.5]) == 1).tolist() == [True, True, False]
    ledger("reproduced")


def test_figure_3_off_centre(ledger):
    counts = np.array([3, 7, 10])
    # Both tails exceed ½ between these two gamma medians.
    lower, upper = stats.gamma.median([counts, counts + 1])
    assert_allclose(imlib.interval(counts, [1e-6], method="equal-tail"), [lower, upper], atol=1e-5)
    assert ((lower + upper) / 2 > counts + 0.1).all()
    ledger("reproduced", lower[1], upper[1])


def test_figure_3_widths(ledger):
    normal, im = widths(range(101), 0, "normal", SB)
    assert np.flatnonzero(im < normal).tolist() == [0, 4, 7]
    shown = [0, 3, 7, 10]
    assert (2 * stats.norm.isf(0.05) * np.sqrt(shown) < im[shown]).all()
    ledger("differs", im[0], normal[0], im[7], normal[7])


def test_normal_has_no_guarantee(ledger):
    lowest = yardsticks.coverage_summary(20, method="normal").lowest
    from_five = yardsticks.coverage_summary(15, background=5, method="normal").lowest
    assert lowest < from_five < 0.9
    ledger("reproduced", lowest, from_five)


def test_conflict_mass_is_a_belief(ledger):
    def both_sides(count, background, null):
        """From the nested sets S₁, S₂, ... of the ranking for this null, cell by cell."""
        ranking = imlib.recursive_ordering(null).counts
        tops, lengths = stats.poisson.sf(ranking - 1, null), stats.poisson.pmf(ranking, null)
        tops = np.maximum.accumulate(tops) * (1 - 1e-12)  # Just inside each set.
        misses = tops <= stats.gamma.cdf(background, count + 1)
        proves = random_sets.candidates(count, tops).upper <= background
        return lengths.cumsum()[misses].max(initial=0), lengths @ proves

    for count, background in product(range(20), (0.34, 3, 15)):
        for null in (background, background + 1.7):
            conflict, belief = both_sides(count, background, null)
            assert conflict == pytest.approx(belief)
        conflict, _ = both_sides(count, background, background)
        assert imlib.conflict(count, background) == pytest.approx(conflict, abs=1e-9)
    ledger("reproduced", both_sides(1, 3, 3)[1])


def test_elastic_rule(ledger):
    for background in (0.34, 3, 15):
        for level in LEVELS:
            lowest = yardsticks.coverage_summary(30, level, background=background).lowest
            assert lowest > level - 1e-12
        at_boundary = imlib.plausibility(COUNTS, 0, background=background)
        assert excess_over_diagonal(at_boundary, background) < 1e-12
    assert imlib.plausibility(1, 0, background=3) == 1
    ledger("reproduced", imlib.conflict(1, 3))


def test_figure_4(ledger):
    ours, theirs = widths(range(1001), 15, SB, ELL12)
    assert not ours[:9].any()
    assert not theirs[:9].any()
    saving = (theirs - ours)[9:]
    assert saving.min() > 0
    ledger("qualified", saving.min(), saving.max())


def test_figure_5_left(ledger):
    ours, fc98, published, ell12, rw00 = mean_coverage(SB, FC98, PUBLISHED_FC, ELL12, RW00)
    assert 0.9 < fc98 < published < ours < min(ell12, rw00)
    near = mean_coverage(SB, FC98, PUBLISHED_FC, ELL12, RW00, GIUNTI99, MS00B, RW99, top=1)
    assert 0.9 < near[0] < min(near[1:])
    ledger("qualified", ours, ell12, rw00, fc98, published, *near[:2])


def test_figure_5_right(ledger):
    signals = np.linspace(0.01, 4, 400)
    for method in (GIUNTI99, MS00B, RW99):
        gap = imlib.coverage(signals, background=3, method=method)
        gap -= imlib.coverage(signals, background=3)
        assert min((gap > 1e-9).mean(), (gap < -1e-9).mean()) > 0.3
    means = mean_coverage(SB, GIUNTI99, MS00B, RW99)
    assert np.argmin(means) == 1
    assert np.argmin(mean_coverage(SB, GIUNTI99, MS00B, RW99, top=1)) == 0
    ledger("reproduced", min(means), max(means))


def test_figure_6_narrowest(ledger):
    for fc in (PUBLISHED_FC, FC98):
        ours, rw00, *valid = widths(range(6), 3, SB, RW00, fc, GIUNTI99, MS00B, RW99)
        assert np.flatnonzero(ours < np.min([rw00, *valid], axis=0)).tolist() == [0, 1, 2]
        behind_valid = ours - np.min(valid, axis=0)
        assert np.flatnonzero(behind_valid > 1e-9).tolist() == [3, 5]
    assert yardsticks.coverage_summary(20, background=3, method=RW00).lowest < 0.9
    ledger("qualified", *(ours - rw00)[3:5], behind_valid.max(), (ours - rw00)[5])


def test_figure_6_wider(ledger):
    for fc in (PUBLISHED_FC, FC98):
        ours, *rivals = widths(range(101), 3, SB, fc, RW00, GIUNTI99, MS00B, RW99)
        assert np.flatnonzero(ours > np.max(rivals, axis=0)).tolist() == list(range(6, 12))
    excess = [(ours - pick(rivals, axis=0))[6:12].max() for pick in (np.max, np.min)]
    ledger("qualified", *excess, ours[12], rivals[0][12], ours[13], rivals[0][13])


def test_as_good_as_its_rivals(ledger):
    table = widths(COUNTS, 3, SB, FC98, PUBLISHED_FC, GIUNTI99, ELL12, MS00B, RW99, RW00)
    at_0, at_4 = stats.poisson.pmf(COUNTS, [[3], [7]]) @ table.T
    # The integral of a Poisson probability over its mean is a gamma distribution function.
    averaged = table @ np.diff(stats.gamma.cdf([[3], [7]], COUNTS + 1), axis=0)[0] / 4
    assert at_0.argmin() == 0
    assert averaged[-1] < averaged[1] < averaged[2] < averaged[0] < averaged[3:-1].min()
    ledger("qualified", *at_0[:2], *at_4[:2], *averaged[:2])


def test_approximately_optimal(ledger):
    methods, counts = (SB, FC98, "sterne", "blaker", "equal-tail"), np.arange(150)

    def averages(level, top=50, scale=np.asarray):
        """Each method's expected width, for a mean that is uniform up to `top`."""
        ends = scale([imlib.interval(counts, level, method=method) for method in methods])
        return (ends[:, 1] - ends[:, 0]) @ stats.gamma.cdf(top, counts + 1) / top

    def ideal(means, level=0.9):
        return yardsticks.expected_width(means, level, method="unbiased")

    excess = []
    for level in (0.9, 0.99, 0.6827):
        assert averages(level).argmin() == 0
        ideal_average = integrate.fixed_quad(ideal, 0, 50, args=(level,), n=16)[0] / 50
        excess.append(100 * (averages(level)[0] / ideal_average - 1))
    small = 100 * (yardsticks.expected_width(0.5) / ideal(0.5) - 1)
    assert methods[averages(0.9, top=2).argmin()] == FC98
    on_roots = averages(0.9, scale=np.sqrt)
    assert methods[on_roots.argmin()] == "blaker"
    ledger("qualified", *excess, small, 0.5, on_roots.min(), on_roots[0])


def test_binomial_conjecture(ledger):
    def mean_widths(method):
        """A row for each n: the width averaged over p with a uniform and a Jeffreys weight."""
        for n in range(1, 101):
            lower, upper = imlib.binomial.interval(range(n + 1), n, 0.95, method=method)
            yield [stats.betabinom.pmf(range(n + 1), n, a, a) @ (upper - lower) for a in (1, 0.5)]

    ours, clopper, sterne, blaker = (
        np.array(list(mean_widths(method))) for method in (SB, "equal-tail", "sterne", "blaker")
    )
    assert (ours < clopper).all()
    to_clopper, to_sterne, to_blaker = (
        100 * (ours / rival - 1).mean(axis=0) for rival in (clopper, sterne, blaker)
    )
    ledger("qualified", -to_clopper[0], to_sterne[0], to_blaker[0], -to_sterne[1], -to_blaker[1])


def test_meaningful_evidence(ledger):
    point, half_line = imlib.plausibility(122, 100), imlib.evidence(122, below=100).plausibility
    assert point > half_line
    belief = imlib.evidence(0, below=0, background=2.88).belief
    assert belief == pytest.approx(random_sets.NestedSet(0).evidence(0, below=2.88).belief)
    assert imlib.interval(0, background=2.88) == (0, 0)
    ledger("qualified", point, half_line, 2.88, belief)


def test_p_values_are_plausibilities(ledger):
    for mean in (0.3, 2.3, 5.2, 19.6):  # No two counts tie at these means.
        f = stats.poisson.pmf(COUNTS, mean)
        likelihood_ratio = f / stats.poisson.pmf(COUNTS, COUNTS)
        for statistic in (COUNTS, -COUNTS, abs(COUNTS - mean), -f, -likelihood_ratio):
            p_values = (statistic >= statistic[:, None]) @ f
            plausibility = random_sets.ranking_plausibility(COUNTS, mean, np.argsort(statistic))
            assert_allclose(plausibility, p_values, rtol=0, atol=1e-14)
        # The doubled tail comes from the central random set.
        doubled = 2 * np.minimum(f.cumsum(), f[::-1].cumsum()[::-1])
        central = random_sets.NestedSet(0.5).evidence(COUNTS, above=mean - 1e-12, below=mean)
        assert_allclose(central.plausibility, np.minimum(doubled, 1), rtol=0, atol=1e-10)
    assert imlib.plausibility(1, 0, background=3) == 1
    ledger("reproduced", imlib.plausibility(1, 3))


def test_sets_in_words_shrink():
    ranking = imlib.recursive_ordering(5).counts.tolist()
    everything, proves = proofs_of_difference(5)
    first = proves[ranking[0]]
    second = proves[ranking[1]] - (everything - first)
    assert second < first
    displayed = [
        set.intersection(*(proves[x] for x in proves if x not in ranking[:t])) for t in (1, 2)
    ]
    assert displayed[0] < displayed[1]
    assert [everything - first, everything - second] == displayed


def test_strict_curvature_fails_at_rank_one():
    for mean in MEANS:
        counts = imlib.recursive_ordering(mean, 1e-6).counts
        terms = ((counts - mean) ** 2 - mean) * stats.poisson.pmf(counts, mean)
        holds = [terms[: rank - 1].sum() < 0 for rank in range(1, counts.size + 1)]
        assert holds == [False] + [True] * (counts.size - 1)


def test_the_expansion_is_one_rank_ahead():
    counts, T, V = imlib.recursive_ordering(5)
    step = 1e-4
    for rank in range(2, 10):
        # ψ of (4.2) for the count of this rank, at three values of log θ.
        means = 5 * np.exp([[-step], [0], [step]])
        below, at, above = stats.poisson.pmf(counts[: rank - 1], means).sum(axis=1)
        derivatives = (above - below) / (2 * step), (above - 2 * at + below) / step**2
        assert_allclose(derivatives, [T[rank - 2], V[rank - 2]], atol=1e-6)
        assert abs(derivatives[0] - T[rank - 1]) > 0.01
