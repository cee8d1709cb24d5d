"""The first stage of a backtest: a model for each block of dates, and its state on each."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..._base.convert import Floats
from ..._fitting.fit import fit_history
from ..._fitting.given import start_state, warm_up_doubts
from ..._marketdata.history import History, label
from ..._models.as_of import ModelByDate, followed, kept
from ..._models.model import Model
from ..._models.registry import find_estimator


@dataclass(frozen=True, eq=False)
class Past:
    """The prices up to a block's last date, and what else is known on each of their dates."""

    history: History
    rates: Floats
    #: A column per asset.
    dividends: Floats
    quotes: Floats | None

    def window(self, start: int, stop: int) -> Past:
        rows = slice(start, stop)
        quotes = None if self.quotes is None else self.quotes[rows]
        return Past(
            self.history.window(start, stop), self.rates[rows], self.dividends[rows], quotes
        )

    def market(self) -> dict[str, Any]:
        """As `fit` and `filter` take them: a rate per return, but one yield per asset."""
        return {
            "rate": (self.rates - self.dividends[:, 0] + self.dividends[0, 0])[:-1],
            "dividend": self.dividends[0],
        }


class Fitted(NamedTuple):
    by_date: ModelByDate
    faults: tuple[str, ...]
    doubts: tuple[str, ...]


def fit_block(
    past: Past, first: int, expanding: bool, model: str | Model, options: dict[str, Any]
) -> Fitted:
    """Fits the first `first` returns. The block is that row of `past` and all later ones."""
    history, sample = past.history, past.window(0, first + 1)
    if isinstance(model, Model):
        start = start_state(model, sample.history)
        by_date = kept(model, history.prices, first, state=start, **past.market())
        return Fitted(by_date, (), warm_up_doubts(model, sample.history))
    try:
        fit = fit_history(sample.history, model, **sample.market(), **options)
        if make_follower := find_estimator(fit.name).follower:
            params = {str(name): value for name, value in fit.params.items()}
            follower = make_follower(params, history.period)
            returns = history.log_returns[:, 0]
            by_date = followed(fit.model, follower, returns, past.quotes, first, expanding)
        else:
            start = fit._start_state
            by_date = kept(fit.model, history.prices, first, state=start, **past.market())
    except ValueError as error:
        raise ValueError(f"in the window up to {row_name(history, first)}, {error}") from None
    return Fitted(by_date, fit._faults, fit._doubts)


def default_window(prices: int) -> int:
    """Four years of returns, or half of a shorter history."""
    return max(2, min(1000, (prices - 1) // 2))


def typical_volatility(history: History, returns: int) -> float:
    """Yearly, of the calmest asset over the first `returns`."""
    return float(history.log_returns[:returns].std(axis=0).min()) / math.sqrt(history.period)


def row_name(history: History, row: int) -> str:
    name = label(row if history.index is None else history.index[row])
    return f"row {name}" if name.isdigit() else name
