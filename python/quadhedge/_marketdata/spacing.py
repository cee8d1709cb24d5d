"""The period that a series of dates stands for, and the places where it does not hold."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from .._base.convert import Floats
from .._base.periods import CALENDAR_DAY, SIX_DAY_WEEK_DAY, TRADING_DAY
from .._base.wording import setting
from .._tables.cells import Mask

#: Days of the week count from Monday as 0.
WEEKDAYS = (0, 1, 2, 3, 4)
#: Days. Fewer cannot tell a day of rest from a holiday.
_LEAST_SPAN = 20
#: The least and the greatest usual gap in days, and the periods in a year.
_CALENDAR = ((6, 8, 52), (13, 15, 26), (27, 33, 12), (88, 94, 4), (180, 186, 2), (360, 370, 1))
#: Two days in seven are a weekend. A market with a six-day week has only one of them.
_WEEKEND_SHARE = 0.22
#: The days on which markets rest.
_RESTS = ((5, 6), (4, 5), (6,))
#: Filled days must be this share of all the days of rest, which allows for a few stray quotes.
_FILLED_SHARE = 0.9
#: Where more than this share of the other days stand still too, the weekends prove nothing.
_STALE_SHARE = 0.8


def _gaps(dates: pd.DatetimeIndex) -> Floats:
    """In days."""
    return np.asarray(np.diff(dates.to_numpy()) / np.timedelta64(1, "D"), dtype=float)


def _weekends(dates: pd.DatetimeIndex) -> Floats:
    return np.asarray(dates.day_of_week >= 5, dtype=float)


def period_of(dates: pd.DatetimeIndex) -> float:
    """In years, for ascending dates."""
    gaps = _gaps(dates)
    usual = float(np.median(gaps))
    if usual < 0.75:
        raise ValueError(
            f"prices are about {usual * 1440:.4g} minutes apart, and the dates do not say how many "
            f"such periods a year has: give {setting('period')} in years, or keep one price a day"
        )
    if usual < 1.5 or (len(gaps) < 10 and gaps.min() < 1.5):
        daily = gaps < 1.5
        weekends = _weekends(dates)[1:][daily].mean()
        # A market that rests on Friday and Saturday trades on one weekend day in five.
        unbroken = daily.sum() > 0.9 * (gaps < 4.5).sum()
        if unbroken and weekends > _WEEKEND_SHARE:
            return CALENDAR_DAY
        return SIX_DAY_WEEK_DAY if len(week_of(dates)) == 6 else TRADING_DAY
    for least, greatest, in_a_year in _CALENDAR:
        if least <= usual <= greatest:
            return 1 / in_a_year
    return max(1, round(float(gaps.mean()) / 365.25 / TRADING_DAY)) * TRADING_DAY


def rows_per_day(dates: pd.DatetimeIndex) -> int | None:
    """The rows of a usual day, if it has several."""
    if np.median(_gaps(dates)) >= 0.75:
        return None
    counts = np.unique(dates.normalize(), return_counts=True)[1]
    # The first and last days may be partial, and so may a few others.
    return int(np.quantile(counts[1:-1], 0.5, method="higher")) if len(counts) > 2 else None


def rows_left_today(dates: pd.DatetimeIndex) -> int:
    """For prices within the day: how many rows the days before had after the last one's time."""
    if rows_per_day(dates) is None:
        return 0
    days = dates.normalize()
    times = dates - days
    later = pd.Series(times > times[-1]).groupby(days.to_numpy()).sum()
    return int(np.quantile(later.iloc[1:-1], 0.5, method="higher"))


def week_of(dates: pd.DatetimeIndex) -> tuple[int, ...]:
    """The days of the week on which the market trades, as its last year of dates shows them."""
    dates = dates[dates > dates[-1] - pd.Timedelta(days=365)]
    rows = np.bincount(dates.day_of_week, minlength=7)
    if (dates[-1] - dates[0]).days < _LEAST_SPAN:
        return tuple(range(7)) if rows[5:].all() else WEEKDAYS
    week = np.flatnonzero(rows > np.median(rows) / 2)
    return tuple(week.tolist()) if len(week) >= 5 and np.median(_gaps(dates)) < 1.5 else WEEKDAYS


def filled_weekends(dates: pd.DatetimeIndex, prices: Floats) -> Mask | None:
    """The rows on days of rest, if their prices only copy or join those of the days around."""
    weekday = dates.day_of_week.to_numpy()[1:-1]
    if (weekday == 6).sum() < 2 or np.median(_gaps(dates)) >= 1.5:
        return None
    moves = np.diff(prices, axis=0)
    before, after = moves[:-1], moves[1:]
    # A straight line across the weekend is seen through the rounding of its prices.
    straight = np.abs(after - before) <= 0.05 * np.abs(moves).mean(axis=0)
    for days in _RESTS:
        rest = np.isin(weekday, days)
        for filled in (before == 0, after == 0, straight):
            shares = [filled[part].all(axis=1).mean() for part in (rest, ~rest) if part.any()]
            # A peg stands still on other days too, and could do so on its weekends by chance.
            by_chance = shares[-1] > _STALE_SHARE or shares[-1] ** rest.sum() > 1e-3
            if shares[0] >= _FILLED_SHARE and not by_chance:
                return np.isin(dates.day_of_week, days)
    return None


def spacing_warnings(dates: pd.DatetimeIndex) -> tuple[str, ...]:
    """What to tell the user if ascending dates are not evenly spaced, holidays apart."""
    gaps = _gaps(dates)
    usual = float(np.median(gaps))
    odd = (gaps > max(1.6 * usual, usual + 3.5)) | (gaps < usual / 1.6)
    remedy = "every return counts as one period, so keep only an evenly spaced part"
    if len(gaps) >= 5 and (runs := np.convolve(odd, np.ones(5), "valid") >= 4).any():
        start = int(runs.argmax())
        start += int(odd[start:].argmax())
        return (
            f"the spacing of the dates changes: prices are mostly {usual:.3g} day(s) apart, but "
            f"{np.median(gaps[start : start + 4]):.3g} from {dates[start].date()}; {remedy}",
        )
    if gaps.max() > max(3.5 * usual, 15):
        start = int(gaps.argmax())
        return (
            f"the spacing of the dates changes: there is no price in the {gaps[start]:.0f} days "
            f"after {dates[start].date()}; {remedy}",
        )
    if 0.75 <= usual < 1.5 and len(gaps) > 120:
        weekends = sliding_window_view(_weekends(dates), 56)[::7].mean(axis=1)
        if weekends.min() == 0 and weekends.max() > _WEEKEND_SHARE:
            return (
                f"the spacing of the dates changes: only some of them include weekends; {remedy}",
            )
    return ()
