"""What a ``bench_<part>.py`` module declares, in lists named ``BENCHMARKS`` and ``TIMED``.

A ``Contender`` does its untimed preparation and returns the call to time. Each one runs in a
process of its own, so that peak memory is its alone; import peers inside the contender.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from numpy.typing import ArrayLike

Call = Callable[[], ArrayLike]
Contender = Callable[[], Call]


@dataclass(frozen=True)
class Race:
    """Ours beside one or more peers; the ratio is taken against the fastest that agrees."""

    work: str
    ours: Contender
    peers: dict[str, Contender]
    target: float | None  # peer's time / ours
    tolerance: float  # largest gap between the answers, relative to our largest entry
    remark: str = ""  # the peer's settings, and why the tolerance is what it is
    missing: Callable[[], str] = str  # why the peers cannot run here, if they cannot


class OwnTime(NamedTuple):
    """What a call returns if it times itself, as a peer in another language must."""

    answer: ArrayLike
    seconds: float


@dataclass(frozen=True)
class Budget:
    """Ours alone, against a time and perhaps a memory limit."""

    work: str
    ours: Contender
    seconds: float
    gigabytes: float | None = None


@dataclass(frozen=True)
class Timed:
    """One call, with nothing to prepare, whose median CPU time is held against a target."""

    label: str
    call: Callable[[], object]
    target_seconds: float


@dataclass(frozen=True)
class Growth:
    """One solver from its usual size to at least ten times that."""

    work: str
    unit: str  # what ``sizes`` counts
    sizes: Sequence[int]
    ours: Callable[[int], Call]
    needed_exponent: float  # the job needs time of order size ** needed_exponent
