r"""A signal whose background is measured in a control region. This goes beyond the paper.

The signal region counts ``on`` ~ Pois(λ + β) and the control region counts ``off`` ~ Pois(ρβ),
where the exposure ratio ρ is known. The inference on λ is valid whatever β is.

``ratio`` is ρ, the control's exposure over the source's. It is **1/α in Li and Ma's notation**, and
is called τ in ROOT. A control five times the size of the source has ``ratio=5``, and α = 0.2.
Add the counts of several runs only if they share one ratio.

Range of :func:`interval` and :func:`plausibility`: ``on`` up to 1e5, ``off`` up to 1e7,
``off / ratio`` up to 1e5, ``ratio`` from 1e-3 to 1e9, and levels up to 1 − 1e-8. A batch that lasts
over two seconds reports progress on standard error.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._conflict_warning import warn_of_onoff_conflict
from .._inputs import Arguments
from .._numerics.batches import distinct, in_blocks
from .._types import DetectionLimit, Floats, Interval, Numbers
from . import _conditional
from ._experiment import Experiment

__all__ = ["detection_limit", "interval", "plausibility", "significance"]

_QUIET_SECONDS = 2.0
_P = ParamSpec("_P")
_R = TypeVar("_R")


def _has_no_method(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Python's own error would not say what to use."""

    @wraps(function)
    def checked(*arguments: _P.args, **keywords: _P.kwargs) -> _R:
        if "method" in keywords:
            raise TypeError(
                "onoff has one way to judge a pair of counts, and takes no method or ranking"
                f" of your own; got method={keywords['method']!r:.80}. Leave it out, or for a known"
                " background use imlib.interval or imlib.plausibility"
            )
        return function(*arguments, **keywords)

    return checked


@_has_no_method
def interval(
    on: ArrayLike,
    off: ArrayLike,
    level: ArrayLike = 0.9,
    *,
    ratio: ArrayLike = 1,
    exposure: ArrayLike = 1,
) -> Interval:
    r"""The closed hull of :math:`\{\lambda \ge 0 : \mathsf{pl}(\lambda) > 1 - \text{level}\}`.

    Before the division by `exposure`, each limit is rounded outward, to within 1e-4 of an accepted
    signal. The upper end is also a valid upper limit. It gains from an `on` below ``off / ratio``,
    mostly with no warning; the book's "Choosing a method" says what to report then.

    Parameters
    ----------
    on, off
        The counts in the signal region and in the control region.
    level
        The confidence level, such as 0.95.
    ratio
        The control's exposure over the signal region's: 1/α in Li and Ma's notation.
    exposure
        The signal region's own. It divides the limits, and leaves `ratio` alone.

    Returns
    -------
    Interval
        ``lower`` and ``upper``.

    Warns
    -----
    ConflictWarning
        If `on` is so far below ``off / ratio`` that one of them is probably wrong.

    References
    ----------
    Feldman and Cousins (1998), arXiv:physics/9711021. Berger and Boos (1994), Journal of the
    American Statistical Association 89, 1012.

    Examples
    --------
    >>> lower, upper = interval(20, 35, ratio=5)
    >>> print(f"{lower:.2f} {upper:.2f}")
    6.06 21.56
    """

    def solve(on: Floats, off: Floats, ratio: Floats, level: Floats, exposure: Floats) -> Floats:
        return _each_experiment(Experiment.limits, on, off, ratio, 1 - level)

    arguments = Arguments(on=on, off=off, ratio=ratio, level=level, exposure=exposure)
    levels = _within_range(arguments)["level"]
    arguments.require("level", levels, levels <= 1 - 1e-8, "at most 1 - 1e-8 for on/off counts")
    ends = arguments.per_exposure(arguments.solve(solve, rows=2))
    warn_of_onoff_conflict(arguments)
    return Interval(*arguments.shaped(ends))


@_has_no_method
def plausibility(
    on: ArrayLike,
    off: ArrayLike,
    signal: ArrayLike,
    *,
    ratio: ArrayLike = 1,
    exposure: ArrayLike = 1,
) -> Numbers:
    r"""The two-sided plausibility of a signal, at the least favourable background.

    .. math::

        \mathsf{pl}(\lambda) = \min\Bigl\{1,\; \delta + \sup_{\beta \in I} p(\lambda, \beta)\Bigr\}

    :math:`p` is the chance of two counts whose profile likelihood ratio is no higher than that of
    the data, and :math:`I` is the :math:`1 - \delta` equal-tail interval for the background. With
    :math:`\delta` = 1e-9, no plausibility falls below 1e-9.

    The supremum is rounded up, by less than 1e-8 of its value. That rests on an estimate of an
    interpolation error, which the tests check against a proven bound.

    Parameters
    ----------
    on, off, ratio, exposure
        As in :func:`interval`.
    signal
        The value under test, per unit of exposure.

    Returns
    -------
    float or array
        The plausibility, from 0 to 1.

    Examples
    --------
    >>> print(f"{plausibility(20, 35, 0, ratio=5):.3g}")
    0.000215
    """

    def solve(on: Floats, off: Floats, ratio: Floats, signal: Floats, exposure: Floats) -> Floats:
        return _each_experiment(Experiment.plausibility, on, off, ratio, signal * exposure)

    arguments = Arguments(on=on, off=off, ratio=ratio, signal=signal, exposure=exposure)
    return _within_range(arguments).evaluate(solve)[0]


@_has_no_method
def significance(on: ArrayLike, off: ArrayLike, *, ratio: ArrayLike = 1) -> Numbers:
    r"""The exact one-sided significance of an excess, in sigmas. Each count may be up to 1e9.

    Given the total, with no signal, the count on the source is binomial:

    .. math::

        \Phi(-z) = \mathsf{P}(X \ge \text{on}), \qquad\allowbreak
        X \sim \mathsf{Bin}\bigl(\text{on} + \text{off},\; 1 / (1 + \rho)\bigr).

    There is no floor. It is another test than the two-sided :func:`plausibility` behind
    :func:`interval`, and can disagree with them.

    A low `on` gives a negative number, or −∞ for 0. That is not the size of a deficit, which is
    ``significance(off, on, ratio=1 / ratio)``.

    Parameters
    ----------
    on, off
        The counts in the signal region and in the control region.
    ratio
        The control's exposure over the signal region's: 1/α in Li and Ma's notation.

    Returns
    -------
    float or array
        The significance :math:`z`.

    References
    ----------
    Cousins, Linnemann and Tucker (2008), Nuclear Instruments and Methods A 595, 480.

    Examples
    --------
    >>> print(f"{significance(150, 100):.6f}")
    3.108044
    """
    return Arguments(on=on, off=off, ratio=ratio).evaluate(
        lambda on, off, ratio: in_blocks(_conditional.significance, on, off, ratio)
    )[0]


@_has_no_method
def detection_limit(
    off: ArrayLike,
    level: ArrayLike = 0.9,
    *,
    ratio: ArrayLike = 1,
    power: ArrayLike = 0.9,
    exposure: ArrayLike = 1,
) -> DetectionLimit:
    r"""As :func:`imlib.detection_limit`, by the test of :func:`significance`.

    ``count`` is the least ``on`` that the test calls a detection beside this `off`. ``signal`` is
    the least that it detects with the stated `power`, summed over both counts, if the background
    is ``off / ratio``. A small `off` says little about the background, so try a larger one too.

    Parameters
    ----------
    off
        The control count, up to 1e7. ``off / ratio`` may be up to 1e9.
    ratio
        The control's exposure over the signal region's: 1/α in Li and Ma's notation.
    level, power, exposure
        As in :func:`imlib.detection_limit`.

    Returns
    -------
    DetectionLimit
        The critical ``count``, and the ``signal`` per unit of exposure.

    Examples
    --------
    >>> count, signal = detection_limit(4, 0.95)
    >>> print(f"{count:.0f} {signal:.4f}")
    12 13.8342
    """

    def solve(off: Floats, ratio: Floats, level: Floats, power: Floats, exposure: Floats) -> Floats:
        count, signal = _each(_conditional.detection_limit, off, ratio, level, power)
        return np.array([count, np.where(signal > 0, signal / exposure, 0.0)])

    arguments = Arguments(off=off, ratio=ratio, level=level, power=power, exposure=exposure)
    offs, ratios = arguments["off"], arguments["ratio"]
    arguments.require("off", offs, offs <= 1e7, "at most 1e7")
    arguments.require("off / ratio", offs / ratios, offs <= 1e9 * ratios, "at most 1e9")
    return DetectionLimit(*arguments.evaluate(solve, rows=2))


def _within_range(arguments: Arguments) -> Arguments:
    on, off, ratio = arguments["on"], arguments["off"], arguments["ratio"]
    arguments.require("on", on, on <= 1e5, "at most 1e5")
    arguments.require("off", off, off <= 1e7, "at most 1e7")
    arguments.require("off / ratio", off / ratio, off <= 1e5 * ratio, "at most 1e5")
    return arguments


def _each_experiment(
    question: Callable[[Experiment, float], object],
    on: Floats,
    off: Floats,
    ratio: Floats,
    value: Floats,
) -> Floats:
    """The answer to the question about each row's value."""
    # The rows come sorted, so those that share their data share their tables.
    experiment = lru_cache(maxsize=1)(Experiment)

    return _each(lambda *row: question(experiment(*row[:3]), row[3]), on, off, ratio, value)


def _each(answer: Callable[..., object], *columns: Floats) -> Floats:
    """One answer for each distinct row, with a report on slow progress."""
    examples, labels = distinct(*columns)
    answers: list[object] = []
    last_report, reported = time.monotonic(), False
    for row in zip(*(column[examples].tolist() for column in columns)):
        answers.append(answer(*row))
        finished = len(answers) == examples.size
        overdue = time.monotonic() - last_report >= _QUIET_SECONDS
        if (finished and reported) or (overdue and not finished):
            message = f"\rimlib.onoff: {len(answers)} of {examples.size} done"
            print(message, end="\n" if finished else "", file=sys.stderr, flush=True)
            last_report, reported = time.monotonic(), True
    return np.array(answers).T[..., labels]
