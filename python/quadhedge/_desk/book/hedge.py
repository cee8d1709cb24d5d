"""`hedge_book`: from prices and a book of options to today's trades."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd

from ..._base.convert import integer, number, optional_number
from ..._base.wording import argument, setting
from ..._fitting.given import history_for
from ..._marketdata.history import as_history
from ..._models.model import BY_NAME, Model, require_model
from ..._models.registry import estimators
from ..today import market_today
from .legs import MOST_LEGS
from .lines import checked_lines
from .quotes import checked_chain
from .result import BookHedge, Request

#: The solver's limit, told here with a remedy that a book has. Each such line doubles the time.
_MOST_EARLY_WITH_COST = 3


def hedge_book(
    prices: Any,
    book: pd.DataFrame,
    *,
    quotes: pd.DataFrame | None = None,
    legs: int = 0,
    model: str | Model = "adaptive",
    implied: Any = None,
    holding: float | None = None,
    cost: float = 0,
    risk_aversion: float | None = None,
    calendar: str | None = None,
    style: str | None = None,
    rate: float = 0,
    dividend: float = 0,
    period: float | None = None,
    **options: Any,
) -> BookHedge:
    """The shares, and if asked the listed options, that hedge a book after the last price.

    Parameters
    ----------
    prices
        The underlying's dated closes, as for `fit`.
    book
        As from `read_book`: `type`, `strike`, `expiry` and `quantity`, and optionally `multiplier`
        (by default 100), `side` and `style`.
    quotes
        A chain as from `read_options`. It gives the implied volatility, each line's quote, and the
        candidates for `legs`.
    legs
        The most listed options to buy or sell, in whole contracts.
    model
        A name to `fit`, with the further `options`, or a model.
    implied
        As for `fit`. It replaces the chain's.
    holding
        The shares held now. By default those in the book.
    cost, risk_aversion
        As for `solve`. The aversion also weighs the legs' spreads against the risk.
    calendar
        The exchange whose days count to each expiry, such as "XNYS". By default weekdays do.
    style
        "american" or "european" for every line. By default the book's own, or else European.
    rate, dividend, period
        As for `fit`: one number each.

    Examples
    --------
    >>> import pandas as pd
    >>> import quadhedge as qh
    >>> prices = pd.Series([101.0, 100.0], pd.to_datetime(["2024-03-07", "2024-03-08"]))
    >>> book = pd.DataFrame(
    ...     {"type": "put", "strike": [95, 90], "expiry": ["2024-04-19", "2024-06-21"]}
    ... ).assign(quantity=[-10, 5])
    >>> result = qh.hedge_book(prices, book, model=qh.BlackScholes(0, 0.2))
    >>> round(result.value), round(result.shares), round(result.rmse)
    (-432, -141, 316)
    """
    carry = number("rate", rate), number("dividend", dividend)
    count = integer("legs", legs)
    if not 0 <= count <= MOST_LEGS:
        raise ValueError(f"{argument('legs')} is {count}: give from 0 to {MOST_LEGS}")
    if count and quotes is None:
        raise ValueError(f"{argument('legs')} are chosen from a chain: give {argument('quotes')}")
    if risk_aversion is not None and not (cost or count):
        raise ValueError(
            f"{argument('risk_aversion')} weighs risk against costs: give {argument('cost')} or "
            f"{argument('legs')}, or omit it"
        )
    if holding is not None and not math.isfinite(number("holding", holding)):
        raise ValueError(f"{argument('holding')} is {holding}: give the shares held, or omit it")
    if not isinstance(model, str):
        require_model("model", model, BY_NAME)
    if implied is not None:
        options["implied"] = implied
    if options and not isinstance(model, str):
        raise TypeError(f"{next(iter(options))} is for fitting: omit it, or give a model's name")
    # The book and the chain are checked first, since the fit takes the chain's volatility.
    history = (
        as_history(prices, period) if isinstance(model, str) else history_for(model, prices, period)
    )
    if history.assets > 1:
        raise ValueError(f"prices has {history.assets} columns: pass that of the book's underlying")
    lines = checked_lines(book, history, calendar, style, carry)
    if cost and (early := int(lines.options["early"].sum())) > _MOST_EARLY_WITH_COST:
        raise ValueError(
            f"{argument('cost')} can be planned for with up to {_MOST_EARLY_WITH_COST} lines that "
            f"may be exercised early, and the book has {early}: omit it for the shares to hold, "
            f"and give it with {setting('style', 'european')} to see about how wide the band is"
        )
    chain = None if quotes is None else checked_chain(quotes, lines, history, calendar, carry)
    estimator = estimators().get(model) if isinstance(model, str) else None
    if chain and chain.implied and estimator and "implied" in estimator.options:
        options.setdefault("implied", chain.implied)
    today = market_today(prices, model, period=period, rate=carry[0], dividend=carry[1], **options)
    request = Request(
        count,
        lines.holding if holding is None else number("holding", holding),
        number("cost", cost),
        optional_number("risk_aversion", risk_aversion),
        options.get("implied"),
    )
    return BookHedge(today, lines, chain, request)
