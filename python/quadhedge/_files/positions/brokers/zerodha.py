"""Zerodha's positions. Quantities are in units, and a monthly symbol has no day."""

from __future__ import annotations

import calendar
import datetime
import re

from ...._tables.cells import listing
from ...options.contracts import MONTHS, Contract
from ..records import Layout, Part

_MONTHLY = re.compile(
    rf"(?P<root>[A-Z&-]+)(?P<year>[0-9]{{2}})(?P<month>{'|'.join(MONTHS)})"
    r"(?P<strike>[0-9]{1,6}(?:\.[0-9]+)?)(?P<kind>[CP])E"
)
#: Roots of other exchanges than the NSE, which have other days.
_ELSEWHERE = re.compile("SENSEX|BANKEX|CRUDEOIL|NAT(URAL)?GAS|GOLD|SILVER|COPPER|ZINC|.{3}INR")
#: The NSE's months ended on their last Thursday, and from this one on end on their last Tuesday.
_FIRST_OF_TUESDAYS = (2025, 9)
#: Before this year, its other indices each had a day of their own.
_FIRST_OF_ONE_DAY = 2025


def _amend(part: Part, date: datetime.date | None) -> list[str]:
    assumed = set()
    for record in part.records:
        record.likely_multiplier = 1.0
        found = _MONTHLY.fullmatch(record.text("symbol"))
        if not found or _ELSEWHERE.match(root := found["root"]):
            continue
        year, month = 2000 + int(found["year"]), MONTHS.index(found["month"]) + 1
        if year < _FIRST_OF_ONE_DAY and root.endswith("NIFTY") and root != "NIFTY":
            continue
        weekday = calendar.THURSDAY if (year, month) < _FIRST_OF_TUESDAYS else calendar.TUESDAY
        end = datetime.date(year, month, calendar.monthrange(year, month)[1])
        expiry = end - datetime.timedelta((end.weekday() - weekday) % 7)
        kind = "call" if found["kind"] == "C" else "put"
        record.contract = Contract(root, kind, float(found["strike"]), expiry, in_units=True)
        if not record.text("expiry"):
            assumed.add(str(expiry))
    note = (
        f"monthly symbols have no day, and are taken to expire on {listing(sorted(assumed))}; if "
        "that is a holiday, add a column headed expiry"
    )
    return [note] if assumed else []


POSITIONS = Layout(
    marks=("product instrument qty ltp", "tradingsymbol product quantity"),
    # Its value is the cash that the position has brought in, and so negative for a bought one.
    headings={"product": "margining", "multiplier": "scale", "value": "cash flow"},
    amend=_amend,
)
