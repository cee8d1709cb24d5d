"""From noisy forwards to the spot and a curve of growth."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._base.convert import Floats
from .._marketdata.rates import Curve
from .carry import BusyDays, Cash, growth_to, paid_by

#: Beliefs that matter only where the quotes say little. The growth is about the rate, or else this.
_USUAL_RATE = 0.02
#: Yearly deviations: of the growth, and of how the log forward wanders from its line.
GROWTH_DOUBT, _WANDER = 0.05, 0.003
#: In standard errors, how far the stated spot may be from the implied one.
_SPOT_TOLERANCE = 2.5
#: By this share a forward may stray from its neighbours, beyond what the spreads explain.
_LEAST_STRAY = 1e-3


@dataclass(frozen=True)
class Given:
    """What is known besides the quotes."""

    #: NaN if unknown.
    spot: float
    #: Whether the spot holds even where the quotes imply another.
    insisted: bool
    rate: Curve | None
    cash: Cash
    busy_days: BusyDays = ()


class Growth(NamedTuple):
    spot: float
    #: The spot that the quotes imply, if that is clearly not the given one. Or else NaN.
    other_spot: float
    curve: Curve
    #: The growth between dividends, declared or not, and its standard error.
    pace: float
    pace_error: float
    #: For each forward, the share that it falls clearly short of the one before, or 0.
    drops: Floats


def fit_growth(years: Floats, forwards: Floats, doubts: Floats, given: Given) -> Growth:
    """The log forward is a line plus a random walk, read with errors of `doubts`.

    It starts from the spot, and expiries with wide spreads lean on their neighbours.
    """
    usual = np.full(len(years), _USUAL_RATE) if given.rate is None else given.rate.at(years)
    paid = paid_by(given.cash, years, usual)
    readings = np.log(forwards + paid) - usual * years
    # A drop says nothing of the line, nor of the spot.
    drops = _drops(years, readings, doubts)
    wandered = _WANDER**2 * years + np.cumsum((10 * drops) ** 2)
    prior = GROWTH_DOUBT**2 * np.outer(years, years) + np.minimum.outer(wandered, wandered)
    precision = np.linalg.inv(prior + np.diag(doubts**2))
    implied = float(np.exp(precision.sum(axis=0) @ readings / precision.sum()))
    agrees = abs(np.log(given.spot / implied)) < _SPOT_TOLERANCE / np.sqrt(precision.sum())
    start = given.spot if agrees else implied
    surprises = precision @ (readings - np.log(start))
    change = (-(doubts**2) * surprises).clip(-doubts, doubts)
    spot = given.spot if given.insisted else start
    growth = growth_to((forwards + paid) * np.exp(change) - paid, years, spot, given.cash)
    # Beyond the last expiry it keeps its average, which a few days cannot tell.
    last, far = years[-1], 100
    later = usual[-1] + (readings[-1] + change[-1] - np.log(start)) * last / (last**2 + 0.003)
    curve = Curve(
        np.r_[years, last + far], np.r_[growth, (growth[-1] * last + later * far) / (last + far)]
    )
    pace = usual[-1] + GROWTH_DOUBT**2 * years @ surprises
    known = years @ precision @ years
    if not agrees:
        known -= (precision.sum(axis=0) @ years) ** 2 / precision.sum()
    error = GROWTH_DOUBT * max(float(1 - GROWTH_DOUBT**2 * known), 0.0) ** 0.5
    other_spot = np.nan if agrees or np.isnan(given.spot) else implied
    return Growth(spot, other_spot, curve, float(pace), float(error), drops)


def out_of_line(years: Floats, readings: Floats, doubts: Floats) -> list[int]:
    """The log forwards that no dividend explains: a rise, or a drop that is made up again.

    If there are many, as on futures with seasons, the curve is taken as it is.
    """
    kept, found = np.arange(len(years)), list[int]()
    while len(kept) >= 3:
        spans, gains = np.diff(years[kept]), np.diff(readings[kept])
        noise = _LEAST_STRAY + GROWTH_DOUBT * spans + 4 * (doubts[kept][1:] + doubts[kept][:-1])
        pace = max(float(np.median(np.r_[gains / spans, _USUAL_RATE])), 0.0)
        steps = (gains - pace * spans) / noise
        if steps[rise := int(np.argmax(steps))] < 1:
            break
        if len(found) >= max(len(years) // 5, 1):
            return []
        # One end of the rise is wrong: the one with a drop, or nothing, on its other side.
        before, after = np.r_[-1, steps, -1][[rise, rise + 2]]
        if min(before, after) > -1:
            break
        found.append(int(kept[rise + (after < before)]))
        kept = kept[kept != found[-1]]
    return found


def _drops(years: Floats, readings: Floats, doubts: Floats) -> Floats:
    """How far each forward falls clearly short of the one before, as by an undeclared dividend."""
    spans, gains = np.diff(years), np.diff(readings)
    paces = np.sort(np.r_[gains / spans, 0.0])
    noise = np.sqrt(9 * (doubts[1:] ** 2 + doubts[:-1] ** 2) + _WANDER**2 * spans)
    shortfalls = min(paces[len(paces) // 2], GROWTH_DOUBT) * spans - gains
    return np.append(0.0, np.where(shortfalls > noise, shortfalls, 0.0))
