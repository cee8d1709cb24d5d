"""What `hedge_portfolio` returns."""

from __future__ import annotations

import os
from functools import cached_property, reduce
from typing import Any

import numpy as np

from ..._portfolio.deals.terms import is_daily
from . import words
from .evening import Evening
from .explain import explain_profit
from .figures import Figures


class PortfolioHedge(Figures):
    """A portfolio on one evening: its value, its risk by the next date, and the orders."""

    def to_dict(self) -> dict[str, Any]:
        """The figures and tables, as `quadhedge portfolio --json` prints them."""
        return self._evening.to_dict()

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes the figures and all the tables to an .xlsx or a .csv file."""
        self._evening.export(path, {})

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Writes a report as one page."""
        from .page import write_page

        write_page(path, self._evening)

    def __repr__(self) -> str:
        return words.text(self._evening)

    @cached_property
    def _evening(self) -> Evening:
        """With the profit since the last date on which all the underlyings had chains."""
        market, positions, day = self._market, self._plan.positions, self._plan.day
        days = reduce(np.intersect1d, map(market._days, self._plan.held), market._all_days)
        if not len(earlier := days[days < day]):
            return Evening(self, positions, None, "it needs the chains of an earlier date")
        try:
            # With no start, one that looks at every close is new today, and has made nothing.
            lives = [deal.life for deal in self._plan.deals]
            deals = [x.started if is_daily(x.deal.payoff) else x.deal for x in lives]
            profit = explain_profit(positions, market, earlier[-1], day, deals=deals)
            return Evening(self, positions, profit)
        except ValueError as error:
            return Evening(self, positions, None, str(error))
