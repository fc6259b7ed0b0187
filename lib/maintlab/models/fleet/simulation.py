"""Simulation of a fleet, stage by stage. It asks a policy what to do and shares nothing else."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from maintlab.models.fleet.problem import Problem, list_states
from maintlab.models.fleet.solution import FleetSolution
from maintlab.numerics import checks
from maintlab.numerics.checks import Array
from maintlab.numerics.compositions import Index
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate, random_stream

NEGLIGIBLE_WEIGHT = 1e-8
SHORTEST_WARM_UP, LIVES_OF_WARM_UP = 500, 10
WARM_UP_SHARE = 5  # under average cost, one stage in so many is discarded
MAX_STAGES = 1_000_000
DEFAULT_EFFORT = 300_000  # runs × stages

Policy = FleetSolution | Callable[[tuple[int, ...]], Sequence[int]]


def stages_to_simulate(transitions: Array, discount: float | None, horizon: int | None) -> int:
    """The length of one run. Under average cost it must span many lives of a slow machine."""
    if horizon is not None:
        return horizon
    if discount is None:
        leaving = (transitions - np.diag(transitions.diagonal()))[:-1].sum(axis=1)
        life = (1 / np.maximum(leaving[leaving > 0], 1e-15)).sum()
        return WARM_UP_SHARE * max(SHORTEST_WARM_UP, math.ceil(LIVES_OF_WARM_UP * life))
    return math.ceil(math.log(NEGLIGIBLE_WEIGHT) / math.log(discount)) if discount else 1


def simulate(
    problem: Problem, policy: Policy, states: Any, runs: int | None, seed: int | None
) -> Estimate:
    """The mean cost of independent runs, with an interval that allows for cutting them short."""
    stages = stages_to_simulate(problem.stage(0).transitions, problem.discount, problem.horizon)
    if stages > MAX_STAGES:
        name = "discount" if problem.horizon is None else "horizon"
        name = "slow matrix of transitions" if problem.is_average else name
        raise InputError(
            f"This {name} needs runs of {stages:,} stages; the limit is {MAX_STAGES:,}."
        )
    default_runs = min(max(DEFAULT_EFFORT // stages, 30), 10_000)
    runs = checks.integer("runs", default_runs if runs is None else runs, at_least=2)
    checks.fits_in_memory(f"A simulation with runs = {runs}", 16 * runs * problem.states**2)
    decide, random = _decider(problem, policy), random_stream(seed)
    fleets = np.tile(problem.count(states), (runs, 1))
    totals, largest, warm_up = np.zeros(runs), 0.0, stages // WARM_UP_SHARE
    for number in range(stages):
        transitions, operating_cost, replacement_cost, salvage = problem.stage(number)
        replaced = decide(fleets, number)
        bought = replaced.sum(axis=1)
        fleets = fleets - replaced
        fleets[:, 0] += bought
        costs = replacement_cost[bought] - replaced @ salvage + fleets @ operating_cost
        largest = max(largest, np.abs(costs).max())
        if not problem.is_average:
            totals += problem.weight**number * costs
        elif number >= warm_up:
            totals += costs / (stages - warm_up)
        fleets = random.multinomial(fleets, transitions).sum(axis=1)
    if problem.is_average:
        cut_short = largest / (stages - warm_up)  # a run may end in the middle of a cycle
    elif problem.horizon is None:
        cut_short = largest * problem.weight**stages / (1 - problem.weight)
    else:
        totals -= problem.weight**stages * (fleets @ problem.final_salvage)
        cut_short = 1e-14 * stages * largest  # only rounding
    estimate = Estimate.from_samples(totals)
    return replace(estimate, half_width=float(estimate.half_width + cut_short))


def _decider(problem: Problem, policy: Policy) -> Callable[[Index, int], Index]:
    """The policy as a map from counts, one fleet in each row, to the counts to replace."""
    if isinstance(policy, FleetSolution):
        if (policy.problem.machines, policy.problem.states) != (problem.machines, problem.states):
            raise InputError("policy was solved for another number of machines or states.")
        if policy.horizon is not None and (problem.horizon or math.inf) > policy.horizon:
            raise InputError(f"policy covers only {policy.horizon} stages.")
        return lambda fleets, stage: policy.replaced_counts(fleets.T, stage).T
    if not callable(policy):
        raise InputError(f"policy must be a solution or a function of the states, not {policy!r}.")
    answers: dict[bytes, Index] = {}

    def ask(counts: Index) -> Index:
        key = counts.tobytes()
        if key not in answers:
            states = list_states(counts)
            chosen = tuple(policy(states))
            replaced = np.array([chosen.count(state) for state in range(problem.states)])
            if replaced.sum() < len(chosen) or any(replaced > counts) or replaced[-1] < counts[-1]:
                raise InputError(
                    f"policy must replace every failed machine and only machines that are there, "
                    f"but in {states} it replaces {chosen}."
                )
            answers[key] = replaced
        return answers[key]

    return lambda fleets, _: np.array([ask(counts) for counts in fleets])
