"""The overview notebook's figure."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from maintlab.compendium.plots import style
from maintlab.compendium.scoreboard import VERDICTS

_FILLS = [style.REPLACE, style.SKY, style.VERMILION, "white"]
_HATCHES = ["", "", "///", ""]


def verdict_plot(score: pd.DataFrame) -> Figure:
    """A bar for each row of a scoreboard, divided by verdict."""
    figure, axes = plt.subplots(figsize=(style.ONE_PANEL[0], 2.8))
    labels = [f"{paper} ({count})" for paper, count in score["printed"].items()]
    shares = 100 * score[VERDICTS].div(score["printed"], axis=0)
    starts = shares.cumsum(axis=1) - shares
    for verdict, fill, hatch in zip(VERDICTS, _FILLS, _HATCHES, strict=True):
        axes.barh(
            labels,
            shares[verdict],
            left=starts[verdict],
            height=0.65,
            color=fill,
            hatch=hatch,
            edgecolor=style.INK,
            linewidth=0.6,
            label=verdict,
        )
    axes.invert_yaxis()
    axes.set(xlim=(0, 100.2), xlabel="share of printed values, %", ylabel="paper (values)")
    figure.legend(loc="outside upper right", ncols=len(VERDICTS))
    return figure
