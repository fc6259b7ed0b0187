"""Quasi-birth-and-death processes (QBDs) in continuous time.

A QBD moves on pairs (level, phase), one level at a time. Far from level 0 its rates form three
blocks, ``down``, ``local`` and ``up``, and two matrices describe it:

    down + local G + up G² = 0      G[i, j]: from phase i, the next level down is entered in j
    up + R local + R² down = 0      the stationary rows obey y[x + 1] = y[x] R

Both follow from U = local + up G, the generator of one level with the visits above it cut out:
G = (-U)⁻¹ down and R = up (-U)⁻¹. Cyclic reduction finds U by removing every second level, again
and again, so that step k accounts for 2^k levels.

``solve_queue`` treats a many-server queue in a random environment. It works from the repeating
levels down to level 0, one U a level, and sums the infinite tail in closed form. Each diagonal is
rebuilt from its row's other entries; otherwise rounding errors would grow by the ratio of arrivals
to services at every level.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import ConvergenceError, InputError
from maintlab.numerics.markov import stationary_distribution

_MAX_REDUCTIONS = 80
_GOOD_RESIDUAL = 1e-11
WORST_RESIDUAL = 1e-6


def rate_matrix(down: Array, local: Array, up: Array) -> Array:
    """R, for a positive recurrent QBD whose phases communicate."""
    return up @ _inverse(-_recurrent_level(down, local, up))


def passage_matrix(down: Array, local: Array, up: Array) -> Array:
    """G, for a positive recurrent QBD whose phases communicate."""
    return _inverse(-_recurrent_level(down, local, up)) @ down


@dataclass(frozen=True, eq=False)
class QueueDistribution:
    """The stationary law of (level, phase): the rows of ``head``, then ``head[-1] @ rate**k``.

    ``residual`` is the largest relative gap in three identities that the method does not use: the
    phases follow the environment's own law, departures equal arrivals, and unused capacity equals
    capacity less arrivals. The relative error of ``mean_level`` is of the same order.
    """

    head: Array
    rate: Array
    mean_level: float
    phases: Array  # P(phase = j)
    level_moments: Array  # E[level; phase = j]
    residual: float

    def probabilities(self, levels: int) -> Array:
        """P(level = x, phase = j) for x < ``levels``."""
        rows = np.empty((levels, len(self.rate)))
        known = min(levels, len(self.head))
        rows[:known] = self.head[:known]
        start, power = len(self.head) - 1, self.rate
        while known < levels:
            count = min(known - start, levels - known)
            rows[known : known + count] = rows[start : start + count] @ power
            known, power = known + count, power @ power
        return rows


def solve_queue(
    generator: Array, arrival_rates: ArrayLike, service_rates: ArrayLike, servers: ArrayLike
) -> QueueDistribution:
    """The M/M/k queue whose rates follow an irreducible environment with this ``generator``.

    The other arguments are one number, or one for each phase. With x customers in phase j,
    services end at rate min(x, servers[j]) · service_rates[j]. An unstable queue raises
    ``InputError``, and a residual above ``WORST_RESIDUAL`` raises ``ConvergenceError``.
    """
    size = len(generator)
    top = max(1, int(np.max(servers)))
    checks.fits_in_memory(f"A queue with {top} servers and {size} phases", queue_bytes(top, size))
    births = np.full(size, arrival_rates, dtype=float)
    busy = np.minimum(np.arange(top + 1.0)[:, None], np.full(size, servers, dtype=float))
    deaths = busy * np.asarray(service_rates, dtype=float)
    environment = stationary_distribution(generator)
    _require_stable(float(environment @ births), float(environment @ deaths[-1]))

    down, up = np.diag(deaths[-1]), np.diag(births)
    local = generator - down - up
    # The shift is quicker, but blurs tiny rates when the time scales lie far apart.
    for shift, accepted in ((True, _GOOD_RESIDUAL), (False, WORST_RESIDUAL)):
        try:
            with np.errstate(all="ignore"):
                level = _cyclic_reduction(down, local, up, shift=shift)
                result = _from_top_level(level, generator, births, deaths, environment)
        except ConvergenceError:
            continue
        if result.residual <= accepted:
            return result
    raise ConvergenceError(
        "The queue is too close to instability, or its rates are too far apart, "
        f"to be solved to a relative {WORST_RESIDUAL:g} in double precision."
    )


def queue_bytes(servers: int, phases: int) -> float:
    """The memory that ``solve_queue`` needs: a matrix and a few rows for each level."""
    return (servers + 20.0) * (8.0 * phases * (phases + 4.0) + 200)


def _from_top_level(
    level: Array, generator: Array, births: Array, deaths: Array, environment: Array
) -> QueueDistribution:
    """The whole distribution from U of the repeating levels; ``deaths`` has a row a level."""
    top = len(deaths) - 1
    steps = []
    for x in range(top, 0, -1):
        np.maximum(level, 0, out=level)
        steps.append(births[:, None] * _inverse(_negated_generator(level, deaths[x])))
        level = generator + steps[-1] * deaths[x]
    rate = np.maximum(steps[0], 0)

    # Rows are kept at unit mass with their logarithms aside: they can span thousands of decades.
    head, log_mass = np.zeros(deaths.shape), np.full(top + 1, -math.inf)
    head[0], log_mass[0] = stationary_distribution(np.maximum(level, generator)), 0.0
    for x, step in enumerate(reversed(steps)):
        row = head[x] @ step
        mass = row.sum()
        if not mass > 0:
            break
        head[x + 1], log_mass[x + 1] = row / mass, log_mass[x] + math.log(mass)
    head = np.maximum(head, 0) * np.exp(log_mass - log_mass.max())[:, None]

    geometric_sum = _inverse(np.eye(len(rate)) - rate)
    beyond = head[-1] @ rate @ geometric_sum
    total = head.sum() + beyond.sum()
    head, beyond = head / total, beyond / total
    phases = head.sum(axis=0) + beyond
    moments = np.arange(top + 1.0) @ head + top * beyond + beyond @ geometric_sum

    served, unused = np.vdot(head, deaths) + beyond @ deaths[-1], np.vdot(head, deaths[-1] - deaths)
    found = np.append(phases, (served, unused))
    known = np.append(environment, (environment @ births, environment @ (deaths[-1] - births)))
    residual = float((np.abs(found - known) / np.maximum(known, 1e-250)).max())
    return QueueDistribution(
        head=checks.frozen(head),
        rate=checks.frozen(rate),
        mean_level=float(moments.sum()),
        phases=checks.frozen(phases),
        level_moments=checks.frozen(moments),
        residual=residual,
    )


def _recurrent_level(down: Array, local: Array, up: Array) -> Array:
    """U, after making sure that the level drifts downwards."""
    balance = down + local + up
    balance[:, 0] = 1.0
    *_, phases, singular = lapack.dgesv(balance.T, np.eye(1, len(balance))[0])
    if singular:
        raise InputError("The phases of down + local + up must communicate.")
    _require_stable(phases @ up.sum(axis=1), phases @ down.sum(axis=1))
    return _cyclic_reduction(down, local, up, shift=True)


def _require_stable(rises: float, falls: float) -> None:
    if not rises < falls:
        raise InputError(
            f"The queue is unstable: its mean arrival rate {rises:.6g} "
            f"must be below its mean service capacity {falls:.6g}."
        )


def _cyclic_reduction(down: Array, local: Array, up: Array, *, shift: bool) -> Array:
    """U. The shift moves G's eigenvalue 1 to 0, so that heavy traffic takes no extra steps."""
    size = len(local)
    if shift:
        local = local + up.sum(axis=1, keepdims=True) / size
        down = down - down.sum(axis=1, keepdims=True) / size
    lowest, leaving = local.copy(), -local
    for _ in range(_MAX_REDUCTIONS):
        times = _inverse(leaving)
        falls, rises = times @ down, times @ up
        returns = up @ falls
        lowest += returns
        # The next correction is of the order of this product squared.
        if lapack.dlange("1", falls.T) * lapack.dlange("1", rises.T) < (1e-8 if shift else 1e-16):
            return lowest
        leaving -= returns
        leaving -= down @ rises
        down, up = down @ falls, up @ rises
        if not shift:
            leaving = _negated_generator(-leaving, (down + up).sum(axis=1))
    raise ConvergenceError(f"Cyclic reduction did not converge in {_MAX_REDUCTIONS} steps.")


def _negated_generator(rates: Array, exits: Array) -> Array:
    """Minus the generator with these off-diagonal ``rates`` whose rows lose ``exits``."""
    result = np.negative(rates, order="C")
    diagonal = result.reshape(-1)[:: len(result) + 1]
    diagonal[:] = 0.0
    diagonal[:] = exits - result.sum(axis=1)
    return result


def _inverse(matrix: Array) -> Array:
    # LAPACK directly: numpy's wrapper costs more than the work at ten phases. The transpose
    # spares a copy, and makes a matrix with dominant diagonal by rows need no pivoting.
    factors, pivots, singular = lapack.dgetrf(matrix.T)
    if singular:
        raise ConvergenceError("A level of the QBD is singular in double precision.")
    return lapack.dgetri(factors, pivots, lwork=64 * len(matrix), overwrite_lu=True)[0].T
