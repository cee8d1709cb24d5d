"""Users' dates as NumPy days, and the days on which an exchange trades."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._base.convert import quoted
from .calendars import exchange_code, parse_day

Day = np.datetime64
Days = NDArray[np.datetime64]
DAY = "datetime64[D]"


def as_days(name: str, value: Any) -> Days:
    """Dates of any kind and shape. A time of day is dropped, in its own zone."""
    array = np.asarray(value)
    if array.dtype.kind != "M":
        codes, distinct = pd.factorize(array.astype(object).ravel(), use_na_sentinel=False)
        array = np.array([_day(name, each) for each in distinct], DAY)[codes].reshape(array.shape)
    if np.isnat(array).any():
        raise ValueError(f"{name} has a missing date: fill it in, or leave it out")
    return array.astype(DAY)


def as_day(name: str, value: Any) -> Day:
    days = as_days(name, value)
    if days.ndim:
        raise TypeError(f"{name} is {quoted(value)}: it must be one date")
    day: Day = days[()]  # type: ignore[assignment]
    return day


def _day(name: str, value: Any) -> Day:
    if isinstance(value, str):
        try:
            value = parse_day(value)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    if pd.isna(value) is True:
        return np.datetime64("NaT", "D")
    if isinstance(value, datetime.datetime):
        value = value.date()
    if not isinstance(value, datetime.date | np.datetime64):
        raise TypeError(f"{name} has {quoted(value)}: give a date, such as '2025-04-17'")
    return np.datetime64(value).astype(DAY)  # type: ignore[no-any-return]


def years_between(start: Day, ends: Any) -> Any:
    """Calendar days over 365."""
    return (ends - start) / np.timedelta64(365, "D")


@dataclass(frozen=True)
class Sessions:
    """An exchange's trading days. They are weekdays with no code, or where it lists no holidays."""

    code: str | None = None

    @classmethod
    def of(cls, calendar: str | None) -> Sessions:
        return cls(None if calendar is None else exchange_code(calendar))

    def after(self, day: Day) -> Day:
        return np.busday_offset(day, 1, "backward", busdaycal=self._from(day))

    def next(self, day: Day, count: int) -> Days:
        """So many trading days after `day`."""
        return np.busday_offset(day, np.arange(1, count + 1), "backward", busdaycal=self._from(day))

    def count(self, start: Day, ends: Any) -> Any:
        """The trading days after `start`, up to and including each of `ends`."""
        one = np.timedelta64(1, "D")
        return np.busday_count(start + one, ends + one, busdaycal=self._from(start))

    def _from(self, day: Day) -> np.busdaycalendar:
        return _business_days(self.code, int(day.astype("datetime64[Y]").astype(int)) // 10)


@lru_cache(maxsize=64)
def _business_days(code: str | None, decade: int) -> np.busdaycalendar:
    """For one decade, counted from 1970, and five years more. Loading a calendar is slow."""
    if code is None:
        return np.busdaycalendar()
    import exchange_calendars

    start, end = (pd.Timestamp(1970 + 10 * decade + years, 1, 1) for years in (0, 15))
    try:
        calendar = exchange_calendars.get_calendar(code, start, end)
    except ValueError:
        calendar = exchange_calendars.get_calendar(code)
        start, end = (
            max(start, calendar.bound_min() or start),
            min(end, calendar.bound_max() or end),
        )
        if start >= end:
            return np.busdaycalendar(calendar.weekmask)
        calendar = exchange_calendars.get_calendar(code, start, end)
    closed = pd.date_range(start, end).difference(calendar.sessions)
    return np.busdaycalendar(calendar.weekmask, closed.to_numpy().astype(DAY))
