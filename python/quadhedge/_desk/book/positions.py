"""A book on one underlying, checked against its prices."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._base.wording import argument, either
from ..._files.options.symbols import is_adjusted_root, ticker_key
from ..._files.positions.memory import checked_positions
from ..._files.positions.summary import describe_positions
from ..._marketdata.calendars import last_day
from ..._marketdata.history import History
from ..._tables.cells import Mask, label, listing
from ..tickers import is_ticker
from .lives import SETTLED_AT_THE_OPEN, at_open
from .names import named

STYLES = ("european", "american")
#: The columns that make a contract.
TERMS = ["type", "strike", "expiry", "root"]
#: Days between a file's own date and the last close that a long weekend can explain.
MOST_DAYS_APART = 5
#: A strike this many times above or below the spot is likelier on another asset than meant.
_FAR_STRIKE = 2.5
_VOLATILITY_INDICES = frozenset({"VIX", "VXN", "RVX", "OVX", "GVZ", "VSTOXX", "V2X", "V2TX"})


@dataclass(frozen=True, eq=False)
class Book:
    #: A row per line: its `TERMS`, `quantity`, `multiplier`, and the `style` that it is valued by.
    options: pd.DataFrame
    #: The lines that are European only because nobody has said otherwise.
    assumed_european: Mask
    #: The shares held.
    holding: float
    underlying: str
    #: What was read and what was assumed, in sentences.
    reading: tuple[str, ...] = ()


def warn(message: str) -> None:
    warnings.warn(message, UserWarning, stacklevel=4)


def as_american() -> str:
    return either("style='american'", "--american")


def signs_of(options: pd.DataFrame) -> Floats:
    return np.where(options["type"] == "call", 1.0, -1.0)


def exercise_values(options: pd.DataFrame, spot: float) -> Floats:
    gains: Floats = signs_of(options) * (spot - options["strike"].to_numpy(float))
    return gains.clip(0.0)


def underlying_of(name: str, table: pd.DataFrame) -> str:
    """Empty if the table names none. A vendor's number for it counts as none."""
    tickers = sorted(set(map(ticker_key, table["underlying"])) - {""})
    if len(tickers) > 1:
        raise ValueError(f"{name} has several underlyings, {listing(tickers)}: keep one")
    return "".join(ticker for ticker in tickers if not ticker.isdigit())


def checked_book(book: Any, history: History, style: str | None) -> Book:
    if style not in (None, *STYLES):
        raise ValueError(f"{argument('style')} is {style!r}: give 'european' or 'american'")
    table = checked_positions(book, "book")
    shares = table["type"] == "shares"
    options = table[~shares].reset_index(drop=True)
    if options.empty:
        raise ValueError("the book holds no option, so there is nothing to hedge: give one")
    underlying = underlying_of("book", table)
    _check_contracts(options, last_day(history))
    check_ticker(underlying, history.names[0])
    for doubt in _doubts(options, underlying, history, table.attrs.get("date")):
        warn(doubt)
    unstated = options["style"] == ""
    options["style"] = style or options["style"].mask(unstated, "european")
    options = options[[*TERMS, "quantity", "multiplier", "style"]]
    options.attrs = {}
    assumed, holding = unstated.to_numpy() & (style is None), table["quantity"][shares].sum()
    reading = describe_positions(table if style is None else table.assign(style=style))
    return Book(options, assumed, float(holding), underlying, tuple(reading))


def check_ticker(underlying: str, prices: str) -> None:
    """`prices` is the name of their column or file."""
    if underlying and is_ticker(prices) and ticker_key(prices) != underlying:
        warn(f"the book is on {underlying} and the prices are of {prices}: check that they are one")


def _check_contracts(options: pd.DataFrame, today: pd.Timestamp) -> None:
    if (expired := options["expiry"] < today).any():
        raise ValueError(
            f"the book has lines that expired before the last close, of {label(today)}: "
            f"{named(options[expired])}; delete them and count the shares that they delivered, or "
            "give prices of the book's own day"
        )
    if (adjusted := options["root"].map(is_adjusted_root)).any():
        roots = listing(sorted(set(options["root"][adjusted])))
        raise ValueError(
            f"the book has adjusted contracts, of the root {roots}, whose terms it does not give: "
            f"{named(options[adjusted])}; restate each by type, "
            "strike, expiry and multiplier, as the clearing house's notice has them"
        )


def _doubts(options: pd.DataFrame, underlying: str, history: History, dated: Any) -> Iterator[str]:
    spot, today = history.spot[0], last_day(history)
    if (far := ~options["strike"].between(spot / _FAR_STRIKE, spot * _FAR_STRIKE)).any():
        yield (
            f"these lines are struck far from the spot of {spot:.7g}, and may be on another "
            f"underlying or in another unit: {named(options[far])}"
        )
    if (monthly := at_open(options)).any():
        yield (
            "these lines settle at the open of their last day, and are valued to its close, which "
            f"is a few hours too long: {named(options[monthly])}"
        )
    if underlying in SETTLED_AT_THE_OPEN and (unsure := _may_be_monthly(options)).any():
        yield (
            f"if these lines are monthly {underlying} options, they settle at the open of their "
            f"last day, and are valued a few hours too long: {named(options[unsure])}; give each "
            "its symbol or its root to say which it is"
        )
    if underlying in _VOLATILITY_INDICES:
        yield (
            f"{underlying} cannot be held, and each of its options follows the future of its own "
            f"expiry, so shares of the index are no hedge: give one expiry's lines, with the "
            "prices of that future"
        )
    if dated is not None and abs((pd.Timestamp(dated) - today).days) > MOST_DAYS_APART:
        yield (
            f"the book is dated {dated} and the last close {label(today)}, from which the days "
            "to expiry are counted: give positions and prices of one day"
        )


def _may_be_monthly(options: pd.DataFrame) -> Any:
    """With no root, on a third Friday or on the Saturday that older symbols name."""
    expiry = options["expiry"].dt
    friday = expiry.day - (expiry.day_of_week - 4)
    return (options["root"] == "") & expiry.day_of_week.isin([4, 5]) & friday.between(15, 21)
