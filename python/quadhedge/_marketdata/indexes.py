"""The dates that a pandas index or column stands for, in whatever form it holds them."""

from __future__ import annotations

import datetime
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from .._tables.cells import Floats
from .._tables.clock import steady_clock
from .._tables.dates import assemble_dates, is_date, split_dates
from .._tables.epochs import are_epochs, epoch_stamps
from .._tables.headings import heading_words, may_name_epochs, names_dates

_MOMENTS = (datetime.date, np.datetime64, pd.Period)
_YEARS = (1800, 2099)
_YEAR_INSIDE = re.compile("(?<![0-9])(1[89]|20)[0-9]{2}(?![0-9])")


def dates_of(index: pd.Index[Any]) -> pd.DatetimeIndex | None:
    """The local times that `index` stands for, if it is made of dates or has a level of them."""
    if isinstance(index, pd.DatetimeIndex):
        return _local(index)
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.MultiIndex):
        level = date_level(index)
        return None if level is None else dates_of(index.get_level_values(level))
    if isinstance(index, pd.CategoricalIndex):
        return dates_of(pd.Index(index.tolist(), name=index.name))
    if isinstance(index, pd.IntervalIndex):
        return dates_of(index.right)
    present = index.dropna()
    if present.empty or isinstance(index, pd.RangeIndex):
        return None
    if index.dtype.kind == "M" or isinstance(present[0], _MOMENTS):
        return _from_objects(index)
    if index.dtype.kind in "fiu" or index.inferred_type in ("integer", "floating"):
        return _from_numbers(index)
    return _from_text(index) if isinstance(present[0], str) else None


def date_level(index: pd.MultiIndex) -> int | None:
    """The level with the most dates, since another may hold one expiry or a few."""
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    dated = [i for i, values in enumerate(levels) if dates_of(values) is not None]
    return max(dated, key=lambda i: levels[i].nunique(), default=None)


def check_unread_times(index: pd.Index[Any], period: float | None) -> None:
    """Labels that speak of time, but are no dates, must not pass for consecutive days."""
    first = index.get_level_values(0)
    named = any(names_dates(str(name)) for name in index.names)
    if index.nlevels == 1 and first.dtype.kind in "fium":
        counts = first.to_numpy()
        gaps = np.diff(
            counts / np.timedelta64(1, "D") if first.dtype.kind == "m" else counts.astype(float)
        )
        timed = named or first.dtype.kind == "m"
        unknown = (gaps < 0).any() or (period is None and np.median(gaps) != 1)
    else:
        timed = named or all(_YEAR_INSIDE.search(str(first[row])) for row in (0, -1))
        unknown = period is None
    if timed and unknown:
        raise ValueError(
            f"the index of prices, from {index[:1].tolist()[0]!r}, has no dates in a known form: "
            "convert it with pd.to_datetime, or put the oldest price first and give period="
        )


def _local(index: pd.DatetimeIndex) -> pd.DatetimeIndex:
    if index.tz is None or index.hasnans:
        return index.tz_localize(None) if index.tz else index
    local = index.tz_localize(None).to_numpy()
    offsets = (local - index.tz_convert(None).to_numpy()) // np.timedelta64(1, "s")
    return pd.DatetimeIndex(steady_clock(local, offsets), name=index.name)


def _from_objects(index: pd.Index[Any]) -> pd.DatetimeIndex:
    try:
        moments = [x.to_timestamp() if isinstance(x, pd.Period) else pd.Timestamp(x) for x in index]
    except (TypeError, ValueError) as error:
        raise ValueError(f"prices has an index with a bad date: {error}") from None
    local = pd.DatetimeIndex([moment.tz_localize(None) for moment in moments]).to_numpy()
    ahead = [x.utcoffset() if x.tzinfo else None for x in moments]
    offsets = np.array([x.total_seconds() if x else 0 for x in ahead], dtype=np.int64)
    return pd.DatetimeIndex(steady_clock(local, offsets), name=index.name)


def _from_numbers(index: pd.Index[Any]) -> pd.DatetimeIndex | None:
    """Such as 20181231, or seconds since 1970."""
    values, name = index.to_numpy(dtype=float, na_value=np.nan), str(index.name or "")
    if (np.abs(values) < 1e15).all() and (values % 1 == 0).all():
        whole = pd.Index(values.astype(np.int64), name=index.name)
        with suppress(ValueError):
            if is_date(str(whole[0])) and is_date(str(whole[-1])):
                return _from_text(whole)
            if _are_months(values):
                return _from_text(100 * whole + 1)
            if heading_words(name) == {"year"} and values.min() >= 1000:
                return _from_text(10_000 * whole + 1231)
    known = np.isfinite(values)
    if not are_epochs(values[known], may_name_epochs(name)):
        return None
    stamps = np.full(len(values), np.datetime64("NaT", "ns"))
    stamps[known] = epoch_stamps(values[known])
    return pd.DatetimeIndex(stamps, name=index.name)


def _are_months(values: Floats) -> bool:
    """Such as 202403. Row numbers of that size would run past 12 within a few rows."""
    years, months = np.divmod(values, 100)
    known = (years >= _YEARS[0]) & (years <= _YEARS[1]) & (months >= 1) & (months <= 12)
    return bool(known.all() and years.min() < years.max())


def _from_text(index: pd.Index[Any]) -> pd.DatetimeIndex | None:
    """Such as "12/31/2018". Taken for mere labels, they could run backwards."""
    cells = [str(cell).strip().replace("\0", "") for cell in index]
    if not any(map(is_date, (cells[0], cells[len(cells) // 2], cells[-1]))):
        if all(cell.removeprefix("-").isdecimal() for cell in cells):
            return _from_numbers(pd.Index(list(map(float, cells)), name=index.name))
        return None
    fields = split_dates(cells)
    with suppress(ValueError):
        if fields.found.all():
            stamps = assemble_dates(fields, cells, np.arange(len(cells)), None)
            return pd.DatetimeIndex(stamps, name=index.name)
    raise ValueError(
        f"prices has dates as text, from {cells[0]!r}, that cannot all be read in exactly one "
        "way: convert them with pd.to_datetime(..., format=...), or use read_prices"
    )
