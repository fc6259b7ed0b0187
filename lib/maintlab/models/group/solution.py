"""What the group maintenance solvers return. All costs are long-run averages per unit of time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.display import summary_html
from maintlab.numerics.errors import InputError
from maintlab.numerics.qbd import QueueDistribution
from maintlab.numerics.results import FrozenMap, Result


@dataclass(frozen=True, kw_only=True, eq=False)
class ThresholdResult(Result):
    """The policy that starts a repair when ``threshold`` (m) servers have failed.

    If it is not ``stable``, then its cost, its queue and its wait are infinite. ``residual`` is of
    the order of the relative error in ``mean_customers``.
    """

    threshold: int
    stable: bool
    load: float
    cost: float
    mean_customers: float
    mean_wait: float = field(repr=False)  # time without a server, interruptions included
    cycle_time: float = field(repr=False)
    mean_repaired: float = field(repr=False)
    availability: float = field(repr=False)  # the mean share of the servers that work
    cost_parts: Mapping[str, float] = field(repr=False)  # "holding", "setup" and "unit"
    residual: float = field(repr=False)
    servers: int = field(default=0, repr=False)
    _queue: QueueDistribution | None = field(repr=False)

    def queue_length_distribution(self, up_to: int) -> Array:
        """The probability of x customers in the system, for x = 0, …, ``up_to``."""
        levels = checks.integer("up_to", up_to) + 1
        if self._queue is None:
            raise InputError(f"With m = {self.threshold} the queue is unstable, and never settles.")
        checks.fits_in_memory(f"up_to = {up_to}", 16.0 * levels * len(self._queue.rate))
        return checks.frozen(self._queue.probabilities(levels).sum(axis=1))

    def _columns(self) -> dict[str, Any]:
        failed = np.arange(self.servers + 1)
        action = np.where(failed >= self.threshold, "repair", "wait")
        return {"failed": failed, "working": self.servers - failed, "action": action}

    def _summary(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_queue"}

    def _repr_html_(self) -> str:
        return summary_html(
            f"Repair at m = {self.threshold} failed" + ("" if self.stable else " (unstable)"),
            {
                "cost": self.cost,
                **{f"of which {part}": cost for part, cost in self.cost_parts.items()},
                "load": self.load,
                "mean customers": self.mean_customers,
                "mean wait": self.mean_wait,
                "cycle time": self.cycle_time,
                "servers in a repair": self.mean_repaired,
                "availability": self.availability,
                "residual below": _power_above(self.residual),
            },
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class SizeResult(Result):
    """The best number of ``servers`` (N) and ``threshold`` (m) together.

    ``by_size`` holds the best policy of each N that has a stable one. ``cost`` includes the cost
    of owning the servers; the costs in ``by_size`` do not.
    """

    servers: int
    threshold: int
    cost: float
    residual: float = field(repr=False)
    by_size: Mapping[int, ThresholdResult] = field(repr=False)

    @property
    def cost_parts(self) -> Mapping[str, float]:
        """The parts of the best size's own cost, and "ownership"."""
        best = self.by_size[self.servers]
        return FrozenMap({**best.cost_parts, "ownership": self.cost - best.cost})

    def _columns(self) -> dict[str, Any]:
        price = self.cost_parts["ownership"] / self.servers
        return {
            "servers": list(self.by_size),
            "threshold": [best.threshold for best in self.by_size.values()],
            "cost": [best.cost + price * size for size, best in self.by_size.items()],
            "best": [size == self.servers for size in self.by_size],
        }

    def _summary(self) -> dict[str, Any]:
        return vars(self) | {"cost_parts": self.cost_parts}

    def _repr_html_(self) -> str:
        rows = {"servers": self.servers, "threshold": self.threshold, "cost": self.cost}
        return summary_html(
            "Best size and threshold", {**rows, "residual below": _power_above(self.residual)}
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class QueueAwareResult(Result):
    """The optimal policy among all that see both the queue and the servers.

    ``policy[x, w]`` is True for "start a repair" with x customers, w working servers and no repair
    under way. Its last row holds for every longer queue. Its actions are optimal at all queue
    lengths under ``optimal_below``; if that is finite, longer queues are too rare to move the cost.
    ``saving`` is the cost of the ``best_m`` policy less ours. ``residual`` is the largest relative
    gap in the optimality equations.
    """

    cost: float
    saving: float
    mean_customers: float = field(repr=False)
    cycle_time: float = field(repr=False)
    policy: NDArray[np.bool_] = field(repr=False)
    optimal_below: float = field(repr=False)
    best_m: ThresholdResult = field(repr=False)
    residual: float = field(repr=False)
    cost_parts: Mapping[str, float] = field(default_factory=dict, repr=False)

    @property
    def switching_curve(self) -> NDArray[np.int64]:
        """The fewest failures that start a repair, by queue length; N + 1 where none does."""
        by_failed = np.column_stack([self.policy[:, ::-1], np.ones(len(self.policy), dtype=bool)])
        return checks.frozen(by_failed.argmax(axis=1))

    def _columns(self) -> dict[str, Any]:
        customers, failed = np.indices(self.policy.shape).reshape(2, -1)
        return {
            "customers": customers,
            "failed": failed,
            "working": failed.max() - failed,
            "action": np.where(self.policy[:, ::-1].ravel(), "repair", "wait"),
        }

    def _summary(self) -> dict[str, Any]:
        return vars(self) | {"switching_curve": self.switching_curve}

    def _repr_html_(self) -> str:
        return summary_html(
            "Optimal policy that sees the queue",
            {
                "cost": self.cost,
                f"saving over m = {self.best_m.threshold}": self.saving,
                "mean customers": self.mean_customers,
                "cycle time": self.cycle_time,
                "residual below": _power_above(self.residual),
            },
        )


def _power_above(residual: float) -> str:
    """A residual's own digits are rounding noise, which differs between machines."""
    return f"1e{np.ceil(np.log10(max(residual, 1e-12))):.0f}"
