"""What a fleet solver returns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maintlab.models.fleet.cost_parts import split_cost
from maintlab.models.fleet.problem import Problem
from maintlab.models.fleet.rule import OrderRule
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.compositions import Compositions, Index
from maintlab.numerics.display import summary_html
from maintlab.numerics.estimate import Estimate
from maintlab.numerics.labels import Names
from maintlab.numerics.results import FrozenMap, Result


class CallableCost(float):
    """The cost from a new fleet, which gives the cost from other states when it is called."""

    cost_from: Callable[..., float]

    def __call__(self, states: ArrayLike | None = None, stage: int = 0) -> float:
        """The same as the solution's ``cost_from``."""
        return self.cost_from(states, stage)

    def __reduce__(self) -> tuple[type, tuple[float]]:
        return float, (float(self),)  # A saved number should not drag its solution along.


@dataclass(frozen=True, kw_only=True, eq=False)
class FleetSolution(Result):
    """A policy and its cost from every state of the fleet.

    Attributes:
        discount: δ, or None.
        horizon: T, or None.
        policies: the policies that were searched. For ``Fleet.solve`` it is "all", or "worse
            cluster" where that rule is proved to lose nothing.
        error_bound: the most by which any cost can be off.
        iterations: the policies tried, or the stages of a finite horizon.
        values, decisions: by stage and by rank in ``space``, the cost and the rank of those kept.
    """

    discount: float | None
    horizon: int | None
    policies: str
    error_bound: float
    iterations: int
    problem: Problem = field(repr=False)
    space: Compositions = field(repr=False)
    values: Array = field(repr=False)
    decisions: Index = field(repr=False)

    @property
    def cost(self) -> CallableCost:
        """The cost from a new fleet. ``cost(states, stage)`` is ``cost_from(states, stage)``."""
        cost = CallableCost(self.values[0, -1])
        cost.cost_from = self.cost_from
        return cost

    @cached_property
    def cost_parts(self) -> Mapping[str, float]:
        """``cost`` as operating, replacement and, with a minus sign, salvage."""
        return FrozenMap(split_cost(self.problem, self.space, self.decisions, float(self.cost)))

    @property
    def state_names(self) -> Names | None:
        """From new to failed, if the states have names."""
        return self.problem.fleet.state_names

    def cost_from(self, states: ArrayLike | None = None, stage: int = 0) -> float:
        """The cost from these machine states, in any order, or from a new fleet: f_t of (5).

        Stages count from 0. The long-run average cost is the same from every state.
        """
        return float(self.values[self._row(stage), self.space.rank(self.problem.count(states))])

    def replace(self, states: ArrayLike, stage: int = 0) -> tuple[Any, ...]:
        """The sorted states of the machines to replace, by name if they were given by name.

        A tie goes to replacing fewer.
        """
        replaced = self.replaced_counts(self.problem.count(states), self._row(stage))
        return self.problem.listed(replaced, like=states)

    def replaced_counts(self, counts: Index, stage: int = 0) -> Index:
        """How many to replace in each state; ``counts`` may hold one fleet in each column."""
        decisions = self.decisions[0 if self.horizon is None else stage]
        replaced = counts - self.space.counts[:, decisions[self.space.rank(counts)]]
        replaced[-1] = counts[-1]
        return replaced

    def _row(self, stage: int) -> int:
        last = None if self.horizon is None else self.horizon - 1
        stage = checks.integer("stage", stage, at_most=last)
        return 0 if last is None else stage

    def _columns(self) -> dict[str, Any]:
        """A row for each fleet in each stage, from the new fleet to the failed one."""
        stages, counts = range(len(self.values)), self.space.counts[:, ::-1]
        replaced = np.hstack([self.replaced_counts(counts, stage) for stage in stages])
        columns = {"stage": np.repeat(stages, self.space.size)} if self.horizon else {}
        for verb, table in ("machines", np.tile(counts, len(stages))), ("replace", replaced):
            columns |= {f"{verb} in {name}": table[i] for i, name in enumerate(self.problem.names)}
        return columns | {"cost": self.values[:, ::-1].ravel()}

    def _summary(self) -> dict[str, Any]:
        names = "cost cost_parts error_bound discount horizon policies iterations state_names"
        return {name: getattr(self, name) for name in names.split()}

    def _repr_html_(self) -> str:
        criterion = "total cost" if self.discount is None else f"cost at discount {self.discount}"
        if self.horizon is not None:
            criterion += f", horizon {self.horizon}"
        elif self.discount is None:
            criterion = "long-run average cost"
        return summary_html(
            "Fleet replacement policy",
            {
                "criterion": criterion,
                "cost from a new fleet": self.cost,
                "error bound": f"{self.error_bound:.0e}",
                "fleet states": f"{self.space.size:,}",
                "policies searched": self.policies,
            },
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class FleetApproximation(Result):
    """A rule for a fleet of any size, its cost, and how much better any policy could be.

    Attributes:
        discount: δ, or None for the long-run average cost.
        estimate: the rule's simulated cost from a new fleet, with its 99% interval.
        lower_bound: no policy costs less from a new fleet. It is proved, not simulated.
        cost_parts: ``cost`` as operating, replacement and, with a minus sign, salvage.
    """

    discount: float | None
    estimate: Estimate
    lower_bound: float
    rule: OrderRule
    cost_parts: Mapping[str, float] = field(repr=False)
    problem: Problem = field(repr=False)
    horizon = None

    @property
    def cost(self) -> float:
        """The mean of ``estimate``."""
        return self.estimate.mean

    @property
    def gap(self) -> float:
        """How far ``cost`` is above ``lower_bound``, as a share of the bound."""
        excess = max(self.cost - self.lower_bound, 0.0)
        return excess and (excess / abs(self.lower_bound) if self.lower_bound else math.inf)

    @property
    def state_names(self) -> Names | None:
        """From new to failed, if the states have names."""
        return self.problem.fleet.state_names

    def replace(self, states: ArrayLike) -> tuple[Any, ...]:
        """The sorted states of the machines to replace, by name if they were given by name."""
        return self.problem.listed(self.replaced_counts(self.problem.count(states)), like=states)

    def replaced_counts(self, counts: Index, stage: int = 0) -> Index:
        """How many to replace in each state, in any stage; ``counts`` may have several columns."""
        return self.rule.replaced_counts(counts)

    def _columns(self) -> dict[str, Any]:
        """A failure calls for an order by itself, as if its gain were infinite."""
        return {
            "state": list(self.problem.names),
            "gain": np.r_[self.rule.gains[:-1], np.inf],
            "order when the gains exceed": [self.rule.threshold] * self.problem.states,
            "replace": self.rule.room > 0,
            "up to an order of": self.rule.room,
        }

    def _summary(self) -> dict[str, Any]:
        names = "cost cost_parts estimate lower_bound gap discount state_names"
        return {name: getattr(self, name) for name in names.split()} | {"rule": self.rule._asdict()}

    def _repr_html_(self) -> str:
        criterion = "long-run average" if self.discount is None else f"discount {self.discount}"
        return summary_html(
            "Fleet replacement rule (approximate)",
            {
                "criterion": criterion,
                "simulated cost from a new fleet": self.estimate,
                "lower bound on every policy": self.lower_bound,
                "gap": f"{self.gap:.2%}",
            },
        )
