"""A log of inspections, checked and reduced to plain arrays."""

from dataclasses import dataclass
from typing import Any

from maintlab.numerics.panel.counts import Indices, Pairs


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """What is fitted.

    Attributes:
        states: The user's own labels, from best to worst.
        moves: The states that each allowed move leaves, and those that it enters.
        pairs: Successive visits to one asset, with no renewal between them.
        assets: How many assets gave a pair.
        time_unit: "year" if the log has dates, or else None: the unit is then the log's own.
        notices: What was left out of the log or assumed of it, and why.
    """

    states: tuple[Any, ...]
    moves: tuple[Indices, Indices]
    pairs: Pairs
    assets: int
    time_unit: str | None = None
    notices: tuple[str, ...] = ()
