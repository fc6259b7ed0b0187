"""The size of the paper's linear program (Table 1), by formula and by listing the states.

Sizes are (variables, constraints). ``last`` is ā, and ``clusters`` is n. With
``clusters`` given, deterioration is deterministic and the No-Splitting Rule lets a state be the
distinct ages of n clusters. The paper prints no formula for that rule in the stochastic case; the
one here is ours.
"""

from itertools import combinations_with_replacement, permutations
from math import comb, perm, prod


def size_by_formula(
    machines: int,
    last: int,
    *,
    worse_cluster: bool = False,
    no_splitting: bool = False,
    clusters: int | None = None,
) -> tuple[int, int]:
    """The formulas of Section 4.2. Only machines that are neither new nor failed offer a choice."""
    middle = last - 1
    if no_splitting and clusters is not None:
        # Of the two ages without a choice, ``taken`` are held by a cluster.
        return perm(last + 1, clusters), sum(
            comb(2, taken)
            * perm(clusters, taken)
            * perm(middle, clusters - taken)
            * _options(clusters - taken, worse_cluster)
            for taken in range(min(2, clusters) + 1)
        )
    if no_splitting:
        # C(N + 1, j + 1) states have machines in exactly j given middle states.
        states_with = [comb(middle, j) * comb(machines + 1, j + 1) for j in range(middle + 1)]
    else:
        states_with = [(machines - k + 1) * comb(middle - 1 + k, k) for k in range(machines + 1)]
    constraints = sum(n * _options(free, worse_cluster) for free, n in enumerate(states_with))
    return comb(machines + last, machines), constraints


def size_by_counting(
    machines: int,
    last: int,
    *,
    worse_cluster: bool = False,
    no_splitting: bool = False,
    clusters: int | None = None,
    may_keep_failed: bool = False,
) -> tuple[int, int]:
    """The same, state by state. ``may_keep_failed`` drops the rule that state ā is replaced."""
    states: list[tuple[int, ...]]
    if no_splitting and clusters is not None:
        states = list(permutations(range(last + 1), clusters))
    else:
        states = list(combinations_with_replacement(range(last + 1), machines))
    constraints = 0
    for state in states:
        undecided = [i for i in state if i > 0 and (i < last or may_keep_failed)]
        constraints += _options(len(set(undecided) if no_splitting else undecided), worse_cluster)
    return len(states), constraints


def distinct_decisions(machines: int, last: int) -> tuple[int, int]:
    """The constraints with no rule once machines in one state are interchangeable, the paper's
    fact (iii): by formula, and by listing the states.

    A constraint then shares the machines among new, failed, and kept or replaced in each middle
    state: 2ā groups.
    """
    states = combinations_with_replacement(range(last + 1), machines)
    listed = sum(prod(state.count(i) + 1 for i in range(1, last)) for state in states)
    return comb(machines + 2 * last - 1, machines), listed


def _options(undecided: int, worse_cluster: bool) -> int:
    """Any subset may go; under the Worse Cluster Replacement Rule, only the worst few."""
    return undecided + 1 if worse_cluster else 2**undecided
