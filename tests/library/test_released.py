"""Programs written against a release keep working, and its pickled results still load."""

import inspect
import pickle
from operator import attrgetter

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from released import METHODS, RECORD, RESULTS, lines, parameters, public_callables

import imlib

every_release = pytest.mark.parametrize(
    "path", sorted(RECORD.glob("*.pickle")), ids=lambda p: p.stem
)


@pytest.mark.parametrize("signature", lines("signatures.txt"))
def test_names_arguments_and_defaults(signature):
    name, arguments = signature.removesuffix(")").split("(", 1)
    assert name in public_callables()
    released = inspect.signature(eval(f"lambda {arguments}: None")).parameters
    assert [p for p in parameters(name) if p.name in released] == list(released.values())
    for added in (p for p in parameters(name) if p.name not in released):
        assert added.kind is added.KEYWORD_ONLY
        assert added.default is not added.empty


def test_constants():
    assert issubclass(imlib.ConflictWarning, UserWarning)
    assert issubclass(imlib.InputWarning, UserWarning)
    assert set(METHODS) <= set(imlib.plot.COLOURS)


@every_release
def test_pickled_results_load_and_match_in_type_and_value(path):
    stored = pickle.loads(path.read_bytes())
    assert stored["version"] == path.stem
    for name in stored.keys() - {
        "version",
        "set",
        "method",
        "warning",
        "input warning",
        "functions",
    }:
        then, today = stored[name], RESULTS[name]()
        assert type(today) is type(then), name
        for new, old in zip(today, then, strict=True):
            assert type(new) is type(old), name
            assert_array_equal(np.ma.getmaskarray(new), np.ma.getmaskarray(old), name)
            assert_allclose(np.asarray(new), np.asarray(old), 1e-9, 1e-15, err_msg=name)


@every_release
def test_pickled_objects_load(path):
    stored, today = pickle.loads(path.read_bytes()), imlib.random_sets.NestedSet(0.25)
    assert stored["set"] == today
    assert stored["set"].evidence(4, above=2) == today.evidence(4, above=2)
    if "method" in stored:
        assert stored["method"] == imlib.optimal_for(np.sqrt)
    assert type(stored["warning"]) is imlib.ConflictWarning
    assert set(stored["functions"]) <= {attrgetter(name)(imlib) for name in public_callables()}
