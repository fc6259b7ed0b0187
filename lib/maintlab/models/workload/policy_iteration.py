"""Policy iteration, on a bounded queue or on the unbounded one.

On the unbounded queue it works on policies that are constant from some level on. Each is valued
exactly (``tail``) and improved at every level, those above its table too, so the table grows to
wherever the optimal policy last changes. It starts from the threshold with the greatest capacity.
An improvement of a stable policy is stable, because the old w is a Lyapunov function for it.
"""

from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg.lapack import dgtsv

from maintlab.models.workload.equations import (
    DOWNTIME,
    KEEP,
    QUEUE,
    REWARDS,
    SPEND,
    STARTS,
    Equations,
    Table,
)
from maintlab.models.workload.evaluation import Evaluator, Valuation
from maintlab.models.workload.policy import (
    EndlessPolicy,
    changes,
    resized_rows,
    threshold_policy,
)
from maintlab.models.workload.solution import QueueSolution
from maintlab.models.workload.tail import tail_savings
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import ConvergenceError

if TYPE_CHECKING:
    from maintlab.models.workload.model import WearingQueue

LARGEST_RESIDUAL = 1e-7
# How far out the optimal policy of an unbounded queue may still change.
MOST_LEVELS, MOST_LEVELS_GENERAL_REPAIR = 10**6, 50_000
FIRST_LEVELS, SHOWN_LEVELS = 24, 201


def evaluator_for(
    model: "WearingQueue", max_queue: int | None, discount_rate: float | None
) -> Evaluator:
    """An evaluator for one queue and criterion, if the problem fits in memory."""
    check_size(model, max_queue)
    return Evaluator(Equations(model, discount_rate or 0.0), bounded=max_queue is not None)


def check_size(model: "WearingQueue", max_queue: int | None, name: str = "max_queue") -> None:
    """Refuse a queue whose equations would not fit in memory. ``name`` says what set its length."""
    states = model.service_rates.size
    level_bytes = 32.0 * (states + 1 + REWARDS) ** 2
    checks.fits_in_memory(f"service_rates, with {states:,} states,", SHOWN_LEVELS * level_bytes)
    if max_queue is not None:
        problem = f"{name}, with {max_queue:,} queue lengths and {states:,} states,"
        checks.fits_in_memory(problem, max_queue * level_bytes)


def optimise(evaluator: Evaluator, max_queue: int | None) -> QueueSolution:
    """The optimal policy, by (3.3)–(3.10) or (4.1)–(4.8)."""
    try:
        return _solution(evaluator, *_iterate(evaluator, _first_guess(evaluator, max_queue)))
    except ConvergenceError:
        if max_queue is None:
            raise
    # A policy on the way can hold the queue at both of its ends, so long that it is two chains
    # to working precision. Slight discounting keeps the values finite until that has passed.
    equations = evaluator.equations
    discount = equations.discount + 1e-11 * equations.outflow.max()
    gentle = evaluator_for(equations.model, max_queue, discount)
    table = _iterate(gentle, _first_guess(gentle, max_queue), tolerated=np.inf)[0]
    return _solution(evaluator, *_iterate(evaluator, table))


def evaluate(evaluator: Evaluator, table: Table) -> QueueSolution:
    """The performance of a given policy."""
    check_size(evaluator.equations.model, len(table) - 1, "policy")
    return _solution(evaluator, table, evaluator.value(table), iterations=0)


def _first_guess(evaluator: Evaluator, max_queue: int | None) -> Table:
    if max_queue is not None and max_queue > 1000:
        # A long queue's policy changes near its two ends, which a short queue finds cheaply.
        short = _iterate(evaluator, _first_guess(evaluator, max_queue // 16), tolerated=np.inf)[0]
        repeats, middle = np.ones(len(short), dtype=int), len(short) // 2
        repeats[middle] += max_queue + 1 - len(short)
        level, state = evaluator.reference
        evaluator.reference = int(repeats[:level].sum()), state
        return short.repeat(repeats, axis=0)
    model = evaluator.equations.model
    states = model.service_rates.size
    rule = threshold_policy(states, max(range(1, states + 1), key=model.capacity))
    return rule.repeat(FIRST_LEVELS if max_queue is None else max_queue + 1, axis=0)


def _iterate(
    evaluator: Evaluator, table: Table, tolerated: float = 1.0
) -> tuple[Table, Valuation, int]:
    seen = set()
    for iteration in range(1, 5000):
        seen.add(hash(table.tobytes()))
        valuation = evaluator.value(table)
        if evaluator.bounded and valuation.residual > tolerated:
            return table, valuation, iteration
        better = _improved(table, valuation.savings, valuation.noise)
        if iteration > 4:
            _widen_keeping(evaluator.equations, table, better, valuation)
        if not evaluator.bounded:
            better = _with_improved_tail(evaluator, better, table[-1], valuation)
        # A return to an earlier policy can only be rounding; the residual then judges the result.
        if hash(better.tobytes()) in seen:
            return table, valuation, iteration
        table = better
    raise ConvergenceError("Policy iteration did not settle in 5,000 steps.")


def _improved(table: Table, savings: Array, noise: Array) -> Table:
    """The better action wherever one is clearly better; a tie keeps the present one."""
    better = np.where(np.abs(savings) > noise, savings > 0, table)
    better[:, 0], better[:, -1] = True, False
    return better


def _widen_keeping(equations: Equations, table: Table, better: Table, valuation: Valuation) -> None:
    """Carry each change from maintaining to keeping as far as it goes, in ``better``.

    Keeping at one level makes keeping next to it worth more, so plain policy iteration can move a
    boundary by one level a step. Within one server state that race is only tridiagonal.
    """
    for state in np.flatnonzero((table & ~better).any(axis=0)):
        up, down = (
            rates[KEEP, state] / equations.outflow[state]
            for rates in (equations.up, equations.down)
        )
        direct = np.where(table[:, state], -valuation.savings[:, state], 0.0)
        while True:
            kept = ~better[:, state]
            gains = dgtsv(-down * kept[1:], np.ones(kept.size), -up * kept[:-1], direct * kept)[3]
            with_neighbours = direct + np.convolve(gains, [up, 0, down])[1:-1]
            more = table[:, state] & ~kept & (with_neighbours > valuation.noise[:, state])
            if not more.any():
                break
            better[more, state] = False


def _with_improved_tail(
    evaluator: Evaluator, table: Table, rule: Table, valuation: Valuation
) -> Table:
    """``table``, followed by better decisions for the levels above it, which now use ``rule``."""
    count = 3 * len(table)
    distances, savings, noise = tail_savings(
        evaluator.equations, evaluator.step(rule), valuation.top, count
    )
    # Far out, rounding hides a constant saving, so a tie takes the last clear decision below it.
    clear = np.where(np.abs(savings) > noise, np.arange(len(savings))[:, None], 0)
    latest = np.maximum.accumulate(clear), np.arange(rule.size)
    wanted = _improved(np.broadcast_to(rule, savings.shape), savings[latest], noise[latest])

    last_change = changes(wanted)[-1]
    if last_change == 0 and (wanted[0] == table[-1]).all():
        return table
    if last_change < count:
        # Spare rows let a boundary that is still moving go on inside the table.
        longer = np.vstack([table, wanted[: max(len(table) // 2, last_change + 2)]])
    else:
        general = evaluator.equations.distribution is not None
        limit = MOST_LEVELS_GENERAL_REPAIR if general else MOST_LEVELS
        if len(table) > 1000 and len(table) + distances[last_change - 1] > limit:
            raise ConvergenceError(
                f"The optimal policy still changes at a queue of about {distances[last_change]:.1e}"
                f", and the limit is {limit:,}; set max_queue to solve a bounded queue."
            )
        longer = np.vstack([table, wanted[:count], rule])
    check_size(evaluator.equations.model, len(longer), "The optimal policy")
    return longer


def _solution(
    evaluator: Evaluator, table: Table, valuation: Valuation, iterations: int
) -> QueueSolution:
    equations, averages, savings = evaluator.equations, valuation.averages, valuation.savings
    holding = equations.model.holding_cost * averages[QUEUE]
    residual = valuation.residual
    if iterations:
        regret = np.where(table, -savings, savings) * equations.outflow
        weight = equations.model.holding_cost * np.arange(len(table)) + holding + averages[SPEND]
        regret = regret[:, 1:] * equations.exposure / weight[:, None]
        residual = max(residual, regret[:, :-1].max(initial=0))
    if not residual <= LARGEST_RESIDUAL:
        raise ConvergenceError(
            f"The equations hold only to a relative {residual:.0e}: "
            "the model's rates or costs are too far apart for double precision."
        )

    policy: Table = checks.frozen(table.copy())
    if not evaluator.bounded:
        rows = max(SHOWN_LEVELS, len(table) + 1)
        step, extra = evaluator.step(table[-1]), rows - len(table)
        above = tail_savings(equations, step, valuation.top, extra)[1][:extra]
        policy = EndlessPolicy(table[resized_rows(len(table), rows)])
        savings = np.vstack([savings, above])
    savings[:, [0, -1]] = np.nan
    duration = 1 / equations.discount if equations.discount else 1.0
    return QueueSolution(
        cost=float((holding + averages[SPEND]) * duration),
        policy=policy,
        holding_cost=float(holding * duration),
        maintenance_cost=float(averages[SPEND] * duration),
        mean_queue=float(averages[QUEUE]),
        availability=float(1 - averages[DOWNTIME]),
        maintenance_frequency=float(averages[STARTS]),
        savings=checks.frozen(savings),
        residual=float(residual),
        iterations=iterations,
        max_queue=len(table) - 1 if evaluator.bounded else None,
        discount_rate=equations.discount or None,
    )
