"""The workload queue against QuantEcon, HiGHS and Storm, and the growth of each solver."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy import optimize, sparse, stats

from maintlab import Constant, RepairQueue, ReplacementQueue
from maintlab.compendium import paths
from maintlab.papers.workload.heuristics import best_two_level
from maintlab.papers.workload.method import value_iteration
from maintlab.papers.workload.referee import flatten
from tests.benchmarks.specs import Growth, Race, Timed

CUT, DISCOUNT_RATE = 5000, 0.01
MILL = RepairQueue(**paths.inputs("workload")["example_3_6"])
TOOL = ReplacementQueue(**paths.inputs("workload")["example_4_1"])

# Example 3.6, uniformised at its greatest total rate, 3.2. State 0 is a repair under way.
PRISM_PROGRAM = f"""
mdp
formula more = min(q + 1, {CUT});
module queue
  q : [0..{CUT}] init 0;
  s : [0..4] init 4;
  [] s > 0 -> 1/3.2 : (q' = more) + s/6.4 : (q' = max(q - 1, 0)) + 0.2/3.2 : (s' = s - 1)
              + (4 - s)/6.4 : true;
  [] s < 4 -> 1/3.2 : (q' = more) & (s' = 0) + 0.2/3.2 : (s' = 4) + 2/3.2 : (s' = 0);
endmodule
rewards true : q; endrewards
"""


def ours(discount_rate):
    return lambda: MILL.solve(CUT, discount_rate).cost


def quantecon():
    from quantecon.markov import DiscreteDP

    flat = flatten(MILL, CUT, DISCOUNT_RATE)
    discount = flat.rate / (flat.rate + DISCOUNT_RATE)
    process = DiscreteDP(-flat.costs, flat.transitions, discount, flat.states, flat.actions)
    return lambda: -process.solve("policy_iteration").v[MILL.service_rates.size]


def highs():
    """The linear program over state–action frequencies; the one over values is far slower."""
    flat = flatten(MILL, CUT)
    pairs, size = flat.transitions.shape
    origins = sparse.csr_array((np.ones(pairs), (np.arange(pairs), flat.states)))
    rows = sparse.hstack([np.ones((pairs, 1)), (origins - flat.transitions)[:, 1:]], "csr").T
    options = {"presolve": False, "primal_feasibility_tolerance": 1e-10}
    program = {"c": flat.costs * flat.rate, "A_eq": rows, "b_eq": np.eye(1, size)[0]}
    return lambda: optimize.linprog(**program, method="highs-ds", options=options).fun


def storm():
    import stormpy

    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "queue.prism").write_text(PRISM_PROGRAM)
        program = stormpy.parse_prism_program(f"{folder}/queue.prism")
    properties = stormpy.parse_properties("Rmin=? [LRA]", program)
    process = stormpy.build_model(program, properties)
    check = partial(
        stormpy.model_checking, process, properties[0], environment=stormpy.Environment()
    )
    return lambda: check().get_value(process.initial_states[0])


def by_cut(model):
    return lambda max_queue: lambda: model.solve(max_queue).cost


def by_states(states):
    model = replace(
        MILL,
        service_rates=np.linspace(0.5, 2, states),
        deterioration_rates=np.full(states, states / 20),
    )
    return lambda: model.solve().cost


def by_mean_queue(length):
    model = replace(MILL, arrival_rate=MILL.capacity() / (1 + 2.5 / length))
    return lambda: model.solve().cost


def by_horizon(horizon):
    return lambda: TOOL.solve_horizon(horizon).cost


def by_switches(max_switch):
    return lambda: best_two_level(MILL, max_switch=max_switch).cost


def iterated(max_queue):
    return lambda: value_iteration(TOOL, max_queue).cost


def simulated(duration):
    policy = MILL.solve().policy
    return lambda: MILL.simulate(policy, duration=duration, seed=1).mean


GAMMA_REPAIR = replace(MILL, repair_time=stats.gamma(2, scale=2.5))
BUSY_LINE = RepairQueue(
    arrival_rate=600,
    service_rates=[500, 800, 1000],
    deterioration_rates=[1e-5] * 3,
    repair_time=Constant(8),
)
SLOW_WEAR = RepairQueue(
    arrival_rate=1.5933081059549892,
    service_rates=[0.2, 0.5, 1.6, 1.7, 2],
    deterioration_rates=[5e-8, 4.6e-7, 4.9e-7, 1.8e-7, 4.2e-7],
    repair_cost=1e5,
    repair_time=1e4,
)

TIMED = [
    Timed("workload, 4,800 arrivals in a repair", BUSY_LINE.solve, 2),
    Timed("workload, wear ten million times slower than service", SLOW_WEAR.solve, 2),
]

BENCHMARKS = [
    Race(
        work=f"workload, Example 3.6 cut at {CUT:,}, discounted",
        ours=partial(ours, DISCOUNT_RATE),
        peers={"QuantEcon, policy iteration": quantecon},
        target=3,
        tolerance=1e-10,
        remark=f"Discount rate {DISCOUNT_RATE}. DiscreteDP on sparse state–action pairs, "
        "uniformised at the least rate and built beforehand; its modified policy iteration is "
        "slower. Our time includes building the equations.",
    ),
    Race(
        work=f"workload, Example 3.6 cut at {CUT:,}, average cost",
        ours=partial(ours, None),
        peers={"HiGHS": highs, "stormpy": storm},
        target=50,
        tolerance=2e-5,
        remark="Both peers' models are built beforehand. HiGHS runs dual simplex on state–action "
        "frequencies, without presolve and at its tightest tolerance, 1e-10. That drops the "
        "rarest states, which explains the gap; at its default it takes half as long and is 0.5% "
        "low. Storm checks the long-run average reward to its default precision, 1e-6.",
    ),
    Growth("workload, exponential repair", "queue lengths", [5000, 15000, 50000], by_cut(MILL), 1),
    Growth("workload, gamma repair", "queue lengths", [500, 1500, 5000], by_cut(GAMMA_REPAIR), 1),
    Growth("workload, unbounded queue", "states", [4, 12, 40], by_states, 3),
    Growth("workload, heavy traffic", "jobs waiting", [15, 150, 1500], by_mean_queue, 0),
    Growth("workload, finite horizon", "epochs", [150, 500, 1500], by_horizon, 2),
    Growth("workload, two-level rules", "switch points", [20, 60, 200], by_switches, 2),
    Growth("workload, value iteration", "queue lengths", [20, 60, 200], iterated, 2),
    Growth("workload, simulation", "time units", [10**5, 3 * 10**5, 10**6], simulated, 1),
]
