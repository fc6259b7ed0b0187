"""A case as a file gives it, before its values are read."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from maintlab.numerics.errors import InputError

# Headings that describe a case and set no parameter.
NAME_HEADINGS = {"name", "case", "label"}
NOTE_HEADINGS = {"note", "notes", "comment", "comments", "remark", "remarks", "description"}


@dataclass(frozen=True)
class Case:
    """The parameters that one case sets. ``fault`` says why its row could not be read."""

    given: dict[str, Any]
    name: str = ""
    note: str = ""
    fault: str = ""
    extra: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_pairs(cls, pairs: Iterable[tuple[str, Any]], fault: str = "") -> "Case":
        """From headings and their values."""
        entries = by_heading(pairs)
        name, note = (
            " ".join(str(entries.pop(key)) for key in list(entries) if key in headings)
            for headings in (NAME_HEADINGS, NOTE_HEADINGS)
        )
        return cls(entries, name, note, fault)


def heading(text: object) -> str:
    """``" Arrival Rate "`` and ``"arrival-rate"`` are both ``arrival_rate``."""
    return re.sub(r"[\s_-]+", "_", str(text).strip().strip("\"'\ufeff\u200b").strip().lower())


def by_heading(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """The values under their plain headings, none of which may repeat."""
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if heading(key) in entries:
            raise InputError(f"{heading(key)} is given twice.")
        entries[heading(key)] = value
    return entries
