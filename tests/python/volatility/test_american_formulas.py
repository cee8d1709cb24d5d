"""Americans with no cash dividend, against trees, closed forms and their own identities."""

import numpy as np
import pytest

import quadhedge as qh
from formula_twins import by_tree, perpetual_put
from quadhedge._volatility.formulas import batch_greeks, batch_prices, batch_volatilities

pytestmark = pytest.mark.simd


def sample(count, seed=0):
    """The arguments of `batch_prices`, with rates and yields of either sign."""
    rng = np.random.default_rng(seed)
    years, volatility = np.exp(rng.uniform(-5, 1.3, count)), rng.uniform(0.08, 0.8, count)
    strike = 100 * np.exp(rng.normal(0, 1, count) * volatility * np.sqrt(years) * 0.7)
    rate, dividend = rng.uniform(-0.02, 0.1, (2, count))
    return rng.choice([-1, 1], count), 100, strike, years, volatility, rate, dividend


@pytest.mark.parametrize(
    "option",
    [
        (-1, 100, 100, 1, 0.2, 0.05, 0),
        (-1, 100, 110, 0.1, 0.4, 0.08, 0.02),
        (-1, 100, 130, 2, 0.3, 0.04, 0.06),
        (1, 100, 90, 1.5, 0.25, 0.02, 0.07),
        (1, 100, 90, 1, 0.2, -0.02, 0),
        (-1, 100, 105, 1, 0.2, 0, -0.04),
        (-1, 100, 110, 3, 0.1, -0.01, -0.04),  # exercised only between two boundaries
        (-1, 100, 420, 3, 0.1, -0.01, -0.04),
        (1, 100, 92, 2, 0.1, -0.03, -0.01),
    ],
)
def test_prices_match_a_tree(option):
    assert batch_prices(*option, True) == pytest.approx(by_tree(*option, steps=12000), abs=1e-4)


def test_the_boundary_and_the_lattice_agree():
    options = sample(300)
    exact = batch_prices(*options, True)
    trifle = [(1e-9, 1e-12)]
    assert np.abs(batch_prices(*options, True, trifle) - exact).max() < 1e-4
    assert np.abs(batch_prices(*options, True, rough=True) - exact).max() < 3e-3
    assert np.abs(batch_prices(*options, True, trifle, rough=True) - exact).max() < 4e-3


@pytest.mark.parametrize(
    ("years", "volatility", "rate", "dividend"),
    [(400, 0.3, 0.06, 0.02), (400, 0.3, 0.05, 0.1), (1, 0.002, 0.05, 0), (1, 50, 0.05, 0.01)],
)
def test_a_long_life_makes_a_perpetual_put(years, volatility, rate, dividend):
    price = qh.option_price("put", 100, 100, years, volatility, rate, dividend, "american")
    assert price == pytest.approx(perpetual_put(100, 100, volatility, rate, dividend), abs=1e-4)


@pytest.mark.parametrize("volatility", [0, 1e-12, 1e-7, 1e-5])
@pytest.mark.parametrize(("rate", "dividend"), [(0.05, 0), (0.05, 0.1), (-0.01, -0.05)])
def test_with_no_volatility_the_best_moment_is_known(volatility, rate, dividend):
    strike, t = np.array([[80], [110], [170], [600]]), np.linspace(0, 10, 100_001)
    best = np.maximum(strike * np.exp(-rate * t) - 100 * np.exp(-dividend * t), 0).max(axis=1)
    table = qh.greeks("put", 100, strike[:, 0], 10, volatility, rate, dividend, "american")
    np.testing.assert_allclose(table.price, best, atol=1e-4)
    assert np.isfinite(table.to_numpy()).all()


def test_where_exercise_never_pays_it_is_a_european():
    terms = ["call", "put"], 100, 95, 2, 0.3, [0.05, -0.01], [0, 0.02]
    assert qh.greeks(*terms, "american").equals(qh.greeks(*terms))


def test_the_greeks_are_the_slopes_of_the_price():
    sign, spot, strike, years, volatility, rate, dividend = sample(200, 1)
    rate, dividend = np.abs(rate), np.abs(dividend)

    def price(up=0, later=0, wilder=0):
        terms = spot + up, strike, years - later, volatility + wilder, rate, dividend
        return batch_prices(sign, *terms, True)

    value, *greeks = batch_greeks(sign, spot, strike, years, volatility, rate, dividend, True)
    assert (value == price()).all()
    h = 0.5 * volatility * np.sqrt(years)
    slopes = [
        (price(h) - price(-h)) / (2 * h),
        (price(h) + price(-h) - 2 * value) / h**2,
        (price(wilder=1e-4) - price(wilder=-1e-4)) / 0.02,
        (price(later=years / 1000) - price(later=-years / 1000)) / (0.73 * years),
    ]
    for greek, slope in zip(greeks, slopes, strict=True):
        np.testing.assert_allclose(greek, slope, 2e-3, 2e-5)


def test_the_greeks_are_smooth_up_to_the_boundary():
    spot = np.linspace(80, 83, 3001)
    table = qh.greeks("put", spot, 100, 1, 0.2, 0.05, style="american")
    kept = table[table.gamma > 0]
    assert (table[table.gamma == 0].iloc[:, 1:] == [-1, 0, 0, 0]).all(axis=None)
    # There delta is still −1 and theta 0, so the Black-Scholes equation gives gamma.
    edge = kept.iloc[0]
    assert edge.gamma == pytest.approx(2 * 0.05 * 100 / (0.2 * spot[kept.index[0]]) ** 2, rel=1e-3)
    assert [edge.delta, edge.vega, edge.theta] == pytest.approx([-1, 0, 0], abs=1e-4)
    assert np.abs(np.diff(kept.iloc[:, 1:], 2, axis=0)).max() < 1e-6


@pytest.mark.parametrize("rough", [False, True])
@pytest.mark.parametrize("cash", [(), [(0.1, 1), (0.6, 1.5)]])
def test_implied_volatilities_come_back(cash, rough):
    sign, spot, strike, years, volatility, rate, dividend = sample(300, 2)
    market = rate, dividend, True, cash, rough
    price, _, _, vega, _ = batch_greeks(sign, spot, strike, years, volatility, *market)
    for guess in (None, 1.02 * volatility, 2):
        found = batch_volatilities(price, sign, spot, strike, years, *market, guess)
        miss = np.abs(found - volatility)[vega > 1e-3]
        assert miss.max() < (2e-4 if rough else 1e-7)
        assert np.isnan(found[price == sign * (spot - strike)]).all()


def test_extreme_options_stay_within_their_bounds():
    rng = np.random.default_rng(3)

    def spread(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), 1000)) * (rng.random(1000) > 0.05)

    sign, strike, years = rng.choice([-1, 1], 1000), spread(0.01, 100), spread(1e-9, 30)
    rate, dividend = spread(1e-7, 0.5), spread(1e-7, 0.5) * rng.choice([-1, 1], 1000)
    options = sign, 1, strike, years, spread(1e-9, 300), rate, dividend
    values = batch_greeks(*options, True)
    assert np.isfinite(values).all()
    least = np.maximum(batch_prices(*options), sign * (1 - strike))
    most = np.where(sign > 0, np.exp(np.maximum(-dividend, 0) * years), strike)
    assert (values[0] >= least - 1e-6).all()
    assert (values[0] <= most * (1 + 1e-6)).all()
