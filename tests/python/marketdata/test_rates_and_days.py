"""Rates by date and maturity, and trading days."""

import numpy as np
import pandas as pd
import pytest

from quadhedge._marketdata.days import Sessions
from quadhedge._marketdata.rates import Rates

DAY = np.datetime64("2025-03-07")


@pytest.mark.parametrize(
    "curve",
    [
        {1.0: 0.04, 0.5: 0.02},
        pd.Series([0.02, 0.04], ["6M", "1 yr"]),
        pd.Series([0.02, np.nan, 0.04], pd.to_timedelta([182.5, 200, 365], "D")),
        pd.DataFrame([[0.09, 0.09], [0.02, 0.04]], ["2025-03-10", "2025-03-06"], [0.5, 1]),
    ],
)
def test_a_curve_has_flat_forward_rates_between_its_maturities(curve):
    found = Rates.of(curve).on(DAY).at(np.array([0, 0.5, 0.75, 1, 5]))
    np.testing.assert_allclose(found, [0.02, 0.02, (0.01 + 0.06 / 4) / 0.75, 0.04, 0.04])


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ({30: 0.04, 365: 0.04}, "in years"),
        ({1: 4.5}, "decimal"),
        ({}, "no numbers"),
        (np.nan, "decimal"),
    ],
)
def test_bad_rates_are_named(rate, message):
    with pytest.raises(ValueError, match=message):
        Rates.of(rate)


def test_trading_days():
    thursday, monday = np.datetime64("2025-04-17"), np.datetime64("2025-04-21")
    assert Sessions.of("XNYS").after(thursday) == monday
    assert Sessions.of(None).count(thursday, monday) == 2
    assert (
        Sessions.of("XNYS").count(np.datetime64("2023-12-31"), np.datetime64("2024-12-31")) == 252
    )


def test_a_calendar_that_ends_goes_on_with_weekdays():
    assert Sessions.of("XSHG").after(np.datetime64("2024-09-30")) == np.datetime64("2024-10-08")
    assert Sessions.of("XSHG").after(np.datetime64("2071-01-02")) == np.datetime64("2071-01-05")
