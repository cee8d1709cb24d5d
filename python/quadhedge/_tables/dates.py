"""A column of text as dates, with one order of day and month for all of it.

The digits are read here, not by `pandas.to_datetime`: its `dayfirst` is only a preference, and
the offsets of a daily file change twice a year while only the local date is wanted.
"""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .._base.wording import either
from .cells import LONGEST_CELL, Integers, Mask, Stamps, by_shape, fold, quote
from .clock import steady_clock

# The whole years that nanosecond timestamps cover.
_FIRST_YEAR, _LAST_YEAR = 1678, 2261

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro",
    "february februar fevrier febrero febbraio fevereiro",
    "march marz mrz mars marzo marco",
    "april avril abril aprile",
    "may mai mayo maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_YEAR = r"(?P<year>0000|00)"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_TIME = (
    r"(?:(?:T|,? +)(?P<hour>00?):(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0{1,9}))?)?"
    r" *(?P<half>[ap]m)? *(?P<zone>Z|UTC|GMT|[A-Z]{1,3}T)?"
    r" *(?:(?P<sign>[-+])(?P<hours_ahead>00?)(?::?(?P<minutes_ahead>00))?)?)?"
)
# These match shapes, in which every digit is a zero.
_PATTERNS = tuple(
    re.compile(f"'?{_WEEKDAY}{date}{_TIME}", re.IGNORECASE)
    for date in (
        r"(?P<year>0000)(?P<mark>[-/.]) ?(?P<month>00?)(?P=mark) ?(?P<day>00?)\.?",
        rf"(?P<left>00?)(?P<mark>[-/.]) ?(?P<right>00?)(?P=mark) ?{_YEAR}",
        r"(?P<year>0000)(?P<month>00)(?P<day>00)(?:[.,]0)?",
        r"(?P<year>0000)[年년] ?(?P<month>00?)[月월] ?(?P<day>00?)[日일]",
        rf"{_DAY}[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_YEAR}",
        rf"(?P<year>0000)[-/ ]{_NAME}[-/ ]{_DAY}",
        r"(?P<year>0000)[-/](?P<month>00)",
        rf"{_NAME}[- ](?P<year>0000)",
    )
)
_PATTERNS += (
    re.compile(
        "(?P<year>0000)(?P<month>00)(?P<day>00)[T ]?(?P<hour>00)(?P<minute>00)(?P<second>00)?Z?"
    ),
)
_DIGITS_TO_ZERO = str.maketrans("123456789", "0" * 9)
_COMPACT_FLOAT = re.compile("([0-9]{8})[.,]0")
_COMPACT = re.compile(
    r"(1[89]|20)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])(([01][0-9]|2[0-3])([0-5][0-9]){1,2})?"
)
_SUMMER_TIME = re.compile("[A-Z]{1,2}DT|[CEMW]EST|BST", re.IGNORECASE)


def _month(name: str) -> int | None:
    start = fold(name)
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(known.startswith(start) for known in names.split())
    ]
    return months[0] if len(months) == 1 else None


# A file has few shapes, and its first rows are tried with each delimiter.
@lru_cache(maxsize=256)
def _match(shape: str) -> re.Match[str] | None:
    for pattern in _PATTERNS:
        if match := pattern.fullmatch(shape):
            name = match.groupdict().get("name")
            return match if name is None or _month(name) else None
    return None


def is_date(cell: str) -> bool:
    """Whether the cell is written like a date, be it on the calendar or not."""
    if len(cell) > LONGEST_CELL:
        return False
    if cell.isdigit():
        # Eight digits are as often a volume, so they have to spell a likely date.
        return _COMPACT.fullmatch(cell) is not None
    if whole := _COMPACT_FLOAT.fullmatch(cell):
        return is_date(whole[1])
    return _match(cell.translate(_DIGITS_TO_ZERO)) is not None


@dataclass(frozen=True)
class DateFields:
    """The numbers in each cell of a date column, before the order of day and month is known."""

    found: Mask
    year: Integers
    month: Integers  # where `unordered`, the second number
    day: Integers  # where `unordered`, the first number
    clock: Integers  # nanoseconds since local midnight; negative for an impossible time
    offset: Integers  # seconds ahead of UTC, or of winter time if only a zone is named
    unordered: Mask
    dotted: Mask
    short_year: Mask
    dayless: Mask  # a month alone, which stands for its first day


def split_dates(cells: Sequence[str]) -> DateFields:
    """Take each cell apart; `found` is false for those that are not written like a date."""
    fields = DateFields(
        found=np.zeros(len(cells), dtype=bool),
        year=np.zeros(len(cells), dtype=np.int64),
        month=np.ones(len(cells), dtype=np.int64),
        day=np.ones(len(cells), dtype=np.int64),
        clock=np.zeros(len(cells), dtype=np.int64),
        offset=np.zeros(len(cells), dtype=np.int64),
        unordered=np.zeros(len(cells), dtype=bool),
        dotted=np.zeros(len(cells), dtype=bool),
        dayless=np.zeros(len(cells), dtype=bool),
        short_year=np.zeros(len(cells), dtype=bool),
    )
    column = np.array(cells, dtype=object)
    for shape, rows in by_shape(cells):
        if len(shape) > LONGEST_CELL or (match := _match(shape)) is None:
            continue
        parts = match.groupdict()
        numbers = _numbers(match, "".join(column[rows]))
        fields.found[rows] = True
        fields.year[rows] = numbers["year"]
        fields.short_year[rows] = len(parts["year"]) == 2
        fields.clock[rows] = _clock(numbers, match)
        fields.offset[rows] = _offset(numbers, parts)
        if "left" in parts:
            fields.unordered[rows] = True
            fields.dotted[rows] = parts["mark"] == "."
            fields.day[rows], fields.month[rows] = numbers["left"], numbers["right"]
        else:
            fields.day[rows], fields.dayless[rows] = numbers.get("day", 1), "day" not in numbers
            fields.month[rows] = _month(parts.get("name", "")) or numbers["month"]
    return fields


def _numbers(match: re.Match[str], joined: str) -> dict[str, Integers]:
    """The value of each group of digits, for cells of the matched shape laid end to end."""
    letters = np.frombuffer(joined.encode("ascii", "replace"), np.uint8)
    letters = letters.reshape(-1, len(match.string))
    numbers = {}
    for name, text in match.groupdict().items():
        if text and text[0] == "0":
            digits = letters[:, match.start(name) : match.end(name)].astype(np.int64) - ord("0")
            numbers[name] = digits @ 10 ** np.arange(len(text) - 1, -1, -1, dtype=np.int64)
    return numbers


def _clock(numbers: dict[str, Integers], match: re.Match[str]) -> Integers | int:
    if "hour" not in numbers:
        return 0
    hour, minute, second = numbers["hour"], numbers["minute"], numbers.get("second", 0)
    valid = (hour < 24) & (minute < 60) & (second < 60)
    if half := match.groupdict().get("half"):
        valid &= hour <= 12
        hour = hour % 12 + (12 if half.lower() == "pm" else 0)
    fraction = numbers.get("fraction", 0) * 10 ** (9 - len(match.groupdict().get("fraction") or ""))
    return np.where(valid, ((hour * 60 + minute) * 60 + second) * 10**9 + fraction, -1)


def _offset(numbers: dict[str, Integers], parts: dict[str, str]) -> Integers | int:
    if "hours_ahead" not in numbers:
        return 3600 * bool(_SUMMER_TIME.fullmatch(parts.get("zone") or ""))
    minutes = 60 * numbers["hours_ahead"] + numbers.get("minutes_ahead", 0)
    return minutes * (-60 if parts["sign"] == "-" else 60)


def _order(dayfirst: bool) -> str:
    return either(f"dayfirst={dayfirst}", "--dayfirst" if dayfirst else "--monthfirst")


def assemble_dates(
    fields: DateFields,
    cells: Sequence[str],
    lines: Integers,
    dayfirst: bool | None,
    future: bool = False,
) -> Stamps:
    """The local dates and times of the cells that were `found`. Expiries lie in the `future`."""
    found = fields.found
    year = np.where(fields.short_year, _full_year(fields.year, future), fields.year)
    readings = {True: _calendar(year, fields.month, fields.day)}
    readings[False] = np.where(
        fields.unordered, _calendar(year, fields.day, fields.month), readings[True]
    )
    bad = {order: found & (np.isnat(days) | (fields.clock < 0)) for order, days in readings.items()}

    def at(rows: Mask) -> str:
        row = int(np.argmax(rows))
        return f"line {lines[row]}: {quote(cells[row])}"

    if future and fields.dayless.any():
        raise ValueError(f"{at(fields.dayless)} has no day; write the whole date, like 2024-04-19")
    if (impossible := bad[True] & bad[False]).any():
        raise ValueError(
            f"{at(impossible)} is not a real date between {_FIRST_YEAR} and {_LAST_YEAR}; "
            "correct it or delete the line"
        )
    if bad[True].any() and bad[False].any():
        raise ValueError(
            f"{at(bad[False])} has the day first but {at(bad[True])} has the month first; "
            "write all dates the same way"
        )
    if dayfirst is not None and bad[dayfirst].any():
        raise ValueError(
            f"{at(bad[dayfirst])} is not a date with {_order(dayfirst)}; "
            f"correct it, or pass {_order(not dayfirst)}"
        )
    if dayfirst is None:
        dayfirst = not bad[True].any()
        differ = found & (readings[True] != readings[False])
        if dayfirst and not bad[False].any() and differ.any():
            # Dots mean day first wherever they are used; believe it unless it scatters the dates.
            compact = _span(readings[True][found]) <= _span(readings[False][found])
            if not (fields.dotted[differ].all() and compact):
                raise ValueError(
                    f"{at(differ)} could have the day or the month first, and no other date "
                    f"settles it; pass {_order(True)} or {_order(False)}"
                )
        if not future and _year_may_lead(fields, readings[dayfirst]):
            raise ValueError(
                f"{at(found)} could begin with the year; write years with four digits, "
                f"or pass {_order(dayfirst)} if the year is last"
            )

    days = readings[dayfirst][found]
    leap = np.zeros(len(found), dtype=bool)
    leap[np.flatnonzero(found)[1:]] = np.abs(np.diff(year[found])) > 90
    if fields.short_year.any() and leap.any():
        raise ValueError(f"{at(leap)} leaves the century unclear; write years with four digits")
    local = days.astype("datetime64[ns]") + fields.clock[found].astype("timedelta64[ns]")
    return steady_clock(local, fields.offset[found])


def _full_year(short: Integers, future: bool = False) -> Integers:
    """Two digits mean the latest such year up to next year, or for an expiry up to 30 years on."""
    latest = datetime.date.today().year + (30 if future else 1)
    return latest - (latest - short) % 100


def _calendar(year: Integers, month: Integers, day: Integers) -> Stamps:
    """Dates in days, NaT where there is no such date."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    valid &= (year >= _FIRST_YEAR) & (year <= _LAST_YEAR)
    return np.where(valid, days, np.datetime64("NaT", "D"))


def _span(days: Stamps) -> int:
    return int(np.ptp(days.astype(np.int64)))


def _year_may_lead(fields: DateFields, days: Stamps) -> bool:
    """Whether cells like 24/03/08 lie much closer together when read as year, month, day."""
    found = fields.found
    if not (fields.unordered & fields.short_year)[found].all():
        return False
    other = _calendar(_full_year(fields.day), fields.month, fields.year)[found]
    return not np.isnat(other).any() and 2 * _span(other) < _span(days[found])
