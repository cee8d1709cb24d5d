"""Interactive Brokers: statements, Flex queries, and Trader Workstation's portfolio."""

from __future__ import annotations

import datetime
import re

from ...._tables.cells import Row, cell_at
from ...._tables.layout import used_width
from ...options.contracts import parse_contract
from ...options.headings import heading_key, word_set
from ..multipliers import multiplier_in_value
from ..records import Layout, Part

#: The sections that have the positions, and their sides. The first kind that a report has counts.
_SECTIONS = (
    {"openpositions": "Open", "longopenpositions": "Long", "shortopenpositions": "Short"},
    {"openpositionsummary": "Open"},
    {"positionsandmarktomarketprofitandloss": "Open"},
)
#: Headings that show a Flex query, and those that show its section of positions.
_OF_FLEX = word_set("ClientAccountID CurrencyPrimary Conid FXRateToBase")
_OF_POSITIONS = word_set(
    "MarkPrice PositionValue OpenPrice CostBasisPrice CostBasisMoney PercentOfNAV FifoPnlUnrealized"
)
#: What the section on instruments tells of a contract whose symbol does not.
_TERMS = ("Underlying", "Expiry", "Type", "Strike")


def _activity(rows: list[Row]) -> list[Row] | None:
    """Each row has its section's name, and "Header", "Data" or "Total"."""
    headers = [cells for _, cells in rows if "Header" in cells]
    keys = {heading_key(cell) for cells in headers for cell in cells}
    sections = next((some for some in _SECTIONS if some.keys() & keys), None)
    if not sections:
        names = {cells[0] for cells in headers if cell_at(cells, 1) == "Header"}
        if len(names) > 1 or "Statement" in names:
            raise ValueError(
                "no positions were found, for this statement has no section Open Positions; "
                "export it in English, with that section"
            )
        return None
    terms = _terms_by_symbol(rows)
    kept: list[Row] = []
    header: list[str] = []
    for line, cells in rows:
        section = next(filter(None, (sections.get(heading_key(cell)) for cell in cells)), "")
        if ("Period" in cells and "Statement" in cells) or (section and "MetaInfo" in cells):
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
        return _unnamed_sections(rows)
    kept, section = [], ""
    for line, cells in rows:
        if cells[0] in ("BOS", "EOS"):
            section = cell_at(cells, 1) if cells[0] == "BOS" else ""
        elif (cell_at(cells, 1) if cells[0] in ("HEADER", "DATA") else section) == "POST":
            kept.append((line, cells))
    return kept


def _unnamed_sections(rows: list[Row]) -> list[Row] | None:
    """A Flex query may part its sections by their headers alone. Many of them have quantities."""
    if all(_OF_FLEX.isdisjoint(cells) for _, cells in rows[:5]):
        return None
    if all(_OF_POSITIONS.isdisjoint(cells) for _, cells in rows):
        return None
    kept, other = [], False
    for line, cells in rows:
        of_flex = "AssetClass" in cells or not _OF_FLEX.isdisjoint(cells)
        if of_flex or "Symbol" in cells:
            other = of_flex and _OF_POSITIONS.isdisjoint(cells)
        if not other or used_width(cells) == 1:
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
            record.given["symbol"] = listed[1] if listed else record.text("symbol") or words
    return []


# Beside a prior quantity, "Position" is the profit from having held it.
ACTIVITY = Layout(
    marks=("priorquantity quantity position",), headings={"position": "profit"}, extract=_activity
)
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
