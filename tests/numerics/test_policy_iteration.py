import itertools

import numpy as np
import pytest

from maintlab import ConvergenceError
from maintlab.numerics import policy_iteration
from maintlab.numerics.policy_iteration import clearly_better, iterate


@pytest.mark.parametrize("seed", range(10))
def test_it_finds_the_best_of_all_policies_of_a_random_process(seed):
    rng, states = np.random.default_rng(seed), np.arange(5)
    moves, costs = 0.9 * rng.dirichlet([0.3] * 5, (2, 5)), rng.random((2, 5))

    def evaluate(acts):
        chosen = np.array(acts, dtype=int), states
        return np.linalg.solve(np.eye(5) - moves[chosen], costs[chosen])

    def improve(acts, values):
        waiting, acting = costs + moves @ values
        return clearly_better(acts, waiting - acting, 1e-12)

    policy, values, _ = iterate(np.zeros(5, dtype=bool), evaluate, improve)
    least = np.min([evaluate(acts) for acts in itertools.product([0, 1], repeat=5)], axis=0)
    assert values == pytest.approx(least, rel=1e-12)
    assert evaluate(policy) == pytest.approx(least, rel=1e-12)


def test_a_cycle_ends_with_the_last_policy_and_its_own_valuation():
    policy, value, steps = iterate(np.array([0]), np.sum, lambda policy, _: (policy + 1) % 3)
    assert (policy.tolist(), value, steps) == ([2], 2, 3)


def test_a_table_may_grow():
    policy, _, steps = iterate(
        np.zeros((1, 2)), len, lambda _, rows: np.zeros((min(2 * rows, 8), 2))
    )
    assert (len(policy), steps) == (8, 4)


def test_a_search_that_never_settles_gives_no_answer(monkeypatch):
    monkeypatch.setattr(policy_iteration, "MOST_STEPS", 20)
    with pytest.raises(ConvergenceError, match="20 steps"):
        iterate(np.array([0]), np.sum, lambda policy, _: policy + 1)


@pytest.mark.parametrize("acts", [False, True])
def test_only_a_saving_beyond_the_noise_changes_an_action(acts):
    savings = np.array([-2, -1, 0, np.nan, 1, 2])
    assert clearly_better(np.full(6, acts), savings, 1).tolist() == [False, *[acts] * 4, True]
