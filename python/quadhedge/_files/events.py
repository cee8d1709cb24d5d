"""Read a file of dividends and earnings dates."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._tables.cells import Row, cell_at, quote
from .._tables.decoding import decode, is_workbook, load_bytes
from .._tables.layout import trim, used_width
from .._tables.reading import check_arguments, notes_on
from .._tables.records import check_widths
from .._tables.statements import find_delimiter, refuse_broken, split_lines
from .options.headings import Fields, Headings, heading_key
from .options.notation import Notation
from .options.terms import underlying_in

_HEADINGS = Headings(
    {
        "underlying": "underlying underlyingsymbol ticker symbol",
        "date": "date exdate",
        "event": "event type",
        "amount": "amount cash",
    }
)
_EVENTS = {"dividend": "dividend", "dividends": "dividend", "earnings": "earnings"}


class Events(NamedTuple):
    """By underlying, as `Market` takes them."""

    dividends: dict[str, dict[pd.Timestamp, float]]
    #: With the deviation of the day's move, or NaN where it is not given.
    earnings: dict[str, dict[pd.Timestamp, float]]


def read_events(
    path: str | os.PathLike[str], *, dayfirst: bool | None = None, decimal: str | None = None
) -> Events:
    """From the columns `underlying`, `date`, `event` (dividend or earnings) and `amount`."""
    check_arguments(path, dayfirst, decimal)
    with notes_on(path) as notes:
        rows, usual = _rows(load_bytes(os.fsdecode(path)))
        start = next((i for i, (_, cells) in enumerate(rows) if _is_header(cells)), None)
        if start is None:
            raise ValueError(
                "no header of events was found; give the columns underlying, date, event and amount"
            )
        header, fields = rows[start][1], _fields(rows[start][1])
        rows = [row for row in rows[start + 1 :] if row[1] != header and sum(map(bool, row[1])) > 1]
        lines = np.array([line for line, _ in rows], dtype=np.int64)
        check_widths(
            lines, np.array([used_width(c) for _, c in rows]), used_width(header), [], None
        )
        for row in rows:
            refuse_broken(*row)
        names, dates, kinds, amounts = (
            [cell_at(cells, fields[name][0]) if name in fields else "" for _, cells in rows]
            for name in ("underlying", "date", "event", "amount")
        )
        notation = Notation(dayfirst, decimal, usual)
        days = pd.DatetimeIndex(notation.dates(dates, lines)).normalize()
        events = Events({}, {})
        for line, name, day, kind, amount in zip(lines, names, days, kinds, amounts, strict=True):
            event, ticker = _EVENTS.get(heading_key(kind)), underlying_in(name)
            if event is None:
                raise ValueError(
                    f"line {line}: {quote(kind)} is no event; write dividend or earnings"
                )
            if not ticker or pd.isna(day):
                raise ValueError(f"line {line}: the event has no underlying or no date; give both")
            if event == "earnings":
                events.earnings.setdefault(ticker, {})[day] = _move(amount, line, notation)
                continue
            if not (cash := notation.number(amount, line, "amount")) > 0:
                raise ValueError(
                    f"line {line}: the dividend has no amount above zero; give the cash per share"
                )
            paid = events.dividends.setdefault(ticker, {})
            if day in paid:
                notes.append(
                    f"line {line}: {ticker} has a dividend on that date already; both count"
                )
            paid[day] = paid.get(day, 0) + cash
        return events


def _move(cell: str, line: int, notation: Notation) -> float:
    move = notation.number(cell.rstrip("% "), line, "amount") / (100 if "%" in cell else 1)
    if move < 0 or move >= 1:
        raise ValueError(
            f"line {line}: {quote(cell)} is not the deviation of a move; write it like 0.08 or 8%, "
            "or empty the cell"
        )
    return move or np.nan


def _fields(cells: list[str]) -> Fields:
    return _HEADINGS.fields(list(map(heading_key, cells)))


def _is_header(cells: list[str]) -> bool:
    return {"underlying", "date", "event"} <= _fields(cells).keys()


def _rows(data: bytes) -> tuple[list[Row], str | None]:
    """And the decimal mark that their delimiter implies."""
    if is_workbook(data):
        # Imported late: openpyxl is slow to load, and most files are text.
        from .._tables.sheets import Book

        sheets = ([(line, trim(cells)) for line, cells in s.rows()] for s in Book(data).sheets)
        return next((rows for rows in sheets if any(_is_header(c) for _, c in rows)), []), None
    text = decode(data)
    delimiter = find_delimiter(text, re.compile("(?i)date"), _is_header) or ","
    return list(split_lines(text.split("\n"), delimiter)), "." if delimiter == "," else None
