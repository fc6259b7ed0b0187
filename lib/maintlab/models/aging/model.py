"""A machine that wears by state and by age, and may be repaired or replaced.

Z. Benyamini and U. Yechiali, "Optimality of Control Limit Maintenance Policies under Nonstationary
Deterioration", Probability in the Engineering and Informational Sciences, 1999, pp. 55–70.

Each period the machine is found in a state i, from 0 (perfect) to N (failed), at an age t. It can

- run, for R_i(t), and then move to state j at age t + 1 with probability P_ij(t + 1);
- be repaired to a state k < i, for C_ik(t), and run from there at the same age;
- be replaced, for B_i(t), and its successor runs from state 0 and age 0 in the same period.

Failure and the age T* force replacement.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maintlab.models.aging.conditions import Conditions, check_conditions
from maintlab.models.aging.horizon import solve_to_horizon
from maintlab.models.aging.policies import Policy, limit_policy
from maintlab.models.aging.problem import LONGEST_SPAN, Tables, repair_matrix, tabulate
from maintlab.models.aging.renewal import solve_by_renewal
from maintlab.models.aging.simulation import SamplePath, Simulator
from maintlab.models.aging.solution import AgingSolution
from maintlab.models.aging.stationary import solve_stationary
from maintlab.numerics import checks
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate, random_stream

_DATA = ("transitions", "operating_cost", "replacement_cost", "repair_cost")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AgingMachine:
    """The model of Sections 3 and 6. The last state is failure.

    Attributes:
        transitions: P, a matrix or a function age → matrix. As in the paper, ``transitions(t)``
            moves the machine from age t − 1 to age t, so the first call has t = 1.
        operating_cost: R, a list by state or a function (state, age) → cost.
        replacement_cost: B, in the same forms.
        max_age: T*. With None, nothing may depend on age and no age forces replacement.
        repair_cost: C, a matrix [state][target] or a function (state, target, age) → cost. It is
            read only for target < state < N. None or ∞ marks a repair that is not offered.
    """

    transitions: ArrayLike | Callable[[int], ArrayLike]
    operating_cost: ArrayLike | Callable[[int, int], float]
    replacement_cost: ArrayLike | Callable[[int, int], float]
    max_age: int | None = None
    repair_cost: ArrayLike | Callable[[int, int, int], float | None] | None = None
    _tables: Tables = field(init=False)

    def __post_init__(self) -> None:
        if self.max_age is not None:
            age = checks.integer("max_age", self.max_age, at_least=1, at_most=LONGEST_SPAN)
            object.__setattr__(self, "max_age", age)
        given: dict[str, Any] = {name: getattr(self, name) for name in _DATA}
        for name, value in given.items():
            if callable(value) and self.max_age is None:
                raise InputError(f"max_age must be given when {name} is a function of age.")
        transitions, operating, replacement, repair = given.values()
        tables = tabulate(transitions, operating, replacement, repair, self.max_age)
        object.__setattr__(self, "_tables", tables)
        # Private copies, so that dataclasses.replace cannot see later changes to the caller's.
        for name, value in given.items():
            if value is not None and not callable(value):
                if name == "repair_cost":
                    copy = repair_matrix(value, tables.failed + 1)
                else:
                    copy = checks.frozen(np.array(value, dtype=float))
                object.__setattr__(self, name, copy)

    def solve(
        self, discount: float | None = None, horizon: int | None = None, *, progress: bool = False
    ) -> AgingSolution:
        """The optimal policy, whether or not the paper's conditions hold.

        ``discount`` is α and ``horizon`` is T. With neither, the criterion is long-run average
        cost; with a horizon alone, it is the plain total. ``progress`` counts a horizon's periods.
        """
        discount, horizon = check_criterion(discount, horizon)
        check_size(self, horizon)
        if horizon is not None:
            return solve_to_horizon(self._tables, discount, horizon, progress)
        solver = solve_stationary if self.max_age is None else solve_by_renewal
        return solver(self._tables, discount)

    def conditions(self, discount: float | None = None, horizon: int | None = None) -> Conditions:
        """Check Conditions 3.1–3.4, and with repairs 6.1–6.8, naming where each one fails.

        Conditions 6.6 and 6.8 concern the optimal Φ, and so depend on the criterion. With a horizon
        they are checked for Φ^(T − 1), on which the first decision rests.
        """
        discount, horizon = check_criterion(discount, horizon)
        tables = self._tables
        if tables.repair is None:
            return check_conditions(tables, None)
        checks.fits_in_memory(
            f"Checking {tables.failed + 1} states with max_age {self.max_age}",
            8 * 16 * tables.repair.size,
        )
        if horizon == 1:
            return check_conditions(tables, np.zeros((tables.failed + 1, 1)))
        return check_conditions(tables, self.solve(discount, horizon and horizon - 1).values)

    def simulate(
        self,
        discount: float | None = None,
        horizon: int | None = None,
        *,
        control_limits: ArrayLike | None = None,
        replications: int = 10_000,
        periods: int = 2_000,
        seed: int | None = None,
        progress: bool = False,
    ) -> Estimate:
        """Estimate the cost of the optimal policy, or of replacing at the given control limits.

        ``periods`` matters only with no maximum age and no horizon. It limits the mean life, and
        is the length of each path if the policy keeps some machine for ever.
        """
        discount, horizon = check_criterion(discount, horizon)
        replications = checks.integer("replications", replications, at_least=2)
        periods = checks.integer("periods", periods, at_least=4)
        checks.fits_in_memory(f"{replications} replications", 160 * replications)
        simulator = Simulator(self._tables, random_stream(seed), progress)
        schedule = self._schedule(discount, horizon, control_limits)
        alpha = 1.0 if discount is None else discount
        if horizon is None:
            return simulator.for_ever(schedule[0], alpha, replications, periods)
        return simulator.over_horizon(schedule, alpha, replications)

    def _schedule(self, discount: float | None, horizon: int | None, limits: Any) -> Policy:
        if limits is None:
            solution = self.solve(discount, horizon)
            return solution.policy[None] if solution.schedule is None else solution.schedule
        policy = limit_policy(self._tables, limits)
        return np.broadcast_to(policy, (horizon or 1, *policy.shape))

    def __repr__(self) -> str:
        repairs = "with" if self.repair_cost is not None else "without"
        states = self._tables.failed + 1
        return f"AgingMachine({states} states, max_age={self.max_age}, {repairs} repair)"


def check_criterion(discount: Any, horizon: Any) -> tuple[float | None, int | None]:
    """A valid discount and horizon. A discount of 1 needs a horizon."""
    if horizon is not None:
        horizon = checks.integer("horizon", horizon, at_least=1, at_most=LONGEST_SPAN)
    if discount is not None:
        discount = checks.number("discount", discount, at_least=0, at_most=1)
        if discount == 1 and horizon is None:
            raise InputError(
                "discount must be less than 1 when there is no horizon; None gives average cost."
            )
    return discount, horizon


def check_size(machine: AgingMachine, horizon: int | None) -> None:
    """Refuse a horizon whose policies, at two bytes a cell, would not fit in memory."""
    states, ages = machine._tables.failed + 1, (machine.max_age or 0) + 1
    problem = f"A horizon of {horizon} with {states} states and max_age {machine.max_age}"
    checks.fits_in_memory(problem, 2 * (horizon or 0) * states * ages)


def tables_of(machine: AgingMachine, *, needs_max_age: bool = False) -> Tables:
    """The machine's arrays, for the rest of this package."""
    if needs_max_age and machine.max_age is None:
        raise InputError("max_age must be given, as this method works backwards from that age.")
    return machine._tables


def sample_path(
    machine: AgingMachine, solution: AgingSolution, periods: int, *, seed: int | None = None
) -> SamplePath:
    """One run from new under a solution's policy, cut short at its horizon."""
    periods = checks.integer("periods", periods, at_least=1, at_most=LONGEST_SPAN)
    schedule = solution.schedule
    if schedule is None:
        schedule = np.broadcast_to(solution.policy, (periods, *solution.policy.shape))
    return Simulator(tables_of(machine), random_stream(seed)).path(schedule[:periods])
