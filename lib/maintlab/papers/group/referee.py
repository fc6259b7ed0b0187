"""A second opinion on an m-failure policy: one long finite chain, and one sparse solve.

It lists the transitions state by state and shares nothing with the matrix-geometric method.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from maintlab.models.group import GroupMaintenance
from maintlab.numerics import checks
from maintlab.numerics.errors import ConvergenceError

_MASS_AT_THE_CUT = 1e-13


def finite_chain(model: GroupMaintenance, m: int, *, max_queue: int = 200) -> dict[str, float]:
    """``load``, ``mean_customers``, ``cycle_time`` and ``cost``, with arrivals cut at a length.

    Raises ``ConvergenceError`` if the queue reaches ``max_queue`` often enough to matter.
    """
    m = checks.integer("m", m, at_least=1, at_most=model.servers)
    levels, width = checks.integer("max_queue", max_queue, at_least=1) + 1, model.servers + 1
    checks.fits_in_memory(f"max_queue = {max_queue}", 50.0 * levels * width**2)
    arrivals = np.full(width, model.arrival_rate)
    queue, working = np.divmod(np.arange(levels * width), width)
    moves, repairs, repaired = np.zeros((width, width)), np.zeros(width), np.zeros(width)
    for origin, target, rate, restored in _server_moves(model, m):
        moves[origin, target] += rate
        repairs[origin] += rate * (restored > 0)
        repaired[origin] += rate * restored
    services = np.minimum(queue, working) * model.service_rate
    chain = sparse.kron(sparse.eye_array(levels), moves, "csr") + sparse.diags_array(
        [services[width:], arrivals[working[:-width]]], offsets=[-width, width]
    )
    outflow = (sparse.diags_array(chain.sum(axis=1)) - chain).T
    # A leak from the empty, fully working state, made good by a source there, fixes the scale.
    source = np.eye(1, levels * width, model.servers)[0] * outflow.diagonal().max()
    law = spsolve((outflow + sparse.diags_array(source)).tocsc(), source, permc_spec="NATURAL")
    law /= law.sum()
    if not abs(law[-width:].sum()) < _MASS_AT_THE_CUT:
        raise ConvergenceError(f"The queue reaches max_queue = {max_queue} too often.")

    customers, frequency = float(law @ queue), float(law @ repairs[working])
    upkeep = model.setup_cost * frequency + model.unit_cost * float(law @ repaired[working])
    return {
        "load": float(law @ arrivals[working] / (model.service_rate * law @ working)),
        "mean_customers": customers,
        "cycle_time": 1 / frequency,
        "cost": model.holding_cost * customers + upkeep,
    }


def _server_moves(model: GroupMaintenance, m: int) -> Iterator[tuple[int, int, float, int]]:
    """Origin, target, rate and servers restored."""
    servers = model.servers
    for working in range(servers + 1):
        failed = servers - working
        if failed >= m:
            yield working, servers, model.crew * model.repair_rate / failed, failed
        if model.variant == "instant" and failed == m - 1:
            yield working, servers, working * model.failure_rate, m
        elif working and (failed < m or model.variant == "exposed"):
            yield working, working - 1, working * model.failure_rate, 0
