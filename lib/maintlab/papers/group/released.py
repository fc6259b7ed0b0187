"""Released functions of a model, which the table of moved names leads to. Use its methods."""

from typing import Any

from maintlab.models.group import GroupMaintenance, QueueAwareResult, ThresholdResult
from maintlab.models.group.cycle import all_cycles
from maintlab.models.group.model import checked_threshold
from maintlab.models.group.simulation import threshold_policy
from maintlab.numerics.checks import Array
from maintlab.numerics.estimate import Estimate


def arrivals_by_working(model: GroupMaintenance) -> Array:
    """λ_w for w = 0, …, N."""
    return model.problem().arrival_rates.copy()


def can_be_stable(model: GroupMaintenance) -> bool:
    """Whether any m is stable."""
    return any(cycle.stable for cycle in all_cycles(model.problem()).values())


def evaluate(model: GroupMaintenance, m: int) -> ThresholdResult:
    """Everything about one m."""
    return model.evaluate(m)


def best_threshold(model: GroupMaintenance, *, progress: bool = False) -> ThresholdResult:
    """The cheapest stable m."""
    return model.solve(progress=progress)


def solve(model: GroupMaintenance, *, progress: bool = False) -> QueueAwareResult:
    """The optimal policy that sees the queue."""
    return model.solve_queue_aware(progress=progress)


def threshold_table(model: GroupMaintenance, m: int) -> list[list[bool]]:
    """An m-failure policy as a table of one row."""
    return threshold_policy(model.servers, checked_threshold(model, m)).tolist()


def average_cost(
    model: GroupMaintenance, policy: Any, cycles: int | None, seed: int | None, progress: bool
) -> Estimate:
    """The simulated cost of a table."""
    return model.simulate(policy=policy, cycles=cycles, seed=seed, progress=progress)
