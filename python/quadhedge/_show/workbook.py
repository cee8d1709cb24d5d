"""Rows of plain cells as an .xlsx workbook, with formats and widths that suit their values."""

from __future__ import annotations

import datetime
import io
import math
import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

#: The headings, and then the rows. A cell is None, a bool, a finite number, a date or text.
Rows = list[list[Any]]

#: Excel's limits.
_LONGEST_SHEET_NAME, _LONGEST_TEXT, _MOST_ROWS, _FIRST_YEAR = 31, 32_767, 1_048_576, 1900
#: Characters: the narrowest column that shows a date, and the widest that is still easy to scan.
_NARROWEST, _WIDEST = 12, 60
#: The digits shown of a column's largest number, and the decimals beyond which it has an exponent.
_DIGITS, _MOST_DECIMALS = 4, 8
#: A column with no more decimals than this, such as strikes or bids, shows them all.
_QUOTED_DECIMALS = 3
_HEADING = {"bold": True, "bottom": 1, "bg_color": "#eef1f4"}


def as_workbook(sheets: Mapping[str, Rows], formats: Mapping[str, str]) -> bytes:
    """`formats` has number formats by the text that starts a row, or else by a column's heading."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        style = cache(lambda **properties: book.add_format(properties))
        for name, rows in sheets.items():
            if len(rows) > _MOST_ROWS:
                raise ValueError(f"{name} has {len(rows) - 1:,} rows, too many for .xlsx: use .csv")
            sheet = book.add_worksheet(re.sub(r"[][:*?/\\']", " ", name)[:_LONGEST_SHEET_NAME])
            of_rows = [formats.get(row[0]) if row else None for row in rows[1:]]
            for j, (heading, *cells) in enumerate(zip(*rows, strict=True)):
                _write_column(sheet, style, j, heading, cells, of_rows, formats.get(heading))
            sheet.freeze_panes(1, 0)
    return content.getvalue()


def _write_column(
    sheet: Any,
    style: Any,
    column: int,
    heading: Any,
    cells: list[Any],
    of_rows: list[str | None],
    given: str | None,
) -> None:
    numbers = [cell for cell in cells if _is_number(cell)]
    # Among text, the numbers are figures of different kinds, and each takes its own format.
    alike = not any(isinstance(cell, str) for cell in cells)
    shared = given or (_number_format(numbers) if alike else None)
    side = "right" if numbers else "left"
    width = _write(sheet, style, (0, column), heading, None, align=side, **_HEADING)
    for row, (cell, of_row) in enumerate(zip(cells, of_rows, strict=True), 1):
        place = row, column
        width = max(width, _write(sheet, style, place, cell, of_row or shared, align="left"))
    sheet.set_column(column, column, min(max(width + 2, _NARROWEST), _WIDEST))


def _write(
    sheet: Any, style: Any, place: tuple[int, int], cell: Any, shown: str | None, **look: Any
) -> int:
    """Returns about how many characters the cell shows."""
    if _is_number(cell):
        shown = shown or _number_format([cell])
        sheet.write_number(*place, cell, style(**look | {"align": "right"}, num_format=shown))
        return len(f"{cell:,.0f}") + len(shown.partition(".")[2]) + 1
    if isinstance(cell, datetime.date) and cell.year >= _FIRST_YEAR:
        shown = "yyyy-mm-dd" + " hh:mm" * isinstance(cell, datetime.datetime)
        sheet.write_datetime(*place, cell, style(**look, num_format=shown))
        return len(shown)
    if isinstance(cell, bool):
        sheet.write_boolean(*place, cell, style(**look))
    elif cell is not None:
        sheet.write_string(*place, str(cell)[:_LONGEST_TEXT], style(**look))
    return len(str(cell))


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _number_format(numbers: Iterable[float]) -> str:
    sizes = {abs(number) for number in numbers}
    exact = (n for n in range(_QUOTED_DECIMALS + 1) if all(round(x, n) == x for x in sizes))
    decimals = next(exact, None)
    if decimals is None:
        decimals = max(2, _DIGITS - 1 - math.floor(math.log10(max(sizes))))
    if decimals > _MOST_DECIMALS:
        return "0.00E+00"
    return f"#,##0.{'0' * decimals}".rstrip(".")
