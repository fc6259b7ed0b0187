"""The time τ at which the reward of a Markov chain first reaches a level.

A chain with generator Q earns at rate r_i ≥ 0 in state i, and Y(t) is the total by time t, so
that P(τ ≤ t) = P(Y(t) ≥ x). The law of τ has an atom at x / r for each rate r, from the paths
that keep to that rate, and is smooth in between. With R = diag(r) > 0 its transform is

    E e^{−sτ} = α exp(R⁻¹(Q − sI) x) 1.

``reward_law`` computes the law itself.
"""

from dataclasses import dataclass

import numpy as np

from maintlab.numerics.checks import Array
from maintlab.numerics.exponential import expm1
from maintlab.numerics.laplace import ComplexArray

NEGLIGIBLE_TAIL = 1e-17
_TILTS = 2.0 ** np.arange(-2, 27)
_BLOCK_ENTRIES = 2**14


@dataclass(frozen=True, eq=False)
class RewardPassage:
    """An irreducible ``generator``, ``rates`` that are not all zero, and a positive ``level``."""

    generator: Array
    rates: Array
    level: float
    initial: Array

    @property
    def solo_times(self) -> Array:
        """How long each state would take to reach the level alone: x / r."""
        with np.errstate(divide="ignore", over="ignore"):
            return self.level / self.rates

    def atoms(self) -> tuple[Array, Array]:
        """The distinct finite times x / r in increasing order, and the probability of each."""
        solo = self.solo_times
        times = np.unique(solo[np.isfinite(solo)])
        masses = np.exp(self.generator.diagonal() * np.minimum(solo, times[-1])) * self.initial
        result = np.empty_like(times)
        for index, time in enumerate(times):
            same = np.flatnonzero(solo == time)
            if same.size == solo.size:
                result[index] = 1.0
            elif same.size == 1:
                result[index] = masses[same[0]]
            else:
                staying = 1 + expm1(self.generator[np.ix_(same, same)] * time).sum(axis=1).real
                result[index] = max(float(self.initial[same] @ staying), 0.0)
        return times, result

    def transform(self, s: ComplexArray, origin: float = 0.0) -> ComplexArray:
        """E e^{−s(τ − origin)}, for Re s ≥ 0.

        If τ is nearly certain, an ``origin`` near it keeps the digits that a huge sτ would lose.
        """
        flat = s.ravel()
        blocks = np.array_split(flat, 1 + flat.size * self.generator.size // _BLOCK_ENTRIES)
        values = [self._transform(block, origin) for block in blocks if block.size]
        return np.concatenate([flat[:0], *values]).reshape(s.shape)

    def window(self) -> tuple[float, float]:
        """Times that τ falls short of, or exceeds, with negligible probability.

        Chernoff's bound: if v > 0 and (Q + θR) v ≤ κ v, then E e^{θY(t)} ≤ e^{κt} α·v / min v.
        It holds for any such v, so an inexact Perron vector only makes the window wider.
        """
        # Only the excess over the least rate is random, so the tilts are scaled to that.
        least, most = self.rates.min(), self.rates.max()
        tilts = np.concatenate([_TILTS, -_TILTS]) * (most / (most - least or most))
        speeds = np.diag((self.rates - least) / self.level)
        tilted = self.generator + tilts[:, None, None] * speeds
        roots, vectors = np.linalg.eig(tilted)
        perron = np.abs(vectors[np.arange(tilts.size), :, roots.real.argmax(axis=1)]) + 1e-100
        # Differences of v, not Q v itself, so that a fast chain does not cancel the digits away.
        drift = (self.generator * (perron[:, None, :] - perron[:, :, None])).sum(axis=2)
        growth = (drift / perron + tilts[:, None] * speeds.diagonal()).max(axis=1)
        growth += tilts * (least / self.level)
        slack = np.log(perron @ self.initial / perron.min(axis=1) / NEGLIGIBLE_TAIL)
        usable = growth * tilts > 0
        times = (tilts - slack)[usable] / growth[usable]
        early = tilts[usable] > 0
        solo = self.solo_times
        start, end = times[early].max(initial=solo.min()), times[~early].min(initial=solo.max())
        return float(start), float(end)

    def _transform(self, s: ComplexArray, origin: float) -> ComplexArray:
        solo = self.solo_times
        idle = np.flatnonzero(np.isinf(solo))
        active = np.flatnonzero(np.isfinite(solo))
        active = active[np.argsort(-self.generator.diagonal()[active] * solo[active])]
        points, lengths = s[:, None, None], solo[active, None]
        delays = solo[active] - origin
        row_sums = -s[:, None] * delays
        exponent = lengths * self.generator[np.ix_(active, active)] - points * np.diag(delays)
        start = np.tile(self.initial[active].astype(complex), (s.size, 1))
        if idle.size:
            # A spell in the idle states is a jump between active ones that takes time.
            spell = np.linalg.inv(points * np.eye(idle.size) - self.generator[np.ix_(idle, idle)])
            enter = lengths * self.generator[np.ix_(active, idle)]
            leave = spell @ self.generator[np.ix_(idle, active)]
            exponent += enter @ leave
            row_sums -= s[:, None] * (spell.sum(axis=2) @ enter.T)
            start += self.initial[idle] @ leave
        # With 1 as the first basis vector, Q 1 = 0 holds exactly however fast the chain is.
        exponent[:, :, 0] = row_sums
        exponent[:, 1:] -= exponent[:, :1]
        start[:, 0] = start.sum(axis=1)
        return start[:, 0] + (start * expm1(exponent)[:, :, 0]).sum(axis=1)
