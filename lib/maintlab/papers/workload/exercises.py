"""Checks of the workload notebook's exercises. The library's own solver supplies the answers."""

from collections.abc import Callable
from dataclasses import replace

from maintlab.compendium import paths
from maintlab.compendium.exercises import agrees
from maintlab.models.workload import Constant, RepairQueue, ReplacementQueue
from maintlab.papers.workload.side_studies import at_load
from maintlab.papers.workload.studies import dips


def _mill() -> RepairQueue:
    return RepairQueue(**paths.inputs("workload")["example_3_6"])


def check_1(price: float) -> str | None:
    """The price at which the small case starts to wait for failure."""
    small = ReplacementQueue(
        arrival_rate=1,
        service_rates=[1, 3],
        deterioration_rates=[1, 1],
        replacement_cost=price,
        holding_cost=28,
    )
    waiting = small.evaluate([[1, 0, 0]], max_queue=1).cost
    acting = small.evaluate([[1, 0, 0], [1, 1, 0]], max_queue=1).cost
    if agrees(waiting, acting, within=1e-4):
        return None
    return f"At that price it is cheaper to {'wait' if waiting < acting else 'replace early'}."


def check_2(mean: float) -> str | None:
    """The repair time at which thresholds 3 and 4 have the same capacity."""
    mill = replace(_mill(), repair_time=mean)
    if agrees(mill.capacity(3), mill.capacity(4), within=1e-3):
        return None
    return "With a long queue only capacity matters. Compare the thresholds 3 and 4."


def check_3(time: float) -> str | None:
    """The constant repair time that is as good as today's."""
    mill = _mill()
    if mill.arrival_rate >= replace(mill, repair_time=time + 0.06).capacity():
        return "With repairs that long, the queue is unstable."
    shorter, longer = (replace(mill, repair_time=Constant(time + x)).solve() for x in (-0.06, 0.06))
    if shorter.cost > mill.solve().cost:
        return "That offer costs more than today's repairs."
    return None if longer.cost > mill.solve().cost else "You could accept a longer time."


def check_4(length: int) -> str | None:
    """The cut that gets the cost right to 0.1%, at a load of 90%."""
    queue = at_load(_mill(), 0.9)
    target = 0.999 * queue.solve().cost
    if queue.solve(round(1.1 * length)).cost < target:
        return "That cut still loses more than 0.1% of the cost."
    return None if queue.solve(round(0.9 * length)).cost < target else "A shorter queue will do."


def check_5(discounted_cost: Callable[[float], float]) -> str | None:
    """Value iteration with a discount rate."""
    for rate in 0.5, 0.1:
        if not agrees(discounted_cost(rate), _mill().solve(100, rate).cost, within=1e-4):
            return f"It is wrong at θ = {rate}. The factor applies to this tick's cost too."
    return None


def check_6(model: RepairQueue) -> str | None:
    """A repair curve that falls at q ≥ 1 with no fixed cost."""
    if not isinstance(model, RepairQueue) or model.maintenance_costs.any():
        return "It must be a RepairQueue whose repair_cost is 0."
    return None if dips(model.solve().policy, 1).any() else "Its curve never falls after q = 1."
