"""The spot, the forwards and the discounting that a chain's calls and puts imply by parity."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Flags
from .._marketdata.rates import Curve
from .carry import Carry, Cash, exercise_premium, growth_to, paid_by
from .formulas import batch_volatilities
from .usable import Indices, Usable, median_of_nearest, ranks_within

#: Beliefs that matter only where the quotes say little, as yearly deviations: of the growth of the
#: forward and of the rate, and of how each wanders with the maturity.
_GROWTH_DOUBT, _GROWTH_WANDER = 0.05, 0.003
_RATE_DOUBT, _RATE_WANDER = 0.02, 0.004
#: Of an early exercise premium, since a volatility that is flat in time only approximates it.
PREMIUM_DOUBT = 0.1
_MOST_STEPS = 8


@dataclass(frozen=True)
class Given:
    """What is known besides the quotes."""

    #: NaN if unknown.
    spot: float
    #: Whether the spot holds even where the quotes imply another.
    insisted: bool
    rate: Curve | None
    cash: Cash


class Parity(NamedTuple):
    carry: Carry
    #: The spot that the quotes imply, if that is clearly not the given one. Or else NaN.
    other_spot: float
    #: The robust sum of squared misses, by which two styles of exercise can be compared.
    misfit: float
    #: The standard error of the rate to the last expiry. Infinite unless the quotes determined it.
    rate_error: float


class _Pairs(NamedTuple):
    """Two rows, the puts and the calls, of the strikes used."""

    places: Indices
    #: The expiries that have pairs, and each pair's place among them.
    terms: Indices
    term: Indices
    first_forwards: Floats


def implied_carry(quotes: Usable, american: Flags, given: Given) -> Parity:
    """Gauss and Newton's method on call − put = discount × (forward − strike) + the premiums."""
    pairs = _pairs(quotes)
    if not len(pairs.terms):
        rate = given.rate or Curve.flat(0.0)
        return Parity(Carry(given.spot, rate, rate, given.cash), np.nan, 0.0, np.inf)
    years, term, early = quotes.years[pairs.terms], pairs.term, american[pairs.places]
    strike, mid = quotes.strike[pairs.places[0]], quotes.mid[pairs.places]
    spread = np.hypot(*quotes.half_spread[pairs.places])
    forwards, doubts = pairs.first_forwards, np.full(len(years), 1e-3)
    rate = given.rate or Curve.flat(0.02)
    carry, other_spot = _smoothed(years, forwards, doubts, rate, given)
    premiums = np.zeros((3, *mid.shape))
    wander = _RATE_DOUBT**2 + _RATE_WANDER**2 * np.minimum.outer(years, years)
    stiffness = np.linalg.inv(wander)
    for round in range(_MOST_STEPS):
        # Borrowing and dividends are seldom negative, so the rate is likely just over the growth.
        likely = max(float(carry.growth.rates[-1]), 0.0) + 0.005
        rates = np.full(len(years), likely) if round == 0 and not given.rate else rate.at(years)
        discount = np.exp(-rates * years)[term]
        if early.any():
            market = (carry.spot, years[term], forwards[term], rates[term], given.cash)
            premiums = early * _premiums(strike, mid - premiums[0], *market)
        premium, by_forward, by_rate = premiums[:, 1] - premiums[:, 0]
        intrinsic = discount * (forwards[term] - strike)
        miss = mid[1] - mid[0] - premium - intrinsic
        scale = spread + PREMIUM_DOUBT * premiums[0].sum(axis=0)
        typical = max(1.0, 2 * float(np.median(np.abs(miss / scale))))
        weight = 3 / ((typical * scale) ** 2 + miss**2)
        # Where exercise is certain, the premium hides the forward altogether.
        level = discount * forwards[term]
        slopes = np.array(
            [np.maximum(level + by_forward, 0.2 * level), by_rate - years[term] * intrinsic]
        )
        (ff, fr, rr), (f, r) = (
            [np.bincount(term, weight * a * b) for a, b in products]
            for products in (slopes[[[0, 0], [0, 1], [1, 1]]], [(x, miss) for x in slopes])
        )
        rate_step = np.zeros(len(years))
        if not given.rate:
            pull = r - fr * f / ff + stiffness @ (likely - rates)
            rate_step = np.linalg.solve(stiffness + np.diag(rr - fr**2 / ff), pull).clip(
                -0.05, 0.05
            )
            rate = Curve(years, (rates + rate_step).clip(-0.02, 0.9))
        step = ((f - fr * rate_step) / ff).clip(-0.05, 0.05)
        forwards, doubts = forwards * np.exp(step), np.asarray(ff**-0.5, float)
        carry, other_spot = _smoothed(years, forwards, doubts, rate, given)
        moved = slopes[0] * step[term] + slopes[1] * rate_step[term]
        if round and np.max(np.abs(moved) / scale) < 0.2:
            break
    surprise = 0.0 if given.rate else (rates - likely) @ stiffness @ (rates - likely)
    misfit = float(3 * np.log1p((miss / spread) ** 2).sum() + surprise)
    error = float(np.linalg.inv(stiffness + np.diag(rr - fr**2 / ff))[-1, -1] ** 0.5)
    determined = not given.rate and error < _RATE_DOUBT / 2
    return Parity(carry, other_spot, misfit, error if determined else np.inf)


def _pairs(quotes: Usable) -> _Pairs:
    """The strikes nearest the money, and a few within about 1.5 deviations that show the rate."""
    puts = quotes.paired_puts
    put, call, strike = quotes.mid[puts], quotes.mid[puts + 1], quotes.strike[puts]
    puts = puts[put < strike]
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
    strike: Floats,
    european: Floats,
    spot: float,
    years: Floats,
    forward: Floats,
    rate: Floats,
    cash: Cash,
) -> Floats:
    """Of the puts and the calls: the premium, and its slopes in the log forward and in the rate."""
    call = strike > forward
    outside = np.where(call, european[1], european[0]) * np.exp(rate * years)
    volatility = batch_volatilities(outside, 2.0 * call - 1, forward, strike, years)
    volatility = np.nan_to_num(volatility, nan=1e-3).clip(1e-3, 10)
    bump = 1e-3
    rates = rate + bump * np.array([0, 0, 1])[:, None, None]
    growths = growth_to(forward, years, spot, cash) + bump * np.array([0, 1, 0])[:, None, None]
    signs = np.array([[-1.0], [1.0]])
    found = exercise_premium(signs, spot, strike, years, volatility, rates, rates - growths, cash)
    return np.array(
        [found[0], (found[1] - found[0]) / (bump * years), (found[2] - found[0]) / bump]
    )


def _smoothed(
    years: Floats, forwards: Floats, doubts: Floats, rate: Curve, given: Given
) -> tuple[Carry, float]:
    """The log forward as a line in time plus a random walk, of which `forwards` are noisy readings.

    Its start is the spot. Expiries with wide spreads lean on their neighbours.
    """
    rates = rate.at(years)
    paid = paid_by(given.cash, years, rates)
    readings = np.log(forwards + paid) - rates * years
    prior = _GROWTH_DOUBT**2 * np.outer(years, years)
    prior += _GROWTH_WANDER**2 * np.minimum.outer(years, years)
    precision = np.linalg.inv(prior + np.diag(doubts**2))
    implied = float(np.exp(precision.sum(axis=0) @ readings / precision.sum()))
    agrees = abs(np.log(given.spot / implied)) < 2.5 / np.sqrt(precision.sum())
    spot = given.spot if agrees or given.insisted else implied
    surprises = precision @ (readings - np.log(spot if agrees else implied))
    # Never beyond the quotes' own doubt, since a dividend that was not declared is a real step.
    change = (-(doubts**2) * surprises).clip(-doubts, doubts)
    growth = growth_to((forwards + paid) * np.exp(change) - paid, years, spot, given.cash)
    # Beyond the last expiry the forward follows the line.
    last, far = years[-1], years[-1] + 100
    slope = rates[-1] + _GROWTH_DOUBT**2 * years @ surprises * last / (last + 0.02)
    curve = Curve(np.r_[years, far], np.r_[growth, (growth[-1] * last + slope * 100) / far])
    other = np.nan if agrees or np.isnan(given.spot) else implied
    return Carry(spot, rate, curve, given.cash), other
