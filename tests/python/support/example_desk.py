"""The invented desk of the examples, as tables."""

from functools import cache
from pathlib import Path

import pandas as pd

import quadhedge as qh

FOLDER = Path(__file__).parents[3] / "examples" / "portfolio"
DATES = pd.bdate_range("2025-03-03", periods=5)
EVENTS = {"dividends": {"BOLT": {"2025-03-05": 0.6}}, "earnings": {"CHIP": ["2025-03-06"]}}


@cache
def quotes():
    return qh.read_chains(FOLDER / "chains")


def positions():
    return qh.read_positions(FOLDER / "positions.csv")


@cache
def market():
    return qh.Market(quotes(), **EVENTS)


def table(*rows):
    """From (underlying, quantity, type, strike, expiry), or (underlying, quantity) of shares."""
    columns = ["underlying", "quantity", "type", "strike", "expiry"]
    full = [row if len(row) > 2 else (*row, "shares", float("nan"), None) for row in rows]
    return pd.DataFrame(full, columns=columns).astype({"expiry": "M8[ns]"})


def mid(date, underlying, kind="shares", strike=None, expiry=None):
    """Straight from the quotes. That of shares is the spot."""
    rows = quotes()[(quotes()["date"] == date) & (quotes()["underlying"] == underlying)]
    if kind == "shares":
        return rows["spot"].iloc[0]
    rows = rows[(rows["type"] == kind) & (rows["strike"] == strike) & (rows["expiry"] == expiry)]
    return (rows["bid"].item() + rows["ask"].item()) / 2
