"""Many integrals of one rough function against smooth kernels, in logarithms.

SciPy's routines call the function point by point, too seldom to notice a narrow bump. Here each
panel samples it at thousands of points, and folds those values into a rule for the kernels at 33.
A plain rule at 17 points checks the result, and a panel where the two differ is split.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import legvander

from .._types import Floats
from .chebyshev import nodes

TOLERANCE = 1e-10
_ROUNDS, _MOST_PANELS = 22, 400
# Below this a function is losing its digits to underflow.
_UNDERFLOW = 1e-300

_NODES = nodes(0, 1, 33)
_PLAIN_RULE = np.linalg.inv(legvander(2 * _NODES[::2] - 1, 16))[0]
_SAMPLES = np.linspace(0, 1, 6145)
# Simpson's weight for each sample, shared among the nodes as the polynomial through them would.
_FOLDED_RULE = (np.r_[1, np.tile([4, 2], 3072)[:-1], 1][:, None] / (3 * 6144)) * (
    legvander(2 * _SAMPLES - 1, 32) @ np.linalg.inv(legvander(2 * _NODES - 1, 32))
)


def log_integrals(
    function: Callable[[Floats], Floats], log_kernels: Callable[[Floats], Floats], edges: Floats
) -> tuple[Floats, Floats] | None:
    """ln ∫ function × kernel for each kernel, and the greatest share within each pair of `edges`.

    The function is 0 or more. `log_kernels` adds a first axis. None if the sums do not settle.
    """
    panels = np.array([edges[:-1], np.diff(edges)])
    sums = _panel_sums(function, log_kernels, *panels)
    for _ in range(_ROUNDS):
        scale = sums[0].max(axis=1, keepdims=True)
        value, check = sums[1:] * np.exp(sums[0] - scale)
        total = value.sum(axis=1, keepdims=True)
        rough = (np.abs(value - check) > TOLERANCE * np.abs(total)).any(axis=0)
        if not rough.any():
            shares = np.histogram(panels[0], edges, weights=np.abs(value / total).max(axis=0))[0]
            return (scale + np.log(total)).ravel(), shares
        if 4 * rough.sum() > _MOST_PANELS:
            break
        starts, widths = panels[:, rough, None]
        quarters = np.array([(starts + widths * np.arange(4) / 4).ravel(), widths.repeat(4) / 4])
        panels = np.hstack([panels[:, ~rough], quarters])
        sums = np.dstack([sums[..., ~rough], _panel_sums(function, log_kernels, *quarters)])
    return None


def _panel_sums(
    function: Callable[[Floats], Floats],
    log_kernels: Callable[[Floats], Floats],
    starts: Floats,
    widths: Floats,
) -> Floats:
    """For each kernel and panel: the logarithm of a unit, and both rules' sums in that unit."""
    points = starts[:, None] + widths[:, None] * np.append(_NODES, _SAMPLES)
    heights, logs = function(points), log_kernels(points[:, :33])
    tallest, highest = heights.max(axis=1, keepdims=True), logs.max(axis=2)
    kernels = np.exp(np.subtract(logs, highest[..., None], out=logs), out=logs)
    unit = np.maximum(tallest, _UNDERFLOW)
    value = np.einsum("kpn,pn->kp", kernels, heights[:, 33:] @ _FOLDED_RULE / unit)
    # The check leaves out what has nearly underflowed, so the two differ if that part matters.
    trusted = np.where(heights[:, :33:2] < _UNDERFLOW, 0, heights[:, :33:2] / unit)
    check = np.einsum("kpn,pn->kp", kernels[..., ::2], trusted * _PLAIN_RULE)
    return np.array([highest + np.log(unit.T * (tallest.T > 0)) + np.log(widths), value, check])
