import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlab.numerics.multichain import optimise
from maintlab.papers import linear_program


@given(st.integers(0, 10**6), st.sampled_from([0.0, 0.9, 1.0]))
def test_a_dense_process_agrees_with_its_linear_program(seed, discount):
    random = np.random.default_rng(seed)
    costs, moves = random.normal(size=(6, 4)), random.dirichlet(np.ones(6), 4)
    pairs = np.repeat(np.arange(6), 4), costs.ravel(), np.tile(moves, (6, 1))
    optimum = optimise(costs, moves, discount)
    if discount == 1:
        assert optimum.rate == pytest.approx(linear_program.average_cost(*pairs), abs=1e-9)
    else:
        values = optimum.relative_values + optimum.rate / (1 - discount)
        assert values == pytest.approx(linear_program.discounted_values(*pairs, discount))


@pytest.mark.parametrize("leak", [1e-8, 1e-16, 1e-100, 1e-300])
def test_two_sticky_states_share_the_time_by_their_leaks(leak):
    moves = np.array([[1 - leak, leak], [3 * leak, 1 - 3 * leak]])
    optimum = optimise(np.array([[1, np.inf], [np.inf, 5]]), moves, 1.0)
    assert optimum.rate == pytest.approx(2, rel=1e-14)
    assert optimum.relative_values[1] == pytest.approx(1 / leak, rel=1e-12)


def test_a_tie_goes_to_the_first_action():
    assert optimise(np.ones((2, 3)), np.full((3, 2), 0.5), 0.5).actions.tolist() == [0, 0]
