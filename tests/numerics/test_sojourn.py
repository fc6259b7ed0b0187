import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlab.numerics.errors import ConvergenceError
from maintlab.numerics.sojourn import precise_sojourn_times, sojourn_times


def referee(rates, exits):
    with mpmath.workdps(120):
        moves = mpmath.matrix(rates.tolist())
        outflow = moves * mpmath.ones(len(rates), 1) + mpmath.matrix(exits.tolist())
        return np.array(((mpmath.diag(outflow) - moves) ** -1).tolist(), dtype=float)


@pytest.mark.parametrize(("method", "decades"), [(sojourn_times, 1), (precise_sojourn_times, 15)])
@given(seed=st.integers(0, 10**6), size=st.integers(1, 5))
def test_every_entry_against_120_digits(method, decades, seed, size):
    rng = np.random.default_rng(seed)
    rates = 10 ** rng.uniform(-decades, decades, (size, size))
    exits = 10 ** rng.uniform(-decades, 0, size)
    np.testing.assert_allclose(method(rates, exits), referee(rates, exits), rtol=1e-12)


@pytest.mark.parametrize("method", [sojourn_times, precise_sojourn_times])
def test_a_chain_with_no_exit_is_refused(method):
    with pytest.raises(ConvergenceError):
        method(np.ones((2, 2)), np.zeros(2))
