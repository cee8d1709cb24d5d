"""The marks and the orders of `hedge_portfolio`, as a user sees them."""

import pickle

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from portfolio_markets import EXPIRIES, TODAY, Stock, black, lines, market_of, options_in, sold_book

CONTRACT = ["underlying", "type", "strike", "expiry"]


@pytest.fixture(scope="module")
def market():
    return market_of(Stock(), Stock("IDX", volatility=0.2, lean=0.8))


def test_the_value_is_at_the_mids_and_else_by_the_surface(market):
    book = lines((-3, "put", 95, 1), (250,), (2, "call", 101.3, 2), (1, "put", 95, 1))
    result = qh.hedge_portfolio(book, market)
    put, call = Stock().price(np.array([-1, 1]), np.array([95, 101.3]), EXPIRIES[[1, 2]].to_numpy())
    assert result.lines["mark"].tolist() == pytest.approx([put, 100, call, put], abs=0.005)
    assert result.lines["mark"][0] == pytest.approx(put, abs=1e-12)
    assert result.value == pytest.approx(-200 * put + 25_000 + 200 * call, abs=1)
    assert result.underlyings.loc["ABC", "value"] == pytest.approx(result.value)
    assert result.lines.loc[1, ["delta", "gamma", "shares"]].tolist() == [250, 0, -250]
    assert "101.3 call" in result.alerts.query("kind == 'missing quote'").message.item()


def test_greeks_and_scenarios_are_blacks(market):
    result = qh.hedge_portfolio(lines((-7, "put", 95, 2)), market)
    line, days = result.lines.iloc[0], (EXPIRIES[2] - TODAY).days

    def value(move=0.0, shift=0.0, passed=0.0):
        deviation = (line.implied + shift) * np.sqrt((days - passed) / 365)
        return -700 * black(-1, 100 * (1 + move), 95, deviation)

    assert value() == pytest.approx(line.value, rel=2e-3)
    assert line.delta == pytest.approx((value(1e-4) - value(-1e-4)) / 0.02, rel=2e-3)
    assert line.gamma == pytest.approx((value(1e-3) + value(-1e-3) - 2 * value()) / 0.01, rel=2e-3)
    assert line.vega == pytest.approx((value(shift=1e-4) - value()) * 100, rel=2e-3)
    assert line.theta == pytest.approx((value(passed=0.01) - value()) * 100, rel=1e-2)
    shares = result.orders["quantity"].item()
    assert shares == round(line.shares)
    for (move, shift), row in result.scenarios([-0.3, 0, 0.1], [0, 0.05]).iterrows():
        assert row["before"] == pytest.approx(value(move, shift) - value(), rel=2e-3)
        assert row["after"] - row["before"] == pytest.approx(100 * move * shares)


def test_under_a_skew_a_sold_call_needs_fewer_shares_than_its_delta(market):
    line = qh.hedge_portfolio(lines((-10, "call", 102.5, 2), underlying="IDX"), market).lines.iloc[
        0
    ]
    assert 0.7 * -line.delta < line.shares < 0.98 * -line.delta


def test_one_leg_is_the_best_of_all_that_a_user_could_try(market):
    book, allowed = (
        lines((-4, "put", 95, 1), (-3, "call", 105, 2)),
        [(100, 0), (100, 2), (107.5, 4)],
    )
    offers = lines(*[(1, "call", *terms) for terms in allowed])[CONTRACT]
    aversion, fee = 0.02, 2

    def objective(result, paid=0.0):
        return paid + result.orders["cost"].sum() + aversion / 2 * result.rmse**2

    given = {"risk_aversion": aversion, "fee": fee}
    tried = [
        objective(
            qh.hedge_portfolio(pd.concat([book, lines((count, "call", *terms))]), market, **given),
            count + fee,
        )
        for terms in allowed
        for count in range(1, 10)
    ]
    result = qh.hedge_portfolio(book, market, legs=1, instruments=offers, **given)
    assert objective(result) == pytest.approx(min(tried), rel=1e-3)


@pytest.mark.parametrize("legs", [2, None])
@pytest.mark.parametrize("size", [0.08, 1, 30])
def test_the_resulting_positions_have_the_promised_risk_and_need_no_option(market, legs, size):
    book = sold_book(size=size).round({"quantity": 0})
    first = qh.hedge_portfolio(book, market, legs=legs)
    again = qh.hedge_portfolio(first.positions, market, legs=legs)
    assert first.orders["quantity"].dtype.kind == "i"
    assert 0 < len(options_in(first.orders)) <= (legs or 99)
    assert first.rmse < 0.4 * qh.hedge_portfolio(book, market).rmse
    assert again.untraded.rmse == pytest.approx(first.rmse)
    assert options_in(again.orders).empty
    assert not first.positions.duplicated(CONTRACT).any()


def test_orders_pay_the_spread_the_cost_and_the_fee(market):
    book = pd.concat([sold_book(), lines((50_000,))])
    result = qh.hedge_portfolio(book, market, legs=2, cost=1e-5, fee=3)
    options = options_in(result.orders).merge(Stock().chain(), on=CONTRACT)
    assert (
        options["price"].tolist()
        == np.where(options.quantity > 0, options.ask, options.bid).tolist()
    )
    assert options["cost"].tolist() == pytest.approx((options.quantity.abs() + 3).tolist())
    shares = result.orders.query("type == 'shares'").iloc[0]
    assert shares.cost == pytest.approx(3 + 1e-5 * 100 * abs(shares.quantity))
    assert qh.hedge_portfolio(sold_book(), market, legs=2, fee=1e6).orders.empty


def test_each_further_leg_helps(market):
    result = qh.hedge_portfolio(sold_book(), market, legs=3, risk_aversion=0.1)
    table = result.by_legs
    assert table.index.tolist() == [0, 1, 2, 3]
    assert (np.diff(table["cost"] + 0.05 * table["rmse"] ** 2) < 0).all()
    assert table.loc[3, "rmse"] == result.rmse
    assert table.loc[0, "rmse"] == pytest.approx(qh.hedge_portfolio(sold_book(), market).rmse)
    copy = pickle.loads(
        pickle.dumps(qh.hedge_portfolio(sold_book(), market, legs=3, risk_aversion=0.1))
    )
    pd.testing.assert_frame_equal(copy.by_legs, table)


def test_a_risk_limit_is_met_and_no_more(market):
    book = sold_book(size=10)
    alone = qh.hedge_portfolio(book, market)
    costs = []
    for share in (0.8, 0.4, 0.15):
        result = qh.hedge_portfolio(book, market, legs=2, risk_limit=share * alone.rmse)
        assert 0.97 * share * alone.rmse < result.rmse <= share * alone.rmse
        costs.append(result.orders["cost"].sum())
    assert costs == sorted(costs)
    assert qh.hedge_portfolio(
        book, market, legs=2, risk_limit=1.01 * alone.untraded.rmse
    ).orders.empty


def test_a_limit_out_of_reach_says_how_near_one_can_come(market):
    nearest = qh.hedge_portfolio(sold_book(), market, legs=1, risk_aversion=1e3).rmse
    with pytest.warns(UserWarning, match="cannot be reached") as caught:
        result = qh.hedge_portfolio(sold_book(), market, legs=1, risk_limit=1)
    assert result.rmse == pytest.approx(nearest, rel=0.02)
    assert f"{result.rmse:,.2f}" in str(caught[0].message)
    assert "limit" in set(result.alerts["kind"])


def test_an_indexs_options_hedge_a_stocks(market):
    offers = pd.concat([Stock("IDX").chain(), lines((1,), underlying="IDX")])[CONTRACT]
    result = qh.hedge_portfolio(sold_book(), market, legs=2, instruments=offers)
    assert set(options_in(result.orders)["underlying"]) == {"IDX"}
    assert result.rmse < 0.95 * qh.hedge_portfolio(sold_book(), market).rmse
    assert qh.hedge_portfolio(result.positions, market).untraded.rmse == pytest.approx(result.rmse)


@pytest.mark.parametrize(("side", "gone", "size"), [("bid", 0.0, -1), ("ask", np.nan, 1)])
def test_no_order_is_for_a_side_with_no_market(market, side, gone, size):
    wanted = options_in(qh.hedge_portfolio(sold_book(size=size), market, legs=1).orders)[CONTRACT]
    chain = Stock().chain()
    chain.loc[chain.reset_index().merge(wanted)["index"], side] = gone
    result = qh.hedge_portfolio(sold_book(size=size), qh.Market(chain), legs=1, instruments=wanted)
    assert len(wanted) == 1
    assert options_in(result.orders).empty


def test_nothing_held_has_no_risk(market):
    for book in (sold_book()[:0], pd.concat([sold_book(), sold_book(size=-1)])):
        result = qh.hedge_portfolio(book, market, legs=2)
        assert (result.value, result.rmse, result.var()) == pytest.approx((0, 0, 0), abs=1e-9)
        assert result.orders.empty
        assert len(result.lines) == len(book)
        assert result.alerts.empty
        assert not result.underlyings["rmse"].any()
        assert not result.scenarios().round(6).any(axis=None)
