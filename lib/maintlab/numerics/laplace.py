"""Numerical inversion of Laplace transforms by the Euler method of Abate and Whitt (1995).

The trapezoidal rule turns the Bromwich integral into a nearly alternating series,

    f(t) ≈ (e^{A/2} / t) · [½ Re f*(A / 2t) + Σ_{k≥1} (−1)^k Re f*((A + 2kπi) / 2t)],

whose error is e^{−A} f(3t) + e^{−2A} f(5t) + …. Euler summation then replaces the series by a
binomial average of its partial sums n, …, n + m. That converges fast where f is smooth. Near a
jump or a kink it converges slowly, and at a jump it tends to the middle of the step.
"""

import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import bdtrc

from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError

ComplexArray = NDArray[np.complex128]

TERMS = 15
AVERAGED = 11
DAMPING = 8 * math.log(10)
# Beyond this the factor e^{A/2} magnifies rounding errors until no digit is left.
MAX_DAMPING = 60.0


def invert_laplace(
    transform: Callable[[Any], Any],
    t: ArrayLike,
    *,
    terms: int = TERMS,
    averaged: int = AVERAGED,
    damping: float = DAMPING,
    return_error: bool = False,
) -> Any:
    """The real function f whose Laplace transform is ``transform``, at the times ``t`` > 0.

    ``transform`` maps a complex array to an array of the same shape, or one complex number to
    one. Its singularities must lie left of ``damping / 2t``. ``terms``, ``averaged`` and
    ``damping`` are n, m and A of Abate and Whitt. The result is a float or an array like ``t``.

    With ``return_error`` the result is a pair (value, error). The error is an estimate and not a
    bound: it comes from two finer rules, and can be too small beside a jump of f.
    """
    if not callable(transform):
        raise InputError(f"transform must be a function, not {reprlib.repr(transform)}.")
    terms = checks.integer("terms", terms, at_least=1)
    averaged = checks.integer("averaged", averaged)
    damping = checks.number("damping", damping, above=0, at_most=MAX_DAMPING)
    times = real_array("t", t)
    for time in times[~((times > 0) & np.isfinite(times))][:1]:
        checks.number("t", time, above=0)
    checks.fits_in_memory(
        f"t with {times.size} times at {terms} terms", 200 * times.size * (terms + averaged)
    )

    def invert(terms: int, damping: float) -> Array:
        nodes, weights = euler_rule(times, terms, averaged, damping)
        return (weights * _evaluate(transform, nodes).real).sum(axis=-1)

    value = invert(terms, damping)
    if not return_error:
        return like_input(value)
    # The next partial average shows the truncation error; more damping shows the aliasing too.
    finer = invert(terms + 1, damping), invert(3 * terms + averaged, damping + math.log(100))
    error = 2 * sum(np.abs(value - other) for other in finer)
    return like_input(value), like_input(np.asarray(error))


def euler_rule(
    t: ArrayLike, terms: int = TERMS, averaged: int = AVERAGED, damping: float = DAMPING
) -> tuple[ComplexArray, Array]:
    """Nodes s and weights w, along a new last axis, with f(t) ≈ Σ w · Re f*(s)."""
    k = np.arange(terms + averaged + 1)
    # Term n + j is in those partial sums that reach it: a binomial tail of the average.
    share = np.concatenate([[0.5], np.ones(terms), bdtrc(np.arange(averaged), averaged, 0.5)])
    times = np.asarray(t, dtype=float)[..., None]
    nodes = (damping / 2 + 1j * np.pi * k) / times
    return nodes, math.exp(damping / 2) * (-1.0) ** k * share / times


def real_array(name: str, value: Any) -> Array:
    """A number or an array of any shape, with infinities allowed but no NaN."""
    try:
        given = np.asarray(value)
        result = given.astype(float) if given.dtype.kind in "iufO" else None
    except (TypeError, ValueError, OverflowError):
        result = None
    if result is None or np.isnan(result).any():
        raise InputError(f"{name} must be a number or an array of them, not {reprlib.repr(value)}.")
    return result


def like_input(values: Array) -> Any:
    """A plain float where the caller gave one number."""
    return float(values) if np.ndim(values) == 0 else values


def _evaluate(transform: Callable[[Any], Any], nodes: ComplexArray) -> ComplexArray:
    flat = nodes.ravel()
    try:
        values = np.asarray(transform(flat.copy()), dtype=complex)
    except Exception:  # Scalar code fails on an array in many ways; a real fault recurs below.
        values = None
    if values is None or values.shape != flat.shape:
        values = np.array([transform(complex(s)) for s in flat], dtype=complex)
    if values.size != flat.size:
        raise InputError("transform must return one number for each value of s.")
    for s in flat[~np.isfinite(values.ravel())][:1]:
        raise InputError(f"transform must be finite, but is not at s = {s:.6g}.")
    return values.reshape(nodes.shape)
