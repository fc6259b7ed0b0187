"""The parameters of the group maintenance notebook."""

from types import SimpleNamespace

from maintlab.compendium.parameters import Reader, integer, number, number_or_numbers, word
from maintlab.models.group import GroupMaintenance, stable_cycles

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
