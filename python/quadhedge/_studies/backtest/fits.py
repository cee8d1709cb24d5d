"""The first stage of a backtest: a model for each block of dates, and its state on each."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.convert import Floats
from ..._fitting.fit import fit_history
from ..._fitting.given import start_state, warm_up_doubts
from ..._marketdata.history import History, label
from ..._models.garch.adaptive import ADAPTIVE, Adaptive
from ..._models.model import Model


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


@dataclass(frozen=True, eq=False)
class Fitted:
    """What is known on each date of a block."""

    model: Model
    states: Floats | None
    faults: tuple[str, ...]
    doubts: tuple[str, ...]
    #: The adaptive model is another each evening: that of these parameters, at the day's level.
    adaptive: Adaptive | None = None
    levels: Floats | None = None


def fit_block(
    past: Past, first: int, expanding: bool, model: str | Model, options: dict[str, Any]
) -> Fitted:
    """Fits the first `first` returns. The block is that row of `past` and all later ones."""
    sample = past.window(0, first + 1)
    faults: tuple[str, ...] = ()
    if isinstance(model, Model):
        start, doubts = start_state(model, sample.history), warm_up_doubts(model, sample.history)
    else:
        try:
            fit = fit_history(sample.history, model, **sample.market(), **options)
            if model == ADAPTIVE.name:
                theta, df = fit.params[["theta", "df"]].tolist()
                adaptive = Adaptive(theta, df, past.history.period)
                levels, states = _each_evening(adaptive, past, first, expanding)
                return Fitted(fit.model, states, fit._faults, fit._doubts, adaptive, levels)
        except ValueError as error:
            end = row_name(past.history, first)
            raise ValueError(f"in the window up to {end}, {error}") from None
        model, start, faults, doubts = fit.model, fit._start_state, fit._faults, fit._doubts
    if model._state_kind == "none":
        return Fitted(model, None, faults, doubts)
    filtered = model.filter(past.history.prices, state=start, **past.market())
    return Fitted(model, filtered[first:], faults, doubts)


def _each_evening(adaptive: Adaptive, past: Past, first: int, expanding: bool) -> Floats:
    """The levels and the variances, each from the prices that a fit on its date would be given."""
    returns = past.history.log_returns[:, 0]
    if expanding:
        return np.array(adaptive.filter(returns, past.quotes))[:, first:]
    today = np.empty((2, len(returns) + 1 - first))
    for day in range(today.shape[1]):
        quotes = None if past.quotes is None else past.quotes[day : day + first + 1]
        today[:, day] = [path[-1] for path in adaptive.filter(returns[day : day + first], quotes)]
    return today


def default_window(prices: int) -> int:
    """Four years of returns, or half of a shorter history."""
    return max(2, min(1000, (prices - 1) // 2))


def typical_volatility(history: History, returns: int) -> float:
    """Yearly, of the calmest asset over the first `returns`."""
    return float(history.log_returns[:returns].std(axis=0).min()) / math.sqrt(history.period)


def row_name(history: History, row: int) -> str:
    name = label(row if history.index is None else history.index[row])
    return f"row {name}" if name.isdigit() else name
