"""The paper's numbered statements, on seeded machines, by solvers that assume none of them."""

import itertools

import numpy as np
import pytest

from maintlab import AgingMachine
from maintlab.papers.aging.method import shift_limits
from maintlab.papers.aging.referee import linear_program_values
from maintlab.papers.aging.studies import limits_cost, random_machines

MACHINES = list(random_machines(25, "3.1-3.4", seed=5))
CRITERIA = [(0.9, None), (0.5, None), (0.9, 1), (0.9, 4), (None, 7)]


def never_falls(table, axis):
    return not (np.diff(table, axis=axis) < -1e-9).any()


def random_limits(random):
    return [4, *random.integers(0, 5, 5), 0]


def test_lemma_1_the_least_cost_rises_with_state_and_age():
    for machine, criterion in itertools.product(MACHINES, CRITERIA):
        values = machine.solve(*criterion).values
        assert never_falls(values, 0) and never_falls(values, 1)


def test_theorem_1_discounted_policies_have_control_limits():
    for machine, criterion in itertools.product(MACHINES, CRITERIA):
        assert not machine.conditions().violations
        assert machine.solve(*criterion).structure == "control limit"


def test_lemma_2_the_discounted_cost_per_period_tends_to_the_average():
    random = np.random.default_rng(1)
    for machine in MACHINES:
        limits = random_limits(random)
        patient = 1e-8 * limits_cost(machine, limits, 1 - 1e-8)
        assert patient == pytest.approx(limits_cost(machine, limits), rel=1e-6)


def test_theorem_2_the_average_cost_policy_is_the_patient_limit():
    for machine in MACHINES:
        average = machine.solve()
        assert average.structure == "control limit"
        assert np.array_equal(average.policy, machine.solve(1 - 1e-7).policy)


def test_theorem_3_an_improving_step_lowers_every_value():
    random, states = np.random.default_rng(2), np.arange(4)
    for _ in range(20):
        moves, costs = random.dirichlet(np.ones(4), (2, 4)), random.random((2, 4))
        values = {
            policy: np.linalg.solve(np.eye(4) - 0.9 * moves[policy, states], costs[policy, states])
            for policy in itertools.product((0, 1), repeat=4)
        }
        for (old, v), (new, w) in itertools.product(values.items(), repeat=2):
            prices = costs + 0.9 * moves @ v
            if (prices[new, states] <= v + 1e-12).all():
                assert (w <= v + 1e-9).all()
            if tuple(prices.argmin(axis=0)) == old:
                assert (v <= w + 1e-9).all()


def test_lemma_3_and_theorem_4_shifting_stops_only_at_the_optimum():
    random = np.random.default_rng(3)
    for machine in MACHINES:
        last = shift_limits(machine, 0.9, start=random_limits(random), keep_tables=True).stages[-1]
        assert never_falls(last.values, 0)
        np.testing.assert_allclose(last.values, linear_program_values(machine, 0.9), rtol=1e-7)


def test_lemma_4_a_shift_changes_only_its_cell_and_earlier_running_cells():
    random, directions = np.random.default_rng(4), set()
    for machine in MACHINES:
        moves = machine.problem().moves
        trace = shift_limits(machine, 0.9, section=4, start=random_limits(random), keep_tables=True)
        shifts = [trial for trial in trace.trials if trial.shifted]
        for shift, (before, after) in zip(shifts, itertools.pairwise(trace.stages), strict=True):
            change = np.nan_to_num(before.intercepts - after.intercepts)
            expected = np.zeros_like(change)
            expected[shift.state, shift.age] = change[shift.state, shift.age]
            for age in reversed(range(shift.age)):
                runs = slice(after.control_limits[age] if age else 1)
                expected[runs, age] = 0.9 * moves[age, runs] @ expected[:, age + 1]
            np.testing.assert_allclose(change, expected, atol=1e-10)
            # Part 2 says that no replacing cell changes, but one that has just switched does.
            assert change[shift.state, shift.age] != 0
            assert (shift.state >= after.control_limits[shift.age]) == (shift.direction == "down")
            directions.add(shift.direction)
    assert directions == {"up", "down"}


def repairable(random):
    """Equal chances of failure, and costs of wear that grow with age at one rate."""
    tails = np.sort(-np.sort(-random.random((3, 2)), axis=1), axis=0)
    failing, rate = random.uniform(0.02, 0.2), random.uniform(0.5, 3)
    price, fee, aging = random.uniform(8, 25), random.uniform(0, 2), random.uniform(0, 1)
    return AgingMachine(
        transitions=np.c_[-np.diff(tails, prepend=1, append=0) * (1 - failing), [failing] * 3],
        operating_cost=lambda i, t: aging * t + rate * i * t,
        replacement_cost=lambda i, t: price + rate * i * t,
        repair_cost=lambda i, k, t: fee + rate * (i - k) * t,
        max_age=6,
    )


def test_theorem_5_repairs_follow_a_three_way_policy():
    random, shapes = np.random.default_rng(5), []
    for _ in range(30):
        machine = repairable(random)
        for criterion in (0.9, None), (None, None), (0.9, 5):
            if machine.conditions(*criterion).guarantee == "3-way":
                shapes.append(machine.solve(*criterion).structure)
    assert shapes.count("3-way") >= 20
    assert set(shapes) <= {"3-way", "control limit"}


def test_a_machine_can_meet_condition_6_8_and_still_repair():
    machine = AgingMachine(
        transitions=[[0.6, 0.2, 0.1, 0.1], [0.5, 0.3, 0.1, 0.1], [0.4, 0.3, 0.2, 0.1]],
        operating_cost=lambda i, t: 1 + 3 * i * t,
        replacement_cost=lambda i, t: 9 + 3 * i * t + 6 * t * (i == 3),
        repair_cost=lambda i, k, t: 1 + 3 * (i - k) * t,
        max_age=4,
    )
    assert not machine.conditions(0.9).violations
    values = linear_program_values(machine, 0.9)[:, 1:]
    assert never_falls(np.diff(values, axis=0), 1)
    assert "repair" in set(machine.solve(0.9).to_frame()["action"])
