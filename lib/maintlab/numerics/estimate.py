"""The answer of a simulation: a mean with its confidence interval."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from maintlab.numerics import checks
from maintlab.numerics.display import summary_html
from maintlab.numerics.errors import InputError

CONFIDENCE = 0.99
MAX_EVENTS = 1e10  # Hours of work, one event at a time.


@dataclass(frozen=True)
class Estimate:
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
