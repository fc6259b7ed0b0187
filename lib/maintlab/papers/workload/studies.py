"""Seeded random queues, and the shapes of their optimal policies, to test the paper's theorems."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats
from tqdm import trange

from maintlab.models.workload.model import RepairQueue, ReplacementQueue, WearingQueue
from maintlab.models.workload.problem import Table
from maintlab.models.workload.repair_time import Constant
from maintlab.numerics import checks
from maintlab.numerics.estimate import random_stream

FAMILIES = (
    "exponential repair",
    "constant repair",
    "lognormal repair",
    "replacement, one K",
    "replacement, K(s) as in 4.10",
    "replacement, any K(s)",
)


def random_queue(family: str, rng: np.random.Generator) -> tuple[WearingQueue, float | None]:
    """A stable queue with 2 to 6 states, and for one draw in three a discount rate.

    The load is uniform from 5% to 95% of the bound. Other rates and costs are log-uniform over two
    or three decades. In one draw in four the service rates are rounded, so that some are equal.
    """

    def spread(low: float, high: float, size: int | None = None) -> Any:
        return np.exp(rng.uniform(np.log(low), np.log(high), size))

    checks.choice("family", family, FAMILIES)
    states = int(rng.integers(2, 7))
    service = np.append(np.sort(rng.uniform(0.05, 1, states - 1)), 1)
    service = np.ceil(3 * service) / 3 if rng.random() < 0.25 else service
    wear, discount = spread(0.01, 1, states), spread(1e-3, 0.3) if rng.random() < 1 / 3 else None
    mean, cost = spread(0.1, 30), spread(0.1, 100)
    if family.endswith("any K(s)"):
        cost = spread(0.1, 100, states + 1)
    elif family.endswith("4.10"):
        cost, wear = _convex_case(spread(0.1, 30, states + 1), wear, discount, rng.integers(3))

    rates = {"arrival_rate": 1, "service_rates": service, "deterioration_rates": wear}
    model: WearingQueue
    if family.startswith("replacement"):
        model = ReplacementQueue(**rates, replacement_cost=cost)
    else:
        time: Any = Constant(mean) if family == "constant repair" else mean
        if family == "lognormal repair":
            time = stats.lognorm(rng.uniform(0.2, 1.2), scale=mean)
        model = RepairQueue(**rates, repair_time=time, repair_cost=cost * rng.integers(2))
    return replace(model, arrival_rate=model.capacity() * rng.uniform(0.05, 0.95)), discount


def _convex_case(steps: Any, wear: Any, discount: float | None, case: Any) -> tuple[Any, Any]:
    """Costs and deterioration rates that meet case (a), (b) or (c) of Proposition 4.10."""
    rising = np.sort(steps).cumsum()
    if case == 0 and discount is None:
        valley = (np.sort(steps) - np.median(steps)).cumsum()
        return valley - valley.min() + steps[0], np.full(wear.size, wear[0])
    if case == 1:
        return rising[::-1], (np.sort(wear) + (discount or 0) * np.arange(wear.size))[::-1]
    return rising, np.sort(wear)


def dips(policy: Table, start: int = 0) -> Table:
    """Where a machine is kept, though it is maintained at a shorter queue of at least ``start``."""
    table = np.array(policy)
    table[:start] = False
    return np.logical_or.accumulate(table) & ~table


def broken_patterns(model: WearingQueue, discount_rate: float | None = None) -> dict[str, bool]:
    """Which of the paper's patterns the optimal policy of the unbounded queue breaks.

    The last two are claimed only for replacement, and the very last is tested under average cost.
    """
    table = np.asarray(model.solve(None, discount_rate).policy)
    broken: dict[str, Any] = {
        "monotone in s": (table[:, 1:] & ~table[:, :-1]).any(),
        "monotone from q = 0": dips(table).any(),
        "monotone from q = 1": dips(table, 1).any(),
    }
    if isinstance(model, ReplacementQueue):
        slowed = np.append(0, model.service_rates) < model.service_rates[-1]
        broken["kept if idle or fast"] = table[0, 1:].any() or table[:, ~slowed].any()
        broken["long-queue rule"] = discount_rate is None and (table[-1] != slowed).any()
    return {pattern: bool(found) for pattern, found in broken.items()}


def survey(family: str, count: int, *, seed: int, progress: bool = False) -> dict[str, int]:
    """How many of ``count`` random queues of one family break each pattern."""
    rng, count = random_stream(seed), checks.integer("count", count, at_least=1)
    found = [
        broken_patterns(*random_queue(family, rng)) for _ in trange(count, disable=not progress)
    ]
    return {pattern: sum(each[pattern] for each in found) for pattern in found[0]}
