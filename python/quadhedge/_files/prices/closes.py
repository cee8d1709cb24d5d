"""One column of closes, judged with the help of the columns beside it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._base.wording import setting
from ..._show.words import counted
from ..._tables.cells import Floats, Mask, cell_at, quote
from ..._tables.headings import Column, heading_words, traded_close
from ..._tables.layout import Layout
from ..._tables.numerals import numbers_or_nan, parse_numbers
from ..._tables.records import Records

_BAR = ("open", "high", "low", "close")
_ACTIVITY = frozenset({"open", "opening", "high", "low", "volume", "vol"})
#: The share of bars whose high and low must enclose the rest. Vendors' data have a few that do not.
_SOUND_BARS = 0.9


def with_bar_names(layout: Layout) -> Layout:
    """With no header, four columns whose middle two enclose the others are a bar: OHLC."""
    if layout.header or layout.date_position is None:
        return layout
    columns = list(layout.columns)
    for start in range(min(2, len(columns) - 3)):
        cells = ([cell_at(row, c.position) for _, row in layout.sample] for c in columns[start:])
        first, high, low, last = (numbers_or_nan(next(cells)) for _ in _BAR)
        enclosed = (low <= np.minimum(first, last)) & (np.maximum(first, last) <= high)
        # A history may begin with bars of one price each, as old ones of currencies do.
        flat = enclosed.size > 1 and enclosed.all() and (high == low).all()
        if flat or ((high > low).any() and enclosed[np.isfinite(high)].mean() >= _SOUND_BARS):
            for place, name in enumerate(_BAR, start):
                columns[place] = replace(columns[place], implied=name)
            return replace(layout, columns=columns)
    return layout


def companion(column: Column, columns: Sequence[Column]) -> Column | None:
    """The traded close of an adjusted one, or the open of a bar that has no header."""
    if column.implied == "close":
        return next(c for c in columns if c.implied == "open" and c.ticker == column.ticker)
    return traded_close(column, columns)


def check_bar_order(closes: Floats, opens: Floats) -> None:
    """A bar opens near the close before it. If the reverse fits better, the close may be first."""
    gaps = [np.nansum(np.abs(a[1:] - b[:-1])) for a, b in ((opens, closes), (closes, opens))]
    if gaps[0] > gaps[1]:
        raise ValueError(
            "the columns have no headings, and do not run open, high, low, close; "
            f"pass {setting('column')} with the letter of the close, or add a header"
        )


def activity_positions(column: Column, columns: Sequence[Column]) -> list[int]:
    """The asset's open, high, low and volume, which are all zero on a day with no trading."""
    return [
        other.position
        for other in columns
        if other.ticker == column.ticker
        and other != column
        and heading_words(other.meaning) & _ACTIVITY
    ]


def suspended(activity: Sequence[Sequence[str]]) -> Mask:
    """The rows on which every one of these columns is zero or missing, and one is zero."""
    values = np.array([numbers_or_nan(cells) for cells in activity])
    return np.asarray((values == 0).any(axis=0) & ((values == 0) | np.isnan(values)).all(axis=0))


def signed_prices(
    column: Column, records: Records, marks: tuple[str | None, str | None], notes: list[str]
) -> Floats:
    """The column's numbers. `marks` are the decimal mark that was given and the one hinted at."""
    prices = parse_numbers(records.cells[column.position], records.lines, *marks)
    # CRSP's sign for a day with no trade.
    if "prc" in heading_words(column.heading) and (negative := prices < 0).any():
        notes.append(
            f"dropped the minus sign in {counted(negative.sum(), 'row')} of {quote(column.label)}, "
            f"the first on line {records.lines[negative][0]}; in CRSP's files a negative price is "
            "the middle of bid and ask"
        )
        return np.abs(prices)
    return prices


def check_positive(prices: Floats, column: Column, records: Records) -> None:
    if (bad := np.flatnonzero((prices <= 0) | np.isinf(prices))).size:
        remedy = "correct it, delete the line, or use a period without it"
        if np.count_nonzero(prices < 0) > max(1, len(prices) / 5):
            remedy = "the column looks like returns, so give the prices instead"
        cell = records.cells[column.position][bad[0]]
        raise ValueError(
            f"line {records.lines[bad[0]]}: the price {quote(cell)} is "
            f"{'too large' if prices[bad[0]] > 0 else 'not positive'}; {remedy}"
        )
