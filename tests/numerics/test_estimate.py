import numpy as np
import pytest
from scipy import stats

from maintlab import AccuracyWarning, ConvergenceError, InputError
from maintlab.numerics.estimate import Estimate, Round, refuse_endless, run_until_enough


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


def test_a_ratio_has_fiellers_interval_when_the_lengths_vary_little():
    rng = np.random.default_rng(2)
    lengths = rng.uniform(1, 2, 4000)
    totals = 3 * lengths + rng.normal(size=lengths.size)
    estimate = Estimate.from_ratio(totals, lengths)
    assert estimate.mean == pytest.approx(totals.sum() / lengths.sum())
    for end in estimate.low, estimate.high:
        assert stats.ttest_1samp(totals - end * lengths, 0).pvalue == pytest.approx(0.01, rel=0.02)


def test_an_estimate_is_a_table_of_one_row():
    expected = {"mean": 2, "half_width": 1, "samples": 9, "confidence": 0.99, "low": 1, "high": 3}
    assert Estimate(2.0, 1.0, 9).to_dict() == expected
    assert Estimate(2.0, 1.0, 9).to_frame().to_dict("records") == [expected]


def run(rounds, most_rounds=1000, **options):
    """The estimate from an iterator of rounds."""
    return run_until_enough(
        rounds.__next__, "faults", length_argument="years", most_rounds=most_rounds, **options
    )


def faults(rate, seed):
    rng = np.random.default_rng(seed)
    while True:
        counts = rng.poisson(rate, 30)
        yield Round(counts, 1.0, counts.sum())


def test_a_first_round_that_sees_enough_is_the_answer():
    expected = Estimate.from_samples(next(faults(20, 1)).totals)
    assert run(faults(20, 1)).to_dict() == pytest.approx(expected.to_dict())


def test_neighbouring_batches_are_pooled_and_no_round_is_wasted():
    rounds = iter([Round([1, 2], [1, 1], 5), Round([3, 6], [1, 2], 5), "unused"])
    assert run(rounds, enough=10) == Estimate.from_ratio([3, 9], [2, 3])
    assert next(rounds) == "unused"


@pytest.mark.slow
def test_the_interval_covers_a_rate_that_one_round_would_often_miss():
    """Of 500 sound intervals, 13 or more miss with probability 0.002."""
    once = [Estimate.from_samples(next(faults(0.05, seed)).totals) for seed in range(500)]
    assert sum(0.05 not in estimate for estimate in once) > 50
    assert sum(0.05 not in run(faults(0.05, seed)) for seed in range(500)) < 13


def test_a_hopeless_run_is_given_up_early():
    rounds = iter([Round([0, 0], 1, 0)] * 10)
    with pytest.raises(ConvergenceError, match=r"saw 0 faults.*set years"):
        run(rounds, most_rounds=100)
    assert len(list(rounds)) == 8


def test_a_run_that_falls_just_short_is_refused():
    with pytest.raises(ConvergenceError, match="saw 399 faults"):
        run(iter([Round([1, 2], 1, 133.3)] * 3), most_rounds=3)


def test_a_length_that_the_user_fixed_gives_one_round_and_a_warning():
    with pytest.warns(AccuracyWarning, match=r"saw 3 faults.*raise years"):
        assert run(iter([Round([1, 2], 1, 3)]), most_rounds=None).mean == 1.5


def test_a_run_that_would_not_end_is_refused():
    with pytest.raises(InputError, match=r"years call for about 1e\+12"):
        refuse_endless("years", 1e12)
