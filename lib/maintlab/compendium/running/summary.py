"""A batch's ``summary.csv``, and its plot when one parameter is swept."""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maintlab.compendium.files import write_whole

_RESULT_COLUMNS = ["status", "cost", "policy", "error", "notebook"]


@dataclass
class Row:
    """One case: the parameters that it sets, and how it stands (pending, ok or failed)."""

    name: str
    note: str
    inputs: dict[str, Any]
    status: str = "pending"
    cost: str = ""
    policy: str = ""
    error: str = ""
    notebook: str = ""

    def accept(self, answer: Mapping[str, str]) -> None:
        """Take the answer that the case's notebook gave."""
        self.status, self.cost, self.policy = "ok", answer["cost"], answer["policy"]


def write(folder: Path, rows: Sequence[Row], defaults: Mapping[str, Any]) -> None:
    """A line for each case, in input order. Where a case sets nothing, its default is shown."""
    labels = [label for label in ("name", "note") if any(getattr(row, label) for row in rows)]
    names = _parameters(rows, defaults)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["case", *labels, *names, *_RESULT_COLUMNS])
    for number, row in enumerate(rows, 1):
        cells = [getattr(row, label) for label in labels]
        cells += [row.inputs.get(name, defaults[name]) for name in names]
        cells += [getattr(row, column) for column in _RESULT_COLUMNS]
        writer.writerow([number, *map(_inert, cells)])
    # Without the byte-order mark, Excel would read accents in a local code page.
    write_whole(folder / "summary.csv", "\ufeff" + text.getvalue())


def plot_sweep(folder: Path, rows: Sequence[Row], defaults: Mapping[str, Any]) -> Path | None:
    """Plot cost against the parameter, if the solved cases differ in just one."""
    solved = [row for row in rows if row.status == "ok"]
    columns = {
        name: [row.inputs.get(name, defaults[name]) for row in solved]
        for name in _parameters(solved, defaults)
    }
    swept = [name for name, column in columns.items() if column.count(column[0]) < len(column)]
    if len(swept) != 1:
        for suffix in "png", "svg":
            (folder / f"sweep.{suffix}").unlink(missing_ok=True)
        return None

    from maintlab.compendium.plots import style, sweep  # Slow to import.

    values = columns[swept[0]]
    if not all(type(value) in (int, float) for value in values):
        values = [_text(value) for value in values]
    figure = sweep.cost_sweep(swept[0], values, [float(row.cost) for row in solved])
    write_whole(folder / "sweep.png", style.as_png(figure))
    write_whole(folder / "sweep.svg", style.as_svg(figure))
    return folder / "sweep.png"


def _parameters(rows: Sequence[Row], defaults: Mapping[str, Any]) -> list[str]:
    return list({name: None for row in rows for name in row.inputs if name in defaults})


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=str)


def _inert(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = _text(value)
    is_number = re.fullmatch(r"[+-]?\d+(\.\d+)?(e[+-]?\d+)?", text)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) and not is_number else text
