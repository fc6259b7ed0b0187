"""Arguments that carry labels, such as DataFrames and Series, put into one order of states."""

import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from maintlab.numerics.errors import InputError, InputWarning, warn

Names = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Labelled:
    """A list or a matrix with the labels of each axis, or ``None`` for an axis that has none."""

    values: Any
    axes: tuple[Names | None, ...]


def align(state_names: Any, **by_state: Any) -> tuple[Names | None, dict[str, Any]]:
    """The names of the states, if any are known, and each argument in their order, unlabelled.

    The order is that of ``state_names``, or else of the first labelled argument. An argument may
    lack the last state's row. One that has no labels comes back as it was.
    """
    tables = {name: table for name, value in by_state.items() if (table := labelled(value))}
    if state_names is not None:
        names = _names("state_names", state_names)
    elif source := _source_of_order(tables, first=next(iter(by_state))):
        names = _own_order(tables[source])
    else:
        return None, by_state | {name: _numbered(name, table) for name, table in tables.items()}
    ordered = {name: _in_order(name, table, names) for name, table in tables.items()}
    return names, by_state | ordered


def labelled(value: Any) -> Labelled | None:
    """A DataFrame, a Series or a mapping with its labels; ``None`` for anything else."""
    if isinstance(value, Labelled):
        return value
    if hasattr(value, "axes") and hasattr(value, "to_numpy"):
        return Labelled(value.to_numpy(), tuple(map(_axis, value.axes)))
    if not isinstance(value, Mapping) or not value:
        return None
    rows = list(value.values())
    if not all(isinstance(row, Mapping) for row in rows):
        return Labelled(np.array(rows, dtype=object), (_axis(value),))
    columns = list(dict.fromkeys(key for row in rows for key in row))
    entries = [[row.get(key) for key in columns] for row in rows]
    return Labelled(np.array(entries, dtype=object), (_axis(value), _axis(columns)))


def names_or_numbers(names: Names | None, states: int) -> Sequence[Any]:
    """What to call each state in a table."""
    return range(states) if names is None else names


def check_count(names: Names | None, states: int) -> None:
    """Refuse names that are not one for each state."""
    if names is not None and len(names) != states:
        raise InputError(f"state_names has {len(names)} names, but there are {states} states.")


def _axis(labels: Any) -> Names | None:
    """0, 1, 2, … in that order are pandas' stand-in for no labels."""
    texts = tuple(_text(label) for label in labels)
    return None if texts == tuple(map(str, range(len(texts)))) else texts


def _text(label: Any) -> str:
    is_whole = isinstance(label, float) and label.is_integer()
    return str(int(label) if is_whole else label).strip()


def _key(label: str) -> str:
    return " ".join(label.casefold().split())


def _names(name: str, labels: Any) -> Names:
    if isinstance(labels, str | bytes | set) or not np.iterable(labels):
        raise InputError(f"{name} must be a list of names, not {reprlib.repr(labels)}.")
    names = tuple(map(_text, labels))
    keys = list(map(_key, names))
    if len(set(keys)) < len(keys):
        twice = next(text for text, key in zip(names, keys, strict=True) if keys.count(key) > 1)
        raise InputError(f"{name} names the state {twice!r} twice.")
    return names


def _source_of_order(tables: Mapping[str, Labelled], first: str) -> str | None:
    """The argument whose labels give the order. Only the first may do so with bare numbers."""
    for name, table in tables.items():
        if any(table.axes) and not _is_numbering(_own_order(table)):
            is_bare = all(label.lstrip("-").isdigit() for label in _own_order(table))
            if name == first or not is_bare:
                return name
    return None


def _is_numbering(labels: Names) -> bool:
    return set(labels) == set(map(str, range(len(labels))))


def _own_order(table: Labelled) -> Names:
    """The rows' labels, and then the label of a last state that has only a column."""
    rows, *others = (axis for axis in table.axes if axis)
    known = set(map(_key, rows))
    extra = [label for axis in others for label in axis if _key(label) not in known]
    has_one_more = len(extra) == 1 and len(others[0]) == len(rows) + 1
    return (*rows, *extra) if has_one_more else rows


def _numbered(name: str, table: Labelled) -> Any:
    """With no names, labels that number the states still give their order."""
    return _in_order(name, table, tuple(map(str, range(max(np.shape(table.values))))))


def _in_order(name: str, table: Labelled, names: Names) -> Any:
    values, keys = np.asarray(table.values), list(map(_key, names))
    for dimension, axis in enumerate(table.axes):
        if axis is None:
            continue
        places = {_key(label): place for place, label in enumerate(_names(name, axis))}
        wanted = keys[:-1] if places.keys() == set(keys[:-1]) else keys
        if places.keys() == set(wanted):
            values = values.take([places[key] for key in wanted], axis=dimension)
        elif places.keys().isdisjoint(keys) or _only_counts_on(axis, names):
            warn(
                InputWarning(
                    f"The labels of {name}, {reprlib.repr(list(axis))}, are not the states "
                    f"{reprlib.repr(list(names))}, so it is read by position."
                )
            )
        else:
            raise InputError(_mismatch(name, axis, names))
    return values.tolist()


def _only_counts_on(axis: Names, names: Names) -> bool:
    """Whether the labels are 1, 2, 3, … for states that have only their numbers from 0."""
    return _is_numbering(names) and axis == tuple(str(n + 1) for n in range(len(axis)))


def _mismatch(name: str, axis: Names, names: Names) -> str:
    unknown = [label for label in axis if _key(label) not in map(_key, names)]
    if unknown:
        return f"{name} has the label {unknown[0]!r}, and the states are {', '.join(names)}."
    missing = next(label for label in names if _key(label) not in map(_key, axis))
    return f"{name} has nothing for the state {missing!r}."
