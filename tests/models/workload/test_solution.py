"""What a result says of itself."""

import json
import math
import pickle

import pandas as pd
import pytest

from maintlab.papers.workload.heuristics import best_threshold
from maintlab.papers.workload.method import value_iteration
from tests.models.workload.referee import repair, replacement

NAMES = ["failed", "<b>poor", "worn", "fair", "new"]
MILL, TOOL = repair(state_names=NAMES, repair_cost=1), replacement("example_4_7", state_names=NAMES)


def test_the_table_gives_each_states_stretches_of_queue_lengths():
    frame = repair(state_names=NAMES).solve().to_frame()
    assert list(frame) == ["state", "queue_from", "queue_to", "action"]
    assert frame[frame.state == "worn"].to_numpy()[:, 1:].tolist() == [
        [0, 0, "repair"],
        [1, 10, "keep"],
        [11, math.inf, "repair"],
    ]


def test_a_horizons_table_holds_every_decision_once():
    plan = TOOL.solve_horizon(40, 6)
    frame = plan.to_frame()
    assert (frame.queue_to - frame.queue_from + 1).sum() == plan.policies.size
    for epoch, state, first, last, action in frame.itertuples(index=False):
        stretch = plan.policies[epoch, first : last + 1, NAMES.index(state)]
        assert (stretch == (action == "replace")).all()


@pytest.mark.parametrize(
    "solve",
    [
        MILL.solve,
        lambda: TOOL.solve(5, 0.1),
        lambda: TOOL.solve_horizon(60),
        lambda: best_threshold(MILL),
        lambda: value_iteration(TOOL, 5),
    ],
)
def test_a_result_survives_pickle_and_json_and_keeps_names_as_text(solve):
    result = solve()
    copy = pickle.loads(pickle.dumps(result))
    assert json.loads(json.dumps(copy.to_dict(), allow_nan=False)) == result.to_dict()
    assert copy.to_frame().equals(result.to_frame())
    assert list(result.to_frame().state.unique()) == NAMES == result.to_dict()["state_names"]
    assert pd.DataFrame([result]).cost[0] == result.cost
    assert "<b>" not in result._repr_html_()


def test_the_parts_of_a_cost_are_named_for_the_model():
    best = MILL.solve()
    expected = {"holding": best.mean_queue, "repair": best.maintenance_frequency}
    assert dict(best.cost_parts) == pytest.approx(expected)
    assert list(TOOL.solve().cost_parts) == ["holding", "replacement"]


@pytest.mark.parametrize(("top", "rate"), [(None, None), (3, None), (None, 0.3)])
def test_a_horizons_holding_cost_is_the_slope_of_its_cost_in_the_price_of_holding(top, rate):
    low, plan, high = (
        replacement("example_4_7", holding_cost=9 * factor).solve_horizon(25, top, rate)
        for factor in (1 - 1e-6, 1, 1 + 1e-6)
    )
    assert plan.cost_parts["holding"] == pytest.approx((high.cost - low.cost) / 2e-6, rel=1e-7)
    assert sum(plan.cost_parts.values()) == pytest.approx(plan.cost)
