"""An event-by-event simulation: arrivals, services, failures and repairs, with no matrices."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import TYPE_CHECKING, Any

import numpy as np
from tqdm import tqdm

from maintlab.models.group.cycle import arrivals_by_working, repair_cycle
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate, random_stream

if TYPE_CHECKING:
    from maintlab.models.group.model import GroupMaintenance

BATCHES = 20
_USUAL_EVENTS = 400_000
_MOST_EVENTS = 50_000_000
_DRAWS = 4096

# The clock; customers, working servers and "under repair" from then on; servers just restored.
Event = tuple[float, int, int, bool, int]


@dataclass(frozen=True, eq=False)
class SamplePath:
    """The state just after each event."""

    times: Array
    customers: Array
    working: Array
    repairing: Array


def average_cost(
    model: "GroupMaintenance", policy: Any, cycles: int | None, seed: int | None, progress: bool
) -> Estimate:
    """Batch means over one long run, cut at the ends of repairs. One more batch warms up."""
    starts = _checked_table(model, policy)
    long_queue_m = starts[-1][::-1].index(True)
    if not repair_cycle(model, long_queue_m).stable:
        raise InputError(f"With m = {long_queue_m} the queue is unstable, and has no average cost.")
    if cycles is None:
        cycles = _usual_cycles(model, long_queue_m, starts)
    batch_cycles = checks.integer("cycles", cycles, at_least=BATCHES) // BATCHES

    events = _events(model, starts, random_stream(seed))
    totals, clock, customers = [], 0.0, 0
    for _ in tqdm(range(BATCHES + 1), desc="batches", disable=not progress):
        began, area, repairs, repaired = clock, 0.0, 0, 0
        for time, now_present, _, _, restored in events:
            area += customers * (time - clock)
            clock, customers = time, now_present
            if restored:
                repairs, repaired = repairs + 1, repaired + restored
                if repairs == batch_cycles:
                    break
        cost = model.holding_cost * area + model.setup_cost * repairs + model.unit_cost * repaired
        totals.append((cost, clock - began))

    # Batches differ in length, so the interval is that of a ratio, by the delta method.
    costs, durations = np.array(totals[1:]).T
    ratio = costs.sum() / durations.sum()
    return Estimate.from_samples(ratio + (costs - ratio * durations) / durations.mean())


def sample_path(model: "GroupMaintenance", m: int, duration: float, *, seed: int) -> SamplePath:
    """One history of an m-failure policy, from an empty system with every server working."""
    duration = checks.number("duration", duration, above=0)
    checks.fits_in_memory(f"duration = {duration:g}", 200 * duration * event_rate(model))
    events = _events(model, threshold_table(model, m), random_stream(seed))
    history = [(0.0, 0, model.servers, False, 0), *takewhile(lambda e: e[0] < duration, events)]
    history.append((duration, *history[-1][1:]))
    return SamplePath(*checks.frozen(np.array(history).T[:4]))


def event_rate(model: "GroupMaintenance") -> float:
    """An upper bound on the long-run number of events in a unit of time."""
    return 2 * (float(np.max(model.arrival_rate)) + model.servers * model.failure_rate)


def threshold_table(model: "GroupMaintenance", m: int) -> list[list[bool]]:
    """An m-failure policy as a table of one row, which holds at every queue length."""
    m = checks.integer("m", m, at_least=1, at_most=model.servers)
    return [[w <= model.servers - m for w in range(model.servers + 1)]]


def _checked_table(model: "GroupMaintenance", policy: Any) -> list[list[bool]]:
    """Rows, by queue length, of "start a repair with w working"."""
    try:
        table = np.asarray(policy)
    except ValueError:  # Rows of unequal length.
        table = np.empty(0)
    if table.dtype != bool or table.shape[1:] != (model.servers + 1,) or not table.size:
        raise InputError(f"policy must be a table of True and False, {model.servers + 1} wide.")
    stranded = not table[-1, 0] or (arrivals_by_working(model)[0] == 0 and not table[:, 0].all())
    if table[:, -1].any() or stranded:
        raise InputError("policy must repair in the end, and never with every server working.")
    return table.tolist()


def _usual_cycles(model: "GroupMaintenance", long_queue_m: int, starts: list[list[bool]]) -> int:
    """Enough cycles for a batch to outlast the queue's memory, which grows as 1 / (1 - load)²."""
    empty_queue_m = [*starts[0][:0:-1], True].index(True)
    cycle = repair_cycle(model, max(long_queue_m, empty_queue_m))
    load = repair_cycle(model, long_queue_m).load
    arrivals = cycle.arrivals * cycle.duration
    memory = (load / (1 - load)) ** 2 * (1 + 4 / arrivals) if arrivals else 0.0
    events = 2 * arrivals + cycle.repaired + 1
    cycles = max(_USUAL_EVENTS / events, 10 * BATCHES * (1 + memory))
    if cycles * events > _MOST_EVENTS:
        raise InputError(
            f"A sound interval needs about {cycles * events:.0e} events here; "
            f"pass cycles={cycles:.0f} to run them all the same."
        )
    return int(cycles)


def _events(
    model: "GroupMaintenance", starts: list[list[bool]], stream: np.random.Generator
) -> Iterator[Event]:
    servers, service, failure = model.servers, model.service_rate, model.failure_rate
    arrivals, effort = arrivals_by_working(model).tolist(), model.crew * model.repair_rate
    protected, instant = model.variant == "protected", model.variant == "instant"
    clock, customers, working, repairing, last_row = 0.0, 0, servers, False, len(starts) - 1
    while True:
        gaps, picks = stream.standard_exponential(_DRAWS).tolist(), stream.random(_DRAWS).tolist()
        for gap, pick in zip(gaps, picks, strict=True):
            # Four clocks race; these are the running totals of their rates.
            to_arrival = arrivals[working]
            to_service = to_arrival + service * (customers if customers < working else working)
            to_failure = to_service + (0.0 if repairing and protected else failure * working)
            total = to_failure + (effort / (servers - working) if repairing else 0.0)
            clock += gap / total
            pick *= total
            restored = 0
            if pick < to_arrival:
                customers += 1
            elif pick < to_service:
                customers -= 1
            elif pick < to_failure or not repairing:
                working -= 1
            else:
                restored, working, repairing = servers - working, servers, False
            if not repairing and starts[customers if customers < last_row else last_row][working]:
                if instant:
                    restored, working = servers - working, servers
                else:
                    repairing = True
            yield clock, customers, working, repairing, restored
