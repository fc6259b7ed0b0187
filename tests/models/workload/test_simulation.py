"""The simulator against the exact costs."""

import numpy as np
import pytest
from scipy import stats

from maintlab import Constant, InputError
from maintlab.models.workload import threshold_policy
from maintlab.papers.workload.sample_path import sample_path
from tests.models.workload.referee import repair, replacement

LIGHT = {"arrival_rate": 0.5, "repair_cost": [9, 5, 1, 2, 0]}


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
