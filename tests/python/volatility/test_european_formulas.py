"""Black's formula, its Greeks and its inverse, against 60 digits."""

import mpmath
import numpy as np
import pytest

import quadhedge as qh
from formula_twins import exact_black

pytestmark = pytest.mark.simd
TYPES = {1: "call", -1: "put"}


@pytest.fixture(autouse=True)
def sixty_digits():
    with mpmath.workdps(60):
        yield


def test_prices_and_volatilities_keep_their_digits_far_out_of_the_money():
    rng = np.random.default_rng(0)
    volatility = np.exp(rng.uniform(np.log(1e-3), np.log(6), 600))
    deviations = rng.choice([-1, 1], 600) * np.exp(rng.uniform(np.log(1e-3), np.log(30), 600))
    strike = np.exp(deviations * volatility)
    sign = np.where(strike > 1, 1, -1)
    types = np.where(sign > 0, "call", "put")
    exact = np.array(
        [
            float(exact_black(int(s), 1, k, 1, v))
            for s, k, v in zip(sign, strike, volatility, strict=True)
        ]
    )
    assert exact.min() < 1e-150
    # The rounding of ln(strike) alone moves the price by deviations × 1e-16 / volatility.
    miss = np.abs(qh.option_price(types, 1, strike, 1, volatility) / exact - 1)
    far = np.abs(deviations)
    np.testing.assert_array_less(miss, 1e-14 + 5e-16 * (1 + far) * (1 / volatility + far))
    np.testing.assert_allclose(qh.implied_volatility(exact, types, 1, strike, 1), volatility, 1e-12)


def test_the_inversion_converges_everywhere():
    volatility = np.geomspace(1e-9, 60, 500)[:, None]
    strike = np.exp(np.r_[0, np.geomspace(1e-14, 600, 300)])
    price = qh.option_price("call", 1, strike, 1, volatility)
    found = qh.implied_volatility(price, "call", 1, strike, 1)
    assert not np.isnan(found[(price > 1e-300) & (price < 1)]).any()
    telling = (price > 1e-300) & (price < 0.99)
    assert np.abs(found / volatility - 1)[telling].max() < 1e-13
    again = qh.option_price("call", 1, strike, 1, found)
    assert np.nanmax(np.abs(again - price)) < 1e-14


@pytest.mark.parametrize("sign", TYPES)
@pytest.mark.parametrize(("rate", "dividend"), [(0.05, 0.02), (-0.01, 0), (0, -0.03)])
@pytest.mark.parametrize("strike", [60, 100, 130])
def test_the_greeks_are_the_slopes(sign, rate, dividend, strike):
    def price(spot=100, years=0.7, volatility=0.25):
        return exact_black(sign, spot, strike, years, volatility, rate, dividend)

    expected = [
        price(),
        mpmath.diff(price, 100),
        mpmath.diff(price, 100, 2),
        mpmath.diff(lambda v: price(volatility=v), 0.25) / 100,
        -mpmath.diff(lambda t: price(years=t), 0.7) / 365,
    ]
    table = qh.greeks(TYPES[sign], 100, strike, 0.7, 0.25, rate, dividend)
    assert list(table) == ["price", "delta", "gamma", "vega", "theta"]
    np.testing.assert_allclose(table.iloc[0], np.array(expected, float), 1e-12)
    found = qh.implied_volatility(table.price[0], TYPES[sign], 100, strike, 0.7, rate, dividend)
    assert found == pytest.approx(0.25, rel=1e-12)


def test_the_limits():
    owed = 90 * np.exp(-0.05)
    calm, wild = qh.option_price(["call", "put"], 100, 90, 1, [[0], [1e9]], 0.05)
    np.testing.assert_allclose([calm, wild], [[100 - owed, 0], [100, owed]], 1e-15)
    assert qh.option_price(["call", "put"], 0, 90, 1, 0.2, 0.05) == pytest.approx([0, owed])
    assert qh.option_price(["call", "put"], 100, 0, 1, 0.2).tolist() == [100, 0]
    expired = qh.greeks(["call", "put"], 100, 90, 0, 0.2, 0.05)
    assert expired.to_numpy().tolist() == [[10, 1, 0, 0, 0], [0, 0, 0, 0, 0]]


@pytest.mark.parametrize("style", ["european", "american"])
def test_no_volatility_gives_a_price_at_or_beyond_its_limits(style):
    prices = [-1, 0, 9.9, 10, 100, 101, np.inf, np.nan]
    assert np.isnan(qh.implied_volatility(prices, "call", 100, 90, 1, style=style)).all()
    assert np.isnan(qh.implied_volatility(11, "call", 100, 90, 0, style=style))
