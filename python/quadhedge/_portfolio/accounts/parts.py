"""The change in contracts' value from one date to the next, by its causes. All is per share.

Each contract is repriced as one thing after another takes its new value: the date, the spot, the
at-the-money volatility of its expiry, and its own. What is left comes from rates and forwards, and
from marks that no volatility gives.
"""

from __future__ import annotations

import numpy as np

from ..._base.convert import Floats
from ..._volatility.formulas import batch_prices
from ..contracts import Contracts
from ..marks import Marks, running
from .passage import Passage

PARTS = ("delta", "gamma", "theta", "vega", "smile", "cash", "rest")
_DELTA, _GAMMA, _THETA, _VEGA, _SMILE, CASH, _REST = range(len(PARTS))
_LEAST_VOLATILITY = 1e-4


def parts(passage: Passage, contracts: Contracts, old: Marks, new: Marks) -> Floats:
    """A row for each of `PARTS`. An option that has no time left counts as what it delivers."""
    found = np.zeros((len(PARTS), len(contracts)))
    live, lasting = running(passage.before, contracts), running(passage.after, contracts)
    found[_DELTA, ~live] = old.delta[~live] * (passage.spots[1] - passage.spots[0])
    found[CASH, ~live] = old.delta[~live] * passage.dividends(passage.before.day)
    if lasting.any():
        time, spot, level, own = _changes(
            passage, contracts[lasting], old.implied[lasting], new.implied[lasting]
        )
        delta = old.delta[lasting] * (passage.after.spot - passage.before.spot)
        rest = (new.mark - old.mark)[lasting] - (time + spot + level + own)
        found[:, lasting] = delta, spot - delta, time, level, own, np.zeros(len(rest)), rest
    if (ending := live & ~lasting).any():
        found[:, ending] = _last_day(
            passage, contracts[ending], old.mark[ending], old.delta[ending]
        )
    return found


def _changes(passage: Passage, options: Contracts, old: Floats, new: Floats) -> Floats:
    before, after, expiry = passage.before, passage.after, options.expiry
    money = before.forward(expiry)
    shift = after.volatility(money, expiry) - before.volatility(money, expiry)
    shifted, elapsed = np.maximum(old + shift, _LEAST_VOLATILITY), before.years(after.day)
    cash = [(years - elapsed, amount) for years, amount in before.cash if years > elapsed + 1e-9]
    carry = before.rate(expiry), before.dividend(expiry), options.american
    first = batch_prices(
        options.sign, before.spot, options.strike, before.years(expiry), old, *carry, before.cash
    )
    spots = np.array([before.spot, after.spot, after.spot, after.spot])[:, None]
    volatilities = np.array([old, old, shifted, new])
    later = batch_prices(
        options.sign, spots, options.strike, after.years(expiry), volatilities, *carry, cash
    )
    return np.diff(np.vstack([first, later]), axis=0)


def _last_day(passage: Passage, options: Contracts, mark: Floats, delta: Floats) -> Floats:
    """What the delta does not explain is a settlement, or decay if the option pays nothing."""
    prices, found = passage.settlement_prices(options.expiry), np.zeros((len(PARTS), len(options)))
    paid = np.maximum(options.sign * (prices - options.strike), 0)
    found[_DELTA] = delta * (prices - passage.spots[0])
    found[np.where(paid > 0, CASH, _THETA), np.arange(len(paid))] = paid - mark - found[_DELTA]
    return found
