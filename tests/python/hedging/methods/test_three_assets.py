"""The tables of three assets out to their rim, where they skip nodes and the payoff skips rows."""

import numpy as np
import pytest

import quadhedge as qh
from joint_twins import Mellin

SPOT = np.array([100.0, 95, 105])
CALM = qh.BlackScholes([0.04, 0.07, 0.1], [0.15, 0.225, 0.3], 0.4)
STIRRED = qh.BlackScholes([-0.05, 0, 0.02], [0.2, 0.25, 0.33], 0.5)
LOOSE = qh.BlackScholes([0.1, 0.02, 0.05], [0.17, 0.2, 0.3], 0.3)
CHAIN = [[0.8, 0.15, 0.05], [0.2, 0.7, 0.1], [0.1, 0.1, 0.8]]
MEAN = {"powers": [0.2, 0.3, 0.5], "strike": 100}
CASES = {
    "a basket": (CALM, MEAN, {"maturity": 0.5, "steps": 7, "dividend": [0.03, 0, 0.01]}),
    "a ratio": (CALM, {"powers": [1, -0.5, 0.5], "strike": 105}, {"maturity": 1, "steps": 2}),
    "two tradable": (CALM, MEAN, {"maturity": 0.25, "steps": 3, "tradable": [0, 2]}),
    "three regimes that move twice a step": (
        qh.RegimeSwitching(CHAIN, [CALM, STIRRED, LOOSE], period=1 / 24),
        MEAN,
        {"maturity": 0.25, "steps": 3},
    ),
}


def on_spheres(radius, maturity):
    """Prices up to `radius` deviations from the spot, in all directions."""
    random = np.random.default_rng(3)
    y = random.normal(size=(300, 3))
    y *= radius * random.choice([0.3, 0.7, 1], (300, 1)) / np.linalg.norm(y, axis=1, keepdims=True)
    covariance = maturity * (0.4 + 0.6 * np.eye(3)) * np.outer(CALM.sigma, CALM.sigma)
    return SPOT * np.exp(y @ np.linalg.cholesky(covariance).T)


@pytest.mark.simd
@pytest.mark.parametrize("name", CASES)
def test_every_date_agrees_with_mellin_inversion(name):
    model, option, market = CASES[name]
    twin = Mellin(model, **option, **market, rate=0.03)
    state = None if model is CALM else 2
    hedge = qh.solve(model, twin.payoff, spot=SPOT, state=state, rate=0.03, **market)
    for date in range(hedge.steps):
        prices = on_spheres(1.8 + 2.5 * np.sqrt(date / hedge.steps), hedge.maturity)
        values, shares = twin.at(date, prices, state or 0)
        growth = np.maximum(1, np.maximum((prices / SPOT).max(1), values / 100))
        assert max(abs(hedge.value(date, prices, state) - values) / growth) < 1e-2
        missed = abs(hedge.position(date, prices, state=state) - shares).max()
        assert missed < 1e-3 * max(1, abs(shares).max())


@pytest.mark.simd
def test_beyond_the_rim_a_claim_on_two_prices_goes_on_smoothly():
    """Extrapolation reads the outermost nodes that were filled, in every direction."""
    hedge = qh.solve(CALM, lambda s: np.sqrt(s[:, 0] * s[:, 1]), spot=SPOT, maturity=0.1, steps=4)
    prices = on_spheres(5.2, 0.1)
    with pytest.warns(qh.AccuracyWarning, match="outside"):
        values = hedge.value(3, prices)
    assert values == pytest.approx(np.sqrt(prices[:, 0] * prices[:, 1]), rel=2e-3)
