"""Childress and Durango-Cohen: replacing machines in a fleet when replacements share a cost."""

from maintlab.models.fleet.assumptions import Assumptions
from maintlab.models.fleet.counting import distinct_decisions, size_by_counting, size_by_formula
from maintlab.models.fleet.experiments import (
    cost_is_monotone,
    no_splitting_trial,
    no_splitting_trials,
    random_fleet,
    worse_cluster_loss,
)
from maintlab.models.fleet.heuristics import no_splitting_heuristic, uncoordinated_heuristic
from maintlab.models.fleet.linear_program import solve_linear_program
from maintlab.models.fleet.model import Fleet
from maintlab.models.fleet.rational import exact_costs, least
from maintlab.models.fleet.simulator import sample_path, stages_to_simulate
from maintlab.models.fleet.solution import FleetSolution
from maintlab.models.fleet.variants import smaller_fleet, with_surcharge

__all__ = [
    "Assumptions",
    "Fleet",
    "FleetSolution",
    "cost_is_monotone",
    "distinct_decisions",
    "exact_costs",
    "least",
    "no_splitting_heuristic",
    "no_splitting_trial",
    "no_splitting_trials",
    "random_fleet",
    "sample_path",
    "size_by_counting",
    "size_by_formula",
    "smaller_fleet",
    "solve_linear_program",
    "stages_to_simulate",
    "uncoordinated_heuristic",
    "with_surcharge",
    "worse_cluster_loss",
]
