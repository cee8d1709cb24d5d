"""The listed options to buy or sell against a book, in whole contracts."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._base.wording import argument
from ..._hedging.hedge import Hedge
from ..._hedging.static import static_hedge
from ..._hedging.units import check_aversion
from ..._tables.cells import label
from ..today import Today
from .lines import Lines, owed, unit_payoffs
from .quotes import Chain, out_of_the_money

#: Each further leg doubles the ways to round them, and few gain anything from more.
MOST_LEGS = 10


@dataclass(frozen=True, eq=False)
class Legs:
    #: Rows of the chain, with the `quantity` to buy, its `ideal` before rounding, the `premium`
    #: at the bid or the ask, and the half spread `paid` within it.
    options: pd.DataFrame
    #: Of the book with these legs, with no cost of trading shares.
    hedge: Hedge


def best_legs(
    today: Today, lines: Lines, chain: Chain, most: int, risk_aversion: float | None
) -> list[Legs]:
    """The best choice of at most 1, 2, ... `most` legs."""
    book = lines.options
    steps, multiplier = int(book["step"].max()), float(book["multiplier"].mode().iloc[0])
    usable = chain.quotes[chain.quotes["mid"].notna() & (chain.quotes["step"] <= steps)]
    if usable.empty:
        raise ValueError(
            f"the chain has no contract with a bid and an offer that expires by the book's last "
            f"expiry, {label(book['expiry'].max())}: give more quotes, or omit {argument('legs')}"
        )
    # By parity a call and a put of one strike hedge alike.
    listed = out_of_the_money(usable).assign(multiplier=multiplier, early=False)
    spreads = ((listed["ask"] - listed["bid"]) / 2).to_numpy()
    best = static_hedge(
        today.model,
        # The right to exercise early changes the best legs little, and would need a simulation.
        owed(book.assign(early=False)),
        unit_payoffs(listed),
        most=min(most, len(listed)),
        spreads=spreads,
        risk_aversion=risk_aversion,
        **today.market(steps),
    )
    risk = np.sqrt(best.covariance[0, 0] or 1)
    aversion = risk_aversion or 1 / risk
    check_aversion(aversion, risk)
    choices = []
    for count in range(1, most + 1):
        choice = best if count >= min(most, len(listed)) else best._with_most(count)
        used = np.flatnonzero(choice.quantities)
        ideal = choice.quantities[used] / multiplier
        among = np.ix_([0, *(used + 1)], [0, *(used + 1)])
        whole = _rounded(ideal, multiplier, choice.covariance[among], spreads[used], aversion)
        options = listed.iloc[used].assign(
            quantity=whole, ideal=ideal, paid=np.abs(whole) * multiplier * spreads[used]
        )
        options["premium"] = whole * multiplier * options["mid"] + options["paid"]
        options = options[whole != 0].reset_index(drop=True)
        held = pd.concat([book, options], ignore_index=True)
        choices.append(Legs(options, today.solve(owed(held), steps, method=lines.method)))
    return choices


def _rounded(
    ideal: Floats, multiplier: float, covariance: Floats, spreads: Floats, aversion: float
) -> Floats:
    """The best way to round each up or down. Legs that offset one another must round together."""
    ways = np.array(list(product(*zip(np.floor(ideal), np.ceil(ideal), strict=True))))
    weights = np.column_stack([np.ones(len(ways)), -multiplier * ways])
    variances = np.einsum("wi,ij,wj->w", weights, covariance, weights)
    best: Floats = ways[np.argmin(np.abs(weights[:, 1:]) @ spreads + aversion / 2 * variances)]
    return best + 0.0
