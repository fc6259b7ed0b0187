"""Runs the benchmarks, prints the figures, and rewrites them in ``docs/benchmarks.md``."""

import argparse
import sys

import numpy as np

from maintlab.compendium import paths
from tests.benchmarks import report, reproduction
from tests.benchmarks.measure import declared, measure
from tests.benchmarks.specs import Budget, Race


def race(paper: str, place: int, spec: Race, results: report.Results) -> None:
    ours = measure(paper, place)
    for name in spec.peers:
        peer = measure(paper, place, name)
        gap = float(np.abs(peer.answer - ours.answer).max() / np.abs(ours.answer).max())
        results.add_race(spec, name, ours, peer, gap)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", nargs="*", help="default: all, and the whole reproduction")
    parser.add_argument("--no-write", action="store_true", help="leave the docs as they are")
    options = parser.parse_args()
    results = report.Results()
    for paper in options.papers or paths.PAPERS:
        for place, spec in enumerate(declared(paper)):
            if isinstance(spec, Race):
                race(paper, place, spec, results)
            elif isinstance(spec, Budget):
                measured = measure(paper, place)
                results.add_budget(spec, measured.seconds, measured.peak_bytes)
            else:
                results.add_growth(spec, [measure(paper, place, size) for size in spec.sizes])
    if not options.papers:
        results.add_budget(reproduction.BUDGET, *reproduction.measure())
        if not options.no_write:
            results.write_page()
    return int(results.disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
