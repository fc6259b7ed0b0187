"""A queue whose single server wears out: the two models of Kaufman and Lewis.

All rates and costs are in the user's own unit of time, where the paper rescales time to make
Ψ = λ + Σ (μ_s + m_s) equal 1. A cost at time t is discounted by exp(−discount_rate · t).
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from maintlab.models.workload import simulation, solver
from maintlab.models.workload.evaluation import Evaluator, check_memory
from maintlab.models.workload.horizon import backward_induction
from maintlab.models.workload.policy import checked_policy, switching_curve
from maintlab.models.workload.problem import Problem, Table
from maintlab.models.workload.repair_time import checked_repair_time
from maintlab.models.workload.solution import HorizonSolution, QueueSolution
from maintlab.models.workload.states import checked_states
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
    state_names: Any = field(default=None, repr=False)

    def _check(self, cost_name: str) -> None:
        rates = self.service_rates, self.deterioration_rates
        self._store(
            arrival_rate=checks.number("arrival_rate", self.arrival_rate, above=0),
            holding_cost=checks.number("holding_cost", self.holding_cost, above=0),
            **checked_states(self.state_names, *rates, cost_name, getattr(self, cost_name)),
        )

    def _store(self, **fields: Any) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    @property
    def maintenance_costs(self) -> Array:
        """K(s) for s = 0..B."""
        raise NotImplementedError

    @property
    def mean_downtime(self) -> float:
        """How long maintenance takes on average: 1/m_0 for a repair, and 0 for a replacement."""
        return 0.0

    def problem(self) -> Problem:
        """The checked numbers, as the solvers take them."""
        return Problem(
            arrival_rate=self.arrival_rate,
            service_rates=self.service_rates,
            deterioration_rates=self.deterioration_rates,
            holding_cost=self.holding_cost,
            maintenance_costs=self.maintenance_costs,
            repair_time=getattr(self, "repair_time", None),
            mean_downtime=self.mean_downtime,
            state_names=self.state_names,
        )

    def capacity(self, threshold: int | None = None) -> float:
        """The arrival rate below which maintaining when s < ``threshold`` is stable, by (3.11).

        With no threshold it is the greatest of these, the stability bound (3.12) or (4.9).
        """
        rates = self.problem().capacities
        if threshold is None:
            return float(rates.max())
        threshold = checks.integer("threshold", threshold, at_least=1, at_most=rates.size)
        return float(rates[threshold - 1])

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
        evaluator = evaluator_for(self, max_queue, discount_rate)
        return solver.optimise(evaluator, max_queue)

    def evaluate(
        self, policy: Any, max_queue: int | None = None, discount_rate: float | None = None
    ) -> QueueSolution:
        """The exact cost of ``policy``, a table [q, s] whose last row holds for longer queues."""
        max_queue, discount_rate = checked_criterion(max_queue, discount_rate)
        evaluator = evaluator_for(self, max_queue, discount_rate)
        table = checked_policy(policy, self.service_rates.size, max_queue)
        require_stable(self, max_queue, discount_rate, table)
        return solver.evaluate(evaluator, table)

    def simulate(
        self,
        policy: Any = None,
        max_queue: int | None = None,
        discount_rate: float | None = None,
        *,
        duration: float | None = None,
        seed: int | None = None,
        progress: bool | None = None,
    ) -> Estimate:
        """The simulated cost of ``policy``, by default the optimal one.

        ``duration`` is the simulated time in all. The default is about a million events, and up to
        fifty million if maintenance is rare; where those would not do, there is no estimate.
        """
        max_queue, discount_rate = checked_criterion(max_queue, discount_rate)
        if policy is None:
            policy = self.solve(max_queue, discount_rate).policy
        table = checked_policy(policy, self.service_rates.size, None)
        require_stable(self, max_queue, discount_rate, table)
        if duration is not None:
            duration = checks.number("duration", duration, above=0)
        return simulation.simulate(
            self.problem(), table, max_queue, discount_rate, duration, seed, progress
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class RepairQueue(WearingQueue):
    """The repair model of Section 3.

    ``service_rates`` are μ_1..μ_B and ``deterioration_rates`` m_1..m_B, from the most worn state up
    to the new one. ``repair_cost`` is K, or a list of K(s) that starts from the failed state 0, as
    ``state_names`` do. ``repair_time`` is the mean of an exponential, a ``Constant``, or a frozen
    scipy.stats distribution with a finite second moment.
    """

    repair_time: Any
    repair_cost: Any = 0

    def __post_init__(self) -> None:
        self._check("repair_cost")
        repair_time = checked_repair_time(self.repair_time)
        self._store(
            repair_time=repair_time,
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

    ``service_rates`` are μ_1..μ_B and ``deterioration_rates`` m_1..m_B, from the most worn state up
    to the new one. ``replacement_cost`` is K, or a list of K(s) that starts from the failed state
    0, as ``state_names`` do.
    """

    replacement_cost: Any

    def __post_init__(self) -> None:
        self._check("replacement_cost")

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
        return backward_induction(self.problem(), horizon, max_queue, discount_rate)


def checked_criterion(max_queue: Any, discount_rate: Any) -> tuple[int | None, float | None]:
    """The two optional arguments that every solver takes."""
    if max_queue is not None:
        max_queue = checks.integer("max_queue", max_queue, at_least=1)
    if discount_rate is not None:
        discount_rate = checks.number("discount_rate", discount_rate, above=0)
    return max_queue, discount_rate


def checked_horizon(model: WearingQueue, horizon: Any, max_queue: int | None) -> int:
    """A number of epochs whose decisions fit in memory."""
    epochs = checks.integer("horizon", horizon, at_least=1)
    levels = 1 + (max_queue or epochs)
    checks.fits_in_memory(
        f"horizon = {epochs:,} with {levels:,} queue lengths",
        (epochs + 64.0) * levels * model.maintenance_costs.size,
    )
    return epochs


def check_size(model: WearingQueue, max_queue: int | None, name: str = "max_queue") -> None:
    """Refuse a queue whose equations would not fit in memory. ``name`` says what set its length."""
    check_memory(model.problem(), solver.SHOWN_LEVELS, "service_rates")
    check_memory(model.problem(), max_queue or 0, name)


def evaluator_for(
    model: WearingQueue, max_queue: int | None, discount_rate: float | None
) -> Evaluator:
    """An evaluator for one queue and criterion, if the problem fits in memory."""
    check_size(model, max_queue)
    return solver.prepare(model.problem(), max_queue, discount_rate)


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
