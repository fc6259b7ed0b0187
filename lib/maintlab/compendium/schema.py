"""The parameters that each paper takes."""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType

from maintlab.numerics import checks
from maintlab.numerics.errors import InputError


def case_module(paper: str) -> ModuleType:
    """The paper's ``case.py``, whose contents ``cases`` describes."""
    return import_module(f"maintlab.papers.{paper}.case")


def parameter_names(paper: str) -> list[str]:
    """The parameters of a paper's notebook."""
    return list(case_module(paper).PARAMETERS)


def refuse_unknown(paper: str, names: Iterable[str], *, remedy: str = "") -> None:
    """Raise for the first name that is not a parameter, with a suggestion."""
    known = parameter_names(paper)
    for name in names:
        if name not in known:
            hint = checks.suggestion(name, known)
            raise InputError(f"The {paper} notebook has no parameter {name!r}; {hint}{remedy}")
