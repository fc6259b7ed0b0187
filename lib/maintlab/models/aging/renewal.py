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

Rent is also charged while the machine is out of service. Work of d periods therefore takes
g (1 + α + … + α^(d − 1)) from its price, and discounts what follows by α^d.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dgemv

from maintlab.models.aging.policies import Policy, best_actions
from maintlab.models.aging.problem import REPLACE, Problem
from maintlab.models.aging.solution import AgingSolution
from maintlab.numerics.checks import Array
from maintlab.numerics.multichain import discounted_length


class Life(NamedTuple):
    """Discounted expectations over one machine's life, from new to replacement."""

    cost: float
    turnover: float  # the cost with every payment taken as positive, which sets the rounding
    length: float
    parts: tuple[float, ...] = ()  # of the cost: operating, repair and replacement

    @property
    def rent(self) -> float:
        """The cost per period, g."""
        return self.cost / self.length


def solve_by_renewal(tables: Problem, discount: float | None) -> AgingSolution:
    """The optimal policy over an infinite horizon; no discount means average cost."""
    alpha = 1.0 if discount is None else discount
    actions = np.full(tables.replacement.shape, REPLACE)
    life = expected_life(tables, actions, alpha)
    sweeps = 0
    while True:
        sweeps += 1
        running, values = sweep(tables, life.rent, alpha)
        replacing, repair, delay = _net_prices(tables, life.rent, alpha)
        repairing = None if repair is None else repair + delay * running[:, None, :]
        replacing = replacing[:-1, : tables.choosing]
        actions = best_actions(tables, running, replacing, abs(life.rent), repairing)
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
        cost_parts=tables.parts(*(part / better.length * periods for part in better.parts)),
        error_bound=float(error * periods),
        policy=actions.T,
        values=values.T if discount is None else values.T + life.rent * periods,
        discount=discount,
        iterations=sweeps,
        state_names=tables.state_names,
    )


def sweep(tables: Problem, rent: float, alpha: float) -> tuple[Array, Array]:
    """The cost less rent of running on, and the least such cost w, each by [age, state]."""
    running = tables.operating - rent
    values, repair, delay = _net_prices(tables, rent, alpha)
    moves = tables.moves.transpose(0, 2, 1)
    rows = zip(moves[::-1], values[:0:-1], running[::-1], values[-2::-1, :-1], strict=True)
    for back, (matrix, later, run, best) in enumerate(rows, 1):
        # run += α P later, in place. Calls, not arithmetic, set the time at usual sizes.
        dgemv(alpha, matrix, later, 1.0, run, 0, 1, 0, 1, 1, 1)
        np.minimum(best, run, out=best)
        if repair is not None:
            best = values[-1 - back, : len(delay)]
            np.minimum(best, (repair[-back] + delay * run).min(axis=1), out=best)
    values[0] = np.nan
    values[0, 0] = running[0, 0]
    return running, values


def expected_life(tables: Problem, actions: Policy, alpha: float) -> Life:
    """Follow a new machine forward under ``actions[age, state]`` until it is replaced."""
    replaced = actions == REPLACE
    end = 1 + int(replaced[1:].all(axis=1).argmax())
    targets = np.maximum(actions[:end], 0)
    repaired = ~replaced[:end] & (targets < np.arange(tables.failed + 1))
    # Discounted chances of being found in each state at each age, and of then running in it.
    found = np.zeros((end + 1, tables.failed + 1))
    used = (~replaced[:end, :-1]).astype(float)
    found[0, 0] = used[0, 0] = 1
    moves, any_repair = tables.moves[:end].transpose(0, 2, 1), repaired.any(axis=1).tolist()
    rows = zip(moves, found[:-1, :-1], used, found[1:], strict=True)
    for age, (matrix, here, run, later) in enumerate(rows):
        run *= here
        if any_repair[age]:
            kept = (found[age] * ~replaced[age])[: tables.choosing]
            kept *= alpha ** (repaired[age, : kept.size] * tables.repair_time)
            run[:] = np.bincount(targets[age, : kept.size], kept, tables.failed)
        dgemv(alpha, matrix, run, 0.0, later, 0, 1, 0, 1, 0, 1)
    ended = found[1:] * replaced[1 : end + 1]
    payments = [used * tables.operating[:end], np.zeros(1), ended * tables.replacement[1 : end + 1]]
    length = used.sum()
    if tables.downtime is not None:
        length += ended.sum(axis=0) @ discounted_length(alpha, tables.replacement_time)
    if tables.repair is not None:
        ages, states = np.nonzero(repaired)
        payments[1] = found[ages, states] * tables.repair[ages, states, targets[ages, states]]
        length += found[ages, states] @ discounted_length(alpha, tables.repair_time)[states]
    parts = tuple(float(part.sum()) for part in payments)
    turnover = float(sum(np.abs(part).sum() for part in payments))
    return Life(sum(parts), turnover, float(length), parts)


def _net_prices(problem: Problem, rent: float, alpha: float) -> tuple[Array, Array | None, Array]:
    """B and C less the rent of their time out of service, and α^(time of a repair) by state."""
    delay = alpha ** problem.repair_time[:, None].astype(float)
    if problem.downtime is None:
        return problem.replacement.copy(), problem.repair, delay
    idle = rent * discounted_length(alpha, problem.downtime)
    repair = None if problem.repair is None else problem.repair - idle[1, : len(delay), None]
    return problem.replacement - idle[0], repair, delay
