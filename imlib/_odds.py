"""Inference on binomial odds, which a proportion and a ratio of two rates both rest on."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ._engine.models import Binomial
from ._engine.windows import Curve, Ranking, both_limits
from ._inputs import SIDES, choice
from ._methods import blaker, named, score_balanced, sterne
from ._methods.tails import EqualTail, MidP
from ._numerics.batches import in_blocks, once_each
from ._types import Floats

CURVES: dict[str, Curve[Binomial]] = {
    "score-balanced": Ranking(score_balanced.breakpoint),
    "equal-tail": EqualTail(),
    "clopper-pearson": EqualTail(),
    "mid-p": MidP(),
    "sterne": Ranking(sterne.breakpoint),
    "blaker": blaker.RANKING,
}
_ONE_SIDED = {
    **dict.fromkeys(("score-balanced", "equal-tail", "clopper-pearson"), EqualTail()),
    "mid-p": MidP(),
}


def limits_of(method: str, side: str) -> Callable[[Floats, Floats, Floats], Floats]:
    """From successes, trials and the level to two rows: the ends of the interval for the odds."""
    curve, form = _curve_and_one_sided_form(method, side)
    direction = SIDES[side]

    def solve(successes: Floats, trials: Floats, level: Floats) -> Floats:
        model, anything = Binomial(np.maximum(trials, 1)), np.array([[0], [np.inf]])
        if form is None:
            return np.where(trials > 0, both_limits(curve, model, successes, 1 - level), anything)
        limit = form.one_sided_limit(model, successes, level, direction)
        is_sought = np.array([[direction < 0], [direction > 0]])
        return np.where(is_sought & (trials > 0), limit, anything)

    return partial(once_each, solve)


def plausibility_of(method: str, side: str) -> Callable[[Floats, Floats, Floats, Floats], Floats]:
    """From successes and failures to the plausibility of odds of `for_` to `against`."""
    curve, form = _curve_and_one_sided_form(method, side)

    def solve(successes: Floats, failures: Floats, for_: Floats, against: Floats) -> Floats:
        # Counting the rarer outcome keeps the odds finite.
        mirrored, trials = for_ > against, successes + failures
        count, model = np.where(mirrored, failures, successes), Binomial(np.maximum(trials, 1))
        odds = np.minimum(for_, against) / np.maximum(for_, against)
        if form is None:
            height = curve.plausibility(model, count, odds)
        else:
            height = form.tail(model, count, odds, np.where(mirrored, -1, 1) * SIDES[side])
        return np.where(trials > 0, height, 1.0)

    return partial(in_blocks, solve)


def _curve_and_one_sided_form(method: str, side: str) -> tuple[Curve[Binomial], EqualTail | None]:
    curve, is_one_sided = named(method, CURVES), choice("side", side, SIDES)
    return curve, named(method, _ONE_SIDED, f" with side={side!r}") if is_one_sided else None
