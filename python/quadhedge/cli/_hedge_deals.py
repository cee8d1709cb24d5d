"""`quadhedge hedge --deals`: what to charge for one unit of each deal, and how to hedge it."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np
import pandas as pd

from .._base.convert import Floats
from .._base.wording import argument
from .._desk.portfolio.hedge import hedge_portfolio
from .._desk.trade.answer import Mark, Trade
from .._desk.trade.quoted import quoted_today
from .._desk.trade.running import traded_closes
from .._files.options.symbols import ticker_key
from .._marketdata.calendars import last_day
from .._marketdata.days import DAY, Days, Sessions, as_day
from .._marketdata.history import History, as_history
from .._portfolio.deals.deal import Deal
from .._portfolio.deals.life import Life, Progress, about
from .._portfolio.deals.reading import read_deals
from .._portfolio.deals.tables import links_in_words, past_in_words
from .._show.markup import printable
from .._show.words import aligned, fixed
from .._tables.cells import listing
from .._volatility.market import Market
from ._inputs import prices_of
from ._output import Result
from ._portfolio import closes_alone, closes_in_file
from ._quotes import calibration_of, check_beside_quotes, market_in, quoted_model
from ._trade import NO_CHAIN, events_until, result_of, today_of, trade_of

_OF_AN_OPTION = ("options", "start", "rebate", "asian", "american")
_BARRIERS = tuple(f"knock_{way}_{side}" for way in ("in", "out") for side in ("below", "above"))
_OF_ONE_DEAL = ("wealth", "holding", "report")


def run(arguments: Namespace) -> Result:
    if any(getattr(arguments, name) for name in (*_OF_AN_OPTION, *_BARRIERS)):
        raise ValueError("--deals states the whole contract: omit the option's other flags")
    deals = _chosen(read_deals(arguments.deals), arguments.underlying)
    for name in _OF_ONE_DEAL if len(deals) > 1 or len(deals[0]._tickers) > 1 else ():
        if getattr(arguments, name) is not None:
            raise ValueError(
                f"{argument(name)} is for one deal on one asset: give a file of one, or use "
                "portfolio --deals"
            )
    for deal in (deal for deal in deals if len(deal._tickers) > 1):
        several = f"the deal {deal.name!r} is on several assets"
        if arguments.quotes is None:
            raise ValueError(f"{several}: give their chains in --quotes")
        if arguments.cost or arguments.risk_aversion is not None:
            raise ValueError(f"{several}, where no cost is planned for: omit the flags on costs")
    answer = _from_prices if arguments.quotes is None else _from_quotes
    results = answer(deals, arguments)
    pairs = list(zip(deals, results, strict=True))
    records = [{"name": x.name, "underlying": x.underlying, **one.data} for x, one in pairs]
    blocks = [f"{printable(deal.name)}, for one unit sold\n{one.text}" for deal, one in pairs]
    blocks += [NO_CHAIN] * (arguments.quotes is None)
    data = {**(records[0] if len(deals) == 1 else {}), "deals": records}
    notes = [NO_CHAIN.replace("\n", " ")] * (arguments.quotes is None)
    return Result("\n\n".join(blocks), data | {"notes": notes}, results[0].write_report)


def _chosen(deals: list[Deal], underlying: str | None) -> list[Deal]:
    if underlying is None:
        return deals
    found = [x for x in deals if list(map(ticker_key, x._tickers)) == [ticker_key(underlying)]]
    if not found:
        raise ValueError(f"no deal is on {underlying} alone: give another --underlying, or omit it")
    return found


def _from_prices(deals: list[Deal], arguments: Namespace) -> list[Result]:
    if len(tickers := sorted({ticker_key(x) for deal in deals for x in deal._tickers})) > 1:
        raise ValueError(
            f"the deals are on {listing(tickers)}, and a file of prices serves one: give "
            "--underlying, or all their chains in --quotes"
        )
    today, _ = today_of(arguments)
    day, results = as_day("the last price", last_day(today.history)), []
    traded = today.history
    if traded.adjusted and arguments.column is None:
        traded = as_history(closes_alone(arguments.file, arguments))
    for deal in deals:
        life = Life.of(deal, Sessions.of(arguments.calendar), day)
        progress = life.running(day, partial(_closes_on, traded))
        with about(deal):
            left, steps = _left(progress), life.expiry - progress.today
            span = today.life(steps)._replace(expiry=str(life.days[-1]))
            if span.steps != steps:
                raise ValueError("it needs a close for each trading day: give daily prices")
            expecting = events_until(today, steps, arguments, tickers[0])
            past = past_in_words(life, progress)
            trade = trade_of(arguments, expecting, deal.payoff, left, span, past)
        results.append(result_of(trade, arguments, [NO_CHAIN], advise=deal is deals[-1]))
    return results


def _closes_on(history: History, days: Days) -> Floats:
    dates = pd.DatetimeIndex(cast(Any, history.dates)).tz_localize(None).to_numpy().astype(DAY)
    first = int(np.searchsorted(dates, days[0]))
    closes = dict(zip(dates[first:], traded_closes(history, first), strict=True))
    return np.array([[closes.get(day, np.nan)] for day in days])


def _left(progress: Progress) -> Any:
    if progress.left is None:
        raise ValueError("it ends today, so there is nothing left to hedge: take it out")
    return progress.left


def _from_quotes(deals: list[Deal], arguments: Namespace) -> list[Result]:
    rate = check_beside_quotes(arguments)
    tickers = sorted({ticker_key(ticker) for deal in deals for ticker in deal._tickers})
    prices = {}
    if arguments.file is not None:
        named = len(tickers) > 1 or arguments.column is None
        prices = closes_in_file(arguments.file, tickers, arguments) if named else {}
        prices = prices or {tickers[0]: prices_of(arguments)}
    market = market_in(arguments, [arguments.quotes], rate, prices=prices)
    return [_quoted(replace(deal, quantity=-1), market, arguments) for deal in deals]


def _quoted(deal: Deal, market: Market, arguments: Namespace) -> Result:
    hedge = hedge_portfolio(None, market, deals=[deal])
    (life, progress, valuation), alerts = hedge._plan.deals[0], hedge.alerts
    notes = [f"Note: {x}." for x in alerts["message"][alerts["kind"].isin(["deal", "correlation"])]]
    mark, past = Mark(valuation.mark, valuation.uncertainty), past_in_words(life, progress)
    with about(deal):
        left, name, expiry = _left(progress), quoted_model(arguments), pd.Timestamp(life.days[-1])
        if len(deal._tickers) > 1:
            return _on_several(
                hedge.deals, mark, hedge.date, [*past, links_in_words(valuation), *notes]
            )
        fit = calibration_of(market.surface(deal._tickers[0]), name)
        today, span = quoted_today(name, fit, None, None, expiry)
        trade: Trade = trade_of(arguments, today, deal.payoff, left, span, past)
    notes.append(
        "These shares hedge it until expiry under the model, at the spot that the quotes imply.\n"
        f"To steady tomorrow's mark, as `portfolio` does, hold {hedge.deals['shares'].item():.4f}."
    )
    return result_of(replace(trade, mark=mark), arguments, remarks=notes)


def _on_several(table: pd.DataFrame, mark: Mark, date: pd.Timestamp, notes: list[str]) -> Result:
    shares = dict(zip(table["underlying"], table["shares"], strict=True))
    rows = mark.rows(4, bool(table["past"].any()))
    rows += [("shares", fixed(x, 6), f"of {name}, for each sold") for name, x in shares.items()]
    days = {"date": f"{date:%Y-%m-%d}", "expiry": f"{table['expiry'].iloc[0]:%Y-%m-%d}"}
    setting = (
        f"On {listing(list(shares))} until {days['expiry']}, from the quotes of {days['date']}"
    )
    text = "\n\n".join([setting, aligned(rows), *notes])
    return Result(text, {**mark._asdict(), "shares": shares, **days}, lambda *_: None)
