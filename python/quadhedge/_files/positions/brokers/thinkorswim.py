"""thinkorswim's statement of positions, and the tables of positions in its account statement."""

from __future__ import annotations

import datetime
import re

from ...options.contracts import parse_contract
from ...options.symbols import is_ticker, root_of_series
from ...options.weeks import WEEK, expiry_of_week
from ..records import Layout, Part, Record

#: 100 (Weeklys) 19 APR 24 95 PUT, or formerly 100 APR 24 95 PUT. On a future it begins 1/50.
_OPTION = re.compile(
    r"(?:(?P<future>/\w+)(?::\w+)? )?(?P<size>[0-9]+(?:/[0-9]+)?)(?: \([A-Za-z ]+\))? "
    rf"(?P<expiry>(?P<day>[0-9]{{1,2}} )?{WEEK})(?: (?:\([\w ]+\)|\[AM\]|/\w+))* "
    r"(?P<strike>[0-9.,]+) (?P<kind>CALL|PUT)"
)


def _amend_positions(part: Part, date: datetime.date | None) -> list[str]:
    """A ticker heads each group. Its shares stand beside it, or below it under the firm's name."""
    ticker, head = "", None
    for record in part.records:
        text = record.text("symbol")
        if found := _OPTION.fullmatch(text):
            _fill_option(record, found, ticker, date)
        elif not parse_contract(text) and _heads_a_group(record, head):
            ticker, head = text.partition(":")[0], record
            continue
        elif head and not re.search(r"[0-9] (?:CALL|PUT)$", text):
            # The head has the sum of the shares, if it has any quantity.
            head.given["quantity"] = "0"
            record.given |= {"symbol": ticker, "name": text}
        head = None
    part.records = [record for record in part.records if record.text("quantity") or record.given]
    return []


def _heads_a_group(record: Record, head: Record | None) -> bool:
    text = record.text("symbol")
    if text.startswith("/"):
        return " " not in text
    # A firm's name may be one word, but then the head above it has no quantity.
    named = head is not None and not head.text("quantity") and bool(record.text("quantity"))
    return is_ticker(text) and " " not in text and not named


def _fill_option(
    record: Record, found: re.Match[str], ticker: str, date: datetime.date | None
) -> None:
    underlying, (shares, _, points) = found["future"] or ticker, found["size"].partition("/")
    record.given["root"] = root_of_series(underlying, found.string)
    if points and not underlying.startswith("/"):
        # Such as 25/100: an adjusted contract.
        record.given["root"] = f"{underlying}1"
    expiry = found["expiry"]
    if not found["day"]:
        expiry = str(expiry_of_week(expiry, date, record.text("days")) or "")
    record.given |= {
        "symbol": "",
        "underlying": underlying,
        "type": found["kind"],
        "strike": found["strike"],
        "expiry": expiry,
        "multiplier": points or shares,
    }


def _amend_options(part: Part, date: datetime.date | None) -> list[str]:
    """Of an option on a future, the symbol is such as "/ESM24 1/50 19 APR 24 (Wk3)"."""
    for record in part.records:
        if found := re.match(r"(/\w+)(?::\w+)?(?: 1/([0-9]+))?", record.text("underlying")):
            record.given |= {"underlying": found[1], "multiplier": found[2] or "", "symbol": ""}
            if day := re.search(r" ([0-9]{1,2} [A-Z]{3} [0-9]{2})\b", " ".join(record.cells)):
                record.given["expiry"] = day[1]
    return []


POSITION_STATEMENT = Layout(
    marks=("instrument qty days",),
    headings={"days": "days", "exp": "month"},
    dayfirst=False,
    grouped=True,
    amend=_amend_positions,
)
ACCOUNT_STATEMENT = Layout(
    marks=("symbol optioncode exp strike type qty",),
    headings={"symbol": "underlying"},
    dayfirst=False,
    amend=_amend_options,
)
