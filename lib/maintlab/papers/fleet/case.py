"""The fleet notebook's parameters, the ``Fleet`` that they describe, and its answer."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from maintlab.compendium import paths
from maintlab.compendium.answer import Answer
from maintlab.compendium.parameters import (
    Reader,
    discount,
    integer,
    matrix,
    names,
    number,
    number_or_numbers,
    numbers,
    optional,
    text,
)
from maintlab.models.fleet import Fleet
from maintlab.models.fleet.approximation import check_approximable
from maintlab.models.fleet.problem import Problem
from maintlab.models.fleet.solver import check_one_average, check_size
from maintlab.numerics import checks, labels
from maintlab.numerics.errors import InputError
from maintlab.papers.fleet.advice import advice, approximate_advice, describe_policy, states_today


def _conditions(name: str, value: Any) -> list[Any]:
    """Each machine's state, by number or by name."""
    try:
        return numbers(name, value)
    except InputError:
        if not any(character.isalpha() for character in str(value)):
            raise
        return names(name, value)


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
    "discount": optional(discount),
    "horizon": optional(integer),
    "states": optional(_conditions),
    "state_names": optional(names),
    "fitted": optional(text),
}
BY_STATE = ("transitions", "operating_cost", "salvage")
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

    _refuse_costs_of_another_size(case)
    fleet = Fleet(
        machines=case.machines,
        transitions=case.transitions,
        operating_cost=case.operating_cost,
        replacement_cost=price if case.replacement_cost is None else case.replacement_cost,
        salvage=case.salvage,
        state_names=getattr(case, "state_names", None),
    )
    problem = fleet.problem(case.discount, case.horizon)
    _check_answerable(problem)
    problem.count(states_today(case, fleet))
    return _with_growing_prices(fleet, problem, growth) if growth else fleet


def answer(case: SimpleNamespace) -> Answer:
    """The best policy for the case, its cost from the case's states, and the advice."""
    fleet = build(case)
    is_listed = case.replacement_cost is not None
    unused = ("fixed_cost", "unit_cost", "scale_exponent") if is_listed else ()
    if _why_too_large(fleet.problem(case.discount, case.horizon)):
        return _approximate_answer(case, fleet, unused)
    solution = fleet.solve(case.discount, case.horizon)
    return Answer(
        model=fleet,
        solution=solution,
        cost=solution.cost_from(states_today(case, fleet)),
        policy=describe_policy(case, fleet, solution),
        recommendation=advice(case, fleet, solution),
        unused=unused,
    )


def example(name: str, **changes: Any) -> SimpleNamespace:
    """A case of ``data/inputs/fleet.yaml``, ready for ``build``."""
    given = _UNSTATED | paths.inputs("fleet")[name] | changes
    return SimpleNamespace(**{key: read(key, given[key]) for key, read in PARAMETERS.items()})


def _why_too_large(problem: Problem) -> str:
    """Empty if the exact solver can take the problem."""
    try:
        check_size(problem)
    except InputError as refusal:
        return str(refusal)
    return ""


def _check_answerable(problem: Problem) -> None:
    check_one_average(problem)
    if too_large := _why_too_large(problem):
        try:
            check_approximable(problem)
        except InputError as refusal:
            raise InputError(f"{too_large} Nor can it be approximated. {refusal}") from None


def _approximate_answer(case: SimpleNamespace, fleet: Fleet, unused: tuple[str, ...]) -> Answer:
    found = fleet.approximate(case.discount, seed=1)
    today = found.estimate
    if case.states is not None and case.discount is not None:
        today = fleet.simulate(found, states=states_today(case, fleet), seed=1)
    policy, recommendation = approximate_advice(case, fleet, found, today)
    return Answer(
        model=fleet,
        solution=found,
        cost=today.mean,
        policy=policy,
        recommendation=recommendation,
        unused=unused,
    )


def _refuse_costs_of_another_size(case: SimpleNamespace) -> None:
    """Name them all at once, as a user's own matrix has usually met the default costs."""
    table = labels.labelled(case.transitions)
    rows = case.transitions if table is None else table.values
    if not len(rows) or any(np.ndim(row) != 1 or len(row) != len(rows[0]) for row in rows):
        return
    states = len(rows[0])
    wrong = {
        name: len(costs)
        for name in BY_STATE[1:]
        if isinstance(costs := getattr(case, name), list)
        and len(costs) != states
        and not any(isinstance(entry, list) for entry in costs)
    }
    if wrong and states - len(rows) in (0, 1):
        have = " and ".join(f"{name} has {size} entries" for name, size in wrong.items())
        raise InputError(
            f"transitions has {states} states, but {have}; give {' and '.join(wrong)} "
            f"as {states} numbers from new to failed, or as one number for all states."
        )


def _with_growing_prices(fleet: Fleet, problem: Problem, growth: float) -> Fleet:
    if problem.horizon is None:
        raise InputError("price_growth must be 0 unless a horizon is given.")
    if problem.horizon * np.log1p(growth) > np.log(_LARGEST_GROWTH):
        raise InputError(f"price_growth multiplies prices by more than {_LARGEST_GROWTH:g}.")
    prices = [(1 + growth) ** t * problem.stage(t).replacement_cost for t in range(problem.horizon)]
    return replace(fleet, replacement_cost=prices)
