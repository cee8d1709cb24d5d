"""Columns of time beyond the usual one: times of day, epoch counts, and dates for each asset."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from .cells import Integers, Row, Stamps, StoredNumber, cell_at, quote
from .dates import is_date, split_dates
from .epochs import are_epochs, epoch_stamps
from .headings import may_name_epochs, names_clock, names_own_dates, names_quotes
from .numerals import is_missing, is_number, numbers_or_nan

_TIME_OF_DAY = re.compile("[0-9]{1,2}:[0-9]{2}")


def _column(sample: list[Row], position: int) -> list[str]:
    return [cell for _, cells in sample if not is_missing(cell := cell_at(cells, position))]


def epoch_position(header: list[str], sample: list[Row]) -> int | None:
    """The first column of epoch counts, in a table that has other numbers too."""
    rows = [row for row in sample if sum(map(is_number, row[1])) > 1]
    for position in range(max((len(cells) for _, cells in rows), default=0)):
        named = may_name_epochs(heading := cell_at(header, position))
        if named or not names_quotes(heading):
            counts = numbers_or_nan(_column(rows, position))
            known = counts[np.isfinite(counts)]
            if 2 * len(known) > len(rows) and are_epochs(known, named):
                return position
    return None


def read_epochs(cells: Sequence[str], lines: Integers) -> Stamps:
    """Each cell's time, or NaT where it has no number."""
    counts = numbers_or_nan(cells)
    found = np.abs(counts) < 9e18
    for row in np.flatnonzero(found).tolist():
        digits, exponent, _ = cells[row].lower().partition("e")
        if exponent and len(digits) < 11 and not isinstance(cells[row], StoredNumber):
            raise ValueError(
                f"line {lines[row]}: the time {quote(cells[row])} was rounded, as spreadsheets "
                "do; use the file as it was downloaded"
            )
    stamps = np.full(len(cells), np.datetime64("NaT", "ns"))
    if found.any():
        stamps[found] = epoch_stamps(counts[found])
    return stamps


def clock_position(header: list[str], sample: list[Row], dates: int | None) -> int | None:
    """The column that gives the time of day, if the dates' own column does not."""
    width = max((len(cells) for _, cells in sample), default=0)
    for position in range(width):
        cells = _column(sample, position)
        times = sum(_TIME_OF_DAY.match(cell) is not None for cell in cells)
        if names_clock(cell_at(header, position)):
            times += sum(cell.isdigit() and len(cell) <= 6 for cell in cells)
        if position != dates and 2 * times > len(sample):
            return position
    return None


def read_clocks(cells: Sequence[str]) -> tuple[Integers, Integers]:
    """Nanoseconds since midnight, negative where there is no time, and seconds ahead of UTC."""
    # Bare digits are H, HMM or HMMSS throughout, since spreadsheets drop their leading zeros.
    longest = max((len(cell) for cell in cells if cell.isdigit()), default=0)
    digits = longest + longest % 2

    def written(cell: str) -> str:
        if not cell.isdigit():
            return cell
        full = cell.zfill(digits).ljust(6, "0")
        return f"{full[:2]}:{full[2:4]}:{full[4:]}"

    fields = split_dates([f"2000-01-01 {written(cell)}" for cell in cells])
    return np.where(fields.found, fields.clock, -1), fields.offset


def own_dates(
    header: list[str], sample: list[Row], width: int, dates: int | None, epochs: bool
) -> dict[int, int | None]:
    """For each column that is not of dates, the position of its dates.

    Assets that trade on different days are exported side by side, each with a column of dates.
    """
    shared = {position: dates for position in range(width) if position != dates}
    if dates is None or epochs:
        return shared
    columns = [_column(sample, position) for position in range(width)]
    dated = [
        position
        for position, cells in enumerate(columns)
        if 2 * sum(map(is_date, cells)) > len(cells) > 1
        and len(set(cells)) > 1
        and names_own_dates(cell_at(header, position))
    ]
    numeric = [p for p in range(width) if p not in dated and any(map(is_number, columns[p]))]
    if len(dated) < 2 or not numeric:
        return shared
    # Dates stand to the left of their prices, unless the table ends with dates.
    if dated[-1] < numeric[-1]:
        own = {p: max((d for d in dated if d < p), default=dated[0]) for p in range(width)}
    else:
        own = {p: min((d for d in dated if d > p), default=dated[-1]) for p in range(width)}
    if {own[position] for position in numeric} != set(dated):
        return shared
    return {position: own[position] for position in range(width) if position not in dated}
