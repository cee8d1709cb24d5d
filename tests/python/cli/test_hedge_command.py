"""`quadhedge hedge` gives the library's numbers."""

import math

import numpy as np
import pytest

import quadhedge as qh
from command_inputs import GARCH, PRICES, RECENT


def test_hedge_uses_the_files_own_returns(run, data):
    line = "hedge all.csv --call 2500 --days 21 --rate 0.02"
    result = data(line)
    # By Mellin inversion, at a spot of 2506.85 where the file has 2506.850098.
    assert result["price"] == pytest.approx(59.9507025 + 0.54 * 0.000098, abs=2.5e-4)
    assert result["shares"] == pytest.approx(0.5416439, abs=2e-6)
    assert (result["model"], result["date"]) == ("empirical", "2018-12-31")
    assert result["spot"] == PRICES.iloc[-1]
    text = run(line)
    assert text.err == ""
    assert "59.951  what to charge" in text.out
    assert f"{result['rmse']:.3f}  the risk" in text.out


@pytest.mark.parametrize(
    ("option", "payoff", "model"),
    [
        ("--call", qh.Call, "gjr"),
        ("--put", qh.Put, "regimes"),
        ("--digital-call", qh.DigitalCall, "nig"),
        ("--digital-put", qh.DigitalPut, "black-scholes"),
    ],
)
def test_hedge_equals_the_library(data, option, payoff, model):
    result = data(f"hedge p.csv {option} 2480 --days 4 --model {model} --rate -1e-2 --dividend .03")
    market = {"rate": -0.01, "dividend": 0.03}
    fitted = qh.fit(RECENT, model, **market)
    terms = {"spot": RECENT.iloc[-1], "maturity": 4 / 252, "steps": 4, "state": fitted.state}
    hedge = qh.solve(fitted.model, payoff(2480), **terms, **market)
    found = [result["price"], result["shares"], result["rmse"]]
    assert found == pytest.approx([hedge.price, hedge.shares, hedge.rmse], rel=1e-12)


def test_wealth_continues_yesterdays_hedge(run, data):
    terms = "--call 2500 --model garch.json --rate 0.03"
    first = data(f"hedge yesterday.csv {terms} --days 5")
    wealth = first["shares"] * RECENT.iloc[-1] + first["cash"] * math.exp(0.03 / 252)
    line = f"hedge p.csv {terms} --days 4 --wealth {wealth} --holding {first['shares']}"
    second = data(line)

    state = GARCH.filter(RECENT, rate=0.03).iloc[-2]
    hedge = qh.solve(
        GARCH,
        qh.Call(2500),
        spot=RECENT.iloc[-2],
        maturity=5 / 252,
        steps=5,
        rate=0.03,
        state=state,
    )
    ledger = hedge.replay([*RECENT.iloc[-2:], *[2500] * 4]).iloc[1]
    assert second["wealth"] == pytest.approx(ledger["wealth"], abs=1e-6)
    assert second["price"] == pytest.approx(ledger["value"], abs=2.5e-3)
    for name in ("shares", "trade"):
        assert second[name] == pytest.approx(ledger[name], abs=1e-5)
    assert abs(second["shares"] - data(f"hedge p.csv {terms} --days 4")["shares"]) > 1e-4
    assert f"buy {second['trade']:.6f} shares" in run(line).out


def test_a_saved_model_with_no_long_run_variance(data):
    model = qh.NGarch(1e-7, 0.1, 0.9)
    qh.save(model, "integrated.json")
    result = data("hedge p.csv --call 2500 --days 1 --model integrated.json")
    assert result["state"] == pytest.approx(model.filter(RECENT, state=1e-3).iloc[-1], rel=1e-9)


@pytest.mark.parametrize(
    ("line", "steps", "maturity"),
    [
        ("weekly.csv --days 20", 4, 4 / 52),
        ("bare.csv --days 20", 20, 20 / 252),
        ("bare.csv --days 63 --period 1/12", 3, 0.25),
        ("bare.csv --days 2 --period 1/1764", 14, 2 / 252),
    ],
)
def test_days_follow_the_spacing_of_the_prices(data, line, steps, maturity):
    result = data(f"hedge {line} --call 2500 --model walk.json")
    deviation = 0.2 * math.sqrt(maturity)
    d1 = math.log(RECENT.iloc[-1] / 2500) / deviation + deviation / 2
    above = [math.erfc(-d / math.sqrt(2)) / 2 for d in (d1, d1 - deviation)]
    assert result["steps"] == steps
    assert result["price"] == pytest.approx(np.dot([RECENT.iloc[-1], -2500], above), abs=2.5e-4)


@pytest.mark.parametrize(
    ("options", "days", "words"),
    [("", 23, "23 weekdays"), ("--calendar XNYS", 21, "21 trading days of XNYS")],
)
def test_an_expiry_is_counted_in_days(run, data, options, days, words):
    # January 2019 has 23 weekdays, and the exchange was shut on the 1st and the 21st.
    line = "hedge p.csv --call 2500 --model walk.json"
    dated = f"{line} --expiry 2019-01-31 {options}"
    assert data(dated) == data(f"{line} --days {days}") | {"expiry": "2019-01-31"}
    assert f"with {words} to run until 2019-01-31" in run(dated).out


@pytest.mark.parametrize("model", ["black-scholes", "walk.json"])
def test_returns_are_adjusted_and_the_spot_is_traded(data, folder, model):
    traded = RECENT * np.where(np.arange(800) < 400, 1.1, 1.07)
    RECENT.to_frame("Adj Close").assign(Close=traded).to_csv(folder / "adjusted.csv")
    line = f"--days 5 --model {model}"
    found, scaled = (
        data(f"hedge adjusted.csv --call 2675 {line}"),
        data(f"hedge p.csv --call 2500 {line}"),
    )
    assert found["spot"] == traded.iloc[-1]
    assert found["price"] == pytest.approx(1.07 * scaled["price"], rel=1e-6)
    assert not found["warnings"]
    (warning,) = data(f"hedge adjusted.csv --call 2675 {line} --dividend 0.03")["warnings"]
    assert "count twice" in warning


def test_options_of_the_reader(run, data):
    terms = "--call 250 --days 1 --model walk.json"
    assert data(f"hedge two.csv --column B {terms}")["spot"] == RECENT.iloc[-1] / 10
    terms = "--call 100 --days 21 --model walk.json"
    assert data(f"hedge unclear.csv --dayfirst {terms}")["date"] == "2024-03-12"
    assert data(f"hedge unclear.csv --monthfirst {terms}")["date"] == "2024-12-03"


def test_several_options_are_sold_together(data):
    terms = "--days 5 --model walk.json"
    parts = ["--call 2500", "--call 2600", "--put 2450", "--digital-put 2400"]
    book = data(f"hedge p.csv {' '.join(parts)} {terms}")
    singles = [data(f"hedge p.csv {part} {terms}") for part in parts]
    for name in ("price", "shares"):
        assert book[name] == pytest.approx(sum(x[name] for x in singles), abs=1e-4)
    assert book["implied_volatility"] is None


@pytest.mark.parametrize("payoff", ["--call 2600", "--put 2400", "--call 2500 --put 2500"])
def test_the_price_as_an_implied_volatility(run, data, payoff):
    # The model's drift is the rate less the dividend, so the price is that of Black and Scholes.
    line = f"hedge p.csv {payoff} --days 21 --model walk.json --rate 0.03 --dividend 0.03"
    assert data(line)["implied_volatility"] == pytest.approx(0.2, abs=1e-5)
    assert "an implied volatility of 20.00%" in run(line).out


def test_an_implied_volatility_says_that_it_leaves_the_earnings_out(run, tmp_path):
    events = tmp_path / "events.csv"
    events.write_text("underlying,date,event,amount\nABC,2019-01-10,earnings,0.08\n")
    line = "hedge p.csv --call 2500 --days 21 --model walk.json --rate 0.03 --dividend 0.03"
    out = run(f"{line} --events {events.as_posix()}").out
    assert "an implied volatility of 20.00% without the earnings" in out
    assert "earnings" not in run(line).out


def test_a_price_with_no_time_value_has_no_implied_volatility(data):
    assert data("hedge p.csv --call 1500 --days 2 --model walk.json")["implied_volatility"] is None


def test_only_the_default_model_gets_advice(run):
    assert "44% more error" in run("hedge p.csv --call 2500 --days 2").out
    assert "adaptive" not in run("hedge p.csv --call 2500 --days 2 --model walk.json").out
