"""A table of quotes with every column that a chain has."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd


def checked_quotes(table: Any, name: str = "quotes") -> pd.DataFrame:
    if missing := {"type", "strike", "expiry", "bid", "ask"} - set(table.columns):
        raise ValueError(f"{name} lacks {', '.join(sorted(missing))}: give those columns")
    usual = {"root": "", "underlying": "", "style": "", "date": pd.NaT, "spot": np.nan}
    quotes: pd.DataFrame = table.assign(**{k: v for k, v in usual.items() if k not in table})
    bid, ask = quotes["bid"], quotes["ask"].where(quotes["ask"] > 0)
    dates = {column: pd.to_datetime(quotes[column]) for column in ("date", "expiry")}
    return quotes.assign(ask=ask, mid=((bid + ask) / 2).where((bid > 0) & (bid <= ask)), **dates)
