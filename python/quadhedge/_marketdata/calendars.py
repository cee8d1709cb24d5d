"""How many rows of a price history lie between its last date and an expiry."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._base.periods import CALENDAR_DAY
from .._base.wording import argument
from .._tables.cells import Stamps, label, quote
from .._tables.dates import assemble_dates, split_dates
from .history import History
from .timing import days_per_row

#: Past ten years an expiry is far more likely mistyped than listed.
_MOST_DAYS = 3660


@dataclass(frozen=True)
class Count:
    """For each expiry, the days of trading until it, and the model's steps."""

    days: list[int]
    steps: list[int]
    #: What was counted, in words that follow a number.
    basis: str


def parse_day(text: str) -> pd.Timestamp:
    """A date as a user types it. One that could have the day or the month first is refused."""
    cells = [text.strip()]
    try:
        stamps = assemble_dates(split_dates(cells), cells, np.zeros(1, dtype=np.int64), None, True)
        return pd.DatetimeIndex(stamps).normalize()[0]
    except (ValueError, IndexError):
        raise ValueError(
            f"{quote(text)} is not a date that reads in one way only: write it like 2024-04-19"
        ) from None


def count_steps(history: History, expiries: Sequence[Any], calendar: str | None = None) -> Count:
    """From the last price to each expiry, by an exchange's calendar such as "XNYS".

    With no calendar the days are weekdays, or all days if the prices have weekends too.
    """
    if history.dates is None:
        raise ValueError(
            "the prices have no dates, so the days to expiry cannot be counted: give dated prices"
        )
    today = history.dates[-1].normalize()
    ends = pd.DatetimeIndex(list(expiries)).normalize()
    if ends.min() <= today:
        raise ValueError(
            f"the expiry {label(ends.min())} is not after the last price, of {label(today)}: "
            "give a later expiry, or prices that end before it"
        )
    if (ends.max() - today).days > _MOST_DAYS:
        raise ValueError(f"the expiry {label(ends.max())} is over ten years away: check its year")
    all_week = history.period <= 1.01 * CALENDAR_DAY and _has_weekends(history.dates)
    if calendar is not None:
        sessions, basis = _sessions(calendar, today, ends.max())
        # The model moves once per row, so a count of other days would give it the wrong variance.
        if _has_weekends(pd.DatetimeIndex(sessions)) != all_week:
            ours, theirs = ("run through", "has none") if all_week else ("skip", "has them")
            raise ValueError(
                f"the prices {ours} the weekends, but {argument('calendar')} {calendar} {theirs}: "
                "omit it, or give prices of that exchange's days"
            )
    elif all_week:
        sessions, basis = pd.date_range(today, ends.max()).to_numpy(), "calendar days"
    else:
        sessions, basis = pd.bdate_range(today, ends.max()).to_numpy(), "weekdays"
    passed = np.searchsorted(sessions, today.to_datetime64(), "right")
    days = (np.searchsorted(sessions, ends.to_numpy(), "right") - passed).tolist()
    if min(days) == 0:
        raise ValueError(
            f"there is no day of trading after the last price, of {label(today)}, until the expiry "
            f"{label(ends.min())}: give a later expiry"
        )
    return Count(days, [history.steps_in(count, nearest=True) for count in days], basis)


def rounding_doubts(history: History, count: Count) -> list[str]:
    """For prices that are several days apart, the lives that make no whole number of rows."""
    each = days_per_row(history.period)
    lives = sorted(set(zip(count.days, count.steps, strict=True)))
    moved = [f"{days} as {steps * each}" for days, steps in lives if days % each]
    if not moved:
        return []
    return [
        f"the prices are {each} trading days apart, so the days to expiry are rounded, "
        f"{', '.join(moved)}: give daily prices"
    ]


def _has_weekends(dates: pd.DatetimeIndex) -> bool:
    return {5, 6} <= set(dates.day_of_week)


def _sessions(name: str, start: pd.Timestamp, end: pd.Timestamp) -> tuple[Stamps, str]:
    # Imported late: it takes about as long to load as pandas.
    import exchange_calendars

    known = {known.upper(): known for known in exchange_calendars.get_calendar_names()}
    code = known.get(str(name).upper())
    if code is None:
        close = difflib.get_close_matches(str(name).upper(), known, 1) or ["XNYS"]
        raise ValueError(
            f"{argument('calendar')} is {name!r}, which is no known exchange: give its market "
            f"identifier code, such as {close[0]}"
        )
    try:
        # It starts early, since a calendar must have a session and the span may have none.
        found = exchange_calendars.get_calendar(code, start - pd.Timedelta(days=14), end)
    except (ValueError, exchange_calendars.errors.CalendarError):
        raise ValueError(
            f"the holidays of {code} are not known from {label(start)} to {label(end)}: upgrade "
            f"exchange-calendars, or omit {argument('calendar')} to count weekdays"
        ) from None
    return found.sessions.to_numpy(), f"trading days of {found.name}"
