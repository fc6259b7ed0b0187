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

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from maintlab.models.wear import simulation, solver
from maintlab.models.wear.arguments import (
    by_state,
    checked_environment,
    checked_interval,
    long_run_shares,
    notice_passing_states,
)
from maintlab.models.wear.problem import Problem
from maintlab.models.wear.process import EULER_DOUBT, WearProcess
from maintlab.models.wear.solution import Plan
from maintlab.numerics import checks, labels
from maintlab.numerics.errors import AccuracyWarning, warn
from maintlab.numerics.estimate import Estimate
from maintlab.numerics.qbd import queue_bytes


@dataclass(frozen=True, kw_only=True, eq=False)
class WearQueue:
    """The queue of Chapter 3.

    ``generator`` is Q, ``arrival_rate`` is λ, ``servers`` is k and ``threshold`` is x.
    ``wear_rates`` and ``work_cost`` map the vector of service rates to r_j(μ_j) and c_W(μ_j); a
    list in their place does not depend on the rates. ``replacement_cost`` is c_N, for one server,
    ``holding_cost`` is c_H and ``outsourcing_cost`` is c_F. The methods take ``service_rates`` as
    a list by state of the environment, or as one number for all. Labelled arguments are aligned
    to ``state_names``, or else to the rows of ``generator``.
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
    state_names: Any = field(default=None, repr=False)

    def __post_init__(self) -> None:
        listed = {name: getattr(self, name) for name in ("generator", "wear_rates", "work_cost")}
        names, given = labels.align(self.state_names, **listed)
        generator = checked_environment(given["generator"], names)
        servers, states = checks.integer("servers", self.servers, at_least=1), len(generator)
        checks.fits_in_memory(f"servers={servers} in {states} states", queue_bytes(servers, states))
        clean = {
            "generator": generator,
            "state_names": names,
            "servers": servers,
            "arrival_rate": checks.number("arrival_rate", self.arrival_rate, above=0),
            "threshold": checks.number("threshold", self.threshold, above=0),
            "formulas": checks.choice("formulas", self.formulas, ["exact", "thesis"]),
        }
        for name in ("replacement_cost", "holding_cost", "outsourcing_cost"):
            clean[name] = checks.number(name, getattr(self, name), at_least=0)
        for name in ("wear_rates", "work_cost"):
            if not callable(value := given[name]):
                clean[name] = by_state(name, value, states)
        for name, value in clean.items():
            object.__setattr__(self, name, value)
        if not self.problem().environment.all():
            notice_passing_states(generator, names, "it plays no part in the long-run cost")

    def problem(self) -> Problem:
        """The model as the solver and the simulator see it."""
        return self._problem

    def lifetime(self, service_rates: ArrayLike) -> WearProcess:
        """The lifetime of the servers at these service rates."""
        rates = by_state("service_rates", service_rates, len(self.generator), self.state_names)
        return self._problem.lifetime(rates)

    def cost(self, interval: float, service_rates: ArrayLike) -> float:
        """The long-run cost rate g(T, μ). An ``interval`` of ``math.inf`` never replaces."""
        return self.evaluate(interval, service_rates).cost

    def evaluate(self, interval: float, service_rates: ArrayLike) -> Plan:
        """The cost with its parts."""
        interval, rates = checked_interval(interval), self._problem.stable(service_rates)
        return self._checked(self._problem.plan(interval, rates))

    def best_interval(self, service_rates: ArrayLike) -> Plan:
        """The globally cheapest interval at these service rates: problem (3.22)."""
        return self._checked(self._problem.plan(None, self._problem.stable(service_rates)))

    def best_rates(
        self,
        interval: float,
        *,
        bounds: Any = None,
        starts: Any = None,
        progress: bool | None = None,
    ) -> Plan:
        """The cheapest service rates found for a fixed interval: problem (3.42).

        ``bounds`` is a pair (lowest, highest), each a number or a list by state; the default is
        from λ/k to 200 λ/k. ``starts`` lists the rates from which local searches begin, or is
        their number. The cost is not convex in the rates, so the result is the best local minimum.
        """
        interval = checked_interval(interval)
        return self._checked(solver.solve(self._problem, interval, bounds, starts, progress))

    def solve(
        self, *, bounds: Any = None, starts: Any = None, progress: bool | None = None
    ) -> Plan:
        """The cheapest interval and service rates together; the arguments are as above."""
        return self._checked(solver.solve(self._problem, None, bounds, starts, progress))

    def simulate(
        self,
        interval: float,
        service_rates: ArrayLike,
        *,
        horizon: float | None = None,
        seed: int | None = None,
    ) -> Estimate:
        """The cost rate of the whole system, event by event, whatever ``formulas`` says.

        With no ``horizon`` it runs until it has seen enough of its rarest event. A run that is
        too short for that comes with an ``AccuracyWarning``.
        """
        return simulate_parts(self, interval, service_rates, horizon=horizon, seed=seed)["cost"]

    @cached_property
    def _problem(self) -> Problem:
        remedy = "WearProcess takes an initial law, and gives the lifetime"
        given = {each.name: getattr(self, each.name) for each in fields(self)}
        return Problem(environment=long_run_shares(self.generator, remedy), **given)

    def _checked(self, plan: Plan) -> Plan:
        if self.formulas == "thesis" and plan.error_bound > EULER_DOUBT * plan.cost:
            doubt = f"Euler inversion puts this cost off by about {plan.error_bound:.2g}"
            warn(AccuracyWarning(f'{doubt}; formulas="exact" needs no inversion.'))
        return plan


def simulate_parts(
    model: WearQueue,
    interval: float,
    service_rates: ArrayLike,
    *,
    horizon: float | None = None,
    seed: int | None = None,
) -> dict[str, Estimate]:
    """``WearQueue.simulate``, with an estimate of each part of the cost too."""
    problem, interval = model.problem(), checked_interval(interval)
    horizon = None if horizon is None else checks.number("horizon", horizon, above=0)
    return simulation.simulate(problem, interval, problem.stable(service_rates), horizon, seed)


def events_to_simulate(model: WearQueue, interval: float, service_rates: ArrayLike) -> float:
    """About how many events the shortest valid simulation has."""
    rates = by_state("service_rates", service_rates, len(model.generator), model.state_names)
    return simulation.least_events(model.problem(), interval, rates)
