"""Keeping the cost of large arrays down: solve each distinct problem once, a block at a time."""

from collections.abc import Callable

import numpy as np

from .._types import Floats, Indices, Mask

# Small enough for the working arrays to stay in the processor's cache.
_BLOCK = 4096


def in_blocks(solve: Callable[..., Floats], *columns: Floats, size: int = _BLOCK) -> Floats:
    """`solve(*columns)`, where the last axis of the result runs along the columns."""
    starts = range(0, columns[0].size, size)
    blocks = [solve(*(column[start : start + size] for column in columns)) for start in starts]
    return np.concatenate(blocks, axis=-1)


def distinct(*columns: Floats) -> tuple[Indices, Indices]:
    """The position of one example of each distinct row, and each row's place among those."""
    size = columns[0].size
    labels, total = np.zeros(size, dtype=np.intp), 1
    for column in columns:
        if size > 1 and column.min() < column.max():
            new, number = _labels(column)
            # Fold this column into the labels so far, as one more digit.
            labels, total = (new, number) if total == 1 else _labels(labels * number + new)
    examples = np.empty(total, dtype=np.intp)
    examples[labels] = np.arange(size)
    return examples, labels


def once_each(solve: Callable[..., Floats], *columns: Floats, size: int = _BLOCK) -> Floats:
    """`in_blocks`, with repeated rows solved once, in ascending order."""
    examples, labels = distinct(*columns)
    return in_blocks(solve, *(one[examples] for one in columns), size=size).take(labels, axis=-1)


def in_groups(solve: Callable[..., Floats], columns: list[Floats], *shared: Floats) -> Floats:
    """`solve(*columns, *numbers)` for each group of rows that have the same `shared` numbers."""
    _, labels = distinct(*shared)
    order = np.argsort(labels, kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(labels))[:-1])
    parts = [solve(*(c[rows] for c in columns), *(c[rows[0]] for c in shared)) for rows in groups]
    return np.concatenate(parts, axis=-1).take(np.argsort(order), axis=-1)


def by_case(
    holds: Mask, if_so: Callable[..., Floats], if_not: Callable[..., Floats], *columns: Floats
) -> Floats:
    """`np.where`, but each function is given only its own rows."""
    return in_groups(
        lambda *row: (if_so if row[-1] else if_not)(*row[:-1]), [*columns], holds.astype(float)
    )


def _labels(values: Floats | Indices) -> tuple[Indices, int]:
    """Each value's rank among the distinct values, and the number of those."""
    smallest = values.min()
    if values.max() - smallest < 4 * values.size:
        offsets = (values - smallest).astype(np.intp)
        if (offsets + smallest == values).all():
            # Counts in a histogram fill a short range, so a tally does the work of a sort.
            ranks = np.cumsum(np.bincount(offsets) > 0) - 1
            return ranks[offsets], int(ranks[-1]) + 1
    unique, labels = np.unique(values, return_inverse=True)
    return labels, unique.size
