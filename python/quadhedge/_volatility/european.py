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

#: A larger deviation until expiry is a misprint.
_MOST_DEVIATION = 6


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

    puts = quotes.twinned_puts
    inside = puts + (moneyness[puts] < 1)
    outside = 2 * puts + 1 - inside
    redundant = np.zeros(len(term), bool)
    redundant[inside] = half[inside] > 3 * half[outside]
    # The time value of the other option shows how far from the money it is.
    redundant[inside] |= american[inside] & (intrinsic[inside] > 2 * value[outside])
    # Where one strike alone breaks parity, the fit must see both to tell which is wrong.
    gaps = value[inside] - value[outside]
    odd = np.abs(gaps - _median_of_three(term[puts], gaps)) > 4 * (half[inside] + half[outside])
    redundant[inside[odd]] = False
    guides = has_bid.copy()
    guides[inside[has_bid[outside]]] = False
    guides &= ~redundant

    premium = np.zeros(len(term))
    if len(early := np.flatnonzero(american & ~redundant)):
        volatility = _rough_volatilities(quotes, american, carry, guides)[early]
        found = carry.premium(
            sign[early], quotes.strike[early], quotes.years[term[early]], volatility
        )
        premium[early] = found / unit[early]
    value = value - premium
    half = half + PREMIUM_DOUBT * premium * (intrinsic > 0)
    impossible = has_bid & ~redundant & ((value + half <= 0) | (value - half >= most))
    bid = np.where(has_bid, np.maximum(value - half, 0), 0)

    rows = np.flatnonzero(guides & (bid > 0))
    signs = np.where(moneyness[rows] < 1, -1.0, 1.0)
    own = batch_volatilities(value[rows], signs, 1.0, moneyness[rows], 1.0)
    rows, own = rows[own < _MOST_DEVIATION], own[own < _MOST_DEVIATION]
    deviations = np.full(len(quotes.years), np.nan)
    distance = np.abs(np.log(moneyness[rows]))
    deviations[np.unique(term[rows])] = median_of_nearest(term[rows], distance, own, 3)
    return European(moneyness, bid, value + half, redundant, impossible, deviations)


def _rough_volatilities(quotes: Usable, american: Flags, carry: Carry, guides: Flags) -> Floats:
    """Black's for every quote, from the guides of its expiry. A lone absurd one is passed over."""
    exercised = quotes.sign * (carry.spot - quotes.strike)
    rows = np.flatnonzero(guides & (quotes.bid > exercised))
    years = quotes.years[quotes.term[rows]]
    own = carry.implied(
        quotes.mid[rows], quotes.sign[rows], quotes.strike[rows], years, american[rows]
    )
    rows, own = rows[own > 0], own[own > 0]
    if not len(rows):
        return np.full(len(guides), 1e-3)
    # One axis for all expiries, so far apart that none feels the next.
    axis = quotes.term * 1e6 + np.log(quotes.strike)
    return np.asarray(np.interp(axis, axis[rows], _median_of_three(quotes.term[rows], own)))


def _median_of_three(term: Indices, values: Floats) -> Floats:
    """Of each value and its two neighbours, where they are of one expiry."""
    middle, found = np.flatnonzero(term[:-2] == term[2:]) + 1, values.copy()
    found[middle] = np.sort(values[middle + np.array([[-1], [0], [1]])], axis=0)[1]
    return found
