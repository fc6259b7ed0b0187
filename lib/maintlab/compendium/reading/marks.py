"""Whether ``12.500`` or ``12,500`` has decimals or thousands, judged by the numbers around it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from maintlab.compendium.reading import numbers
from maintlab.numerics.errors import InputError, InputWarning, warn

_DECIMAL = re.compile(r"[+-]?\d+([.,])\d+([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Marks:
    """The marks that some cells use, beyond doubt, for decimals and for thousands."""

    decimal: set[str]
    thousands: set[str]

    @classmethod
    def of(cls, cells: Iterable[Any]) -> "Marks":
        """From the cells that can be read in one way only."""
        marks = cls(set(), set())
        for text in {cell for cell in cells if isinstance(cell, str)}:
            amount = numbers.split_currency(numbers.tidy(text))[0].rstrip("% ")
            if numbers.may_be_thousands(amount):
                continue
            if grouped := numbers.GROUPED.fullmatch(amount):
                marks.thousands.add(grouped["mark"])
                marks.decimal.update((grouped["rest"] or "")[:1])
            elif plain := _DECIMAL.fullmatch(amount):
                marks.decimal.add(plain[1])
        return marks


def settled(name: str, cell: Any, column: Marks, table: Marks, delimiter: str | None) -> Any:
    """The cell, rewritten if need be so that it can be read on its own; or a refusal."""
    if not isinstance(cell, str):
        return cell
    amount, currency = numbers.split_currency(numbers.tidy(cell))
    if not numbers.may_be_thousands(amount):
        return cell
    mark, other = ".," if "." in amount else ",."
    if mark in column.thousands:
        is_thousands, is_decimal = mark not in column.decimal, False
    elif mark in table.decimal:
        is_thousands, is_decimal = False, other not in table.decimal
    else:
        # Among 2.5 and 3.75, a 1,250 is as likely to be a slip of the hand.
        is_thousands = mark in table.thousands or other in table.decimal - column.decimal
        is_decimal = mark == "." and not table.decimal and delimiter != ";" and not currency
    if is_thousands:
        said = f"the {'point' if mark == '.' else 'comma'} in numbers such as 1{mark}000"
        warn(InputWarning(f"In {name}, {said} was taken to mark thousands, as the table suggests."))
        return currency + amount.replace(mark, "")
    if is_decimal:
        return currency + amount.replace(",", ".") + ("0" if currency else "")
    if currency and not table.decimal:
        return cell
    raise InputError(f"{name} is {numbers.in_doubt(amount)}.")
