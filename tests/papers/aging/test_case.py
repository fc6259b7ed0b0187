import csv
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
import yaml
from hypothesis import given, settings

from maintlab import InputError
from maintlab.compendium import paths
from maintlab.models.aging import sample_path
from maintlab.papers.aging import plots
from maintlab.papers.aging.advice import advice, describe_policy
from maintlab.papers.aging.case import build
from maintlab.papers.aging.studies import graded_machine
from tests.models.aging.referee import example, machines
from tests.papers.defaults import changed_case

case_with = partial(changed_case, "aging")


def test_the_defaults_are_the_example_of_section_4():
    paper, case = paths.inputs("aging")["section_4"], case_with()
    assert vars(case) == vars(case) | paper["machine"] | {"discount": paper["discount"]}
    assert build(case).solve(case.discount, case.horizon).cost == example(4).solve(0.9).cost


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("discount", "1"),
        ("horizon", "0"),
        ("max_age", "-1"),
        ("survival_factor", "1,1"),
        ("survival_exponent", 0),
        ("growth_exponent", 1e3),
        ("operating_cost", "[1, 2]"),
        ("replacement_cost", "[1, 2, nan, 4, 5]"),
        ("operating_growth", [1, 2]),
        ("replacement_growth", [[1], [2, 3]]),
        ("repair_growth", "fast"),
        ("repair_cost", [[0, 0], [1, 0]]),
        ("transitions", "0.5 0.4; 0 1"),
    ],
)
def test_each_parameter_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        build(case_with(**{name: value}))


def test_a_horizon_too_large_is_refused_before_solving():
    with pytest.raises(InputError, match="GB of memory"):
        build(case_with(max_age=1000, horizon=10**6))


def test_the_example_files_give_different_answers():
    folder = paths.ROOT / "examples"
    rows = list(csv.DictReader((folder / "aging_cases.csv").read_text("utf-8").splitlines()))
    every = [
        case_with(**row) for row in [yaml.safe_load((folder / "aging.yaml").read_bytes()), *rows]
    ]
    assert len({build(case).solve(case.discount, case.horizon).cost for case in every}) == len(
        every
    )


def test_the_policy_in_words():
    assert describe_policy(example(6).solve(0.9)) == (
        "at ages 1–2, repair states 2–3 to state 1 and replace state 4; "
        "at age 3, repair state 3 to state 1 and replace state 4; "
        "at age 4, replace state 4; at age 5, replace states 0–4"
    )


def test_advice_says_when_the_age_terms_are_left_out():
    case = case_with(max_age="None")
    text = advice(case, build(case).solve(case.discount))
    assert text.startswith("At any age, replace")
    assert "does not age" in text


def test_advice_on_a_large_case_stays_short():
    text = advice(case_with(), graded_machine(51, 200).solve(0.99))
    assert len(text) < 400
    assert "at age 200, replace states 0–50" in text


@settings(max_examples=8)
@given(machines(max_ages=[None, 1, 2]))
def test_any_solution_can_be_drawn(machine):
    solution = machine.solve()
    picture = plots.solution_map(solution).axes[0].images[0].get_array()
    assert np.array_equal((picture == 2)[:, -1], solution.policy[:, -1] == -1)
    plots.path_plot(sample_path(machine, solution, 5, seed=1))
    plots.sensitivity({"one": {0: solution}, "other": {0: solution}})
    plt.close("all")
