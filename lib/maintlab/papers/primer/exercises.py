"""Checks of the primer's exercises. The library's own solver supplies the answers."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from maintlab.compendium import paths
from maintlab.compendium.exercises import agrees
from maintlab.models.aging import AgingMachine


def _press() -> tuple[AgingMachine, float]:
    example = paths.inputs("primer")
    return AgingMachine(**example["machine"]), example["discount"]


def check_1(cost: float) -> str | None:
    """The least cost of three weeks, from the worn state."""
    press, discount = _press()
    if agrees(cost, press.solve(discount, 3).values[1, 0], within=1e-3):
        return None
    return "Find the best cost of two weeks from each state first, and discount it once more."


def check_2(discount: float) -> str | None:
    """The discount at which running and replacing a worn press cost the same."""
    press, _ = _press()

    def replaces(factor: float) -> float:
        return 1 if press.solve(factor).action(1, 1) == "replace" else -1

    if abs(discount - brentq(replaces, 0.5, 0.999, xtol=1e-5)) <= 1e-3:
        return None
    return "At that discount one action is still clearly better in the worn state."


def check_3(cost: float) -> str | None:
    """The least cost from new, once a poor press may be overhauled."""
    press, discount = _press()
    overhaul = np.full((4, 4), np.inf)
    overhaul[2, 1] = paths.inputs("primer")["overhaul"]
    if agrees(cost, replace(press, repair_cost=overhaul).solve(discount).cost, within=1e-4):
        return None
    return "An overhauled press runs that same week, so it also pays a worn one's running cost."


def check_4(bracket: Callable[[int], Any]) -> str | None:
    """The two bounds on the average cost after n steps."""
    press, _ = _press()
    for steps in 2, 5, 30:
        growth = press.solve(None, steps).values - press.solve(None, steps - 1).values
        if not agrees(bracket(steps), (growth.min(), growth.max())):
            return f"It is wrong for n = {steps}. Give the lower bound first, and do not discount."
    return None
