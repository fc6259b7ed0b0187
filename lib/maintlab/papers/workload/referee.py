"""A bounded queue as an ordinary Markov decision process, for solvers that know nothing of queues.

It is uniformised at the least rate that will do. State (q, s) has the number q (B + 1) + s. In the
repair model s = 0 is a repair under way and already paid for, so repair times must be exponential.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

from maintlab.models.workload.model import RepairQueue, WearingQueue, checked_criterion
from maintlab.models.workload.policy import checked_policy
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import InputError


class FlatProcess(NamedTuple):
    """State–action pairs, sorted by state. Action 1 is to maintain."""

    states: NDArray[np.intp]
    actions: NDArray[np.intp]
    costs: Array
    transitions: Any  # sparse, pairs × states
    rate: float  # steps per unit time; a step discounts by rate / (rate + θ)


def flatten(model: WearingQueue, max_queue: int, discount_rate: float | None = None) -> FlatProcess:
    """Every state with every action that is open to it."""
    top = checks.integer("max_queue", max_queue, at_least=1)
    discount = checked_criterion(top, discount_rate)[1] or 0.0
    n, prices = model.service_rates.size + 1, model.maintenance_costs
    checks.fits_in_memory(f"max_queue = {top:,}", 600.0 * top * n)
    repairs = isinstance(model, RepairQueue)
    if isinstance(model, RepairQueue) and not isinstance(model.repair_time, float):
        raise InputError("repair_time must be exponential for the model to be a Markov chain.")

    queue, state, action = np.indices((top + 1, n, 2)).reshape(3, -1)
    offered = np.where(action, state < n - 1, state > 0)
    queue, state, action = queue[offered], state[offered], action[offered]
    phase = np.where(action, 0 if repairs else n - 1, state)
    service = np.append(0, model.service_rates)[phase]
    wear = np.append(1 / model.mean_downtime if repairs else 0, model.deterioration_rates)[phase]
    rate = model.arrival_rate + (service + wear).max()

    here = queue * n + phase
    idle = np.maximum(rate - model.arrival_rate - service - wear, 0)
    rates = np.concatenate([np.full(here.size, model.arrival_rate), service, wear, idle])
    targets = [here + n * (queue < top), here - n * (queue > 0), queue * n + (phase - 1) % n, here]
    places = np.tile(np.arange(here.size), 4), np.concatenate(targets)
    transitions = sparse.csr_array((rates / rate, places), shape=(here.size, (top + 1) * n))
    transitions.eliminate_zeros()

    failures = wear * prices[0] * (repairs & (phase == 1))
    costs = (model.holding_cost * queue + failures) / (rate + discount)
    costs += prices[state] * action * ((state > 0) | (not repairs))
    return FlatProcess(queue * n + state, action, costs, transitions, float(rate))


def chain_cost(model: WearingQueue, max_queue: int, policy: Any) -> float:
    """The average cost of ``policy``, by one sparse solve."""
    flat = flatten(model, max_queue)
    return _values(flat, _pairs_of(flat, model, max_queue, policy))[0] * flat.rate


def regrets(model: WearingQueue, max_queue: int, policy: Any) -> Array:
    """What one step of the other action adds to the average-cost values of ``policy``, by [q, s].

    If every entry is positive, ``policy`` is the only optimal one. States 0 and B hold infinity.
    """
    flat = flatten(model, max_queue)
    chosen = _pairs_of(flat, model, max_queue, policy)
    gain, values = _values(flat, chosen)
    excess = flat.costs - gain + flat.transitions @ values - values[flat.states]
    result = np.full(values.size, np.inf)
    result[flat.states[~chosen]] = excess[~chosen]
    return result.reshape(max_queue + 1, -1)


def _values(flat: FlatProcess, chosen: Any) -> tuple[float, Array]:
    """The cost of a step and the relative values. The first is 0, so the cost takes its column."""
    size = flat.transitions.shape[1]
    balance = (sparse.eye_array(size) - flat.transitions[chosen])[:, 1:]
    values = spsolve(sparse.hstack([np.ones((size, 1)), balance], "csc"), flat.costs[chosen])
    return float(values[0]), np.append(0, values[1:])


def _pairs_of(flat: FlatProcess, model: WearingQueue, max_queue: int, policy: Any) -> Any:
    table = checked_policy(policy, model.service_rates.size, max_queue)
    return flat.actions == table.ravel()[flat.states]
