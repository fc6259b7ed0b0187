"""The finite-horizon equations of the replacement model, from Section 4.1.

The horizon counts decision epochs. They come at the rate Ψ = λ + Σ (μ_s + m_s), so n of them last
n/Ψ on average, and each discounts by Ψ/(Ψ + θ). As in the paper the last state s is charged K(s).
A queue of n or more cannot empty in n epochs, so from there on the value is linear in q and the
decisions are the same: the unbounded queue needs only the levels 0..n.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from maintlab.models.workload.equations import Table
from maintlab.models.workload.policy import EndlessPolicy, describe
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.display import summary_html

if TYPE_CHECKING:
    from maintlab.models.workload.model import WearingQueue


@dataclass(frozen=True, eq=False, kw_only=True)
class HorizonSolution:
    """The optimal decisions and expected cost over a fixed number of epochs."""

    cost: float  # from (0, B)
    horizon: int
    policy: Table = field(repr=False)  # [q, s] at the first epoch
    policies: Table = field(repr=False)  # [epoch, q, s]
    values: Array = field(repr=False)  # [q, s] at the first epoch
    error_bound: float = field(repr=False)  # rounding only: nothing is iterated or cut off

    def _repr_html_(self) -> str:
        return summary_html(
            f"Replacement policy for {self.horizon} epochs",
            {"cost": self.cost, "at first, replace when": describe(self.policy)},
        )


def epoch_rate(model: "WearingQueue") -> float:
    """Ψ, the uniformisation rate of Section 2."""
    return float(model.arrival_rate + model.service_rates.sum() + model.deterioration_rates.sum())


def keeping_rates(model: "WearingQueue", values: Array, above: Array) -> Array:
    """The holding cost plus the drift of ``values`` while the machine is kept, for s = 1..B.

    ``above`` holds the values that an arrival at the last level leads to.
    """
    rises = np.diff(values[:, 1:], axis=0, append=above[None, 1:])
    rates = model.arrival_rate * rises - model.deterioration_rates * np.diff(values, axis=1)
    rates[1:] -= model.service_rates * rises[:-1]
    return rates + model.holding_cost * np.arange(len(values))[:, None]


def checked_horizon(model: "WearingQueue", horizon: Any, max_queue: int | None) -> int:
    """A number of epochs whose decisions fit in memory."""
    epochs = checks.integer("horizon", horizon, at_least=1)
    levels = 1 + (max_queue or epochs)
    checks.fits_in_memory(
        f"horizon = {epochs:,} with {levels:,} queue lengths",
        (epochs + 64.0) * levels * model.maintenance_costs.size,
    )
    return epochs


def backward_induction(
    model: "WearingQueue", horizon: int, max_queue: int | None, discount_rate: float | None
) -> HorizonSolution:
    """v_n of Section 4.1 for n = ``horizon``, in natural time."""
    levels = 1 + (horizon if max_queue is None else max_queue)
    costs, rate, discount = model.maintenance_costs, epoch_rate(model), discount_rate or 0.0
    policies = np.zeros((horizon, levels, costs.size), dtype=bool)
    policies[..., 0] = True
    values, slope = np.tile(costs, (levels, 1)), 0.0
    for epoch in range(horizon - 1, -1, -1):
        keep = rate * values[:, 1:] + keeping_rates(model, values, values[-1] + slope)
        keep /= rate + discount
        values = costs + keep[:, -1:]
        policies[epoch, :, 1:-1] = values[:, 1:-1] < keep[:, :-1] * (1 - 1e-13)
        values[:, 1:] = np.minimum(values[:, 1:], keep)
        if max_queue is None:
            slope = (model.holding_cost + rate * slope) / (rate + discount)
    checks.frozen(policies)
    return HorizonSolution(
        cost=float(values[0, -1]),
        horizon=horizon,
        policy=EndlessPolicy(policies[0]) if max_queue is None else policies[0],
        policies=policies,
        values=checks.frozen(values),
        error_bound=float(8 * horizon * np.finfo(float).eps * values.max()),
    )
