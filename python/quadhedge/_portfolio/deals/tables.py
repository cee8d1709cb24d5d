"""Deals as rows of tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._claims.words import milestone_in_words
from ..history import FEWEST_RETURNS
from .life import Life, Progress
from .valuation import GREEKS, Marked, Valuation

_COLUMNS = ["name", "underlying", "expiry", "quantity", "mark", "uncertainty", "value", *GREEKS]
#: In the units of one asset's shares, so that they do not add up over several.
_BY_ASSET = ("delta", "gamma", "shares")


def described(life: Life, tickers: Sequence[str]) -> dict[str, Any]:
    """The columns of a position."""
    return {
        "underlying": ", ".join(tickers),
        "type": "deal",
        "strike": np.nan,
        "expiry": life.days[-1].astype("M8[ns]"),
        "quantity": life.deal.quantity,
        "name": life.deal.name,
    }


def past_in_words(life: Life, progress: Progress) -> list[str]:
    """What the closes since its start have done to a deal."""
    days = list(map(str, life.days))
    found = [milestone_in_words(one, days) for one in progress.milestones if progress.today]
    paid = progress.paid[: progress.end].sum()
    return found + [f"It has paid {paid:.6g} a unit so far"] * bool(paid)


def links_in_words(valuation: Valuation) -> str:
    """The correlations that the mark of a deal on several underlyings rests on."""
    links = valuation.links
    pairs = np.triu_indices(len(links.underlyings), 1)
    found = links.correlation[pairs]
    span = " to ".join(dict.fromkeys(f"{x:.2f}" for x in (found.min(), found.max())))
    count = int(links.counts[pairs].min())
    source = f"from {count} returns" if count >= FEWEST_RETURNS else "assumed for lack of closes"
    return f"Marked at a correlation of {span}, {source}"


def deal_table(
    deals: Sequence[Marked], slopes: Sequence[Floats], tickers: Mapping[str, str]
) -> pd.DataFrame:
    """A row per deal and underlying. `tickers` are the names to show."""
    rows = [row for pair in zip(deals, slopes, strict=True) for row in _rows(*pair, tickers)]
    return pd.DataFrame(rows, columns=[*_COLUMNS, "shares", "past"])


def deal_lines(
    deals: Sequence[Marked], slopes: Sequence[Floats], tickers: Mapping[str, str]
) -> pd.DataFrame:
    """A row per deal."""
    lines = []
    for deal, own in zip(deals, slopes, strict=True):
        rows = _rows(deal, own, tickers)
        sums = {name: sum(row[name] for row in rows) for name in ("value", "vega", "theta")}
        blank = dict.fromkeys(["implied", *(_BY_ASSET if len(rows) > 1 else ())], np.nan)
        lines.append(rows[0] | described(deal.life, [x["underlying"] for x in rows]) | sums | blank)
    return pd.DataFrame(lines)


def _rows(deal: Marked, slopes: Floats, tickers: Mapping[str, str]) -> list[dict[str, Any]]:
    valuation = deal.valuation
    return [
        {
            **described(deal.life, [tickers[name]]),
            "mark": deal.mark,
            "uncertainty": valuation.uncertainty,
            "value": deal.quantity * deal.mark / len(slopes) + 0.0,
            **dict(zip(GREEKS, deal.quantity * greeks + 0.0, strict=True)),
            "shares": 0.0 - slope,
            "past": ". ".join(past_in_words(deal.life, deal.progress)),
        }
        for name, greeks, slope in zip(valuation.underlyings, valuation.greeks, slopes, strict=True)
    ]
