import math
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from maintlab import InputError
from tests.models.group.referees import BASE, INPUTS


@pytest.mark.parametrize("name", INPUTS["base"])
@pytest.mark.parametrize("value", [math.nan, math.inf, -1, True, "3", None, [1, 2], 1j])
def test_every_argument_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        replace(BASE, **{name: value})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *((name, 0) for name in ("servers", "crew", "service_rate", "failure_rate", "repair_rate")),
        ("servers", 2.5),
        ("servers", 10**6),
        ("crew", 1.5),
        ("crew", 1e308),
        ("arrival_rate", [5] * 8 + [-1]),
        ("arrival_rate", [[5] * 9]),
        ("arrival_rate", 1e308),
        ("failure_rate", 1e-320),
        ("service_rate", 1e308),
        ("setup_cost", 1e308),
        ("variant", "Exposed"),
    ],
)
def test_values_out_of_range_are_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        replace(BASE, **{name: value})


@pytest.mark.parametrize("m", [0, 9, 2.5, True, "6", None])
def test_a_bad_threshold_is_refused(m):
    with pytest.raises(InputError, match=r"^m must"):
        BASE.evaluate(m)


@pytest.mark.parametrize("sizes", [[], [0, 3], [2.5], 8, "89", [1], [True, 5], range(1, 10**12)])
def test_bad_sizes_are_refused(sizes):
    with pytest.raises(InputError, match="sizes"):
        BASE.best_size(sizes)


def test_sizes_need_one_arrival_rate():
    with pytest.raises(InputError, match="arrival_rate"):
        replace(BASE, arrival_rate=[5] * 9).best_size([8, 9])


def test_a_list_of_equal_rates_is_one_rate_and_is_copied():
    rates = np.full(9, 5.0)
    model = replace(BASE, arrival_rate=rates)
    rates[:] = 99
    assert model.solve().cost == BASE.solve().cost


def test_models_and_results_are_frozen():
    best, aware = BASE.solve(), BASE.solve_queue_aware()
    for thing in BASE, best, aware, BASE.best_size([8]):
        with pytest.raises(FrozenInstanceError):
            thing.cost = 0
    for array in aware.policy, aware.switching_curve, best.queue_length_distribution(3):
        assert not array.flags.writeable


def test_results_show_their_cost_and_residual():
    for result in BASE.solve(), BASE.solve_queue_aware(), BASE.best_size([7, 8]):
        assert f"{result.cost:.8g}" in result._repr_html_()
        assert "residual" in result._repr_html_()


def test_progress_is_shown_only_on_request(capsys):
    BASE.best_size([7, 8])
    assert not capsys.readouterr().err
    BASE.best_size([7, 8], progress=True)
    assert "sizes" in capsys.readouterr().err
