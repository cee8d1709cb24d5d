"""`surface --model` and `hedge --quotes`, on the chain of a known Bates model."""

import json
import shlex
from functools import cache

import pandas as pd
import pytest

import quadhedge as qh
from bates_chains import DAY, JUMPS, KNOWN, RATE, bates_chain
from quadhedge.cli import main

chain = cache(bates_chain)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    chain().to_csv("chain.csv", index=False)
    closes = pd.Series([101, 93, 99, 100], pd.bdate_range(end=DAY, periods=4), name="Close")
    closes.rename_axis("Date").to_csv("prices.csv")

    def call(line):
        status, printed = main(shlex.split(f"{line} --json")), capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return call


def test_surface_saves_and_draws_the_model(run, tmp_path):
    data = run("surface chain.csv --model bates --save bates.json --report page.html")
    model, known = qh.load("bates.json"), KNOWN | JUMPS
    assert {key: getattr(model, key) for key in known} == pytest.approx(known, rel=0.03)
    assert (data["model"]["kappa"], model.mu) == (model.kappa, None)
    assert "The calibrated model" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("start", ["", "prices.csv --model bates"])
def test_a_listed_option_is_priced_within_its_spread(run, start):
    quote = chain().set_index(["expiry", "type"]).sort_index().loc["2025-04-18", "put"].iloc[14]
    data = run(f"hedge {start} --quotes chain.csv --put {quote['strike']} --expiry 2025-04-18")
    assert quote["bid"] < data["price"] < quote["ask"]
    assert data["rate"] == pytest.approx(RATE, abs=5e-3)
    assert (data["model"], data["steps"], data["date"]) == ("bates", 30, "2025-03-07")


def test_past_closes_stand_when_the_quotes_are_of_another_moment(run):
    closes = pd.Series([101, 94.5, 99, 99], pd.bdate_range(end=DAY, periods=4), name="Close")
    closes.rename_axis("Date").to_csv("prices.csv")
    line = "hedge prices.csv --quotes chain.csv --put 100 --days 5 --model merton"
    found = run(f"{line} --knock-in-below 95 --start 2025-03-04")
    assert (found["payoff"], found["spot"]) == ("Put(strike=100)", pytest.approx(100, abs=0.01))


def test_a_running_barrier_reads_its_past_from_the_prices(run):
    line = "hedge prices.csv --quotes chain.csv --put 100 --days 5 --report page.html"
    knocked_in = run(f"{line} --knock-in-below 95 --start 2025-03-04")
    assert knocked_in["price"] == pytest.approx(run(line)["price"])


def test_a_report_from_quotes_is_named_for_their_underlying(run, tmp_path):
    run("hedge --quotes chain.csv --put 100 --days 2 --model merton --report page.html")
    assert "on ABC, 2025-03-07</h1>" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("hedge --put 95 --days 5", "--quotes"),
        ("hedge --quotes chain.csv --put 95 --days 5 --model ngarch", "cannot be calibrated"),
        ("hedge --quotes chain.csv --put 95 --days 5 --dividend 0.01", "--dividend has no use"),
        ("hedge --quotes chain.csv --put 95 --days 5 --start 2025-03-04", "needs the closes"),
        ("hedge prices.csv --put 95 --days 5 --model bates", "fitted to option quotes"),
        ("surface chain.csv --save m.json", "give --model"),
    ],
)
def test_a_slip_is_named(run, line, words):
    assert words in run(line)
