"""The remainder of a payoff on several assets, on paths that have each surface's law."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import combinations

import numpy as np

from ..._base.convert import Floats
from ..._claims.payoffs import Payoff
from ..._marketdata.days import Days
from ..contracts import Rows
from ..draws import SCENARIOS
from ..underlyings import Underlying
from .joint_law import JointLaw
from .payments import Paths, payments
from .remainders import scenario_shifts, volatility_until
from .replication import present_value, replicate
from .terms import observed

#: The prices that are simulated.
_PRICES = 8e6
#: A correlation is doubted by this much of its distance from 1.
_CORRELATION_DOUBT = 0.2
#: Of the correlation's eigenvalues, for bumps. A shorter bump would magnify the paths' noise.
_LEAST_SPREAD = 0.1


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
        """What tomorrow's closes pay or decide is exact. What is left then is expanded in them."""
        each, law = self._underlyings, self._law
        own = [x.outlook.growth for x in each], [scenario_shifts(x, self._days[-1]) for x in each]
        growths, shifts = (np.take_along_axis(np.array(rows), orders, axis=1) for rows in own)
        forwards = np.array([one.forward(self._days[1]) for one in law.surfaces])
        closes = forwards[:, None] * growths
        today = np.broadcast_to(self._spots[:, None], closes.shape)
        first_day = Paths(np.arange(2), np.stack([today, closes], axis=1))
        if len(self._days) == 2:
            found = _by_asset(self._by_path(first_day), growths)
        elif (stages := self._stages(first_day)).any():
            found = _by_asset(self._by_stage(stages, forwards, growths, shifts), growths)
        else:
            found = self._expanded(self.shocked, growths, shifts)
        return np.take_along_axis(found, np.argsort(orders), axis=1)

    def _stages(self, first_day: Paths) -> Rows:
        """By scenario, a number from 0. It tells which calls, barriers and payments came."""
        flows = (
            payments(part, first_day, step or len(self._days) - 1)
            for _, part, step in self._payoff._terms()
        )
        paid = [one.get(1, np.zeros(SCENARIOS)) != 0 for one in flows]
        events = np.array([*paid, *(stop == 1 for stop in first_day.stops)])
        return np.unique(events, axis=1, return_inverse=True)[1].ravel()

    def _by_stage(self, stages: Rows, forwards: Floats, growths: Floats, shifts: Floats) -> Floats:
        """Within a stage the value is smooth, so one of its closes can stand in for them all."""
        steps, closes = self._law.steps, forwards[:, None] * growths
        later = self._law.paths(np.array([self._spots, forwards])).prices

        def paths(prices: Floats, growth: Floats, fixing: Floats) -> Paths:
            found = prices * growth[:, None]
            found[:, 0], found[:, 1] = prices[:, 0], fixing
            return Paths(steps, found)

        def values(fixing: Floats, moves: Floats, shift: Floats) -> Floats:
            prices = self._widened(Paths(steps, later.copy()), shift, 2).prices
            return np.array([self._mean(paths(prices, 1 + x[:, None], fixing)) for x in moves])

        found, fixings = np.empty(SCENARIOS), np.empty(closes.shape)
        for rows in (stages == stage for stage in range(stages.max() + 1)):
            fixings[:, rows] = fixing = closes[:, rows][:, :1]
            own = self._expanded(partial(values, fixing), growths[:, rows], shifts[:, rows])
            found[rows] = own.sum(axis=0)
        # A close may also count by its size: in a payment, or in an Asian's mean.
        turns = np.arange(self._law.count) % SCENARIOS
        true, stand_in = (
            self._by_path(paths(later, growths[:, turns], x[:, turns])) for x in (closes, fixings)
        )
        return np.asarray(found + (true - stand_in).reshape(-1, SCENARIOS).mean(axis=0))

    def _expanded(
        self, values: Callable[[Floats, Floats], Floats], growths: Floats, shifts: Floats
    ) -> Floats:
        """By asset, to second order in the returns and first in the volatilities.

        The prices are bumped together, as they tend to move. One alone would pass kinks, such as
        a change of the worst, that tomorrow will hardly reach.
        """
        count = len(self._spots)
        sizes, axes = np.linalg.eigh(self._law.correlation)
        ways = (axes * np.sqrt(np.maximum(sizes, _LEAST_SPREAD))) @ axes.T * self.bumps
        units, pairs = np.eye(count), list(combinations(range(count), 2))
        both, still = np.array([units[i] + units[j] for i, j in pairs]), np.zeros((1, count))
        points = np.vstack([still, units, -units, both, -both]) @ ways
        middle, others = np.split(values(points, still[0]), [1])
        ends = np.cumsum([count, count, len(pairs)])
        up, down, both_up, both_down = np.split(others - middle, ends)
        moves = np.linalg.solve(ways.T, growths - 1)
        found = middle + (up - down) / 2 @ moves + (up + down) / 2 @ moves**2
        for (i, j), bend in zip(pairs, both_up + both_down, strict=True):
            found += (bend - up[i] - down[i] - up[j] - down[j]) / 2 * moves[i] * moves[j]
        vegas = np.array([values(still, 0.01 * unit) - middle for unit in units]) / 0.01
        return np.asarray(_by_asset(found, growths) + vegas * shifts)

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


def _by_asset(values: Floats, growths: Floats) -> Floats:
    """Each asset gets what its return explains, and an equal share of the rest."""
    moves = growths - growths.mean(axis=1, keepdims=True)
    found = np.linalg.lstsq(moves.T, values, rcond=None)[0][:, None] * moves
    return np.asarray(found + (values - found.sum(axis=0)) / len(moves))
