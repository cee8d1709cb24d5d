"""`Deal`: a payoff with calendar dates, held in some quantity."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..._base.convert import number, quoted
from ..._claims.contracts import American, Asian
from ..._claims.dates import dates_in, own_dates, parts_of
from ..._claims.payoffs import Payoff, PayoffLike, as_payoff
from ..._claims.words import in_words
from ..._marketdata.days import as_day
from .terms import assets_of


@dataclass(frozen=True, init=False)
class Deal:
    """Any payoff as a position of a portfolio.

    Parameters
    ----------
    underlying
        A ticker, or a list of them in the order of the payoff's assets.
    payoff
        Its `.at(...)` and `dates` are calendar dates. A term with no date is paid on the last one.
    quantity
        So many times the payoff, with no multiplier. Positive is long.
    start
        The date on whose close it began. What it has gathered since is read from the market's
        closes. By default it begins on the first date that it is valued on.
    name
        By default the payoff in words.

    >>> import quadhedge as qh
    >>> Deal("ABC", qh.KnockIn(qh.Put(100), below=80).at("2025-06-20"), quantity=-500).name
    'knock-in 100 put (below 80)'
    """

    underlying: str | tuple[str, ...]
    payoff: Payoff
    quantity: float
    start: datetime.date | None
    name: str

    def __init__(
        self,
        underlying: str | Sequence[str],
        payoff: PayoffLike,
        quantity: float = 1,
        start: Any = None,
        name: str | None = None,
    ) -> None:
        tickers, owed = _tickers(underlying), as_payoff(payoff)
        owed = owed._on_several() if len(tickers) > 1 and not owed._several else owed
        if not (name is None or isinstance(name, str)):
            raise TypeError(f"name is {quoted(name)}: give a string")
        if not math.isfinite(quantity := number("quantity", quantity)):
            raise ValueError(f"quantity is {quantity}: give a finite number")
        first = None if start is None else datetime.date.fromisoformat(str(as_day("start", start)))
        _check_dates(owed, first)
        _check_assets(owed, tickers)
        self.__dict__.update(
            underlying=tickers if len(tickers) > 1 else tickers[0],
            payoff=owed,
            quantity=quantity,
            start=first,
            name=name or in_words(owed) or "cash",
        )

    @property
    def _tickers(self) -> tuple[str, ...]:
        return (self.underlying,) if isinstance(self.underlying, str) else self.underlying


def _tickers(underlying: Any) -> tuple[str, ...]:
    several = isinstance(underlying, Iterable) and not isinstance(underlying, str)
    tickers = tuple(underlying) if several else (underlying,)
    if not tickers or not all(isinstance(ticker, str) for ticker in tickers):
        raise TypeError(f"underlying is {quoted(underlying)}: give a ticker, or a list of them")
    if len({ticker.strip().upper() for ticker in tickers}) < len(tickers):
        raise ValueError(f"underlying is {quoted(underlying)}: give each ticker once")
    return tickers


def _check_dates(payoff: Payoff, start: datetime.date | None) -> None:
    dates = dates_in(payoff)
    if not dates:
        raise ValueError(
            "the payoff has no expiry: give one, as in Put(100).at('2025-06-20'), or in a file "
            "at = 2025-06-20"
        )
    for step in (date for date in dates if not isinstance(date, str)):
        raise ValueError(
            f"the payoff has the step {step}: inside a deal give calendar dates, such as "
            "'2025-06-20'"
        )
    for part in parts_of(payoff):
        expiry = part._terms()[0].step if len(part._terms()) == 1 else None
        if expiry is not None and (last := max(dates_in(part))) > expiry:
            raise ValueError(
                f"the payoff has the date {last}, after its expiry of {expiry}: take it out"
            )
    if start is not None and (min(dates) < str(start) or max(dates) == str(start)):
        raise ValueError(
            f"the payoff has the date {min(dates)}, and its start is {start}: give a start before "
            "its dates"
        )
    for part in parts_of(payoff):
        if str(start) in own_dates(part) and not isinstance(part, Asian):
            raise ValueError(
                f"the payoff has the date {start}, which is its start, when only an Asian can "
                "fix: take that date out, or give an earlier start"
            )


def _check_assets(payoff: Payoff, tickers: tuple[str, ...]) -> None:
    if len(tickers) > 1 and any(isinstance(part, American) for part in parts_of(payoff)):
        raise ValueError("American is on one asset: on several, give the payoff inside it")
    for count in assets_of(payoff):
        if count != len(tickers) and not (count is None and len(tickers) > 1):
            raise ValueError(
                f"the payoff is on {count or 'several'} asset{'s' * (count != 1)}, but underlying "
                f"has {len(tickers)}: give one ticker for each asset. On several, the payoff is a "
                "Basket, BestOf, WorstOf, Spread, or an Autocall with one initial price for each"
            )


def checked_deals(deals: Any) -> tuple[Deal, ...]:
    if deals is None or isinstance(deals, Deal):
        return () if deals is None else (deals,)
    listed = isinstance(deals, Iterable) and not isinstance(deals, str)
    found = tuple(deals) if listed else (deals,)
    for deal in found:
        if not isinstance(deal, Deal):
            raise TypeError(
                f"deals has {quoted(deal)}: give a list of Deal(underlying, payoff), as from "
                "read_deals"
            )
    return found
