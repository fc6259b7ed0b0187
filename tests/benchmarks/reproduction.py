"""Times the whole reproduction, as a user starts it."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.benchmarks.measure import peak_bytes
from tests.benchmarks.specs import Budget

BUDGET = Budget("`maintlab reproduce`, nothing cached; the largest kernel's memory", None, 60, 2)


def measure() -> tuple[float, int]:
    """The wall time, and the peak memory of the largest kernel."""
    with tempfile.TemporaryDirectory() as folder:
        command = [Path(sys.executable).with_name("maintlab"), "reproduce", "--out", folder]
        # An empty configuration folder makes matplotlib build its font cache too.
        environment = os.environ | {"MPLCONFIGDIR": str(Path(folder) / "matplotlib")}
        start, peak = time.perf_counter(), 0
        run = psutil.Popen(command, env=environment, stdout=subprocess.DEVNULL)
        while run.poll() is None:
            with suppress(psutil.Error, OSError, TypeError):  # A kernel may end as we look.
                peak = max([peak, *(peak_bytes(kernel.pid) for kernel in run.children())])
            time.sleep(0.2)
        if run.returncode:
            raise RuntimeError("The reproduction failed.")
        return time.perf_counter() - start, peak
