"""A table of any library gives the history of a plain Series on a DatetimeIndex."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from price_files import bars, walk
from quadhedge._marketdata.history import as_history, jumps_told
from quadhedge._marketdata.timing import steps_in

MONTHLY = walk(pd.date_range("2015-02-01", periods=60, freq="MS") - pd.Timedelta(days=1))[::-1]
DATES, CLOSES = MONTHLY.index, MONTHLY.to_numpy()
SECONDS = (DATES - pd.Timestamp(0)) // pd.Timedelta(seconds=1)
DAILY = walk(pd.bdate_range("2024-01-02", "2024-03-08"))
TABLES = {
    "arrow timestamps": lambda: MONTHLY.set_axis(DATES.astype("timestamp[ns][pyarrow]")),
    "arrow dates": lambda: MONTHLY.set_axis(pd.Index(DATES.date, dtype="date32[pyarrow]")),
    "arrow text": lambda: MONTHLY.set_axis(DATES.astype(str).astype("string[pyarrow]")),
    "level": lambda: pd.concat({"ABC": MONTHLY}),
    "first level": lambda: pd.concat({"ABC": MONTHLY}).swaplevel().to_frame(),
    "categories": lambda: MONTHLY.set_axis(pd.CategoricalIndex(DATES)),
    "periods": lambda: MONTHLY.set_axis(DATES.to_period("M").astype(object)),
    "column of periods": lambda: pd.DataFrame({"p": CLOSES, "m": DATES.to_period("M")}),
    "epoch index": lambda: MONTHLY.set_axis(SECONDS.rename(None)),
    "epoch column": lambda: pd.DataFrame({"close": CLOSES, "ts": 1000.0 * SECONDS}),
    "epoch array": lambda: np.column_stack([SECONDS, CLOSES]),
    "compact": lambda: pd.DataFrame({"p": CLOSES, "d": DATES.strftime("%Y%m%d").astype(int)}),
    "months as numbers": lambda: MONTHLY.set_axis(DATES.strftime("%Y%m").astype(int).rename(None)),
    "polars": lambda: pl.DataFrame({"Date": DATES.date.tolist(), "Close": CLOSES}),
    "polars text": lambda: pl.DataFrame({"Close": CLOSES, "Date": list(DATES.astype(str))}),
    "polars lazy": lambda: pl.LazyFrame({"Date": DATES.to_numpy(), "Close": CLOSES}),
    "arrow table": lambda: pa.table({"Date": DATES.tz_localize("Asia/Tokyo"), "Close": CLOSES}),
}


@pytest.mark.parametrize("name", TABLES)
def test_dates_decide_order_and_period(name):
    history = as_history(TABLES[name]())
    assert history.period == 1 / 12 and not history.warnings
    assert history.prices.tolist() == CLOSES[::-1, None].tolist()
    assert history.dates.to_period("M").tolist() == DATES[::-1].to_period("M").tolist()


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("reset", [False, True])
def test_two_levels_of_columns_give_the_closes(swap, reset):
    assets = {"LOW": DAILY, "OPEN": walk(DAILY.index, 5)}
    table = pd.concat({ticker: bars(closes) for ticker, closes in assets.items()}, axis=1)
    table = table.swaplevel(axis=1) if swap else table
    history = as_history(table.reset_index() if reset else table)
    assert history.names == ("LOW", "OPEN") and history.dates.equals(DAILY.index)
    assert history.prices.T.tolist() == [closes.tolist() for closes in assets.values()]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (lambda: bars(DAILY)[["Close", "Volume"]], "describe one asset.*'Close'"),
        (lambda: pl.from_pandas(bars(DAILY).reset_index()), "describe one asset.*'Close'"),
        (lambda: pd.concat({"A": DAILY, "B": DAILY}, names=["tic"]), r"unstack\('tic'\)"),
        (
            lambda: pd.DataFrame({"Date": np.arange(45000, 45060), "p": CLOSES}),
            "'Date' .* no dates",
        ),
        (lambda: MONTHLY.set_axis(DATES.strftime("Q%m/%y")), "index .* no dates"),
        (lambda: pd.DataFrame({"a": DATES, "p": CLOSES, "b": DATES}), "columns 'a', 'b'"),
        (lambda: np.ma.masked_greater(CLOSES, np.median(CLOSES)), "mask over 30 values"),
    ],
)
def test_refusals(table, message):
    with pytest.raises(ValueError, match=message):
        as_history(table())


@pytest.mark.parametrize(
    "labels",
    [
        DATES[::-1].to_period("Q").astype(str).rename(None),
        pd.MultiIndex.from_arrays([DATES.year[::-1], DATES.month[::-1]], names=[None, None]),
        (DATES[::-1] - DATES[-1]).rename(None),
        (DATES[::-1] - pd.Timestamp("1899-12-30")).days,
    ],
    ids=["quarters", "year and month", "durations", "day numbers"],
)
def test_times_that_cannot_be_read_need_a_period(labels):
    prices = pd.Series(CLOSES, labels)
    with pytest.raises(ValueError, match="no dates in a known form.*period="):
        as_history(prices)
    assert as_history(prices, 1 / 12).prices[:, 0].tolist() == CLOSES.tolist()


def test_row_numbers_are_days():
    for labels in (pd.Index(np.arange(1990, 2050)), pd.Index(np.arange(60), name="time")):
        assert as_history(pd.Series(CLOSES, labels)).period == 1 / 252


@pytest.mark.parametrize("form", [pd.Index, lambda times: times.astype(str), list])
def test_the_hour_that_comes_twice(form):
    times = pd.date_range("2022-11-05", periods=60, freq="h", tz="America/New_York")
    history = as_history(pd.Series(CLOSES, index=form(times))[::-1], 1 / 8760)
    assert history.prices[:, 0].tolist() == CLOSES.tolist() and not history.warnings


def test_a_later_quote_replaces_the_last_close():
    live = pd.Series([101.5], index=[DAILY.index[-1] + pd.Timedelta("15:10:00")])
    history = as_history(pd.concat([DAILY, live]))
    assert history.prices[:, 0].tolist() == [*DAILY[:-1], 101.5]
    assert "2024-03-08, the latest" in history.warnings[0]


def test_jumps_are_told_once_with_their_date():
    prices = DAILY.mask(DAILY.index == "2024-02-06", DAILY / 100)
    assert "at 2024-02-06" in as_history(prices).warnings[0]
    assert "in row 25" in as_history(prices.to_numpy()).warnings[0]
    assert not as_history(jumps_told(prices)).warnings


@pytest.mark.parametrize("fill", ["ffill", "bfill", "interpolate"])
@pytest.mark.parametrize("week", ["Mon Tue Wed Thu Fri", "Sun Mon Tue Wed Thu"])
def test_filled_weekends_are_left_out(fill, week):
    prices = walk(pd.bdate_range("2024-01-02", periods=70, freq="C", weekmask=week))
    filled = getattr(prices.asfreq("D"), fill)().round(2)
    history = as_history(filled)
    assert history.prices[:, 0].tolist() == prices.tolist() and history.period == 1 / 252
    assert "weekends" in history.warnings[0]
    kept = as_history(filled, 1 / 365)
    assert len(kept.prices) == len(filled) and "weekends" in kept.warnings[0]


def test_a_market_or_a_peg_that_trades_on_weekends_keeps_them():
    prices = walk(pd.date_range("2024-01-01", periods=200))
    for series in (prices, (prices / 30).round(1)):
        history = as_history(series)
        assert history.period == 1 / 365 and not history.warnings


@pytest.mark.parametrize(
    ("hours", "days", "period"), [(24, "D", 1 / 8760), (24, "B", 1 / 6240), (7, "B", 1 / 1638)]
)
def test_a_day_has_the_rows_that_the_dates_show(hours, days, period):
    dates = pd.date_range("2024-01-02", periods=9, freq=days)
    prices = walk([day + pd.Timedelta(hours=h) for day in dates for h in range(hours)])[3:-2]
    assert as_history(prices, period).steps_in(3) == 3 * hours


@pytest.mark.parametrize(("per_year", "steps"), [(8760, 48), (6048, 48), (1638, 13), (105120, 576)])
def test_with_no_dates_the_period_shows_the_year(per_year, steps):
    assert steps_in(2, 1 / per_year) == steps
