from itertools import product

import numpy as np
import pytest

from maintlab.numerics.compositions import Compositions

SIZES = [(1, 2), (5, 2), (1, 5), (4, 3), (3, 5), (6, 4)]


@pytest.mark.parametrize(("total", "parts"), SIZES)
def test_every_composition_is_listed_once_at_its_rank(total, parts):
    space = Compositions(total, parts)
    expected = [c for c in product(range(total + 1), repeat=parts) if sum(c) == total]
    assert sorted(map(tuple, space.counts.T.tolist())) == expected
    assert space.rank(space.counts).tolist() == list(range(space.size))
    assert space.rank(space.counts[:, -1].tolist()) == space.size - 1


@pytest.mark.parametrize(("total", "parts"), SIZES)
def test_levels_hold_the_compositions_with_so_many_items_outside_the_last_part(total, parts):
    space = Compositions(total, parts)
    for items in range(total + 1):
        members = np.flatnonzero(space.counts[-1] == total - items)
        assert members.tolist() == list(range(space.size))[space.level(items)]


@pytest.mark.parametrize(("total", "parts"), SIZES)
def test_raising_and_lowering_move_one_item(total, parts):
    space, smaller = Compositions(total, parts), Compositions(total - 1, parts)
    for part, item in enumerate(np.eye(parts, dtype=int)):
        assert (space.counts.T[space.raised[:, part]] == smaller.counts.T + item).all()
        has_one = space.counts[part] > 0
        assert (space.lowered[~has_one, part] == -1).all()
        lowered = smaller.counts.T[space.lowered[has_one, part]]
        assert (lowered == space.counts.T[has_one] - item).all()
