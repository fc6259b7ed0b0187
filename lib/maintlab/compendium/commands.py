"""What each ``maintlab`` command does and prints. Each returns the exit status."""

import sys
import textwrap
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from maintlab.compendium import cases, notebooks, paths
from maintlab.compendium.reading.case import by_heading
from maintlab.compendium.reading.files import read_cases, read_one_case
from maintlab.compendium.running import summary
from maintlab.compendium.running.batch import run_batch
from maintlab.compendium.running.execution import Execution
from maintlab.compendium.running.pool import usable_cores
from maintlab.compendium.running.reproduce import (
    Destination,
    refuse_own_folder,
    run_notebooks,
    store_outputs,
)
from maintlab.compendium.scoreboard import read_ledger, scoreboard
from maintlab.numerics import checks
from maintlab.numerics.errors import InputError

_FAILURES_SHOWN = 10


def reproduce(options: Namespace) -> int:
    """Run the notebooks on the papers' own numbers."""
    names = _names(options.names, paths.PAPERS)
    if options.out is None and paths.IS_CHECKOUT:
        destination = Destination.checkout()
    else:
        destination = Destination.under(options.out or Path("maintlab-output"))
    executions = run_notebooks(names, destination, **_limits(options))
    if _report_failures(executions, destination):
        return 1
    rows = read_ledger(destination.results / "ledger.csv")
    print(f"\n{scoreboard(rows[rows['paper'].isin(names)])}\n")
    _say_where(destination)
    return 0


def refresh(options: Namespace) -> int:
    """Reproduce, and store the executed notebooks in place of their sources."""
    if not paths.IS_CHECKOUT:
        raise InputError("refresh rewrites the notebooks of a checkout, and this is not one.")
    names, destination = _names(options.names, list(paths.NOTEBOOKS)), Destination.checkout()
    executions = run_notebooks(names, destination, **_limits(options))
    for name, execution in executions.items():
        if not execution.failure:
            store_outputs(name, execution)
    return int(_report_failures(executions, destination))


def run(options: Namespace) -> int:
    """Run one notebook on the user's parameters."""
    paper, destination = _known(options.name, paths.PAPERS), Destination.under(options.out)
    parameters = _parameters(paper, options)
    cases.validate(paper, paths.defaults(paper) | parameters)
    executions = run_notebooks([paper], destination, parameters=parameters, **_limits(options))
    if _report_failures(executions, destination):
        return 1
    if answer := notebooks.answer(executions[paper].notebook):
        print(f"\n{textwrap.fill(answer['recommendation'].replace('**', ''), 100)}\n")
    _say_where(destination)
    return 0


def batch(options: Namespace) -> int:
    """Run one notebook on each case of a file."""
    paper, folder = _known(options.name, paths.PAPERS), options.out
    refuse_own_folder(folder)
    if options.cases.resolve() == (folder / "summary.csv").resolve():
        raise InputError(f"The summary would replace {options.cases}; name another --out.")
    listed = read_cases(paper, options.cases, encoding=options.encoding, sheet=options.sheet)
    common = _parameters(paper, options)
    rows = run_batch(
        paper, listed, folder, common=common, scheduler=options.scheduler, **_limits(options)
    )
    plot = summary.plot_sweep(folder, rows, paths.defaults(paper))
    failed = [(number, row) for number, row in enumerate(rows, 1) if row.status != "ok"]
    for number, row in failed[:_FAILURES_SHOWN]:
        print(f"Case {number} failed: {row.error}", file=sys.stderr)
    print(f"{len(rows) - len(failed)} ok, {len(failed)} failed. See {folder / 'summary.csv'}")
    if plot:
        print(f"The sweep is plotted in {plot}")
    return int(bool(failed))


def students(options: Namespace) -> int:
    """Write copies without the solutions. A copy that someone has worked in is never replaced."""
    refuse_own_folder(options.out)
    copies = {
        options.out / paths.NOTEBOOKS[name]: notebooks.for_students(
            notebooks.read(paths.notebook(name))
        )
        for name in _names(options.names, paths.PAPERS)
    }
    for path, copy in copies.items():
        if path.exists() and notebooks.read(path) != copy:
            raise InputError(f"{path} exists and differs; move it, or name another --out.")
    for path, copy in copies.items():
        notebooks.write(copy, path)
    print(f"The copies for students are in {options.out}")
    return 0


def _known(name: str, choices: Sequence[str]) -> str:
    if name not in choices:
        raise InputError(f"There is no paper {name!r}; {checks.suggestion(name, choices)}")
    return name


def _names(given: Sequence[str], choices: Sequence[str]) -> list[str]:
    return [_known(name, choices) for name in dict.fromkeys(given)] or list(paths.NOTEBOOKS)


def _limits(options: Namespace) -> dict[str, Any]:
    jobs = getattr(options, "jobs", None)
    return {
        "timeout": checks.number("--timeout", options.timeout, above=0, at_most=1e6),
        "workers": usable_cores() if jobs is None else checks.integer("--jobs", jobs, at_least=1),
    }


def _parameters(paper: str, options: Namespace) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for path in options.files:
        given |= read_one_case(paper, path, encoding=options.encoding).given
    return cases.read_values(paper, given | by_heading(options.parameters))


def _report_failures(executions: Mapping[str, Execution], destination: Destination) -> bool:
    failures = {name: each.failure for name, each in executions.items() if each.failure}
    for name, failure in failures.items():
        place = f" in cell {failure.cell_number}" if failure.cell_number else ""
        lines = [f"maintlab: {name} stopped{place}: {failure.message}"]
        if failure.cell_source and not failure.is_refusal:
            lines.append(textwrap.indent(failure.cell_source, "    "))
        lines.append(f"The partly run notebook is {destination.notebook(name, failed=True)}")
        print("\n".join(lines), file=sys.stderr)
    return bool(failures)


def _say_where(destination: Destination) -> None:
    print(f"Executed notebooks: {destination.notebooks}")
    print(f"Figures:            {destination.figures}")
    print(f"Tables and ledger:  {destination.results}")
