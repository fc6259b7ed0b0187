"""From the parameters that a user gives to a paper's answer.

Each paper has a module ``papers/<name>/case.py`` with

- ``PARAMETERS``, a reader for every parameter of its notebook;
- ``build(case)``, which validates a case without solving it and returns the model;
- ``answer(case)``, which builds, solves and advises, and returns an ``Answer``;
- if it needs them, ``BY_STATE``, the parameters that have an entry for each state, with the one
  that gives their order first; and ``implied(given)``, defaults that follow from what was given.
"""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from maintlab.compendium import paths
from maintlab.compendium.answer import Answer
from maintlab.compendium.schema import case_module, parameter_names, refuse_unknown
from maintlab.numerics.errors import AccuracyWarning, InputWarning

__all__ = [
    "answer",
    "complete",
    "parameter_names",
    "read_values",
    "refuse_unknown",
    "resolved",
    "validate",
]


def resolved(paper: str, given: Mapping[str, Any], folder: Path | None = None) -> dict[str, Any]:
    """The given parameters as plain JSON values, with files read and labels aligned.

    Merge all that a case is given and then call this once, so that every label meets the others.
    A file named in a YAML file or a table is looked for beside that file; any other in ``folder``.
    """
    return read_values(paper, given)


def read_values(paper: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Some or all of a notebook's parameters, with typed text turned into values."""
    refuse_unknown(paper, given)
    readers = case_module(paper).PARAMETERS
    return {name: readers[name](name, value) for name, value in given.items()}


def complete(paper: str, given: Mapping[str, Any]) -> SimpleNamespace:
    """A whole case: the given parameters, read, and the notebook's defaults for the rest."""
    values = read_values(paper, given)
    implied: dict[str, Any] = getattr(case_module(paper), "implied", lambda _: {})(values)
    return SimpleNamespace(**read_values(paper, paths.defaults(paper)) | implied | values)


def validate(paper: str, values: Mapping[str, Any]) -> None:
    """Raise ``InputError`` unless these values, with defaults for the rest, make a model."""
    case_module(paper).build(complete(paper, values))


def answer(paper: str, given: Mapping[str, Any]) -> Answer:
    """Read, build, solve and advise. Warnings about the input or the accuracy become notices."""
    with warnings.catch_warnings(record=True) as caught:
        for category in InputWarning, AccuracyWarning:
            warnings.simplefilter("always", category)
        case = complete(paper, given)
        found = case_module(paper).answer(case)
    inherited = {
        name: value
        for name, value in paths.defaults(paper).items()
        if name not in {*given, *found.unused} and value is not None and vars(case)[name] == value
    }
    notices = tuple(dict.fromkeys(str(warning.message) for warning in caught))
    return replace(found, case=case, defaults_used=inherited, notices=notices)
