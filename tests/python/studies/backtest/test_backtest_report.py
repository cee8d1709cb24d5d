"""A backtest's report says what its errors show, and its tables export as they are."""

import csv

import numpy as np
import pandas as pd
import pytest
from arch.data import sp500
from openpyxl import load_workbook

import quadhedge as qh
from quadhedge._show.export import export_tables
from report_reading import Page

PRICES = sp500.load()["Adj Close"]["2007":"2009"].rename("<b>S&P</b>")
FORMULA = '=HYPERLINK("x")'
DAYS = 5


@pytest.fixture(scope="module")
def study():
    rivals = {FORMULA: qh.DeltaHedge("ewma"), "low": qh.DeltaHedge(0.05)}
    with pytest.warns(UserWarning, match="only 40 returns"):
        return qh.backtest(
            PRICES, "black-scholes", qh.Call(100), days=DAYS, window=40, strategies=rivals
        )


def test_the_report_has_the_verdict_the_risks_and_the_warnings(study, tmp_path):
    study.to_html(tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    rmse, errors = study.stats.loc["rmse"], study.errors["optimal"]
    assert rmse[FORMULA] < min(rmse["low"], rmse["optimal"])
    for words in (
        "Backtest of the 100 call over 5 trading dates, on <b>S&P</b>",
        f"more than the best rival, “{FORMULA}”, with a standard error of",
        "Warning: the model for 2007-03-02 may be unreliable",
        "Holds the Black-Scholes delta at a volatility of 5.0%",
        f"{errors.nlargest(18).mean():.2f}",  # 2.5% of 711 options
        f"{errors.idxmax():%Y-%m-%d}",
        f"were {np.sqrt(((errors / study.promised) ** 2).mean()):.2f} ±",
    ):
        assert words in page.text
    assert "b" not in page.tags
    assert "promised" in page.pictures()[1]


def test_the_gain_is_the_squared_error_saved(study):
    (axes,) = (a for a in study.plot().axes if a.get_title("left").startswith("Cumulative"))
    dates, gain = axes.lines[-1].get_data()
    squares = study.errors**2
    assert np.array_equal(dates, squares.index)
    saved = (squares["low"] - squares["optimal"]).cumsum()
    np.testing.assert_allclose(gain, 100 * saved / squares["low"].sum(), atol=1e-9)


def test_a_workbook_has_the_numbers_and_keeps_text(study, tmp_path):
    study.export(tmp_path / "tables.xlsx")
    book = load_workbook(tmp_path / "tables.xlsx")
    assert not any(c.data_type == "f" for sheet in book for row in sheet.rows for c in row)
    heading, *rows = map(list, book["errors"].values)
    assert heading == ["sold", "expires", "promised RMSE", "optimal", FORMULA, "low", "unhedged"]
    table = pd.DataFrame(rows, columns=heading)
    assert table["expires"].iloc[-1] == pd.Timestamp("2009-12-31")
    np.testing.assert_allclose(table[list(study.errors)], study.errors, atol=1e-12)
    payoffs = np.maximum(100 * PRICES.shift(-DAYS) / PRICES - 100, 0)[study.errors.index]
    np.testing.assert_allclose(table["unhedged"], payoffs - study.capital["optimal"], atol=1e-9)

    _, *episodes = book["worst episodes"].values
    sold = sorted(study.errors.index.get_loc(pd.Timestamp(row[0])) for row in episodes)
    assert episodes[0][3] == pytest.approx(study.errors["optimal"].max())
    assert len(sold) == 5 and np.diff(sold).min() >= DAYS


@pytest.mark.parametrize("text", [FORMULA, "+1", "-1", "@A1", "\t=1", "\r=1", " =1"])
def test_no_csv_cell_is_a_formula(text, tmp_path):
    export_tables(tmp_path / "t.csv", {"one": pd.DataFrame({text: [text], "é": [-1.5]})})
    with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as file:
        (heading, accent), (cell, number) = csv.reader(file)
    assert heading == cell and cell[0] == "'" and cell.endswith(text.strip())
    assert (accent, number) == ("é", "-1.5")


def test_another_format_is_refused(study, tmp_path):
    with pytest.raises(ValueError, match=r"ending in \.csv or \.xlsx"):
        study.export(tmp_path / "tables.xls")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("payoff", "window", "strategies", "words"),
    [
        (qh.Call(100), 755 - DAYS, None, "too few to tell"),
        (qh.Call(100), 700, [], "(root mean square)."),
        (qh.Call(100) - qh.Put(100), 700, None, "as did the best rival"),
    ],
)
def test_reports_of_odd_backtests(payoff, window, strategies, words, tmp_path):
    terms = {"days": DAYS, "window": window, "strategies": strategies}
    study = qh.backtest(PRICES.to_numpy(), qh.BlackScholes(0, 0.2), payoff, **terms)
    study.to_html(tmp_path / "report.html")
    text = Page(tmp_path / "report.html").text
    assert words in text and "nan" not in text.split()


def test_a_report_with_quotes_on_few_days(tmp_path):
    quotes = pd.Series(0.22, PRICES.index[-40:-20])
    terms = {"days": DAYS, "window": 400, "implied": quotes}
    study = qh.backtest(PRICES, qh.BlackScholes(0, 0.2), qh.Call(100), **terms)
    study.to_html(tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert "delta_implied has only the 20" in page.text and "nan" not in page.text.split()
    assert "Hedging errors, on the days with a quote" in page.pictures()[0]


def walk_backtest(**terms):
    returns = np.random.default_rng(5).normal(0, 0.01, 240)
    prices = pd.Series(100 * np.exp(returns.cumsum()), pd.bdate_range("2020-01-01", periods=240))
    quotes = pd.Series(0.16, prices.index[::10])
    model = qh.BlackScholes(0, 0.16)
    return qh.backtest(prices, model, qh.Call(100), days=10, window=100, implied=quotes, **terms)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({}, ["understated"]),
        ({"cost": 0.002}, ["costs included", "the promise does not"]),
        ({"premium": "implied"}, ["start from the implied premium"]),
    ],
)
def test_the_model_is_blamed_only_for_its_own_promise(terms, words, tmp_path):
    walk_backtest(**terms).to_html(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in words)
    assert ("understated" in page) == (not terms)


def test_options_that_are_sold_a_life_apart_are_separate_episodes():
    study = walk_backtest(premium="implied")
    worst = study.errors["optimal"].nlargest(5)
    assert study._findings().episodes()["optimal"].to_dict() == worst.to_dict()
