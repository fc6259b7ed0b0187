"""Benyamini and Yechiali: repair and replacement of a machine that wears by state and by age."""

from maintlab.models.aging.conditions import Conditions, Violation
from maintlab.models.aging.model import AgingMachine, sample_path
from maintlab.models.aging.policies import classify
from maintlab.models.aging.problem import REPLACE
from maintlab.models.aging.solution import AgingSolution

__all__ = [
    "REPLACE",
    "AgingMachine",
    "AgingSolution",
    "Conditions",
    "Violation",
    "classify",
    "sample_path",
]
