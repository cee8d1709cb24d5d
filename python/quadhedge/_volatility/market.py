"""The chains of many dates and underlyings, with their closes, events and rates."""

from __future__ import annotations

import difflib
import threading
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from .._base.convert import Floats, quoted
from .._base.wording import argument, either
from .._files.chains.memory import checked_quotes
from .._files.options.symbols import ticker_key
from .._marketdata.chains import Chain, split_chains
from .._marketdata.days import DAY, Day, Days, Sessions, as_day, as_days
from .._marketdata.events import Events
from .._marketdata.history import as_history
from .._marketdata.rates import Rates
from .._marketdata.spots import adjusted_names
from .._show.words import counted
from .._tables.cells import listing
from .fit import fit_chain
from .fitted import FittedSurface
from .surface import Surface

Value = TypeVar("Value")
Fitting = Callable[[], FittedSurface]


class Market:
    """The chains of any number of dates and underlyings.

    A surface is fitted when it is first needed, and once. No answer for a date depends on a later
    quote or close. A market can be pickled, and shared between threads.

    Parameters
    ----------
    quotes
        A table as from `read_chains`.
    prices
        By underlying, a Series of closes by date.
    dividends, earnings
        By underlying, what `fit_surface` takes. Past dates may stay in.
    rate, calendar
        As for `fit_surface`.
    """

    def __init__(
        self,
        quotes: Any,
        *,
        prices: Any = None,
        dividends: Any = None,
        earnings: Any = None,
        rate: Any = None,
        calendar: str | None = None,
    ) -> None:
        self._chains = split_chains(_dated(checked_quotes(quotes)))
        self._prices = self._by_underlying("prices", prices, _closes_of)
        given = prices.items() if self._prices else ()
        #: The underlyings whose closes are known to be adjusted for dividends.
        self._adjusted = frozenset(self._key(x) for x, one in given if adjusted_names(one, [x]))
        self._dividends = self._by_underlying("dividends", dividends, Events.of)
        self._earnings = self._by_underlying("earnings", earnings, lambda x: Events.of(None, x))
        self._rates = None if rate is None else Rates.of(rate)
        self._sessions = Sessions.of(calendar)
        self._all_days: Days = np.unique(
            np.concatenate([self._days(name) for name in self._chains])
        )
        self._surfaces: dict[tuple[str, Day], Surface] = {}
        self._locks: dict[tuple[str, Day], threading.Lock] = {}

    @property
    def dates(self) -> pd.DatetimeIndex:
        """Those with quotes, in order."""
        return pd.DatetimeIndex(self._all_days.astype("datetime64[ns]"), name="date")

    @property
    def underlyings(self) -> list[str]:
        """Those with quotes, in order."""
        return list(self._chains)

    def surface(self, underlying: str, date: Any = None) -> Surface:
        """The surface of one underlying, by default on its last date."""
        name = self._name(underlying)
        return self._surface(name, self._days(name)[-1] if date is None else self._day(date))

    def __repr__(self) -> str:
        span = " to ".join(dict.fromkeys(map(str, self._all_days[[0, -1]])))
        dates = counted(len(self._all_days), "date")
        return f"<Market of {listing(self.underlyings)} on {dates}, {span}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_surfaces": self._surfaces.copy(), "_locks": {}}

    def _name(self, underlying: str) -> str:
        """As the chains spell it. Quotes that name no underlying answer to any name."""
        if not isinstance(underlying, str):
            raise TypeError(f"underlying is {quoted(underlying)}: give a ticker")
        if underlying in self._chains:
            return underlying
        name = "" if self.underlyings == [""] else ticker_key(underlying)
        if name not in self._chains:
            raise ValueError(
                f"there are no quotes of {underlying!r}, only of {listing(self.underlyings)}: give "
                "one of those, or add its chain"
            )
        return name

    def _day(self, date: Any) -> Day:
        day: Day = self._all_days[-1] if date is None else as_day("date", date)
        return day

    def _days(self, underlying: str) -> Days:
        return np.array(list(self._chains[self._name(underlying)]), DAY)

    def _chain(self, underlying: str, day: Day) -> Chain:
        if (chain := self._chains[self._name(underlying)].get(day)) is None:
            days = self._days(underlying)
            place = int(np.searchsorted(days, day))
            nearest = " or ".join(map(str, days[max(place - 1, 0) : place + 1]))
            raise ValueError(
                f"there are no quotes of {underlying or 'the underlying'} on {day}: give a "
                f"{argument('date')} that has some, such as {nearest}"
            )
        return chain

    def _closes(self, underlying: str, day: Day) -> tuple[Days, Floats]:
        """Up to and including that day."""
        days, closes = self._prices.get(self._key(underlying), (np.empty(0, DAY), np.empty(0)))
        count = np.searchsorted(days, day, "right")
        return days[:count], closes[:count]

    def _events(self, underlying: str) -> Events:
        key, none = self._key(underlying), Events.of()
        paid = self._dividends.get(key, none)
        return Events(paid.ex_days, paid.cash, self._earnings.get(key, none).earnings)

    def _fitted(self, underlying: str, day: Day) -> FittedSurface:
        return self._surface(self._name(underlying), day)._fitted

    def _surface(self, name: str, day: Day, fitted: FittedSurface | None = None) -> Surface:
        with self._locks.setdefault((name, day), threading.Lock()):
            if (name, day) not in self._surfaces:
                fitted = fitted or self._fitting(name, day)()
                self._surfaces[name, day] = Surface(fitted)
                for doubt in fitted.doubts:
                    warnings.warn(f"{name or 'the chain'}: {doubt}", stacklevel=3)
            return self._surfaces[name, day]

    def _fitting(self, name: str, day: Day) -> Fitting:
        chain = self._chain(name, day)
        if np.isnan(chain.spot):
            days, closes = self._closes(name, day)
            chain = replace(chain, spot=float(closes[-1])) if day in days[-1:] else chain
        rate = None if self._rates is None else self._rates.on(day)
        return partial(fit_chain, chain, self._events(name), rate, self._sessions)

    def _fit_all(
        self, wanted: list[tuple[str, Day]], run: Callable[[list[Fitting]], list[FittedSurface]]
    ) -> None:
        """`run` may send the fits elsewhere: each holds one chain, and not the market."""
        new = [key for key in wanted if key not in self._surfaces]
        for key, fitted in zip(new, run([self._fitting(*key) for key in new]), strict=True):
            self._surface(*key, fitted)

    def _key(self, underlying: str) -> str:
        return "" if self.underlyings == [""] else ticker_key(underlying)

    def _by_underlying(
        self, name: str, given: Any, read: Callable[[Any], Value]
    ) -> dict[str, Value]:
        if given is None:
            return {}
        if isinstance(given, pd.Series) or not hasattr(given, "items"):
            raise TypeError(
                f"{name} must be by underlying, as in {{'ABC': ...}}, and not {quoted(given)}"
            )
        found = {}
        for ticker, value in given.items():
            if not isinstance(ticker, str) or self._key(ticker) in found:
                raise ValueError(
                    f"{name} has the key {quoted(ticker)}: give each ticker of the quotes' column "
                    "underlying once"
                )
            try:
                found[self._key(ticker)] = read(value)
            except (TypeError, ValueError) as error:
                raise type(error)(f"{name} of {ticker}: {error}") from None
        # Events may cover more underlyings than the quotes, so only a near miss is named.
        lacking = [key for key in map(self._key, self.underlyings) if key not in found]
        for key in sorted(found.keys() - set(map(self._key, self.underlyings))):
            for meant in difflib.get_close_matches(key, lacking, 1, 0.75):
                warnings.warn(
                    f"{name} has {key}, which has no quotes, and nothing for {meant}: mend the "
                    "ticker if that was meant",
                    stacklevel=3,
                )
        return found


def _dated(quotes: pd.DataFrame) -> pd.DataFrame:
    if quotes.empty:
        raise ValueError("quotes has no rows: give at least one chain")
    if undated := int(quotes["date"].isna().sum()):
        raise ValueError(
            f"{undated} of the {len(quotes)} quotes have no date: give "
            + either("a column date, or read_chains(date=)", "--date")
        )
    return quotes


def _closes_of(prices: Any) -> tuple[Days, Floats]:
    """The last price of each day."""
    history = as_history(prices.dropna() if isinstance(prices, pd.Series) else prices)
    if history.dates is None or history.assets > 1:
        raise ValueError("give one Series of closes, by date")
    days = as_days("prices", history.dates.tz_localize(None))
    last = np.r_[days[1:] != days[:-1], True]
    return days[last], history.prices[last, 0]
