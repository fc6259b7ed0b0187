"""A list or a matrix from a CSV or xlsx file, with the labels that it has."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from maintlab.compendium.reading import units
from maintlab.compendium.reading.case import heading
from maintlab.compendium.reading.marks import Marks, settled
from maintlab.compendium.reading.numbers import from_text, is_gap, is_number
from maintlab.compendium.reading.tables import TOTAL, sheet_grid, split_name, split_text
from maintlab.compendium.reading.text import read_text
from maintlab.compendium.reading.workbooks import Rows, Unsaved, is_workbook
from maintlab.numerics.errors import InputError, InputWarning, warn
from maintlab.numerics.labels import Labelled, Names

# What people write in the corner, above the labels of the rows.
_CORNER = re.compile(
    r"|(state|condition|rating|grade|status|level|index|name)s?(_names?)?|from\b.*|from_.*|unnamed:_0"
)


def read_array(name: str, path: Path, encoding: str | None = None) -> Labelled:
    """The parameter ``name``. After a ``#``, the path may name a sheet, or a CSV file's column."""
    path, part = split_name(path)
    if is_workbook(path):
        rows, delimiter, column = sheet_grid(path, part, usual=name), None, None
    else:
        (rows, delimiter), column = split_text(path, _delimited(read_text(path, encoding))), part
    source, rows = f"{name} in {path.name}", _trimmed(rows)
    if not rows:
        raise InputError(f"{path} holds no values for {name}.")
    if not any(is_number(cell) for row in rows for cell in row):
        return _words(column or name, path, rows)
    cells, unit = _labelled(path, rows)
    marks = Marks.of(cells.values.flat)
    if column and not _place(column, cells):
        raise InputError(f"{path} has no column or row {column!r}.")
    chosen, unit = (select(column or name, table) for table in (cells, Labelled(unit, cells.axes)))
    units.announce(path, {name: " and ".join(dict.fromkeys(filter(None, unit.values.flat)))})
    own, values = Marks.of(chosen.values.flat), np.empty(chosen.values.shape, dtype=object)
    for place, cell in np.ndenumerate(chosen.values):
        cell = units.applied(
            source, settled(source, cell, own, marks, delimiter), unit.values[place]
        )
        where = (axis[i] if axis else i for axis, i in zip(chosen.axes, place, strict=True))
        values[place] = _value(name + "".join(f"[{x!r}]" for x in where) + f" in {path.name}", cell)
    return Labelled(values, chosen.axes)


def select(name: str, table: Labelled) -> Labelled:
    """The column or row that is called ``name``, or the only one; else the whole table."""
    if np.ndim(table.values) != 2 or len(table.axes) != 2:
        return table
    rows, columns = table.axes
    found = _place(name, table)
    # A single row of a matrix is labelled as one of its columns is.
    if not found and 1 in table.values.shape and not set(rows or ()) & set(columns or ()) - {"0"}:
        found = (1 if table.values.shape[1] == 1 else 0), 0
    if not found:
        return table
    axis, place = found
    return Labelled(table.values.take(place, axis), (table.axes[1 - axis],))


def _place(name: str, table: Labelled) -> tuple[int, int] | None:
    for axis in 1, 0:
        for place, label in enumerate(table.axes[axis] or ()):
            if heading(units.split_heading(label)[0]).rstrip("s") == heading(name).rstrip("s"):
                return axis, place
    return None


def _delimited(text: str) -> str:
    """With tabs, if the text is only numbers and spaces, as numpy and MATLAB write them."""
    bare = re.sub(r"(?m)^# .*", "", text)
    if re.fullmatch(r"[-+.\deE \n]*", bare) and not re.search(r"(?m)^\d{1,3} \d{3}$", bare):
        return "\n".join("\t".join(line.split()) for line in bare.split("\n"))
    return bare


def _trimmed(rows: Rows) -> Rows:
    """Without blank rows and columns, and without the titles and notes above and below."""
    counts = [sum(cell != "" for cell in row) for row in rows]
    widest = max(counts, default=0)
    first = next((i for i, row in enumerate(rows) if any(map(is_number, row[1:]))), len(rows))
    for place in reversed(range(min(first, counts.index(widest) if counts else 0))):
        has_number = any(is_number(cell) for row in rows[:place] for cell in row)
        if not counts[place] and not has_number and counts[place + 1 :].count(0) < len(rows) / 3:
            rows = rows[place:]
            break
    rows = [row for row in rows if any(cell != "" for cell in row)]
    used = [place for place, cells in enumerate(zip(*rows, strict=True)) if set(cells) != {""}]
    return [[row[place] for place in used] for row in rows]


def _is_text(cell: Any) -> bool:
    is_error = isinstance(cell, str) and cell.startswith(("#", "="))
    return isinstance(cell, str) and not (is_number(cell) or is_gap(cell) or is_error)


def _header(rows: Rows) -> int | None:
    """The place of the columns' labels: the last full row of text above the numbers."""
    found = None
    for place, row in enumerate(rows):
        labels, below = row[1:] or row, {str(line[0]) for line in rows[place + 1 :]}
        if all(map(_is_text, labels)) and not is_number(row[0]):
            found = found if found is not None and units.are_units(labels) else place
        elif any(map(is_number, row)):
            is_corner = _CORNER.fullmatch(heading(row[0])) or below <= set(map(str, labels))
            is_full = "" not in labels and len(set(labels)) == len(labels) and "" not in below
            is_header = below and is_corner and is_full and not is_number(row[0])
            return place if found is None and is_header else found
    return found


def _labelled(path: Path, rows: Rows) -> tuple[Labelled, Any]:
    """The cells under their labels, and the unit of each."""
    start = _header(rows)
    header = None if start is None else [str(cell) for cell in rows[start]]
    body = rows if start is None else rows[start + 1 :]
    while not header and _is_text(body[0][0]) and set(body[0][1:]) == {""}:
        body = body[1:]  # A title.
    unit = [units.split_heading(label)[1] for label in header or [""] * len(rows[0])]
    unit = [text if units.are_units([text]) else "" for text in unit]
    if header and units.are_units(body[0][1:] or body[0]):
        unit, body = [str(cell) for cell in body[0]], body[1:]
    first = [row[0] for row in body]
    has_corner = header and (
        _CORNER.fullmatch(heading(header[0])) or set(map(str, first)) <= set(header[1:])
    )
    has_labels = len(unit) > 1 and bool(has_corner or all(map(_is_text, first)))
    left = int(has_labels)
    cells = np.array(body, dtype=object)[:, left:]
    axes = (
        tuple(map(str, first)) if has_labels else None,
        tuple(header[left:]) if header else None,
    )
    if not any(axes) and "" in cells:
        raise InputError(
            f"{path} has empty cells and no labels, so its size is in doubt; "
            "fill them with 0 or none, or name the states above and beside it."
        )
    keep = [_not_totals(path, axis, size) for axis, size in zip(axes, cells.shape, strict=True)]
    kept = tuple(
        axis and tuple(axis[i] for i in places) for axis, places in zip(axes, keep, strict=True)
    )
    unit_of_cells = np.broadcast_to(np.array(unit[left:], dtype=object), cells.shape)
    return Labelled(cells[np.ix_(*keep)], kept), unit_of_cells[np.ix_(*keep)]


def _not_totals(path: Path, labels: Names | None, size: int) -> range:
    if size > 1 and labels and TOTAL.fullmatch(labels[-1]):
        warn(InputWarning(f"In {path.name}, {labels[-1]!r} was left out, as a total."))
        return range(size - 1)
    return range(size)


def _words(name: str, path: Path, rows: Rows) -> Labelled:
    """A list of names: the column that is called ``name``, or the file's one row or column."""
    cells = np.array(rows, dtype=object)
    if found := _place(name, Labelled(cells, (None, tuple(map(str, rows[0]))))):
        return Labelled(cells[1:, found[1]], (None,))
    if 1 not in cells.shape:
        raise InputError(f"{path} holds no numbers, and no column called {name}.")
    return Labelled(cells.ravel()[bool(_CORNER.fullmatch(heading(rows[0][0]))) :], (None,))


def _value(place: str, cell: Any) -> Any:
    if isinstance(cell, Unsaved):
        raise InputError(
            f"{place} is a formula with no saved result; open the workbook and save it."
        )
    if isinstance(cell, str):
        return None if is_gap(cell) else from_text(place, cell)
    if isinstance(cell, bool) or not is_number(cell):
        raise InputError(f"{place} is {cell}; format the cell as a number and type it again.")
    return cell
