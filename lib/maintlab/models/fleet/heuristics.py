"""Two restricted policies, each with its exact cost, to set beside the best one."""

from dataclasses import replace

import numpy as np

from maintlab.models.fleet import solver
from maintlab.models.fleet.decisions import Chooser
from maintlab.models.fleet.model import Fleet
from maintlab.models.fleet.problem import Problem
from maintlab.models.fleet.solution import FleetSolution


def no_splitting_heuristic(
    fleet: Fleet, discount: float | None = None, horizon: int | None = None
) -> FleetSolution:
    """The best policy that treats machines in the same state alike.

    Theorem 3 says that this is optimal when marginal costs do not rise. That is so under
    deterministic deterioration, but not in general.
    """
    return solver.solve(Problem(fleet, discount, horizon), "no splitting")


def lone_machine(fleet: Fleet) -> Fleet:
    """One machine of the fleet, which pays R(1) for every replacement."""
    return replace(fleet, machines=1, replacement_cost=fleet._prices[..., :2])


def uncoordinated_heuristic(
    fleet: Fleet, discount: float | None = None, horizon: int | None = None
) -> FleetSolution:
    """Each machine follows the policy that would be best were it alone.

    The fleet still pays R(y) when y replacements happen to fall in the same stage. The
    long-run average cost of this policy depends on the start if deterioration is periodic; that
    raises ``ConvergenceError``.
    """
    problem = Problem(fleet, discount, horizon)
    space = solver.state_space(problem)
    alone = lone_machine(fleet).solve(discount, horizon)

    def chooser_at(stage: int) -> Chooser:
        is_kept = np.array([not alone.replace([state], stage) for state in range(problem.states)])
        decisions = space.rank(space.counts * is_kept[:, None])
        return lambda _: decisions

    return solver.search(problem, space, chooser_at, "each machine on its own")
