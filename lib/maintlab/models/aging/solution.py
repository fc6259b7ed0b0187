"""What ``AgingMachine.solve`` returns."""

import reprlib
from dataclasses import dataclass

from maintlab.models.aging.policies import REPLACE, Policy, action_ranks, classify
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.display import summary_html


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AgingSolution:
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
    """

    cost: float
    error_bound: float
    policy: Policy
    values: Array
    discount: float | None
    horizon: int | None = None
    schedule: Policy | None = None
    iterations: int

    def __post_init__(self) -> None:
        for array in (self.policy, self.values, self.schedule):
            if array is not None:
                checks.frozen(array)

    @property
    def control_limits(self) -> Policy:
        """i*(t), the lowest state that is replaced at each age.

        Every state above it is replaced too, unless ``structure`` is "none".
        """
        return checks.frozen((self.policy == REPLACE).argmax(axis=0))

    @property
    def repair_limits(self) -> Policy:
        """The lowest state at each age that is not left alone."""
        return checks.frozen((action_ranks(self.policy) > 0).argmax(axis=0))

    @property
    def structure(self) -> str:
        """The policy's shape: "control limit", "3-way", "partial" or "none"."""
        return classify(self.policy)

    def action(self, state: int, age: int) -> str:
        """What to do, in words: "run", "repair to k" or "replace"."""
        states, ages = self.policy.shape
        state = checks.integer("state", state, at_most=states - 1)
        age = checks.integer("age", age, at_most=ages - 1 if ages > 1 else None)
        target = self.policy[state, min(age, ages - 1)]
        if target == REPLACE:
            return "replace"
        return "run" if target == state else f"repair to {target}"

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
            "replace from state, by age": _runs(self.control_limits),
        }
        if (self.repair_limits < self.control_limits).any():
            rows["repair or replace from state, by age"] = _runs(self.repair_limits)
        return summary_html("Optimal policy", rows)


def criterion_name(discount: float | None, horizon: int | None) -> str:
    """What the cost measures, in words."""
    if horizon is None:
        return "average cost per period" if discount is None else "discounted cost from new"
    kind = "total" if discount in (None, 1) else "discounted"
    return f"{kind} cost of {horizon} period{'s' * (horizon > 1)} from new"


def _runs(limits: Policy) -> str:
    words = [str(limit) for limit in limits]
    return ", ".join(words if len(words) <= 24 else [*words[:16], "…", *words[-6:]])
