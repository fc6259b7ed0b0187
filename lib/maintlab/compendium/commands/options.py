"""Reading the options that several commands share."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from maintlab.compendium import paths
from maintlab.compendium.reading.case import by_heading
from maintlab.compendium.reading.files import read_one_case
from maintlab.numerics import checks
from maintlab.numerics.errors import InputError


def known(name: str, choices: Sequence[str]) -> str:
    """The name, if it is one of the choices."""
    if name not in choices:
        raise InputError(f"There is no paper {name!r}; {checks.suggestion(name, choices)}")
    return name


def notebook_names(given: Sequence[str]) -> list[str]:
    """The notebooks that were named, or else all."""
    every = list(paths.NOTEBOOKS)
    return [known(name, every) for name in dict.fromkeys(given)] or every


def limits(options: Namespace) -> dict[str, Any]:
    """``--timeout`` and ``--jobs``, as the runners take them."""
    from maintlab.compendium.running.pool import usable_cores  # Slow, and solve runs no kernel.

    jobs = getattr(options, "jobs", None)
    return {
        "timeout": checks.number("--timeout", options.timeout, above=0, at_most=1e6),
        "workers": usable_cores() if jobs is None else checks.integer("--jobs", jobs, at_least=1),
    }


def given_parameters(paper: str, options: Namespace) -> dict[str, Any]:
    """What ``-f`` and ``-p`` set, as it was typed."""
    given: dict[str, Any] = {}
    for path in options.files:
        given |= read_one_case(paper, path, encoding=options.encoding).given
    return given | by_heading(options.parameters)
