"""The closes of the chosen columns of a table, on their own dates and in order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ..._base.wording import setting
from ..._marketdata.splits import jump_warnings
from ..._marketdata.spots import Adjusted, record_adjusted
from ..._show.words import counted
from ..._tables.cells import Floats, Integers, Row, cell_at, label, listing, quote
from ..._tables.clock import earlier_quotes, is_intraday, midnights
from ..._tables.decoding import decode, is_workbook
from ..._tables.delimited import DelimitedText
from ..._tables.headings import Column, choose_column, is_adjusted
from ..._tables.layout import Table
from ..._tables.numerals import evident_marks, numbers_or_nan
from ..._tables.records import Records, collect_records
from . import closes
from .long_tables import split_by_symbol


class PriceTable:
    """A file's table, with the options and the list of notes of one call of `read_prices`."""

    def __init__(
        self, data: bytes, dayfirst: bool | None, decimal: str | None, notes: list[str]
    ) -> None:
        self._table: Table
        if is_workbook(data):
            # Imported late: openpyxl is slow to load, and most files are text.
            from ..._tables.workbook import Workbook

            self._table = Workbook(data, notes)
        else:
            self._table = DelimitedText(decode(data), decimal)
        self._layout = closes.with_bar_names(self._table.layout)
        self._columns = self._layout.columns
        self._dayfirst, self._notes = dayfirst, notes
        self._marks = decimal, self._decimal_hint()
        self._adjusted: dict[Column, Adjusted] = {}

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self._layout.columns]

    def read(self, names: Sequence[str | None]) -> pd.DataFrame:
        """A column per name, on the dates that they share."""
        symbols, self._columns = split_by_symbol(
            self._table.rows(), self._layout, names, self._notes
        )
        chosen = [choose_column(self._columns, name) for name in names]
        # Columns are read together if they have the same rows and dates.
        groups: dict[tuple[str, int | None], list[Column]] = defaultdict(list)
        for column in dict.fromkeys(chosen):
            groups["" if symbols is None else column.ticker, column.dates].append(column)
        needed = [p for c in chosen for p in (c.position, c.dates) if p is not None]
        rows_of: dict[str, list[Row]] = {symbol: [] for symbol, _ in groups}
        if symbols is not None:
            for row in self._table.rows(needed):
                rows_of.get(cell_at(row[1], symbols).strip(), []).append(row)
        series: dict[Column, pd.Series[float]] = {}
        for (symbol, _), columns in groups.items():
            series |= self._read_together(columns, rows_of[symbol], needed)

        frame = pd.concat([series[column] for column in chosen], axis=1, join="inner")
        frame = frame.sort_index().set_axis([name or "Close" for name in names], axis=1)
        labels = listing([column.label for column in chosen])
        if frame.empty:
            raise ValueError(f"{labels} have no date in common; read them one by one")
        if len(groups) > 1 and (
            lost := len(pd.concat(list(series.values()), axis=1, sort=True)) - len(frame)
        ):
            self._notes.append(f"skipped {counted(lost, 'date')} with no price in one of {labels}")
        record_adjusted(frame, [self._adjusted.get(column) for column in chosen])
        return frame

    def _read_together(
        self, columns: list[Column], selected: list[Row], needed: list[int]
    ) -> dict[Column, pd.Series[float]]:
        """`selected` has one symbol's rows of a long table, and is otherwise empty."""
        beside = {column: closes.companion(column, self._columns) for column in columns}
        records = collect_records(
            selected or self._table.rows(needed),
            self._layout,
            columns,
            [other.position for other in beside.values() if other],
            self._dayfirst,
            self._table.open_line,
            self._notes,
        )
        prices = np.column_stack([self._prices(column, records) for column in columns])
        rows, index = _usable_rows(prices, records, columns, self._notes)

        def place(row: int) -> str:
            line = f"line {records.lines[rows[row]]}"
            return f"on {line}" if index is None else f"on {label(index[row])} ({line})"

        series = {}
        for column, values in zip(columns, prices[rows].T, strict=True):
            series[column] = pd.Series(values, index=index)
            other = None
            if companion := beside[column]:
                other = numbers_or_nan(records.cells[companion.position], *self._marks)[rows]
            if column.implied and other is not None:
                closes.check_bar_order(values, other)
            elif is_adjusted(column) and (other is None or (values != other).any()):
                self._adjusted[column] = Adjusted.of(values, other)
            self._notes += jump_warnings(values, quote(column.label), place)
        return series

    def _prices(self, column: Column, records: Records) -> Floats:
        """Positive, or NaN where a row has no price."""
        prices = closes.signed_prices(column, records, self._marks, self._notes)
        positions = closes.activity_positions(column, self._columns) if 0 in prices else []
        if positions:
            zeros = np.flatnonzero(prices == 0)
            rows = _on_lines(self._table.rows(), records.lines[zeros])
            idle = closes.suspended([[cell_at(row, p).strip() for row in rows] for p in positions])
            prices[zeros[idle]] = np.nan
            records.suspended.update(records.lines[zeros[idle]].tolist())
        closes.check_positive(prices, column, records)
        return prices

    def _decimal_hint(self) -> str | None:
        """What the whole table says of the decimal mark, for a column that reads both ways."""
        rows = [cells for _, cells in self._layout.sample]
        if marks := evident_marks(cell_at(row, c.position) for row in rows for c in self._columns):
            return marks.pop() if len(marks) == 1 else None
        if isinstance(self._table, DelimitedText) and self._table.commas_only_part_fields:
            # Such commas imply a decimal point, unless the dates are continental.
            dates = self._layout.date_position
            if dates is None or not any(_is_continental(cell_at(row, dates)) for row in rows):
                return "."
        return None


def _is_continental(date: str) -> bool:
    return date.count(".") == 2 and date.index(".") < 4


def _on_lines(rows: Iterable[Row], lines: Integers) -> list[list[str]]:
    wanted = set(lines.tolist())
    return [cells for line, cells in rows if line in wanted]


def _usable_rows(
    prices: Floats, records: Records, columns: list[Column], notes: list[str]
) -> tuple[Integers, pd.DatetimeIndex | None]:
    """The rows that have every price, one for each date, in ascending order, and their dates."""
    complete = np.count_nonzero(np.isnan(prices), axis=1) == 0
    labels, lines = listing([column.label for column in columns]), records.lines
    if not complete.any():
        raise ValueError(
            f"no row has a price in {'each of ' if len(columns) > 1 else ''}{labels}; "
            f"choose another column with {setting('column')}, or download the file again"
        )

    def skipped(some: Iterable[int], reason: str) -> None:
        if ordered := sorted(some):
            count = counted(len(ordered), "row")
            notes.append(f"skipped {count} {reason}, the first on line {ordered[0]}")

    unpriced = {*lines[~complete].tolist(), *records.remarks} - records.suspended
    skipped(unpriced, f"with no price in {'one of ' if len(columns) > 1 else ''}{labels}")
    skipped(records.suspended, "with zero for every price and the volume, as on suspended days")
    if records.dates is None:
        return np.flatnonzero(complete), None

    dates = records.dates if is_intraday(records.dates) else midnights(records.dates)
    replaced = np.zeros_like(complete)
    replaced[complete] = earlier_quotes(records.dates[complete], prices[complete], by_place=True)
    order = np.argsort(dates, kind="stable")
    order = order[~replaced[order]]
    for series in prices.T:
        rows = order[~np.isnan(series[order])]
        conflicts = (np.diff(dates[rows].view(np.int64)) == 0) & (np.diff(series[rows]) != 0)
        if conflicts.any():
            first, second = rows[np.argmax(conflicts) :][:2]
            raise ValueError(
                f"line {lines[second]}: {label(pd.Timestamp(dates[second]))} has the price "
                f"{series[second]} here and {series[first]} on line {lines[first]}; "
                "keep one asset and one price for each date"
            )
    rows = order[complete[order]]
    repeated = np.append(False, dates[rows][1:] == dates[rows][:-1])
    distinct: Integers = rows[~repeated]
    index = pd.DatetimeIndex(dates[distinct], name="Date")
    skipped(lines[rows[repeated]].tolist(), "repeating a date and its price")
    skipped(
        lines[replaced].tolist(),
        f"of the last date, {label(index[-1])}, for its later quote on line {lines[distinct[-1]]}",
    )
    return distinct, index
