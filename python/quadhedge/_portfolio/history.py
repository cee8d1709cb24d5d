"""What past prices add to one day's chain: recent volatility, and links between underlyings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Chain
from .._marketdata.days import DAY, Days
from .._volatility.market import Market

#: The past dates that count.
_WINDOW = 250
#: The days after which a return counts half as much in the recent deviation.
_HALF_LIFE = 20
#: The recent deviation is trusted by half when it rests on so many returns.
_HALF_TRUST = 10
#: The assumed correlation counts as much as so many returns.
_PRIOR_DAYS = 10
#: With fewer returns in common, a correlation is assumed.
FEWEST_RETURNS = 10
#: The assumed correlation with the market of a stock, and of an index.
_STOCK, _INDEX = 0.6, 0.95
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

    def realised(self) -> tuple[float, float]:
        """The deviation of recent daily returns, and from 0 to 1 how far to trust it."""
        returns = self.returns[np.isfinite(self.returns)]
        if not len(returns):
            return 0.0, 0.0
        weights = 0.5 ** (np.arange(len(returns))[::-1] / _HALF_LIFE)
        deviation = float(np.sqrt(np.average(returns**2, weights=weights)))
        return deviation, len(returns) / (len(returns) + _HALF_TRUST)


@dataclass(frozen=True)
class Links:
    underlyings: tuple[str, ...]
    correlation: Floats
    #: For each pair, the returns that they have in common. Under FEWEST_RETURNS, none is used.
    counts: Floats


def past(market: Market, underlying: str, day: np.datetime64, spots: tuple[Days, Floats]) -> Past:
    """`spots` are those of the underlying's chains, on any dates."""
    closed, closes = market._closes(underlying, day)
    stated = (spots[0] <= day) & np.isfinite(spots[1])
    # Closes may be adjusted where spots are not, so no return runs from one kind to the other.
    earlier, spots = spots[0][spots[0] < day], (spots[0][stated], spots[1][stated])
    recent = slice(-_WINDOW - 1, None)
    series = [(days[recent], prices[recent]) for days, prices in ((closed, closes), spots)]
    returns = np.concatenate([_returns(market, *one) for one in series])
    days = np.concatenate([one[0] for one in series])
    order = np.argsort(np.isnan(returns), kind="stable")
    rows = order[np.unique(days[order], return_index=True)[1]][-_WINDOW:]
    days, returns = days[rows], returns[rows]
    returns[np.isin(days, market._events(underlying).earnings)] = np.nan
    moved = np.abs(returns[np.isfinite(returns) & (returns != 0)])
    if len(moved):
        # About four deviations. It keeps splits and undeclared news from ruling the estimates.
        returns = np.clip(returns, *(6 * np.median(moved) * np.array([-1, 1])))
    return Past(
        days, returns, spots, market._chain(underlying, earlier[-1]) if len(earlier) else None
    )


def _returns(market: Market, days: Days, prices: Floats) -> Floats:
    found = np.full(len(days), np.nan)
    if len(days) > 1:
        steps = np.diff(market._sessions.count(days[0], days))
        found[1:] = np.where(steps == 1, np.diff(np.log(prices)), np.nan)
    return found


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
