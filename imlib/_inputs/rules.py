"""What each argument may be, by its name."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from .._types import Floats
from .messages import ABOUT_WEIGHTS, complaint, doubt, index_of

T = TypeVar("T")

LARGEST_COUNT = 1e9

# A count may miss a whole number by this many rounding errors. The cap matters for 32-bit floats.
_ROUNDING_ERRORS = 8
_LARGEST_MISS = 0.01

# In 32 bits, 0.1 is a little larger.
_LOOKS_LIKE_ALPHA = float(np.float32(0.1))


class _Rule(NamedTuple):
    smallest: float
    largest: float
    wording: str
    whole: bool = False
    or_zero: bool = False


Rules = Mapping[str, _Rule]

_COUNT = _Rule(0, LARGEST_COUNT, "a whole number from 0 to 1e9", whole=True)
_MEAN = _Rule(0, np.finfo(float).max, "a finite number, 0 or more")
_SHARE = _Rule(0, 1, "a number from 0 to 1")
_LEVEL = _Rule(1e-6, 1 - 1e-12, "between 0 and 1 (from 1e-6 to 1 - 1e-12)")
_EXPOSURE = _Rule(1e-100, 1e100, "0 or a positive number (from 1e-100 to 1e100)", or_zero=True)
EVENT_COUNTS = ("count", "reference", "successes", "trials", "on", "off")
RULES = {
    **dict.fromkeys(("count", "reference", "on", "off", "ranking", "size", "seed"), _COUNT),
    # Floats hold every whole number up to 9e15.
    "successes": _Rule(0, 1e15, "a whole number from 0 to 1e15", whole=True),
    "trials": _Rule(
        0,
        1e15,
        "a whole number from 0 to 1e15 (for more, use the Poisson"
        " imlib.interval(successes, level, exposure=trials), with the same method and side)",
        whole=True,
    ),
    **dict.fromkeys(("signal", "above", "below"), _MEAN),
    "largest_signal": _Rule(math.ulp(0), _MEAN.largest, "a positive, finite number"),
    **dict.fromkeys(("probability", "u", "anchor", "lower", "upper"), _SHARE),
    **dict.fromkeys(("background", "mean"), _Rule(0, LARGEST_COUNT, "a number from 0 to 1e9")),
    **dict.fromkeys(("exposure", "reference_exposure"), _EXPOSURE),
    "null": _Rule(1e-6, 1e3, "a number from 1e-6 to 1000"),
    **dict.fromkeys(("level", "power"), _LEVEL),
    "ratio": _Rule(1e-3, 1e9, "a positive number (from 1e-3 to 1e9)"),
    "tolerance": _Rule(1e-250, 0.5, "a positive number (from 1e-250 to 0.5)"),
}
# A ratio of rates is the unknown, and can be either end of its own interval.
RATE_RATIO_RULES = RULES | {"ratio": _Rule(0, np.inf, "a number, 0 or more")}

# The direction in which each side seeks a limit.
SIDES = {"both": 0, "lower": -1, "upper": 1}


def choice(name: str, value: object, options: Mapping[str, T], context: str = "") -> T:
    if isinstance(value, str) and value in options:
        return options[value]
    known = ", ".join(repr(option) for option in options)
    respelt = re.sub("[ _–]", "-", str(value).lower())
    advice = f". Did you mean {respelt!r}?" if respelt in options else ""
    raise ValueError(f"{name} must be one of {known}{context}; got {value!r}{advice}")


def checked(name: str, given: Floats, rule: _Rule, has_unit: bool) -> Floats:
    """The values without their mask, once they obey the rule in every cell that is not masked."""
    values = np.asarray(given)
    if not values.ndim:  # NumPy is slow on single numbers, and most are plainly good.
        number = values.item()
        if rule.smallest <= number <= rule.largest and (not rule.whole or number.is_integer()):
            return values
    whole = np.rint(values) if rule.whole else values
    good = (whole >= rule.smallest) & (whole <= rule.largest)
    if rule.whole and not (whole == values).all():
        with np.errstate(invalid="ignore", over="ignore"):
            # The stored type is lost by now. A number that fits in 32 bits may have come from them.
            epsilon = np.where(values.astype(np.float32) == values, 2.0**-23, 2.0**-52)
            allowed = np.minimum(_ROUNDING_ERRORS * epsilon * whole, _LARGEST_MISS)
            good &= np.abs(values - whole) <= allowed
    if rule.or_zero:
        good |= values == 0
    good |= np.ma.getmask(given)
    if not good.all():
        first = int(np.argmin(good))
        bad = float(values.flat[first])
        message = complaint(name, rule.wording, bad, index_of(first, values.shape))
        raise ValueError(message + _advice(name, rule, bad, values.ndim, has_unit))
    return np.asarray(whole)


def doubt_low_level(level: Floats) -> None:
    """Some tools take the error rate where we take the level. An array is a deliberate scan."""
    if not level.ndim and 0 < (number := level.item()) <= _LOOKS_LIKE_ALPHA:
        doubt(
            f"level={number:g} is taken as {100 * number:g}% confidence. If it is an error rate,"
            f" alpha, pass level={1 - number:.12g}. Only a single number gets this warning"
        )


def _advice(name: str, rule: _Rule, bad: float, dimensions: int, has_unit: bool) -> str:
    if math.isnan(bad) and dimensions:
        # NumPy's masking drops most units.
        return ". If NaN marks a missing cell, mask it" + (
            " in the plain numbers, and then give them their unit"
            if has_unit
            else f": np.ma.masked_invalid({name})"
        )
    if name == "level" and 1 <= bad <= 7:
        outside = math.erfc(bad / math.sqrt(2))
        digits = max(4, 1 - math.floor(math.log10(outside)))
        return (
            f". Did you mean {1 - outside:.{digits}f} ({bad:g} sigma, two-sided)"
            f" or {1 - outside / 2:.{digits + 1}f} (one-sided)?"
        )
    if rule is _LEVEL and 7 < bad < 100:
        return f". Did you mean {bad / 100:.12g}?"
    if name in EVENT_COUNTS and rule.smallest < bad < rule.largest:
        return ABOUT_WEIGHTS
    return ""
