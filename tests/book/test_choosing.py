"""The page "Choosing a method". Each call is read from the page, and run as it is printed."""

import math
import re
import warnings

import literal
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from choosing_page import CALLS, CODE, NAMES, PAGE, calls_in, quotes, section
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.stats import beta, binom, gamma, norm, poisson

import imlib


def garwood(count, level):
    tail = (1 - level) / 2
    return np.array([np.nan_to_num(gamma.ppf(tail, count)), gamma.isf(tail, np.add(count, 1))])


def clopper_pearson(x, n):
    lower, upper = beta.ppf(0.025, x, n - x + 1), beta.isf(0.025, x + 1, n - x)
    return np.array([lower if x else 0, upper if x < n else 1])


def ratio_of_rates(count, reference, t, u, **_):
    shares = clopper_pearson(count, count + reference)
    with np.errstate(divide="ignore"):
        return shares / (1 - shares) * u / t


def fisher(successes, failures, other_successes, other_failures, **_):
    first, both = successes + failures, successes + other_successes
    second = other_successes + other_failures
    ways = [math.comb(first, k) * math.comb(second, both - k) for k in range(both + 1)]
    return sum(way for way in ways if way <= ways[successes]) / sum(ways)


def funnel(expected, **_):
    k = literal.counts_for(expected)
    usual = k[(poisson.cdf(k, expected) >= 0.001) & (poisson.sf(k - 1, expected) > 0.001)]
    return usual[[0, -1]]


def score_balanced(count, b, **_):
    """The ends, once a literal ranking has shown that each lies on the edge of what it accepts."""
    ends = imlib.interval(count, 0.9, background=b)
    for end, inward in zip(ends, [1e-6, -1e-6]):
        for step in (inward, -inward) if end else ():
            accepted = literal.accepted("score-balanced", end + step, b, 0.9, count + 1)[count]
            assert accepted == (step == inward)
    return ends


def root(count, mean, background):
    return abs(np.sqrt(count + 3 / 8) - np.sqrt(mean + 3 / 8))


def gentle(signal):
    return 1 / (1 + signal)


def cls(count, b, **_):
    upper = gamma.isf(0.05 * poisson.cdf(count, b), count + 1) - b
    return np.array([0 * upper, upper])


def detection(power):
    def expected(b, **_):
        count = poisson.ppf(0.95, b) + 1
        return count, gamma.ppf(power, count) - b

    return expected


def detection_beside_a_blank(off, r, **_):
    xs, ys = np.indices((400, 200))
    alarm = binom.sf(xs - 1, xs + ys, 1 / (1 + r)) <= 0.05

    def power(signal):
        return (poisson.pmf(xs, signal + off / r) * poisson.pmf(ys, off))[alarm].sum()

    return alarm[:, off].argmax(), optimize.brentq(lambda s: power(s) - 0.95, 0, 200)


def mean_cls(b, **_):
    k = literal.counts_for(b)
    return cls(k, b) @ poisson.pmf(k, b)


def from_module(function):
    """For intervals that have their own tests: the page must pass the right things to them."""
    return lambda on, off, r, **_: function(on=on, off=off, level=0.9, ratio=r)


# What each call in the table of questions must give, by the name in the comment after it.
ANSWERS = {
    "rate": lambda count, t, **_: garwood(count, 0.95) / t,
    "SMR": lambda count, expected, **_: garwood(count, 0.95) / expected,
    "two rates": ratio_of_rates,
    "proportion": lambda successes, trials, **_: clopper_pearson(successes, trials),
    "nothing failed": lambda trials, **_: [0, -np.expm1(np.log(0.05) / trials)],
    "two proportions": fisher,
    "funnel": funnel,
    "MTBF": lambda count, t, **_: 2 * t / scipy.stats.chi2.ppf(0.9, 2 * count + 2),
    "signal": score_balanced,
    "excess": lambda count, b, **_: norm.isf(poisson.sf(count - 1, b)),
    "deficit": lambda count, b, **_: norm.isf(poisson.cdf(count, b)),
    "deficit's p-value": lambda count, b, **_: poisson.cdf(count, b),
    "detection": detection(0.9),
    "Currie": detection(0.95),
    "Currie with a blank": detection_beside_a_blank,
    "CLs": cls,
    "expected CLs": lambda b, **_: cls(poisson.ppf(norm.cdf([-1, 0, 1]), b), b),
    "sensitivity": mean_cls,
    "error bars": lambda counts, **_: garwood(counts, 0.6827),
    "on/off": from_module(imlib.onoff.interval),
    "on/off excess": lambda on, off, r, **_: norm.isf(binom.sf(on - 1, on + off, 1 / (1 + r))),
    "catalogue": from_module(imlib.yardsticks.profile_interval),
}
# The calls that have tests of their own, here or in test_recipes.py.
OTHERS = {"frame", "least MTBF", "greatest MTBF", "faint rows", "on/off deficit"}
OTHERS |= {"own statistic", "own weight"}
CASES = {
    "none": (0, 9, 0, 10, 0, 20, 0.0, 0.002, 1e-9, 3, 0, 0, 1, []),
    "all": (4, 0, 10, 0, 20, 0, 0.34, 2, 3, 1e9, 4, 0, 0.2, [0]),
    "deficit": (7, 7, 10, 0, 18, 2, 10, 13.1, 12_500, 2, 2, 30, 5, [0, 3, 12]),
    "large": (130, 10**9, 1008, 10**7, 3, 10**5, 100, 1e4, 1e9, 1, 90, 50, 2, [[10**9]]),
}
VARIABLES = "count reference successes failures other_successes other_failures b expected t u"
VARIABLES += " on off r counts"


def test_every_call_in_the_table_has_a_check():
    unused = {*ANSWERS, *OTHERS}
    for name, code in calls_in(section("advice")):
        assert name in unused, (
            f"In book/choosing.md, follow `{code}` with a new name, as in `...`<!-- name -->."
            " Then add that name to ANSWERS in this file, with what the call must give."
        )
        unused.remove(name)
    assert not unused, "These calls have left book/choosing.md, so remove their checks."


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("question", ANSWERS)
def test_each_question_gets_its_answer(question, case):
    given = dict(zip(VARIABLES.split(), CASES[case], strict=True))
    given["trials"] = given["successes"] + given["failures"]
    assert_allclose(eval(CALLS[question], NAMES | given), ANSWERS[question](**given), rtol=1e-7)


def test_results_go_back_in_a_frame():
    frame = pd.DataFrame({"count": [0, None, 7, 0], "t": [2, 2, 2, 0]}, index=[5, 3, 9, 1])
    exec(CALLS["frame"], NAMES | {"frame": frame})
    expected = [garwood(0, 0.95) / 2, [np.nan] * 2, garwood(7, 0.95) / 2, [0, np.inf]]
    assert_allclose(frame[["lower", "upper"]], expected)


@pytest.mark.parametrize("count", [1, 3, np.array([2, 10**9])])
@pytest.mark.parametrize("t", [1e-9, 12_500])
def test_the_mtbf_at_a_chosen_failure_errs_5_percent_on_each_side(count, t):
    """The time to that failure, in units of the true MTBF, is a gamma number."""
    given = NAMES | {"count": count, "t": t}
    assert_allclose(gamma.sf(t / eval(CALLS["least MTBF"], given), count), 0.05, rtol=1e-7)
    assert_allclose(gamma.cdf(t / eval(CALLS["greatest MTBF"], given), count), 0.05, rtol=1e-7)


@pytest.mark.parametrize(("count", "b"), [(0, 0), (4, 0.34), (7, 10), (130, 100)])
@pytest.mark.parametrize("name", ["own statistic", "own weight"])
def test_a_ranking_of_your_own_ends_where_a_literal_one_does(name, count, b):
    ends = eval(CALLS[name], NAMES | {"count": count, "b": b, "statistic": root, "weight": gentle})
    costs = literal.log_costs(gentle, b, literal.counts_for(ends.upper + b + 1).size)

    def accepts(signal):
        mean = signal + b
        scores = {
            "own statistic": lambda k: root(k, mean, b),
            "own weight": lambda k: costs[: k.size] - poisson.logpmf(k, mean),
        }
        return literal.ranked_by(scores[name], mean, count)[count] > 0.1

    assert accepts(ends.lower + 1e-6)
    assert accepts(ends.upper - 1e-6)
    assert not accepts(ends.upper + 1e-6)
    assert ends.lower == 0 or not accepts(ends.lower - 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("r", "b", "top"), [(1, 0.01, 8), (1, 20, 25), (20, 0.1, 8), (20, 1, 8)])
def test_a_catalogue_needs_the_exact_call_for_its_faint_rows(r, b, top):
    signals = np.linspace(0, top, 401)[:, None]
    on, off = np.indices((90, 60)).reshape(2, -1)
    chance = poisson.pmf(on, signals + b) * poisson.pmf(off, r * b)
    matters = chance.max(axis=0) > 1e-5  # The rest count as misses.
    on, off, chance = on[matters], off[matters], chance[:, matters]

    def lowest(ends):
        return (chance * ((ends[0] <= signals) & (signals <= ends[1]))).sum(axis=1).min()

    given = NAMES | {"on": on, "off": off, "r": r}
    ends, faint = np.array(eval(CALLS["catalogue"], given)), eval(CALLS["faint rows"], given)
    if b == 0.01:
        assert quotes(f"{100 * lowest(ends):.0f}")
        assert lowest(ends) < 0.75
    with warnings.catch_warnings(action="ignore", category=imlib.ConflictWarning):
        ends[:, faint] = eval(CALLS["on/off"], given | {"on": on[faint], "off": off[faint]})
    assert lowest(ends) > 0.89


def test_the_docstring_picks_the_same_faint_rows():
    (rule,) = re.findall(r"``(np\..*?)``", imlib.yardsticks.profile_interval.__doc__)
    given = NAMES | dict(zip(["on", "off"], np.indices((30, 30))))
    assert (eval(rule, given) == eval(CALLS["faint rows"], given)).all()


def test_an_interval_is_no_funnel():
    counts = np.arange(40)
    flagged = poisson.pmf(counts, 2)[counts < garwood(2, 0.998)[0]].sum()
    assert quotes(f"{100 * flagged:.1f}")


@pytest.mark.parametrize(
    ("counts", "b", "t"),
    [([5, 3, 9], 3, 1), ([0, 5, 1, 0, 90], [3, 3, 4.3, 0, 150], 1e-3), ([0], 15, 40), ([4], 0, 1)],
)
def test_one_line_finds_every_conflict(counts, b, t):
    with warnings.catch_warnings(record=True, action="always") as caught:
        _, upper = imlib.interval(counts, 0.9, background=b, exposure=t)
    named = re.findall(r"at index ([\d, ]+)", "".join(str(w.message) for w in caught))
    warned = {int(i) for listed in named for i in listed.split(",")} or set(range(len(caught)))
    line = re.search(r"```python\n(.*?)```", section("finding-every-conflict"), re.DOTALL)[1]
    assert set(eval(line, NAMES | {"counts": counts, "b": b, "t": t, "upper": upper})) == warned


def test_every_method_is_listed():
    assert {*literal.ALL_METHODS, "garwood"} == set(imlib._methods.METHODS)
    first_cells = re.findall(r"^\| (`.*?) \|", section("the-methods"), re.MULTILINE)
    assert set(imlib._methods.METHODS) <= set(CODE.findall(" ".join(first_cells)))


def test_every_option_that_is_advised_exists():
    advice = PAGE[: PAGE.index(section("the-methods"))]
    for option in re.findall(r'`((?:method|side)=".*?")`', advice):
        assert eval(f"interval(3, {option})", NAMES).upper > 3
    for method in re.findall(r"`([a-z\d-]+)`", section("which-interval")):
        assert imlib.interval(3, method=method).upper > 3


def collapses(background, **options):
    with warnings.catch_warnings(action="ignore", category=imlib.ConflictWarning):
        return imlib.interval(range(30), background=background, **options).upper.min() == 0


@pytest.mark.parametrize(("options", "quoted"), [({}, "2.45"), ({"side": "upper"}, "2.30")])
def test_a_collapse_begins_at_the_quoted_background(options, quoted):
    assert quotes(quoted)
    assert not collapses(float(quoted) - 0.005, **options)
    assert collapses(float(quoted) + 0.005, **options)


def test_cls_does_not_collapse_and_is_the_plain_limit_without_a_background():
    for background in [2.31, 10, 1e9]:
        assert not collapses(background, method="cls", side="upper")
    plain = imlib.interval(range(30), side="upper").upper
    assert imlib.interval(range(30), method="cls").upper == pytest.approx(plain, rel=1e-9)


def test_two_methods_do_not_nest():
    lower = imlib.interval(6, [0.9, 0.95], method="roe-woodroofe-1999").lower
    upper = imlib.interval(
        0, [0.9, 0.92, 0.9], background=[3, 3, 2.999], method="mandelkern-schultz"
    ).upper
    assert lower[0] < lower[1]
    assert upper[1] < upper[0]
    assert all(quotes(f"{limit:.2f}") for limit in [*lower, *upper])
