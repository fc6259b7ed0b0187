"""Readers that turn a parameter, as a person typed it, into a value.

Papermill hands over ``1e-3``, ``false``, ``0,9`` and ``[1,2]`` as strings, and so does a CSV file.
A reader takes the parameter's name and either such text or a ready value. It reads what can be
meant in one way only, and refuses the rest by name. Text is parsed, never evaluated. Ranges and
shapes are the model's business.
"""

import math
import re
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from maintlab.numerics import checks
from maintlab.numerics.errors import InputError, InputWarning, warn

Reader = Callable[[str, Any], Any]

_PLAIN = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf|infinity)", re.IGNORECASE)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[,. '’_])\d{3}((?P=mark)\d{3})*(?P<rest>[.,]\d+)?"
)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FLAGS = {"true": True, "yes": True, "on": True, "1": True}
_FLAGS |= {"false": False, "no": False, "off": False, "0": False}
_NOTHING = {"", "none", "null", "~"}
_BRACKETS = str.maketrans("()", "[]")
_DEEPEST_LIST = 4


def number(name: str, value: Any) -> float:
    """``0.9``, ``9e-1``, ``0,9``, ``90%`` or ``9/10``."""
    if isinstance(value, str):
        value = _number_from_text(name, _tidy(value))
    result = checks.number(name, value)
    # Whole numbers stay whole, so that they are shown as they were typed.
    return value if type(value) is int else result


def integer(name: str, value: Any) -> int:
    """A whole number; ``3.0`` and ``1e3`` count."""
    return checks.integer(name, number(name, value), at_least=-(2**63))


def discount(name: str, value: Any) -> float:
    """A discount factor. ``90%`` is 0.9, but ``5%`` is surely a rate of interest."""
    factor = number(name, value)
    is_percentage = isinstance(value, str) and "%" in value
    rate = factor / 100 if 2 <= factor < 50 and not is_percentage else factor
    if not 0 <= rate < 0.5:
        return factor
    meant = f"for {100 * rate:g}% interest a period, write {1 / (1 + rate):.6g}"
    meant = meant if rate else "for no discounting, write none"
    if is_percentage or factor > 1:
        raise InputError(f"{name} is a factor and not a rate, so it is not {value}; {meant}.")
    warn(InputWarning(f"{name} is {factor:g}, so the next period counts for little; {meant}."))
    return factor


def discount_rate(name: str, value: Any) -> float:
    """A continuous rate of interest. ``5%`` is 0.05, and ``0.95`` may be a factor."""
    rate = number(name, value)
    if 0.8 <= rate < 1:
        meant = f"for a factor of {rate:g} per unit time, write {-math.log(rate):.6g}"
        warn(InputWarning(f"{name} is taken as {100 * rate:g}% interest per unit time; {meant}."))
    return rate


def flag(name: str, value: Any) -> bool:
    """True or false, yes or no, on or off, 1 or 0, in any case."""
    text = _tidy(str(value)).lower()
    if text not in _FLAGS:
        raise InputError(f"{name} must be true or false, not {reprlib.repr(value)}.")
    return _FLAGS[text]


def word(name: str, value: Any) -> str:
    """The name of a variant or form, in any case."""
    if not isinstance(value, str):
        raise InputError(f"{name} must be a word, not {reprlib.repr(value)}.")
    return _tidy(value).lower()


def text(name: str, value: Any) -> str:
    """Any text, as it stands."""
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {reprlib.repr(value)}.")
    return value


def names(name: str, value: Any) -> list[str]:
    """``[good, worn]`` or ``good, worn``."""
    entries = value.strip("[] ").split(",") if isinstance(value, str) else value
    return [str(entry).strip() for entry in entries]


def number_or_numbers(name: str, value: Any) -> Any:
    """A number, or a list of any depth. Without brackets, ``0,9`` is the number 0.9."""
    return _nested(name, value, 0)


def numbers(name: str, value: Any) -> list[float]:
    """``[1, 2.5]``, ``1 2.5`` or ``1; 2,5``. One number is a list of one."""
    if isinstance(value, str) and re.fullmatch(r"[+-]?\d+,\d+", text := _tidy(value)):
        raise InputError(
            f"{name} is {text!r}, which may be one number or two; "
            f"write [{text.replace(',', '.')}] or [{text.replace(',', ', ')}]."
        )
    result = number_or_numbers(name, value)
    result = result if isinstance(result, list) else [result]
    if any(isinstance(entry, list) for entry in result):
        raise InputError(f"{name} must be a list of numbers, not {reprlib.repr(value)}.")
    return result


def matrix(name: str, value: Any) -> list[list[float]]:
    """``[[0.5, 0.5], [0, 1]]``, or ``0.5 0.5; 0 1``."""
    result = number_or_numbers(name, value)
    if not isinstance(result, list) or not all(isinstance(row, list) for row in result):
        raise InputError(
            f"{name} must be a list of rows, as in [[1, 2], [3, 4]], not {reprlib.repr(value)}."
        )
    return result


def matrix_with_gaps(name: str, value: Any) -> list[list[float | None]]:
    """A matrix in which ``null`` or an empty cell is ``None``: something that is not offered."""
    return matrix(name, value)  # type: ignore[return-value]


def optional(reader: Reader) -> Reader:
    """``reader``, or ``None`` for the words none and null."""

    def read(name: str, value: Any) -> Any:
        nothing = value is None or (isinstance(value, str) and _tidy(value).lower() in _NOTHING)
        return None if nothing else reader(name, value)

    return read


def may_be_thousands(text: str) -> bool:
    """Whether this is like ``1,250`` or ``1.250``, which some countries read as 1250."""
    return _MAYBE_THOUSANDS.fullmatch(_tidy(text)) is not None


def _tidy(text: str) -> str:
    """Without the special spaces, minus signs and quotes that word processors put in."""
    return " ".join(re.sub("[−–]", "-", text).split()).strip("\"'“”‘’ \u200b\ufeff")


def _number_from_text(name: str, text: str) -> float:
    if text.endswith("%") and text.count("%") == 1:
        return float(f"{_number_from_text(name, text[:-1].strip()) / 100:.15g}")
    if re.fullmatch(r"[^/]*\d */ *[\d.][^/]*", text):
        top, bottom = (_number_from_text(name, part.strip()) for part in text.split("/"))
        if bottom == 0:
            raise InputError(f"{name} is {text!r}, which divides by zero.")
        return top / bottom
    if "," in text and may_be_thousands(text):
        raise InputError(
            f"{name} is {text!r}, where the comma may mark decimals or thousands; "
            f"write {text.replace(',', '.')} or {text.replace(',', '')}."
        )
    plain = text
    grouped = _GROUPED.fullmatch(text)
    if grouped and not may_be_thousands(text) and grouped["mark"] not in (grouped["rest"] or ""):
        plain = text.replace(grouped["mark"], "")
    plain = plain.replace(",", ".")
    if not _PLAIN.fullmatch(plain):
        raise InputError(f"{name} must be a number, not {reprlib.repr(text)}.")
    return int(plain) if re.fullmatch(r"[+-]?\d{1,18}", plain) else float(plain)


def _nested(name: str, value: Any, depth: int) -> Any:
    if depth > _DEEPEST_LIST:
        raise InputError(f"{name} has lists within lists more than {_DEEPEST_LIST} deep.")
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, str):
        value = _split(name, _tidy(value).translate(_BRACKETS))
    if isinstance(value, list | tuple):
        return [_nested(f"{name}[{i}]", entry, depth + 1) for i, entry in enumerate(value)]
    return number(name, value)


def _split(name: str, text: str) -> str | list[str]:
    """The entries of a list, one level down; or the text itself if it holds one number."""
    bracketed = text.startswith("[") and text.endswith("]")
    inner = text[1:-1].strip() if bracketed else text
    if "[" in inner or "]" in inner:
        rows = _bracketed_groups(inner) or _bracketed_groups(text)
        if rows in ([], [text]):
            raise InputError(f"{name} has brackets that do not make a list: {reprlib.repr(text)}.")
        return rows
    if not bracketed and _GROUPED.fullmatch(text) and not may_be_thousands(text):
        raise InputError(
            f"{name} is {text!r}, which may be one number or several; "
            "leave out thousands marks, or put the list in brackets."
        )
    inner = re.sub(" %", "%", inner).rstrip(",; ")
    if ";" in inner:
        return [part.strip() for part in inner.split(";")]
    if re.search(r", | ,", inner):
        if re.search(r"\d,\d", inner) and "." not in inner:
            raise InputError(
                f"{name} is {reprlib.repr(text)}, where some commas may mark decimals; "
                "use decimal points, or separate the entries with semicolons."
            )
        return [part.strip() for part in inner.split(",")]
    if " " in inner:
        return inner.split()
    if bracketed or inner.count(",") > 1 or ("," in inner and "." in inner):
        return inner.split(",") if inner else []
    return text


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
