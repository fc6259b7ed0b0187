"""A machine that wears by state and by age, and may be repaired or replaced.

Z. Benyamini and U. Yechiali, "Optimality of Control Limit Maintenance Policies under Nonstationary
Deterioration", Probability in the Engineering and Informational Sciences, 1999, pp. 55–70.

Each period the machine is found in a state i, from 0 (perfect) to N (failed), at an age t. It can

- run, for R_i(t), and then move to state j at age t + 1 with probability P_ij(t + 1);
- be repaired to a state k < i, for C_ik(t), and run from there at the same age;
- be replaced, for B_i(t), and its successor runs from state 0 and age 0 in the same period.

Failure and the age T* force replacement. Beyond the paper, work may take whole periods, a failed
machine may be repaired, and a horizon may end with a salvage value.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maintlab.models.aging import arguments, solver
from maintlab.models.aging.arguments import LONGEST_SPAN
from maintlab.models.aging.conditions import Conditions, check_conditions
from maintlab.models.aging.policies import limit_policy
from maintlab.models.aging.problem import Problem
from maintlab.models.aging.rare_events import limit_values
from maintlab.models.aging.simulation import SamplePath, Simulator
from maintlab.models.aging.solution import AgingSolution
from maintlab.numerics import checks, labels
from maintlab.numerics.chain_checks import criterion
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate, random_stream

_BY_AGE = ("transitions", "operating_cost", "replacement_cost", "repair_cost")
_TIMES = ("replacement_time", "repair_time")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AgingMachine:
    """The model of Sections 3 and 6. The last state is failure.

    Labelled arguments, such as DataFrames, are aligned by label. The failed state's row of
    ``transitions`` and its ``operating_cost`` are never used, and may be left out.

    Attributes:
        transitions: P, a matrix or a function age → matrix. As in the paper, ``transitions(t)``
            moves the machine from age t − 1 to age t, so the first call has t = 1.
        operating_cost: R, one number, a list by state or a function (state, age) → cost.
        replacement_cost: B, in the same forms.
        max_age: T*. With None, nothing may depend on age and no age forces replacement.
        repair_cost: C, one number, a matrix [state][target] or a function (state, target, age) →
            cost. It is read only for target < state. None or ∞ marks a repair that is not offered.
        state_names: From best to worst. By default, the row labels of ``transitions``, if any.
        replacement_time: Whole periods out of service: one number, or a list by the state in which
            work starts. The price is paid at the start, and there is no operating cost, wear or
            aging meanwhile. The machine then runs for a period before it is next inspected.
        repair_time: The same for a repair.
        repair_failed: Whether a failed machine may be repaired, at the prices in the last row.
    """

    transitions: ArrayLike | Callable[[int], ArrayLike]
    operating_cost: ArrayLike | Callable[[int, int], float]
    replacement_cost: ArrayLike | Callable[[int, int], float]
    max_age: int | None = None
    repair_cost: ArrayLike | Callable[[int, int, int], float | None] | None = None
    state_names: Sequence[str] | None = None
    replacement_time: ArrayLike = 0
    repair_time: ArrayLike = 0
    repair_failed: bool = False
    _tables: Problem = field(init=False)

    def __post_init__(self) -> None:
        age = self.max_age
        if age is not None:
            age = checks.integer("max_age", age, at_least=1, at_most=LONGEST_SPAN)
        for name in _BY_AGE:
            if callable(getattr(self, name)) and age is None:
                raise InputError(f"max_age must be given when {name} is a function of age.")
        if not isinstance(self.repair_failed, bool | np.bool_):
            raise InputError(f"repair_failed must be True or False, not {self.repair_failed!r}.")
        given = {name: getattr(self, name) for name in _BY_AGE + _TIMES}
        found = arguments.checked(given, self.state_names, bool(self.repair_failed))
        transitions, operating, replacement, repair = (found[name] for name in _BY_AGE)
        problem = arguments.tabulate(
            transitions,
            operating,
            replacement,
            repair,
            age,
            times=(found["replacement_time"], found["repair_time"]),
            repair_failed=bool(self.repair_failed),
            names=found["state_names"],
        )
        for name, value in (found | {"max_age": age, "_tables": problem}).items():
            object.__setattr__(self, name, value)

    def problem(self) -> Problem:
        """The machine as checked arrays, by age."""
        return self._tables

    def solve(
        self,
        discount: float | None = None,
        horizon: int | None = None,
        salvage: ArrayLike = 0,
        *,
        progress: bool | None = None,
    ) -> AgingSolution:
        """The optimal policy, whether or not the paper's conditions hold.

        ``discount`` is α and ``horizon`` is T. With neither, the criterion is long-run average
        cost; with a horizon alone, it is the plain total. ``salvage``, one number or a list by
        state, is received at the horizon's end. ``progress`` counts a horizon's periods.
        """
        discount, horizon = criterion(discount, horizon)
        check_size(self, horizon)
        received = checked_salvage(self, salvage, horizon)
        return solver.solve(self.problem(), discount, horizon, received, progress)

    def conditions(
        self, discount: float | None = None, horizon: int | None = None, salvage: ArrayLike = 0
    ) -> Conditions:
        """Check Conditions 3.1–3.4, and with repairs 6.1–6.8, naming where each one fails.

        Conditions 6.6 and 6.8 concern the optimal Φ, and so depend on the criterion. With a horizon
        they are checked for Φ^(T − 1), on which the first decision rests.
        """
        discount, horizon = criterion(discount, horizon)
        problem, received = self.problem(), checked_salvage(self, salvage, horizon)
        values = None
        if problem.repair is not None:
            checks.fits_in_memory(
                f"Checking {problem.failed + 1} states with max_age {self.max_age}",
                8 * 16 * problem.repair.size,
            )
            values = np.zeros((problem.failed + 1, 1)) if received is None else -received[:, None]
            if horizon != 1:
                values = self.solve(discount, horizon and horizon - 1, salvage).values
        return check_conditions(problem, values, received is not None)

    def simulate(
        self,
        discount: float | None = None,
        horizon: int | None = None,
        salvage: ArrayLike = 0,
        *,
        control_limits: ArrayLike | None = None,
        replications: int | None = None,
        periods: int = 2_000,
        seed: int | None = None,
        progress: bool | None = None,
    ) -> Estimate:
        """Estimate the cost of the optimal policy, or of replacing at the given control limits.

        By default, rounds of 10,000 replications are run until they hold enough of the rare and
        costly events. A given number is kept to, with a warning if it is too small. ``periods``
        limits the mean life, and matters only with no maximum age and no horizon.
        """
        discount, horizon = criterion(discount, horizon)
        if replications is not None:
            replications = checks.integer("replications", replications, at_least=2)
            checks.fits_in_memory(f"{replications} replications", 240 * replications)
        periods = checks.integer("periods", periods, at_least=4)
        problem, received = self.problem(), checked_salvage(self, salvage, horizon)
        alpha = 1.0 if discount is None else discount
        if control_limits is None:
            solution = self.solve(discount, horizon, salvage)
            schedule = solution.policy[None] if solution.schedule is None else solution.schedule
            values = solution.values
        else:
            policy = limit_policy(problem, control_limits)
            schedule = np.broadcast_to(policy, (horizon or 1, *policy.shape))
            values = limit_values(problem, policy, min(alpha, 1 - 1 / (horizon or np.inf)))
        simulator = Simulator(problem, random_stream(seed), progress, values)
        if horizon is None:
            return simulator.for_ever(schedule[0], alpha, replications, periods)
        return simulator.over_horizon(schedule, alpha, replications, received)

    def __repr__(self) -> str:
        repairs = "with" if self.repair_cost is not None else "without"
        states = self._tables.failed + 1
        return f"AgingMachine({states} states, max_age={self.max_age}, {repairs} repair)"


def checked_salvage(machine: AgingMachine, salvage: Any, horizon: int | None) -> Array | None:
    """The salvage value of each state, or None if there is none."""
    problem = machine.problem()
    aligned = labels.align(problem.state_names, salvage=salvage)[1]["salvage"]
    values = arguments.cost_list("salvage", aligned, problem.failed + 1, problem.state_names)
    if values.any() and horizon is None:
        raise InputError("salvage is received at the end of a horizon, so horizon must be given.")
    return values if values.any() else None


def check_size(machine: AgingMachine, horizon: int | None) -> None:
    """Refuse a horizon whose policies and waiting values would not fit in memory."""
    states, ages = machine.problem().failed + 1, (machine.max_age or 0) + 1
    downtime, periods = machine.problem().downtime, horizon or 0
    waiting = 0 if downtime is None else min(int(downtime.max()), periods)
    checks.fits_in_memory(
        f"A horizon of {horizon} with {states} states and max_age {machine.max_age}",
        (2 * periods + 16 * waiting) * states * ages,
    )


def sample_path(
    machine: AgingMachine, solution: AgingSolution, periods: int, *, seed: int | None = None
) -> SamplePath:
    """One run from new under a solution's policy, cut short at its horizon."""
    periods = checks.integer("periods", periods, at_least=1, at_most=LONGEST_SPAN)
    schedule = solution.schedule
    if schedule is None:
        schedule = np.broadcast_to(solution.policy, (periods, *solution.policy.shape))
    return Simulator(machine.problem(), random_stream(seed)).path(schedule[:periods])
