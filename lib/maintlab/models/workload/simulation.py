"""An event-by-event simulation of the queue, which shares no numerics with the solvers.

Average cost comes from the means of long batches of one run. Discounting at rate θ is the same as
stopping at an exponential time of rate θ, so discounted cost comes from independent runs that do.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from tqdm import tqdm

from maintlab.models.workload.problem import Problem, Table
from maintlab.models.workload.repair_time import on_a_lattice
from maintlab.numerics import checks
from maintlab.numerics.estimate import Estimate, random_stream, refuse_endless

BATCHES = 30
USUAL_EVENTS = 1_000_000


def _endless(draw: Callable[[int], Any]) -> Iterator[float]:
    while True:
        yield from np.asarray(draw(4096), dtype=float).tolist()


class Plant:
    """The queue and its server, which ``run`` moves on in time. State 0 is under repair."""

    def __init__(
        self, problem: Problem, table: Table, max_queue: int | None, rng: np.random.Generator
    ) -> None:
        self.problem, self.rules = problem, table.tolist()
        self.room = math.inf if max_queue is None else max_queue
        self.service = [0.0, *problem.service_rates.tolist()]
        self.wear = [0.0, *problem.deterioration_rates.tolist()]
        self.costs = problem.maintenance_costs.tolist()
        self.waits, self.coins = _endless(rng.standard_exponential), _endless(rng.random)
        repair_time = problem.repair_time or 0.0
        if isinstance(repair_time, float):
            self.repairs = _endless(lambda size: repair_time * rng.standard_exponential(size))
        else:
            # scipy drops the fraction of a discrete law's offset from its samples.
            offset = repair_time.support()[0] % 1 if on_a_lattice(repair_time) else 0
            self.repairs = _endless(lambda n: repair_time.rvs(size=n, random_state=rng) + offset)
        self.restart()

    def restart(self) -> None:
        self.queue, self.state, self.repair_left = 0, len(self.costs) - 1, 0.0

    def run(self, duration: float, record: list[tuple[float, int, int]] | None = None) -> float:
        """The cost of the next ``duration``. ``record`` collects (time, queue, state)."""
        arrival, service, wear, rules = (
            self.problem.arrival_rate,
            self.service,
            self.wear,
            self.rules,
        )
        new, last_row, room, coins = len(service) - 1, len(rules) - 1, self.room, self.coins
        queue, state, repair_end = self.queue, self.state, self.repair_left
        now = waiting = spent = 0.0
        for wait in self.waits:
            if record is not None:
                record.append((now, queue, state))
            rate = arrival + wear[state] + (service[state] if queue else 0.0)
            then = now + wait / rate
            repaired = not state and repair_end <= then
            if repaired:
                then = repair_end
            if then > duration:
                break
            waiting += queue * (then - now)
            now = then
            if repaired:
                state = new
                continue
            event = next(coins) * rate
            if event < arrival:
                queue += queue < room
                if not state:
                    continue
            elif event < arrival + wear[state]:
                state -= 1
            else:
                queue -= 1
            if rules[queue if queue < last_row else last_row][state]:
                spent += self.costs[state]
                state, repair_end = 0, now + next(self.repairs)
        self.queue, self.state, self.repair_left = queue, state, repair_end - duration
        return spent + self.problem.holding_cost * (waiting + queue * (duration - now))


def simulate(
    problem: Problem,
    table: Table,
    max_queue: int | None,
    discount_rate: float | None,
    duration: float | None,
    seed: int | None,
    progress: bool,
) -> Estimate:
    """The cost of a checked policy, from about ``duration`` of simulated time."""
    event_rate = 2 * (problem.arrival_rate + problem.deterioration_rates.max())
    if duration is None:
        duration = USUAL_EVENTS / (event_rate + 10 * (discount_rate or 0))
    duration = checks.number("duration", duration, above=0)
    if discount_rate:
        duration = max(duration, BATCHES / discount_rate)
    refuse_endless("duration and discount_rate", duration * (event_rate + (discount_rate or 0)))

    rng = random_stream(seed)
    plant, costs = Plant(problem, table, max_queue, rng), []
    if discount_rate:
        runs = round(duration * discount_rate)
        checks.fits_in_memory(f"duration, with {runs:,} runs,", 80.0 * runs)
        for length in tqdm(rng.exponential(1 / discount_rate, runs).tolist(), disable=not progress):
            plant.restart()
            costs.append(plant.run(length))
    else:
        batch = duration / BATCHES
        plant.run(batch)  # forgets the empty start
        costs = [plant.run(batch) / batch for _ in tqdm(range(BATCHES), disable=not progress)]
    return Estimate.from_samples(costs)
