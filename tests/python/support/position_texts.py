"""The pieces of the short tables with which the verdicts on positions are tested."""

import io

import pandas as pd

PUT, CALL = "ABC250620P95", "ABC250620C105"
TERMS = "underlying,type,strike,expiry,quantity"
SOLD = f"{TERMS} / ABC,put,95,2025-06-20,-10"
PLAIN = "symbol,quantity"


def held(table):
    return dict(table[["type", "quantity"]].to_numpy())


def frame_of(text, **options):
    return pd.read_csv(io.StringIO(text.replace(" / ", "\n")), **options)
