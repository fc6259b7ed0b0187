"""What solving a queue returns, for ever or up to a horizon."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from maintlab.models.workload.policy import EndlessPolicy, describe, policy_columns
from maintlab.models.workload.problem import Table
from maintlab.numerics.checks import Array
from maintlab.numerics.display import summary_html
from maintlab.numerics.labels import Names
from maintlab.numerics.results import FrozenMap, Result


@dataclass(frozen=True, eq=False, kw_only=True)
class QueueSolution(Result):
    """A policy and its performance.

    Without discounting, ``cost`` and its two parts are per unit time and the other measures are
    long-run averages. With it they are present values from (0, B), and the measures are averages
    over time with the weight θ e^(−θt).
    """

    cost: float
    policy: Table = field(repr=False)  # [q, s] is True for maintain
    holding_cost: float = field(repr=False)
    maintenance_cost: float = field(repr=False)
    mean_queue: float  # the customer in service included
    availability: float  # the share of time not under repair
    maintenance_frequency: float  # starts per unit time, forced ones included
    savings: Array = field(repr=False)  # [q, s]: f^D − f^R; NaN in states 0 and B
    residual: float = field(repr=False)  # of the equations solved, relative to the cost rate
    iterations: int = field(repr=False)
    max_queue: int | None = field(repr=False)
    discount_rate: float | None = field(repr=False)
    action: str = field(default="repair", repr=False)  # or "replace"
    state_names: Names | None = field(default=None, repr=False)  # for 0..B

    @property
    def cost_parts(self) -> FrozenMap[float]:
        """``holding``, and ``repair`` or ``replacement``."""
        maintenance = "repair" if self.action == "repair" else "replacement"
        return FrozenMap({"holding": self.holding_cost, maintenance: self.maintenance_cost})

    def _columns(self) -> dict[str, Any]:
        return policy_columns(self.policy, self.action, self.state_names, self.max_queue is None)

    def _summary(self) -> dict[str, Any]:
        measures = "mean_queue", "availability", "maintenance_frequency"
        return _shared_summary(self, *measures, "max_queue", "discount_rate")

    def _repr_html_(self) -> str:
        queue = "unbounded queue" if self.max_queue is None else f"queue cut at {self.max_queue}"
        criterion = (
            f"discount rate {self.discount_rate:g}" if self.discount_rate else "average cost"
        )
        return summary_html(
            f"Maintenance policy ({criterion}, {queue})",
            {
                "cost": self.cost,
                "of which holding": self.holding_cost,
                "of which maintenance": self.maintenance_cost,
                "maintain when": describe(self.policy, state_names=self.state_names),
                "mean queue length": self.mean_queue,
                "availability": self.availability,
                "maintenance frequency": self.maintenance_frequency,
                "residual": "under 1e-10" if self.residual < 1e-10 else f"{self.residual:.0e}",
            },
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class HorizonSolution(Result):
    """The optimal decisions and expected cost over a fixed number of epochs."""

    cost: float  # from (0, B)
    horizon: int
    policy: Table = field(repr=False)  # [q, s] at the first epoch
    policies: Table = field(repr=False)  # [epoch, q, s]
    values: Array = field(repr=False)  # [q, s] at the first epoch
    error_bound: float = field(repr=False)  # rounding only: nothing is iterated or cut off
    maintenance_cost: float = field(default=np.nan, repr=False)  # the final charge included
    state_names: Names | None = field(default=None, repr=False)  # for 0..B

    action = "replace"

    @property
    def cost_parts(self) -> FrozenMap[float]:
        """``holding`` and ``replacement``."""
        spent = self.maintenance_cost
        return FrozenMap({"holding": self.cost - spent, "replacement": spent})

    def _columns(self) -> dict[str, Any]:
        shared = self.action, self.state_names, isinstance(self.policy, EndlessPolicy)
        epochs = [policy_columns(table, *shared) for table in self.policies]
        epoch = np.arange(self.horizon).repeat([each["state"].size for each in epochs])
        stacked = {name: np.concatenate([each[name] for each in epochs]) for name in epochs[0]}
        return {"epoch": epoch} | stacked

    def _summary(self) -> dict[str, Any]:
        return _shared_summary(self, "horizon")

    def _repr_html_(self) -> str:
        rule = describe(self.policy, state_names=self.state_names)
        return summary_html(
            f"Replacement policy for {self.horizon} epochs",
            {"cost": self.cost, "at first, replace when": rule},
        )


def _shared_summary(solution: QueueSolution | HorizonSolution, *fields: str) -> dict[str, Any]:
    rule = describe(solution.policy, len(solution.policy), state_names=solution.state_names)
    return {
        "cost": solution.cost,
        "cost_parts": solution.cost_parts,
        "policy": f"{solution.action} at {rule}",
        "state_names": solution.state_names,
    } | {name: getattr(solution, name) for name in fields}
