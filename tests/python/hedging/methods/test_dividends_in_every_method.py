"""A dividend yield for each step, in the methods that draw paths and in the filter."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import quadhedge as qh


@pytest.mark.parametrize("method", [qh.Regression(16384), qh.MonteCarloGrid(1000, price_points=50)])
def test_a_share_at_maturity_is_the_shares_that_grow_into_it(method):
    yields = np.array([0, 0.3, 0.1, 0])
    market = {"spot": 100, "maturity": 1, "steps": 4, "rate": 0.02, "dividend": yields}
    hedge = qh.solve(qh.BlackScholes(0.05, 0.2), lambda s: s, **market, method=method)
    for step in range(4):
        assert_allclose(hedge.position(step, 100.0), np.exp(-yields[step:].sum() / 4), rtol=1e-6)


def test_in_the_filter_a_dividend_is_a_lower_rate():
    model, prices = qh.NGarch(1e-5, 0.1, 0.7, 1), [100, 101, 99.0]
    paid = model.filter(prices, dividend=[0, 0.5])
    assert_allclose(paid, model.filter(prices, rate=[0, -0.5]), rtol=1e-14)
    assert paid[2] < model.filter(prices)[2]
