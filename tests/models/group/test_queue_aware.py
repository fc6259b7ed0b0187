import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from maintlab import InputError
from maintlab.models.group import VARIANTS
from maintlab.papers.linear_program import average_cost
from tests.models.group.referees import (
    BASE,
    at_load,
    decision_process,
    in_time_unit,
    least_cost_by_policy_iteration,
    plants,
)

every_variant = pytest.mark.parametrize("variant", VARIANTS)


@every_variant
def test_the_main_example_agrees_with_a_linear_program(variant):
    model = replace(BASE, variant=variant)
    result = model.solve_queue_aware()
    assert result.cost == pytest.approx(average_cost(*decision_process(model, 60)), rel=1e-7)
    assert result.saving == pytest.approx(model.solve().cost - result.cost)
    assert result.optimal_below == math.inf
    assert result.residual < 1e-10


@pytest.mark.slow
@given(plants(most_servers=4))
def test_random_models_agree_with_a_long_finite_process(model):
    expected = least_cost_by_policy_iteration(*decision_process(model, 200))
    assert model.solve_queue_aware().cost == pytest.approx(expected, rel=1e-9)


@every_variant
def test_a_longer_queue_brings_the_repair_forward(variant):
    result = replace(BASE, variant=variant).solve_queue_aware()
    curve = result.switching_curve
    assert curve[0] > result.best_m.threshold > curve[-1] == 1
    assert (np.diff(curve) <= 0).all()
    np.testing.assert_array_equal(result.policy, 8 - np.arange(9) >= curve[:, None])


def test_one_instantly_repaired_server_waits_for_a_batch():
    """With services far faster than failures, this is the economic order quantity.

    A failed server is left until k customers wait. A cycle lasts 1/f + k/λ, and holds
    k (k - 1) / 2λ customer-units of waiting.
    """
    model = replace(BASE, servers=1, service_rate=1e7, holding_cost=1, variant="instant")
    costs = [(27 + k * (k - 1) / 10) / (1 + k / 5) for k in range(100)]
    result = model.solve_queue_aware()
    assert result.cost == pytest.approx(min(costs), rel=1e-5)
    assert result.policy[:, 0].argmax() == np.argmin(costs)


def test_free_instant_repairs_leave_nothing_to_save():
    model = replace(BASE, setup_cost=0, unit_cost=0, variant="instant")
    result = model.solve_queue_aware()
    assert result.cost == pytest.approx(model.evaluate(1).cost, rel=1e-10)


@every_variant
def test_heavy_traffic_needs_no_long_table(variant):
    result = at_load(replace(BASE, variant=variant), 1, 0.999).solve_queue_aware()
    assert 0 < result.saving < 0.01 * result.cost
    assert result.mean_customers == pytest.approx(result.best_m.mean_customers, rel=0.01)
    assert len(result.policy) < 200


@every_variant
@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_the_unit_of_time_does_not_matter(variant, unit):
    model = replace(BASE, variant=variant)
    plain, scaled = model.solve_queue_aware(), in_time_unit(model, unit).solve_queue_aware()
    assert scaled.cost / unit == pytest.approx(plain.cost, rel=1e-10)
    np.testing.assert_array_equal(scaled.policy, plain.policy)


def test_a_shop_that_turns_everyone_away_must_still_repair():
    model = replace(BASE, arrival_rate=0)
    assert model.solve_queue_aware().cost == pytest.approx(model.evaluate(8).cost, rel=1e-10)


def test_free_waiting_is_refused():
    with pytest.raises(InputError, match="holding_cost"):
        replace(BASE, holding_cost=0).solve_queue_aware()
