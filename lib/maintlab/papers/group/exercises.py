"""Checks of the group notebook's exercises. The library's own solver supplies the answers."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from maintlab.compendium import paths
from maintlab.compendium.exercises import agrees
from maintlab.models.group import GroupMaintenance
from maintlab.numerics import qbd
from maintlab.numerics.checks import Array
from maintlab.papers.group.method import early_stopped
from maintlab.papers.group.studies import by_threshold, repair_cycle


def _base() -> GroupMaintenance:
    return GroupMaintenance(**paths.inputs("group")["base"])


def check_1(found: tuple[float, float]) -> str | None:
    """The cycle time and the highest arrival rate at m = 2."""
    cycle = repair_cycle(_base(), 2)
    if not agrees(found[0], cycle.duration, within=2e-3):
        return "The cycle has two waits for a failure, and one repair of two servers."
    if not agrees(found[1], cycle.capacity, within=2e-3):
        return "The cycle is right. The queue is served at μ times the mean number working."
    return None


def check_2(choice: tuple[int, int]) -> str | None:
    """The best N and m when a server costs 3."""
    best = _base().best_size(range(1, 16), server_cost=3)
    return None if choice == (best.servers, best.threshold) else "Another pair is cheaper."


def check_3(penalty: float) -> str | None:
    """The least penalty at which the best threshold loses nobody."""
    choosy = replace(_base(), arrival_rate=[0, 0, 0, 5, 5, 5, 5, 5, 5])
    costs = by_threshold(choosy).cost.to_numpy()
    lost = np.array([5 - repair_cycle(choosy, m).arrivals for m in range(1, 9)])
    loses = lost > 1e-9
    if agrees(penalty, ((costs[~loses].min() - costs[loses]) / lost[loses]).max(), within=0.01):
        return None
    return "Add the penalty times the rate of lost customers to the cost of each threshold."


def check_4(per_cent: float) -> str | None:
    """What the early stop loses at a load of 0.99."""
    crowded = replace(_base(), arrival_rate=0.99 * repair_cycle(_base(), 8).capacity)
    share = early_stopped(crowded, 8).mean_customers / crowded.evaluate(8).mean_customers
    if agrees(per_cent, 100 * (1 - share), within=0.02):
        return None
    return "Give it in per cent of the exact L. The load is proportional to the arrival rate."


def check_5(step: Callable[[Array, Array, Array, Array], Array]) -> str | None:
    """One step of the iteration that keeps a factor R on the left."""
    up, down = np.diag([1.0, 2.0]), np.diag([0.5, 6.0])
    local = np.array([[-1.0, 1.0], [0.4, -0.4]]) - up - down
    for rate in qbd.rate_matrix(down, local, up), np.array([[0.2, 0.1], [0.05, 0.3]]):
        if not agrees(step(rate, up, local, down) @ (local + rate @ down), -up):
            return "The new R, times (A1 + R A2) with the old R, should be -A0. Mind the order."
    return None


def check_6(plant: GroupMaintenance) -> str | None:
    """Another plant whose cost has two valleys."""
    if plant.servers > 5:
        return "It may have five servers at most."
    costs = by_threshold(plant).cost.to_numpy()
    steps = np.diff(costs[np.isfinite(costs)]) / costs.min()
    has_risen = np.maximum.accumulate(steps) > 1e-9
    return None if (steps[has_risen] < -1e-9).any() else "Its cost never falls after a rise."
