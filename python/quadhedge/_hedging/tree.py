"""`solve_tree`: the paper's Theorem 1 on a finite scenario tree."""

from __future__ import annotations

import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base.convert import Floats, call_vectorised, floats, integer, optional_number, vector
from .._claims.payoffs import Payoff


@dataclass(frozen=True, eq=False, repr=False)
class TreeHedge:
    """What `solve_tree` returns. Arrays have a row per node, in the money of that node.

    `b`, `alpha` and `positions` have the shape of the prices, and are zero at the leaves.
    """

    #: The optimal initial capital, V_0.
    price: float
    #: The position at the root.
    shares: Any
    #: The root mean square hedging error, discounted to the root.
    rmse: float
    #: What a squared gap between value and wealth at the node adds to the mean square error.
    gamma: Floats
    #: The position taken at a node is `alpha - b * wealth`.
    b: Floats
    alpha: Floats
    #: The optimal capital at the node. At a leaf it is the payoff.
    value: Floats
    #: The pricing weights Z: `price` is the expectation of Z times the discounted payoff.
    weights: Floats
    #: Of the optimal hedge, on reaching the node.
    wealth: Floats
    #: The shares that it holds from the node to its children.
    positions: Floats
    #: The nodes that can be reached and whose weight is below zero.
    negative_nodes: NDArray[np.intp]

    def __repr__(self) -> str:
        shares = ", ".join(f"{x:.6g}" for x in np.ravel(self.shares))
        signs = "none is negative"
        if self.negative_nodes.size:
            signs = (
                f"negative at nodes {reprlib.repr(self.negative_nodes.tolist())}, "
                "so the price may allow an arbitrage"
            )
        return (
            f"Optimal hedge on a tree of {len(self.value)} nodes\n"
            f"  price    {self.price:.6g}\n"
            f"  shares   {shares}\n"
            f"  rmse     {self.rmse:.6g}\n"
            f"  weights  {signs}"
        )


def solve_tree(
    parents: ArrayLike,
    probabilities: ArrayLike,
    prices: ArrayLike,
    payoff: ArrayLike | Payoff | Callable[[Floats], ArrayLike],
    *,
    discount: ArrayLike = 1,
    capital: float | None = None,
) -> TreeHedge:
    """The capital and the positions that minimise the mean square error on a scenario tree.

    Node `i` follows node `parents[i]` (-1 for the root) with probability `probabilities[i]`, and
    has the prices `prices[i]`: one number, or one per asset.

    `payoff` has an entry per leaf, by ascending index, or per node; or it is a payoff of the final
    prices such as `Call(100)`; or a function of all the paths, an array of leaves by dates (by
    assets), in which a path that ends early repeats its last prices.

    `discount` is the factor of one step, or the factor from each node to the root, which all the
    children of a node must share. `capital` fixes the initial wealth.

    >>> from quadhedge import Call
    >>> hedge = solve_tree([-1, 0, 0], [1, 0.7, 0.3], [100, 110, 90], Call(100))
    >>> round(hedge.price, 6), round(hedge.shares, 6)
    (5.0, 0.5)
    """
    links = [integer("an entry of parents", parent) for parent in vector("parents", parents)]
    spots = floats("prices", prices)
    if spots.ndim not in (1, 2) or len(spots) != len(links):
        raise ValueError(
            f"prices has shape {spots.shape}: give a price, or a row of them, for each of the "
            f"{len(links)} nodes in parents"
        )
    fields = _core.solve_tree(
        links,
        vector("probabilities", probabilities),
        spots,
        vector("discount", discount),
        _payments(payoff, links, spots),
        optional_number("capital", capital),
    )
    fields["negative_nodes"] = np.array(fields["negative_nodes"], dtype=np.intp)
    first = fields["positions"][links.index(-1)]
    return TreeHedge(shares=float(first) if spots.ndim == 1 else first.copy(), **fields)


def _payments(payoff: Any, parents: list[int], prices: Floats) -> ArrayLike:
    if not callable(payoff):
        return vector("payoff", payoff)
    paths = _core.tree_paths(parents)
    if isinstance(payoff, Payoff):
        final = prices[[path[-1] for path in paths]]
        return floats("payoff", payoff._core.evaluate(final.reshape(len(paths), -1)))
    dates = max(map(len, paths))
    padded = [path + path[-1:] * (dates - len(path)) for path in paths]
    return call_vectorised("payoff", payoff, prices[np.array(padded)])
