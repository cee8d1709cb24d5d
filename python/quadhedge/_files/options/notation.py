"""How one file writes its numbers and dates."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..._tables.cells import Floats, Integers, Row, Stamps, StoredNumber, quote
from ..._tables.dates import assemble_dates, is_date, split_dates
from ..._tables.epochs import epoch_stamps
from ..._tables.numerals import evident_marks, is_missing, parse_numbers

_ISO = re.compile(r"(?:19|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}(?:T[0-9:.]{8,15})?")
#: The seconds since 1970, or a thousandth, millionth or billionth of them.
_EPOCH = re.compile(r"1[0-9]{9}(?:[0-9]{3}){0,3}(?:\.[0-9]+)?|1\.[0-9]+e\+1[58]")
_DATE_IN_PROSE = re.compile(
    r"(?<![\w/.-])(?:[0-9]{1,4}([-/.])\w{1,3}\1[0-9]{1,4}|[0-9]{4}[年년].{2,8}[日일]"
    r"|[^\W\d]{3,9}\.?[- ][0-9]{1,2}(?:,? |-)[0-9]{4}"
    r"|[0-9]{1,2}\.? (?:de )?[^\W\d]{3,10}\.?,? (?:de )?[0-9]{4})(?![0-9/])"
)
_AMERICAN_CLOCK = re.compile(r"[0-9] ?[ap]\.?m\.? +[ECMP][SD]?T\b", re.IGNORECASE)


@dataclass(frozen=True)
class Notation:
    """`dayfirst` and `decimal` are binding. `hint` is the decimal mark that the file suggests."""

    dayfirst: bool | None = None
    decimal: str | None = None
    hint: str | None = "."

    def hinted_by(self, cells: Iterable[str], default: str | None) -> Notation:
        marks = evident_marks(cells)
        return replace(self, hint=marks.pop() if len(marks) == 1 else default)

    def numbers(self, cells: Sequence[str], lines: Integers, noun: str) -> Floats:
        values = parse_numbers(cells, lines, self.decimal, self.hint, noun)
        if (huge := np.flatnonzero(np.isinf(values))).size:
            raise ValueError(f"line {lines[huge[0]]}: the {noun} is too large; correct it")
        return values

    def number(self, cell: str, line: int, noun: str) -> float:
        """NaN for an empty cell."""
        whole = re.fullmatch("[-+]?[0-9]{1,15}", cell)
        if whole or (isinstance(cell, StoredNumber) and "inf" not in cell):
            return float(cell)
        return float(self.numbers([cell], np.array([line]), noun)[0]) if cell else np.nan

    def dates(self, cells: Sequence[str], lines: Integers) -> Stamps:
        """NaT for an empty cell."""
        if all(not cell or _ISO.fullmatch(cell) for cell in cells):
            with suppress(ValueError):
                return np.array(cells, dtype="datetime64[ns]")
        bare = [_bare(cell) for cell in cells]
        fields, stamps = split_dates(bare), np.full(len(cells), np.datetime64("NaT", "ns"))
        counted = [row for row, cell in enumerate(bare) if _EPOCH.fullmatch(cell)]
        if counted:
            stamps[counted] = epoch_stamps(np.array([float(bare[row]) for row in counted]))
            fields.found[counted] = False
        for row in np.flatnonzero(~fields.found & np.isnat(stamps)).tolist():
            if not is_missing(cells[row]) and cells[row] != "NaT":
                raise ValueError(
                    f"line {lines[row]}: {quote(cells[row])} is not a date; write it like "
                    "2024-04-19, or in a spreadsheet format the column as dates"
                )
        if fields.found.any():
            stamps[fields.found] = assemble_dates(fields, cells, lines, self.dayfirst, future=True)
        return stamps

    def settled_by(self, dates: Iterable[tuple[str, datetime.date | None]]) -> Notation:
        """Any date of the file, or an expiry that its symbol repeats, shows if the day is first.

        `dates` has cells, each with the expiry that the symbol beside it names.
        """
        if self.dayfirst is not None:
            return self
        orders = set()
        for cell, expiry in dates:
            if found := re.match(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?[0-9]{2}", cell):
                pair = int(found[1]), int(found[3])
                own = (expiry.day, expiry.month) if expiry else ()
                if pair[0] != pair[1] and (max(pair) > 12 or own in (pair, pair[::-1])):
                    orders.add(pair[0] > 12 or (pair[1] <= 12 and own == pair))
        return replace(self, dayfirst=orders.pop()) if len(orders) == 1 else self

    def day_in_prose(self, written: str, sentence: str) -> datetime.date | None:
        """None if it reads in two ways. Beside an American clock, the month comes first."""
        own = self.dayfirst is not None or not _AMERICAN_CLOCK.search(sentence)
        notation = self if own else replace(self, dayfirst=False)
        try:
            stamp = notation.dates([written.replace(" de ", " ")], np.zeros(1, dtype=np.int64))[0]
        except ValueError:
            return None
        day: datetime.date = stamp.astype("datetime64[D]").item()
        return day


def dates_in_prose(row: Row) -> list[tuple[str, str]]:
    """Each date that a title or a footnote writes, with the text before it."""
    text = " ".join(filter(None, row[1][:12]))[:300]
    return [
        (found[0], text[: found.start()])
        for found in _DATE_IN_PROSE.finditer(text)
        if is_date(found[0].replace(" de ", " "))
    ]


def _bare(cell: str) -> str:
    """Without thinkorswim's "(Weeklys)", or the time in Interactive Brokers' 20240419;101500."""
    if cell.endswith(")"):
        return cell.partition(" (")[0]
    return cell.partition(";")[0].replace(" '", " ")
