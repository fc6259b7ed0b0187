"""Checks of the arguments that the lifetime, the queue and the simulators share."""

import math
import numbers
from typing import Any

import numpy as np

from maintlab.numerics import checks, labels
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError, InputWarning, warn
from maintlab.numerics.labels import Names
from maintlab.numerics.markov import closed_classes, stationary_distribution


def checked_environment(generator: Any, names: Names | None = None) -> Array:
    """A valid generator, with a state for each name."""
    labels.check_count(names, len(checks.square_matrix("generator", generator)))
    return checks.generator_matrix("generator", generator, names=names)


def long_run_shares(generator: Array, remedy: str) -> Array:
    """q, which is 0 in the states that are left for good. There must be only one such law."""
    settled, *others = closed_classes(generator)
    if others:
        raise InputError(
            f"generator can settle in {1 + len(others)} separate sets of states, so it has no one "
            f"long-run law; {remedy}."
        )
    shares = np.zeros(len(generator))
    shares[settled] = stationary_distribution(generator[np.ix_(settled, settled)])
    return shares


def notice_passing_states(generator: Array, names: Names | None, consequence: str) -> None:
    """Say which states are left for good, as their owner may expect them to count."""
    if (passing := np.setdiff1d(range(len(generator)), closed_classes(generator)[0])).size:
        listed = ", ".join(repr(names[state] if names else state) for state in passing.tolist())
        warn(InputWarning(f"The environment leaves state {listed} for good, so {consequence}."))


def by_state(name: str, value: Any, states: int, names: Names | None = None) -> Array:
    """Numbers that are at least 0, one a state; a single number stands for all."""
    if not isinstance(value, np.ndarray) and labels.labelled(value):
        value = labels.align(names or range(states), **{name: value})[1][name]
    if not np.iterable(value):
        return checks.frozen(np.full(states, checks.number(name, value, at_least=0)))
    return checks.vector(name, value, size=states, at_least=0)


def checked_interval(interval: Any) -> float:
    """A positive time, or infinity for "never replace"."""
    if isinstance(interval, numbers.Real) and interval == math.inf:
        return math.inf
    return checks.number("interval", interval, above=0)
