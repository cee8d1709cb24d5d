"""A surface in words."""

from __future__ import annotations

import math

import pandas as pd

from ..._base.wording import argument, either
from ..._show.words import counted, fixed, significant
from ..clock import Lump
from ..fitted import FittedSurface

EXPIRY_HEADINGS = ("expiry", "days", "forward", "rate", "borrow", "volatility", "quotes", "inside")
#: A smaller move is not taken for earnings.
_LEAST_MOVE = 0.01


def title(surface: FittedSurface) -> str:
    return f"{surface.chain.underlying or 'The surface'} on {surface.day}"


def headline(surface: FittedSurface, quotes: pd.DataFrame) -> str:
    used = quotes[quotes["left_out"] == ""]
    count = len(surface.expiries)
    return (
        f"At a spot of {surface.spot:.6g}, the fit is inside the bid and ask of "
        f"{used['inside'].mean():.1%} of {counted(len(used), f'{surface.style.title()} quote')}, "
        f"on {count} {'expiry' if count == 1 else 'expiries'}."
    )


def percent(share: float, decimals: int) -> str:
    return "" if math.isnan(share) else f"{fixed(100 * share, decimals)}%"


def expiry_rows(expiries: pd.DataFrame) -> list[list[str]]:
    """Under EXPIRY_HEADINGS."""
    columns = [
        expiries["expiry"].dt.strftime("%Y-%m-%d"),
        map(str, expiries["days"]),
        significant(expiries["forward"], 5),
        *([percent(x, 2) for x in expiries[name]] for name in ("rate", "borrow", "volatility")),
        map(str, expiries["quotes"]),
        [percent(x, 0) for x in expiries["inside"]],
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def remarks(surface: FittedSurface, quotes: pd.DataFrame) -> list[str]:
    reasons = quotes["left_out"][quotes["left_out"] != ""].value_counts()
    why = "; ".join(f"{reason} ({count:,})" for reason, count in reasons.items())
    left_out = [f"Left out: {why}."] * bool(why)
    lumps = [lump for lump in surface.lumps if lump.declared or lump.variance > _LEAST_MOVE**2]
    found = [*map(_jump, lumps), *left_out, *surface.notes]
    if surface.style == "american" and not surface.rate_given:
        found.append(
            "American quotes fix the forwards, but the rate only to a point or two: give "
            f"{argument('rate')} if it matters."
        )
    return found


def _jump(lump: Lump) -> str:
    move = f"a move of {lump.variance**0.5:.1%}"
    if not lump.declared:
        when = " to ".join(dict.fromkeys(map(str, (lump.first, lump.last))))
        return (
            f"The term structure shows {move} within {when}. If that is earnings, give their date "
            f"in {either('earnings=', 'the events file')}."
        )
    if math.isnan(lump.variance):
        return (
            f"The move on the earnings of {lump.first} is unknown: it takes an expiry after them, "
            "and a span between expiries that has no earnings."
        )
    return f"The quotes imply {move} on the earnings of {lump.first}."


def summary(surface: FittedSurface, quotes: pd.DataFrame, expiries: pd.DataFrame) -> str:
    table = pd.DataFrame(expiry_rows(expiries), columns=list(EXPIRY_HEADINGS)).to_string(
        index=False
    )
    parts = [f"{title(surface)}\n{headline(surface, quotes)}", table]
    return "\n\n".join(filter(None, [*parts, "\n".join(remarks(surface, quotes))]))
