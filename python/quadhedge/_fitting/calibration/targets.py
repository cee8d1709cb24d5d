"""The quotes that a model is fitted to, and their volatilities under a model's transform.

A price is Lewis's integral along Re z = 1/2, taken as the gap to Black's price at the volatility of
the money. That gap is smooth and dies in both wings, so the trapezoidal rule suits it. The rule is
a matrix for each expiry, made once, that takes any model's transform to all the strikes' prices.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._marketdata.days import DAY
from ..._volatility.fitted import FittedSurface
from ..._volatility.formulas import GREEKS, batch_greeks, batch_prices, batch_volatilities

#: Calendar days. Nearer expiries price the next few days' news, which no such model knows. They
#: count only where too few others are quoted.
_LEAST_DAYS = 10
#: A quote counts for half when its half spread is this much volatility.
_WIDE_SPREAD = 0.03
#: In deviations at the money: the highest frequency's reciprocal, and the length of the tails. The
#: second has this much log price added, for a crash that is far beyond a short expiry's deviation.
_FINEST, _TAILS, _CRASH = 1 / 45, 14, 1.2
_MOST_FREQUENCIES = 3000
#: A model's price is taken as at least this share of the quote, so that it has a volatility.
_LEAST_SHARE = 1e-4


def chosen_quotes(surface: FittedSurface, quotes: pd.DataFrame) -> pd.DataFrame:
    """For each strike and expiry, the quote out of the money, or else the other one."""
    usable = quotes[(quotes["left_out"] == "") & quotes["implied"].notna()]
    expiry = usable["expiry"].to_numpy().astype(DAY)
    outside = (usable["type"] == "call") == (usable["strike"] >= surface.forward(expiry))
    spread = usable["implied_ask"] - usable["implied_bid"]
    # In the money, a price tells the volatility only where it is well above the intrinsic value.
    ranked: pd.DataFrame = usable.assign(outside=outside)[outside | (spread < _WIDE_SPREAD)]
    ranked = ranked.sort_values(["expiry", "strike", "outside"], ascending=[True, True, False])
    ranked = ranked.drop_duplicates(["expiry", "strike"]).drop(columns="outside")
    days = (ranked["expiry"] - pd.Timestamp(surface.day)).dt.days
    later = ranked[days >= _LEAST_DAYS]
    return later if later["expiry"].nunique() >= 2 else ranked


class Targets:
    """Prices are those of options out of the money, undiscounted and in units of the forward."""

    def __init__(self, surface: FittedSurface, quotes: pd.DataFrame) -> None:
        expiry = quotes["expiry"].to_numpy().astype(DAY)
        self.expiries, firsts, counts = np.unique(expiry, return_index=True, return_counts=True)
        self.volatility: Floats = quotes["implied"].to_numpy()
        half_spread = (quotes["implied_ask"] - quotes["implied"]).fillna(1.0).to_numpy()
        self.weight: Floats = 1 / np.hypot(1, half_spread / _WIDE_SPREAD)
        self._strike = quotes["strike"].to_numpy() / surface.forward(expiry)
        self._sign, self._years = np.where(self._strike < 1, -1.0, 1.0), surface.years(expiry)
        self._least = _LEAST_SHARE * self._black(self.volatility)
        self.at_the_money = surface.volatility(surface.forward(self.expiries), self.expiries)
        self._base = self._black(np.repeat(self.at_the_money, counts))

        variances = self.at_the_money**2 * surface.years(self.expiries)
        rules = [
            _rule(self._strike[first : first + count], math.sqrt(variance))
            for first, count, variance in zip(firsts, counts, variances, strict=True)
        ]
        self._matrices = [matrix for _, matrix in rules]
        self.frequencies = np.concatenate([frequencies for frequencies, _ in rules])
        #: How many of the frequencies each expiry has.
        self.sizes = [len(frequencies) for frequencies, _ in rules]
        #: The cumulant of a Gaussian log price whose variance is 1.
        self.gaussian = -(self.frequencies**2 + 0.25) / 2
        self._control = np.exp(np.repeat(variances, self.sizes) * self.gaussian)

    def volatilities(self, transform: Any) -> Floats:
        prices = self._base + self._sums((transform - self._control)[None])[:, 0]
        prices = np.clip(prices, self._least, 0.999 * np.minimum(self._strike, 1))
        return batch_volatilities(prices, self._sign, 1.0, self._strike, self._years)

    def slopes(self, changes: Any, volatilities: Floats) -> Floats:
        """The changes [quote][parameter] of those, from the transform's [parameter][frequency]."""
        found = batch_greeks(self._sign, 1.0, self._strike, self._years, volatilities)
        moving, vega = found[0] > 1.001 * self._least, 100 * found[GREEKS.index("vega")]
        slopes: Floats = self._sums(changes) * (moving / np.maximum(vega, 1e-300))[:, None]
        return slopes

    def _black(self, volatility: Floats) -> Floats:
        return batch_prices(self._sign, 1.0, self._strike, self._years, volatility)

    def _sums(self, transforms: Any) -> Floats:
        parts = np.split(transforms.view(float), 2 * np.cumsum(self.sizes)[:-1], axis=1)
        return np.concatenate([m @ part.T for m, part in zip(self._matrices, parts, strict=True)])


def _rule(strikes: Floats, deviation: float) -> tuple[Floats, Floats]:
    """Frequencies, and the matrix from a transform's real and imaginary parts, in turns."""
    away = np.log(strikes)
    spacing = 2 * np.pi / (np.abs(away).max() + _TAILS * deviation + _CRASH)
    count = min(math.ceil(1 / (_FINEST * deviation * spacing)), _MOST_FREQUENCIES)
    frequencies = spacing * np.arange(count)
    # The last terms fade out, for the laws whose transform dies slowly.
    weights = np.exp(-20 * (np.arange(count) / count) ** 12) * spacing / (frequencies**2 + 0.25)
    weights[0] /= 2
    waves = np.empty((len(strikes), count), complex)
    waves[:, 0], waves[:, 1:] = -np.sqrt(strikes) / np.pi, np.exp(1j * spacing * away)[:, None]
    return frequencies, (np.cumprod(waves, axis=1) * weights).view(float)
