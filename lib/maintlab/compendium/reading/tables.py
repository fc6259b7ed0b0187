"""The cells of a CSV, TSV or xlsx file."""

import csv
import io
from pathlib import Path
from typing import Any

from maintlab.compendium.reading.text import read_text


def read_grid(path: Path, encoding: str | None = None) -> list[list[Any]]:
    """The rows of a table, blank ones included, all of one length. An empty cell is ``""``.

    A text file's cells are text. A workbook's are text, numbers, booleans, dates and times.
    """
    if path.suffix.lower() in {".xlsx", ".xlsm"}:
        from python_calamine import load_workbook

        return load_workbook(path).get_sheet_by_index(0).to_python(skip_empty_area=False)
    text = read_text(path, encoding)
    rows = list(csv.reader(io.StringIO(text), delimiter=max("\t;,|", key=text.count)))
    width = max(map(len, rows), default=0)
    return [[cell.strip() for cell in row] + [""] * (width - len(row)) for row in rows]
