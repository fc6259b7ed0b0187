"""The servers on their own: one cycle from N working, through m failures and a repair, back to N.

Under an m-failure policy the number w of working servers is a Markov chain that ignores the queue.
It falls at rate w f. From w = N - m a repair is under way, and ends at rate c r / (N - w).

    protected   nothing fails during the repair, so w stays at N - m
    exposed     failures go on, and the repair takes them in
    instant     the m-th failure restores all N at once

A cycle visits each w at most once, so the mean time spent there is the chance of getting there
over the rate of leaving, and the stationary law is those times over their sum.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from maintlab.numerics import checks
from maintlab.numerics.checks import Array

if TYPE_CHECKING:
    from maintlab.models.group.model import GroupMaintenance

VARIANTS = ("protected", "exposed", "instant")

# Nearer to 1 than this, rounding in the rates decides the size of the queue.
HIGHEST_LOAD = 1 - 1e-9
_NEGLIGIBLE_CHANCE = 1e-100


@dataclass(frozen=True, eq=False)
class RepairCycle:
    """Arrays run over the values of w that a cycle visits, from N downwards."""

    working: NDArray[np.int64]
    failure_rates: Array
    completion_rates: Array
    arrival_rates: Array
    shares: Array  # π: the long-run share of time at each w
    duration: float
    repaired: float  # the mean number of servers that a repair restores
    arrivals: float  # Σ π λ
    capacity: float  # μ Σ π w

    @property
    def load(self) -> float:
        """The manuscript's stability index, (3.2)."""
        return self.arrivals / self.capacity

    @property
    def stable(self) -> bool:
        """Whether the queue has a stationary distribution."""
        return self.load < HIGHEST_LOAD

    def generator(self) -> Array:
        """Q of (2.4), on the states in ``working``."""
        rates = np.diag(self.failure_rates[:-1], 1)
        rates[1:, 0] += self.completion_rates[1:]
        return rates - np.diag(rates.sum(axis=1))


def repair_cycle(model: "GroupMaintenance", m: int) -> RepairCycle:
    """The cycle of the policy that starts a repair at the m-th failure."""
    m = checks.integer("m", m, at_least=1, at_most=model.servers)
    most_failed = {"protected": m, "exposed": model.servers, "instant": m - 1}[model.variant]
    failed = np.arange(most_failed + 1)
    failures: Array = model.failure_rate * (model.servers - failed).astype(float)
    completions = np.where(failed >= m, model.crew * model.repair_rate / np.maximum(failed, 1), 0.0)
    if model.variant == "instant":
        completions[-1] = failures[-1]
    failures[-1] = 0.0

    leaving = failures + completions
    reached = np.append(1.0, np.cumprod(failures / leaving)[:-1])
    # A long run of failures within one repair can be too rare for double precision.
    kept = slice(np.count_nonzero(reached > _NEGLIGIBLE_CHANCE))
    times, working = (reached / leaving)[kept], model.servers - failed[kept]
    shares, arrival_rates = times / times.sum(), arrivals_by_working(model)[working]
    return RepairCycle(
        working=working,
        failure_rates=failures[kept],
        completion_rates=completions[kept],
        arrival_rates=arrival_rates,
        shares=shares,
        duration=float(times.sum()),
        repaired=m + float(reached[m + 1 :].sum()),
        arrivals=float(shares @ arrival_rates),
        capacity=float(shares @ working) * model.service_rate,
    )


def arrivals_by_working(model: "GroupMaintenance") -> Array:
    """λ_w for w = 0, …, N."""
    return np.full(model.servers + 1, model.arrival_rate)
