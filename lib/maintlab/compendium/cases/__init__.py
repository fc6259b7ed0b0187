"""From a notebook's parameters to its model: one module a paper.

Each has ``PARAMETERS``, a reader for every parameter, and ``build(case)``, which validates a case
without solving it and returns the model.
"""

from collections.abc import Iterable, Mapping
from importlib import import_module
from types import ModuleType, SimpleNamespace
from typing import Any

from maintlab.numerics import checks
from maintlab.numerics.errors import InputError


def parameter_names(paper: str) -> list[str]:
    """The parameters of a paper's notebook."""
    return list(_module(paper).PARAMETERS)


def refuse_unknown(paper: str, names: Iterable[str]) -> None:
    """Raise for the first name that is not a parameter, with a suggestion."""
    known = parameter_names(paper)
    for name in names:
        if name not in known:
            hint = checks.suggestion(name, known)
            raise InputError(f"The {paper} notebook has no parameter {name!r}; {hint}")


def read_values(paper: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Some or all of a notebook's parameters, with typed text turned into values."""
    refuse_unknown(paper, given)
    readers = _module(paper).PARAMETERS
    return {name: readers[name](name, value) for name, value in given.items()}


def validate(paper: str, values: Mapping[str, Any]) -> None:
    """Raise ``InputError`` unless these values, one for every parameter, make a model."""
    _module(paper).build(SimpleNamespace(**read_values(paper, values)))


def _module(paper: str) -> ModuleType:
    return import_module(f"{__name__}.{paper}")
