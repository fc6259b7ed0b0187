"""What a machine costs as the fleet grows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from maintlab.models.fleet import Fleet
from maintlab.models.fleet.approximation import approximate
from maintlab.papers.fleet.related_fleets import smaller_fleet

EFFORT = 0.1  # Enough for a picture, at a tenth of the time.


def cost_per_machine(
    fleet: Fleet, sizes: Sequence[int], discount: float, most_exact: int
) -> pd.DataFrame:
    """For parts of the fleet: the optimum up to ``most_exact``, the rule's cost and the bound."""
    rows = []
    for size in sizes:
        part = smaller_fleet(fleet, size)
        found = approximate(part.problem(discount), seed=1, effort=EFFORT)
        exact = part.solve(discount).cost if size <= most_exact else np.nan
        rows.append(
            np.array([exact, found.cost, found.estimate.half_width, found.lower_bound]) / size
        )
    columns = ["exact", "the rule, simulated", "half-width", "lower bound"]
    return pd.DataFrame(rows, pd.Index(sizes, name="machines"), columns)
