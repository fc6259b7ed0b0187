"""From the wear notebook's parameters to a ``WearQueue``."""

import functools
import math
import re
from types import SimpleNamespace
from typing import Any

import numpy as np

from maintlab.compendium import paths
from maintlab.compendium.answer import Answer
from maintlab.compendium.parameters import (
    Reader,
    flag,
    integer,
    matrix,
    names,
    number,
    number_or_numbers,
    optional,
    word,
)
from maintlab.models.wear import FORMS, Plan, RateFunction, WearQueue
from maintlab.models.wear.arguments import by_state, checked_interval
from maintlab.models.wear.solver import DEFAULT_RANGE
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.papers.wear.advice import advice, describe


def _words(name: str, value: Any) -> str | list[str]:
    """One word, or a list of them with or without brackets."""
    entries = re.findall(r"[^\s,;()\[\]\"'“”‘’]+", value) if isinstance(value, str) else value
    if not isinstance(entries, list | tuple) or not entries:
        return word(name, value)
    words = [word(name, entry) for entry in entries]
    return words if len(words) > 1 else words[0]


def _time_or_never(name: str, value: Any) -> Any:
    return "never" if str(value).strip().lower() in ("never", "inf") else number(name, value)


PARAMETERS: dict[str, Reader] = {
    "generator": matrix,
    "service_rates": number_or_numbers,
    "wear_rates": number_or_numbers,
    "wear_form": _words,
    "work_cost": number_or_numbers,
    "work_form": _words,
    "arrival_rate": number,
    "servers": integer,
    "replacement_cost": number,
    "holding_cost": number,
    "outsourcing_cost": number,
    "threshold": number,
    "formulas": word,
    "interval": optional(_time_or_never),
    "optimise_rates": flag,
    "min_rate": optional(number_or_numbers),
    "max_rate": optional(number_or_numbers),
    "all_corners": flag,
    "state_names": optional(names),
}
BY_STATE = ("generator", "service_rates", "wear_rates", "work_cost", "min_rate", "max_rate")


def build(case: SimpleNamespace) -> WearQueue:
    """The model, after a check of every parameter."""
    model = _model(case)
    rates = model.problem().stable(case.service_rates)
    model.lifetime(rates)
    model.problem().checked_at("work_cost", rates)
    fixed_interval(case)
    lowest, highest = rate_bounds(case)
    model.problem().stable(highest, "max_rate")
    if (lowest > highest).any():
        raise InputError("min_rate must not be greater than max_rate.")
    for name, function in (("wear_rates", model.wear_rates), ("work_cost", model.work_cost)):
        if not (function(lowest) >= 0).all():
            raise InputError(f"min_rate must be at least 1 where {name} has the form 'log'.")
    return model


def rate_bounds(case: SimpleNamespace) -> tuple[Array, Array]:
    """The range of the search for service rates. The defaults take in the case's own rates."""
    states, least = len(case.generator), case.arrival_rate / case.servers
    rates = by_state("service_rates", case.service_rates, states)
    lowest = np.minimum(least, rates) if case.min_rate is None else case.min_rate
    highest = np.maximum(DEFAULT_RANGE * least, rates) if case.max_rate is None else case.max_rate
    return by_state("min_rate", lowest, states), by_state("max_rate", highest, states)


def fixed_interval(case: SimpleNamespace) -> float | None:
    """The interval that the case imposes, if any."""
    if case.interval is None:
        return None
    return math.inf if case.interval == "never" else checked_interval(case.interval)


def best_plan(model: WearQueue, case: SimpleNamespace) -> Plan:
    """The plan that optimises whatever the case leaves free."""
    interval, bounds = fixed_interval(case), rate_bounds(case)
    if case.optimise_rates:
        return model.best_rates(interval, bounds=bounds) if interval else model.solve(bounds=bounds)
    if interval:
        return model.evaluate(interval, case.service_rates)
    return model.best_interval(case.service_rates)


def answer(case: SimpleNamespace) -> Answer:
    """The best plan for a case, with advice."""
    model = build(case)
    plan = best_plan(model, case)
    unused = ("service_rates",) if case.optimise_rates else ("min_rate", "max_rate")
    return Answer(
        model=model,
        solution=plan,
        cost=plan.cost,
        policy=describe(plan),
        recommendation=advice(model, case, plan),
        unused=(*unused, "all_corners"),
    )


@functools.cache
def _examples() -> dict[str, Any]:
    return paths.inputs("wear")


def example(name: str, formulas: str = "exact", **changes: Any) -> WearQueue:
    """Example I, II or III of the thesis, with some parameters changed."""
    return _model(SimpleNamespace(**_examples()[name]["parameters"] | changes, formulas=formulas))


def example_as_written(name: str) -> WearQueue:
    """An example with the values that the thesis writes down but did not use in its tables."""
    changes = dict(_examples()[name]["as_written"])
    generator = changes.pop("speed", 1) * example(name).generator
    return example(name, "thesis", generator=generator, **changes)


def _model(case: SimpleNamespace) -> WearQueue:
    states = len(checks.square_matrix("generator", case.generator))
    shared = ["generator", "arrival_rate", "servers", "threshold", "formulas"]
    shared += ["replacement_cost", "holding_cost", "outsourcing_cost"]
    return WearQueue(
        wear_rates=_function("wear_rates", case.wear_rates, "wear_form", case.wear_form, states),
        work_cost=_function("work_cost", case.work_cost, "work_form", case.work_form, states),
        state_names=getattr(case, "state_names", None),
        **{name: getattr(case, name) for name in shared},
    )


def _function(name: str, values: Any, form_name: str, forms: Any, states: int) -> RateFunction:
    if isinstance(forms, list) and len(forms) != states:
        raise InputError(f"{form_name} must be one word or {states} words, not {len(forms)}.")
    for form in forms if isinstance(forms, list) else [forms]:
        checks.choice(form_name, form, FORMS)
    return RateFunction(coefficients=by_state(name, values, states), forms=forms)
