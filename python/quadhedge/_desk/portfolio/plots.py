"""The pictures of an evening. Each is half a page wide, and fits a phone."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ..._show.canvas import GREY, half_page, label, pen

_LOSS_TO_GAIN = LinearSegmentedColormap.from_list("profit", ["#ec9a5c", "#ffffff", "#6fb0e0"])


def short(value: float, _: Any = None) -> str:
    """Three digits at most, as in 12.5k."""
    rounded = float(f"{value:.3g}")
    for size, letter in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(rounded) >= size:
            return f"{rounded / size:.3g}{letter}".replace("-", "−")
    return f"{round(rounded, 2) + 0.0:.3g}".replace("-", "−")


def _signed(values: Any, unit: str) -> list[str]:
    return [f"{100 * x:+g}{unit}".replace("-", "−") if x else "0" for x in values]


def draw_scenarios(figure: Figure, profits: pd.Series[float], title: str, largest: float) -> None:
    """`profits` is by move and shift. The deepest colour stands for `largest`."""
    grid, axes = profits.unstack("move"), half_page(figure, 3.0)
    # The root keeps the small profits of likely moves from fading beside those of a crash.
    shades = np.sign(grid) * np.sqrt(np.abs(grid) / (largest or 1))
    axes.pcolormesh(shades, cmap=_LOSS_TO_GAIN, vmin=-1, vmax=1, edgecolors="white", linewidth=1)
    for (row, column), profit in np.ndenumerate(grid.to_numpy()):
        # Beside 5.61k, 8.92 would be read as thousands.
        text = short(round(profit) if largest >= 1000 else profit)
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", fontsize=9)
    axes.set_xticks(np.arange(grid.shape[1]) + 0.5, _signed(grid.columns, "%"))
    axes.set_yticks(np.arange(grid.shape[0]) + 0.5, _signed(grid.index, ""))
    axes.tick_params(length=0)
    axes.grid(False)
    axes.spines[:].set_visible(False)
    label(axes, title, "move of every underlying", "volatility, in points")


def draw_frontier(figure: Figure, by_legs: pd.DataFrame, chosen: tuple[float, float]) -> None:
    """`chosen` is the cost and the risk of the orders."""
    axes, points = half_page(figure, 3.0), by_legs.drop_duplicates(["cost", "rmse"])
    line = points.sort_values("cost", kind="stable")
    axes.plot(line["cost"], line["rmse"], marker="o", **pen(0))
    axes.plot(*chosen, "o", markersize=13, fillstyle="none", color=pen(1)["color"], mew=2)
    places = points[["cost", "rmse"]].to_numpy(float)
    scaled = places / np.maximum(places.max(axis=0), 1e-300)
    named: list[int] = []
    # The ring's name comes first. One that would crowd another is left to the table.
    for row in np.argsort((places != chosen).any(axis=1), kind="stable"):
        if not (np.abs(scaled[named] - scaled[row]).max(axis=1) < 0.08).any():
            named.append(row)
            name = str(points.index[row] or "shares alone")
            axes.annotate(name, places[row], (8, 7), textcoords="offset points", color=GREY)
    axes.margins(x=0.1)
    axes.set_ylim(0, 1.2 * max(points["rmse"].max(), chosen[1]) or 1)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(short))
    label(axes, "By the most options traded", "cost of the orders", "risk (rmse)")
