"""From a book's inputs to the market that it is hedged in."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._marketdata.calendars import last_day, rounding_doubts, schedule_until
from ..._marketdata.history import History
from ..._tables.cells import label
from ..._volatility.fitted import FittedSurface
from ..events import DatedEvents
from ..outlook import Outlook
from .chain.carry import Given, carry_of
from .chain.parity import rough_forwards, spot_doubt
from .chain.quotes import Quotes, check_unit, live_quotes, surface_of, with_implied, with_styles
from .lives import Lives, lives_of
from .positions import Book, warn

#: A smaller share between the close and the spot of the quotes is not worth a word.
_SAME_SPOT = 5e-4


class BookMarket(NamedTuple):
    lives: Lives
    outlook: Outlook
    #: The events until the book's last expiry, in sentences.
    events: list[str]
    quotes: Quotes | None = None
    surface: FittedSurface | None = None


def market_of(
    book: Book,
    history: History,
    chain: Any,
    events: DatedEvents,
    given: Given,
    calendar: str | None,
    per_row: bool,
) -> BookMarket:
    """`per_row` is as for `schedule_until`."""
    today, spot, lines = last_day(history), float(history.spot[0]), book.options
    table, source = (lines[:0], "") if chain is None else live_quotes(chain, book, today)
    expiries = pd.DatetimeIndex([*lines["expiry"].unique(), *table["expiry"].unique()])
    schedule = schedule_until(history, expiries.max(), calendar, per_row)
    lives, last = lives_of(schedule, expiries, lines), lines["expiry"].max()
    for doubt in rounding_doubts(history, schedule.count(lines["expiry"])):
        warn(doubt)
    flat = Outlook(history.period, (given.rate or 0.0,), (given.dividend or 0.0,))
    events = events.until(expiries.max())
    stated = replace(flat, cash_dividends=events.cash_by_step(schedule))
    if chain is None:
        outlook = replace(stated, earnings=events.moves_by_step(schedule, last))
        return BookMarket(lives, outlook, events.until(last).in_words())

    steps = lives.table["steps"]
    table = with_styles(table[table["expiry"].map(steps) > 0].reset_index(drop=True), book)
    if table.empty:
        raise ValueError(
            f"the chain has no contract that is live on {label(today)}: give a newer one"
        )
    check_unit(table, spot)
    forwards = rough_forwards(table, steps, stated, spot)
    off = spot_doubt(table, forwards, spot)
    surface = surface_of(table, today, spot, events, given, calendar)
    if surface is not None:
        table["style"] = np.where(surface.american, "american", "european")
        events = events.with_moves(surface.lumps)
    elif (table["style"] == "american").any():
        forwards = forwards[:0]  # parity does not hold for them as they stand
    stated = replace(stated, earnings=events.moves_by_step(schedule, last))
    carry = carry_of(forwards, surface, stated, given, spot, table["spot"].fillna(spot).median())
    if message := off or carry.doubt:
        warn(message)
    if abs(carry.spot / spot - 1) > _SAME_SPOT:
        source += f", at a spot of {carry.spot:.6g}"
    omitted = (name for name, value in zip(("rate", "yield"), given, strict=True) if value is None)
    read = () if carry.model is stated else tuple(omitted)
    quotes = with_implied(Quotes(table, carry.spot, carry.market, None, source, read), steps)
    return BookMarket(lives, carry.model, events.until(last).in_words(), quotes, surface)
