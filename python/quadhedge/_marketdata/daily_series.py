"""Implied volatilities, rates and dividend yields, set on the dates of a history of prices.

A price is never given a value from a later date.
"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
import pandas as pd

from .._base.convert import Floats, floats
from .._base.wording import argument
from .history import History, dates_of, label

#: Years. Prices that are closer together are within a day, and those further apart skip days.
_DAILY_PERIODS = (0.99 / 365, 1.5 / 252)
#: A quote that is older says little about a weekly or a monthly close.
_OLDEST_QUOTE = pd.Timedelta(days=4)
#: Two markets' holidays differ on a smaller share of days. A shift by one day loses a fifth.
_MOST_MISSED = 0.1
#: Returns on either side of a quote, whose volatility it is set against.
_NEIGHBOURS = 60
#: Quote over realised volatility. Percent gives about 100 and a daily volatility about 1 / 16,
#: while real quotes stay within the narrower range, except on a pegged currency.
_IMPOSSIBLE, _UNLIKELY = (1 / 8, 20.0), (1 / 2.5, 4.0)
#: Yearly. A lower quote can be real at any ratio, since a peg's options price its end. A higher
#: one is percent already at the unlikely ratio.
_PERCENT_RANGE = (0.25, 3.0)


def _one_column(name: str, value: Any) -> Any:
    if not isinstance(value, pd.DataFrame):
        return value
    if value.shape[1] != 1:
        raise ValueError(f"{name} has {value.shape[1]} columns: pass the one that holds it")
    return value.iloc[:, 0]


def _span(index: pd.Index[Any]) -> str:
    return f"from {label(index[0])} to {label(index[-1])}"


def _on_rows(name: str, value: Any, history: History, keep: bool) -> Floats:
    """A value per price, or NaN. With `keep`, a value holds until the next one."""
    count = len(history.prices)
    index = pd.RangeIndex(count) if history.index is None else history.index
    theirs = dates_of(value.index) if isinstance(value, pd.Series) else None
    ours = dates_of(index)
    if isinstance(value, pd.Series):
        numeric = value.dtype.kind in "fiu"
        values = value.to_numpy(float, na_value=np.nan) if numeric else floats(name, list(value))
    else:
        values = floats(name, value)
    if theirs is None and ours is None and isinstance(value, pd.Series):
        if value.index.is_unique and value.index.isin(index).any():
            placed = pd.Series(values, value.index).reindex(index)
            return (placed.ffill() if keep else placed).to_numpy(float)
    elif theirs is not None and ours is not None:
        return _by_date(name, pd.Series(values, theirs), ours, history.period, keep)
    if values.shape != (count,) or (theirs is None and isinstance(value, pd.Series)):
        lacks = "the prices have no dates" if ours is None else "it has no dates"
        raise ValueError(
            f"{name} has {values.size} value(s) and {lacks}, so they cannot be matched: give both "
            f"as Series on their dates, or an array with a value for each of the {count} prices"
        )
    return pd.Series(values).ffill().to_numpy(float) if keep else values


def _by_date(
    name: str, series: pd.Series[float], dates: pd.DatetimeIndex, period: float, keep: bool
) -> Floats:
    series = series.loc[np.asarray(series.index.notna())].dropna().sort_index(kind="stable")
    if series.empty:
        raise ValueError(f"{name} has no value: give at least one, or leave it out")
    clash = series.index.duplicated() & (series.diff() != 0).to_numpy()
    if clash.any():
        date = label(series.index[int(clash.argmax())])
        raise ValueError(f"{name} has two different values on {date}: keep one")
    stamps = pd.DatetimeIndex(series.index)
    oldest = _OLDEST_QUOTE
    if period >= _DAILY_PERIODS[0]:
        stamps, dates = stamps.normalize(), dates.normalize()
        oldest = oldest if period > _DAILY_PERIODS[1] else pd.Timedelta(0)
    elif (stamps == stamps.normalize()).all():
        stamps = stamps + pd.Timedelta(days=1)  # a day's close is known only when the day is over
    known, wanted = stamps.as_unit("us").to_numpy(), dates.as_unit("us").to_numpy()
    last = np.searchsorted(known, wanted, "right") - 1
    found = (last >= 0) & (keep | (wanted - known[last] <= oldest.to_timedelta64()))
    if not found.any():
        raise ValueError(
            f"{name} has dates {_span(series.index)}, but none is a date of the prices, which run "
            f"{_span(dates)}: give values on the prices' own dates"
        )
    if not keep and oldest == pd.Timedelta(0):
        days = np.unique(known[(known >= wanted[0]) & (known <= wanted[-1])])
        missed = ~np.isin(days, wanted)
        if missed.sum() > max(2, _MOST_MISSED * len(days)):
            warnings.warn(
                f"{name} has {missed.sum():,} of {len(days):,} dates on which there is no price, "
                f"first {label(pd.Timestamp(days[missed][0]))}, and they are left out: check that "
                "its dates are not shifted, and are those of the same market",
                UserWarning,
                stacklevel=2,
            )
    return np.where(found, series.to_numpy(float)[last], np.nan)


def yearly_rates(name: str, value: pd.Series[float], history: History, first: int) -> Floats:
    """The rate or yield in force at each price. It must be known from row `first` on."""
    rates = _on_rows(argument(name), value, history, keep=True)
    if not np.isfinite(rates[first:]).all() or np.isinf(rates).any():
        row = first + int(np.isfinite(rates[first:]).argmin())
        date = label(row if history.index is None else history.index[row])
        raise ValueError(
            f"{argument(name)} has no finite value on or before {date}: give one for every date "
            "on which an option is sold, or start later"
        )
    if abs(largest := rates[np.nanargmax(np.abs(rates))]) >= 1:
        raise ValueError(
            f"{argument(name)} has {largest:g}, which means {largest:.0%} a year: if it is in "
            "percent, divide it by 100"
        )
    return np.asarray(pd.Series(rates).bfill(), np.float64)


def implied_quotes(value: Any, history: History) -> Floats:
    """A yearly volatility per price, or NaN. One number is the quote at the last price."""
    name = argument("implied")
    value = _one_column(name, value)
    if isinstance(value, str | bool):
        raise TypeError(f"{name} is {value!r}: give a volatility such as 0.19, or a Series of them")
    quotes: Floats = np.full(len(history.prices), np.nan)
    if np.ndim(value) == 0:
        quotes[-1] = floats(name, value)
    else:
        quotes[:] = _on_rows(name, value, history, keep=False)
    if np.isnan(quotes).all():
        raise ValueError(f"{name} is nan: give a volatility such as 0.19, or leave it out")
    _check_unit(name, quotes, history)
    return quotes


def _check_unit(name: str, quotes: Floats, history: History) -> None:
    squares = pd.Series(np.append(np.nan, history.log_returns[:, 0] ** 2 / history.period))
    near = squares.rolling(2 * _NEIGHBOURS + 1, center=True, min_periods=1)
    # Each bound is the one that a crash, or a stale stretch, moves away from the quotes.
    high = np.sqrt(np.maximum(near.mean().to_numpy(), squares.mean()))
    low = np.sqrt(np.minimum(near.quantile(0.68).to_numpy(), squares.mean()))
    realised = np.sqrt(np.maximum(near.mean().to_numpy(), 0))

    def quote_at(wrong: Any) -> str:
        row = int(wrong.argmax())
        date = "" if history.index is None else f" on {label(history.index[row])}"
        return (
            f"{name} is {quotes[row]:.4g}{date}, where the prices' own yearly volatility is "
            f"{realised[row]:.2g}"
        )

    if (wrong := (quotes <= 0) | np.isinf(quotes)).any():
        raise ValueError(f"{quote_at(wrong)}: give a number above zero, or NaN for no quote")
    highest = np.clip(_IMPOSSIBLE[1] * high, *_PERCENT_RANGE)
    if (wrong := quotes > np.maximum(highest, _UNLIKELY[1] * high)).any():
        raise ValueError(f"{quote_at(wrong)}: that looks like percent, so divide it by 100")
    if (wrong := quotes < _IMPOSSIBLE[0] * low).any():
        raise ValueError(
            f"{quote_at(wrong)}: that looks like a daily volatility or a variance, so give the "
            "yearly volatility in decimals, such as 0.19"
        )
    wrong = (quotes < _UNLIKELY[0] * low) | (quotes > _UNLIKELY[1] * high)
    if wrong.sum() > np.isfinite(quotes).sum() / 2:
        warnings.warn(
            f"{quote_at(wrong)}: check that it is a yearly volatility in decimals, not a variance, "
            "and that it belongs to this asset",
            UserWarning,
            stacklevel=2,
        )
