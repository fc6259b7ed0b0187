"""The cost of each m-failure policy, and the best of them.

With the servers as its environment, the queue is a quasi-birth-and-death process whose rates stop
changing at N customers. That gives the mean number L in the system, and the cost (3.17) is

    h L + (S + unit cost × mean servers repaired) / mean cycle time.

The cost need not be convex in m, so the search assumes nothing about its shape.
"""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray
from tqdm import tqdm

from maintlab.models.group.cycle import RepairCycle, repair_cycle
from maintlab.models.group.solution import ThresholdResult
from maintlab.numerics import checks, qbd
from maintlab.numerics.errors import InputError
from maintlab.numerics.results import FrozenMap

if TYPE_CHECKING:
    from maintlab.models.group.model import GroupMaintenance


def evaluate(model: "GroupMaintenance", m: int) -> ThresholdResult:
    """Everything about one m, stable or not."""
    cycle = repair_cycle(model, m)
    queue, customers, wait, holding = None, math.inf, math.inf, math.inf
    if cycle.stable:
        queue = qbd.solve_queue(
            cycle.generator(), cycle.arrival_rates, model.service_rate, cycle.working
        )
        customers, holding = queue.mean_level, model.holding_cost * queue.mean_level
        wait = queue.mean_waiting / cycle.arrivals if cycle.arrivals else 0.0
    parts = {"holding": holding, **_repair_costs(model, cycle)}
    return ThresholdResult(
        threshold=int(m),
        stable=cycle.stable,
        load=cycle.load,
        cost=sum(parts.values()),
        mean_customers=customers,
        mean_wait=wait,
        cycle_time=cycle.duration,
        mean_repaired=cycle.repaired,
        availability=cycle.capacity / (model.service_rate * model.servers),
        cost_parts=FrozenMap(parts),
        residual=queue.residual if queue else 0.0,
        servers=model.servers,
        _queue=queue,
    )


def best_threshold(model: "GroupMaintenance", *, progress: bool = False) -> ThresholdResult:
    """The cheapest stable m, and of equals the smallest."""
    # Busy servers alone account for λ/μ customers, which rules out many m with no queue solved.
    floors = {
        m: model.holding_cost * cycle.arrivals / model.service_rate
        + sum(_repair_costs(model, cycle).values())
        for m, cycle in stable_cycles(model).items()
    }
    first, *others = sorted(floors, key=floors.__getitem__)
    best = evaluate(model, first)
    for m in tqdm(others, desc="thresholds", disable=not progress):
        if floors[m] <= best.cost:
            best = min(best, evaluate(model, m), key=lambda result: (result.cost, result.threshold))
    return best


def stable_cycles(model: "GroupMaintenance") -> dict[int, RepairCycle]:
    """The cycle of each stable m; ``InputError`` if there is none."""
    cycles = dict(_cycles(model))
    if not any(cycle.stable for cycle in cycles.values()):
        m = min(cycles, key=lambda m: cycles[m].load)
        raise InputError(
            f"The queue is unstable for every m: even at m = {m} the mean arrival_rate "
            f"{cycles[m].arrivals:.6g} is not below the mean service capacity "
            f"{cycles[m].capacity:.6g}."
        )
    return {m: cycle for m, cycle in cycles.items() if cycle.stable}


def can_be_stable(model: "GroupMaintenance") -> bool:
    """Whether any m is stable."""
    return any(cycle.stable for _, cycle in _cycles(model))


def threshold_map(
    model: "GroupMaintenance", setup_costs: ArrayLike, holding_costs: ArrayLike
) -> NDArray[np.int64]:
    """The best m for each holding cost (rows) and set-up cost (columns).

    Costs do not move the queue, so each m is solved once for the whole map.
    """
    setup = checks.vector("setup_costs", setup_costs, at_least=0)
    holding = checks.vector("holding_costs", holding_costs, at_least=0)[:, None]
    best, least = np.zeros((holding.size, setup.size), dtype=np.int64), np.array(math.inf)
    for m in stable_cycles(model):
        result = evaluate(model, m)
        cost = holding * result.mean_customers + setup / result.cycle_time
        cost += result.cost_parts["unit"]
        best, least = np.where(cost < least, m, best), np.minimum(cost, least)
    return best


def _cycles(model: "GroupMaintenance") -> Iterable[tuple[int, RepairCycle]]:
    return ((m, repair_cycle(model, m)) for m in range(1, model.servers + 1))


def _repair_costs(model: "GroupMaintenance", cycle: RepairCycle) -> dict[str, float]:
    return {
        "setup": model.setup_cost / cycle.duration,
        "unit": model.unit_cost * cycle.repaired / cycle.duration,
    }
