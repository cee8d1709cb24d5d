"""The tables of a statement, each with its header, its titles and its rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ..._tables.cells import Row, quote
from ..._tables.numerals import is_missing, is_number
from ..options.contracts import is_like_an_option, parse_contract
from ..options.headings import heading_key, names_contracts
from ..options.terms import TOTAL
from . import titles
from .brokers import layout_of
from .records import Part, Record, Scope
from .words import HEADER_WORDS, HEADINGS, OF_A_BARRIER, OF_A_DEAL, side_of

_PAGE_BREAK = re.compile(r"(?i)\W*(?:page [0-9]+(?: ?(?:of|/) ?[0-9]+)?|continued.*)\W*")


def part_under(line: int, header: list[str], above: Sequence[str] = ()) -> Part:
    keys = list(map(heading_key, header))
    layout = layout_of(set(keys))
    own = dict.fromkeys(filter(OF_A_BARRIER.search, keys), "barrier") | dict(layout.headings)
    own |= {key: "side" for key, cell in zip(keys, header, strict=True) if _names_both_sides(cell)}
    return Part(line, header, layout, HEADINGS.fields(keys, own), list(above))


def _names_both_sides(heading: str) -> bool:
    """Such as "Kauf/Verkauf" or "Written/Purchased"."""
    return sorted(map(side_of, heading.split("/", 2))) == [-1, 1]


def refuse_repeated_headings(part: Part) -> None:
    for name in ("quantity", "strike"):
        keys = [heading_key(part.header[position]) for position in part.fields.get(name, ())]
        if keys and keys.count(keys[0]) > 1:
            raise ValueError(
                f"two columns are headed {quote(part.header[part.fields[name][0]])}; give each "
                "position a line of its own, under one such heading"
            )


def is_header(cells: list[str]) -> bool:
    """It has a quantity, and another known heading unless it is plainly that of a quantity."""
    filled = list(filter(None, cells))
    if len(filled) < 2 or not HEADER_WORDS.search(" ".join(filled)):
        return False
    if any(is_number(cell) or parse_contract(cell) for cell in filled):
        return False
    part = part_under(0, cells)
    if "quantity" not in part.fields and not {"long", "short"} <= part.fields.keys():
        return False
    known = names_contracts(part.fields) or "name" in part.fields or "underlying" in part.fields
    return known or not {"quantity", "qty"}.isdisjoint(map(heading_key, cells))


def find_parts(rows: list[Row]) -> tuple[list[Part], list[Row]]:
    """The tables that have quantities, and the rows outside them."""
    parts: list[Part] = []
    prose: list[Row] = []
    current: Part | None = None
    scope = outer = Scope()
    above: list[str] = []
    last = 0
    for line, cells in rows:
        filled = list(filter(None, cells))
        apart, last = bool(above) or line > last + 1, line
        if is_header(cells):
            if above:
                scope, outer = _scopes(above, outer)
            parts.append(current := part_under(line, cells, above))
        elif len(filled) == 1 and not (current and _is_lone_datum(cells, current)):
            prose.append((line, cells))
            if not _PAGE_BREAK.fullmatch(filled[0]):
                above = [*above[-4:], filled[0]]
            continue
        elif apart and _is_other_header(filled, above):
            _require_quantity(line, cells, above)
            current = None
        elif current and _is_sentence(filled) and not _cut_title(filled):
            prose.append((line, cells))
        elif current:
            scope = titles.under_all(above, scope)
            current.records.append(Record(line, cells, current.fields, scope))
            if not re.search("[0-9]", "".join(filled[1:])) or len(filled) == 2:
                # Such as "Short positions, as of March 8": a title that a comma has cut in two.
                above = _cut_title(filled)
                if above:
                    current.records.pop()
                    prose.append((line, cells))
                continue
        else:
            prose.append((line, cells))
            if not parts and (cut := _cut_title(filled)):
                above = [*above[-4:], *cut]
                continue
        above = []
    return parts, prose


def _is_sentence(filled: list[str]) -> bool:
    """A footnote whose commas have cut it into cells."""
    if max(len(cell.split()) for cell in filled) < 5:
        return False
    return not any(is_number(c) or parse_contract(c) or is_like_an_option(c) for c in filled)


def _cut_title(filled: list[str]) -> list[str]:
    if len(filled) == 2 and titles.is_of_closed(filled[0]) and not parse_contract(filled[1]):
        return filled[:1]
    scope = titles.under(filled[0], Scope())
    spoken = " " in filled[0] and not any(map(is_number, filled)) and not TOTAL.match(filled[0])
    return filled[:1] if spoken and (scope.excluded or scope.side) else []


def _scopes(above: list[str], outer: Scope) -> tuple[Scope, Scope]:
    """That of a new table, and that which the next inherits if its title is only a subtitle."""
    last = titles.under(above[-1], Scope())
    is_subtitle = last.sided or (last == Scope(kind=last.kind, ticker=last.ticker) != Scope())
    if len(above) == 1 and is_subtitle:
        return titles.under(above[0], outer), outer
    scope = titles.under_all(above, Scope())
    inherited = titles.under_all(above[:-1], Scope()) if is_subtitle else Scope()
    return scope, replace(inherited, kind="", ticker="")


def _is_lone_datum(cells: list[str], part: Part) -> bool:
    """Whether a row's only cell belongs to the table: a contract, a quantity or a ticker."""
    position, cell = next((position, cell) for position, cell in enumerate(cells) if cell)
    if part.layout.grouped and re.fullmatch(r"/?[A-Z][A-Z0-9./:]*", cell):
        return True
    if position in part.fields.get("underlying", ()) and titles.under(cell, Scope()).ticker:
        return True
    return bool(parse_contract(cell)) or (
        position in part.fields.get("quantity", ()) and is_number(cell)
    )


def _is_other_header(filled: list[str], above: list[str]) -> bool:
    if re.search("[0-9]", "".join(filled)) or any(map(is_missing, filled)) or len(filled) < 2:
        return False
    keys = list(map(heading_key, filled))
    known = HEADINGS.fields(keys).keys() - {"quantity", "long", "short", "closed", "open"}
    return bool(known or OF_A_DEAL.intersection(keys) or (above and len(filled) > 3))


def _require_quantity(line: int, cells: list[str], above: list[str]) -> None:
    if above and titles.is_of_holdings(above[-1]) and names_contracts(part_under(0, cells).fields):
        raise ValueError(
            f"line {line}: the table {quote(above[-1])} has no column headed quantity; add one"
        )
