"""The two ways in which a call is refused, and the two in which it goes on with a warning."""

import sys
import warnings


class InputError(ValueError):
    """An argument is invalid. The message is one sentence that names it."""


class ConvergenceError(RuntimeError):
    """A solver could not reach its stated accuracy, and so gives no answer."""


class InputWarning(UserWarning):
    """An input was taken, but changed or read under an assumption that its owner should know of."""


class AccuracyWarning(UserWarning):
    """A number was returned that may be less accurate than it claims."""


def warn(warning: Warning) -> None:
    """Issue a warning at the caller's own line, however deep in the package it arose."""
    frame, level = sys._getframe(), 1
    while frame.f_back and (
        frame.f_globals.get("__name__", "").startswith("maintlab.")
        or frame.f_code.co_filename == "<string>"  # A dataclass's __init__.
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
