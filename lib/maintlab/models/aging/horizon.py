"""Backward induction over a finite horizon: equations (1) and (2), with repairs if there are any.

Equation (2) lets the machine run in the last period, which is right under Condition 3.2. Here the
last period takes the cheapest action like any other, so that no condition is needed.
"""

import numpy as np
from tqdm import trange

from maintlab.models.aging.policies import best_actions
from maintlab.models.aging.problem import Tables
from maintlab.models.aging.solution import AgingSolution


def solve_to_horizon(
    tables: Tables, discount: float | None, horizon: int, progress: bool = False
) -> AgingSolution:
    """The optimal policy for each of ``horizon`` periods; no discount means a plain total."""
    alpha = 1.0 if discount is None else discount
    ages = slice(1, 2) if tables.stationary else slice(None)
    values = np.zeros(tables.replacement.shape)
    schedule = np.empty((horizon, *values[ages].T.shape), dtype=np.int16)
    largest = 0.0
    for period in trange(horizon - 1, -1, -1, disable=not progress, unit="period"):
        if tables.stationary:
            values[2] = values[1]
        running = tables.operating + alpha * (tables.moves @ values[1:, :, None])[..., 0]
        values = tables.replacement + running[0, 0]
        best = values[:-1, :-1]
        schedule[period] = best_actions(tables, running, best, 0.0)[ages].T
        np.minimum(best, running, out=best)
        if tables.repair is not None:
            np.minimum(best, (tables.repair + running[:, None, :]).min(axis=2), out=best)
        values[0] = running[0, 0]
        largest = max(largest, np.abs(values).max())
    values[0, 1:] = np.nan
    periods = horizon if alpha == 1 else min(horizon, 1 / (1 - alpha))
    return AgingSolution(
        cost=float(values[0, 0]),
        error_bound=float(np.finfo(float).eps * (tables.failed + 3) * periods * largest),
        policy=schedule[0].astype(int),
        values=values[ages].T,
        discount=discount,
        horizon=horizon,
        schedule=schedule,
        iterations=horizon,
    )
