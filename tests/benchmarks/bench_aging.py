"""The aging machine against QuantEcon, and the growth of each of its solvers."""

from dataclasses import replace
from functools import partial

import numpy as np

from maintlab import AgingMachine
from maintlab.papers.aging.referee import state_action_pairs
from maintlab.papers.aging.studies import graded_machine
from tests.benchmarks.specs import Growth, Race

STATES, AGES, DISCOUNT = 51, 200, 0.99


def ours():
    machine = graded_machine(STATES, AGES)

    def solve():
        values = machine.solve(DISCOUNT).values
        return np.append(values[0, 0], values[:, 1:].T)

    return solve


def quantecon(method, **settings):
    from quantecon.markov import DiscreteDP

    states, costs, transitions = state_action_pairs(graded_machine(STATES, AGES))
    actions = np.arange(len(states)) - np.searchsorted(states, states)
    process = DiscreteDP(-costs, transitions, DISCOUNT, states, actions)
    return lambda: -process.solve(method, **settings).v


def by_ages(ages):
    machine = graded_machine(STATES, ages)
    return lambda: machine.solve(DISCOUNT).cost


def by_states(states):
    machine = graded_machine(states, AGES)
    return lambda: machine.solve().cost


def with_repairs(ages):
    steps = np.subtract.outer(np.arange(STATES), np.arange(STATES))
    machine = replace(graded_machine(STATES, ages), repair_cost=ages * (0.1 + steps / STATES))
    return lambda: machine.solve(DISCOUNT).cost


def by_horizon(horizon):
    machine = graded_machine(STATES, AGES)
    return lambda: machine.solve(DISCOUNT, horizon).cost


def stationary(states):
    wear = np.linspace(0, 1, states)
    machine = AgingMachine(
        transitions=graded_machine(states, 20).transitions(1),
        operating_cost=1 + 8 * wear,
        replacement_cost=20 * (1 + (wear == 1)),
    )
    return lambda: machine.solve().cost


BENCHMARKS = [
    Race(
        work=f"aging, {STATES} states × {AGES} ages, discount {DISCOUNT}",
        ours=ours,
        peers={
            "QuantEcon, policy iteration": partial(quantecon, "policy_iteration"),
            "QuantEcon, modified policy iteration": partial(
                quantecon, "modified_policy_iteration", epsilon=1e-8, k=50
            ),
        },
        target=25,
        tolerance=1e-10,
        remark="DiscreteDP on sparse state–action pairs; its modified iteration stops at an error "
        "of 1e-8. Both models are built beforehand, and all 10,201 values are compared. The "
        "control limit falls from 47 to 26.",
    ),
    Growth("aging, discounted", "ages", [200, 600, 2000], by_ages, 1),
    Growth("aging, average cost", "states", [51, 160, 510], by_states, 2),
    Growth("aging, with repairs", "ages", [200, 600, 2000], with_repairs, 1),
    Growth("aging, finite horizon", "periods", [100, 300, 1000], by_horizon, 1),
    Growth("aging, no maximum age", "states", [51, 160, 510], stationary, 3),
]
