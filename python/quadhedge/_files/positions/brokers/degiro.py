"""DEGIRO's portfolio. Shares have an ISIN and no ticker, and options are "ABC P95.00 19APR24"."""

from __future__ import annotations

import datetime
import re

from ...options.contracts import parse_contract
from ..multipliers import multiplier_in_value
from ..records import Layout, Part

_QUANTITIES = ("amount", "aantal", "anzahl", "quantite", "quantita", "cantidad")
_PRICES = ("closing", "slotkoers", "schlusskurs", "cloture", "ultimo", "preciode")
#: The Dutch and German months that are not also English.
_MONTHS = {"MRT": "MAR", "MRZ": "MAR", "MEI": "MAY", "MAI": "MAY", "OKT": "OCT", "DEZ": "DEC"}
_MONTH = re.compile(f"(?<=[0-9])(?:{'|'.join(_MONTHS)})(?=[0-9])")


def _amend(part: Part, date: datetime.date | None) -> list[str]:
    """After the price come the currency and the value in it, in one cell or in two."""
    for record in part.records:
        record.contract = parse_contract(_MONTH.sub(lambda m: _MONTHS[m[0]], record.text("name")))
        money = " ".join(record.cells[4:-1]).split()
        if len(money) == 2:
            record.given["currency"] = money[0]
            record.likely_multiplier = multiplier_in_value(
                money[1], record.text("quantity"), record.text("price")
            )
    return []


PORTFOLIO = Layout(
    marks=("symbolisin", "symboolisin", "tickerisin"),
    headings={
        **dict.fromkeys(_QUANTITIES, "quantity"),
        **dict.fromkeys(_PRICES, "price"),
        **dict.fromkeys(("produkt", "produit", "prodotto", "producto"), "name"),
        **dict.fromkeys(("symbolisin", "symboolisin", "tickerisin"), "symbol"),
    },
    dayfirst=True,
    amend=_amend,
)
