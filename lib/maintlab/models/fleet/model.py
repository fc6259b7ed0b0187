"""A fleet of identical machines that wear out independently and share the cost of replacement.

This is the stochastic parallel machine replacement problem of Childress and Durango-Cohen (2005).
Each of N machines is in a state from 0 (new) to ā (failed). At the start of a stage any of them
may be replaced, and the failed ones must be. Replacing y machines costs R(y), less the salvage
value s(i) of each. Every machine then runs for the stage at cost m(i), with i = 0 for a replaced
one, and moves to state j with probability p_ij.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maintlab.models.fleet import approximation, simulation, solver
from maintlab.models.fleet.assumptions import Assumptions, check_assumptions
from maintlab.models.fleet.problem import DIMENSIONS, FleetTables, Problem, Stage
from maintlab.models.fleet.solution import FleetApproximation, FleetSolution
from maintlab.numerics import chain_checks, checks, labels
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate

LARGEST_COST = 1e100  # sums and squares of such costs cannot overflow


@dataclass(frozen=True, kw_only=True, eq=False)
class Fleet:
    """The model of equations (5) and (6).

    Over a finite horizon each of p, m, R and s may instead be a list with one entry for
    each stage. ``salvage`` then needs one more, for the sale of the fleet at the end.

    Args:
        machines: N.
        transitions: p_ij, any stochastic matrix. Its last row is never used.
        operating_cost: m(i), by state, or one number for all states.
        replacement_cost: R(y), as a function or as a list over y = 0 to N. R(0) is charged in
            every stage without a replacement, so it is normally 0.
        salvage: s(i), by state, or one number for all states.
        state_names: from new to failed. Labelled arguments, such as DataFrames, are aligned to
            them. Without them, the labels of the rows of ``transitions`` are the names.
    """

    machines: int
    transitions: Any
    operating_cost: Any
    replacement_cost: Any
    salvage: Any = 0
    state_names: Any = field(default=None, repr=False)
    prices: Array = field(init=False, repr=False)  # R(y) as a table

    def __post_init__(self) -> None:
        machines = checks.integer("machines", self.machines, at_least=1)
        checks.fits_in_memory(f"A fleet with machines = {machines:.12g}", 400 * machines)
        names, given = _aligned(
            self.state_names,
            transitions=self.transitions,
            operating_cost=self.operating_cost,
            salvage=self.salvage,
        )

        def chain(name: str, value: Any) -> Array:
            is_stated = self.state_names is not None
            return chain_checks.ordered_transitions(name, value, names, order_is_stated=is_stated)

        transitions = _by_stage("transitions", given["transitions"], 2, chain)
        states = transitions.shape[-1]

        def by_state(name: str, value: Any) -> Array:
            if _depth(value) == 0:
                value = np.full(states, checks.number(name, value))
            return _costs(name, value, states)

        operating = given["operating_cost"]
        if labels.labelled(self.operating_cost) and np.shape(operating) == (states - 1,):
            operating = [*operating, operating[-1]]  # A failed machine never runs.
        salvage = _by_stage("salvage", given["salvage"], 1, by_state)

        def by_number(name: str, value: Any) -> Array:
            if callable(value):
                value = [checks.number(f"{name}({y})", value(y)) for y in range(machines + 1)]
            elif _depth(value) == 0:
                raise InputError(
                    f"{name} must be a function of the number replaced or a list of "
                    f"{machines + 1} costs, not {value!r}."
                )
            return _costs(name, value, machines + 1)

        prices = _by_stage("replacement_cost", self.replacement_cost, 1, by_number)
        clean = {
            "machines": machines,
            "transitions": transitions,
            "operating_cost": _by_stage("operating_cost", operating, 1, by_state),
            "replacement_cost": _unchanging(self.replacement_cost, prices),
            "salvage": salvage if _depth(given["salvage"]) else float(salvage[0]),
            "state_names": names,
            "prices": prices,
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def problem(self, discount: float | None = None, horizon: int | None = None) -> Problem:
        """The fleet and the criterion as checked arrays, for the solvers and the simulator."""
        tables = self.transitions, self.operating_cost, self.prices, self.salvage
        discount, horizon = chain_checks.criterion(discount, horizon)
        for name, table, axes in zip(Stage._fields, tables, DIMENSIONS, strict=True):
            if np.ndim(table) > axes:
                _check_stages(name, len(table), horizon)
        return Problem(FleetTables(self.machines, *tables, self.state_names), discount, horizon)

    def solve(
        self,
        discount: float | None = None,
        horizon: int | None = None,
        *,
        progress: bool | None = None,
    ) -> FleetSolution:
        """The best policy among all policies, and its cost.

        ``discount`` is δ and ``horizon`` is T. With neither, the cost is the long-run average for
        a stage; with a horizon alone, it is the undiscounted total. By default ``progress``
        is shown when a person is waiting.
        """
        return solver.solve(self.problem(discount, horizon), progress=progress)

    def approximate(
        self, discount: float | None = None, seed: int | None = None
    ) -> FleetApproximation:
        """For any size: a rule, its simulated cost, and a proved lower bound on the best cost.

        The bound holds for every R(y), and is closest if the marginal cost never rises. Without a
        ``discount`` the cost is the long-run average for a stage.
        """
        tables = self.transitions, self.operating_cost, self.prices, self.salvage
        for name, table, axes in zip(Stage._fields, tables, DIMENSIONS, strict=True):
            if np.ndim(table) > axes:
                raise InputError(f"{name} changes by stage, and {approximation.ALL_STAGES_ALIKE}.")
        return approximation.approximate(self.problem(discount), seed)

    def assumptions(self, discount: float | None = None, horizon: int | None = None) -> Assumptions:
        """Which of the paper's assumptions hold, and where the others fail."""
        return check_assumptions(self.problem(discount, horizon))

    def simulate(
        self,
        policy: simulation.Policy | None = None,
        *,
        discount: float | None = None,
        horizon: int | None = None,
        states: ArrayLike | None = None,
        runs: int | None = None,
        seed: int | None = None,
    ) -> Estimate:
        """Estimate the cost of a policy from ``states``, or from a new fleet.

        ``policy`` is a solution, or a function from the machines' sorted states to the states to
        replace; the default is the best policy. A solution brings its own discount and horizon
        unless either is given. Without ``runs``, it goes on until it has seen enough failures or
        other costly moves, or else raises ``ConvergenceError``; too few ``runs`` get a warning.
        """
        if isinstance(policy, simulation.Solved) and discount is None and horizon is None:
            discount, horizon = policy.discount, policy.horizon
        problem = self.problem(discount, horizon)
        runs = None if runs is None else checks.integer("runs", runs, at_least=2)
        chosen = solver.solve(problem) if policy is None else policy
        return simulation.simulate(problem, chosen, states, runs, seed)


def _aligned(state_names: Any, **by_state: Any) -> tuple[labels.Names | None, dict[str, Any]]:
    """``labels.align``, for arguments that may be lists of labelled stages."""
    entries = {
        name: {f"{name}[{stage}]": entry for stage, entry in enumerate(value)}
        if isinstance(value, list | tuple) and _has_labelled_stages(name, value)
        else {name: value}
        for name, value in by_state.items()
    }
    flat = {key: entry for stages in entries.values() for key, entry in stages.items()}
    names, flat = labels.align(state_names, **flat)
    return names, {
        name: flat[name] if name in stages else [flat[key] for key in stages]
        for name, stages in entries.items()
    }


def _has_labelled_stages(name: str, entries: Sequence[Any]) -> bool:
    axes = 2 if name == "transitions" else 1
    return any(len(table.axes) == axes for table in map(labels.labelled, entries) if table)


def _check_stages(name: str, length: int, horizon: int | None) -> None:
    if horizon is None:
        raise InputError(f"horizon must be given, because {name} changes from stage to stage.")
    needed = horizon + (name == "salvage")
    if length < needed:
        raise InputError(f"{name} must list {needed} stages for horizon = {horizon}, not {length}.")


def _depth(value: Any) -> int:
    """How deeply lists are nested, with a function standing for a list."""
    if callable(value):
        return 1
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return 1 + (_depth(value[0]) if value else 0)
    return int(np.ndim(value))


def _by_stage(name: str, value: Any, depth: int, check: Callable[[str, Any], Array]) -> Array:
    """Check one value of the given depth, or a list of them with one for each stage."""
    if _depth(value) != depth + 1 or len(value) == 0:
        return check(name, value)
    stages = [check(f"{name}[{stage}]", entry) for stage, entry in enumerate(value)]
    if len({entry.shape for entry in stages}) > 1:
        raise InputError(f"{name} must have the same number of states in every stage.")
    return checks.frozen(np.array(stages))


def _costs(name: str, value: Any, size: int) -> Array:
    costs = checks.vector(name, value, size=size)
    largest = int(np.abs(costs).argmax())
    checks.number(f"{name}[{largest}]", costs[largest], above=-LARGEST_COST, below=LARGEST_COST)
    return costs


def _unchanging(given: Any, prices: Array) -> Any:
    """Functions are kept, so that ``dataclasses.replace`` can change the number of machines."""
    if callable(given):
        return given
    return tuple(given) if all(map(callable, given)) else prices
