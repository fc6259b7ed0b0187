"""An M/M/k queue whose servers wear, and are all replaced every T units of time.

A Markov environment sets both the service rate μ_j and the wear rate r_j(μ_j). The servers share
it, so they fail together. An outside provider then serves at the same rates until the next
replacement, at an extra c_F for each customer who arrives meanwhile. By renewal and reward,

    g(T, μ) = k c_N / T + c_H L + λ Σ q_j c_W(μ_j) + (c_F λ / T) ∫₀ᵀ F(t) dt,

where F is the lifetime CDF, q the stationary law of the environment, and L the mean number of
customers in the queue with its changing rates.

The thesis's (3.21) differs in three ways, which ``formulas="thesis"`` keeps. Its last term has a
further factor F(T), its L is taken at the mean service rate, and its program's formula for L is
wrong for k > 1. That setting also finds F and its integral by Euler inversion, as the thesis did.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maintlab.models.wear import interval as intervals
from maintlab.models.wear import search
from maintlab.models.wear.arguments import by_state, checked_environment, checked_interval
from maintlab.models.wear.congestion import thesis_customers
from maintlab.models.wear.process import WearProcess
from maintlab.models.wear.simulation import simulate_parts
from maintlab.models.wear.solution import Plan
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate
from maintlab.numerics.markov import stationary_distribution
from maintlab.numerics.qbd import queue_bytes, solve_queue

_EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True, kw_only=True, eq=False)
class WearQueue:
    """The queue of Chapter 3.

    ``generator`` is Q, ``arrival_rate`` is λ, ``servers`` is k and ``threshold`` is x.
    ``wear_rates`` and ``work_cost`` map the vector of service rates to r_j(μ_j) and c_W(μ_j); a
    list in their place does not depend on the rates. ``replacement_cost`` is c_N, for one server,
    ``holding_cost`` is c_H and ``outsourcing_cost`` is c_F. The methods take ``service_rates`` as
    a list by state of the environment, or as one number for all.
    """

    generator: Any
    wear_rates: Any
    work_cost: Any
    arrival_rate: float
    servers: int
    replacement_cost: float
    holding_cost: float
    outsourcing_cost: float
    threshold: float = 1.0
    formulas: str = "exact"

    def __post_init__(self) -> None:
        generator = checked_environment(self.generator)
        servers, states = checks.integer("servers", self.servers, at_least=1), len(generator)
        checks.fits_in_memory(f"servers={servers} in {states} states", queue_bytes(servers, states))
        clean = {
            "generator": generator,
            "servers": servers,
            "arrival_rate": checks.number("arrival_rate", self.arrival_rate, above=0),
            "threshold": checks.number("threshold", self.threshold, above=0),
            "formulas": checks.choice("formulas", self.formulas, ["exact", "thesis"]),
        }
        for name in ("replacement_cost", "holding_cost", "outsourcing_cost"):
            clean[name] = checks.number(name, getattr(self, name), at_least=0)
        for name in ("wear_rates", "work_cost"):
            if not callable(value := getattr(self, name)):
                clean[name] = by_state(name, value, states)
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def lifetime(self, service_rates: ArrayLike) -> WearProcess:
        """The lifetime of the servers at these service rates."""
        rates = by_state("service_rates", service_rates, len(self.generator))
        wear = self._checked_at("wear_rates", rates)
        return WearProcess(generator=self.generator, wear_rates=wear, threshold=self.threshold)

    def cost(self, interval: float, service_rates: ArrayLike) -> float:
        """The long-run cost rate g(T, μ). An ``interval`` of ``math.inf`` never replaces."""
        return self.evaluate(interval, service_rates).cost

    def evaluate(self, interval: float, service_rates: ArrayLike) -> Plan:
        """The cost with its parts."""
        interval, rates = checked_interval(interval), self._stable(service_rates)
        return self._plan(interval, rates, self.lifetime(rates))

    def best_interval(self, service_rates: ArrayLike) -> Plan:
        """The globally cheapest interval at these service rates: problem (3.22)."""
        rates = self._stable(service_rates)
        lifetime = self.lifetime(rates)
        find = intervals.exact_optimum if self.formulas == "exact" else intervals.thesis_optimum
        return self._plan(find(lifetime, self._fixed_cost, self._outage_cost), rates, lifetime)

    def best_rates(
        self, interval: float, *, bounds: Any = None, starts: Any = None, progress: bool = False
    ) -> Plan:
        """The cheapest service rates found for a fixed interval: problem (3.42).

        ``bounds`` is a pair (lowest, highest), each a number or a list by state; the default is
        from λ/k to 200 λ/k. ``starts`` lists the rates from which local searches begin, or is
        their number. The cost is not convex in the rates, so the result is the best local minimum.
        """
        return search.multistart(self, checked_interval(interval), bounds, starts, progress)

    def solve(self, *, bounds: Any = None, starts: Any = None, progress: bool = False) -> Plan:
        """The cheapest interval and service rates together; the arguments are as above."""
        return search.multistart(self, None, bounds, starts, progress)

    def simulate(
        self,
        interval: float,
        service_rates: ArrayLike,
        *,
        horizon: float | None = None,
        seed: int | None = None,
    ) -> Estimate:
        """The cost rate of the whole system, event by event, whatever ``formulas`` says."""
        return simulate_parts(self, interval, service_rates, horizon=horizon, seed=seed)["cost"]

    @cached_property
    def _environment(self) -> Array:
        return stationary_distribution(self.generator)

    @property
    def _fixed_cost(self) -> float:
        """What one replacement costs: k c_N."""
        return self.servers * self.replacement_cost

    @property
    def _outage_cost(self) -> float:
        """What a unit of time spent failed costs: c_F λ."""
        return self.outsourcing_cost * self.arrival_rate

    def _load(self, rates: Array) -> float:
        capacity = self.servers * float(self._environment @ rates)
        return self.arrival_rate / capacity if capacity else math.inf

    def _stable(self, service_rates: ArrayLike, name: str = "service_rates") -> Array:
        """Valid rates that meet condition (3.2)."""
        rates = by_state(name, service_rates, len(self.generator))
        # Rates that are all λ/k can average a few ulps more than that.
        if self._load(rates) > 1 - 8 * _EPSILON:
            capacity = self.servers * self._environment @ rates
            raise InputError(
                f"The queue is unstable: arrival_rate {self.arrival_rate:.6g} must be below "
                f"servers times the mean of {name}, which is {capacity:.6g}."
            )
        return rates

    def _at(self, name: str, rates: Array) -> Any:
        """``wear_rates`` or ``work_cost`` at these service rates, unchecked."""
        function = getattr(self, name)
        return function(rates.copy()) if callable(function) else function

    def _checked_at(self, name: str, rates: Array) -> Array:
        return by_state(name, self._at(name, rates), rates.size)

    def _customers(self, rates: Array) -> tuple[float, float]:
        """L and its relative error."""
        if self.formulas == "thesis":
            mean_rate = float(self._environment @ rates)
            return thesis_customers(self.arrival_rate, mean_rate, self.servers), 0.0
        queue = solve_queue(self.generator, self.arrival_rate, rates, self.servers)
        return queue.mean_level, queue.residual

    def _plan(self, interval: float, rates: Array, lifetime: WearProcess) -> Plan:
        customers, residual = self._customers(rates)
        failure, share, error = intervals.failed_share(lifetime, interval, self.formulas)
        holding = self.holding_cost * customers
        work = self.arrival_rate * float(self._environment @ self._checked_at("work_cost", rates))
        rounding = 8 * _EPSILON / (1 - self._load(rates))
        return Plan(
            interval=interval,
            service_rates=rates,
            replacement=self._fixed_cost / interval,
            holding=holding,
            work=work,
            outsourcing=self._outage_cost * share,
            mean_customers=customers,
            failure_probability=failure,
            error_bound=holding * (10 * residual + rounding) + self._outage_cost * error,
        )
