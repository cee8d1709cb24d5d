"""`quadhedge hedge` with contracts on the path, running ones too, and with trading costs."""

import json
import pathlib

import pandas as pd
import pytest

import quadhedge as qh
from quadhedge.cli import main
from report_reading import Page

WALK = qh.BlackScholes(0.05, 0.3)
CLOSES = pd.Series(
    [90, 101, 103, 97, 99, 100.0],
    pd.bdate_range("2024-03-07", periods=6, name="Date"),
    name="Close",
)
MARKET = {"spot": 100, "maturity": 4 / 252, "steps": 4, "rate": 0.05}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    CLOSES.to_csv("p.csv")
    qh.save(WALK, "walk.json")

    def command(line, status=0, start="hedge p.csv --days 4 --rate 0.05 --model walk.json"):
        found, printed = main(f"{start} {line}".split()), capsys.readouterr()
        assert found == status, printed.err
        return json.loads(printed.out) if "--json" in line else printed.out + printed.err

    return command


@pytest.mark.parametrize(
    ("line", "payoff"),
    [
        ("--call 99 --knock-out-above 104 --rebate 1", qh.KnockOut(qh.Call(99), None, 104, 1)),
        ("--put 99 --knock-in-below 96 --knock-in-above 104", qh.KnockIn(qh.Put(99), 96, 104)),
        ("--call 99 --put 99 --asian", qh.Asian(qh.Call(99) + qh.Put(99))),
        ("--put 101 --put 105 --american", qh.American(qh.Put(101)) + qh.American(qh.Put(105))),
        ("--lookback-call", qh.LookbackCall()),
        ("--lookback-put 99", qh.LookbackPut(99)),
    ],
)
def test_a_contract_equals_the_library(run, line, payoff):
    found, hedge = run(f"{line} --json"), qh.solve(WALK, payoff, **MARKET)
    assert [found["price"], found["shares"]] == pytest.approx([hedge.price, hedge.shares])


@pytest.mark.parametrize(
    ("line", "payoff"),
    [
        ("--call 99 --knock-out-below 96", qh.KnockOut(qh.Call(99), below=96)),
        ("--call 99 --knock-in-below 97", qh.KnockIn(qh.Call(99), below=97)),
        ("--call 99 --knock-in-above 104 --rebate 2", qh.KnockIn(qh.Call(99), None, 104, 2)),
        ("--put 100 --asian", qh.Asian(qh.Put(100))),
        ("--lookback-put --call 99", qh.LookbackPut() + qh.Call(99)),
        ("--lookback-call", qh.LookbackCall()),
        ("--lookback-put 99", qh.LookbackPut(99)),
        ("--lookback-call 99", qh.LookbackCall(99)),
    ],
)
def test_a_running_contract_goes_on_with_the_hedge_of_its_first_day(run, line, payoff):
    first = qh.solve(WALK, payoff, spot=101, maturity=8 / 252, steps=8, rate=0.05)
    today = first.replay(CLOSES["2024-03-08":]).iloc[-1]
    found = run(f"{line} --start 2024-03-08 --wealth {today['wealth']} --json")
    assert found["price"] == pytest.approx(today["value"], abs=1e-4)
    assert found["shares"] == pytest.approx(today["shares"], abs=2e-5)


def test_a_past_of_adjusted_closes_is_remarked(run):
    CLOSES.rename("Adj Close").to_csv("p.csv")
    assert "--column 'Close'" in run("--lookback-put --start 2024-03-08")


def test_an_american_that_is_best_exercised(run):
    assert "Exercise today" in run("--put 130 --american")
    assert run("--put 100 --american --json")["exercise_today"] is False


def test_backtest_takes_the_same_options(run):
    line = "--days 2 --window 2 --model walk.json --knock-out-below 98 --json"
    study = qh.backtest(CLOSES, WALK, qh.KnockOut(qh.Call(100), below=98), days=2, window=2)
    assert run(line, start="backtest p.csv")["stats"] == study.stats.to_dict()


def test_a_cost_gives_the_band_and_the_trade_to_its_edge(run):
    hedge = qh.solve(WALK, qh.Call(100), **MARKET, cost=0.002, risk_aversion=0.5, holding=0.9)
    line = "--call 100 --cost 0.002 --risk-aversion 0.5"
    found = run(f"{line} --holding 0.9 --json")
    assert found["band"] == pytest.approx(hedge.band(0, 100))
    assert found["trade"] == pytest.approx(found["band"][1] - 0.9)
    assert found["cash"] == pytest.approx(hedge.replay([100])["cash"][0])

    frontier = pd.DataFrame(found["frontier"]).set_index(["strategy", "risk_aversion"])
    ours = frontier.loc["optimal"]
    assert ours.loc[0.5].tolist() == pytest.approx([hedge.expected_cost, hedge.rmse], rel=0.03)
    assert ours["expected_cost"].is_monotonic_increasing
    assert ours["risk"].is_monotonic_decreasing
    objective = frontier["expected_cost"] + 0.25 * frontier["risk"] ** 2
    assert objective.idxmin() == ("optimal", 0.5)

    assert "do not trade" in run(f"{line} --holding 0.5 --report r.html")
    page = Page(pathlib.Path("r.html"))
    assert "Do not trade" in page.text
    assert {"Zakamouline", "Whalley-Wilmott", "Leland", "delta"} <= set(page.pictures()[0])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--call 99 --knock-out-above 103 --start 2024-03-08", "knocked out on 2024-03-11"),
        ("--call 99 --knock-out-above 99", "barrier"),
        ("--call 99 --asian --start 2024-03-09", "such as 2024-03-08 or 2024-03-11"),
        ("--call 99 --asian --start 2024-03-01", "such as 2024-03-07,"),
        ("--call 99 --asian --start 2024-04-01", "such as 2024-03-14,"),
        ("--call 99 --knock-out-above 104 --knock-in-below 96", "barriers of one kind"),
        ("--call 99 --rebate 1", "--rebate needs a barrier"),
        ("--call 99 --asian --american", "not allowed with"),
        ("--lookback-put --american", "cannot be solved"),
        ("--call 99 --cost -0.001", "--cost"),
        ("--call 99 --cost 0.001 --risk-aversion 0", "--risk-aversion"),
        ("--call 99 --risk-aversion 1", "give --cost"),
    ],
)
def test_bad_input(run, line, cause):
    assert cause in run(line, status=2)


@pytest.mark.parametrize(
    "contract",
    ["--call 99 --asian", "--lookback-put", "--put 98 --put 99 --put 101 --put 102 --american"],
)
def test_every_contract_gets_a_band(run, contract):
    assert "band" in run(f"{contract} --rate 0.05 --cost 0.001")
    start = f"backtest p.csv --days 2 --window 2 --model walk.json --cost 0.001 {contract}"
    assert "zakamouline" in run("--rate 0.05 --risk-aversion 1", 0, start)


def test_a_barrier_in_the_other_command_s_unit_is_remarked(run):
    (25 * CLOSES).to_csv("p.csv")
    assert "the barrier is 90 and the spot 2500" in run("--put 2450 --knock-in-below 90")
    assert "warning" not in run("--put 2450 --knock-in-below 2400")
    start = "backtest p.csv --days 2 --window 2 --model walk.json"
    assert "the barrier is 2600, but" in run("--knock-out-above 2600", 0, start)
    assert "the barrier is 2400, but" in run("--knock-out-below 2400", 2, start)
    assert "the barrier is" not in run("--knock-out-below 50", 0, start)


def test_a_file_that_is_no_model_names_the_command_that_writes_one(run):
    assert "quadhedge fit --save" in run("--call 99 --model p.csv", status=2)
