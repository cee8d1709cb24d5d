"""`replay_portfolio` against a cash account kept from its orders and the quotes."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import example_desk as desk
import quadhedge as qh
from example_desk import DATES, mid, table
from portfolio_markets import EXPIRIES, Stock, lines
from report_reading import Page

TERMS = {"legs": 2, "cost": 0.0002, "fee": 1}


@cache
def replayed():
    return qh.replay_portfolio(desk.positions(), desk.market(), **TERMS)


def value(positions, date):
    return qh.hedge_portfolio(positions, desk.market(), date=date).value


def test_the_profit_is_that_of_a_cash_account():
    replay, orders = replayed(), replayed().orders
    shares = orders["type"] == "shares"
    paid = orders["quantity"] * orders["price"] * shares.map({True: 1, False: 100})
    cash = -paid.sum() - 0.0002 * paid[shares].abs().sum() - len(orders)
    (assigned,) = replay.endings.itertuples()
    assert (assigned.date, assigned.event, assigned.shares) == (DATES[1], "exercised early", -2000)
    early = shares & (orders["underlying"] == "BOLT") & (orders["date"] < DATES[2])
    cash += 2000 * 76 + 0.6 * (4000 - 2000 + orders.loc[early, "quantity"].sum())
    gain = value(replay.positions, DATES[4]) + cash - value(desk.positions(), DATES[0])
    assert replay.summary().loc["net", "hedged"] == pytest.approx(gain, abs=1e-4)


def test_an_evening_is_that_of_hedge_portfolio_and_the_rival_that_of_its_deltas():
    first = qh.hedge_portfolio(desk.positions(), desk.market(), date=DATES[0], **TERMS)
    day = replayed().days.loc[DATES[1]]
    expected = [first.rmse, first.var(), first.orders["cost"].sum()]
    assert day[["rmse", "var", "costs"]].tolist() == pytest.approx(expected)
    deltas = first.underlyings["delta"].round()
    hedge = sum(-n * (mid(DATES[1], name) - mid(DATES[0], name)) for name, n in deltas.items())
    assert day["delta_profit"] == pytest.approx(
        value(desk.positions(), DATES[1]) - first.value + hedge
    )


def test_later_quotes_change_nothing():
    cut = qh.Market(desk.quotes()[desk.quotes()["date"] <= DATES[2]], **desk.EVENTS)
    found = qh.replay_portfolio(desk.positions(), cut, **TERMS)
    pd.testing.assert_frame_equal(found.days, replayed().days[:2], check_exact=True)


class Sending(ThreadPoolExecutor):
    """Pickles each task and its result, as a cluster does."""

    sent = 0

    def submit(self, function, *arguments):
        self.sent += 1
        task = pickle.loads(pickle.dumps(arguments))
        return super().submit(lambda: pickle.loads(pickle.dumps(function(*task))))


def test_an_executor_changes_nothing():
    market = qh.Market(desk.quotes(), **desk.EVENTS)
    with Sending(2) as executor:
        found = qh.replay_portfolio(desk.positions(), market, executor=executor, **TERMS)
    assert executor.sent == 15
    pd.testing.assert_frame_equal(found.days, replayed().days, check_exact=True)


@pytest.mark.parametrize(("style", "shares"), [("american", 100), ("european", 0)])
def test_an_expiry_delivers_shares_or_cash(style, shares):
    stock, spots = Stock(), {"2025-03-13": 100.0, "2025-03-14": 103.0, "2025-03-17": 101.0}
    days = pd.to_datetime(list(spots))
    chains = [
        stock.chain(day, spot, EXPIRIES[day < EXPIRIES])
        for day, spot in zip(days, spots.values(), strict=True)
    ]
    market, call = qh.Market(pd.concat(chains), rate=0.0), lines((1, "call", 100, 0))
    replay = qh.replay_portfolio(call.assign(style=style), market, risk_limit=1e9)
    paid = 100 * stock.price(1, 100, EXPIRIES[0].to_datetime64(), days[0])
    assert replay.days["profit"].tolist() == pytest.approx([300 - paid, -2 * shares])
    assert replay.positions["quantity"].sum() == replay.endings["shares"].item() == shares
    assert replay.days["delta_profit"].iloc[1] == pytest.approx(0, abs=1e-9)
    evening = qh.hedge_portfolio(call.assign(style=style), market, date=days[1], risk_limit=1e9)
    assert evening.positions["quantity"].tolist() == replay.positions["quantity"].tolist()


def test_a_date_that_one_underlying_lacks_is_named_and_passed_over():
    quotes = desk.quotes()
    market = qh.Market(quotes[(quotes["date"] != DATES[1]) | (quotes["underlying"] != "CHIP")])
    with pytest.warns(UserWarning, match="nothing is traded on 1 date .* 2025-03-04"):
        replay = qh.replay_portfolio(table(("CHIP", 5), ("FUND", 5)), market, end=DATES[2])
    assert replay.days["sessions"].to_dict() == {DATES[2]: 2}


def test_the_summary_the_plot_and_the_report(tmp_path):
    replay = replayed()
    assert "Replay of 4 evenings, 2025-03-03 to 2025-03-07" in str(replay)
    figure = replay.plot()
    net = replay.summary().loc["net"].tolist()
    assert [line.get_ydata()[-1] for line in figure.axes[0].lines] == pytest.approx(net)
    plt.close(figure)
    replay.to_html(tmp_path / "replay.html")
    assert "BOLT 2025-03-07 76 call exercised early" in Page(tmp_path / "replay.html").text
    replay.export(tmp_path / "replay.xlsx")
    days = pd.read_excel(tmp_path / "replay.xlsx", "days")
    assert days["profit"].tolist() == pytest.approx(replay.days["profit"].tolist())
