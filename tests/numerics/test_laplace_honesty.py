"""The inverter's error is bounded or warned of, on known pairs."""

import math

import pytest

from maintlab import AccuracyWarning, ConvergenceError, InputError, invert_laplace
from tests.numerics.laplace_pairs import PAIRS, SMOOTH, TIMES, outcomes


@pytest.mark.slow
@pytest.mark.parametrize("name", PAIRS)
def test_no_wrong_value_or_small_estimate_is_silent(name):
    counts = outcomes(name, TIMES[::4])
    assert counts.total() == 33 and not [kind for kind in counts if "missed" in kind]
    if name in SMOOTH:
        assert counts["estimate bounded"] >= 8 and counts["tolerance met"] >= 9


@pytest.mark.parametrize(
    ("transform", "t", "options", "right"),
    [
        (lambda s: 1 / (s * s + 1), 300, {}, math.sin(300)),
        (lambda s: 1 / ((1 + s / 400) ** 400 - 1), 40, {}, 1.27857),
        (lambda s: 1 / (s - 1), 30, {"abscissa": 1}, math.exp(30)),
    ],
)
def test_late_waves_renewals_and_growth(transform, t, options, right):
    assert invert_laplace(transform, t, 1e-7, **options) == pytest.approx(right, rel=4e-6)
    with pytest.warns(AccuracyWarning):
        invert_laplace(transform, t)


def test_a_tolerance_that_cannot_be_met_raises():
    with pytest.raises(ConvergenceError, match="abscissa"):
        invert_laplace(lambda s: 1 / (s - 1), 30, 1e-6)
    with pytest.raises(InputError, match="tolerance"):
        invert_laplace(lambda s: 1 / s, 1, 0)
