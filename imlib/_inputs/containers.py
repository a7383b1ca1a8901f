"""From whatever holds a user's numbers to floats, with their unit and their missing cells."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import chain
from numbers import Number, Real
from typing import Any, NamedTuple

import numpy as np

from .._types import Floats
from . import histograms, packages, units
from .messages import complaint, index_of


class Contents(NamedTuple):
    """`values` is a masked array if cells are missing, or if the user gave a masked array."""

    values: Floats
    unit: units.Unit | None = None


def read(name: str, value: Any, counting: bool = False) -> Contents:
    """What the value holds. `counting` says that a histogram must be one of counts."""
    if type(value) is float or (type(value) is int and abs(value) < 1e300):
        return Contents(np.array(value + 0.0))
    if type(value) is np.ndarray or isinstance(value, np.generic):
        return _from_array(name, np.asarray(value))
    if _is_sequence(value) and not _carries_nothing(value):
        return _stacked(name, [read(name, item, counting) for item in value])
    if histograms.is_histogram(value):
        return _from_array(name, histograms.contents(name, value, counting))
    if columns := packages.columns(value):  # Read whole, a table would make numbers of dates.
        parts = [_from_container(name, column, heading) for heading, column in columns]
        return _stacked(name, parts, axis=1)
    return _from_container(name, value, heading=getattr(value, "name", None))


def _from_container(name: str, container: Any, heading: Any) -> Contents:
    """Anything that NumPy can read in one piece: a column, a quantity, a plain list."""
    try:
        held = packages.inner(container)
        array = np.asanyarray(held.magnitude if units.is_pint(held) else held)
        cells = _with_gaps_masked(array, packages.gaps(container))
    except (TypeError, ValueError, NotImplementedError) as error:
        kind = ValueError if isinstance(error, ValueError) else TypeError
        raise kind(f"{name} must be a regular array; got {container!r:.80}") from None
    values, unit = _from_array(name, cells, heading)
    # The unit may be on each cell, on the whole, or under a mask.
    return Contents(values, unit or units.unit_of(held) or units.unit_of(np.ma.getdata(array)))


def _with_gaps_masked(array: Any, gaps: Any) -> Any:
    """The array in NumPy's own classes, with its mask and its column's gaps as one mask."""
    plain = np.asarray(array)
    missing = np.full(plain.shape, getattr(array, "mask", False), dtype=bool)
    missing.flat[np.flatnonzero(gaps)] = True
    if type(array) is np.ma.MaskedArray and plain.dtype.kind == "f":
        missing |= np.isnan(plain)  # In masking a column, NumPy turns its blanks into NaN.
    if missing.any() or np.ma.isMaskedArray(array):
        return np.ma.MaskedArray(plain, missing)
    return plain


def _from_array(name: str, array: Any, heading: Any = None) -> Contents:
    if array.dtype.kind in "iuf":
        floats = array.astype(float)  # A copy, so the caller's array is never written to.
        floats += 0.0  # Turns -0.0 into 0.0.
        return Contents(floats)
    # As Python objects, NumPy's dates and durations could become whole numbers.
    cells = list(array.flat if array.dtype.kind in "mM" else array.astype(object).flat)
    values, unit = _from_cells(name, cells, array.shape, heading)
    values = values.reshape(array.shape)
    return Contents(np.ma.asarray(values) if np.ma.isMaskedArray(array) else values, unit)


def _from_cells(name: str, cells: list[Any], shape: tuple[int, ...], heading: Any) -> Contents:
    if not all(map(_is_real, set(map(type, cells)))):
        _require_numbers(name, cells, shape, heading)
        return _stacked(name, [read(name, cell) for cell in cells])
    try:
        return _from_array(name, np.array(cells, float))
    except OverflowError:
        raise ValueError(f"{name} is too large for a float; got {max(cells)!r:.80}...") from None


def _stacked(name: str, parts: list[Contents], axis: int = 0) -> Contents:
    """Several containers as one, in the first unit among them."""
    shapes = list(dict.fromkeys(part.values.shape for part in parts))
    if len(shapes) > 1:
        listed = ", ".join(map(str, shapes))
        raise ValueError(f"{name} must be a regular array; got parts of shapes {listed:.80}")
    unit = next((part.unit for part in parts if part.unit), None)
    rows = [_in_unit(name, part, unit) for part in parts]
    if any(np.ma.isMaskedArray(part.values) for part in parts):
        return Contents(np.ma.stack(rows, axis), unit)
    return Contents(np.stack(rows, axis), unit)


def _in_unit(name: str, part: Contents, unit: units.Unit | None) -> Floats:
    if unit is None or np.ma.getmask(part.values).all():  # What is missing needs no unit.
        return part.values
    wording = f"all in units like its first, {unit.name!r}"
    return part.values * units.factor(name, part.unit or units.NO_UNIT, unit, wording)


def _require_numbers(name: str, cells: list[Any], shape: tuple[int, ...], heading: Any) -> None:
    strays = [place for place, cell in enumerate(cells) if not _is_one_number(cell)]
    if not strays:
        return
    # One word turns a whole column into text, so blame the word and not the numerals.
    words = (place for place in strays if not _is_numeral(cells[place]))
    first = next(words, strays[0])
    message = complaint(name, "a real number", cells[first], index_of(first, shape))
    if shape and heading is not None and str(heading):
        message += f" of column {heading!r}"
    if isinstance(cells[first], str | bytes):
        message += (
            ". Convert the text to numbers first. Take out thousands separators, and make a cell"
            " missing only if nothing is known of it. A suppressed count, such as '<5', is known to"
            " be small: see 'Text' in the API reference"
        )
    if isinstance(cells[first], timedelta | np.timedelta64):
        message += f". For durations in days, pass np.asanyarray({name}) / np.timedelta64(1, 'D')"
    raise TypeError(message)


def _is_one_number(cell: Any) -> bool:
    """Whether it is one real number, one quantity or the mark of a missing cell."""
    if _is_real(type(cell)):
        return True
    if isinstance(cell, np.ndarray) or units.is_pint(cell):
        return bool(cell.ndim == 0)
    return packages.is_gap(cell)


def _is_real(kind: type) -> bool:
    return issubclass(kind, Real | Decimal) and not issubclass(kind, bool | np.timedelta64)


def _is_numeral(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError):
        return False
    return isinstance(cell, str | bytes)


def _is_sequence(value: Any) -> bool:
    """Whether NumPy would read it item by item, and so drop whatever the items carry."""
    if isinstance(value, Sequence):
        return not isinstance(value, str | bytes | range | memoryview)
    return packages.comes_from(value, "hist") and hasattr(value, "__len__")  # A hist.Stack.


def _carries_nothing(items: Any) -> bool:
    """Whether no item, at any depth, could have a unit or a mask."""
    kinds = set(map(type, items))
    if kinds and kinds <= {list, tuple}:
        return _carries_nothing(list(chain.from_iterable(items)))
    return all(issubclass(kind, Number | np.generic | str | None) for kind in kinds - {np.ndarray})
