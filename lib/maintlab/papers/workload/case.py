"""The workload notebook's parameters, and its advice in plain words."""

import math
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from maintlab.compendium.parameters import (
    Reader,
    integer,
    number,
    number_or_numbers,
    numbers,
    optional,
    word,
)
from maintlab.models.workload import (
    Constant,
    HorizonSolution,
    QueueSolution,
    RepairQueue,
    ReplacementQueue,
    WearingQueue,
    changes,
)
from maintlab.models.workload.finite_horizon import checked_horizon
from maintlab.models.workload.model import checked_criterion, require_stable
from maintlab.models.workload.policy_iteration import check_size
from maintlab.numerics import checks
from maintlab.numerics.errors import InputError

PARAMETERS: dict[str, Reader] = {
    "arrival_rate": number,
    "service_rates": numbers,
    "deterioration_rates": numbers,
    "holding_cost": number,
    "repair_time": number,
    "repair_distribution": word,
    "repair_cv": optional(number),
    "repair_cost": number_or_numbers,
    "replacement_cost": optional(number_or_numbers),
    "max_queue": optional(integer),
    "discount_rate": optional(number),
    "horizon": optional(integer),
}

_FIXED_CV = {"exponential": 1, "constant": 0}
_SHAPED = ["gamma", "lognormal", "weibull", "pareto", "uniform"]
_MOST_CLAUSES = 6


def build(case: SimpleNamespace) -> WearingQueue:
    """The replacement model if the case has a ``replacement_cost``, and else the repair model."""
    shared = ["arrival_rate", "service_rates", "deterioration_rates", "holding_cost"]
    rates = {name: getattr(case, name) for name in shared}
    model: WearingQueue
    if case.replacement_cost is not None:
        model = ReplacementQueue(**rates, replacement_cost=case.replacement_cost)
    elif case.horizon is not None:
        raise InputError("horizon applies only to replacement, so it needs a replacement_cost.")
    else:
        time = repair_law(case.repair_distribution, case.repair_time, case.repair_cv)
        model = RepairQueue(**rates, repair_time=time, repair_cost=case.repair_cost)
    max_queue, discount_rate = checked_criterion(case.max_queue, case.discount_rate)
    if case.horizon is None:
        require_stable(model, max_queue, discount_rate)
        check_size(model, max_queue)
    else:
        checked_horizon(model, case.horizon, max_queue)
    return model


def repair_law(name: str, mean: float, cv: float | None = None) -> Any:
    """A named distribution with this mean, and a standard deviation of ``cv`` times the mean."""
    checks.choice("repair_distribution", name, [*_FIXED_CV, *_SHAPED])
    mean = checks.number("repair_time", mean, above=0)
    if name in _FIXED_CV:
        if cv not in (None, _FIXED_CV[name]):
            raise InputError(
                f"repair_cv is always {_FIXED_CV[name]} for {name} repairs; leave it out, "
                f"or set repair_distribution to one of {', '.join(_SHAPED)}."
            )
        return Constant(mean) if name == "constant" else mean
    if cv is None:
        raise InputError(f"repair_cv must be given for {name} repairs.")
    cv = checks.number("repair_cv", cv, at_least=0.01, at_most=3**-0.5 if name == "uniform" else 10)
    second_moment = 1 + cv**2
    if name == "gamma":
        return stats.gamma(1 / cv**2, scale=mean * cv**2)
    if name == "lognormal":
        return stats.lognorm(math.log(second_moment) ** 0.5, scale=mean / second_moment**0.5)
    if name == "pareto":
        power = 1 + second_moment**0.5 / cv
        return stats.pareto(power, scale=mean * (1 - 1 / power))
    if name == "uniform":
        reach = min(1, 3**0.5 * cv)
        return stats.uniform(mean * (1 - reach), 2 * mean * reach)
    inverse_shape = optimize.brentq(
        lambda x: special.binom(2 * x, x) - second_moment, 1e-3, 10, xtol=1e-15
    )
    return stats.weibull_min(1 / inverse_shape, scale=mean / math.gamma(1 + inverse_shape))


def solve(case: SimpleNamespace, model: WearingQueue) -> QueueSolution | HorizonSolution:
    """The optimum under the case's criterion."""
    if case.horizon is not None and isinstance(model, ReplacementQueue):
        return model.solve_horizon(case.horizon, case.max_queue, case.discount_rate)
    return model.solve(case.max_queue, case.discount_rate)


def advice(case: SimpleNamespace, solution: QueueSolution | HorizonSolution) -> str:
    """What to do and what it costs."""
    table, starts = np.asarray(solution.policy), changes(solution.policy)
    ends = [*starts[1:] - 1, None]
    clauses = [
        f"{_states(table[start])} {_jobs(start, end, case.max_queue)}"
        for start, end in zip(starts, ends, strict=True)
    ]
    if len(clauses) > _MOST_CLAUSES:
        clauses[_MOST_CLAUSES - 2 :] = [f"and so on, to {clauses[-1]}"]
    verb = "Repair" if case.replacement_cost is None else "Replace"
    sentences = [f"{verb} the machine {'; '.join(clauses)}."]
    cost = f"{solution.cost:.6g}"
    if case.horizon is not None:
        kind = "discounted" if case.discount_rate else "total"
        sentences.append(
            f"This is the rule for the first of {case.horizon:,} epochs, whose expected {kind} "
            f"cost from an empty queue and a new machine is {cost}."
        )
    elif case.discount_rate:
        sentences.append(f"The discounted cost from an empty queue and a new machine is {cost}.")
    else:
        sentences.append(f"The average cost is {cost} per unit time.")
    if case.max_queue is not None:
        sentences.append(
            f"Arrivals that find a queue of {case.max_queue:,} are lost at no charge, "
            "which can make it pay to let the queue fill."
        )
    if case.replacement_cost is not None:
        sentences.append("Replacement takes no time, so the repair parameters play no part.")
    return " ".join(sentences)


def _states(rule: np.ndarray) -> str:
    chosen = np.flatnonzero(rule)[1:]
    if not chosen.size:
        return "only on failure"
    if chosen[-1] == chosen.size:
        return f"in state {chosen[-1]} or worse"
    listed = ", ".join(map(str, chosen[::-1]))
    return f"in state{'s' * (chosen.size > 1)} {listed} and on failure"


def _jobs(first: int, last: int | None, max_queue: int | None) -> str:
    if last is None and first != max_queue:
        return f"when the queue is {first:,} or more" if first else "whatever the queue"
    if last in (None, first):
        return f"when the queue is {first:,}" if first else "when the queue is empty"
    return f"when the queue is {first:,} to {last:,}"
