"""What a fleet solver returns."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from maintlab.models.fleet.problem import count_states, list_states
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.compositions import Compositions, Index
from maintlab.numerics.display import summary_html


@dataclass(frozen=True, kw_only=True, eq=False)
class FleetSolution:
    """A policy and its cost from every state of the fleet.

    Attributes:
        discount: δ, or None.
        horizon: T, or None.
        policies: the policies that were searched. For ``Fleet.solve`` it is "all", or "worse
            cluster" where that rule is proved to lose nothing.
        error_bound: the most by which any ``cost`` can be off.
        iterations: the policies tried, or the stages of a finite horizon.
    """

    discount: float | None
    horizon: int | None
    policies: str
    error_bound: float
    iterations: int
    _space: Compositions = field(repr=False)
    _values: Array = field(repr=False)  # stage × state
    _decisions: Index = field(repr=False)  # stage × state

    def cost(self, states: ArrayLike | None = None, stage: int = 0) -> float:
        """The cost from these machine states, in any order, or from a new fleet: f_t of (5).

        Stages count from 0. The long-run average cost is the same from every state.
        """
        rank = self._space.rank(self._counts(states))
        return float(self._values[self._row(stage), rank])

    def replace(self, states: ArrayLike, stage: int = 0) -> tuple[int, ...]:
        """The sorted states of the machines to replace. A tie goes to replacing fewer."""
        return list_states(self._replaced(self._counts(states), self._row(stage)))

    def _replaced(self, counts: Index, stage: int) -> Index:
        """How many to replace in each state; ``counts`` may hold one fleet in each column."""
        decisions = self._decisions[0 if self.horizon is None else stage]
        replaced = counts - self._space.counts[:, decisions[self._space.rank(counts)]]
        replaced[-1] = counts[-1]
        return replaced

    def _counts(self, states: ArrayLike | None) -> Index:
        return count_states(states, self._space.total, self._space.parts)

    def _row(self, stage: int) -> int:
        last = None if self.horizon is None else self.horizon - 1
        stage = checks.integer("stage", stage, at_most=last)
        return 0 if last is None else stage

    def _repr_html_(self) -> str:
        criterion = "total cost" if self.discount is None else f"cost at discount {self.discount}"
        if self.horizon is not None:
            criterion += f", horizon {self.horizon}"
        elif self.discount is None:
            criterion = "long-run average cost"
        return summary_html(
            "Fleet replacement policy",
            {
                "criterion": criterion,
                "cost from a new fleet": self.cost(),
                "error bound": f"{self.error_bound:.0e}",
                "fleet states": f"{self._space.size:,}",
                "policies searched": self.policies,
            },
        )
