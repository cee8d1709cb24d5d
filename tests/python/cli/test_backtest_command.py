"""`quadhedge backtest` hands its options to the library, and its files say what they are about."""

import json

import pytest
from arch.data import sp500, vix

import quadhedge as qh
from command_inputs import RECENT
from quadhedge.cli import main
from report_reading import Page

PRICES = sp500.load()["Adj Close"]["2017-06":"2018-03"].rename("Close")
QUOTES = vix.load()["vix"].dropna().rename("CLOSE")
COMMAND = "backtest spx.csv --days 3 --window 180 --model adaptive"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    PRICES.to_csv("spx.csv")
    QUOTES.to_csv("vix.csv", date_format="%m/%d/%Y")


@pytest.mark.parametrize(
    ("flags", "payoff", "terms"),
    [
        (
            "--implied vix.csv --premium implied --expanding --refit-every 15",
            qh.Call(100),
            {"implied": QUOTES / 100, "premium": "implied", "expanding": True, "refit_every": 15},
        ),
        (
            "--put 100 --knock-out-below 96 --premium own",
            qh.KnockOut(qh.Put(100), below=96),
            {"premium": "own"},
        ),
        (
            "--cost 0.001 --risk-aversion auto",
            qh.Call(100),
            {"cost": 1e-3, "risk_aversion": "auto"},
        ),
    ],
)
def test_equals_the_library(flags, payoff, terms, capsys):
    assert main(f"{COMMAND} {flags} --json".split()) == 0
    found = json.loads(capsys.readouterr().out)
    study = qh.backtest(PRICES, "adaptive", payoff, days=3, window=180, **terms)
    rmse = {name: column["rmse"] for name, column in found["stats"].items()}
    assert rmse == pytest.approx(study.stats.loc["rmse"].to_dict())
    assert found["capital"] == pytest.approx(study.capital.to_dict())


def test_the_report_and_the_export_name_the_file_and_keep_the_warnings(tmp_path):
    assert main(f"{COMMAND} --cost 0.05 --report r.html --export t.csv".split()) == 0
    for text in (Page(tmp_path / "r.html").text, (tmp_path / "t.csv").read_text("utf-8")):
        assert "on spx.csv" in text and "5 basis points" in text


def test_one_quote_cannot_serve_a_history(capsys):
    assert main(f"{COMMAND} --implied 19".split()) == 2
    assert "quote of each past day: give a file" in capsys.readouterr().err


def test_the_adaptive_model_is_not_said_to_be_frozen(capsys):
    assert main(COMMAND.split()) == 0
    assert "run anew each evening, with its skew and tails fitted once" in capsys.readouterr().out


def test_backtest_equals_the_library(run, data):
    line = "backtest p.csv --days 3 --put 98 --model nig --window 500 --refit-every 200 --cost 1e-3"
    study = qh.backtest(RECENT, "nig", qh.Put(98), days=3, window=500, refit_every=200, cost=1e-3)
    result = data(line)
    assert result["stats"] == study.stats.to_dict()
    assert result["by_year"]["delta"]["2018"] == study.by_year.loc[2018, "delta"]
    assert (result["options"], result["last"]) == (297, "2018-12-26")
    assert str(study) in run(line).out


def test_backtest_defaults_and_unknown_errors(data):
    result = data("backtest p.csv --days 2")
    assert (result["model"], result["payoff"]) == ("empirical", "Call(strike=100)")
    assert result["window"] == 399
    result = data("backtest p.csv --days 3 --window 795 --model walk.json")
    assert result["std_errors"]["optimal"]["rmse"] is None
