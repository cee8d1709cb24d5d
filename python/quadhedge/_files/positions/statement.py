"""All the tables of a statement, judged together: what is held, on which date, in which money."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace

from ..._tables.cells import Row, listing, quote
from ..options.contracts import parse_contract
from ..options.headings import heading_key
from ..options.notation import Notation
from . import days, titles
from .holdings import judge
from .instruments import contract_of
from .parts import refuse_repeated_headings
from .records import Part
from .verdicts import Statement
from .words import OF_A_DEAL, OF_A_DEAL_IF_DATED, OF_FEES, meaning_of

_OF_DEALING = re.compile("buy|sell|bought|sold|b|s|bot|sld|[bs]t[oc]|(?:buy|sell)to(?:open|close)")


def read_statement(
    parts: list[Part], prose: list[Row], notation: Notation, open_line: int | None = None
) -> Statement:
    statement = Statement()
    usual = (part.layout.dayfirst for part in parts)
    dayfirst = next((first for first in usual if first is not None), None)
    parts = _with_holdings(parts, statement)
    records = [record for part in parts for record in part.records]
    notation = notation.settled_by(
        (cell, contract.expiry if name == "expiry" and (contract := contract_of(r)) else None)
        for r in records
        for name in ("expiry", "date", "as of")
        if (cell := r.text(name))
    )
    if notation.dayfirst is None:
        notation = replace(notation, dayfirst=dayfirst)
    days.refuse_snapshots(parts, notation)
    _exclude_copies(parts)
    statement.date = days.stated_date(prose, notation)
    for part in parts:
        refuse_repeated_headings(part)
        days.find_dates(part)
        if part.layout.amend:
            statement.notes += part.layout.amend(part, statement.date)
        judge(part, notation, open_line, statement)
    _name_stray_contracts(prose, statement)
    _leave_out_labels(statement)
    _join_unnamed(statement)
    _name_unlike_tables(parts, statement)
    days.refuse_dated_titles(statement, prose)
    for name in ("as of", "date"):
        days.check_dates(statement, name, notation)
    if not statement.date:
        days.name_unread_date(statement, prose, notation)
    return statement


def lists_dealings(part: Part) -> bool:
    """A statement lists trades and orders under much the same headings as its positions."""
    keys = set(map(heading_key, part.header))
    if keys & OF_A_DEAL:
        return True
    if not any(record.text("date") for record in part.records):
        return False
    words = (cell for r in part.records for cell in (*r.texts("side"), *r.texts("type")))
    dealt = any(_OF_DEALING.fullmatch(heading_key(cell)) for cell in words)
    priced = any(re.search("price|premium|amount", key) for key in keys)
    return (dealt and priced) or any(OF_A_DEAL_IF_DATED.match(k) or OF_FEES.match(k) for k in keys)


def _may_list_openings(part: Part) -> bool:
    """A sheet of one's own may give each position with the trade that opened it."""
    keys = set(map(heading_key, part.header))
    if keys & OF_A_DEAL or any(map(OF_A_DEAL_IF_DATED.match, keys)):
        return False
    contracts = {
        (r.label, r.text("strike"), r.text("expiry"), meaning_of(r.text("type")).kind)
        for r in part.records
    }
    return len(contracts) == len(part.records)


def _with_holdings(parts: list[Part], statement: Statement) -> list[Part]:
    explicit = any(part.titles and titles.is_of_holdings(part.titles[-1]) for part in parts)
    kept = []
    for part in parts:
        if lists_dealings(part):
            if len(parts) > 1 or not _may_list_openings(part):
                statement.dealings.append(part.line)
                continue
            statement.notes.append(
                "the rows look like trades, and each counts as a position that is still open; if "
                "this is a history of trades, export the open positions instead"
            )
        if explicit and part.titles and not any(map(titles.is_known, part.titles)):
            for record in part.records:
                record.excluded = f"under the unknown title {quote(part.titles[-1])}"
        kept.append(part)
    for part in parts:
        if part.line in statement.dealings and part.records and kept:
            statement.notes.append(f"left out the table of trades or orders from line {part.line}")
    return kept


def _exclude_copies(parts: list[Part]) -> None:
    """A table that is pasted twice has no title, or the same one, to tell it from the first."""
    seen: dict[tuple[object, ...], Part] = {}
    for before, part in zip([*parts[:1], *parts], parts, strict=False):
        rows = tuple((record.scope, *record.cells) for record in part.records)
        first = seen.setdefault(rows, part)
        alike = part.titles == first.titles[-len(part.titles) :] if part.titles else before is first
        if first is not part and alike:
            for record in part.records:
                record.excluded = f"in a copy of the table on line {first.line}"


def _name_stray_contracts(prose: list[Row], statement: Statement) -> None:
    """A row that begins with an option must not vanish for lying under another table's header."""
    for line, cells in prose:
        if parse_contract(label := next(filter(None, cells), "")):
            statement.left_out[line] = label, "in no table with quantities"


def _name_unlike_tables(parts: list[Part], statement: Statement) -> None:
    """A table of income or of loans may list the same holdings again, under other headings."""
    headers = {r.line: tuple(filter(None, part.header)) for part in parts for r in part.records}
    first: dict[tuple[object, ...], int] = {}
    for each in statement.held if len(parts) > 1 else ():
        line = each.record.line
        if headers[above := first.setdefault(days.position_of(each), line)] != headers[line]:
            statement.notes.append(
                f"the position on line {line} is also on line {above}, under other headings, and "
                "the two are added up; if one of those tables is no list of positions, delete it"
            )
            return


def _leave_out_labels(statement: Statement) -> None:
    """Such as "Net" or "Fees" among tickers in capitals, unless options are on such a ticker."""
    known = {each.underlying for each in statement.held if each.type != "shares"}
    labels = [each.record.label for each in statement.held]
    if any(map(str.isupper, labels)):
        statement.keep(
            [
                "without the ticker of a share"
                if re.fullmatch("[A-Z][a-z]+", label)
                and each.underlying not in known
                and not each.record.text("type")
                else ""
                for each, label in zip(statement.held, labels, strict=True)
            ]
        )


def _join_unnamed(statement: Statement) -> None:
    names = list(dict.fromkeys(each.underlying for each in statement.held if each.underlying))
    for row, each in enumerate(statement.held):
        if not each.underlying and len(names) > 1:
            raise ValueError(
                f"line {each.record.line}: the underlying is not given, and could be any of "
                f"{listing(names)}; write it on every line"
            )
        statement.held[row] = each._replace(underlying=each.underlying or "".join(names))


def settle_currencies(statement: Statement) -> None:
    """One ticker may stand for two companies, as T does in New York and in Toronto."""
    of_options: dict[str, str] = {}
    for each in statement.held:
        if each.type != "shares" and each.currency:
            first = of_options.setdefault(each.underlying, each.currency)
            if first != each.currency:
                raise ValueError(
                    f"line {each.record.line}: this option is in {each.currency}, and others on "
                    f"the same ticker are in {first}; give each listing a ticker of its own"
                )
    statement.keep(
        [
            f"in {each.currency}, while the options on its ticker are in {own}"
            if each.currency not in ("", own := of_options.get(each.underlying, each.currency))
            else ""
            for each in statement.held
        ]
    )
    of_shares = defaultdict(set)
    for each in statement.held:
        of_shares[each.underlying].add(each.currency)
    if mixed := [name for name, found in of_shares.items() if len(found - {""}) > 1]:
        statement.notes.append(
            f"the shares of {listing(mixed)} are in several currencies, and may be of different "
            "companies; give each listing a ticker of its own"
        )
