"""One simulated history of the queue and its server, to draw."""

from typing import Any

import numpy as np

from maintlab.models.workload import WearingQueue
from maintlab.models.workload.policy import checked_policy
from maintlab.models.workload.simulation import Plant
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.estimate import random_stream


def sample_path(
    model: WearingQueue,
    policy: Any,
    duration: float,
    *,
    max_queue: int | None = None,
    seed: int | None = None,
) -> tuple[Array, Array, Array]:
    """The times of events from (0, B), and the queue length and server state after each."""
    table = checked_policy(policy, model.service_rates.size, None)
    record: list[tuple[float, int, int]] = []
    duration = checks.number("duration", duration, above=0)
    events = 2 * (model.arrival_rate + model.deterioration_rates.max()) * duration
    checks.fits_in_memory(f"duration, with about {events:.0e} events,", 200 * events)
    Plant(model.problem(), table, max_queue, random_stream(seed)).run(duration, record)
    times, queue, state = np.array([*record, (duration, *record[-1][1:])]).T
    return times, queue, state
