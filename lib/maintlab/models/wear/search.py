"""Bounded multistart over the service rates, with the interval fixed or free.

Each start descends the smooth stand-in of ``landscape``. Two kinds of optimum are invisible to it:
rates at which no server can fail before T, where the true cost has a kink, and never replacing.
Each is a smooth problem of its own, and is added as a candidate. The candidates are then priced by
the model's own cost, and polished on that cost wherever the stand-in disagrees with it.
"""

import dataclasses
import itertools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import minimize
from tqdm import tqdm

from maintlab.models.wear.arguments import by_state
from maintlab.models.wear.smooth_cost import MAX_LOAD, Landscape
from maintlab.models.wear.solution import LocalSearch, Plan
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import ConvergenceError, InputError

if TYPE_CHECKING:
    from maintlab.models.wear.model import WearQueue

STARTS = 8
DEFAULT_RANGE = 200
_MAX_STEPS = 1000
_SAME_POINT = 1e-3
_TRUSTED_GAP = 1e-7
_POLISHED = 3
# Refining is not tried on a plan that trails the best by this many times the stand-in's error.
_REACH = 30
_MOST_TERMS = 100
# With this much probability in atoms the cost has kinks that can stop a gradient method.
_KINKY = 0.02


def corners(lowest: Any, highest: Any, states: int) -> Array:
    """Every corner of the box of service rates, as rows."""
    checks.fits_in_memory(f"The 2^{states} corners", 200.0 * states * 2.0 ** min(states, 900))
    limits = by_state("lowest", lowest, states), by_state("highest", highest, states)
    return np.array(list(itertools.product(*zip(*limits, strict=True))))


def checked_bounds(model: "WearQueue", bounds: Any) -> tuple[Array, Array]:
    """The lowest and highest service rates by state; ``None`` stands for a default."""
    states, least = len(model.generator), model.arrival_rate / model.servers
    pair = list(bounds) if np.iterable(bounds) else [bounds, None]
    if len(pair) != 2 or not (bounds is None or np.iterable(bounds)):
        raise InputError("bounds must be a pair (lowest, highest) of service rates.")
    lowest = by_state("bounds[0]", least if pair[0] is None else pair[0], states)
    highest = model._stable(DEFAULT_RANGE * least if pair[1] is None else pair[1], "bounds[1]")
    if (lowest > highest).any():
        raise InputError("bounds must give the lowest service rates first and the highest second.")
    return lowest, highest


def multistart(
    model: "WearQueue", interval: float | None, bounds: Any, starts: Any, progress: bool
) -> Plan:
    """The cheapest plan found. An ``interval`` of ``None`` is optimised too."""
    land = Landscape(model, interval, *checked_bounds(model, bounds))
    origins = _starting_rates(land, starts)
    plans = [
        _price(land, land.rates(descend(land, start)))
        for start in tqdm(origins, unit="start", disable=not progress)
    ]
    candidates: list[Plan] = []
    for plan in sorted(plans, key=_cost):
        if len(candidates) < _POLISHED and not any(_same(land, plan, kept) for kept in candidates):
            candidates.append(plan)
    leader = candidates[0].service_rates
    if interval is None:
        never = dataclasses.replace(land, interval=math.inf)
        candidates.append(_price(land, never.rates(descend(never, leader))))
    if model.formulas == "exact" and interval != math.inf:
        candidates.append(_price(land, _without_failure(land, leader)))
        least = min(map(_cost, candidates))
        refined: list[Plan] = []
        for plan in candidates:
            refined.append(_refine(land, plan, least, refined))
        candidates += refined
    best = min(candidates, key=_cost)
    if model._load(best.service_rates) > MAX_LOAD - 1e-6 and (land.lowest < land.highest).any():
        raise ConvergenceError(
            f"The cost is still falling at a load of {MAX_LOAD}, so no stable service rates are "
            "cheapest; raise holding_cost or the lower bounds."
        )
    searches = tuple(
        LocalSearch(
            start=start, interval=end.interval, service_rates=end.service_rates, cost=end.cost
        )
        for start, end in zip(origins, plans, strict=True)
    )
    return dataclasses.replace(best, searches=searches)


def descend(land: Landscape, start: Array, interval: float | None = None) -> Array:
    """The local minimum of the stand-in that is reached from these service rates."""
    point = land.point(start.clip(land.lowest, land.highest), interval)
    options = {"ftol": 1e-12, "gtol": 1e-8, "maxiter": _MAX_STEPS, "maxcor": 20}
    result = minimize(
        land.log_cost, point, jac=True, method="L-BFGS-B", bounds=land.box, options=options
    )
    if result.get("nit", 0) >= _MAX_STEPS or not math.isfinite(result.fun):
        raise ConvergenceError(f"The search from the service rates {start} did not converge.")
    return result.x


def _starting_rates(land: Landscape, starts: Any) -> Array:
    states = land.lowest.size
    if np.iterable(starts):
        rows = [by_state(f"starts[{i}]", row, states) for i, row in enumerate(starts)]
        checks.integer("The number of starts", len(rows), at_least=1)
        return checks.frozen(np.array(rows))
    count = checks.integer("starts", STARTS if starts is None else starts, at_least=1)
    checks.fits_in_memory(f"starts={count}", 1000.0 * count * states)
    # A fixed Latin hypercube, crowded towards the low rates at which little wears or is spent.
    ranks = np.random.default_rng(0).permuted(np.tile(np.arange(count), (states, 1)), axis=1).T
    low, high = land.box[:states].T
    points = low + (high - low) * ((ranks + 0.5) / count) ** 2
    return checks.frozen(np.array([land.rates(point) for point in points]))


def _price(land: Landscape, rates: Array) -> Plan:
    """The plan at these rates, moved just far enough towards the highest to be stable."""
    model = land.model
    if model._load(rates) > MAX_LOAD:
        mean, most = model._environment @ rates, model._environment @ land.highest
        needed = model.arrival_rate / model.servers / MAX_LOAD
        share = 1.0 if most <= needed else (needed - mean) / (most - mean)
        rates = rates + share * (land.highest - rates)
    return model.evaluate(land.interval, rates) if land.interval else model.best_interval(rates)


def _without_failure(land: Landscape, start: Array) -> Array:
    """The cheapest rates at which even the fastest wear does not reach the threshold before T."""
    states = start.size

    def log_interval(point: Array) -> float:
        return math.log(land.interval) if land.interval else point[-1]

    def log_cost(point: Array) -> float:
        replacement = land.model._fixed_cost * math.exp(-log_interval(point))
        return math.log(land.running_costs(land.rates(point)[None])[0] + replacement + 1e-300)

    def slack(point: Array) -> Array:
        return -np.log(land.wear(land.rates(point))) - log_interval(point)

    point, box = land.coordinates(start), land.box[:states]
    if not land.interval:
        safe = -math.log(land.wear(start).max())
        point, box = np.append(point, safe), np.vstack([box, [safe - 30, safe + 30]])
    return land.rates(_slsqp(log_cost, point, box, {"type": "ineq", "fun": slack}))


def _stand_in_error(land: Landscape, plan: Plan) -> float:
    if plan.interval == math.inf:
        return 0.0
    fixed = dataclasses.replace(land, interval=plan.interval)
    return abs(fixed.cost(land.coordinates(plan.service_rates))[0] - plan.cost)


def _refine(land: Landscape, plan: Plan, least: float, known: list[Plan]) -> Plan:
    """Mend the stand-in's error near a plan: with more Euler terms if they help, else exactly."""
    error = _stand_in_error(land, plan)
    if error <= _TRUSTED_GAP * plan.cost or plan.cost - _REACH * error > least:
        return plan
    if _is_kinky(land, plan.service_rates) or land.terms > _MOST_TERMS:
        return min(plan, _polish(land, plan, known), key=_cost)
    finer = dataclasses.replace(land, terms=3 * land.terms)
    found = _price(land, land.rates(descend(finer, plan.service_rates, plan.interval)))
    return _refine(finer, min(plan, found, key=_cost), least, known)


def _is_kinky(land: Landscape, rates: Array) -> bool:
    return sum(land.model.lifetime(rates).atoms().values()) > _KINKY


def _polish(land: Landscape, plan: Plan, known: list[Plan]) -> Plan:
    """A local search on the exact cost. It ends early if it reaches a ``known`` minimum."""
    box = land.box[: plan.service_rates.size]

    def log_cost(point: Array) -> float:
        return math.log(_price(land, land.rates(point)).cost + 1e-300)

    point = _slsqp(log_cost, land.coordinates(plan.service_rates), box)
    found = _price(land, land.rates(point))
    if _is_kinky(land, found.service_rates) and not any(_same(land, found, k) for k in known):
        # The simplex steps inwards, since one that is clipped to a bound would collapse.
        steps = np.where(point < box.mean(axis=1), 0.01, -0.01) * np.ptp(box, axis=1).clip(max=1)
        simplex = np.vstack([point, point + np.diag(steps)])
        options = {"initial_simplex": simplex, "xatol": 1e-6, "fatol": 1e-10, "adaptive": True}
        point = minimize(log_cost, point, method="Nelder-Mead", bounds=box, options=options).x
        return _price(land, land.rates(point))
    return found


def _slsqp(
    function: Callable[[Array], float], point: Array, box: Array, constraints: Any = ()
) -> Array:
    """A candidate that is priced afterwards, so one that stopped short does no harm."""
    options = {"ftol": 1e-12, "maxiter": 60}
    result = minimize(
        function, point, method="SLSQP", bounds=box, constraints=constraints, options=options
    )
    return result.x if np.isfinite(result.x).all() else point


def _same(land: Landscape, one: Plan, other: Plan) -> bool:
    gap = land.coordinates(one.service_rates) - land.coordinates(other.service_rates)
    return bool(np.abs(gap).max() < _SAME_POINT)


def _cost(plan: Plan) -> float:
    return plan.cost
