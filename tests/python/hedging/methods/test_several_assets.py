"""Convolution for two and three assets, against published values and grid-free twins."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import quadhedge as qh
from joint_twins import Mellin, least_squares
from quadhedge._hedging.hedge import solve_setup
from quadhedge._hedging.setup import make_setup

PAIR = qh.BlackScholes([0.08, 0.05], [0.25, 0.2], 0.5)
TRIO = qh.BlackScholes([0.04, 0.07, 0.1], [0.15, 0.225, 0.3], 0.4)
GAMMA = qh.VarianceGamma([0.08, 0.05], [0.25, 0.2], 0.2, [-0.1, -0.05], 0.5)
REGIMES = qh.RegimeSwitching(
    [[0.9, 0.1], [0.25, 0.75]],
    [qh.BlackScholes([0.15, 0.1], [0.1, 0.15], 0.3), qh.BlackScholes([-0.2, 0], [0.3, 0.35], 0.8)],
    period=1 / 52,
)
MIXING = np.array([[0.02, 0.015], [0, 0.02]])
ROWS = qh.Empirical(np.random.default_rng(1).standard_t(5, (120, 2)) @ MIXING, period=1 / 52)
FIVE = qh.Empirical(
    [[0.05, 0.03], [-0.04, 0.02], [0.01, -0.05], [-0.03, -0.02], [0.02, 0.04]],
    [3, 2, 2, 1, 2],
    period=0.25,
)
HALF_YEAR = {"maturity": 0.5, "steps": 12, "rate": 0.03}
WEEKS = {"maturity": 6 / 52, "steps": 6, "rate": 0.03}
SPOT = [100, 95]
EXCHANGE = {"powers": [1, -1], "strike": 1, "unit": [0, 1]}
MEAN = {"powers": [0.5, 0.5], "strike": 100}


@pytest.mark.simd
def test_exchange_option():
    hedge = qh.solve(PAIR, qh.Spread(0), spot=SPOT, **HALF_YEAR)
    assert hedge.price == pytest.approx(9.1024359, abs=1e-3)
    assert_allclose(hedge.shares, [0.6587199, -0.5967887], rtol=0, atol=1e-4)
    report = hedge.diagnostics
    assert (report.method, report.tolerance, report.warnings) == ("Convolution", 1e-5, ())
    assert abs(hedge.price - 9.1024359) < report.error < 1e-3
    assert all(low < 60 and high > 160 for low, high in report.price_range)


def test_geometric_basket_of_three():
    twin = Mellin(TRIO, [1 / 3] * 3, 100, **HALF_YEAR)
    hedge = qh.solve(TRIO, twin.payoff, spot=[100] * 3, **HALF_YEAR)
    assert hedge.price == pytest.approx(5.3798419, abs=1e-2)
    assert_allclose(hedge.shares, [0.1852234, 0.1859901, 0.1864214], rtol=0, atol=1e-3)
    assert hedge.rmse == pytest.approx(twin.rmse([100] * 3), rel=1e-4)
    prices = qh.simulate(TRIO, spot=[100] * 3, **HALF_YEAR, paths=50, seed=1).prices
    for date in (1, 6, 11):
        values, shares = twin.at(date, prices[:, date])
        assert_allclose(hedge.value(date, prices[:, date]), values, rtol=0, atol=1e-2)
        assert_allclose(hedge.position(date, prices[:, date]), shares, rtol=0, atol=1e-3)


@pytest.mark.parametrize("steps", [1, 10])
def test_stulz_prices(steps):
    """From QuantLib's tests of Stulz's formula."""
    model = qh.BlackScholes(0.05, [0.11, 0.16], 0.63)
    payoffs = [pick(kind(98)) for kind in (qh.Call, qh.Put) for pick in (qh.WorstOf, qh.BestOf)]
    hedges = qh.solve_many(model, payoffs, spot=[100, 105], maturity=0.5, steps=steps, rate=0.05)
    assert_allclose([h.price for h in hedges], [4.8177, 11.6323, 2.0376, 0.5731], rtol=0, atol=1e-3)


SMOOTH = {
    "one step": (PAIR, EXCHANGE, {"maturity": 1, "steps": 1}),
    "digital": (PAIR, MEAN | {"digital": True}, HALF_YEAR),
    "rates and dividends": (
        PAIR,
        MEAN,
        {"maturity": 2, "steps": 3, "rate": [-0.01, 0.02, 0.06], "dividend": [0.04, 0.01]},
    ),
    "proxy": (PAIR, {"powers": [1, 0], "strike": 100}, HALF_YEAR | {"tradable": [1]}),
    "close assets": (
        qh.BlackScholes([0.08, 0.07], [0.2, 0.21], 0.98),
        EXCHANGE | {"reach": 1000},
        HALF_YEAR,
    ),
    "wide spread": (
        qh.BlackScholes([0.1, 0.05], [1.2, 0.6], -0.3),
        EXCHANGE | {"capped": True, "reach": 40},
        {"maturity": 4, "steps": 2, "rate": 0.03},
    ),
    "regimes": (REGIMES, EXCHANGE | {"reach": 600}, WEEKS),
    "fortnightly": (REGIMES, MEAN | {"reach": 600}, WEEKS | {"steps": 3}),
}


@pytest.mark.parametrize("name", SMOOTH)
def test_smooth_laws_at_every_date(name):
    model, option, market = SMOOTH[name]
    twin = Mellin(model, **option, **market)
    states = [0, 1] if model is REGIMES else [None]
    hedge = qh.solve(model, twin.payoff, spot=SPOT, state=states[-1], **market)
    size = 1 if twin.digital else 100
    assert hedge.rmse == pytest.approx(twin.rmse(SPOT, states[-1] or 0), rel=1e-4)
    steps = market["steps"]
    paths = qh.simulate(model, spot=SPOT, maturity=hedge.maturity, steps=steps, paths=30, seed=2)
    for date in {0, steps // 2, steps - 1}:
        prices = paths.prices[:, date * (paths.prices.shape[1] - 1) // steps]
        growth = np.maximum(1, (prices / SPOT).max(1))
        for state in states:
            values, shares = twin.at(date, prices, state or 0)
            assert max(abs(hedge.value(date, prices, state) - values) / growth) < 1e-5 * size
            assert abs(hedge.position(date, prices, state=state) - shares).max() < 1e-4


@pytest.mark.parametrize(("model", "market"), [(GAMMA, HALF_YEAR | {"steps": 4}), (ROWS, WEEKS)])
def test_rough_laws(model, market):
    twin = Mellin(model, **EXCHANGE, **market, reach=1000)
    hedge = qh.solve(model, qh.Spread(0), spot=SPOT, **market)
    price, shares = twin.at(0, SPOT)
    assert hedge.price == pytest.approx(price, abs=1e-3)
    assert_allclose(hedge.shares, shares, rtol=0, atol=1e-4)
    assert hedge.rmse == pytest.approx(twin.rmse(SPOT), rel=1e-3)
    assert_allclose(hedge.position(2, [104, 101]), twin.at(2, [104, 101])[1], rtol=0, atol=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_random_markets(seed):
    random = np.random.default_rng(seed)
    sigma, spot = np.exp(random.uniform(-3, 0, 2)), 10 ** random.uniform(-2, 5) * np.array([1, 1.1])
    maturity, steps = np.exp(random.uniform(-3, 1.5)), int(random.integers(1, 20))
    rate, share = random.uniform(-0.02, 0.08), random.uniform()
    model = qh.BlackScholes(
        rate + sigma * random.uniform(-0.5, 0.5, 2), sigma, random.uniform(-0.5, 0.9)
    )
    market = {"maturity": maturity, "steps": steps, "rate": rate, "dividend": 0.05 * sigma}
    deviation = sigma.min() * np.sqrt(maturity) / 2
    strike = spot[0] * np.exp(rate * maturity + deviation * random.normal())
    twin = Mellin(
        model, [share, 1 - share], strike, **market, reach=int(8 * steps**0.5 / deviation) + 10
    )
    hedge = qh.solve(model, twin.payoff, spot=spot, **market)
    price, shares = twin.at(0, spot)
    assert hedge.price == pytest.approx(price, abs=1e-5 * spot[0])
    assert_allclose(hedge.shares, shares, rtol=0, atol=1e-4)
    assert hedge.rmse == pytest.approx(twin.rmse(spot), rel=1e-4, abs=1e-7 * spot[0])


def test_the_local_rule():
    twin = Mellin(REGIMES, **EXCHANGE, **WEEKS, local=True, reach=600)
    setup = make_setup(SPOT, **WEEKS, state=1)
    [hedge] = solve_setup(REGIMES, [qh.Spread(0)], setup, None, local=True)
    price, shares = twin.at(0, SPOT, 1)
    assert hedge.price == pytest.approx(price, abs=1e-3)
    assert_allclose(hedge.position(0, SPOT, wealth=0), shares, rtol=0, atol=1e-4)
    assert hedge.rmse == pytest.approx(twin.rmse(SPOT, 1), rel=1e-4)


def test_regimes_from_probabilities():
    twin, chances = Mellin(REGIMES, **EXCHANGE, **WEEKS, reach=600), np.array([0.7, 0.3])
    hedge = qh.solve(REGIMES, qh.Spread(0), spot=SPOT, state=chances, **WEEKS)
    # One regression on both regimes' outcomes, which their normal equations add up to.
    _, right, gram, gamma = twin.dates[0]
    right = (right @ np.exp(twin.z @ np.log(SPOT))).real
    values = np.array([twin.at(0, SPOT, regime)[0] for regime in (0, 1)])
    price = np.average(values, weights=chances * gamma)
    gram, right = np.tensordot(chances, gram, 1), chances @ right
    money = np.linalg.solve(gram[1:, 1:], right[1:] - gram[1:, 0] * price)
    squares = [twin.rmse(SPOT, regime) ** 2 for regime in (0, 1)] + gamma * (values - price) ** 2
    assert hedge.price == pytest.approx(price, abs=1e-3)
    assert_allclose(hedge.shares, money / SPOT, rtol=0, atol=1e-4)
    assert hedge.rmse == pytest.approx(np.sqrt(chances @ squares), rel=1e-4)


COARSE = qh.Convolution(tolerance=0.01)
TWO_TREES = qh.RegimeSwitching(
    [[0.8, 0.2], [0.4, 0.6]],
    [FIVE, qh.Empirical([[0.1, 0.12], [-0.11, -0.05], [0, -0.08]], period=0.25)],
    period=0.25,
)


@pytest.mark.parametrize(
    ("model", "payoff", "more"),
    [
        (FIVE, qh.Basket([0.5, 0.5], qh.DigitalCall(99)), {}),
        (FIVE, qh.WorstOf(qh.Put(100)), {"tradable": [0], "dividend": [0.02, 0.01]}),
        (TWO_TREES, qh.Spread(3), {"state": 1}),
    ],
)
def test_small_trees_equal_least_squares(model, payoff, more):
    market = {"spot": SPOT, "steps": 3, "rate": [0.01, 0.03, 0.02]} | more
    price, shares, rmse = least_squares(model, payoff, **market)
    hedge = qh.solve(model, payoff, maturity=0.75, method=COARSE, **market)
    assert_allclose([hedge.price, *hedge.shares, hedge.rmse], [price, *shares, rmse], atol=1e-10)
    node = SPOT * np.exp(FIVE.log_returns[1])
    price, shares, _ = least_squares(
        model, payoff, **market | {"spot": node, "steps": 2, "rate": [0.03, 0.02]}
    )
    assert_allclose([hedge.value(1, node), *hedge.position(1, node)], [price, *shares], atol=1e-10)


def test_four_outcomes_make_three_assets_complete():
    rows = 0.05 * np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    market = {"spot": [100, 98, 103], "maturity": 4 / 252, "steps": 4, "method": COARSE}
    hedge = qh.solve(qh.Empirical(rows), qh.BestOf(qh.Call(105)), **market)
    assert hedge.price > 1
    assert hedge.rmse < 1e-6
    assert abs(qh.compare(hedge, paths=300, seed=1).errors["optimal"]).max() < 1e-9


@pytest.mark.parametrize("model", [PAIR, GAMMA, REGIMES, ROWS])
def test_a_difference_of_prices_is_hedged_exactly(model):
    hedge = qh.solve(model, lambda s: s[:, 0] - s[:, 1], spot=SPOT, method=COARSE, **WEEKS)
    assert (hedge.price, *hedge.shares, hedge.rmse) == (5, 1, -1, 0)
    assert hedge.position(3, [101, 97]).tolist() == [1, -1]


def test_a_function_of_several_prices_stays_one():
    book = 2 * qh.solve(PAIR, lambda s: s[:, 0], spot=SPOT, method=COARSE, **WEEKS).payoff + 1
    assert book([[3, 4], [5, 6]]).tolist() == [7, 11]


def test_an_idle_asset_changes_nothing():
    """The first asset is that of the paper's Black-Scholes case."""
    model = qh.BlackScholes([0.09, 0.05], [0.06, 0.3])
    market = {"spot": [100, 40], "maturity": 1, "steps": 22, "rate": 0.05}
    hedge = qh.solve(model, qh.Basket([1, 0], qh.Call(100)), **market)
    assert hedge.price == pytest.approx(5.5220677, abs=1e-3)
    assert_allclose(hedge.shares, [0.8169940, 0], rtol=0, atol=1e-4)
    assert hedge.rmse == pytest.approx(0.239416, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "payoff", "market"),
    [
        (PAIR, qh.BestOf(qh.Call(100)), HALF_YEAR | {"capital": 9}),
        (PAIR, qh.Basket([1, 0], qh.Put(100)), HALF_YEAR | {"tradable": [1]}),
        (REGIMES, qh.Spread(2), WEEKS | {"state": [0.6, 0.4]}),
        (GAMMA, qh.WorstOf(qh.Put(95)), WEEKS | {"maturity": 1, "steps": 3}),
        (ROWS, qh.Basket([0.4, 0.6], qh.Call(97)), WEEKS | {"steps": 3, "dividend": [0.03, 0]}),
    ],
)
def test_simulated_rmse_agrees(model, payoff, market):
    hedge = qh.solve(model, payoff, spot=SPOT, method=qh.Convolution(1e-4), **market)
    study = qh.compare(
        hedge, paths=40_000, seed=3, capital=hedge.capital, observe_state=model is REGIMES
    )
    measured, noise = study.stats["optimal"]["rmse"], study.std_errors["optimal"]["rmse"]
    assert abs(measured - hedge.rmse) < 4 * noise


def test_far_prices_are_extrapolated_with_a_warning():
    hedge = qh.solve(PAIR, qh.Spread(0), spot=SPOT, **HALF_YEAR)
    far = [[1e4, 95], [1, 95]]
    with pytest.warns(qh.AccuracyWarning, match="2 of the points lie outside"):
        values, shares = hedge.value(9, far), hedge.position(9, far)
    assert_allclose(values, [9905, 0], rtol=1e-3, atol=0.01)
    assert_allclose(shares, [[1, -1], [0, 0]], atol=1e-3)
    assert hedge.value(12, far).tolist() == [9905, 0]


def test_a_missed_tolerance_warns():
    digital, market = qh.BestOf(qh.DigitalCall(100)), {"maturity": 0.15, "steps": 2}
    with pytest.warns(qh.AccuracyWarning, match="may miss the tolerance.*raise memory_budget"):
        hedge = qh.solve(GAMMA, digital, spot=[100, 100], memory_budget=2e8, **market)
    assert hedge.diagnostics.error > 1e-5
    with pytest.warns(qh.AccuracyWarning, match="at date 1 the grid cannot resolve"):
        hedge.position(1, [100, 100])


def test_powers_are_right_or_refused():
    model, market = qh.BlackScholes(0, [0.8, 0.2], 0.5), {"spot": [1, 1], "steps": 2}
    hedge = qh.solve(model, lambda s: s[:, 0] ** 3, maturity=0.1, **market)
    assert hedge.price == pytest.approx(np.exp(3 * 0.8**2 * 0.1), rel=1e-5)
    with pytest.raises(ValueError, match="cannot resolve this payoff"):
        qh.solve(model, lambda s: s[:, 0] ** 3, maturity=3, memory_budget=5e7, **market)


def best_of(model, **more):
    market = {"spot": [100] * model.assets, "maturity": 0.5, "steps": 2} | more
    return qh.solve(model, qh.BestOf(qh.Call(100)), **market)


CLASH = [[1, 0, 0, 0], [0, 1, 0.9, 0.9], [0, 0.9, 1, -0.9], [0, 0.9, -0.9, 1]]
LONG_SHORT = qh.Empirical(np.log([[1.2, 1.19], [0.8, 0.79], [1.01, 1]]), period=0.25)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qh.BlackScholes(0, [0.2] * 4, CLASH), "definite among assets 1, 2 and 3"),
        (lambda: qh.VarianceGamma(0, [0.2, 0.2], 0.1, corr=1), "assets 0 and 1"),
        (lambda: qh.Empirical(ROWS.log_returns[:, [0, 1, 0]]), "assets 0 and 2"),
        (lambda: qh.BlackScholes([0, 0, 0], [0.2, 0.2]), "mu has 3 entries.* 2 assets"),
        (lambda: qh.RegimeSwitching(np.eye(2), [PAIR, TRIO]), r"regimes\[1\] has 3 assets"),
        (lambda: REGIMES.hidden(), "takes one asset.*probabilities as its state"),
        (lambda: best_of(PAIR, spot=100), "spot has 1 entry.* 2 assets"),
        (lambda: best_of(qh.NGarch(1e-6, 0.1, 0.8), spot=SPOT), "has 1 asset"),
        (lambda: best_of(PAIR, tradable=[2]), "tradable has 2"),
        (lambda: best_of(PAIR, tradable=[]), "tradable is empty"),
        (lambda: best_of(LONG_SHORT), "arbitrage.*assets 0 and 1"),
        (lambda: best_of(TRIO, steps=10_000), "memory budget.*Regression"),
        (lambda: best_of(TRIO, memory_budget=1e7), "memory budget.*Regression"),
        (lambda: qh.solve(TRIO, qh.Spread(0), spot=[1] * 3, **WEEKS), "Spread is on 2 assets"),
        (lambda: qh.solve(PAIR, qh.Call(100), spot=SPOT, **WEEKS), "2 assets"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
