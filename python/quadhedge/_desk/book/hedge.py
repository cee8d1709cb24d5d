"""`hedge_book`: from prices and a book of options to today's trades."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from ..._base.convert import Floats, integer, number, optional_number
from ..._base.defaults import UNSET_ZERO, given_number
from ..._base.wording import argument
from ..._fitting.given import history_for
from ..._marketdata.history import History, as_history
from ..._models.model import BY_NAME, Model, require_model
from ..._models.registry import estimators
from ..._volatility.fitted import FittedSurface
from ..events import checked_events
from ..today import Today, market_today, moves_per_row
from .chain.carry import Given
from .doubts import doubts_of
from .legs import MOST_LEGS
from .lines import marks, no_legs, valued
from .market import BookMarket, market_of
from .positions import checked_book, warn
from .pricing import Pricing
from .result import BookHedge
from .solve import Request, SolvedBook, solve_book


def hedge_book(
    prices: Any,
    book: Any,
    *,
    quotes: Any = None,
    legs: int = 0,
    model: str | Model = "adaptive",
    implied: Any = None,
    holding: float | None = None,
    cost: float = 0,
    risk_aversion: float | None = None,
    calendar: str | None = None,
    style: str | None = None,
    rate: float = UNSET_ZERO,
    dividend: float = UNSET_ZERO,
    period: float | None = None,
    cash_dividends: Any = None,
    earnings: Any = None,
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
        A chain as from `read_options`. It gives the forwards, the implied volatility, each line's
        market value and Greeks, and the candidates for `legs`.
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
        As for `fit`: one number each. With a chain, a rate or a yield that is omitted is read from
        its forwards.
    cash_dividends
        The cash paid on a share, by ex-date: `{"2025-03-21": 1.7}`, or a Series.
    earnings
        The deviation of the jump, by the date whose close first reflects the news. With a chain,
        a list of dates will do.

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
    (-458, -143, 315)
    """
    given = Given(given_number("rate", rate), given_number("dividend", dividend))
    count = integer("legs", legs)
    _check_trades(count, quotes, holding, cost, risk_aversion)
    if implied is not None:
        options["implied"] = implied
    history = _history(prices, model, period, options)
    checked = checked_book(book, history, style)
    events = checked_events(cash_dividends, earnings, history)
    market = market_of(checked, history, quotes, events, given, calendar, moves_per_row(model))
    # The fit comes last, since it takes the chain's volatility and rate.
    estimator = estimators().get(model) if isinstance(model, str) else None
    if market.quotes and market.quotes.implied and estimator and "implied" in estimator.options:
        options.setdefault("implied", market.quotes.implied)
    today = _today(prices, model, period, market, given, options)
    request = Request(
        count,
        checked.holding if holding is None else number("holding", holding),
        number("cost", cost),
        optional_number("risk_aversion", risk_aversion),
        options.get("implied"),
    )
    pricing = Pricing(today, market.lives)
    pricing = replace(pricing, rough=bool(pricing.early(checked.options).any()))
    solved, units = solve_book(pricing, checked, market.quotes, request)
    result = _result(solved, units, market.surface)
    for doubt in doubts_of(solved, result.lines):
        warn(doubt)
    return result


def _check_trades(count: int, quotes: Any, holding: Any, cost: Any, risk_aversion: Any) -> None:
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


def _history(prices: Any, model: Any, period: float | None, options: dict[str, Any]) -> History:
    if isinstance(model, str):
        history = as_history(prices, period)
    else:
        require_model("model", model, BY_NAME)
        for name in options:
            raise TypeError(f"{name} is for fitting: omit it, or give a model's name")
        history = history_for(model, prices, period)
    if history.assets > 1:
        raise ValueError(f"prices has {history.assets} columns: pass that of the book's underlying")
    return history


def _today(
    prices: Any,
    model: str | Model,
    period: float | None,
    market: BookMarket,
    given: Given,
    options: dict[str, Any],
) -> Today:
    outlook = market.outlook
    rate = float(outlook.rate_until(len(outlook.rates)))
    today = market_today(
        prices, model, period=period, rate=rate, dividend=given.dividend or 0.0, **options
    )
    if not today.model._core.in_excess:
        outlook = outlook.with_lumps_as_cash(today.spot)
    return replace(today, outlook=outlook, events=tuple(market.events))


def _result(solved: SolvedBook, units: Floats, surface: FittedSurface | None) -> BookHedge:
    """`units` are from `solve_book`."""
    hedge, pricing, options = solved.hedge, solved.pricing, solved.book.options
    held, count = solved.held, len(options)
    lines, legs = valued(options, pricing, units[:count], ["style"]), no_legs()
    if solved.quotes is not None:
        quoted = marks(held, units[:, 0], pricing, solved.quotes, surface)
        lines = lines.join(quoted)
        if len(held) > count:
            columns = ["bid", "ask", "mid", "ideal", "premium", "paid"]
            legs = valued(held[count:], pricing, units[count:], columns)
            legs = legs.join(held[["root", "style"]]).join(quoted.filter(like="market_"))
    settled = lines["value"][pricing.steps(options) == 0].sum()
    shares, holding, spot = float(hedge.shares), solved.request.holding, pricing.today.spot
    return BookHedge(
        hedge=hedge,
        value=float(settled - solved.alone.price),
        shares=shares,
        holding=holding,
        trade=shares - holding,
        band=hedge.band(0, spot),
        rmse=hedge.rmse,
        spot=spot,
        date=pricing.today.date,
        lines=lines.join(options["root"]),
        legs=legs.reset_index(drop=True),
        _solved=solved,
    )
