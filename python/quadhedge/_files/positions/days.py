"""The day that a statement is of. The positions of several days must not be added up."""

from __future__ import annotations

import datetime
import re
from bisect import bisect
from dataclasses import replace

from ..._base.wording import either
from ..._tables.cells import Row, cell_at
from ..._tables.dates import is_date
from ..options.headings import heading_key
from ..options.notation import Notation, dates_in_prose
from .records import Part
from .verdicts import Holding, Statement

_STATES_A_DATE = re.compile(
    r"\b(?:as of|as at|through|period|downloaded|generated|statement for.* on)\b", re.IGNORECASE
)
_OF_OTHER_DAYS = re.compile(
    "open|acqui|purchas|entry|bought|cost|lot|holdingperiod|div|earn|pric|exp|matur|settle|^valu"
    "|creat|updat|last|accru|issue|call"
)


def find_dates(part: Part) -> None:
    """Several dates under an unknown heading may be those of snapshots too."""
    known = {position for some in part.fields.values() for position in some}
    for position, heading in enumerate(part.header):
        if position not in known and not _OF_OTHER_DAYS.search(heading_key(heading)):
            cells = {cell_at(record.cells, position) for record in part.records} - {""}
            numbers = any(c.isdigit() and not re.fullmatch("20[0-9]{6}", c) for c in cells)
            if len(cells) > 1 and not numbers and all(map(is_date, cells)):
                part.fields.setdefault("date", [position])


def refuse_snapshots(parts: list[Part], notation: Notation) -> None:
    """Statements of several days, joined end to end, must not be added up."""
    first = None
    for part in parts:
        day = stated_date([(part.line, [title]) for title in part.titles], notation)
        if day and any(not record.scope.excluded for record in part.records):
            first = first or day
            if day != first:
                raise ValueError(
                    f"line {part.line}: this table is of {day}, and one above it of {first}; keep "
                    "the positions of one date"
                )


def refuse_dated_titles(statement: Statement, prose: list[Row]) -> None:
    """One position under two titles that differ only in their date is two snapshots of it."""
    dated = [(row[0], *found) for row in sorted(prose) for found in dates_in_prose(row)[:1]]
    lines = [line for line, _, _ in dated]
    first: dict[tuple[object, ...], str] = {}
    for each in statement.held:
        if place := bisect(lines, each.record.line):
            _, day, words = dated[place - 1]
            if (other := first.setdefault((*position_of(each), words), day)) != day:
                raise ValueError(
                    f"line {each.record.line}: this position stands under {day}, and above under "
                    f"{other} too; keep the positions of one date"
                )


def position_of(each: Holding) -> tuple[object, ...]:
    return each.type, str(each.strike), each.expiry, each.underlying, each.record.text("account")


def stated_date(prose: list[Row], notation: Notation) -> datetime.date | None:
    """The last date of a title such as "Period, March 1, 2024 - March 8, 2024"."""
    for row in [*prose[:30], *prose[-10:]]:
        for written, before in dates_in_prose(row)[-1:]:
            day = notation.day_in_prose(written, " ".join(row[1]))
            if day and _STATES_A_DATE.search(before):
                return day
    return None


def name_unread_date(statement: Statement, prose: list[Row], notation: Notation) -> None:
    cells = {each.record.text("as of") for each in statement.held}
    if len(cells) == 1:
        prose = [*prose, (0, [f"as of {cells.pop()}"])]
    days = {stated_date(prose, replace(notation, dayfirst=first)) for first in (True, False)}
    if notation.dayfirst is None and None not in days:
        statement.notes.append(
            f"the statement is of {' or '.join(sorted(map(str, days)))}, so its age is not "
            f"checked; pass {either('dayfirst=True or False', '--dayfirst or --monthfirst')}"
        )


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


def check_dates(statement: Statement, name: str, notation: Notation) -> None:
    """Several dates may be those of snapshots, of trades, or on which the lines were opened."""
    days = _days(statement.held, name, notation)
    distinct = sorted(set(days) - {""})
    if len(distinct) == 1:
        statement.date = statement.date or _date_of(distinct[0])
    dated = len(distinct) > 1 and all(map(_date_of, distinct))
    first: dict[tuple[object, ...], tuple[str, Holding]] = {}
    for each, day in zip(statement.held, days, strict=True):
        other, earlier = first.setdefault(position_of(each), (day, each))
        if other != day and name == "as of" and dated:
            statement.date = _date_of(last := distinct[-1])
            return statement.keep([f"of a date before {last}" * ("" < own < last) for own in days])
        cell, above = each.record.text(name), earlier.record.text(name)
        lots = (
            name == "date" and each.record.text("opened") and each.quantity * earlier.quantity > 0
        )
        if cell and above and cell != above and not lots:
            raise ValueError(
                f"line {each.record.line}: this position is dated {cell}, and on line "
                f"{earlier.record.line} {above}, so the rows may be snapshots or trades; keep the "
                "rows of the last date, or delete the column of dates to have them added up"
            )
    if len(distinct) > 1 and any(map(is_date, distinct)):
        statement.notes.append(
            f"the rows have {len(distinct)} dates, from {distinct[0]} to {distinct[-1]}, and all "
            "count; if they are snapshots, keep the rows of the last date"
        )
