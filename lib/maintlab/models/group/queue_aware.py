"""The optimal policy that also sees the queue, by policy iteration with no truncation.

A state is (x, phase): x customers, and w working servers with or without a repair under way. With
none under way and w < N we may start one, which costs S and moves at once to another phase. A
repair runs to its end. The unit cost is charged at each failure, which is the same on average.

When the queue is very long, only the speed at which it drains matters. So far enough out, the
optimal policy is the one with the greatest drift, Σ π_w (μ w - λ_w). We fix that policy from a
level K on. There the relative values v obey

    v[x] = G v[x - 1] + p x + q,

with G the first-passage matrix and p x + q the cost of the passage, less the average cost. That
closes the equations of the levels below K exactly. K doubles until the optimal policy, which is
free below K, agrees with the fixed one from K / 2 on. If that takes very many states, K stops
doubling once the cost stops changing: the levels still in doubt are then all but never reached.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu
from tqdm import tqdm

from maintlab.models.group.cycle import arrivals_by_working
from maintlab.models.group.solution import QueueAwareResult
from maintlab.models.group.thresholds import best_threshold, stable_cycles
from maintlab.numerics import checks, qbd
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import ConvergenceError, InputError
from maintlab.numerics.results import FrozenMap

if TYPE_CHECKING:
    from maintlab.models.group.model import GroupMaintenance

Policy = NDArray[np.bool_]

_MAX_ITERATIONS = 500
_TIE = 1e-12
_UNCHANGED = 1e-9
_WORST_RESIDUAL = 1e-9
_WORST_ERROR = 1e-6
_MANY_STATES = 20_000
_BYTES_PER_STATE = 2500  # measured: the sparse factors dominate


@dataclass(frozen=True, eq=False)
class _Phases:
    """Phase w ≤ N is "w working, no repair"; phase N + 1 + w is "w working, under repair"."""

    working: NDArray[np.int64]
    arrivals: Array
    failures: Array
    moves: Array  # the rates of failures and of completed repairs
    started: NDArray[np.int64]  # where starting a repair leads, for w < N
    service_rate: float
    speed: float  # a typical rate, which scales the equations of immediate moves

    def services(self, levels: int) -> Array:
        return np.minimum(np.arange(levels)[:, None], self.working) * self.service_rate


def solve(model: "GroupMaintenance", *, progress: bool = False) -> QueueAwareResult:
    """The optimal policy for the unbounded queue."""
    if model.holding_cost == 0:
        raise InputError("holding_cost must be positive, or it is best never to repair at all.")
    best_m, phases = best_threshold(model), _phases(model)
    prices = np.array([model.holding_cost, model.setup_cost, model.unit_cost])
    tail, tied = _fastest_drain(model)
    policy = np.atleast_2d(np.arange(model.servers) <= model.servers - best_m.threshold)
    levels, cost = max(32, 2 * model.servers + 2), math.inf
    with tqdm(desc="policy iterations", disable=not progress) as bar:
        while True:
            states = levels * len(phases.working)
            checks.fits_in_memory(
                f"With servers = {model.servers} and holding_cost = {model.holding_cost:g} the "
                f"policy still changes past {len(policy) // 2} customers, and {states} states",
                states * _BYTES_PER_STATE,
            )
            policy = np.vstack([policy, np.tile(tail, (levels - len(policy), 1))])
            policy, averages, residual = _iterate(phases, policy, prices, bar)
            former, cost = cost, float(averages @ prices)
            settled = (policy[levels // 2 :] == tail).all()
            if settled or (states > _MANY_STATES and abs(former - cost) <= _UNCHANGED * cost):
                break
            # Where two actions drain equally fast, the costs decide between them.
            tail = np.where(tied, policy[levels // 2], tail)
            policy, levels = policy[: levels // 2], 2 * levels

    if not (residual <= _WORST_RESIDUAL and cost <= best_m.cost * (1 + _WORST_ERROR)):
        raise ConvergenceError(
            "The rates are too far apart to find the policy in double precision."
        )
    last_change = np.flatnonzero((policy != tail).any(axis=1)).max(initial=-1)
    return QueueAwareResult(
        cost=cost,
        saving=max(best_m.cost - cost, 0.0),
        mean_customers=float(averages[0]),
        cycle_time=float(1 / averages[1]),
        policy=checks.frozen(np.pad(policy[: last_change + 2], ((0, 0), (0, 1)))),
        optimal_below=math.inf if settled else levels // 2,
        best_m=best_m,
        residual=residual,
        cost_parts=FrozenMap(
            dict(zip(best_m.cost_parts, (averages * prices).tolist(), strict=True))
        ),
    )


def _phases(model: "GroupMaintenance") -> _Phases:
    servers, instant = model.servers, model.variant == "instant"
    idle, short = np.arange(servers + 1), np.arange(servers)
    working = idle if instant else np.concatenate([idle, short])
    failures = working * model.failure_rate
    if model.variant == "protected":
        failures[servers + 1 :] = 0.0
    moves = np.diag(failures[1:], -1)
    if not instant:
        moves[servers + 1 :, servers] = model.crew * model.repair_rate / (servers - short)
    return _Phases(
        working=working,
        arrivals=arrivals_by_working(model)[working],
        failures=failures,
        moves=moves,
        started=np.full(servers, servers) if instant else servers + 1 + short,
        service_rate=model.service_rate,
        speed=servers * (model.service_rate + model.failure_rate),
    )


def _fastest_drain(model: "GroupMaintenance") -> tuple[Policy, Policy]:
    """Where the policy of greatest drift starts a repair, and where the two actions tie."""
    servers, failure = model.servers, model.failure_rate
    best = max(cycle.capacity - cycle.arrivals for cycle in stable_cycles(model).values())
    shortfall = best - (np.arange(servers + 1) * model.service_rate - arrivals_by_working(model))
    # The shortfall that builds up until all N work again, if we start now or wait for a failure.
    start, wait = np.zeros(servers), np.full(servers, np.inf)
    for w in range(servers):
        if model.variant != "instant":
            completion = model.crew * model.repair_rate / (servers - w)
            slip = w * failure if model.variant == "exposed" else 0.0
            start[w] = (shortfall[w] + slip * start[w - 1]) / (completion + slip)
        if w:
            wait[w] = shortfall[w] / (w * failure) + min(start[w - 1], wait[w - 1])
    return start <= wait, np.abs(start - wait) <= 1e-9 * model.service_rate / failure


def _iterate(
    phases: _Phases, policy: Policy, prices: Array, bar: tqdm
) -> tuple[Policy, Array, float]:
    """Policy iteration: the best policy with this last row, its averages and its residual."""
    for _ in range(_MAX_ITERATIONS):
        bar.update()
        averages, values = _evaluate(phases, policy)
        gain = float(averages @ prices)
        better, residual = _improve(phases, policy, prices, gain, values @ prices)
        if (better == policy).all():
            return policy, averages, residual
        policy = better
    raise ConvergenceError(f"Policy iteration did not settle in {_MAX_ITERATIONS} steps.")


def _improve(
    phases: _Phases, policy: Policy, prices: Array, gain: float, values: Array
) -> tuple[Policy, float]:
    """Improve every row but the last, which stands for the whole tail; and give the residual.

    The plain step would move a switching curve by one customer at a time. So we sweep upwards, and
    judge each level with the new actions below it, under which v[x - 1] = base + (1 - lost) v[x].
    """
    levels, choice = len(policy), slice(policy.shape[1])
    arrivals, failures = phases.arrivals[choice], phases.failures[choice]
    services, here = phases.services(levels)[:, choice], values[:, choice]
    running = prices[0] * np.arange(levels)[:, None] + prices[2] * failures - gain
    running += failures * np.roll(here, 1, axis=1)
    start = prices[1] + values[:, phases.started]
    scale = np.abs(here) + prices[1] + prices[0] / phases.speed
    # An action gives way only to one that is clearly better, so that ties cannot cycle.
    cutoff = start + np.where(policy, -_TIE, _TIE) * scale
    # With no server and no arrivals, waiting would close the system for good.
    stranded = arrivals + failures == 0
    cutoff[:, stranded], failures = -np.inf, failures + stranded

    better, improved = policy.copy(), here.copy()
    base, lost = np.zeros_like(arrivals), np.ones_like(arrivals)
    for x in range(levels - 1):
        exits = failures + services[x] * lost
        base = (running[x] + services[x] * base) / (exits + arrivals)
        lost = exits / (exits + arrivals)
        wait = base + (1 - lost) * here[x + 1]
        better[x] = starts = wait > cutoff[x]
        improved[x] = np.where(starts, start[x], wait)
        base[starts], lost[starts] = start[x, starts], 1.0
    return better, float((np.abs(improved - here) / scale).max())


def _evaluate(phases: _Phases, policy: Policy) -> tuple[Array, Array]:
    """Long-run averages and relative values of three counts: customers, repairs and failures."""
    levels, size = len(policy), len(phases.working)
    waits = np.ones((levels, size))
    waits[:, : policy.shape[1]] = ~policy
    up, down, jumps = waits * phases.arrivals, waits * phases.services(levels), 1 - waits
    jump = np.zeros((size, size))
    jump[np.arange(len(phases.started)), phases.started] = phases.speed
    leaving = up + down + waits * phases.moves.sum(axis=1) + jumps * phases.speed
    # Columns: the rates of the three counts, then the rate at which time passes.
    customers = waits * np.arange(levels)[:, None]
    rates = np.stack([customers, jumps * phases.speed, waits * phases.failures, waits], axis=-1)

    local = waits[-1, :, None] * phases.moves + jumps[-1, :, None] * jump - np.diag(leaving[-1])
    returns = up[-1, :, None] * qbd.passage_matrix(np.diag(down[-1]), local, np.diag(up[-1]))
    passage_times = np.linalg.inv(-local - returns - np.diag(up[-1]))
    first_tail_level = rates[-1].copy()
    first_tail_level[:, 0] += waits[-1] + up[-1] * (passage_times @ waits[-1])
    rates[-1] += up[-1, :, None] * (passage_times @ first_tail_level)

    # The generator, as lists of origins, targets and rates.
    state = np.arange(levels * size).reshape(levels, size)
    origin, target = np.nonzero(phases.moves)
    choice = slice(len(phases.started))
    entries = [
        (state, state, -leaving),
        (state[1:], state[:-1], down[1:]),
        (state[:-1], state[1:], up[:-1]),
        (state[:, origin], state[:, target], waits[:, origin] * phases.moves[origin, target]),
        (state[:, choice], state[:, phases.started], jumps[:, choice] * phases.speed),
        (state[-1].repeat(size), np.tile(state[-1], size), returns),
    ]
    rows, columns, chain = (np.concatenate(part, axis=None) for part in zip(*entries, strict=True))
    # The empty, fully working system has relative value zero, and the average takes its column.
    rates, fresh = rates.reshape(-1, 4), len(phases.started)
    kept = (columns != fresh) & (chain != 0)
    places = np.append(rows[kept], state), np.append(columns[kept], np.full(state.size, fresh))
    system = sparse.csc_array((np.append(-chain[kept], rates[:, 3] * phases.speed), places))
    factors = splu(system)
    solution = factors.solve(rates[:, :3])
    solution += factors.solve(rates[:, :3] - system @ solution)
    averages, solution[fresh] = solution[fresh] * phases.speed, 0.0
    return averages, solution.reshape(levels, size, 3)
