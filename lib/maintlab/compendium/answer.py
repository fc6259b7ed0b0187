"""The answer to one case: what a notebook shows, and what the command line prints and saves."""

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any

from maintlab.numerics.errors import AccuracyWarning, InputWarning
from maintlab.numerics.results import Result, plain


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer:
    """A solved case. A paper's ``answer`` gives the first six fields, and ``cases`` the rest.

    Attributes:
        policy: The policy in one line, for a batch summary.
        recommendation: What to do and what it costs, as plain text.
        unused: Parameters that play no part in this case, whose defaults need no mention.
        case: Every parameter, as it was read.
        defaults_used: The values that the case inherited from the paper's example.
        notices: What was changed or assumed on the way, and any doubt about the numbers.
    """

    model: Any
    solution: Result
    cost: float
    policy: str
    recommendation: str
    unused: tuple[str, ...] = ()
    case: SimpleNamespace = field(default_factory=SimpleNamespace)
    defaults_used: Mapping[str, Any] = field(default_factory=dict)
    notices: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The contents of ``answer.json``."""
        entries = {
            "cost": self.cost,
            "policy": self.policy,
            "recommendation": self.recommendation,
            "parameters": vars(self.case),
            "defaults_used": self.defaults_used,
            "notices": self.notices,
        }
        return plain(entries)

    def record(self) -> dict[str, Any]:
        """What a batch keeps of the answer. The cost is text, so that no digit is lost."""
        return {
            "cost": repr(float(self.cost)),
            "policy": self.policy,
            "recommendation": self.recommendation,
            "notices": list(self.notices),
            "defaults_used": list(self.defaults_used),
        }

    def to_json(self) -> str:
        """The text of ``answer.json``."""
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def with_notices(self, earlier: Iterable[str]) -> "Answer":
        """The same answer, with the notices from reading its files before its own."""
        return replace(self, notices=tuple(dict.fromkeys([*earlier, *self.notices])))


@contextmanager
def collected_notices() -> Iterator[list[str]]:
    """A list that takes the text of each warning, once, in place of its being shown."""
    notices: list[str] = []

    def collect(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in notices:
            notices.append(str(message))

    with warnings.catch_warnings():
        for category in InputWarning, AccuracyWarning:
            warnings.simplefilter("always", category)
        warnings.showwarning = collect
        yield notices
