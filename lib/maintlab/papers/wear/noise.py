"""How far the thesis's simulated and iterated values may lie from ours by chance alone.

Each tolerance comes from the model and the sample size, and none from a printed value. A
simulated value is allowed four standard deviations of the difference of two independent runs.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from maintlab.models.wear.lifetimes import LIFETIMES
from maintlab.models.wear.model import WearQueue
from maintlab.numerics.checks import Array
from maintlab.papers.wear import method as thesis

DEVIATIONS = 4
ROUNDING = 5e-7
_TWO_RUNS = DEVIATIONS * math.sqrt(2)


def cdf_noise(cdf: Array) -> Array:
    """Of an empirical CDF, which is binomial. One more lifetime allows for very small counts."""
    return _TWO_RUNS * np.sqrt(cdf * (1 - cdf) / LIFETIMES) + 1 / LIFETIMES + ROUNDING


def largest_gap_noise() -> float:
    """Of the maximum absolute deviation, which has Kolmogorov's law over √n."""
    variance = math.pi**2 / 12 - math.pi / 2 * math.log(2) ** 2
    return _TWO_RUNS * math.sqrt(variance / LIFETIMES)


def optimum_noise(model: WearQueue, interval: float, rates: ArrayLike) -> tuple[float, float]:
    """Of T* and g(T*) from a simulated law, near the true T* = ``interval``.

    The root moves with the density, which counts only the lifetimes in a narrow window. The cost
    moves with F(T) and its integral, and with the square of the error in T*.
    """
    lifetime, outage = model.lifetime(rates), model.problem().outage_cost
    step = interval / 1000
    before, cdf, after = lifetime.cdf(interval + step * np.array([-1, 0, 1]))
    integral, density = lifetime.cdf_integral(interval), (after - before) / (2 * step)
    condition = thesis.optimality_condition(model, rates)
    slope = (condition(interval + step) - condition(interval - step)) / (2 * step)
    density_spread = math.sqrt(density / (LIFETIMES * thesis.DENSITY_WINDOW))
    root_spread = outage * interval * integral * density_spread / slope
    # E[(T − lifetime)⁺²] is twice the second integral of F.
    times = np.linspace(0, interval, 1001)
    time_failed_variance = 2 * np.trapezoid(lifetime.cdf_integral(times), times) - integral**2
    product_spread = integral * math.sqrt(cdf * (1 - cdf)) + cdf * math.sqrt(time_failed_variance)
    cost_spread = outage / interval * product_spread / math.sqrt(LIFETIMES)
    off_optimum = slope / interval**2 * (DEVIATIONS * root_spread) ** 2 / 2
    return float(_TWO_RUNS * root_spread), float(_TWO_RUNS * cost_spread + off_optimum)


def descent_noise(model: WearQueue, interval: float, optimum: Array, lowest: float) -> Array:
    """Of each rate at which steepest descent stops, near a minimum of the thesis's cost.

    Differences of step 0.005 add a bias b to the gradient ∇g = H δ. Descent stalls once
    ∇g · (∇g + b) ≤ 0, which is a ball with diameter from 0 to −b. It also stops when a step gains
    under 1e-12, which can happen at |∇g|² = 2e-12 · (the largest curvature).
    """
    free = np.flatnonzero(optimum > lowest)
    nudges = thesis.DIFFERENCE_STEP * np.eye(optimum.size)[free]

    def rise(centre: Array, nudge: Array) -> float:
        high, low = (thesis.quick_cost(model, interval, centre + s * nudge) for s in (1, -1))
        return (high - low) / (2 * thesis.DIFFERENCE_STEP)

    bias = np.array([rise(optimum, nudge) for nudge in nudges])
    hessian = np.zeros((free.size, free.size))
    for i, j in zip(*np.triu_indices(free.size), strict=True):
        change = rise(optimum + nudges[i], nudges[j]) - rise(optimum - nudges[i], nudges[j])
        hessian[i, j] = hessian[j, i] = change / (2 * thesis.DIFFERENCE_STEP)
    inverse = np.linalg.inv(hessian)
    stopping = math.sqrt(2 * thesis.TOLERANCE * np.linalg.eigvalsh(hessian).max())
    radius = np.linalg.norm(bias) / 2 + stopping
    noise = np.full(optimum.size, ROUNDING)
    noise[free] += np.abs(inverse @ bias) / 2 + radius * np.linalg.norm(inverse, axis=1)
    return noise
