"""Which lines need a look: those that may be exercised early, and those whose quote is doubtful."""

from __future__ import annotations

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Chain, Flags
from .._marketdata.days import Days
from .._volatility.fitted import FittedSurface
from .contracts import Contracts
from .marks import from_chain, payoff, running

#: Of the spot. A time value under this counts as none.
_NO_TIME_VALUE = 1e-4
#: A mid is doubted if the surface's price lies outside its quote by a spread, and by this much of
#: the expiry's at-the-money deviation in money.
_FAR_OFF = 0.02
#: However wide the quote, so is a mid that is off by this much of that deviation.
_STUB = 0.15
#: Of the spot. A smaller gap may be the cost of carry.
_OUT_OF_STEP = 3e-4


def likely_exercised(surface: FittedSurface, contracts: Contracts) -> Days:
    """The surface's date where exercise pays now, an ex-date on whose eve it will, or NaT."""
    found = np.full(len(contracts), np.datetime64("NaT", "D"))
    paid = payoff(contracts, surface.spot)
    rows = np.flatnonzero(running(surface, contracts) & contracts.american & (paid > 0))
    if not len(rows):
        return found
    sign, strike, expiry = contracts.sign[rows], contracts.strike[rows], contracts.expiry[rows]
    least = _NO_TIME_VALUE * surface.spot
    american, european = (surface.price(sign, strike, expiry, style) for style in (True, False))
    found[rows[(american - paid[rows] < least) & (european < paid[rows])]] = surface.day
    later = np.flatnonzero(surface.events.ex_days > surface.day)
    if len(later):
        ex_day, cash = surface.events.ex_days[later[0]], surface.events.cash[later[0]]
        # A call that is kept has the put's protection and the interest on its strike.
        interest = strike * (surface.discount(ex_day) - surface.discount(expiry))
        kept = surface.price(-1.0, strike, expiry, False) + interest
        found[rows[(sign > 0) & (expiry >= ex_day) & (cash > kept)]] = ex_day
    return found


def off_surface(surface: FittedSurface, contracts: Contracts) -> Floats:
    """The surface's price of each contract whose mid is far from it, and NaN for the others."""
    found, mids = np.full(len(contracts), np.nan), from_chain(surface.chain.mid, contracts)
    rows = np.flatnonzero(running(surface, contracts) & np.isfinite(mids))
    if len(rows):
        options = contracts[rows]
        fitted = surface.price(options.sign, options.strike, options.expiry, options.american)
        half = mids[rows] - surface.chain.bid[options.quote]
        unit = surface.spot * np.sqrt(surface.variance(options.expiry))
        far = np.minimum(half + np.maximum(2 * half, _FAR_OFF * unit), _STUB * unit)
        found[rows] = np.where(np.abs(fitted - mids[rows]) > far, fitted, np.nan)
    return found


def spot_gap(surface: FittedSurface) -> float:
    """The spot that an expiry within a week implies, less the stated one. Zero if in doubt."""
    expiry = surface.expiries[0]
    if expiry > surface.day + 7 or np.isnan(surface.chain.spot):
        return 0.0
    paid = sum(amount for years, amount in surface.cash if years <= surface.years(expiry))
    gap = float(surface.forward(expiry) * surface.discount(expiry) + paid - surface.chain.spot)
    return gap if abs(gap) > _OUT_OF_STEP * surface.spot else 0.0


def unchanged(
    surface: FittedSurface, last: Chain | None, contracts: Contracts, delta: Floats
) -> Flags:
    """Which quotes are those of the last chain, though they should have moved.

    They should have if the spot has moved them by two spreads, or if no quote at all has changed.
    """
    found, chain = np.zeros(len(contracts), dtype=bool), surface.chain
    rows = np.flatnonzero(running(surface, contracts) & (contracts.quote >= 0))
    if last is None or not len(rows):
        return found
    before = last.find(chain.sign, chain.strike, chain.expiry, chain.root)
    both = (before >= 0) & np.isfinite(chain.mid)
    same = both & (chain.bid == last.bid[before]) & (chain.ask == last.ask[before])
    quote = contracts.quote[rows]
    moved = np.abs(delta[rows] * (chain.spot - last.spot)) > 2 * (chain.ask - chain.bid)[quote]
    found[rows] = same[quote] & (moved | (same == both).all())
    return found
