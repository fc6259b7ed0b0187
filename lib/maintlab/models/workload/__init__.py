"""Kaufman and Lewis: when to maintain the single server of a queue, given its workload."""

from maintlab.models.workload.finite_horizon import HorizonSolution, epoch_rate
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

__all__ = [
    "Constant",
    "HorizonSolution",
    "QueueSolution",
    "RepairQueue",
    "ReplacementQueue",
    "WearingQueue",
    "changes",
    "describe",
    "epoch_rate",
    "is_stable",
    "sample_path",
    "switching_curve",
    "threshold_policy",
    "two_level_policy",
]
