"""The linear program of Section 4.2, for small fleets.

It has a variable for each state of the fleet and a constraint for each decision in each state.
"""

import numpy as np

from maintlab.models.fleet.decisions import running_fleets, stage_costs
from maintlab.models.fleet.model import Fleet
from maintlab.models.fleet.problem import list_states
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.compositions import Compositions, Index, count_compositions
from maintlab.numerics.exchangeable import step_matrix
from maintlab.papers.linear_program import discounted_values


def solve_linear_program(fleet: Fleet, discount: float) -> dict[tuple[int, ...], float]:
    """The optimal cost of each sorted tuple of machine states, by HiGHS."""
    discount = checks.number("discount", discount, at_least=0, below=1)
    space, origins, costs, transitions = state_decision_pairs(fleet)
    values = discounted_values(origins, costs, transitions, discount)
    return dict(zip(map(list_states, space.counts.T), values.tolist(), strict=True))


def state_decision_pairs(fleet: Fleet) -> tuple[Compositions, Index, Array, Array]:
    """The states, and the origin, cost and row of probabilities of every pair."""
    problem = fleet.problem(None, None)
    machines, parts, stage = problem.machines, problem.states, problem.stage(0)
    entries = count_compositions(machines, 2 * parts - 1) * count_compositions(machines, parts)
    checks.fits_in_memory(f"The linear program for machines = {machines}", 24 * entries)
    space = Compositions(machines, parts)
    # A pair shares the machines among: kept in each working state, replaced in each state.
    pairs = Compositions(machines, 2 * parts - 1).counts
    kept, replaced = pairs[: parts - 1], pairs[parts - 1 :]
    origins = space.rank(kept + replaced[:-1])
    order = np.argsort(origins, kind="stable")
    origins, decisions = origins[order], space.rank(kept)[order]
    decision_cost, fleet_value = stage_costs(space, stage)
    rows = step_matrix(space, stage.transitions)
    costs = decision_cost[decisions] - fleet_value[origins]
    return space, origins, costs, rows[running_fleets(space)[decisions]]
