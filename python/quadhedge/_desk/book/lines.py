"""The tables of a book's lines and legs: the model's values, and the market's beside them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._volatility.fitted import FittedSurface
from ..._volatility.formulas import batch_greeks, batch_prices
from .analysis import GREEKS
from .chain.quotes import Quotes, formula_terms, volatilities
from .lives import at_open
from .positions import STYLES, TERMS, exercise_values, signs_of
from .pricing import Pricing

_SHOWN = ["type", "strike", "expiry", "days", "quantity", "multiplier"]
_QUOTED = ["bid", "ask", "mid"]
#: Yearly. It gives the Greeks of an option whose price has no time value.
_NO_VOLATILITY = 1e-4


def valued(
    options: pd.DataFrame, pricing: Pricing, units: Floats, columns: list[str]
) -> pd.DataFrame:
    """`units` has each one's price and position per share. Both add up to the book's."""
    sizes, (prices, positions) = options["quantity"] * options["multiplier"], units.T
    table = options.assign(days=pricing.lives.days(options))[[*_SHOWN, *columns]]
    return table.assign(price=prices, value=sizes * prices, shares=0 - sizes * positions)


def no_legs() -> pd.DataFrame:
    return pd.DataFrame(columns=[*_SHOWN, "price", "value", "shares"])


def marks(
    options: pd.DataFrame,
    prices: Floats,
    pricing: Pricing,
    quotes: Quotes,
    surface: FittedSurface | None,
) -> pd.DataFrame:
    """Each option's quote, and its value and Greeks at the mid, or else on the surface.

    `prices` are the model's.
    """
    table = _quotes_beside(options, quotes.table)
    today, steps = pricing.today, pricing.steps(options)
    live, steps = steps > 0, np.maximum(steps, 1)
    styled = options.assign(style=table.pop("style"))
    marked = table["mid"].to_numpy()
    if surface is not None:
        expiries = options["expiry"].to_numpy("datetime64[D]")
        american = (styled["style"] == "american").to_numpy()
        strikes = options["strike"].to_numpy(float)
        fitted = surface.price(signs_of(options), strikes, expiries, american)
        marked = np.where(np.isnan(marked), fitted, marked)
    marked = np.where(live, marked, exercise_values(options, today.spot))
    terms = formula_terms(styled, steps, quotes.spot, quotes.outlook)
    implied = np.where(live, volatilities(marked, terms), np.nan)
    own = volatilities(prices, formula_terms(options, steps, today.spot, today.outlook))
    sizes = (options["quantity"] * options["multiplier"]).to_numpy()
    table = table.assign(
        implied=np.where(table["mid"].notna(), implied, np.nan),
        model_implied=np.where(live, own, np.nan),
        market_price=marked,
        market_value=sizes * marked,
    )
    no_time_value = marked <= batch_prices(**terms, volatility=1.0)
    volatility = np.where(np.isnan(implied) & no_time_value, _NO_VOLATILITY, implied)
    greeks = np.where(live, sizes * batch_greeks(**terms, volatility=volatility)[1:], 0.0)
    greeks[-1] *= 365 * today.outlook.period  # by the next date, as the model's theta is
    return table.assign(**{f"market_{g}": x for g, x in zip(GREEKS, greeks, strict=True)})


def _quotes_beside(options: pd.DataFrame, chain: pd.DataFrame) -> pd.DataFrame:
    """Of the same root, or else of one that settles at the same hour; with the quote's `style`."""
    lines = options[TERMS].assign(line=options.index, early_hour=at_open(options))
    found = lines.merge(chain[[*TERMS, *_QUOTED, "style"]], on=TERMS[:-1], suffixes=("_line", ""))
    unknown = (found["root"] == "") | (found["root_line"] == "")
    found = found[unknown | (at_open(found) == found["early_hour"])]
    found = found.assign(other=found["root"] != found["root_line"], one_sided=found["mid"].isna())
    best = found.sort_values(["other", "one_sided"], kind="stable").drop_duplicates("line")
    table: pd.DataFrame = best.set_index("line")[[*_QUOTED, "style"]].reindex(options.index)
    return table.assign(style=table["style"].where(table["style"].isin(STYLES), options["style"]))
