"""A slower inversion of Laplace transforms that knows its own error, to check Euler's by.

The trapezoidal rule along the line Re s = γ gives the Fourier series of e^{−γt} f(t), repeated with
a period of 6T. One set of values of the transform then serves every time from T / 2 to T.

- A smooth taper ends the series, and the change from half as many terms shows the truncation error.
- Before t = 0 the series must vanish. What is left there shows the error from the repeats, and any
  singularity to the right of the line.
- A series can seem to have converged and still miss a singularity further out. So the transform is
  first sampled at growing distances, up the line and to its right, where a singularity shows as
  roughness. The series is made long enough to reach it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import norm
from scipy.special import erfc

from maintlab.numerics.checks import Array

ComplexArray = NDArray[np.complex128]
Transform = Callable[[ComplexArray], ComplexArray]

MOST_TERMS = 2**18
# Times and frequencies are in units of T and 1 / T. Repeats are damped by e^−36.
_PERIOD, _DAMPING = 6, 6
_STEP = 2 * math.pi / _PERIOD
_DISTANCES = 4.3 * 2 ** np.arange(0, 24, 1 / 8)
_ORDER = 16
_SIGNIFICANT = 1e-9
_TIMES_AT_ONCE = 2000


class Reference(NamedTuple):
    """The function at some times. ``error`` is infinite where there is a ``fault``."""

    values: Array
    error: Array
    size: Array  # roughly the greatest |f| up to a few times t
    fault: str


def invert_band(
    transform: Transform,
    times: Array,
    abscissa: float,
    goal: Callable[[Array, Array], Array],
    most_terms: int,
) -> Reference:
    """f at times within a factor of 2, with terms added until the error meets ``goal(f, size)``.

    ``transform`` gives NaN where it fails. A singularity may call for more than ``most_terms``.
    """
    unit = times.max()

    def scaled(s: ComplexArray) -> ComplexArray:
        return transform(abscissa + (_DAMPING + s) / unit) / unit

    # What a singularity on the right leaves before t = 0 fades fast, so it takes more terms to see.
    needed = 2 * max(_reach(scaled, 1j), 4 * _reach(scaled, 1 + 0j)) / _STEP
    count = min(2 ** math.ceil(math.log2(max(needed, 512))), MOST_TERMS)
    growth, terms = np.exp(abscissa * times + _DAMPING * times / unit), np.empty(0, complex)
    early = np.nan_to_num(np.abs(scaled(np.array([1 - _DAMPING + 0j]))[0]))
    while True:
        k = np.arange(count)
        terms = np.append(terms, np.nan_to_num(scaled(1j * _STEP * k[terms.size :])))
        tapers = erfc(np.outer([11, 22], k / count) - 5.5) / _PERIOD
        tapers[:, 0] /= 2
        # The taper blurs f over about 120 / count, so this is as near to 0 as is still clear of it.
        sums = _series(tapers * terms, np.append(times / unit, np.array([-125, -150]) / count))
        values, truncation = growth * sums[0, :-2], 4 * np.abs(sums[0] - sums[1])[:-2]
        sizes, left_over = np.abs(tapers[0] * terms), np.abs(sums[0, -2:]).max()
        floor = left_over + np.finfo(float).eps * (8 * sizes.sum() + 4 * norm(k * sizes))
        error = growth * (truncation + floor)
        size = np.exp(abscissa * times) * max(sizes.sum(), early)
        fault = ""
        if needed > MOST_TERMS:
            fault = "the transform has a singularity too far out for the series to reach"
        elif left_over > _SIGNIFICANT * max(sizes.sum(), early):
            fault = "f seems to grow faster than abscissa allows, or the transform is inexact"
        unfinished = (error > goal(values, size)) & (truncation > floor)
        if fault or count >= most_terms or not unfinished.any():
            return Reference(values, error + (np.inf if fault else 0), size, fault)
        count *= 2


def _reach(transform: Transform, direction: complex) -> float:
    """How far the series must go to pass what is rough in this direction."""
    values = transform(np.asarray(direction * _DISTANCES, dtype=complex)) * _DISTANCES
    values = values[: np.append(np.isnan(values), True).argmax()]
    if values.size <= 2 * _ORDER:
        return 0.0
    roughness = np.abs(np.diff(values, _ORDER)) / 2**_ORDER
    rough = roughness > _SIGNIFICANT * np.maximum.accumulate(np.abs(values))[_ORDER:]
    rough = np.convolve(rough, np.ones(9), "same") > 0  # Closes chance gaps.
    reach = 0.0
    for start, end in np.flatnonzero(np.diff(rough, prepend=0, append=0)).reshape(-1, 2):
        # A jump in f, or rounding, is rough from some distance on, and cannot be passed.
        near, far = _DISTANCES[[start + _ORDER // 2, end + _ORDER // 4]]
        reach = max(reach, min(far, max(16 * near, 2000), 8000 if end == rough.size else far))
    return reach


def _series(coefficients: ComplexArray, times: Array) -> Array:
    """Re Σ c_k z^k for each row of c. Writing k = a·width + b makes it a product of matrices."""
    rows, count = coefficients.shape
    width = 2 ** (count.bit_length() // 2)
    blocks, sums = coefficients.reshape(rows, -1, width).transpose(0, 2, 1), []
    for start in range(0, times.size, _TIMES_AT_ONCE):
        angles = 1j * _STEP * times[start : start + _TIMES_AT_ONCE]
        inner = np.vander(np.exp(angles), width, increasing=True) @ blocks
        outer = np.vander(np.exp(width * angles), count // width, increasing=True)
        sums.append(np.einsum("rta,ta->rt", inner, outer).real)
    return np.hstack(sums)
