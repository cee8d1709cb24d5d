"""The verdict on each row of one table.

A row counts only once it is known to be an open position, in a known instrument, on a known side.
"""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._tables.cells import fold, quote
from ..._tables.layout import used_width
from ..._tables.numerals import evident_marks
from ..._tables.records import check_widths
from ..._tables.statements import refuse_broken
from ..options.contracts import MONTHS, Contract, last_trading_day
from ..options.headings import heading_key
from ..options.notation import Notation
from ..options.symbols import second_root, style_of_root, ticker_key, underlying_of_root
from ..options.terms import (
    NO_EXPIRY,
    NO_STRIKE,
    NO_TYPE,
    root_in,
    style_of,
    underlying_in,
    unknown_style,
)
from .doubts import doubts_in
from .instruments import (
    Instrument,
    LeftOut,
    instrument_of,
    meanings_of,
    require_open,
    why_not_open,
)
from .other_columns import read_other_columns
from .records import Part, Record
from .sizes import check_sides, quantity_cell, quantity_of
from .stray_terms import StrayTerms
from .verdicts import Fault, Holding, Statement

_WORDED = re.compile(r"\b(?:CALLS?|PUTS?|[CP])\b|[0-9][CP]E?\b|[0-9]{6}[CP]", re.IGNORECASE)


class _Terms(NamedTuple):
    type: str
    strike: float
    expiry: datetime.date | None


def judge(part: Part, notation: Notation, open_line: int | None, statement: Statement) -> None:
    """Add the rows of a table to `statement`. `open_line` is a last line with no line end."""
    read_other_columns(part)
    records = list(_open_records(part, statement))
    reader, strays = _Reader(part, records, notation), StrayTerms(part)
    held: list[Holding] = []
    check_shape = _shape_check(part, records, open_line)
    for record in records:
        try:
            instrument = instrument_of(record)
            if isinstance(instrument, LeftOut):
                statement.leave_out(record, instrument.reason)
                continue
            check_shape(record)
            require_open(record)
            holding = reader.holding(record, instrument)
            if isinstance(holding, Holding) and holding.type == "shares":
                strays.refuse_option(record)
        except ValueError as error:
            statement.faults.append(Fault(record, error))
            continue
        if isinstance(holding, LeftOut):
            statement.leave_out(record, holding.reason)
        elif holding:
            held.append(holding)
    check_sides(part, [(each.record, each.quantity, each.type) for each in held])
    shares = [each.record for each in held if each.type == "shares"]
    statement.notes += doubts_in(part, held) + strays.doubts(shares, len(shares) < len(held))
    statement.held += _under_their_tickers(records, held)


def _open_records(part: Part, statement: Statement) -> Iterator[Record]:
    """Without totals and closed lines, and the lots that a summary has added up already."""
    details = {fold(record.text("detail")) for record in part.records}
    wanted = "summary" if "summary" in details else "lot" if "lot" in details else ""
    for record in part.records:
        detail = record.text("detail")
        reason = why_not_open(record)
        if fold(detail) != wanted and not reason:
            reason = (
                "a total" if not detail else f"a {fold(detail)[:20].removesuffix('s')} of a summary"
            )
        if reason:
            statement.leave_out(record, reason)
        else:
            yield record


def _shape_check(
    part: Part, records: list[Record], open_line: int | None
) -> Callable[[Record], None]:
    """What refuses a row whose cells may have moved or been cut."""
    width = used_width(part.header)
    # Some brokers give every row one field more than the header.
    width += len(records) > 1 and all(used_width(r.cells) == width + 1 for r in records)
    positions = [position for some in part.fields.values() for position in some]

    def check(record: Record) -> None:
        refuse_broken(record.line, record.cells)
        if used_width(record.cells) > width or record.line == open_line:
            own = max(used_width(record.cells), min(width, len(record.cells)))
            before = min(width, len(records[-2].cells)) if len(records) > 1 else width
            lines, widths = np.array([0, record.line]), np.array([before, own])
            check_widths(lines, widths, width, positions, open_line)

    return check


class _Reader:
    """The numbers and dates of one table's rows."""

    def __init__(self, part: Part, records: list[Record], notation: Notation) -> None:
        self._part = part
        self._days: dict[str, datetime.date | None] = {}
        quantities = {quantity_cell(record) for record in records}
        strikes = {record.text("strike") for record in records}
        self._counts, self._prices = (
            notation.hinted_by(cells, None if len(evident_marks(cells)) > 1 else notation.hint)
            for cells in (quantities, strikes)
        )

    def holding(self, record: Record, instrument: Instrument) -> Holding | LeftOut | None:
        """None for a line that holds nothing any more."""
        line, shares = record.line, instrument.type == "shares"
        sized = quantity_cell(record) or record.text("long") or record.text("short")
        # Such as "Note, see below".
        remark = not re.search("[0-9]", sized) and not record.label.isupper()
        if (
            shares
            and (remark or not sized)
            and all(m.kind != "shares" for m in meanings_of(record))
        ):
            return LeftOut("without a quantity")
        quantity = quantity_of(record, self._counts, instrument.type)
        if quantity == 0:
            return None
        terms = _Terms("shares", math.nan, None) if shares else self._terms(record, instrument)
        if isinstance(terms, LeftOut):
            return terms
        if math.isnan(quantity):
            raise ValueError(
                f"line {line}: the position has no quantity; give one, or delete the line"
            )
        multiplier = self._multiplier(record, instrument.contract, quantity, shares)
        currency = record.text("currency").upper()
        if shares:
            quantity *= 1 if math.isnan(multiplier) else multiplier
            return Holding(*terms, quantity, 1.0, "", instrument.underlying, "", currency, record)
        root = root_in(record.text("root")) or (instrument.contract or _NO_CONTRACT).root
        root = root or second_root(record.text("underlying")) or second_root(record.text("symbol"))
        underlying = instrument.underlying or underlying_of_root(root)
        if instrument.on_future and underlying and not underlying.startswith("/"):
            underlying = f"/{underlying}"
        if instrument.on_future and not record.text("root"):
            root = underlying if root else ""
        if not underlying and instrument.contract:
            raise ValueError(
                f"line {line}: {quote(record.label)} names a company and no ticker; add a column "
                "headed underlying"
            )
        style = self._style(record) or style_of_root(root)
        return Holding(*terms, quantity, multiplier, root, underlying, style, currency, record)

    def _terms(self, record: Record, instrument: Instrument) -> _Terms | LeftOut:
        """A column's where it has one, or else the symbol's."""
        contract = instrument.contract
        strike = self._prices.number(record.text("strike"), record.line, "strike")
        if contract and (not strike > 0 or strike == 1000 * contract.strike):
            strike = contract.strike
        try:
            expiry = self._expiry(record, contract)
        except ValueError:
            if not instrument.on_future:
                raise
            expiry = None
        if instrument.type != "option" and strike > 0 and expiry:
            return _Terms(instrument.type, strike, expiry)
        if instrument.on_future:
            return LeftOut("an option on a future, whose terms the file does not give in full")
        worded = [c for c in (record.text("name"), record.text("symbol")) if _WORDED.search(c)]
        if worded and "strike" not in record.fields:
            raise ValueError(
                f"line {record.line}: {quote(worded[-1])} leaves a term of the option in doubt; "
                "give its type, strike and expiry in columns, or a symbol such as ABC 19APR24 95 P"
            )
        fault = NO_TYPE if instrument.type == "option" else NO_EXPIRY if strike > 0 else NO_STRIKE
        raise ValueError(f"line {record.line}: {fault}")

    def _expiry(self, record: Record, contract: Contract | None) -> datetime.date | None:
        cell = record.text("expiry")
        # A month, with no day or no year, is made exact by the symbol.
        if contract and (not cell or _is_part_of(cell, contract.expiry)):
            return contract.expiry
        if cell not in self._days:
            stamp = self._prices.dates([cell], np.array([record.line]))[0]
            day = stamp.astype("datetime64[D]").item()
            self._days[cell] = day and last_trading_day(day.year, day.month, day.day)
        return self._days[cell]

    def _multiplier(
        self, record: Record, contract: Contract | None, quantity: float, shares: bool
    ) -> float:
        cell = record.text("multiplier") or ("" if shares else record.text("lot"))
        size = self._prices.number("" if cell == "REGULAR" else cell, record.line, "multiplier")
        if size <= 0:
            raise ValueError(
                f"line {record.line}: the multiplier is not positive; give the shares per "
                "contract, such as 100"
            )
        headings = [heading_key(self._part.header[p]) for p in record.fields.get("quantity", ())]
        in_lots = "".join(headings[:1]).endswith(("lots", "contracts"))
        in_units = (contract and contract.in_units) or (not shares and _is_indian(record))
        if in_units and not (in_lots or record.text("multiplier") or quantity % size > 0):
            record.likely_multiplier = 1.0
            return math.nan
        return contract.size if math.isnan(size) and contract and contract.size else size

    def _style(self, record: Record) -> str:
        style = style_of(cell := record.text("style"))
        if style is None:
            raise ValueError(f"line {record.line}: {unknown_style(cell)}")
        return style or next(filter(None, (meaning.style for meaning in meanings_of(record))), "")


_NO_CONTRACT = Contract("", "", math.nan, datetime.date.min)


def _is_indian(record: Record) -> bool:
    """India's brokers count an option in units of its underlying, however they write its terms."""
    types = set(map(str.upper, record.texts("type")))
    return bool(types & {"CE", "PE", "OPTIDX", "OPTSTK"}) or record.text("listing") in (
        "NFO",
        "BFO",
    )


def _is_part_of(cell: str, expiry: datetime.date) -> bool:
    """Such as MAR 15, MAR4 15 or 201503."""
    month = MONTHS[expiry.month - 1]
    named = rf"{month}[1-5]?[- ']*(?:{expiry:%y|%Y|%d}|{expiry.day})(?: \(.*\))?"
    return bool(re.fullmatch(rf"{named}|{expiry:%Y-?%m}|{expiry.day} {month}", cell.upper()))


def _under_their_tickers(records: list[Record], held: list[Holding]) -> list[Holding]:
    """A sheet may write each ticker once, above its rows or beside the first of them."""
    if all(each.underlying for each in held):
        return held
    written = [record.text("underlying") or record.text("symbol") for record in records]
    if any(first and first == second for first, second in pairwise(written)):
        return held
    titled = len({record.scope.ticker for record in records} - {""}) > 1
    above, ticker = {}, ""
    for record, cell in zip(records, written, strict=True):
        ticker = underlying_in(cell) or ticker
        above[record.line] = ticker_key(record.scope.ticker) if titled else ticker
    return [each._replace(underlying=each.underlying or above[each.record.line]) for each in held]
