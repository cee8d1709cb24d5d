"""A chain set against the last close: its forwards, its implied volatility and its faults."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...._base.convert import Floats
from ...._base.wording import argument
from ...._files.chains.memory import checked_quotes
from ...._files.options.symbols import is_adjusted_root
from ...._marketdata.chains import split_chains
from ...._marketdata.days import Sessions
from ...._marketdata.rates import Curve
from ...._show.words import counted
from ...._tables.cells import label
from ...._volatility.fit import fit_chain
from ...._volatility.fitted import FittedSurface
from ...._volatility.formulas import batch_volatilities
from ...events import DatedEvents
from ...outlook import Outlook
from ..positions import MOST_DAYS_APART, Book, signs_of, underlying_of, warn
from .carry import Given, contradicts
from .parity import NEAR_STRIKES

#: Years. A model that takes an implied volatility expects that of about a month.
_MONTH = 21 / 252
#: Of the spot. Without a time value above rounding, every small volatility fits.
_LEAST_TIME_VALUE = 1e-7
#: Of an expiry's variance, the least that is left when its earnings are taken out.
_LEAST_ORDINARY = 0.05
#: Yearly. A smaller change of the rate hardly moves a fitted forward.
_SAME_RATE = 0.002
#: Of the bids. So many may be stray ones, which the fit leaves out.
_MOST_ABSURD = 0.1


@dataclass(frozen=True, eq=False)
class Quotes:
    #: The live, unadjusted contracts: their terms, `style`, `bid`, `ask` and `mid`.
    table: pd.DataFrame
    #: Those that give the chain's forwards.
    spot: float
    outlook: Outlook
    #: At the money and without earnings, for the expiry nearest a month away, if quotes give it.
    implied: float | None
    #: Where that volatility and the quotes come from, in a sentence.
    source: str
    #: Those of "rate" and "yield" that the model takes from the forwards.
    read_carry: tuple[str, ...] = ()


def live_quotes(table: Any, book: Book, today: pd.Timestamp) -> tuple[pd.DataFrame, str]:
    """The quotes that can still be traded, and their date in a sentence."""
    quotes = checked_quotes(table, "quotes")
    quotes.attrs = {}
    theirs = underlying_of("quotes", quotes)
    if theirs and book.underlying and theirs != book.underlying:
        raise ValueError(
            f"the book is on {book.underlying} and the chain on {theirs}: give the chain of "
            f"{book.underlying}"
        )
    if (current := quotes["date"] == today).any():
        quotes = quotes[current | quotes["date"].isna()]
    source = _check_date(quotes, today)
    if (dead := quotes["expiry"] < today).any():
        warn(
            f"the chain has {counted(dead.sum(), 'contract')} that expired before the last close: "
            "check that it is of that day"
        )
    adjusted = quotes["root"].isin(list(filter(is_adjusted_root, quotes["root"].unique())))
    if adjusted.any():
        warn(
            f"the chain has {counted(adjusted.sum(), 'contract')} with adjusted terms: they are "
            "not used"
        )
    return quotes[~(dead | adjusted)].reset_index(drop=True), source


def check_unit(quotes: pd.DataFrame, spot: float) -> None:
    """No put is worth more than its strike, and no call more than the share."""
    bid = quotes[quotes["bid"] > 0]
    limits = bid["strike"].mask(bid["type"] == "call", bid["strike"].clip(lower=spot))
    if (above := int((bid["bid"] > limits).sum())) > max(_MOST_ABSURD * len(bid), 1):
        raise ValueError(
            f"{above:,} of the chain's {len(bid):,} bids are above what the option can ever pay, "
            "so its prices look to be per contract or in cents: give them per share, in the unit "
            "of the strikes"
        )


def _check_date(quotes: pd.DataFrame, today: pd.Timestamp) -> str:
    dates = pd.DatetimeIndex(quotes["date"]).dropna()
    if dates.empty:
        return "Quotes with no date, taken to be of the last close"
    days = dates.unique()
    if len(days) > 1:
        raise ValueError(
            f"the chain has quotes of {len(days)} dates, and none of the last close, "
            f"{label(today)}: give quotes and prices of one day"
        )
    apart = (
        f"the chain is of {label(days[0])} and the last close of {label(today)}: give quotes and "
        "prices of one day"
    )
    if abs((days[0] - today).days) > MOST_DAYS_APART:
        raise ValueError(apart)
    if days[0] != today:
        warn(apart)
    return f"Quotes of {label(days[0])}"


def with_styles(quotes: pd.DataFrame, book: Book) -> pd.DataFrame:
    """Quotes of no stated style have that of the book, if the book's is known."""
    known = book.options["style"][~book.assumed_european]
    style = "american" if (known == "american").any() else "european" if len(known) else ""
    return quotes.assign(style=quotes["style"].mask(quotes["style"] == "", style))


def surface_of(
    quotes: pd.DataFrame,
    today: pd.Timestamp,
    spot: float,
    events: DatedEvents,
    given: Given,
    calendar: str | None,
) -> FittedSurface | None:
    """None if the quotes are too few. It takes a given rate, unless the quotes rule that out."""
    dated = quotes.assign(date=today, underlying="", spot=quotes["spot"].fillna(spot))
    (chain,) = split_chains(dated)[""].values()

    def fitted(rate: float | None) -> FittedSurface | None:
        curve = None if rate is None else Curve.flat(rate)
        try:
            return fit_chain(chain, events.dates, curve, Sessions.of(calendar))
        except ValueError:
            return None

    free = fitted(None)
    if given.rate is None or contradicts(free, given.rate):
        return free
    if free is not None and abs(free.rate(free.expiries[-1]) - given.rate) < _SAME_RATE:
        return free
    return fitted(given.rate)


def formula_terms(options: pd.DataFrame, steps: Any, spot: float, outlook: Outlook) -> Any:
    """The arguments that the formulas share, with time on the model's clock."""
    return {
        "sign": signs_of(options),
        "spot": spot,
        "strike": options["strike"].to_numpy(float),
        "years": steps * outlook.period,
        "rate": outlook.rate_until(steps),
        "dividend": outlook.yield_until(steps),
        "american": (options["style"] == "american").to_numpy(),
        "cash": outlook.cash_by_years(),
    }


def volatilities(prices: Any, terms: dict[str, Any]) -> Floats:
    """NaN where a price has none. `terms` are from `formula_terms`."""
    prices = np.asarray(prices, float)
    lower = batch_volatilities(prices - _LEAST_TIME_VALUE * terms["spot"], **terms, rough=True)
    return np.where(np.isnan(lower), np.nan, batch_volatilities(prices, **terms, guess=lower))


def with_implied(quotes: Quotes, steps: pd.Series[int]) -> Quotes:
    """`steps` are by expiry."""
    table, outlook = quotes.table[quotes.table["mid"].notna()], quotes.outlook
    steps = steps[steps.index.isin(table["expiry"])]
    for expiry, count in steps.iloc[np.argsort(np.abs(steps * outlook.period - _MONTH))].items():
        if (implied := _at_the_money(table[table["expiry"] == expiry], count, quotes)) is None:
            continue
        source = f"{quotes.source}; {implied:.2%} at the money for {label(expiry)}"
        if jumps := sum(move**2 for step, move in outlook.earnings if step <= count):
            ordinary = implied**2 - jumps / (count * outlook.period)
            implied = float(np.sqrt(max(ordinary, _LEAST_ORDINARY * implied**2)))
            source += f", or {implied:.2%} without earnings"
        return replace(quotes, implied=implied, source=source)
    warn(
        f"no quotes near the spot of {quotes.spot:.7g} give an implied volatility, so none is "
        f"used: check that the chain is of this asset, or give {argument('implied')}"
    )
    return quotes


def _at_the_money(rows: pd.DataFrame, steps: int, quotes: Quotes) -> float | None:
    """Options out of the money are preferred, since early exercise adds least to them."""
    forward = quotes.outlook.forwards(quotes.spot, steps)
    rows = rows.assign(
        distance=np.abs(np.log(rows["strike"] / forward)),
        inside=(rows["type"] == "call") == (rows["strike"] < forward),
        spread=rows["ask"] - rows["bid"],
    ).sort_values(["distance", "inside", "spread"])[: 8 * NEAR_STRIKES]
    terms = formula_terms(rows, steps, quotes.spot, quotes.outlook)
    rows = rows.assign(implied=volatilities(rows["mid"], terms)).dropna(subset="implied")
    near = rows.drop_duplicates("strike")[:NEAR_STRIKES]
    # A strike more than a deviation away tells of the wings.
    near = near[near["distance"] <= near["implied"] * np.sqrt(terms["years"])]
    return float(near["implied"].median()) if len(near) else None
