"""A table in memory, of pandas, Polars or Arrow, as the cells that a file would give."""

from __future__ import annotations

import datetime
import numbers
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from .columns import Column, stored
from .decoding import plain_text


def frame_of(table: Any, name: str, reader: str) -> pd.DataFrame:
    """`reader` is the function that makes such a table from a file."""
    if isinstance(table, pd.DataFrame):
        return table
    if isinstance(table, str | os.PathLike):
        raise TypeError(f"{name} is {table!r}, not a table: pass {reader}(path)")
    import narwhals

    found = narwhals.from_native(table, pass_through=True)
    found = found.collect() if isinstance(found, narwhals.LazyFrame) else found
    if not isinstance(found, narwhals.DataFrame):
        raise TypeError(f"{name} is a {type(table).__name__}: pass a DataFrame, as {reader} gives")
    columns: dict[str, Any] = {}
    for heading, kind in found.schema.items():
        values = found[heading]
        if getattr(kind, "time_zone", None):
            values = values.dt.replace_time_zone(None)
        elif kind in (narwhals.Categorical, narwhals.Enum):
            values = values.cast(narwhals.String)
        plain = kind.is_numeric() or kind.is_temporal() or values.dtype == narwhals.String
        columns[heading] = values.to_numpy() if plain else pd.Series(values.to_list(), dtype=object)
    return pd.DataFrame(columns)


def with_named_index(frame: pd.DataFrame) -> pd.DataFrame:
    """A named index, such as that of dates or of symbols, is a column like any other."""
    names = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(names) if names else frame


def header_of(frame: pd.DataFrame) -> list[str]:
    """Without the ".1" that pandas adds to a repeated heading."""
    names = [" ".join(map(str, n)) if isinstance(n, tuple) else str(n) for n in frame.columns]
    return [re.sub(r"\.[0-9]$", "", name) for name in names]


def column_of(series: pd.Series[Any]) -> Column:
    if series.dtype.kind in "fiu":
        values = series.to_numpy(dtype=float, na_value=np.nan)
        if series.dtype.kind == "f" and getattr(series.dtype, "itemsize", 8) < 8:
            # The shortest decimal that the narrow number stands for: 92.1, not 92.09999847.
            codes, distinct = pd.factorize(values.astype(np.float32), use_na_sentinel=False)
            values = distinct.astype(str).astype(float)[codes]
        return Column.of_numbers(values)
    if isinstance(series.dtype, np.dtype) and series.dtype.kind == "M":
        codes, counts = pd.factorize(series.to_numpy().astype("datetime64[us]").view(np.int64))
        written = np.datetime_as_string(counts.view("datetime64[us]")).tolist()
        return Column(codes.astype(np.int32), [text.replace("NaT", "") for text in written])
    try:
        codes, found = series.array.factorize()
    except (TypeError, NotImplementedError):  # cells that are lists or mappings
        return Column.of(map(str, series))
    return Column.of_codes(codes, [_text(cell) for cell in found.tolist()])


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return plain_text(cell).replace("\0", "").strip()
    if isinstance(cell, datetime.datetime):
        return cell.replace(tzinfo=None).isoformat()
    if isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
        return stored(float(cell))
    return str(cell)


@contextmanager
def notes_on_table(name: str, labels: pd.Index[Any]) -> Iterator[list[str]]:
    """As `notes_on` does for a file. Line n of a message is the row at position n."""

    def reworded(message: object) -> str:
        def row(line: re.Match[str]) -> str:
            inside = int(line[1]) < len(labels)
            return f"row {labels[int(line[1])]} of {name}" if inside else line[0]

        text = re.sub(r"\bline ([0-9]+)", row, str(message)).replace("the line", "the row")
        text = re.sub(
            "pass dayfirst=True or dayfirst=False",
            "convert the column with pd.to_datetime(..., format=...)",
            text,
        )
        text = re.sub("give the decimal mark with .*", "convert the column to numbers", text)
        return text if f" of {name}" in text else f"{name}: {text}"

    notes: list[str] = []
    try:
        yield notes
    except ValueError as error:
        raise ValueError(reworded(error)) from None
    for note in notes:
        warnings.warn(reworded(note), UserWarning, stacklevel=4)
