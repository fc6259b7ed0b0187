"""The model: one queue, N servers that fail, and a crew that repairs them as a group."""

import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from maintlab.models.group import queue_aware, simulation, thresholds
from maintlab.models.group.cycle import VARIANTS
from maintlab.models.group.solution import QueueAwareResult, SizeResult, ThresholdResult
from maintlab.numerics import checks, qbd
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate
from maintlab.numerics.results import FrozenMap

# Products of a few rates and costs must not overflow.
_LARGEST = 1e50


@dataclass(frozen=True, kw_only=True, eq=False)
class GroupMaintenance:
    """An M/M/N queue whose failed servers wait to be repaired together.

    Each of ``servers`` (N) serves at ``service_rate`` (μ) and fails at ``failure_rate`` (f), busy
    or not. ``arrival_rate`` (λ) is one number, or N + 1 numbers for w = 0, …, N working servers.
    A ``crew`` (c) works at ``repair_rate`` (r) each, so a repair of n servers ends for all of them
    at rate c r / n. It costs ``setup_cost`` (S) plus ``unit_cost`` a server. Each customer in the
    system costs ``holding_cost`` (h) per unit of time.

    During a repair, working servers cannot fail if ``variant`` is "protected", and can if it is
    "exposed". If it is "instant", repairs take no time, and the crew and its rate play no part.
    """

    servers: int
    crew: int
    arrival_rate: float | Sequence[float] | Array
    service_rate: float
    failure_rate: float
    repair_rate: float
    setup_cost: float
    unit_cost: float
    holding_cost: float
    variant: str = "protected"

    def __post_init__(self) -> None:
        servers = _servers("servers", self.servers)
        clean = {
            "servers": servers,
            "crew": checks.integer("crew", self.crew, at_least=1, at_most=10**9),
            "arrival_rate": _arrival_rate(self.arrival_rate, servers),
            "variant": checks.choice("variant", self.variant, VARIANTS),
        }
        for name in ("service_rate", "failure_rate", "repair_rate"):
            rate = checks.number(name, getattr(self, name), above=0)
            clean[name] = checks.number(name, rate, at_least=1 / _LARGEST, at_most=_LARGEST)
        for name in ("setup_cost", "unit_cost", "holding_cost"):
            clean[name] = checks.number(name, getattr(self, name), at_least=0, at_most=_LARGEST)
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def evaluate(self, m: int) -> ThresholdResult:
        """The policy that starts a repair at the m-th failure. If unstable, it costs infinity."""
        return thresholds.evaluate(self, m)

    def solve(self, *, progress: bool = False) -> ThresholdResult:
        """The best m. Unstable ones are passed over; ``InputError`` if all are."""
        return thresholds.best_threshold(self, progress=progress)

    def best_size(
        self, sizes: Iterable[int], *, server_cost: float = 0.0, progress: bool = False
    ) -> SizeResult:
        """The best N among ``sizes``, with its best m. ``server_cost`` is a rate, per server."""
        server_cost = checks.number("server_cost", server_cost, at_least=0)
        if np.ndim(self.arrival_rate):
            raise InputError("arrival_rate must be one number to compare numbers of servers.")
        if not isinstance(sizes, Iterable):
            raise InputError(f"sizes must list numbers of servers, not {reprlib.repr(sizes)}.")
        counts = sorted({_servers("sizes", count) for count in sizes})
        by_size = {
            count: model.solve()
            for count in tqdm(counts, desc="sizes", disable=not progress)
            if thresholds.can_be_stable(model := replace(self, servers=count))
        }
        if not by_size:
            raise InputError("sizes holds no number of servers for which any m is stable.")
        costs = {size: result.cost + server_cost * size for size, result in by_size.items()}
        size = min(costs, key=costs.__getitem__)
        return SizeResult(
            servers=size,
            threshold=by_size[size].threshold,
            cost=costs[size],
            residual=by_size[size].residual,
            by_size=FrozenMap(by_size),
        )

    def solve_queue_aware(self, *, progress: bool = False) -> QueueAwareResult:
        """The optimal policy that sees the number of customers as well as the failures."""
        return queue_aware.solve(self, progress=progress)

    def simulate(
        self,
        m: int | None = None,
        *,
        policy: ArrayLike | None = None,
        cycles: int | None = None,
        seed: int | None = None,
        progress: bool = False,
    ) -> Estimate:
        """The simulated cost of an m (by default the best), or of a table ``policy[x, w]``.

        The run lasts for ``cycles`` repairs: by default about 400,000 events, more at high load.
        """
        if policy is None:
            policy = simulation.threshold_table(self, self.solve().threshold if m is None else m)
        elif m is not None:
            raise InputError("Give m or policy, not both.")
        return simulation.average_cost(self, policy, cycles, seed, progress)


def _servers(name: str, value: object) -> int:
    servers = checks.integer(name, value, at_least=1)
    checks.fits_in_memory(f"{name} = {servers:.6g}", qbd.queue_bytes(servers, servers + 1))
    return servers


def _arrival_rate(value: object, servers: int) -> float | Array:
    if not np.iterable(value) or isinstance(value, str):
        return checks.number("arrival_rate", value, at_least=0, at_most=_LARGEST)
    rates = checks.vector("arrival_rate", value, size=servers + 1, at_least=0)
    checks.number("arrival_rate", rates.max(), at_most=_LARGEST)
    return rates
