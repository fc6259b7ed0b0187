"""The best decision in every state at once.

A decision is the vector k of the machines that are kept. It fixes the number replaced, N − |k|,
and the fleet that runs, so its cost is a term in k alone, less the salvage value of the whole
fleet n, which no decision changes. The best decision in state n is thus the smallest entry of one
table over all k ≤ n: a running minimum, taken level by level.

Filing the replaced machines under the last state makes k a composition like n, and k = n is then
the decision to replace only the failed machines. A structural rule just limits the steps down
from n.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np

from maintlab.models.fleet.problem import Stage
from maintlab.numerics.checks import Array
from maintlab.numerics.compositions import Compositions, Index

ROUNDING = 3e-14  # of the largest value in one Bellman step

Rule = Literal["none", "worse cluster", "no splitting"]
Chooser = Callable[[Array], Index]


def chooser(space: Compositions, rule: Rule) -> Chooser:
    """The map from a cost for each decision to the cheapest that the rule allows in each state."""
    steps = _steps_down(space, rule)
    levels = [space.level(kept) for kept in range(1, space.total + 1)]
    row_starts = np.arange(levels[-1].stop - levels[-1].start) * steps.shape[1]

    def choose(costs: Array) -> Index:
        best = np.arange(space.size)
        for level in levels:
            options = best.take(steps[level])
            cheapest = costs.take(options).argmin(axis=1)
            best[level] = options.take(cheapest + row_starts[: cheapest.size])
        return best

    return choose


def favour_fewer(space: Compositions, decision_cost: Array, future: Array) -> Array:
    """The two costs added, with a nudge the size of rounding that settles ties."""
    noise = ROUNDING * (np.abs(decision_cost) + np.abs(future))
    return decision_cost + future + noise * space.counts[-1] / space.total


def running_fleets(space: Compositions) -> Index:
    """For each decision, the fleet that then runs, as a place in the top level."""
    counts = space.counts
    return space.rank([counts[0] + counts[-1], *counts[1:-1]]) - space.level(space.total).start


def stage_costs(space: Compositions, stage: Stage) -> tuple[Array, Array]:
    """Equation (5)'s cost of a stage: a term for each decision, less one for each state."""
    kept, replaced = space.counts[:-1], space.counts[-1]
    fleet_value = stage.salvage @ space.counts
    renewal = stage.replacement_cost[replaced] + stage.operating_cost[0] * replaced
    return renewal + (stage.operating_cost + stage.salvage)[:-1] @ kept, fleet_value


def _steps_down(space: Compositions, rule: Rule) -> Index:
    """Row n: n itself, then what is left after one more replacement, worst machines first."""
    itself = np.arange(space.size)
    kept = space.counts[:-1]
    if rule == "no splitting":
        parts = range(space.parts - 2, -1, -1)
        emptied = [space.rank([*kept[:part], 0 * kept[part], *kept[part + 1 :]]) for part in parts]
        return np.column_stack([itself, *emptied])
    steps = np.tile(itself[:, None], 2 if rule == "worse cluster" else space.parts)
    for part, row in enumerate(kept):
        # Taking an item from one part keeps the order of the compositions that have one.
        ranks = np.flatnonzero(row)
        steps[ranks, 1 if rule == "worse cluster" else -1 - part] = itself[: ranks.size]
    return steps
