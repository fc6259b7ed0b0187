from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlab import AgingMachine, InputError
from maintlab.papers.aging.method import shift_limits
from maintlab.papers.aging.studies import graded_machine, random_machines
from tests.models.aging import referee
from tests.models.aging.referee import example, machines


@pytest.mark.parametrize("section", [4, 5])
def test_each_stage_of_the_worked_example_has_its_exact_values(section):
    trace = shift_limits(example(4), 0.9, section=section, keep_tables=True)
    assert [stage.control_limits[1:4] for stage in trace.stages] == [
        (0, 0, 0), (1, 0, 0), (2, 0, 0), (2, 1, 0), (2, 2, 0), (2, 2, 1),
    ]  # fmt: skip
    cells = referee.process(example(4))
    for stage in trace.stages:
        policy = {(i, t): i if i < stage.control_limits[t] else -1 for i, t in cells}
        lines = stage.intercepts + stage.slopes * stage.cost
        for cell, value in referee.evaluate(cells, policy, Fraction(0.9)).items():
            assert [stage.values[cell], lines[cell]] == pytest.approx([value] * 2, rel=1e-13)
    assert "68.28" in repr(trace)
    assert "68.28" in trace._repr_html_()


@pytest.mark.parametrize("discount", [0.7, 1 - 1e-9, None])
def test_both_versions_reach_the_optimum_from_any_start(discount):
    random = np.random.default_rng(2)
    for machine in random_machines(30, "3.1-3.4", seed=2):
        start = [4, *random.integers(0, 5, 5), 0]
        slow, fast = (shift_limits(machine, discount, section=k, start=start) for k in (4, 5))
        assert [s.control_limits for s in slow.stages] == [s.control_limits for s in fast.stages]
        assert fast.optimal
        assert list(fast.control_limits) == machine.solve(discount).control_limits.tolist()
        assert fast.cost == pytest.approx(machine.solve(discount).cost, rel=1e-12)
        assert fast.multiplications <= slow.multiplications


@given(machines(repair=False), st.sampled_from([4, 5]))
def test_without_the_conditions_it_stops_and_knows_whether_it_is_optimal(machine, section):
    trace = shift_limits(machine, 0.9, section=section, keep_tables=True)
    gap = np.nanmax(trace.stages[-1].values - machine.solve(0.9).values)
    assert trace.optimal == (gap < 1e-9)


def test_ties_cause_no_shift():
    tied = AgingMachine(
        transitions=np.full((7, 7), 1 / 7),
        operating_cost=[0.1] * 7,
        replacement_cost=[0] * 7,
        max_age=5,
    )
    assert len(shift_limits(tied, 0.9, start=[6, 3, 3, 3, 3, 0]).stages) == 1


@pytest.mark.parametrize(
    ("machine", "arguments", "name"),
    [
        (example(6), {}, "repair_cost"),
        (replace(example(3), replacement_cost=[5] * 5, max_age=None), {}, "max_age"),
        (example(4), {"section": 3}, "section"),
        (example(4), {"start": [4, 0, 0]}, "control_limits"),
        (example(4), {"start": [4, 5, 0, 0, 0]}, "control_limits"),
        (example(4), {"start": [4, 1, 1, 1, 1]}, "control_limits"),
        (graded_machine(51, 400), {"keep_tables": True}, "GB of memory"),
    ],
)
def test_what_the_algorithm_does_not_cover_is_refused(machine, arguments, name):
    with pytest.raises(InputError, match=name):
        shift_limits(machine, 0.9, **arguments)
