"""The mean number of customers L in an M/M/k queue whose service rate is constant."""

import math

from scipy.special import gammaincc, gammaln


def erlang_customers(arrival_rate: float, service_rate: float, servers: int) -> float:
    """By Erlang's C formula."""
    offered = arrival_rate / service_rate
    load = offered / servers
    fewer, full = _poisson_weights(offered, servers)
    waiting = full / (1 - load)
    return offered + waiting / (fewer + waiting) * load / (1 - load)


def thesis_customers(arrival_rate: float, service_rate: float, servers: int) -> float:
    """By the formulas of the thesis's Appendix C, which are right for one server only.

    For more, the empty probability has 1/k in place of 1/k!, and the queue has λ in place of λ/μ.
    """
    if servers == 1:
        return arrival_rate / (service_rate - arrival_rate)
    offered = arrival_rate / service_rate
    load = offered / servers
    fewer, full = _poisson_weights(offered, servers)
    slip = math.exp(-gammaln(servers))
    # Top and bottom are divided by (k − 1)!, which would overflow.
    weight = full * slip / (fewer * slip + full / (1 - load)) if full * slip else 0.0
    return offered + weight * arrival_rate / (servers * (1 - load) ** 2)


def _poisson_weights(mean: float, count: int) -> tuple[float, float]:
    """P(N < count) and P(N = count) for a Poisson variable N."""
    at = math.exp(count * math.log(mean) - mean - gammaln(count + 1))
    return float(gammaincc(count, mean)), at
