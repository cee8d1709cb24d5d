"""`mu=None`: with its dividends, the asset earns the rate."""

import json
import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import quadhedge as qh

MARKET = dict(spot=100, maturity=10 / 252, steps=10, rate=0.5, dividend=0.1)


def regimes(mu):
    laws = [qh.BlackScholes(mu, 0.15), qh.Merton(mu, 0.3, 5, -0.05, 0.03)]
    return qh.RegimeSwitching([[0.9, 0.1], [0.2, 0.8]], laws)


MODELS = {
    "black-scholes": lambda mu: qh.BlackScholes(mu, 0.2),
    "variance-gamma": lambda mu: qh.VarianceGamma(mu, 0.2, 0.004, -0.1),
    "nig": lambda mu: qh.NormalInverseGaussian(mu, 60, -6, 2.5),
    "merton": lambda mu: qh.Merton(mu, 0.15, 3, -0.04, 0.05),
    "kou": lambda mu: qh.Kou(mu, 0.16, 2, 0.4, 20, 15),
    "seen": regimes,
    "hidden": lambda mu: regimes(mu).hidden(),
}


@pytest.mark.parametrize("name", MODELS)
def test_it_is_a_drift_of_the_rate_less_the_yield(name):
    found = []
    for model in (MODELS[name](None), MODELS[name](0.4)):
        hedge = qh.solve(model, qh.Call(101) + qh.American(qh.Put(99)), **MARKET)
        paths = qh.simulate(model, **MARKET, paths=5, seed=1)
        ledger = hedge.replay(paths.prices[0]).to_numpy().ravel()
        states = [] if paths.states is None else paths.states.ravel()
        found.append(np.r_[hedge.price, hedge.shares, paths.prices.ravel(), states, ledger])
    assert_allclose(*found, atol=2e-3)


def test_it_follows_rates_and_yields_that_change_by_step():
    rates, yields = np.array([0.1, 0.3, -0.1, 0.2]), np.array([0, 0, 0.6, 0])
    market = dict(spot=100, maturity=1, steps=4, rate=rates, dividend=yields)
    hedge = qh.solve(qh.BlackScholes(None, 0.2), qh.Call(100), **market)
    forward = 100 * math.exp(np.mean(rates - yields))
    d = math.log(forward / 100) / 0.2 + 0.1
    black = math.exp(-rates.mean()) * (forward * norm.cdf(d) - 100 * norm.cdf(d - 0.2))
    assert_allclose(hedge.price, black, atol=1e-5, rtol=0)
    assert_allclose(hedge.coefficients(2, 90).rho, 0, atol=1e-12)


@pytest.mark.parametrize(
    ("method", "slack"),
    [(None, 2e-3), (qh.Regression(16384), 0.02), (qh.MonteCarloGrid(4000, price_points=70), 0.25)],
)
@pytest.mark.filterwarnings("ignore::quadhedge.AccuracyWarning")
def test_two_assets_give_margrabes_price(method, slack):
    model, yields = qh.BlackScholes(None, [0.2, 0.3], 0.5), np.array([0.2, -0.1])
    market = dict(spot=[120, 90], maturity=1, steps=2, rate=[0.1, 0.5], dividend=yields)
    hedge = qh.solve(model, qh.Spread(0), **market, method=method)
    for date, spots in enumerate(([120, 90], [125, 110])):
        years = 1 - date / 2
        first, second = spots * np.exp(-yields * years)
        deviation = math.sqrt(0.07 * years)
        d = math.log(first / second) / deviation + deviation / 2
        exact = first * norm.cdf(d) - second * norm.cdf(d - deviation)
        assert_allclose(hedge.value(date, spots), exact, atol=slack * (1 + 4 * date))


@pytest.mark.parametrize("payoff", [qh.BestOf(qh.Call(110)), lambda s: s[:, 0] * s[:, 1] / 100])
def test_the_grid_of_two_assets_is_carried_with_the_prices(payoff):
    market = dict(spot=[100, 90], maturity=1, steps=3, rate=0.3, dividend=[0.4, 0])
    hedges = [
        qh.solve(qh.BlackScholes(mu, [0.2, 0.3], 0.5), payoff, **market)
        for mu in (None, [-0.1, 0.3])
    ]
    assert_allclose(
        *([h.price, *h.shares, h.rmse, h.value(2, [95, 115])] for h in hedges), rtol=1e-4
    )


@pytest.mark.parametrize("name", MODELS)
def test_it_saves_in_a_version_that_older_releases_know_to_be_newer(name, tmp_path):
    path = tmp_path / "model.json"
    for mu, version in ((0.1, 1), (None, 2)):
        qh.save(model := MODELS[name](mu), path)
        assert json.loads(path.read_text())["version"] == version
        assert qh.load(path) == model == pickle.loads(pickle.dumps(model))
    path.write_text(path.read_text().replace('"version": 2', '"version": 1'))
    with pytest.raises(ValueError, match="damaged"):
        qh.load(path)


def test_it_is_for_all_regimes_and_assets_or_for_none():
    with pytest.raises(ValueError, match=r"regimes\[1\] has a drift and regimes\[0\] has none"):
        qh.RegimeSwitching(np.eye(2), [qh.BlackScholes(None, 0.1), qh.BlackScholes(0, 0.2)])
    with pytest.raises(TypeError, match="one None for them all"):
        qh.BlackScholes([None, 0.1], [0.2, 0.3])
