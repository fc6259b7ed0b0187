"""The bounded queue, against the paper's equations in full, brute force and a linear program."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from maintlab import Constant, ConvergenceError, InputError, ReplacementQueue
from maintlab.models.workload import threshold_policy
from maintlab.papers import linear_program
from maintlab.papers.workload import referee as flat
from maintlab.papers.workload.method import value_iteration
from tests.models.workload import referee
from tests.models.workload.referee import queues, repair, replacement

criteria = st.sampled_from([None, 1e-6, 0.05, 2])
MODELS = [
    repair(repair_cost=[9, 5, 1, 2, 0]),
    repair(repair_time=stats.gamma(2, scale=2), repair_cost=3),
    replacement("example_4_7"),
]


@pytest.mark.slow
@settings(max_examples=80, deadline=None, derandomize=True)
@given(queues(), st.sampled_from([1, 4]), st.sampled_from([1, 2, 12]), criteria)
def test_cost_and_policy_solve_the_papers_equations_even_when_overloaded(model, rush, top, rate):
    model = replace(model, arrival_rate=rush * model.arrival_rate)
    best, (cost, savings) = model.solve(top, rate), referee.solve(model, top, rate)
    assert best.cost == pytest.approx(cost, rel=1e-10)
    assert best.policy.shape == savings.shape
    assert best.savings[:, 1:-1] == pytest.approx(savings[:, 1:-1], abs=1e-7)
    assert referee.solve(model, top, rate, best.policy)[0] == pytest.approx(cost, rel=1e-10)
    if np.ptp(model.maintenance_costs) == 0:
        # The paper lets a new machine be repaired. With one price that never pays.
        assert savings[:, -1].max() < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("top", [63, 64, 130])
@pytest.mark.parametrize("rate", [None, 0.01])
def test_a_repair_that_jumps_across_blocks_of_levels_obeys_the_same_equations(top, rate):
    model = repair(deterioration_rates=[0.004] * 4, repair_time=Constant(70), repair_cost=3)
    assert model.solve(top, rate).cost == pytest.approx(
        referee.solve(model, top, rate)[0], rel=1e-10
    )


@pytest.mark.parametrize("rate", [None, 0.1])
def test_no_table_of_decisions_beats_the_solver(rate):
    model = repair(
        service_rates=[0.6, 1.2, 3], deterioration_rates=[1, 1, 1], repair_time=Constant(0.4)
    )
    costs = []
    for choices in itertools.product([0, 1], repeat=6):
        table = np.column_stack([[1] * 3, np.reshape(choices, (3, 2)), [0] * 3])
        costs.append(referee.solve(model, 2, rate, table)[0])
        assert model.evaluate(table, 2, rate).cost == pytest.approx(costs[-1], rel=1e-11)
    assert model.solve(2, rate).cost == pytest.approx(min(costs), rel=1e-11)


def test_the_small_case_has_the_measures_worked_by_hand():
    best = ReplacementQueue(
        arrival_rate=1,
        service_rates=[1, 3],
        deterioration_rates=[1, 1],
        replacement_cost=8,
        holding_cost=28,
    ).solve(1)
    parts = best.holding_cost, best.maintenance_cost, best.mean_queue, best.maintenance_frequency
    assert (*parts, best.availability) == pytest.approx((7, 6, 1 / 4, 3 / 4, 1))


@pytest.mark.parametrize("model", MODELS[::2])
def test_a_linear_program_on_the_flat_process_agrees(model):
    plain = flat.flatten(model, 25)
    average = linear_program.average_cost(plain.states, plain.costs, plain.transitions)
    assert average * plain.rate == pytest.approx(model.solve(25).cost, rel=1e-8)
    plain = flat.flatten(model, 25, 0.1)
    discount = plain.rate / (plain.rate + 0.1)
    values = linear_program.discounted_values(
        plain.states, plain.costs, plain.transitions, discount
    )
    assert values[4] == pytest.approx(model.solve(25, 0.1).cost, rel=1e-8)


@pytest.mark.parametrize("model", MODELS[::2])
def test_the_plain_chain_values_a_policy_and_finds_its_faults(model):
    rule = threshold_policy(4, 2)
    assert flat.chain_cost(model, 25, rule) == pytest.approx(
        referee.solve(model, 25, None, rule)[0]
    )
    assert (
        flat.regrets(model, 25, rule).min()
        < 0
        < flat.regrets(model, 25, model.solve(25).policy).min()
    )


def test_a_general_repair_time_has_no_flat_form():
    with pytest.raises(InputError, match="repair_time"):
        flat.flatten(MODELS[1], 5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("rate", [None, 0.1])
def test_value_iteration_brackets_the_cost(model, rate):
    best, iterated = model.solve(12, rate), value_iteration(model, 12, rate)
    assert abs(iterated.cost - best.cost) <= iterated.error_bound <= 1e-8 * best.cost
    assert (iterated.policy == best.policy).all()
    rule = threshold_policy(4, 2)
    fixed = value_iteration(model, 12, rate, policy=rule)
    assert abs(fixed.cost - model.evaluate(rule, 12, rate).cost) <= fixed.error_bound


def test_value_iteration_raises_rather_than_stop_early():
    with pytest.raises(ConvergenceError, match="10 sweeps"):
        value_iteration(repair(), 20, max_sweeps=10)


@pytest.mark.parametrize("time", [5, Constant(5)])
def test_a_long_overloaded_queue_is_full_but_for_a_fixed_gap(time):
    model = repair(arrival_rate=2, repair_time=time)
    gaps = [top - model.solve(top).cost for top in (150, 1500)]
    assert gaps[1] == pytest.approx(gaps[0], rel=1e-6)
    assert 0 < gaps[0] < 10
