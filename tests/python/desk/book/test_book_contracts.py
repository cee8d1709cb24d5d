"""Lines whose terms are easily misjudged, and the tables that a book may come in."""

import io
import warnings

import pandas as pd
import polars
import pytest

import quadhedge as qh
from book_markets import book, european, hedged
from price_files import walk

pytestmark = pytest.mark.filterwarnings("error")

PUT = book(("put", 95, "2025-06-20", -10))
TEXT = "type,strike,expiry,quantity,style\nput,95,2025-06-20,-10,\nshares,,,-40,\n"


@pytest.mark.parametrize(
    "read",
    [
        lambda file: pd.read_csv(file, dtype_backend="pyarrow"),
        lambda file: pd.read_csv(file, dtype_backend="numpy_nullable"),
        lambda file: pd.read_csv(file, dtype={"type": "category", "style": "category"}),
        polars.read_csv,
        lambda file: polars.read_csv(file, try_parse_dates=True).to_arrow(),
    ],
)
def test_any_table_gives_the_same_hedge(read):
    result = hedged(read(io.BytesIO(TEXT.encode())))
    assert (result.shares, result.holding) == (hedged(PUT).shares, -40)


def test_a_barrier_is_no_plain_option():
    with pytest.raises(ValueError, match="barrier"):
        hedged(PUT.assign(barrier=80))


@pytest.mark.parametrize(("expiry", "days"), [("2025-11-07", 182), ("2026-05-08", 364)])
def test_a_long_life_has_its_calendar_s_variance(expiry, days):
    price = hedged(book(("call", 100, expiry, 1)), rate=0.04).lines["price"][0]
    assert price == pytest.approx(european("call", 100, days / 365, rate=0.04), rel=0.002)


@pytest.mark.parametrize("model", ["black-scholes", qh.BlackScholes(0, 0.2)], ids=str)
def test_six_rows_a_week_give_a_week_s_variance(model):
    dates = pd.bdate_range(end="2025-05-09", periods=400, freq="C", weekmask="1111101")
    prices = pd.Series([100 * (1 + 0.2 / 313**0.5), 100] * 200, dates)
    price = qh.hedge_book(prices, PUT.assign(strike=100), model=model).lines["price"][0]
    assert price == pytest.approx(european("put", 100, 42 / 365), rel=0.01)


def test_a_line_that_expires_today_is_settled():
    today = book(("put", 103, "2025-05-09", -2), ("call", 103, "2025-05-09", 5))
    with pytest.warns(UserWarning, match=r"settled there, for -600.00.*103 put.*those \+200"):
        both, alone = hedged(pd.concat([PUT, today])), hedged(today, holding=70, cost=0.001)
    rest = hedged(PUT)
    assert (both.value, both.shares, both.rmse) == (rest.value - 600, rest.shares, rest.rmse)
    assert both.by_expiry["rmse"].tolist() == [0, rest.rmse]
    assert (alone.value, alone.trade, alone.rmse) == (-600, -70, 0) and "sell 70" in str(alone)


def test_a_line_that_expires_later_today_is_live():
    days = pd.bdate_range(end="2025-05-09", periods=9)
    hours = walk([day + pd.Timedelta(hours=h) for day in days for h in range(10, 17)])[:-5]
    terms = {"model": qh.BlackScholes(None, 0.2), "period": 1 / 1764}
    line = book(("put", 100, "2025-05-09", 1))
    result = qh.hedge_book(100 * hours / hours.iloc[-1], line, **terms)
    assert result.lines["price"][0] == pytest.approx(european("put", 100, 5 / 1764), rel=1e-4)


@pytest.mark.parametrize(
    ("underlying", "words"), [("VIX", "VIX cannot be held"), ("SPX", "settle at the open")]
)
def test_an_index_s_own_terms_are_named(underlying, words):
    with pytest.warns(UserWarning, match=words):
        hedged(PUT.assign(underlying=underlying))


def test_an_index_option_that_settles_at_the_close_is_only_told_of_its_shares():
    for line in (PUT.assign(root="SPXW"), PUT.assign(expiry="2025-06-13")):
        assert "SPX is an index" in str(hedged(line.assign(underlying="SPX")))


@pytest.mark.parametrize("underlying", ["/ES", "BTC", "NIFTY"])
def test_the_output_says_what_was_read_and_assumed(underlying):
    warnings.filterwarnings("ignore", ".*multiplier")
    result = hedged(book(*PUT.to_numpy(), ("shares", None, None, 37), underlying=underlying))
    read = result.to_dict()["read"]
    assert "37" in read and f"assumed: {result.lines['multiplier'][0]:g}" in read
    assert read in " ".join(str(result).splitlines())
