import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlab import InputError
from maintlab.numerics.markov import is_irreducible, stationary_distribution


@given(st.integers(1, 8), st.integers(0, 10**6))
def test_the_distribution_is_the_limit_of_the_matrix_powers(size, seed):
    chain = np.random.default_rng(seed).dirichlet(np.ones(size) * 3, size)
    limit = np.linalg.matrix_power(chain, 512)[0]
    assert stationary_distribution(chain) == pytest.approx(limit, rel=1e-10)
    assert stationary_distribution(7 * (chain - np.eye(size))) == pytest.approx(limit, rel=1e-10)


def test_tiny_probabilities_keep_their_digits():
    rates = np.diag(np.full(29, 1e-8), 1) + np.diag(np.ones(29), -1)
    geometric = (1 - 1e-8) * 1e-8 ** np.arange(30)
    assert stationary_distribution(rates) == pytest.approx(geometric, rel=1e-12, abs=0)


def test_an_absorbing_state_makes_a_chain_reducible():
    chain = np.array([[0.5, 0.5], [0, 1]])
    assert not is_irreducible(chain)
    assert is_irreducible(np.array([[0, 1], [1, 0]]))
    with pytest.raises(InputError, match="reducible"):
        stationary_distribution(chain)
