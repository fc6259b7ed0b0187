"""Where the notebooks and their data are, in a checkout or in an installed copy."""

import ast
import json
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import yaml

# The one list, in the order of the course. Each name has a package in ``papers``; a notebook with
# printed values to check, in ``data/published``, is a paper's.
NOTEBOOKS = {
    "overview": "00_overview.ipynb",
    "primer": "primer.ipynb",
    "aging": "03_aging.ipynb",
    "fleet": "05_fleet.ipynb",
    "group": "04_group.ipynb",
    "workload": "01_workload.ipynb",
    "wear": "02_wear.ipynb",
    "records": "records.ipynb",
}

PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (PACKAGE / "_bundled").is_dir()
ROOT = PACKAGE.parents[1] if IS_CHECKOUT else PACKAGE / "_bundled"
PAPERS = [name for name in NOTEBOOKS if (ROOT / "data" / "published" / name).is_dir()]
TAKE_A_CASE = [name for name in NOTEBOOKS if (PACKAGE / "papers" / name / "case.py").is_file()]

# The runner sets these in a kernel. Without them a notebook writes no files.
OUTPUT_VARIABLE = "MAINTLAB_OUTPUT"
RESULTS_LINK_VARIABLE = "MAINTLAB_RESULTS_LINK"


def notebook(name: str) -> Path:
    """The notebook of a paper, or the overview."""
    return ROOT / "notebooks" / NOTEBOOKS[name]


def published(paper: str) -> Path:
    """The folder of a paper's printed values."""
    return ROOT / "data" / "published" / paper


def inputs(paper: str) -> dict[str, Any]:
    """The parameters of a paper's examples."""
    return deepcopy(_parsed((ROOT / "data" / "inputs" / f"{paper}.yaml").read_bytes()))


def defaults(name: str) -> dict[str, Any]:
    """The literals of a notebook's parameters cell."""
    return deepcopy(_literals(notebook(name)))


@cache
def _parsed(text: bytes) -> dict[str, Any]:
    return yaml.safe_load(text)


@cache
def _literals(path: Path) -> dict[str, Any]:
    cells = json.loads(path.read_bytes())["cells"]  # nbformat would take far longer to import.
    (source,) = [c["source"] for c in cells if "parameters" in c["metadata"].get("tags", [])]
    lines = [line for line in ast.parse("".join(source)).body if isinstance(line, ast.Assign)]
    return {ast.unparse(line.targets[0]): ast.literal_eval(line.value) for line in lines}
