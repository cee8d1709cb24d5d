"""What the holder of a solved book must look into."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from ..._base.wording import argument
from ..._tables.cells import label
from .names import named
from .positions import as_american, exercise_values, signs_of
from .solve import SolvedBook

#: Of the spot. An American's price is known no better.
_ROUNDING = 1e-6


def doubts_of(solved: SolvedBook, lines: pd.DataFrame) -> Iterator[str]:
    pricing, options = solved.pricing, solved.book.options
    spot, live = pricing.today.spot, pricing.steps(options) > 0
    paid = exercise_values(options, spot)
    if not live.all():
        sizes = options["quantity"] * options["multiplier"]
        delivered = (sizes * signs_of(options))[~live & (paid > 0)].sum()
        yield (
            f"these lines expire at the last close, of {label(pricing.today.date)}, so they are "
            f"settled there, for {lines['value'][~live].sum():,.2f} in all, and not hedged: "
            f"{named(options[~live])}"
        ) + (
            f"; if they deliver shares, add those {delivered:+,.10g} to {argument('holding')}"
            if delivered
            else ""
        )
    american = options["style"] == "american"
    if (under := american & (paid > lines["price"].clip(lower=0) + _ROUNDING * spot)).any():
        yield (
            "these American lines pay more if exercised today than they are worth if kept, "
            f"and the hedge assumes that they are kept: {named(options[under])}"
        )
    if solved.quotes is not None:
        terms, chain = ["type", "strike", "expiry"], solved.quotes.table
        quoted = chain.loc[chain["style"] == "american", terms].drop_duplicates()
        unsure = options[solved.book.assumed_european & pricing.could_gain(options)]
        if len(found := unsure.merge(quoted, on=terms)):
            yield (
                f"the chain says that these lines are American, but they are valued as European: "
                f"{named(found)}; give {as_american()}"
            )
