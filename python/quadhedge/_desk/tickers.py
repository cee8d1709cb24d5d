"""Whether a name that came with prices is a ticker."""

from __future__ import annotations

import re

_NO_TICKERS = frozenset({"CLOSE", "PRC", "PRICE", "PRICES", "DATA"})


def is_ticker(name: str) -> bool:
    return bool(re.fullmatch(r"[\^$]?[A-Z][A-Z.]{0,5}", name)) and name not in _NO_TICKERS
