"""Jobs on a Dask cluster. Jobs and results travel as messages, so no disk is shared."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any, TypeVar

import nbformat

from maintlab.compendium.running.execution import Execution, Failure
from maintlab.numerics.errors import InputError

Job = TypeVar("Job")

_SECONDS_TO_CONNECT = 10


@contextmanager
def spread(
    work: Callable[[Job], Execution], jobs: Sequence[Job], address: str
) -> Iterator[Iterator[tuple[Job, Execution]]]:
    """Each job with its result, as it ends. Leaving the block cancels those not yet started."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs the cluster extra: in a checkout, pip install ".[cluster]".'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at --scheduler {address}.") from None
    with client:
        if not client.nthreads():
            print("The scheduler has no workers yet; waiting for one.", flush=True)
        futures = {client.submit(work, job, pure=False): job for job in jobs}
        ended = distributed.as_completed(list(futures), loop=client.loop)
        yield ((futures.pop(future), _result(future)) for future in ended)


def _result(future: Any) -> Execution:
    try:
        return future.result()
    except (Exception, CancelledError) as error:  # A lost worker fails its case, not the batch.
        message = f"The cluster could not run this case ({type(error).__name__}: {error})."
        return Execution(nbformat.v4.new_notebook(), Failure(message))
