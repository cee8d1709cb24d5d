"""The random numbers behind every day's scenarios. They are the same on every run.

Each underlying uses the same draws, so its scenarios do not depend on what else is held. Links
between underlyings only decide which scenario of one comes with which of another.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import chdtri, ndtri, stdtrit

from .._base.convert import Floats
from .contracts import Rows

SCENARIOS = 2048
#: The degrees of freedom of the Student law of a day's return and of the smile's shocks.
FREEDOM = 8.0
#: The same for the jump on news.
JUMP_FREEDOM = 5.0
#: The same for the copula that links underlyings.
LINK_FREEDOM = 16.0
#: The shocks to each of a smile's level, tilt and bend.
TERMS = 8
#: So many scenarios with neighbouring returns are matched across underlyings by their volatility.
_BLOCK = 16


@dataclass(frozen=True)
class Draws:
    """Scenarios come in pairs, which share the return and have opposite shocks."""

    #: The return of an ordinary day, in rising order, with a mean of 0 and a variance of 1.
    move: Floats
    #: Uniform numbers. News comes where one is under its chance.
    luck: Floats
    #: Uniform numbers that give the size of the jump.
    jump: Floats
    #: By shape, term and scenario. They are uncorrelated, and have a variance of 1.
    shocks: Floats
    #: One more such shock, for the sum of the contracts' own noise.
    noise: Floats


def _uniform(seed: int, rows: int, count: int) -> Floats:
    """Each row holds the middles of `count` equal cells, in an order of its own."""
    order = np.argsort(np.random.PCG64(seed).random_raw((rows, count)), axis=1)
    return (order + 0.5) / count


def _spread(step: float, count: int) -> Floats:
    """The middles of `count` equal cells, in an order that keeps neighbours far apart."""
    return (np.argsort(np.argsort((np.arange(count) * step + 0.5) % 1)) + 0.5) / count


def _whitened(rows: Floats) -> Floats:
    """With exactly no correlation and a mean square of 1. The first row is only scaled."""
    return np.asarray(np.linalg.solve(np.linalg.cholesky(rows @ rows.T / rows.shape[1]), rows))


@cache
def draws() -> Draws:
    pairs = SCENARIOS // 2
    move = stdtrit(FREEDOM, (np.arange(pairs) + 0.5) / pairs)
    # Given one coordinate of a Student vector, the others are Student with this scale.
    size = _spread(np.sqrt(2), pairs)
    shocks = ndtri(_uniform(1, 3 * TERMS + 1, pairs))
    shocks[0] = ndtri(0.5 + _spread(np.sqrt(3), pairs) / 2)
    shocks *= np.sqrt((FREEDOM + move**2) / chdtri(FREEDOM + 1, size))
    shocks = (_whitened(shocks)[:, :, None] * [1, -1]).reshape(len(shocks), -1)
    return Draws(
        move=np.repeat(move / move.std(), 2),
        luck=np.repeat(_spread(np.sqrt(7), pairs), 2),
        jump=np.repeat(_spread((np.sqrt(5) - 1) / 2, pairs), 2),
        shocks=shocks[:-1].reshape(3, TERMS, SCENARIOS),
        noise=shocks[-1],
    )


def jumps(chance: float) -> Floats:
    """Zero in the scenarios without news. In the others, a mean of 0 and a variance of 1."""
    found = np.zeros(SCENARIOS // 2)
    news = draws().luck[::2] < chance
    if news.sum() > 1:
        ranks = np.argsort(np.argsort(draws().jump[::2][news]))
        sizes = stdtrit(JUMP_FREEDOM, (ranks + 0.5) / len(ranks))
        found[news] = sizes / sizes.std()
    return np.repeat(found, 2)


def pairings(correlation: Floats) -> Rows:
    """For each underlying, which of its own scenarios comes in each joint one.

    Returns follow a Student copula, so that large moves come together. The shocks to the levels
    of volatility are given the same correlation.
    """
    count = len(correlation)
    if count == 1:
        return np.arange(SCENARIOS)[None]
    uniform = _uniform(2, 2 * count + 1, SCENARIOS)
    scale = np.sqrt(chdtri(LINK_FREEDOM, uniform[0]))
    values, vectors = np.linalg.eigh(correlation)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    student = ndtri(uniform[1:]) / scale
    if 4 * count <= SCENARIOS:
        student = _whitened(student)
    moves, levels = root @ student[:count], root @ student[count:]

    # Far in the tails neighbouring returns differ much, so there the return alone decides.
    blocks = np.arange(SCENARIOS).reshape(-1, _BLOCK)[2:-2]
    own = np.arange(SCENARIOS)
    own[blocks] = np.take_along_axis(blocks, np.argsort(draws().shocks[0, 0, blocks]), axis=1)
    found = np.empty((count, SCENARIOS), dtype=np.intp)
    for row, move, level in zip(found, moves, levels, strict=True):
        joint = np.argsort(move)
        joint[blocks] = np.take_along_axis(joint[blocks], np.argsort(level[joint[blocks]]), axis=1)
        row[joint] = own
    return found
