"""The quotes that a surface can use, and why the others are left out."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.convert import Floats
from .._files.options.symbols import is_adjusted_root
from .._marketdata.chains import Chain, Texts
from .._marketdata.days import Days, years_between

Indices = NDArray[np.intp]

NO_BID = "no bid"
EXPIRES_TODAY = "expires today"
OUTLIER = "far from its neighbours"
IMPOSSIBLE = "no volatility gives its price"
STALE_EXPIRY = "its expiry is out of order with the others"
STALE_FORWARD = "its expiry's forward is out of line with the others"
NO_TIME_VALUE = "its expiry has no bid for time value"

#: Of the strike. A bid that equals its ask is taken to have this half spread.
_LEAST_HALF_SPREAD = 1e-6


@dataclass(frozen=True, eq=False)
class Usable:
    """Quotes with an offer, by expiry, then strike, then put before call. A bid may be 0."""

    #: In the chain.
    rows: Indices
    expiries: Days
    #: To each of `expiries`.
    years: Floats
    #: Each quote's place in `expiries`.
    term: Indices
    sign: Floats
    strike: Floats
    bid: Floats
    ask: Floats

    @cached_property
    def mid(self) -> Floats:
        return (self.bid + self.ask) / 2

    @cached_property
    def half_spread(self) -> Floats:
        return np.maximum((self.ask - self.bid) / 2, _LEAST_HALF_SPREAD * self.strike)

    @cached_property
    def twinned_puts(self) -> Indices:
        """The puts whose call is the next quote."""
        same = (np.diff(self.term) == 0) & (np.diff(self.strike) == 0)
        return np.flatnonzero(same & (np.diff(self.sign) > 0))

    @cached_property
    def paired_puts(self) -> Indices:
        """Those of `twinned_puts` where both have a bid, and the put is under its strike."""
        puts = self.twinned_puts
        bid = (self.bid[puts] > 0) & (self.bid[puts + 1] > 0)
        return puts[bid & (self.mid[puts] < self.strike[puts])]


def usable_quotes(chain: Chain, stale: Days | None = None) -> tuple[Usable, Texts]:
    """With the reason for each row of the chain that gives no two-sided price, or else ""."""
    reasons = np.full(len(chain.sign), "", object)
    reasons[~(chain.bid > 0)] = NO_BID
    reasons[chain.bid > chain.ask] = "crossed"
    reasons[~(chain.ask > 0)] = "no offer"
    _choose_roots(chain, reasons)
    reasons[chain.expiry == chain.day] = EXPIRES_TODAY
    reasons[chain.expiry < chain.day] = "expired"
    if stale is not None:
        reasons[np.isin(chain.expiry, stale) & np.isin(reasons, ["", NO_BID])] = STALE_FORWARD
    two_sided = reasons == ""
    rows = np.flatnonzero(
        two_sided | ((reasons == NO_BID) & np.isin(chain.expiry, chain.expiry[two_sided]))
    )
    rows = rows[np.lexsort((chain.sign[rows], chain.strike[rows], chain.expiry[rows]))]
    expiries, term = np.unique(chain.expiry[rows], return_inverse=True)
    quotes = (chain.sign[rows], chain.strike[rows], np.fmax(chain.bid[rows], 0), chain.ask[rows])
    return Usable(rows, expiries, years_between(chain.day, expiries), term, *quotes), reasons


def _choose_roots(chain: Chain, reasons: Texts) -> None:
    """One root for each date, since SPX settles at the open and SPXW at the close."""
    roots = {root: chain.root == root for root in sorted(set(chain.root.tolist()) - {""})}
    if len(roots) < 2 and "" not in chain.root:
        return
    adjusted = list(filter(is_adjusted_root, roots))
    for root in adjusted:
        reasons[roots.pop(root)] = "an adjusted contract"
    dates = {root: np.unique(chain.expiry[rows & (reasons == "")]) for root, rows in roots.items()}
    taken = chain.expiry[:0]
    for root in sorted(roots, key=lambda root: (len(dates[root]), len(root)), reverse=True):
        reasons[roots[root] & np.isin(chain.expiry, taken)] = "another root expires that day"
        taken = np.r_[taken, dates[root]]


def ranks_within(term: Indices, values: Floats) -> Indices:
    """Each value's rank among those of its expiry, from 0. `term` does not fall."""
    ranks = np.empty(len(term), np.intp)
    ranks[np.lexsort((values, term))] = np.arange(len(term)) - np.searchsorted(term, term)
    return ranks


def median_of_nearest(term: Indices, distances: Floats, values: Floats, most: int) -> Any:
    """For each expiry that occurs in `term`, the median of its `most` nearest values."""
    near = ranks_within(term, distances) < most
    term, values = term[near], values[near]
    _, starts, counts = np.unique(term, return_index=True, return_counts=True)
    ordered = values[np.lexsort((values, term))]
    return (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2
