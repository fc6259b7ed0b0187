"""Checks of the arguments that the lifetime, the queue and the simulators share."""

import math
import numbers
from typing import Any

import numpy as np

from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.numerics.markov import is_irreducible


def checked_environment(generator: Any) -> Array:
    """A valid, irreducible generator."""
    result = checks.generator_matrix("generator", generator)
    if not is_irreducible(result):
        raise InputError(
            "generator is reducible: every state of the environment must be able to reach "
            "every other."
        )
    return result


def by_state(name: str, value: Any, states: int) -> Array:
    """Numbers that are at least 0, one a state; a single number stands for all."""
    if not np.iterable(value):
        return checks.frozen(np.full(states, checks.number(name, value, at_least=0)))
    return checks.vector(name, value, size=states, at_least=0)


def checked_interval(interval: Any) -> float:
    """A positive time, or infinity for "never replace"."""
    if isinstance(interval, numbers.Real) and interval == math.inf:
        return math.inf
    return checks.number("interval", interval, above=0)
