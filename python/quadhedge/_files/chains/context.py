"""What a chain's titles, its footnotes and the name of its file say of all its quotes."""

from __future__ import annotations

import datetime
import os
import re
from dataclasses import dataclass, field, replace

import numpy as np

from ..._tables.cells import Row
from ..._tables.numerals import numbers_or_nan
from ..options.notation import Notation, dates_in_prose
from ..options.symbols import ticker_key
from .vendors import FILE_NAMES

_OF_EXPIRY = re.compile(
    r"exp(?:ir|\b)|matur|verfall|f[aä]llig|ch[eé]ance|vencim|scaden", re.IGNORECASE
)
_OF_OTHER_DAYS = re.compile(r"dividend|earnings|\bdiv\b", re.IGNORECASE)
_OF_QUOTES = re.compile(r"as of|as at|date\b|datum|download|stand\b|quote", re.IGNORECASE)
_THINKORSWIM = re.compile(r"Stock quote and option quote for (\S+) on ")


@dataclass
class Context:
    """Each stands in where the table has none."""

    underlying: str = ""
    type: str = ""
    expiry: datetime.date | None = None
    date: datetime.date | None = None
    spot: float = np.nan
    #: Dates that the prose gives with no word on what they are, each with its line.
    bare_dates: dict[datetime.date, int] = field(default_factory=dict)
    #: Dates that read in two ways, as written, each with its line.
    unread: dict[str, int] = field(default_factory=dict)
    #: The line of a title that repeats an earlier one with another date.
    second_date: int | None = None


def context_of(path: str, prose: list[Row], notation: Notation) -> Context:
    context = _of_name(path, notation)
    expiries = set()
    by_words: dict[str, datetime.date] = {}
    for index, row in enumerate(prose):
        line, cells = row
        sentence, own = " ".join(cells[:12])[:300], notation
        if found := _THINKORSWIM.search(sentence):
            context.underlying, own = ticker_key(found[1]), replace(notation, dayfirst=False)
        if "Barchart" in sentence:
            own = replace(notation, dayfirst=False)
        below = prose[index + 1][1] if index + 1 < len(prose) else []
        context.spot = context.spot if context.spot > 0 else _spot(cells, below)
        end = 0
        for written, before in dates_in_prose(row):
            lead, end = before[end:][-25:], len(before)
            day = own.day_in_prose(written, sentence)
            if _OF_EXPIRY.search(lead):
                expiries.add(day)
            elif _OF_OTHER_DAYS.search(lead):
                continue
            elif day is None:
                context.unread[written] = line
            elif _OF_QUOTES.search(lead) or f"{written} @" in sentence:
                if by_words.setdefault(before, day) != day:
                    context.second_date = line
                context.date = context.date or day
            else:
                context.bare_dates.setdefault(day, line)
    if len(expiries) == 1:
        context.expiry = expiries.pop() or context.expiry
    return context


def _of_name(path: str, notation: Notation) -> Context:
    name = os.path.basename(path)
    # The folders of a partitioned data set are such as date=2024-03-08/underlying=ABC.
    parts = {k.lower(): v for k, v in re.findall(r"(?:^|[/\\])(\w+)=([^/\\]+)(?=[/\\])", path)}
    for found in filter(None, (pattern.search(name) for pattern in FILE_NAMES)):
        parts |= {key: text for key, text in found.groupdict().items() if text}
    if "day" in parts and "year" in parts:
        parts["date"] = f"{parts['year']}-{parts.get('month')}-{parts['day']}"
    kinds = set(re.findall("(?<![a-z])(call|put)s(?![a-z])", name.lower()))
    return Context(
        ticker_key(parts.get("underlying") or parts.get("ticker") or parts.get("symbol", "")),
        kinds.pop() if len(kinds) == 1 else "",
        notation.day_in_prose(parts.get("expiry") or parts.get("expiration", ""), ""),
        notation.day_in_prose(parts.get("date") or parts.get("quote_date", ""), ""),
    )


def _spot(cells: list[str], below: list[str]) -> float:
    """Cboe writes "Last: 101.25" or "ABC (ABC INC),101.25", and thinkorswim a table of one row."""
    texts = [cell.removeprefix("Last:").strip() for cell in cells if cell.startswith("Last:")]
    if re.fullmatch(r"\S+ \(.*\)", cells[0]):
        texts = cells[1:2]
    if re.fullmatch("(?i)(?:spot|spot price|underlying price):?", cells[0]):
        texts = cells[1:2]
    if cells[0].lower() == "last" and "Net Chng" in cells:
        texts = below[:1]
    spot = float(numbers_or_nan(texts[:1])[0]) if texts else np.nan
    return spot if 0 < spot < np.inf else np.nan
