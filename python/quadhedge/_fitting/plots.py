"""A fit's prices and returns, and what the model makes of them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._marketdata.history import History
from .._show.canvas import GREY, label, legend, panels, pen, time_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .._models.model import Model

#: More names than this would hide the plot.
_MOST_NAMES = 10


def draw_fit(figure: Figure, name: str, model: Model, history: History, states: Any) -> None:
    stateful = model._states.exist
    rows = 2 if not stateful and history.assets > 1 else 3
    prices, returns, *rest = panels(figure, 2.4 * rows, rows, 1)[:, 0]
    for axes in [returns, *rest[:stateful]]:
        axes.sharex(prices)
    dated = history.dates
    dates = time_axis(prices, history.index if dated is None else dated, len(history.prices))

    several = history.assets > 1
    levels = 100 * history.prices / history.prices[0] if several else history.prices
    lines = [prices.plot(dates, x, linewidth=1, **pen(i))[0] for i, x in enumerate(levels.T)]
    label(prices, "Prices, from 100" if several else "Price")
    if 1 < history.assets <= _MOST_NAMES:
        legend(prices, lines, history.names, loc="upper left", ncols=1 + history.assets // 4)
    for i, column in enumerate(history.log_returns.T):
        returns.plot(dates[1:], 100 * column, linewidth=0.5, **pen(i))
    label(returns, "Log-returns", y="%")

    if (volatility := model._states.volatility(states)) is not None:
        rest[0].plot(dates, 100 * volatility, linewidth=0.9, **pen(1))
        rest[0].set_ylim(bottom=0)
        label(rest[0], "Filtered volatility", y="% a year")
    elif stateful:
        _draw_regimes(rest[0], dates, model, states)
    elif rest:
        _draw_law(rest[0], name, model, history)
    prices.set_xlim(dates.min(), dates.max())


def _draw_regimes(axes: Axes, dates: Any, model: Model, states: Any) -> None:
    laws = model._arguments["regimes"]
    # Regimes come in the order of their volatility: the calmest is the palest, and on top.
    colours = [
        tuple(np.array([0.87, 0.92, 0.96]) * (1 - share) + np.array([0.75, 0.29, 0.0]) * share)
        for share in np.linspace(0, 1, len(laws))
    ]
    probabilities = np.asarray(states).T
    bands = axes.stackplot(dates, probabilities[::-1], colors=colours[::-1], linewidth=0)[::-1]
    axes.set_ylim(0, 1)
    label(axes, "Filtered probabilities of the regimes")
    names = [
        f"regime {i}" + (f", volatility {law.sigma:.1%}" if model.assets == 1 else "")
        for i, law in enumerate(laws)
    ]
    legend(axes, bands, names, loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=4)


def _draw_law(axes: Axes, name: str, model: Model, history: History) -> None:
    returns = 100 * history.log_returns.ravel()
    bins = int(np.clip(np.sqrt(len(returns)), 10, 100))
    heights, edges = np.histogram(returns, bins, density=True)
    bars = axes.stairs(heights, edges, fill=True, color=GREY, alpha=0.35)
    points = np.linspace(edges[0], edges[-1], 400)
    logs = _core.estimation.log_densities(model._core, None, points / 100, history.period)
    lines = axes.plot(points, np.exp(logs) / 100, **pen(1))
    axes.set_yscale("log")
    axes.set_ylim(heights[heights > 0].min() / 4, heights.max() * 2.5)
    label(axes, "The law of one return", "log-return, %", "density")
    legend(axes, [bars, *lines], ["returns", "smoothed" if name == "empirical" else name])
