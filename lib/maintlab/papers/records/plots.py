"""Pictures of a fit, and of how sure its policy is."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter

from maintlab.compendium.plots import style
from maintlab.models.records import InspectionFit
from maintlab.numerics.checks import Array

if TYPE_CHECKING:
    from maintlab.papers.records.sureness import Sureness

_MOST_ROWS = 24
_SMALLEST_SHARE = 0.005
_MOST_RULES = 4


def plot(result: InspectionFit) -> Figure:
    """The rates with their intervals, and the observed shares beside the expected ones."""
    shares = result.shares()
    shares = shares[(shares["observed"] > 0) | (shares["expected"] > _SMALLEST_SHARE)]
    most = (shares["pairs"] * shares[["observed", "expected"]].max(axis=1)).nlargest(_MOST_ROWS)
    shares = shares[shares.index.isin(most.index)]
    height = 1.2 + 0.2 * max(len(shares), len(result.rates), 8)
    figure, (left, right) = plt.subplots(1, 2, figsize=(style.TWO_PANELS[0], height))
    _rates(left, result)
    rows = np.arange(len(shares))
    right.barh(rows, shares["observed"], color=style.SKY, label="observed")
    right.plot(shares["expected"], rows, "|", color=style.INK, ms=10, mew=2, label="expected")
    moves = zip(shares.index, shares["pairs"], strict=True)
    _label_rows(right, [f"{origin} ({pairs:,}) → {target}" for (origin, target), pairs in moves])
    right.xaxis.set_major_formatter(PercentFormatter(1))
    working = " still working" if result.exact_failure else ""
    right.set(title="The condition at the next visit", xlabel=f"share of those{working} (number)")
    figure.legend(*right.get_legend_handles_labels(), loc="outside lower right", ncols=2)
    return figure


def sureness(found: "Sureness") -> Figure:
    """The fitted policy's cost under each generator, and its regret where another is better."""
    figure, axes = plt.subplots()
    best, table = found.regrets.argmin(axis=1), found.table()
    commonest = np.argsort(-np.bincount(best, minlength=len(found.rules)), kind="stable")
    groups = [[rule] for rule in commonest[:_MOST_RULES]] + [list(commonest[_MOST_RULES:])]
    for rules, colour, marker in zip(groups, style.COLOURS, style.MARKERS, strict=False):
        if (chosen := np.isin(best, rules)).any():
            name = table["replace in"][rules[0]] if len(rules) == 1 else "other states"
            label = f"{name}: {chosen.mean():.0%}" + " (the fitted policy)" * (rules == [0])
            points = found.costs[chosen, 0], found.regrets[chosen, 0]
            axes.plot(*points, marker, color=colour, alpha=0.65, label=style.literal(label))
    axes.set(xlabel="cost of the fitted policy", ylabel="what keeping to it would lose")
    figure.legend(
        title="For this generator it is best to replace in",
        loc="outside upper left",
        alignment="left",
    )
    return figure


def iterates(names: Sequence[str], rates: Array, best: Array) -> Figure:
    """Each rate at each step of a search, with its maximum-likelihood value."""
    figure, axes = plt.subplots()
    steps = np.arange(len(rates))
    for move, path in enumerate(rates.T):
        label = style.literal(f"{names[move]} → {names[move + 1]}")
        axes.plot(steps, path, marker=style.MARKERS[move % len(style.MARKERS)], label=label)
    axes.plot([steps[-1] + 0.5] * len(best), best, **style.PRINTED, label="the library's fit")
    axes.set(xlabel="step", ylabel="rate per year")
    style.whole_ticks(axes.xaxis)
    figure.legend(loc="outside right center")
    return figure


def _rates(axes: Axes, fit: InspectionFit) -> None:
    """On a scale of logarithms, with an arrow for an interval that reaches 0 or infinity."""
    table = fit.rates
    with np.errstate(divide="ignore"):
        rate, low, high = np.log10(table[["rate", "low", "high"]].to_numpy().T)
    known = np.concatenate([low, high, rate[np.isfinite(high)]])
    known = known[np.isfinite(known)] if np.isfinite(known).any() else np.zeros(1)
    first, last, rows = known.min() - 0.3, known.max() + 0.3, np.arange(len(table))
    axes.hlines(rows, low.clip(first), high.clip(None, last), color=style.BLUE)
    inside = (first < rate) & (rate < last)
    axes.plot(rate[inside], rows[inside], "o", color=style.BLUE)
    for end, marker, is_open in (first, "<", np.isinf(low)), (last, ">", np.isinf(high)):
        axes.plot([end] * is_open.sum(), rows[is_open], marker, color=style.VERMILION)
    factors = [1, 2, 5] if last - first < 2.2 else [1]
    decades = range(int(first) - 1, int(last) + 1, 1 + int(last - first) // 6)
    ticks = [factor * 10.0**decade for decade in decades for factor in factors]
    ticks = [tick for tick in ticks if first <= np.log10(tick) <= last]
    axes.set_xticks(np.log10(ticks), [f"{tick:g}" for tick in ticks])
    _label_rows(axes, [f"{origin} → {target}" for origin, target in table.index])
    unit = fit.time_unit or "unit of time"
    axes.set(title="Rates, with 95% intervals", xlabel=f"moves per {unit}")


def _label_rows(axes: Axes, labels: Sequence[str]) -> None:
    axes.set_yticks(range(len(labels)), map(style.literal, labels), fontsize=9)
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(len(labels) - 0.4, -0.6)
