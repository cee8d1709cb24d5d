"""Paths on which every asset has its surface's law on every date, linked by a Gaussian copula.

Each price is a rising function of a Brownian motion that runs on the surface's own clock.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from ..._base.convert import Floats
from ..._marketdata.days import Day, Days
from ..._volatility.fitted import FittedSurface
from .payments import Paths

#: Where a law is tabulated, in deviations of the log price from the forward.
_AWAY = 1.5 * np.sinh(np.linspace(-2.9, 2.3, 161))
_LEAST_CHANCE = 1e-7
_FEWEST_PATHS, _MOST_PATHS = 4096, 65_536


class JointLaw:
    def __init__(
        self,
        surfaces: Sequence[FittedSurface],
        correlation: Floats,
        days: Days,
        steps: Sequence[int],
        size: float,
    ) -> None:
        """`days` are by step. Only `steps` get prices, of which there are about `size` in all."""
        self.surfaces, self.correlation = surfaces, correlation
        self.steps = np.array(sorted({0, *steps}))
        self.days = days[self.steps]
        self._all_days = days
        count = np.clip(size / (len(self.steps) * len(surfaces)), _FEWEST_PATHS, _MOST_PATHS)
        self.count = 2 ** int(np.log2(count))
        self._quantiles = [_quantiles(surface, self.days[1:]) for surface in surfaces]

    def paths(self, past: Floats | None = None) -> Paths:
        """From today's spots, or else from the last of the prices `past`, by step and asset."""
        past = np.array([[one.spot for one in self.surfaces]]) if past is None else past
        first = int(np.searchsorted(self.steps, len(past)))
        prices = np.empty((len(self.surfaces), len(self.steps), self.count))
        prices[:, :first] = past[self.steps[:first]].T[:, :, None]
        now, days = self._all_days[len(past) - 1], self.days[first:]
        root, motions = np.linalg.cholesky(self.correlation), np.zeros(prices[:, 0].shape)
        clocks = np.array([one.variance(np.r_[now, days]) for one in self.surfaces])
        spans = np.sqrt(np.maximum(np.diff(clocks), 1e-12))
        widths = np.sqrt(np.cumsum(spans**2, axis=1))
        forwards = np.array([one.forward(np.r_[now, days]) for one in self.surfaces])
        for place, day in enumerate(days):
            motions += spans[:, place, None] * (root @ self._draws(day))
            for asset, tables in enumerate(self._quantiles):
                width = widths[asset, place]
                away = np.interp(motions[asset] / width, *tables[first + place - 1])
                growth = np.exp(width * away)
                forward = past[-1, asset] * forwards[asset, place + 1] / forwards[asset, 0]
                prices[asset, first + place] = forward / growth.mean() * growth
        return Paths(self.steps, prices)

    def _draws(self, day: Day) -> Floats:
        """A date keeps its draws from one evening to the next, so a profit has little noise."""
        seeds = ([int(day.astype(int)) % 2**32, asset] for asset in range(len(self.surfaces)))
        half = np.array([np.random.default_rng(x).standard_normal(self.count // 2) for x in seeds])
        return np.hstack([half, -half])


def _quantiles(surface: FittedSurface, days: Days) -> list[tuple[Floats, Floats]]:
    """For each date: normal quantiles, and the same ones of the log price, in deviations."""
    dates = days[:, None]
    strikes = surface.forward(dates) * np.exp(_AWAY * np.sqrt(surface.variance(dates)))
    puts = surface.price(-1.0, strikes, dates, False) / surface.discount(dates)
    chances = np.maximum.accumulate(np.diff(puts) / np.diff(strikes), axis=1)
    normal = ndtri(np.clip(chances, _LEAST_CHANCE, 1 - _LEAST_CHANCE))
    return [(row, (_AWAY[1:] + _AWAY[:-1]) / 2) for row in normal]
