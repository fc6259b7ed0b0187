"""The records notebook's parameters, and the answer to a case."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from maintlab.compendium.answer import Answer
from maintlab.compendium.inspections import fit_inspections
from maintlab.compendium.logs.options import period_for, read_moves, read_period
from maintlab.compendium.parameters import (
    Reader,
    discount,
    flag,
    integer,
    names,
    number_or_numbers,
    optional,
    text,
)
from maintlab.compendium.reading.tables import split_name
from maintlab.models.aging import AgingMachine
from maintlab.models.records import InspectionFit
from maintlab.numerics import checks
from maintlab.numerics.chain_checks import criterion
from maintlab.numerics.errors import InputError
from maintlab.papers.records.advice import advice, describe_policy
from maintlab.papers.records.examples import PUMP_LOG, PUMP_STATES

_MOST_SAMPLES = 100_000


def _file(name: str, value: Any) -> str:
    """The log's whole path, which a kernel in another folder can follow."""
    typed = Path(text(name, str(value) if isinstance(value, Path) else value).strip()).expanduser()
    home = getattr(value, "folder", None) or Path.cwd()
    for path in home / typed, typed.absolute():
        if split_name(path)[0].is_file():
            return str(path)
    raise InputError(f"{name} names the file {typed}, which is not in {home}.")


PARAMETERS: dict[str, Reader] = {
    "records": optional(_file),
    "states": names,
    "asset": text,
    "time": text,
    "state": text,
    "renewed": optional(text),
    "count": optional(text),
    "moves": optional(read_moves),
    "exact_failure": flag,
    "day_first": optional(flag),
    "encoding": optional(text),
    "period": read_period,
    "operating_cost": number_or_numbers,
    "replacement_cost": number_or_numbers,
    "discount": optional(discount),
    "samples": integer,
}
_COSTS = ("operating_cost", "replacement_cost")
_OF_THE_LOG = ("states", "asset", "time", "state", "exact_failure")


@dataclass(frozen=True, eq=False)
class Study:
    """A log's fit, and the machine that it makes for a ``period`` in the log's unit of time."""

    fit: InspectionFit
    machine: AgingMachine
    period: float
    period_in_words: str


def implied(given: Mapping[str, Any]) -> dict[str, Any]:
    """The example's costs suit only as many states as its own."""
    inherited = [name for name in _COSTS if name not in given]
    if inherited and len(given.get("states", PUMP_STATES)) != len(PUMP_STATES):
        raise InputError(
            f"states lists {len(given['states'])} states and the default costs are for "
            f"{len(PUMP_STATES)}, so give {' and '.join(inherited)} too."
        )
    return {}


def build(case: SimpleNamespace) -> Study:
    """Fit the log. The fitted matrix holds all the wear, so the machine has no age."""
    checks.integer("samples", case.samples, at_least=2, at_most=_MOST_SAMPLES)
    criterion(case.discount, None)
    options = (*_OF_THE_LOG, "renewed", "count", "moves", "day_first", "encoding")
    given = {key: vars(case)[key] for key in options}
    if case.records is None:
        given["renewed"] = case.renewed or "renewed"
    fit = fit_inspections(case.records or PUMP_LOG, **given)
    period, words = period_for(fit, case.period)
    machine = AgingMachine(
        transitions=fit.transitions(period).to_numpy(),
        operating_cost=case.operating_cost,
        replacement_cost=case.replacement_cost,
        state_names=fit.state_names,
    )
    return Study(fit, machine, period, words)


def answer(case: SimpleNamespace) -> Answer:
    """Fit, solve and advise."""
    study = build(case)
    solution = study.machine.solve(case.discount)
    return Answer(
        model=study,
        solution=solution,
        cost=solution.cost,
        policy=describe_policy(solution),
        recommendation=advice(study.fit, solution, study.period_in_words, case.records is None),
        unused=(*_OF_THE_LOG, "samples"),
    )
