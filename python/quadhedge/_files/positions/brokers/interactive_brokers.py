"""Interactive Brokers: the activity statement, Flex queries, and Trader Workstation's portfolio."""

from __future__ import annotations

import datetime
import re

from ...._tables.cells import Row, cell_at
from ...options.contracts import parse_contract
from ...options.headings import heading_key
from ..multipliers import multiplier_in_value
from ..records import Layout, Part

_OPEN = {"openpositions": "Open", "longopenpositions": "Long", "shortopenpositions": "Short"}
#: What the section on instruments tells of a contract whose symbol does not.
_TERMS = ("Underlying", "Expiry", "Type", "Strike")


def _activity(rows: list[Row]) -> list[Row] | None:
    """Each row has its section's name, and "Header", "Data" or "Total"."""
    if not any("Header" in cells and _OPEN.keys() & map(heading_key, cells) for _, cells in rows):
        tagged = any(cell_at(cells, 1) == "Header" for _, cells in rows[:5])
        return [] if tagged and rows[0][1][0] == "Statement" else None
    terms = _terms_by_symbol(rows)
    kept: list[Row] = []
    header: list[str] = []
    for line, cells in rows:
        section = next(filter(None, (_OPEN.get(heading_key(cell)) for cell in cells)), "")
        if "Period" in cells and "Statement" in cells:
            kept.insert(0, (line, [" ".join(filter(None, cells))]))
        elif section and "Header" in cells:
            header = cells
            kept += [(line, [f"{section} positions"]), (line, [*_TERMS * bool(terms), *cells])]
        elif section and "Notes" not in cells:
            symbol = dict(zip(header, cells, strict=False)).get("Symbol", "")
            cells[:0] = terms.get(symbol, [""] * len(_TERMS)) if terms else []
            kept.append((line, cells))
    return kept


def _terms_by_symbol(rows: list[Row]) -> dict[str, list[str]]:
    terms = {}
    header: list[str] = []
    for _, cells in rows:
        if cells[0] == "Financial Instrument Information":
            header = cells if "Header" in cells else header
            own = dict(zip(header, cells, strict=False))
            if own.get("Type") in ("C", "P"):
                for name in (own.get("Symbol", ""), own.get("Description", "")):
                    if name and not parse_contract(name):
                        terms[name] = [own.get(term, "") for term in _TERMS]
    return terms


def _flex(rows: list[Row]) -> list[Row] | None:
    """Sections lie between BOS and EOS, or each row names its own. POST has the positions."""
    if not any(cells[0] in ("BOS", "HEADER") for _, cells in rows[:5]):
        return None
    kept, section = [], ""
    for line, cells in rows:
        if cells[0] in ("BOS", "EOS"):
            section = cell_at(cells, 1) if cells[0] == "BOS" else ""
        elif (cell_at(cells, 1) if cells[0] in ("HEADER", "DATA") else section) == "POST":
            kept.append((line, cells))
    return kept


def _amend_workstation(part: Part, date: datetime.date | None) -> list[str]:
    """Away from America, the symbol is the exchange's own, and only the value shows the size."""
    for record in part.records:
        words = record.text("name")
        record.contract = parse_contract(record.text("symbol")) or parse_contract(words)
        if " FOP " in words:
            record.given["type"] = "FOP"
        if words.endswith(" CFD"):
            record.given |= {"type": "CFD", "symbol": words.removesuffix(" CFD")}
        elif record.contract and "@" in words:
            price = record.text("price").removeprefix("C")
            size = multiplier_in_value(record.text("value"), record.text("quantity"), price)
            # London's strikes and prices are in pence, and its values in pounds.
            record.likely_multiplier = size and size * (100 if "LSE" in words.split() else 1)
        elif not record.contract:
            # A share's ticker may be followed by that of its exchange.
            listed = re.fullmatch(r"([A-Z0-9.]+(?: [A-Z])?)(?: @?[A-Z.]{3,}[0-9]?)?", words)
            record.given["symbol"] = listed[1] if listed else words
    return []


ACTIVITY = Layout(extract=_activity)
FLEX = Layout(extract=_flex)
WORKSTATION = Layout(
    marks=("financialinstrument position", "financialinstrumentdescription position"),
    headings={
        "financialinstrument": "name",
        "financialinstrumentdescription": "name",
        "last": "price",
        "marketprice": "price",
    },
    amend=_amend_workstation,
)
