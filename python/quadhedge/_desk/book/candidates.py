"""The contracts of a chain among which legs are chosen."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..._base.wording import argument
from ..._tables.cells import label
from .chain.quotes import Quotes
from .lives import at_open
from .positions import TERMS
from .pricing import Pricing

#: Their covariance takes time and memory as their square, and neighbouring strikes hedge alike.
_MOST_CANDIDATES = 400
#: An expiry of the book hedges it best, so it gets this many times the strikes of another.
_OWN_EXPIRY = 4
#: Deviations from the forward. Within about so many, the strikes that are kept lie densest.
_CORE = 2.0
#: Yearly. It spaces the strikes where the quotes give no volatility.
_USUAL_VOLATILITY = 0.3


def candidates(pricing: Pricing, book: pd.DataFrame, quotes: Quotes) -> pd.DataFrame:
    """With a market on both sides, and each with the `style` and `multiplier` it is valued by."""
    chain, last = quotes.table, book["expiry"].max()
    listed = _of_the_books_roots(chain[chain["mid"].notna() & (chain["expiry"] <= last)], book)
    # One that settles at tomorrow's open cannot be told from a line that lasts until the close.
    book_at_close = listed["expiry"].map(pricing.lives.book_at_open).eq(False)
    tomorrow = listed["expiry"].map(pricing.lives.table["steps"]) == 1
    listed = listed[~(at_open(listed) & book_at_close & tomorrow)].reset_index(drop=True)
    if listed.empty:
        raise ValueError(
            f"the chain has no contract with a bid and an offer that expires by the book's last "
            f"expiry, {label(last)}: give more quotes, or omit {argument('legs')}"
        )
    lines = listed[TERMS].merge(book.drop_duplicates(TERMS), "left", TERMS)
    american = (listed["style"] != "european") & bool((book["style"] == "american").any())
    listed["style"] = lines["style"].fillna(american.map({True: "american", False: "european"}))
    listed["multiplier"] = float(book["multiplier"].mode().iloc[0])
    own = lines["style"].notna().to_numpy()
    forwards = quotes.outlook.forwards(quotes.spot, steps := pricing.steps(listed))
    deviations = (quotes.implied or _USUAL_VOLATILITY) * np.sqrt(steps * quotes.outlook.period)
    ranked = listed.assign(
        # By parity a call and a put of one strike hedge alike, unless one is exercised early.
        replaceable=~(own & pricing.early(listed)),
        inside=(listed["type"] == "call") == (listed["strike"] < forwards),
        spread=listed["ask"] - listed["bid"],
        place=np.tanh(np.log(listed["strike"] / forwards) / deviations / _CORE),
    ).sort_values(["replaceable", "inside", "spread"], kind="stable")
    distinct = ranked.drop_duplicates(["expiry", "strike", "root"])
    return listed.loc[_thinned(distinct, book).sort_values()].reset_index(drop=True)


def _of_the_books_roots(chain: pd.DataFrame, book: pd.DataFrame) -> pd.DataFrame:
    """Where an expiry is listed under several roots, those of the book."""
    ours = chain["root"].isin(book["root"])
    on_the_day = pd.MultiIndex.from_frame(chain[["expiry", "root"]]).isin(
        list(zip(book["expiry"], book["root"], strict=True))
    )
    rank = ours.astype(int) + on_the_day
    return chain[rank == rank.groupby(chain["expiry"]).transform("max")]


def _thinned(ranked: pd.DataFrame, book: pd.DataFrame) -> pd.Index[int]:
    """The book's own strikes, and the tightest quote in each stretch of the others."""
    if len(ranked) <= _MOST_CANDIDATES:
        return ranked.index
    weights = ranked["expiry"].isin(book["expiry"]).map({True: _OWN_EXPIRY, False: 1})
    stretches = np.ceil(_MOST_CANDIDATES * weights / weights.groupby(ranked["expiry"]).max().sum())
    places = ranked.assign(stretch=np.floor((ranked["place"] + 1) / 2 * stretches))
    tightest = places.drop_duplicates(["expiry", "stretch"]).index
    largest = book.loc[book["quantity"].abs().nlargest(_MOST_CANDIDATES // 2).index]
    own = pd.MultiIndex.from_frame(ranked[["expiry", "strike"]]).isin(
        list(zip(largest["expiry"], largest["strike"], strict=True))
    )
    return tightest.union(ranked.index[own])
