"""Regression against exact values, closed forms, the other methods and simulation."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy.special import ndtr

import quadhedge as qh

MU = [0.04, 0.047, 0.053, 0.06, 0.067, 0.073, 0.08, 0.087, 0.093, 0.1]
SIGMA = np.array([0.15, 0.167, 0.183, 0.2, 0.217, 0.233, 0.25, 0.267, 0.283, 0.3])
PAIR = qh.BlackScholes([0.08, 0.05], [0.25, 0.2], 0.5)
SWITCHING = qh.RegimeSwitching(
    [[0.9, 0.1], [0.2, 0.8]],
    [
        qh.BlackScholes([0.15, 0.1], [0.1, 0.15], 0.3),
        qh.BlackScholes([-0.2, -0.3], [0.3, 0.4], 0.8),
    ],
    period=1 / 48,
)
SHORT = {"spot": [100, 95], "maturity": 0.125, "steps": 3, "rate": 0.03}
QUICK = qh.Regression(16384)
# For tests that save time on paths and check the results themselves.
few_paths = pytest.mark.filterwarnings("ignore:the money first held:quadhedge.AccuracyWarning")


def covariance(sigma, corr):
    return (corr + (1 - corr) * np.eye(len(sigma))) * np.outer(sigma, sigma)


def geometric_call(powers, strike=100):
    def payoff(spots):
        logs = np.log(spots / 100).reshape(len(spots), -1)
        return np.maximum(100 * np.exp(logs @ powers) - strike, 0)

    return payoff


def exact_geometric(mu, cov, powers, strike, maturity, steps, rate):
    """Price and shares from spots of 100. The recursion maps each power of the basket to a
    multiple of itself, and a call is an integral of powers."""
    dt = maturity / steps
    growth = np.exp((np.array(mu) - rate) * dt)
    m = growth - 1
    b = np.outer(growth, growth) * np.expm1(cov * dt) + np.outer(m, m)
    rho = np.linalg.solve(b, m)
    z = 2 + 0.05j * np.arange(-4000, 4001)
    drift = (mu - np.diag(cov) / 2) @ powers
    plain = np.exp((z * drift + z**2 * (powers @ cov @ powers) / 2 - rate) * dt)
    with_return = plain[:, None] * (growth * np.exp(np.outer(z, cov @ powers) * dt) - 1)
    step = (plain - with_return @ rho) / (1 - rho @ m)
    later = strike * (100 / strike) ** z / (z * (z - 1)) * step ** (steps - 1) * 0.05 / (2 * np.pi)
    price = (later @ step).real
    return price, (np.linalg.solve(b, (later @ with_return).real) - rho * price) / 100


def assert_within_tolerance(hedge, price, shares):
    assert hedge.price == pytest.approx(price, abs=0.03)
    assert hedge.price == pytest.approx(price, abs=4 * hedge.diagnostics.price_std_error)
    assert hedge.shares == pytest.approx(shares, abs=0.003)


def discounted_errors(prices, payoff, capital, position, growth):
    wealth = np.full(len(prices), capital)
    for k in range(prices.shape[1] - 1):
        change = prices[:, k + 1] - growth * prices[:, k]
        wealth = growth * wealth + (position(k, prices[:, k], wealth) * change).sum(-1)
    return (payoff(prices[:, -1]) - wealth) / growth ** (prices.shape[1] - 1)


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.fixture(scope="module")
def basket():
    model, payoff = qh.BlackScholes(MU, SIGMA, 0.4), geometric_call(np.full(10, 0.1))
    return qh.solve(model, payoff, spot=[100] * 10, maturity=0.5, steps=12, rate=0.03)


@pytest.mark.simd
def test_basket_of_ten_on_default_settings(basket):
    price, shares = exact_geometric(
        MU, covariance(SIGMA, 0.4), np.full(10, 0.1), 100, 0.5, 12, 0.03
    )
    # The twin itself, against an independent Mellin inversion.
    assert (price, *shares[[0, -1]]) == pytest.approx((4.6442000, 0.0547383, 0.0556219), abs=1e-7)
    assert basket.diagnostics.method == "Regression"
    assert_within_tolerance(basket, price, shares)


def test_basket_of_ten_beats_its_delta_and_has_the_rmse_reported(basket):
    cov, dt = covariance(SIGMA, 0.4), 0.5 / 12
    variance, drag = cov.mean(), (np.diag(cov).mean() - cov.mean()) / 2

    def black_scholes(k, spot):
        left = 0.5 - k * dt
        level = np.exp(np.log(spot).mean(-1) - drag * left)
        d1 = (np.log(level / 100) + (0.03 + variance / 2) * left) / np.sqrt(variance * left)
        cash = 100 * np.exp(-0.03 * left) * ndtr(d1 - np.sqrt(variance * left))
        return level * ndtr(d1) - cash, (level * ndtr(d1))[:, None] / (10 * spot)

    prices = qh.simulate(
        basket.model, spot=basket.spot, maturity=0.5, steps=12, paths=30_000, seed=1
    ).prices
    payoff, growth = geometric_call(np.full(10, 0.1)), np.exp(0.03 * dt)
    ours = discounted_errors(prices, payoff, basket.price, basket.position, growth)
    premium = black_scholes(0, prices[:1, 0])[0][0]
    delta = discounted_errors(
        prices, payoff, premium, lambda k, spot, _: black_scholes(k, spot)[1], growth
    )
    assert rms(ours) < rms(delta)
    assert rms(ours) == pytest.approx(basket.rmse, rel=0.02)


@pytest.mark.parametrize(("seed", "assets"), [(1, 1), (2, 4), (3, 7), (4, 50)])
@few_paths
def test_other_baskets_and_seeds(seed, assets):
    rng = np.random.default_rng(seed)
    mu, sigma = rng.uniform(0, 0.12, assets), rng.uniform(0.1, 0.4, assets)
    powers, corr, strike = rng.uniform(-0.5, 2, assets), rng.uniform(0, 0.6), rng.uniform(95, 105)
    powers /= np.abs(powers).sum()
    dates = {"maturity": 0.25, "steps": 3, "rate": -0.01}
    hedge = qh.solve(
        qh.BlackScholes(mu, sigma, corr),
        geometric_call(powers, strike),
        spot=[100] * assets,
        method=qh.Regression(65536 if assets == 50 else None, seed=seed),
        **dates,
    )
    price, shares = exact_geometric(mu, covariance(sigma, corr), powers, strike, **dates)
    assert_within_tolerance(hedge, price, shares)


@few_paths
def test_high_sharpe_ratio():
    """Here γ is 0.001, so few real paths go where the pricing weights do."""
    mu, sigma, powers = [0.3, 0.05], np.array([0.1, 0.2]), np.array([0.5, 0.5])
    dates = {"maturity": 1, "steps": 8, "rate": 0}
    hedge = qh.solve(
        qh.BlackScholes(mu, sigma, 0.2),
        geometric_call(powers),
        spot=[100, 100],
        method=qh.Regression(65536),
        **dates,
    )
    exact = exact_geometric(mu, covariance(sigma, 0.2), powers, 100, **dates)
    assert_within_tolerance(hedge, *exact)


def test_worst_of_five_against_plain_monte_carlo():
    """Without risk premia the price is a mean, and E[ξ C] is a difference of two means."""
    cov, payoff = covariance(SIGMA[::2], 0.4), qh.WorstOf(qh.Put(98))
    spot = np.array([96, 98, 100, 102, 104])
    model = qh.BlackScholes(0, SIGMA[::2], 0.4)
    hedge = qh.solve(model, payoff, spot=spot, maturity=0.25, steps=3)
    moves = np.random.default_rng(1).multivariate_normal(np.zeros(5), cov / 4, 200_000)
    ends = spot * np.exp(np.concatenate([moves, -moves]) - np.diag(cov) / 8)
    price = payoff(ends).mean()
    tilted = [payoff(ends * np.exp(row / 12)).mean() - price for row in cov]
    assert hedge.price == pytest.approx(price, abs=0.03)
    shares = np.linalg.solve(np.expm1(cov / 12), tilted) / spot
    assert hedge.shares == pytest.approx(shares, abs=0.003)


@pytest.mark.parametrize(
    ("model", "payoff", "options"),
    [
        (PAIR, qh.Spread(0), {"rate": [0.01, 0.05, 0.09], "dividend": [0.04, 0], "capital": 8}),
        (PAIR, qh.BestOf(qh.Call(100)), {"tradable": [1]}),
        (PAIR, lambda s: 10.0 * (s > 97).all(-1), {}),
        (SWITCHING, qh.Basket([0.5, 0.5], qh.Call(98)), {"state": [0.7, 0.3]}),
        (SWITCHING, qh.WorstOf(qh.Put(95)), {"state": 1, "tradable": [0]}),
        (qh.VarianceGamma([0.08, 0.05], [0.25, 0.2], 0.02, [-0.3, -0.1], 0.5), qh.Spread(5), {}),
    ],
)
@few_paths
def test_agrees_with_convolution(model, payoff, options):
    exact = qh.solve(model, payoff, **{**SHORT, **options}, method=qh.Convolution(1e-4))
    hedge = qh.solve(model, payoff, **{**SHORT, **options}, method=qh.Regression(65536))
    assert_within_tolerance(hedge, exact.price, exact.shares)
    assert hedge.rmse == pytest.approx(exact.rmse, rel=0.02)
    spots = np.array([[100, 95], [104, 97], [96, 93]])
    np.testing.assert_allclose(hedge.value(1, spots), exact.value(1, spots), atol=0.1)
    np.testing.assert_allclose(hedge.position(1, spots, 9), exact.position(1, spots, 9), atol=0.02)
    ours, theirs = hedge.coefficients(1, spots), exact.coefficients(1, spots)
    np.testing.assert_allclose(ours.gamma, theirs.gamma, rtol=1e-12)
    np.testing.assert_allclose(ours.rho, theirs.rho, rtol=1e-12)


@few_paths
def test_local_rule_and_optimal_rule_differ_as_they_do_under_convolution():
    model = qh.BlackScholes([0.35, 0.05], [0.15, 0.2], 0.2)
    studies = []
    for method in (qh.Regression(65536), qh.Convolution(1e-4)):
        hedge = qh.solve(model, qh.Spread(5), **{**SHORT, "steps": 4}, method=method)
        studies.append(qh.compare(hedge, [qh.LocalHedge()], paths=20_000, seed=1).stats.loc["rmse"])
    np.testing.assert_allclose(*studies, rtol=0.005)
    assert studies[0]["local"] > 1.02 * studies[0]["optimal"]


HISTORY = qh.Empirical(np.random.default_rng(1).normal(0, 0.03, (50, 2)), period=1 / 24)


@pytest.mark.parametrize("model", [PAIR, SWITCHING, HISTORY])
def test_difference_of_two_assets_is_replicated(model):
    hedge = qh.solve(model, lambda s: s[:, 0] - s[:, 1], **SHORT, method=QUICK)
    assert (hedge.price, *hedge.shares, hedge.rmse) == pytest.approx((5, 1, -1, 0), abs=1e-9)
    assert hedge.position(2, [108, 90]) == pytest.approx([1, -1], abs=1e-9)


def test_forward_with_dividends_is_replicated():
    forward = qh.Basket([2, -1], qh.Call(90) - qh.Put(90))
    hedge = qh.solve(SWITCHING, forward, **SHORT, dividend=[0.08, 0.01], method=QUICK)
    shares = [2, -1] * np.exp(-0.125 * np.array([0.08, 0.01]))
    expected = (shares @ [100, 95] - 90 * np.exp(-0.03 * 0.125), *shares, 0)
    assert (hedge.price, *hedge.shares, hedge.rmse) == pytest.approx(expected, abs=1e-9)


def test_constant_and_worthless_payoffs():
    payoffs = [lambda s: 7.0, qh.Spread(1e4)]
    bond, nothing = qh.solve_many(PAIR, payoffs, **SHORT, method=QUICK)
    expected = (7 * np.exp(-0.03 * 0.125), 0, 0, 0)
    assert (bond.price, *bond.shares, bond.rmse) == pytest.approx(expected, abs=1e-9)
    assert (nothing.price, *nothing.shares, nothing.rmse) == (0, 0, 0, 0)


@few_paths
def test_standard_error_is_the_scatter_over_seeds():
    mu, sigma, powers = [0.2, 0.05], np.array([0.2, 0.2]), np.array([0.5, 0.5])
    dates = {"maturity": 0.1, "steps": 2, "rate": 0}
    price, _ = exact_geometric(mu, covariance(sigma, 0), powers, 100, **dates)
    model, scores = qh.BlackScholes(mu, sigma, 0), []
    for seed in range(20):
        method = qh.Regression(16384, seed=seed)
        hedge = qh.solve(model, geometric_call(powers), spot=[100, 100], method=method, **dates)
        scores.append((hedge.price - price) / hedge.diagnostics.price_std_error)
    assert 0.55 < rms(scores) < 1.5  # holds 997 times in 1,000 for standard normal scores


@few_paths
def test_same_hedge_on_any_number_of_threads_and_after_pickling():
    hedge = qh.solve(SWITCHING, qh.Spread(5), **SHORT, method=QUICK)
    program = "import pickle, sys; h = pickle.load(sys.stdin.buffer); print(h.shares[0], h.rmse)"
    for threads in "13":
        output = subprocess.check_output(
            [sys.executable, "-c", program],
            input=pickle.dumps(hedge),
            env={**os.environ, "OMP_NUM_THREADS": threads},
        )
        assert list(map(float, output.split())) == [hedge.shares[0], hedge.rmse]


@pytest.mark.filterwarnings("ignore:the regression fits:quadhedge.AccuracyWarning")
def test_far_strike_is_nearly_worthless_and_its_rmse_is_flagged():
    hedge = qh.solve(PAIR, qh.Spread(35), **SHORT, method=QUICK)
    assert (hedge.price, *hedge.shares) == pytest.approx((0, 0, 0), abs=0.003)
    with pytest.warns(qh.AccuracyWarning, match="rmse rests on a few rare paths"):
        assert hedge.rmse < 0.2


def test_far_points_are_finite_and_flagged(basket):
    for level in (1e-300, 1, 1e4, 1e300):
        with pytest.warns(qh.AccuracyWarning, match="outside the range"):
            assert np.isfinite(basket.position(5, [level] + [100] * 9)).all()


def test_warns_of_noise_and_of_a_poor_fit():
    wild = qh.BlackScholes(0, [1.2, 1.2], 0)
    with pytest.warns(qh.AccuracyWarning, match="standard error .* more than its 16384 paths"):
        qh.solve(wild, qh.Spread(0), spot=[100, 100], maturity=1, steps=1, method=QUICK)
    model = qh.BlackScholes(0, [0.2] * 6, 0)
    with pytest.warns(qh.AccuracyWarning) as caught:
        qh.solve(
            model,
            lambda s: (s / 10 - 10).prod(-1),
            spot=[100] * 6,
            maturity=0.25,
            steps=8,
            method=QUICK,
        )
    assert any("fits this payoff poorly" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"method": qh.Regression(100)}, "paths is 100"),
        ({"method": qh.Regression(10**8)}, "memory budget"),
        ({"model": qh.NGarch(1e-5, 0.1, 0.8), "spot": 100}, "random walks and seen regimes"),
        ({"payoff": lambda s: np.log(s[:, 0] - 100)}, "payoff is nan"),
        ({"payoff": lambda s: 1e200 * s[:, 0]}, "overflows"),
        ({"model": qh.BlackScholes(0, [0.2, 30], 0), "maturity": 1}, "log price of asset 1"),
    ],
)
def test_bad_input_is_named(change, message):
    arguments = {"model": PAIR, "payoff": lambda s: s.max(-1), "method": QUICK, **SHORT}
    with pytest.raises(ValueError, match=message):
        qh.solve(**{**arguments, "maturity": 3 / 252, **change})
