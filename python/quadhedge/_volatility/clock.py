"""The variance at the money until any date: trading days, plus a lump for each earnings date."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Flags
from .._marketdata.days import Day, Days, Sessions, years_between
from .carry import BusyDays

#: What a day adds even if the exchange is closed, in trading days. So the clock never stands still.
_CLOSED_DAY = 1e-3
#: An undeclared lump is worth at least so many ordinary days, and this share of all until then.
_LEAST_DAYS, _LEAST_SHARE = 3, 0.1


class Lump(NamedTuple):
    """The variance of a jump on some day from `first` to `last`. NaN if the quotes cannot tell."""

    first: Day
    last: Day
    variance: float
    declared: bool


def trading_time(sessions: Sessions, day: Day, ends: Any) -> Any:
    days = (ends - day) / np.timedelta64(1, "D")
    return (1 - _CLOSED_DAY) * sessions.count(day, ends) + _CLOSED_DAY * days


@dataclass(frozen=True, eq=False)
class Clock:
    day: Day
    sessions: Sessions
    #: From 0, at each expiry: the trading time, and the variance without the declared lumps.
    times: Floats
    ordinary: Floats
    #: Of a trading day after the last expiry.
    last_pace: float
    lumps: tuple[Lump, ...]

    def variance(self, ends: Any) -> Any:
        time = trading_time(self.sessions, self.day, ends)
        found = np.interp(time, self.times, self.ordinary)
        found = found + self.last_pace * np.maximum(time - self.times[-1], 0)
        for lump in self.lumps:
            if lump.declared and lump.variance > 0:
                found = found + lump.variance * (ends >= lump.first)
        return found

    def busy_days(self, expiries: Days) -> BusyDays:
        """Each declared lump, beside the ordinary variance until the first expiry that has it."""
        years, found = years_between(self.day, expiries), []
        for lump in self.lumps:
            if lump.declared and lump.variance > 0:
                place = np.searchsorted(expiries, lump.first)
                extra = lump.variance / self.ordinary[place + 1] * years[place]
                found.append((float(years_between(self.day, lump.first)), float(extra)))
        return tuple(found)


def fit_clock(
    day: Day, sessions: Sessions, expiries: Days, variances: Floats, earnings: Days
) -> Clock:
    """A lump is what the variance gains between two expiries, beyond the pace of those around."""
    times = np.r_[0, trading_time(sessions, day, expiries)]
    spans, gains = np.diff(times), np.diff(variances, prepend=0)
    within = np.searchsorted(expiries, earnings)
    counts = np.bincount(within, minlength=len(expiries) + 1)[:-1]
    quiet = (counts == 0) & (spans > 0.5)
    paces = gains / spans

    def excess(place: int) -> float:
        pace = max(_usual_pace(times, paces, quiet, place), 0.02 * paces[place])
        return float(np.maximum(gains[place] - pace * spans[place], 0))

    lumps, declared = [], np.zeros(len(expiries))
    for date, place in zip(earnings, within.tolist(), strict=True):
        size = excess(place) / counts[place] if place < len(expiries) else np.nan
        lumps.append(Lump(date, date, float(size), True))
        if size > 0:
            declared[place] += size
    starts, undeclared = np.r_[day, expiries], 0.0
    for place in np.flatnonzero(quiet).tolist():
        if _stands_out(spans, paces, quiet, place, variances[place]) and excess(place) > 0:
            lumps.append(Lump(sessions.after(starts[place]), expiries[place], excess(place), False))
            undeclared += excess(place)
    ordinary = np.r_[0, variances - np.cumsum(declared)]
    last_pace = (ordinary[-1] - undeclared) / times[-1]
    return Clock(day, sessions, times, ordinary, last_pace, tuple(sorted(lumps)))


def _usual_pace(times: Floats, paces: Floats, quiet: Flags, place: int) -> float:
    """The median of the other quiet spans, in which the long and the near weigh most. Or NaN."""
    others = np.flatnonzero(quiet & (np.arange(len(quiet)) != place))
    if not len(others):
        return np.nan
    others = others[np.argsort(paces[others])]
    gaps = np.maximum(times[others] - times[place + 1], times[place] - times[others + 1])
    weights = np.sqrt(np.diff(times)[others]) / (1 + gaps / 10)
    middles = np.cumsum(weights) - weights / 2
    return float(np.interp(weights.sum() / 2, middles, paces[others]))


def _stands_out(spans: Floats, paces: Floats, quiet: Flags, place: int, variance: float) -> bool:
    """Whether a span is far busier than those beside it. A long one may be a mere slope."""
    beside = [j for j in (place - 1, place + 1) if 0 <= j < len(spans) and spans[j] > 0.5]
    if not beside or spans[place] > (45 if place + 1 in beside else 10):
        return False
    pace = paces[beside].max()
    if place == 0 and quiet[1:3].sum() == 2 and paces[1] > paces[2] > 0:
        # After a fall in prices, the whole curve slopes down.
        pace *= min(paces[1] / paces[2], 1.3)
    extra = (paces[place] - pace) * spans[place]
    return bool(extra > max(_LEAST_DAYS * pace, _LEAST_SHARE * variance, pace * spans[place] / 3))
