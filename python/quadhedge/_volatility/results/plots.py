"""A surface's pictures."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..._marketdata.days import Day, Days
from ..._show.canvas import GREY, label, legend, panels, pen, time_axis
from ..fitted import FittedSurface
from ..usable import OUTLIER

#: In deviations at the money, how far a smile is drawn below and above the forward.
_REACH = (-5, 4)
_MOST_SMILES = 24


def draw_overview(figure: Figure, surface: FittedSurface, quotes: pd.DataFrame) -> None:
    smiles, term, density, forwards = panels(figure, 7.5, 2, 2).flat
    expiries = _spread_out(surface.expiries, 4)
    lines = [
        _smile(smiles, surface, quotes, day, pen(i)["color"]) for i, day in enumerate(expiries)
    ]
    legend(smiles, lines, list(map(str, expiries)))
    label(smiles, "Smiles, with bids and asks", "strike", "volatility")
    _term_structure(term, surface)
    _densities(density, surface)
    _forwards(forwards, surface)


def draw_smiles(figure: Figure, surface: FittedSurface, quotes: pd.DataFrame) -> None:
    expiries = _spread_out(surface.expiries, _MOST_SMILES)
    columns = min(len(expiries), 3)
    rows = math.ceil(len(expiries) / columns)
    grid = list(panels(figure, 1 + 2.3 * rows, rows, columns).flat)
    for axes, day in zip(grid, expiries, strict=False):
        _smile(axes, surface, quotes, day, pen(0)["color"], GREY)
        label(axes, str(day))
    for axes in grid[len(expiries) :]:
        axes.set_visible(False)
    figure.supxlabel("strike", fontsize=10)
    figure.supylabel("volatility", fontsize=10)


def draw_terms(figure: Figure, surface: FittedSurface) -> None:
    term, forwards = panels(figure, 3.6, 1, 2).flat
    _term_structure(term, surface)
    _forwards(forwards, surface)


def draw_densities(figure: Figure, surface: FittedSurface) -> None:
    _densities(panels(figure, 3.6, 1, 1)[0, 0], surface)


def _spread_out(expiries: Days, most: int) -> Days:
    return np.unique(expiries.take(np.linspace(0, len(expiries) - 1, most).round().astype(int)))


def _strikes(surface: FittedSurface, day: Day, low: float, high: float) -> Any:
    return surface.forward(day) * np.exp(np.linspace(low, high, 400) * surface.variance(day) ** 0.5)


def _smile(
    axes: Axes, surface: FittedSurface, quotes: pd.DataFrame, day: Day, colour: str, bars: str = ""
) -> Any:
    """Each strike shows its option out of the money, or else the other one."""
    low, high = _strikes(surface, day, *_REACH)[[0, -1]]
    own = quotes[(quotes["expiry"] == day) & quotes["strike"].between(low, high)]
    own = own[own["left_out"].isin(["", OUTLIER]) & own["implied_bid"].notna()]
    outside = (own["type"] == "call") == (own["strike"] >= surface.forward(day))
    own = own[outside | ~own["strike"].isin(own["strike"][outside])]
    used, odd = own[own["left_out"] == ""], own[own["left_out"] != ""]
    if own["strike"].nunique() > 1:
        low, high = own["strike"].min(), own["strike"].max()
    strikes = np.linspace(low, high, 300)
    axes.vlines(
        used["strike"],
        used["implied_bid"],
        used["implied_ask"],
        color=bars or colour,
        linewidth=2.2,
        alpha=0.45,
    )
    axes.plot(used["strike"], used["implied"], ".", color=bars or colour, markersize=2.5)
    axes.plot(odd["strike"], odd["implied"], "x", color=pen(1)["color"], markersize=5)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.xaxis.set_major_locator(MaxNLocator(6))
    return axes.plot(strikes, surface.volatility(strikes, day), color=colour, linewidth=1)[0]


def _dates(axes: Axes, surface: FittedSurface) -> Days:
    """The trading days until the last expiry, which become the x axis."""
    days = np.arange(surface.day + 1, surface.expiries[-1] + 1)
    trading = np.diff(surface.sessions.count(surface.day, days), prepend=0) > 0
    days = np.union1d(days[trading], surface.expiries)
    time_axis(axes, pd.DatetimeIndex(days), len(days))
    axes.set(xlim=(surface.day - 1, days[-1] + 1 + len(days) // 30))
    return days


def _term_structure(axes: Axes, surface: FittedSurface) -> None:
    for days, style in ((_dates(axes, surface), "-"), (surface.expiries, "o")):
        volatility = surface.volatility(surface.forward(days), days)
        axes.plot(days, volatility, style, color=pen(0)["color"], markersize=4, linewidth=1)
    _mark(axes, surface, surface.events.earnings, "earnings")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    label(axes, "Volatility at the money", "expiry")


def _forwards(axes: Axes, surface: FittedSurface) -> None:
    every = np.r_[surface.day, _dates(axes, surface)]
    for days, style in ((every, "-"), (surface.expiries, "o")):
        axes.plot(
            days, surface.forward(days), style, color=pen(0)["color"], markersize=4, linewidth=1
        )
    _mark(axes, surface, surface.events.ex_days, "ex-date")
    label(axes, "Forwards", "expiry")


def _mark(axes: Axes, surface: FittedSurface, days: Any, name: str) -> None:
    shown = days[days <= surface.expiries[-1]]
    if lines := [axes.axvline(day, color=GREY, linestyle=":", linewidth=1) for day in shown]:
        legend(axes, lines[:1], [name])


def _densities(axes: Axes, surface: FittedSurface) -> None:
    # The density of a far nearer expiry would dwarf the others.
    lives = surface.years(surface.expiries)
    expiries = _spread_out(surface.expiries[lives > lives[-1] / 20], 4)
    reach = _strikes(surface, expiries[-1], -3.5, 2.5)
    prices = np.unique(
        [reach, *(_strikes(surface, day, -4, 4).clip(*reach[[0, -1]]) for day in expiries)]
    )
    lines = [
        axes.plot(prices, surface.density(prices, day), linewidth=1.3, **pen(i))[0]
        for i, day in enumerate(expiries)
    ]
    legend(axes, lines, list(map(str, expiries)))
    axes.set_ylim(bottom=0)
    label(axes, "Density", "price at expiry")
