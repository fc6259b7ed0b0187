"""The lifetime of a server that wears at a rate set by a Markov environment.

Wear grows at rate r(j) while the environment is in state j, and the server fails when it reaches
the threshold x. The lifetime is thus a reward passage time (``numerics.reward_law``). It lies
between x / max r and x / min r, and has an atom at x / r for each rate r.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maintlab.models.wear.arguments import (
    by_state,
    checked_environment,
    long_run_shares,
    notice_passing_states,
)
from maintlab.models.wear.lifetimes import estimate_mean
from maintlab.numerics import checks, labels
from maintlab.numerics.errors import AccuracyWarning, InputError, warn
from maintlab.numerics.estimate import Estimate
from maintlab.numerics.laplace import euler_rule, like_input, real_array
from maintlab.numerics.piecewise import PiecewiseLaw
from maintlab.numerics.reward_law import reward_law
from maintlab.numerics.reward_passage import RewardPassage, reachable

# The thesis's tables are off by up to 6.4e-5. A larger error gets a warning.
EULER_DOUBT = 1e-4
# A higher moment depends on tail probabilities that are below the accuracy of the CDF.
MAX_MOMENT = 6


@dataclass(frozen=True, kw_only=True, eq=False)
class WearProcess:
    """A server's lifetime T_x, of equation (3.5).

    ``generator`` is Q, ``wear_rates`` is r(j), ``threshold`` is x, and ``initial`` is the law α
    of the environment when the server is new; ``None`` means its stationary law. States may be
    left for good, as in running in. If the environment can settle where nothing wears, the lifetime
    may be infinite. Labelled arguments are aligned to ``state_names``, or else to ``generator``.
    """

    generator: Any
    wear_rates: Any
    threshold: float = 1.0
    initial: Any = None
    state_names: Any = field(default=None, repr=False)

    def __post_init__(self) -> None:
        listed = {name: getattr(self, name) for name in ("generator", "wear_rates", "initial")}
        names, given = labels.align(self.state_names, **listed)
        generator = checked_environment(given["generator"], names)
        states = len(generator)
        clean = {
            "generator": generator,
            "wear_rates": by_state("wear_rates", given["wear_rates"], states),
            "state_names": names,
            "threshold": checks.number("threshold", self.threshold, above=0),
        }
        if self.initial is not None:
            clean["initial"] = checks.distribution("initial", given["initial"], size=states)
        elif not long_run_shares(generator, "give initial").all():
            notice_passing_states(generator, names, "a server starts there only if initial says so")
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def problem(self) -> RewardPassage:
        """The lifetime as a reward passage time, on the states that a server can meet."""
        return self._passage

    def cdf(self, t: ArrayLike, method: str = "exact") -> Any:
        """F(t) = P(T_x ≤ t), for a number or an array.

        ``method="euler"`` inverts the transform (3.17) as the thesis does, and clips to [0, 1].
        It warns if it is off by more than 1e-4.
        """
        checks.choice("method", method, ["exact", "euler"])
        times = real_array("t", t)
        if not self._can_fail:
            return like_input(np.zeros_like(times))
        if method == "exact":
            return like_input(self.law.cdf(times))
        result, inside = np.array(times > 0, dtype=float), (times > 0) & np.isfinite(times)
        nodes, weights = euler_rule(times[inside])
        result[inside] = (weights * self.transform(nodes) / nodes).real.sum(axis=-1).clip(0, 1)
        result[times == math.inf] = self._passage.mass
        errors = np.abs(result - self.law.cdf(times))
        if errors.max(initial=0) > EULER_DOUBT:
            worst = f"off by {errors.max():.2g} at t = {times.flat[errors.argmax()]:.6g}"
            warn(AccuracyWarning(f'Euler inversion is {worst}; method="exact" has no such error.'))
        return like_input(result)

    def cdf_integral(self, t: ArrayLike) -> Any:
        """The integral of F from 0 to t: the mean time spent failed by then, equation (3.13)."""
        times = real_array("t", t)
        return like_input(self.law.cdf_integral(times) if self._can_fail else np.zeros_like(times))

    def quantile(self, probability: ArrayLike) -> Any:
        """The least t with F(t) ≥ ``probability``; 0 and 1 give the ends of the support."""
        levels = real_array("probability", probability)
        for level in levels[(levels < 0) | (levels > 1)][:1]:
            checks.number("probability", level, at_least=0, at_most=1)
        solo = self._passage.solo_times
        result = np.where(levels == 1, solo.max(), solo.min())
        mass = self._passage.mass if self._can_fail else 1.0
        result[levels > mass] = math.inf
        inside = (levels > 0) & (levels <= mass) & (levels < 1)
        if self._can_fail and inside.any():
            result[inside] = self.law.first_reaching(self.law.cdf, levels[inside])
        return like_input(result)

    def atoms(self) -> dict[float, float]:
        """The probability of each time x / r, at which F jumps, in order of time."""
        times, masses = self._passage.atoms() if self._can_fail else (np.empty(0), np.empty(0))
        return dict(zip(times.tolist(), masses.tolist(), strict=True))

    def mean(self) -> float:
        """The mean lifetime, which needs only one matrix exponential."""
        return float(self._passage.occupation().sum()) if self._must_fail else math.inf

    def variance(self) -> float:
        """The variance of the lifetime."""
        return max(self.law.moment(2, centre=self.mean()), 0.0) if self._must_fail else math.inf

    def moment(self, order: int) -> float:
        """E[T_x^order], for orders from 1 to 6."""
        order = checks.integer("order", order, at_least=1, at_most=MAX_MOMENT)
        return self.law.moment(order) if self._must_fail else math.inf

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
        return min(self.law.error, 1.0) if self._can_fail else 0.0

    def simulate(self, lifetimes: int | None = None, *, seed: int | None = None) -> Estimate:
        """The mean lifetime, from this many independent servers.

        The default is 500,000, or more if a rare state needs it. Too few get a warning.
        """
        return estimate_mean(self, lifetimes, seed)

    @cached_property
    def _passage(self) -> RewardPassage:
        start = self.initial
        if start is None:
            start = long_run_shares(self.generator, "give initial")
        met = reachable(self.generator)[start > 0].any(axis=0)
        generator = self.generator[met][:, met]
        return RewardPassage(generator, self.wear_rates[met], self.threshold, start[met])

    @property
    def _must_fail(self) -> bool:
        return not self._passage.stalled.any()

    @cached_property
    def law(self) -> PiecewiseLaw:
        """The exact CDF as piecewise polynomials, for the solver."""
        return reward_law(self._passage)

    @property
    def _can_fail(self) -> bool:
        return not self._passage.stalled.all()
