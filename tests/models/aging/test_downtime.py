"""Downtime, repair after failure and salvage, against a process with dummy states."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintlab import AgingMachine, InputError
from maintlab.models.aging import REPLACE, sample_path
from maintlab.papers.aging.method import shift_limits
from maintlab.papers.aging.referee import linear_program_values, state_action_pairs
from tests.models.aging import referee
from tests.models.aging.referee import HILLIER, NEW, TIJMS, example, machines

RARE = (0, 0, 0, 1, 1, 1e-9, 1e-17)
PARTS = ("operating", "repair", "replacement")


@st.composite
def slow_machines(draw, **options):
    """Any machine, with times by state and perhaps with repairs after failure."""
    machine = draw(machines(**options))
    states = machine.problem().failed + 1
    times = st.lists(st.sampled_from([0, 1, 1, 2, 3]), min_size=states, max_size=states)
    changes = {"replacement_time": draw(times)}
    if (prices := machine.repair_cost) is not None:
        changes |= {"repair_time": draw(times), "repair_failed": draw(st.booleans())}
        if not callable(prices):
            last = [draw(st.integers(0, 6)), *[2, math.inf, 1, 0][: states - 1]]
            changes["repair_cost"] = [*prices[:-1], last]
    return replace(machine, **changes)


def dummy_process(machine, part=None):
    """The referee's process, where (state, age, n) is a machine that will run in n periods."""
    problem = machine.problem()
    instant = replace(machine, replacement_time=0, repair_time=0)
    rows = [*problem.moves, problem.moves[-1]]
    cells = {}

    def counted(kind, cost):
        return Fraction(cost) * (part in (None, kind))

    def start(state, age, wait, paid):
        if wait:
            cells[state, age, wait - 1] = {None: start(state, age, wait - 1, 0)}
            return paid, {(state, age, wait - 1): 1}
        row, later = list(map(Fraction, rows[age][state])), age + 1 if machine.max_age else 1
        cost = paid + counted("operating", problem.operating[age, state])
        return cost, {(j, later): p / sum(row) for j, p in enumerate(row) if p}

    def price(data, *place):
        return data(*place) if callable(data) else data[place[:-1]]

    cells[NEW] = {0: start(0, 0, 0, 0)}
    for (state, age), options in referee.process(instant).items():
        if age == 0:
            continue
        paid = counted("replacement", price(machine.replacement_cost, state, age))
        actions = {REPLACE: start(0, 0, int(machine.replacement_time[state]), paid)}
        if state in options:
            actions[state] = start(state, age, 0, 0)
        repairable = state in options or (machine.repair_failed and age != machine.max_age)
        for target in range(state if repairable and machine.repair_cost is not None else 0):
            if (cost := price(machine.repair_cost, state, target, age)) < math.inf:
                wait = int(machine.repair_time[state])
                actions[target] = start(target, age, wait, counted("repair", cost))
        cells[state, age] = actions
    return cells


def chosen(table, cells):
    real = referee.policy_of(table, [cell for cell in cells if len(cell) == 2])
    return {cell: real.get(cell) for cell in cells}


@pytest.mark.slow
@settings(max_examples=100)
@given(
    slow_machines(max_ages=[None, None, 1, 2, 3], most_states=3)
    | slow_machines(max_ages=[None], weights=RARE),
    st.sampled_from([0.0, 0.5, 0.9, 1 - 1e-9, None, None]),
)
def test_an_infinite_horizon_agrees_with_dummy_states(machine, discount):
    solution, cells = machine.solve(discount), dummy_process(machine)
    alpha = 1 - Fraction(1, 10**90) if discount is None else Fraction(discount)
    scale = 1 - alpha if discount is None else 1
    best, policy = referee.optimal_values(cells, alpha), chosen(solution.policy, cells)
    assert abs(solution.cost - float(scale * best[NEW])) <= solution.error_bound + 1e-30
    close = {"abs": 1e-9 * float(scale / (1 - alpha))}
    assert sum(solution.cost_parts.values()) == pytest.approx(solution.cost, **close)
    for part in PARTS:
        exact = referee.evaluate(dummy_process(machine, part), policy, alpha)[NEW]
        assert solution.cost_parts.get(part, 0) == pytest.approx(float(scale * exact), **close)
    for cell in cells:
        if discount is not None and len(cell) == 2 and cell != NEW:
            assert referee.at(solution.values, cell) == pytest.approx(float(best[cell]), **close)


@pytest.mark.slow
@settings(max_examples=80)
@given(
    slow_machines(max_ages=[None, 1, 2, 4]),
    st.sampled_from([None, 0, 0.75]),
    st.integers(1, 7),
    st.lists(st.integers(-3, 12), min_size=4, max_size=4),
)
def test_a_horizon_with_salvage_agrees_with_dummy_states(machine, discount, horizon, salvage):
    salvage = salvage[: machine.problem().failed + 1]
    solution, cells = machine.solve(discount, horizon, salvage), dummy_process(machine)
    alpha = Fraction(1 if discount is None else discount)
    values = {cell: Fraction(-salvage[cell[0]]) for cell in cells}
    processes = {part: dummy_process(machine, part) for part in (*PARTS, "salvage")}
    parts = {part: dict.fromkeys(cells, 0) for part in PARTS} | {"salvage": values}
    for table in solution.schedule[::-1]:
        totals, policy = referee.backup(cells, values, alpha), chosen(table, cells)
        values = {cell: min(options.values()) for cell, options in totals.items()}
        assert all(totals[cell][policy[cell]] - values[cell] < 1e-10 for cell in cells)
        for part, process in processes.items():
            totals = referee.backup(process, parts[part], alpha)
            parts[part] = {cell: totals[cell][policy[cell]] for cell in cells}
    assert solution.cost == pytest.approx(float(values[NEW]), abs=1e-11)
    for part, exact in parts.items():
        assert solution.cost_parts.get(part, 0) == pytest.approx(float(exact[NEW]), abs=1e-11)


@pytest.mark.slow
@settings(max_examples=80)
@given(
    slow_machines(max_ages=[None, None, 1, 4]),
    st.sampled_from([(None, None), (0.9, None), (0.9, 7, 5), (None, 4, -3)]),
)
def test_the_simulator_agrees(machine, criterion):
    if len(criterion) == 3:
        criterion = (*criterion[:2], criterion[2] * np.arange(machine.problem().failed + 1))
    estimate = machine.simulate(*criterion, seed=2)
    # Twice the 99% interval, as one of 80 cases would often miss the plain one.
    assert abs(machine.solve(*criterion).cost - estimate.mean) <= 2 * estimate.half_width + 1e-12


def test_hillier_and_liebermans_machine():
    machine = AgingMachine(**HILLIER)
    best = machine.solve()
    assert best.cost == pytest.approx(5000 / 3, rel=1e-13)
    assert best.policy.ravel().tolist() == [0, 1, 1, REPLACE]
    # The book carries rounded values through its equations, so its last digit can be one out.
    assert machine.solve(0.9).values.ravel() == pytest.approx([14949, 16262, 18636, 19454], abs=0.6)


def test_tijms_machine_by_replacement_and_by_repair():
    replacing = AgingMachine(**TIJMS)
    prices = np.full((5, 4), math.inf)
    prices[1:, 0] = 7, 7, 5, 10
    repairing = replace(
        replacing,
        replacement_cost=1000,
        repair_cost=prices,
        repair_time=TIJMS["replacement_time"],
        repair_failed=True,
    )
    for machine, restore in (replacing, REPLACE), (repairing, 0):
        best = machine.solve()
        assert round(best.cost, 4) == 0.4338
        assert best.policy.ravel().tolist() == [0, 1, 2, restore, restore]
        assert best.cost in machine.simulate(seed=1)
    assert repairing.solve().control_limits.tolist() == [5]


def test_a_long_wait_needs_no_long_chain():
    machine = AgingMachine(
        transitions=[[0.5, 0.5]], operating_cost=3, replacement_cost=10, replacement_time=10**6
    )
    assert machine.solve().cost == pytest.approx(13 / (1 + 10**6), rel=1e-9)


def test_a_sample_path_waits_and_pays_at_the_start():
    machine = AgingMachine(
        transitions=[[0, 1]], operating_cost=1, replacement_cost=[99, 10], replacement_time=2
    )
    path = sample_path(machine, machine.solve(), 7, seed=1)
    assert path.costs.tolist() == [1, 10, 0, 1, 10, 0, 1]
    assert path.running.tolist() == [True, False, False] * 2 + [True]
    assert path.actions.tolist() == [0, REPLACE, 0] * 2 + [0]


@pytest.mark.parametrize(
    ("change", "salvage", "words"),
    [
        ({"replacement_time": 1}, 0, "a replacement takes time"),
        ({"repair_cost": 3, "repair_time": 1}, 0, "a repair takes time"),
        ({"repair_cost": 3, "repair_failed": True}, 0, "a failed machine can be repaired"),
        ({}, 2, "there is a salvage value"),
    ],
)
def test_the_checker_says_what_is_outside_the_papers_model(change, salvage, words):
    assert example(4).conditions(0.9, 3).guarantee == "control limit"
    found = replace(example(4), **change).conditions(0.9, 3, salvage)
    assert (found.outside_model, found.guarantee) == ((words,), None)
    assert f"outside the paper's model: {words}" in repr(found)


@pytest.mark.parametrize(
    "method",
    [shift_limits, state_action_pairs, lambda machine: linear_program_values(machine, 0.9)],
)
def test_the_papers_method_and_its_referees_refuse_downtime(method):
    with pytest.raises(InputError, match="replacement_time"):
        method(replace(example(4), replacement_time=1))
