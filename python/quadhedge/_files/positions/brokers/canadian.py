"""The holdings of Canadian banks' brokers, such as TD Direct Investing."""

from __future__ import annotations

import datetime

from ..records import Layout, Part

_CURRENCIES = {"US": "USD", "CA": "CAD", "CDN": "CAD"}


def _amend(part: Part, date: datetime.date | None) -> list[str]:
    """The market tells Toronto's T from New York's. The account's currency does not."""
    for record in part.records:
        if currency := _CURRENCIES.get(record.text("listing")):
            record.given["currency"] = currency
    return []


HOLDINGS = Layout(marks=("symbol market description quantity averagecost",), amend=_amend)
