"""Whole quantities that minimise their cost plus an aversion to the variance that they leave."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import _core
from .._base.convert import Floats
from .._marketdata.chains import Flags
from .contracts import Rows

#: Up to so many legs, every smaller number of them is tried too.
_FEW_LEGS = 8
#: Up to so many options in the orders, two of them are changed at a time.
_FEW_OPTIONS = 12
_MOST_STEPS = 200


@dataclass(frozen=True)
class Problem:
    """The instruments' covariance is `factors @ factors.T` plus `diagonal`."""

    factors: Floats
    diagonal: Floats
    #: Minus each instrument's covariance with the portfolio.
    cross: Floats
    #: The portfolio's own.
    variance: float
    buying: Floats
    selling: Floats
    fee: float
    #: Which are shares. They are no legs.
    shares: Flags

    def __getitem__(self, rows: Rows) -> Problem:
        arrays = ("factors", "diagonal", "cross", "buying", "selling", "shares")
        return replace(self, **{name: getattr(self, name)[rows] for name in arrays})

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_selection"}

    def costs(self, quantities: Floats) -> Floats:
        """Of each order."""
        each = np.where(quantities > 0, self.buying, np.where(quantities < 0, self.selling, 0))
        return np.asarray(np.abs(quantities) * each + self.fee * (quantities != 0))

    def left(self, quantities: Floats) -> float:
        """The variance after the orders."""
        rows = np.flatnonzero(quantities)
        some = quantities[rows]
        own = some @ (self.diagonal[rows] * some - 2 * self.cross[rows])
        return float(self.variance + own + np.sum((some @ self.factors[rows]) ** 2))

    def objective(self, quantities: Floats, aversion: float) -> float:
        return float(self.costs(quantities).sum() + aversion / 2 * self.left(quantities))

    def legs(self, quantities: Floats) -> int:
        return int(np.count_nonzero(quantities[~self.shares]))

    def fractional(self, aversion: float, most: int | None) -> Floats:
        """Rows of quantities that need not be whole. The last is the best."""
        if not len(self.cross):
            return np.zeros((1, 0))
        fees = np.full(len(self.cross), self.fee)
        terms = (aversion, self.buying, self.selling, fees, np.flatnonzero(self.shares).tolist())
        if most is not None and most <= _FEW_LEGS:
            return np.asarray(self._selection.by_count(*terms, most))
        return np.asarray(self._selection.best(*terms, most))[None]

    @cached_property
    def _selection(self) -> _core.Selection:
        return _core.Selection(self.factors, self.diagonal, self.cross, self.variance)


def best(problem: Problem, aversion: float, most: int | None) -> Floats:
    """With at most `most` options. Never worse than no order, nor than the shares alone."""
    nothing = np.zeros(len(problem.cross))
    found = [nothing, with_shares(problem, nothing, aversion)]
    if most != 0 and not problem.shares.all():
        for start in problem.fractional(aversion, most)[-2:]:
            found.append(_improved(problem, rounded(problem, start), aversion, most))
    return min(found, key=lambda quantities: problem.objective(quantities, aversion))


def with_shares(problem: Problem, quantities: Floats, aversion: float) -> Floats:
    """The same options, with the whole shares that suit them best."""
    found, rows = np.where(problem.shares, 0, quantities), np.flatnonzero(problem.shares)
    options = np.flatnonzero(found)
    shares = problem[rows]
    cross = shares.cross - shares.factors @ (found[options] @ problem.factors[options])
    shares = replace(shares, cross=cross, variance=max(problem.left(found), 0))
    found[rows] = rounded(shares, shares.fractional(aversion, None)[-1])
    return found


def rounded(problem: Problem, quantities: Floats) -> Floats:
    """Rounds the lumpiest order first, and lets the others make up for it (Babai's method)."""
    rows = np.flatnonzero(quantities)
    factors = problem.factors[rows]
    covariance = factors @ factors.T + np.diag(problem.diagonal[rows])
    order = np.lexsort((np.diag(covariance), ~problem.shares[rows]))
    rows, covariance = rows[order], covariance[np.ix_(order, order)]
    upper = np.linalg.cholesky(covariance + 1e-9 * np.diag(np.diag(covariance))).T
    found, errors = np.zeros(len(quantities)), np.zeros(len(rows))
    for k in reversed(range(len(rows))):
        wanted = quantities[rows[k]]
        whole = np.round(wanted - upper[k] @ errors / upper[k, k])
        found[rows[k]] = whole if whole * wanted > 0 else 0
        errors[k] = found[rows[k]] - wanted
    return found


class _Steps:
    """The objective as a function of the options alone, while the traded shares follow them."""

    def __init__(self, problem: Problem, quantities: Floats, aversion: float) -> None:
        self.problem, self.aversion = problem, aversion
        rows = np.flatnonzero(problem.shares & ((quantities != 0) | (problem.buying == 0)))
        inverse = np.linalg.pinv(problem.factors[rows], 1e-7)
        pull = problem.cross[rows] - np.sign(quantities[rows]) * problem.buying[rows] / aversion
        self._on_shares, self._shares = problem.factors @ inverse, problem.factors[rows]
        self.cross = problem.cross - self._on_shares @ pull
        self._covariances = problem.factors @ self._shares.T
        whole = np.einsum("ij,ij->i", problem.factors, problem.factors) + problem.diagonal
        hedged = whole - np.einsum("ij,ij->i", self._on_shares, self._covariances)
        self.variances = np.maximum(hedged, 1e-9 * whole + 1e-300)
        self._columns: dict[int, Floats] = {}

    def column(self, row: int) -> Floats:
        """One option's covariances with all."""
        if row not in self._columns:
            factors = self.problem.factors
            self._columns[row] = factors @ factors[row] - self._on_shares @ self._covariances[row]
            self._columns[row][row] = self.variances[row]
        return self._columns[row]

    def gains(self, now: Floats, new: Floats, pull: Floats) -> Floats:
        """For each option, what changing it alone saves. `pull` is `cross` less the orders'."""
        step, costs = new - now, self.problem.costs
        saved = self.aversion * step * (pull - step * self.variances / 2)
        return np.asarray(saved + costs(now) - costs(new))

    def best_change(self, now: Floats, pull: Floats, most: int | None) -> tuple[float, int, float]:
        """The gain, row and new quantity of the best change of one option."""
        problem = self.problem
        ideal, unit = now + pull / self.variances, self.aversion * self.variances
        new = np.round(
            np.maximum(ideal - problem.buying / unit, 0)
            + np.minimum(ideal + problem.selling / unit, 0)
        )
        full = most is not None and np.count_nonzero(now) >= most
        new[problem.shares | (full & (now == 0))] = 0
        gains = self.gains(now, new, pull)
        if problem.fee:
            dropped = self.gains(now, 0 * now, pull)
            new, gains = np.where(dropped > gains, 0, new), np.maximum(dropped, gains)
        row = int(gains.argmax())
        return float(gains[row]), row, float(new[row])


def _improved(problem: Problem, start: Floats, aversion: float, most: int | None) -> Floats:
    """Changes whole options while that helps: one, or one by a contract or to none and another."""
    steps, now = _Steps(problem, start, aversion), np.where(problem.shares, 0, start)
    pull = steps.cross - sum(now[row] * steps.column(row) for row in np.flatnonzero(now).tolist())
    least = 1e-9 * aversion * problem.variance
    for _ in range(_MOST_STEPS):
        gain, *change = steps.best_change(now, pull, most)
        changes, rows = [change], np.flatnonzero(now).tolist()
        for row in rows if gain <= least and len(rows) <= _FEW_OPTIONS else []:
            for quantity in sorted({0.0, now[row] - 1, now[row] + 1}):
                tried = now.copy()
                tried[row] = quantity
                moved = pull - (quantity - now[row]) * steps.column(row)
                second, *change = steps.best_change(tried, moved, most)
                if (both := steps.gains(now, tried, pull)[row] + second) > gain:
                    gain, changes = both, [[row, quantity], change]
        if gain <= least:
            break
        for place, quantity in changes:
            pull = pull - (quantity - now[int(place)]) * steps.column(int(place))
            now[int(place)] = quantity
    tried = with_shares(problem, now, aversion)
    return min(start, tried, key=lambda quantities: problem.objective(quantities, aversion))
