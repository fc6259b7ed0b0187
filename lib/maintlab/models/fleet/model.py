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

from maintlab.models.fleet import simulation, solver
from maintlab.models.fleet.assumptions import Assumptions, check_assumptions
from maintlab.models.fleet.problem import Problem
from maintlab.models.fleet.solution import FleetSolution
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate

LARGEST_COST = 1e100  # sums and squares of such costs cannot overflow


@dataclass(frozen=True, kw_only=True, eq=False)
class Fleet:
    """The model of equations (5) and (6).

    Over a finite horizon each of the last four arguments may instead be a list with one entry for
    each stage. ``salvage`` then needs one more, for the sale of the fleet at the end.

    Args:
        machines: N.
        transitions: p_ij, any stochastic matrix. Its last row is never used.
        operating_cost: m(i), by state.
        replacement_cost: R(y), as a function or as a list over y = 0 to N. R(0) is charged in
            every stage without a replacement, so it is normally 0.
        salvage: s(i), by state, or one number for all states.
    """

    machines: int
    transitions: Any
    operating_cost: Any
    replacement_cost: Any
    salvage: Any = 0
    _prices: Array = field(init=False, repr=False)

    def __post_init__(self) -> None:
        machines = checks.integer("machines", self.machines, at_least=1)
        checks.fits_in_memory(f"A fleet with machines = {machines:.12g}", 8 * machines**2)
        transitions = _by_stage("transitions", self.transitions, 2, checks.stochastic_matrix)
        states = transitions.shape[-1]
        if states < 2:
            raise InputError("transitions must have at least 2 states, new and failed.")

        def by_state(name: str, value: Any) -> Array:
            return _costs(name, value, states)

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
            "operating_cost": _by_stage("operating_cost", self.operating_cost, 1, by_state),
            "replacement_cost": _unchanging(self.replacement_cost, prices),
            "salvage": _by_stage("salvage", self.salvage, 1, by_state)
            if _depth(self.salvage)
            else checks.number("salvage", self.salvage, above=-LARGEST_COST, below=LARGEST_COST),
            "_prices": prices,
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def solve(
        self, discount: float | None = None, horizon: int | None = None, *, progress: bool = False
    ) -> FleetSolution:
        """The best policy among all policies, and its cost.

        ``discount`` is δ and ``horizon`` is T. With neither, the cost is the long-run average for
        a stage; with a horizon alone, it is the undiscounted total.
        """
        return solver.solve(Problem(self, discount, horizon), progress=progress)

    def assumptions(self, discount: float | None = None, horizon: int | None = None) -> Assumptions:
        """Which of the paper's assumptions hold, and where the others fail."""
        return check_assumptions(Problem(self, discount, horizon))

    def simulate(
        self,
        policy: FleetSolution | Callable[[tuple[int, ...]], Sequence[int]] | None = None,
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
        unless either is given.
        """
        if isinstance(policy, FleetSolution) and discount is None and horizon is None:
            discount, horizon = policy.discount, policy.horizon
        problem = Problem(self, discount, horizon)
        chosen = solver.solve(problem) if policy is None else policy
        return simulation.simulate(problem, chosen, states, runs, seed)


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
