"""The one way in for a user's file, whatever its kind."""

from collections.abc import Sequence
from pathlib import Path

from maintlab.compendium.reading.case import Case
from maintlab.compendium.reading.case_tables import read_csv, read_workbook
from maintlab.compendium.reading.text import read_text
from maintlab.compendium.reading.yaml_files import read_yaml
from maintlab.numerics.errors import InputError

_OTHER_WORKBOOKS = {".xls", ".xlsb", ".ods", ".numbers"}


def read_cases(
    paper: str,
    path: Path,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    keep: Sequence[str] = (),
) -> list[Case]:
    """The cases in a CSV, xlsx, YAML or JSON file, in order; there is at least one."""
    suffix = path.suffix.lower()
    if suffix in _OTHER_WORKBOOKS:
        raise InputError(f"{path} is a kind of workbook that cannot be read; save it as xlsx.")
    if suffix in {".xlsx", ".xlsm"}:
        found = read_workbook(paper, path, sheet)
    elif suffix in {".csv", ".tsv", ".txt"}:
        found = read_csv(paper, path, read_text(path, encoding))
    else:
        found = read_yaml(path, read_text(path, encoding))
    if not found:
        raise InputError(f"{path} holds no case.")
    return found


def read_one_case(paper: str, path: Path, *, encoding: str | None = None) -> Case:
    """The only case in a parameter file."""
    case, *others = read_cases(paper, path, encoding=encoding)
    if others:
        raise InputError(f"{path} holds {len(others) + 1} cases; maintlab batch runs them all.")
    if case.fault:
        raise InputError(case.fault)
    return case
