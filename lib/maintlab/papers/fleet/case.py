"""The fleet notebook's parameters, the ``Fleet`` that they describe, and its policy in words."""

from collections import Counter
from dataclasses import replace
from itertools import groupby
from types import SimpleNamespace
from typing import Any

import numpy as np

from maintlab.compendium import paths
from maintlab.compendium.parameters import (
    Reader,
    integer,
    matrix,
    number,
    number_or_numbers,
    numbers,
    optional,
)
from maintlab.models.fleet import Fleet, FleetSolution
from maintlab.models.fleet.problem import Problem, count_states
from maintlab.models.fleet.solver import check_solvable
from maintlab.numerics import checks
from maintlab.numerics.errors import InputError

PARAMETERS: dict[str, Reader] = {
    "machines": integer,
    "transitions": matrix,
    "operating_cost": number_or_numbers,
    "salvage": number_or_numbers,
    "fixed_cost": number,
    "unit_cost": number,
    "scale_exponent": number,
    "replacement_cost": optional(number_or_numbers),
    "price_growth": number,
    "discount": optional(number),
    "horizon": optional(integer),
    "states": optional(numbers),
}
_UNSTATED = dict.fromkeys(PARAMETERS) | {
    "fixed_cost": 0,
    "unit_cost": 0,
    "scale_exponent": 1,
    "price_growth": 0,
}
_LARGEST_GROWTH = 1e30


def build(case: SimpleNamespace) -> Fleet:
    """The fleet, with R(y) = fixed_cost + unit_cost · y^scale_exponent unless R is listed."""
    fixed = checks.number("fixed_cost", case.fixed_cost, at_least=0)
    unit = checks.number("unit_cost", case.unit_cost, at_least=0)
    exponent = checks.number("scale_exponent", case.scale_exponent, above=0, at_most=10)
    growth = checks.number("price_growth", case.price_growth, above=-1)

    def price(replaced: int) -> float:
        return fixed + unit * replaced**exponent if replaced else 0.0

    fleet = Fleet(
        machines=case.machines,
        transitions=case.transitions,
        operating_cost=case.operating_cost,
        replacement_cost=price if case.replacement_cost is None else case.replacement_cost,
        salvage=case.salvage,
    )
    problem = Problem(fleet, case.discount, case.horizon)
    check_solvable(problem)
    count_states(case.states, problem.machines, problem.states)
    return _with_growing_prices(fleet, problem, growth) if growth else fleet


def example(name: str, **changes: Any) -> SimpleNamespace:
    """A case of ``data/inputs/fleet.yaml``, ready for ``build``."""
    given = _UNSTATED | paths.inputs("fleet")[name] | changes
    return SimpleNamespace(**{key: read(key, given[key]) for key, read in PARAMETERS.items()})


def criterion_name(solution: FleetSolution) -> str:
    """What the solution's cost is."""
    if solution.horizon is None:
        return "average cost per stage" if solution.discount is None else "discounted cost"
    kind = "total" if solution.discount is None else "discounted"
    return f"{kind} cost of {_counted(solution.horizon, 'stage')}"


def describe_policy(case: SimpleNamespace, fleet: Fleet, solution: FleetSolution) -> str:
    """The decision for the case's states, or else the triggers of an order, in one line."""
    if case.states is not None:
        return f"replace {_machines(solution.replace(case.states))}"
    return "; ".join(_rules(fleet, solution))


def advice(case: SimpleNamespace, fleet: Fleet, solution: FleetSolution) -> str:
    """What to do and what it costs."""
    cost = f"The {criterion_name(solution)} is {solution.cost(case.states):.6g}"
    if case.states is None:
        is_average = solution.discount is None and solution.horizon is None
        sentences = [f"{cost}." if is_average else f"{cost}, starting from a new fleet."]
    else:
        sentences = [f"Now {describe_policy(case, fleet, solution)}.", f"{cost}."]
    rules = "; ".join(_rules(fleet, solution))
    sentences += [
        f"As a guide, when the other machines are new: {rules}.",
        "For any other mix, give its `states` or call `solution.replace(states)`.",
    ]
    if (solution.horizon or 1) > 1:
        sentences.append("This is the rule for the first stage; it may change as the end nears.")
    if case.replacement_cost is not None:
        sentences.append("The listed `replacement_cost` stands in for the fixed and unit costs.")
    return " ".join(sentences)


def _rules(fleet: Fleet, solution: FleetSolution) -> list[str]:
    """Exact statements about fleets whose machines are new but for one cluster and one failure."""
    machines, failed = fleet.machines, fleet.transitions.shape[-1] - 1

    def replaced(*used: int) -> tuple[int, ...]:
        return solution.replace([*used] + [0] * (machines - len(used)))

    def least_cluster(state: int) -> int:
        return next((n for n in range(1, machines + 1) if state in replaced(*[state] * n)), 0)

    triggers = ["a machine fails"]
    for count, run in groupby(range(failed - 1, 0, -1), least_cluster):
        if count:
            triggers.append(f"{count} {'is' if count == 1 else 'are'} in {_one_of(sorted(run))}")
    rules = [f"order when {_listed(triggers, 'or')}"]
    if replaced():
        rules.insert(0, f"even in a new fleet, replace {_machines(replaced())}")
    if machines > 1 and failed > 1:
        joining = [state for state in range(1, failed) if state in replaced(state, failed)]
        action = f"also replace one in {_one_of(joining)}" if joining else "keep a working one"
        rules.append(f"with a failed machine, {action}")
    return rules


def _one_of(states: list[int]) -> str:
    if len(states) > 2 and states[-1] - states[0] == len(states) - 1:
        return f"any of states {states[0]}–{states[-1]}"
    return " or ".join(f"state {state}" for state in states)


def _machines(states: tuple[int, ...]) -> str:
    clusters = [f"{_counted(n, 'machine')} in state {i}" for i, n in Counter(states).items()]
    return _listed(clusters, "and") if clusters else "nothing"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _listed(phrases: list[str], conjunction: str) -> str:
    *most, final = phrases
    return f"{', '.join(most)} {conjunction} {final}" if most else final


def _with_growing_prices(fleet: Fleet, problem: Problem, growth: float) -> Fleet:
    if problem.horizon is None:
        raise InputError("price_growth must be 0 unless a horizon is given.")
    if problem.horizon * np.log1p(growth) > np.log(_LARGEST_GROWTH):
        raise InputError(f"price_growth multiplies prices by more than {_LARGEST_GROWTH:g}.")
    prices = [(1 + growth) ** t * problem.stage(t).replacement_cost for t in range(problem.horizon)]
    return replace(fleet, replacement_cost=prices)
