"""The improvement step of policy iteration, at every level of a queue that may have no end."""

import numpy as np
from scipy.linalg.lapack import dgtsv

from maintlab.models.workload.equations import KEEP, Equations
from maintlab.models.workload.evaluation import Evaluator, Valuation, check_memory
from maintlab.models.workload.policy import changes
from maintlab.models.workload.problem import Table
from maintlab.models.workload.tail import tail_savings
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import ConvergenceError
from maintlab.numerics.policy_iteration import clearly_better

# How far out the optimal policy of an unbounded queue may still change.
MOST_LEVELS, MOST_LEVELS_GENERAL_REPAIR = 10**6, 50_000


def improved(evaluator: Evaluator, table: Table, valuation: Valuation, *, widen: bool) -> Table:
    """A better policy, or the same one. ``widen`` pays only once the first few steps are over."""
    better = _decisions(table, valuation.savings, valuation.noise)
    if widen:
        _widen_keeping(evaluator.equations, table, better, valuation)
    if evaluator.bounded:
        return better
    return _with_improved_tail(evaluator, better, table[-1], valuation)


def _decisions(table: Table, savings: Array, noise: Array) -> Table:
    """The better action wherever one is clearly better; a tie keeps the present one."""
    better = clearly_better(table, savings, noise)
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
    wanted = _decisions(np.broadcast_to(rule, savings.shape), savings[latest], noise[latest])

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
    check_memory(evaluator.equations.problem, len(longer), "The optimal policy")
    return longer
