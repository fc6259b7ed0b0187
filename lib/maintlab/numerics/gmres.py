"""GMRES without restarts, for a matrix known only by its action.

scipy's version spends longer in Python on each step than a small product takes. This one
orthogonalises with matrix products and tracks the residual by a one-line recurrence.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lstsq

from maintlab.numerics.checks import Array


def gmres(
    apply: Callable[[Array], Array], rhs: Array, reduction: float, max_steps: int
) -> tuple[Array, bool]:
    """The best x for ``apply(x) = rhs``, and whether the residual fell by ``reduction``."""
    scale = np.abs(rhs).max()
    if scale == 0:
        return np.zeros_like(rhs), True
    basis = np.empty((max_steps + 1, rhs.size))
    columns = []  # of the Hessenberg matrix
    length = np.linalg.norm(rhs / scale)
    basis[0] = rhs / scale / length
    # The relative residual is one over the length of the Hessenberg matrix's left null vector.
    null, null_squared = np.ones(max_steps + 1), 1.0
    steps, converged = 0, False
    while steps < max_steps and not converged:
        vector, known = apply(basis[steps]), basis[: steps + 1]
        column = known.dot(vector)
        vector = vector - column.dot(known)
        again = known.dot(vector)  # a second pass restores orthogonality
        vector -= again.dot(known)
        column += again
        rest = float(vector.dot(vector)) ** 0.5
        columns.append((column, rest))
        steps += 1
        if rest < 1e-100:
            converged = bool(null[:steps].dot(column) != 0)
            break
        basis[steps] = vector / rest
        null[steps] = entry = -float(null[:steps].dot(column)) / rest
        null_squared += entry * entry
        converged = null_squared * reduction**2 >= 1
    target = np.zeros(steps + 1)
    target[0] = length
    hessenberg = np.zeros((steps + 1, steps))
    for step, (column, rest) in enumerate(columns):
        hessenberg[: step + 1, step], hessenberg[step + 1, step] = column, rest
    weights = lstsq(hessenberg, target, lapack_driver="gelsy", check_finite=False)[0]
    return scale * weights.dot(basis[:steps]), converged
