"""The lines of a book: checked, set on the model's dates, and turned into payoffs."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._base.convert import floats
from ..._base.wording import argument, either
from ..._claims.contracts import American
from ..._claims.payoffs import Call, Payoff, Put
from ..._files.options.books import USUAL_MULTIPLIER, signed
from ..._files.options.symbols import is_adjusted_root, ticker_key
from ..._hedging.methods import Convolution
from ..._marketdata.calendars import count_steps, rounding_doubts
from ..._marketdata.history import History
from ..._marketdata.indexes import dates_of
from ..._tables.cells import label, listing

STYLES = ("european", "american")
#: A strike this many times above or below the spot is likelier on another asset than meant.
_FAR_STRIKE = 2.5
#: The monthly options of these indices settle on the opening prices of their last day.
_SETTLED_AT_THE_OPEN = frozenset({"SPX", "NDX", "RUT", "DJX"})
_NO_TICKERS = frozenset({"CLOSE", "PRC", "PRICE", "PRICES", "DATA"})
#: Days between a file's own date and the last close that a long weekend can explain.
MOST_DAYS_APART = 5
_MOST_NAMED = 10
#: Of the spot: a tenth of a cent on a share of 100. A finer one takes several times as long.
_AMERICAN_TOLERANCE = 1e-5


def warn(message: str) -> None:
    warnings.warn(message, UserWarning, stacklevel=4)


def as_american() -> str:
    return either("style='american'", "--american")


def names_of(options: pd.DataFrame) -> list[str]:
    """Such as "2024-04-19 95 put"."""
    terms = zip(options["expiry"], options["strike"], options["type"], strict=True)
    return [f"{label(expiry)} {strike:.10g} {kind}" for expiry, strike, kind in terms]


def named(options: pd.DataFrame) -> str:
    more = len(options) - _MOST_NAMED
    return ", ".join(names_of(options.head(_MOST_NAMED))) + f" and {more} more" * (more > 0)


def contracts_in(name: str, table: Any, amounts: Sequence[str]) -> pd.DataFrame:
    """A reader's table, or the user's own, with the readers' columns and types."""
    reader = "read_book" if name == "book" else "read_options"
    if isinstance(table, str | os.PathLike):
        raise TypeError(f"{name} is {table!r}, not a table: pass {reader}(path)")
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"{name} is a {type(table).__name__}: pass a DataFrame, as {reader} gives")
    needed = ["type", "strike", "expiry", *amounts]
    if missing := [column for column in needed if column not in table]:
        raise ValueError(f"{name} has no column {listing(missing)}: give {', '.join(needed)}")
    frame = table.reset_index(drop=True)
    for column in ("type", "style", "root", "underlying"):
        text = frame[column].fillna("").astype(str).str.strip() if column in frame else ""
        frame[column] = text
    frame["type"], frame["style"] = frame["type"].str.lower(), frame["style"].str.lower()
    for column in ("strike", *amounts):
        values = frame[column].astype(object).where(frame[column].notna(), np.nan)
        frame[column] = floats(f"column {column} of {name}", values.tolist())
    options = frame["type"] != "shares"
    try:
        expiries = dates_of(pd.Index(frame["expiry"][options]))
    except ValueError:
        raise ValueError(
            f"column expiry of {name} does not read as dates in exactly one way: convert it with "
            "pd.to_datetime(..., format=...)"
        ) from None
    dates = pd.Series(pd.NaT if expiries is None else expiries.normalize(), frame.index[options])
    frame["expiry"] = dates.reindex(frame.index).astype("datetime64[ns]")
    sound = frame["type"].isin(["call", "put"]) & frame["expiry"].notna()
    sound &= frame["strike"].between(0, np.inf, "neither") & frame["style"].isin(["", *STYLES])
    if (bad := options & ~sound).any():
        raise ValueError(
            f"row {table.index[int(bad.argmax())]} of {name} is no option: give the type "
            "'call' or 'put', a strike above zero, a date of expiry, and any style as 'european' "
            "or 'american'"
        )
    return frame


def underlying_of(name: str, table: pd.DataFrame) -> str:
    """Empty if the table names none. A vendor's number for it counts as none."""
    tickers = sorted(set(map(ticker_key, table["underlying"])) - {""})
    if len(tickers) > 1:
        raise ValueError(f"{name} has several underlyings, {listing(tickers)}: keep one")
    return "".join(ticker for ticker in tickers if not ticker.isdigit())


def unit_payoffs(options: pd.DataFrame) -> list[Payoff]:
    """What each pays on one share. Those without a true `early` are exercised only at expiry."""
    payoffs = []
    for option in options.to_dict("records"):
        payoff: Payoff = (Call if option["type"] == "call" else Put)(option["strike"])
        payoffs.append((American(payoff) if option.get("early") else payoff).at(option["step"]))
    return payoffs


def owed(options: pd.DataFrame) -> Payoff:
    """What the holder of these lines owes, which is the payoff to hedge."""
    sizes = -options["quantity"] * options["multiplier"]
    terms: list[Payoff] = [
        size * payoff for size, payoff in zip(sizes, unit_payoffs(options), strict=True)
    ]
    # Pairs are summed, since each sum copies its terms.
    while len(terms) > 1:
        terms = [sum(terms[i + 1 : i + 2], terms[i]) for i in range(0, len(terms), 2)]
    return terms[0]


@dataclass(frozen=True, eq=False)
class Lines:
    #: A row per option, with its `days`, its `step`, and whether it may be exercised `early`.
    #: It is `in_doubt` if early exercise would matter, and nobody has said whether it is allowed.
    options: pd.DataFrame
    #: The shares held.
    holding: float
    underlying: str
    #: What the days are, such as "weekdays".
    basis: str
    #: How early exercise is treated, in a sentence.
    exercise: str

    @property
    def method(self) -> Convolution | None:
        return Convolution(_AMERICAN_TOLERANCE) if self.options["early"].any() else None


def checked_lines(
    book: Any, history: History, calendar: str | None, style: str | None, carry: tuple[float, float]
) -> Lines:
    """`carry` is the rate and the dividend yield."""
    if style not in (None, *STYLES):
        raise ValueError(f"{argument('style')} is {style!r}: give 'european' or 'american'")
    if isinstance(book, pd.DataFrame) and "multiplier" not in book:
        book = book.assign(multiplier=np.nan)
    table = contracts_in("book", book, ["quantity", "multiplier"])
    if "side" in table:
        sides, places = list(map(str, table["side"])), [f"row {row} of book" for row in book.index]
        table["quantity"] = signed(table["quantity"].to_numpy(), sides, places)
    shares = table["type"] == "shares"
    table["multiplier"] = table["multiplier"].fillna(shares.map({True: 1, False: USUAL_MULTIPLIER}))
    sizes = table["quantity"] * table["multiplier"]
    if (bad := ~(np.isfinite(sizes) & (table["multiplier"] > 0))).any():
        raise ValueError(
            f"row {book.index[bad.argmax()]} of book has no size: give a finite quantity, and a "
            "multiplier above zero"
        )
    options = table[~shares & (sizes != 0)].reset_index(drop=True)
    if options.empty:
        raise ValueError("the book holds no option, so there is nothing to hedge: give one")
    underlying = underlying_of("book", table)
    _check_contracts(options, underlying, history)
    count = count_steps(history, options["expiry"].tolist(), calendar)
    for doubt in [*rounding_doubts(history, count), *_date_doubts(book, history)]:
        warn(doubt)
    unstated = options["style"] == ""
    options["style"] = style or options["style"].mask(unstated, "european")
    # Exercise gains the strike's interest or the share's dividend, and else only loses time value.
    rate, dividend = carry
    gains = np.where(options["type"] == "put", rate > 0 or dividend < 0, dividend > 0 or rate < 0)
    american = options["style"] == "american"
    options = options.assign(days=count.days, step=count.steps, early=american & gains)
    options["in_doubt"] = unstated & gains & (style is None)
    exercise = _exercise(options, style is None and bool(unstated.any()))
    return Lines(options, float(sizes[shares].sum()), underlying, count.basis, exercise)


def is_ticker(name: str) -> bool:
    return bool(re.fullmatch(r"[\^$]?[A-Z][A-Z.]{0,5}", name)) and name not in _NO_TICKERS


def check_ticker(underlying: str, prices: str) -> None:
    """`prices` is the name of their column or file."""
    if underlying and is_ticker(prices) and ticker_key(prices) != underlying:
        warn(f"the book is on {underlying} and the prices are of {prices}: check that they are one")


def _check_contracts(options: pd.DataFrame, underlying: str, history: History) -> None:
    dates, spot, prices = history.dates, history.spot[0], history.names[0]
    if dates is not None and (expired := options["expiry"] <= dates[-1].normalize()).any():
        raise ValueError(
            f"the book has lines that expired by the last close, of {label(dates[-1])}: "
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
    check_ticker(underlying, prices)
    if (far := ~options["strike"].between(spot / _FAR_STRIKE, spot * _FAR_STRIKE)).any():
        warn(
            f"these lines are struck far from the spot of {spot:.7g}, and may be on another "
            f"underlying or in another unit: {named(options[far])}"
        )
    if (at_open := options["root"].isin(_SETTLED_AT_THE_OPEN)).any():
        warn(
            "these lines settle at the open of their last day, and are valued to its close, which "
            f"is a few hours too long: {named(options[at_open])}"
        )


def _date_doubts(book: pd.DataFrame, history: History) -> list[str]:
    stated, dates = book.attrs.get("date"), history.dates
    if stated is None or dates is None:
        return []
    if abs((pd.Timestamp(stated) - dates[-1].normalize()).days) <= MOST_DAYS_APART:
        return []
    return [
        f"the book is dated {stated} and the last close {label(dates[-1])}, from which the days "
        "to expiry are counted: give positions and prices of one day"
    ]


def _exercise(options: pd.DataFrame, assumed: bool) -> str:
    american, early = int((options["style"] == "american").sum()), int(options["early"].sum())
    sentences = []
    if american:
        sentences.append(f"American exercise is valued for {american} of {len(options)} lines")
        if early < american:
            sentences[0] += (
                f", and is worth nothing to {american - early} at this rate and dividend"
            )
    if assumed:
        sentences.append(
            f"{'The other' if american else 'The'} lines are valued as European. Listed stock "
            f"options are American: for those give {as_american()}"
        )
    return ". ".join(sentences) or "The lines are valued as European"
