"""Equation (5) on the plain state space: labelled machines, and every subset as a decision."""

from functools import reduce
from itertools import product

import numpy as np

from maintlab import Fleet


def pairs(machines, transitions, operating_cost, prices, salvage, allowed=None):
    """The states, and the origin, cost and next-state law of every state–decision pair."""
    last = len(transitions) - 1
    states = list(product(range(last + 1), repeat=machines))
    origins, costs, rows = [], [], []
    for origin, state in enumerate(states):
        for flags in product((False, True), repeat=machines):
            sold = [i for i, flag in zip(state, flags, strict=True) if flag]
            kept = [i for i, flag in zip(state, flags, strict=True) if not flag]
            if last in kept or (allowed and not allowed(kept, sold)):
                continue
            running = [0 if flag else i for i, flag in zip(state, flags, strict=True)]
            origins.append(origin)
            costs.append(prices[len(sold)] - salvage[sold].sum() + operating_cost[running].sum())
            rows.append(reduce(np.multiply.outer, transitions[running]).ravel())
    return states, np.array(origins), np.array(costs), np.array(rows)


def pairs_of(fleet, allowed=None):
    cost = fleet.replacement_cost
    prices = [cost(y) for y in range(fleet.machines + 1)] if callable(cost) else cost
    salvage = fleet.salvage + np.zeros(len(fleet.transitions))
    return pairs(fleet.machines, fleet.transitions, fleet.operating_cost, prices, salvage, allowed)


def smallest_by_origin(origins, totals):
    return np.minimum.reduceat(totals, np.flatnonzero(np.diff(origins, prepend=-1)))


def discounted(fleet, discount, allowed=None):
    """The optimal cost of every state, by Howard's policy iteration."""
    states, origins, costs, rows = pairs_of(fleet, allowed)
    policy = np.flatnonzero(np.diff(origins, prepend=-1))
    while True:
        values = np.linalg.solve(np.eye(len(states)) - discount * rows[policy], costs[policy])
        totals = costs + discount * rows @ values
        best = np.lexsort((totals, origins))[np.flatnonzero(np.diff(origins, prepend=-1))]
        improves = totals[best] < totals[policy] - 1e-13 * np.abs(totals).max()
        if not improves.any():
            return dict(zip(states, values, strict=True))
        policy = np.where(improves, best, policy)


def never_splits(kept, sold):
    return set(kept).isdisjoint(sold)


def replaces_worst_first(kept, sold):
    return not kept or not sold or max(kept) <= min(sold)


SHAPES = ("triangular", "dense", "sparse", "deterministic", "near diagonal")


def random_matrix(random, states, shape):
    weights = random.random((states, states))
    if shape == "triangular":
        weights = np.triu(weights)
    elif shape == "sparse":
        weights = weights * (random.random(weights.shape) < 0.3) + 0.1 * np.eye(states, k=1)
    elif shape == "deterministic":
        weights = np.eye(states, k=1)
    elif shape == "near diagonal":
        weights = np.eye(states) + 0.3 * np.triu(weights) + 0.02 * weights
    weights[-1, -1] += 1
    return weights / weights.sum(axis=1, keepdims=True)


def arbitrary_fleet(seed, machines, states, shape):
    """A fleet that obeys none of the paper's assumptions, except by chance."""
    random = np.random.default_rng(seed)
    return Fleet(
        machines=machines,
        transitions=random_matrix(random, states, shape),
        operating_cost=random.uniform(0, 10, states) + 3 * np.arange(states),
        replacement_cost=[0, *(random.uniform(0, 15, machines) + 5 * np.arange(machines))],
        salvage=random.uniform(-1, 6, states),
    )
