"""What a desk must know of a deal: dates and barriers that are near, and what its mark assumes."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._claims.contracts import American, levels_of
from ..._claims.dates import parts_of
from ..._claims.notes import Autocall
from ..._marketdata.days import Day
from ..._portfolio.deals.terms import observed
from ..._portfolio.deals.valuation import Marked

#: In deviations of an ordinary day.
_NEAR_BARRIER = 3


def deal_alerts(deal: Marked, near: int) -> Iterator[tuple[str, Day, str]]:
    """Each with its underlyings and its date. `near` counts trading days."""
    valuation, left, days = deal.valuation, deal.progress.left, deal.valuation.days
    tickers, name = ", ".join(valuation.underlyings), f"the deal {deal.life.deal.name!r}"
    if left is None:
        yield tickers, days[0], f"{name} ends today, so it is marked at what it pays: take it out"
        return
    if paid := deal.progress.paid[-1]:
        yield tickers, days[0], f"{name} pays {paid:.6g} a unit today, which its mark leaves out"
    notes = [part.dates[0] for part in parts_of(left) if isinstance(part, Autocall)]
    if (step := min([*notes, len(days) - 1])) <= near:
        event = "expires" if step == len(days) - 1 else "may be called"
        yield tickers, days[step], f"{name} {event} on {days[step]}"
    if deal.progress.today and left._has(American):
        yield tickers, days[0], f"{name} is taken to be unexercised, since closes do not tell"
    if days[-1] > (last := min(surface.expiries[-1] for surface in valuation.surfaces)):
        late = f"{name} runs past the last quoted expiry, {last}"
        yield tickers, days[0], f"{late}, so its mark extrapolates the chain"
    (underlying, *others), watched = valuation.underlyings.values(), observed(left, len(days) - 1)
    if not others and min(set(watched) - {0}) <= near:
        spot, reach = underlying.surface.spot, _NEAR_BARRIER * underlying.outlook.deviation
        for level in levels_of(left).get("barrier", ()):
            if abs(np.log(level / spot)) < reach:
                away = f"{abs(level / spot - 1):.1%} from its barrier of {level:.6g}"
                yield tickers, days[0], f"{name} is {away}, where its delta jumps"
