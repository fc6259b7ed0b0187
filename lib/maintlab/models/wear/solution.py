"""A replacement interval and service rates, with what they cost."""

import math
from dataclasses import dataclass
from typing import Any

from maintlab.numerics.checks import Array
from maintlab.numerics.display import summary_html
from maintlab.numerics.labels import Names, names_or_numbers
from maintlab.numerics.results import FrozenMap, Result

PARTS = ("replacement", "holding", "work", "outsourcing")


@dataclass(frozen=True, kw_only=True, eq=False)
class LocalSearch:
    """Where one search of a multistart began and ended."""

    start: Array
    interval: float
    service_rates: Array
    cost: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Plan(Result):
    """Replace every ``interval`` (``math.inf``: never) and serve at ``service_rates``.

    The four parts of ``cost`` are long-run rates. ``failure_probability`` is F(T), and
    ``error_bound`` is the numerical error of ``cost``, an estimate under the thesis's formulas.
    ``searches`` lists the local searches, if the service rates were optimised.
    """

    interval: float
    service_rates: Array
    replacement: float
    holding: float
    work: float
    outsourcing: float
    mean_customers: float
    failure_probability: float
    error_bound: float
    searches: tuple[LocalSearch, ...] = ()
    state_names: Names | None = None

    @property
    def cost_parts(self) -> FrozenMap[float]:
        """The four parts of ``cost``, by name."""
        return FrozenMap({name: getattr(self, name) for name in PARTS})

    @property
    def cost(self) -> float:
        """The long-run cost rate g."""
        return self.replacement + self.holding + self.work + self.outsourcing

    def _columns(self) -> dict[str, Any]:
        states = len(self.service_rates)
        return {
            "state": names_or_numbers(self.state_names, states),
            "service_rate": self.service_rates,
            "replacement_interval": [self.interval] * states,
        }

    def _summary(self) -> dict[str, Any]:
        names = ["cost", "cost_parts", "interval", "service_rates", "state_names"]
        names += ["mean_customers", "failure_probability", "error_bound"]
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        rates = ", ".join(f"{rate:.6g}" for rate in self.service_rates)
        return f"Plan(interval={self.interval:.8g}, service_rates=[{rates}], cost={self.cost:.8g})"

    def _repr_html_(self) -> str:
        return summary_html(
            "Replacement plan",
            {
                "interval": self.interval if math.isfinite(self.interval) else "never replace",
                "service rates": ", ".join(f"{rate:.6g}" for rate in self.service_rates),
                "cost rate": self.cost,
                "of which replacement": self.replacement,
                "of which holding": self.holding,
                "of which work": self.work,
                "of which outsourcing": self.outsourcing,
                "mean customers": self.mean_customers,
                "chance of failure in a cycle": self.failure_probability,
                "error bound": f"{self.error_bound:.0e}",
            },
        )
