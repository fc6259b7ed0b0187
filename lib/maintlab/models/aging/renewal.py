"""The default solver for a machine with a maximum age: Newton's method on one number.

Charge a rent g for each period of use, and let w(i, t) be the least discounted cost, less rent,
from state i and age t up to and including the next replacement:

    w(i, t) = min( B_i(t),  R_i(t) − g + α Σ_j P_ij(t + 1) w(j, t + 1),  the same after a repair ).

Age only rises, so one backward sweep gives w for any g. The optimal g is the root of w(0, 0), and
then Φ_α = w + g / (1 − α) solves the paper's equations (1); at α = 1, g is the average cost.

For a fixed policy, w(0, 0) is (cost of a life) − g · (length of a life), both discounted. So the
least w(0, 0) is concave and piecewise linear in g, and a Newton step replaces g with cost ÷ length
of the policy that the sweep chose. After the first step g falls strictly until it is optimal, which
rules out cycling. The slope is at most −1, so |w(0, 0)| bounds the error in g. Nothing here uses
the paper's conditions, and no quantity grows as α nears 1.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dgemv

from maintlab.models.aging.policies import REPLACE, Policy, best_actions
from maintlab.models.aging.problem import Tables
from maintlab.models.aging.solution import AgingSolution
from maintlab.numerics.checks import Array


class Life(NamedTuple):
    """Discounted expectations over one machine's life, from new to replacement."""

    cost: float
    turnover: float  # the cost with every payment taken as positive, which sets the rounding
    length: float

    @property
    def rent(self) -> float:
        """The cost per period, g."""
        return self.cost / self.length


def solve_by_renewal(tables: Tables, discount: float | None) -> AgingSolution:
    """The optimal policy over an infinite horizon; no discount means average cost."""
    alpha = 1.0 if discount is None else discount
    actions = np.full(tables.replacement.shape, REPLACE)
    life = expected_life(tables, actions, alpha)
    sweeps = 0
    while True:
        sweeps += 1
        running, values = sweep(tables, life.rent, alpha)
        actions = best_actions(tables, running, tables.replacement[:-1, :-1], abs(life.rent))
        better = expected_life(tables, actions, alpha)
        if not better.rent < life.rent:
            break
        life = better
    rounding = np.finfo(float).eps * (tables.failed + tables.last_age) * life.turnover / life.length
    error = abs(values[0, 0]) + rounding
    values[0, 0] = 0
    periods = 1.0 if discount is None else 1 / (1 - discount)
    return AgingSolution(
        cost=life.rent * periods,
        error_bound=float(error * periods),
        policy=actions.T,
        values=values.T if discount is None else values.T + life.rent * periods,
        discount=discount,
        iterations=sweeps,
    )


def sweep(tables: Tables, rent: float, alpha: float) -> tuple[Array, Array]:
    """The cost less rent of running on, and the least such cost w, each by [age, state]."""
    running = tables.operating - rent
    values = tables.replacement.copy()
    moves, repair = tables.moves.transpose(0, 2, 1), tables.repair
    rows = zip(moves[::-1], values[:0:-1], running[::-1], values[-2::-1, :-1], strict=True)
    for back, (matrix, later, run, best) in enumerate(rows, 1):
        # run += α P later, in place. Calls, not arithmetic, set the time at usual sizes.
        dgemv(alpha, matrix, later, 1.0, run, 0, 1, 0, 1, 1, 1)
        np.minimum(best, run, out=best)
        if repair is not None:
            np.minimum(best, (repair[-back] + run).min(axis=1), out=best)
    values[0] = np.nan
    values[0, 0] = running[0, 0]
    return running, values


def expected_life(tables: Tables, actions: Policy, alpha: float) -> Life:
    """Follow a new machine forward under ``actions[age, state]`` until it is replaced."""
    replaced = actions == REPLACE
    end = 1 + int(replaced[1:].all(axis=1).argmax())
    kept = ~replaced[:end, :-1]
    targets = np.maximum(actions[:end, :-1], 0)
    repaired = kept & (targets < np.arange(tables.failed))
    # Discounted chances of being found in each state at each age, and of then running in it.
    found = np.zeros((end + 1, tables.failed + 1))
    used = kept.astype(float)
    found[0, 0] = used[0, 0] = 1
    moves, any_repair = tables.moves[:end].transpose(0, 2, 1), repaired.any(axis=1).tolist()
    rows = zip(moves, found[:-1, :-1], used, found[1:], strict=True)
    for age, (matrix, here, run, later) in enumerate(rows):
        run *= here
        if any_repair[age]:
            run[:] = np.bincount(targets[age], run, tables.failed)
        dgemv(alpha, matrix, run, 0.0, later, 0, 1, 0, 1, 0, 1)
    payments = [
        used * tables.operating[:end],
        found[1:] * replaced[1 : end + 1] * tables.replacement[1 : end + 1],
    ]
    if tables.repair is not None:
        ages, states = np.nonzero(repaired)
        payments.append(found[ages, states] * tables.repair[ages, states, targets[ages, states]])
    return Life(
        cost=float(sum(part.sum() for part in payments)),
        turnover=float(sum(np.abs(part).sum() for part in payments)),
        length=float(used.sum()),
    )
