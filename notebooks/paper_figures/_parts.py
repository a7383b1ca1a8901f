"""What the six figures share: their result, their panels, and each method's name and colour."""

import csv
import itertools
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import imlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Methods = Sequence[Any] | Mapping[str, Any]

OWN_COLOURS = ["#117733", "#CC6677", "#000000", "#6699CC", "#997700"]


class Drawn(NamedTuple):
    """A figure, and the numbers plotted in it, one point to a row."""

    figure: Figure
    rows: list[dict[str, Any]]

    def save(self, path: str | Path) -> None:
        """The numbers if the name ends in .csv; otherwise the picture."""
        if Path(path).suffix.lower() != ".csv":
            with plt.rc_context({"pdf.fonttype": 42}):  # Journals refuse Type 3.
                self.figure.savefig(path, bbox_inches="tight")
            return
        with open(path, "w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(self.rows[0]))
            writer.writeheader()
            for row in self.rows:  # A spreadsheet would garble a dash.
                writer.writerow({name: str(x).replace("–", "-") for name, x in row.items()})

    def __repr__(self) -> str:
        return f"<A figure of {len(self.rows)} points, which you can .save(path)>"


class Entry(NamedTuple):
    name: str
    method: Any
    colour: str

    def line(self, width: float) -> dict[str, Any]:
        # A thin line goes on top of a thick one.
        return {"label": self.name, "color": self.colour, "lw": width, "zorder": 6 - width}

    def interval(self, count: Any, level: float, background: float) -> np.ndarray:
        # These figures are there to show collapses.
        with warnings.catch_warnings(action="ignore", category=imlib.ConflictWarning):
            ends = imlib.interval(count, level, background=background, method=self.method)
        return np.array(ends)


def labelled(methods: Methods, least: int = 1) -> list[Entry]:
    if isinstance(methods, str) or not isinstance(methods, Iterable) or len(methods) < least:
        raise ValueError(f"methods must be a list of {least} or more; got {methods!r}")
    if not isinstance(methods, Mapping):
        names = [m if isinstance(m, str) else getattr(m, "__name__", "<") for m in methods]
        names = ["your ranking" if name.startswith(("<", "_")) else name for name in names]
        methods = {
            f"{name} ({place + 1})" if names.count(name) > 1 else name: method
            for place, (name, method) in enumerate(zip(names, methods))
        }
    spare = itertools.cycle(OWN_COLOURS)
    return [
        Entry(name, m, (isinstance(m, str) and imlib.plot.COLOURS.get(m)) or next(spare))
        for name, m in methods.items()
    ]


def panels(number: int, height: float, **sharing: Any) -> tuple[Figure, list[Axes]]:
    """Two to a row, each with its letter as its label."""
    size = (6, max(height * ((number + 1) // 2), 3.2))
    figure, grid = plt.subplots(
        (number + 1) // 2, min(number, 2), figsize=size, squeeze=False, **sharing
    )
    axes = list(grid.flat)
    if len(axes) > number:
        axes.pop().remove()
        axes[-2].tick_params(labelbottom=True)
    for place, ax in enumerate(axes):
        ax.set_label(f"({chr(ord('a') + place)})")
    return figure, axes


def as_rows(**columns: Any) -> list[dict[str, Any]]:
    cells = zip(*(column.tolist() for column in np.broadcast_arrays(*columns.values())))
    return [dict(zip(columns, row)) for row in cells]
