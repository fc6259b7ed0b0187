import numpy as np
import pytest

from maintlab.numerics.gmres import gmres

RANDOM = np.random.default_rng(0)
MATRIX = np.eye(60) + RANDOM.normal(size=(60, 60)) / 12
RHS = RANDOM.normal(size=60)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_it_agrees_with_elimination_at_any_scale(scale):
    answer, converged = gmres(MATRIX.dot, scale * RHS, 1e-13, 60)
    assert converged
    assert answer / scale == pytest.approx(np.linalg.solve(MATRIX, RHS), abs=1e-11)


@pytest.mark.parametrize("reduction", [1e-1, 1e-4, 1e-8])
def test_it_stops_soon_after_the_residual_has_fallen_enough(reduction):
    answer, _ = gmres(MATRIX.dot, RHS, reduction, 60)
    assert reduction / 10 < np.linalg.norm(MATRIX @ answer - RHS) / np.linalg.norm(RHS) <= reduction


def test_a_cycle_stalls_until_the_last_step():
    shift, rhs = np.roll(np.eye(8), 1, axis=0), np.eye(8)[0]
    assert not gmres(shift.dot, rhs, 1e-9, 7)[1]
    answer, converged = gmres(shift.dot, rhs, 1e-9, 8)
    assert converged
    assert shift @ answer == pytest.approx(rhs)


def test_a_zero_right_side_and_a_zero_matrix():
    assert not gmres(MATRIX.dot, 0 * RHS, 1e-9, 5)[0].any()
    assert not gmres((0 * MATRIX).dot, RHS, 1e-9, 5)[1]
