"""A table in memory, of pandas, Polars or Arrow, as dates and a column of closes per asset."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .._base.convert import Floats, floats
from .._tables.cells import listing
from .._tables.epochs import are_epochs
from .._tables.headings import (
    Column,
    choose_column,
    heading_words,
    is_adjusted,
    names_close,
    names_dates,
    names_quotes,
    traded_close,
)
from .indexes import date_level, dates_of
from .spots import Adjusted, record_adjusted


def as_pandas(table: Any) -> Any:
    """A table of another library as a DataFrame on its dates. With no dates, as an array."""
    if isinstance(table, pd.Series | pd.DataFrame | list | tuple):
        return table
    if isinstance(table, np.ndarray):
        numeric = table.ndim == 2 and table.shape[1] > 1 and table.dtype.kind in "fiu"
        if numeric and are_epochs(np.asarray(table[:, 0], dtype=float), named=False):
            return _on_its_dates(pd.DataFrame(table)).rename(columns=lambda name: name - 1)
        return table
    import narwhals

    found = narwhals.from_native(table, pass_through=True)
    found = found.collect() if isinstance(found, narwhals.LazyFrame) else found
    if not isinstance(found, narwhals.DataFrame):
        return table
    columns: dict[str, Any] = {}
    for name, kind in found.schema.items():
        values = found[name].cast(narwhals.Float64) if kind == narwhals.Decimal else found[name]
        columns[name] = values.to_list() if getattr(kind, "time_zone", None) else values.to_numpy()
    frame = _closes(_on_its_dates(pd.DataFrame(columns)))
    return frame.to_numpy() if isinstance(frame.index, pd.RangeIndex) else frame


def closes_of(prices: Any) -> tuple[pd.DataFrame, Floats]:
    """A Series or a DataFrame as a table with one named column per asset, and its numbers."""
    if isinstance(prices, pd.Series):
        frame = prices.to_frame("0" if prices.name is None else str(prices.name))
    else:
        frame = _closes(_on_its_dates(prices))
    names = list(map(str, frame.columns))
    if len(set(names)) < len(names):
        names = list(map(str, range(len(names))))
    values = np.empty(frame.shape)
    for i, (_, column) in enumerate(frame.items()):
        if column.dtype.kind in "fiu":
            values[:, i] = column.to_numpy(dtype=float, na_value=np.nan)
        elif frame.shape[1] > 1 and any(isinstance(cell, str) for cell in column.iloc[:1]):
            raise TypeError(
                f"column {names[i]} of prices is text: drop it, or if it names assets, pivot the "
                "table to a column of prices for each"
            )
        else:
            values[:, i] = floats(f"column {names[i]} of prices", column.tolist())
    return frame.set_axis(names, axis=1).set_axis(_plain_index(frame.index), axis=0), values


def _on_its_dates(frame: pd.DataFrame) -> pd.DataFrame:
    """With a column of dates, if it has one, as the index."""
    dated = {}
    for place, (name, column) in enumerate(frame.items()):
        heading = " ".join(map(str, name)) if isinstance(name, tuple) else str(name)
        if frame.shape[1] > 1 and (dates := dates_of(pd.Index(column, name=heading))) is not None:
            dated[place] = dates
    if len(dated) > 1:
        raise ValueError(
            f"prices has dates in the columns {listing([str(d.name) for d in dated.values()])}: "
            "keep the one that dates the prices"
        )
    for place, dates in dated.items():
        others = [other for other in range(frame.shape[1]) if other != place]
        return frame.iloc[:, others].set_axis(dates, axis=0)
    return frame


def _closes(frame: pd.DataFrame) -> pd.DataFrame:
    """Without the open, high, low and volume that a download has for each ticker."""
    columns = frame.columns
    for level in range(2 if columns.nlevels == 2 else 0):
        fields, tickers = (list(map(str, columns.get_level_values(i))) for i in (level, 1 - level))
        if any(map(names_close, fields)):
            found = [Column(i, *pair) for i, pair in enumerate(zip(fields, tickers, strict=True))]
            chosen = [
                choose_column([c for c in found if c.ticker == ticker], None)
                for ticker in dict.fromkeys(tickers)
            ]
            closes = frame.iloc[:, [c.position for c in chosen]]
            closes = closes.set_axis([c.ticker for c in chosen], axis=1)
            record_adjusted(closes, [_adjusted(frame, column, found) for column in chosen])
            return closes
    _refuse_one_asset([" ".join(map(str, c)) if isinstance(c, tuple) else str(c) for c in columns])
    return frame


def _adjusted(frame: pd.DataFrame, column: Column, columns: list[Column]) -> Adjusted | None:
    if not is_adjusted(column):
        return None
    traded = traded_close(column, columns) or column
    pair = frame.iloc[:, [column.position, traded.position]].dropna().sort_index().to_numpy(float)
    if not pair.size or (traded != column and (pair[:, 0] == pair[:, 1]).all()):
        return None
    return Adjusted.of(pair[:, 0], pair[:, 1])


def _refuse_one_asset(names: list[str]) -> None:
    """Other figures of one asset, or dates that could not be read, must not pass for assets."""
    words = set().union(*map(heading_words, names))
    fields = [name for name in names if names_quotes(name)]
    closes = [name for name in names if names_close(name)]
    if {"high", "low"} <= words or (len(fields) > 1 and (closes or "volume" in words)):
        example = f", {max(closes, key=len)!r}" if closes else ""
        raise ValueError(
            f"prices has the columns {', '.join(names)}, which describe one asset: pass the "
            f"column of its closing prices{example}, with its dates"
        )
    for name in names:
        if len(names) > 1 and names_dates(name) and len(heading_words(name)) == 1:
            raise ValueError(
                f"the column {name!r} of prices has no dates in a known form: convert it with "
                "pd.to_datetime, or drop it"
            )


def _plain_index(index: pd.Index[Any]) -> pd.Index[Any]:
    """The user's labels if every part of them shows its dates, or else those dates.

    They are read once for all: a part may not show whether the day or the month is first.
    """
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return index
    dates = dates_of(index)
    if dates is None:
        return index
    if isinstance(index, pd.MultiIndex) and dates.has_duplicates:
        for level, name in enumerate(index.names):
            if level != date_level(index) and index.get_level_values(level).nunique() > 1:
                key = level if name is None else name
                raise ValueError(
                    f"prices has several values of the index level {key!r} on one date: select "
                    f"one with .xs(..., level={key!r}), or make them assets with .unstack({key!r})"
                )
    kind = index.inferred_type if index.dtype.kind == "O" else ""
    iso = kind == "string" and index.str.fullmatch(r"\d{4}-\d\d-\d\d").all()
    return index if iso or kind == "date" else dates
