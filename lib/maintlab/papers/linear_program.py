"""A finite Markov decision process as a linear program.

The process is a list of state–action pairs: pair k starts in ``states[k]``, costs ``costs[k]``
and moves on by row k of ``transitions``, a dense or sparse matrix of pairs × states.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import linprog

from maintlab.numerics.checks import Array
from maintlab.numerics.errors import ConvergenceError


def discounted_values(
    states: ArrayLike, costs: ArrayLike, transitions: Any, discount: float
) -> Array:
    """Optimal discounted cost by state: the largest v with v ≤ cost + discount · P v."""
    moves = sparse.csr_array(transitions)
    return _maximise(np.ones(moves.shape[1]), _origins(states, moves) - discount * moves, costs)


def average_cost(
    states: ArrayLike, costs: ArrayLike, transitions: Any, durations: ArrayLike = 1.0
) -> float:
    """Least long-run cost rate: the largest g with g · duration + w ≤ cost + P w for some w.

    Where the optimal rate depends on the starting state, this is the lowest of them.
    """
    moves = sparse.csr_array(transitions)
    times = np.broadcast_to(np.asarray(durations, dtype=float), moves.shape[0])
    # w is free up to a constant, so its first entry is fixed at zero and g takes that column.
    rows = sparse.hstack([times[:, None], (_origins(states, moves) - moves)[:, 1:]])
    return float(_maximise(np.eye(1, moves.shape[1])[0], rows, costs)[0])


def _origins(states: ArrayLike, moves: Any) -> Any:
    pairs = moves.shape[0]
    return sparse.csr_array((np.ones(pairs), (np.arange(pairs), states)), shape=moves.shape)


def _maximise(objective: Array, rows: Any, limits: ArrayLike) -> Array:
    tolerances = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    result = linprog(-objective, A_ub=rows, b_ub=limits, bounds=(None, None), options=tolerances)
    if not result.success:
        raise ConvergenceError(f"The linear program was not solved: {result.message}")
    return result.x
