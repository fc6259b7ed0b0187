"""The answer of a simulation, and how long the simulation must run to give one.

A run that has seen few of a rare event gives an interval that is narrow and wrong, since nothing in
its samples shows what it has missed. So each simulator counts its rare event.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from maintlab.numerics import checks
from maintlab.numerics.display import summary_html
from maintlab.numerics.errors import AccuracyWarning, ConvergenceError, InputError, warn
from maintlab.numerics.progress import progress_bar
from maintlab.numerics.results import Result

CONFIDENCE = 0.99
MAX_EVENTS = 1e10  # Hours of work, one event at a time.
ENOUGH_EVENTS = 400
MATTERS = 0.1  # An event that adds less than this share of the half-width need not be seen.


@dataclass(frozen=True)
class Estimate(Result):
    """A sample mean and its Student-t confidence interval. ``x in estimate`` tests coverage."""

    mean: float
    half_width: float
    samples: int
    confidence: float = CONFIDENCE

    @classmethod
    def from_samples(cls, samples: ArrayLike) -> "Estimate":
        """From independent replications, or from the means of long batches of one run."""
        values = checks.vector("samples", samples)
        if values.size < 2:
            raise InputError("A confidence interval needs at least 2 samples.")
        quantile = stdtrit(values.size - 1, (1 + CONFIDENCE) / 2)
        half_width = quantile * values.std(ddof=1) / np.sqrt(values.size)
        return cls(float(values.mean()), float(half_width), values.size)

    @classmethod
    def from_ratio(cls, totals: ArrayLike, lengths: ArrayLike) -> "Estimate":
        """Σ totals / Σ lengths for samples of unequal length, by the delta method."""
        totals, lengths = np.broadcast_arrays(totals, lengths)
        ratio = totals.sum() / lengths.sum()
        return cls.from_samples(ratio + (totals - ratio * lengths) / lengths.mean())

    @property
    def low(self) -> float:
        """The lower end of the interval."""
        return self.mean - self.half_width

    @property
    def high(self) -> float:
        """The upper end of the interval."""
        return self.mean + self.half_width

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __str__(self) -> str:
        return f"{self.mean:.6g} ± {self.half_width:.2g}"

    def _summary(self) -> dict[str, Any]:
        return vars(self) | {"low": self.low, "high": self.high}

    def _columns(self) -> dict[str, Any]:
        return {name: [value] for name, value in self._summary().items()}

    def _repr_html_(self) -> str:
        interval = f"{self.low:.6g} to {self.high:.6g}"
        return summary_html(
            "Simulation",
            {
                "mean": self.mean,
                f"{self.confidence:.0%} interval": interval,
                "samples": self.samples,
            },
        )


class Round(NamedTuple):
    """One round of a simulation: a total and a length for each batch or replication."""

    totals: ArrayLike
    lengths: ArrayLike
    rare_events: float


def run_until_enough(
    next_round: Callable[[], Round],
    event: str,
    *,
    length_argument: str,
    most_rounds: int | None,
    enough: float = ENOUGH_EVENTS,
    progress: bool | None = None,
) -> Estimate:
    """Σ totals / Σ lengths, over as many rounds as it takes to see ``enough`` of the ``event``.

    If ``most_rounds`` would not do, there is no estimate. With ``None`` the user has fixed the
    length through ``length_argument``, and gets one round, with a warning if that was too short.
    """
    rounds = [next_round()]
    seen = rounds[0].rare_events
    with progress_bar(show=progress, total=enough, initial=min(seen, enough), desc=event) as bar:
        while seen < enough and most_rounds is not None:
            hoped_for = (seen + 3 * np.sqrt(seen) + 5) * most_rounds / len(rounds)
            if len(rounds) >= most_rounds or hoped_for < enough:
                raise ConvergenceError(
                    f"The simulation saw {int(seen)} {event}, too few to reach the {enough:.0f} "
                    f"that a sound interval needs; set {length_argument} to run it for longer."
                )
            rounds.append(next_round())
            seen += rounds[-1].rare_events
            bar.update(min(rounds[-1].rare_events, enough - bar.n))
    warn_of_too_few(seen, event, length_argument, enough)
    # Neighbouring batches are pooled, so that they grow with the run and stay independent.
    pairs = np.hstack([np.broadcast_arrays(each.totals, each.lengths) for each in rounds])
    return Estimate.from_ratio(*pairs.reshape(2, -1, len(rounds)).sum(axis=2))


def warn_of_too_few(
    seen: float, event: str, length_argument: str, enough: float = ENOUGH_EVENTS
) -> None:
    """Say so, if a run had too few of its rare event."""
    if seen < enough:
        warn(
            AccuracyWarning(
                f"The simulation saw {int(seen)} {event}, and a sound interval needs {enough:.0f}, "
                f"so this one may be too narrow; raise {length_argument}."
            )
        )


def random_stream(seed: int | None) -> np.random.Generator:
    """A private stream for one simulation; ``None`` draws a fresh seed."""
    return np.random.default_rng(None if seed is None else checks.integer("seed", seed))


def refuse_endless(names: str, events: float) -> None:
    """Refuse a simulation that would not end. ``names`` are the arguments that make it so long."""
    if events > MAX_EVENTS:
        raise InputError(
            f"The {names} call for about {events:.2g} simulated events, "
            f"and the limit is {MAX_EVENTS:g}."
        )
