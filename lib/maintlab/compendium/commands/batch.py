"""``maintlab batch``: many cases."""

import sys
from argparse import Namespace

from maintlab.compendium import paths
from maintlab.compendium.commands.options import given_parameters, known, limits
from maintlab.compendium.files import refuse_own_folder
from maintlab.compendium.reading.files import read_cases
from maintlab.compendium.running import summary
from maintlab.compendium.running.batch import run_batch
from maintlab.numerics.errors import InputError

_FAILURES_SHOWN = 10


def batch(options: Namespace) -> int:
    """Run one notebook on each case of a file."""
    paper, folder = known(options.name, paths.PAPERS), options.out
    refuse_own_folder(folder)
    if options.cases.resolve() == (folder / "summary.csv").resolve():
        raise InputError(f"The summary would replace {options.cases}; name another --out.")
    listed = read_cases(paper, options.cases, encoding=options.encoding, sheet=options.sheet)
    common = given_parameters(paper, options)
    rows = run_batch(
        paper, listed, folder, common=common, scheduler=options.scheduler, **limits(options)
    )
    plot = summary.plot_sweep(folder, rows, paths.defaults(paper))
    failed = [(number, row) for number, row in enumerate(rows, 1) if row.status != "ok"]
    for number, row in failed[:_FAILURES_SHOWN]:
        print(f"Case {number} failed: {row.error}", file=sys.stderr)
    print(f"{len(rows) - len(failed)} ok, {len(failed)} failed. See {folder / 'summary.csv'}")
    if plot:
        print(f"The sweep is plotted in {plot}")
    return int(bool(failed))
