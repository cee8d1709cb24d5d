"""What past prices add to one day's chain: the size of moves, and links between underlyings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Chain
from .._marketdata.days import DAY, Days, Sessions
from .._volatility.formulas import batch_volatilities
from .._volatility.market import Market
from .basis import mean_square, slip

#: The past dates that count.
_WINDOW = 250
#: The chains whose implied moves are held against what came, and the weight of having none.
_RECENT_CHAINS, _PRIOR_CHAINS = 120, 100
#: The dates on which the stated spot is held against the quotes.
_RECENT_SLIPS = 20
#: In deviations: a return counts for at most the first, and beyond the second is news or a split.
_OUTLIER, _NEWS = 4, 7
#: The assumed correlation counts as much as so many returns.
_PRIOR_DAYS = 10
#: With fewer returns in common, a correlation is assumed.
FEWEST_RETURNS = 10
#: The assumed correlation with the market of a stock, and of an index.
_STOCK, _INDEX = 0.58, 0.95
#: An index is known by a skew this steep.
_INDEX_SKEW = -0.15


@dataclass(frozen=True)
class Past:
    """An underlying up to a date."""

    days: Days
    #: The log return until each of `days`, from the closes or else from the spots. NaN after a gap
    #: and on declared earnings. Outliers are cut.
    returns: Floats
    #: The dates of its chains that state a spot, and those spots.
    spots: tuple[Days, Floats]
    #: Its last chain before the date.
    chain: Chain | None
    #: The size of its recent moves over what its chains implied, shrunk towards 1.
    scale: float


@dataclass(frozen=True)
class Links:
    underlyings: tuple[str, ...]
    correlation: Floats
    #: For each pair, the returns that they have in common. Under FEWEST_RETURNS, none is used.
    counts: Floats


class Record:
    """One underlying's chains and closes. What it tells of a date uses nothing later."""

    def __init__(self, market: Market, underlying: str) -> None:
        self._days = market._days(underlying)
        self._chains = [market._chain(underlying, day) for day in self._days]
        self._spots = np.array([chain.spot for chain in self._chains])
        self._closes = market._closes(underlying, self._days[-1])
        self._events, self._sessions = market._events(underlying), market._sessions
        self._implied: dict[int, float] = {}
        self._slips: dict[int, float] = {}

    def until(self, day: np.datetime64) -> Past:
        """`day` must have a chain."""
        place = int(np.searchsorted(self._days, day))
        stated = (self._days <= day) & np.isfinite(self._spots)
        spots, closed = (self._days[stated], self._spots[stated]), self._closes[0] <= day
        # Closes may be adjusted where spots are not, so no return runs from one kind to the other.
        series = [(self._closes[0][closed], self._closes[1][closed]), spots]
        series = [(days[-_WINDOW - 1 :], prices[-_WINDOW - 1 :]) for days, prices in series]
        days = np.concatenate([one[0] for one in series])
        returns = np.concatenate([self._returns(*one) for one in series])
        order = np.argsort(np.isnan(returns), kind="stable")
        rows = order[np.unique(days[order], return_index=True)[1]][-_WINDOW:]
        days, returns = days[rows], returns[rows]
        returns[np.isin(days, self._events.earnings)] = np.nan
        scale = self._scale(place, days, returns)
        moved = np.abs(returns[np.isfinite(returns) & (returns != 0)])
        if len(moved):
            # A normal law's median size is two thirds of its deviation.
            returns = np.clip(returns, *(1.5 * _OUTLIER * np.median(moved) * np.array([-1, 1])))
        return Past(days, returns, spots, self._chains[place - 1] if place else None, scale)

    def basis(self, day: np.datetime64) -> float:
        """The mean square of the spot's recent slips against the quotes, as fractions of it."""
        last = int(np.searchsorted(self._days, day))
        rows = range(max(last - _RECENT_SLIPS, 0) + 1, last + 1)
        for row in set(rows) - self._slips.keys():
            before, after = self._chains[row - 1 : row + 1]
            paid = (self._events.ex_days > before.day) & (self._events.ex_days <= after.day)
            move = self._spot(after) + float(paid @ self._events.cash) - self._spot(before)
            self._slips[row] = slip(before, after, move)
        return mean_square(np.array([self._slips[row] for row in rows]))

    def _spot(self, chain: Chain) -> float:
        closes = self._closes[1][self._closes[0] == chain.day]
        return float(closes[0] if np.isnan(chain.spot) and len(closes) else chain.spot)

    def _returns(self, days: Days, prices: Floats) -> Floats:
        found = np.full(len(days), np.nan)
        if len(days) > 1:
            steps = np.diff(self._sessions.count(days[0], days))
            found[1:] = np.where(steps == 1, np.diff(np.log(prices)), np.nan)
        return found

    def _scale(self, place: int, days: Days, returns: Floats) -> float:
        rows = np.arange(max(place - _RECENT_CHAINS, 0), place)
        if not len(rows) or not len(days):
            return 1.0
        for row in set(rows.tolist()) - self._implied.keys():
            self._implied[row] = _daily_deviation(self._chains[row], self._sessions)
        # The first return after each chain counts if it is over one trading day.
        after = np.minimum(np.searchsorted(days, self._days[rows], "right"), len(days) - 1)
        start = self._days[rows[0]]
        steps = self._sessions.count(start, days[after]) - self._sessions.count(
            start, self._days[rows]
        )
        sizes = np.abs(returns[after]) / [self._implied[row] for row in rows.tolist()]
        sizes = sizes[(steps == 1) & (sizes < _NEWS)]
        squares = np.minimum(sizes, _OUTLIER) ** 2
        return float(np.sqrt((squares.sum() + _PRIOR_CHAINS) / (len(squares) + _PRIOR_CHAINS)))


def _daily_deviation(chain: Chain, sessions: Sessions) -> float:
    """Roughly, with no surface: the least of the first expiries', since some may hold news."""
    rows = np.flatnonzero((chain.expiry > chain.day + 2) & np.isfinite(chain.mid))
    rows = rows[np.lexsort((-chain.sign[rows], chain.strike[rows], chain.expiry[rows]))]
    calls, puts = rows[:-1], rows[1:]
    paired = (chain.sign[calls] > chain.sign[puts]) & (chain.strike[calls] == chain.strike[puts])
    paired &= chain.expiry[calls] == chain.expiry[puts]
    calls, gaps = calls[paired], (chain.mid[calls] - chain.mid[puts])[paired]
    order = np.lexsort((np.abs(gaps), chain.expiry[calls]))
    expiries, first = np.unique(chain.expiry[calls[order]], return_index=True)
    nearest, days = order[first[:3]], np.maximum(sessions.count(chain.day, expiries[:3]), 1)
    strikes = chain.strike[calls[nearest]]
    forwards = np.maximum(strikes + gaps[nearest], 0)
    found = batch_volatilities(chain.mid[calls[nearest]], 1.0, forwards, strikes, days)
    return float(found[found > 0].min()) if (found > 0).any() else np.nan


def links(underlyings: Sequence[str], pasts: Sequence[Past], skews: Sequence[float]) -> Links:
    """The correlations of past returns, shrunk to those of one market factor."""
    loadings = np.interp(skews, [_INDEX_SKEW, _INDEX_SKEW / 3], [_INDEX, _STOCK])
    days = np.unique(np.concatenate([np.empty(0, DAY), *(one.days for one in pasts)]))[-_WINDOW:]
    returns = np.full((len(pasts), len(days)), np.nan)
    for row, one in zip(returns, pasts, strict=True):
        row[np.isin(days, one.days)] = one.returns[np.isin(one.days, days)]
    known, returns = np.isfinite(returns).astype(float), np.nan_to_num(returns)
    counts, squares = known @ known.T, returns**2 @ known.T
    sample = returns @ returns.T / np.sqrt(np.maximum(squares * squares.T, 1e-300))
    weights = np.where(counts >= FEWEST_RETURNS, counts / (counts + _PRIOR_DAYS), 0)
    # On Fisher's scale, where an estimate's error does not depend on its size.
    sample, assumed = np.arctanh(np.clip(sample, -0.9999, 0.9999)), np.outer(loadings, loadings)
    correlation = np.tanh(weights * sample + (1 - weights) * np.arctanh(assumed))
    np.fill_diagonal(correlation, 1)
    # Estimates on different dates need not be consistent with each other.
    values, vectors = np.linalg.eigh(correlation)
    correlation = vectors * np.maximum(values, 1e-6) @ vectors.T
    scales = np.sqrt(np.diag(correlation))
    return Links(tuple(underlyings), correlation / np.outer(scales, scales), counts)
