"""What is read reaches the hedge: each twin gives the order that its positions call for."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.stats import norm

import quadhedge as qh
from quadhedge.cli import main

EXPORTS = Path(__file__).with_name("exports")
EXPECTED = json.loads((EXPORTS / "expected.json").read_text())
VOLATILITY = 0.25


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "underlying", "spot", "multiplier"),
    [
        ("ibkr_flex", "ABC", 101.25, 100),
        ("ibkr_tws", "ABC", 101.25, 100),
        ("ibkr_tws", "EUX40", 3800, 10),
        ("ibkr_tws", "GHIA", 600, 1000),
        ("thinkorswim_position_statement", "ABC", 101.25, 100),
        ("thinkorswim_position_statement", "XYZ", 48.6, 100),
        ("fidelity_statement", "ABC", 101.25, 100),
        ("yieldmax_holdings", "ABC", 101.25, 100),
        ("tastytrade_futures_options", "ABC", 101.25, 100),
        ("tastytrade_futures_options", "/MESM5", 5810.25, 5),
        ("tastytrade_futures_options", "/ZCN5", 476.25, 50),
    ],
)
def test_the_order_cancels_black_and_scholes_delta(
    tmp_path, capsys, name, underlying, spot, multiplier
):
    file = f"positions_{name}.csv"
    today = pd.Timestamp("2014-03-07" if "thinkorswim" in name else "2025-03-07")
    closes = pd.Series([1.01 * spot, spot], pd.bdate_range(end=today, periods=2), name="Close")
    closes.rename_axis("Date").to_csv(tmp_path / "closes.csv")
    qh.save(qh.BlackScholes(0, VOLATILITY), tmp_path / "model.json")
    words = [tmp_path / "closes.csv", EXPORTS / file, "--model", tmp_path / "model.json"]
    assert main(["book", *map(str, words), "--underlying", underlying, "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)

    rows = pd.DataFrame(EXPECTED[file]["rows"]).query("underlying == @underlying")
    options, held = rows.query("type != 'shares'"), rows.query("type == 'shares'")["quantity"].sum()
    years = (pd.to_datetime(options["expiry"]) - today).dt.days / 365
    width = VOLATILITY * np.sqrt(years)
    deltas = norm.cdf(np.log(spot / options["strike"]) / width + width / 2)
    shares = multiplier * options["quantity"] * (deltas - (options["type"] == "put"))
    # Daily hedging, over trading days, moves each line's delta by a percent or two.
    assert answer["trade"] == pytest.approx(-shares.sum() - held, abs=0.02 * shares.abs().sum())


def hedge_of(book, end="2025-05-09", **options):
    prices = pd.Series([101.0, 100.0], pd.bdate_range(end=end, periods=2))
    return qh.hedge_book(prices, book, model=qh.BlackScholes(0, VOLATILITY), **options)


def test_a_table_in_memory_is_judged_as_a_file_is():
    book = pd.DataFrame({"Symbol": ["ABC250620P95"], "Quantity": [10], "Side": [-1]})
    plain = pd.DataFrame({"type": ["put"], "strike": 95, "expiry": "2025-06-20", "quantity": -10})
    for table in (book, book.astype("category"), pl.from_pandas(book)):
        assert hedge_of(table).value == hedge_of(plain).value < 0
    with pytest.raises(ValueError, match="row 0 of book: the option has a barrier"):
        hedge_of(plain.assign(barrier=80))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_line_finds_its_quote_under_the_saturday_of_old(tmp_path):
    path = tmp_path / "chain.csv"
    path.write_text("exdate,cp_flag,strike_price,best_bid,best_offer\n20130420,P,95000,1.2,1.3\n")
    book = pd.DataFrame({"symbol": ["XYZ130420P95"], "quantity": [-1]})
    assert hedge_of(book, "2013-03-08", quotes=qh.read_options(path)).lines["bid"][0] == 1.2
