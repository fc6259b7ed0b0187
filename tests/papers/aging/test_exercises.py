"""The checks turn down near misses. The notebook's own solutions show that they can be passed."""

import pytest

from maintlab.compendium.exercises import fault
from maintlab.papers.aging.studies import graded_machine


@pytest.mark.parametrize(
    ("exercise", "right", "wrong"),
    [(1, 8, 8.2), (2, 5.7, 0.057), (3, 2, 1), (5, 5000 / 3, 1727), (6, 0.4338, 0.4493)],
)
def test_a_number_is_told_right_from_wrong(exercise, right, wrong):
    assert not fault("aging", exercise, right)
    assert fault("aging", exercise, wrong)


def test_a_wrong_function_or_machine_gets_a_hint():
    assert "g = 0" in fault("aging", 4, lambda rent: -rent)
    assert "loses only 0.00%" in fault("aging", 7, graded_machine(4, 4))
    assert "repair costs" in fault("aging", 8, graded_machine(4, 4))
