"""One history of a fleet, machine by machine, to be drawn."""

from typing import Any

import numpy as np

from maintlab.models.fleet import Fleet, FleetSolution
from maintlab.models.fleet.problem import list_states
from maintlab.numerics import checks
from maintlab.numerics.compositions import Index
from maintlab.numerics.estimate import random_stream


def sample_path(
    fleet: Fleet,
    solution: FleetSolution,
    stages: int,
    states: Any = None,
    seed: int | None = None,
) -> tuple[Index, np.ndarray]:
    """Each machine's state at the start of each stage, and whether it was then replaced."""
    problem, random = fleet.problem(solution.discount, solution.horizon), random_stream(seed)
    stages = checks.integer("stages", stages, at_least=1, at_most=solution.horizon)
    path = np.empty((stages + 1, fleet.machines), dtype=np.intp)
    path[0] = list_states(problem.count(states))
    replaced = np.zeros((stages, fleet.machines), dtype=bool)
    for number in range(stages):
        for state in solution.replace(path[number], number):
            replaced[number, np.argmax((path[number] == state) & ~replaced[number])] = True
        rows = problem.stage(number).transitions[np.where(replaced[number], 0, path[number])]
        path[number + 1] = random.multinomial(1, rows).argmax(axis=1)
    return path[:-1], replaced
