"""The table of methods for a Poisson signal."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, TypeAlias, TypeGuard, TypeVar

import numpy as np

from .._engine.elastic import Elastic
from .._engine.models import Poisson
from .._engine.windows import Curve, Ranking
from .._inputs import LARGEST_COUNT, choice
from .._numerics.batches import once_each
from .._types import Floats
from . import (
    blaker,
    cls,
    feldman_cousins,
    giunti,
    kraft_burrows_nousek,
    mandelkern_schultz,
    normal,
    own,
    roe_woodroofe,
    score_balanced,
    sterne,
    tails,
)
from .own.weights import Optimal

T = TypeVar("T")
Limits = Callable[[Floats, Floats, Floats], Floats]
# A plausibility function for the signal, with its `limits`, `region` and `jumps`.
Plausibility: TypeAlias = Elastic | cls.CLs | own.Own
# What a user may pass as `method`.
MethodLike: TypeAlias = str | own.OwnMethod
_OR_YOUR_OWN = ", or a function statistic(count, mean, background)"


class Method(NamedTuple):
    """`limits(count, alpha, background)` gives two rows: the ends of the signal's interval."""

    limits: Limits
    curve: Plausibility | None = None
    largest_count: float = LARGEST_COUNT
    can_collapse: bool = False


def _with_plausibility(curve: Plausibility, largest_count: float = LARGEST_COUNT) -> Method:
    return Method(curve.limits, curve, largest_count)


def _cut_at_the_background(curve: Curve[Poisson]) -> Method:
    """The curve knows nothing of the background, so a low count can leave no signal above 0."""
    return _with_plausibility(Elastic(curve))._replace(can_collapse=True)


def _interval_only(limits: Limits, largest_count: float = LARGEST_COUNT) -> Method:
    return Method(partial(once_each, limits), largest_count=largest_count)


def _published_feldman_cousins(count: Floats, alpha: Floats, background: Floats) -> Floats:
    lower, upper = METHODS["feldman-cousins-raw"].limits(count, alpha, background)
    return np.array([lower, np.maximum(upper, feldman_cousins.next_peak(count, alpha, background))])


SCORE_BALANCE = Ranking(
    score_balanced.breakpoint,
    ties_go_up=True,
    past_breakpoint=score_balanced.past_poisson_breakpoint,
)
_STERNE = Ranking(sterne.breakpoint, past_breakpoint=sterne.past_poisson_breakpoint)

METHODS = {
    "score-balanced": _cut_at_the_background(SCORE_BALANCE),
    "equal-tail": _cut_at_the_background(tails.EqualTail()),
    "garwood": _cut_at_the_background(tails.EqualTail()),
    "mid-p": _cut_at_the_background(tails.MidP()),
    "normal": _cut_at_the_background(normal.Normal()),
    "sterne": _cut_at_the_background(_STERNE),
    "blaker": _cut_at_the_background(blaker.RANKING),
    "feldman-cousins": _interval_only(_published_feldman_cousins),
    "feldman-cousins-raw": _with_plausibility(
        Elastic(feldman_cousins.RANKING, ranks_by_background=True)
    ),
    "giunti": _with_plausibility(Elastic(Ranking(giunti.breakpoint), ranks_by_background=True)),
    "mandelkern-schultz": _interval_only(mandelkern_schultz.limits),
    "roe-woodroofe-1999": _interval_only(roe_woodroofe.limits, roe_woodroofe.LARGEST_COUNT),
    "roe-woodroofe-2000": _interval_only(kraft_burrows_nousek.limits),
    "kraft-burrows-nousek": _interval_only(kraft_burrows_nousek.limits),
    "cls": _with_plausibility(cls.CLs()),
}

WITH_PLAUSIBILITY = {name: entry.curve for name, entry in METHODS.items() if entry.curve}

# The methods with a one-sided form. But for mid-p, that is the optimal one of section 3.
ONE_SIDED = {
    **dict.fromkeys(("score-balanced", "equal-tail", "garwood"), tails.EqualTail()),
    "mid-p": tails.MidP(),
}


def is_own(method: object) -> TypeGuard[own.OwnMethod]:
    return callable(method) or isinstance(method, Optimal)


def name_of(method: MethodLike) -> str:
    """For messages and legends. Matplotlib would hide a name that starts with an underscore."""
    if isinstance(method, str):
        return method
    name = getattr(getattr(method, "weight", method), "__name__", "").replace("<lambda>", "")
    if isinstance(method, Optimal):
        return f"optimal for {name or 'your weight'}"
    return name.lstrip("_") or "your ranking"


def method_for(method: MethodLike) -> Method:
    if is_own(method):
        return _with_plausibility(own.Own(method), own.LARGEST_COUNT)._replace(can_collapse=True)
    return choice("method", method, METHODS, _OR_YOUR_OWN)


def curve_for(method: MethodLike) -> Plausibility:
    if is_own(method):
        return own.Own(method)
    return choice(
        "method", method, WITH_PLAUSIBILITY, f", which have a plausibility function{_OR_YOUR_OWN}"
    )


def named(method: object, options: Mapping[str, T], context: str = "") -> T:
    """One of the options, in a place where a ranking of the user's own cannot go."""
    if is_own(method):
        context += ", since a ranking of your own gives only two-sided results for a Poisson signal"
    return choice("method", method, options, context)
