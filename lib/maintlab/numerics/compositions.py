"""Every way to share identical items among a few parts, numbered without a dictionary.

Write t_k for the number of items in parts 0 to k. The rank of a composition is the sum over all
parts but the last of C(t_k + k, k + 1), as in the combinatorial number system. Two facts follow:

- Compositions with equally many items outside the last part, a *level*, are consecutive.
- The last part has no say in the rank, so the compositions of a smaller total are a prefix.
"""

from collections.abc import Iterable
from functools import cached_property
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maintlab.numerics.checks import frozen

Index = NDArray[np.intp]


def count_compositions(total: int, parts: int) -> int:
    """How many ways there are to share ``total`` items among ``parts`` parts."""
    return comb(total + parts - 1, parts - 1)


class Compositions:
    """The compositions of ``total`` into two or more ``parts``: the columns of ``counts``."""

    def __init__(self, total: int, parts: int) -> None:
        self.total, self.parts = total, parts
        self.size = count_compositions(total, parts)
        self._binomials = np.empty((parts - 1, total + 1), dtype=np.intp)
        self._binomials[0] = np.arange(total + 1)
        for part in range(1, parts - 1):
            self._binomials[part] = self._binomials[part - 1].cumsum()
        self.counts = frozen(self._enumerate())

    def rank(self, counts: Iterable[Any]) -> Any:
        """The rank of one composition, or of many given as one row for each part."""
        rank, items = 0, 0
        for binomials, count in zip(self._binomials, counts, strict=False):
            items = items + count
            rank = rank + binomials.take(items)
        return rank

    def level(self, items: int) -> slice:
        """The ranks of the compositions with this many items outside the last part."""
        start = int(self._binomials[-1, items])
        return slice(start, count_compositions(items, self.parts))

    @cached_property
    def raised(self) -> Index:
        """Entry [r, j]: composition r of ``total`` − 1, with one more item in part j."""
        # Adding an item to one part keeps the order, so no rank has to be computed.
        return np.column_stack([np.flatnonzero(row) for row in self.counts])

    @cached_property
    def lowered(self) -> Index:
        """Entry [r, j]: composition r with one item fewer in part j, or −1 if it has none."""
        ranks = np.full((self.size, self.parts), -1)
        ranks[self.raised, np.arange(self.parts)] = np.arange(len(self.raised))[:, None]
        return ranks

    def _enumerate(self) -> NDArray[np.int32]:
        left = np.array([self.total])
        tree = []
        for _ in range(self.parts - 1):
            choices = left + 1
            parent = np.repeat(np.arange(left.size), choices)
            rest = np.arange(parent.size) - (choices.cumsum() - choices)[parent]
            tree.append((parent, left[parent] - rest))
            left = rest
        counts = np.empty((self.parts, self.size), dtype=np.int32)
        counts[0] = left
        node = np.arange(self.size)
        for part, (parent, taken) in enumerate(reversed(tree), start=1):
            counts[part], node = taken[node], parent[node]
        return counts
