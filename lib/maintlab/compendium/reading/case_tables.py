"""Cases from a table: a row for each case and a column for each parameter."""

import csv
import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maintlab.compendium import schema
from maintlab.compendium.parameters import may_be_thousands
from maintlab.compendium.reading.case import NAME_HEADINGS, NOTE_HEADINGS, Case, by_heading, heading
from maintlab.numerics import checks
from maintlab.numerics.errors import InputError

Rows = Sequence[Sequence[Any]]

# On a tie the first wins, so that "0,9" in a file of one column stays whole.
_DELIMITERS = "\t;,|"
_LABELS = NAME_HEADINGS | NOTE_HEADINGS
_ROWS_BEFORE_HEADER = 100
# Captures the decimal mark of 2.5, 2,5 or 12.500,75.
_DECIMAL = re.compile(r"[+-]?(?:[\d.]+(?=,)|[\d,]+(?=\.))([.,])\d+([eE][+-]?\d+)?")
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?", re.IGNORECASE)


@dataclass(frozen=True)
class _Unreadable:
    """A cell whose value cannot be known."""

    reason: str


def read_csv(paper: str, path: Path, text: str) -> list[Case]:
    """The cases in delimited text. The delimiter is the one that gives the best header."""
    head = "\n".join(text.split("\n", _ROWS_BEFORE_HEADER)[:_ROWS_BEFORE_HEADER])
    delimiter = max(_DELIMITERS, key=lambda mark: _header(paper, _split(path, head, mark))[0])
    rows = _split(path, text, delimiter)
    if any("\n" in cell for row in rows for cell in row) and text.count('"') % 2:
        raise InputError(f"{path} has a quotation mark that is never closed.")
    return _cases(paper, path, rows, delimiter)


def read_workbook(paper: str, path: Path, sheet: str | None) -> list[Case]:
    """The cases on the named sheet, or on the only one that has a header."""
    sheets = _sheets(path)
    if sheet is not None:
        return _cases(paper, path, sheets[checks.choice("--sheet", sheet, sheets)])
    titles = [title for title, rows in sheets.items() if _header(paper, rows)[0]]
    if len(titles) > 1:
        raise InputError(f"{path} has cases on {' and '.join(titles)}; choose one with --sheet.")
    return _cases(paper, path, sheets[(titles or list(sheets))[0]])


def _split(path: Path, text: str, delimiter: str) -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{path} cannot be read as CSV: {error}.") from None


def _sheets(path: Path) -> dict[str, Rows]:
    import openpyxl  # Slow to import, and most runs read no workbook.

    data = path.read_bytes()
    try:
        values = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        formulas = openpyxl.load_workbook(io.BytesIO(data))
    except (zipfile.BadZipFile, KeyError, ValueError, OSError, SyntaxError):
        raise InputError(f"{path} is not an xlsx workbook; save it as xlsx or CSV.") from None
    sheets: dict[str, Rows] = {}
    for sheet in values.worksheets:
        rows = [[_value(cell, formulas[sheet.title]) for cell in row] for row in sheet.iter_rows()]
        for merged in sheet.merged_cells.ranges:
            top, left = merged.min_row - 1, merged.min_col - 1
            for row in rows[top : merged.max_row]:
                row[left] = rows[top][left]
        sheets[sheet.title] = rows
    return sheets


def _value(cell: Any, formulas: Any) -> Any:
    if cell.value is None and cell.data_type == "n" and formulas[cell.coordinate].data_type == "f":
        return _Unreadable("is a formula with no saved result; open the workbook and save it")
    if cell.value is not None and cell.is_date:
        return _Unreadable("was stored as a date; format the cell as a number and type it again")
    return cell.value


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _header(paper: str, rows: Rows) -> tuple[int, int]:
    """How many known headings the best row has, and the place of the first such row."""
    known = set(schema.parameter_names(paper)) | _LABELS
    counts = [sum(heading(cell) in known for cell in row) for row in rows[:_ROWS_BEFORE_HEADER]]
    best = max(counts, default=0)
    filled = (place for place, row in enumerate(rows) if not all(map(_is_blank, row)))
    return best, counts.index(best) if best else next(filled, 0)


def _cases(paper: str, path: Path, rows: Rows, delimiter: str | None = None) -> list[Case]:
    if all(_is_blank(cell) for row in rows for cell in row):
        return []
    start = _header(paper, rows)[1]
    headings = ["" if _is_blank(cell) else heading(cell) for cell in rows[start]]
    named = by_heading((name, None) for name in headings if name)
    schema.refuse_unknown(paper, (name for name in named if name not in _LABELS))
    if named.keys() <= _LABELS:
        raise InputError(f"No column of {path} is named after a parameter of the {paper} notebook.")
    body = {
        number: row
        for number, row in enumerate(rows[start + 1 :], start + 2)
        if not all(map(_is_blank, row)) and [heading(cell) for cell in row] != headings
    }
    columns = [place for place, name in enumerate(headings) if name and name not in _LABELS]
    cells = [row[place] for row in body.values() for place in columns if place < len(row)]
    decimal_mark = _decimal_mark(cells, delimiter)
    return [_case(number, headings, row, decimal_mark) for number, row in body.items()]


def _decimal_mark(cells: list[Any], delimiter: str | None) -> str:
    """The mark that the table's unambiguous numbers use, or "" if they do not settle it."""
    clear = [cell for cell in cells if isinstance(cell, str) and not may_be_thousands(cell)]
    marks = {number[1] for cell in clear if (number := _DECIMAL.fullmatch(cell.strip()))}
    if delimiter != ";" and not marks:
        return "."
    return marks.pop() if len(marks) == 1 else ""


def _case(number: int, headings: list[str], row: Sequence[Any], decimal_mark: str) -> Case:
    pairs, fault = [], ""
    for place, cell in enumerate(row):
        name = headings[place] if place < len(headings) else ""
        if _is_blank(cell):
            continue
        if name in NAME_HEADINGS and _TOTAL.fullmatch(str(cell).strip()):
            pairs.append((name, cell))
            fault = f"Row {number} looks like a total and not a case; delete or rename it."
        elif not name:
            fault = (
                f"Row {number} has a value under no heading; "
                "put quotation marks around a cell that holds commas or semicolons."
            )
        elif isinstance(cell, _Unreadable):
            fault = fault if name in _LABELS else f"In row {number}, {name} {cell.reason}."
        elif name in _LABELS or not isinstance(cell, str) or not may_be_thousands(cell):
            pairs.append((name, cell.strip() if isinstance(cell, str) else cell))
        elif decimal_mark and decimal_mark in cell:
            pairs.append((name, cell.strip().replace(",", ".")))
        else:
            text = cell.strip()
            pairs.append((name, text))
            fault = (
                f"In row {number}, {name} is {text}, where the mark may be for decimals or for "
                f"thousands; write {text}0 or {re.sub('[.,]', '', text)}."
            )
    return Case.from_pairs(pairs, fault)
