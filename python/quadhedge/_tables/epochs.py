"""Times written as the seconds, or a thousandth, millionth or billionth of them, since 1970."""

from __future__ import annotations

import time

import numpy as np

from .cells import Floats, Stamps

#: Seconds: the years 1779 and 2160. A larger count is in a finer unit.
_REACH = 6e9
#: Seconds: from 1979 on, the size of a count shows its unit with no doubt.
_RECENT = 3e8
#: Smaller counts, within three years of 1970, could as well be row numbers or day numbers.
_LARGE = 1e8
_HOUR, _YEAR = 3600, 366 * 86400


def are_epochs(counts: Floats, named: bool) -> bool:
    """Whether numbers are such times. They need less evidence under a heading that says "time"."""
    if not counts.size or not (np.abs(counts) < 9e18).all():
        return False
    if _seconds(counts).max() > time.time() + _YEAR:
        return False
    largest, gaps = np.abs(counts).max(), np.diff(np.unique(_seconds(counts)))
    if named and largest >= _LARGE:
        return True
    if len(gaps) < 2:
        return False
    # Volumes are as large, but they neither keep one direction nor lie whole minutes apart.
    usual = np.sort(gaps)[len(gaps) // 2]
    if largest < _LARGE:
        return bool(usual % _HOUR == 0 and (named or usual >= 24 * _HOUR))
    steps = np.diff(counts)
    steady = len(steps) >= 9 and ((steps > 0).all() or (steps < 0).all())
    return bool((counts % 1 == 0).all() and (steady or np.mean(gaps % 60 == 0) > 0.8))


def epoch_stamps(counts: Floats) -> Stamps:
    """In UTC, to the microsecond."""
    microseconds = np.round(_seconds(counts) * 1e6).astype(np.int64)
    return (1000 * microseconds).astype("datetime64[ns]")


def _seconds(counts: Floats) -> Floats:
    sizes = np.abs(counts)
    units = 1000.0 ** np.searchsorted(_REACH * 1000.0 ** np.arange(3), sizes)
    # Downloads joined end to end may change their unit on the way.
    return counts / (units if (sizes / units >= _RECENT).all() else units.max())
