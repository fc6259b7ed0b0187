"""Machines followed period by period, as a check on the solvers.

Over an infinite horizon each replication is one life, and the estimate is mean cost ÷ mean length
with the usual regenerative interval. That has no warm-up and takes no longer as α nears 1. A
stationary policy under which some machine is never replaced is followed along long paths instead.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import breadth_first_order, connected_components
from tqdm import tqdm, trange

from maintlab.models.aging.policies import Policy
from maintlab.models.aging.problem import REPLACE, Problem
from maintlab.numerics.checks import Array
from maintlab.numerics.errors import ConvergenceError
from maintlab.numerics.estimate import Estimate

# A future discounted below this cannot change a double.
NEGLIGIBLE = 1e-18


@dataclass(frozen=True, eq=False)
class SamplePath:
    """By period: the state and age found at the inspection, the action taken, and the cost."""

    states: Policy
    ages: Policy
    actions: Policy
    costs: Array


class Simulator:
    """Moves many machines at once, under policies indexed [state, age]."""

    def __init__(
        self, tables: Problem, random: np.random.Generator, progress: bool = False
    ) -> None:
        self.tables, self.random, self.progress = tables, random, progress
        if tables.downtime is not None:
            raise NotImplementedError("Downtime cannot be simulated yet.")
        same_at_every_age = tables.moves.strides[0] == 0
        sums = np.cumsum(tables.moves[:1] if same_at_every_age else tables.moves, axis=2)
        sums /= sums[..., -1:]
        self.cumulative = np.broadcast_to(sums, tables.moves.shape)

    def over_horizon(
        self, schedule: Policy, alpha: float, replications: int, salvage: Array | None = None
    ) -> Estimate:
        """The cost of ``len(schedule)`` periods from new."""
        if salvage is not None:
            raise NotImplementedError("Salvage cannot be simulated yet.")
        states, ages = np.zeros((2, replications), dtype=int)
        totals = np.zeros(replications)
        for period, policy in enumerate(tqdm(schedule, disable=not self.progress, unit="period")):
            costs, states, ages = self._period(self._actions(policy, states, ages), states, ages)
            totals += alpha**period * costs
            if alpha**period < NEGLIGIBLE:
                break
        return _estimate(totals)

    def for_ever(self, policy: Policy, alpha: float, replications: int, periods: int) -> Estimate:
        """The discounted cost from new, or the average cost if ``alpha`` is 1."""
        settled = self._settled_states(policy) if self.tables.stationary else None
        if settled is None:
            rates = self._lives(policy, alpha, replications, periods)
        else:
            rates = self._long_paths(policy, alpha, replications, periods, settled)
        return _estimate(rates if alpha == 1 else rates / (1 - alpha))

    def path(self, schedule: Policy) -> SamplePath:
        """One machine and its successors, for ``len(schedule)`` periods."""
        state, age = np.zeros((2, 1), dtype=int)
        rows, costs = [], []
        for policy in schedule:
            action = self._actions(policy, state, age)
            rows.append((state[0], age[0], action[0]))
            cost, state, age = self._period(action, state, age)
            costs.append(cost[0])
        states, ages, actions = np.transpose(rows)
        return SamplePath(states, ages, actions, np.array(costs))

    def _lives(self, policy: Policy, alpha: float, replications: int, periods: int) -> Array:
        """Linearised samples of cost ÷ length, one for each life."""
        costs, lengths = np.zeros((2, replications))
        alive = np.arange(replications)
        states, ages, actions = np.zeros((3, replications), dtype=int)
        weight, budget = 1.0, replications * periods
        with tqdm(total=replications, disable=not self.progress, unit="life") as bar:
            while alive.size and weight > NEGLIGIBLE:
                budget -= alive.size
                if budget < 0 and self.tables.stationary:
                    raise ConvergenceError(
                        f"The mean life is over {periods} periods, so periods must be raised."
                    )
                paid, states, ages = self._period(actions, states, ages)
                costs[alive] += weight * paid
                lengths[alive] += weight
                weight *= alpha
                actions = self._actions(policy, states, ages)
                over = actions == REPLACE
                prices = self.tables.replacement[self._row(ages[over]), states[over]]
                costs[alive[over]] += weight * prices
                alive, states, ages, actions = (x[~over] for x in (alive, states, ages, actions))
                bar.update(int(over.sum()))
        rate = costs.sum() / lengths.sum()
        return rate + (costs - rate * lengths) / lengths.mean()

    def _long_paths(
        self, policy: Policy, alpha: float, count: int, periods: int, settled: NDArray[np.bool_]
    ) -> Array:
        """Each path's early costs, with the mean over a later window standing for all the rest."""
        window = periods // 2
        # Windows that all opened together would catch a periodic chain in the same phase.
        opens = self.random.integers(window // 2, window, count, endpoint=True)
        states, ages = np.zeros((2, count), dtype=int)
        early, late = np.zeros((2, count))
        for period in trange(periods, disable=not self.progress, unit="period"):
            if alpha**period < NEGLIGIBLE:
                break
            if alpha**period > 1e-9 and not settled[states[opens == period]].all():
                raise ConvergenceError(
                    f"Some machines have not settled after {period} periods, "
                    "so periods must be raised."
                )
            costs, states, ages = self._period(self._actions(policy, states, ages), states, ages)
            early += alpha**period * costs * (period < opens)
            late += costs * ((opens <= period) & (period < opens + window))
        return (1 - alpha) * early + alpha**opens * late / window

    def _settled_states(self, policy: Policy) -> NDArray[np.bool_] | None:
        """The recurrent states, or None if every new machine is sure to be replaced."""
        targets = policy[:, 0]
        links = self.tables.moves[1][np.maximum(targets, 0)] > 0
        _, classes = connected_components(links, connection="strong")
        leaves = (links & (classes[:, None] != classes)).any(axis=1)
        recurrent = ~np.isin(classes, classes[leaves])
        reached = breadth_first_order(links, 0, return_predecessors=False)
        return None if (recurrent & (targets == REPLACE))[reached].any() else recurrent

    def _actions(self, policy: Policy, states: Policy, ages: Policy) -> Policy:
        return np.where(ages == 0, 0, policy[states, np.minimum(ages, policy.shape[1] - 1)])

    def _period(
        self, actions: Policy, states: Policy, ages: Policy
    ) -> tuple[Array, Policy, Policy]:
        """Act, run for a period and wear: the cost, then the next states and ages."""
        tables, renewed = self.tables, actions == REPLACE
        costs = np.where(renewed, tables.replacement[self._row(ages), states], 0.0)
        if tables.repair is not None:
            mended = ~renewed & (actions < states)
            costs[mended] = tables.repair[self._row(ages[mended]), states[mended], actions[mended]]
        states, ages = np.where(renewed, 0, actions), np.where(renewed, 0, ages)
        rows = self._row(ages)
        return costs + tables.operating[rows, states], self._wear(states, rows), ages + 1

    def _wear(self, states: Policy, rows: Policy) -> Policy:
        """Draw the next states, by bisection in each machine's own row."""
        draws = self.random.random(states.size)
        low, high = np.zeros(states.size, dtype=int), np.full(states.size, self.tables.failed)
        for _ in range(self.tables.failed.bit_length()):
            middle = (low + high) // 2
            above = self.cumulative[rows, states, middle] <= draws
            low, high = np.where(above, middle + 1, low), np.where(above, high, middle)
        return low

    def _row(self, ages: Policy) -> Policy:
        return np.minimum(ages, 1) if self.tables.stationary else ages


def _estimate(samples: Array) -> Estimate:
    estimate = Estimate.from_samples(samples)
    # A deterministic machine has no sampling error, but its sums still round.
    return replace(estimate, half_width=max(estimate.half_width, 1e-12 * abs(estimate.mean)))
