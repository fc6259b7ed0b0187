"""Progress bars that appear only when a person is waiting."""

import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm

_PATIENCE_SECONDS = 2


def progress_bar(
    steps: Iterable[Any] | None = None, *, show: bool | None = None, **options: Any
) -> tqdm:
    """A ``tqdm``. By default it appears after two seconds, in a terminal or a live notebook."""
    if show is None:
        show = has_live_reader() or bool(sys.stderr and sys.stderr.isatty())
        options |= {"delay": _PATIENCE_SECONDS, "leave": False}
    return tqdm(steps, disable=not (show and sys.stderr), **options)


def has_live_reader() -> bool:
    """Whether a person runs this notebook: headless clients tell the kernel never to ask."""
    ipython = sys.modules.get("IPython")
    kernel = getattr(ipython and ipython.get_ipython(), "kernel", None)
    return kernel is not None and bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
