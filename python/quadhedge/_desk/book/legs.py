"""The listed options to buy or sell against a book, in whole contracts."""

from __future__ import annotations

import warnings
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ... import _core
from ..._base.convert import Floats
from ..._base.errors import AccuracyWarning
from ..._hedging.methods import core_of
from ..._hedging.setup import make_setup
from ..._hedging.units import check_aversion
from .candidates import candidates
from .chain.quotes import Quotes
from .pricing import ROUGH, Pricing, as_european

#: Each further leg doubles the ways to round them, and few gain anything from more.
MOST_LEGS = 10
#: What an order costs beyond its spread, as a share of the risk of the book's lines themselves.
_TICKET = 1e-3


class Choice(NamedTuple):
    #: Rows of the chain, with the `quantity` to buy, its `ideal` before rounding, the `premium`
    #: at the bid or the ask, and the half spread `paid` within it.
    options: pd.DataFrame
    #: Whether legs that would have cut the risk were left out, as not worth their tickets.
    declined: bool = False


def best_legs(
    pricing: Pricing, book: pd.DataFrame, quotes: Quotes, most: int, risk_aversion: float | None
) -> list[Choice]:
    """The best choice of at most 1, 2, ... `most` legs."""
    listed = candidates(pricing, book, quotes)
    steps = int(max(pricing.steps(book).max(), pricing.steps(listed).max()))
    spreads = ((listed["ask"] - listed["bid"]) / 2).to_numpy()
    book, multiplier = as_european(book), float(listed["multiplier"].iloc[0])
    errors = _error_covariance(pricing, book, as_european(listed), steps)
    if errors.warning:
        warnings.warn(errors.warning, AccuracyWarning, stacklevel=2)
    risk = float(np.sqrt(max(errors.matrix[0, 0], 0) or 1))
    aversion = risk_aversion or 1 / risk
    check_aversion(aversion, risk)
    gross = None if risk_aversion else _gross_risk(pricing, book, steps, risk)
    choices = [Choice(listed.iloc[:0].assign(quantity=0.0, ideal=0.0, paid=0.0, premium=0.0))]
    for count in range(1, most + 1):
        best = errors.quantities(min(count, len(listed)), spreads.tolist(), risk_aversion)
        used = np.flatnonzero(best)
        among = errors.matrix[np.ix_([0, *(used + 1)], [0, *(used + 1)])]
        ideal = best[used] / multiplier
        whole, variance = _rounded(ideal, multiplier, among, spreads[used], aversion)
        paid = np.abs(whole) * multiplier * spreads[used]
        if gross and whole.any():
            tickets = _TICKET * gross * np.count_nonzero(whole)
            if (risk**2 - variance) / (2 * gross) < paid.sum() + tickets:
                choices.append(Choice(choices[-1].options, declined=True))
                continue
        options = listed.iloc[used].assign(quantity=whole, ideal=ideal, paid=paid)
        options["premium"] = whole * multiplier * options["mid"] + paid
        choices.append(Choice(options[whole != 0].reset_index(drop=True)))
    return choices[1:]


def _error_covariance(
    pricing: Pricing, book: pd.DataFrame, listed: pd.DataFrame, steps: int
) -> _core.ErrorCovariance:
    """Of the book and a unit of each listed option.

    Early exercise and the fixed size of a dividend change the best legs little, and would need a
    simulation. So the options are European, and a dividend is a share of the price. An option on a
    price cut to a share s is then s options on the whole price, at the strike over s.
    """
    today = pricing.today

    def on_whole_price(options: pd.DataFrame) -> tuple[pd.DataFrame, Floats]:
        left = today.outlook.left_by_cash(today.spot, np.maximum(pricing.steps(options), 1))
        return options.assign(strike=options["strike"] / left), left

    lines, left = on_whole_price(book)
    claims = [pricing.owed(lines.assign(quantity=lines["quantity"] * left))]
    offered, left = on_whole_price(listed)
    claims += [share * unit for share, unit in zip(left, pricing.units(offered), strict=True)]
    setup = make_setup(**today.market(steps) | {"cash_dividends": None}).core()
    method = core_of(ROUGH if pricing.rough else None)
    return _core.ErrorCovariance(today.model._core, [c._core for c in claims], setup, method)


def _gross_risk(pricing: Pricing, book: pd.DataFrame, steps: int, risk: float) -> float:
    """If no line offset another. Unlike the book's own `risk`, it does not shrink with each leg."""
    sizes = pricing.net_sizes(book)
    if len({size > 0 for size in sizes.values()}) < 2:
        return risk
    net = book.groupby(["type", "strike", "expiry", "root"])["quantity"].transform("sum")
    one_way = book.assign(quantity=book["quantity"] * np.sign(net))
    return max(pricing.solve([pricing.owed(one_way)], steps)[0].rmse, risk)


def _rounded(
    ideal: Floats, multiplier: float, covariance: Floats, spreads: Floats, aversion: float
) -> tuple[Floats, float]:
    """The best way to round each up or down, and the variance that it leaves.

    Legs that offset one another must round together.
    """
    ways = np.array(list(product(*zip(np.floor(ideal), np.ceil(ideal), strict=True))))
    weights = np.column_stack([np.ones(len(ways)), -multiplier * ways])
    variances = np.einsum("wi,ij,wj->w", weights, covariance, weights)
    best = np.argmin(np.abs(weights[:, 1:]) @ spreads + aversion / 2 * variances)
    return ways[best] + 0.0, float(variances[best])
