"""The two reasons for a `ConflictWarning`: a collapsed limit, and a count that is far too low."""

import numpy as np

from ._inputs import Arguments, warn
from ._methods import Method, cls
from ._numerics import beta, poisson
from ._numerics.batches import once_each
from ._types import ConflictWarning, Floats, Mask

# The chance that a call with the right background is told to check it, however many its cells.
_FALSE_ALARM = 1e-4
_INDICES_NAMED = 5
# For a batch at a level of one sigma, where ordinary dips collapse.
_ABOUT_ERROR_BARS = (
    ". If these are the error bars of a histogram, such dips are ordinary: pass background=0 and"
    " method='equal-tail', and draw the background beside the counts"
)


def warn_of_conflict(method: Method, upper: Floats, arguments: Arguments) -> None:
    """For a known background. `upper` is in events, not yet divided by the exposure."""
    count, background = arguments["count"], arguments["background"]
    collapsed = upper == 0
    if method.can_collapse and background.any():
        with np.errstate(all="ignore"):
            collapsed |= _is_under_half_of_cls(upper, count, 1 - arguments["level"], background)
    collapsed &= arguments["exposure"] > 0
    # Within two standard deviations the tail is over 0.01, and need not be computed.
    tail, low = np.ones_like(count), background - count > 2 * np.sqrt(background)
    tail[low] = poisson.at_most(count[low], background[low])
    too_low = _low_count(arguments, tail, count, background)
    if collapsed.any():
        finding, remedy = _collapse(arguments, collapsed, upper)
        warn(f"{finding} {too_low}Check the background, and {remedy}.", ConflictWarning)
    elif too_low:
        warn(f"{too_low}Check the background.", ConflictWarning)


def warn_of_onoff_conflict(arguments: Arguments) -> None:
    """For a measured background. Given the total, a low count on is a high count off."""
    on, off, ratio = arguments["on"], arguments["off"], arguments["ratio"]
    if too_low := _low_count(arguments, beta.tail(off, on + 1, ratio), on, off / ratio):
        warn(
            f"{too_low}Check the background, which is off / ratio; ratio is Li and Ma's 1/α.",
            ConflictWarning,
        )


def _low_count(arguments: Arguments, tail: Floats, count: Floats, background: Floats) -> str:
    """A sentence on the counts whose lower tail is too small for chance, or nothing."""
    too_low = (tail * arguments.size < _FALSE_ALARM) & (arguments["exposure"] > 0)
    if not too_low.any():
        return ""
    first = too_low.argmax()
    return (
        f"{_how_many(arguments, too_low, 'counts fell far too low')}"
        f"A background of {background[first]:g} can hardly give only {count[first]:.0f}. "
    )


def _collapse(arguments: Arguments, collapsed: Mask, upper: Floats) -> tuple[str, str]:
    """What happened to the first such interval, and what to do about it."""
    first = collapsed.argmax()
    count, level, background, exposure = (
        arguments[name][first].item() for name in ("count", "level", "background", "exposure")
    )
    tally = _how_many(arguments, collapsed, "intervals collapsed, or nearly")
    outcome = "is the single point 0"
    if upper[first]:
        outcome = f"ends at {upper[first] / exposure:.3g}, far below what the experiment could see"
    scale = "" if exposure == 1 else f", exposure={exposure!r}"
    call = f"imlib.interval({count:.0f}, {level!r}, background={background!r}{scale}, method='cls')"
    return (
        f"{tally}The {'first' if tally else 'interval'} for count {count:.0f}"
        f" on background {background:g} {outcome}. Do not report it as a measurement.",
        f"report the CLs limit: {call}{_ABOUT_ERROR_BARS if tally and level < 0.7 else ''}",
    )


def _how_many(arguments: Arguments, chosen: Mask, did_so: str) -> str:
    """A sentence that counts and locates them, or nothing if there is only one problem."""
    problems = np.flatnonzero(chosen)
    named = ", ".join(map(str, arguments.indices(problems[:_INDICES_NAMED].tolist())))
    more = ", ..." if problems.size > _INDICES_NAMED else ""
    tally = f"{problems.size} of {arguments.size} {did_so} (at index {named}{more}). "
    return tally if arguments.size > 1 else ""


def _is_under_half_of_cls(upper: Floats, count: Floats, alpha: Floats, background: Floats) -> Mask:
    """That is, whether CLs accepts twice the limit, which takes no search."""
    # Most rows are settled by a bound. CLs falls as the background grows, and up to a background
    # equal to the count its divisor is at least ½.
    equal_tail = once_each(lambda x, a: poisson.one_sided_limit(x, a / 2, np.ones(1)), count, alpha)
    under = (2 * upper < equal_tail - np.minimum(background, count)) & (background > 0)
    if under.any():
        twice = cls.CLs().plausibility(count[under], 2 * upper[under], background[under])
        under[under] = twice > alpha[under]
    return np.asarray(under)
