"""All the tables of a statement, judged together: what is held, on which date, in which money."""

from __future__ import annotations

import datetime
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from ..._tables.cells import Row, cell_at, counted, listing, quote
from ..._tables.dates import is_date
from ..options.contracts import parse_contract
from ..options.headings import heading_key
from ..options.notation import Notation, dates_in_prose
from . import titles
from .holdings import Holding, Verdicts, judge
from .instruments import contract_of
from .parts import refuse_repeated_headings
from .records import Part
from .words import OF_A_DEAL, OF_A_DEAL_IF_DATED

_STATES_A_DATE = re.compile(
    r"\b(?:as of|as at|through|period|downloaded|generated|statement for.* on)\b", re.IGNORECASE
)
_OF_OTHER_DAYS = re.compile(
    "open|acqui|purchas|entry|bought|cost|lot|hold|div|earn|pric|exp|matur|settle|valu|creat|updat"
    "|last|accru|issue|call"
)
_OF_DEALING = re.compile("buy|sell|bought|sold|b|s|bot|sld|[bs]t[oc]|(?:buy|sell)to(?:open|close)")
#: Rows that a warning names one by one, for each reason. The rest go by their line numbers.
_MOST_NAMED, _MOST_NUMBERED = 20, 200


@dataclass
class Statement(Verdicts):
    date: datetime.date | None = None
    #: The first lines of the tables that list trades or orders.
    dealings: list[int] = field(default_factory=list)

    def keep(self, reasons: list[str]) -> None:
        """Leave out each holding that has a reason beside it."""
        for each, reason in zip(self.held, reasons, strict=True):
            if reason:
                self.leave_out(each.record, reason)
        self.held = [each for each, reason in zip(self.held, reasons, strict=True) if not reason]

    def words_on_left_out(self) -> list[str]:
        by_reason = defaultdict(list)
        for line, (label, reason) in sorted(self.left_out.items()):
            by_reason[reason].append((line, label))
        parts = []
        for reason, rows in list(by_reason.items())[:_MOST_NUMBERED]:
            named = [f"line {line} ({quote(label)})" for line, label in rows[:_MOST_NAMED]]
            named += [f"line {line}" for line, _ in rows[_MOST_NAMED:_MOST_NUMBERED]]
            more = f" and {len(rows) - len(named)} more" * (len(rows) > len(named))
            parts.append(
                f"{', '.join(named)}{more} {'is' if len(rows) == 1 else 'are each'} {reason}"
            )
        return [f"left out {counted(len(self.left_out), 'row')}: {'; '.join(parts)}"] * bool(parts)


def read_statement(
    parts: list[Part], prose: list[Row], notation: Notation, open_line: int | None = None
) -> Statement:
    statement = Statement()
    parts = _with_holdings(parts, statement)
    records = [record for part in parts for record in part.records]
    notation = notation.settled_by(
        (cell, contract.expiry if name == "expiry" and (contract := contract_of(r)) else None)
        for r in records
        for name in ("expiry", "date", "as of")
        if (cell := r.text(name))
    )
    if parts and notation.dayfirst is None:
        notation = replace(notation, dayfirst=parts[0].layout.dayfirst)
    _refuse_snapshots(parts, notation)
    statement.date = _stated_date(prose, notation)
    for part in parts:
        refuse_repeated_headings(part)
        _find_dates(part)
        if part.layout.amend:
            statement.notes += part.layout.amend(part, statement.date)
        judge(part, notation, open_line, statement)
    _name_stray_contracts(prose, statement)
    _join_unnamed(statement)
    for name in ("as of", "date"):
        _check_dates(statement, name, notation)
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
    return (dealt and priced) or any(map(OF_A_DEAL_IF_DATED.match, keys))


def _with_holdings(parts: list[Part], statement: Statement) -> list[Part]:
    explicit = any(part.titles and titles.is_of_holdings(part.titles[-1]) for part in parts)
    kept = []
    for part in parts:
        if lists_dealings(part):
            statement.dealings.append(part.line)
            continue
        if explicit and part.titles and not any(map(titles.is_known, part.titles)):
            for record in part.records:
                record.excluded = f"under the unknown title {quote(part.titles[-1])}"
        kept.append(part)
    for part in parts:
        if part.line in statement.dealings and part.records and kept:
            statement.notes.append(f"left out the table of trades or orders from line {part.line}")
    return kept


def _find_dates(part: Part) -> None:
    """Several dates under an unknown heading may be those of snapshots too."""
    known = {position for some in part.fields.values() for position in some}
    for position, heading in enumerate(part.header):
        if position not in known and not _OF_OTHER_DAYS.search(heading_key(heading)):
            cells = {cell_at(record.cells, position) for record in part.records} - {""}
            if len(cells) > 1 and all(is_date(cell) and not cell.isdigit() for cell in cells):
                part.fields.setdefault("date", [position])


def _refuse_snapshots(parts: list[Part], notation: Notation) -> None:
    """Statements of several days, joined end to end, must not be added up."""
    first = None
    for part in parts:
        day = _stated_date([(part.line, [title]) for title in part.titles], notation)
        if day and any(not record.scope.excluded for record in part.records):
            first = first or day
            if day != first:
                raise ValueError(
                    f"line {part.line}: this table is of {day}, and one above it of {first}; keep "
                    "the positions of one date"
                )


def _stated_date(prose: list[Row], notation: Notation) -> datetime.date | None:
    """The last date of a title such as "Period, March 1, 2024 - March 8, 2024"."""
    for row in [*prose[:30], *prose[-10:]]:
        for written, before in dates_in_prose(row)[-1:]:
            day = notation.day_in_prose(written, " ".join(row[1]))
            if day and _STATES_A_DATE.search(before):
                return day
    return None


def _name_stray_contracts(prose: list[Row], statement: Statement) -> None:
    """A row that begins with an option must not vanish for lying under another table's header."""
    for line, cells in prose:
        if parse_contract(label := next(filter(None, cells), "")):
            statement.left_out[line] = label, "in no table with quantities"


def _join_unnamed(statement: Statement) -> None:
    names = list(dict.fromkeys(each.underlying for each in statement.held if each.underlying))
    for row, each in enumerate(statement.held):
        if not each.underlying and len(names) > 1:
            raise ValueError(
                f"line {each.record.line}: the underlying is not given, and could be any of "
                f"{listing(names)}; write it on every line"
            )
        statement.held[row] = each._replace(underlying=each.underlying or "".join(names))


def _days(held: list[Holding], name: str, notation: Notation) -> list[str]:
    """Each holding's day, or its cell where that is no clear date."""
    days = {}
    for cell in {each.record.text(name) for each in held} - {""}:
        day = notation.day_in_prose(cell, "") if is_date(cell.partition(";")[0]) else None
        days[cell] = str(day) if day else cell
    return [days.get(each.record.text(name), "") for each in held]


def _date_of(text: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        return None


def _check_dates(statement: Statement, name: str, notation: Notation) -> None:
    """Several dates may be those of snapshots, of trades, or on which the lines were opened."""
    days = _days(statement.held, name, notation)
    distinct = sorted(set(days) - {""})
    if len(distinct) == 1:
        statement.date = statement.date or _date_of(distinct[0])
    if len(distinct) < 2:
        return
    first: dict[tuple[object, ...], tuple[str, int]] = {}
    for each, day in zip(statement.held, days, strict=True):
        key = each.type, str(each.strike), each.expiry, each.underlying, each.record.text("account")
        other, line = first.setdefault(key, (day, each.record.line))
        if other != day and name == "as of" and all(map(_date_of, distinct)):
            statement.date = _date_of(last := distinct[-1])
            return statement.keep([f"of a date before {last}" * ("" < own < last) for own in days])
        if other != day:
            raise ValueError(
                f"line {each.record.line}: this position is dated {day}, and on line {line} "
                f"{other}, so the rows may be snapshots or trades; keep the rows of the last date, "
                "or delete the column of dates to have them added up"
            )
    statement.notes.append(
        f"the rows have {len(distinct)} dates, from {distinct[0]} to {distinct[-1]}, and all "
        "count; if they are snapshots, keep the rows of the last date"
    )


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
