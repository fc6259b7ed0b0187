"""Ledger files, and the count of their verdicts by paper."""

from pathlib import Path

import pandas as pd

from maintlab.compendium import paths

COLUMNS = ["paper", "source", "item", "printed", "computed", "tolerance", "verdict", "note"]
VERDICTS = ["reproduced", "within-noise", "erratum", "unexplained"]


def read_ledger(path: Path) -> pd.DataFrame:
    """A ledger file as text, so that printed values keep their trailing zeros."""
    return pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8")


def joined_ledger(results: Path) -> pd.DataFrame:
    """The ledgers of all the papers that have one under ``results``."""
    files = [results / paper / "ledger.csv" for paper in paths.PAPERS]
    return pd.concat([read_ledger(file) for file in files if file.exists()], ignore_index=True)


def scoreboard(rows: pd.DataFrame) -> pd.DataFrame:
    """How many printed values each paper has, and how many have each verdict."""
    counts = pd.crosstab(rows["paper"], rows["verdict"])
    counts = counts.reindex(index=rows["paper"].unique(), columns=VERDICTS, fill_value=0)
    counts.insert(0, "printed", counts.sum(axis=1))
    if len(counts) > 1:
        counts.loc["all"] = counts.sum()
    return counts.rename_axis(index=None, columns=None)
