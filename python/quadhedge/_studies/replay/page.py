"""A replay's picture and page."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ..._desk.portfolio.page import cell_table
from ..._desk.portfolio.plots import short
from ..._desk.portfolio.words import amount, each
from ..._show import markup
from ..._show.canvas import GREY, label, legend, panels, pen, picture, time_axis
from .findings import Findings

#: Over fewer, Matplotlib would mark hours.
_FEW_DAYS = 8


def draw(figure: Figure, replay: Findings) -> None:
    days, start = replay.days, replay.start
    total, daily = panels(figure, 6, 2, 1, sharex=True)[:, 0]
    dates, lines = time_axis(daily, days.index.insert(0, start), len(days) + 1), []
    if (days.index[-1] - start).days < _FEW_DAYS:
        daily.set_xticks(dates, [f"{day:%d %b}" for day in pd.DatetimeIndex(dates)])
    for index, prefix in enumerate(("", "delta_")):
        net = (days[f"{prefix}profit"] - days[f"{prefix}costs"]).cumsum()
        lines += total.plot(dates, np.r_[0, net], **pen(index))
    label(total, "Profit so far, after costs")
    legend(total, lines, ["these orders", "implied delta"])
    band = daily.fill_between(dates[1:], -days["rmse"], days["rmse"], color="#cfe2f3", linewidth=0)
    limit = daily.plot(dates[1:], -days["var"], color=GREY, linewidth=1)
    dots = daily.plot(dates[1:], days["profit"], "o", markersize=3, color=pen(0)["color"])
    label(daily, "Each day's profit, and the risk predicted the evening before")
    legend(daily, [*dots, band, *limit], ["profit", "± rmse", "99% value at risk"], ncols=3)
    for axes in (total, daily):
        axes.margins(y=0.2)
        axes.yaxis.set_major_formatter(FuncFormatter(short))


def section(replay: Findings, headed: bool = False) -> list[str]:
    return [
        markup.heading(replay.title()) * headed,
        markup.pair(cell_table(replay.cells()), markup.notes(replay.remarks())),
        picture(
            lambda figure: draw(figure, replay),
            "The rival holds the first positions, and shares that cancel their implied deltas.",
        ),
    ]


def write_page(path: markup.Path, replay: Findings) -> None:
    own, rival = replay.summary().T["rmse"]
    result = f"The daily risk was {amount(own)}, where the implied delta left {amount(rival)}."
    parts = section(replay)
    if len(replay.endings):
        rows = [
            [
                f"{one.date:%Y-%m-%d}: {one.underlying} {one.contract} {one.event}",
                *(f"{count:,.10g}" for count in (one.quantity, one.shares)),
            ]
            for one in each(replay.endings)
        ]
        table = cell_table([["option", "quantity", "shares received"], *rows])
        parts += [markup.heading("Expiries and exercise"), table]
    markup.write_page(path, replay.title(), result, parts)
