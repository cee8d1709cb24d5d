"""moomoo's and Futu's positions. A symbol has the strike in thousandths: ABC240419P95000."""

from __future__ import annotations

import datetime
import re

from ...options.contracts import parse_contract
from ..records import Layout, Part


def _amend(part: Part, date: datetime.date | None) -> list[str]:
    for record in part.records:
        symbol = record.text("symbol").removeprefix("US.")
        if re.fullmatch(r"[A-Z.]+[0-9]{6}.*/.*", symbol):
            record.excluded = "a spread, whose options count on their own lines"
        else:
            record.contract = parse_contract(f"US.{symbol}")
    return []


POSITIONS = Layout(
    marks=(
        "symbol name quantity currentprice dilutedcost",
        "symbol name quantity currentprice todaysturnover",
        "code stockname cansellqty",
        "代码 名称 持有数量",
    ),
    headings={
        "code": "symbol",
        "代码": "symbol",
        "名称": "name",
        "持有数量": "quantity",
        "币种": "currency",
    },
    amend=_amend,
)
