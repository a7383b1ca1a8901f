"""`help()` alone is enough to use a function."""

import inspect
import re

import pytest
from public_calls import FUNCTIONS

import imlib
from imlib._methods import METHODS, WITH_PLAUSIBILITY
from imlib._odds import CURVES

FUNCTIONS = FUNCTIONS | {"imlib.optimal_for": imlib.optimal_for}
MAIN = [n for n in FUNCTIONS if re.fullmatch(r"imlib\.((binomial|rate_ratio|onoff)\.)?\w+", n)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_signature_is_short(name):
    assert len(str(inspect.signature(FUNCTIONS[name]))) < 260


@pytest.mark.parametrize("name", MAIN)
def test_every_parameter_and_the_result_are_described(name):
    sections = re.search(
        r"Parameters\n-+\n(.*)Returns\n-+\n", inspect.getdoc(FUNCTIONS[name]), re.S
    )
    described = ", ".join(re.findall(r"^\w.*", sections[1], re.MULTILINE)).split(", ")
    assert sorted(described) == sorted(inspect.signature(FUNCTIONS[name]).parameters)


@pytest.mark.parametrize(
    ("function", "methods"),
    [
        (imlib.interval, METHODS),
        (imlib.plausibility, WITH_PLAUSIBILITY),
        (imlib.binomial.interval, CURVES),
        (imlib.rate_ratio.interval, CURVES),
    ],
)
def test_the_docstring_names_every_method(function, methods):
    assert set(methods) <= set(re.findall(r'"([\w-]+)"', function.__doc__))
