"""The paper's scheme: against a plain twin, exact values, Convolution and identities."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import RegularGridInterpolator

import quadhedge as qh
from quadhedge import MonteCarloGrid

WALK = qh.BlackScholes(mu=0.09, sigma=0.06)
REGIMES = qh.RegimeSwitching(
    [[0.98, 0.02], [0.05, 0.95]], [qh.BlackScholes(0.15, 0.1), qh.BlackScholes(-0.2, 0.3)]
)
NGARCH = qh.NGarch(omega=1.524e-5, alpha=0.1883, beta=0.7162, risk_premium=7.452e-3)
LEVERAGE = qh.NGarch(omega=2.4e-6, alpha=0.075, beta=0.778, theta=1.34, risk_premium=0.04)
GJR = qh.GjrGarch(1e-5, 0.05, 0.8, 0.15, mean=1e-3, innovations=qh.StudentT(6))
PAIR = qh.BlackScholes(mu=[0.08, 0.05], sigma=[0.25, 0.2], corr=0.5)
PAIR_REGIMES = qh.RegimeSwitching(
    [[0.9, 0.1], [0.2, 0.8]], [PAIR, qh.BlackScholes([-0.2, 0.0], [0.4, 0.5], corr=0.8)]
)
CALL = qh.Call(100)
YEAR = {"spot": 100, "maturity": 1, "steps": 22, "rate": 0.05}
WEEK = {"spot": 100, "maturity": 5 / 252, "steps": 5, "rate": 0.03}
HALF_YEAR = {"spot": [100, 95], "maturity": 0.5, "steps": 12, "rate": 0.03}
SMALL = MonteCarloGrid(20_000, price_points=300, variance_points=16)
SMALL_PAIR = MonteCarloGrid(20_000, price_points=60)


def twin(model, payoff, axes, states, draws, steps, dt, rate):
    """Section 2.3 of the paper, draw by draw at every node: values and α, by state and node."""
    nodes = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))
    values = np.array([payoff(nodes)] * len(states))
    gamma = np.ones(len(states))
    market = {"spot": np.ones(len(axes)), "maturity": dt, "steps": 1, "rate": rate}
    drawn = [qh.simulate(model, **market, paths=draws, state=s, seed=0) for s in states]
    for _ in range(steps):
        table = values.T.reshape(*map(len, axes), -1)
        ahead = RegularGridInterpolator(axes, table, bounds_error=False, fill_value=None)
        rows = []
        for paths in drawn:
            growth = paths.prices[:, -1].reshape(draws, -1)
            xi = growth * np.exp(-rate * dt) - 1
            shares = np.ones((draws, 1))
            if paths.states is not None:
                hats = np.eye(len(states))
                shares = np.array([np.interp(paths.states[:, -1], states, h) for h in hats]).T
            weight = shares @ gamma
            later = np.exp(-rate * dt) * (ahead(nodes[:, None] * growth) * shares) @ gamma
            second = xi.T @ (weight[:, None] * xi)
            pricing = 1 - xi @ np.linalg.solve(second, weight @ xi)
            alpha = np.linalg.solve(second, (later @ xi).T).T / nodes
            rows.append((later @ pricing / (weight @ pricing), alpha, np.mean(weight * pricing)))
        values, alphas, gamma = map(np.array, zip(*rows, strict=True))
    return nodes, values, alphas, gamma


@pytest.mark.filterwarnings("ignore::quadhedge.AccuracyWarning")
@pytest.mark.parametrize(
    ("model", "states", "points"),
    [
        (qh.VarianceGamma(0.3, 0.2, nu=0.01, theta=-0.3), [None], 40),
        (REGIMES, [0, 1], 40),
        (GJR, np.geomspace(5e-5, 4e-4, 8).tolist(), 20),
        (PAIR_REGIMES, [0, 1], 8),
    ],
)
def test_equals_monte_carlo_at_every_node(model, states, points):
    ranges = [(96, 105), (95, 103)][: model.assets]
    method = MonteCarloGrid(
        1000,
        price_points=points,
        price_range=ranges,
        variance_points=8,
        variance_range=(5e-5, 4e-4),
    )
    axes = [np.geomspace(*ends, points) for ends in ranges]
    # With its kinks midway between nodes, the payoff's mean over a cell is its value at the node.
    strikes = [axis[points // 2 - 1 : points // 2 + 1].mean() for axis in axes]

    def on_rows(prices):
        calls = np.maximum(prices.reshape(-1, model.assets) - strikes, 0)
        return calls.prod(axis=1) + 0.5 * calls[:, 0]

    market = {"maturity": 3 / 252, "steps": 3, "rate": 0.04, "state": states[-1]}
    hedge = qh.solve(model, on_rows, spot=[100] * model.assets, **market, method=method)
    nodes, values, alphas, gammas = twin(model, on_rows, axes, states, 1000, 3, 1 / 252, 0.04)
    for state, value, alpha, gamma in zip(states, values, alphas, gammas, strict=True):
        found = hedge.coefficients(0, nodes.squeeze(), state)
        assert_allclose(hedge.value(0, nodes.squeeze(), state), value, atol=1e-9)
        assert_allclose(found.alpha, alpha.squeeze(), atol=1e-9)
        assert_allclose(found.gamma, gamma, rtol=1e-10)


LATTICE = qh.Empirical(
    [0.06, 0.04, 0.02, 0, -0.02, -0.04, -0.06],
    weights=[0.013, 0.067, 0.273, 0.384, 0.199, 0.05, 0.014],
    period=1 / 52,
)
MEDIUM = MonteCarloGrid(200_000, price_points=1200)
# By Mellin inversion, with no grid; the RMSE by Hubalek, Kallsen and Krawczyk (2006).
EXACT = {
    "defaults": (WALK, CALL, YEAR, MonteCarloGrid(), 5.5220677, 0.8169940, 0.239416),
    "variance gamma": (
        qh.VarianceGamma(0.09, 0.06, nu=1), CALL, YEAR, MEDIUM, 5.7290229, 0.8002369, 0.949026,
    ),
    "digital": (
        qh.BlackScholes(0.1, 0.2), qh.DigitalCall(103),
        {"spot": 100, "maturity": 0.5, "steps": 20, "rate": 0.03},
        MEDIUM, 0.4246294, 0.0274469, None,
    ),
    "lattice": (
        LATTICE, CALL, {"spot": 100, "maturity": 30 / 52, "steps": 30},
        MEDIUM, 4.7148026, 0.5291769, 0.724967,
    ),
    "weekly regimes": (
        REGIMES, CALL, {"spot": 100, "maturity": 60 / 252, "steps": 12, "rate": 0.03, "state": 0},
        MEDIUM, 3.4762603, 0.5594335, None,
    ),
    "leverage": (
        LEVERAGE, CALL,
        {"spot": 100, "maturity": 21 / 252, "steps": 21, "rate": 0.02, "state": 1.5e-4},
        MonteCarloGrid(50_000, price_points=600, variance_points=30), 2.2934925, 0.4609258, None,
    ),
    "exchange": (
        PAIR, qh.Spread(0), HALF_YEAR, MonteCarloGrid(200_000, price_points=160),
        9.1024359, [0.6587199, -0.5967887], None,
    ),
}  # fmt: skip


@pytest.mark.filterwarnings("ignore:the price .* on another grid")
@pytest.mark.parametrize("name", EXACT)
def test_exact_values_lie_within_the_stated_error(name):
    model, payoff, market, method, price, shares, rmse = EXACT[name]
    hedge = qh.solve(model, payoff, **market, method=method)
    assert abs(hedge.price - price) < hedge.diagnostics.error < 0.04 * price
    assert_allclose(hedge.shares, shares, rtol=0.015)
    if rmse is not None:
        _, std_error, _ = hedge._core.risk()
        assert abs(hedge.rmse - rmse) < 0.005 * rmse + 3 * std_error < 0.15 * rmse


def test_the_papers_own_settings():
    method = MonteCarloGrid(
        10_000,
        price_points=500,
        price_range=(60, 140),
        variance_points=90,
        variance_range=(5e-5, 7e-4),
    )
    hedge = qh.solve(NGARCH, CALL, spot=100, maturity=30 / 252, steps=30, method=method)
    found = hedge.diagnostics
    assert (found.method, found.grid) == ("MonteCarloGrid", (500, 90))
    assert found.max_variance == pytest.approx(0.05)
    assert_allclose([*found.price_range[0], *found.state_range], [60, 140, 5e-5, 7e-4])
    assert abs(hedge.price - 2.6666294) < found.error


GENERAL = qh.GarchType(
    lambda h, e: 0.1 * np.sqrt(h) + np.sqrt(h) * e,
    lambda h, e: 2e-5 + h * (0.7 + 0.1 * (e - 0.8) ** 2),
)


@pytest.mark.parametrize(
    ("model", "market"),
    [
        (qh.Merton(0.4, 0.2, 20, -0.02, 0.02), {"dividend": 0.5, "rate": [0.9, 0, 0.3, -0.2, 0.6]}),
        (REGIMES, {"state": [0.6, 0.4], "capital": 0.5}),
        (LEVERAGE, {"maturity": 10 / 252, "dividend": 0.2, "rate": [0.9, 0, 0.3, -0.2, 0.6]}),
        (GENERAL, {"state": 3e-4}),
    ],
)
def test_agrees_with_convolution_at_every_date(model, market):
    payoff, market = qh.Put(101) + 0.5 * CALL, WEEK | market
    exact = qh.solve(model, payoff, **market)
    method = MonteCarloGrid(100_000, price_points=500, variance_points=20)
    hedge = qh.solve(model, payoff, **market, method=method)
    assert abs(hedge.price - exact.price) < hedge.diagnostics.error
    assert hedge.rmse == pytest.approx(exact.rmse, rel=0.02)
    spots = np.linspace(96, 104, 9)
    for step in range(5):
        assert_allclose(hedge.value(step, spots), exact.value(step, spots), atol=0.03)
        assert_allclose(hedge.position(step, spots, 2), exact.position(step, spots, 2), atol=0.02)


@pytest.mark.parametrize("tradable", [None, [0], [1]])
def test_two_assets_agree_with_convolution(tradable):
    market = HALF_YEAR | {"steps": 3, "dividend": [0.04, 0], "tradable": tradable}
    exact = qh.solve(PAIR, qh.BestOf(CALL), **market)
    hedge = qh.solve(
        PAIR, qh.BestOf(CALL), **market, method=MonteCarloGrid(200_000, price_points=110)
    )
    assert abs(hedge.price - exact.price) < hedge.diagnostics.error
    assert_allclose(hedge.shares, exact.shares, rtol=0.02)
    assert hedge.rmse == pytest.approx(exact.rmse, rel=0.02)


@pytest.mark.parametrize("model", [PAIR, PAIR_REGIMES])
def test_a_difference_of_two_prices_is_hedged_without_error(model):
    market = HALF_YEAR | {"maturity": 12 / 252}
    hedge = qh.solve(model, lambda s: s[:, 0] - s[:, 1], **market, method=SMALL_PAIR)
    assert hedge.price == pytest.approx(5, abs=1e-11)
    assert_allclose(hedge.shares, [1, -1], atol=1e-11)
    assert_allclose(hedge.position(7, [[104, 90], [93, 99]]), [[1, -1]] * 2, atol=1e-11)
    assert hedge.rmse < 1e-11


@pytest.mark.parametrize("model", [WALK, REGIMES, NGARCH])
def test_parity_holds_whatever_the_draws(model):
    call, put = qh.solve_many(model, [CALL, qh.Put(100)], **WEEK, dividend=0.1, method=SMALL)
    carry = np.exp(-0.1 * 5 / 252)
    assert call.price - put.price == pytest.approx(100 * (carry - np.exp(-0.03 * 5 / 252)))
    assert call.shares - put.shares == pytest.approx(carry)
    assert call.rmse == pytest.approx(put.rmse)


def test_rmse_is_that_of_the_strategy_on_fresh_paths():
    hedge = qh.solve(WALK, CALL, **YEAR, method=MEDIUM)
    rmse = qh.compare(hedge, [qh.LocalHedge()], paths=100_000, seed=5).stats.loc["rmse"]
    assert rmse["optimal"] == pytest.approx(hedge.rmse, rel=0.02)
    assert rmse["local"] == pytest.approx(0.260712, rel=0.02)


def test_the_standard_error_is_the_spread_over_seeds():
    methods = [MonteCarloGrid(10_000, price_points=200, seed=seed) for seed in range(100)]
    hedges = [qh.solve(WALK, CALL, **WEEK, method=method) for method in methods]
    stated = np.mean([hedge.diagnostics.price_std_error for hedge in hedges])
    assert stated == pytest.approx(np.std([hedge.price for hedge in hedges]), rel=0.2)
    rmses, errors, _ = zip(*(hedge._core.risk() for hedge in hedges), strict=True)
    assert np.mean(errors) == pytest.approx(np.std(rmses), rel=0.2)


def test_a_seed_repeats_after_a_pickle_and_on_any_number_of_threads():
    method = MonteCarloGrid(5000, price_points=300, variance_points=16, seed=None)
    assert method != method._replace(seed=None)
    assert eval(repr(method)) == method
    hedge = qh.solve(NGARCH, CALL, **WEEK, method=method._replace(seed=3))
    code = "import pickle, sys; h = pickle.load(sys.stdin.buffer); print(h.price, h.rmse)"
    for threads in "13":
        out = subprocess.check_output(
            [sys.executable, "-c", code],
            input=pickle.dumps(hedge),
            env=os.environ | {"OMP_NUM_THREADS": threads},
        )
        assert list(map(float, out.split())) == [hedge.price, hedge.rmse]


@pytest.mark.parametrize(
    "method",
    [
        MonteCarloGrid(20_000, price_points=30),
        MonteCarloGrid(20_000, price_points=1000, price_range=(97, 103)),
    ],
)
def test_a_poor_grid_is_reported_and_its_error_is_not_understated(method):
    with pytest.warns(qh.AccuracyWarning, match="on another grid"):
        hedge = qh.solve(WALK, CALL, **YEAR, method=method)
    assert 0.1 < abs(hedge.price - 5.5220677) < hedge.diagnostics.error
    with pytest.warns(qh.AccuracyWarning, match="rmse .* may be off"):
        assert hedge.rmse != pytest.approx(0.239416, rel=0.1)


def test_too_few_draws_are_reported():
    with pytest.warns(qh.AccuracyWarning, match="raise draws"):
        qh.solve(WALK, qh.Call(118), **YEAR, method=MonteCarloGrid(1000, price_points=2000))


def test_queries_beyond_the_grid_follow_the_asymptotes_and_warn():
    hedge = qh.solve(NGARCH, CALL, **WEEK, method=SMALL)
    with pytest.warns(qh.AccuracyWarning, match="outside"):
        assert_allclose(hedge.position(2, [1, 1000]), [0, 1], atol=0.01)
    with pytest.warns(qh.AccuracyWarning, match="outside"):
        assert hedge.value(2, 100, state=0.04) > hedge.value(2, 100)


@pytest.mark.parametrize(
    ("model", "settings", "message"),
    [
        (WALK, {"draws": 10}, "draws is 10"),
        (WALK, {"draws": 10**9}, "draws is 1000000000"),
        (WALK, {"price_points": -1}, "price_points is -1"),
        (WALK, {"price_range": (120, 80)}, "0 < low < high"),
        (WALK, {"price_range": (np.nan, 120)}, "0 < low < high"),
        (WALK, {"price_range": (0, np.inf)}, "0 < low < high"),
        (WALK, {"price_range": (50, 90)}, "must contain the spot 100"),
        (WALK, {"price_range": [(80, 120)] * 2}, "price_range has 2 pairs"),
        (WALK, {"price_range": (1, 2, 3)}, r"price_range has shape \(3,\)"),
        (WALK, {"price_range": (100, 100.001), "price_points": 10**6}, "widen price_range"),
        (NGARCH, {"variance_points": 2}, "variance_points is 2"),
        (NGARCH, {"variance_range": (1e-3, 1e-2)}, "must contain the state"),
        (NGARCH, {"variance_range": (1e-5, 1)}, "above the cap"),
        (PAIR, {"price_points": 100_000}, "memory budget"),
        (REGIMES.hidden(), {}, "use Convolution"),
        (qh.BlackScholes(0.1, [0.2] * 3, corr=0.1), {}, "one or two assets, not 3"),
        (qh.Empirical([0.01, -0.5], weights=[1 - 1e-7, 1e-7]), {"draws": 1000}, "raise draws"),
    ],
)
def test_refusals(model, settings, message):
    market = WEEK | {"spot": [100] * model.assets}
    payoff = qh.Basket([1] * model.assets, CALL)
    with pytest.raises(ValueError, match=message):
        qh.solve(model, payoff, **market, method=MonteCarloGrid(**settings))
