"""Cash dividends and earnings by calendar date, in `hedge_book` and on the command line."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from book_markets import CALM, book, chain, closes, european, hedged
from price_files import walk
from quadhedge.cli import main

pytestmark = pytest.mark.filterwarnings("error")

CALL = book(("call", 100, "2025-06-20", -1))
MARKET = {"spot": 100, "maturity": 30 / 252, "steps": 30}
# Tuesday 27 May is the twelfth weekday from Friday 9 May. Saturday 24 May shows on the eleventh.
EVENTS = """underlying,date,event,amount
ABC,2025-05-27,dividend,2
ABC,2025-05-24,earnings,0.07
ABC,2025-08-20,earnings,
XYZ,2025-05-13,dividend,9
"""
BOTH = qh.solve(CALM, qh.Call(100), **MARKET, cash_dividends={12: 2}, earnings={11: 0.07})


@pytest.mark.parametrize(
    "form",
    [
        lambda date, x: {date: x},
        lambda date, x: {datetime.date.fromisoformat(date): x, "2030-01-02": x},
        lambda date, x: pd.Series([x], pd.DatetimeIndex([date], tz="America/New_York")),
        lambda date, x: [(np.datetime64(date), x)],
    ],
)
def test_events_fall_on_their_steps(form):
    result = hedged(CALL, cash_dividends=form("2025-05-27", 2), earnings=form("2025-05-24", 0.07))
    assert (result.value, result.shares) == pytest.approx((-100 * BOTH.price, 100 * BOTH.shares))
    assert "Cash dividends: 2 on 2025-05-27" in str(result)


def test_an_american_call_is_exercised_before_a_large_dividend():
    terms = {"cash_dividends": {"2025-06-20": 20}, "style": "american"}
    price = hedged(CALL, **terms).lines["price"][0]
    assert price == pytest.approx(european("call", 100, 29 / 252), abs=0.002)


def test_shares_that_are_held_receive_tomorrow_s_dividend():
    result = hedged(CALL, cash_dividends={"2025-05-12": 3}, holding=500)
    row = result.scenarios([0]).iloc[0]
    assert row["price"] == 97 and row["profit_untraded"] == pytest.approx(row["profit"])


@pytest.mark.parametrize("dates", ["2025-05-28", ["2025-05-28"], {"2025-05-28": None}])
def test_the_move_is_read_from_the_chain(dates):
    after = {"2025-06-06": 20, "2025-06-20": 30}
    parts = [chain(days={e: n}, sigma=np.sqrt(0.04 + 0.08**2 * 252 / n)) for e, n in after.items()]
    quotes = pd.concat([chain(days={"2025-05-16": 5, "2025-05-23": 10}), *parts])
    result = hedged(CALL, quotes=quotes, earnings=dates)
    assert result.lines["price"][0] == pytest.approx(result.lines["mid"][0], rel=0.01)
    assert "a move of 8.0% by the chain" in str(result)
    history = walk(pd.bdate_range(end="2025-05-09", periods=200))
    fitted = qh.hedge_book(100 * history / history.iloc[-1], CALL, quotes=quotes, earnings=dates)
    assert fitted.to_dict()["implied"] == pytest.approx(0.2, abs=0.003)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"cash_dividends": {"2025-05-27": 60, "2025-06-03": 60}}, ValueError, "above the price"),
        ({"cash_dividends": {"2025-05-27": -1}}, ValueError, "dividend of 2025-05-27 is -1"),
        ({"cash_dividends": ["2025-05-27"]}, ValueError, "map each ex-date to the cash"),
        ({"cash_dividends": {12: 2}}, TypeError, "has 12: give a date"),
        ({"earnings": ["2025-05-27"]}, ValueError, "2025-05-27 have no size"),
        ({"earnings": {"2025-05-27": 7}}, ValueError, "in decimals"),
    ],
)
def test_bad_events_are_named(options, error, words):
    with pytest.raises(error, match=words):
        hedged(CALL, **options)


@pytest.mark.parametrize("name", ["cash_dividends", "earnings"])
def test_dates_in_the_past_are_named_and_left_out(name):
    with pytest.warns(UserWarning, match="of 2025-02-07, 2025-05-09 are not after the last price"):
        result = hedged(CALL, **{name: {"2025-05-09": 0.5, "2025-02-07": 0.5}})
    assert result.value == hedged(CALL).value


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    closes().rename("Close").to_csv("p.csv")
    qh.save(CALM, "m.json")
    (tmp_path / "e.csv").write_text(EVENTS)
    (tmp_path / "b.csv").write_text("symbol,quantity\nABC250620C100,-1\n")

    def command(line, status=0):
        found = main(f"{line} --model m.json --events e.csv --json".split())
        printed = capsys.readouterr()
        assert found == status, printed.err
        return printed.err if status else json.loads(printed.out)

    return command


def test_the_commands_read_an_events_file(run):
    assert run("book p.csv b.csv --report r.html")["shares"] == pytest.approx(100 * BOTH.shares)
    for life in ("--days 30 --report r.html", "--expiry 2025-06-20"):
        found = run(f"hedge p.csv --call 100 {life} --underlying abc")
        assert (found["price"], found["warnings"]) == (pytest.approx(BOTH.price), [])


def test_an_events_file_of_other_underlyings_is_named(run):
    line = "hedge p.csv --call 100 --days 30"
    assert "'ABC', 'XYZ': give --underlying" in run(line, 2)
    assert "no events of QRS" in run(f"{line} --underlying QRS")["warnings"][0]
    assert "which is the events file" in run(f"{line} --report e.csv", 2)
