"""Tables as CSV or as an .xlsx workbook, in which no text can become a formula."""

from __future__ import annotations

import csv
import datetime
import io
import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.whole_files import write_whole
from .markup import printable
from .workbook import Rows, as_workbook

if TYPE_CHECKING:
    import pandas as pd

#: A spreadsheet that opens a CSV file runs a cell that starts with one of these.
_FORMULA_STARTS = ("=", "+", "-", "@")
#: Number formats of Excel.
MONEY, PERCENT, WHOLE = "#,##0.00", "0.00%", "#,##0"


def export_tables(
    path: str | os.PathLike[str],
    tables: Mapping[str, pd.DataFrame],
    formats: Mapping[str, str] | None = None,
) -> None:
    """Writes a sheet per table to an .xlsx file, or the tables one below another to a .csv file.

    In a CSV file with several tables, each has its name above it and an empty line below. An
    unnamed RangeIndex is left out.

    A workbook keeps every digit, and shows few. `formats` maps the name of a row or else of a
    column to a number format of Excel, such as `PERCENT`. Other numbers are shown by their size.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise ValueError(f"cannot export to {os.fspath(path)}: give a name ending in .csv or .xlsx")
    rows = {name: list(_rows(table)) for name, table in tables.items()}
    write_whole(path, _as_csv(rows) if suffix == ".csv" else as_workbook(rows, formats or {}))


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """For JSON: a date is text, and what is missing is None."""
    names, *rows = _rows(table)
    plain = ([str(x) if isinstance(x, datetime.date) else x for x in row] for row in rows)
    return [dict(zip(names, row, strict=True)) for row in plain]


def _cell(value: Any) -> Any:
    """None, a bool, a finite number, a date, a time without a zone, or printable text."""
    import pandas as pd

    if value is None or value is pd.NaT or value is pd.NA:
        return None
    if isinstance(value, np.bool_ | np.number):
        value = value.item()
    if isinstance(value, int | float):
        return value if math.isfinite(value) else None if math.isnan(value) else str(value)
    if isinstance(value, datetime.datetime):
        local = value.replace(tzinfo=None)
        return local.date() if local.time() == datetime.time() else local
    return value if isinstance(value, datetime.date) else printable(str(value))


def _rows(table: pd.DataFrame) -> Iterator[list[Any]]:
    import pandas as pd

    labelled = table.index.name is not None or not isinstance(table.index, pd.RangeIndex)
    yield [_cell(name) for name in [table.index.name] * labelled + list(table.columns)]
    for row in table.itertuples(index=labelled, name=None):
        yield [_cell(value) for value in row]


def _as_csv(tables: Mapping[str, Rows]) -> str:
    def as_text(cell: Any) -> Any:
        runs = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
        return f"'{cell}" if runs else cell

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for name, rows in tables.items():
        block = [[_cell(name)], *rows, []] if len(tables) > 1 else rows
        writer.writerows([as_text(cell) for cell in row] for row in block)
    # Without the byte-order mark, Excel reads other scripts than Latin as its local code page.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"
