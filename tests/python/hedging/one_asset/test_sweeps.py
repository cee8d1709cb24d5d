"""One asset against its slow twins, far from the exact values."""

import numpy as np
import pytest

import quadhedge as qh
from hedge_sweeps import between, garch_case, misses, random_law, random_walk_case
from hedge_twins import (
    by_inversion,
    excess_return,
    gauss,
    innovation_rule,
    next_variance,
    on_lattice,
    on_tree,
    risk_by_inversion,
)
from model_twins import density


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("kind", ["black-scholes", "merton", "nig", "variance-gamma", "regimes"])
def test_random_walks_and_regimes(kind, seed):
    model, payoff, market, twin = random_walk_case(np.random.default_rng(seed), kind)
    assert max(misses(qh.solve(model, payoff, **market), twin())) < 1


@pytest.mark.parametrize("sigma", [0.01, 1.5])
@pytest.mark.parametrize("maturity", [1 / 252, 10])
@pytest.mark.parametrize("steps", [1, 2000])
@pytest.mark.parametrize("away", [-3, 0.2, 3])
def test_the_corners(sigma, maturity, steps, away):
    model, deviation = qh.BlackScholes(-0.02, sigma), sigma * np.sqrt(maturity)
    payoff = qh.Call(0.01 * np.exp(away * deviation))
    market = dict(spot=0.01, maturity=maturity, steps=steps, rate=-0.01)
    twin = by_inversion(model, payoff, **market, highest=12 / deviation)
    assert max(misses(qh.solve(model, payoff, **market), twin)) < 1


@pytest.mark.parametrize("seed", range(1, 9))
def test_garch(seed):
    model, payoff, market, twin = garch_case(np.random.default_rng(seed), most_days=40)
    assert max(misses(qh.solve(model, payoff, **market), twin())) < 1


def test_garch_that_reaches_its_cap():
    model = qh.NGarch(1e-6, 0.1, 0.874, theta=0.5, risk_premium=0.03)  # persistence 0.999
    market = dict(spot=100, maturity=1, steps=252, rate=0.02, state=1e-3)
    hedge = qh.solve(model, qh.Call(110), **market)
    twin = by_inversion(model, qh.Call(110), **market, highest=90, panels=8, lowest=7e-6, size=100)
    assert max(misses(hedge, twin)) < 1
    states = qh.simulate(model, **market, paths=20_000, seed=1).states
    reached = (states[:, :-1] >= 0.05).any(1).mean()
    assert hedge.diagnostics.cap_probability == pytest.approx(
        reached, abs=4 * (reached / 2e4) ** 0.5
    )


@pytest.mark.parametrize("seed", range(6))
def test_rmse_by_the_double_integral(seed):
    rng = np.random.default_rng(seed)
    sigma, steps = between(rng, 0.01, 1), int(rng.integers(1, 7))
    model = law = random_law(rng, "black-scholes", sigma, 0.02)
    market = dict(spot=100, maturity=steps * between(rng, 0.001, 0.3), steps=steps, rate=0.02)
    if seed % 2:
        regimes = [law, qh.BlackScholes(-0.1 * sigma, 1.5 * sigma)]
        model = qh.RegimeSwitching([[0.8, 0.2], [0.4, 0.6]], regimes, market["maturity"] / steps)
        market["state"] = [0.3, 0.7]
    deviation = sigma * np.sqrt(market["maturity"])
    payoff = qh.Call(100 * np.exp(rng.normal() * deviation))
    expected = risk_by_inversion(model, payoff, **market, highest=1 / deviation)
    assert qh.solve(model, payoff, **market).rmse == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_lattices(seed):
    rng = np.random.default_rng(seed)
    weights, gap = rng.uniform(0.1, 1, rng.integers(3, 9)), between(rng, 0.001, 0.05)
    lowest = -gap * (np.average(range(len(weights)), weights=weights) + rng.uniform(-0.1, 0.1))
    steps = round(between(rng, 1, 300))
    model = qh.Empirical(lowest + gap * np.arange(len(weights)), weights)
    strike = 100 * np.exp(rng.choice([0, rng.normal()]) * gap * np.sqrt(steps))
    market = dict(spot=100, maturity=steps / 252, steps=steps, rate=0.02)
    hedge = qh.solve(model, qh.Put(strike), **market)
    twin = on_lattice(weights, lowest, gap, qh.Put(strike), **market)
    assert max(misses(hedge, twin)) < 1
    assert hedge.rmse == pytest.approx(twin.rmse, rel=1e-3)


def test_many_returns_rounded_to_a_tick():
    """Their transform dies out and then comes back."""
    returns = 0.002 * np.arange(-40, 41)
    weights = np.exp(-np.abs(returns) / 0.008)
    market = dict(spot=100, maturity=10 / 252, steps=10)
    hedge = qh.solve(qh.Empirical(returns, weights), qh.Call(100), **market)
    assert hedge.diagnostics.tolerance == 1e-7
    assert max(misses(hedge, on_lattice(weights, -0.08, 0.002, qh.Call(100), **market))) < 1


def smooth_payoff(prices):
    return np.log1p(np.exp((prices - 100) / 4)) * 4


def assert_agrees(hedge, twin):
    assert max(misses(hedge, twin)) < 1
    assert hedge.rmse == pytest.approx(twin.rmse, rel=1e-4)


@pytest.mark.parametrize(
    "model",
    [
        qh.GjrGarch(2e-5, 0.05, 0.7, 0.3, risk_premium=0.1),
        qh.EGarch(-0.8, 0.3, 0.9, -0.15, mean=0.002),
        qh.NGarch(2e-4, 0.5, 0.0, 0.3, risk_premium=0.05),
        qh.NGarch(2e-5, 0.1, 0.8, 0.5, innovations=np.random.default_rng(0).standard_t(6, 90)),
    ],
    ids=["gjr", "egarch", "arch", "residuals"],
)
def test_garch_on_every_path_of_three_steps(model):
    e, p = innovation_rule(model.innovations, width=2)

    def branches(h):
        h = h[:, None]
        return p, excess_return(model, h, e, 0), np.minimum(next_variance(model, h, e), 0.05)

    twin = on_tree(branches, smooth_payoff, spot=100, state=4e-4, steps=3)
    hedge = qh.solve(model, smooth_payoff, spot=100, maturity=3 / 252, steps=3, state=4e-4)
    assert_agrees(hedge, twin)


@pytest.mark.parametrize(
    ("transition", "regimes", "state"),
    [
        ([[0.9, 0.1], [0.2, 0.8]], [qh.BlackScholes(2, 0.4), qh.BlackScholes(-3, 0.2)], [0.4, 0.6]),
        (
            [[0.9, 0.1], [0.2, 0.8]],
            [qh.BlackScholes(0.5, 0.2), qh.Merton(-1, 0.25, 40, -0.01, 0.01)],
            [1.0, 0.0],
        ),
        (
            [[0.9, 0.07, 0.03], [0.1, 0.8, 0.1], [0.05, 0.25, 0.7]],
            [qh.BlackScholes(0.1, 0.3), qh.BlackScholes(1, 0.2), qh.BlackScholes(-2, 0.45)],
            [0.2, 0.5, 0.3],
        ),
    ],
    ids=["two", "jumps", "three"],
)
def test_hidden_regimes_on_every_path_of_three_steps(transition, regimes, state):
    y, w = gauss(np.array([-0.2, -0.1, -0.05, -0.02, 0, 0.02, 0.05, 0.1, 0.2]), 12)
    likelihoods = np.stack([w * density(law, y) for law in regimes], 1)

    def branches(beliefs):
        joint = (beliefs @ transition)[:, None] * likelihoods
        p = joint.sum(2)
        return p, y + 0 * p, joint / p[..., None]

    twin = on_tree(branches, smooth_payoff, spot=100, state=state, steps=3)
    model = qh.RegimeSwitching(transition, regimes).hidden()
    assert_agrees(
        qh.solve(model, smooth_payoff, spot=100, maturity=3 / 252, steps=3, state=state), twin
    )
