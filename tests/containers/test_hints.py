"""Each remedy that an error or the API page offers, followed to the letter."""

import re
from datetime import timedelta
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from astropy.table import Column, MaskedColumn
from numpy.testing import assert_allclose
from scipy import stats

import imlib

API = (Path(__file__).parents[2] / "book" / "api.md").read_text(encoding="utf-8")
CONVERSIONS = dict(re.findall(r"^\| (pandas|Polars) \| `(.*)` \|$", API, re.MULTILINE))
COLUMNS = {"pandas": pd.Series, "Polars": pl.Series}
PINT = pint.UnitRegistry()
DAYS = [timedelta(days=2), timedelta(hours=12)]


def refusal(**arguments):
    with pytest.raises((TypeError, ValueError)) as caught:
        imlib.interval(**arguments)
    return str(caught.value)


def follow(exposure):
    """The exposure, after the code at the end of its refusal."""
    hint = re.search(r"np\.[\w.]+\(exposure\).*", refusal(count=0, exposure=exposure))
    return eval(hint[0], {"np": np, "exposure": exposure})


def assert_is_read_as(exposure, numbers):
    upper = imlib.interval(0, 0.9, exposure=exposure, side="upper").upper
    assert_allclose(np.ma.filled(upper, np.nan), np.log(10) / np.array(numbers))


@pytest.mark.parametrize("package", COLUMNS)
@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["39", "1,204"], [39, 1204]),
        (["Missing", "1,204,000.5", None], [np.nan, 1204000.5, np.nan]),
        (["Missing"], [np.nan]),
    ],
)
def test_converting_text_loses_no_number(package, cells, numbers):
    column = COLUMNS[package](cells)
    message = refusal(count=0, exposure=column)
    assert not re.search(r"coerce|\bpd\.", message)
    section = re.search(r"see '(\w+)'", message)[1]
    assert f"### {section}\n" in API
    assert_is_read_as(eval(CONVERSIONS[package], globals(), {"column": column}), numbers)


@pytest.mark.parametrize("package", COLUMNS)
@pytest.mark.parametrize("word", ["<5", "Suppressed"])
def test_converting_text_does_not_take_a_suppressed_count_for_missing(package, word):
    with pytest.raises((ValueError, pl.exceptions.InvalidOperationError), match=word):
        eval(CONVERSIONS[package], globals(), {"column": COLUMNS[package](["39", word])})


@pytest.mark.parametrize("package", COLUMNS)
@pytest.mark.parametrize(
    ("cells", "least", "greatest"),
    [(["<5", "1,204", "<5"], [0, 1204, 0], [4, 1204, 4]), (["<5"], [0], [4]), (["5"], [5], [5])],
)
def test_a_suppressed_count_is_bracketed(package, cells, least, greatest):
    column = COLUMNS[package](cells)
    low, high = (
        eval(CONVERSIONS[package], globals(), {"column": eval(code, {"column": column})})
        for code in re.findall(r"`(column\.replace\(.*?\))`", API)
    )
    assert (list(low), list(high)) == (least, greatest)
    for method in ["score-balanced", "equal-tail"]:
        totals = imlib.interval(np.arange(low.sum(), high.sum() + 1), 0.95, method=method)
        assert imlib.interval(low.sum(), 0.95, method=method).lower == totals.lower.min()
        assert imlib.interval(high.sum(), 0.95, method=method).upper == totals.upper.max()


@pytest.mark.parametrize(("successes", "trials"), [(0, 10**15 + 1), (3, 10**20), (10**9, 2e15)])
def test_too_many_trials_are_sent_to_the_poisson_interval(successes, trials):
    with pytest.raises(ValueError, match="trials") as caught:
        imlib.binomial.interval(successes, trials)
    given = {"imlib": imlib, "successes": successes, "trials": trials, "level": 0.95}
    for text in (str(caught.value), API, imlib.binomial.__doc__):
        call = re.search(r"(imlib\.interval\(successes.*?)\)", text)[1]
        upper = eval(f"{call}, side='upper')", given).upper
        # The binomial limit, with the most trials that SciPy handles safely, scaled to these.
        assert_allclose(upper * trials, 1e15 * stats.beta.isf(0.05, successes + 1, 1e15), rtol=2e-6)


@pytest.mark.parametrize("container", [list, np.array, pd.Series, pl.Series, pa.array])
def test_durations(container):
    assert_is_read_as(follow(container(DAYS)), [2, 0.5])


def test_one_duration_and_missing_ones():
    assert_is_read_as(follow(DAYS[0]), 2)
    masked = np.ma.array(np.array(DAYS, "m8[s]"), mask=[0, 1])
    assert_is_read_as(follow(masked), [2, np.nan])
    assert_is_read_as(follow(follow(pl.Series([DAYS[0], None]))), [2, np.nan])


@pytest.mark.parametrize("container", [list, np.array, pl.Series, pa.array])
def test_masking_nan(container):
    assert_is_read_as(follow(container([2.0, np.nan])), [2, np.nan])


@pytest.mark.parametrize(
    ("refused", "with_unit"),
    [
        (PINT.Quantity([200, np.nan], "percent"), lambda plain: PINT.Quantity(plain, "percent")),
        (Column([200, np.nan], unit="%"), lambda plain: MaskedColumn(plain, unit="%")),
        ([200, np.nan] * u.percent, lambda plain: MaskedColumn(plain, unit="%")),
    ],
)
def test_masking_is_not_advised_where_it_could_drop_a_unit(refused, with_unit):
    assert "masked_invalid" not in refusal(count=0, exposure=refused)
    assert_is_read_as(with_unit(np.ma.masked_invalid([200, np.nan])), [2, np.nan])


def test_lining_up_labels():
    counts, years = pd.Series({"a": 0, "b": 0}), pd.Series({"b": 0.5, "a": 2})
    message = refusal(count=counts, exposure=years)
    assert "plain arrays" not in message  # That would pair the wrong cells.
    assert_is_read_as(years.reindex_like(counts), [2, 0.5])
    _, lined_up = xr.broadcast(counts.to_xarray(), years.to_xarray())
    assert_is_read_as(lined_up, [2, 0.5])
