"""Scenarios of one underlying's price and smiles on the next trading date.

A smile is the logarithm of the volatility against moneyness in at-the-money deviations. It keeps
that shape as the price moves and time passes. Its level follows the return by the skew, rises
after a large move of either sign, and falls by the variance of any news that came. Its level, tilt
and bend then get shocks of their own. docs/evidence.md says where the constants come from.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from .._base.convert import Floats
from .._volatility.fitted import FittedSurface
from .draws import TERMS, draws, jumps

#: The move of the at-the-money volatility with the price, over the smile's slope: Bergomi's ratio.
STICKINESS = 1.5
#: The rise of a month's log volatility for each deviation of a large move.
EXCITEMENT = 0.03
#: How much wider falls are than rises, for each unit of skew.
ASYMMETRY = 1.5
#: The daily deviations of a month's level, tilt and bend.
SHOCKS = (0.031, 0.012, 0.010)
#: A smile with few and wide quotes wanders. Each shock has also this much of its looseness.
WANDER = (0.8, 1.5, 2.5)
#: SHOCKS go as the days to expiry to minus this power.
DECAY = 0.45
#: So many doublings of the days apart, the shocks to two expiries have a correlation of 1 / e.
REACHES = (7.0, 3.0, 3.0)
#: On the day of news the level's shock is so many times as large.
NEWS_SHOCKS = 2.0
#: News that the quotes cannot size is taken for the variance of so many ordinary days.
USUAL_NEWS = 10.0
#: Few firms report between Friday's close and Monday's, so undeclared news is less likely then.
MONDAY = 0.3

#: Where a smile is tabulated, in deviations from the forward.
MONEYNESS = np.arange(-6, 5.01, 0.25)
_MONTH = 21
_FEWEST_DAYS = 3
_LOOSEST = 0.06


@dataclass(frozen=True)
class News:
    """A jump that comes on one of the trading dates from `first` to `last`."""

    first: np.datetime64
    last: np.datetime64
    variance: float
    declared: bool
    #: Whether the quotes gave the variance.
    implied: bool


@dataclass(frozen=True)
class Smile:
    """One expiry. All but `deviation` and `shape` are by scenario."""

    #: Today's at-the-money deviation until the expiry.
    deviation: float
    #: The log of the deviation at each of MONEYNESS, over that.
    shape: Floats
    #: Tomorrow's at-the-money deviation before any shock: the unit of its moneyness.
    width: Floats
    #: The log of tomorrow's at-the-money deviation over today's.
    level: Floats
    tilt: Floats
    bend: Floats


def term_scale(days: Floats) -> Floats:
    """How much more than a month's the volatility of an expiry moves."""
    return np.asarray((np.maximum(days, _FEWEST_DAYS) / _MONTH) ** -DECAY)


class Outlook:
    """`scale` is the size of an ordinary day's move over what the quotes imply."""

    def __init__(self, surface: FittedSurface, scale: float = 1.0) -> None:
        self.surface = surface
        self.next_day: np.datetime64 = surface.sessions.after(surface.day)
        self.news = _news(surface)
        self._shapes: dict[np.datetime64, tuple[float, Floats]] = {}
        self.skew = self._pooled_skew()
        self.deviation = scale * self._implied_deviation()

        due = [news for news in self.news if news.first <= self.next_day]
        #: The chance of news by the next date, and its variance if it comes.
        self.chance = max(map(self._chance, due), default=0.0)
        self.jump_variance = sum(news.variance for news in due)
        self._comes = draws().luck < self.chance

        move = draws().move
        move = move + np.clip(ASYMMETRY * self.skew, -0.4, 0.4) * np.hypot(1, move)
        returns = self.deviation * (move - move.mean()) / move.std()
        if due:
            returns += np.sqrt(self.jump_variance) * jumps(self.chance)
        #: The price over its expected value, before any dividend is paid.
        self.growth: Floats = np.exp(returns) / np.exp(returns).mean()
        self._surprise = returns / self.deviation
        self._excess = np.hypot(1, self._surprise) - np.hypot(1, draws().move).mean()
        self._smiles: dict[np.datetime64, Smile] = {}

    def days(self, expiry: np.datetime64) -> int:
        """The trading days until a later date, and at least one."""
        return max(int(self.surface.sessions.count(self.surface.day, expiry)), 1)

    def smile(self, expiry: np.datetime64) -> Smile:
        if expiry not in self._smiles:
            self._smiles[expiry] = self._smile(expiry)
        return self._smiles[expiry]

    def _chance(self, news: News) -> float:
        """That the news comes on the next date, which is the first of its own."""
        days = np.arange(self.next_day, news.last + 1)
        trades = np.diff(self.surface.sessions.count(self.surface.day, days), prepend=0)
        weights = trades * np.where(np.is_busday(days, weekmask="Mon"), MONDAY, 1)
        return float(weights[0] / weights.sum()) if len(days) else 1.0

    def _passed(self, news: News, day: np.datetime64) -> float:
        """The chance that the news has come by a date."""
        if day < news.first or day >= news.last:
            return float(day >= news.last)
        before = self.days(news.first) - 1
        return (self.days(day) - before) / (self.days(news.last) - before)

    def _split(self, expiry: np.datetime64) -> tuple[float, float]:
        """The at-the-money variance until a date: that of ordinary days, and that of news."""
        total = float(self.surface.variance(expiry))
        lumps = sum(news.variance * self._passed(news, expiry) for news in self.news)
        ordinary = max(total - lumps, 0.04 * total)
        return ordinary, total - ordinary

    def _implied_deviation(self) -> float:
        """Of an ordinary day. The first expiry may be thin, so the one after a week counts too."""
        expiries = self.surface.expiries
        later = min(int(np.searchsorted(expiries, self.surface.day + 7)), len(expiries) - 1)
        rates = [self._split(e)[0] / self.days(e) for e in (expiries[0], expiries[later])]
        return float(np.prod(rates) ** 0.25)

    def _shape(self, expiry: np.datetime64) -> tuple[float, Floats]:
        if expiry not in self._shapes:
            surface = self.surface
            deviation = float(np.sqrt(surface.variance(expiry)))
            strikes = surface.forward(expiry) * np.exp(MONEYNESS * deviation)
            deviations = surface.volatility(strikes, expiry) * np.sqrt(surface.years(expiry))
            self._shapes[expiry] = deviation, _smoother() @ np.log(deviations / deviation)
        return self._shapes[expiry]

    def _pooled_skew(self) -> float:
        """The slope of the smiles at the money, over the expiries nearest to a month."""
        expiries = self.surface.expiries
        away = np.abs(np.log([self.days(expiry) / _MONTH for expiry in expiries]))
        shapes = [self._shape(expiry)[1] for expiry in expiries[np.argsort(away)[:5]]]
        slopes = [np.diff(np.interp([-0.5, 0.5], MONEYNESS, shape))[0] for shape in shapes]
        return float(np.median(slopes))

    def _looseness(self, expiry: np.datetime64) -> float:
        """How loosely the quotes near the money fix the log volatility of the nearest expiry."""
        surface, chain = self.surface, self.surface.chain
        nearest = surface.expiries[np.abs(surface.expiries - expiry).argmin()]
        forward, deviation = surface.forward(nearest), self._shape(nearest)[0]
        away = chain.sign * np.log(chain.strike / forward) / deviation
        near = (chain.expiry == nearest) & (away >= 0) & (away < 1.5) & (chain.mid > 0)
        if not near.any():
            return _LOOSEST
        half = np.median((chain.mid - chain.bid)[near])
        return min(float(half / (forward * deviation) * np.sqrt(2 * np.pi / near.sum())), _LOOSEST)

    def _smile(self, expiry: np.datetime64) -> Smile:
        days = self.days(expiry)
        deviation, shape = self._shape(expiry)
        ordinary, lumps = self._split(expiry)
        ordinary *= (days - 1) / days
        lumps_left = np.maximum(lumps - self.jump_variance * self._comes, 0)
        scale = float(term_scale(np.array(days)))
        usual: tuple[Floats | float, ...] = (
            SHOCKS[0] * np.where(self._comes, NEWS_SHOCKS, 1),
            *SHOCKS[1:],
        )
        loose = self._looseness(expiry)
        sizes = [np.hypot(scale * one, loose * k) for one, k in zip(usual, WANDER, strict=True)]
        level, tilt, bend = (
            size * (_term_loadings(reach, days) @ shocks)
            for size, reach, shocks in zip(sizes, REACHES, draws().shocks, strict=True)
        )
        unit = np.sqrt(ordinary / (days - 1) * max(days, _FEWEST_DAYS))
        level += STICKINESS * self.skew * self._surprise * self.deviation / unit
        level += EXCITEMENT * scale * self._excess
        variance = ordinary * np.exp(2 * np.clip(level, -1.0, 1.5)) + lumps_left
        width = np.sqrt(ordinary + lumps_left)
        return Smile(deviation, shape, width, np.log(np.sqrt(variance) / deviation), tilt, bend)


def _news(surface: FittedSurface) -> list[News]:
    found = []
    for lump in surface.lumps:
        variance, implied = lump.variance, bool(np.isfinite(lump.variance))
        if not implied:
            # As a share of the variance of the first expiry that has the news, if one has.
            expiries = surface.expiries
            expiry = expiries[min(int(np.searchsorted(expiries, lump.last)), len(expiries) - 1)]
            days = surface.sessions.count(surface.day, expiry) + USUAL_NEWS * (expiry >= lump.last)
            variance = float(surface.variance(expiry) * USUAL_NEWS / max(days, 1))
        found.append(News(lump.first, lump.last, variance, lump.declared, implied))
    return found


@cache
def _smoother() -> Floats:
    """The matrix that irons out a smile's ripples, and trusts its wings less than its middle."""
    identity = np.eye(len(MONEYNESS))
    weights = np.diag(np.exp(-((MONEYNESS + 0.5) ** 2) / 6))
    second, third = np.diff(identity, 2, axis=0), np.diff(identity, 3, axis=0)
    return np.linalg.solve(weights + 1.0 * second.T @ second + 100 * third.T @ third, weights)


@cache
def _term_factors(reach: float) -> Floats:
    """The principal components of shocks at 2, 4, 8 and so on days, the largest first."""
    doublings = np.arange(TERMS)
    values, vectors = np.linalg.eigh(
        np.exp(-((abs(doublings - doublings[:, None]) / reach) ** 1.4))
    )
    return np.asarray((vectors * np.sign(vectors[0]) * np.sqrt(values))[:, ::-1])


def _term_loadings(reach: float, days: int) -> Floats:
    place = np.clip(np.log2(days) - 1, 0, TERMS - 1)
    loadings = np.maximum(1 - abs(np.arange(TERMS) - place), 0) @ _term_factors(reach)
    return np.asarray(loadings / np.linalg.norm(loadings))
