"""What contracts are worth on a date, and their Greeks. All is per share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Flags
from .._volatility.fitted import FittedSurface
from .._volatility.formulas import batch_greeks, batch_prices, batch_volatilities
from .contracts import Contracts


@dataclass(frozen=True)
class Marks:
    #: The mid, or else the surface's price. An option that expires on the date has its payoff.
    mark: Floats
    #: Whether the mark is the mid of a two-sided quote.
    quoted: Flags
    #: The volatility that gives the mark, or the surface's where none does. NaN for shares.
    implied: Floats
    delta: Floats
    gamma: Floats
    #: For one point of volatility.
    vega: Floats
    #: For one calendar day.
    theta: Floats


def share_price(surface: FittedSurface) -> float:
    """The spot as the chain states it, or else as its quotes imply it."""
    stated = surface.chain.spot
    return float(stated if np.isfinite(stated) else surface.spot)


def from_chain(column: Floats, contracts: Contracts) -> Floats:
    """A column of the chain for each contract, or NaN where it has no row."""
    return np.where(contracts.quote >= 0, column[contracts.quote], np.nan)


def running(surface: FittedSurface, contracts: Contracts) -> Flags:
    """Which are options with time left."""
    return contracts.expiry > surface.day


def payoff(contracts: Contracts, spot: float) -> Floats:
    """What options pay if exercised at `spot`."""
    return np.maximum(contracts.sign * (spot - contracts.strike), 0)


def settled_delta(surface: FittedSurface, contracts: Contracts) -> Floats:
    """The shares that are held overnight for shares, and for options that expire on the date.

    An American in the money is taken to deliver shares, and a European to pay cash.
    """
    delivers = contracts.american & (payoff(contracts, share_price(surface)) > 0)
    return np.where(contracts.sign == 0, 1.0, contracts.sign * delivers)


def mark(surface: FittedSurface, contracts: Contracts) -> Marks:
    """The contracts must not have expired before the surface's date."""
    spot, live = share_price(surface), running(surface, contracts)
    marks = np.where(contracts.sign == 0, spot, payoff(contracts, spot))
    mids = from_chain(surface.chain.mid, contracts)
    quoted = live & np.isfinite(mids)
    implied, greeks = np.full(len(contracts), np.nan), np.zeros((4, len(contracts)))
    greeks[0] = settled_delta(surface, contracts)
    marks[quoted] = mids[quoted]
    if (live & ~quoted).any():
        rest = contracts[live & ~quoted]
        marks[live & ~quoted] = surface.price(rest.sign, rest.strike, rest.expiry, rest.american)
    if live.any():
        options = contracts[live]
        expiry = options.expiry
        terms = (options.sign, surface.spot, options.strike, surface.years(expiry))
        carry = (surface.rate(expiry), surface.dividend(expiry), options.american, surface.cash)
        fitted = surface.volatility(options.strike, expiry)
        own = batch_volatilities(marks[live], *terms, *carry, guess=fitted)
        implied[live] = np.where(own > 0, own, fitted)
        greeks[:, live] = batch_greeks(*terms, implied[live], *carry)[1:]
    return Marks(marks, quoted, implied, *greeks)


def shocked(
    surface: FittedSurface, contracts: Contracts, implied: Floats, moves: Floats, shifts: Floats
) -> Floats:
    """The change in value, by contract, shift of its volatility and return. No time passes."""
    change = np.empty((len(contracts), len(shifts), len(moves)))
    change[:] = (settled_delta(surface, contracts) * share_price(surface))[:, None, None] * moves
    live = running(surface, contracts)
    if live.any():
        options = contracts[live]
        expiry = options.expiry[:, None, None]
        prices = batch_prices(
            options.sign[:, None, None],
            surface.spot * (1 + np.r_[0, moves]),
            options.strike[:, None, None],
            surface.years(expiry),
            np.maximum(implied[live, None] + np.r_[0, shifts], 1e-4)[:, :, None],
            surface.rate(expiry),
            surface.dividend(expiry),
            options.american[:, None, None],
            surface.cash,
        )
        change[live] = prices[:, 1:, 1:] - prices[:, :1, :1]
    return change
