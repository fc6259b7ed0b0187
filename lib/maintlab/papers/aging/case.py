"""The aging notebook's parameters, and the answer to a case."""

from collections.abc import Mapping
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from maintlab.compendium import paths
from maintlab.compendium.answer import Answer
from maintlab.compendium.parameters import (
    Reader,
    discount,
    flag,
    integer,
    matrix,
    matrix_with_gaps,
    names,
    number,
    number_or_numbers,
    numbers,
    optional,
    text,
)
from maintlab.models.aging import AgingMachine
from maintlab.models.aging.model import check_size, checked_salvage
from maintlab.numerics import labels
from maintlab.numerics.chain_checks import criterion
from maintlab.numerics.errors import InputError
from maintlab.papers.aging.advice import advice, describe_policy
from maintlab.papers.aging.coefficients import from_coefficients

PARAMETERS: dict[str, Reader] = {
    "transitions": matrix,
    "operating_cost": numbers,
    "replacement_cost": numbers,
    "repair_cost": optional(matrix_with_gaps),
    "max_age": optional(integer),
    "survival_factor": number,
    "survival_exponent": number,
    "operating_growth": number_or_numbers,
    "replacement_growth": number_or_numbers,
    "repair_growth": number_or_numbers,
    "growth_exponent": number,
    "discount": optional(discount),
    "horizon": optional(integer),
    "state_names": optional(names),
    "replacement_time": number_or_numbers,
    "repair_time": number_or_numbers,
    "repair_failed": flag,
    "salvage": number_or_numbers,
    "fitted": optional(text),
}

_COSTS = ("operating_cost", "replacement_cost")
_GROWTHS = ("operating_growth", "replacement_growth", "repair_growth")
_TIMES = ("replacement_time", "repair_time")
_AGING = ("survival_factor", "survival_exponent", *_GROWTHS, "growth_exponent")

BY_STATE = ("transitions", *_COSTS, "repair_cost", *_GROWTHS, *_TIMES, "salvage")


def implied(given: Mapping[str, Any]) -> dict[str, Any]:
    """A fitted matrix already holds the machine's wear, so the paper's aging is not laid on top.

    The paper's costs can be inherited only by a machine with as many states as its own.
    """
    inherited = [name for name in _COSTS if name not in given]
    rows = getattr(labels.labelled(given.get("transitions")), "values", given.get("transitions"))
    if inherited and rows is not None and len(rows):
        states, papers = len(rows[0]), len(paths.defaults("aging")["transitions"])
        if states != papers:
            raise InputError(
                f"transitions has {states} states and the default costs are for {papers}, "
                f"so give {' and '.join(inherited)} too."
            )
    if not given.get("fitted"):
        return {}
    return {"max_age": None, "survival_factor": 1, "operating_growth": 0, "replacement_growth": 0}


def build(case: SimpleNamespace, *, surcharge: float = 0.0) -> AgingMachine:
    """The case's machine, with ``surcharge`` added to every replacement cost."""
    arguments = vars(case).copy()
    _, horizon = criterion(arguments.pop("discount"), arguments.pop("horizon"))
    salvage, _ = arguments.pop("salvage", 0), arguments.pop("fitted", None)
    for name in _COSTS:
        if isinstance(arguments[name], list) and len(arguments[name]) == 1:
            arguments[name] = arguments[name][0]
    machine = from_coefficients(**arguments)
    check_size(machine, horizon)
    checked_salvage(machine, salvage, horizon)
    if not surcharge:
        return machine
    price: Any = machine.replacement_cost
    if callable(price):
        return replace(machine, replacement_cost=lambda state, age: price(state, age) + surcharge)
    return replace(machine, replacement_cost=price + surcharge)


def answer(case: SimpleNamespace) -> Answer:
    """Build, solve and advise."""
    machine = build(case)
    solution = machine.solve(case.discount, case.horizon, case.salvage)
    # These defaults add nothing to the model, so they are no inheritance from the paper's example.
    unused = [*_TIMES, "repair_failed", "salvage"]
    unused += _AGING if case.max_age is None else []
    unused += ["repair_growth"] if case.repair_cost is None else []
    unused += ["survival_exponent"] if case.survival_factor == 1 else []
    return Answer(
        model=machine,
        solution=solution,
        cost=solution.cost,
        policy=describe_policy(solution),
        recommendation=advice(case, solution),
        unused=tuple(unused),
    )
