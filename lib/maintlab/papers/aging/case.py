"""The aging notebook's parameters, and its advice in plain words."""

from itertools import groupby
from types import SimpleNamespace

import numpy as np

from maintlab.compendium.parameters import (
    Reader,
    integer,
    matrix,
    number,
    number_or_numbers,
    numbers,
    optional,
)
from maintlab.models.aging import REPLACE, AgingMachine, AgingSolution
from maintlab.models.aging.model import check_criterion, check_size
from maintlab.models.aging.solution import criterion_name
from maintlab.papers.aging.coefficients import from_coefficients

PARAMETERS: dict[str, Reader] = {
    "transitions": matrix,
    "operating_cost": numbers,
    "replacement_cost": numbers,
    "repair_cost": optional(matrix),
    "max_age": optional(integer),
    "survival_factor": number,
    "survival_exponent": number,
    "operating_growth": number_or_numbers,
    "replacement_growth": number_or_numbers,
    "repair_growth": number_or_numbers,
    "growth_exponent": number,
    "discount": optional(number),
    "horizon": optional(integer),
}

_MOST_CLAUSES = 6


def build(case: SimpleNamespace, *, surcharge: float = 0.0) -> AgingMachine:
    """The case's machine, with ``surcharge`` added to every replacement cost."""
    arguments = vars(case).copy()
    _, horizon = check_criterion(arguments.pop("discount"), arguments.pop("horizon"))
    arguments["replacement_cost"] = [cost + surcharge for cost in case.replacement_cost]
    machine = from_coefficients(**arguments)
    check_size(machine, horizon)
    return machine


def describe_policy(solution: AgingSolution) -> str:
    """The whole policy in one line, for a batch summary."""
    ages = slice(1, None) if solution.policy.shape[1] > 1 else slice(None)
    columns = [_actions(column) for column in solution.policy.T[ages]]
    if solution.policy.shape[1] == 1:
        return f"at any age, {columns[0]}"
    clauses, first = [], 1
    for actions, run in groupby(columns):
        last = first + len(list(run)) - 1
        clauses.append(f"at {_span('age', first, last)}, {actions}")
        first = last + 1
    return "; ".join(clauses)


def advice(case: SimpleNamespace, solution: AgingSolution) -> str:
    """What to do and what it costs."""
    clauses = describe_policy(solution).split("; ")
    if len(clauses) > _MOST_CLAUSES:
        clauses[_MOST_CLAUSES - 2 : -1] = ["and so on, as the map shows, until"]
        clauses[-2:] = [" ".join(clauses[-2:])]
    plan = "; ".join(clauses)
    sentences = [
        f"{plan[0].upper()}{plan[1:]}. Otherwise let the machine run.",
        f"The {criterion_name(solution.discount, solution.horizon)} is {solution.cost:.6g}.",
    ]
    if solution.horizon is not None and solution.horizon > 1:
        sentences.append("This is the rule for the first period; it may change as the end nears.")
    if case.max_age is None:
        sentences.append(
            "With no maximum age the machine does not age, so the survival and growth "
            "parameters play no part."
        )
    return " ".join(sentences)


def _actions(column: np.ndarray) -> str:
    """One age's actions, as in "repair states 2–3 to state 1 and replace state 4"."""
    phrases, first = [], 0
    choices = [None if target == state else int(target) for state, target in enumerate(column)]
    for target, run in groupby(choices):
        last = first + len(list(run)) - 1
        states = _span("state", first, last)
        if target is not None:
            repair = f"repair {states} to state {target}"
            phrases.append(f"replace {states}" if target == REPLACE else repair)
        first = last + 1
    return " and ".join(phrases)


def _span(noun: str, first: int, last: int) -> str:
    return f"{noun} {first}" if first == last else f"{noun}s {first}–{last}"
