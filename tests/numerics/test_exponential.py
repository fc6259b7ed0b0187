import mpmath
import numpy as np
import pytest
from scipy.linalg import expm, expm_frechet

from maintlab.numerics.exponential import bilinear_exponential, expm1


def random_stack(scale):
    real, imaginary = np.random.default_rng(1).normal(size=(2, 3, 4, 4))
    return scale * (real + 1j * imaginary)


@pytest.mark.parametrize("scale", [0, 1e-3, 1, 4])
def test_against_scipy(scale):
    stack = random_stack(scale)
    assert expm1(stack) + np.eye(4) == pytest.approx(expm(stack), rel=1e-12, abs=1e-14)


def test_a_slow_row_survives_beside_a_very_fast_one():
    stiff = np.array([[-1.3, 1.0], [1e13, -2e13]])
    with mpmath.workdps(60):
        exact = np.array(mpmath.expm(mpmath.matrix(stiff)).tolist(), dtype=float)
    assert expm1(stiff) + np.eye(2) == pytest.approx(exact, abs=1e-14)


def test_the_derivative_is_the_frechet_derivative():
    stack, left, right = random_stack(1), np.arange(4.0), np.array([1, -2, 0.5, 1])
    direction = np.random.default_rng(2).normal(size=(4, 4))
    for matrix, value, slopes in zip(stack, *bilinear_exponential(left, stack, right), strict=True):
        power, change = expm_frechet(matrix, direction)
        assert value == pytest.approx(left @ power @ right, rel=1e-12)
        assert (slopes * direction).sum() == pytest.approx(left @ change @ right, rel=1e-10)
