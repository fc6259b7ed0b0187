"""The door for a chain whose states run from best to worst, and for the criterion set on it."""

from typing import Any

import numpy as np

from maintlab.numerics import checks, labels
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError, InputWarning, warn
from maintlab.numerics.labels import Names

LONGEST_HORIZON = 10**6


def ordered_transitions(
    name: str, value: Any, names: Names | None = None, *, order_is_stated: bool = False
) -> Array:
    """A transition matrix, already aligned, whose last row is never used and so may be missing.

    ``names`` are for messages. Unless the user stated the order, one in doubt is refused.
    """
    matrix = checks.stochastic_matrix(name, value, names=names, last_row_unused=True)
    if len(matrix) < 2:
        raise InputError(f"{name} must have at least 2 states, from the best to the worst.")
    labels.check_count(names, len(matrix))
    if doubt := _doubt(matrix, None if order_is_stated else names):
        if not order_is_stated:
            raise InputError(f"In {name}, {doubt}; give state_names from best to worst.")
        warn(InputWarning(f"In {name}, {doubt}; state_names is taken to run from best to worst."))
    return matrix


def criterion(discount: Any, horizon: Any) -> tuple[float | None, int | None]:
    """A valid discount factor and horizon. A factor of 1 needs a horizon."""
    if horizon is not None:
        horizon = checks.integer("horizon", horizon, at_least=1, at_most=LONGEST_HORIZON)
    if discount is not None:
        discount = checks.number("discount", discount, at_least=0, at_most=1)
        if discount == 1 and horizon is None:
            raise InputError(
                "discount must be less than 1 when there is no horizon; None gives average cost."
            )
    return discount, horizon


def _doubt(matrix: Array, names: Names | None) -> str:
    """Why the last state seems not to be the worst, if it does."""
    traps = np.flatnonzero(matrix.diagonal() == 1)
    last_is_left_gradually = matrix[-1, 1:-1].any() or 0 < matrix[-1, -1] < 1
    if 0 in traps and last_is_left_gradually and not np.triu(matrix, 1).any():
        return "the states seem to run from worst to best, and must be listed the other way round"
    if names and traps.size and last_is_left_gradually:
        return (
            f"the order of the states is in doubt, as {names[traps[0]]!r} is never left "
            f"but {names[-1]!r} comes last"
        )
    is_sorted = names and list(names) == sorted(names, key=str.casefold)
    if is_sorted and np.tril(matrix[:-1], -1).any() and _has_no_cycle(matrix[:-1, :-1]):
        return (
            "the order of the states is in doubt, as it is alphabetical and not that of the moves"
        )
    return ""


def _has_no_cycle(matrix: Array) -> bool:
    """Whether some order of the states makes every move a move onwards."""
    moves = (matrix > 0) & ~np.eye(len(matrix), dtype=bool)
    while moves.size and not (onward := moves.any(axis=1)).all():
        moves = moves[np.ix_(onward, onward)]
    return not moves.size
