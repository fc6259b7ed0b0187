"""Checks of a student's answers.

``papers/<name>/exercises.py`` has a function ``check_<number>(attempt)`` for each exercise. It
works out the answer itself, and returns nothing if the attempt is right, or else a hint that does
not give the answer away.
"""

import warnings
from importlib import import_module
from typing import Any

import numpy as np

from maintlab.numerics.errors import InputError

_UNFINISHED = "Fill in the starter code, and run this cell again."


def fault(notebook: str, exercise: int, attempt: Any) -> str:
    """What is still wrong with an attempt; empty if it is right."""
    module = import_module(f"maintlab.papers.{notebook}.exercises")
    check = getattr(module, f"check_{exercise}", None)
    if check is None:
        raise InputError(f"The {notebook} notebook has no exercise {exercise!r}.")
    parts = attempt if isinstance(attempt, tuple) else (attempt,)
    if any(part is None or part is ... for part in parts):
        return _UNFINISHED
    try:
        with warnings.catch_warnings(action="ignore"):
            return check(attempt) or ""
    except Exception as error:  # The student's own code runs inside the check.
        if isinstance(error, NotImplementedError) or "ellipsis" in str(error):
            return _UNFINISHED
        return f"Trying it gave {type(error).__name__}: {error}"


def agrees(attempt: Any, right: Any, *, within: float = 1e-6) -> bool:
    """Whether a number or an array has the right shape, and is right to a relative ``within``."""
    given, right = np.asarray(attempt, dtype=float), np.asarray(right, dtype=float)
    return given.shape == right.shape and np.allclose(given, right, rtol=within, atol=1e-12)
