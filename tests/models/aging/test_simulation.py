from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlab import AgingMachine, ConvergenceError
from maintlab.models.aging import REPLACE, sample_path
from maintlab.numerics.errors import AccuracyWarning
from maintlab.papers.aging.studies import limits_cost
from tests.models.aging.referee import example, machines

CRITERIA = [(None, None), (0.9, None), (1 - 1e-9, None), (0.9, 7), (None, 12)]
AGELESS = replace(example(6), operating_cost=[1, 1, 4, 6, 0], max_age=None)


def stationary(transitions, operating_cost):
    return AgingMachine(
        transitions=transitions,
        operating_cost=operating_cost,
        replacement_cost=[20] * len(transitions),
    )


@pytest.mark.slow
@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("machine", [example(4), example(6), AGELESS])
def test_the_interval_covers_the_exact_cost(machine, criterion):
    estimate = machine.simulate(*criterion, replications=40_000, seed=1)
    assert machine.solve(*criterion).cost in estimate
    assert estimate.half_width < 0.01 * estimate.mean


@pytest.mark.slow
@given(machines(max_ages=[None, 1, 4]), st.sampled_from(CRITERIA))
def test_any_machine_is_simulated_near_its_cost(machine, criterion):
    estimate = machine.simulate(*criterion, seed=2)
    # Twice the 99% interval, as one of 40 cases would often miss the plain one.
    assert abs(machine.solve(*criterion).cost - estimate.mean) <= 2 * estimate.half_width + 1e-12


@pytest.mark.slow
def test_the_interval_covers_about_as_often_as_it_claims():
    machine, cost = example(4), example(4).solve().cost
    runs = [machine.simulate(replications=600, seed=seed) for seed in range(400)]
    errors = [(run.mean - cost) / (run.half_width / 2.584) for run in runs]
    assert np.std(errors) == pytest.approx(1, abs=0.11)  # three standard errors


@pytest.mark.parametrize("discount", [None, 0.9, 1 - 1e-9])
@pytest.mark.parametrize(
    "machine",
    [
        stationary([[0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0], [0, 0, 0, 1]], [1, 2, 6, 0]),
        stationary([[0, 0.3, 0.7, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], [5, 1, 2, 0]),
    ],
)
def test_machines_that_are_kept_for_ever(machine, discount):
    estimate = machine.simulate(discount, seed=3)
    assert machine.solve(discount).cost in estimate


@pytest.mark.parametrize(
    "machine",
    [
        stationary([[1 - 1e-9, 1e-9], [0, 1]], [1, 0]),
        stationary([[1 - 1e-9, 1e-9, 0], [0, 1, 0], [0, 0, 1]], [2, 1, 0]),
    ],
)
def test_a_chain_too_slow_to_simulate_is_refused(machine):
    with pytest.raises(ConvergenceError, match="periods"):
        machine.simulate(replications=10, periods=100, seed=1)


RARE_FAILURE = AgingMachine(
    transitions=[[0.5, 0.4995, 0.0005], [0, 0.999, 0.001]],
    operating_cost=[1, 9],
    replacement_cost=[4, 4, 5000],
)
# It never fails; what is rare is a dear working state, which only the limits below would keep.
RARE_STATE = AgingMachine(
    transitions=[[0.9997, 0.0003, 0], [0, 1, 0]],
    operating_cost=[1, 500],
    replacement_cost=4,
    max_age=4,
)
MENDED = replace(
    RARE_FAILURE,
    replacement_cost=1e5,
    repair_failed=True,
    repair_time=[0, 1, 300],
    repair_cost=[[0, 0], [4, 0], [5000, None]],
)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("machine", "options"),
    [
        (RARE_FAILURE, {}),
        (replace(RARE_FAILURE, max_age=3), {"discount": 0.9}),
        (RARE_FAILURE, {"horizon": 4, "salvage": [0, 0, -900]}),
        (MENDED, {"discount": 0.999}),
        (RARE_STATE, {"control_limits": [2, 2, 2, 2, 0]}),
    ],
)
def test_rare_and_costly_events_are_covered(machine, options):
    limits = options.get("control_limits")
    exact = limits_cost(machine, limits) if limits else machine.solve(**options).cost
    for seed in range(3):
        estimate = machine.simulate(**options, seed=seed)
        # 400 events give 2.58 / √400 of the mean at most; the first round alone sees about ten.
        assert exact in estimate
        assert estimate.half_width < 0.13 * exact


def test_an_event_too_rare_to_see_is_refused_or_warned_of():
    machine = replace(RARE_FAILURE, transitions=[[0.5, 0.5 - 1e-8, 1e-8], [0, 1, 0]])
    machine = replace(machine, replacement_cost=[4, 4, 1e8])
    with pytest.raises(ConvergenceError, match="set replications"):
        machine.simulate(seed=1)
    with pytest.warns(AccuracyWarning, match="raise replications"):
        assert machine.solve().cost not in machine.simulate(replications=1000, seed=1)


def test_a_rare_event_that_costs_little_is_not_waited_for():
    machine = replace(RARE_FAILURE, transitions=[[0.5, 0.5 - 1e-12, 1e-12], [0, 1, 0]])
    assert machine.solve().cost in machine.simulate(seed=1)


def test_given_limits_are_followed():
    limits = [4, 4, 4, 4, 0]
    estimate = example(4).simulate(0.9, control_limits=limits, seed=4)
    assert limits_cost(example(4), limits, 0.9) in estimate
    assert example(4).solve(0.9).cost not in estimate


def test_a_seed_fixes_the_answer():
    first, again, other = (example(4).simulate(seed=seed) for seed in (5, 5, 6))
    assert first == again != other


def test_a_sample_path_obeys_its_policy():
    solution = example(6).solve(0.9)
    path = sample_path(example(6), solution, 200, seed=1)
    assert np.array_equal(path.actions, solution.policy[path.states, path.ages])
    assert np.array_equal(path.ages[1:], np.where(path.actions == REPLACE, 1, path.ages + 1)[:-1])
