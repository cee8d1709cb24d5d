"""`BookHedge`: the trades that hedge a book, and the tables that explain them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._hedging.hedge import Hedge
from ..._show.export import export_tables
from ..frontier import Frontier
from ..sections import quiet_scenarios
from . import analysis, figures, words
from .solve import SolvedBook


@dataclass(eq=False, repr=False)
class BookHedge:
    """What `hedge_book` found. Amounts are for the whole book, in its holder's view.

    `shares`, `trade`, `rmse`, `band` and the scenarios assume that the `legs` are traded.

    Attributes
    ----------
    hedge
        The `Hedge` of what the holder owes: the book and its legs, with the opposite sign.
    value
        Of the book's options under the model, negative if they are sold. Legs and costs are apart.
    shares, holding, trade
        The shares to hold, those held, and the difference.
    band
        The holdings between which not to trade. Without a cost, both are `shares`.
    rmse
        The risk that remains until the last expiry.
    spot, date
        The last close as traded, and its date.
    lines
        A row per option: its terms, its model `price` per share, its `value`, and the `shares` that
        hedge it. With a chain also `bid`, `ask`, `mid`, and the `implied` volatility of the mid
        beside the `model_implied` of the price, and the market's `market_price`, `market_value`,
        `market_delta`, `market_gamma`, `market_vega` and `market_theta`.
    legs
        The same for the options to trade, with the `ideal` quantity before rounding, the `premium`
        at the bid or the ask, and the half spread `paid` within it. It is empty if none are.
    """

    hedge: Hedge
    value: float
    shares: float
    holding: float
    trade: float
    band: tuple[float, float]
    rmse: float
    spot: float
    date: str | None
    lines: pd.DataFrame
    legs: pd.DataFrame
    _solved: SolvedBook

    def scenarios(self, moves: ArrayLike | None = None) -> pd.DataFrame:
        """A row per return until the next date, as from `Hedge.scenarios`.

        Legs count at their model values, so `profit` leaves out their premium over those.
        `value` and any `payment` are those of the options held. `profit_untraded` is the
        profit if nothing is traded today: with the shares of `holding`, and no legs.
        """
        return analysis.scenarios(self._solved, moves)

    def explain(self) -> pd.DataFrame:
        """As `Hedge.explain`, before costs, and with gamma, vega and theta in the holder's view.

        `delta` is the shares that a Black-Scholes hedge would hold: minus the options' own delta.
        """
        return self._explained.copy()

    @cached_property
    def by_expiry(self) -> pd.DataFrame:
        """For each expiry of the book: its days, lines, value and shares, and its `rmse` alone.

        These risks do not add up, since one expiry may offset another. Several lines of one
        expiry count as European here.
        """
        return analysis.by_expiry(self._solved, self.lines)

    @cached_property
    def by_legs(self) -> pd.DataFrame:
        """By the legs allowed: the `rmse` before costs, the spreads `paid` and the `trades`.

        If there is a chain but no legs were asked for, it tries up to three. Choices that are not
        traded count as European.
        """
        return analysis.by_legs(self._solved)

    @property
    def by_aversion(self) -> pd.DataFrame | None:
        """With a cost: the expected cost and the risk at other aversions, and of rival rules."""
        return None if self._frontier is None else self._frontier.table

    def to_dict(self) -> dict[str, Any]:
        """The figures and tables, as `quadhedge book --json` prints them.

        `by_expiry` is not among them. It is in the export and the report.
        """
        return figures.as_records(self._figures(), self._tables())

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes the figures and all the tables as sheets of an .xlsx file or stacked in a .csv."""
        tables = {"summary": figures.as_table(self._figures()), **self._tables()}
        export_tables(path, {**tables, "by_expiry": self.by_expiry}, figures.FORMATS)

    def to_html(
        self, path: str | os.PathLike[str], source: str = "", notes: Sequence[str] = ()
    ) -> None:
        """Writes a report as one page. `source` names the files, and `notes` head the page."""
        from .page import CURVE_POINTS, write_book

        tables, notes = {**self._tables(), "by_expiry": self.by_expiry}, list(notes)
        try:
            tables |= {} if self._solved.quotes is None else {"by_legs": self.by_legs}
        except ValueError as error:
            notes.append(f"No legs were tried, since {error}")
        moves = np.linspace(-1, 1, CURVE_POINTS) * analysis.usual_moves(self._solved)[-1]
        tables["curve"], rough = quiet_scenarios(lambda: self.scenarios(moves))
        costs = [] if self._frontier is None else self._frontier.section()
        setting = [source] * bool(source) + self._setting()
        write_book(path, self._figures(), tables, setting, notes, costs, rough)

    def __repr__(self) -> str:
        costs = [] if self._frontier is None else [str(self._frontier)]
        blocks = words.blocks(self._figures(), self._tables(), self._next_close[1])
        return "\n\n".join(["\n".join(self._setting()), *blocks, *costs])

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_solved" not in state:
            from .migration import migrated

            state = migrated(state)
        vars(self).update(state)

    @cached_property
    def _explained(self) -> pd.DataFrame:
        return analysis.explain(self._solved)

    @cached_property
    def _frontier(self) -> Frontier | None:
        return analysis.frontier(self._solved)

    @cached_property
    def _next_close(self) -> tuple[pd.DataFrame, bool]:
        return quiet_scenarios(lambda: self.scenarios(analysis.usual_moves(self._solved)))

    def _tables(self) -> dict[str, pd.DataFrame]:
        tables = {"lines": self.lines}
        if self._solved.request.legs:
            tables |= {"legs": self.legs, "by_legs": self.by_legs}
        tables["scenarios"] = self._next_close[0]
        tables["explain"] = self._explained.rename_axis("part")
        if "market_value" in self.lines:
            tables["greeks"] = analysis.greeks(self._explained, self.lines, self.legs)
        return tables if self.by_aversion is None else {**tables, "by_aversion": self.by_aversion}

    def _figures(self) -> dict[str, Any]:
        names = ("value", "shares", "holding", "trade", "rmse")
        own = {name: getattr(self, name) for name in names}
        return own | figures.figures_of(self._solved, self.lines, self.band)

    def _setting(self) -> list[str]:
        return words.setting(self._solved, self._figures(), self.lines)
