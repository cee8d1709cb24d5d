"""A rough forward for each expiry, which shows whether a chain is of the prices' asset at all.

It needs no more than one quote, and takes nothing on trust, which a fitted surface cannot offer.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...._base.wording import argument
from ...._tables.cells import label
from ...outlook import Outlook

#: The strikes nearest the money, whose median gives an expiry's forward and volatility.
NEAR_STRIKES = 3
#: How far, in log, a forward may lie from the spot's: at once, and per year of unknown carry.
_DOUBTFUL_GAP, _WRONG_GAP = (0.01, 0.05), (0.1, 0.1)
#: A price that moves this fast with the strike is of an option in the money. At it, about 0.5.
_IN_THE_MONEY_SLOPE = 0.8


def rough_forwards(
    quotes: pd.DataFrame, steps: pd.Series[int], stated: Outlook, spot: float
) -> pd.DataFrame:
    """By expiry: its `steps`, `years`, the `stated` forward and the quotes' own `forward`.

    `doubt` is how far the spreads let that be off, or NaN where no strike has a call and a put.
    """
    table = steps.reindex(quotes["expiry"].unique()).sort_index().to_frame("steps")
    counts = table["steps"].to_numpy()
    table = table.assign(years=counts * stated.period, stated=stated.forwards(spot, counts))
    growths = np.exp(stated.rate_until(counts) * table["years"])
    two_sided = quotes[quotes["mid"].notna()].assign(half=lambda q: (q["ask"] - q["bid"]) / 2)
    by_expiry = dict(list(two_sided.groupby("expiry")))
    found = [
        _parity(by_expiry.get(expiry, two_sided[:0]), expected, growth)
        for expiry, expected, growth in zip(table.index, table["stated"], growths, strict=True)
    ]
    forwards, doubts = np.transpose(found)
    forwards = np.where(forwards > 0, forwards, table["stated"])
    return table.assign(forward=forwards, doubt=doubts)


def _parity(rows: pd.DataFrame, expected: float, growth: float) -> tuple[float, float]:
    calls, puts = (rows[rows["type"] == kind].drop_duplicates("strike") for kind in ("call", "put"))
    strikes, i, j = np.intersect1d(calls["strike"], puts["strike"], return_indices=True)
    if not len(strikes):
        return _one_sided_forward(rows, expected, growth), np.nan
    gaps = calls["mid"].to_numpy()[i] - puts["mid"].to_numpy()[j]
    halves = calls["half"].to_numpy()[i] + puts["half"].to_numpy()[j]
    # The call and the put are closest in price at the forward, wherever the spot is.
    near = np.argsort(np.abs(gaps))[:NEAR_STRIKES]
    return float(np.median((strikes + growth * gaps)[near])), float(np.median(halves[near]))


def _one_sided_forward(rows: pd.DataFrame, expected: float, growth: float) -> float:
    """The spot's forward, unless calls alone or puts alone rule it out."""
    for kind, sign in (("call", 1), ("put", -1)):
        side = rows[rows["type"] == kind].sort_values("strike", ascending=sign > 0)
        strikes, mids = side["strike"].to_numpy(), growth * side["mid"].to_numpy()
        outside = np.flatnonzero(sign * (strikes - expected) > 0)
        span = abs(strikes[-1] - strikes[outside[0]]) if outside.size else 0
        if span and mids[outside[0]] - mids[-1] > _IN_THE_MONEY_SLOPE * span:
            return float(strikes[outside[0]] + sign * mids[outside[0]])
        # No offer can be below what exercise pays.
        limits = strikes + sign * growth * side["ask"].to_numpy()
        if (sign * (expected - limits) > 0).sum() > len(limits) / 4:
            return float(sign * (sign * limits).min())
    return expected


def spot_doubt(quotes: pd.DataFrame, forwards: pd.DataFrame, spot: float) -> str | None:
    """The chain's own spot and its first forward, in which carry counts least, against ours.

    A gap that no carry could explain is an error.
    """
    claims = []
    if quotes["spot"].notna().any():
        stated = float(quotes["spot"].median())
        claims.append((f"the chain's own spot is {stated:.7g}", stated / spot, 0.0))
    for expiry, row in forwards[forwards["forward"] != forwards["stated"]].head(1).iterrows():
        claim = f"the chain's forward for {label(expiry)} is {row['forward']:.6g}"
        claims.append((claim, row["forward"] / row["stated"], row["years"]))
    for limit in (_WRONG_GAP, _DOUBTFUL_GAP):
        for claim, ratio, years in claims:
            if abs(np.log(ratio)) > limit[0] + limit[1] * years:
                message = (
                    f"the spot is {spot:.7g}, but {claim}, which is {abs(ratio - 1):.1%} off: "
                    "check that the prices are of the same asset and day and as traded, and check "
                    f"{argument('rate')} and {argument('dividend')}"
                )
                if limit is _WRONG_GAP:
                    raise ValueError(message)
                return message
    return None
