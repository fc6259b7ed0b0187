import numpy as np
import pytest
from scipy import stats

from maintlab import ConvergenceError
from maintlab.numerics.piecewise import PiecewiseLaw


def piece(end, survival):
    return end, lambda anchor, offsets: survival(anchor + offsets)


def test_a_narrow_normal_law_is_found_in_a_wide_interval():
    normal = stats.norm(3.3, 0.01)
    law = PiecewiseLaw.fit(0.0, [piece(10.0, normal.sf)], error=0)
    t = np.linspace(3.2, 3.4, 50_001)
    assert np.abs(law.cdf(t) - normal.cdf(t)).max() < law.error
    assert law.mean == pytest.approx(3.3, abs=1e-12)
    assert law.moment(2, centre=3.3) == pytest.approx(1e-4, rel=1e-8)
    levels = np.linspace(0.01, 0.99, 40)
    assert law.first_reaching(law.cdf, levels) == pytest.approx(normal.ppf(levels), abs=1e-12)


def test_jumps_at_both_ends_and_between():
    # Mass 0.1 at 1, 0.2 on (1, 2), 0.3 at 2, and 0.4 at 4.
    pieces = [piece(2.0, lambda t: 1.1 - 0.2 * t), piece(4.0, lambda t: 0.4 + 0 * t)]
    law = PiecewiseLaw.fit(1.0, pieces, error=0)
    t = np.array([0, 1, 1.5, 2, 3, 4, 5])
    assert law.cdf(t) == pytest.approx([0, 0.1, 0.2, 0.6, 0.6, 1, 1])
    assert law.cdf_integral(t) == pytest.approx([0, 0, 0.075, 0.2, 0.8, 1.4, 2.4])
    assert law.partial_mean(t) == pytest.approx([0, 0.1, 0.225, 1, 1, 2.6, 2.6])
    assert law.first_reaching(law.cdf, np.array([0.05, 0.5, 0.7])).tolist() == [1, 2, 4]
    assert law.moment(2) == pytest.approx(0.1 + 0.2 * 7 / 3 + 1.2 + 6.4)


def test_a_rough_function_is_refused():
    stream = np.random.default_rng(0)
    with pytest.raises(ConvergenceError, match="not smooth"):
        PiecewiseLaw.fit(1.0, [piece(2.0, lambda t: stream.random(t.size))], error=0)
