"""A wrong function gets an error that says what is wrong, from every call that takes one."""

import math
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import imlib
from imlib import binomial, onoff, optimal_for, rate_ratio

CALLS = {
    "interval": lambda m: imlib.interval(7, background=1, method=m),
    "no events": lambda m: imlib.interval(0, method=m),
    "region": lambda m: imlib.region(7, method=m),
    "plausibility": lambda m: imlib.plausibility(7, 3, method=m),
    "coverage": lambda m: imlib.coverage(3, method=m),
    "power": lambda m: imlib.yardsticks.power(3, 5, method=m),
    "plot": lambda m: imlib.plot.plausibility_curve(7, None, method=m, ax=Figure().subplots()),
}
MISTAKES = [
    (lambda k, m, b: -abs(k - m), ValueError, "sign"),
    (lambda k, m, b: stats.poisson.pmf(k, m), ValueError, "sign"),
    (lambda k, m, b: k - m, ValueError, "one-sided, .* side="),
    (lambda k, m, b: m - k, ValueError, "side="),
    (lambda k, m, b: np.maximum(m - k, 0), ValueError, "side="),
    (lambda k, m, b: np.maximum(k - m, 0), ValueError, "side="),
    (lambda k, m, b: 0 * k, ValueError, "constant.* side="),
    (lambda k, m, b: 1.0, ValueError, "constant.* side="),
    (lambda k, m, b: abs(k - m) + 3 * (k % 2), ValueError, "windows"),
    (lambda k, m, b: abs(k - m - 3 * np.sin(m)), ValueError, "once"),
    (lambda k, m, b: k * np.log(k / m) - k + m, ValueError, "NaN at count 0, .*xlogy"),
    (lambda k, m, b: np.ma.log(k / m) ** 2, ValueError, "NaN at count 0"),
    (lambda k, m, b: abs(k - m)[:, None], ValueError, "shape"),
    (lambda k, m, b: abs(k - m) / np.max(abs(k - m)), ValueError, "each cell by itself"),
    (lambda k, m: abs(k - m), TypeError, "count, mean, background"),
    (lambda signal: 1 / (1 + signal), TypeError, "optimal_for"),
    (lambda k, m, b: abs(math.sqrt(k) - math.sqrt(m)), TypeError, "np.sqrt"),
    (lambda k, m, b: k - m if k > m else m - k, TypeError, "np.where"),
    (lambda k, m, b: None, TypeError, "real numbers"),
    (lambda k, m, b: (k - m + 0j) ** 0.5, TypeError, "real numbers"),
    (optimal_for(lambda s: 3 - s), ValueError, "^weight .* got -"),
    (optimal_for(lambda s: 0), ValueError, "^weight must be positive somewhere"),
    (optimal_for(lambda s: 1 / s), ValueError, "^weight .*finite costs"),
    (optimal_for(np.exp), ValueError, "^weight .*finite costs"),
    (optimal_for(lambda s: np.sqrt(s - 1)), ValueError, "^weight .*NaN at signal"),
    (optimal_for(lambda s: math.exp(-s)), TypeError, r"^weight must be f\(signal\)"),
    (optimal_for(lambda s: abs(s - 5) ** -0.5), ValueError, "^weight .*trusted"),
]


@pytest.mark.parametrize(
    "call", [pytest.param(c, marks=[] if c == "interval" else pytest.mark.slow) for c in CALLS]
)
@pytest.mark.parametrize(("method", "error", "cause"), MISTAKES)
def test_the_cause_is_named(method, error, cause, call):
    with pytest.raises(error, match=cause):
        CALLS[call](method)


def numbers_in_the_error(statistic, count):
    with pytest.raises(ValueError, match="method must") as caught:
        imlib.interval(count, method=statistic)
    return map(float, re.findall(r"\d+(?:\.\d+)?", str(caught.value)))


@pytest.mark.parametrize("count", [0, 5, 6, 12])
def test_the_counts_named_do_break_the_window(count):
    def dented(count, mean, background):
        return abs(count - mean) + 3 * (count == 5)

    mean, middle, *outer = numbers_in_the_error(dented, count)
    assert outer[0] < middle < outer[1]
    assert all(dented(middle, mean, 0) >= dented(k, mean, 0) for k in outer)


@pytest.mark.parametrize("count", [0, 7, 40])
def test_the_counts_named_do_change_places_back(count):
    def wavy(count, mean, background):
        return abs(count - mean - 3 * np.sin(mean))

    *pair, before, after = numbers_in_the_error(wavy, count)
    low, high = sorted(pair)
    assert wavy(high, before, 0) < wavy(low, before, 0)
    assert wavy(high, after, 0) > wavy(low, after, 0)


@pytest.mark.parametrize(
    "mended",
    [
        np.vectorize(lambda k, m, b: k - m if k > m else m - k),
        lambda k, m, b: np.where(k > m, k - m, m - k),
        lambda k, m, b: np.maximum(k - m, m - k),
    ],
)
def test_following_the_hint_works(mended):
    # At the mean 13 the count 19 overtakes 7, and the plausibility jumps past 0.1.
    k = np.arange(60)
    assert stats.poisson.pmf(k, 13)[abs(k - 13) >= 6].sum() > 0.1
    assert stats.poisson.pmf(k, 13)[abs(k - 13) > 6].sum() + stats.poisson.pmf(7, 13) < 0.1
    assert imlib.interval(7, method=mended).upper == pytest.approx(13)


def test_every_count_in_an_array_must_have_an_end():
    with pytest.raises(ValueError, match="count 0 a region with no end"):
        imlib.interval([0, 1000], method=lambda k, m, b: np.where(k > 0, abs(k - m), -np.inf))


def test_the_peak_that_the_hint_allows():
    # The count 1 overtakes 0 at the mean Γ(1.1) / Γ(0.1).
    upper = imlib.interval(0, [1e-3], method=optimal_for(lambda signal: signal**-0.9)).upper
    assert upper == pytest.approx(0.1, rel=1e-9)


def test_a_weight_that_underflows_where_it_matters_is_not_taken_for_a_cut_off():
    with pytest.raises(ValueError, match="trusted"):
        imlib.interval(2000, method=optimal_for(lambda signal: np.exp(-signal)))


def distance(count, mean, background):
    return abs(count - mean)


@pytest.mark.parametrize("method", [distance, optimal_for(np.sqrt)])
@pytest.mark.parametrize(
    ("call", "instead"),
    [
        (lambda m: binomial.interval(3, 9, method=m), "'sterne'"),
        (lambda m: binomial.region(3, 9, method=m), "'sterne'"),
        (lambda m: binomial.plausibility(3, 9, 0.5, method=m), "'sterne'"),
        (lambda m: rate_ratio.interval(3, 9, method=m), "'sterne'"),
        (lambda m: rate_ratio.plausibility(3, 9, 1, method=m), "'sterne'"),
        (lambda m: onoff.interval(3, 9, method=m), "imlib.interval"),
        (lambda m: onoff.plausibility(3, 9, 1, method=m), "imlib.plausibility"),
        (lambda m: onoff.significance(3, 9, method=m), "imlib.interval"),
        (lambda m: imlib.interval(3, side="upper", method=m), "'cls'"),
        (lambda m: imlib.plausibility(3, 1, side="lower", method=m), "'equal-tail'"),
    ],
)
def test_where_one_cannot_go(call, instead, method):
    with pytest.raises((TypeError, ValueError), match="ranking of your own") as caught:
        call(method)
    assert instead in str(caught.value)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda m: imlib.interval([3, 20_001], method=m), "count .* 20001 at index 1"),
        (lambda m: imlib.interval(3, background=20_001, method=m), "background .* 20001"),
        (lambda m: imlib.plausibility(10**9, 1, method=m), "count "),
        (lambda m: imlib.plausibility(3, 1e12, method=m), r"signal \+ background "),
        (lambda m: imlib.coverage(1e5, method=m), r"signal \+ background "),
        (lambda m: imlib.plot.plausibility_curve(10**9, None, method=m), "count "),
    ],
)
def test_beyond_the_range(call, name):
    with pytest.raises(ValueError, match=f"^{name}"):
        call(distance)


def test_a_weight_is_a_function():
    with pytest.raises(TypeError, match=r"weight .* got \[1, 2\]"):
        optimal_for([1, 2])
