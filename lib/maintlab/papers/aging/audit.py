"""The paper's printed values, computed again and entered in the ledger."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from maintlab.compendium.ledger import Ledger
from maintlab.models.aging import AgingMachine, AgingSolution
from maintlab.papers.aging.method import shift_limits
from maintlab.papers.aging.referee import linear_program_limits, linear_program_values


def section_3(ledger: Ledger, machine: AgingMachine, discounts: Sequence[float]) -> None:
    """The policy's shape at each discount that the paper names, by two methods."""
    ledger.check("Section 3", "Condition 3.4 fails", "3.4" in machine.conditions().violations)
    for discount in discounts:
        ours, second = machine.solve(discount), linear_program_limits(machine, discount)
        is_limit = ours.structure == "control limit"
        item = f"shape at discount {discount}"
        ledger.check("Section 3", item, _shape(is_limit), second=_shape(_never_rises(second)))


def section_4(ledger: Ledger, machine: AgingMachine, discount: float) -> None:
    """The worked example of the basic algorithm."""
    trace = shift_limits(machine, discount, section=4, keep_tables=True)
    first, third, stages = trace.trials[0], trace.trials[2], trace.stages
    problem, programmed = machine.problem(), linear_program_values(machine, discount)
    shifts = np.bincount([trial.age for trial in trace.trials if trial.shifted])[1:]
    last: Any = stages[5].values
    found = {f"d_{n}": _spaced(stages[n].control_limits) for n in (0, 2, 4, 5)} | {
        "Conditions 3.1-3.4 hold": not machine.conditions().violations,
        "mean replacement cost at age 1": problem.moves[0, 0] @ problem.replacement[1],
        "v_0(0, 0)": stages[0].cost,
        "first test, run": first.run,
        "first test, replace": first.replace,
        "third test, run": third.run,
        "third test, replace": third.replace,
        "shifts at ages 1, 2 and 3": _spaced(shifts),
        "d_5 is optimal": np.allclose(last, programmed, rtol=1e-9, equal_nan=True),
    }
    ledger.check_all("Section 4", found)
    for n in 0, 2, 5:
        ledger.check_all(f"Section 4, v_{n}", _by_cell(stages[n].values))


def section_5(ledger: Ledger, machine: AgingMachine, discount: float) -> tuple[float, float]:
    """The first step of the faster algorithm. Gives the slope of Q_1(0, 0), and q_1."""
    trace = shift_limits(machine, discount, section=5, keep_tables=True)
    before: Any = trace.stages[0]
    after: Any = trace.stages[1]
    q0, q1 = (np.dstack([stage.slopes, stage.intercepts]) for stage in (before, after))
    change = q0 - q1
    lines = {"A_0": change[0, 1], "Q_1(0, 1)": q1[0, 1], "X_1(0, 0)": change[0, 0]}
    for name, (slope, intercept) in (lines | {"Q_1(0, 0)": q1[0, 0]}).items():
        ledger.check_all("Section 5", {f"{name} slope": slope, f"{name} intercept": intercept})
    changed = np.argwhere(abs(change).sum(axis=2) > 0).tolist()
    found = {
        "Q_0(0, 0) slope": before.slopes[0, 0],
        "every other slope of Q_0 is 1": (before.slopes[:, 1:] == 1).all(),
        "q_0": before.cost,
        "A_0 at q_0": trace.trials[0].replace - trace.trials[0].run,
        "the rest of Q is unchanged": changed == [[0, 0], [0, 1]],
        "q_1": after.cost,
    }
    ledger.check_all("Section 5", found)
    ledger.check_all("Section 5, Q_0 intercepts", _by_cell(before.intercepts))
    return q1[0, 0, 0], after.cost


def section_6(ledger: Ledger, machine: AgingMachine, solution: AgingSolution) -> None:
    """The counterexample with repairs."""
    letters = {"run": "R", "repair to 1": "C_1", "replace": "B"}
    states, ages = solution.policy.shape
    words = [[letters[solution.action(i, t)] for t in range(ages)] for i in range(states)]
    ledger.check_all("Section 6, policy", _by_cell(words))
    failing = set(machine.conditions(solution.discount).violations)
    found = {
        "Conditions 6.1-6.5 and 6.7 hold": failing <= {"6.6", "6.8"},
        "Condition 6.6 fails": "6.6" in failing,
        "Condition 6.8 fails": "6.8" in failing,
        "the policy is not 3-way": solution.structure not in ("3-way", "control limit"),
        "replacement has a control limit and repair a partial one": (
            _never_rises(solution.control_limits) and solution.structure == "partial"
        ),
    }
    ledger.check_all("Section 6", found)


def _by_cell(table: Any) -> dict[str, Any]:
    """A table by state and age, labelled as in the ledger, without the cells that cannot occur."""
    return {f"state {i}, age {t}": x for (i, t), x in np.ndenumerate(table) if t > 0 or i == 0}


def _spaced(numbers: Iterable[int]) -> str:
    return " ".join(map(str, numbers))


def _never_rises(limits: Any) -> bool:
    return bool((np.diff(limits) <= 0).all())


def _shape(is_control_limit: bool) -> str:
    return "control limit" if is_control_limit else "not a control limit"
