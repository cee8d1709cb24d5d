"""Where a table's header, dates and data are, judged from its first rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Protocol

from .cells import Row, cell_at, quote
from .date_columns import clock_position, epoch_position, own_dates
from .dates import is_date
from .headings import Column, heading_words, names_dates, names_quotes
from .numerals import is_missing, is_number

HEAD_ROWS = 200

# A spreadsheet's error, an infinity, or a decimal number among words.
_DAMAGED = re.compile(r"#[A-Z/0]+[!?]|#+|[-+]?(?i:inf|infinity)|[^0-9]*[0-9]+[.,][0-9]+[^0-9]*")


@dataclass(frozen=True)
class Layout:
    """The plan of a table."""

    header: list[str]  # empty if there is none
    width: int
    date_position: int | None
    columns: list[Column]
    first_line: int  # the line after the header
    sample: list[Row]  # the first rows from `first_line` on
    time_position: int | None  # a column of times of day, apart from the dates
    epochs: bool  # whether the dates are counts of seconds since 1970


class Table(Protocol):
    """A text file or a sheet."""

    layout: Layout
    open_line: int | None  # the last line, if it may have been cut off

    def rows(self, needed: Iterable[int] = ()) -> Iterator[Row]:
        """The rows from the first line of data on. The columns at `needed` must be readable."""


def head(rows: Iterable[Row]) -> list[Row]:
    """The first rows that are not blank, with their cells trimmed."""
    trimmed = ((line, trim(cells)) for line, cells in rows)
    return list(islice((row for row in trimmed if any(row[1])), HEAD_ROWS))


def trim(cells: Iterable[str]) -> list[str]:
    """Without their padding."""
    return [cell.strip() for cell in cells]


def used_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is not blank."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width


def find_layout(rows: list[Row]) -> Layout:
    """The layout of the table that begins with `rows`."""
    numeric = [index for index, (_, cells) in enumerate(rows) if any(map(is_number, cells))]
    dates = _date_position(rows, len(numeric))
    epochs = dates is None
    if dates is None:
        if not numeric:
            raise ValueError(
                f"no prices found in the first {HEAD_ROWS} rows; "
                "give a table with a date and a price on each line, or one column of prices"
            )
        header_index, start = _undated_header(rows, numeric)
    else:
        header_index, start = _dated_header(rows, dates)

    header = [] if header_index is None else rows[header_index][1]
    tickers: list[str] = []
    if header_index is not None and dates is not None:
        tickers, start = _tickers(rows, header_index, dates)
    sample = rows[start:]
    widths = Counter(used_width(cells) for _, cells in sample if any(map(is_number, cells)))
    width = max(used_width(header), used_width(tickers))
    if not header:
        width = widths.most_common(1)[0][0] if widths else 0
    if dates is None and (dates := epoch_position(header, sample)) is None:
        _refuse_unread_dates(header, sample)

    clock = None if epochs else clock_position(header, sample, dates)
    dates_at = own_dates(header, sample, width, dates, epochs)
    dates_at = {position: at for position, at in dates_at.items() if position != clock}
    if len(set(dates_at.values())) > 1 and header_index and not tickers:
        tickers = _block_titles(rows[header_index - 1][1], dates_at)
        columns = [
            replace(c, ticker=tickers[c.position]) for c in _columns(header, [], dates_at, sample)
        ]
    else:
        columns = _columns(header, tickers, dates_at, sample)
    if not columns:
        raise ValueError(
            f"line {sample[0][0]}: no column of prices found; put each price under a heading, "
            "parted from its date by a comma, a semicolon or a tab"
        )
    first_line = sample[0][0] if sample else rows[-1][0] + 1
    return Layout(
        header, width, dates, columns, first_line, sample, clock, epochs and dates is not None
    )


def _date_position(rows: list[Row], numeric_rows: int) -> int | None:
    counts = Counter(
        position
        for _, cells in rows
        for position, cell in enumerate(cells)
        # Alone on its line, 20240308 is a price.
        if is_date(cell) and not (cell.isdigit() and used_width(cells) == 1)
    )
    # A date in a title does not make a column of dates.
    likely = sorted(position for position, count in counts.items() if 2 * count >= numeric_rows)
    if len(likely) < 2:
        return likely[0] if likely else None
    likely = [position for position in likely if 2 * counts[position] > max(counts.values())]

    def claim(position: int) -> tuple[bool, bool, bool]:
        cells = [cell_at(cells, position) for _, cells in rows]
        varies = len(set(filter(is_date, cells))) > 1
        return varies, "date" in map(str.lower, cells), any(map(names_dates, cells))

    return max(likely, key=claim)


def _dated_header(rows: list[Row], dates: int) -> tuple[int | None, int]:
    """The index of the header, if any, and of the first row after it."""
    dated = [index for index, (_, cells) in enumerate(rows) if is_date(cell_at(cells, dates))]
    priced = (i for i in dated if any(map(is_number, _without(rows[i][1], dates))))
    first = next(priced, dated[0])
    above = [i for i in reversed(range(first)) if i not in dated]
    above = [i for i in above if not all(map(is_missing, _without(rows[i][1], dates)))]
    textual = [i for i in above if not any(map(is_number, rows[i][1]))]
    for index in above:
        cells = rows[index][1]
        if index in textual and (known := _known_headings(cells, dates)):
            # A row of tickers can pass for the header above it: LOW and OPEN are tickers too.
            stacked = index - 1 in textual and cells[0] in ("Ticker", "")
            stacked &= not names_dates(cell_at(cells, dates))
            if stacked and _known_headings(rows[index - 1][1], dates) >= known:
                return index - 1, index
            return index, index + 1
        if names_dates(cell_at(cells, dates)):
            return index, index + 1
    for index in textual:
        if used_width(rows[index][1]) >= used_width(rows[first][1]):
            return index, index + 1
    # With no header, a damaged first row must fail as data and not pass for a title.
    damaged = dated[0] > 0 and any(map(is_number, _without(rows[dated[0] - 1][1], dates)))
    return None, dated[0] - damaged


def _undated_header(rows: list[Row], numeric: list[int]) -> tuple[int | None, int]:
    width = Counter(used_width(rows[index][1]) for index in numeric).most_common(1)[0][0]
    first = next(index for index in numeric if used_width(rows[index][1]) == width)
    for index in reversed(range(first)):
        cells = rows[index][1]
        if not (index in numeric or _is_damaged_price(cells) or all(map(is_missing, cells))):
            return index, index + 1
    return None, 0


def _is_damaged_price(cells: list[str]) -> bool:
    """Whether a row above the first number must fail as data, and not pass for a heading."""
    text = "".join(cells)
    mostly_digits = 2 * sum(map(str.isdigit, text)) > len(text)
    return not is_date(text) and (mostly_digits or _DAMAGED.fullmatch(text) is not None)


def _known_headings(cells: list[str], dates: int) -> int:
    return sum(map(names_quotes, _without(cells, dates)))


def _without(cells: list[str], position: int) -> list[str]:
    return cells[:position] + cells[position + 1 :]


def _tickers(rows: list[Row], header: int, dates: int) -> tuple[list[str], int]:
    """The row of tickers that yfinance writes next to the header, and where the data start."""

    def names_index(index: int) -> bool:
        cells = rows[index][1] if index < len(rows) else []
        return names_dates(cell_at(cells, dates)) and not any(_without(cells, dates))

    def labelled(index: int) -> bool:
        cells = rows[index][1] if 0 <= index < len(rows) else [""]
        return cells[0].lower() in ("ticker", "tickers", "symbols")

    if labelled(header + 1) or names_index(header + 2):
        return rows[header + 1][1], header + 2 + names_index(header + 2)
    start = header + 1 + names_index(header + 1)
    if header > 0 and (names_index(header + 1) or labelled(header - 1)):
        tickers = rows[header - 1][1]
        if rows[header][1][0] in ("Price", "") and used_width(tickers) > 1:
            return tickers, start
    return [], start


def _block_titles(above: list[str], dates_at: dict[int, int | None]) -> list[str]:
    """Each column's asset, where assets have their own dates and a name above the header."""
    titles: dict[int | None, str] = {}
    for position, dates in dates_at.items():
        titles[dates] = titles.get(dates) or cell_at(above, dates or 0) or cell_at(above, position)
    named = all(titles.values())
    return [titles.get(dates_at.get(p), "") if named else "" for p in range(max(dates_at) + 1)]


def _columns(
    header: list[str], tickers: list[str], dates_at: dict[int, int | None], sample: list[Row]
) -> list[Column]:
    columns = []
    heading = ticker = ""
    for position, dates in dates_at.items():
        # Over tickers, a spreadsheet merges equal headings and keeps only the first.
        heading = cell_at(header, position) or (heading if tickers else "")
        ticker = cell_at(tickers, position) or ticker
        cells = [cell_at(cells, position) for _, cells in sample]
        numbers = any(map(is_number, cells))
        # The only candidate is kept, so that an error can name the cell at fault.
        only = len(dates_at) == 1 and dates is not None
        if not header:
            if numbers:
                columns.append(Column(position, _letters(position), dates=dates))
        elif heading and (numbers or only or names_quotes(heading) or all(map(is_missing, cells))):
            columns.append(Column(position, heading, ticker, dates))
    return columns


def _letters(position: int) -> str:
    """The name that a spreadsheet gives a column: A, B, ..., Z, AA."""
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)


def _refuse_unread_dates(header: list[str], sample: list[Row]) -> None:
    """Dates that went unrecognised could run backwards, so the rows cannot be taken in order."""
    for line, cells in sample:
        if used_width(cells) > 1 and any(map(is_number, cells)):
            for position, cell in enumerate(cells):
                datelike = re.search(r"[0-9][^0-9]+[0-9]|[^\W\d][-/ ][0-9]", cell)
                if (
                    names_dates(heading := cell_at(header, position))
                    or "time" in heading_words(heading)
                    or (position == 0 and datelike and not is_number(cell))
                ):
                    remedy = "write dates like 2024-03-08"
                    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", cell):
                        # Its day zero is in 1900 or in 1904, and the number does not say which.
                        remedy = "if it is a spreadsheet's day number, format the column as dates"
                    raise ValueError(
                        f"line {line}: {quote(cell)} is not a date in a known form; {remedy}"
                    )
            return
