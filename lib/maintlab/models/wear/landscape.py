"""A smooth stand-in for the cost, with its gradient, for searches over the service rates.

The failure term comes from Euler inversion of Ψ(s) = α exp(D(Q − sI)) 1 with D = diag(x / r). One
Fréchet derivative of that exponential gives the slope in every wear rate and in T at once. The
other terms are cheap, and are differenced. Under the thesis's formulas this is the cost itself.

Bounds may span decades and take in unstable rates. So the searches minimise log cost over
z = log(1 + μ / u), where u is a tenth of λ/k, and L is continued smoothly past ``MAX_LOAD``.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from maintlab.numerics.checks import Array
from maintlab.numerics.exponential import bilinear_exponential
from maintlab.numerics.laplace import TERMS, euler_rule

if TYPE_CHECKING:
    from maintlab.models.wear.model import WearQueue

MAX_LOAD = 1 - 1e-4
# Steps (down, up) of the differences. The exact L is dear, so it gets one side only.
_STEPS = {"thesis": (1e-5, 1e-5), "exact": (0.0, 1e-7)}
# Wear this slow or this fast, as a share of the threshold per cycle, is as good as 0 or infinity.
_LEAST_WEAR, _MOST_WEAR = 1e-7, 1e12
_HUGE = 1e100
# The interval of a joint search, as the log of its ratio to threshold / mean wear rate.
_INTERVAL_RANGE = (-12.0, 5.0)


@dataclass(frozen=True, eq=False)
class Landscape:
    """The cost over the box from ``lowest`` to ``highest``.

    If ``interval`` is ``None`` it is free too, and is the last coordinate of a point.
    """

    model: "WearQueue"
    interval: float | None
    lowest: Array
    highest: Array
    terms: int = TERMS

    @property
    def box(self) -> Array:
        """The limits of each coordinate, as rows."""
        limits = np.column_stack([self.coordinates(self.lowest), self.coordinates(self.highest)])
        return limits if self.interval else np.vstack([limits, _INTERVAL_RANGE])

    def coordinates(self, rates: Array) -> Array:
        """z for these service rates."""
        return np.log1p(rates / self._unit)

    def point(self, rates: Array, interval: float | None = None) -> Array:
        """The point for these rates. A free ``interval`` defaults to about the mean lifetime."""
        if self.interval:
            return self.coordinates(rates)
        lifetimes = interval * (self.model._environment @ self.wear(rates)) if interval else 1.0
        return np.append(self.coordinates(rates), np.clip(math.log(lifetimes), *_INTERVAL_RANGE))

    def rates(self, point: Array) -> Array:
        """The service rates at a point; one on a bound is that bound exactly."""
        rates = self._unit * np.expm1(point[: self.lowest.size])
        rates = np.where(rates <= self.lowest * (1 + 1e-12), self.lowest, rates)
        return np.where(rates >= self.highest * (1 - 1e-12), self.highest, rates)

    def wear(self, rates: Array) -> Array:
        """Wear rates as shares of the threshold, kept finite and positive."""
        return self._finite("wear_rates", rates) / self.model.threshold + 1 / _HUGE

    def running_cost(self, rates: Array) -> float:
        """Holding and work cost."""
        model = self.model
        rates = np.maximum(rates, self._unit / _HUGE)
        excess = max(model._load(rates) / MAX_LOAD, 1.0)
        customers = model._customers(rates * excess)[0] * (1 + (excess - 1) / (1 - MAX_LOAD))
        work = model.arrival_rate * model._environment @ self._finite("work_cost", rates)
        return float(model.holding_cost * customers + work)

    def log_cost(self, point: Array) -> tuple[float, Array]:
        """The log of the cost and its gradient."""
        cost, gradient = self.cost(point)
        cost = max(cost, 0.0) + 1 / _HUGE
        return math.log(cost), gradient / cost

    def cost(self, point: Array) -> tuple[float, Array]:
        """The cost and its gradient."""
        centre = self._inputs(point)
        failure, slopes = self._failure_term(np.exp(centre[2:]), math.exp(centre[1]))
        weights = np.concatenate([[1.0], slopes])
        gradient = np.zeros(point.size)
        down, up = _STEPS[self.model.formulas]
        for axis, (least, most) in enumerate(self.box):
            ends = np.tile(point, (2, 1))
            ends[1, axis] = min(point[axis] + up, most)
            ends[0, axis] = max(min(point[axis] - down, most - up), least)
            if width := ends[1, axis] - ends[0, axis]:
                low, high = (centre if e[axis] == point[axis] else self._inputs(e) for e in ends)
                gradient[axis] = weights @ (high - low) / width
        return centre[0] + failure, gradient

    @property
    def _unit(self) -> float:
        return self.model.arrival_rate / self.model.servers / 10

    def _finite(self, name: str, rates: Array) -> Array:
        with np.errstate(over="ignore"):
            values = np.minimum(self.model._at(name, rates), _HUGE)
        if values.shape == rates.shape and values.min() >= 0:
            return values
        return self.model._checked_at(name, rates)

    def _inputs(self, point: Array) -> Array:
        """The running cost, log T, and the log of each wear rate."""
        rates = self.rates(point)
        wear = self.wear(rates)
        interval = self.interval or math.exp(point[-1]) / (self.model._environment @ wear)
        logs = math.log(min(interval, _HUGE))
        return np.concatenate([[self.running_cost(rates), logs], np.log(wear)])

    def _failure_term(self, wear: Array, interval: float) -> tuple[float, Array]:
        """Replacement and outsourcing cost, and its slopes in log T and in each log wear rate."""
        model = self.model
        if self.interval == math.inf:
            return model._outage_cost, np.zeros(wear.size + 1)
        # With T as the unit of time, only the generator changes with it.
        per_cycle = (wear * interval).clip(_LEAST_WEAR, _MOST_WEAR)
        nodes, weights = euler_rule(1.0, self.terms)
        shifted = model.generator * interval - nodes[:, None, None] * np.eye(wear.size)
        exponent = shifted / per_cycle[:, None]
        transform, slopes = bilinear_exponential(model._environment, exponent, np.ones(wear.size))
        by_wear = -(slopes * exponent).sum(axis=2)
        by_interval = nodes * (slopes.diagonal(axis1=1, axis2=2) @ (1 / per_cycle))
        terms = weights[:, None] * np.column_stack([transform, by_interval, by_wear])
        cdf, share = (1 / nodes @ terms).real, (1 / nodes**2 @ terms).real
        if model.formulas == "thesis":
            share = np.append(cdf[0] * share[0], cdf[0] * share[1:] + share[0] * cdf[1:])
        result = model._outage_cost * share
        result[:2] += np.array([1, -1]) * model._fixed_cost / interval
        return float(result[0]), result[1:]
