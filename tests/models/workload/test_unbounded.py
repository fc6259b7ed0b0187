"""The unbounded queue, against closed forms, 40-digit arithmetic and very long bounded queues."""

import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from maintlab import Constant, ConvergenceError, InputError, RepairQueue
from maintlab.models.workload import changes, threshold_policy
from tests.models.workload.referee import at_load, queues, repair, replacement, unbounded_cost

STIFF = RepairQueue(
    arrival_rate=1, service_rates=[0, 1], deterioration_rates=[43, 0.008], repair_time=270
)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model", [repair(), repair(repair_cost=[40, 30, 20, 5, 0]), replacement("example_4_7"), STIFF]
)
@pytest.mark.parametrize("load", [0.5, 0.99])
def test_the_cost_is_right_to_1e_8_up_to_99_percent_of_the_bound(model, load):
    model = at_load(model, load)
    best = model.solve()
    table = best.policy[: changes(best.policy)[-1] + 1]
    assert best.cost == pytest.approx(unbounded_cost(model, table), rel=1e-9)


@pytest.mark.parametrize("time", [5, Constant(5)])
def test_at_99_percent_the_policy_is_that_of_a_long_queue_without_its_bent_end(time):
    model = at_load(repair(repair_time=time), 0.99)
    best, long = model.solve(), model.solve(9000)
    assert best.cost == pytest.approx(long.cost, rel=1e-9)
    assert (best.policy[:8000] == long.policy[:8000]).all()
    assert long.policy[9000, 3]
    assert best.policy[9000].tolist() == best.policy[10**12].tolist() == [1, 1, 1, 0, 0]


@pytest.mark.slow
@settings(max_examples=60, deadline=None, derandomize=True)
@given(queues(), st.sampled_from([None, 1e-7, 0.03, 1]))
def test_a_long_bounded_queue_agrees(model, rate):
    best, long = model.solve(None, rate), model.solve(900, rate)
    assert best.cost == pytest.approx(long.cost, rel=1e-9)
    assert best.savings[:100, 1:-1] == pytest.approx(long.savings[:100, 1:-1], rel=1e-6, abs=1e-6)
    assert model.evaluate(best.policy, None, rate).cost == pytest.approx(best.cost, rel=1e-11)
    assert best.holding_cost + best.maintenance_cost == pytest.approx(best.cost)


def test_a_policy_that_changes_far_out_is_followed_there():
    model = replacement(service_rates=[0.25, 0.5, 0.999, 1])
    best, long = model.solve(), model.solve(4000)
    assert changes(best.policy)[-1] == long.policy[:, 3].argmax() > 500


@pytest.mark.slow
def test_a_repair_with_4800_arrivals_is_solved_in_a_few_steps():
    model = RepairQueue(
        arrival_rate=600,
        service_rates=[500, 800, 1000],
        deterioration_rates=[1e-5] * 3,
        repair_time=Constant(8),
    )
    best = model.solve()
    assert best.cost == pytest.approx(1.979973, abs=5e-7)
    assert changes(best.policy).tolist() == [0, 1, 16_001]
    assert best.iterations < 10


@pytest.mark.slow
def test_wear_far_slower_than_service_agrees_with_a_long_bounded_queue():
    model = RepairQueue(
        arrival_rate=1.5933081059549892,
        service_rates=[0.2, 0.5, 1.6, 1.7, 2],
        deterioration_rates=[5e-8, 4.6e-7, 4.9e-7, 1.8e-7, 4.2e-7],
        repair_cost=1e5,
        repair_time=1e4,
    )
    best = model.solve()
    assert best.cost == pytest.approx(112.127461, abs=5e-7)
    assert best.cost == pytest.approx(model.evaluate(best.policy, 400_000).cost, rel=1e-7)


def test_a_policy_that_changes_out_of_reach_is_refused():
    with pytest.raises(ConvergenceError, match="set max_queue"):
        replacement(service_rates=[0.25, 0.5, 1 - 1e-8, 1]).solve()


def test_replacing_at_once_gives_the_m_m_1_queue():
    model, rule, rate = replacement(), threshold_policy(4, 4), 0.2
    spending = 0.5 * model.replacement_cost
    assert model.evaluate(rule).cost == pytest.approx(0.4 / 0.6 + spending, rel=1e-12)
    # At an exponential time, a queue that began empty is geometric with this ratio.
    ratio = min(np.roots([1, -(1.4 + rate), 0.4]))
    expected = (ratio / (1 - ratio) + spending) / rate
    assert model.evaluate(rule, None, rate).cost == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("time", [5, Constant(5), stats.lomax(2.5, scale=7.5)])
def test_a_thresholds_measures_follow_from_its_cycle(time):
    rule = repair(repair_time=time, repair_cost=[0, 0, 6, 0, 0]).evaluate(threshold_policy(4, 3))
    measures = rule.availability, rule.maintenance_frequency, rule.maintenance_cost
    assert measures == pytest.approx((10 / 15, 1 / 15, 6 / 15), rel=1e-10)


def test_an_unstable_queue_is_refused_with_its_bound_unless_cut_or_discounted():
    model = repair(arrival_rate=1.5)
    with pytest.raises(InputError, match=r"arrival_rate must be below 1\.16667"):
        model.solve()
    with pytest.raises(InputError, match=r"this policy.* below 1,"):
        repair().evaluate(threshold_policy(4, 1))
    with pytest.raises(InputError, match="unstable"):
        replacement(arrival_rate=1).solve()
    assert model.solve(None, 0.05).cost == pytest.approx(model.solve(900, 0.05).cost, rel=1e-10)


def test_a_vanishing_discount_gives_the_average_cost():
    assert 1e-13 * repair().solve(None, 1e-13).cost == pytest.approx(
        repair().solve().cost, rel=1e-9
    )


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize("law", [float, Constant, lambda mean: stats.lognorm(1, scale=mean / 2)])
@pytest.mark.parametrize("rate", [None, 0.02])
def test_the_answer_does_not_depend_on_the_units_of_time_or_money(unit, law, rate):
    model, money = repair(repair_time=law(5), repair_cost=3), 1e12
    scaled = replace(
        model,
        arrival_rate=unit * model.arrival_rate,
        service_rates=unit * model.service_rates,
        deterioration_rates=unit * model.deterioration_rates,
        holding_cost=unit * money,
        repair_cost=3 * money,
        repair_time=law(5 / unit),
    )
    best, other = model.solve(None, rate), scaled.solve(None, rate and rate * unit)
    assert other.cost == pytest.approx(best.cost * money * (1 if rate else unit), rel=1e-9)
    assert (other.policy[:300] == best.policy[:300]).all()


def test_the_policy_is_read_only_and_takes_any_queue_length_after_copying():
    best = repair().solve()
    for policy in best.policy, copy.deepcopy(best).policy, pickle.loads(pickle.dumps(best)).policy:
        assert policy[[0, 5, 10**6], 2].tolist() == [True, False, True]
        assert policy[400:500].shape == (100, 5)
        with pytest.raises(ValueError, match="read-only"):
            policy[0, 0] = False
    assert "q ≥ 11: s ≤ 2" in best._repr_html_()
