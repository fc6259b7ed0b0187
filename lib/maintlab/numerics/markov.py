"""Finite Markov chains, given by a generator or by a transition matrix."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError


def is_irreducible(matrix: Array) -> bool:
    """Whether every state can reach every other."""
    return bool(connected_components(matrix > 0, connection="strong")[0] == 1)


def closed_classes(matrix: Array) -> list[NDArray[np.intp]]:
    """The sets of states that reach each other, and are never left."""
    count, label = connected_components(matrix > 0, connection="strong")
    is_left = ((matrix > 0) & (label[:, None] != label)).any(axis=1)
    members = (np.flatnonzero(label == each) for each in range(count))
    return [states for states in members if not is_left[states].any()]


def stationary_distribution(matrix: Array) -> Array:
    """The stationary distribution of an irreducible chain, in discrete or continuous time.

    Grassmann–Taksar–Heyman elimination reads only the off-diagonal entries and never subtracts,
    so tiny probabilities keep their relative accuracy.
    """
    rates = np.array(matrix, dtype=float)
    size = len(rates)
    for last in range(size - 1, 0, -1):
        outflow = rates[last, :last].sum()
        if outflow <= 0:
            raise InputError(f"The chain is reducible: state {last} cannot reach state 0.")
        rates[:last, last] /= outflow
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    weights = np.ones(size)
    for state in range(1, size):
        weights[state] = weights[:state] @ rates[:state, state]
        # Rescaling as we go keeps a chain that spans hundreds of decades from overflowing.
        weights[: state + 1] /= weights[: state + 1].sum()
    return weights
