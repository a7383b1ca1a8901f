"""Exact inferential models and intervals for a Poisson mean.

An independent implementation of Martin, Ermini Leaf and Liu, "Optimal inferential models for a
Poisson mean" (arXiv:1207.0105). Section and equation numbers refer to that paper.
"""

from . import binomial, onoff, plot, random_sets, rate_ratio, yardsticks
from ._detection import detection_limit, significance
from ._evaluation import coverage, expected_interval
from ._inference import conflict, evidence, interval, plausibility, region
from ._methods.own.weights import optimal_for
from ._ordering import Ordering, recursive_ordering
from ._types import ConflictWarning, DetectionLimit, Evidence, InputWarning, Interval

__version__ = "1.4.0"

__all__ = [
    "ConflictWarning",
    "DetectionLimit",
    "Evidence",
    "InputWarning",
    "Interval",
    "Ordering",
    "binomial",
    "conflict",
    "coverage",
    "detection_limit",
    "evidence",
    "expected_interval",
    "interval",
    "onoff",
    "optimal_for",
    "plausibility",
    "plot",
    "random_sets",
    "rate_ratio",
    "recursive_ordering",
    "region",
    "significance",
    "yardsticks",
]
