"""What a policy's cost is made of, found by valuing it again with one kind of cost at a time."""

from dataclasses import replace

import numpy as np

from maintlab.models.fleet.horizon import backward_induction
from maintlab.models.fleet.policy_iteration import iterate_policies
from maintlab.models.fleet.problem import Problem
from maintlab.numerics.compositions import Compositions, Index
from maintlab.numerics.errors import ConvergenceError

VANISHING = 2**-33  # 1 − δ


def split_cost(
    problem: Problem, space: Compositions, decisions: Index, cost: float
) -> dict[str, float]:
    """The parts of ``cost``, which is that of these decisions from a new fleet."""
    unpriced = problem.changed(prices=np.zeros(problem.machines + 1))
    operating = _from_new(unpriced.changed(salvage=0.0), space, decisions)
    salvage = _from_new(unpriced.changed(operating_cost=np.zeros(problem.states)), space, decisions)
    return {"operating": operating, "replacement": cost - operating - salvage, "salvage": salvage}


def _from_new(problem: Problem, space: Compositions, decisions: Index) -> float:
    if problem.horizon is not None:
        values = backward_induction(problem, space, lambda t: lambda _: decisions[t], None)[0]
        return float(values[0, -1])
    try:
        return float(iterate_policies(problem, space, lambda _: decisions[0], None)[0][-1])
    except ConvergenceError:
        if not problem.is_average:
            raise
        # Fleets that never meet share the best average cost, but may divide it differently.
        return VANISHING * _from_new(replace(problem, discount=1 - VANISHING), space, decisions)
