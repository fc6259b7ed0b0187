"""A queue whose single server wears out: the two models of Kaufman and Lewis.

Customers arrive at rate λ and cost h each per unit time. In state s = 1..B the server works at
rate μ_s and, busy or not, drops to s − 1 at rate m_s. Maintenance costs K(s) and restores state B.
It may be chosen in states 1..B − 1 and is forced in state 0. A repair takes a random time, during
which customers arrive and wait; a replacement takes none.

All rates and costs are in the user's own unit of time, where the paper rescales time to make
Ψ = λ + Σ (μ_s + m_s) equal 1. A cost at time t is discounted by exp(−discount_rate · t).
"""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from maintlab.models.workload import policy_iteration, simulation
from maintlab.models.workload.equations import Table
from maintlab.models.workload.finite_horizon import (
    HorizonSolution,
    backward_induction,
    checked_horizon,
)
from maintlab.models.workload.policy import checked_policy, switching_curve
from maintlab.models.workload.repair_time import checked_repair_time
from maintlab.models.workload.solution import QueueSolution
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate

# Nearer to the bound than this, the rounding of the rates alone moves the cost by 1e-7 of itself.
STABILITY_MARGIN = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class WearingQueue:
    """What ``RepairQueue`` and ``ReplacementQueue`` share."""

    arrival_rate: float
    service_rates: Any
    deterioration_rates: Any
    holding_cost: float = 1

    def __post_init__(self) -> None:
        service = checks.vector("service_rates", self.service_rates, at_least=0)
        if (np.diff(service) < 0).any() or service[-1] == 0:
            raise InputError(
                "service_rates must run from the most worn state to the new one, "
                "never falling, and end above 0."
            )
        wear = self.deterioration_rates
        self._store(
            arrival_rate=checks.number("arrival_rate", self.arrival_rate, above=0),
            service_rates=service,
            deterioration_rates=checks.vector(
                "deterioration_rates", wear, size=service.size, above=0
            ),
            holding_cost=checks.number("holding_cost", self.holding_cost, above=0),
        )

    def _store(self, **fields: Any) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def _checked_costs(self, name: str, value: Any) -> float | Array:
        if isinstance(value, numbers.Real | str | None) or getattr(value, "ndim", 1) == 0:
            return checks.number(name, value, at_least=0)
        costs, states = checks.vector(name, value, at_least=0), self.service_rates.size
        if costs.size != states + 1:
            raise InputError(
                f"{name} must be one number, or {states + 1} for the states 0 to {states}, "
                f"not {costs.size}."
            )
        return costs

    @property
    def maintenance_costs(self) -> Array:
        """K(s) for s = 0..B."""
        raise NotImplementedError

    @property
    def mean_downtime(self) -> float:
        """How long maintenance takes on average: 1/m_0 for a repair, and 0 for a replacement."""
        return 0.0

    def capacity(self, threshold: int | None = None) -> float:
        """The arrival rate below which maintaining when s < ``threshold`` is stable, by (3.11).

        With no threshold it is the greatest of these, the stability bound (3.12) or (4.9).
        """
        stays = 1 / self.deterioration_rates[::-1]
        rates = np.cumsum(self.service_rates[::-1] * stays) / (self.mean_downtime + stays.cumsum())
        if threshold is None:
            return float(rates.max())
        return float(rates[-checks.integer("threshold", threshold, at_least=1, at_most=rates.size)])

    def solve(
        self, max_queue: int | None = None, discount_rate: float | None = None
    ) -> QueueSolution:
        """The optimal policy and its cost.

        Arrivals that find ``max_queue`` customers are lost at no cost; None is the unbounded
        queue. With no ``discount_rate`` the cost is the long-run average, and otherwise the
        present value from an empty queue and a new machine.
        """
        max_queue, discount_rate = checked_criterion(max_queue, discount_rate)
        require_stable(self, max_queue, discount_rate)
        evaluator = policy_iteration.evaluator_for(self, max_queue, discount_rate)
        return policy_iteration.optimise(evaluator, max_queue)

    def evaluate(
        self, policy: Any, max_queue: int | None = None, discount_rate: float | None = None
    ) -> QueueSolution:
        """The exact cost of ``policy``, a table [q, s] whose last row holds for longer queues."""
        max_queue, discount_rate = checked_criterion(max_queue, discount_rate)
        evaluator = policy_iteration.evaluator_for(self, max_queue, discount_rate)
        table = checked_policy(policy, self.service_rates.size, max_queue)
        require_stable(self, max_queue, discount_rate, table)
        return policy_iteration.evaluate(evaluator, table)

    def simulate(
        self,
        policy: Any = None,
        max_queue: int | None = None,
        discount_rate: float | None = None,
        *,
        duration: float | None = None,
        seed: int | None = None,
        progress: bool = False,
    ) -> Estimate:
        """The simulated cost of ``policy``, by default the optimal one.

        ``duration`` is the simulated time in all; the default gives about a million events.
        """
        max_queue, discount_rate = checked_criterion(max_queue, discount_rate)
        if policy is None:
            policy = self.solve(max_queue, discount_rate).policy
        table = checked_policy(policy, self.service_rates.size, None)
        require_stable(self, max_queue, discount_rate, table)
        return simulation.simulate(self, table, max_queue, discount_rate, duration, seed, progress)


@dataclass(frozen=True, eq=False, kw_only=True)
class RepairQueue(WearingQueue):
    """The repair model of Section 3.

    ``service_rates`` are μ_1..μ_B and ``deterioration_rates`` m_1..m_B. ``repair_time`` is the mean
    of an exponential, a ``Constant``, or a frozen scipy.stats distribution with a finite second
    moment. ``repair_cost`` is K, or a list of K(s) over 0..B.
    """

    repair_time: Any
    repair_cost: Any = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        repair_time = checked_repair_time(self.repair_time)
        self._store(
            repair_time=repair_time,
            repair_cost=self._checked_costs("repair_cost", self.repair_cost),
            # scipy works out a mean afresh each time, for some distributions by integration.
            _mean=repair_time if isinstance(repair_time, float) else float(repair_time.mean()),
        )

    @property
    def maintenance_costs(self) -> Array:
        """K(s) for s = 0..B."""
        return np.broadcast_to(self.repair_cost, self.service_rates.size + 1)

    @property
    def mean_downtime(self) -> float:
        """The mean repair time 1/m_0."""
        return vars(self)["_mean"]


@dataclass(frozen=True, eq=False, kw_only=True)
class ReplacementQueue(WearingQueue):
    """The replacement model of Section 4.

    ``service_rates`` are μ_1..μ_B and ``deterioration_rates`` m_1..m_B. ``replacement_cost`` is K,
    or a list of K(s) over 0..B.
    """

    replacement_cost: Any

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store(replacement_cost=self._checked_costs("replacement_cost", self.replacement_cost))

    @property
    def maintenance_costs(self) -> Array:
        """K(s) for s = 0..B."""
        return np.broadcast_to(self.replacement_cost, self.service_rates.size + 1)

    def solve_horizon(
        self, horizon: int, max_queue: int | None = None, discount_rate: float | None = None
    ) -> HorizonSolution:
        """The optimal decisions for ``horizon`` epochs, which come at rate Ψ (Section 4.1).

        The cost is a total from (0, B), and includes a final charge K(s) for the last state.
        """
        max_queue, discount_rate = checked_criterion(max_queue, discount_rate)
        horizon = checked_horizon(self, horizon, max_queue)
        return backward_induction(self, horizon, max_queue, discount_rate)


def checked_criterion(max_queue: Any, discount_rate: Any) -> tuple[int | None, float | None]:
    """The two optional arguments that every solver takes."""
    if max_queue is not None:
        max_queue = checks.integer("max_queue", max_queue, at_least=1)
    if discount_rate is not None:
        discount_rate = checks.number("discount_rate", discount_rate, above=0)
    return max_queue, discount_rate


def is_stable(model: WearingQueue, threshold: int | None = None) -> bool:
    """Whether the unbounded queue has a finite average cost under a threshold, or the best one."""
    return model.arrival_rate < model.capacity(threshold) * (1 - STABILITY_MARGIN)


def require_stable(
    model: WearingQueue,
    max_queue: int | None,
    discount_rate: float | None,
    table: Table | None = None,
) -> None:
    """Refuse an infinite average cost, under the policy ``table`` or under every policy."""
    threshold = None if table is None else int(switching_curve(table[-1:])[0]) + 1
    if max_queue is None and discount_rate is None and not is_stable(model, threshold):
        under = "every policy" if table is None else "this policy"
        raise InputError(
            f"The queue is unstable under {under}: arrival_rate must be below "
            f"{model.capacity(threshold):.6g}, not {model.arrival_rate:.6g}, "
            "unless max_queue or discount_rate is set."
        )
