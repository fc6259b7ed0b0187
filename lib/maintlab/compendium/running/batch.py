"""One notebook on many cases, in a folder that a later run can take up again.

A case's executed notebook is the only record that it is done. The file's name holds a digest of
the case's inputs, and the file is written in one step, so a kill at any moment loses only the
cases then running.
"""

import hashlib
import json
import re
import time
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from tqdm import tqdm

from maintlab.compendium import cases, notebooks, paths
from maintlab.compendium.reading.case import Case
from maintlab.compendium.running import cluster, summary
from maintlab.compendium.running.execution import Execution, Failure, execute
from maintlab.compendium.running.kernel import Kernels
from maintlab.compendium.running.pool import side_by_side
from maintlab.compendium.running.summary import Row
from maintlab.numerics.errors import InputError

FORMAT = 1
_SECONDS_BETWEEN_SUMMARIES = 2


def run_batch(
    paper: str,
    listed: Sequence[Case],
    folder: Path,
    *,
    common: Mapping[str, Any],
    timeout: float,
    workers: int,
    scheduler: str | None = None,
) -> list[Row]:
    """Run the cases that ``folder`` lacks. ``common`` holds where a case does not say otherwise."""
    template = notebooks.case_only(notebooks.read(paths.notebook(paper)))
    fingerprint, defaults = notebooks.fingerprint(paper, template), paths.defaults(paper)
    rows = [_checked_row(paper, case, common, defaults) for case in listed]
    waiting: dict[str, list[Row]] = {}
    for row in rows:
        if row.status == "pending" and not _take_up(row, folder, fingerprint):
            waiting.setdefault(row.notebook, []).append(row)
    if kept := sum(row.status == "ok" for row in rows):
        print(f"{kept} of {len(rows)} cases are done already.")

    work = partial(run_case, paper, template, fingerprint, timeout)
    jobs = [same[0] for same in waiting.values()]
    pool: AbstractContextManager[Iterator[tuple[Row, Execution]]] = (
        cluster.spread(work, jobs, scheduler) if scheduler else side_by_side(work, jobs, workers)
    )
    with pool as finished, tqdm(total=len(jobs), unit="case", disable=None) as progress:
        _set_aside_others(folder, rows)
        summary.write(folder, rows, defaults)
        written = time.monotonic()
        try:
            for count, (job, execution) in enumerate(finished, 1):
                _record(waiting[job.notebook], execution, folder, fingerprint)
                progress.update()
                if progress.disable:
                    print(f"[{count}/{len(jobs)}] {job.status}: {job.notebook}", flush=True)
                if time.monotonic() - written > _SECONDS_BETWEEN_SUMMARIES:
                    summary.write(folder, rows, defaults)
                    written = time.monotonic()
        finally:
            summary.write(folder, rows, defaults)
    return rows


def run_case(
    paper: str,
    template: NotebookNode,
    fingerprint: str,
    timeout: float,
    row: Row,
    kernels: Kernels | None = None,
) -> Execution:
    """Run one case, here or on a cluster's worker. All that it makes is in the notebook."""
    if notebooks.fingerprint(paper, template) != fingerprint:
        return Execution(template, Failure("The worker has another version of maintlab."))
    return execute(template, timeout=timeout, parameters=row.inputs, kernels=kernels)


def _checked_row(
    paper: str, case: Case, common: Mapping[str, Any], defaults: Mapping[str, Any]
) -> Row:
    """A bad case fails here, without the cost of a kernel."""
    row = Row(case.name, case.note, {**common, **case.given})
    try:
        if case.fault:
            raise InputError(case.fault)
        row.inputs = cases.read_values(paper, row.inputs)
        cases.validate(paper, {**defaults, **row.inputs})
    except InputError as refusal:
        row.status, row.error = "failed", str(refusal)
    else:
        row.notebook = _file_name(paper, row)
    return row


def _file_name(paper: str, row: Row) -> str:
    # Reading every number as a float makes 3 and 3.0 the same input.
    inputs = json.loads(json.dumps(row.inputs), parse_int=float)
    digest = hashlib.sha256(json.dumps([paper, row.name, inputs], sort_keys=True).encode())
    letters = unicodedata.normalize("NFKD", row.name).encode("ascii", "ignore").decode()
    slug = re.sub(r"[^a-z0-9]+", "-", letters.lower())[:40].strip("-")
    return f"notebooks/{slug or 'case'}-{digest.hexdigest()[:12]}.ipynb"


def _take_up(row: Row, folder: Path, fingerprint: str) -> bool:
    """Fill the row from an earlier run of the same inputs and the same code, if there was one."""
    path = folder / row.notebook
    for place in path, folder / "superseded" / path.name:
        stored = _stored_record(place)
        if stored.get("fingerprint") == fingerprint and stored.get("answer"):
            path.parent.mkdir(exist_ok=True)
            place.replace(path)
            row.accept(stored["answer"])
            return True
    return False


def _stored_record(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_bytes())["metadata"]["maintlab"]
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    if record.get("batch_format", FORMAT) > FORMAT:
        raise InputError(f"{path} was written by a later maintlab; upgrade, or use another --out.")
    return record


def _set_aside_others(folder: Path, rows: Sequence[Row]) -> None:
    """Keep the notebooks of cases that are no longer listed, in case the change was a slip."""
    current = {folder / row.notebook for row in rows}
    for path in sorted(set(folder.glob("notebooks/*.ipynb")) - current):
        if "batch_format" in _stored_record(path):
            (folder / "superseded").mkdir(exist_ok=True)
            path.replace(folder / "superseded" / path.name)


def _record(rows: Sequence[Row], execution: Execution, folder: Path, fingerprint: str) -> None:
    answer = None if execution.failure else notebooks.answer(execution.notebook)
    executed = notebooks.tidied(
        execution.notebook, batch_format=FORMAT, fingerprint=fingerprint, answer=answer
    )
    if rows[0].name:
        # A raw cell, so that the user's text is never taken for markup.
        executed.cells.insert(0, nbformat.v4.new_raw_cell(f"Case: {rows[0].name}", id="case-name"))
    notebooks.write(executed, folder / rows[0].notebook)
    for row in rows:
        if answer:
            row.accept(answer)
        else:
            failure = execution.failure or Failure("The notebook gave no recommendation.")
            row.status, row.error = "failed", failure.message
