"""The dates and price cells of a table, set apart from its blank lines, remarks and footer."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from .cells import Integers, Mask, Row, Stamps, cell_at, fold, quote
from .date_columns import read_clocks, read_epochs
from .dates import DateFields, assemble_dates, split_dates
from .headings import Column
from .layout import Layout, trim, used_width
from .numerals import is_missing, is_number

_SUMMARY = re.compile(r"[^0-9]+:.*|(total|sum|average|mean|highest|lowest|max|min)\b.*")
_DATE_INSIDE = re.compile(r"[0-9]+[-/.]\w+[-/.][0-9]+")


@dataclass(frozen=True)
class Records:
    """The rows of data, in the order of the file."""

    lines: Integers
    dates: Stamps | None
    cells: dict[int, list[str]]  # by the position of the column
    remarks: list[int]  # the lines, among the data, that have neither date nor price
    suspended: set[int] = field(default_factory=set)  # lines found later to be days with no trade


def collect_records(
    rows: Iterable[Row],
    layout: Layout,
    columns: Sequence[Column],
    beside: Sequence[int],
    dayfirst: bool | None,
    open_line: int | None,
    notes: list[str],
) -> Records:
    """Gather `columns`, which share their dates, and the cells at `beside`.

    `open_line` is a last line that has no line end.
    """
    positions, dates = [column.position for column in columns], columns[0].dates
    clock = layout.time_position if dates == layout.date_position else None
    wanted = [p for p in (*beside, *positions, clock, dates) if p is not None]
    lines, widths, gathered = _gather(rows, layout, wanted)
    cells = dict(zip(wanted, gathered, strict=True))
    if dates is None:
        check_widths(lines, widths, layout.width, positions, open_line)
        # With no dates, a blank line among the prices may well be a day without one.
        blank = np.setdiff1d(np.arange(lines[0], lines[-1]), lines) if len(lines) else lines
        return Records(lines, None, cells, blank.tolist())

    stamps, prices = cells[dates], [cells[position] for position in positions]
    fields = read_epochs(stamps, lines) if layout.epochs else split_dates(stamps)
    found = fields.found if isinstance(fields, DateFields) else ~np.isnat(fields)
    remarks = _undated_lines(found, stamps, prices, lines, notes)
    check_widths(lines[found], widths[found], layout.width, positions, open_line)
    if isinstance(fields, DateFields):
        if clock is not None:
            _add_clocks(fields, stamps, cells[clock], lines)
        times = assemble_dates(fields, stamps, lines, dayfirst)
    else:
        times = fields[found]
    kept = found.tolist()
    cells = {position: list(compress(column, kept)) for position, column in cells.items()}
    return Records(lines[found], times, cells, remarks)


def _add_clocks(fields: DateFields, stamps: list[str], cells: list[str], lines: Integers) -> None:
    """Give dates the times of a column of their own. Only a repeated date has to have one."""
    clock, offset = read_clocks(cells)
    counts = Counter(stamps)
    for row in np.flatnonzero(fields.found & (clock < 0)).tolist():
        if counts[stamps[row]] > 2 and not fields.clock[row]:
            raise ValueError(
                f"line {lines[row]}: {quote(cells[row])} is not a time of day; "
                "write it like 16:00, or delete the line"
            )
    untimed = (fields.clock == 0) & (clock >= 0)
    fields.clock[untimed], fields.offset[untimed] = clock[untimed], offset[untimed]


def _undated_lines(
    found: Mask, stamps: list[str], cells: list[list[str]], lines: Integers, notes: list[str]
) -> list[int]:
    """The lines among the data that have neither date nor price. A price must have a date."""
    if not found.any():
        raise ValueError("no dated prices under the header; download or export the file again")
    first, last = np.flatnonzero(found)[[0, -1]]
    remarks, unexplained = [], []
    for row in np.flatnonzero(~found).tolist():
        stamp, prices = stamps[row], [column[row] for column in cells]
        priced = any(map(is_number, prices))
        if stamp.startswith("#") and not is_missing(stamp) and not stamp.endswith(("#", "!")):
            continue
        garbled = stamp[:1].isdigit() and (priced or _DATE_INSIDE.match(stamp))
        if row > last and not garbled and not (priced and is_missing(stamp)):
            if priced and not _SUMMARY.fullmatch(fold(stamp)):
                unexplained.append(lines[row])
        elif garbled or priced or (row > first and not all(map(is_missing, prices))):
            raise ValueError(
                f"line {lines[row]}: {quote(stamp)} is not a date; "
                "write it like the other dates, or delete the line"
            )
        elif row > first:
            remarks.append(int(lines[row]))
    if unexplained:
        notes.append(
            f"skipped {len(unexplained)} of the rows at the foot for having a number but no date, "
            f"the first on line {unexplained[0]}"
        )
    return remarks


def _gather(
    rows: Iterable[Row], layout: Layout, wanted: list[int]
) -> tuple[Integers, Integers, list[list[str]]]:
    """The line, the number of fields and the wanted cells of each row that is not blank."""
    lines, widths = [], []
    columns: list[list[str]] = [[] for _ in wanted]
    targets = list(zip(columns, wanted, strict=True))
    width, reach = layout.width, max(wanted)
    heading = cell_at(layout.header, wanted[-1])
    for line, cells in rows:
        count = len(cells)
        if count > width:
            count = max(width, used_width(cells))
        if count <= reach:
            cells = cells + [""] * (reach + 1 - count)
        key = cells[wanted[-1]].strip()
        if not key:
            if not used_width(cells):
                continue
            # Totals have their label in the first column, which need not be that of the dates.
            if len(wanted) > 1 and _SUMMARY.fullmatch(fold(cells[0].strip())):
                cells = [*cells[: wanted[-1]], cells[0], *cells[wanted[-1] + 1 :]]
        # Downloads joined end to end repeat their header.
        if key == heading and [cell.strip() for cell in cells] == layout.header:
            continue
        lines.append(line)
        widths.append(count)
        for column, position in targets:
            column.append(cells[position])
    trimmed = [trim(column) for column in columns]
    return np.array(lines, dtype=np.int64), np.array(widths, dtype=np.int64), trimmed


def check_widths(
    lines: Integers, widths: Integers, width: int, positions: Sequence[int], open_line: int | None
) -> None:
    """Refuse rows in which the price may have moved to another field or lost digits."""
    if (wide := np.flatnonzero(widths > width)).size:
        raise ValueError(
            f"line {lines[wide[0]]}: {widths[wide[0]]} fields where {width} are expected; "
            "put quotes round numbers that contain the separator, or give each column a heading"
        )
    ends_short = len(lines) > 1 and lines[-1] == open_line and widths[-1] < widths[-2]
    if ends_short and widths[-1] - 1 in positions:
        raise ValueError(
            f"line {open_line}: the file ends in the middle of a row, so the last number may "
            "be cut short; delete the line or download the file again"
        )
