"""Names and labels. Every list runs from the worst state up, and the failed one has no rates."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintlab import InputError, InputWarning
from tests.models.workload.referee import repair

NAMES = ("seized", "poor", "worn", "fair", "new")
SPEEDS = pd.Series([0.5, 1, 1.5, 2], NAMES[1:])
WEAR = pd.Series([0.1, 0.2, 0.3, 0.4], NAMES[1:])
PRICES = pd.Series([40, 30, 20, 5, 0], NAMES)


def lists(model):
    return [
        list(each) for each in (model.service_rates, model.deterioration_rates, model.repair_cost)
    ]


RIGHT = [list(SPEEDS), list(WEAR), list(PRICES)]


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.randoms(), st.sampled_from([NAMES, NAMES[1:], np.array(NAMES), None]))
def test_labels_in_any_order_mean_the_same(random, names):
    speeds, wear, prices = (
        each.iloc[random.sample(range(len(each)), len(each))] for each in (SPEEDS, WEAR, PRICES)
    )
    model = repair(
        service_rates=SPEEDS if names is None else speeds,
        deterioration_rates=wear.to_dict(),
        repair_cost=prices,
        state_names=names,
    )
    assert (lists(model), model.state_names) == (RIGHT, NAMES)


def test_the_papers_numbers_serve_as_labels():
    model = repair(
        service_rates=SPEEDS.set_axis(range(1, 5))[::-1],
        deterioration_rates=WEAR.set_axis(range(1, 5)).iloc[[2, 0, 3, 1]],
        repair_cost=PRICES.set_axis(range(5))[::-1],
    )
    assert (lists(model), model.state_names) == (RIGHT, None)


def test_names_come_from_any_labelled_argument_and_the_failed_one_may_be_left_out():
    assert repair(repair_cost=PRICES).state_names == NAMES
    assert repair(deterioration_rates=WEAR).state_names == ("failed", *NAMES[1:])
    assert repair(service_rates=pd.Series(SPEEDS.to_numpy())).state_names is None


def test_foreign_labels_are_read_by_position_with_a_notice():
    with pytest.warns(InputWarning, match="deterioration_rates.* by position"):
        model = repair(service_rates=SPEEDS, deterioration_rates=WEAR.set_axis(list("dcba")))
    assert list(model.deterioration_rates) == list(WEAR)


@pytest.mark.parametrize(
    ("message", "changes"),
    [
        ("5 names, from the failed state up", {"state_names": NAMES[:3]}),
        ("best to worst", {"state_names": NAMES[::-1]}),
        ("best to worst", {"state_names": ["a", "b", "c", "d", "Failed"]}),
        ("best to worst", {"service_rates": SPEEDS[::-1]}),
        ("'failed' must have no rates", {"state_names": ["failed", "a", "b", "c"]}),
        ("twice", {"state_names": list("abcdd")}),
        ("list of names", {"state_names": "abcde"}),
        ("fall from 'worn' to 'poor'", {"service_rates": SPEEDS.iloc[[1, 0, 2, 3]]}),
        (r"deterioration_rates\['poor'\]", {"deterioration_rates": WEAR - 0.1}),
        (r"repair_cost\['new'\]", {"repair_cost": PRICES - 1}),
        ("states 'seized' to 'new', not 4", {"state_names": NAMES, "repair_cost": [1] * 4}),
        ("repair_cost .*'seized'", {"state_names": NAMES, "repair_cost": PRICES[1:]}),
        ("'rusty'", {"state_names": NAMES, "service_rates": SPEEDS.rename({"poor": "rusty"})}),
    ],
)
def test_a_fault_is_refused_by_the_name_of_its_state(message, changes):
    with pytest.raises(InputError, match=message):
        repair(**changes)
