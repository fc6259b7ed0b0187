"""The simulator against the exact costs."""

import numpy as np
import pytest
from scipy import stats

from maintlab import AccuracyWarning, Constant, ConvergenceError, InputError, RepairQueue
from maintlab.models.workload import simulation, threshold_policy
from maintlab.papers.workload.sample_path import sample_path
from tests.models.workload.referee import at_load, repair, replacement

LIGHT = {"arrival_rate": 0.5, "repair_cost": [9, 5, 1, 2, 0]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "top", "rate"),
    [
        (repair(**LIGHT), None, None),
        (repair(**LIGHT, repair_time=Constant(5)), None, None),
        (repair(**LIGHT, repair_time=stats.poisson(1, loc=0.9)), None, None),
        (repair(**LIGHT, repair_time=stats.gamma(2, scale=2)), None, 0.2),
        (repair(arrival_rate=2, repair_time=stats.pareto(2.5)), 6, None),
        (replacement("example_4_7"), None, None),
        (replacement("example_4_7", arrival_rate=2), None, 0.2),
    ],
)
def test_the_interval_is_narrow_and_holds_the_exact_cost(model, top, rate):
    exact = model.solve(top, rate).cost
    estimate = model.simulate(None, top, rate, duration=3e5 if rate else 1e6, seed=2)
    assert exact in estimate
    assert estimate.half_width < 0.03 * exact


def test_a_given_policy_is_followed():
    model, rule = replacement(), threshold_policy(4, 3)
    estimate = model.simulate(rule, duration=1e5, seed=1)
    assert model.evaluate(rule).cost in estimate
    assert model.solve().cost not in estimate
    assert estimate == model.simulate(rule, duration=1e5, seed=1)


def test_an_unstable_policy_is_not_simulated():
    with pytest.raises(InputError, match="unstable"):
        repair().simulate(threshold_policy(4, 1))


def test_a_sample_path_obeys_the_policy_and_serves_nobody_during_a_repair():
    model = repair(repair_time=Constant(5))
    policy = model.solve().policy
    times, queue, state = sample_path(model, policy, 2000, seed=1)
    queue, state = queue.astype(int), state.astype(int)
    assert not policy[queue, state][state > 0].any()
    assert (np.diff(queue)[state[:-1] == 0] >= 0).all()
    starts, ends = (times[1:][np.diff(1 * (state == 0)) == sign] for sign in (1, -1))
    assert ends - starts[: ends.size] == pytest.approx(5)
    assert ends.size > 50


RARE = {"arrival_rate": 1, "service_rates": [5], "deterioration_rates": [1 / 20]}
RARE_EVENT_PLANTS = {
    "long repairs": (repair(**RARE, repair_time=4, repair_cost=100), None, None),
    "dear replacements": (replacement(**RARE, replacement_cost=5000), None, None),
    "discounted": (replacement(**RARE, replacement_cost=5000), None, 0.1),
    "a dear failure among cheap overhauls": (
        replacement(
            arrival_rate=1,
            service_rates=[4, 5],
            deterioration_rates=[0.05, 1],
            replacement_cost=[3000, 1, 1],
        ),
        [[1, 0, 0], [1, 1, 0]],
        None,
    ),
    "rare arrivals": (
        replacement(
            arrival_rate=0.02, service_rates=[5], deterioration_rates=[1], replacement_cost=0
        ),
        None,
        None,
    ),
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::maintlab.AccuracyWarning")
@pytest.mark.parametrize(
    ("model", "rule", "rate"), RARE_EVENT_PLANTS.values(), ids=RARE_EVENT_PLANTS
)
def test_intervals_cover_where_one_round_sees_only_a_few_events(model, rule, rate, monkeypatch):
    """A sound 99% interval misses four times in 60 with probability 0.003."""
    monkeypatch.setattr(simulation, "USUAL_EVENTS", 400)
    rule = rule or model.solve(None, rate).policy
    exact = model.evaluate(rule, None, rate).cost
    assert sum(exact not in model.simulate(rule, None, rate, seed=seed) for seed in range(60)) <= 3


@pytest.mark.slow
def test_a_machine_that_fails_once_a_year_gets_a_refusal_or_for_a_set_duration_a_warning():
    model = RepairQueue(
        arrival_rate=60,
        service_rates=[100],
        deterioration_rates=[1 / 8760],
        repair_time=8,
        repair_cost=5000,
    )
    with pytest.raises(ConvergenceError, match=r"repairs, too few.*set duration"):
        model.simulate(seed=1)
    with pytest.warns(AccuracyWarning, match=r"saw 0 repairs.*raise duration"):
        model.simulate(duration=100, seed=1)


def test_a_dear_failure_that_the_policy_rules_out_is_not_waited_for():
    model, rule = replacement(replacement_cost=[1e9, 1, 1, 1, 1]), threshold_policy(4, 2)
    assert model.evaluate(rule).cost in model.simulate(rule, duration=2e4, seed=1)


def test_a_run_too_short_for_heavy_traffic_warns_though_it_sees_many_repairs():
    with pytest.warns(AccuracyWarning, match="very long queues"):
        at_load(repair(), 0.98).simulate(duration=5e4, seed=1)
