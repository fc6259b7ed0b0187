"""Jobs side by side on this machine."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from typing import TypeVar

from maintlab.compendium.running.kernel import Kernels

Job = TypeVar("Job")
Result = TypeVar("Result")


def usable_cores() -> int:
    """The cores that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def side_by_side(
    work: Callable[[Job, Kernels], Result], jobs: Iterable[Job], workers: int
) -> Iterator[Iterator[tuple[Job, Result]]]:
    """Each job with its result, as it ends. Leaving the block early kills the kernels.

    Threads are enough, because each only waits for its kernel.
    """
    kernels, threads = Kernels(), ThreadPoolExecutor(workers)
    try:
        futures = {threads.submit(work, job, kernels): job for job in jobs}
        yield ((futures.pop(future), future.result()) for future in as_completed(futures))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        kernels.stop()
        threads.shutdown()
