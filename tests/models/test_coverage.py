"""Where failures are rare and dear, a 99% interval holds the true cost, or a warning says why not.

The aging and workload simulators have the same tests beside their others.
"""

import pytest

from maintlab import (
    AccuracyWarning,
    ConvergenceError,
    Fleet,
    GroupMaintenance,
    WearProcess,
    WearQueue,
)

pytestmark = pytest.mark.filterwarnings("error::maintlab.AccuracyWarning")


def fleet(chance):
    return Fleet(
        machines=2,
        transitions=[[0.9 - chance, 0.1, chance], [0.5, 0.5 - chance, chance], [0, 0, 1]],
        operating_cost=[1, 2, 0],
        replacement_cost=lambda y: 1e5 * y,
    )


def bank(failure_rate):
    rates = {"arrival_rate": 1, "service_rate": 2, "repair_rate": 0.5}
    costs = {"setup_cost": 5000, "unit_cost": 0, "holding_cost": 1}
    return GroupMaintenance(servers=2, crew=1, failure_rate=failure_rate, **rates, **costs)


def shop(storms):
    return WearQueue(
        generator=[[-storms, storms], [1, -1]],
        wear_rates=[0.1, 2],
        work_cost=1,
        arrival_rate=1,
        servers=1,
        replacement_cost=1,
        holding_cost=0,
        outsourcing_cost=5000,
    )


def misses(truth, simulate, seeds=12):
    """Two misses in twelve would happen about once in 160 times."""
    return sum(truth not in simulate(seed) for seed in range(seeds))


@pytest.mark.slow
@pytest.mark.parametrize("discount", [0.9, None])
def test_a_fleet_that_seldom_fails(discount):
    rare = fleet(2e-4)
    best = rare.solve(discount)
    assert misses(best.cost(), lambda seed: rare.simulate(best, seed=seed)) <= 1


@pytest.mark.slow
def test_servers_that_seldom_fail():
    rare = bank(1e-3)
    assert misses(rare.evaluate(1).cost, lambda seed: rare.simulate(1, seed=seed)) <= 1


@pytest.mark.slow
def test_a_rare_storm_that_wears_a_server_out():
    rare = shop(1.5e-3)
    assert misses(rare.cost(9, 3), lambda seed: rare.simulate(9, 3, seed=seed), seeds=8) <= 1


@pytest.mark.slow
def test_a_rare_rest_that_lengthens_a_life():
    life = WearProcess(
        generator=[[-2e-5, 2e-5], [1e-3, -1e-3]], wear_rates=[0.1, 0], initial=[1, 0]
    )
    assert misses(life.mean(), lambda seed: life.simulate(seed=seed)) <= 1


@pytest.mark.parametrize(
    "simulate",
    [
        lambda: fleet(1e-9).simulate(discount=0.9, seed=1),
        lambda: fleet(2e-4).simulate(discount=0.9, runs=50, seed=1),
        lambda: bank(1e-3).simulate(1, cycles=40, seed=1),
        lambda: shop(1e-6).simulate(9, 3, seed=1),
    ],
)
def test_a_run_that_cannot_see_enough_says_so(simulate):
    with pytest.raises((AccuracyWarning, ConvergenceError), match="a sound interval needs"):
        simulate()
