"""A fitted policy, and how sure it is, in plain words."""

import numpy as np

from maintlab.models.aging import REPLACE, AgingSolution
from maintlab.models.aging.solution import criterion_name
from maintlab.models.records import InspectionFit
from maintlab.papers.records.sureness import Sureness


def describe_policy(solution: AgingSolution) -> str:
    """The policy in one line."""
    names = solution.state_names or ()
    *most, last = (names[state] for state in np.flatnonzero(solution.policy[:, 0] == REPLACE))
    return f"replace in state {', '.join(most)} or {last}" if most else f"replace in state {last}"


def advice(fit: InspectionFit, solution: AgingSolution, period: str, is_simulated: bool) -> str:
    """What to do, what it costs, and what it rests on."""
    source = "the simulated example log" if is_simulated else "the log"
    return (
        f"Inspect once in each period of {period}, and {describe_policy(solution)}. "
        f"The {criterion_name(solution.discount, None)} is {solution.cost:.4g}. "
        f"This takes as exact the rates fitted to {fit.pairs:,} pairs of visits in {source}."
    )


def describe_sureness(sureness: Sureness) -> str:
    """How often the policy changes, and what that would cost."""
    costs, regrets = sureness.costs[:, 0], sureness.regrets[:, 0]
    low, high = np.quantile(costs, [0.025, 0.975])
    spread = (
        f"Over {len(costs):,} plausible generators, the fitted policy costs "
        f"from {low:.3g} to {high:.3g} in 95% of them."
    )
    if not sureness.changed:
        return f"{spread} It is the best policy for every one."
    return (
        f"{spread} Another policy is better for {np.count_nonzero(regrets):,} of them "
        f"({sureness.changed:.0%}). In those, keeping to the fitted one costs "
        f"{regrets[regrets > 0].mean():.2g} more on average, and {regrets.max():.2g} at most."
    )
