"""How much a row holds, and on which side."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from ..._tables.cells import cell_at, fold, quote
from ..._tables.numerals import is_missing, is_number
from ..options.headings import heading_key, word_set
from ..options.notation import Notation
from .instruments import meanings_of
from .records import Part, Record
from .words import NO, YES, meaning_of, side_of

#: Under these headings, "short" is a term for tax and "sell" a rating.
NOT_OF_SIDES = re.compile(
    "term|period|rating|recommend|analyst|opinion|signal|outlook|size|code|delta"
)
_SOLD = re.compile(r"(?:short|sold|sell|written)\b.*\b(?:put|call)", re.IGNORECASE)
_BY_TITLE = {1: "the title's long", -1: "the title's short"}
#: Such as those for a cash-secured put and a covered call.
_HINTS_OF_SHORT = word_set("csp cc sp sc ss credit cr")


def quantity_cell(record: Record) -> str:
    """A column such as "Position" may hold the side, or the contract, beside the real quantity."""
    cells = record.texts("quantity")
    return next(filter(is_number, cells), next((c for c in cells if not side_of(c)), ""))


def quantity_of(record: Record, notation: Notation, kind: str) -> float:
    """Positive is long. NaN if the row gives none. `kind` is the type of its instrument."""
    line = record.line
    if "quantity" not in record.fields:
        both = [notation.number(record.text(side), line, "quantity") for side in ("long", "short")]
        bought, sold = (0 if math.isnan(size) else size for size in both)
        return math.nan if all(map(math.isnan, both)) else bought - abs(sold)
    cell = quantity_cell(record)
    size = notation.number(cell, line, "quantity")
    if size == 0:
        # Its side may be such as "Square" or "Flat".
        return size
    if kind != "shares" and size % 1 > 0:
        # Contracts are seldom split, so 1.200 of them are in doubt whatever the file's other marks.
        replace(notation, hint=None).number(cell, line, "quantity")
    sides = sides_of(record, kind)
    if len(set(sides.values())) > 1:
        raise ValueError(
            f"line {line}: {' and '.join(map(quote, sides))} disagree on the side; correct one"
        )
    for word, side in sides.items():
        if side > 0 and size < 0:
            raise ValueError(
                f"line {line}: {quote(word)} goes with a negative quantity; write buy or sell, "
                "with a positive quantity"
            )
        size = side * abs(size)
    return size


def sides_of(record: Record, kind: str) -> dict[str, int]:
    """Each thing that says which side the row is on, but for the sign of its quantity."""
    sides = {}
    for position in record.fields.get("side", ()):
        cell = cell_at(record.cells, position)
        side = side_of(cell) or meaning_of(cell).side
        if position in record.fields.get("quantity", ()):
            side = side or -(is_number(cell) and cell.startswith("-"))
        elif re.fullmatch(r"[-+]?1([.,]0*)?|[+−]", cell):
            side = -1 if cell[0] in "-−" else 1
        elif not is_missing(cell) and (not side or re.search("clos|cover$", fold(cell))):
            raise ValueError(
                f"line {record.line}: {quote(cell)} is no side; write buy or sell, with a positive "
                "quantity"
            )
        if side:
            sides[cell] = side
    for cell, meaning in zip(record.texts("type"), meanings_of(record), strict=True):
        if meaning.side:
            sides[cell] = meaning.side
    if (flag := fold(record.text("short"))) and flag not in NO and "long" not in record.fields:
        if flag not in YES and side_of(flag) >= 0:
            raise ValueError(
                f"line {record.line}: {quote(flag)} does not say whether the position is short; "
                "write yes or no"
            )
        sides["short"] = -1
    if fold(record.text("long")) in NO and "short" not in record.fields:
        sides["not long"] = -1
    if record.scope.side and kind in (record.scope.sided or [kind]):
        sides[_BY_TITLE[record.scope.side]] = record.scope.side
    return sides


def check_sides(part: Part, held: list[tuple[Record, float, str]]) -> None:
    """Refuse a row that is read as long, if something else in its table speaks against that.

    `held` has each record that counts, with its quantity and its type.
    """
    if "quantity" not in part.fields:
        return
    _check_titles(held)
    longs = [(r, kind != "shares") for r, size, kind in held if size > 0 and not sides_of(r, kind)]
    if not longs:
        return
    signed = any(size < 0 for _, size, _ in held)
    names = part.fields.get("name", ())
    known = {p for positions in part.fields.values() for p in positions}
    types = part.fields.get("type", ())
    known -= {*names, *types, *part.fields.get("listing", ())}
    for position, heading in enumerate(part.header):
        if position in known or NOT_OF_SIDES.search(heading_key(heading)):
            continue
        cells = [cell_at(record.cells, position) for record, _, _ in held]
        only_sides = position in types or all(is_missing(c) or side_of(c) for c in cells)
        received = re.fullmatch("(?:premium|credit)(?:received|collected)", heading_key(heading))
        only_signs = not signed and set(cells) <= {"1", "+1", "-1"}
        for record, option in longs:
            cell = cell_at(record.cells, position)
            side = -(cell.lower() in _HINTS_OF_SHORT) or meaning_of(cell[:40]).side
            side = -1 if received and re.search("[1-9]", cell) else side
            # A fund's name may have "Short" in it.
            worded = (
                option and not signed and side < 0 and (position not in names or _SOLD.match(cell))
            )
            # As the type of shares, S is for stock.
            lone = only_sides and side_of(cell) < 0 and (option or position not in types)
            if worded or lone or (only_signs and cell == "-1"):
                raise ValueError(
                    f"line {record.line}: the column {quote(heading)} says {quote(cell)}, but the "
                    "quantity is positive; give a sold position a minus, or if the column gives "
                    "the side, head it side, and else delete it"
                )
    signed = any(size < 0 and kind != "shares" for _, size, kind in held)
    says_long = any(side_of(cell) > 0 for record, _, _ in held for cell in record.texts("side"))
    for record, option in longs:
        if option and says_long:
            raise ValueError(
                f"line {record.line}: the option has no side, as the others have; write buy or sell"
            )
        if option and not signed and re.match(r"\$?[-(].*[1-9]", record.text("value")):
            raise ValueError(
                f"line {record.line}: the quantity is positive and the value negative; give a sold "
                "option a minus, or add a column headed side"
            )


def _check_titles(held: list[tuple[Record, float, str]]) -> None:
    """A minus on some rows under a title shows that the title does not give the others' side."""
    minus = {r.scope for r, size, _ in held if size < 0 and re.search("[-−(]", quantity_cell(r))}
    sold = {record.scope for record, size, _ in held if size < 0}
    for record, _, kind in held:
        if not (record.scope.unclear or record.scope.side < 0):
            continue
        sides, bare = list(sides_of(record, kind)), not re.search("[-−(]", quantity_cell(record))
        if record.scope.unclear and not sides and record.scope not in sold:
            raise ValueError(
                f"line {record.line}: the title {quote(record.scope.unclear)} leaves in doubt "
                "whether this is short; give a sold position a minus, or add a column headed side"
            )
        if sides == [_BY_TITLE[-1]] and bare and record.scope in minus:
            raise ValueError(
                f"line {record.line}: the title says short, but only other rows have a minus; give "
                "this one a minus too, or move it under a title of long positions"
            )
