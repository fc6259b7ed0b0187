"""The machine with no maximum age, over an infinite horizon.

A life need not end here: the best policy may settle in a cheap state for ever, and may first
discard machines until one gets there. So lives cannot be counted, and general policy iteration is
used. Every state can replace, so all that a new machine can reach share one optimal average cost.
"""

import numpy as np

from maintlab.models.aging.policies import REPLACE
from maintlab.models.aging.problem import Tables
from maintlab.models.aging.solution import AgingSolution
from maintlab.numerics.multichain import optimise


def solve_stationary(tables: Tables, discount: float | None) -> AgingSolution:
    """The optimal policy; no discount means average cost."""
    working, operating = tables.failed, tables.operating[1]
    # Ties go to the first action, so the order is: run in N − 1, …, run in 0, run a new machine.
    targets = np.append(np.arange(working)[::-1], REPLACE)
    # Row 0 is the new machine, which must run; row i + 1 is state i.
    costs = np.full((working + 2, working + 1), np.inf)
    keeping = np.full((working, working), np.inf) if tables.repair is None else tables.repair[1]
    costs[1:-1, :-1] = (np.where(np.eye(working), 0, keeping) + operating)[:, ::-1]
    costs[:, -1] = np.append(0, tables.replacement[1]) + operating[0]
    moves = np.zeros((working + 1, working + 2))
    moves[:, 1:] = tables.moves[1][np.maximum(targets, 0)]

    optimum = optimise(costs, moves, 1.0 if discount is None else discount)
    periods = 1.0 if discount is None else 1 / (1 - discount)
    values = optimum.relative_values[1:, None]
    return AgingSolution(
        cost=optimum.rate * periods,
        error_bound=(optimum.rate_error + 2 * float(np.spacing(abs(optimum.rate)))) * periods,
        policy=targets[optimum.actions[1:], None],
        values=values if discount is None else values + optimum.rate * periods,
        discount=discount,
        iterations=optimum.iterations,
    )
