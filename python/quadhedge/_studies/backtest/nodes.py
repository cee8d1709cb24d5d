"""Interpolation between a few solves, where every day of a history would need its own.

The nodes depend on the past alone, and so does every weight.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.convert import Floats
from ..._tables.cells import Integers

#: So many different pairs of a rate and a dividend yield are solved as they are, in the order in
#: which they appear. That covers a constant, or a few steps.
_EXACT_MARKETS = 4
#: From one node of a rate to the next, the forward moves by this many deviations of the price at
#: maturity. Interpolation then misses by about 1 / 20,000 of an at-the-money price.
_FORWARD_SPACING = 0.02


class Node(NamedTuple):
    place: tuple[float, ...]
    #: The points that it serves, ascending, and its weight in each.
    rows: Integers
    weights: Floats


def nodes_around(places: Floats, width: int) -> Iterator[Node]:
    """Lagrange interpolation on the integers, from `width` nodes along each column of `places`."""
    first = np.floor(places).astype(np.int64) + 1 - width // 2
    along = [
        math.prod((places - first - j) / (i - j) for j in range(width) if j != i)
        for i in range(width)
    ]
    axes = np.arange(places.shape[1])
    corners = list(itertools.product(range(width), repeat=len(axes)))
    nodes = np.stack([first + corner for corner in corners], axis=1)
    weights = np.stack([np.array(along)[corner, :, axes].prod(axis=0) for corner in corners], 1)
    used = weights != 0
    for node in np.unique(nodes[used], axis=0):
        rows, columns = np.nonzero(used & (nodes == node).all(axis=2))
        yield Node(tuple(node.tolist()), rows, weights[rows, columns])


def market_nodes(markets: Floats, sigma: float, maturity: float) -> Iterator[Node]:
    """`markets` has a row per option: its rate and its dividend yields."""
    pairs, firsts, which = np.unique(markets, axis=0, return_index=True, return_inverse=True)
    exact = np.argsort(firsts)[:_EXACT_MARKETS]
    for pair in exact:
        rows = np.flatnonzero(which.ravel() == pair)
        yield Node(tuple(pairs[pair].tolist()), rows, np.ones(len(rows)))
    others = np.flatnonzero(~np.isin(which.ravel(), exact))
    if len(others):
        spacing = _FORWARD_SPACING * sigma / math.sqrt(maturity)
        for node in nodes_around((markets[others] - markets[0]) / spacing, 2):
            place = markets[0] + spacing * np.array(node.place)
            yield Node(tuple(place.tolist()), others[node.rows], node.weights)
