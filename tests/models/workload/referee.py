"""The paper's equations (3.1)-(3.10) and (4.1)-(4.8), written out in full on a bounded queue.

Nothing here uses the library's solvers: the repair's arrivals come from closed forms or from
scipy's integration of the density, and policies are valued by one dense linear solve.
"""

from dataclasses import replace

import mpmath
import numpy as np
from hypothesis import strategies as st
from scipy import integrate, special, stats

from maintlab import Constant, RepairQueue, ReplacementQueue
from maintlab.compendium import paths

INPUTS = paths.inputs("workload")


def repair(name="example_3_6", **changes):
    return RepairQueue(**INPUTS[name] | changes)


def replacement(name="example_4_1", **changes):
    return ReplacementQueue(**INPUTS[name] | changes)


def at_load(model, share):
    return replace(model, arrival_rate=share * model.capacity())


@st.composite
def queues(draw):
    """Stable queues with round numbers, so that ties, zero rates and zero costs are common."""
    states = draw(st.integers(1, 4))

    def several(options, size):
        return draw(st.lists(st.sampled_from(options), min_size=size, max_size=size))

    rates = {
        "arrival_rate": 1,
        "service_rates": [*sorted(several([0, 0.25, 0.5, 1], states - 1)), 1],
        "deterioration_rates": several([0.05, 0.2, 1, 4], states),
        "holding_cost": draw(st.sampled_from([0.5, 1, 3])),
    }
    costs = several([0, 1, 4, 20], states + 1)
    cost = draw(st.sampled_from([costs[0], costs]))
    time = draw(st.sampled_from([None, None, 0.5, 3, Constant(0.5), Constant(3)]))
    if time is None:
        model = ReplacementQueue(**rates, replacement_cost=cost)
    else:
        model = RepairQueue(**rates, repair_time=time, repair_cost=cost)
    return at_load(model, draw(st.sampled_from([0.1, 0.4, 0.7])))


def expectation(time, function):
    """E function(repair time), for a function whose value is a vector."""
    if isinstance(time, Constant):
        return function(time.value)
    if isinstance(time, float):
        time = stats.expon(scale=time)
    if hasattr(time, "pmf"):
        points = getattr(time, "xk", time.support()[0] + np.arange(80))
        return sum(time.pmf(t) * function(t) for t in points)
    # Integrating over log t copes with a density that is infinite at 0, and with a long tail.
    low, high = np.log(np.clip(time.support(), 1e-40, 1e14))

    def integrand(x):
        return np.exp(x) * time.pdf(np.exp(x)) * function(np.exp(x))

    return integrate.quad_vec(integrand, low, high, epsrel=1e-12, points=[np.log(time.mean())])[0]


def repair_step(model, top, discount):
    """From each q: a repair's discounted length, its customer-time, and where it ends."""
    rate, counts = model.arrival_rate, np.arange(top)

    def weights(t):
        logs = special.xlogy(counts, rate * t) - special.gammaln(counts + 1)
        ends = np.exp(logs - (rate + discount) * t)
        length = -np.expm1(-discount * t) / discount if discount else t
        stays = special.pdtrc(counts, (rate + discount) * t)
        stays *= (rate / (rate + discount)) ** counts / (rate + discount)
        return np.concatenate([[length], ends, stays])

    (length,), ends, stays = np.split(expectation(model.repair_time, weights), [1, top + 1])
    waiting, moves = np.zeros(top + 1), np.zeros((top + 1, top + 1))
    for q in range(top + 1):
        room = top - q
        moves[q, q:top] = ends[:room]
        moves[q, top] = 1 - discount * length - ends[:room].sum()
        waiting[q] = length * top - stays[:room] @ (room - counts[:room])
    return length, waiting, moves


def actions(model, top, discount):
    """Costs, durations and discounted moves of keeping (0) and maintaining (1), by state."""
    n = model.service_rates.size + 1
    size, states = (top + 1) * n, np.arange((top + 1) * n).reshape(-1, n)
    costs, times, moves = np.zeros((2, size)), np.zeros((2, size)), np.zeros((2, size, size))
    for q, s in np.ndindex(top + 1, n - 1):
        here = states[q, s + 1]
        rates = model.arrival_rate, model.service_rates[s], model.deterioration_rates[s]
        targets = states[min(q + 1, top), s + 1], states[max(q - 1, 0), s + 1], here - 1
        times[0, here] = 1 / (sum(rates) + discount)
        costs[0, here] = model.holding_cost * q * times[0, here]
        np.add.at(moves[0, here], list(targets), np.multiply(rates, times[0, here]))
    if isinstance(model, RepairQueue):
        times[1], waiting, ends = repair_step(model, top, discount)
        costs[1] = model.holding_cost * waiting.repeat(n)
        moves[1][:, states[:, -1]] = ends.repeat(n, axis=0)
    else:
        new = states[:, -1].repeat(n)
        costs[1], times[1], moves[1] = costs[0, new], times[0, new], moves[0, new]
    costs[1] += np.tile(model.maintenance_costs, top + 1)
    return costs, times, moves


def solve(model, top, discount_rate=None, policy=None):
    """The cost of ``policy``, or by plain policy iteration the least; and f^D - f^R."""
    discount, n = discount_rate or 0.0, model.service_rates.size + 1
    costs, times, moves = actions(model, top, discount)
    rows, start = np.arange(costs.shape[1]), n - 1
    table = np.arange(n)[None] < 1 if policy is None else np.asarray(policy)
    chosen = table[np.minimum(np.arange(top + 1), len(table) - 1)].ravel().astype(int)
    while True:
        # v = g / θ + w with w(0, B) = 0, so g takes that column.
        matrix = np.eye(rows.size) - moves[chosen, rows]
        matrix[:, start] = times[chosen, rows]
        values = np.linalg.solve(matrix, costs[chosen, rows])
        gain, values[start] = values[start], 0
        keep, maintain = costs - gain * times + moves @ values
        savings = keep - maintain
        better = np.where(abs(savings) > 1e-11 * abs(values).max(), savings > 0, chosen)
        better[::n], better[start::n] = 1, 0
        if policy is not None or (better == chosen).all():
            return gain / (discount or 1), savings.reshape(-1, n)
        chosen = better


def breakdown_queue(model):
    """The mean queue with one working state: M/G/1 whose jobs' times include their repairs."""
    arrivals, (service,), (wear,) = (
        model.arrival_rate,
        model.service_rates,
        model.deterioration_rates,
    )
    mean = model.repair_time.mean()
    square, stretch = mean**2 + model.repair_time.var(), 1 + wear * mean
    load = arrivals * stretch / service
    job_square = 2 * (stretch / service) ** 2 + wear * square / service
    return (
        load + arrivals**2 * job_square / (2 - 2 * load) + arrivals * wear * square / (2 * stretch)
    )


@mpmath.workdps(40)
def unbounded_cost(model, table):
    """A table's average cost, from the stationary law in 40 digits. Repairs are exponential."""
    n, arrivals = model.service_rates.size + 1, mpmath.mpf(model.arrival_rate)
    eye, repairs = mpmath.eye(n), isinstance(model, RepairQueue)

    def row(q):
        return table[min(q, len(table) - 1)]

    def blocks(q):
        """Rates down, within and up from level q, and the cost rate of each phase."""
        rates, costs = [mpmath.zeros(n) for _ in range(3)], mpmath.zeros(n, 1)
        ending = 1 / mpmath.mpf(model.repair_time) if repairs else 1
        for s in range(n):
            events = [
                (1, s, arrivals),
                (0, s - 1, model.deterioration_rates[s - 1] if s else ending),
            ]
            events += [(-1, s, model.service_rates[s - 1])] if s and q else []
            for move, state, rate in events:
                if state == -1 or (s and row(q + move)[state]):
                    costs[s] += rate * mpmath.mpf(model.maintenance_costs[state]) if s else 0
                    state = 0 if repairs and s else n - 1
                rates[move + 1][s, state] += rate
                rates[1][s, s] -= rate
        return *rates, costs

    top = len(table) + 1
    down, local, up, _ = blocks(top)
    folded, within, falls, rises = local, local, down, up
    for _ in range(30):  # cyclic reduction
        stay = (-within) ** -1
        folded += rises * stay * falls
        within = within + rises * stay * falls + falls * stay * rises
        falls, rises = falls * stay * falls, rises * stay * rises
    ratio = up * (-folded) ** -1
    # Mass and cost of all the levels from q up, for each phase at level q.
    sums, ones = (eye - ratio) ** -1, mpmath.ones(n, 1)
    mass = sums * ones
    cost = sums * (blocks(top)[3] + model.holding_cost * (top * ones + ratio * mass))
    for q in range(top - 1, -1, -1):
        _, local, up, costs = blocks(q)
        ratio = up * (-folded) ** -1
        mass, cost = ones + ratio * mass, costs + model.holding_cost * q * ones + ratio * cost
        folded = local + ratio * blocks(q + 1)[0]
    folded[:, 0] = mass
    return float(((folded**-1)[0, :] * cost)[0])
