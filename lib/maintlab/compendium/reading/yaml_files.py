"""Cases from YAML or JSON: one mapping, a list of them, or a grid.

Every scalar stays text for the parameter readers. YAML's own rules would make ``010`` eight,
``1:30`` ninety and a plant called ``no`` false.
"""

import itertools
import math
import re
from pathlib import Path
from typing import Any

import yaml

from maintlab.compendium.reading.case import Case, by_heading
from maintlab.numerics.errors import InputError

LARGEST_GRID = 100_000


class _TextLoader(yaml.BaseLoader):
    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Any, Any]:
        pairs = self.construct_pairs(node, deep=True)
        merged = [value for key, value in pairs if key == "<<"]
        merged = merged[0] if merged and isinstance(merged[0], list) else merged
        own = by_heading(pair for pair in pairs if pair[0] != "<<")
        if not all(isinstance(mapping, dict) for mapping in merged):
            raise InputError(f"The << near line {node.start_mark.line + 1} must name a mapping.")
        return {key: value for mapping in [*merged[::-1], own] for key, value in mapping.items()}

    def construct_sequence(self, node: Any, deep: bool = False) -> list[Any]:
        typed = node.start_mark.buffer[node.start_mark.pointer : node.end_mark.pointer]
        if node.flow_style and re.fullmatch(r"\[[-+\d\s,;eE]*\]", typed):
            # YAML would split a decimal comma without a word.
            if ";" in typed:
                return [entry.strip() for entry in typed[1:-1].split(";")]
            if re.search(r"\d,\d", typed) and re.search(r", +[-+\d]", typed):
                raise InputError(
                    f"Line {node.start_mark.line + 1} has {typed}, where some commas may mark "
                    "decimals; use decimal points, and a space after every comma."
                )
        return super().construct_sequence(node, deep=True)


def read_yaml(path: Path, text: str) -> list[Case]:
    """The cases of a file. Beside ``cases`` or ``grid``, other keys hold for every case."""
    content = _load(path, text)
    if isinstance(content, list):
        content = {"cases": content}
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold lines such as 'arrival_rate: 3', or a list of cases.")
    listed, grid = content.pop("cases", [{}]), content.pop("grid", {})
    if not isinstance(listed, list) or not all(isinstance(case, dict) for case in listed):
        raise InputError(f"Each case in {path} must be a mapping, such as '- arrival_rate: 3'.")
    if not isinstance(grid, dict) or not all(isinstance(axis, list) for axis in grid.values()):
        raise InputError(f"The grid in {path} must give each parameter a list of values.")
    size = len(listed) * math.prod(map(len, grid.values()))
    if size > LARGEST_GRID:
        raise InputError(f"{path} makes {size:,} cases, and the limit is {LARGEST_GRID:,}.")
    for name in grid:
        if any(name in case for case in listed):
            raise InputError(f"{name} is set both by the grid and by a case in {path}.")
    points = [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]
    return [
        Case.from_pairs((content | case | point).items()) for case in listed for point in points
    ]


def _load(path: Path, text: str) -> Any:
    # Editors indent with tabs and web pages with no-break spaces; YAML takes neither.
    spaced = text.replace("\xa0", " ").expandtabs(4)
    try:
        return yaml.load(spaced, _TextLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f" at line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or getattr(error, "reason", "")
        raise InputError(f"{path} is not valid YAML{place}: {problem}.") from None
