"""Kaufman and Lewis: when to maintain the single server of a queue, given its workload."""

from maintlab.models.workload.finite_horizon import HorizonSolution, epoch_rate
from maintlab.models.workload.heuristics import Heuristic, best_threshold, best_two_level
from maintlab.models.workload.model import RepairQueue, ReplacementQueue, WearingQueue, is_stable
from maintlab.models.workload.policy import (
    changes,
    describe,
    switching_curve,
    threshold_policy,
    two_level_policy,
)
from maintlab.models.workload.repair_time import Constant
from maintlab.models.workload.simulation import sample_path
from maintlab.models.workload.solution import QueueSolution
from maintlab.models.workload.value_iteration import value_iteration

__all__ = [
    "Constant",
    "Heuristic",
    "HorizonSolution",
    "QueueSolution",
    "RepairQueue",
    "ReplacementQueue",
    "WearingQueue",
    "best_threshold",
    "best_two_level",
    "changes",
    "describe",
    "epoch_rate",
    "is_stable",
    "sample_path",
    "switching_curve",
    "threshold_policy",
    "two_level_policy",
    "value_iteration",
]
