"""What a surface answers, for any strike and any later date."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from scipy.integrate import simpson

import quadhedge as qh
from made_chains import TODAY, after, made_chain

STRIKES = np.array([60.0, 90, 100, 104, 150])


@pytest.fixture(scope="module")
def surface():
    return qh.fit_surface(made_chain("american"), calendar="XNYS")


@pytest.mark.parametrize("days", [3, 28, 50, 400])
def test_the_density_has_the_forward_and_gives_the_prices(surface, days):
    expiry, x = after(days), np.linspace(-7, 4, 22001)
    prices = 100 * np.exp(x)
    weights = surface.density(prices, expiry) * prices
    assert simpson(weights, x=x) == pytest.approx(1, abs=1e-7)
    assert simpson(weights * prices, x=x) == pytest.approx(surface.forward(expiry), rel=1e-7)
    puts = simpson(weights * np.maximum(STRIKES[:, None] - prices, 0), x=x)
    found = surface.price("put", STRIKES, expiry, "european")
    np.testing.assert_allclose(found, surface.discount(expiry) * puts, atol=2e-4)


@pytest.mark.parametrize("style", ["european", "american"])
@pytest.mark.parametrize("kind", ["call", "put"])
def test_a_price_is_the_formulas_at_the_surfaces_volatility(surface, kind, style):
    expiry, years = after(60), 60 / 365
    rate = -np.log(surface.discount(expiry)) / years
    dividend = rate - np.log(surface.forward(expiry) / surface.spot) / years
    volatility = surface.volatility(STRIKES, expiry)
    expected = qh.option_price(
        kind, surface.spot, STRIKES, years, volatility, rate, dividend, style
    )
    np.testing.assert_allclose(surface.price(kind, STRIKES, expiry, style), expected, atol=1e-8)


@pytest.mark.parametrize("days", [3, 28, 50, 400])
def test_the_slope_of_a_smile(surface, days):
    day = np.datetime64(after(days), "D")
    up, down = (surface.volatility(STRIKES * np.exp(step), day) for step in (1e-5, -1e-5))
    np.testing.assert_allclose(
        surface._fitted.smile(STRIKES, day)[1], (up - down) / 2e-5, atol=1e-4
    )


@pytest.mark.parametrize("days", [3, 7, 182, 3650])
def test_the_wings_stay_sane(surface, days):
    found = surface.volatility([1e-9, 0.01, 10, 1000, 1e6, 1e12], after(days))
    assert (found > 0.1).all() and (found < 3).all()


def test_no_variance_comes_while_the_exchange_is_closed(surface):
    thursday, friday, tuesday = (
        surface.volatility(surface.forward(day), day) ** 2 * (pd.Timestamp(day) - TODAY).days
        for day in ("2025-05-22", "2025-05-23", "2025-05-27")
    )
    # Memorial Day lies between.
    assert tuesday - friday == pytest.approx(friday - thursday, rel=0.01)


def test_arguments_of_every_kind(surface):
    one = surface.price("put", 100, "2025-04-04")
    assert isinstance(one, float)
    for expiry in (
        datetime.date(2025, 4, 4),
        np.datetime64("2025-04-04T16:00"),
        pd.Timestamp("2025-04-04 22:00", tz="America/New_York"),
    ):
        assert surface.price("Put", 100, expiry) == one
    rows = pd.DataFrame({"type": ["put", "call"], "expiry": after(28)}, index=[7, 3])
    assert surface.price(rows["type"], 100, rows["expiry"])[7] == pytest.approx(one)
    assert surface.volatility(STRIKES[:, None], surface.expiries).shape == (5, 7)
    assert surface.price("call", [], after(7)).shape == (0,)
    assert surface.price("call", 90, TODAY) == 10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("put", 100, after(-1)), "before the quotes of 2025-03-07"),
        (("put", -5, after(7)), "strike has -5"),
        (("put", np.nan, after(7)), "strike has nan"),
        (("put", 100, 0.25), "give a date"),
        (("put", 100, [after(7), None]), "missing date"),
        (("put", 100, "04/05/2025"), "one way only"),
        (("straddle", 100, after(7)), "'call' or 'put'"),
        (("put", [1, 2, 3], [after(7), after(8)]), "do not broadcast"),
    ],
)
def test_bad_arguments_are_named(surface, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        surface.price(*arguments)


def test_the_table_of_quotes_takes_off_early_exercise(surface):
    quotes = surface.quotes.query("strike == 106 and expiry == expiry.max()")
    assert np.ptp(quotes["implied"]) < 1e-3
    assert quotes["implied_fitted"].between(quotes["implied_bid"], quotes["implied_ask"]).all()


def test_it_pickles_and_plots(surface):
    pd.testing.assert_frame_equal(
        qh.Surface(pickle.loads(pickle.dumps(surface._fitted))).quotes, surface.quotes
    )
    figure = surface.plot()
    titles = [axes.get_title("left") for axes in figure.axes]
    pyplot.close(figure)
    assert titles == [
        "Smiles, with bids and asks",
        "Volatility at the money",
        "Density",
        "Forwards",
    ]
