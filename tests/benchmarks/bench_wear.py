"""The exact lifetime CDF against two Laplace inverters, and the growth of each solver."""

import cmath

import numpy as np

from maintlab import WearProcess, WearQueue, invert_laplace
from maintlab.models.wear import RateFunction
from tests.benchmarks.specs import Growth, Race, Timed

GENERATOR, WEAR_RATES = [[-0.7, 0.7], [1.9, -1.9]], [0.11, 0.22]
TIMES = np.linspace(4.4, 9.2, 1000)


def ours():
    return lambda: WearProcess(generator=GENERATOR, wear_rates=WEAR_RATES).cdf(TIMES)


def closed_form(functions):
    """The transform of the CDF with no matrix routine, which is the quickest for a peer."""
    ((_, up), (down, _)), (slow, fast) = GENERATOR, WEAR_RATES

    def transform(s):
        first, second = -(up + s) / slow, -(down + s) / fast
        middle = (first + second) / 2
        gap = functions.sqrt((first - second) ** 2 / 4 + up * down / (slow * fast))
        drift = (-s * (down / slow + up / fast) / (up + down) - middle) / gap
        high, low = functions.exp(middle + gap), functions.exp(middle - gap)
        return ((1 + drift) * high + (1 - drift) * low) / (2 * s)

    return transform


def de_hoog():
    import mpmath

    transform = closed_form(mpmath)
    return lambda: [mpmath.invertlaplace(transform, t, method="dehoog") for t in TIMES]


def inverselap():
    from inverselap.inverse import Euler_1d

    transform = closed_form(cmath)
    return lambda: [Euler_1d(transform, t, 17) for t in TIMES.tolist()]


def environment(states):
    """A dense chain that makes about 20 jumps in a life, whatever its size."""
    jumps = np.random.default_rng(0).uniform(0.5, 1.5, (states, states)) * 10 / states
    np.fill_diagonal(jumps, 0)
    return jumps - np.diag(jumps.sum(axis=1))


def queue(states=5, servers=1):
    return WearQueue(
        generator=environment(states),
        wear_rates=RateFunction(coefficients=np.linspace(0.05, 0.2, states), forms="square"),
        work_cost=RateFunction(coefficients=1, forms="square"),
        arrival_rate=servers,
        servers=servers,
        replacement_cost=10,
        holding_cost=5,
        outsourcing_cost=20,
    )


def cdf_by_points(points):
    times = np.linspace(4.4, 9.2, points)
    return lambda: WearProcess(generator=GENERATOR, wear_rates=WEAR_RATES).cdf(times)


def cdf_by_states(states):
    model = queue(states)
    return lambda: model.lifetime(2).cdf(np.linspace(1, 4, 1000))


def cdf_by_speed(speed):
    generator = speed * np.array(GENERATOR)
    return lambda: WearProcess(generator=generator, wear_rates=WEAR_RATES).cdf(TIMES)


def inversion(points):
    times = np.linspace(0.1, 10, points)
    return lambda: invert_laplace(lambda s: 1 / (s + 1), times)


def interval_by_servers(servers):
    model = queue(servers=servers)
    return lambda: model.best_interval(2).cost


def joint_by_states(states):
    model = queue(states)
    return lambda: model.solve(bounds=(1, 15), starts=2).cost


def simulation(lifetimes):
    process = WearProcess(generator=GENERATOR, wear_rates=WEAR_RATES)
    return lambda: process.simulate(lifetimes, seed=1).mean


WORK = "lifetime CDF of Example I at 1,000 points"
REMARK = (
    "Ours builds the model and its law in every call, and errs by under 1e-12. The peer gets the "
    "transform in closed form. The gap is the peer's error beside the jumps of the CDF."
)
STIFF = {
    "generator": [[-13.2, 13.2, 0], [620.5, -1058.5, 438], [0.5, 0, -0.5]],
    "wear_rates": [0, 0.01, 0.07],
}
TIMED = [
    Timed("wear, rates far apart: the mean", lambda: WearProcess(**STIFF).mean(), 0.1),
    Timed("wear, rates far apart: the CDF", lambda: WearProcess(**STIFF).cdf(16), 3),
]
BENCHMARKS = [
    Race(WORK, ours, {"mpmath, de Hoog": de_hoog}, target=1000, tolerance=2e-3, remark=REMARK),
    Race(WORK, ours, {"inverselap, Euler": inverselap}, target=10, tolerance=2e-3, remark=REMARK),
    Growth("wear, exact CDF", "points", [1000, 10_000, 100_000], cdf_by_points, 1),
    Growth("wear, exact CDF", "states", [5, 16, 50], cdf_by_states, 3),
    Growth("wear, exact CDF", "times the speed of the environment", [1, 10, 100], cdf_by_speed, 2),
    Growth("Euler inversion", "points", [1000, 10_000, 100_000], inversion, 1),
    Growth("wear, best interval", "servers", [4, 40, 400], interval_by_servers, 1),
    Growth("wear, joint optimum", "states", [2, 6, 20], joint_by_states, 4),
    Growth("wear, simulation", "lifetimes", [500_000, 1_500_000, 5_000_000], simulation, 1),
]
