"""What several commands print."""

import json
import sys
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from maintlab.compendium.answer import Answer

if TYPE_CHECKING:
    from maintlab.compendium.running.execution import Execution
    from maintlab.compendium.running.reproduce import Destination

_WIDTH = 96
_LONGEST_TABLE = 24
_ROWS_OF_A_LONG_TABLE = 12
_LONGEST_VALUE = 70


def answer_as_text(answer: Answer) -> str:
    """The advice, the policy, the notices and the defaults used."""
    parts = [_wrapped(answer.recommendation), _policy_table(answer)]
    if answer.notices:
        parts.append("\n".join(_wrapped(f"Notice: {text}", "  ") for text in answer.notices))
    if answer.defaults_used:
        parts.append(f"Taken from the built-in example:\n{listed(answer.defaults_used)}")
    return "\n\n".join(parts)


def listed(values: Mapping[str, Any]) -> str:
    """A line for each parameter, with a long value cut short."""
    texts = {name: json.dumps(value, ensure_ascii=False) for name, value in values.items()}
    return "\n".join(
        f"  {name}: {textwrap.shorten(text, _LONGEST_VALUE, placeholder=' ...')}"
        for name, text in texts.items()
    )


def report_failures(executions: Mapping[str, "Execution"], destination: "Destination") -> bool:
    """Say where each failed notebook stopped. Returns whether any did."""
    failures = {name: each.failure for name, each in executions.items() if each.failure}
    for name, failure in failures.items():
        place = f" in cell {failure.cell_number}" if failure.cell_number else ""
        lines = [f"maintlab: {name} stopped{place}: {failure.message}"]
        if failure.cell_source and not failure.is_refusal:
            lines.append(textwrap.indent(failure.cell_source, "    "))
        lines.append(f"The partly run notebook is {destination.notebook(name, failed=True)}")
        print("\n".join(lines), file=sys.stderr)
    return bool(failures)


def say_where(destination: "Destination") -> None:
    """Name the folders that a run has filled."""
    for label, folder in [
        ("Executed notebooks:", destination.notebooks),
        ("Figures:", destination.figures),
        ("Tables and ledger:", destination.results),
    ]:
        if folder.is_dir():
            print(f"{label:<20}{folder}")


def _wrapped(text: str, indent: str = "") -> str:
    options: dict[str, Any] = {"break_on_hyphens": False, "break_long_words": False}
    lines = text.splitlines()
    return "\n".join(
        textwrap.fill(line, _WIDTH, subsequent_indent=indent, **options) for line in lines
    )


def _policy_table(answer: Answer) -> str:
    frame = answer.solution.to_frame()
    shown = frame if len(frame) <= _LONGEST_TABLE else frame.head(_ROWS_OF_A_LONG_TABLE)
    text = shown.to_string(index=False, float_format="{:.6g}".format, na_rep="")
    if shown is not frame:
        text += f"\n... and {len(frame) - len(shown):,} more rows, which --out saves in policy.csv."
    return text
