"""Known Laplace pairs, and a count of how the inverter fares on them.

Run ``python -m tests.numerics.laplace_pairs`` for the counts that the manual gives.
"""

import warnings
from collections import Counter

import numpy as np
from numpy import cos, exp, log, pi, sin, sqrt
from scipy import special, stats

from maintlab import ConvergenceError, invert_laplace
from maintlab.numerics.errors import AccuracyWarning

# None of these is at a jump, where f has no one value.
TIMES = np.geomspace(0.0103, 1030, 41)


def erlang_renewal(k):
    """The renewal density for Erlang lives of mean 1.

    Late, it is a sum over the transform's poles. Early, that cancels, so each renewal is added.
    """
    roots = exp(2j * pi * np.arange(k) / k)

    def density(t):
        late = (roots * exp(k * (roots - 1) * t[:, None])).sum(axis=1).real
        early = stats.gamma.pdf(t[:, None], k * np.arange(1, 60), scale=1 / k).sum(axis=1)
        return np.where(t < 3, early, late)

    return (
        lambda s: -exp(-k * log(1 + s / k)) / np.expm1(-k * log(1 + s / k)),
        density,
    )


SMOOTH = {
    "step": (lambda s: 1 / s, np.ones_like),
    "ramp": (lambda s: 1 / s**2, lambda t: t),
    "cube": (lambda s: 6 / s**4, lambda t: t**3),
    "root": (lambda s: s**-1.5, lambda t: 2 * sqrt(t / pi)),
    "inverse root": (lambda s: s**-0.5, lambda t: 1 / sqrt(pi * t)),
    "logarithm": (lambda s: -(log(s) + np.euler_gamma) / s, log),
    "decay": (lambda s: 1 / (s + 2), lambda t: exp(-2 * t)),
    "stiff": (lambda s: 1 / (s + 1e3) + 1 / (s + 1e-3), lambda t: exp(-1e3 * t) + exp(-t / 1e3)),
    "gamma": (lambda s: (1 + s) ** -2.5, lambda t: stats.gamma.pdf(t, 2.5)),
    "erfc": (lambda s: exp(-sqrt(s)) / s, lambda t: special.erfc(0.5 / sqrt(t))),
    "levy": (lambda s: exp(-sqrt(2 * s)), stats.levy.pdf),
    "erfcx": (lambda s: 1 / (s + sqrt(s)), lambda t: special.erfcx(sqrt(t))),
    "integral": (lambda s: log(1 + s) / s, special.exp1),
    "cancelling": (lambda s: log(1 + 1 / s), lambda t: -np.expm1(-t) / t),
    "bessel i": (lambda s: 1 / (sqrt(s) * sqrt(s + 2)), special.i0e),
    "busy period": (
        lambda s: 4 / (s + 3 + sqrt(s + 3 - sqrt(8)) * sqrt(s + 3 + sqrt(8))),
        lambda t: sqrt(2) * special.ive(1, sqrt(8) * t) * exp((sqrt(8) - 3) * t) / t,
    ),
}
OSCILLATING = {
    "sine": (lambda s: 1 / (s * s + 1), sin),
    "cosine": (lambda s: s / (s * s + 1), cos),
    "fast sine": (lambda s: 40 / (s * s + 1600), lambda t: sin(40 * t)),
    "tiny sine": (lambda s: 1e-9 / (s * s + 1), lambda t: 1e-9 * sin(t)),
    "ripple": (lambda s: 1 / s + 7e-4 / (s * s + 49), lambda t: 1 + 1e-4 * sin(7 * t)),
    "two tones": (lambda s: 1 / (s * s + 1) + s / (s * s + 900), lambda t: sin(t) + cos(30 * t)),
    "resonance": (lambda s: 2 * s / (s * s + 1) ** 2, lambda t: t * sin(t)),
    "damped": (lambda s: 5 / ((s + 1) ** 2 + 25), lambda t: exp(-t) * sin(5 * t)),
    "lightly damped": (lambda s: 3 / ((s + 0.01) ** 2 + 9), lambda t: exp(-t / 100) * sin(3 * t)),
    "bessel j": (lambda s: 1 / (sqrt(s + 1j) * sqrt(s - 1j)), special.j0),
    "sinc": (lambda s: np.arctan(1 / s), lambda t: sin(t) / t),
    "chirp": (lambda s: exp(-1 / s) / s, lambda t: special.j0(2 * sqrt(t))),
    "renewal 3": erlang_renewal(3),
    "renewal 50": erlang_renewal(50),
    "renewal 400": erlang_renewal(400),
    "steep life": (lambda s: (1 + s / 40) ** -400 / s, lambda t: special.gammainc(400, 40 * t)),
}
GROWING = {
    "growth": (lambda s: 1 / (s - 0.5), lambda t: exp(t / 2)),
    "slow growth": (lambda s: 1 / (s - 0.01), lambda t: exp(t / 100)),
    "hidden growth": (lambda s: 1 / s + 1e-6 / (s - 0.3), lambda t: 1 + 1e-6 * exp(0.3 * t)),
    "cosh": (lambda s: s / (s * s - 0.25), lambda t: np.cosh(t / 2)),
    "spiral": (lambda s: 0.5 / ((s - 0.5) ** 2 + 0.25), lambda t: exp(t / 2) * sin(t / 2)),
    "flutter": (lambda s: 4 / ((s - 0.1) ** 2 + 16), lambda t: exp(t / 10) * sin(4 * t)),
    "growing root": (lambda s: (s - 0.5) ** -0.5, lambda t: exp(t / 2) / sqrt(pi * t)),
    "late growth": (lambda s: exp(-s) / (s - 0.5), lambda t: (t > 1) * exp((t - 1) / 2)),
}
ROUGH = {
    "delay": (lambda s: exp(-s) / s, lambda t: 1.0 * (t > 1)),
    "uniform": (lambda s: -np.expm1(-2 * s) / (2 * s * s), lambda t: np.minimum(t / 2, 1)),
    "late sine": (lambda s: exp(-s) / (s * s + 1), lambda t: (t > 1) * sin(t - 1)),
    "square wave": (lambda s: np.tanh(0.35 * s) / s, lambda t: (-1.0) ** (t // 0.7)),
    "stairs": (lambda s: exp(-0.9 * s) / (s * -np.expm1(-0.9 * s)), lambda t: t // 0.9),
    "rectified": (lambda s: 1 / ((s * s + 1) * np.tanh(pi * s / 2)), lambda t: np.abs(sin(t))),
}
ABSCISSA = dict.fromkeys(GROWING, 0.5) | {"slow growth": 0.01, "hidden growth": 0.3, "flutter": 0.1}
PAIRS = SMOOTH | OSCILLATING | GROWING | ROUGH


def _with_warning(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        return invert_laplace(*arguments, **options), bool(caught)


def outcomes(name, times=TIMES):
    """One call at each time in each of three ways, by what became of it."""
    (transform, function), counts = PAIRS[name], Counter()
    for t, exact in zip(times, function(times), strict=True):
        (value, estimate), warned = _with_warning(transform, t, return_error=True)
        error, scale = abs(value - exact), max(1, abs(exact))
        bounded = error <= estimate + 1e-14 * abs(exact)
        counts["estimate " + ("warned" if warned else "bounded" if bounded else "missed")] += 1
        if _with_warning(transform, t)[1]:
            counts["value warned" + " needlessly" * bool(error < 1e-7 * abs(exact))] += 1
        else:
            counts["value right" if error <= 1e-6 * scale else "value missed"] += 1
        try:
            value = invert_laplace(transform, t, 1e-8, ABSCISSA.get(name, 0))
            counts[
                "tolerance met" if abs(value - exact) <= 1e-8 * scale else "tolerance missed"
            ] += 1
        except ConvergenceError:
            counts["tolerance refused"] += 1
    return counts


if __name__ == "__main__":
    for family in SMOOTH, OSCILLATING, GROWING, ROUGH:
        print(len(family), "pairs:", sorted(sum(map(outcomes, family), Counter()).items()))
