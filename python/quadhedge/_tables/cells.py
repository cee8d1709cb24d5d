"""What the date and number parsers share: cells grouped by shape, and quoted in messages."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Stamps = NDArray[np.datetime64]
# A line number, from 1, and the cells on that line.
Row = tuple[int, list[str]]

# Characters. No date or number is longer, and the bound keeps pattern matching cheap.
LONGEST_CELL = 80

_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)


class StoredNumber(str):
    """The text of a spreadsheet's numeric cell, whose decimal mark is never in doubt."""

    __slots__ = ()

    def strip(self, chars: str | None = None) -> StoredNumber:
        """Itself: it has no padding, and `str.strip` would lose its type."""
        return self


def cell_at(cells: Sequence[str], position: int) -> str:
    """The cell at a position, which is empty past the end of a short row."""
    return cells[position] if position < len(cells) else ""


def by_shape(cells: Sequence[str]) -> Iterator[tuple[str, Integers]]:
    """Yield each distinct cell with its digits set to zero, and the rows that have that shape.

    A column of any length has few shapes, so a pattern is matched once per shape, not per row.
    """
    # NUL is a safe joint: neither decoded text nor a workbook's XML can hold one.
    shapes = "\0".join(cells).encode().translate(_DIGITS_TO_ZERO).decode().split("\0")
    codes, distinct = pd.factorize(np.array(shapes[: len(cells)], dtype=object))
    order = np.argsort(codes, kind="stable").astype(np.int64)
    yield from zip(distinct, np.split(order, np.cumsum(np.bincount(codes))), strict=False)


def fold(text: str) -> str:
    """Lower case without accents, so that `Último` and `ULTIMO` compare equal."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def quote(text: str) -> str:
    """A cell as a message shows it: short, and on one line."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def label(date: object) -> str:
    """A row's label, without the time of day if that is midnight."""
    return re.sub(r" 00:00:00([-+][0-9:]+)?$", "", str(date))


def listing(names: Sequence[str]) -> str:
    """Names as a message shows them."""
    more = f" and {len(names) - 20} more" if len(names) > 20 else ""
    return ", ".join(map(quote, names[:20])) + more
