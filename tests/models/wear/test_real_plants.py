"""Environments that run in, or mix fast states with slow ones, and states with names."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from maintlab import AccuracyWarning, InputError, InputWarning, WearProcess, WearQueue
from maintlab.models.wear.lifetimes import sample_lifetimes

SHOP = {"work_cost": 1, "arrival_rate": 1, "servers": 1, "replacement_cost": 18}
SHOP |= {"holding_cost": 15, "outsourcing_cost": 6}


def test_running_in_has_its_closed_form():
    """After running in for a time u < 5, the life is 20 − 3u."""
    life = WearProcess(generator=[[-1, 1], [0, 0]], wear_rates=[0.2, 0.05], initial=[1, 0])
    assert life.mean() == pytest.approx(20 - 3 * (1 - math.exp(-5)), rel=1e-12)
    times = np.array([5, 8, 14, 19.9])
    np.testing.assert_allclose(life.cdf(times), np.exp(-(20 - times) / 3), atol=1e-11)


def test_a_server_that_may_settle_where_nothing_wears_may_live_for_ever():
    life = WearProcess(generator=[[-1, 1], [0, 0]], wear_rates=[0.5, 0], initial=[1, 0])
    assert life.mean() == math.inf and life.cdf(1e6) == pytest.approx(math.exp(-2))


def test_long_run_costs_are_those_of_the_class_that_the_environment_settles_in():
    generator = np.array([[-3, 3, 0], [0, -0.7, 0.7], [0, 1.9, -1.9]])
    with pytest.warns(InputWarning):
        whole = WearQueue(generator=generator, wear_rates=[5, 0.11, 0.22], **SHOP).best_interval(2)
    settled = WearQueue(generator=generator[1:, 1:], wear_rates=[0.11, 0.22], **SHOP)
    assert whole.cost == pytest.approx(settled.best_interval(2).cost, rel=1e-12)
    with pytest.raises(InputError, match="generator"):
        WearQueue(generator=[[-2, 1, 1], [0, 0, 0], [0, 0, 0]], wear_rates=[1, 1, 1], **SHOP)


@pytest.mark.slow
def test_fast_and_slow_states_together():
    generator = [[-13.2, 13.2, 0], [620.5, -1058.5, 438], [0.5, 0, -0.5]]
    life = WearProcess(generator=generator, wear_rates=[0, 0.01, 0.07])
    assert life.mean() == pytest.approx(15.622793, abs=1e-6)
    assert life.moment(1) == pytest.approx(life.mean(), rel=1e-9)  # The first is from the CDF.
    lives = sample_lifetimes(life, 20_000, seed=1)
    assert life.cdf(15.5) == pytest.approx(np.mean(lives <= 15.5), abs=4 * 0.5 / math.sqrt(20_000))


def test_euler_inversion_of_a_steep_lifetime_warns():
    life = WearProcess(generator=[[-365, 365], [365, -365]], wear_rates=[0.02, 0.08])
    assert life.cdf(20.3) == pytest.approx(0.9830, abs=5e-5)
    with pytest.warns(AccuracyWarning, match="off by 0.22"):
        life.cdf(20.3, method="euler")


def test_labels_are_aligned_and_name_the_plan():
    names = ["soft", "hard"]
    plain = WearQueue(generator=[[-0.7, 0.7], [1.9, -1.9]], wear_rates=[0.11, 0.22], **SHOP)
    generator = pd.DataFrame(plain.generator, names, names).sort_index(axis=1)
    named = replace(plain, generator=generator, wear_rates=pd.Series({"hard": 0.22, "soft": 0.11}))
    plan = named.best_interval(pd.Series({"hard": 2, "soft": 3}))
    assert plan.cost == plain.best_interval([3, 2]).cost
    assert plan.to_frame()["state"].tolist() == names
