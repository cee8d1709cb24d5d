"""Long tables, in which a column says which asset each row is about."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..._tables.cells import Row, cell_at, fold, listing, quote
from ..._tables.headings import Column, names_quotes, names_symbols
from ..._tables.layout import Layout
from ..._tables.numerals import is_missing, is_number


def symbol_positions(layout: Layout) -> list[int]:
    """The columns that may hold symbols, the likeliest first."""
    if layout.date_position is None or any(column.ticker for column in layout.columns):
        return []
    taken = {layout.date_position, layout.time_position, *(c.dates for c in layout.columns)}
    named, textual = [], []
    for position in range(layout.width):
        heading = cell_at(layout.header, position)
        cells = [cell_at(cells, position) for _, cells in layout.sample]
        words = sum(not (is_number(cell) or is_missing(cell)) for cell in cells)
        if position in taken or names_quotes(heading):
            continue
        if names_symbols(heading):
            named.append(position)
        elif 2 * words > len(cells):
            textual.append(position)
    return named + textual


def split_by_symbol(
    rows: Iterable[Row], layout: Layout, names: Sequence[str | None], notes: list[str]
) -> tuple[int | None, list[Column]]:
    """The position of the symbols, and each column once per symbol. In other tables, None."""
    positions = symbol_positions(layout)
    if not positions or layout.date_position is None:
        return None, layout.columns
    times: list[str] = []
    labels: list[list[str]] = [[] for _ in positions]
    clock = layout.width if layout.time_position is None else layout.time_position
    heading = cell_at(layout.header, layout.date_position)
    for _, cells in rows:
        date = cell_at(cells, layout.date_position).strip()
        if date != heading and any(map(str.isdigit, date)):
            times.append(date + cell_at(cells, clock))
            for column, position in zip(labels, positions, strict=True):
                column.append(cell_at(cells, position).strip())

    wanted = {fold(name) for name in names if name}
    wanted -= {fold(column.heading) for column in layout.columns}
    counts = [Counter(filter(None, column)) for column in labels]
    asked = [i for i, count in enumerate(counts) if wanted & set(map(fold, count))]
    distinct = len(set(times))
    for i in asked or range(len(positions)):
        named = names_symbols(cell_at(layout.header, positions[i]))
        # One date with two labels is enough under "Symbol", but not under "Note".
        shared = len(set(zip(times, labels[i], strict=True))) - distinct
        if asked or shared > (0 if named else distinct / 10 + 1):
            others = [column for column in layout.columns if column.position != positions[i]]
            return positions[i], [replace(c, ticker=name) for name in counts[i] for c in others]
        if named and 1 < len(counts[i]) <= distinct / 2:
            notes.append(
                f"{quote(layout.header[positions[i]])} has {listing(list(counts[i]))} on different "
                "dates, read here as one asset; if they are several, name one as the column"
            )
            break
    return None, layout.columns
