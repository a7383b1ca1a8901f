"""The ranking that is optimal for a weight, by the best-value lemma of "How optimal is it?"."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from ..._numerics.quadrature import TOLERANCE, log_integrals
from ..._types import Floats
from .calls import values_of

# Neighbouring counts have their costs from the same means, so they are integrated together.
_BLOCK = 384
# We integrate over t. The root of the signal is t above 1, which makes every count's peak equally
# wide, and exp(t − 1) below, which flattens a peak at 0. The first panel ends at signal 1e-122.
_EDGES_BELOW_1 = 1 - np.array([160, 140, 40, 20, 10, 5, 2, 1])


def optimal_for(weight: Callable[[Floats], ArrayLike]) -> Optimal:
    r"""The `method` that best rejects the false signals that you care about.

    It ranks the counts by probability over cost, :math:`f_\theta(k) / \kappa(k)`, where

    .. math:: \kappa(k) = \int_0^\infty f_{\lambda + \beta}(k) \, w(\lambda) \, d\lambda.

    At each null, no test that errs no more often has more power, summed with this weight. Like any
    ranking it is valid, if you choose it before you see the count. Its upper limit is never 0, but
    a steep weight brings it as near as you like. :func:`interval` gives its range.

    Parameters
    ----------
    weight
        A function from an array of signals, in events whatever the exposure, to how much each
        matters: 0 or more, with finite costs. It may have steps, bumps, a cut-off or a peak like
        ``signal ** -0.5``. A bump narrower than 0.001 √signal can go unseen. A weight that
        underflows, as ``exp(-signal)`` does, can be refused at counts above 100.

    Returns
    -------
    object
        To pass as ``method=``. Each use calls `weight` afresh, and raises ``ValueError`` if it is
        negative, all zero or of infinite cost, or if a cost cannot be trusted to nine digits.

    Examples
    --------
    >>> import imlib
    >>> best = imlib.optimal_for(lambda signal: 1 / (1 + signal))
    >>> print(f"{imlib.interval(0, background=3, method=best).upper:.4f}")
    1.7012
    """
    if not callable(weight):
        raise TypeError(f"weight must be a function of the signal; got {weight!r:.80}")
    return Optimal(weight)


@dataclass(frozen=True)
class Optimal:
    """The result of `imlib.optimal_for`, to pass as `method=`. Pickles name this module."""

    weight: Callable[[Floats], ArrayLike]

    def statistic(self) -> Callable[..., Floats]:
        """ln(cost / probability), less the mean. It keeps its costs, so it serves one call."""
        return partial(_statistic, cache(partial(_log_costs, self.weight)))


def _statistic(
    log_costs: Callable[[float, int], Floats], count: Floats, mean: Floats, background: float
) -> Floats:
    counts = count.astype(np.intp)
    logs = np.empty((counts.max() // _BLOCK + 1, _BLOCK))
    for block in np.flatnonzero(np.bincount(counts.ravel() // _BLOCK)).tolist():
        logs[block] = log_costs(background, block * _BLOCK)
    return np.asarray(logs.take(counts) - count * np.log(mean))


def _log_costs(weight: Callable[[Floats], ArrayLike], background: float, first: int) -> Floats:
    """ln k! κ(k) for a block of counts."""
    counts, centre = first + np.arange(_BLOCK), max(first + _BLOCK, background)

    def density(t: Floats) -> Floats:
        root = _root_of_signal(t)
        heights = values_of(weight, "weight", signal=root * root)
        if heights.min() < 0 or heights.max() > 1e300:
            cell = ((heights < 0) | (heights > 1e300)).argmax()
            raise ValueError(
                "weight must be from 0 to 1e300, with finite costs;"
                f" got {heights.flat[cell]:g} at signal {root.flat[cell] ** 2:.6g}"
            )
        return np.asarray(heights * 2 * root * np.minimum(root, 1))

    def log_kernels(t: Floats) -> Floats:
        mean = background + _root_of_signal(t) ** 2
        return np.asarray(counts[:, None, None] * np.log(mean / centre) + (centre - mean))

    # Reach farther while the weight still grows, or has not begun.
    for reach in (centre - background + 10 * np.sqrt(centre)) * 1.5 ** np.arange(16):
        edges = np.append(_EDGES_BELOW_1, np.linspace(1, np.sqrt(reach), 24))
        if (found := log_integrals(density, log_kernels, edges)) is None:
            raise ValueError(
                f"weight has an integral that could not be trusted, for the counts {first} to"
                f" {counts[-1]}. It is too rough, or it underflows where those counts need it"
            )
        logs, shares = found
        if shares[0] > TOLERANCE:
            raise ValueError(
                "weight must have finite costs; got a peak at signal 0 whose integral is infinite,"
                " or could not be trusted. signal ** -0.9 will do, and 1 / signal will not"
            )
        if shares[-1] <= TOLERANCE and np.isfinite(logs).all():
            return np.asarray(logs + counts * np.log(centre) - centre)
    raise ValueError(f"weight must be positive somewhere; got 0 at every signal tried to {reach:g}")


def _root_of_signal(t: Floats) -> Floats:
    return np.asarray(np.exp(np.minimum(t, 1) - 1) * np.maximum(t, 1))
