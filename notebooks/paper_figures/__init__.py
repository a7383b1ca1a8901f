"""The paper's six figures, recomputed. With no arguments, each has the paper's settings.

`methods` is a list of anything that `imlib` takes as `method`, or a dictionary of those by the
names to show. Where a figure is a comparison, the first is compared with the others.
"""

from ._mean_alone import figure_1, figure_2, figure_3
from ._with_background import figure_4, figure_5, figure_6

__all__ = ["figure_1", "figure_2", "figure_3", "figure_4", "figure_5", "figure_6"]
