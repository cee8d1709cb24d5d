"""One asset against exact and published values."""

import numpy as np
import pytest
from scipy import stats

import quadhedge as qh
from exact_rows import ROWS

ROUGH = {"variance gamma", "lattice", "small tree"}


@pytest.mark.simd
@pytest.mark.parametrize("name", ROWS)
def test_exact_values_on_default_settings(name):
    row = ROWS[name]
    hedge = qh.solve(row.model, row.payoff, **row.market)
    assert hedge.diagnostics.tolerance == row.tolerance
    assert hedge.price == pytest.approx(row.price, abs=row.tolerance * hedge.spot)
    assert hedge.shares == pytest.approx(row.shares, abs=10 * row.tolerance)
    if row.rmse is not None:
        assert hedge.rmse == pytest.approx(row.rmse, rel=1e-3 if name in ROUGH else 1e-4)


@pytest.mark.parametrize("name", ["Black-Scholes", "variance gamma", "NGARCH", "hidden"])
@pytest.mark.parametrize("tolerance", [1e-3, 1e-5, 1e-8])
def test_another_tolerance_is_met(name, tolerance):
    row = ROWS[name]
    hedge = qh.solve(row.model, row.payoff, **row.market, method=qh.Convolution(tolerance))
    assert hedge.diagnostics.error <= 100 * tolerance
    assert hedge.price == pytest.approx(row.price, abs=100 * tolerance)


@pytest.mark.parametrize("steps", [1, 7, 250])
@pytest.mark.parametrize(
    ("parameters", "spot", "strike", "rate", "maturity", "price", "digits"),
    [
        # Fang and Oosterlee (2008)
        ((0.12, 0.2, -0.14), 100, 90, 0.1, 1, 19.099354724, 9),
        ((0.12, 0.2, -0.14), 100, 90, 0.1, 0.1, 10.993703187, 9),
        # QuantLib's test suite
        ((0.2, 0.05, -0.5), 6000, 6000, 0.05, 1, 687.2032, 4),
    ],
)
def test_published_variance_gamma_prices(
    parameters, spot, strike, rate, maturity, price, digits, steps
):
    model = qh.VarianceGamma(rate, *parameters)
    hedge = qh.solve(model, qh.Call(strike), spot=spot, maturity=maturity, steps=steps, rate=rate)
    assert hedge.price == pytest.approx(price, abs=max(1e-6 * spot, 10.0**-digits))


@pytest.mark.parametrize(
    ("days", "prices"),
    [(30, {100: 2.6675, 90: 0.2093, 110: 10.302}), (90, {100: 4.6890}), (180, {100: 6.6850})],
)
def test_duans_table(days, prices):
    """Duan (1995), Table 4.1: Monte Carlo, good to 0.02."""
    model = qh.NGarch(1.524e-5, 0.1883, 0.7162, theta=7.452e-3)
    hedge = qh.solve(model, qh.Call(100), spot=100, maturity=days / 252, steps=days)
    assert hedge.value(0, list(prices)) == pytest.approx(list(prices.values()), abs=0.02)


@pytest.mark.parametrize("steps", [1, 40, 10_000])
def test_a_martingale_has_the_black_scholes_price(steps):
    rate, dividend, sigma, maturity = 0.03, 0.05, 0.3, 2
    model = qh.BlackScholes(rate - dividend, sigma)
    hedge = qh.solve(
        model, qh.Put(90), spot=100, maturity=maturity, steps=steps, rate=rate, dividend=dividend
    )
    forward, deviation = 100 * np.exp((rate - dividend) * maturity), sigma * np.sqrt(maturity)
    above = np.log(90 / forward) / deviation + deviation / 2
    put = 90 * stats.norm.cdf(above) - forward * stats.norm.cdf(above - deviation)
    assert hedge.price == pytest.approx(np.exp(-rate * maturity) * put, abs=1e-5)


def test_heston_and_nandis_closed_form():
    """Their generating function, under the measure that has a risk premium of −1/2."""
    omega, alpha, beta, gamma, state, days = 0.0, 4e-6, 0.8, 190.0, 2e-4, 60
    u = (np.arange(4000) + 0.5) * 0.1
    z, a, b = 0.5 + 1j * u, 0, 0
    for _ in range(days):
        a = a + b * omega - np.log(1 - 2 * alpha * b) / 2
        b = z * (gamma - 0.5) - gamma**2 / 2 + beta * b + (z - gamma) ** 2 / (2 - 4 * alpha * b)
    waves = 105 * (100 / 105) ** z * np.exp(a + b * state) / (z * (z - 1))
    model = qh.HestonNandi(omega, alpha, beta, gamma, risk_premium=-0.5)
    hedge = qh.solve(model, qh.Call(105), spot=100, maturity=days / 252, steps=days, state=state)
    assert hedge.price == pytest.approx(100 + waves.real.sum() * 0.1 / np.pi, abs=3e-5)
