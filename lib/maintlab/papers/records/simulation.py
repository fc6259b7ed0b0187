"""Logs drawn from a known generator, by running the chain one move at a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from maintlab.numerics.checks import Array


def simulate_log(
    generator: Array, visits: Array, random: np.random.Generator, *, exact_failure: bool = False
) -> dict[str, NDArray[Any]]:
    """The columns asset, time and state, for assets that are new at their first visits.

    ``visits`` has a row of rising times for each asset. A history ends when it is seen in a last
    state that is never left; with ``exact_failure``, at the moment when it enters that state.
    """
    leaving, last = -generator.diagonal(), len(generator) - 1
    ladders = (generator + np.diag(leaving)).cumsum(axis=1)
    state, clock = np.zeros(len(visits), dtype=int), visits[:, 0].astype(float)
    seen, moving = np.zeros(visits.shape, dtype=int), np.arange(len(visits))
    while (moving := moving[(leaving[state[moving]] > 0) & (clock < visits[:, -1])[moving]]).size:
        ladder = ladders[state[moving]]
        clock[moving] += random.exponential(1 / ladder[:, -1])
        state[moving] = (ladder <= random.uniform(0, ladder[:, -1])[:, None]).sum(axis=1)
        is_later = visits[moving] >= clock[moving, None]
        seen[moving] = np.where(is_later, state[moving, None], seen[moving])
    has_ended = (seen == last) & (leaving[last] == 0)
    times = np.where(has_ended & exact_failure, clock[:, None], visits)
    kept = has_ended.cumsum(axis=1) <= 1
    return {"asset": np.nonzero(kept)[0], "time": times[kept], "state": seen[kept]}
