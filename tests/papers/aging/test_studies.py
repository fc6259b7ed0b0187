from fractions import Fraction
from itertools import pairwise, product

import pytest

from maintlab.papers.aging.referee import linear_program_limits
from maintlab.papers.aging.studies import (
    discount_ranges,
    graded_machine,
    limits_cost,
    net_life_cost,
    simple_rules,
    work_done,
)
from tests.models.aging import referee
from tests.models.aging.referee import example


def test_the_linear_program_changes_policy_where_the_ranges_do():
    ranges = discount_ranges(example(3))
    assert (ranges[0].low, ranges[-1].high, len(ranges)) == (0, 1, 7)
    for before, after in pairwise(ranges):
        for side, step in ((before, -1e-6), (after, 1e-6)):
            limits = linear_program_limits(example(3), after.low + step)
            assert limits.tolist() == side.solution.control_limits.tolist()


def test_the_policy_at_0_734_is_a_control_limit_policy_in_rational_arithmetic():
    cells, discount = referee.process(example(3)), Fraction(734, 1000)
    totals = referee.backup(cells, referee.optimal_values(cells, discount), discount)
    for (state, age), options in totals.items():
        if len(options) == 2:
            margin = options[state] - options[-1]
            assert abs(margin) > 1e-4
            assert (margin > 0) == (state >= [4, 3, 2, 2, 0][age])


@pytest.mark.parametrize("discount", [None, 0.9])
def test_the_cheapest_of_all_limits_is_the_optimum(discount):
    every = ([4, *middle, 0] for middle in product(range(5), repeat=3))
    machine = example(4)
    cheapest = min(limits_cost(machine, limits, discount) for limits in every)
    assert cheapest == pytest.approx(machine.solve(discount).cost, rel=1e-14)


def test_watching_less_costs_more():
    machine = graded_machine(12, 20)
    costs = {name: limits_cost(machine, rule) for name, rule in simple_rules(machine).items()}
    assert machine.solve().cost < costs["state only"] < costs["only when forced"]
    assert machine.solve().cost < costs["age only"] < costs["only when forced"]


def test_the_average_cost_is_the_rent_at_which_a_life_breaks_even():
    rent = example(4).solve().cost
    assert net_life_cost(example(4), rent - 1e-6) > 0 > net_life_cost(example(4), rent + 1e-6)


def test_each_solver_does_less_work_than_the_one_before():
    work = work_done(graded_machine(11, 20), 0.99)
    assert work["default"] < work["Section 5"] < work["Section 4"]
