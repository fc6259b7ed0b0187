"""Equations (5) and (6) in fractions, for very small fleets.

This is the referee for the counterexamples. It lists every decision and every outcome, never
rounds, and shares no arithmetic with the solver.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from math import comb, prod
from typing import Any

from maintlab.models.fleet.model import Fleet
from maintlab.models.fleet.problem import Stage
from maintlab.numerics import checks
from maintlab.numerics.errors import InputError

States = tuple[int, ...]
Values = dict[States, Fraction]
Decisions = dict[States, dict[States, tuple[Fraction, Values]]]

MAX_STATES, MAX_MACHINES = 60, 6
RULES: dict[str, Callable[[States, States], bool]] = {
    "none": lambda kept, sold: True,
    "no splitting": lambda kept, sold: set(kept).isdisjoint(sold),
    "worse cluster": lambda kept, sold: not kept or not sold or max(kept) <= min(sold),
}


def exact_costs(
    fleet: Fleet, discount: float | None = None, horizon: int | None = None, rule: str = "none"
) -> dict[States, Values]:
    """``costs[states][replaced]``: the cost of a first decision and of the best ones after it.

    Only decisions that obey ``rule`` are made, then or later. Both keys are sorted tuples.
    """
    problem = fleet.problem(discount, horizon)
    obeys = RULES[checks.choice("rule", rule, RULES)]
    machines, last = problem.machines, problem.states - 1
    if problem.is_average:
        raise InputError("discount or horizon must be given for costs in fractions.")
    if machines > MAX_MACHINES or comb(machines + last, last) > MAX_STATES:
        raise InputError(
            f"fleet must have at most {MAX_MACHINES} machines and {MAX_STATES} fleet states."
        )
    delta, sale = _fractions(problem.weight), _fractions(problem.final_salvage.tolist())
    stages = [_decisions(machines, stage, obeys) for stage in problem.distinct_stages()]
    values = {states: -Fraction(sum(sale[i] for i in states)) for states in stages[0]}
    if problem.horizon is not None:
        for number in reversed(range(problem.horizon)):
            costs = _look_ahead(stages[0 if problem.is_stationary else number], delta, values)
            values = least(costs)
        return costs
    costs = _look_ahead(stages[0], delta, values)
    while True:  # policy iteration, until the values solve the Bellman equation exactly
        policy = {x: stages[0][x][min(costs[x], key=costs[x].__getitem__)] for x in costs}
        values = _evaluate(policy, delta)
        costs = _look_ahead(stages[0], delta, values)
        if least(costs) == values:
            return costs


def least(costs: dict[States, Values]) -> Values:
    """The optimal cost of each state, from the costs of its decisions."""
    return {states: min(options.values()) for states, options in costs.items()}


def _decisions(machines: int, stage: Stage, obeys: Callable[[States, States], bool]) -> Decisions:
    """The cost in this stage, and the law of the next state, of each decision in each state."""
    p, m, price, s = (_fractions(table.tolist()) for table in stage)
    if any(sum(row) != 1 for row in p):
        raise InputError("transitions must hold fractions whose rows sum to exactly 1.")
    decisions: Decisions = {}
    for states in combinations_with_replacement(range(len(p)), machines):
        decisions[states] = {}
        for y in range(machines + 1):
            for chosen in combinations(range(machines), y):
                sold = tuple(states[i] for i in chosen)
                kept = tuple(states[i] for i in range(machines) if i not in chosen)
                if len(p) - 1 not in kept and obeys(kept, sold) and sold not in decisions[states]:
                    running = (0,) * y + kept
                    cost = price[y] - sum(s[i] for i in sold) + sum(m[i] for i in running)
                    decisions[states][sold] = cost, _outcomes(p, running)
    return decisions


def _look_ahead(decisions: Decisions, delta: Fraction, values: Values) -> dict[States, Values]:
    return {
        states: {
            sold: cost + delta * sum(chance * values[end] for end, chance in outcomes.items())
            for sold, (cost, outcomes) in options.items()
        }
        for states, options in decisions.items()
    }


def _fractions(value: Any) -> Any:
    """The simple fraction that each float stands for: 0.1 is 1/10."""
    if isinstance(value, list):
        return [_fractions(entry) for entry in value]
    simple = Fraction(value).limit_denominator(10**6)
    return simple if abs(simple - value) <= 1e-15 * abs(value) else Fraction(value)


def _outcomes(p: list[list[Fraction]], running: States) -> Values:
    outcomes: Values = defaultdict(Fraction)
    for ends in product(*([j for j, chance in enumerate(p[i]) if chance] for i in running)):
        outcomes[tuple(sorted(ends))] += prod(p[i][j] for i, j in zip(running, ends, strict=True))
    return dict(outcomes)


def _evaluate(policy: dict[States, tuple[Fraction, Values]], delta: Fraction) -> Values:
    """Gauss–Jordan elimination on v − δPv = cost, whose dominant diagonal needs no pivoting."""
    rows = [
        [(end == states) - delta * outcomes.get(end, 0) for end in policy] + [cost]
        for states, (cost, outcomes) in policy.items()
    ]
    for k in range(len(rows)):
        rows[k] = pivot = [entry / rows[k][k] for entry in rows[k]]
        for i, row in enumerate(rows):
            if i != k and row[k]:
                rows[i] = [a - row[k] * b for a, b in zip(row, pivot, strict=True)]
    return {states: row[-1] for states, row in zip(policy, rows, strict=True)}
