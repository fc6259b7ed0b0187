"""A fleet together with its criterion: what every solver and the simulator start from."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.compositions import Index
from maintlab.numerics.errors import InputError

if TYPE_CHECKING:
    from maintlab.models.fleet.model import Fleet


class Stage(NamedTuple):
    """The parameters in force in one stage: p_ij, m(i), R(y) and s(i)."""

    transitions: Array
    operating_cost: Array
    replacement_cost: Array
    salvage: Array


class Problem:
    """A fleet with a checked discount and horizon. ``weight`` is δ, or 1 without a discount."""

    def __init__(self, fleet: "Fleet", discount: float | None, horizon: int | None) -> None:
        self.machines, self.states = fleet.machines, int(fleet.transitions.shape[-1])
        self.horizon = None if horizon is None else checks.integer("horizon", horizon, at_least=1)
        if discount is not None:
            below = 1 if horizon is None else None
            discount = checks.number("discount", discount, at_least=0, at_most=1, below=below)
        self.discount = discount
        self.weight = 1.0 if discount is None else discount
        self.is_average = discount is None and horizon is None
        salvage = fleet.salvage if np.ndim(fleet.salvage) else np.full(self.states, fleet.salvage)
        self._tables = Stage(fleet.transitions, fleet.operating_cost, fleet._prices, salvage)
        self._varies = [t.ndim > n for t, n in zip(self._tables, (2, 1, 1, 1), strict=True)]
        self.is_stationary = not any(self._varies)
        for name, table, varies in zip(Stage._fields, self._tables, self._varies, strict=True):
            if varies:
                self._check_length(name, len(table))
        self.final_salvage: Array = salvage[self.horizon] if self._varies[-1] else salvage

    def stage(self, stage: int) -> Stage:
        """The parameters of a stage, counted from 0."""
        pairs = zip(self._tables, self._varies, strict=True)
        return Stage(*(table[stage] if varies else table for table, varies in pairs))

    def distinct_stages(self) -> list[Stage]:
        """Every stage, or only the first if they are all alike."""
        return [self.stage(t) for t in range(1 if self.is_stationary else self.horizon or 1)]

    def _check_length(self, name: str, length: int) -> None:
        if self.horizon is None:
            raise InputError(f"horizon must be given, because {name} changes from stage to stage.")
        needed = self.horizon + (name == "salvage")
        if length < needed:
            raise InputError(
                f"{name} must list {needed} stages for horizon = {self.horizon}, not {length}."
            )


def count_states(states: Any, machines: int, parts: int, name: str = "states") -> Index:
    """How many machines are in each state, from a list of their states; None is a new fleet."""
    listed = np.zeros(machines) if states is None else checks.vector(name, states, size=machines)
    for place in np.flatnonzero((listed % 1 != 0) | (listed < 0) | (listed >= parts)):
        checks.integer(f"{name}[{place}]", listed[place], at_most=parts - 1)
    return np.bincount(listed.astype(np.intp), minlength=parts)


def list_states(counts: Any) -> tuple[int, ...]:
    """The sorted states of the machines, from their counts."""
    return tuple(np.repeat(np.arange(len(counts)), counts).tolist())
