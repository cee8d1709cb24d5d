"""A user's prices, checked and in order, with their log-returns and the time between them."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._base.convert import Floats, floats, number
from .._base.periods import CALENDAR_DAY, TRADING_DAY
from .._base.wording import argument, setting
from .._show.words import counted
from .._tables.cells import Integers
from .._tables.cells import label as label
from .._tables.clock import earlier_quotes, midnights
from .indexes import check_unread_times
from .indexes import dates_of as dates_of
from .memory import as_pandas, closes_of
from .spacing import filled_weekends, period_of, rows_per_day, spacing_warnings
from .splits import jump_warnings
from .spots import adjusted_names, traded_spots
from .timing import steps_in

_MOST_ASSETS = 50
_JUMPS_TOLD = "jumps_told"
#: Years. A longer period is a count of prices a year, such as 12 or 252.
_LONGEST_PERIOD = 10


@dataclass(frozen=True, eq=False)
class History:
    """Positive prices, oldest first, with a row per date and a column per asset."""

    prices: Floats
    #: The labels of the rows, or None if the prices came without any.
    index: pd.Index[Any] | None
    names: tuple[str, ...]
    #: Years from one row to the next.
    period: float
    #: Doubts about the data, for the caller to raise.
    warnings: tuple[str, ...] = ()
    #: The dates left out because some asset had no price.
    dropped: int = 0
    #: The assets whose prices are known to be adjusted for dividends.
    adjusted: tuple[str, ...] = ()
    #: The last prices as they were traded, if that is known.
    traded: tuple[float, ...] = ()

    @property
    def assets(self) -> int:
        return int(self.prices.shape[1])

    @property
    def log_returns(self) -> Floats:
        """One row fewer than the prices."""
        return np.log(self.prices[1:] / self.prices[:-1])

    @property
    def spot(self) -> Floats:
        """Each asset's last price as it was traded, which an adjusted close need not be."""
        return np.array(self.traded or self.prices[-1])

    @property
    def dates(self) -> pd.DatetimeIndex | None:
        return None if self.index is None else dates_of(self.index)

    def steps_in(self, days: Any, nearest: bool = False) -> int:
        """The rows that an option's life in days stands for."""
        dates = self.dates
        return steps_in(days, self.period, None if dates is None else rows_per_day(dates), nearest)

    def dividend_doubts(self, dividend: Any) -> tuple[str, ...]:
        """What to tell a user who gives a dividend yield with these prices."""
        if not (self.adjusted and np.any(dividend)):
            return ()
        return (
            "the prices are adjusted closes, whose returns include the dividends already, so with "
            f"{argument('dividend')} they count twice: read the traded closes, as with "
            f"{setting('column', 'Close')}, or give no dividend",
        )

    def window(self, start: int, stop: int) -> History:
        """The rows from `start` up to but not including `stop`, with the same period."""
        index = None if self.index is None else self.index[start:stop]
        prices = self.prices[start:stop]
        return replace(self, prices=prices, index=index, warnings=(), dropped=0, traded=())

    def labelled(self) -> Any:
        """The prices as a Series or a DataFrame if they have an index, or else as an array."""
        if self.index is None:
            return self.prices[:, 0] if self.assets == 1 else self.prices
        if self.assets == 1:
            return pd.Series(self.prices[:, 0], index=self.index, name=self.names[0])
        return pd.DataFrame(self.prices, index=self.index, columns=list(self.names))


def as_history(prices: Any, period: float | None = None) -> History:
    """From a Series, a table or an array. Without `period`, the dates decide it."""
    if isinstance(prices, str | os.PathLike):
        raise TypeError(f"prices is {prices!r}, not numbers: pass read_prices(path)")
    if isinstance(prices, np.ma.MaskedArray) and np.ma.is_masked(prices):
        raise ValueError(
            f"prices has a mask over {counted(np.count_nonzero(prices.mask), 'value')}: drop the "
            "masked rows, as by .compressed() or np.ma.compress_rows"
        )
    period = None if period is None else checked_period(period)
    prices, index, dropped = as_pandas(prices), None, 0
    told = getattr(prices, "attrs", {}).get(_JUMPS_TOLD)
    if isinstance(prices, pd.Series | pd.DataFrame):
        prices, values = closes_of(prices)
        index, names = prices.index, tuple(prices.columns)
    else:
        values = floats("prices", prices)
        values = values[:, None] if values.ndim == 1 else values
        names = tuple(map(str, range(values.shape[1]))) if values.ndim == 2 else ()
    if values.ndim != 2 or not 1 <= values.shape[1] <= _MOST_ASSETS:
        raise ValueError(
            f"prices has shape {np.shape(prices)}: give a row per date and a column for each of "
            f"1 to {_MOST_ASSETS} assets"
        )
    if index is not None and len(names) > 1:
        common = np.asarray(~np.isnan(values).any(axis=1))
        values, index, dropped = values[common], index[common], int((~common).sum())
    dates = None if index is None else dates_of(index)
    doubts: list[str] = []
    if index is not None and dates is not None:
        rows = _in_order(values, dates, doubts)
        rows = _without_filled_weekends(rows, values, dates, period, doubts)
        if not np.array_equal(rows, np.arange(len(values))):
            values, index, dates = values[rows], index[rows], dates[rows]
    if len(values) < 2:
        shared = " on dates that all the assets share" if dropped else ""
        raise ValueError(f"prices has {len(values)} row(s){shared}, too few: give a longer history")

    def place(row: int) -> str:
        return f"in row {row}" if index is None else f"at {label(index[row])}"

    for name, column in zip(names, values.T, strict=True):
        subject = "prices" if len(names) == 1 else f"column {name} of prices"
        _check_values(column, subject, place)
        doubts += [] if told else jump_warnings(column, subject, place)
    if dates is not None:
        period = period or period_of(dates)
        doubts += spacing_warnings(dates)
    elif index is not None:
        check_unread_times(index, period)
    adjusted = adjusted_names(prices, names)
    traded = traded_spots(prices, names, values[-1]) if adjusted else ()
    values = np.array(values, order="C")
    return History(
        values, index, names, period or TRADING_DAY, tuple(doubts), dropped, adjusted, traded
    )


def jumps_told(prices: pd.Series[float]) -> pd.Series[float]:
    """Marks prices fresh from `read_prices`, which has warned of their jumps already."""
    prices.attrs[_JUMPS_TOLD] = True
    return prices


def checked_period(period: Any) -> float:
    years = number("period", period)
    if not 0 < years <= _LONGEST_PERIOD:
        raise ValueError(
            f"{argument('period')} is {years}: give the years between two prices, such as 1 / 252"
        )
    return years


def _in_order(values: Floats, dates: pd.DatetimeIndex, doubts: list[str]) -> Integers:
    """The rows that give each date once, in ascending order."""
    if dates.hasnans:
        raise ValueError("prices has a missing date in its index: drop that row")
    stamps = dates.to_numpy()
    order: Integers = np.argsort(stamps, kind="stable")
    if len(order) < 2:
        return order
    repeated = stamps[order][1:] == stamps[order][:-1]
    clash = repeated & (values[order][1:] != values[order][:-1]).any(axis=1)
    if clash.any():
        date = label(dates[order[clash.argmax()]])
        raise ValueError(f"prices has two different prices on {date}: keep one")
    order = np.compress(np.append(True, ~repeated), order)
    last_days = midnights(stamps[order[-2:]])
    if last_days[0] != last_days[-1]:
        return order
    replaced = earlier_quotes(stamps[order], values[order], by_place=False)
    if replaced.any():
        doubts.append(f"of the prices of the last date, {last_days[0]!s:.10}, the latest is used")
    return np.compress(~replaced, order)


def _without_filled_weekends(
    rows: Integers, values: Floats, dates: pd.DatetimeIndex, period: float | None, doubts: list[str]
) -> Integers:
    """They would pass for a market that trades every day. A user's shorter period keeps them."""
    filled = filled_weekends(dates[rows], values[rows])
    if filled is None:
        return rows
    found = f"the weekends, {counted(filled.sum(), 'row')}, are filled in from the days around them"
    if period is not None and period < (TRADING_DAY + CALENDAR_DAY) / 2:
        doubts.append(f"{found}, but count as trading: drop them, with a period to match")
        return rows
    doubts.append(f"{found}, so they are left out; drop them from the prices to avoid this warning")
    return np.compress(~filled, rows)


def _check_values(column: Floats, subject: str, place: Callable[[int], str]) -> None:
    if _looks_like_returns(column[np.isfinite(column)]):
        raise ValueError(
            f"{subject} looks like returns, not prices: pass the prices themselves, or "
            "np.exp(np.cumsum(log_returns))"
        )
    bad = ~((column > 1e-150) & (column < 1e150))
    if bad.any():
        row = int(bad.argmax())
        remedy = "drop the missing ones, as by .dropna()"
        if not np.isnan(column[row]):
            remedy = "every price must be a finite number above zero"
        raise ValueError(f"{subject} has {column[row]} {place(row)}: {remedy}")


def _looks_like_returns(column: Floats) -> bool:
    if (column < 0).sum() > max(1, 0.15 * len(column)):
        return True
    if len(column) < 60 or np.abs(column).max() > 10 or abs(column.mean() - 1) > 0.03:
        return False
    # Gross returns scatter round 1 with no memory, while a price stays near the one before it.
    centred = column - column.mean()
    return bool(centred[1:] @ centred[:-1] < 0.25 * (centred @ centred))
