"""Policies as tables: ``policy[q, s]`` is True where the machine is maintained."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from maintlab.models.workload.problem import Table
from maintlab.numerics import checks
from maintlab.numerics.errors import InputError
from maintlab.numerics.labels import Names, names_or_numbers


class EndlessPolicy(np.ndarray):
    """A read-only table whose last row holds for every longer queue, so any q may index it.

    Whatever is computed from it is an ordinary array of the tabulated rows.
    """

    _endless = False

    def __new__(cls, table: Table) -> "EndlessPolicy":
        policy = np.array(table, dtype=bool).view(cls)
        policy._endless, policy.flags.writeable = True, False
        return policy

    def __getitem__(self, key: Any) -> Any:
        table, (rows, *rest) = np.asarray(self), key if isinstance(key, tuple) and key else (key,)
        if not self._endless:
            return table[key]
        if isinstance(rows, slice):
            if (rows.stop or 0) > len(table):
                return table[resized_rows(len(table), rows.stop)][rows, *rest]
        elif np.asarray(rows).dtype.kind in "iu":
            return table[np.minimum(rows, len(table) - 1), *rest]
        return table[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(np.asarray(self))

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()]

    def __reduce__(self) -> Any:
        table = np.asarray(self)
        return (EndlessPolicy, (table,)) if self._endless else table.__reduce__()

    def __deepcopy__(self, memo: Any) -> Any:
        return EndlessPolicy(self) if self._endless else np.array(self)


def resized_rows(rows: int, wanted: int) -> Any:
    """The indices that cut a table of ``rows`` rows to ``wanted``, or repeat its last row."""
    return np.minimum(np.arange(wanted), rows - 1)


def checked_policy(policy: Any, states: int, max_queue: int | None) -> Table:
    """A user's table for states 0..``states``, with one row for each level of a bounded queue."""
    try:
        given = np.asarray(policy)
        valid = given.ndim == 2 and given.size > 0 and bool(((given == 0) | (given == 1)).all())
    except (TypeError, ValueError):
        valid = False
    if not valid or given.shape[1] != states + 1:
        raise InputError(
            "policy must be a table of True and False, with a row for each queue length "
            f"and a column for each state from 0 to {states}."
        )
    table = given.astype(bool)
    if not table[:, 0].all():
        raise InputError("policy must maintain a failed machine (state 0) at every queue length.")
    if table[:, -1].any():
        raise InputError(f"policy must not maintain a new machine (state {states}).")
    return table if max_queue is None else table[resized_rows(len(table), max_queue + 1)]


def threshold_policy(states: int, threshold: int) -> Table:
    """φ_ℓ of Section 3: maintain if and only if s < ``threshold``. ``states`` is B."""
    states = checks.integer("states", states, at_least=1)
    threshold = checks.integer("threshold", threshold, at_least=1, at_most=states)
    return np.arange(states + 1)[None] < threshold


def switching_curve(policy: Table) -> Any:
    """The best state that is maintained, at each tabulated queue length."""
    table = np.asarray(policy)
    return table.shape[1] - 1 - table[:, ::-1].argmax(axis=1)


def changes(policy: Table) -> Any:
    """The queue lengths at which a new row of decisions starts, beginning with 0."""
    table = np.asarray(policy)
    return np.flatnonzero(np.append(True, (table[1:] != table[:-1]).any(axis=1)))


def describe(policy: Table, most: int = 8, *, state_names: Names | None = None) -> str:
    """A policy in one line, as in ``q 0: s ≤ 2; q 1–10: s ≤ 1; q ≥ 11: s ≤ 2``."""
    table, starts = np.asarray(policy), changes(policy)
    names, parts = names_or_numbers(state_names, table.shape[1]), []
    for start, end in zip(starts[:most], [*starts[1:] - 1, None], strict=False):
        states = np.flatnonzero(table[start])
        if end is None:
            lengths = f"q ≥ {start}" if start else "any q"
        else:
            lengths = f"q {start}" if end == start else f"q {start}–{end}"
        if states.size == 1:
            parts.append(f"{lengths}: on failure")
        elif states[-1] == states.size - 1:
            worst = f"{names[states[-1]]} or worse" if state_names else f"s ≤ {states[-1]}"
            parts.append(f"{lengths}: {worst}")
        else:
            parts.append(f"{lengths}: s in {{{', '.join(str(names[int(s)]) for s in states)}}}")
    if starts.size > most:
        parts.append(f"{starts.size - most} more steps up to q {starts[-1]}")
    return "; ".join(parts)


def policy_columns(
    policy: Table, action: str, state_names: Names | None, endless: bool
) -> dict[str, Any]:
    """A row for each state and each stretch of queue lengths over which its action is the same."""
    table = np.asarray(policy).T
    state, first = np.nonzero(np.diff(table, prepend=~table[:, :1]))
    last = (np.roll(first, -1) - 1).astype(object)  # Whole numbers, beside infinity.
    last[last < 0] = math.inf if endless else len(policy) - 1
    return {
        "state": np.array(names_or_numbers(state_names, len(table)))[state],
        "queue_from": first,
        "queue_to": last,
        "action": np.where(table[state, first], action, "keep"),
    }
