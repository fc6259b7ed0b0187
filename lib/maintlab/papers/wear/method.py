"""The thesis's own numerical methods (Section 4.1), and what each correction to its cost changes.

The best interval is a root of (3.36), found by bisection and then secant steps, with the lifetime
law taken from Euler inversion or from simulated lifetimes. Service rates are found by steepest
descent with central differences.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicSpline

from maintlab.models.wear.congestion import erlang_customers
from maintlab.models.wear.interval import inverted, stationarity, thesis_cost
from maintlab.models.wear.model import WearQueue
from maintlab.models.wear.smooth_cost import SmoothCost
from maintlab.models.wear.solver import checked_bounds, descend
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import ConvergenceError
from maintlab.numerics.reward_passage import RewardPassage

TOLERANCE = 1e-12
DIFFERENCE_STEP = 0.005
# The program takes the density from five points on each side, of a grid of step 0.0001.
DENSITY_WINDOW = 0.0011
_GRID_STEP = 0.0001
_MAX_STEPS = 10_000
_FIRST_STRIDE = 8.0
_ABOVE_BOUND = 1e-8

Function = Callable[[float], float]


@dataclass(frozen=True, eq=False)
class SimulatedLaw:
    """The empirical law of some lifetimes."""

    lifetimes: Array

    def cdf(self, t: ArrayLike) -> Any:
        """The share of the lifetimes that are at most t."""
        return np.searchsorted(self._sorted, t, side="right") / self._sorted.size

    def at(self, t: float) -> tuple[Any, Any, Any]:
        """The density, by a central difference, then F and its integral."""
        density = self.cdf(t + DENSITY_WINDOW / 2) - self.cdf(t - DENSITY_WINDOW / 2)
        failed = self._sorted[: np.searchsorted(self._sorted, t)]
        integral = (t * failed.size - failed.sum()) / self._sorted.size
        return density / DENSITY_WINDOW, self.cdf(t), integral

    def largest_gap(self, cdf: Callable[[Array], Array], points: int = 150) -> float:
        """The maximum absolute deviation from a smooth ``cdf``, on the thesis's grid.

        ``cdf`` is evaluated at ``points`` times and interpolated between them.
        """
        # The grid must pass the longest life: if that is an atom, the largest gap may lie there.
        first, last = self._sorted[[0, -1]] // _GRID_STEP
        grid = _GRID_STEP * np.arange(first, last + 2)
        knots = np.linspace(grid[0], grid[-1], points)
        return float(np.abs(CubicSpline(knots, cdf(knots))(grid) - self.cdf(grid)).max())

    @cached_property
    def _sorted(self) -> Array:
        return np.sort(self.lifetimes)


def optimality_condition(
    model: WearQueue, service_rates: ArrayLike, simulated: SimulatedLaw | None = None
) -> Function:
    """T ↦ the right side of (3.40), or of (3.36) with a ``simulated`` law."""
    lifetime = model.lifetime(service_rates)

    def condition(interval: float) -> float:
        law = simulated.at(interval) if simulated else inverted(lifetime, interval)
        return float(
            stationarity(interval, law, model.problem().fixed_cost, model.problem().outage_cost)
        )

    return condition


def cost_with_law(
    model: WearQueue, interval: float, service_rates: ArrayLike, cdf: float, integral: float
) -> float:
    """Equation (3.21), given F(T) and its integral from elsewhere."""
    plan = _with_formulas(model, "thesis").evaluate(interval, service_rates)
    return plan.cost - plan.outsourcing + model.problem().outage_cost * cdf * integral / interval


def quick_cost(model: WearQueue, interval: float, rates: Array) -> float:
    """Equation (3.21) for a model with the thesis's formulas, with no checks or error estimate."""
    problem = model.problem()
    wear = problem.at("wear_rates", rates)
    passage = RewardPassage(problem.generator, wear, problem.threshold, problem.environment)
    timing = thesis_cost(passage, interval, problem.fixed_cost, problem.outage_cost)
    work = problem.arrival_rate * problem.environment @ problem.at("work_cost", rates)
    return float(timing + problem.holding_cost * problem.customers(rates)[0] + work)


def bisection(function: Function, first: float, second: float, steps: int) -> list[float]:
    """The points p_0, p_1, … of so many halvings of an interval on which the sign changes."""
    points, first_is_negative = [first, second], function(first) < 0
    for _ in range(steps):
        points.append((first + second) / 2)
        on_first_side = (function(points[-1]) < 0) == first_is_negative
        first, second = (points[-1], second) if on_first_side else (first, points[-1])
    return points


def secant(function: Function, first: float, second: float, steps: int) -> list[float]:
    """The points of up to so many secant steps; it stops at a root, or if a step leaves T > 0."""
    points, values = [first, second], [function(first), function(second)]
    while len(points) < steps + 2 and abs(points[-1] - points[-2]) >= TOLERANCE:
        rise = values[-1] - values[-2]
        points.append(
            points[-1] - values[-1] * (points[-1] - points[-2]) / rise if rise else np.inf
        )
        if not 0 < points[-1] < np.inf:
            break
        values.append(function(points[-1]))
    return points


def find_root(function: Function, first: float = 0.001, second: float = 1.0) -> float:
    """Double ``second`` until the sign changes, bisect to a tenth, and end with secant steps.

    A secant step that would leave the bracket becomes a bisection. A simulated density is so
    rough that the plain method would wander.
    """
    for _ in range(60):
        if function(second) > 0:
            break
        second *= 2
    else:
        raise ConvergenceError("The optimality condition has no root, so never replace.")
    low, high = first, second
    trail = [(low, function(low)), (high, function(high))]
    for _ in range(_MAX_STEPS):
        (before, old), (last, new) = trail[-2:]
        point = last - new * (last - before) / (new - old) if new != old else np.inf
        if abs(point - last) < TOLERANCE or high - low < TOLERANCE:
            return last
        if high - low > high / 10 or not low < point < high:
            point = (low + high) / 2
        trail.append((point, function(point)))
        low, high = (point, high) if trail[-1][1] < 0 else (low, point)
    raise ConvergenceError(f"The root was not found in {_MAX_STEPS} steps.")


def steepest_descent(model: WearQueue, interval: float, start: ArrayLike, bounds: Any) -> Array:
    """The path of the gradient search of Section 4.1, a row for each step.

    A step is halved from a length of 8 until it lowers the cost, and is then compared with the
    vertex of a parabola through three points. Rates outside the bounds are moved onto them.
    """
    model, smooth = _with_formulas(model, "thesis"), _smooth_cost(model, interval, bounds)

    def inside(rates: Array) -> Array:
        return rates.clip(smooth.lowest + _ABOVE_BOUND, smooth.highest)

    def cost(rates: Array) -> float:
        return quick_cost(model, interval, inside(rates))

    path = [inside(np.asarray(start, dtype=float))]
    for _ in range(_MAX_STEPS):
        here, level = path[-1], cost(path[-1])
        nudges = DIFFERENCE_STEP * np.eye(here.size)
        slope = np.array([cost(here + nudge) - cost(here - nudge) for nudge in nudges])
        direction, stride = -slope / (np.linalg.norm(slope) or 1.0), _FIRST_STRIDE
        while (far := cost(here + stride * direction)) >= level:
            if (stride := stride / 2) < TOLERANCE:
                return np.array(path)
        near = cost(here + stride / 2 * direction)
        bend = far - 2 * near + level
        vertex = stride / 2 * (1 - (far - level) / (2 * bend)) if bend else stride
        best, stride = min((far, stride), (cost(here + vertex * direction), vertex))
        path.append(inside(here + stride * direction))
        if level - best < TOLERANCE:
            return np.array(path)
    raise ConvergenceError(f"Steepest descent did not converge in {_MAX_STEPS} steps.")


def local_minima(model: WearQueue, interval: float, starts: ArrayLike, bounds: Any) -> Array:
    """The minimum of (3.42) that L-BFGS-B reaches from each start, as rows, to about 1e-9.

    Rounding in the cost stops any descent near 1e-6, which would leave the sixth decimal to
    chance. Newton steps on the gradient, which is far less noisy, take it from there.
    """
    smooth = _smooth_cost(model, interval, bounds)
    anchor: Array = np.full(smooth.lowest.size, np.inf)
    inverse: NDArray[Any] = np.empty(0)
    results = []
    for start in np.asarray(starts, dtype=float):
        point = descend(smooth, start)
        free = np.flatnonzero(
            (smooth.lowest < smooth.rates(point)) & (smooth.rates(point) < smooth.highest)
        )
        if np.abs(point - anchor).max() > 1e-3:
            nudges = 1e-4 * np.eye(point.size)[free]
            rows = [
                smooth.cost(point + nudge)[1] - smooth.cost(point - nudge)[1] for nudge in nudges
            ]
            anchor = point.copy()
            inverse = np.linalg.inv(np.reshape(rows, nudges.shape)[:, free] / 2e-4)
        for _ in range(2):
            point[free] -= inverse @ smooth.cost(point)[1][free]
        results.append(smooth.rates(point))
    return np.array(results)


def corrections(model: WearQueue, interval: float, service_rates: ArrayLike) -> dict[str, float]:
    """The thesis's cost, the change that each correction makes in turn, and the exact cost."""
    printed = _with_formulas(model, "thesis").evaluate(interval, service_rates)
    exact = _with_formulas(model, "exact").evaluate(interval, service_rates)
    mean_rate = float(model.problem().environment @ exact.service_rates)
    erlang = model.holding_cost * erlang_customers(model.arrival_rate, mean_rate, model.servers)
    twice_conditioned = exact.failure_probability * exact.outsourcing
    return {
        "thesis": printed.cost,
        "exact CDF": twice_conditioned - printed.outsourcing,
        "no second F(T)": exact.outsourcing - twice_conditioned,
        "Erlang C": erlang - printed.holding,
        "L of the QBD": exact.holding - erlang,
        "exact": exact.cost,
    }


def _with_formulas(model: WearQueue, formulas: str) -> WearQueue:
    return model if model.formulas == formulas else dataclasses.replace(model, formulas=formulas)


def _smooth_cost(model: WearQueue, interval: float, bounds: Any) -> SmoothCost:
    problem = _with_formulas(model, "thesis").problem()
    return SmoothCost(problem, interval, *checked_bounds(problem, bounds))
