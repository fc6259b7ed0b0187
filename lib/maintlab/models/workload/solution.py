"""The result of solving a queue, or of evaluating a policy on it."""

from dataclasses import dataclass, field

from maintlab.models.workload.equations import Table
from maintlab.models.workload.policy import describe
from maintlab.numerics.checks import Array
from maintlab.numerics.display import summary_html


@dataclass(frozen=True, eq=False, kw_only=True)
class QueueSolution:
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
                "maintain when": describe(self.policy),
                "mean queue length": self.mean_queue,
                "availability": self.availability,
                "maintenance frequency": self.maintenance_frequency,
                "residual": "under 1e-10" if self.residual < 1e-10 else f"{self.residual:.0e}",
            },
        )
