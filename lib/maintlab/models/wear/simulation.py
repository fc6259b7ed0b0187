"""Simulators of a server's lifetime and of the whole system. They use no solver's numerics."""

import math
from bisect import bisect
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maintlab.models.wear.arguments import checked_interval
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate, random_stream, refuse_endless

if TYPE_CHECKING:
    from maintlab.models.wear.model import WearQueue
    from maintlab.models.wear.process import WearProcess

LIFETIMES = 500_000
EVENTS = 400_000
BATCHES = 30
PARTS = ("replacement", "holding", "work", "outsourcing")
# Small enough to stay in the processor's cache.
_BLOCK = 2**14


def sample_lifetimes(
    process: "WearProcess", lifetimes: int = LIFETIMES, *, seed: int | None = None
) -> Array:
    """Independent lifetimes, each from its own path of the environment."""
    count = checks.integer("lifetimes", lifetimes, at_least=1)
    checks.fits_in_memory(f"lifetimes={count}", 32.0 * count)
    if not process.wear_rates.any():
        raise InputError("wear_rates are all 0, so a lifetime never ends and cannot be simulated.")
    stream = random_stream(seed)
    if len(process.generator) == 1:
        return np.full(count, process.threshold / process.wear_rates[0])
    shares = _long_run_shares(process.generator)
    life = process.threshold / float(shares @ process.wear_rates)
    jumps = life * float(shares @ -process.generator.diagonal())
    # Lifetimes advance a block at a time, so a few take about as long as a few hundred.
    refuse_endless("generator and lifetimes", max(count, 500) * jumps)
    start = shares if process.initial is None else process.initial
    firsts = stream.choice(start.size, count, p=start)
    blocks = np.array_split(firsts, math.ceil(count / _BLOCK))
    table = _alias_table(process.generator)
    return np.concatenate([_run_to_failure(process, table, block, stream) for block in blocks])


def sample_wear_path(
    process: "WearProcess", interval: float, cycles: int, *, seed: int | None = None
) -> tuple[Array, Array, NDArray[np.int_]]:
    """Times, wear and the next state at each corner of one path, renewed every ``interval``."""
    stream, limit = random_stream(seed), process.threshold
    start = _long_run_shares(process.generator) if process.initial is None else process.initial
    state = int(stream.choice(start.size, p=start))
    now, corners = 0.0, []
    for end in interval * np.arange(1, cycles + 1):
        wear = 0.0
        while now < end:
            corners.append((now, wear, state))
            row, rate = process.generator[state].clip(min=0), process.wear_rates[state]
            jump = now + stream.exponential(1 / row.sum()) if row.any() else math.inf
            failure = now + (limit - wear) / rate if rate and wear < limit else math.inf
            then = min(jump, failure, end)
            now, wear = then, limit if then == failure else min(wear + rate * (then - now), limit)
            state = int(stream.choice(row.size, p=row / row.sum())) if now == jump else state
        corners.append((now, wear, state))
    times, wears, states = np.array(corners).T
    return times, wears, states.astype(int)


def events_to_simulate(model: "WearQueue", interval: float, service_rates: ArrayLike) -> float:
    """About how many events the shortest valid run has: a warm-up and a cycle a batch."""
    wear = _long_run_shares(model.generator) @ model.lifetime(service_rates).wear_rates
    if interval < math.inf:
        return (BATCHES + 1) * (1 + interval * _event_rate(model))
    return float(model.threshold / wear * _event_rate(model)) if wear else 0.0


def simulate_parts(
    model: "WearQueue",
    interval: float,
    service_rates: ArrayLike,
    *,
    horizon: float | None = None,
    seed: int | None = None,
) -> dict[str, Estimate]:
    """The cost rate and its four parts, from the means of 30 batches of whole cycles.

    The default ``horizon`` holds about 400,000 events. Near instability it must be made longer,
    or the batches will be correlated and the intervals too narrow.
    """
    interval, rates = checked_interval(interval), model._stable(service_rates)
    if horizon is None:
        horizon = EVENTS / (_event_rate(model) + 1 / interval)
    length = checks.number("horizon", horizon, above=0) / BATCHES
    events = length * BATCHES * (_event_rate(model) + 1 / interval)
    refuse_endless("interval and horizon", max(events, events_to_simulate(model, interval, rates)))
    cycles = max(1, round(length / interval)) if interval < math.inf else 0
    system = _System(model, rates, random_stream(seed))

    def batch() -> Array:
        if not cycles:
            return np.array([0.0, *system.run(length)]) / length
        totals = [0.0] * len(PARTS)
        for _ in range(cycles):
            system.wear = 0.0
            costs = (model.servers * model.replacement_cost, *system.run(interval))
            totals = [total + cost for total, cost in zip(totals, costs, strict=True)]
        return np.array(totals) / (cycles * interval)

    batch()
    # With no replacement the long run begins only once the servers have failed.
    while not cycles and any(system.wear_rates) and system.wear < model.threshold:
        batch()
    means = np.array([batch() for _ in range(BATCHES)])
    parts = {name: Estimate.from_samples(means[:, column]) for column, name in enumerate(PARTS)}
    return {"cost": Estimate.from_samples(means.sum(axis=1)), **parts}


class _System:
    """Customers, environment and wear. The outside provider serves at the same rates."""

    def __init__(self, model: "WearQueue", rates: Array, stream: np.random.Generator) -> None:
        self.model, self.rates, self.draws = model, rates.tolist(), _draws(stream)
        self.wear_rates = model._checked_at("wear_rates", rates).tolist()
        self.work_cost = model._checked_at("work_cost", rates).tolist()
        self.jumps = model.generator.clip(min=0).cumsum(axis=1).tolist()
        self.state = int(stream.choice(rates.size, p=_long_run_shares(model.generator)))
        self.customers, self.wear = 0, 0.0

    def run(self, duration: float) -> tuple[float, float, float]:
        """The holding, work and outsourcing costs of the next stretch of time."""
        model, rates, wear_rates, jumps = self.model, self.rates, self.wear_rates, self.jumps
        arrival, servers, limit = model.arrival_rate, model.servers, model.threshold
        state, customers, wear = self.state, self.customers, self.wear
        waited, work, outsourced = 0.0, 0.0, 0
        for exponential, uniform in self.draws:
            leaving = jumps[state][-1]
            busy = customers if customers < servers else servers  # Far quicker than min().
            total = leaving + arrival + rates[state] * busy
            if (gap := exponential / total) > duration:
                gap = duration
            waited += customers * gap
            wear += wear_rates[state] * gap
            duration -= gap
            if duration <= 0:
                break
            pick = uniform * total
            if pick < leaving:
                state = bisect(jumps[state], pick)
            elif pick < leaving + arrival:
                customers += 1
                work += self.work_cost[state]
                outsourced += wear >= limit
            else:
                customers -= 1
        self.state, self.customers, self.wear = state, customers, wear
        return model.holding_cost * waited, work, model.outsourcing_cost * outsourced


def _draws(stream: np.random.Generator) -> Iterator[tuple[float, float]]:
    while True:
        exponentials, uniforms = stream.standard_exponential(_BLOCK), stream.random(_BLOCK)
        yield from zip(exponentials.tolist(), uniforms.tolist(), strict=True)


def _event_rate(model: "WearQueue") -> float:
    jumps = -_long_run_shares(model.generator) @ model.generator.diagonal()
    return float(2 * model.arrival_rate + jumps)


def _long_run_shares(generator: Array) -> Array:
    balance = np.vstack([generator.T[:-1], np.ones(len(generator))])
    shares = np.linalg.solve(balance, np.eye(len(generator))[-1]).clip(min=0)
    return shares / shares.sum()


def _alias_table(generator: Array) -> tuple[Array, NDArray[np.intp]]:
    """Walker's table of jumps: cell (i, j) leads to j below its cut, and to its alias above."""
    states = len(generator)
    cuts = states * generator.clip(min=0) / -generator.diagonal()[:, None]
    targets = np.tile(np.arange(states)[:, None], (states, 1, 2))
    for row, cut in enumerate(cuts):
        unpaired = np.ones(states, dtype=bool)
        for _ in range(states - 1):
            small = np.where(unpaired, cut, np.inf).argmin()
            unpaired[small] = False
            large = np.where(unpaired, cut, -np.inf).argmax()
            targets[row, small, 1] = large
            cut[large] -= 1 - cut[small]
    return (cuts + np.arange(states)).ravel(), targets.ravel()


def _run_to_failure(
    process: "WearProcess",
    table: tuple[Array, NDArray[np.intp]],
    states: NDArray[np.intp],
    stream: np.random.Generator,
) -> Array:
    """Moves a block of servers a jump at a time, and drops each as it fails."""
    (cuts, targets), rates = table, process.wear_rates
    mean_stays = -1 / process.generator.diagonal()
    lifetimes, alive = np.empty(states.size), np.arange(states.size)
    ages, left = np.zeros(states.size), np.full(states.size, process.threshold)
    while alive.size:
        stays = stream.standard_exponential(alive.size) * mean_stays.take(states)
        after = left - stays * rates.take(states)
        if after.min() <= 0:
            failed, going = np.flatnonzero(after <= 0), np.flatnonzero(after > 0)
            lifetimes[alive[failed]] = ages[failed] + left[failed] / rates[states[failed]]
            alive, states = alive.take(going), states.take(going)
            ages, stays, after = ages.take(going), stays.take(going), after.take(going)
        ages, left = ages + stays, after
        picks = stream.random(alive.size) * rates.size
        cells = states * rates.size + picks.astype(np.intp)
        states = targets.take(2 * cells + (picks >= cuts.take(cells)))
    return lifetimes
