import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlab.papers.linear_program import average_cost, discounted_values


@given(st.integers(0, 10**6))
def test_both_criteria_match_the_best_of_all_policies(seed):
    random = np.random.default_rng(seed)
    states, moves = np.repeat(range(3), 2), random.dirichlet([2, 2, 2], 6)
    costs, durations = random.uniform(-1, 5, 6), random.uniform(0.5, 2, 6)
    values, rates = [], []
    for policy in map(list, itertools.product([0, 1], [2, 3], [4, 5])):
        values.append(np.linalg.solve(np.eye(3) - 0.9 * moves[policy], costs[policy]))
        visits = np.linalg.matrix_power(moves[policy], 512)[0]
        rates.append(visits @ costs[policy] / (visits @ durations[policy]))
    assert discounted_values(states, costs, moves, 0.9) == pytest.approx(np.min(values, axis=0))
    assert average_cost(states, costs, moves, durations) == pytest.approx(min(rates))
