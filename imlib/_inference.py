"""Inference on a Poisson signal from one count."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ._conflict_warning import warn_of_conflict
from ._engine.elastic import LARGEST_MEAN
from ._engine.models import Poisson
from ._inputs import SIDES, Arguments, assertion, choice, single
from ._methods import (
    ONE_SIDED,
    SCORE_BALANCE,
    Method,
    MethodLike,
    curve_for,
    method_for,
    name_of,
    named,
)
from ._methods.tails import EqualTail
from ._numerics import poisson
from ._numerics.batches import in_blocks, once_each
from ._types import Evidence, Floats, Interval, Numbers

# CLs is an upper limit in its usual form.
_ONE_SIDED_FORMS: dict[str, Mapping[str, EqualTail | None]] = {
    "lower": ONE_SIDED,
    "upper": ONE_SIDED | {"cls": None},
}


def interval(
    count: ArrayLike,
    level: ArrayLike = 0.9,
    *,
    background: ArrayLike = 0,
    exposure: ArrayLike = 1,
    method: MethodLike = "score-balanced",
    side: str = "both",
) -> Interval:
    r"""The confidence interval for a signal. The mean count is ``signal * exposure + background``.

    It is the closed hull of :func:`region`, the signals with
    :math:`\mathsf{pl}_x(\lambda) > 1 - \text{level}` . It holds the true signal with
    probability at least `level`, if events are independent and the exposure was fixed in advance.

    Parameters
    ----------
    count
        The number of events observed.
    level
        The confidence level. The default is 90%; R's, and that of medical journals, is 95%.
    background
        The known mean number of background events in the whole exposure. It adds to the signal.
    exposure
        The time, population or efficiency that turns the signal into a mean count. For observed
        over expected, as in an SMR or SIR, it is the expected count. With no exposure, the
        interval is [0, ∞] if the background alone can explain the count. If it cannot, no signal
        can either, and that is a ``ValueError``.
    method
        Valid at every signal: ``"score-balanced"`` (the paper's), ``"equal-tail"`` or
        ``"garwood"`` (the textbook's), ``"sterne"``, ``"blaker"``, ``"feldman-cousins"``,
        ``"feldman-cousins-raw"``, ``"giunti"``, ``"mandelkern-schultz"``,
        ``"roe-woodroofe-1999"`` and ``"cls"`` (an upper limit). With no guarantee: ``"mid-p"``,
        ``"normal"``, and the Bayesian ``"kraft-burrows-nousek"`` or ``"roe-woodroofe-2000"``.

        Or a ranking of your own, which is valid if you choose it before you see the count: either
        :func:`optimal_for` a weight, or a function ``statistic(count, mean, background)`` of NumPy
        arrays. Larger means that the count fits the mean worse. All three are in events, and the
        mean includes the background. The best counts must be consecutive, and two counts must
        change places once as the mean rises; an error says where that fails. It takes counts and
        backgrounds up to 20,000, and ``side="both"``.
    side
        ``"both"``, or ``"upper"`` or ``"lower"`` for the optimal one-sided limit. Those go with
        ``"score-balanced"`` and ``"equal-tail"``, and ``"mid-p"`` has its own. That upper limit
        can collapse; ``method="cls"`` gives one that cannot.

    Returns
    -------
    Interval
        ``lower`` and ``upper``, per unit of exposure.

    Warns
    -----
    ConflictWarning
        If the interval collapses to the point 0, or nearly, or the background can hardly have
        given so low a count. Check the background, and do not report a collapsed limit.
    InputWarning
        If a single `level` is 0.1 or less, as when an error rate is passed for it.

    References
    ----------
    Martin, Ermini Leaf and Liu (2012), arXiv:1207.0105, sections 2.2, 3 and 4.5.

    Examples
    --------
    >>> lower, upper = interval(4, background=0.34)
    >>> print(f"{lower:.4f} {upper:.4f}")
    1.3337 8.2573
    >>> interval([0, 1, 2], 0.95, side="upper").upper.round(3)
    array([2.996, 4.744, 6.296])
    >>> def root(count, mean, background):
    ...     return abs((count + 3 / 8) ** 0.5 - (mean + 3 / 8) ** 0.5)
    >>> print(f"{interval(7, method=root).lower:.4f}")
    2.3940
    """
    form = _one_sided_form(method, side)
    arguments = Arguments(count=count, level=level, background=background, exposure=exposure)
    chosen = _within_range(method, arguments)

    def solve(count: Floats, level: Floats, background: Floats, exposure: Floats) -> Floats:
        if form:
            return _one_sided_limits(form, SIDES[side], count, level, background)
        return chosen.limits(count, 1 - level, background)

    in_events = arguments.solve(solve, rows=2)
    ends = arguments.per_exposure(in_events)
    warn_of_conflict(chosen, in_events[1], arguments)
    return Interval(*arguments.shaped(ends))


def region(
    count: ArrayLike,
    level: ArrayLike = 0.9,
    *,
    background: ArrayLike = 0,
    exposure: ArrayLike = 1,
    method: MethodLike = "score-balanced",
) -> list[Interval]:
    r"""The parts of :math:`\{\lambda \ge 0 : \mathsf{pl}_x(\lambda) > 1 - \text{level}\}`.

    An end belongs to its part if its :func:`plausibility` exceeds ``1 - level``. A method with no
    plausibility function gives its interval as the one part.

    Parameters
    ----------
    count, level, background, exposure, method
        As in :func:`interval`, but single numbers.

    Returns
    -------
    list of Interval
        The parts, ascending. There is usually one.

    Examples
    --------
    >>> for lower, upper in region(10, 0.9276):
    ...     print(f"{lower:.4f} {upper:.4f}")
    4.8353 4.8695
    5.0393 17.3952
    """
    arguments = single(count=count, level=level, background=background, exposure=exposure)
    chosen = _within_range(method, arguments)

    def solve(count: Floats, level: Floats, background: Floats, exposure: Floats) -> Floats:
        if chosen.curve is None or not exposure.item():
            return chosen.limits(count, 1 - level, background)
        return np.transpose(chosen.curve.region(count, 1 - level, background))

    in_events = arguments.solve(solve, rows=2)
    ends = arguments.per_exposure(in_events)
    warn_of_conflict(chosen, in_events[1, -1:], arguments)
    return [Interval(*part) for part in ends.T.tolist()]


def plausibility(
    count: ArrayLike,
    signal: ArrayLike,
    *,
    background: ArrayLike = 0,
    exposure: ArrayLike = 1,
    method: MethodLike = "score-balanced",
    side: str = "both",
) -> Numbers:
    r"""The plausibility of one value of the signal (sections 4.1 and 4.5).

    .. math:: \mathsf{pl}_x(\theta) = \sum_{k:\, \rho(k) \ge \rho(x)} f_\theta(k),

    where :math:`\rho` is the method's ranking of the counts at the mean
    :math:`\theta` = ``signal * exposure + background``. It is a p-value for that signal. Signal 0
    has plausibility 1 whenever there is :func:`conflict`.

    It agrees with :func:`interval` for the same `side`, and by default with :func:`region`.
    ``side="lower"`` is the one-sided p-value :math:`\mathsf{P}_\theta(X \ge x)`, small when the
    signal is too low for the count. ``side="upper"`` is :math:`\mathsf{P}_\theta(X \le x)`, small
    when it is too high; but signal 0 has no lower rival, and gets 1. So it does not test
    for a deficit: ``evidence(count, above=0, background=background).plausibility`` does.
    ``method="cls"`` is always the upper side. One side can disagree with two.

    Parameters
    ----------
    count
        The number of events observed.
    signal
        The value under test, per unit of exposure.
    background, exposure, side
        As in :func:`interval`.
    method
        ``"score-balanced"``, ``"equal-tail"``, ``"garwood"``, ``"mid-p"``, ``"normal"``,
        ``"sterne"``, ``"blaker"``, ``"feldman-cousins-raw"``, ``"giunti"`` or ``"cls"``; or a
        ranking of your own, as in :func:`interval`, with means up to 100,000.

    Returns
    -------
    float or array
        The plausibility, from 0 to 1.

    References
    ----------
    Martin, Ermini Leaf and Liu (2012), arXiv:1207.0105, sections 4.1 and 4.5.

    Examples
    --------
    >>> print(f"{plausibility(4, 0, background=0.34):.4g}")
    0.0004249
    >>> print(f"{plausibility(60, 7):.9g}")
    6.2873202e-35
    >>> print(f"{plausibility(6, 0, background=3, side='lower'):.3f}")
    0.084
    """
    form, curve = _one_sided_form(method, side), curve_for(method)

    def solve(count: Floats, signal: Floats, background: Floats, exposure: Floats) -> Floats:
        if form:
            return _one_sided_plausibility(form, SIDES[side], count, signal * exposure, background)
        return curve.plausibility(count, signal * exposure, background)

    arguments = Arguments(count=count, signal=signal, background=background, exposure=exposure)
    return arguments.evaluate(solve)[0]


def evidence(
    count: ArrayLike,
    *,
    above: ArrayLike | None = None,
    below: ArrayLike | None = None,
    background: ArrayLike = 0,
    exposure: ArrayLike = 1,
) -> Evidence:
    r"""Belief and plausibility for ``signal > above``, for ``signal <= below``, or for both.

    One bound gives the optimal pair of section 3.2. For :math:`\theta > \theta_0` that is

    .. math:: \mathsf{bel} = F_{\theta_0}(x - 1), \qquad\allowbreak \mathsf{pl} = F_{\theta_0}(x).

    That pair is one-sided, like :func:`significance`. It comes from another random set than the
    two-sided :func:`plausibility` and :func:`interval`, and can disagree with them. For 6 events on
    a background of 3, the 90% interval holds 0, yet ``below=0`` has plausibility 0.084.

    A count far below the background gives ``below=0`` a high belief. That is conflict mass, moved
    to signal 0 by rule, and no measurement of zero: see :func:`conflict`.

    Two bounds give a valid pair: the highest score-balanced :func:`plausibility` inside the range,
    and one minus the highest outside it. With no exposure, belief is 0 and plausibility is 1.

    Parameters
    ----------
    count
        The number of events observed.
    above, below
        The bounds of the assertion about the signal. Give one or both.
    background, exposure
        As in :func:`interval`.

    Returns
    -------
    Evidence
        ``belief`` and ``plausibility``.

    References
    ----------
    Martin, Ermini Leaf and Liu (2012), arXiv:1207.0105, section 3.2.

    Examples
    --------
    >>> some_signal = evidence(4, above=0, background=0.34)
    >>> print(f"{some_signal.belief:.6f} {some_signal.plausibility:.6f}")
    0.999575 0.999971
    >>> one_sided = evidence(6, below=0, background=3).plausibility
    >>> print(f"{one_sided:.3f} {plausibility(6, 0, background=3):.3f}")
    0.084 0.134
    """

    has_above, has_below = above is not None, below is not None

    def solve(
        count: Floats, background: Floats, exposure: Floats, above: Floats, below: Floats
    ) -> Floats:
        low, high = np.minimum(np.array([above, below]) * exposure + background, LARGEST_MEAN)
        if not has_below:
            return poisson.at_most(np.array([count - 1, count]), low)
        if not has_above:
            return poisson.at_least(np.array([count + 1, count]), high)
        return in_blocks(_evidence_for_range, count, background, low, high)

    arguments = assertion(above, below, count=count, background=background, exposure=exposure)
    pairs = arguments.solve(solve, rows=2)
    return Evidence(*arguments.shaped(np.where(arguments["exposure"] > 0, pairs, [[0], [1]])))


def conflict(count: ArrayLike, background: ArrayLike) -> Numbers:
    r"""The conflict mass of section 4.5: the belief that the mean is below the background.

    It is :math:`1 - \mathsf{pl}_x(\beta)`, taken before the constraint is applied, if
    :math:`x + \tfrac12 \le \beta`, and 0 otherwise. Near 1, it says that the count sits badly with
    the stated background. The elastic rule moves it to signal 0, where it becomes belief in zero
    signal. But it says nothing about how small a signal the experiment could see.

    It belongs to the two-sided random set. The one-sided set of :func:`evidence` has its own
    conflict mass, which is its belief in ``below=0``.

    Parameters
    ----------
    count
        The number of events observed.
    background
        The known mean number of background events.

    Returns
    -------
    float or array
        The conflict mass, from 0 to 1.

    References
    ----------
    Ermini Leaf and Liu (2012), "Inference about constrained parameters using the elastic belief
    method".

    Examples
    --------
    >>> print(f"{conflict(0, 2.88):.4f}")
    0.9344
    >>> print(f"{evidence(0, below=0, background=2.88).belief:.4f}")
    0.9439
    """

    def mass(count: Floats, background: Floats) -> Floats:
        problem = Poisson(background), count, background
        return SCORE_BALANCE.is_past_peak(*problem) * (1 - SCORE_BALANCE.plausibility(*problem))

    arguments = Arguments(count=count, background=background)
    return arguments.evaluate(lambda count, background: in_blocks(mass, count, background))[0]


def _within_range(method: MethodLike, arguments: Arguments) -> Method:
    chosen, count = method_for(method), arguments["count"]
    wording = f"at most {chosen.largest_count:g} for method {name_of(method)!r}"
    arguments.require("count", count, count <= chosen.largest_count, wording)
    return chosen


def _one_sided_form(method: MethodLike, side: str) -> EqualTail | None:
    """None where the method's usual form serves."""
    is_one_sided = choice("side", side, SIDES)
    return named(method, _ONE_SIDED_FORMS[side], f" with side={side!r}") if is_one_sided else None


def _one_sided_limits(
    form: EqualTail, direction: int, count: Floats, level: Floats, background: Floats
) -> Floats:
    mean = once_each(
        lambda x, at: form.one_sided_limit(Poisson(0 * x), x, at, direction), count, level
    )
    is_sought = np.array([[direction < 0], [direction > 0]])
    return np.where(is_sought, np.maximum(mean - background, 0), [[0.0], [np.inf]])


def _one_sided_plausibility(
    form: EqualTail, direction: int, count: Floats, signal: Floats, background: Floats
) -> Floats:
    mean = np.minimum(signal + background, LARGEST_MEAN)
    tail = form.tail(Poisson(background), count, mean, direction)
    # For an upper limit, all the rest of the probability is conflict mass, which goes to signal 0.
    return np.where((signal == 0) & (direction > 0), 1.0, tail)


def _evidence_for_range(count: Floats, background: Floats, low: Floats, high: Floats) -> Floats:
    highest = partial(SCORE_BALANCE.supremum, Poisson(background), count)
    # Conflict makes signal 0 fully plausible, and 0 is never above the lower bound.
    conflicted = SCORE_BALANCE.is_past_peak(Poisson(background), count, background)
    before = np.where(conflicted, 1.0, highest(background, low))
    after = highest(high, np.full_like(high, LARGEST_MEAN))
    return np.array([1 - np.maximum(before, after), highest(low, high)])
