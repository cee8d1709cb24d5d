"""The shares per contract, where a file does not state them."""

from __future__ import annotations

import math
import re

from ..._tables.numerals import numbers_or_nan
from ..options.headings import word_set
from ..options.symbols import MONTH_CODES

USUAL_MULTIPLIER = 100.0
#: Dollars a point of the quoted price, for the most traded futures of CME Group.
_FUTURES = {
    **{"ES": 50, "MES": 5, "NQ": 20, "MNQ": 2, "RTY": 50, "M2K": 5, "YM": 5},
    **{"CL": 1000, "MCL": 100, "NG": 10_000, "GC": 100, "MGC": 10, "SI": 5000, "HG": 25_000},
    **{"ZT": 2000, "ZF": 1000, "ZN": 1000, "ZB": 1000, "ZC": 50, "ZS": 50, "ZW": 50},
    **{"6A": 100_000, "6B": 62_500, "6C": 100_000, "6E": 125_000},
}
#: Underlyings whose listed options are seldom, or never, on 100 units.
_UNUSUAL = word_set(
    "BTC ETH NIFTY BANKNIFTY FINNIFTY MIDCPNIFTY SENSEX ESTX50 SX5E DAX SMI FTSE CAC40 N225 HSI "
    "KOSPI200"
)
_ROUND_SIZES = (1, 5, 10, 25, 50, 100, 250, 500, 1000)
#: A value is at the mark, and the price beside it may be that of the last trade.
_STALENESS = 0.15


def usual_multiplier(underlying: str) -> float:
    return float(_FUTURES.get(_future(underlying), USUAL_MULTIPLIER))


def is_doubtful(underlying: str, currency: str) -> bool:
    """Whether the usual multiplier is as likely wrong as right."""
    if underlying.startswith("/"):
        return _future(underlying) not in _FUTURES
    return underlying in _UNUSUAL or currency not in ("", "USD", "CAD")


def multiplier_in_value(value: str, quantity: str, price: str) -> float | None:
    """The round number that makes a quantity and a price into their value, if there is one."""
    money, size, each = (float(numbers_or_nan([cell])[0]) for cell in (value, quantity, price))
    ratio = money / (size * each) if size * each else math.nan
    return next((float(s) for s in _ROUND_SIZES if abs(ratio / s - 1) < _STALENESS), None)


def _future(underlying: str) -> str:
    """ES, for /ES and /ESM5. Empty for anything but a future."""
    found = re.fullmatch(rf"/(\w+?)(?:[{MONTH_CODES}][0-9]{{1,2}})?", underlying)
    return found[1] if found else ""
