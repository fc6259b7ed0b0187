"""A distribution on an interval, held as Chebyshev series on panels, with jumps between them.

A survival function that is smooth between known points is sampled once, on panels that are halved
until their series have converged. It is monotone, so no feature can hide between the samples.
After that, values, integrals, quantiles and moments cost almost nothing. scipy's ``PPoly`` holds
powers, which at this degree would lose most of the digits.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev, legendre

from maintlab.numerics.checks import Array
from maintlab.numerics.errors import ConvergenceError

DEGREE = 32
TOLERANCE = 1e-13
MAX_PANELS = 5000

_NODES = chebyshev.chebpts2(DEGREE + 1)
_VALUES_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, DEGREE))
_ANTIDERIVATIVE = chebyshev.chebint(np.eye(DEGREE + 1), lbnd=-1).T
_BLOCK = 2**14

# (end, survival at anchor + offsets). Offsets stay exact where a panel is very narrow.
Piece = tuple[float, Callable[[float, Array], Array]]


@dataclass(frozen=True, eq=False)
class PiecewiseLaw:
    """The law of a variable between ``edges[0]`` and ``edges[-1]``.

    Row i of ``series`` is the survival function on [edges[i], edges[i + 1]), and ``error`` is
    the estimated largest error of the CDF. If ``mass`` is under 1, the rest lies at infinity.
    """

    edges: Array
    series: Array
    error: float
    mass: float = 1.0

    @classmethod
    def fit(
        cls,
        start: float,
        pieces: Iterable[Piece],
        error: float,
        mass: float = 1.0,
        *,
        most_noise: float = 0.0,
    ) -> "PiecewiseLaw":
        """From adjoining smooth pieces, in order from ``start``, whose values have ``error``.

        A remainder under ``most_noise`` that halving does not shrink is noise, and joins the error.
        """
        edges, rows, noise = [start], [], 0.0
        for end, survival in pieces:
            pending = [(end, np.inf)]
            while pending:
                left, (right, before) = edges[-1], pending.pop()
                row = _VALUES_TO_SERIES @ survival(left, (right - left) * (_NODES + 1) / 2)
                middle, remainder = left + (right - left) / 2, np.abs(row[-4:]).max()
                is_noise = before / 2 < remainder < most_noise
                if remainder > TOLERANCE and not is_noise and left < middle < right:
                    pending += [(right, remainder), (middle, remainder)]
                else:
                    edges.append(right)
                    rows.append(row)
                    noise = max(noise, DEGREE * remainder * is_noise)
                if len(rows) > MAX_PANELS:
                    raise ConvergenceError(f"The CDF is not smooth on {MAX_PANELS} panels.")
        series = np.reshape(rows, (-1, DEGREE + 1))
        return cls(np.array(edges), series, float(error + noise + 10 * TOLERANCE), mass)

    def cdf(self, t: Array) -> Array:
        """P(X ≤ t)."""
        inside = (t >= self.edges[0]) & (t < self.edges[-1])
        result = np.where(t >= self.edges[-1], self.mass, 0.0)
        result[inside] = np.clip(1 - self._sum(self.series, t[inside]), 0, self.mass)
        return result

    def cdf_integral(self, t: Array) -> Array:
        """The integral of the CDF up to t, which is E(t − X)⁺."""
        inside = (t > self.edges[0]) & (t < self.edges[-1])
        result = np.where(t >= self.edges[-1], self.mass * t - self._finite_mean, 0.0)
        result[inside] = t[inside] - self.edges[0] - self._sum(self._survival_area, t[inside])
        return np.maximum(result, 0)

    def partial_mean(self, t: Array) -> Array:
        """E[X; X ≤ t], for finite t."""
        return t * self.cdf(t) - self.cdf_integral(t)

    @property
    def mean(self) -> float:
        """E X."""
        return self._finite_mean if self.mass == 1 else np.inf

    def moment(self, order: int, centre: float = 0.0) -> float:
        """E (X − centre)^order, for a finite X, by a Gauss rule that is exact on each panel."""
        nodes, weights = legendre.leggauss((DEGREE + order) // 2 + 1)
        half_widths = np.diff(self.edges)[:, None] / 2
        distances = (self.edges[:-1, None] - centre) + half_widths * (nodes + 1)
        survival = self.series @ chebyshev.chebvander(nodes, DEGREE).T
        growth = order * distances ** (order - 1) * survival * weights * half_widths
        return float((self.edges[0] - centre) ** order + growth.sum())

    def first_reaching(self, rising: Callable[[Array], Array], levels: Array) -> Array:
        """The least t at which a right-continuous ``rising`` function reaches each level.

        The search runs to neighbouring floats, so a jump at an edge is found exactly; scipy's root
        finders stop near a jump, on either side of it.
        """
        at_edges = np.maximum.accumulate(rising(self.edges))
        above = np.searchsorted(at_edges, levels.ravel()).clip(max=self.edges.size - 1)
        low, high = self.edges[(above - 1).clip(min=0)], self.edges[above]
        # A few levels are cut many ways at once, since then a call costs more than its points.
        fractions = np.linspace(0, 1, max(2, 32 // max(levels.size, 1)) + 1)
        each = np.arange(levels.size)
        while (np.nextafter(low, np.inf) < high).any():
            cuts = low[:, None] + (high - low)[:, None] * fractions
            cuts[:, -1] = high
            reached = np.ones_like(cuts[:, 1:], dtype=bool)
            reached[:, :-1] = rising(cuts[:, 1:-1]) >= levels.reshape(-1, 1)
            first = (reached & (cuts[:, 1:] > low[:, None])).argmax(axis=1)
            low, high = cuts[each, first], cuts[each, first + 1]
        return high.reshape(levels.shape)

    @cached_property
    def _finite_mean(self) -> float:
        """E[X; X < ∞]."""
        area = self.edges[0] + self._survival_area[-1:].sum()
        return float(area - (1 - self.mass) * self.edges[-1])

    @cached_property
    def _survival_area(self) -> Array:
        """Series of the integral of the survival function from the first edge."""
        area = self.series @ _ANTIDERIVATIVE * np.diff(self.edges)[:, None] / 2
        area[1:, 0] += np.cumsum(area.sum(axis=1))[:-1]
        return area

    def _sum(self, series: Array, t: Array) -> Array:
        panels = np.searchsorted(self.edges, t, side="right") - 1
        left, right = self.edges[panels], self.edges[panels + 1]
        angles = np.arccos(2 * ((t - left) / (right - left)) - 1)
        result = np.empty_like(t)
        for first in range(0, t.size, _BLOCK):
            block = slice(first, first + _BLOCK)
            basis = np.cos(angles[block, None] * np.arange(series.shape[1]))
            result[block] = np.einsum("ij,ij->i", basis, series[panels[block]])
        return result
