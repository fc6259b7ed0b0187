import mpmath
import numpy as np
import pytest
from scipy import special

from maintlab import ConvergenceError
from maintlab.numerics.poisson_counts import (
    poisson_edges,
    poisson_mixture,
    poisson_reach,
    survival_quadrature,
)


def times_at_each_count(survival, rate, end, size):
    nodes, weights = survival_quadrature(survival, poisson_edges(rate, end), 1.0)
    assert (np.diff(nodes) >= 0).all()
    return poisson_mixture(rate * nodes, weights, size)


@pytest.mark.parametrize("rate", [1e-6, 1, 300])
def test_an_exponential_time_gives_geometric_weights(rate):
    counts = np.arange(2000)
    expected = (rate / (rate + 1)) ** counts / (rate + 1)
    found = times_at_each_count(lambda t: np.exp(-t), rate, 45, counts.size)
    # A weight is the exponential of a sum of terms as large as j log j, each rounded.
    assert found == pytest.approx(expected, rel=2000 * np.log(2000) * 2**-52, abs=1e-17)


def test_a_jump_is_found_without_being_named():
    found = times_at_each_count(lambda t: 1.0 * (t < np.pi), 7, 10, 80)
    assert found == pytest.approx(special.pdtrc(np.arange(80), 7 * np.pi) / 7, abs=1e-13)


def test_an_infinite_density_at_zero_does_no_harm():
    weights = survival_quadrature(lambda t: np.exp(-np.sqrt(t)), np.array([0, 2000.0]), 1.0)[1]
    assert weights.sum() == pytest.approx(2, rel=1e-13)


@pytest.mark.parametrize("mean", [1e-3, 1, 50, 1e5])
def test_the_reach_leaves_under_1e_17_on_each_side(mean):
    reach = poisson_reach(mean)
    assert special.pdtrc(mean + reach, mean) < 1e-17
    assert mean < reach or special.pdtr(mean - reach, mean) < 1e-17


def test_a_large_mean_keeps_its_probabilities_accurate():
    mean = 10**5
    with mpmath.workdps(30):
        expected = float(mpmath.exp(-mean) * mpmath.mpf(mean) ** mean / mpmath.factorial(mean))
    found = poisson_mixture(np.array([float(mean)]), np.ones(1), mean + 1)[mean]
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    "survival", [lambda t: t * np.nan, lambda t: np.random.default_rng(0).random(t.shape)]
)
def test_a_function_that_cannot_be_integrated_raises(survival):
    with pytest.raises(ConvergenceError, match="survival function"):
        survival_quadrature(survival, np.array([0.0, 1.0]), 1.0)
