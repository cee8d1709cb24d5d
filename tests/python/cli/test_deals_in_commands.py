"""`portfolio --deals` and `hedge --deals` print what the functions find."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import deal_markets
import quadhedge as qh

DEALS = """
["<b>=put</b>"]
underlying = "ABC"
quantity = -2000
start = 2025-03-03
at = 2025-04-11
KnockIn = { below = 90, Put.strike = 100 }
"""
WORST = '[worst]\nunderlying = ["ABC", "XYZ"]\nat = 2025-04-11\nWorstOf.Put.strike = 100\n'
NOTE = """
[note]
underlying = "ABC"
Autocall = { initial = 100, dates = [2025-03-21, 2025-09-19], coupon = 0.02 }
"""
QUOTES = "--quotes flat.csv --rate 0"


@pytest.fixture(scope="module")
def marks(folder):
    deal_markets.quotes().to_csv(folder / "flat.csv", index=False)
    pd.DataFrame(deal_markets.closes()).rename_axis("date").to_csv(folder / "flat_closes.csv")
    (folder / "one.toml").write_text(DEALS)
    (folder / "note.toml").write_text(NOTE)
    (folder / "two.toml").write_text(DEALS + WORST)
    deals = qh.read_deals(folder / "two.toml")
    return qh.hedge_portfolio(None, deal_markets.market(), deals=deals).lines["mark"].tolist()


def test_a_portfolio_of_deals_is_shown_everywhere(run, data, marks):
    line = f"portfolio {QUOTES} --prices flat_closes.csv --deals two.toml"
    found = data(f"{line} --report deals.html --export deals.xlsx")
    assert [row["mark"] for row in found["lines"]] == pytest.approx(marks, rel=1e-4)
    assert [row["underlying"] for row in found["deals"]] == ["ABC", "ABC", "XYZ"]
    assert "&lt;b&gt;=put&lt;/b&gt; (ABC)" in Path("deals.html").read_text()
    assert openpyxl.load_workbook("deals.xlsx")["deals"]["A2"].value == "<b>=put</b>"
    text = run(f"portfolio {QUOTES} --deals one.toml --since 2025-03-05 --replay").out
    assert "No close since 2025-03-03 has reached the barrier" in text


def test_with_a_chain_the_charge_is_the_mark(data, marks):
    found = data(f"hedge flat_closes.csv {QUOTES} --model merton --deals two.toml")
    assert [deal["price"] for deal in found["deals"]] == pytest.approx(marks, rel=1e-4)
    assert not found["notes"]


def test_without_a_chain_the_market_may_charge_another_price(run, data, marks):
    line = "hedge flat_closes.csv --column ABC --model walk.json"
    same = data(f"{line} --put 100 --knock-in-below 90 --expiry 2025-04-11 --start 2025-03-03")
    assert data(f"{line} --deals one.toml")["price"] == same["price"] != pytest.approx(marks[0])
    text = run(f"{line} --deals note.toml").out
    assert "141 trading dates" in text
    assert "quite another price" in text
    assert "several assets: give their chains" in run(f"{line} --deals two.toml", 2).err
    assert "no cost is planned" in run(f"hedge {QUOTES} --deals two.toml --cost 0.001", 2).err
    assert "omit the option's" in run(f"{line} --deals one.toml --call 100", 2).err


def test_a_deals_past_is_read_from_the_traded_closes_of_a_file(run, data, marks, folder):
    closes = deal_markets.closes()["ABC"].rename_axis("Date")
    pd.DataFrame({"Close": closes, "Adj Close": 0.9 * closes}).to_csv(folder / "both.csv")
    (folder / "fixed.toml").write_text(
        '[mean]\nunderlying = "ABC"\nAsian = { Call.strike = 90, dates = [2025-02-20, 2025-03-06] }'
    )
    found = data(f"portfolio {QUOTES} --prices ABC=both.csv --deals fixed.toml")
    assert found["lines"][0]["mark"] == pytest.approx((closes["2025-02-20"] + 97) / 2 - 90)
    (folder / "safe.toml").write_text(DEALS.replace("= 90", "= 88"))
    text = run("hedge both.csv --model walk.json --deals safe.toml").out
    assert "No close since 2025-03-03 has reached the barrier" in text
