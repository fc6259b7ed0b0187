"""A group maintenance model as checked, plain values."""

from dataclasses import dataclass

from maintlab.numerics.checks import Array

VARIANTS = ("protected", "exposed", "instant")


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The manuscript's symbols are given beside the names."""

    servers: int  # N
    arrival_rates: Array  # λ_w, for w = 0, …, N working servers
    service_rate: float  # μ
    failure_rate: float  # f
    crew_rate: float  # c r: a repair of n servers ends at this rate over n
    setup_cost: float  # S
    unit_cost: float
    holding_cost: float  # h
    variant: str
