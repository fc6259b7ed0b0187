"""The paper's printed values and claims, computed again and entered in the ledger."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from maintlab.compendium.ledger import Ledger
from maintlab.models.workload import QueueSolution, WearingQueue, switching_curve, threshold_policy
from maintlab.papers.workload.heuristics import (
    Heuristic,
    best_threshold,
    best_two_level,
    two_level_policy,
)
from maintlab.papers.workload.referee import chain_cost

CLEAR_OF_THE_CUT = 90


class Policies(NamedTuple):
    """The three policies that Section 5 compares."""

    optimal: QueueSolution
    threshold: Heuristic
    two_levels: Heuristic

    def excess(self, cost: float) -> float:
        """How far a cost is above the optimum, in per cent."""
        return 100 * (cost / self.optimal.cost - 1)


def compare(model: WearingQueue, max_queue: int | None) -> Policies:
    """The best policy of each kind."""
    rules = best_threshold(model, max_queue), best_two_level(model, max_queue)
    return Policies(model.solve(max_queue), *rules)


def figures(ledger: Ledger, optima: Mapping[str, QueueSolution]) -> None:
    """What the text says of Figures 1, 2, 3 and 5."""
    table, curve, is_monotone = _shape(optima["Example 3.6"])
    claims = {
        "monotone in s": is_monotone,
        "state 2 is repaired at q = 0 with no tie": optima["Example 3.6"].savings[0, 2] > 1e-6,
        "state 2 is kept at q = 1 and 2": not table[1:3, 2].any(),
        "state 2 is repaired again at a longer queue": table[-1, 2],
        "the curve levels off with state 3 kept": (curve[20:] == 2).all(),
    }
    ledger.check_all("Figure 1", claims | _dips_once(curve))
    table, curve, is_monotone = _shape(optima["Example 4.1"])
    claims = {
        "monotone in s and in q": is_monotone and (np.diff(curve) >= 0).all(),
        "no working machine is replaced at q = 0": curve[0] == 0,
        "the curve levels off at B - 1": (curve[20:] == 3).all(),
    }
    ledger.check_all("Figure 2", claims)
    table, curve, is_monotone = _shape(optima["Example 4.7"])
    claims = {
        "not monotone in s": not is_monotone,
        "at q = 3 states 3 and 1 are replaced and state 2 is kept": all(table[3, 1:4] == [1, 0, 1]),
        "no ties": np.nanmin(abs(optima["Example 4.7"].savings)) > 1e-6,
    }
    ledger.check_all("Figure 3", claims)
    ledger.check_all("Figure 5", _dips_once(_shape(optima["Example 5.1"])[1]))


def section_5(ledger: Ledger, name: str, cut: Policies, unbounded: Policies) -> None:
    """One example's numbers, with the queue cut as in the paper; the unbounded ones are exact."""
    ours, exact = _numbers(cut), _numbers(unbounded)
    for item in ledger.printed(name).index.intersection(list(ours)):
        differs = not np.isclose(ours[item], exact[item], rtol=1e-7)
        ledger.check(name, item, ours[item], exact=exact[item] if differs else None)


def smoothed_rule(ledger: Ledger, found: Policies, rule: Heuristic) -> None:
    """The rule with levels 1 and 3, which the paper tries on Example 5.1."""
    numbers = {"T": rule.switch, "cost": rule.cost, "excess %": found.excess(rule.cost)}
    ledger.check_all("Example 5.1", {f"{k} for levels 1 and 3": x for k, x in numbers.items()})


def better_rule(ledger: Ledger, model: WearingQueue, cut: int, found: Policies) -> float:
    """Example 5.1's best two-level rule. Gives its excess by the plain Markov chain."""
    plain = {long: chain_cost(model, cut, two_level_policy(4, 3, long, 1)) for long in range(1, 5)}
    rule, second = found.two_levels, found.excess(plain[1])
    ledger.check("Example 5.1", "2-level l2", rule.long, second=min(plain, key=plain.__getitem__))
    ledger.check("Example 5.1", "2-level excess %", found.excess(rule.cost), second=second)
    return second


def long_queue_rule(ledger: Ledger, model: WearingQueue) -> None:
    """The second half of Theorem 4.2(3), on a machine with two equally fast states."""
    waiting, early = (chain_cost(model, 100, threshold_policy(2, level)) for level in (1, 2))
    item = "whatever K(s) is, a machine at full speed is kept when the queue is long"
    ledger.check("Theorem 4.2(3)", item, not model.solve().policy[-1, 1], second=waiting <= early)


def costs_by_cut(cut: Mapping[str, Policies], unbounded: Mapping[str, Policies]) -> pd.DataFrame:
    """Each policy's cost with the queue cut and without."""
    rows = {
        (name, kind.replace("_", " ")): [
            getattr(each[name], kind).cost for each in (cut, unbounded)
        ]
        for name in cut
        for kind in Policies._fields
    }
    return pd.DataFrame(rows, ["cut at 100", "unbounded"]).T.rename_axis(["example", "policy"])


def _numbers(found: Policies) -> dict[str, float]:
    optimal, one, two = found
    return {
        "optimal cost": optimal.cost,
        "threshold": one.long,
        "threshold cost": one.cost,
        "threshold excess %": found.excess(one.cost),
        "2-level l1": two.short,
        "2-level l2": two.long,
        "2-level T": two.switch,
        "2-level cost": two.cost,
        "2-level excess %": found.excess(two.cost),
    }


def _shape(solution: QueueSolution) -> tuple[Any, Any, bool]:
    """The policy away from the cut, its curve, and whether it is monotone in s."""
    table = solution.policy[:CLEAR_OF_THE_CUT]
    return table, switching_curve(table), not (table[:, 1:] > table[:, :-1]).any()


def _dips_once(curve: Any) -> dict[str, Any]:
    return {
        "the curve falls from q = 0 to q = 1": curve[1] < curve[0],
        "it falls nowhere else": (np.diff(curve[1:]) >= 0).all(),
    }
