"""A deal's terms against its closes: what is valid, but far more often a slip than meant."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import numpy as np

from ..._base.convert import Floats, vector
from ..._claims.contracts import Barrier
from ..._claims.dates import parts_of
from ..._claims.notes import Autocall
from ..._claims.payoffs import Basket, BestOf, Payoff, Spread, WorstOf
from ..._marketdata.days import Days, years_between
from ..._marketdata.splits import jump_warnings
from .deal import Deal

#: A level is taken for a percentage or a fraction if it is at most this,
_LIKE_PERCENT = 200
#: and so many times above or below the price.
_FAR = 3.5


def check_terms(deal: Deal, payoff: Payoff, days: Days, first: Floats) -> None:
    """`payoff` has steps, which have these `days`. `first` are the closes of its start, or NaN."""
    unless = ", or give its start if the price has moved since" * (deal.start is None)
    for name, level, close in _levels(deal.payoff, first):
        if level and 0.1 < level <= _LIKE_PERCENT and abs(np.log(level / close)) > np.log(_FAR):
            doubt = (
                f"its {name} is {level:g} and the price {close:.6g} on {days[0]}: give the {name} "
                f"as a price, not in percent or as a fraction{unless}"
            )
            if name != "strike":
                raise ValueError(doubt)
            warn(deal, doubt)
    for part in parts_of(payoff):
        if isinstance(part, Barrier) and part.dates is None:
            close, below, above = _price(part, first), part.below, part.above
            if close <= (below or -np.inf) or close >= (above or np.inf):
                raise ValueError(
                    f"the price is {close:.6g} on its start, {days[0]}, at or past its barrier: "
                    f"check which side that is on{unless}"
                )
        if isinstance(part, Autocall) and len(part.dates) > 1:
            years = years_between(days[part.dates[0]], days[part.dates[-1]])
            if (rate := part.coupon * (len(part.dates) - 1) / years) > 1:
                warn(
                    deal,
                    f"its coupon of {part.coupon:g} comes to {rate:.0%} a year: give the share of "
                    "the notional that one date pays, such as 0.008 for 0.8%",
                )


def warn_of_splits(deal: Deal, days: Days, closes: Floats) -> None:
    """`closes` are by step and asset, with NaN where there is none."""
    for ticker, column in zip(deal._tickers, closes.T, strict=True):
        steps = np.flatnonzero(column > 0)
        dates = [f"on {day}" for day in days[steps]]
        for jump in jump_warnings(column[steps], ticker, dates.__getitem__):
            warn(deal, f"{jump}, and restate the deal's levels to match")


def warn(deal: Deal, doubt: str) -> None:
    warnings.warn(f"the deal {deal.name!r}: {doubt}", stacklevel=2)


def _levels(payoff: Payoff, closes: Floats) -> Iterator[tuple[str, float | None, float]]:
    """Each with its name, and the price that it is set against."""
    for part in parts_of(payoff):
        if isinstance(part, Autocall):
            pairs = zip(vector("initial", part.initial), closes, strict=True)
            yield from (("initial price", initial, close) for initial, close in pairs)
        elif any(map(_is_difference, parts_of(part))):
            continue
        elif isinstance(part, Barrier):
            yield from (("barrier", x, _price(part, closes)) for x in (part.below, part.above))
        elif len(closes) == 1 or isinstance(part, Basket | BestOf | WorstOf):
            option = part.payoff if isinstance(part, Basket | BestOf | WorstOf) else part
            yield "strike", getattr(option, "strike", None), _price(part, closes)


def _is_difference(part: Payoff) -> bool:
    """Its price may lie near zero, and so far from any level."""
    return isinstance(part, Spread) or (isinstance(part, Basket) and min(part.weights) < 0)


def _price(part: Payoff, closes: Floats) -> float:
    """The close, or on several assets the payoff's basket, best or worst."""
    if np.isnan(closes).any():
        return np.nan
    return float(closes[0] if len(closes) == 1 else part._core.levels(closes[None])[0])
