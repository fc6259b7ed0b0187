"""A machine's costs and probabilities, checked once and laid out by age for the solvers."""

import math
import numbers
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError

# Leaves room to add up any number of periods, and to square the total, without overflow.
LARGEST_COST = 1e100
LONGEST_SPAN = 10**6


@dataclass(frozen=True, eq=False)
class Tables:
    """Arrays indexed by age first, for N working states and the failed state N.

    Only a new machine has age 0, so only state 0 counts at that age. A stationary machine is laid
    out as if T* were 2, and its age 1 stands for every age after 0.
    """

    moves: Array  # [t, i, j] is P_ij(t + 1), for t < T* and i < N
    operating: Array  # [t, i] is R_i(t), for t < T* and i < N
    replacement: Array  # [t, i] is B_i(t), for t ≤ T* and i ≤ N
    repair: Array | None  # [t, i, k] is C_ik(t), for t < T* and i < N; ∞ if there is no such repair
    stationary: bool

    @property
    def failed(self) -> int:
        """N, the failed state, which is also the number of working states."""
        return self.moves.shape[1]

    @property
    def last_age(self) -> int:
        """T*, the age that forces replacement."""
        return self.moves.shape[0]


def tabulate(
    transitions: Any, operating: Any, replacement: Any, repair: Any, max_age: int | None
) -> Tables:
    """Check and lay out the arguments. A function is called only where its value can matter."""
    last_age = max_age or 2
    first = _call("transitions", transitions, [(1,)])[0] if callable(transitions) else transitions
    first = checks.stochastic_matrix(
        "transitions(1)" if callable(transitions) else "transitions", first
    )
    states = len(first)
    if states < 2:
        raise InputError("transitions must have at least 2 states, as the last one is failure.")
    matrices = callable(transitions) + 4 * (repair is not None)
    checks.fits_in_memory(
        f"{states} states with max_age {max_age}",
        8 * states * (last_age * (matrices * states + 16) + 8 * states),
    )
    working = range(states - 1)

    moves = np.broadcast_to(first[:-1], (last_age, states - 1, states))
    if callable(transitions):
        moves = moves.copy()
        for age in range(2, last_age + 1):
            name = f"transitions({age})"
            moves[age - 1] = checks.stochastic_matrix(name, transitions(age), size=states)[:-1]

    running = np.zeros((last_age, states - 1))
    replacing = np.zeros((last_age + 1, states))
    if callable(operating):
        running[0] = _costs_at("operating_cost", operating, [(0, 0)])
        for age in range(1, last_age):
            running[age] = _costs_at("operating_cost", operating, [(i, age) for i in working])
    else:
        running[:] = cost_list("operating_cost", operating, states)[:-1]
    if callable(replacement):
        for age in range(1, last_age + 1):
            places = [(i, age) for i in range(states)]
            replacing[age] = _costs_at("replacement_cost", replacement, places)
    else:
        replacing[1:] = cost_list("replacement_cost", replacement, states)

    return Tables(
        moves=checks.frozen(moves),
        operating=checks.frozen(running),
        replacement=checks.frozen(replacing),
        repair=None if repair is None else _repair_table(repair, states - 1, last_age),
        stationary=max_age is None,
    )


def cost_list(name: str, value: Any, states: int) -> Array:
    """One cost for each state."""
    costs = checks.vector(name, value, size=states)
    largest = int(np.abs(costs).argmax())
    _cost(f"{name}[{largest}]", costs[largest])
    return costs


def repair_matrix(value: Any, states: int) -> Array:
    """Repair costs from row to column, with ∞ wherever there is no repair.

    Only entries below the diagonal are read. The failed state is never repaired, so its row and
    column may be left out.
    """
    given = np.array(value, dtype=object)
    if given.shape not in ((states, states), (states - 1, states - 1)):
        raise InputError(
            f"repair_cost must be a {states} × {states} matrix, not {reprlib.repr(given.tolist())}."
        )
    costs = np.full((states, states), np.inf)
    below = np.tril_indices(states - 1, -1)
    for state, target in zip(*below, strict=True):
        name = f"repair_cost[{state}][{target}]"
        costs[state, target] = _cost(name, given[state, target], optional=True)
    if not any(map(_is_price, given[below])) and any(map(_is_price, given.T[below])):
        raise InputError(
            "repair_cost has its prices above the diagonal, but a repair goes from the row's state "
            "to the column's, below the diagonal."
        )
    return checks.frozen(costs)


def _is_price(value: Any) -> bool:
    return isinstance(value, numbers.Real) and 0 < abs(float(value)) < math.inf


def _repair_table(repair: Any, working: int, last_age: int) -> Array:
    shape = (last_age, working, working)
    if not callable(repair):
        return np.broadcast_to(repair_matrix(repair, working + 1)[:-1, :-1], shape)
    table = np.full(shape, np.inf)
    below = np.tril_indices(working, -1)
    pairs = np.transpose(below).tolist()
    for age in range(1, last_age):
        places = [(state, target, age) for state, target in pairs]
        table[age][below] = _costs_at("repair_cost", repair, places, optional=True)
    return checks.frozen(table)


def _call(name: str, function: Callable[..., Any], places: list[Any]) -> list[Any]:
    try:
        return [function(*place) for place in places]
    except TypeError as error:
        arguments = ["age", "state, age", "state, target, age"][len(places[0]) - 1]
        raise InputError(f"{name} must be a function of ({arguments}): {error}.") from error


def _costs_at(
    name: str, function: Callable[..., Any], places: list[Any], *, optional: bool = False
) -> list[float]:
    """The function's values. Plain numbers skip the full check, which would dominate the time."""
    values = _call(name, function, places)
    return [
        value
        if type(value) in (float, int, np.float64) and abs(value) <= LARGEST_COST
        else _cost(f"{name}{place}", value, optional=optional)
        for place, value in zip(places, values, strict=True)
    ]


def _cost(name: str, value: Any, *, optional: bool = False) -> float:
    if optional and (value is None or (isinstance(value, float) and value == math.inf)):
        return math.inf
    return checks.number(name, value, at_least=-LARGEST_COST, at_most=LARGEST_COST)
