"""The lifetime of a server that wears at a rate set by a Markov environment.

Wear grows at rate r(j) while the environment is in state j, and the server fails when it reaches
the threshold x. The lifetime is thus a reward passage time (``numerics.reward_law``). It lies
between x / max r and x / min r, and has an atom at x / r for each rate r.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maintlab.models.wear.arguments import checked_environment
from maintlab.models.wear.simulation import LIFETIMES, sample_lifetimes
from maintlab.numerics import checks
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate
from maintlab.numerics.laplace import invert_laplace, like_input, real_array
from maintlab.numerics.markov import stationary_distribution
from maintlab.numerics.piecewise import PiecewiseLaw
from maintlab.numerics.reward_law import reward_law
from maintlab.numerics.reward_passage import RewardPassage

# A higher moment depends on tail probabilities that are below the accuracy of the CDF.
MAX_MOMENT = 6


@dataclass(frozen=True, kw_only=True, eq=False)
class WearProcess:
    """A server's lifetime T_x, of equation (3.5).

    ``generator`` is Q, ``wear_rates`` is r(j), ``threshold`` is x, and ``initial`` is the law α
    of the environment when the server is new; ``None`` means its stationary law. If every wear
    rate is zero the lifetime is infinite.
    """

    generator: Any
    wear_rates: Any
    threshold: float = 1.0
    initial: Any = None

    def __post_init__(self) -> None:
        generator = checked_environment(self.generator)
        states = len(generator)
        clean = {
            "generator": generator,
            "wear_rates": checks.vector("wear_rates", self.wear_rates, size=states, at_least=0),
            "threshold": checks.number("threshold", self.threshold, above=0),
        }
        if self.initial is not None:
            clean["initial"] = checks.distribution("initial", self.initial, size=states)
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def cdf(self, t: ArrayLike, method: str = "exact") -> Any:
        """F(t) = P(T_x ≤ t), for a number or an array.

        ``method="euler"`` inverts the transform (3.17) as the thesis does, and clips to [0, 1].
        """
        checks.choice("method", method, ["exact", "euler"])
        times = real_array("t", t)
        if not self._can_fail:
            return like_input(np.zeros_like(times))
        if method == "exact":
            return like_input(self._law.cdf(times))
        result, inside = np.array(times > 0, dtype=float), (times > 0) & np.isfinite(times)
        result[inside] = invert_laplace(lambda s: self.transform(s) / s, times[inside])
        return like_input(result.clip(0, 1))

    def cdf_integral(self, t: ArrayLike) -> Any:
        """The integral of F from 0 to t: the mean time spent failed by then, equation (3.13)."""
        times = real_array("t", t)
        return like_input(self._law.cdf_integral(times) if self._can_fail else np.zeros_like(times))

    def quantile(self, probability: ArrayLike) -> Any:
        """The least t with F(t) ≥ ``probability``; 0 and 1 give the ends of the support."""
        levels = real_array("probability", probability)
        for level in levels[(levels < 0) | (levels > 1)][:1]:
            checks.number("probability", level, at_least=0, at_most=1)
        solo = self._passage.solo_times
        result = np.where(levels == 1, solo.max(), solo.min())
        inside = (levels > 0) & (levels < 1)
        if self._can_fail and inside.any():
            result[inside] = self._law.first_reaching(self._law.cdf, levels[inside])
        return like_input(result)

    def atoms(self) -> dict[float, float]:
        """The probability of each time x / r, at which F jumps, in order of time."""
        times, masses = self._passage.atoms() if self._can_fail else (np.empty(0), np.empty(0))
        return dict(zip(times.tolist(), masses.tolist(), strict=True))

    def mean(self) -> float:
        """The mean lifetime."""
        return self._law.mean if self._can_fail else math.inf

    def variance(self) -> float:
        """The variance of the lifetime."""
        return max(self._law.moment(2, centre=self.mean()), 0.0) if self._can_fail else math.inf

    def moment(self, order: int) -> float:
        """E[T_x^order], for orders from 1 to 6."""
        order = checks.integer("order", order, at_least=1, at_most=MAX_MOMENT)
        return self._law.moment(order) if self._can_fail else math.inf

    def transform(self, s: ArrayLike) -> Any:
        """Ψ(s) = E exp(−s T_x) of equation (3.18), for complex s with Re s ≥ 0."""
        points = np.asarray(s)
        if points.dtype.kind not in "iufc" or not (np.isfinite(points) & (points.real >= 0)).all():
            raise InputError("s must hold finite numbers whose real parts are at least 0.")
        points = points.astype(complex)
        return (self._passage.transform(points) if self._can_fail else 0 * points)[()]

    @property
    def error_bound(self) -> float:
        """The largest error of the exact CDF, from the remainders of its series and rounding."""
        return min(self._law.error, 1.0) if self._can_fail else 0.0

    def simulate(self, lifetimes: int = LIFETIMES, *, seed: int | None = None) -> Estimate:
        """The mean lifetime, from this many independent servers."""
        count = checks.integer("lifetimes", lifetimes, at_least=2)
        return Estimate.from_samples(sample_lifetimes(self, count, seed=seed))

    @cached_property
    def _passage(self) -> RewardPassage:
        start = stationary_distribution(self.generator) if self.initial is None else self.initial
        return RewardPassage(self.generator, self.wear_rates, self.threshold, start)

    @cached_property
    def _law(self) -> PiecewiseLaw:
        return reward_law(self._passage)

    @property
    def _can_fail(self) -> bool:
        return bool(np.isfinite(self._passage.solo_times).any())
