"""The profit of contracts by the next date, per share, in each scenario of an outlook."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Flags
from .._volatility.formulas import batch_prices
from .contracts import Contracts
from .draws import SCENARIOS
from .marks import from_chain, running, settled_delta, share_price
from .outlook import MONEYNESS, Outlook, term_scale

#: A contract's own noise: this much of its half spread,
SPREAD_NOISE = 0.4
#: and this much of a month's volatility.
VOLATILITY_NOISE = 0.004

#: The tilt and the bend act no further from the money than these deviations.
_WINGS = (-3.0, 2.5)
#: The prices at which the right to exercise early is valued.
_NODES = 15
#: So many contracts' scenarios stay in the processor's cache.
_AT_ONCE = 24


class Revaluation:
    def __init__(self, outlook: Outlook) -> None:
        self.outlook, self.surface = outlook, outlook.surface
        self._step = float(self.surface.years(outlook.next_day))
        cash = [(years - self._step, amount) for years, amount in self.surface.cash]
        self._cash_left = [(years, amount) for years, amount in cash if years > 1e-9]
        self._paid = sum(amount for years, amount in cash if -self._step < years <= 1e-9)
        self.share_profits: Floats = share_price(self.surface) * (outlook.growth - 1)

    def profits(self, contracts: Contracts) -> Floats:
        """A row per contract. Each has a mean of zero, so nothing is bought for being cheap."""
        found = np.empty((len(contracts), SCENARIOS))
        live = running(self.surface, contracts)
        found[~live] = settled_delta(self.surface, contracts)[~live, None] * self.share_profits
        for expiry in np.unique(contracts.expiry[live]):
            rows = np.flatnonzero(contracts.expiry == expiry)
            rows = rows[np.argsort(contracts.sign[rows], kind="stable")]
            volatilities = self.surface.volatility(contracts.strike[rows], expiry)
            for start in range(0, len(rows), _AT_ONCE):
                part = slice(start, start + _AT_ONCE)
                values = self._values(contracts[rows[part]], volatilities[part], expiry)
                found[rows[part]] = values - values.mean(axis=1, keepdims=True)
        return found

    def noise(self, contracts: Contracts) -> Floats:
        """The variance of what moves one contract's mark and no other's."""
        surface, found = self.surface, np.zeros(len(contracts))
        live = running(surface, contracts)
        if not live.any():
            return found
        options, chain = contracts[live], surface.chain
        strike, expiry = options.strike, options.expiry
        forward = surface.forward(expiry)
        deviation = surface.volatility(strike, expiry) * np.sqrt(surface.years(expiry))
        above = np.log(forward / strike) / deviation + deviation / 2
        vega = forward * deviation * np.exp(-(above**2) / 2) / np.sqrt(2 * np.pi)
        days = surface.sessions.count(surface.day, expiry)
        mid = from_chain(chain.mid, options)
        half = mid - from_chain(chain.bid, options)
        # A mid that lies off the surface tends to return to it.
        miss = mid - surface.price(options.sign, strike, expiry, options.american)
        found[live] = np.nan_to_num((SPREAD_NOISE * half) ** 2 + miss**2)
        found[live] += (VOLATILITY_NOISE * term_scale(days) * vega) ** 2
        return found

    def _values(self, options: Contracts, volatilities: Floats, expiry: np.datetime64) -> Floats:
        surface = self.surface
        sign, strike = options.sign[:, None], options.strike[:, None]
        forwards = self._forwards(self.outlook.growth, expiry)
        if self.outlook.days(expiry) == 1:
            return np.maximum(sign * (forwards - strike), 0)
        smile, years = self.outlook.smile(expiry), float(surface.years(expiry))
        today = np.log(strike / surface.forward(expiry)) / smile.deviation
        moneyness = (np.log(strike) - np.log(forwards)) / smile.width
        logs = np.interp(moneyness, MONEYNESS, smile.shape)
        np.clip(moneyness, *_WINGS, out=moneyness)
        logs += smile.level + moneyness * (smile.tilt + moneyness * (smile.bend / 2))
        logs += np.log(volatilities[:, None] * np.sqrt(years))
        logs -= np.interp(today, MONEYNESS, smile.shape)
        values = batch_prices(sign, forwards, strike, 1.0, np.exp(logs))
        values *= np.exp(-surface.rate(expiry) * (years - self._step))
        early = options.american & self._may_pay_early(options.sign, expiry)
        if early.any():
            exercised = sign[early] * (self._spots(self.outlook.growth, expiry) - strike[early])
            premiums = self._premiums(options[early], logs[early], expiry)
            values[early] = np.maximum(values[early] + premiums, exercised)
        return values

    def _forwards(self, growth: Floats, expiry: np.datetime64) -> Floats:
        surface = self.surface
        carry = np.exp((surface.rate(expiry) - surface.dividend(expiry)) * surface.years(expiry))
        forwards = surface.forward(expiry) + surface.spot * carry * (growth - 1)
        return np.asarray(np.maximum(forwards, 1e-6 * surface.spot))

    def _spots(self, growth: Floats, expiry: np.datetime64) -> Floats:
        surface = self.surface
        carry = np.exp((surface.rate(expiry) - surface.dividend(expiry)) * self._step)
        spots = surface.spot * carry * growth - self._paid
        return np.asarray(np.maximum(spots, 1e-6 * surface.spot))

    def _may_pay_early(self, sign: Floats, expiry: np.datetime64) -> Flags:
        surface = self.surface
        rate, dividend = surface.rate(expiry), surface.dividend(expiry)
        cash = any(
            years + self._step <= surface.years(expiry) + 1e-9 for years, _ in self._cash_left
        )
        return np.where(sign > 0, cash or dividend > 0 or rate < 0, rate > 0 or dividend < 0)

    def _premiums(self, options: Contracts, logs: Floats, expiry: np.datetime64) -> Floats:
        """The American price less Black's, where the log deviations are `logs`.

        It is computed on a grid of prices by three volatilities, and interpolated.
        """
        surface = self.surface
        sign, strike = options.sign[:, None, None], options.strike[:, None, None]
        years, rate = float(surface.years(expiry)) - self._step, surface.rate(expiry)
        middle, reach = logs.mean(axis=1, keepdims=True), 2 * logs.std(axis=1, keepdims=True)
        deviations = np.exp(middle + reach * [-1, 0, 1])[:, :, None]
        growth, weights = self._grid
        american = batch_prices(
            sign,
            self._spots(growth, expiry),
            strike,
            years,
            deviations / np.sqrt(years),
            rate,
            surface.dividend(expiry),
            True,
            self._cash_left,
            rough=True,
        )
        black = batch_prices(sign, self._forwards(growth, expiry), strike, 1.0, deviations)
        low, mid, high = (american - np.exp(-rate * years) * black).transpose(1, 0, 2)
        away = np.clip((logs - middle) / reach, -2.5, 2.5)
        slope, bend = (high - low) / 2 @ weights, ((high + low) / 2 - mid) @ weights
        return np.asarray(mid @ weights + away * (slope + away * bend))

    @cached_property
    def _grid(self) -> tuple[Floats, Floats]:
        """Growths that span the scenarios, and each scenario's weights for cubic interpolation."""
        returns = np.log(self.outlook.growth)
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
