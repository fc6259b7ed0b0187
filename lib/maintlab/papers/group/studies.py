"""Closer looks at a model: its cycles, one history, and the best m over a grid of costs."""

import math
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from maintlab.models.group import GroupMaintenance, simulation
from maintlab.models.group.cycle import RepairCycle, cycle_at, stable_cycles_of
from maintlab.models.group.model import checked_threshold
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.estimate import random_stream
from maintlab.numerics.progress import progress_bar


@dataclass(frozen=True, eq=False)
class SamplePath:
    """The state just after each event."""

    times: Array
    customers: Array
    working: Array
    repairing: Array


def repair_cycle(model: GroupMaintenance, m: int) -> RepairCycle:
    """The cycle of the policy that starts a repair at the m-th failure."""
    return cycle_at(model.problem(), checked_threshold(model, m))


def stable_cycles(model: GroupMaintenance) -> dict[int, RepairCycle]:
    """The cycle of each stable m; ``InputError`` if there is none."""
    return stable_cycles_of(model.problem())


def event_rate(model: GroupMaintenance) -> float:
    """An upper bound on the long-run number of events in a unit of time."""
    return 2 * (float(np.max(model.arrival_rate)) + model.servers * model.failure_rate)


def sample_path(model: GroupMaintenance, m: int, duration: float, *, seed: int) -> SamplePath:
    """One history of an m-failure policy, from an empty system with every server working."""
    duration = checks.number("duration", duration, above=0)
    checks.fits_in_memory(f"duration = {duration:g}", 200 * duration * event_rate(model))
    policy = simulation.threshold_policy(model.servers, checked_threshold(model, m))
    events = simulation.events(model.problem(), policy, random_stream(seed))
    history = [(0.0, 0, model.servers, False, 0), *takewhile(lambda e: e[0] < duration, events)]
    history.append((duration, *history[-1][1:]))
    return SamplePath(*checks.frozen(np.array(history).T[:4]))


def by_threshold(model: GroupMaintenance, *also: int) -> pd.DataFrame:
    """The thresholds side by side: all of them, or 30 and those named."""
    spread = np.linspace(1, model.servers, min(model.servers, 30)).round().astype(int)
    results = [model.evaluate(m) for m in sorted({*spread, *also})]
    columns = ["stable", "load", "mean_customers", "mean_wait", "cycle_time", "cost"]
    table = pd.DataFrame(map(vars, results)).set_index("threshold")[columns].rename_axis("m")
    parts = pd.DataFrame([dict(result.cost_parts) for result in results], table.index)
    return table.assign(holding=parts["holding"], repairs=parts["setup"] + parts["unit"])


def threshold_map(
    model: GroupMaintenance, setup_costs: ArrayLike, holding_costs: ArrayLike
) -> NDArray[np.int64]:
    """The best m for each holding cost (rows) and set-up cost (columns).

    Costs do not move the queue, so each m is solved once for the whole map.
    """
    setup = checks.vector("setup_costs", setup_costs, at_least=0)
    holding = checks.vector("holding_costs", holding_costs, at_least=0)[:, None]
    best, least = np.zeros((holding.size, setup.size), dtype=np.int64), np.array(math.inf)
    for m in progress_bar(stable_cycles(model), desc="thresholds"):
        result = model.evaluate(m)
        cost = holding * result.mean_customers + setup / result.cycle_time
        cost += result.cost_parts["unit"]
        best, least = np.where(cost < least, m, best), np.minimum(cost, least)
    return best
