"""Deals are marked in agreement with the chain, and enter the risk and the accounts."""

import datetime
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import bates_chains
import deal_markets
import quadhedge as qh
from deal_markets import DATES, EXPIRY

MARKET = deal_markets.market()
PUT, BOTH = qh.Put(100), ["ABC", "XYZ"]
KNOCK_IN = qh.KnockIn(PUT, below=90).at(EXPIRY)
NOTE = qh.Autocall(100, ["2025-03-04", "2025-03-21", EXPIRY], 0.02, barrier=0.85)
PARTS = ["delta", "gamma", "theta", "vega", "smile", "cash", "rest"]
GREEKS = ["delta", "gamma", "vega", "theta", "shares"]


def alone(payoff, market=MARKET, date=None, underlying="ABC", legs=0, **terms):
    deal = qh.Deal(underlying, payoff, **terms)
    return qh.hedge_portfolio(None, market, date=date, deals=[deal], legs=legs)


def listed(quantity):
    row = {"underlying": "ABC", "type": "put", "strike": 100, "expiry": EXPIRY}
    return pd.DataFrame([row | {"quantity": quantity, "multiplier": 100}])


def test_a_plain_option_has_the_surfaces_price_and_the_listed_options_risk():
    deal, option = alone(PUT.at(EXPIRY), quantity=-500), qh.hedge_portfolio(listed(-5), MARKET)
    assert deal.value == pytest.approx(-500 * MARKET.surface("ABC").price("put", 100, EXPIRY))
    assert deal.lines.loc[0, ["type", "uncertainty"]].tolist() == ["deal", 0]
    assert (deal.untraded.var(), deal.rmse) == pytest.approx((option.untraded.var(), option.rmse))
    np.testing.assert_allclose(deal.lines[GREEKS], option.lines[GREEKS], rtol=1e-3)
    deals = [qh.Deal("ABC", PUT.at(EXPIRY), 500)]
    assert qh.hedge_portfolio(listed(-5), MARKET, deals=deals).untraded.rmse < 1e-9


def test_in_plus_out_is_the_plain_option():
    deals = [qh.Deal("ABC", KNOCK_IN), qh.Deal("ABC", qh.KnockOut(PUT, below=90).at(EXPIRY))]
    both, plain = qh.hedge_portfolio(None, MARKET, deals=deals), alone(PUT.at(EXPIRY))
    assert both.lines["mark"].min() > 0.5
    assert both.value == pytest.approx(plain.value, abs=2e-3)
    np.testing.assert_allclose(both.lines[GREEKS].sum(), plain.lines.loc[0, GREEKS].tolist(), 1e-2)
    np.testing.assert_allclose(both.scenarios()["before"], plain.scenarios()["before"], atol=0.01)
    assert both.untraded.rmse == pytest.approx(plain.untraded.rmse, rel=0.01)


def test_a_barrier_on_a_chain_of_a_known_model_has_its_true_value():
    market = qh.Market(bates_chains.bates_chain())
    model = qh.Bates(None, **bates_chains.KNOWN, **bates_chains.JUMPS)
    terms = {"rate": 0.04, "dividend": 0.015, "state": 0.03, "method": qh.Convolution(1e-4)}
    # The first expiry is quoted, and the second lies between two that are.
    for payoff, weeks in (
        (qh.KnockIn(PUT, below=88), 6),
        (qh.KnockOut(qh.Call(100), above=110), 9),
    ):
        true = qh.solve(model, payoff, spot=100, maturity=weeks * 7 / 365, steps=5 * weeks, **terms)
        expiry = bates_chains.DAY + pd.Timedelta(weeks=weeks)
        assert alone(payoff.at(expiry), market).value == pytest.approx(true.price, abs=0.05)


def test_an_american_digital_decays_as_the_one_touch_that_it_is():
    market = qh.Market(bates_chains.bates_chain())
    same = (qh.American(qh.DigitalPut(97)), qh.KnockOut(0 * PUT, below=97, rebate=1))
    american, touch = (alone(x.at("2025-04-04"), market).lines["theta"].item() for x in same)
    assert american == pytest.approx(touch, rel=0.15)


def test_with_a_flat_smile_the_greeks_and_scenarios_are_black_and_scholes():
    def price(spot=97, volatility=0.25):
        model, payoff = qh.BlackScholes(None, volatility), qh.KnockIn(PUT, below=90)
        return qh.solve(model, payoff, spot=spot, maturity=26 / 252, steps=26).price

    found, in_days = alone(KNOCK_IN), np.sqrt(36 / 365 * 252 / 26)
    line = found.lines.iloc[0]
    assert line["mark"] == pytest.approx(price(), abs=0.01)
    assert line["delta"] == pytest.approx(price(97.5) - price(96.5), abs=0.005)
    assert line["vega"] == pytest.approx(price(97, 0.25 + 0.01 * in_days) - price(), rel=0.03)
    shocked = found.scenarios([-0.05], [0.05])["before"].item()
    assert shocked == pytest.approx(price(97 * 0.95, 0.25 + 0.05 * in_days) - price(), abs=0.02)
    assert found.untraded.rmse == pytest.approx(abs(line["delta"]) * 97 * 0.25 / 252**0.5, rel=0.15)


def test_listed_options_cut_the_risk_of_a_deal():
    shares, options = (alone(KNOCK_IN, quantity=-10_000, legs=legs) for legs in (0, 2))
    assert options.rmse < 0.5 * shares.rmse < 0.15 * shares.untraded.rmse
    again = qh.hedge_portfolio(options.positions, MARKET, deals=[qh.Deal("ABC", KNOCK_IN, -10_000)])
    assert again.untraded.rmse == pytest.approx(options.rmse, rel=0.05)
    assert sum(row["risk_share"] for row in options.to_dict()["by_expiry"]) == pytest.approx(1)


def test_a_running_deal_reads_its_past_from_the_closes():
    touched = alone(qh.KnockIn(PUT, below=95).at(EXPIRY), start=DATES[0])
    assert touched.value == pytest.approx(alone(PUT.at(EXPIRY)).value)
    assert touched.deals["past"].item() == "Knocked in on 2025-03-05, by a close of 94"
    running = alone(qh.Asian(PUT, dates=[*DATES[1:3], EXPIRY]))
    assert running.value == pytest.approx(
        alone(qh.Put(300 - 98 - 94).at(EXPIRY)).value / 3, abs=2e-3
    )


def test_a_note_on_the_worst_of_two_agrees_with_plain_simulation():
    dates = ["2025-03-21", EXPIRY]
    found = alone(qh.Autocall([100, 100], dates, 0.02, barrier=0.9), underlying=["ABC", "XYZ"])
    returns = np.log(pd.DataFrame(deal_markets.closes())).diff().dropna()
    root, volatilities = np.linalg.cholesky(returns.corr()), np.array([0.25, 0.4])
    years = np.array([11, 15])[:, None, None] / 252
    shocks = np.random.default_rng(0).standard_normal((2, 200_000, 2)) @ root.T
    moves = volatilities * np.sqrt(years) * shocks - volatilities**2 * years / 2
    first, last = (np.array([0.97, 1.03]) * np.exp(moves.cumsum(axis=0))).min(axis=2)
    paid = 2 + np.where(first >= 1, 100, 2 + 100 * np.where(last <= 0.9, last, 1))
    assert found.value == pytest.approx(paid.mean(), abs=0.1)
    assert found.underlyings["value"].sum() == pytest.approx(found.value)
    assert (found.deals["delta"] > 0).all()
    assert found.lines["underlying"].tolist() == ["ABC, XYZ"]


def test_a_notes_daily_barrier_is_watched_at_every_close_after_its_start():
    def note(watched):
        return NOTE._replace(barrier=0.95, barrier_dates=watched)

    daily = alone(note("daily"), start=DATES[0])
    assert daily.value == alone(note(pd.bdate_range(DATES[1], EXPIRY)), start=DATES[0]).value
    assert daily.deals["past"].item() == (
        "Knocked in on 2025-03-05, by a close of 94. The note has not been called. "
        "It has paid 2 a unit so far"
    )
    assert qh.Autocall(100, [2, 3], 0.02, barrier_dates="daily").barrier_dates == (1, 2, 3)


def test_adjusted_closes_give_way_to_the_chains_spots_and_are_named():
    closes = deal_markets.closes()["ABC"] * 0.95
    closes.attrs["adjusted"] = {"Adj Close": [closes.iloc[-1], 97.0]}
    market = deal_markets.market(prices={"ABC": closes})
    assert alone(PUT.at(DATES[2]), market, DATES[2], start=DATES[0]).value == 6
    with pytest.warns(UserWarning, match="its past is read from adjusted closes"):
        alone(qh.Asian(PUT, ["2025-02-20", DATES[3]]), market)


def test_a_split_since_the_start_and_a_coupon_in_percent_are_named():
    closes = deal_markets.closes()["ABC"]
    market = deal_markets.market(prices={"ABC": closes.mask(closes.index < DATES[0], 2 * closes)})
    with pytest.warns(UserWarning, match="to 100 on 2025-03-03, which looks like an unadjusted"):
        alone(qh.KnockIn(qh.Put(200), below=150).at(EXPIRY), market, start="2025-02-03")
    with pytest.warns(UserWarning, match="coupon of 0.8 comes to"):
        alone(qh.Autocall(90, ["2025-03-06", EXPIRY], 0.8))


def test_a_spread_under_zero_has_not_passed_a_barrier_above():
    payoff = qh.KnockOut(qh.Spread(-10), above=15).at(DATES[3])
    assert alone(payoff, underlying=BOTH, start=DATES[1]).value == 97 - 103 + 10


def test_a_rebate_outlives_a_note_on_several_that_was_called():
    note = qh.Autocall([90, 90], [DATES[1], EXPIRY], 0.02)
    sure = qh.KnockOut(note, below=3, rebate=5, dates=[EXPIRY])
    assert alone(sure, underlying=BOTH, start=DATES[0]).value == pytest.approx(5, abs=1e-3)


def test_on_its_last_day_a_deal_on_several_has_the_risk_of_its_payment():
    found = alone(qh.WorstOf(qh.DigitalPut(97)).at("2025-03-07"), underlying=BOTH, quantity=1000)
    covariance = (
        np.outer([0.25, 0.4], [0.25, 0.4]) * found._plan.trader.scenarios.links.correlation / 252
    )
    moves = np.random.default_rng(0).multivariate_normal([0, 0], covariance, 100_000)
    paid = 1000 * ((np.exp(moves) * [97, 103]).min(axis=1) <= 97)
    left = np.linalg.lstsq(moves, paid - paid.mean())[1].item() / len(paid)
    assert found.untraded.rmse == pytest.approx(paid.std(), rel=0.02)
    assert found.rmse == pytest.approx(np.sqrt(left), rel=0.12)


@pytest.fixture(scope="module")
def book():
    return [
        qh.Deal("ABC", qh.KnockIn(PUT, below=95).at(EXPIRY), -1000, DATES[0]),
        qh.Deal("ABC", NOTE, 200, "2025-02-28"),
        qh.Deal(["ABC", "XYZ"], qh.WorstOf(PUT).at(EXPIRY), -300),
        qh.Deal("XYZ", qh.DigitalCall(100).at(DATES[1]), 700, name="ends"),
        qh.Deal("XYZ", 100 - qh.Put(95).at(EXPIRY), 10, DATES[2], name="begins"),
    ]


def test_the_profit_is_the_change_in_value_with_what_was_paid(book):
    def values(date, deals):
        return qh.hedge_portfolio(None, MARKET, date=date, deals=deals).lines["value"].to_numpy()

    profit = qh.explain_profit(None, MARKET, DATES[0], deals=book)
    first = np.r_[values(DATES[0], book[:4]), values(DATES[2], book[4:])]
    last = np.insert(values(DATES[3], [*book[:3], book[4]]), 3, 700)
    assert profit["cash"].tolist() == [0, 400, 0, 0, 0]
    np.testing.assert_allclose(profit["total"], last - first + profit["cash"])
    np.testing.assert_allclose(profit[PARTS].sum(axis=1), profit["total"])
    assert (profit["rest"].abs() < 0.05 * profit["quantity"].abs()).all()
    assert profit["note"][1] == "paid 2 a unit, which moves from theta to cash"
    assert profit["note"].tolist()[3:] == ["settled on 2025-03-04", "started on 2025-03-05"]

    replay = qh.replay_portfolio(None, MARKET, deals=book)
    orders = replay.orders.assign(multiplier=1)
    with_fills = qh.explain_profit(None, MARKET, DATES[0], fills=orders)["total"].sum()
    assert replay.days["profit"].sum() == pytest.approx(profit["total"].sum() + with_fills)
    assert replay.endings["contract"].tolist() == ["ends"]
    assert len(replay.deals) == 4


def test_a_close_out_of_step_with_the_quotes_leaves_the_explained_profit_alone():
    closes = deal_markets.closes()
    closes["ABC"].iloc[-1] += 0.5
    deals = [qh.Deal("ABC", qh.KnockOut(PUT, below=90).at(EXPIRY))]
    true, slipped = (
        qh.explain_profit(None, market, deals=deals)[PARTS]
        for market in (MARKET, deal_markets.market(prices=closes))
    )
    np.testing.assert_allclose(slipped, true, atol=1e-6)


def test_a_model_with_no_random_variance_still_gives_the_remainder_a_vega():
    def price(volatility):
        model, payoff = qh.BlackScholes(None, volatility), qh.LookbackPut()
        return qh.solve(model, payoff, spot=97, maturity=25 / 252, steps=25).price

    valuation = alone(qh.LookbackPut().at(EXPIRY))._plan.deals[0].valuation
    flat = np.array([valuation.spots] * 2)
    same, higher = valuation.remainder.after([(flat, np.zeros(1)), (flat, np.array([0.01]))])
    listed_vega = valuation.options["ABC"].units @ valuation.marks["ABC"].vega
    assert listed_vega + higher - same == pytest.approx(price(0.26) - price(0.25), rel=0.06)


def test_a_deal_on_several_shows_its_correlation_and_its_shares():
    text = " ".join(
        str(alone(qh.WorstOf(PUT).at(DATES[3] + 4 * DATES.freq), underlying=BOTH)).split()
    )
    assert re.search(r"a correlation of 0\.\d\d, from 203 returns\. Shares: ABC 0\.\d+, XYZ", text)


def test_nothing_looks_ahead(book):
    cut = deal_markets.market(DATES[1])
    whole, known = (
        qh.hedge_portfolio(None, x, date=DATES[1], deals=book[:4]) for x in (MARKET, cut)
    )
    pd.testing.assert_frame_equal(whole.lines, known.lines)
    assert (whole.rmse, whole.lines["mark"].iloc[3]) == (known.rmse, 1)
    assert whole.alerts["message"].str.contains("'ends' ends today").sum() == 1


def test_dates_of_any_kind_make_one_deal_that_pickles():
    kinds = ("2025-04-11", datetime.date(2025, 4, 11), pd.Timestamp(EXPIRY), np.datetime64(EXPIRY))
    (deal,) = {qh.Deal("ABC", qh.KnockIn(PUT, below=90, dates=[x]).at(x)) for x in kinds}
    assert pickle.loads(pickle.dumps(deal)) == deal


GAPPED = {"ABC": deal_markets.closes()["ABC"].drop(pd.Timestamp("2025-02-26"))}


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: qh.Autocall(100, [EXPIRY, "2025-03-21"], 0.02), "2025-03-21 after.*out of order"),
        (lambda: qh.Autocall(100, [EXPIRY], 0.02, barrier=70), "barrier is 70"),
        (lambda: alone(qh.KnockIn(PUT, below=0.9).at(EXPIRY)), "barrier is 0.9.*as a price"),
        (lambda: alone(PUT.at("2025-04-12")), "2025-04-12 is a Saturday"),
        (
            lambda: alone(PUT.at("2025-04-18"), deal_markets.market(calendar="XNYS")),
            "2025-04-18 is a holiday of XNYS",
        ),
        (lambda: alone(PUT.at("2025-03-05"), name="old"), "'old' has ended.*expired on 2025-03-05"),
        (
            lambda: alone(qh.KnockOut(PUT, below=95).at(EXPIRY), start=DATES[0]),
            "has ended.*knocked out on 2025-03-05",
        ),
        (lambda: alone(NOTE, underlying="XYZ"), "has ended.*called on 2025-03-04"),
        (
            lambda: alone(KNOCK_IN, deal_markets.market(prices=GAPPED), start="2025-02-20"),
            "ABC has none on 2025-02-26: give them in prices=",
        ),
        (
            lambda: alone(KNOCK_IN, deal_markets.market(prices={"ABC": GAPPED["ABC"] / 2})),
            "closes at 48.5 on 2025-03-06, but its chain has a spot of 97",
        ),
        (lambda: alone(KNOCK_IN, start="2025-03-10"), "starts on 2025-03-10"),
        (lambda: alone(NOTE, start="2025-03-05"), "give a start before its dates"),
        (lambda: alone(qh.KnockIn(PUT, below=98).at(EXPIRY)), "97 on its start.*give its start"),
        (lambda: alone(qh.KnockIn(PUT, below=9, dates=DATES), start=DATES[0]), "is its start"),
        (lambda: qh.Deal(BOTH, qh.American(qh.WorstOf(PUT)).at(EXPIRY)), "American is on one"),
        (
            lambda: alone(qh.KnockIn(qh.WorstOf(PUT), below=0.7).at(EXPIRY), underlying=BOTH),
            "barrier is 0.7 and the price 97",
        ),
        (
            lambda: alone(qh.KnockIn(qh.Autocall([97, 103], [EXPIRY], 0), 60), underlying=BOTH),
            "barrier is 60 and the price 1 ",
        ),
        (lambda: alone(PUT), "no expiry"),
        (lambda: alone(PUT.at(21)), "step 21.*calendar dates"),
        (lambda: alone(qh.Asian(PUT, ["2025-05-02"]).at(EXPIRY)), "2025-05-02, after its expiry"),
        (lambda: alone(KNOCK_IN, underlying="QQQ"), "no quotes of 'QQQ'"),
        (lambda: alone(KNOCK_IN, underlying=["ABC", "XYZ"]), "on 1 asset, but underlying has 2"),
        (lambda: alone(qh.WorstOf(PUT).at(EXPIRY)), "several assets, but underlying has 1"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
