"""A queue and its server as checked plain numbers: all that the solvers and the simulator see."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maintlab.numerics.checks import Array
from maintlab.numerics.labels import Names

Table = NDArray[np.bool_]  # [q, s] is True where the machine is maintained


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Rates are listed for the working states 1..B, and costs and names for 0..B."""

    arrival_rate: float  # λ
    service_rates: Array  # μ_s
    deterioration_rates: Array  # m_s
    holding_cost: float  # h
    maintenance_costs: Array  # K(s)
    repair_time: Any  # an exponential's mean, a distribution, or None for replacement
    mean_downtime: float  # 1/m_0, or 0 for replacement
    state_names: Names | None

    @property
    def action(self) -> str:
        """The word for maintaining."""
        return "replace" if self.repair_time is None else "repair"

    @property
    def epoch_rate(self) -> float:
        """Ψ, the uniformisation rate of Section 2."""
        return float(self.arrival_rate + self.service_rates.sum() + self.deterioration_rates.sum())

    @property
    def capacities(self) -> Array:
        """(3.11) for ℓ = 1..B: the arrival rate below which maintaining when s < ℓ is stable."""
        stays = 1 / self.deterioration_rates[::-1]
        served = np.cumsum(self.service_rates[::-1] * stays)
        return (served / (self.mean_downtime + stays.cumsum()))[::-1]
