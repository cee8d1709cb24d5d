"""A calibrated model's smiles, beside the quotes."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..._show import markup
from ..._show.canvas import GREY, label, panels, pen, picture

_MOST_SMILES = 9


def draw_fit(figure: Figure, quotes: pd.DataFrame) -> None:
    groups = [rows for _, rows in quotes.groupby("expiry")]
    shown = np.unique(np.linspace(0, len(groups) - 1, _MOST_SMILES).round().astype(int))
    columns = min(len(shown), 3)
    count = math.ceil(len(shown) / columns)
    grid = list(panels(figure, 1 + 2.3 * count, count, columns).flat)
    for axes, index in zip(grid, shown, strict=False):
        rows = groups[index]
        bids = rows["implied_bid"].fillna(rows["implied"])
        axes.vlines(
            rows["strike"], bids, rows["implied_ask"], color=GREY, linewidth=2.2, alpha=0.45
        )
        axes.plot(rows["strike"], rows["implied"], ".", color=GREY, markersize=2.5)
        axes.plot(rows["strike"], rows["implied_fitted"], linewidth=1.2, **pen(0))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.xaxis.set_major_locator(MaxNLocator(6))
        miss = 100 * np.sqrt(np.mean(rows["miss"] ** 2))
        label(axes, f"{rows['expiry'].iloc[0]:%d %b %y}: {miss:.2f} points off")
    for axes in grid[len(shown) :]:
        axes.set_visible(False)
    figure.supxlabel("strike", fontsize=10)
    figure.supylabel("volatility: the model's line, and the quotes in grey", fontsize=10)


def fit_section(summary: str, quotes: pd.DataFrame) -> list[str]:
    """For a page."""
    caption = "The model's smiles. A dot is a mid, and its bar runs from the bid to the ask."
    return [
        markup.heading("The calibrated model"),
        markup.notes(summary.splitlines()),
        picture(lambda figure: draw_fit(figure, quotes), caption),
    ]
