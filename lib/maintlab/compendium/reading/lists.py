"""Where the entries of a typed list begin and end."""

import re
import reprlib

from maintlab.compendium.reading.numbers import (
    CURRENCY,
    GROUPED,
    may_be_thousands,
    split_currency,
    tidy,
)
from maintlab.numerics.errors import InputError

_BRACKETS = str.maketrans("()", "[]")
_THOUSANDS = r"[1-9]\d{0,2},\d{3}(?!\d)"


def split(name: str, text: str) -> str | list[str]:
    """The entries of a list, one level down; or the text itself if it holds one number."""
    text = tidy(text).translate(_BRACKETS)
    bracketed = text.startswith("[") and text.endswith("]")
    inner = text[1:-1].strip() if bracketed else text
    if "[" in inner or "]" in inner:
        rows = _bracketed_groups(inner) or _bracketed_groups(text)
        if rows in ([], [text]):
            raise InputError(f"{name} has brackets that do not make a list: {reprlib.repr(text)}.")
        return rows
    if not bracketed and _is_one_grouped_number(name, text):
        return text
    inner = re.sub(rf"(?<=\d) (?=%|{CURRENCY}(?:[,;]|$| \d.*{CURRENCY}$))", "", inner)
    inner = re.sub(rf"(?<![\dA-Z])({CURRENCY}) ", r"\1", inner).rstrip(",; ")
    if ";" in inner:
        return [part.strip() for part in inner.split(";")]
    if " " in inner and not re.search(r", | ,", inner):
        return inner.split()
    if doubt := doubtful_commas(inner):
        raise InputError(f"{name} is {reprlib.repr(text)}, {doubt}.")
    if bracketed or " " in inner or inner.count(",") > 1 or ("," in inner and "." in inner):
        return [part.strip() for part in inner.split(",")] if inner else []
    return text if text.endswith(tuple(",;")) else inner


def doubtful_commas(entries: str) -> str:
    """Why some commas of a flat list may not separate its entries, if that is so."""
    is_spaced = re.search(r", +[^\s\]]|\S +,", entries)
    is_money = re.search(rf"{CURRENCY} ?{_THOUSANDS}|\d,\d+ ?{CURRENCY}(?![\d ])", entries)
    if is_spaced and re.search(r"\d,\d", entries) and "." not in entries:
        marked = "decimals or thousands"
    elif is_money or (is_spaced and re.search(rf"(?<![\d.]){_THOUSANDS}", entries)):
        marked = "thousands"
    else:
        return ""
    return (
        f"where some commas may mark {marked}; write the numbers with no commas in them, "
        "and a space after every comma between them"
    )


def _is_one_grouped_number(name: str, text: str) -> bool:
    """``1,234.5`` and ``1,000,000`` are; ``100,200,300`` and ``100 200`` are refused."""
    amount, currency = split_currency(text)
    grouped = GROUPED.fullmatch(amount)
    if not grouped or may_be_thousands(text):
        return False
    mark = grouped["mark"]
    is_list_too = mark == " " or (mark == "," and not grouped["rest"])
    if is_list_too and not currency and f"{mark}0" not in amount:
        raise InputError(
            f"{name} is {text!r}, which may be one number or several; "
            "leave out thousands marks, or put the list in brackets."
        )
    return True


def _bracketed_groups(text: str) -> list[str]:
    """The outermost ``[...]`` groups, or none if anything but separators lies between them."""
    groups, depth, start = [], 0, 0
    for place, character in enumerate(text):
        if character == "[":
            start, depth = (place if depth == 0 else start), depth + 1
        elif character == "]" and depth > 0:
            depth -= 1
            if depth == 0:
                groups.append(text[start : place + 1])
        elif depth == 0 and character not in ",; ":
            return []
    return groups if depth == 0 else []
