"""Cash dividends and earnings by calendar date, and the steps on which they fall."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._base.convert import number, quoted
from .._base.wording import either
from .._marketdata.calendars import Schedule, last_day
from .._marketdata.days import as_day
from .._marketdata.events import Events
from .._marketdata.history import History
from .._tables.cells import label

if TYPE_CHECKING:
    from .._volatility.clock import Lump

ByDate = Mapping[pd.Timestamp, float]
_MOST_NAMED = 4


@dataclass(frozen=True, eq=False)
class DatedEvents:
    """Those after the last price, in order."""

    cash: ByDate
    #: The deviation of each jump in the log price, or NaN while it is unknown.
    moves: ByDate
    #: The dates whose move was read from a chain.
    quoted: frozenset[pd.Timestamp] = frozenset()

    @property
    def last(self) -> pd.Timestamp | None:
        return max([*self.cash, *self.moves], default=None)

    @property
    def dates(self) -> Events:
        return Events.of(self.cash, list(self.moves))

    def until(self, end: pd.Timestamp) -> DatedEvents:
        cash, moves = ({d: x for d, x in of.items() if d <= end} for of in (self.cash, self.moves))
        return replace(self, cash=cash, moves=moves)

    def within(self, steps: int, schedule: Schedule) -> DatedEvents:
        dates = [*self.cash, *self.moves]
        due = (
            date for date, at in zip(dates, schedule.first_steps(dates), strict=True) if at <= steps
        )
        return self.until(max(due, default=pd.Timestamp.min))

    def with_moves(self, lumps: Iterable[Lump]) -> DatedEvents:
        """A surface's lumps of variance give the moves that are unknown."""
        sizes = {pd.Timestamp(x.first): math.sqrt(x.variance) for x in lumps if x.declared}
        read = {d: sizes[d] for d, move in self.moves.items() if math.isnan(move) and d in sizes}
        return replace(self, moves={**self.moves, **read}, quoted=frozenset(read))

    def cash_by_step(self, schedule: Schedule) -> tuple[tuple[int, float], ...]:
        return tuple(_summed(self.cash, schedule).items())

    def moves_by_step(self, schedule: Schedule, end: Any) -> tuple[tuple[int, float], ...]:
        """Those until `end` must be known."""
        for date, move in self.until(end).moves.items():
            if math.isnan(move):
                given = either(
                    f"earnings={{'{label(date)}': 0.06}}", "an amount of 0.06 in its row"
                )
                raise ValueError(
                    f"the earnings of {label(date)} have no size, and no chain with expiries on "
                    f"both sides shows it: give the deviation of that day's jump, as by {given}"
                )
        variances = {date: move**2 for date, move in self.moves.items() if move > 0}
        return tuple((step, math.sqrt(x)) for step, x in _summed(variances, schedule).items())

    def in_words(self) -> list[str]:
        cash = [f"{amount:g} on {label(date)}" for date, amount in self.cash.items()]
        moves = [
            f"{label(date)}, a move of {move:.1%}" + " by the chain" * (date in self.quoted)
            for date, move in self.moves.items()
        ]
        lists = {"Cash dividends": cash, "Earnings": moves}
        return [f"{title}: {'; '.join(items)}" for title, items in lists.items() if items]


def checked_events(cash_dividends: Any, earnings: Any, history: History) -> DatedEvents:
    """Each is a mapping or a Series by date, or a list of pairs. Earnings may be only dates."""
    cash: dict[pd.Timestamp, float] = {}
    for date, amount in _pairs("cash_dividends", cash_dividends):
        if not 0 <= amount < math.inf:
            raise ValueError(
                f"the dividend of {label(date)} is {amount}: map each ex-date to the cash paid on "
                "a share, as in {'2025-03-21': 1.7}"
            )
        cash[date] = cash.get(date, 0.0) + amount
    moves = dict(_pairs("earnings", earnings))
    for date, move in moves.items():
        if move < 0 or move >= 1:
            raise ValueError(
                f"the earnings move of {label(date)} is {move:g}: give the deviation of the jump "
                "in decimals, such as 0.06 for 6%"
            )
    if not (cash or moves):
        return DatedEvents({}, {})
    today, spot = last_day(history), history.spot[0]
    cash = {date: amount for date, amount in _later("dividends", cash, today).items() if amount}
    for date, total in zip(cash, np.cumsum(list(cash.values())), strict=True):
        if total >= spot:
            raise ValueError(
                f"the dividends until {label(date)} come to {total:g}, which is above the price of "
                f"{spot:.7g}: give the cash paid on one share, in the units of the prices"
            )
    return DatedEvents(cash, _later("earnings", moves, today))


def _pairs(name: str, given: Any) -> list[tuple[pd.Timestamp, float]]:
    """NaN stands for a missing amount."""
    if isinstance(given, pd.DataFrame):
        raise TypeError(f"{name} is a table: give a Series by date, as by .set_index('date')[...]")
    if isinstance(given, pd.Series) and isinstance(given.index, pd.RangeIndex):
        given = list(given)
    if hasattr(given, "items"):
        given = list(given.items())
    elif isinstance(given, str) or not isinstance(given, Iterable):
        given = [] if given is None else [given]
    pairs = []
    for entry in given:
        paired = isinstance(entry, tuple | list)
        if paired and len(entry) != 2:
            raise TypeError(f"{name} has {quoted(entry)}: give a date and an amount")
        date, amount = entry if paired else (entry, None)
        day = pd.Timestamp(as_day(name, date))
        pairs.append(
            (day, math.nan if amount is None else number(f"{name} of {label(day)}", amount))
        )
    return sorted(pairs, key=lambda pair: pair[0])


def _later(what: str, events: ByDate, today: pd.Timestamp) -> dict[pd.Timestamp, float]:
    if past := [label(date) for date in events if date <= today]:
        more = f" and {len(past) - _MOST_NAMED} earlier ones" * (len(past) > _MOST_NAMED)
        warnings.warn(
            f"the {what} of {', '.join(past[-_MOST_NAMED:])}{more} are not after the last price, "
            f"of {label(today)}, so they are left out: check that the next ones are given",
            UserWarning,
            stacklevel=4,
        )
    return {date: amount for date, amount in events.items() if date > today}


def _summed(amounts: ByDate, schedule: Schedule) -> dict[int, float]:
    totals: dict[int, float] = {}
    for step, amount in zip(schedule.first_steps(list(amounts)), amounts.values(), strict=True):
        totals[step] = totals.get(step, 0.0) + amount
    return totals
