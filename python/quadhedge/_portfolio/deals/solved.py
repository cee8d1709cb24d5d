"""The remainder of a payoff on one asset, under a model that is calibrated to its chain."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ... import _core
from ..._base.convert import Floats
from ..._claims.contracts import American, levels_of
from ..._claims.payoffs import Payoff
from ..._fitting.calibration.result import Calibration
from ..._hedging.methods import Convolution
from ..._hedging.points import Points
from ..._hedging.setup import make_setup
from ..._hedging.solution import Solution
from ..._marketdata.days import Days
from ..contracts import Rows
from ..underlyings import Underlying
from .gaps import over, years_until
from .joint_law import JointLaw
from .payments import Paths, payments
from .remainders import scenario_shifts, volatility_until
from .replication import replicate
from .terms import as_sum, observed

#: Of the spot. The error is seldom a hundredth of this.
_TOLERANCE = 1e-4
#: The prices that are simulated to choose the options.
_PRICES = 1.2e6
#: Up to this shift of volatility, values lie on a parabola through three solves.
_SHIFT = 0.05
_POINT = np.array([0.01])
#: The returns at which values are kept, in units of the bump. They include -1, 0 and 1.
_MOVES = np.sinh(np.arcsinh(1) / 32 * np.arange(-220, 221))
#: In the same units, the returns at which two models are compared.
_NEARBY = np.linspace(-4, 4, 5)


class Solved:
    """A solve's tables take hundreds of megabytes, so only what is read from them is kept."""

    def __init__(self, payoff: Payoff, underlying: Underlying, days: Days, close: float) -> None:
        surface, outlook = underlying.surface, underlying.outlook
        law = JointLaw([surface], np.eye(1), days, observed(payoff, len(days) - 1), _PRICES)
        self.options = replicate(payoff, law).options
        self.bumps = np.array([0.5 * outlook.deviation])
        self._payoff = payoff - as_sum(self.options[0])
        self._underlying, self._days, self._fit = underlying, days, underlying.calibration(0)
        self._volatility = volatility_until(underlying, days[-1])

        # The quotes may imply a spot past a barrier that the close has not reached.
        barriers = levels_of(payoff).get("barrier", ())
        across = any((level - close) * (level - surface.spot) <= 0 for level in barriers)
        self._start = close if across else surface.spot

        solution, spot = self._solve(), np.array([surface.spot])
        self._curves = {0.0: self._curve(solution)}
        self.value = float(self._today(0.0, 0 * spot)[0])
        self.decay = float(self._later(solution, spot, spot, 0 * spot)[0]) - self.value
        spots = surface.forward(days[1]) * outlook.growth
        self._tomorrow = self._later(solution, spot, spots, scenario_shifts(underlying, days[-1]))

    @cached_property
    def uncertainty(self) -> float:
        """The widest gap to a second model near the spot, since at one price the two may cross."""
        rival, moves = self._solve(fit=self._underlying.calibration(1)), _NEARBY * self.bumps
        values = _values(rival, 0, self._underlying.surface.spot * np.exp(moves))
        return float(np.abs(values - self._today(0.0, np.expm1(moves))).max())

    def shocked(self, moves: Floats, shifts: Floats) -> Floats:
        shift, reach = float(shifts[0]), min(_SHIFT, self._volatility / 2)
        if not 0 < abs(shift) < reach:
            return self._today(shift, moves[:, 0])
        down, middle, up = (self._today(side * reach, moves[:, 0]) for side in (-1, 0, 1))
        x = shift / reach
        return middle + x * (up - down) / 2 + x**2 * (up - 2 * middle + down) / 2

    def after(self, cases: Sequence[tuple[Floats, Floats]]) -> Floats:
        solution = self._solve()
        return np.concatenate([self._later(solution, x[:-1, 0], x[-1], s) for x, s in cases])

    def tomorrow(self, orders: Rows) -> Floats:
        return np.broadcast_to(self._tomorrow, orders.shape)

    def _solve(self, shift: float = 0.0, fit: Calibration | None = None) -> Solution:
        """Volatility is shifted by running the model's clock faster."""
        fit, scale = fit or self._fit, max(1 + shift / self._volatility, 0.2)
        market = fit.market(self._days[-1]) | {"spot": self._start}
        market = over(market, years_until(self._underlying, fit, self._days[-1]) * scale**2)
        market["earnings"] = {step: x * scale for step, x in market.get("earnings", {}).items()}
        setup, method = make_setup(**market), Convolution(_TOLERANCE)
        return Solution._solve(fit.model, [self._payoff], setup, method)[0]

    def _curve(self, solution: Solution) -> tuple[Floats, Floats]:
        """Returns, and the values after them."""
        moves = _MOVES * self.bumps
        moves = np.r_[-0.9999, moves[(moves > -0.99) & (moves < 99)], 100]
        return moves, _values(solution, 0, self._underlying.surface.spot * (1 + moves))

    def _today(self, shift: float, moves: Floats) -> Floats:
        if shift not in self._curves:
            self._curves[shift] = self._curve(self._solve(shift))
        return np.interp(moves, *self._curves[shift])

    def _later(self, solution: Solution, past: Floats, spots: Floats, shifts: Floats) -> Floats:
        step, last = len(past), len(self._days) - 1
        states, vega = self._states(shifts, solution.maturity), 0 * spots
        if states is None and step < last and np.any(shifts):
            # The model has no variance to move, so today's vega at each price stands in.
            moves = (spots / self._underlying.surface.spot - 1)[:, None]
            vega = (self.shocked(moves, _POINT) - self.shocked(moves, -_POINT)) / (2 * _POINT)
        if self._payoff._has(American) and step < last:
            # It is taken to be unexercised, so time passes as on a path that stays at the spot.
            # The variance stays too, which the model's filter would lower on such a path.
            still = None if states is None else np.full(step, self._fit.state)
            path = np.full((1, step + 1, 1), solution.spot)
            ledger = _core.ledger(solution._core, path, 0.0, still)[0]
            decay = ledger[-2][-1] + sum(ledger[-1]) - self.value
            return _values(solution, 0, spots, states) + decay + vega * shifts
        prices = np.vstack([np.repeat(past[:, None], len(spots), axis=1), spots])
        flows = payments(self._payoff, Paths(np.arange(step + 1), prices[None]), last)
        paid: Floats = sum((x for date, x in flows.items() if date <= step), np.zeros(len(spots)))
        if step >= last:
            return paid
        return paid + _values(solution, step, spots, states, past) + vega * shifts

    def _states(self, shifts: Floats, years: float) -> Floats | None:
        """The variances that shift the volatility until expiry so much, within reason."""
        if (state := self._fit.state) is None:
            return None
        decay, usual = self._fit.model._arguments["kappa"] * years, self._volatility**2
        change = ((self._volatility + shifts) ** 2 - usual) * decay / -np.expm1(-decay)
        return np.asarray(np.clip(state + change, 0.2 * state, 4 * max(state, usual)))


def _values(
    solution: Solution, step: int, spots: Floats, states: Any = None, past: Any = None
) -> Floats:
    """Without the warning for the few scenarios that lie beyond its range."""
    points = Points(solution.model, spots, states, past=past)
    return solution._core.value(step, points.spot, points.state, points.past)[0]
