import numpy as np
import pytest
from scipy import stats

from maintlab import InputError
from maintlab.numerics.estimate import Estimate


def test_the_interval_is_students():
    samples = np.random.default_rng(1).normal(size=12)
    low, high = stats.ttest_1samp(samples, 0).confidence_interval(0.99)
    estimate = Estimate.from_samples(samples)
    assert (estimate.low, estimate.high) == pytest.approx((low, high))
    assert samples.mean() in estimate
    assert high + 0.01 not in estimate


def test_one_sample_gives_no_interval():
    with pytest.raises(InputError, match="at least 2"):
        Estimate.from_samples([1.0])
