"""The cheapest whole quantities that bring the variance under a limit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._base.convert import Floats
from .search import Problem, best

#: The aversions that are searched, times the portfolio's deviation.
_AVERSIONS = (1e-4, 1e6)
#: Of a limit that is out of reach, the orders come within this much of the least variance.
_NEAR_ENOUGH = 1.02


def cheapest(problem: Problem, limit: float, most: int | None) -> Floats:
    """`limit` is a variance. If no orders reach it, those that come about as near as any can."""
    if problem.variance <= limit:
        return np.zeros(len(problem.cross))
    lowest, highest = np.array(_AVERSIONS) / np.sqrt(problem.variance)
    found = [best(problem, highest, 0)]
    if problem.left(found[0]) <= limit and not problem.buying[problem.shares].any():
        # Shares that cost only their fees are enough.
        most = 0
    # The search is slow at a high aversion, so it rises only until the limit is met.
    aversion = lowest
    while problem.left(found[-1]) > limit and aversion < highest:
        aversion *= 100
        found.append(best(problem, aversion, most))
    if (least := min(map(problem.left, found))) > limit:
        limit = max(least, min(_NEAR_ENOUGH * least, problem.variance))
    tried = _bisected(problem, limit, lambda aversion: best(problem, aversion, most), 9)
    # The set of options changes by leaps, so the sets on either side of the limit are sized anew.
    sets = [tuple(np.flatnonzero((one != 0) | problem.shares)) for one in tried[::-1]]
    for rows in map(np.array, list(dict.fromkeys(sets))[:4]):
        if len(rows):
            found.append(np.zeros(len(problem.cross)))
            found[-1][rows] = _sized(problem[rows], limit)
    return _cheapest_of(problem, [*found, *tried], limit)


def _cheapest_of(problem: Problem, found: list[Floats], limit: float) -> Floats:
    def rank(one: Floats) -> tuple[float, float, float]:
        left = problem.left(one)
        return max(left - limit, 0), problem.costs(one).sum(), left

    return min(found, key=rank)


def _bisected(
    problem: Problem, limit: float, solve: Callable[[float], Floats], rounds: int
) -> list[Floats]:
    """The orders at aversions that close in on the one that just meets the limit."""
    low, high = np.array(_AVERSIONS) / np.sqrt(problem.variance)
    tried = []
    for _ in range(rounds):
        middle = float(np.sqrt(low * high))
        tried.append(solve(middle))
        low, high = (low, middle) if problem.left(tried[-1]) <= limit else (middle, high)
    return tried


def _sized(problem: Problem, limit: float) -> Floats:
    """For a few instruments, whose fees are taken as spent."""
    spent = replace(problem, fee=0.0)
    tried = _bisected(spent, limit, lambda aversion: best(spent, aversion, None), 16)
    return _cheapest_of(problem, tried, limit)
