"""The paper's printed values and claims, computed again and entered in the ledger."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from maintlab.compendium import paths
from maintlab.compendium.ledger import Ledger
from maintlab.models.fleet import Fleet
from maintlab.papers.fleet import counting, studies
from maintlab.papers.fleet.heuristics import no_splitting_heuristic
from maintlab.papers.fleet.method import solve_linear_program
from maintlab.papers.fleet.referee import exact_costs, least

_RULES = {
    "no rule": {},
    "worse cluster": {"worse_cluster": True},
    "no splitting": {"no_splitting": True},
    "both rules": {"worse_cluster": True, "no_splitting": True},
}


def decision_table(fleet: Fleet, states: tuple[int, ...], horizon: int) -> pd.DataFrame:
    """The cost of every decision in these states, in fractions."""
    options = exact_costs(fleet, horizon=horizon)[states]
    costs = {"states replaced": map(_spaced, options), "cost": map(str, options.values())}
    return pd.DataFrame(costs)


def example_1(ledger: Ledger, fleet: Fleet, average_costs: np.ndarray) -> None:
    """The example that splits under economies of scale, and Figure 1."""
    options = exact_costs(fleet, horizon=1)[1, 1, 2]
    cheapest, runner_up, *_ = sorted(options, key=options.__getitem__)
    marginal = np.diff(fleet.prices)
    found = {
        "ages replaced": _spaced(cheapest),
        "optimal cost": options[cheapest],
        "every other decision costs strictly more": options[runner_up] > options[cheapest],
        "R has economies of scale": fleet.assumptions(horizon=1)["economies of scale"],
        "R(3) - R(2) exceeds R(2) - R(1)": marginal[2] > marginal[1],
    }
    ledger.check_all("Example 1", found)
    never_rises = (np.diff(average_costs) <= 0).all()
    ledger.check("Figure 1", "the average cost per machine never rises", never_rises)


def table_1(ledger: Ledger) -> pd.DataFrame:
    """The sizes of the linear programs, by formula and by listing the states."""
    size = paths.inputs("fleet")["example_2"]
    wear, counted = ("deterministic", "stochastic"), ("variables", "constraints")
    columns = [f"{kind} {what}" for kind in wear for what in counted]

    def table(count: Callable[..., tuple[int, int]]) -> pd.DataFrame:
        stochastic = size | {"clusters": None}
        rows = [count(**size, **rule) + count(**stochastic, **rule) for rule in _RULES.values()]
        return pd.DataFrame(rows, pd.Index(_RULES, name="rule"), columns)

    by_formula = table(counting.size_by_formula)
    ledger.check_table("Table 1", by_formula, second=table(counting.size_by_counting))
    return by_formula


def table_1_differences(ledger: Ledger, ours: pd.DataFrame) -> pd.DataFrame:
    """The two counts that differ, beside those in which failed machines may be kept."""
    rows = {}
    for name in "no splitting", "both rules":
        loose = counting.size_by_counting(15, 5, may_keep_failed=True, **_RULES[name])[1]
        printed = int(ledger.printed("Table 1")[f"{name}, stochastic constraints"])
        rows[name] = printed, ours.at[name, "stochastic constraints"], loose
    return pd.DataFrame(rows, ["printed", "failed must go", "failed may stay"]).T.rename_axis(
        "rule"
    )


def worst_first(ledger: Ledger, count: int) -> None:
    """Lemma 1 and Theorem 1, on random fleets with random prices."""
    random = np.random.default_rng(1)
    drawn = [studies.random_fleet(random, 4, 5, "spread") for _ in range(count)]
    drawn = [
        replace(x, replacement_cost=np.r_[0, random.uniform(20, 60, 4).cumsum()]) for x in drawn
    ]
    found = {
        "Lemma 1 holds": all(studies.cost_is_monotone(fleet, 0.9) for fleet in drawn),
        "Theorem 1 holds": not any(studies.worse_cluster_loss(fleet, 0.9) for fleet in drawn),
    }
    for item, value in found.items():
        ledger.check("Section 3", item, value, note=f"Tested on {count} random fleets.")


def theorem_2(ledger: Ledger, fleet: Fleet) -> None:
    """Whether putting the worst first loses nothing over two stages."""
    free, ruled = (least(exact_costs(fleet, horizon=2, rule=r)) for r in ("none", "worse cluster"))
    by_solver = not studies.worse_cluster_loss(fleet, horizon=2)
    ledger.check("Section 3", "Theorem 2 holds", free == ruled, second=by_solver)


def theorem_3(ledger: Ledger, fleet: Fleet, costs: pd.Series) -> pd.DataFrame:
    """The counterexample by three methods. ``costs`` are for replacing 0, 1 and 2 of the pair."""
    states = 1, 1, 3
    best, whole = fleet.solve(0.9), no_splitting_heuristic(fleet, 0.9)
    exact_whole = least(exact_costs(fleet, 0.9, rule="no splitting"))[states]
    ledger.check(
        "Section 3",
        "Theorem 3 holds under stochastic deterioration",
        exact_whole == costs.min(),
        second=whole.cost(states) <= best.cost(states) + best.error_bound + whole.error_bound,
    )
    first, second = -np.diff(costs)
    by_solver = not studies.no_splitting_trial(fleet, 0.9).inequality_15_fails
    ledger.check("Section 3", "inequality (15) holds", second >= first, second=by_solver)
    methods = {
        "fractions": (float(costs.min()), float(exact_whole)),
        "policy iteration": (best.cost(states), whole.cost(states)),
        "linear program": (solve_linear_program(fleet, 0.9)[states], np.nan),
    }
    return pd.DataFrame(methods, ["best policy", "best that never splits"]).T.rename_axis("method")


def _spaced(numbers: Iterable[int]) -> str:
    return " ".join(map(str, numbers)) or "none"
