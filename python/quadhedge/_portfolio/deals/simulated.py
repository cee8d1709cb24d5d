"""The remainder of a payoff on several assets, on paths that have each surface's law."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from ..._base.convert import Floats
from ..._claims.payoffs import Payoff
from ..._marketdata.days import Days
from ..contracts import Rows
from ..underlyings import Underlying
from .joint_law import JointLaw
from .payments import Paths
from .remainders import scenario_shifts, volatility_until
from .replication import present_value, replicate
from .terms import observed

#: The prices that are simulated.
_PRICES = 8e6
#: A correlation is doubted by this much of its distance from 1.
_CORRELATION_DOUBT = 0.2


class Simulated:
    """Every value is taken on the same draws."""

    def __init__(
        self, payoff: Payoff, underlyings: Sequence[Underlying], correlation: Floats, days: Days
    ) -> None:
        self._payoff, self._days, self._steps = payoff, days, observed(payoff, len(days) - 1)
        surfaces = [one.surface for one in underlyings]
        self._law = JointLaw(surfaces, correlation, days, self._steps, _PRICES)
        self._replication = replicate(payoff, self._law)
        self.options = self._replication.options
        self._spots = np.array([one.spot for one in surfaces])
        self._volatilities = np.array([volatility_until(one, days[-1]) for one in underlyings])
        self.bumps = np.array([2.5 * one.outlook.deviation for one in underlyings])
        self._underlyings = underlyings
        self._known: dict[tuple[float, ...], float] = {}
        self.value = float(self.shocked(np.zeros((1, len(surfaces))), np.zeros(len(surfaces)))[0])

    @cached_property
    def uncertainty(self) -> float:
        law = self._law
        closer = law.correlation + _CORRELATION_DOUBT * (1 - law.correlation)
        other = JointLaw(law.surfaces, closer, self._days, self._steps, _PRICES).paths()
        return float(np.hypot(self._mean(other) - self.value, 2 * self._replication.error))

    def shocked(self, moves: Floats, shifts: Floats) -> Floats:
        keys = [(*point, *shifts) for point in moves.tolist()]
        if new := [key for key in dict.fromkeys(keys) if key not in self._known]:
            prices = self._widened(self._law.paths(), shifts, 1).prices
            for key in new:
                growth = 1 + np.array(key[: len(shifts)])[:, None, None]
                self._known[key] = self._mean(Paths(self._law.steps, prices * growth))
        return np.array([self._known[key] for key in keys])

    @cached_property
    def decay(self) -> float:
        return self._after(np.array([self._spots, self._spots]), 0 * self._spots) - self.value

    def after(self, cases: Sequence[tuple[Floats, Floats]]) -> Floats:
        return np.array([self._after(*case) for case in cases])

    def _after(self, closes: Floats, shifts: Floats) -> float:
        closes = closes[: len(self._days)]
        first = int(np.searchsorted(self._law.steps, len(closes)))
        value = self._mean(self._widened(self._law.paths(closes), shifts, first))
        return value / float(self._law.surfaces[0].discount(self._days[len(closes) - 1]))

    def tomorrow(self, orders: Rows) -> Floats:
        """To second order in the returns and first in the volatilities. On its last day, exact."""
        count, each = len(self._spots), self._underlyings
        own = [x.outlook.growth for x in each], [scenario_shifts(x, self._days[-1]) for x in each]
        growths, shifts = (np.take_along_axis(np.array(rows), orders, axis=1) for rows in own)
        units, pairs = np.eye(count), list(combinations(range(count), 2))
        both = np.array([units[i] + units[j] for i, j in pairs])
        points = np.vstack([units, -units, both, -both]) * self.bumps
        changes = self.shocked(points, np.zeros(count)) - self.value
        up, down, both_up, both_down = np.split(changes, np.cumsum([count, count, len(pairs)]))
        moves = (growths - 1) / self.bumps[:, None]
        found = (up - down)[:, None] / 2 * moves + (up + down)[:, None] / 2 * moves**2
        for (i, j), bend in zip(pairs, both_up + both_down, strict=True):
            cross = (bend - up[i] - down[i] - up[j] - down[j]) / 2 * moves[i] * moves[j]
            found[[i, j]] += cross / 2
        for asset, unit in enumerate(units):
            vega = (self.shocked(np.zeros((1, count)), 0.01 * unit)[0] - self.value) / 0.01
            found[asset] += vega * shifts[asset]
        found += self.value / count
        if len(self._days) == 2:
            forwards = [one.forward(self._days[1]) for one in self._law.surfaces]
            today = np.broadcast_to(self._spots[:, None], growths.shape)
            prices = np.stack([today, np.c_[forwards] * growths], axis=1)
            found += (self._by_path(Paths(self._law.steps, prices)) - found.sum(axis=0)) / count
        return np.take_along_axis(found, np.argsort(orders), axis=1)

    def _widened(self, paths: Paths, shifts: Floats, first: int) -> Paths:
        """The prices from the place `first` on get other volatilities, and keep their means."""
        for asset in np.flatnonzero(shifts):
            prices = paths.prices[asset, first:]
            means = prices.mean(axis=1, keepdims=True)
            powers = (prices / means) ** max(1 + shifts[asset] / self._volatilities[asset], 0.2)
            prices[:] = powers * means / powers.mean(axis=1, keepdims=True)
        return paths

    def _mean(self, paths: Paths) -> float:
        return float(self._by_path(paths).mean())

    def _by_path(self, paths: Paths) -> Floats:
        law = self._law
        found = present_value(self._payoff, paths, law) - self._replication.drift
        for prices, options in zip(paths.prices, self.options, strict=True):
            for one in options:
                place = paths.places(one.step)
                paid = np.maximum(one.sign * (prices[place] - one.strike), 0)
                found -= one.units * law.surfaces[0].discount(law.days[place]) * paid
        return found
