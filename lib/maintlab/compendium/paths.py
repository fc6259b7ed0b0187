"""Where the notebooks and their data are, in a checkout or in an installed copy."""

from pathlib import Path
from typing import Any

import yaml

NOTEBOOKS = {
    "overview": "00_overview.ipynb",
    "workload": "01_workload.ipynb",
    "wear": "02_wear.ipynb",
    "aging": "03_aging.ipynb",
    "group": "04_group.ipynb",
    "fleet": "05_fleet.ipynb",
}
PAPERS = [name for name in NOTEBOOKS if name != "overview"]

PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (PACKAGE / "_bundled").is_dir()
ROOT = PACKAGE.parents[1] if IS_CHECKOUT else PACKAGE / "_bundled"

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
    return yaml.safe_load((ROOT / "data" / "inputs" / f"{paper}.yaml").read_bytes())
