"""From the parameters that a user gives to a paper's answer.

Each paper has a module ``papers/<name>/case.py`` with

- ``PARAMETERS``, a reader for every parameter of its notebook;
- ``build(case)``, which validates a case without solving it and returns the model;
- ``answer(case)``, which builds, solves and advises, and returns an ``Answer``;
- if it needs them, ``BY_STATE``, the parameters that have an entry for each state, with the one
  that gives their order first; and ``implied(given)``, defaults that follow from what was given.
  Where ``labels.align`` cannot order its states, it has an ``align`` of its own.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from maintlab.compendium import paths
from maintlab.compendium.answer import Answer, collected_notices
from maintlab.compendium.parameters import Reader
from maintlab.compendium.reading.arrays import read_array, select
from maintlab.compendium.reading.case import is_file_name
from maintlab.compendium.reading.tables import split_name
from maintlab.compendium.schema import case_module, parameter_names, refuse_unknown
from maintlab.numerics import chain_checks, labels
from maintlab.numerics.errors import InputError
from maintlab.numerics.labels import Labelled
from maintlab.numerics.results import plain

__all__ = [
    "answer",
    "complete",
    "parameter_names",
    "read_values",
    "refuse_unknown",
    "resolved",
    "validate",
]


def resolved(
    paper: str, given: Mapping[str, Any], folder: Path | None = None, *, encoding: str | None = None
) -> dict[str, Any]:
    """The given parameters as plain JSON values, with files read and labels aligned.

    Merge all that a case is given and then call this once, so that every label meets the others.
    A file named in a YAML file or a table is looked for beside that file, and any other in
    ``folder``; failing that, in the working folder.
    """
    refuse_unknown(paper, given)
    readers, values = case_module(paper).PARAMETERS, {}
    for name, value in given.items():
        if is_file_name(value) and not _takes(readers[name], str(value)):
            value = read_array(name, _find(name, value, folder), encoding)
        values[name] = _read(readers[name], name, value)
    if any(isinstance(value, Labelled) for value in values.values()):
        values |= _aligned(paper, values)
    return {name: labels.unlabelled(name, value) for name, value in values.items()}


def read_values(paper: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Some or all of a notebook's parameters, with typed text turned into values."""
    return resolved(paper, given)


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
    with collected_notices() as notices:
        case = complete(paper, given)
        found = case_module(paper).answer(case)
    inherited = {
        name: value
        for name, value in paths.defaults(paper).items()
        if name not in {*given, *found.unused} and value is not None and vars(case)[name] == value
    }
    return replace(found, case=case, defaults_used=inherited, notices=tuple(notices))


def _read(reader: Reader, name: str, value: Any) -> Any:
    """The value, read. If it has labels, it keeps them."""
    table = labels.labelled(value)
    if table is None:
        return reader(name, value)
    table = table if isinstance(value, Mapping) else select(name, table)
    values = reader(name, table.values.tolist())
    if not isinstance(values, list) or not (any(table.axes) or hasattr(value, "index")):
        return values
    return Labelled(np.array(values, dtype=object), table.axes)


def _aligned(paper: str, values: dict[str, Any]) -> dict[str, Any]:
    """The given lists by state in one order, and the names of the states if labels gave them."""
    module, stated = case_module(paper), labels.unlabelled("state_names", values.get("state_names"))
    by_state = {name: values.get(name) for name in getattr(module, "BY_STATE", ())}
    names, aligned = getattr(module, "align", labels.align)(stated, **by_state)
    found = {
        name: plain(value)
        for name, value in aligned.items()
        if name in values and not isinstance(value, Labelled)
    }
    if names and "state_names" in module.PARAMETERS:
        found["state_names"] = list(names)
        # From here on, an order that was only found would pass for one that was stated.
        if stated is None and np.array(found.get("transitions"), dtype=object).ndim == 2:
            chain_checks.ordered_transitions("transitions", found["transitions"], names)
    return found


def _takes(reader: Reader, text: str) -> bool:
    try:
        reader("", text)
    except InputError:
        return False
    return True


def _find(name: str, value: str | Path, folder: Path | None) -> Path:
    typed = Path(str(value).strip()).expanduser()
    home = getattr(value, "folder", folder) or Path.cwd()
    for path in home / typed, home / str(typed).replace("\\", "/"), typed:
        if split_name(path)[0].is_file():
            return path
    raise InputError(f"{name} names the file {split_name(typed)[0]}, which is not in {home}.")
