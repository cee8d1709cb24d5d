"""Tomorrow's risk, against a market whose law is known, and against lattices."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from portfolio_markets import EXPIRIES, TODAY, TOMORROW, Stock, lines, market_of, sold_book
from quadhedge._portfolio.revaluation import Revaluation
from quadhedge._portfolio.underlyings import underlying_on

PATHS = 40_000
BOOKS = {
    "sold": sold_book(),
    "bought": sold_book(size=-1),
    "calendar": lines((-50, "call", 100, 0), (50, "call", 100, 4)),
    "reversal": lines((-50, "put", 90, 2), (50, "call", 110, 2)),
    "long-dated": lines((-50, "put", 95, 4), (-50, "call", 105, 4)),
}


def student(rng, correlation=((1.0,),)):
    normals = np.linalg.cholesky(correlation) @ rng.standard_normal((len(correlation), PATHS))
    return normals * np.sqrt(6 / rng.chisquare(8, PATHS))


def check_comes_true(result, profits):
    assert profits.std() / result.rmse == pytest.approx(1, abs=0.2)
    losses = profits.mean() - profits
    assert 0.003 < np.mean(losses > result.var(0.99)) < 0.025
    assert np.sort(losses)[-PATHS // 40 :].mean() == pytest.approx(result.shortfall(), rel=0.25)


@pytest.mark.parametrize("name", BOOKS)
def test_the_risk_comes_true(name):
    stock, rng = Stock(), np.random.default_rng(1)
    result = qh.hedge_portfolio(BOOKS[name], market_of(stock))
    check_comes_true(result, stock.profits(result.positions, student(rng)[0], rng))


def test_the_legs_cut_the_true_risk_as_promised():
    stock, rng = Stock(), np.random.default_rng(2)
    results = [qh.hedge_portfolio(sold_book(), market_of(stock), legs=legs) for legs in (0, 2)]
    alone, hedged = (stock.profits(r.positions, student(rng)[0], rng).std() for r in results)
    assert hedged < results[1].rmse < 0.25 * alone


def test_the_risk_of_earnings_comes_true():
    stock, rng = Stock(jump=0.08, lean=0), np.random.default_rng(3)
    result = qh.hedge_portfolio(sold_book(), market_of(stock, earnings={"ABC": [TOMORROW]}))
    profits = stock.profits(result.positions, student(rng)[0], rng)
    # This market's jump is Gaussian, and leaves the volatility as it was. Real ones are wilder.
    assert 0.65 < profits.std() / result.rmse < 1.05
    assert 0.001 < np.mean(-profits > result.var(0.99)) < 0.02


def test_earnings_count_only_as_far_as_they_may_come_tomorrow():
    def risk(news, **given):
        market = market_of(Stock(jump=0.1, lean=0, news=news), **given)
        result = qh.hedge_portfolio(lines((1000,)), market)
        return result.untraded.rmse / 1e5, result.alerts.query("kind == 'earnings'").message

    later, ordinary = pd.Timestamp("2025-03-10"), 0.3 * 0.95 / np.sqrt(252)
    assert risk(later, earnings={"ABC": [later]})[0] == pytest.approx(ordinary, rel=0.1)
    declared = risk(TOMORROW, earnings={"ABC": [TOMORROW]})[0]
    assert declared == pytest.approx(np.hypot(0.1, ordinary), rel=0.1)
    # It is seen before the first expiry, which is 8 trading days away. One is a Monday.
    seen, said = risk(later)
    assert seen == pytest.approx(np.sqrt(0.1**2 / 7.3 + ordinary**2), rel=0.1)
    assert "undeclared" in said.item()


def closes(correlation, rng, days=250):
    returns = np.linalg.cholesky(correlation) @ rng.standard_normal((2, days)) * 0.3 / np.sqrt(252)
    paths = 100 * np.exp(returns.cumsum(axis=1) - returns.sum(axis=1, keepdims=True))
    dates = pd.bdate_range(end=TODAY, periods=days)
    return {name: pd.Series(path, dates) for name, path in zip(["ABC", "XYZ"], paths, strict=True)}


@pytest.mark.parametrize("link", [-0.6, 0.1, 0.9])
def test_links_are_learnt_from_closes(link):
    stocks, rng = [Stock(), Stock("XYZ")], np.random.default_rng(4)
    correlation = [[1, link], [link, 1]]
    market = market_of(*stocks, prices=closes(correlation, rng))
    pair = pd.concat([lines((1000,)), lines((-1000,), underlying="XYZ")])
    expected = 1e5 * 0.3 / np.sqrt(252) * np.sqrt(2 - 2 * link)
    assert qh.hedge_portfolio(pair, market).untraded.rmse == pytest.approx(expected, rel=0.15)
    result = qh.hedge_portfolio(pd.concat([sold_book(), sold_book("XYZ")]), market)
    moves = zip(stocks, student(rng, correlation), strict=True)
    check_comes_true(result, sum(one.profits(result.positions, move, rng) for one, move in moves))
    assert "correlation" not in set(result.alerts["kind"])


def test_an_assumed_link_is_said_and_changes_no_underlyings_own_risk():
    market = market_of(Stock(), Stock("XYZ"))
    both = qh.hedge_portfolio(pd.concat([sold_book(), sold_book("XYZ")]), market)
    alone = qh.hedge_portfolio(sold_book(), market).untraded.rmse
    assert both.underlyings["untraded_rmse"].tolist() == pytest.approx([alone, alone])
    assert 1.5 * alone < both.untraded.rmse < 2 * alone
    assert both.underlyings["risk_share"].tolist() == pytest.approx([0.5, 0.5], abs=0.05)
    assert "ABC and XYZ" in both.alerts.query("kind == 'correlation'").message.item()


def test_later_data_changes_no_answer():
    rng, stocks = np.random.default_rng(5), [Stock(), Stock("XYZ", lean=0.1)]
    prices = closes([[1, 0.5], [0.5, 1]], rng, days=40)
    prices = {name: one.shift(2, "B") for name, one in prices.items()}
    dates = pd.bdate_range(end=TODAY + pd.offsets.BDay(2), periods=5)
    quotes = pd.concat(one.chain(day, prices[one.name][day]) for one in stocks for day in dates)
    book = pd.concat([sold_book(), sold_book("XYZ")])
    whole = qh.Market(quotes, prices=prices)
    qh.hedge_portfolio(book, whole, legs=1)
    cut = qh.Market(
        quotes[quotes["date"] <= TODAY], prices={k: v[:TODAY] for k, v in prices.items()}
    )
    first, second = (qh.hedge_portfolio(book, one, date=TODAY, legs=3) for one in (whole, cut))
    assert (first.value, first.rmse, first.var()) == (second.value, second.rmse, second.var())
    for table in ("lines", "orders", "alerts"):
        pd.testing.assert_frame_equal(getattr(first, table), getattr(second, table))


def lattice(sign, spots, strike, years, volatility, rate, ex_date, cash, steps=600):
    """An American at many spots, by explicit differences in the log price."""
    step = years / steps
    width = volatility * np.sqrt(3 * step)
    prices = strike * np.exp(width * np.arange(-250, 251))
    tilt = (rate - volatility**2 / 2) * step / (2 * width)
    values = exercised = np.maximum(sign * (prices - strike), 0)
    for count in range(steps, 0, -1):
        if count == max(round(ex_date / step), 1) and 0 < ex_date <= years:
            values = np.maximum(np.interp(prices - cash, prices, values), exercised)
        held = (1 / 6 + tilt) * values[2:] + 2 / 3 * values[1:-1] + (1 / 6 - tilt) * values[:-2]
        values = np.maximum(np.r_[0, held * np.exp(-rate * step), 0], exercised)
    return np.interp(spots, prices, values)


@pytest.mark.simd
@pytest.mark.parametrize("ex_days", [1, 7])
def test_americans_are_revalued_as_a_lattice_does(ex_days, monkeypatch):
    """On a flat smile that moves as a whole, so that each scenario has one known volatility."""
    chain = Stock().chain()
    years = (chain["expiry"] - TODAY).dt.days / 365
    mids = qh.option_price(
        chain["type"], 100, chain["strike"], years, 0.3, 0.08, 0, "american", {ex_days / 365: 2}
    )
    chain = chain.assign(bid=(mids - 0.002).clip(0), ask=mids + 0.002, style="american")
    market = qh.Market(chain, rate=0.08, dividends={"ABC": {TODAY + pd.Timedelta(days=ex_days): 2}})
    book = lines((1, "put", 115, 3), (1, "put", 100, 3), (1, "call", 90, 3), (1, "call", 100, 3))
    contracts = qh.hedge_portfolio(book, market)._plan.held["ABC"].contracts
    abc = underlying_on(market, "ABC", np.datetime64(TODAY, "D"))
    expiry, left = contracts.expiry[0], (EXPIRIES[3] - TOMORROW).days / 365
    smile = abc.outlook.smile(expiry)
    shifts = np.resize([-0.08, 0.0, 0.08], len(smile.level))
    level = shifts + np.log(left / (left + 1 / 365)) / 2
    flat = replace(smile, level=level, shape=0 * smile.shape, tilt=0 * level, bend=0 * level)
    monkeypatch.setattr(abc.outlook, "smile", lambda expiry: flat)

    spots = 100 * np.exp(0.08 / 365) * abc.outlook.growth - 2 * (ex_days == 1)
    found = Revaluation(abc.outlook).of(contracts)[0]
    for profits, sign, strike in zip(found, contracts.sign, contracts.strike, strict=True):
        twin = np.empty(len(spots))
        for shift in set(shifts):
            terms = (strike, left, 0.3 * np.exp(shift), 0.08, (ex_days - 1) / 365, 2)
            twin[shifts == shift] = lattice(sign, spots[shifts == shift], *terms)
        assert np.abs(profits - (twin - twin.mean())).max() < 0.02 * twin.std()


def test_an_option_that_expires_tomorrow_pays_its_payoff():
    stock = Stock()
    market = qh.Market(stock.chain(expiries=[TOMORROW, *EXPIRIES], step=0.01), rate=0.0)
    synthetic = lines((10, "call", 101, TOMORROW), (-10, "put", 101, TOMORROW))
    result = qh.hedge_portfolio(synthetic, market)
    assert result.orders["quantity"].tolist() == [-1000]
    assert result.rmse < 0.02 * result.untraded.rmse
    straddle = qh.hedge_portfolio(
        lines((1, "call", 100, TOMORROW), (1, "put", 100, TOMORROW)), market
    )
    # Nearly the whole premium is lost if the price stays.
    assert straddle.untraded.var(0.999) == pytest.approx(straddle.value, rel=0.15)
