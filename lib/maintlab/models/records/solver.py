"""The fit, and an account of what the log cannot tell."""

from collections.abc import Iterator

import numpy as np

from maintlab.models.records.problem import Problem
from maintlab.models.records.solution import InspectionFit
from maintlab.numerics.panel.maximum import INSTANT, maximise
from maintlab.numerics.panel.uncertainty import Uncertainty, uncertainty


def fit(problem: Problem) -> InspectionFit:
    """The most likely generator, with its intervals."""
    found = uncertainty(*maximise(problem.pairs, problem.moves))
    doubts = (*_thin_states(problem, found), *_thin_rates(problem, found))
    return InspectionFit(
        states=problem.states,
        log_likelihood=found.value,
        assets=problem.assets,
        pairs=round(problem.pairs.weight.sum()),
        mean_gap=float(np.average(problem.pairs.gap, weights=problem.pairs.weight)),
        time_unit=problem.time_unit,
        exact_failure=problem.pairs.exact_entry,
        doubts=doubts,
        notices=problem.notices + doubts,
        _found=found,
    )


def _thin_states(problem: Problem, found: Uncertainty) -> Iterator[str]:
    totals, generator = problem.pairs.totals(), found.surface.generator(found.angles)
    for state, name in enumerate(map(str, problem.states)):
        is_last = state == len(totals) - 1
        if not totals[state].any() and not totals[:, state].any():
            yield f"The state {name!r} is never seen in a pair of visits."
        elif not generator[state].any() and (not is_last or state in problem.moves[0]):
            why = "in the records" if state in problem.moves[0] else "by an allowed move"
            yield f"The state {name!r} is never left {why}, so in the fit it lasts for ever."


def _thin_rates(problem: Problem, found: Uncertainty) -> Iterator[str]:
    for origin, target, angle, low, high in zip(
        *problem.moves, found.angles, *found.intervals(), strict=True
    ):
        rate = f"rate from {str(problem.states[origin])!r} to {str(problem.states[target])!r}"
        if low == 0 and high == np.inf:
            taken = "; it is taken as 0" if angle == 0 else ""
            yield f"The records put no bound on the {rate}, above or below{taken}."
        elif high == np.inf:
            taken = ", and the fit makes that move at once" if angle == INSTANT else ""
            yield f"The {rate} has no upper bound: it is at least {low:.3g}{taken}."
        elif low == 0:
            yield f"The {rate} may be 0: the records show only that it is at most {high:.3g}."
