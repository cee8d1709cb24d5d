"""The change in contracts' value from one date to the next, by its causes. All is per share.

Each contract is repriced as one thing after another takes its new value: the date, the forward, the
at-the-money volatility of its expiry, and its own quote. What is left comes from interest rates.
"""

from __future__ import annotations

import numpy as np

from ..._base.convert import Floats
from ..._marketdata.days import Days
from ..._volatility.carry import Cash, paid_by
from ..._volatility.fitted import FittedSurface
from ..._volatility.formulas import batch_prices
from ..contracts import Contracts
from ..marks import Marks, payoff, running
from .passage import Passage

PARTS = ("delta", "gamma", "theta", "vega", "smile", "cash", "rest")
DELTA, GAMMA, THETA, VEGA, SMILE, CASH, REST = range(len(PARTS))
_LEAST_VOLATILITY = 1e-4


def parts(passage: Passage, contracts: Contracts, old: Marks, new: Marks) -> Floats:
    """A row for each of `PARTS`. An option that has no time left counts as what it delivers."""
    found = np.zeros((len(PARTS), len(contracts)))
    live, lasting = running(passage.before, contracts), running(passage.after, contracts)
    found[DELTA, ~live] = old.delta[~live] * (passage.spots[1] - passage.spots[0])
    found[CASH, ~live] = old.delta[~live] * passage.dividends(passage.before.day)
    if lasting.any():
        options = contracts[lasting]
        spots = implied_spots(passage, options.expiry)
        time, spot, level, own = _changes(
            passage, options, spots, old.implied[lasting], new.implied[lasting]
        )
        own += _unpriced(passage.after, options, new.mark[lasting], new.implied[lasting])
        own -= _unpriced(passage.before, options, old.mark[lasting], old.implied[lasting])
        delta = old.delta[lasting] * (spots - passage.before.spot)
        rest = (new.mark - old.mark)[lasting] - (time + spot + level + own)
        found[:, lasting] = delta, spot - delta, time, level, own, np.zeros(len(rest)), rest
    if (ending := live & ~lasting).any():
        found[:, ending] = _last_day(
            passage, contracts[ending], old.mark[ending], old.delta[ending]
        )
    return found


def _unpriced(surface: FittedSurface, options: Contracts, mark: Floats, implied: Floats) -> Floats:
    """What a mark has beyond its volatility's price: nothing, unless no volatility gives it."""
    expiry = options.expiry
    terms = options.sign, surface.spot, options.strike, surface.years(expiry), implied
    carry = surface.rate(expiry), surface.dividend(expiry), options.american, surface.cash
    return mark - batch_prices(*terms, *carry)


def _cash_left(passage: Passage) -> Cash:
    elapsed, cash = passage.before.years(passage.after.day), passage.before.cash
    return [(years - elapsed, amount) for years, amount in cash if years > elapsed + 1e-9]


def implied_spots(passage: Passage, expiry: Days) -> Floats:
    """Those that give each expiry's new forward at the old rates.

    Options follow their forward, and a stated spot is often from another minute than the quotes.
    """
    years = passage.after.years(expiry)
    growth = passage.before.rate(expiry) - passage.before.dividend(expiry)
    grown = passage.after.forward(expiry) + paid_by(_cash_left(passage), years, growth)
    return np.asarray(grown * np.exp(-growth * years))


def _changes(
    passage: Passage, options: Contracts, spot: Floats, old: Floats, new: Floats
) -> Floats:
    before, after, expiry = passage.before, passage.after, options.expiry
    money = before.forward(expiry)
    shift = after.volatility(money, expiry) - before.volatility(money, expiry)
    shifted, cash = np.maximum(old + shift, _LEAST_VOLATILITY), _cash_left(passage)
    carry = before.rate(expiry), before.dividend(expiry), options.american
    first = batch_prices(
        options.sign, before.spot, options.strike, before.years(expiry), old, *carry, before.cash
    )
    spots = np.array([np.full(len(spot), before.spot), spot, spot, spot])
    volatilities = np.array([old, old, shifted, new])
    later = batch_prices(
        options.sign, spots, options.strike, after.years(expiry), volatilities, *carry, cash
    )
    return np.diff(np.vstack([first, later]), axis=0)


def _last_day(passage: Passage, options: Contracts, mark: Floats, delta: Floats) -> Floats:
    """The time value decays, and the payoff moves with the price."""
    prices, found = passage.settlement_prices(options.expiry), np.zeros((len(PARTS), len(options)))
    paid = np.maximum(options.sign * (prices - options.strike), 0)
    found[DELTA] = delta * (prices - passage.spots[0])
    found[THETA] = payoff(options, passage.spots[0]) - mark
    found[GAMMA] = paid - mark - found[THETA] - found[DELTA]
    return found
