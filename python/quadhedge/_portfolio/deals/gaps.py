"""How far a surface's prices lie from a calibrated model's, on dates that have no quotes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.convert import Floats
from ..._fitting.calibration.result import Calibration
from ..._hedging.setup import make_setup
from ..._hedging.solution import Solution
from ..._marketdata.days import Day, Days
from ..._volatility.clock import trading_time
from ..holdings import Holding
from ..underlyings import Underlying
from .terms import Option, as_sum

#: A European's price under a model with no drift does not depend on them.
_STEPS = 2


def over(market: dict[str, Any], years: float) -> dict[str, Any]:
    """The same forwards and discounting, with the model's clock running for so many years."""
    pace = market["maturity"] / years
    return market | {"maturity": years} | {x: market[x] * pace for x in ("rate", "dividend")}


def years_until(underlying: Underlying, fit: Calibration, day: Day) -> float:
    """The model's time: as it was fitted on the quoted expiries, and by trading days between.

    So it runs as the surface's does. A fit by the calendar would give a weekend two days' variance.
    """
    surface = underlying.surface
    if fit._trading_time:
        return float(fit.market(day, 1)["maturity"])
    time, clock = trading_time(surface.sessions, surface.day, day), surface.clock
    quoted = np.r_[0, surface.years(surface.expiries)]
    return float(np.interp(time, clock.times, quoted) * max(time / clock.times[-1], 1))


def _gap(
    underlying: Underlying,
    sign: Floats,
    strike: Floats,
    units: Floats,
    day: Day,
    years: float | None = None,
) -> float:
    """The surface's price of Europeans of one expiry, less the model's over so many `years`."""
    fit = underlying.calibration(0)
    payoff = as_sum([Option(*x, _STEPS, False) for x in zip(units, sign, strike, strict=True)])
    market = over(fit.market(day, _STEPS), years or years_until(underlying, fit, day))
    (solved,) = Solution._solve(fit.model, [payoff], make_setup(**market), None)
    return float(units @ underlying.surface.price(sign, strike, day, False)) - solved.price


def extrapolation(underlying: Underlying, options: Holding) -> float:
    """The gap on those of the options that expire after the last quotes."""
    contracts, found = options.contracts, 0.0
    for day in np.unique(contracts.expiry[contracts.expiry > underlying.surface.expiries[-1]]):
        rows = contracts.expiry == day
        terms = contracts.sign[rows], contracts.strike[rows], options.units[rows]
        found += _gap(underlying, *terms, day)
    return found


def interpolation(underlying: Underlying, options: Holding, days: Days) -> float:
    """What to add to the surface's price of those that expire between two quoted expiries.

    A barrier magnifies any error in the shape of an interpolated smile. The model knows better how
    that shape changes with time, so it is the gap to the model that is interpolated. `days`
    are the deal's, which its solve takes to be equally far apart.
    """
    surface, contracts, found = underlying.surface, options.contracts, 0.0
    quoted = surface.expiries
    step = years_until(underlying, underlying.calibration(0), days[-1]) / (len(days) - 1)
    for day in np.setdiff1d(contracts.expiry[contracts.expiry < quoted[-1]], quoted):
        place, rows = int(np.searchsorted(quoted, day)), contracts.expiry == day
        sign, strike, units = contracts.sign[rows], contracts.strike[rows], options.units[rows]
        around, variance = quoted[max(place - 1, 0) : place + 1], surface.variance(day)
        ends = np.r_[0, surface.variance(around)][-2:]
        share = (variance - ends[0]) / max(ends[1] - ends[0], 1e-12)
        for weight, other in zip((share, 1 - share), around[::-1], strict=False):
            scale = np.sqrt(surface.variance(other) / variance)
            alike = surface.forward(other) * (strike / surface.forward(day)) ** scale
            found += weight * _gap(underlying, sign, alike, units, other) / scale
        found -= _gap(underlying, sign, strike, units, day, step * int(np.searchsorted(days, day)))
    return float(found)
