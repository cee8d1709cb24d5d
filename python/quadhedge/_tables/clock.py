"""The time of day in a price history: when it counts, and how it orders the rows."""

from __future__ import annotations

import numpy as np

from .cells import Floats, Integers, Mask, Stamps


def is_intraday(stamps: Stamps) -> bool:
    """Whether most dates have several times. A daily history may have a stray second quote."""
    ordered = np.sort(stamps)
    distinct = np.append(ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]])
    _, per_day = np.unique(distinct.astype("datetime64[D]"), return_counts=True)
    return bool(per_day[per_day > 1].sum() > max(2, per_day.sum() / 2))


def midnights(stamps: Stamps) -> Stamps:
    return stamps.astype("datetime64[D]").astype(stamps.dtype)


def steady_clock(local: Stamps, offsets: Integers) -> Stamps:
    """Local times, given their seconds ahead of UTC, on a clock that never runs backwards.

    If an hour comes twice, as when summer time ends, all the times take the last offset.
    """
    if not offsets.size or (offsets == offsets[0]).all() or not is_intraday(local):
        return local
    universal: Stamps = local - offsets.astype("timedelta64[s]")
    order = np.argsort(universal, kind="stable")
    advances = [np.sign(np.diff(times[order]).astype(np.int64)) for times in (local, universal)]
    if np.array_equal(advances[0], advances[1]):
        return local
    return universal + np.timedelta64(int(offsets[order[-1]]), "s")


def earlier_quotes(stamps: Stamps, prices: Floats, by_place: bool) -> Mask:
    """The rows of the last date that a later, different quote of that date replaces.

    A download made while the market is open ends so. The time tells which quote is the later, or
    with `by_place`, its place at the end of the rows. `prices` has a column per asset.
    """
    days = stamps if is_intraday(stamps) else midnights(stamps)
    last: Mask = days == days.max()
    rows, others = np.flatnonzero(last), days[~last]
    latest = rows[stamps[rows] == stamps.max()]
    if len(latest) > 1 and by_place and others.size:
        ascending, descending = others[0] <= others[-1], others[0] >= others[-1]
        if latest[-1] == len(stamps) - 1 and ascending:
            latest = latest[-1:]
        elif latest[0] == 0 and descending:
            latest = latest[:1]
    if not others.size or len(latest) > 1 or (prices[rows] == prices[rows[0]]).all():
        return np.zeros_like(last)
    last[latest] = False
    return last
