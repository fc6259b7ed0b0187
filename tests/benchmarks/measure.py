"""Times one contender in a process of its own."""

import gc
import multiprocessing
import os
import re
import resource
import statistics
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np

from tests.benchmarks.specs import Growth, OwnTime, Race, Timed

_SECONDS_OF_REPEATS = 2.0


@dataclass(frozen=True)
class Measurement:
    seconds: float  # the median, after a warm-up
    peak_bytes: int  # of the whole process, imports included
    allocated_bytes: int  # the most that one call held through Python and numpy; growth only
    answer: np.ndarray  # races only


def declared(part: str) -> list:
    module = import_module(f"tests.benchmarks.bench_{part}")
    return [*getattr(module, "BENCHMARKS", []), *getattr(module, "TIMED", [])]


def measure(part: str, place: int, which: str | int | None = None) -> Measurement:
    """``which`` is a peer's name, a size of a growth series, or ``None`` for ours."""
    for library in "OMP", "OPENBLAS", "MKL":
        os.environ[f"{library}_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure_here, part, place, which).result()


def peak_bytes(process: int | str = "self") -> int:
    """A process's peak resident memory. Linux's rusage would count the parent's too."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024


def _measure_here(part: str, place: int, which: str | int | None) -> Measurement:
    benchmark = declared(part)[place]
    if isinstance(benchmark, Timed):
        call = benchmark.call
    elif isinstance(benchmark, Growth):
        call = benchmark.ours(which)
    elif isinstance(benchmark, Race) and which is not None:
        call = benchmark.peers[which]()
    else:
        call = benchmark.ours()
    first, times = call(), []
    first = first.answer if isinstance(first, OwnTime) else first
    answer = np.asarray(first if isinstance(benchmark, Race) else [], dtype=float)
    clock = time.process_time if isinstance(benchmark, Timed) else time.perf_counter
    while sum(times) < _SECONDS_OF_REPEATS or (len(times) < 3 and sum(times) < 10):
        start = clock()
        found = call()
        times.append(found.seconds if isinstance(found, OwnTime) else clock() - start)
    peak, allocated = 0 if isinstance(found, OwnTime) else peak_bytes(), 0
    if isinstance(benchmark, Growth):
        gc.collect()
        tracemalloc.start()
        call()
        allocated = tracemalloc.get_traced_memory()[1]
    return Measurement(statistics.median(times), peak, allocated, answer)
