"""The contract that an option's symbol names, in the forms of the OCC, Cboe and brokers."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..._tables.cells import LONGEST_CELL, fold
from ..._tables.dates import assemble_dates, split_dates

_ROOT = r"(?P<root>[A-Z][A-Z./]{0,5}[0-9]?)"
_STRIKE = r"(?P<strike>[0-9]*[.,]?[0-9]+)"
# ABC   240419P00095000, or with the plain strike ABC240419P95. A leading dash is no sign.
_OCC = re.compile(rf"(?:O:|[-+.])?{_ROOT} *(?P<date>[0-9]{{6}})(?P<kind>[CP]){_STRIKE}")
# 12 Apr 95.00 (ABC1221D95-E): the year, the day, a letter for month and type, and an exchange.
_OLD_CBOE = re.compile(
    rf"(?:.*\()?{_ROOT}(?P<year>[0-9]{{2}})(?P<day>[0-9]{{2}})(?P<letter>[A-X]){_STRIKE}"
    r"(?:-(?P<exchange>\w))?\)?"
)
# ABC 19APR24 95 P, ABC 04/19/2024 95.00 P, or ABC APR 19 2024 $95 PUT.
_WRITTEN = re.compile(
    rf"[$^]?{_ROOT} +(?P<date>.{{6,18}}?) +\$?(?P<strike>[0-9][0-9.,]*) *(?P<kind>C|P|CALL|PUT)"
)
_KINDS = {"C": "call", "P": "put"}
#: Up to this year, a monthly option's symbol named the Saturday after its last trade.
_LAST_YEAR_OF_SATURDAYS = 2015
#: Cboe's and Nasdaq's second roots of an index, for options that settle at the close.
_INDEX_OF = {
    **dict.fromkeys(("SPXW", "SPXPM", "SPXQ", "GSPC"), "SPX"),
    **{"NDXP": "NDX", "RUTW": "RUT", "VIXW": "VIX", "DJXW": "DJX"},
}


class Contract(NamedTuple):
    root: str
    type: str
    strike: float
    expiry: datetime.date
    #: In an old Cboe table, the letter of the one exchange that quotes it.
    exchange: str = ""


def parse_symbol(symbol: str) -> Contract | None:
    """None if the text is no option's symbol."""
    text = symbol.upper() if len(symbol) <= LONGEST_CELL else ""
    try:
        if found := _OCC.fullmatch(text):
            strike, digits = _strike(found["strike"]), found["date"]
            if len(found["strike"]) == 8 and found["strike"].isdigit():
                strike /= 1000
            expiry = _expiry(2000 + int(digits[:2]), int(digits[2:4]), int(digits[4:]))
            return Contract(found["root"], _KINDS[found["kind"]], strike, expiry)
        if found := _OLD_CBOE.fullmatch(text):
            put, month = divmod(ord(found["letter"]) - ord("A"), 12)
            expiry = _expiry(2000 + int(found["year"]), month + 1, int(found["day"]))
            kind, strike = "put" if put else "call", _strike(found["strike"])
            return Contract(found["root"], kind, strike, expiry, found["exchange"] or "")
        if found := _WRITTEN.fullmatch(text):
            expiry = _written_expiry(found["date"])
            return Contract(
                found["root"], _KINDS[found["kind"][0]], _strike(found["strike"]), expiry
            )
    except ValueError:
        pass
    return None


def _strike(text: str) -> float:
    """A comma before three digits parts thousands, and any other is a decimal mark."""
    return float(re.sub(",(?=[0-9]{3})", "", text).replace(",", "."))


def _expiry(year: int, month: int, day: int) -> datetime.date:
    date = datetime.date(year, month, day)
    saturday = year <= _LAST_YEAR_OF_SATURDAYS and date.weekday() == 5
    return date - datetime.timedelta(days=saturday)


def _written_expiry(text: str) -> datetime.date:
    """The brokers that put digits for the month are American, and put the month first."""
    cells = [re.sub("^([A-Z]{3}) ?([0-9]+) ?'", r"\1 \2 ", text)]
    fields = split_dates(cells)
    if not fields.found[0]:
        raise ValueError(text)
    stamps = assemble_dates(fields, cells, np.zeros(1, dtype=np.int64), False, future=True)
    return _expiry(*map(int, str(stamps[0])[:10].split("-")))


def ticker_key(ticker: str) -> str:
    """So that BRK.B, BRK B and BRKB, or ^SPX and SPXW, compare equal."""
    key = re.sub(r"[\W_]", "", fold(ticker).upper())
    return _INDEX_OF.get(key, key)


def is_adjusted_root(root: str) -> bool:
    """After a merger or an odd split, a digit marks contracts that deliver something else."""
    return re.fullmatch("[A-Z./]+[0-9]", root) is not None


def underlyings_of(roots: Iterable[str]) -> dict[str, str]:
    """Each root's underlying. A W after another root that is present marks its weekly options."""
    plain = {root: ticker_key(root[:-1] if is_adjusted_root(root) else root) for root in roots}
    weeklies = {f"{key}W": key for key in plain.values() if len(key) >= 3}
    return {root: weeklies.get(key, key) for root, key in plain.items()}
