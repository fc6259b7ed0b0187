"""One way to draw any result."""

from importlib import import_module

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from maintlab.compendium.plots import style
from maintlab.numerics.errors import InputError
from maintlab.numerics.estimate import Estimate
from maintlab.numerics.results import Result


def plot(result: Result) -> Figure:
    """A matplotlib figure of a result: for a solution, its policy."""
    if not isinstance(result, Result):
        raise InputError(f"plot takes what a solver returns, not a {type(result).__name__}.")
    with mpl.rc_context():
        style.use()
        if isinstance(result, Estimate):
            return _interval(result)
        # A result of maintlab.models.<name> is drawn by maintlab.papers.<name>.
        name = type(result).__module__.split(".")[2]
        return import_module(f"maintlab.papers.{name}.plots").plot(result)


def checklist(title: str, holds: dict[str, bool]) -> Figure:
    """Which of some named conditions hold."""
    figure, axes = plt.subplots(figsize=(style.ONE_PANEL[0], 0.6 + 0.3 * len(holds)))
    for row, (name, is_met) in enumerate(holds.items()):
        word, colour = ("holds", style.BLUE) if is_met else ("fails", style.VERMILION)
        axes.text(0, row, word, color=colour, weight="bold", va="center")
        axes.text(0.1, row, style.literal(name), va="center")
    axes.set(title=title, ylim=(len(holds) - 0.5, -0.5))
    axes.set_axis_off()
    return figure


def _interval(estimate: Estimate) -> Figure:
    figure, axes = plt.subplots(figsize=(style.ONE_PANEL[0], 1.4))
    axes.errorbar(estimate.mean, 0, xerr=estimate.half_width, marker="o", capsize=5)
    axes.set(xlabel=f"simulated mean, with its {estimate.confidence:.0%} interval", yticks=[])
    axes.spines["left"].set_visible(False)
    return figure
