"""Cost curves and sweeps at fixed service rates."""

import dataclasses
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from maintlab.models.wear.interval import thesis_cost
from maintlab.models.wear.model import WearQueue
from maintlab.models.wear.solution import Plan
from maintlab.numerics import checks
from maintlab.numerics.checks import Array

SCALABLE = ("replacement_cost", "outsourcing_cost", "threshold", "generator")


def interval_costs(model: WearQueue, intervals: ArrayLike, service_rates: ArrayLike) -> Array:
    """Replacement and outsourcing cost, the part of g that depends on T, at each interval."""
    times, lifetime = checks.vector("intervals", intervals, above=0), model.lifetime(service_rates)
    if model.formulas == "thesis":
        return thesis_cost(lifetime, times, model.problem().fixed_cost, model.problem().outage_cost)
    return (
        model.problem().fixed_cost + model.problem().outage_cost * lifetime.cdf_integral(times)
    ) / times


def typical_intervals(model: WearQueue, plan: Plan, points: int = 300) -> Array:
    """Times that show the lifetime and the plan's interval, with both sides of every atom."""
    lifetime = model.lifetime(plan.service_rates)
    marks = np.append(lifetime.quantile([0.001, 0.99]), plan.interval)
    marks = marks[np.isfinite(marks)] if np.isfinite(marks).any() else np.ones(1)
    first, last = 0.6 * marks.min(), 1.4 * marks.max()
    atoms = np.array([time for time in lifetime.atoms() if first < time < last])
    return np.unique(np.concatenate([np.linspace(first, last, points), atoms, atoms * (1 - 1e-9)]))


def scaled(model: WearQueue, **factors: float) -> WearQueue:
    """The model with some of ``SCALABLE`` multiplied; ``generator=2`` doubles its speed."""
    changes = {
        name: getattr(model, checks.choice("factors", name, SCALABLE)) * factor
        for name, factor in factors.items()
    }
    return dataclasses.replace(model, **changes)


def sweep(
    model: WearQueue, service_rates: ArrayLike, name: str, factors: Iterable[float]
) -> dict[float, Plan]:
    """The best interval as one of ``SCALABLE`` is multiplied by each factor."""
    return {f: scaled(model, **{name: f}).best_interval(service_rates) for f in factors}
