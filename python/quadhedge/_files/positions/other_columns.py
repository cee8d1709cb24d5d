"""What columns say whose headings do not: a row's type, its currency, and whether it counts."""

from __future__ import annotations

import re

from ..._tables.cells import cell_at, fold, quote
from ..._tables.numerals import CURRENCY_CODES
from ..options.contracts import parse_contract
from ..options.headings import heading_key
from ..options.symbols import is_ticker
from ..options.terms import RIGHTS
from .instruments import contract_of
from .records import Part

_ACCOUNT_TYPES = frozenset({"cash", "margin", "financing"})
_TYPES = frozenset(
    {*RIGHTS, "option", "options", "equity option", "stock", "shares", "equity", "etf", "future"}
    | {"cash", "bond", "warrant", "swap", "futures", "stocks", "dividend"}
)
_ENDED = frozenset({"closed", "expired", "expired worthless", "bought back"})
#: Shares that came of these are still held.
_ENDED_OPTION = frozenset({"assigned", "exercised"})


def read_other_columns(part: Part) -> None:
    """It amends the table's fields and records."""
    _find_types(part)
    _find_currencies(part)
    _ignore_account_types(part)
    _read_remarks(part)
    _exclude_sums_of_accounts(part)


def _find_types(part: Part) -> None:
    """Types may stand under any heading, such as "Instrument", "Product" or "Category"."""
    loose = ("symbol", "name")
    taken = {p for name, some in part.fields.items() if name not in loose for p in some}
    for position in sorted(set(range(len(part.header))) - taken):
        cells = {fold(cell_at(record.cells, position)[:20]) for record in part.records} - {""}
        # C is also a ticker, and "Cash" the type of an account or the name of a row.
        telling = {cell for cell in cells & _TYPES if len(cell) > 2} - {"cash"}
        if telling and 2 * len(cells & _TYPES) > len(cells):
            for name in loose:
                part.fields[name] = [p for p in part.fields.get(name, ()) if p != position]
                if not part.fields[name]:
                    del part.fields[name]
            part.fields.setdefault("type", []).append(position)


def _find_currencies(part: Part) -> None:
    """A column of one currency may be that of the account. One of several is the rows' own."""
    known = {position for some in part.fields.values() for position in some}
    for position in sorted(set(range(len(part.header))) - known):
        cells = {cell_at(record.cells, position) for record in part.records} - {""}
        codes = {cell for cell in cells if re.fullmatch(CURRENCY_CODES, cell)}
        if len(codes) > 1 and 2 * len(codes) > len(cells):
            part.fields.setdefault("currency", [position])


def _ignore_account_types(part: Part) -> None:
    """Fidelity's "Type" is that of the account, in which "Cash" holds shares and options."""
    for position in part.fields.get("type", ()):
        rows = [r for r in part.records if position < len(r.cells) and r.cells[position]]
        words = [fold(record.cells[position]) for record in rows]
        of_instruments = any(word in _TYPES - {"cash"} for word in words)
        of_account = ("margin" in words and not of_instruments) or any(
            word == "cash" and contract_of(record) for word, record in zip(words, rows, strict=True)
        )
        if of_account or heading_key(part.header[position]) == part.layout.account_type:
            for word, record in zip(words, rows, strict=True):
                if word in _ACCOUNT_TYPES:
                    record.cells[position] = ""


def _read_remarks(part: Part) -> None:
    """Under an unknown heading, a row may be marked as closed, or name the option it hedges."""
    known = {position for some in part.fields.values() for position in some}
    unknown = [
        position
        for position, heading in enumerate(part.header)
        if position not in known and not re.search("market|exchange|session", heading_key(heading))
    ]
    by_symbol = any(parse_contract(record.text("symbol")) for record in part.records)
    for record in part.records:
        symbol = record.text("symbol")
        is_share = is_ticker(symbol) and not re.search("[0-9]", symbol)
        for position in unknown:
            cell = cell_at(record.cells, position)
            ended = cell.lower() in _ENDED_OPTION and (record.text("strike") or contract_of(record))
            if ended or cell.lower() in _ENDED:
                record.excluded = record.excluded or f"marked {quote(cell)}"
            elif by_symbol and parse_contract(cell) and is_share:
                record.cells[position] = ""


def _exclude_sums_of_accounts(part: Part) -> None:
    def is_sum(name: str) -> bool:
        return fold(name) in ("all", "all accounts", "combined", "total", "totals")

    if not all(is_sum(record.text("account")) for record in part.records):
        for record in part.records:
            if is_sum(record.text("account")):
                record.excluded = "a total"
