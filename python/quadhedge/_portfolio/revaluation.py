"""The profit of contracts by the next date, per share, in each scenario of an outlook."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._base.convert import Floats
from .._volatility.formulas import batch_prices
from .contracts import Contracts
from .draws import SCENARIOS
from .marks import from_chain, running, settled_delta, share_price
from .outlook import MONEYNESS, Outlook, term_scale

#: A contract's own noise: this much of its half spread,
SPREAD_NOISE = 0.4
#: and this much of a month's volatility.
VOLATILITY_NOISE = 0.004

#: In deviations from the money: the ends of a smile, and of the effect of its tilt and bend.
_BOUNDS = (MONEYNESS[0], MONEYNESS[-1], -3.0, 2.5)
#: The prices at which the right to exercise early is valued.
_NODES = 15


@dataclass(frozen=True)
class _Expiry:
    """One expiry, as seen on the next date."""

    years: float
    rate: float
    dividend: float
    #: At each node.
    spots: Floats
    forwards: Floats
    #: The rows that the core takes: spot, forward, its log, width, level, tilt and bend.
    by_scenario: Floats
    #: The mean change of the log deviation, and how far from it most scenarios lie.
    drift: float
    reach: float


class Revaluation:
    def __init__(self, outlook: Outlook) -> None:
        self.outlook, self.surface = outlook, outlook.surface
        self._step = float(self.surface.years(outlook.next_day))
        cash = [(years - self._step, amount) for years, amount in self.surface.cash]
        self._cash_left = [(years, amount) for years, amount in cash if years > 1e-9]
        self._paid = sum(amount for years, amount in cash if -self._step < years <= 1e-9)
        self.share_profits: Floats = share_price(self.surface) * (outlook.growth - 1)
        self._nodes, self._weights = _grid(outlook.growth)
        self._expiries: dict[np.datetime64, _Expiry] = {}

    def of(self, contracts: Contracts) -> tuple[Floats, Floats]:
        """A row of profits per contract, and the variance of what moves its mark and no other.

        Each row has a mean of zero, so nothing is bought for being cheap.
        """
        surface = self.surface
        profits, noise = np.empty((len(contracts), SCENARIOS)), np.zeros(len(contracts))
        live = running(surface, contracts)
        profits[~live] = settled_delta(surface, contracts)[~live, None] * self.share_profits
        if live.any():
            options, places = contracts[live], np.flatnonzero(live)
            volatilities = surface.volatility(options.strike, options.expiry)
            deviations = volatilities * np.sqrt(surface.years(options.expiry))
            away = np.log(options.strike / surface.forward(options.expiry))
            noise[live] = self._noise(options, away, deviations)
            for expiry in np.unique(options.expiry):
                rows = np.flatnonzero(options.expiry == expiry)
                terms = (options[rows], away[rows], deviations[rows])
                profits[places[rows]] = self._profits(*terms, expiry)
        return profits, noise

    def _noise(self, options: Contracts, away: Floats, deviations: Floats) -> Floats:
        surface, below = self.surface, away / deviations + deviations / 2
        vega = options.strike * deviations * np.exp(-(below**2) / 2) / np.sqrt(2 * np.pi)
        days = surface.sessions.count(surface.day, options.expiry)
        found: Floats = (VOLATILITY_NOISE * term_scale(days) * vega) ** 2
        mids = from_chain(surface.chain.mid, options)
        if (quoted := np.isfinite(mids)).any():
            some, mids = options[quoted], mids[quoted]
            # A mid that lies off the surface tends to return to it.
            miss = mids - surface.price(some.sign, some.strike, some.expiry, some.american)
            found[quoted] += (SPREAD_NOISE * (mids - surface.chain.bid[some.quote])) ** 2 + miss**2
        return found

    def _profits(
        self, options: Contracts, away: Floats, deviations: Floats, expiry: np.datetime64
    ) -> Floats:
        """Of one expiry. `away` is the log of the strike over today's forward."""
        sign, strike = options.sign, options.strike
        if self.outlook.days(expiry) == 1:
            forwards = self._prices(self.outlook.growth, expiry)[1]
            paid = np.maximum(sign[:, None] * (forwards - strike[:, None]), 0)
            return np.asarray(paid - paid.mean(axis=1, keepdims=True))
        smile, then = self.outlook.smile(expiry), self._expiry(expiry)
        offsets = np.log(deviations) - np.interp(away / smile.deviation, MONEYNESS, smile.shape)
        middles = np.log(deviations) + then.drift
        cash = any(years <= then.years + 1e-9 for years, _ in self._cash_left)
        calls, puts = cash or then.dividend > 0 or then.rate < 0, then.rate > 0 or then.dividend < 0
        early = options.american & np.where(sign > 0, calls, puts)
        premiums = np.zeros((len(options), 3, _NODES))
        if early.any():
            premiums[early] = self._premiums(sign[early], strike[early], middles[early], then)
        terms = np.array([sign, strike, np.log(strike), offsets, middles, then.reach * early]).T
        discount = np.exp(-then.rate * then.years)
        return _core.revalue(
            then.by_scenario, smile.shape, _BOUNDS, discount, self._weights, terms, premiums
        )

    def _premiums(self, sign: Floats, strike: Floats, middles: Floats, then: _Expiry) -> Floats:
        """The American price less Black's at each node, as a parabola through three deviations."""
        sign, strike = sign[:, None, None], strike[:, None, None]
        deviations = np.exp(middles[:, None] + then.reach * np.array([-1, 0, 1]))[:, :, None]
        terms = (strike, then.years, deviations / np.sqrt(then.years), then.rate, then.dividend)
        american = batch_prices(sign, then.spots, *terms, True, self._cash_left, rough=True)
        black = batch_prices(sign, then.forwards, strike, 1.0, deviations)
        parabola = np.array([[0, 1, 0], [-0.5, 0, 0.5], [0.5, -1, 0.5]])
        return np.asarray(parabola @ (american - np.exp(-then.rate * then.years) * black))

    def _expiry(self, expiry: np.datetime64) -> _Expiry:
        if expiry not in self._expiries:
            surface, smile = self.surface, self.outlook.smile(expiry)
            prices = self._prices(np.r_[self._nodes, self.outlook.growth], expiry)
            (spots, forwards), each = prices[:, :_NODES], prices[:, _NODES:]
            shocks = [np.log(each[1]), smile.width, smile.level, smile.tilt, smile.bend]
            self._expiries[expiry] = _Expiry(
                years=float(surface.years(expiry)) - self._step,
                rate=float(surface.rate(expiry)),
                dividend=float(surface.dividend(expiry)),
                spots=spots,
                forwards=forwards,
                by_scenario=np.vstack([each, shocks]),
                drift=float(smile.level.mean()),
                reach=max(2.5 * float(smile.level.std()), 0.1),
            )
        return self._expiries[expiry]

    def _prices(self, growth: Floats, expiry: np.datetime64) -> Floats:
        """Two rows: the spot after any dividend, and the expiry's forward."""
        surface = self.surface
        carry = surface.rate(expiry) - surface.dividend(expiry)
        spots = surface.spot * np.exp(carry * self._step) * growth - self._paid
        grown = surface.spot * np.exp(carry * surface.years(expiry))
        forwards = surface.forward(expiry) + grown * (growth - 1)
        return np.maximum([spots, forwards], 1e-6 * surface.spot)


def _grid(growth: Floats) -> tuple[Floats, Floats]:
    """Growths that span the scenarios, and each scenario's weights for cubic interpolation."""
    returns = np.log(growth)
    unit = 1.5 * returns.std()
    places = np.arcsinh(returns / unit)
    nodes = np.linspace(places.min(), places.max(), _NODES)
    places = (places - nodes[0]) / (nodes[1] - nodes[0])
    first = np.clip(places.astype(int) - 1, 0, _NODES - 4)
    weights = np.zeros((_NODES, SCENARIOS))
    for k in range(4):
        factors = [(places - first - j) / (k - j) for j in range(4) if j != k]
        weights[first + k, np.arange(SCENARIOS)] = np.prod(factors, axis=0)
    return np.exp(unit * np.sinh(nodes)), weights
