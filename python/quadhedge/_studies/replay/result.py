"""What `replay_portfolio` returns."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ..._desk.portfolio import words
from ..._desk.portfolio.evening import FORMATS, figure_sheet, plain_figures
from ..._files.positions.table import as_read
from ..._marketdata.days import Day
from ..._portfolio.accounts.carrying import Ending
from ..._portfolio.deals.deal import Deal
from ..._show.export import as_records, export_tables
from .findings import Findings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DAYS = ["profit", "rmse", "var", "costs", "delta_profit", "delta_costs", "sessions"]


class Step(NamedTuple):
    evening: Day
    date: Day
    #: Its row of `days`.
    figures: tuple[float, ...]
    orders: pd.DataFrame
    endings: list[Ending]


class PortfolioReplay:
    """A portfolio hedged on each evening, beside the hedge of its implied delta.

    Attributes
    ----------
    days : DataFrame
        By date: the `profit` since the evening before, and that evening's predicted `rmse` and 99%
        `var`. `costs` are those of that evening's orders, and are not taken off `profit`.
        `delta_profit` and `delta_costs` are those of the first positions hedged with shares at
        their implied delta. `sessions` counts the trading days passed; the prediction is for one.
    orders : DataFrame
        Every order, with the `date` of its evening.
    endings : DataFrame
        The options that expired or were exercised early, with the `shares` that they delivered,
        and the deals that were settled.
    positions : DataFrame
        Those held on the last date, before any orders.
    deals : list of Deal
        Those held then, each with its start.
    """

    def __init__(self, steps: Sequence[Step], positions: pd.DataFrame, deals: list[Deal]) -> None:
        dates = pd.DatetimeIndex(np.array([step.date for step in steps], "M8[ns]"), name="date")
        self.days = pd.DataFrame([step.figures for step in steps], dates, _DAYS)
        traded = [step for step in steps if len(step.orders)] or steps[:1]
        self.orders = pd.concat([step.orders for step in traded], ignore_index=True)
        evenings = [step.evening for step in traded for _ in step.orders.index]
        self.orders.insert(0, "date", np.array(evenings, "M8[ns]"))
        endings = [ending for step in steps for ending in step.endings]
        self.endings = pd.DataFrame(endings, columns=Ending._fields).astype({"date": "M8[ns]"})
        self.positions, self.deals = as_read(positions), deals
        start = pd.Timestamp(steps[0].evening)
        self._findings = Findings(start, self.days, self.orders, self.endings)

    def summary(self) -> pd.DataFrame:
        """For the `hedged` portfolio and for the `delta` hedge.

        The total `profit`, `costs` and `net` profit; the daily profit's root mean square, `rmse`;
        and the `worst` day.
        """
        return self._findings.summary()

    def plot(self) -> Figure:
        """The net profit over time, and each day's profit beside its predicted risk."""
        from ..._show.canvas import for_user
        from .page import draw

        return for_user(lambda figure: draw(figure, self._findings))

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Writes a report as one page."""
        from .page import write_page

        write_page(path, self._findings)

    def to_dict(self) -> dict[str, Any]:
        """The figures and tables, as `quadhedge portfolio --replay --json` prints them."""
        tables = {name: as_records(table) for name, table in self._findings.tables().items()}
        return {**plain_figures(self._findings.figures()), **tables}

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes the figures and all the tables to an .xlsx or a .csv file."""
        export_tables(
            path,
            {"summary": figure_sheet(self._findings.figures()), **self._findings.tables()},
            FORMATS,
        )

    def __repr__(self) -> str:
        blocks = [
            f"{self._findings.title()}\n{words.laid_out(self._findings.cells())}",
            words.bullets(self._findings.remarks()),
        ]
        return "\n".join(blocks)
