"""What ``AgingMachine.solve`` returns."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from maintlab.models.aging.policies import Policy, action_ranks, classify
from maintlab.models.aging.problem import REPLACE
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.display import summary_html
from maintlab.numerics.labels import Names, names_or_numbers
from maintlab.numerics.results import FrozenMap, Result


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AgingSolution(Result):
    """An optimal policy and its cost.

    Tables are indexed [state, age]. A machine with no maximum age has one column, for every age.

    Attributes:
        cost: From new: Φ_α(0, 0), Φ_α^T(0, 0), or the average cost per period.
        error_bound: How far ``cost`` can be from the true optimum, with an allowance for rounding.
        policy: The state in which to run next: the same state, a lower one after a repair, or −1
            for replacement. With a horizon, this is the policy for the first period.
        values: Φ(i, t). Under average cost, the extra cost of starting there and not from new.
            Only state 0 exists at age 0, and the rest of that column is NaN.
        schedule: With a horizon, ``schedule[period]`` is the policy for each period from 0.
        iterations: The number of passes through the optimality equations.
        cost_parts: ``cost`` split into operating, repair, replacement and salvage, as they apply.
    """

    cost: float
    error_bound: float
    policy: Policy
    values: Array
    discount: float | None
    horizon: int | None = None
    schedule: Policy | None = None
    iterations: int
    cost_parts: Mapping[str, float] = field(default_factory=dict)
    state_names: Names | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "cost_parts", FrozenMap(self.cost_parts))
        for array in (self.policy, self.values, self.schedule):
            if array is not None:
                checks.frozen(array)

    @property
    def control_limits(self) -> Policy:
        """i*(t), the lowest state that is replaced at each age; N + 1 if none is.

        Every state above it is replaced too, unless ``structure`` is "none".
        """
        replaced = self.policy == REPLACE
        return checks.frozen(np.where(replaced.any(axis=0), replaced.argmax(axis=0), len(replaced)))

    @property
    def repair_limits(self) -> Policy:
        """The lowest state at each age that is not left alone."""
        return checks.frozen((action_ranks(self.policy) > 0).argmax(axis=0))

    @property
    def structure(self) -> str:
        """The policy's shape: "control limit", "3-way", "partial" or "none"."""
        return classify(self.policy)

    def action(self, state: int | str, age: int) -> str:
        """What to do, in words: "run", "repair to k" or "replace". A state may be named."""
        states, ages = self.policy.shape
        if isinstance(state, str) and self.state_names:
            state = self.state_names.index(checks.choice("state", state, self.state_names))
        state = checks.integer("state", state, at_most=states - 1)
        age = checks.integer("age", age, at_most=ages - 1 if ages > 1 else None)
        target = self.policy[state, min(age, ages - 1)]
        if target == REPLACE:
            return "replace"
        return "run" if target == state else f"repair to {self._name(target)}"

    def _name(self, state: int) -> Any:
        names = names_or_numbers(self.state_names, len(self.policy))
        return names[state] if state < len(names) else "never"

    def _columns(self) -> dict[str, Any]:
        """A row for each state that can be found at each age; with a horizon, for period 0."""
        states, ages = self.policy.shape
        cells = [(i, t) for t in range(ages) for i in range(states if t or ages == 1 else 1)]
        index = tuple(np.transpose(cells))
        ranks = action_ranks(self.policy)[index]
        return {
            **({"age": index[1]} if ages > 1 else {}),
            "state": [self._name(state) for state, _ in cells],
            "action": [("run", "repair", "replace")[rank] for rank in ranks],
            "next_state": [self._name(max(target, 0)) for target in self.policy[index]],
            "value": self.values[index],
        }

    def _summary(self) -> dict[str, Any]:
        names = "cost cost_parts error_bound discount horizon state_names structure"
        names += " control_limits repair_limits policy"
        return {name: getattr(self, name) for name in names.split()}

    def _limits_in_words(self, limits: Policy) -> str:
        words = [str(self._name(limit)) for limit in limits]
        return ", ".join(words if len(words) <= 24 else [*words[:16], "…", *words[-6:]])

    def __repr__(self) -> str:
        limits = reprlib.repr(self.control_limits.tolist())
        return (
            f"AgingSolution(cost={self.cost:.8g}, control_limits={limits}, "
            f"structure={self.structure!r})"
        )

    def _repr_html_(self) -> str:
        rows: dict[str, object] = {
            criterion_name(self.discount, self.horizon): self.cost,
            "error bound": f"{self.error_bound:.0e}",
            "shape of the policy": self.structure,
            "replace from state, by age": self._limits_in_words(self.control_limits),
        }
        if (self.repair_limits < self.control_limits).any():
            rows["repair or replace from state, by age"] = self._limits_in_words(self.repair_limits)
        return summary_html("Optimal policy", rows)


def criterion_name(discount: float | None, horizon: int | None) -> str:
    """What the cost measures, in words."""
    if horizon is None:
        return "average cost per period" if discount is None else "discounted cost from new"
    kind = "total" if discount in (None, 1) else "discounted"
    return f"{kind} cost of {horizon} period{'s' * (horizon > 1)} from new"
