"""The expiries of a chain, from its columns, its symbols, its titles or the context."""

from __future__ import annotations

import re

import numpy as np

from ..._tables.cells import Stamps, fold
from ..._tables.columns import Column
from ..._tables.dates import is_date
from ..options.contracts import LAST_YEAR_OF_SATURDAYS
from ..options.notation import dates_in_prose
from ..options.weeks import WEEK, expiry_of_week
from .cells import Cells

#: thinkorswim's title of an expiry: "19 APR 24 (42) 100 (Weeklys)", with the days and the size.
BLOCK = re.compile(r".*? +\((?P<days>-?[0-9]+)\) +(?P<size>[0-9]+)(?P<adjusted>/[0-9]+)?.*")


def expiries_of(cells: Cells) -> Stamps:
    column = cells.columns.get("expiry", [cells.constant("")])[0].as_text()
    if any(cells.titles.texts) and not all(map(is_date, column.texts)):
        column = _completed(cells, column)
    if cells.named:
        # A month with no day, or a day with no year, is made exact by the symbol.
        vague = column.where(lambda cell: re.fullmatch(r"[A-Za-z]{3}[1-5]? [0-9]{1,2}", cell))
        vague &= ~np.isnat(cells.named.expiry)
        column = Column(np.where(vague, 0, column.codes + 1), ["", *column.texts]).take(
            np.arange(len(column))
        )
    days = cells.read_dates(column).astype("datetime64[D]")
    old = np.flatnonzero(days < np.datetime64(f"{LAST_YEAR_OF_SATURDAYS + 1}-01-01"))
    # Day 2 of the count from 1970 is a Saturday.
    days[old] -= (days[old].view(np.int64) % 7 == 2).astype("timedelta64[D]")
    expiries = days.astype("datetime64[ns]")
    if cells.named:
        expiries = np.where(np.isnat(expiries), cells.named.expiry, expiries)
    if cells.context.expiry and np.isnat(expiries).all():
        expiries[:] = np.datetime64(cells.context.expiry, "ns")
    return expiries


def _completed(cells: Cells, expiries: Column) -> Column:
    """With the help of the title above each row, where a cell is not a whole date."""
    width = len(cells.titles.texts)
    pairs, codes = np.unique(
        expiries.codes.astype(np.int64) * width + cells.titles.codes, return_inverse=True
    )
    texts = []
    for pair in pairs.tolist():
        cell, title = expiries.texts[pair // width], cells.titles.texts[pair % width]
        block, dates = BLOCK.fullmatch(title), dates_in_prose((0, [title]))
        if block and re.fullmatch(WEEK, cell.upper()):
            cell = str(expiry_of_week(cell, cells.context.date, block["days"]) or cell)
        elif len(dates) == 1 and not is_date(cell.partition(" (")[0]):
            written, before = dates[0]
            day = cells.notation.day_in_prose(written, title)
            short = day and fold(cell) in (fold(f"{day:%b} {day.day}"), fold(f"{day:%b %d}"))
            if day and (short or (not cell and re.search("(?i)exp", before))):
                cell = str(day)
        texts.append(cell)
    return Column(codes.astype(np.int32), texts)
