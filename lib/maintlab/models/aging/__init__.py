"""Benyamini and Yechiali: repair and replacement of a machine that wears by state and by age."""

from maintlab.models.aging.conditions import Conditions, Violation
from maintlab.models.aging.experiments import (
    discount_ranges,
    graded_machine,
    limits_cost,
    net_life_cost,
    random_machines,
    simple_rules,
    work_done,
)
from maintlab.models.aging.forms import from_coefficients
from maintlab.models.aging.machine import AgingMachine, sample_path
from maintlab.models.aging.policies import REPLACE, classify
from maintlab.models.aging.shifting import ShiftTrace, shift_limits
from maintlab.models.aging.solution import AgingSolution

__all__ = [
    "REPLACE",
    "AgingMachine",
    "AgingSolution",
    "Conditions",
    "ShiftTrace",
    "Violation",
    "classify",
    "discount_ranges",
    "from_coefficients",
    "graded_machine",
    "limits_cost",
    "net_life_cost",
    "random_machines",
    "sample_path",
    "shift_limits",
    "simple_rules",
    "work_done",
]
