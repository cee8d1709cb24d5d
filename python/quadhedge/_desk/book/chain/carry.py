"""The interest and the yield that a chain implies, set against those that the user states."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...._base.convert import Floats
from ...._base.wording import argument
from ...._tables.cells import label
from ...._volatility.fitted import FittedSurface
from ...outlook import Outlook

#: Yearly. A smaller difference from the chain is within what lenders of cash and shares charge.
_CONTRADICTION = 0.01
#: Years. Before an expiry this near, an unknown dividend is rarer than a spot that has moved.
_SOON = 0.022
#: The standard errors by which a quoted rate may be off. Unknown dividends bias an American one.
_RATE_ERRORS = {"european": 2, "american": 8}


class Given(NamedTuple):
    """As the user gave them, or None."""

    rate: float | None
    dividend: float | None


class Carry(NamedTuple):
    #: The spot and the outlook that give the chain's forwards.
    spot: float
    market: Outlook
    #: The same, but for what the user gave.
    model: Outlook
    #: What the chain contradicts of that, if anything.
    doubt: str | None


def carry_of(
    forwards: pd.DataFrame,
    surface: FittedSurface | None,
    stated: Outlook,
    given: Given,
    close: float,
    spot: float,
) -> Carry:
    """What is stated stands if the spreads allow it.

    `forwards` is from `rough_forwards`, and `spot` the chain's own, or else the `close`.
    """
    known = forwards.dropna(subset="doubt").drop_duplicates("steps")
    days = known.index.to_numpy("datetime64[D]")
    doubt = _wrong_rate(surface, given.rate)
    if surface is not None:
        known = known.assign(forward=surface.forward(days))
    if ((known["forward"] - known["stated"]).abs() <= known["doubt"]).all():
        return Carry(close, stated, stated, doubt)
    steps, years = known["steps"].to_numpy(), known["years"].to_numpy()
    if years[0] < _SOON < years[-1] / 2:
        # Quotes are seldom of the very moment of the close, and that gap is no yield.
        ratios = known["forward"].to_numpy() / stated.forwards(spot, steps)
        growth = np.log(ratios[-1] / ratios[0]) / (years[-1] - years[0])
        spot *= float(ratios[0] * np.exp(-growth * years[0]))
    growths = stated.growths_to(known["forward"].to_numpy(), spot, steps)
    if given.rate is not None:
        rates = np.full(len(steps), given.rate)
    elif surface is not None and _rate_doubt(surface) < _CONTRADICTION:
        rates = -np.log(surface.discount(days)) / years
    else:
        rates = np.full(len(steps), max(growths[-1] + (given.dividend or 0), 0))
    market = stated.with_means(steps, rates, rates - growths)
    doubt = doubt or _wrong_yield(given, rates[-1] - growths[-1], known.iloc[-1])
    if given.dividend is None:
        return Carry(spot, market, market, doubt)
    yields: Floats = np.full(len(steps), given.dividend)
    own = rates if given.rate is not None else growths + yields
    return Carry(spot, market, stated.with_means(steps, own, yields), doubt)


def contradicts(surface: FittedSurface | None, rate: float | None) -> bool:
    """Whether the slope of parity rules out that rate. It cannot if it was fitted with one."""
    if surface is None or rate is None:
        return False
    quoted = surface.rate(surface.expiries[-1])
    return bool(abs(rate - quoted) > _CONTRADICTION + _rate_doubt(surface))


def _rate_doubt(surface: FittedSurface) -> float:
    return surface.rate_error * _RATE_ERRORS[surface.style]


def _wrong_rate(surface: FittedSurface | None, rate: float | None) -> str | None:
    if surface is None or not contradicts(surface, rate):
        return None
    return (
        f"{argument('rate')} is {rate:g}, but the chain's calls and puts imply about "
        f"{surface.rate(surface.expiries[-1]):.3f}: omit it to use theirs"
    )


def _wrong_yield(given: Given, implied: float, last: pd.Series[float]) -> str | None:
    """`implied` is the yield until the `last` expiry."""
    allowed = _CONTRADICTION + last["doubt"] / (last["forward"] * last["years"])
    claim = (
        f"the chain's forward for {label(last.name)} is {last['forward']:.6g}, which implies a "
        f"dividend yield of {implied:.3f}"
    )
    if given.dividend is not None and abs(implied - given.dividend) > allowed:
        used = "" if given.rate is None else f" at a {argument('rate')} of {given.rate:g}"
        return (
            f"{argument('dividend')} is {given.dividend:g}, but {claim}{used}: omit it to use the "
            "chain's"
        )
    if given.dividend is None and given.rate is not None and implied < -allowed:
        return (
            f"{argument('rate')} is {given.rate:g}, but at that rate {claim}: the forward is used, "
            "so check the rate and any cash dividends, or omit them"
        )
    return None
