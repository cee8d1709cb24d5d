"""How many rows of a price history lie between its last date and a later one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._base.periods import CALENDAR_DAY
from .._base.wording import argument
from .._tables.cells import Integers, Stamps, label, quote
from .._tables.dates import assemble_dates, split_dates
from .history import History
from .spacing import WEEKDAYS, rows_left_today, rows_per_day, week_of
from .timing import days_per_row

#: Past ten years an expiry is far more likely mistyped than listed.
_MOST_DAYS = 3660
_WEEKDAYS_A_YEAR = 365.25 * 5 / 7
#: Weekdays. A life up to this long may hold no holiday at all, so none is assumed.
_QUARTER = 63
#: Of the weekdays, the shares that holidays can leave. Outside them, rows are not trading days.
_OPEN_SHARES = (0.9, 0.99)
#: Exchanges with no calendar of their own, by the code of one that keeps the same holidays.
_SAME_HOLIDAYS = {
    "XNYS": "CBOE XCBO C2OX OPRA OCC AMEX ARCA ISE XISX MIAX XMIO PHLX XPHL BOX XBOX EDGX US USA",
    "XBOM": "XNSE NSE NFO NIFTY INDIA",
    "XEUR": "EUREX",
    "XETR": "XETRA",
    "XTKS": "XOSE XJPX",
    "XTSE": "XMOD MX",
    "XHKG": "XHKF HKFE",
    "XSHG": "XSHE SZSE CCFX CFFEX",
    "XKRX": "KRX XKFE",
    "XTAI": "XTAF TAIFEX TWSE",
    "XLON": "IFLL IFLO",
    "BVMF": "B3",
    "CMES": "XCME XCBT XNYM XCEC GLOBEX",
}


@dataclass(frozen=True)
class Count:
    """For each date, the days of trading until its close, and the model's steps."""

    days: list[int]
    steps: list[int]
    #: What was counted, in words that follow a number.
    basis: str


@dataclass(frozen=True, eq=False)
class Schedule:
    """The days on which a history goes on, after the day of its last price."""

    history: History
    #: Ascending, as far as they were asked for.
    sessions: Stamps
    basis: str
    #: The share of the sessions that unknown holidays leave.
    open_share: float = 1.0
    #: The rows that are still to come on the day of the last price.
    rows_left: int = 0

    def count(self, expiries: Any) -> Count:
        """Until the close of each date. One with no trading before it has no steps."""
        sessions = self._sessions_until(expiries)
        days = self._less_holidays(sessions)
        steps = {day: self._steps(day) for day in set(days)}
        basis = self.basis + ", less the usual holidays" * (days != sessions.tolist())
        return Count(days, [steps[day] for day in days], basis)

    def first_steps(self, dates: Any) -> list[int]:
        """For each later date, the step that leads to the first price on it or after it."""
        eves = pd.DatetimeIndex(dates) - pd.Timedelta(days=1)
        before = self._less_holidays(self._sessions_until(eves))
        through = self._less_holidays(self._sessions_until(eves) + 1)
        return [
            max(min(self._steps(eve) + 1, self._steps(day)), 1)
            for eve, day in zip(before, through, strict=True)
        ]

    def _sessions_until(self, dates: Any) -> Integers:
        ends = pd.DatetimeIndex(dates).normalize().to_numpy()
        return np.searchsorted(self.sessions, ends, "right")

    def _less_holidays(self, sessions: Integers) -> list[int]:
        days = np.maximum(np.minimum(sessions, _QUARTER), np.rint(sessions * self.open_share))
        return list(map(int, days))

    def _steps(self, days: int) -> int:
        return self.rows_left + (days and self.history.steps_in(days, nearest=True))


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


def last_day(history: History) -> pd.Timestamp:
    if history.dates is None:
        raise ValueError(
            "the prices have no dates, so the days to expiry cannot be counted: give dated prices"
        )
    return history.dates[-1].normalize()


def schedule_until(
    history: History, end: Any, calendar: str | None = None, per_row: bool = False
) -> Schedule:
    """By an exchange's calendar such as "XNYS", or else by the prices' own week.

    `per_row` says that the model's variance is that of a row of these prices, and not of a year.
    """
    today, dates = last_day(history), history.dates
    assert dates is not None
    end = max(pd.Timestamp(end).normalize(), today)
    if (end - today).days > _MOST_DAYS:
        raise ValueError(f"the expiry {label(end)} is over ten years away: check its year")
    week, share = week_of(dates), 1.0
    if len(week) == 7 and history.period > 1.01 * CALENDAR_DAY:
        week = WEEKDAYS
    if calendar is not None:
        sessions, basis = _sessions(calendar, today, end)
        _check_week(week, week_of(pd.DatetimeIndex(sessions)), calendar)
    else:
        every_day = pd.date_range(today, end)
        sessions = every_day[every_day.day_of_week.isin(week)].to_numpy()
        basis = "weekdays" if week == WEEKDAYS else f"days of the prices' {len(week)}-day week"
        basis = "calendar days" if len(week) == 7 else basis
        share = _open_share(history, dates, per_row) if len(week) == 5 else 1.0
    later = sessions[sessions > today.to_datetime64()]
    return Schedule(history, later, basis, share, rows_left_today(dates))


def checked_count(schedule: Schedule, expiries: pd.DatetimeIndex) -> Count:
    count, today, first = schedule.count(expiries), last_day(schedule.history), expiries.min()
    if first < today or (first == today and not schedule.rows_left):
        raise ValueError(
            f"the expiry {label(first)} is not after the last price, of {label(today)}: "
            "give a later expiry, or prices that end before it"
        )
    if min(count.steps) == 0:
        raise ValueError(
            f"there is no day of trading after the last price, of {label(today)}, until the expiry "
            f"{label(first)}: give a later expiry"
        )
    return count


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


def _check_week(ours: tuple[int, ...], theirs: tuple[int, ...], calendar: str) -> None:
    """The model moves once per row, so a count of other days would give it the wrong variance."""
    if len(ours) == len(theirs):
        return
    verb = "run through" if len(ours) > len(theirs) else "skip"
    raise ValueError(
        f"the prices {verb} the weekends, but {argument('calendar')} {calendar} has {len(theirs)} "
        f"days a week to their {len(ours)}: omit it, or give prices of that exchange's days"
    )


def _open_share(history: History, dates: pd.DatetimeIndex, per_row: bool) -> float:
    """So that a year of the calendar has a year's variance."""
    days, each = dates.normalize().unique(), days_per_row(history.period)
    recent = days[days > days[-1] - pd.DateOffset(years=3)]
    years = (recent[-1] - recent[0]).days / 365.25
    if per_row and each == 1 and years >= 1:
        days_a_year = (len(recent) - 1) / years
    else:
        days_a_year = each / (history.period * (rows_per_day(dates) or 1))
    share = days_a_year / _WEEKDAYS_A_YEAR
    return share if _OPEN_SHARES[0] < share < _OPEN_SHARES[1] else 1.0


def exchange_code(name: str) -> str:
    """The name as exchange_calendars spells it."""
    # Imported late: it takes about as long to load as pandas.
    import exchange_calendars

    known = {known.upper(): known for known in exchange_calendars.get_calendar_names()}
    code = known.get(str(name).upper())
    if code is None:
        raise ValueError(
            f"{argument('calendar')} is {name!r}, {_instead_of(str(name).upper(), list(known))}"
        )
    return str(code)


def _sessions(name: str, start: pd.Timestamp, end: pd.Timestamp) -> tuple[Stamps, str]:
    """They begin some weeks before `start`, so that they show the exchange's week."""
    import exchange_calendars

    code = exchange_code(name)
    try:
        found = exchange_calendars.get_calendar(code, start - pd.Timedelta(weeks=8), end)
    except (ValueError, exchange_calendars.errors.CalendarError):
        raise ValueError(
            f"the holidays of {code} are not known from {label(start)} to {label(end)}: upgrade "
            f"exchange-calendars, or omit {argument('calendar')} to count weekdays"
        ) from None
    return found.sessions.to_numpy(), f"trading days of {found.name}"


def _instead_of(name: str, known: list[str]) -> str:
    """A code that is spelled almost alike is mostly another country's, so none is offered."""
    for code, others in _SAME_HOLIDAYS.items():
        if name in others.split():
            return f"which no calendar has as its code: give {code}, which keeps the same holidays"
    reordered = [code for code in known if sorted(code) == sorted(name)]
    example = reordered[0] if reordered else "XNYS for New York, XLON for London or XEUR for Eurex"
    return f"which is no known exchange: give its market identifier code, such as {example}"
