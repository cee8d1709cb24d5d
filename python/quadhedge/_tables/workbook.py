"""The sheet of an .xlsx workbook that holds the prices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .cells import Row, quote
from .layout import Layout, find_layout, head
from .sheets import Book, Sheet


class Workbook:
    """The first visible sheet with prices, as a table. One with dates goes before one without."""

    open_line: int | None = None

    def __init__(self, data: bytes, notes: list[str]) -> None:
        tables: list[tuple[Sheet, Layout]] = []
        errors = []
        for sheet in Book(data).sheets:
            if (rows := head(sheet.rows())) or sheet.uncomputed:
                try:
                    tables.append((sheet, _layout(sheet, rows)))
                except ValueError as error:
                    errors.append((len(rows), error))
        tables = [table for table in tables if table[1].date_position is not None] or tables
        if not tables:
            if errors:
                raise max(errors, key=lambda failure: failure[0])[1]
            raise ValueError("the workbook is empty; export the prices again")
        self._sheet, self.layout = tables[0]
        if len(tables) > 1 or any(size > len(self.layout.sample) for size, _ in errors):
            notes.append(
                f"read the sheet {quote(self._sheet.title)}, but others hold data too; "
                "to read one of those, save it as a file of its own"
            )

    def rows(self, needed: Iterable[int] = ()) -> Iterator[Row]:
        """The rows from the first line of data on. Formulas at `needed` must have their results."""
        self._sheet.uncomputed.clear()
        for row in self._sheet.rows():
            if row[0] >= self.layout.first_line:
                yield row
            else:
                self._sheet.uncomputed.clear()
        self._sheet.require_results(needed)


def _layout(sheet: Sheet, rows: list[Row]) -> Layout:
    """Where the prices or the dates are not found, formulas may be what hides them."""
    try:
        layout = find_layout(rows)
    except ValueError:
        sheet.require_results(sheet.uncomputed)
        raise
    if layout.date_position is None and not layout.header:
        sheet.require_results(sheet.uncomputed)
    return layout
