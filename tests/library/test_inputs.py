"""What users pass: every container gives the same numbers, and every mistake a clear error."""

import subprocess
import sys
from collections import deque
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial

import literal
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import imlib
from imlib import binomial, onoff, random_sets, rate_ratio, yardsticks

# Each takes whole numbers as its one remaining argument.
CALLS = {
    **{m: partial(imlib.interval, background=1.5, method=m) for m in literal.ALL_METHODS},
    **{
        f"plausibility {m}": partial(imlib.plausibility, signal=2.2, background=1.5, method=m)
        for m in literal.WITH_PLAUSIBILITY
    },
    **{
        f"binomial {m}": partial(binomial.interval, trials=300, method=m)
        for m in literal.BINOMIAL_METHODS
    },
    "upper limit": partial(imlib.interval, side="upper"),
    "evidence": partial(imlib.evidence, above=1),
    "evidence for a range": partial(imlib.evidence, above=1, below=5),
    "conflict": partial(imlib.conflict, background=4),
    "coverage": imlib.coverage,
    "expected_interval": imlib.expected_interval,
    "binomial plausibility": partial(binomial.plausibility, trials=300, probability=0.01),
    "binomial lower limit": partial(binomial.interval, trials=300, side="lower"),
    "significance": partial(imlib.significance, background=2),
    "rate ratio": partial(rate_ratio.interval, reference=5, exposure=2, reference_exposure=1),
    "rate ratio plausibility": partial(rate_ratio.plausibility, reference=5, ratio=2),
    "onoff significance": partial(onoff.significance, off=3),
    "onoff": partial(onoff.interval, off=3),
    "onoff plausibility": partial(onoff.plausibility, off=3, signal=1),
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def parts(result):
    return result if isinstance(result, tuple) else (result,)


@pytest.mark.slow
@every_call
@pytest.mark.filterwarnings("ignore::imlib.ConflictWarning")
def test_containers_give_the_numbers_that_scalars_do(call):
    counts = [3, 0, 17, 3]
    one_by_one = [parts(call(count)) for count in counts]
    assert all(type(number) is float for result in one_by_one for number in result)
    expected = np.transpose(one_by_one)
    for given in (
        counts,
        tuple(map(float, counts)),
        np.array(counts, np.uint8),
        np.array(counts, np.float32),
    ):
        assert_allclose(parts(call(given)), expected, rtol=1e-13)
    square = np.reshape(counts, (2, 1, 2))
    assert_allclose(parts(call(square)), expected.reshape(-1, 2, 1, 2), rtol=1e-13)


@every_call
@pytest.mark.parametrize("shape", [(0,), (3, 0)])
def test_empty_arrays(call, shape):
    assert {part.shape for part in parts(call(np.zeros(shape)))} == {shape}


@every_call
def test_masked_cells_stay_masked_whatever_they_hide(call):
    for part, plain in zip(parts(call(np.ma.array([4, -1.5], mask=[0, 1]))), parts(call(4))):
        assert part.mask.tolist() == [False, True]
        assert part[0] == plain
        assert np.isnan(part.data[1])
    assert all(part is np.ma.masked for part in parts(call(np.ma.masked)))


@pytest.mark.parametrize("name", ["score-balanced", "evidence", "rate ratio", "onoff significance"])
def test_counts_a_few_rounding_errors_from_whole(name):
    call = CALLS[name]
    expected = call(82)
    for count in (82.00000000000001, 81.99999999999997, np.float32(81.99999)):
        assert call(count) == expected


def test_counts_recovered_from_a_density():
    sample = np.random.default_rng(0).normal(size=5000)
    counts, edges = np.histogram(sample, 200)
    recovered = np.histogram(sample, edges, density=True)[0] * np.diff(edges) * sample.size
    assert (recovered != counts).any()
    assert_array_equal(imlib.interval(recovered), imlib.interval(counts))
    assert binomial.interval(82.00000000000001, 81.99999999999999).upper == 1


def test_masks_inside_other_containers():
    row = np.ma.array([1, 2], mask=[0, 1])
    for nested in ([[row], [[3, 4]]], deque([[row], [(3, 4)]]), [[[1, np.ma.masked]], [[3, 4]]]):
        assert imlib.interval(nested).upper.mask.tolist() == [[[False, True]], [[False, False]]]
    assert imlib.interval(np.ma.array([1, None], mask=[0, 1])).upper.mask.tolist() == [False, True]


@pytest.mark.parametrize("dtype", [int, object])
def test_a_masked_array_that_hides_nothing_still_gives_one(dtype):
    assert type(imlib.interval(np.ma.array([1, 2], dtype)).upper) is np.ma.MaskedArray


def test_exact_number_types():
    assert_array_equal(imlib.interval([Decimal(3), Fraction(8, 2)]), imlib.interval([3, 4]))


@pytest.mark.parametrize(
    "exposure",
    [
        timedelta(days=2),
        [1, timedelta(days=2)],
        np.timedelta64(2, "ns"),
        np.array([2, 3], "timedelta64[ns]"),
        np.array([np.timedelta64(2, "ns"), 1.5], object),
        np.ma.array(np.array([2, 3], "timedelta64[Y]"), mask=[0, 1]),
        np.array([2, 3], "datetime64[ns]"),
    ],
)
def test_durations_and_dates_are_refused(exposure):
    with pytest.raises(TypeError, match=r"exposure must be a real number; got .*(timedelta|date)"):
        imlib.interval(3, exposure=exposure)


def test_small_integer_types_do_not_wrap_around():
    assert imlib.interval(np.uint8(255)) == imlib.interval(255)
    assert imlib.evidence(np.uint8(0), above=1).belief == 0


@pytest.mark.parametrize("method", literal.ALL_METHODS)
def test_arguments_broadcast(method):
    count, level, background = np.ix_([2, 9], [0.8, 0.95], [0, 0.5, 2])
    found = imlib.interval(count, level, background=background, exposure=2, method=method)
    for index in np.ndindex(2, 2, 3):
        x, gamma, beta = (values.flat[i] for values, i in zip((count, level, background), index))
        alone = imlib.interval(x, gamma, background=beta, exposure=2, method=method)
        assert_allclose([end[index] for end in found], alone, rtol=1e-13)


def test_a_large_histogram_matches_its_bins():
    rng = np.random.default_rng(2)
    counts, backgrounds = rng.integers(6, 9000, 20_000), rng.uniform(0, 6, 20_000)
    before = counts.copy(), backgrounds.copy()
    lower, upper = imlib.interval(counts, background=backgrounds)
    for i in range(0, 20_000, 997):
        assert (lower[i], upper[i]) == imlib.interval(counts[i], background=backgrounds[i])
    assert_array_equal([counts, backgrounds], before)


MISTAKES = [
    (lambda: imlib.interval(-1), r"count must be .*; got -1$"),
    (lambda: imlib.interval(2.5), r"count .* got 2.5\. A weighted"),
    (lambda: imlib.interval(np.nan), r"count .* got nan"),
    (lambda: imlib.interval(np.inf), r"count .* got inf"),
    (lambda: imlib.interval(10**9 + 1), r"count .* 1e9; got 1000000001"),
    (lambda: imlib.interval(10**400), r"count is too large"),
    (lambda: imlib.interval([1, 2, -3, -4]), r"got -3 at index 2$"),
    (lambda: imlib.interval([[1, 2], [0.5, 4]]), r"got 0.5 at index \(1, 0\)"),
    (lambda: imlib.interval([[1, 2], [3]]), r"count must be a regular array"),
    (lambda: imlib.interval(3, 90), r"level .* got 90\. Did you mean 0.9\?"),
    (lambda: imlib.interval(3, 3), r"got 3\. Did you mean 0.9973 .* or 0.99865 \(one-sided"),
    (lambda: imlib.detection_limit(3, 5), r"Did you mean 0.99999943 .* or 0.999999713 "),
    (lambda: imlib.interval(3, 1.0), r"Did you mean 0.6827 "),
    (lambda: imlib.interval(3, 68.27), r"Did you mean 0.6827\?"),
    (lambda: imlib.interval(3, method="CLs"), r"got 'CLs'\. Did you mean 'cls'\?"),
    (lambda: imlib.interval([3, np.nan]), r"nan at index 1\. .* np.ma.masked_invalid\(count\)"),
    (lambda: imlib.interval(82 + 1e-10), r"got 82.0000000001\. .*'Questions that people bring'"),
    (lambda: imlib.interval(1e-17), r"count .* got 1e-17"),
    (lambda: imlib.interval(np.float32(4_000_000.5)), r"count .* got 4000000.5"),
    (lambda: imlib.interval([np.ones(2), np.ones(3)]), r"count must be a regular array"),
    (lambda: imlib.interval(3, 0), r"level .* got 0"),
    (lambda: imlib.interval(3, 1), r"level .* got 1"),
    (lambda: imlib.interval(3, 1 - 1e-14), r"level .* 1 - 1e-12"),
    (lambda: imlib.interval(3, background=-0.1), r"background .* got -0.1"),
    (lambda: imlib.interval(3, background=2e9), r"background .* got 2000000000"),
    (lambda: imlib.interval(3, exposure=0), r"exposure .* got 0"),
    (lambda: imlib.interval([1, 2], background=[1, 2, 3]), r"count \(2,\).* background \(3,\)"),
    (lambda: imlib.interval(3, method="fc"), r"method .*'feldman-cousins'.*; got 'fc'"),
    (lambda: imlib.interval(3, side="left"), r"side .*'upper'; got 'left'"),
    (lambda: imlib.interval(3, side="upper", method="sterne"), r"with side='upper'; got 'sterne'"),
    (lambda: imlib.interval(3, side="lower", method="cls"), r"with side='lower'; got 'cls'"),
    (lambda: binomial.interval(3, 5, side="lower", method="blaker"), r"'lower'; got 'blaker'"),
    (lambda: rate_ratio.interval(3, 5, side="less"), r"side .*'upper'; got 'less'"),
    (lambda: rate_ratio.interval(3, 2.5), r"reference must be a whole .* got 2.5"),
    (lambda: rate_ratio.interval(3, 2, reference_exposure=-1), r"reference_exposure .* got -1"),
    (lambda: rate_ratio.plausibility(3, 2, -1), r"ratio must be a number, 0 or more; got -1"),
    (lambda: rate_ratio.plausibility(3, 2, 1, method="cls"), r"'blaker'; got 'cls'"),
    (lambda: onoff.significance(3, 2, ratio=0), r"ratio .* got 0"),
    (lambda: onoff.interval(3, 2, exposure=-1), r"exposure .* got -1"),
    (lambda: imlib.significance(3, background=-1), r"background .* got -1"),
    (lambda: imlib.detection_limit(3, power=90), r"power .* got 90\. Did you mean 0.9\?"),
    (lambda: imlib.interval(201, method="roe-woodroofe-1999"), r"count .* 200 .*; got 201"),
    (lambda: imlib.region([1, 2]), r"count must be a single number"),
    (lambda: imlib.region(2e9), r"count .* got 2000000000"),
    (lambda: imlib.plausibility(3, -1), r"signal .* got -1"),
    (lambda: imlib.plausibility(3, 1, method="feldman-cousins"), r"-raw'.* plausibility function"),
    (lambda: imlib.evidence(3), r"above, below or both"),
    (lambda: imlib.evidence(3, above=2, below=1), r"below must be greater than above; got 1"),
    (lambda: imlib.conflict(3, np.nan), r"background .* got nan"),
    (lambda: imlib.recursive_ordering(0), r"mean must be positive; got 0"),
    (lambda: imlib.recursive_ordering(1e10), r"mean .* got 10000000000"),
    (lambda: imlib.recursive_ordering(5, 0), r"tolerance .* got 0"),
    (lambda: imlib.coverage(1e7), r"signal \+ background must be at most 1e\+06"),
    (lambda: imlib.expected_interval(100, method="roe-woodroofe-1999"), r"at most 71 .*got 100"),
    (
        lambda: binomial.interval([1, 11], 10),
        r"successes must be at most trials; got 11 at index 1",
    ),
    (lambda: binomial.interval(0, -1), r"trials .* got -1"),
    (lambda: binomial.interval(0, 10**15 + 1), r"trials .* 1e15 .*; got 1000000000000001"),
    (lambda: binomial.plausibility(1, 2, 1.5), r"probability .* got 1.5"),
    (lambda: binomial.interval(1, 2, method="giunti"), r"'blaker'; got 'giunti'"),
    (lambda: onoff.interval(1, 2.5), r"off .* got 2.5"),
    (lambda: onoff.interval(1, 2, ratio=0), r"ratio .* got 0"),
    (lambda: onoff.interval(1, 2, 95), r"Did you mean 0.95"),
    (lambda: onoff.interval(1, 2, 1 - 1e-10), r"level must be at most 1 - 1e-8"),
    (lambda: onoff.interval(10**6, 2), r"on must be at most 1e5; got 1000000"),
    (lambda: onoff.plausibility(1, 1000, 1, ratio=0.001), r"off / ratio must be at most 1e5"),
    (lambda: random_sets.NestedSet(2), r"anchor .* got 2"),
    (lambda: random_sets.ranking_plausibility(1, 2, [0, 1, 0]), r"ranking .* got 0 at index 2"),
    (lambda: yardsticks.expected_width(2000), r"mean must be at most 1000; got 2000"),
]


@pytest.mark.parametrize(("call", "message"), MISTAKES, ids=[m for _, m in MISTAKES])
def test_bad_values_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("count", ["3", None, True, 1j, [1, None], np.array([1, "a"], object)])
def test_bad_types_are_named(count):
    with pytest.raises(TypeError, match="count must be a real number; got"):
        imlib.interval(count)


def test_cls_is_an_upper_limit():
    for side in ("both", "upper"):
        found = imlib.interval([0, 5], 0.95, background=[7, 1], method="cls", side=side)
        assert_allclose(found, [[0, 0], [2.995732, 9.514057]], atol=5e-7)


def test_other_names_of_the_equal_tail_method():
    for call in (
        partial(imlib.interval, 4),
        partial(imlib.interval, 4, side="lower"),
        partial(imlib.region, 4),
        partial(imlib.plausibility, 4, 2),
        partial(imlib.coverage, 4),
        partial(yardsticks.power, 4, 7),
        partial(yardsticks.expected_width, 4),
        partial(yardsticks.coverage_summary, 4),
    ):
        assert call(method="garwood") == call(method="equal-tail")
    for call in (
        partial(binomial.interval, 4, 9),
        partial(binomial.interval, 4, 9, side="upper"),
        partial(binomial.region, 4, 9),
        partial(binomial.plausibility, 4, 9, 0.2),
        partial(rate_ratio.interval, 4, 9),
        partial(rate_ratio.plausibility, 4, 9, 2),
    ):
        assert call(method="clopper-pearson") == call(method="equal-tail")


def test_import_is_light():
    heavy = {"matplotlib", "scipy.stats", "astropy", "pint", "pandas", "polars", "xarray", "hist"}
    code = f"import sys, imlib; imlib.interval([[1], [2]]); print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
