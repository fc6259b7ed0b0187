"""Pairs of successive observations, and the table of counts that stands for them."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from maintlab.numerics.checks import Array

Indices = NDArray[np.intp]

_NODES = chebyshev.chebpts1(16)
_MOMENTS_TO_WEIGHTS = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))


@dataclass(frozen=True, eq=False)
class Counts:
    """``seen[g, i, j]`` pairs went from i to j in ``gaps[g]``, and ``entered[g, i]`` went from i
    into the last state at exactly that time."""

    gaps: Array
    seen: Array
    entered: Array


@dataclass(frozen=True, eq=False)
class Pairs:
    """Each pair's two states, the time between them, and how many times it counts.

    With ``exact_entry`` the last state absorbs, and is seen at the moment when it is entered.
    """

    states: int
    start: Indices
    end: Indices
    gap: Array
    weight: Array
    exact_entry: bool = False

    def totals(self) -> Array:
        """How many pairs go from each state to each, whatever their gap."""
        cells = self.start * self.states + self.end
        return (
            np.bincount(cells, self.weight, self.states**2).astype(float).reshape(self.states, -1)
        )

    def counts(self, pieces: int = 1) -> Counts:
        """The table, with a few hundred rows however many different gaps there are.

        log P_ij(t) is smooth in t, so on a short range it equals its Chebyshev interpolant to
        rounding. That is linear in the values at the nodes, so each pair can be shared out among
        the nodes once, before any generator is tried. Each doubling of t has ``pieces`` ranges.
        """
        size, cell = self.states**2, self.start * self.states + self.end
        place = np.floor(pieces * np.log2(self.gap)).astype(np.intp)
        used = np.flatnonzero(np.bincount(place - place.min())) + place.min()
        gaps = np.unique(self.gap)
        if len(gaps) <= len(used) * len(_NODES):
            cell = cell + size * np.searchsorted(gaps, self.gap)
            table = np.bincount(cell, self.weight, size * len(gaps))
        else:
            left, right = 2.0 ** (used / pieces), 2.0 ** ((used + 1) / pieces)
            middle, half, piece = (left + right) / 2, (right - left) / 2, used.searchsorted(place)
            x, cell = (self.gap - middle[piece]) / half[piece], cell + size * piece
            moments, term, previous = [], self.weight, self.weight * x
            for _ in _NODES:
                moments.append(np.bincount(cell, term, size * len(used)))
                term, previous = 2 * x * term - previous, term
            gaps = (middle + half * _NODES[:, None]).ravel()
            table = _MOMENTS_TO_WEIGHTS.T @ moments
        seen = table.reshape(len(gaps), self.states, self.states)
        entered = np.zeros(seen.shape[:2])
        if self.exact_entry:
            entered[:, :-1], seen[:, :-1, -1] = seen[:, :-1, -1], 0
        return Counts(gaps, seen.astype(float, copy=False), entered)
