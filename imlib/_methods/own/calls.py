"""Calling a user's function, and saying what is wrong if that fails."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..._types import Floats, Numbers

FOR_ONE_SIDE = "For a one-sided limit, use side='upper' or side='lower' with the default method"


def values_of(function: Callable[..., ArrayLike], role: str, **given: Numbers) -> Floats:
    """The function in every cell of its arguments, which it gets as flat copies. None is NaN."""
    shape, usage = np.broadcast(*given.values()).shape, f"{role} must be f({', '.join(given)})"
    columns = [np.broadcast_to(column, shape).flatten() for column in given.values()]
    try:
        result = np.ma.asarray(function(*columns)).astype(float, casting="same_kind", copy=False)
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"{usage}, from NumPy arrays to real numbers; got {function!r:.80}, which failed:"
            f" {error}. Write np.sqrt for math.sqrt, np.maximum for max and np.where for if, or"
            " wrap it in np.vectorize. A weight on the signal goes in imlib.optimal_for(weight)"
        ) from error
    # One number is a flat weight, but it ranks nothing.
    if result.shape != columns[0].shape and (result.ndim or role != "weight"):
        hint = "" if result.ndim else f". A constant leaves the region with no end. {FOR_ONE_SIDE}"
        raise ValueError(
            f"{usage}, with a value for each cell; got shape {result.shape} for arrays of shape"
            f" {columns[0].shape}{hint}"
        )
    values = np.broadcast_to(np.ma.filled(result, np.nan), columns[0].shape).reshape(shape)
    if np.isnan(values).any():
        cell = np.isnan(values).argmax()
        at = (f"{name} {np.broadcast_to(x, shape).flat[cell]:.12g}" for name, x in given.items())
        raise ValueError(
            f"{role} must give a number; got NaN at {', '.join(at)}. scipy.special.xlogy makes"
            " 0 log 0 equal 0, and logarithms avoid an overflow"
        )
    return values
