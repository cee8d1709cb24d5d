"""The words for an option's type and style, and the checks on its terms."""

from __future__ import annotations

import re

from ..._tables.cells import quote
from ..._tables.numerals import is_missing, is_number
from .contracts import parse_contract
from .headings import heading_key
from .symbols import ticker_key, underlying_of_root

TOTAL = re.compile(
    r"((account|overall|grand|sub|positions?|portfolio|options?) ?)?totals?\b.*", re.IGNORECASE
)
RIGHTS = {
    **dict.fromkeys(("c", "call", "calls", "ce"), "call"),
    **dict.fromkeys(("p", "put", "puts", "pe"), "put"),
}
_STYLES = {
    **dict.fromkeys(("a", "am", "amer", "american"), "american"),
    **dict.fromkeys(("e", "eu", "eur", "euro", "european"), "european"),
}
NO_TYPE, NO_STRIKE, NO_EXPIRY = (
    f"the option {fault}; give its type, strike and expiry, or a symbol such as ABC240419P00095000"
    for fault in ("is neither a call nor a put", "has no strike above zero", "has no expiry")
)


def style_of(cell: str) -> str | None:
    """Empty where the cell is, and None for a style that is not known."""
    # In capitals, AM is a time of settlement.
    return "" if is_missing(cell) else None if cell == "AM" else _STYLES.get(heading_key(cell))


def unknown_style(cell: str) -> str:
    return (
        f"the style {quote(cell)} is neither American nor European; correct it, or delete the "
        "line and hedge that option on its own"
    )


def underlying_in(cell: str) -> str:
    """The ticker in a column of underlyings, which may hold their prices or whole symbols."""
    if contract := parse_contract(cell):
        return underlying_of_root(contract.root)
    if (is_missing(cell) and cell != "NA") or (is_number(cell) and not cell.isdigit()):
        return ""
    return ticker_key(cell)


def root_in(cell: str) -> str:
    """Some vendors put the whole symbol under the heading of the root."""
    contract = parse_contract(cell)
    return contract.root if contract else "" if is_missing(cell) else cell.upper()
