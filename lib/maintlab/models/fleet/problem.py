"""A fleet together with its criterion: what every solver and the simulator start from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from maintlab.numerics import checks, labels
from maintlab.numerics.checks import Array
from maintlab.numerics.compositions import Index
from maintlab.numerics.errors import InputError
from maintlab.numerics.labels import Names

DIMENSIONS = 2, 1, 1, 1  # of the entries of a ``Stage``


class Stage(NamedTuple):
    """The parameters in force in one stage: p_ij, m(i), R(y) and s(i)."""

    transitions: Array
    operating_cost: Array
    replacement_cost: Array
    salvage: Array


@dataclass(frozen=True, eq=False)
class FleetTables:
    """A fleet as checked arrays. One that changes by stage has the stage as its first axis."""

    machines: int
    transitions: Array
    operating_cost: Array
    prices: Array
    salvage: Array | float
    state_names: Names | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """A fleet with a discount δ and a horizon T, either of which may be ``None``."""

    fleet: FleetTables
    discount: float | None
    horizon: int | None

    @property
    def machines(self) -> int:
        """N."""
        return self.fleet.machines

    @property
    def states(self) -> int:
        """The number of states of one machine, ā + 1."""
        return int(self.fleet.transitions.shape[-1])

    @property
    def names(self) -> Sequence[Any]:
        """What to call each state: its name, or else its number."""
        return labels.names_or_numbers(self.fleet.state_names, self.states)

    @property
    def weight(self) -> float:
        """δ, or 1 without a discount."""
        return 1.0 if self.discount is None else self.discount

    @property
    def is_average(self) -> bool:
        """Whether the criterion is the long-run average cost of a stage."""
        return self.discount is None and self.horizon is None

    @property
    def is_stationary(self) -> bool:
        """Whether every stage has the same parameters."""
        return tuple(table.ndim for table in self.tables) == DIMENSIONS

    @cached_property
    def tables(self) -> Stage:
        """The parameters of all stages."""
        fleet = self.fleet
        salvage = fleet.salvage + np.zeros(self.states)
        return Stage(fleet.transitions, fleet.operating_cost, fleet.prices, salvage)

    @property
    def final_salvage(self) -> Array:
        """What each machine fetches at the end of the horizon."""
        salvage = self.tables.salvage
        return salvage[self.horizon] if salvage.ndim > 1 else salvage

    def stage(self, stage: int) -> Stage:
        """The parameters of a stage, counted from 0."""
        pairs = zip(self.tables, DIMENSIONS, strict=True)
        return Stage(*(table[stage] if table.ndim > axes else table for table, axes in pairs))

    def distinct_stages(self) -> list[Stage]:
        """Every stage, or only the first if they are all alike."""
        return [self.stage(t) for t in range(1 if self.is_stationary else self.horizon or 1)]

    def changed(self, **tables: Any) -> "Problem":
        """The same problem with some of the fleet's tables replaced."""
        return replace(self, fleet=replace(self.fleet, **tables))

    def count(self, states: Any) -> Index:
        """How many machines are in each state, from their states by number or by name."""
        if _has_names(states):
            states = [self._number(place, state) for place, state in enumerate(states)]
        return count_states(states, self.machines, self.states)

    def listed(self, counts: Index, like: Any) -> tuple[Any, ...]:
        """The sorted states of the machines: by name if the states in ``like`` are."""
        numbers = list_states(counts)
        return tuple(map(self.names.__getitem__, numbers)) if _has_names(like) else numbers

    def _number(self, place: int, state: Any) -> Any:
        if not isinstance(state, str):
            return state
        names = [str(name) for name in self.names]
        keys = [name.casefold() for name in names]
        if state.strip().casefold() not in keys:
            raise InputError(f"states[{place}] is {state!r}; the states are {', '.join(names)}.")
        return keys.index(state.strip().casefold())


def count_states(states: Any, machines: int, parts: int, name: str = "states") -> Index:
    """How many machines are in each state, from a list of their states; None is a new fleet."""
    listed = np.zeros(machines) if states is None else checks.vector(name, states, size=machines)
    for place in np.flatnonzero((listed % 1 != 0) | (listed < 0) | (listed >= parts)):
        checks.integer(f"{name}[{place}]", listed[place], at_most=parts - 1)
    return np.bincount(listed.astype(np.intp), minlength=parts)


def list_states(counts: Any) -> tuple[int, ...]:
    """The sorted states of the machines, from their counts."""
    return tuple(np.repeat(np.arange(len(counts)), counts).tolist())


def _has_names(states: Any) -> bool:
    is_list = np.iterable(states) and not isinstance(states, str)
    return is_list and any(isinstance(state, str) for state in states)
