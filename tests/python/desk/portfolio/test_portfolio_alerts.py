"""What `hedge_portfolio` refuses, and what it names."""

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from portfolio_markets import TODAY, TOMORROW, Stock, lines, market_of, sold_book

YESTERDAY = pd.Timestamp("2025-03-03")


@pytest.fixture(scope="module")
def market():
    return qh.Market(pd.concat([Stock().chain(), Stock("OLD").chain(YESTERDAY)]))


def said(result, kind):
    return " ".join(result.alerts.loc[result.alerts["kind"] == kind, "message"])


@pytest.mark.parametrize(
    ("book", "words"),
    [
        (lines((100,), underlying="NOPE"), "NOPE.*no chain"),
        (sold_book("OLD"), r"OLD \(last quoted on 2025-03-03\)"),
        (lines((1, "put", 95, YESTERDAY)), "expired.*ABC 2025-03-03 95 put"),
        (
            pd.concat(
                [sold_book().assign(currency="USD"), sold_book("SAP").assign(currency="EUR")]
            ),
            "currencies, EUR, USD",
        ),
        (sold_book().assign(root="ABC1"), "adjusted.*ABC1"),
        (sold_book().drop(columns="underlying"), "no underlying"),
    ],
)
def test_a_line_whose_risk_is_unknown_is_refused_by_name(market, book, words):
    with pytest.raises(ValueError, match=words):
        qh.hedge_portfolio(book, market)


@pytest.mark.parametrize(
    "given",
    [
        {"legs": -1},
        {"legs": 1.5},
        {"risk_aversion": 0},
        {"risk_limit": np.nan},
        {"risk_limit": 1, "risk_aversion": 1},
        {"cost": 5},
        {"fee": -1},
        {"instruments": sold_book("NOPE")},
    ],
)
def test_a_bad_argument_is_named(market, given):
    with pytest.raises((ValueError, TypeError), match=next(iter(given))):
        qh.hedge_portfolio(sold_book(), market, **given)


def test_percentages_are_not_taken_for_decimals(market):
    result = qh.hedge_portfolio(sold_book(), market)
    with pytest.raises(ValueError, match="level is 99"):
        result.var(99)
    with pytest.raises(ValueError, match="moves has -5"):
        result.scenarios(moves=[-5, 5])
    with pytest.raises(ValueError, match="shifts"):
        result.scenarios(shifts=[5])


def test_a_sound_book_has_no_alert_and_an_assumed_multiplier_has_one(market):
    assert qh.hedge_portfolio(sold_book(), market).alerts.empty
    result = qh.hedge_portfolio(sold_book().drop(columns="multiplier"), market)
    assert "100 is assumed" in said(result, "multiplier")


def test_legs_have_the_multiplier_of_the_lines(market):
    usual = qh.hedge_portfolio(sold_book(size=10), market, legs=1)
    small = qh.hedge_portfolio(sold_book(size=100).assign(multiplier=10), market, legs=1)
    assert small.orders["quantity"].iloc[-1] == pytest.approx(
        10 * usual.orders["quantity"].iloc[-1], rel=0.01
    )


def test_an_instrument_with_no_quote_is_named(market):
    with pytest.warns(UserWarning, match="no quote.*101 call"):
        qh.hedge_portfolio(sold_book(), market, legs=1, instruments=lines((1, "call", 101, 1)))


def test_a_split_is_named():
    market = qh.Market(pd.concat([Stock(spot=400).chain(YESTERDAY), Stock().chain()]))
    with pytest.warns(UserWarning, match="ABC goes from 400 to 100.*split"):
        result = qh.hedge_portfolio(sold_book(), market)
    assert result.rmse == pytest.approx(
        qh.hedge_portfolio(sold_book(), qh.Market(Stock().chain())).rmse, rel=0.05
    )


@pytest.mark.parametrize("spot", [100, 100.5])
def test_a_stale_quote_is_named(spot):
    old, chain = Stock().chain(YESTERDAY, spot), Stock().chain()
    row = chain.query("type == 'put' and strike == 95 and expiry.dt.day == 28").index
    chain.loc[row, ["bid", "ask"]] = old.loc[row, ["bid", "ask"]] + (spot == 100)
    result = qh.hedge_portfolio(sold_book(), qh.Market(pd.concat([old, chain])))
    assert said(result, "stale quote").count("the quote of") == 1
    assert "ABC 2025-03-28 95 put" in said(result, "stale quote")


def test_an_option_that_expires_today_delivers_shares_or_cash(market):
    book = lines((-2, "call", 90, TODAY), (5, "call", 110, TODAY))
    american = qh.hedge_portfolio(book.assign(style="american"), market)
    assert american.value == -2000
    assert american.orders["quantity"].tolist() == [200]
    assert "today" in said(american, "expiry")
    assert qh.hedge_portfolio(book.assign(style="european"), market).untraded.rmse == 0


def test_near_events_are_named_and_far_ones_are_not():
    book = pd.concat([sold_book(), lines((1, "put", 100, "2025-03-07"))])
    events = {"earnings": {"ABC": [TOMORROW, "2025-06-04"]}}
    events["dividends"] = {"ABC": {"2025-03-10": 0.01, "2025-06-10": 0.01}}
    alerts = qh.hedge_portfolio(book, market_of(Stock(jump=0.05), **events)).alerts
    dates = alerts.set_index("kind")["date"].dt.strftime("%m-%d")
    assert dates[["earnings", "dividend", "expiry"]].tolist() == ["03-05", "03-10", "03-07"]


def test_sold_options_that_will_be_exercised_are_named():
    chain = Stock().chain()
    years = (chain["expiry"] - TODAY).dt.days / 365
    terms = (chain["type"], 100, chain["strike"], years, 0.25, 0.05, 0, "american")
    book = lines((-1, "call", 85, 1), (1, "call", 80, 1), (-1, "call", 99, 3), (-1, "put", 130, 2))
    for cash, named in ((2.0, "85 call"), (0.0, "130 put")):
        mids = qh.option_price(*terms, {1 / 365: cash})
        quotes = chain.assign(bid=(mids - 0.01).clip(0), ask=mids + 0.01, style="american")
        market = qh.Market(quotes, rate=0.05, dividends={"ABC": {TOMORROW: cash}} if cash else None)
        words = said(qh.hedge_portfolio(book, market), "exercise")
        assert named in words
        assert words.count("the sold") == 1


def test_a_spot_out_of_step_with_the_quotes_is_named():
    chain = Stock().chain(expiries=pd.to_datetime(["2025-03-07", "2025-03-28"]))
    book = lines((-100, "call", 90, 1))
    words = [
        said(qh.hedge_portfolio(book, qh.Market(chain.assign(spot=spot), rate=0.0)), "spot")
        for spot in (100, 99.7)
    ]
    assert not words[0]
    assert "a spot 0.3 above" in words[1]


@pytest.mark.parametrize("quote", [(0.05, 20.0), (19.0, 19.1)])
def test_an_absurd_quote_is_named_and_never_traded(quote):
    chain, book = Stock().chain(), lines((-40, "put", 95, 1))
    row = chain.query("type == 'put' and strike == 95 and expiry.dt.day == 28").index
    chain.loc[row, ["bid", "ask"]] = quote
    result = qh.hedge_portfolio(book, qh.Market(chain), legs=1, instruments=book, risk_aversion=1)
    assert "95 put" in said(result, "stale quote")
    assert result.orders["type"].tolist() == ["shares"]
