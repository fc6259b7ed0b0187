"""Two restricted policies, each with its exact cost, to set beside the best one.

Neither can always bring machines into step, or out of it. If deterioration is periodic, their
long-run average cost may thus depend on the start, and they then raise ``ConvergenceError``.
"""

import numpy as np

from maintlab.models.fleet import solver
from maintlab.models.fleet.decisions import Chooser
from maintlab.models.fleet.model import Fleet
from maintlab.models.fleet.solution import FleetSolution
from maintlab.papers.fleet.related_fleets import smaller_fleet


def no_splitting_heuristic(
    fleet: Fleet, discount: float | None = None, horizon: int | None = None
) -> FleetSolution:
    """The best policy that treats machines in the same state alike.

    Theorem 3 says that this is optimal when marginal costs do not rise. That is so under
    deterministic deterioration, but not in general.
    """
    return solver.solve(fleet.problem(discount, horizon), "no splitting")


def uncoordinated_heuristic(
    fleet: Fleet, discount: float | None = None, horizon: int | None = None
) -> FleetSolution:
    """Each machine follows the policy that would be best were it alone.

    The fleet still pays R(y) when y replacements happen to fall in the same stage.
    """
    problem = fleet.problem(discount, horizon)
    space = solver.state_space(problem)
    alone = smaller_fleet(fleet, 1).solve(discount, horizon)

    def chooser_at(stage: int) -> Chooser:
        is_kept = np.array([not alone.replace([state], stage) for state in range(problem.states)])
        decisions = space.rank(space.counts * is_kept[:, None])
        return lambda _: decisions

    return solver.search(problem, space, chooser_at, "each machine on its own")
