"""The fleet notebook's parameters, and the ``Fleet`` that they describe."""

from dataclasses import replace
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
from maintlab.models.fleet import Fleet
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


def _with_growing_prices(fleet: Fleet, problem: Problem, growth: float) -> Fleet:
    if problem.horizon is None:
        raise InputError("price_growth must be 0 unless a horizon is given.")
    if problem.horizon * np.log1p(growth) > np.log(_LARGEST_GROWTH):
        raise InputError(f"price_growth multiplies prices by more than {_LARGEST_GROWTH:g}.")
    prices = [(1 + growth) ** t * problem.stage(t).replacement_cost for t in range(problem.horizon)]
    return replace(fleet, replacement_cost=prices)
