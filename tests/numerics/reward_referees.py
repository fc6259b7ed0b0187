"""The law of a reward passage time in mpmath, by methods that the library does not use."""

import mpmath as mp


def two_state_cdf(generator, rates, level, initial, t):
    """From the Bessel density of the time that a two-state chain spends in its quicker state."""
    with mp.workdps(30):
        slow, quick = (0, 1) if rates[0] < rates[1] else (1, 0)
        a, b, t = mp.mpf(generator[quick][slow]), mp.mpf(generator[slow][quick]), mp.mpf(t)
        needed = (level - rates[slow] * t) / (mp.mpf(rates[quick]) - rates[slow])
        if not 0 < needed < t:
            return float(needed <= 0)

        def density(u):
            z = a * u * b * (t - u)
            odd = (initial[quick] * a + initial[slow] * b) * mp.besseli(0, 2 * mp.sqrt(z))
            even = a * b * (initial[quick] * u + initial[slow] * (t - u)) * mp.hyp0f1(2, z)
            return mp.exp(-a * u - b * (t - u)) * (odd + even)

        peak = t * b / (a + b)
        spread = mp.sqrt(2 * a * b * t / (a + b) ** 3) + 1 / (a + b)
        cuts = [u for k in (-40, -8, -3, 0, 3, 8, 40) if needed < (u := peak + k * spread) < t]
        mass = mp.quad(density, [needed, *cuts, t], method="gauss-legendre", maxdegree=4)
        return float(mass + initial[quick] * mp.exp(-a * t))


def contour_cdf(generator, rates, level, initial, times, radius=16, nodes=96):
    """For distinct positive rates and a slow chain.

    On a large circle the transform splits into one term for each rate, delayed by level / rate.
    The CDF is the sum of the residues of those terms whose delay has passed.
    """
    with mp.workdps(35):
        size, totals = len(rates), [0] * len(times)
        for node in range(nodes // 2):
            s = radius * mp.expjpi(mp.mpf(2 * node + 1) / nodes)
            roots, vectors = mp.eig(_exponent(generator, rates, level, s))
            left, right = mp.matrix([initial]) * vectors, mp.lu_solve(vectors, mp.ones(size, 1))
            for j, root in enumerate(roots):
                delay = min((level / rate for rate in rates), key=lambda d: abs(root + s * d))
                for i, t in enumerate(times):
                    totals[i] += (t >= delay) * left[j] * right[j] * mp.exp(root + s * t)
        return [float(2 * mp.re(total) / nodes) for total in totals]


def smooth_cdf(generator, rates, level, initial, times, period, nodes=32):
    """Gil-Pelaez by midpoints, for a fast chain whose law lies within ``period`` of each time."""
    with mp.workdps(25):
        totals = [mp.mpf(0.5)] * len(times)
        for k in (mp.mpf(node) + 0.5 for node in range(nodes)):
            s = -2j * mp.pi * k / period
            power = mp.expm(_exponent(generator, rates, level, s))
            value = mp.fsum(mp.matrix([initial]) * power)
            totals = [
                total - mp.im(value * mp.exp(s * t)) / (mp.pi * k)
                for total, t in zip(totals, times, strict=True)
            ]
        return [float(total) for total in totals]


def moments(generator, rates, level, initial, orders):
    """E τ^k for k = 1 … orders, from one block exponential. A zero rate is taken as 1e-25."""
    with mp.workdps(60):
        rates = [mp.mpf(rate or 1e-25) for rate in rates]
        size, block = len(rates), _exponent(generator, rates, level, 0)
        whole = mp.zeros(size * (orders + 1))
        for k in range(orders + 1):
            whole[k * size : (k + 1) * size, k * size : (k + 1) * size] = block
        for row in range(size * orders):
            whole[row, row + size] = level / rates[row % size]
        top = mp.matrix([initial]) * mp.expm(whole)[:size, :]
        sums = (mp.fsum(top[0, k * size : (k + 1) * size]) for k in range(1, orders + 1))
        return [float(mp.factorial(k + 1) * total) for k, total in enumerate(sums)]


def _exponent(generator, rates, level, s):
    result = mp.matrix([[float(entry) for entry in row] for row in generator])
    for i, rate in enumerate(rates):
        result[i, i] = 0
        result[i, i] = -mp.fsum(result[i, :]) - s
        result[i, :] *= mp.mpf(level) / rate
    return result
