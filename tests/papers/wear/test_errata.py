"""What the thesis's own search says of Table 4.8, and that its cost is not convex."""

import numpy as np
import pytest

from maintlab.compendium import paths
from maintlab.compendium.ledger import Ledger
from maintlab.papers.wear import errata
from maintlab.papers.wear.examples import NAMES, Example

LEDGER = Ledger("wear", paths.published("wear"))


@pytest.mark.slow
def test_every_row_of_table_4_8_is_the_end_of_a_search_from_0_and_15():
    example = Example("II")
    printed = LEDGER.printed("Table 4.8").astype(float).to_numpy().reshape(-1, 6)[:, :5]
    ends = np.array([errata.search_end(example, start, 15) for start in example.inputs["starts"]])
    misses = np.abs(printed[:, None] - ends).max(axis=2)
    assert (misses.min(axis=1) < errata.SAME_END).sum() >= 31 and misses.min(axis=1).max() < 5e-6
    assert 20 <= (misses.diagonal() < errata.SAME_END).sum() < 31
    assert (printed[[0, 31]] == printed[[3, 25]]).all()


@pytest.mark.parametrize("top", [50, 200])
def test_from_two_corners_of_example_one_the_same_search_ends_elsewhere(top):
    for start in (1, 200), (200, 200):
        assert errata.search_end(Example("I"), start, top) == pytest.approx([1, 7.02496], abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_proposition_3_1_fails_in_every_example(name):
    assert np.diff(errata.convexity(LEDGER, Example(name)), 2).min() < -1e-5
