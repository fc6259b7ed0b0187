"""The parameters of the group maintenance notebook, and the answer to one case."""

from types import SimpleNamespace

from maintlab.compendium.answer import Answer
from maintlab.compendium.parameters import Reader, integer, number, number_or_numbers, word
from maintlab.models.group import GroupMaintenance
from maintlab.papers.group.advice import advice
from maintlab.papers.group.studies import stable_cycles

PARAMETERS: dict[str, Reader] = {
    "servers": integer,
    "crew": integer,
    "arrival_rate": number_or_numbers,
    "service_rate": number,
    "failure_rate": number,
    "repair_rate": number,
    "setup_cost": number,
    "unit_cost": number,
    "holding_cost": number,
    "variant": word,
}


def build(case: SimpleNamespace) -> GroupMaintenance:
    """The model, if at least one threshold keeps its queue stable."""
    model = GroupMaintenance(**vars(case))
    stable_cycles(model)
    return model


def answer(case: SimpleNamespace) -> Answer:
    """The best threshold, and what it means."""
    model = GroupMaintenance(**vars(case))
    best = model.solve()
    return Answer(
        model=model,
        solution=best,
        cost=best.cost,
        policy=f"repair at m = {best.threshold} failed",
        recommendation=advice(model, best),
        unused=("crew", "repair_rate") if model.variant == "instant" else (),
    )
