"""The spot, the forwards and the discounting that a chain's calls and puts imply by parity."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Flags
from .._marketdata.days import Days
from .._marketdata.rates import Curve
from .carry import Carry, Cash, exercise_premium, growth_to, paid_by
from .formulas import batch_volatilities
from .growth import Given, fit_growth, out_of_line
from .usable import Indices, Usable, median_of_nearest, ranks_within

#: Beliefs about the rate, which matter only where the quotes say little. Borrowing is seldom free,
#: so it is likely just over the growth, with this deviation, and this yearly one along the curve.
_BORROWING, _RATE_DOUBT, _RATE_WANDER = 0.005, 0.02, 0.004
#: Of an early exercise premium, since a volatility that is flat in time only approximates it.
PREMIUM_DOUBT = 0.1
#: Most shares cost about this much to borrow, or less. The quotes must clearly show any more.
_USUAL_BORROWING = 0.005
#: Misses that neighbouring strikes share are a bias, which counts as so many times that noise.
_BIAS_WEIGHT = 10
_MOST_STEPS = 8


class Parity(NamedTuple):
    carry: Carry
    #: The spot that the quotes imply, if that is clearly not the given one. Or else NaN.
    other_spot: float
    #: The robust sum of squared misses, by which two styles of exercise can be compared.
    misfit: float
    #: The standard error of the rate to the last expiry. Infinite unless the quotes determined it.
    rate_error: float
    #: Whether any strike has both a call and a put.
    paired: bool
    #: For each expiry, the share by which its forward drops, as by an undeclared dividend.
    drops: Floats


class _Pairs(NamedTuple):
    """Two rows, the puts and the calls, of the strikes used."""

    places: Indices
    #: The expiries that have pairs, and each pair's place among them.
    terms: Indices
    term: Indices
    first_forwards: Floats


def implied_carry(quotes: Usable, american: Flags, given: Given) -> Parity:
    """Gauss and Newton's method on call − put = discount × (forward − strike) + the premiums."""
    pairs, drops = _pairs(quotes), np.zeros(len(quotes.years))
    if not len(pairs.terms):
        rate = given.rate or Curve.flat(0.0)
        carry = Carry(given.spot, rate, rate, given.cash, given.busy_days)
        return Parity(carry, np.nan, 0.0, np.inf, False, drops)
    years, term, early = quotes.years[pairs.terms], pairs.term, american[pairs.places]
    strike, mid = quotes.strike[pairs.places[0]], quotes.mid[pairs.places]
    spread = np.hypot(*quotes.half_spread[pairs.places])
    forwards = pairs.first_forwards
    doubts = 1e-3 + np.bincount(term, spread**-2) ** -0.5 / forwards
    growth = fit_growth(years, forwards, doubts, given)
    rates = (given.rate or Curve.flat(max(growth.pace, 0.0) + _BORROWING)).at(years)
    stiffness = np.linalg.inv(_RATE_DOUBT**2 + _RATE_WANDER**2 * np.minimum.outer(years, years))
    premiums, rate_step = np.zeros((3, *mid.shape)), np.zeros(len(years))
    for round in range(_MOST_STEPS):
        if early.any():
            # The slopes need not be fresh.
            count = 3 if round in (0, 2) else 1
            market = growth.spot, years[term], forwards[term], rates[term], given
            premiums[:count] = early * _premiums(count, strike, mid - premiums[0], *market)
        premium, by_forward, by_rate = premiums[:, 1] - premiums[:, 0]
        discount = np.exp(-rates * years)[term]
        level, intrinsic = discount * forwards[term], discount * (forwards[term] - strike)
        miss = mid[1] - mid[0] - premium - intrinsic
        scale = spread + PREMIUM_DOUBT * premiums[0].sum(axis=0)
        # Where exercise is certain, the premium would hide the forward altogether.
        slopes = np.maximum(level + by_forward, 0.2 * level), by_rate - years[term] * intrinsic
        ff, fr, rr, f, r = _normal_equations(term, miss, scale, *slopes)
        surprise = rates - max(growth.pace, 0.0) - _BORROWING
        precision = stiffness + np.diag(rr - fr**2 / ff)
        if given.rate is None:
            wanted = rates + np.linalg.solve(precision, r - fr * f / ff - stiffness @ surprise)
            # A dividend that was not declared makes early exercise look like a low rate.
            least = growth.pace - max(growth.pace_error, _BORROWING) if early.any() else -0.05
            rate_step = (wanted.clip(max(least, -0.05), 0.9) - rates).clip(-0.05, 0.05)
        step = ((f - fr * rate_step) / ff).clip(-0.05, 0.05)
        forwards, rates = forwards * np.exp(step), rates + rate_step
        growth = fit_growth(years, forwards, 1 / np.sqrt(ff), given)
        moved = slopes[0] * step[term] + slopes[1] * rate_step[term]
        if round and np.max(np.abs(moved) / scale) < 0.2 and np.max(np.abs(rate_step)) < 0.005:
            break
    misfit, error = 3 * np.log1p((miss / spread) ** 2).sum(), np.inf
    if given.rate is None:
        misfit += surprise @ stiffness @ surprise
        biases = wanted[-1] - rates[-1], PREMIUM_DOUBT * rates[-1] * early.any()
        found = np.sqrt(np.linalg.inv(precision)[-1, -1] + np.square(biases).sum())
        error = float(found) if found < _RATE_DOUBT / 2 else np.inf
        if early.any():
            left = (miss - moved) / scale
            usual = max(growth.pace, 0.0)
            change = _doubted_borrowing(rates - usual, rr - fr**2 / ff, term, left)
            forwards, rates = forwards * np.exp(fr * change / ff), rates - change
            growth = fit_growth(years, forwards, 1 / np.sqrt(ff), given)
    rate = given.rate or Curve(years, rates)
    carry = Carry(growth.spot, rate, growth.curve, given.cash, given.busy_days)
    drops[pairs.terms] = growth.drops
    return Parity(carry, growth.other_spot, float(misfit), error, True, drops)


def stale_expiries(quotes: Usable, cash: Cash) -> Days:
    """Those whose forward was quoted at another spot than the rest."""
    pairs = _pairs(quotes)
    years, forwards = quotes.years[pairs.terms], pairs.first_forwards
    spread = np.hypot(*quotes.half_spread[pairs.places])
    doubts = np.bincount(pairs.term, spread**-2) ** -0.5 / forwards
    readings = np.log(forwards + paid_by(cash, years, 0.0))
    return quotes.expiries[pairs.terms[out_of_line(years, readings, doubts)]]


def _doubted_borrowing(
    borrowing: Floats, precisions: Floats, term: Indices, misses: Floats
) -> Floats:
    """By expiry, the part of the rate over the growth that may be an artefact of the quotes.

    Early exercise hides most of what parity says of the rate. The rest comes from wide quotes in
    the money, whose mids can lean one way across a whole chain.
    """
    misses = misses.clip(-1, 1)
    shared = np.sum((misses[1:] * misses[:-1])[np.diff(term) == 0]) / len(misses)
    weights = np.maximum(precisions, 1e-9)
    noise = (np.mean(misses**2) + _BIAS_WEIGHT**2 * max(shared, 0.0)) / weights.sum()
    level = max(float(np.average(borrowing, weights=weights)), 0.0)
    signal = _USUAL_BORROWING**2 + max(level**2 - 4 * noise, 0.0)
    return np.full(len(borrowing), level * noise / (noise + signal))


def _normal_equations(
    term: Indices, miss: Floats, scale: Floats, f: Floats, r: Floats
) -> list[Any]:
    """By expiry, sums of products of the slopes f and r and the miss. Large misses weigh little."""
    typical = max(1.0, 2 * float(np.median(np.abs(miss / scale))))
    weight = 3 / ((typical * scale) ** 2 + miss**2)
    return [np.bincount(term, weight * x) for x in (f * f, f * r, r * r, f * miss, r * miss)]


def _pairs(quotes: Usable) -> _Pairs:
    """The strikes nearest the money, and a few within about 1.5 deviations that show the rate."""
    puts = quotes.paired_puts
    put, call, strike = quotes.mid[puts], quotes.mid[puts + 1], quotes.strike[puts]
    terms, term = np.unique(quotes.term[puts], return_inverse=True)
    distance = np.maximum(put, call)
    forwards = median_of_nearest(term, distance, strike + call - put, 5)
    straddles = median_of_nearest(term, distance, call + put, 3)
    away = np.abs(strike - forwards[term])
    rank, near = ranks_within(term, away), away < 2 * straddles[term]
    stride = 1 + np.bincount(term, near).astype(np.intp) // 8
    used = (rank < 5) | (near & (rank % stride[term] == 0))
    return _Pairs(puts[used] + np.array([[0], [1]]), terms, term[used], forwards)


def _premiums(
    count: int,
    strike: Floats,
    european: Floats,
    spot: float,
    years: Floats,
    forward: Floats,
    rate: Floats,
    given: Given,
) -> Floats:
    """The first `count` of: the premiums, their slopes in the log forward, those in the rate."""
    call = strike > forward
    outside = np.where(call, european[1], european[0]) * np.exp(rate * years)
    volatility = batch_volatilities(outside, 2.0 * call - 1, forward, strike, years)
    volatility = np.nan_to_num(volatility, nan=1e-3).clip(1e-3, 10)
    bump = 4e-3
    rates = rate + bump * np.array([0, 0, 1])[:count, None, None]
    growths = growth_to(forward, years, spot, given.cash)
    growths = growths + bump * np.array([0, 1, 0])[:count, None, None]
    signs = np.array([[-1.0], [1.0]])
    market = rates, rates - growths, given.cash, given.busy_days
    found = exercise_premium(signs, spot, strike, years, volatility, *market)
    if count > 1:
        found[1:] = (found[1] - found[0]) / (bump * years), (found[2] - found[0]) / bump
    return found
