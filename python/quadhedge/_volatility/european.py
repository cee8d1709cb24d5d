"""Every quote as the European option out of the money at its strike, in units of the forward."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Flags
from .carry import Carry
from .formulas import batch_volatilities
from .forwards import PREMIUM_DOUBT
from .usable import Indices, Usable, median_of_nearest


class European(NamedTuple):
    """A row for each usable quote."""

    moneyness: Floats
    #: 0 where the quote is only a ceiling.
    bid: Floats
    ask: Floats
    #: In the money, and far less precise than the other option at its strike.
    redundant: Flags
    #: Outside the bounds that hold for any volatility.
    impossible: Flags
    #: For each expiry, a first guess of Black's deviation at the money. NaN with no time value.
    deviations: Floats


def made_european(quotes: Usable, american: Flags, carry: Carry) -> European:
    term, sign = quotes.term, quotes.sign
    forward = carry.forward(quotes.years)[term]
    unit, moneyness = forward * carry.discount(quotes.years)[term], quotes.strike / forward
    intrinsic = np.maximum(sign * (1 - moneyness), 0)
    value, half = quotes.mid / unit - intrinsic, quotes.half_spread / unit
    most, has_bid = np.minimum(moneyness, 1), quotes.bid > 0

    puts = quotes.paired_puts
    inside = puts + (moneyness[puts] < 1)
    outside = 2 * puts + 1 - inside
    redundant = np.zeros(len(term), bool)
    redundant[inside] = half[inside] > 3 * half[outside]
    # The time value of the other option shows how far from the money it is.
    redundant[inside] |= american[inside] & (intrinsic[inside] > 2 * value[outside])
    guides = has_bid.copy()
    guides[inside] = False

    premium = np.zeros(len(term))
    early = np.flatnonzero(american & ~redundant)
    for _ in range(2 if len(early) else 0):
        rows, deviation = _deviations(moneyness, value - premium, guides & (value - premium > half))
        if len(rows):
            years = quotes.years[term[early]]
            volatility = _spread_over(quotes, rows, deviation / np.sqrt(quotes.years[term[rows]]))
            found = carry.premium(sign[early], quotes.strike[early], years, volatility[early])
            premium[early] = found / unit[early]
    value = value - premium
    half = half + PREMIUM_DOUBT * premium * (intrinsic > 0)
    impossible = has_bid & ~redundant & ((value + half <= 0) | (value - half >= most))
    bid = np.where(has_bid, np.maximum(value - half, 0), 0)

    rows, deviation = _deviations(moneyness, value, guides & (bid > 0))
    deviations = np.full(len(quotes.years), np.nan)
    distance = np.abs(np.log(moneyness[rows]))
    deviations[np.unique(term[rows])] = median_of_nearest(term[rows], distance, deviation, 3)
    return European(moneyness, bid, value + half, redundant, impossible, deviations)


def _deviations(moneyness: Floats, value: Floats, tried: Flags) -> tuple[Indices, Floats]:
    """The rows among those tried that have an implied deviation, and that deviation."""
    rows = np.flatnonzero(tried)
    signs = np.where(moneyness[rows] < 1, -1.0, 1.0)
    found = batch_volatilities(value[rows], signs, 1.0, moneyness[rows], 1.0)
    sane = (found > 0) & (found < 6)
    return rows[sane], found[sane]


def _spread_over(quotes: Usable, rows: Indices, volatility: Floats) -> Floats:
    """From some rows to all, along each expiry's strikes. A lone absurd one is passed over."""
    term = quotes.term[rows]
    middle = np.flatnonzero(term[:-2] == term[2:]) + 1
    smooth = volatility.copy()
    smooth[middle] = np.sort(volatility[middle + np.array([[-1], [0], [1]])], axis=0)[1]
    # One axis for all expiries, so far apart that none feels the next.
    axis = quotes.term * 1e6 + np.log(quotes.strike)
    return np.asarray(np.interp(axis, axis[rows], smooth))
