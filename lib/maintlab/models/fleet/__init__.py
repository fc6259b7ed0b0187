"""Childress and Durango-Cohen: replacing machines in a fleet when replacements share a cost."""

from maintlab.models.fleet.assumptions import Assumptions
from maintlab.models.fleet.model import Fleet
from maintlab.models.fleet.simulation import sample_path, stages_to_simulate
from maintlab.models.fleet.solution import FleetSolution

__all__ = [
    "Assumptions",
    "Fleet",
    "FleetSolution",
    "sample_path",
    "stages_to_simulate",
]
