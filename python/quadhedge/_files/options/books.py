"""The side of a book's lines."""

from __future__ import annotations

from collections.abc import Sequence

from ..._tables.cells import Floats, quote
from ..._tables.numerals import is_missing, is_number
from .headings import heading_key

USUAL_MULTIPLIER = 100.0
_SIDES = {
    **dict.fromkeys(("buy", "b", "bought", "bot", "long", "l", "bto", "buytoopen"), 1),
    **dict.fromkeys(("sell", "s", "sold", "sld", "short", "written", "sto", "selltoopen"), -1),
}


def signed(sizes: Floats, sides: Sequence[str], places: Sequence[str]) -> Floats:
    """Short is a minus, a side, or both. `places` name the rows in a message."""
    quantities = sizes.copy()
    for row, side in enumerate(sides):
        sign = _SIDES.get(heading_key(side))
        if is_missing(side) or is_number(side):
            continue
        if sign is None or (sign > 0 and quantities[row] < 0):
            fault = "is no side" if sign is None else "goes with a negative quantity"
            raise ValueError(
                f"{places[row]}: {quote(side)} {fault}; write buy or sell, with a positive quantity"
            )
        quantities[row] = sign * abs(quantities[row])
    return quantities
