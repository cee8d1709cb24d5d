"""`explain` and `scenarios`, against formulas and fresh solves."""

import numpy as np
import pytest
from numpy.polynomial.hermite_e import hermegauss
from numpy.testing import assert_allclose
from scipy.stats import norm

import quadhedge as qh

MONTH = {"spot": 100, "maturity": 21 / 252, "steps": 21}
WALK = qh.BlackScholes(0.1, 0.2)
GARCH = qh.NGarch(2e-6, 0.08, 0.85, 0.8)
REGIMES = qh.RegimeSwitching([[0.9, 0.1], [0.1, 0.9]], [WALK, qh.BlackScholes(-0.5, 0.4)])


def test_under_black_scholes_the_greeks_are_the_formulas():
    def call(years):
        d1 = (np.log(100 / 103) + (0.03 + 0.02) * years) / (0.2 * np.sqrt(years))
        cash = 103 * np.exp(-0.03 * years) * norm.cdf(d1 - 0.2 * np.sqrt(years))
        return 100 * norm.cdf(d1) - cash, d1

    hedge = qh.solve(qh.BlackScholes(0.03, 0.2), qh.Call(103), **MONTH, rate=0.03)
    found, (price, d1) = hedge.explain()["value"], call(1 / 12)
    assert found["delta"] == pytest.approx(norm.cdf(d1), abs=1e-9)
    assert found["gamma"] == pytest.approx(norm.pdf(d1) / (20 * np.sqrt(1 / 12)), rel=1e-3)
    assert "..." not in repr(hedge.explain())
    assert found["vega"] == pytest.approx(norm.pdf(d1) * np.sqrt(1 / 12), rel=1e-3)
    assert found["theta"] == pytest.approx(call(20 / 252)[0] - price, rel=1e-3)
    assert (found["volatility"], found["wealth"]) == pytest.approx((0, 0), abs=1e-12)


@pytest.mark.parametrize("model", [WALK, GARCH, REGIMES, REGIMES.hidden()])
@pytest.mark.parametrize("payoff", [qh.Put(98), 2 * qh.Call(101).at(1) - qh.Put(98).at(3)])
@pytest.mark.parametrize("steps", [4, 8])
def test_the_parts_add_up(model, payoff, steps):
    hedge = qh.solve(model, payoff, spot=100, maturity=8 / 252, steps=steps, capital=3)
    found = hedge.explain()["value"]
    assert found["shares"] == hedge.shares
    assert found["delta":"wealth"].sum() == pytest.approx(hedge.shares, abs=1e-12)
    assert found["wealth"] == pytest.approx(hedge.coefficients(0, 100).b * (hedge.price - 3))


def test_the_delta_of_a_dated_term_is_at_its_own_forecast_and_says_so():
    def delta(payoff, steps):
        market = {"spot": 100, "maturity": steps / 252, "steps": steps, "state": 4e-4}
        return qh.solve(GARCH, payoff, **market).explain().loc["delta"]

    alone, dated = delta(qh.Put(97), 2), delta(qh.Put(97).at(2), 10)
    assert dated["value"] == pytest.approx(alone["value"])
    assert "forecast of 31." in alone["meaning"]
    assert "each expiry's" in dated["meaning"]


@pytest.mark.parametrize("theta", [0.8, -0.8])
def test_the_part_of_volatility_by_quadrature(theta):
    hedge = qh.solve(GARCH._replace(theta=theta), qh.Call(100), **MONTH, state=1e-4)
    shocks, weights = hermegauss(9)
    weights /= weights.sum()
    prices = 100 * np.exp(0.01 * shocks - 1e-4 / 2)
    variances = 2e-6 + 1e-4 * (0.08 * (shocks - theta) ** 2 + 0.85)
    change = hedge.value(1, prices, variances) - hedge.value(1, prices, weights @ variances)
    expected = weights @ (change * (prices - 100)) / (weights @ (prices - 100) ** 2)
    assert expected * theta < -0.03
    assert hedge.explain()["value"]["volatility"] == pytest.approx(expected, abs=1e-3)


def test_a_scenario_is_the_hedge_solved_anew_on_the_next_day():
    market, growth = {"rate": 0.05, "dividend": 0.02}, np.exp(0.05 / 252)
    sold = qh.Put(97) - 2 * qh.Put(90)
    hedge = qh.solve(GARCH, sold, **MONTH, **market, state=1e-4, capital=1.5)
    for move, row in hedge.scenarios([-0.05, 0.01]).iterrows():
        price = 100 * (1 + move)
        state = GARCH.filter([100, price], state=1e-4, **market)[-1]
        gain = hedge.shares * (price * np.exp(0.02 / 252) - 100 * growth)
        later = {"spot": price, "maturity": 20 / 252, "steps": 20, "state": state}
        fresh = qh.solve(GARCH, sold, **later, **market, capital=1.5 * growth + gain)
        expected = [price, state, fresh.price, gain - fresh.price + growth * hedge.price]
        assert_allclose(row["price":"profit"], expected, rtol=1e-6, atol=2e-4)
        assert row["trade"] == pytest.approx(fresh.shares - hedge.shares, abs=1e-4)


@pytest.mark.parametrize("steps", [1, 3])
def test_a_payment_on_the_next_date_counts_in_the_profit_and_in_theta(steps):
    hedge = qh.solve(WALK, qh.Call(99).at(1), spot=100, maturity=steps / 252, steps=steps)
    table = hedge.scenarios()
    paid = np.maximum(table["price"] - 99, 0)
    expected = hedge.price + hedge.shares * (table["price"] - 100) - paid
    assert_allclose(table["profit"], expected, atol=1e-9)
    assert hedge.explain()["value"]["theta"] == pytest.approx(1 - hedge.price)


@pytest.mark.parametrize(
    "payoff",
    [
        qh.KnockOut(qh.Call(100), below=99, rebate=1),
        qh.American(qh.Put(102)),
        qh.Asian(qh.Call(100)),
        qh.LookbackPut(),
        qh.LookbackCall(extreme=100),
    ],
    ids=str,
)
def test_the_profit_of_a_contract_has_mean_zero_and_no_slope(payoff):
    hedge = qh.solve(qh.BlackScholes(0.2, 0.2), payoff, spot=100, maturity=0.02, steps=5, rate=0.2)
    shocks = norm.ppf((np.arange(100) + 0.5) / 100)
    moves = np.expm1(0.18 * 0.004 + 0.2 * np.sqrt(0.004) * shocks / shocks.std())
    profit = hedge.scenarios(moves)["profit"].to_numpy()
    assert profit.mean() == pytest.approx(0, abs=0.005)
    assert np.polyfit(100 * moves, profit, 1)[0] == pytest.approx(0, abs=0.01)
    found = hedge.explain()["value"]
    assert found["delta"] == pytest.approx(hedge.shares, abs=0.1)
    assert 0 < found["gamma"] < 1


def test_a_cost_has_its_own_part_and_leaves_the_scenarios_values():
    free = qh.solve(WALK, qh.Call(100), **MONTH)
    hedge = qh.solve(WALK, qh.Call(100), **MONTH, cost=0.002)
    found = hedge.explain()["value"]
    assert found["cost"] == pytest.approx(hedge.shares - free.shares)
    assert found["delta":"cost"].sum() == pytest.approx(hedge.shares)
    table = hedge.scenarios()
    assert_allclose(table["value"], free.value(1, table["price"]))
    gain = hedge.shares * (table["price"] - 100.2)
    assert_allclose(table["profit"], gain + free.price - table["value"])


def test_the_state_of_regimes_is_their_probabilities():
    hedge = qh.solve(REGIMES, qh.Call(100), **MONTH, state=0)
    (state,) = hedge.scenarios(-0.03)["state"]
    assert_allclose(state, REGIMES.filter([100, 97], state=0)[-1])


@pytest.mark.parametrize("moves", [[], [-1], [0.01, np.nan], [-5, 5]])
def test_bad_moves_are_named(moves):
    with pytest.raises(ValueError, match="moves is"):
        qh.solve(WALK, qh.Call(100), **MONTH).scenarios(moves)


@pytest.mark.parametrize("name", ["explain", "scenarios"])
def test_several_assets_are_refused(name):
    model = qh.BlackScholes([0, 0], [0.2, 0.3])
    hedge = qh.solve(model, qh.Spread(0), spot=[100, 100], maturity=0.1, steps=1)
    with pytest.raises(ValueError, match=f"{name} is for one asset"):
        getattr(hedge, name)()
