"""The steps from the last price to a date, counted on a wall calendar."""

import pandas as pd
import pytest

from price_files import walk
from quadhedge._marketdata.calendars import checked_count, parse_day, schedule_until
from quadhedge._marketdata.history import as_history

DAILY = walk(pd.bdate_range("2024-01-02", "2024-03-08"))


def count_steps(history, expiries, calendar=None):
    ends = pd.DatetimeIndex(list(expiries))
    return checked_count(schedule_until(history, ends.max(), calendar), ends)


def test_days_to_an_expiry():
    """From Friday 8 March 2024 there are six weeks to 19 April, and Good Friday is in them."""
    history, expiries = as_history(DAILY), [parse_day("19 APR 24"), "2024-04-20", "2024-03-11"]
    assert count_steps(history, expiries).steps == [30, 30, 1]
    counted = count_steps(history, expiries, "nyse")
    assert (counted.steps, counted.basis) == ([29, 29, 1], "trading days of XNYS")
    always = as_history(walk(pd.date_range("2024-01-01", "2024-03-08")))
    assert count_steps(always, expiries).steps == [42, 43, 3]
    assert count_steps(as_history(DAILY[3::5]), expiries).steps == [6, 6, 1]


@pytest.mark.parametrize(
    ("prices", "expiry", "calendar", "message"),
    [
        (DAILY.to_numpy(), "2024-04-19", None, "no dates"),
        (DAILY, "2024-03-08", None, "not after the last price"),
        (DAILY, "2024-03-09", None, "no day of trading"),
        (DAILY, "2042-04-19", None, "check its year"),
        (DAILY, "04/05/2024", None, "write it like"),
        (DAILY, "2024-04-19", "XNYZ", "such as XNYS for New York"),
        (DAILY, "2024-04-19", "XLNO", "such as XLON$"),
        (DAILY, "2024-04-19", "CBOE", "give XNYS, which keeps the same holidays"),
        (DAILY, "2024-04-19", "xnse", "give XBOM, which keeps the same holidays"),
    ],
)
def test_expiries_that_cannot_be_counted(prices, expiry, calendar, message):
    with pytest.raises(ValueError, match=message):
        count_steps(as_history(prices), [parse_day(expiry)], calendar)


def test_without_a_calendar_a_long_life_lasts_as_many_years_as_it_does():
    expiries = pd.date_range("2024-03-11", periods=1200)
    count = count_steps(as_history(DAILY), expiries)
    years = (expiries - DAILY.index[-1]).days / 365.25
    assert count.steps == sorted(count.steps) and "less the usual holidays" in count.basis
    assert count.steps[90:] == pytest.approx(252 * years[90:], abs=2)


def test_a_model_of_rows_keeps_the_holidays_that_its_prices_have():
    weekdays = pd.bdate_range(end="2024-03-08", periods=800)
    for dates, rows in ((weekdays, 260), (weekdays.delete(slice(5, None, 13)), 240)):
        schedule = schedule_until(as_history(walk(dates)), "2025-03-07", per_row=True)
        assert schedule.count(["2025-03-07"]).steps == pytest.approx([rows], abs=1)


@pytest.mark.parametrize(
    ("week", "steps"),
    [("1111101", [0, 1, 6, 36]), ("1111110", [1, 1, 6, 36]), ("1111001", [0, 1, 5, 30])],
)
def test_the_steps_follow_the_prices_own_week(week, steps):
    dates = pd.bdate_range("2023-09-01", "2024-03-08", freq="C", weekmask=week)
    history = as_history(walk(dates))
    expiries = ["2024-03-09", "2024-03-10", "2024-03-15", "2024-04-19"]
    assert schedule_until(history, expiries[-1]).count(expiries).steps == steps
    assert steps[-1] * history.period == pytest.approx(42 / 365, rel=0.04)


@pytest.mark.parametrize(("last", "left"), [(10, 6), (15, 1), (16, 0)])
def test_the_rest_of_today_counts(last, left):
    days = pd.bdate_range(end="2024-03-07", periods=9)
    hours = pd.DatetimeIndex([day + pd.Timedelta(hours=h) for day in days for h in range(10, 17)])
    history = as_history(walk(hours[hours <= f"2024-03-07 {last}:00"]), 1 / (7 * 252))
    assert count_steps(history, ["2024-03-08", "2024-03-11"]).steps == [left + 7, left + 14]
    assert schedule_until(history, "2024-03-11").first_steps(["2024-03-11"]) == [left + 8]
    if left:
        assert count_steps(history, ["2024-03-07"]).steps == [left]


def test_an_event_on_a_day_of_rest_shows_in_the_next_price():
    dates = ["2024-03-09", "2024-03-11", "2024-03-28", "2024-03-29", "2024-04-01"]
    schedule = schedule_until(as_history(DAILY), dates[-1], "XNYS")
    assert schedule.first_steps(dates) == [1, 1, 14, 15, 15]
