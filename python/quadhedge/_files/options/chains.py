"""The middle of a bid and an ask."""

from __future__ import annotations

import pandas as pd


def mid_prices(quotes: pd.DataFrame) -> pd.Series[float]:
    bid, ask = quotes["bid"], quotes["ask"]
    return ((bid + ask) / 2).where((bid > 0) & (bid <= ask))
