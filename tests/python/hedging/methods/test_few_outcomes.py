"""Discrete laws of few outcomes: arbitrages against a linear program, Regression against sums."""

import itertools
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import quadhedge as qh

FIRST_BEATS_SECOND = [[0.02, 0.01], [-0.01, -0.03], [0.005, 0], [-0.02, -0.021], [0.03, 0.01]]


def days(assets, steps, moves=1):
    return {"spot": [100] * assets, "maturity": steps * moves / 252, "steps": steps}


@pytest.mark.parametrize("method", [None, qh.Regression(), qh.MonteCarloGrid()])
@pytest.mark.parametrize("moves", [1, 21])
def test_an_asset_that_always_beats_another_is_named(method, moves):
    with pytest.raises(ValueError, match="arbitrage: asset 0 always beats asset 1"):
        qh.solve(qh.Empirical(FIRST_BEATS_SECOND), qh.Spread(2), **days(2, 3, moves), method=method)


def test_it_is_no_arbitrage_where_the_loser_cannot_be_traded():
    model = qh.Empirical(FIRST_BEATS_SECOND)
    assert qh.solve(model, qh.Spread(2), **days(2, 3), tradable=[0]).price > 0


def test_an_arbitrage_after_one_regime_is_named():
    laws = [qh.BlackScholes(0.05, [0.2, 0.3]), qh.Empirical(FIRST_BEATS_SECOND)]
    with pytest.raises(ValueError, match="arbitrage after regime 1"):
        qh.solve(qh.RegimeSwitching([[0.9, 0.1], [0, 1]], laws), qh.Spread(2), **days(2, 3))


def stop(prices):
    raise RuntimeError("the model was accepted")


@pytest.mark.parametrize(("assets", "rows", "moves"), [(4, 8, 1), (12, 25, 1), (5, 9, 2)])
def test_a_refusal_agrees_with_a_linear_program_and_names_a_true_arbitrage(assets, rows, moves):
    rng, verdicts = np.random.default_rng(assets), set()
    for _ in range(15):
        returns = rng.normal(0, 0.01, (rows, assets))
        returns[:2] = np.abs(returns[:2]) * [[1], [-1]]  # no asset is an arbitrage by itself
        steps = np.array([sum(path) for path in itertools.product(returns, repeat=moves)])
        xi = np.expm1(steps)
        fair = linprog(np.zeros(len(xi)), A_eq=xi.T, b_eq=np.zeros(assets), bounds=(1, None))
        verdicts.add(fair.success)
        with pytest.raises(ValueError, match="accepted" if fair.success else "arbitrage") as raised:
            qh.solve(
                qh.Empirical(returns), stop, **days(assets, 1, moves), method=qh.Regression(16384)
            )
        if named := re.search(r"proportions \((.*?)\)", str(raised.value)):
            gains = xi @ np.array(named[1].split(","), dtype=float)
            assert gains.min() > -0.01 * gains.max()  # three digits are printed
    assert verdicts == {True, False}


def least_squares_shares(returns, payoff, steps):
    """The first position, with a free position at each node of the whole tree."""
    count, assets = returns.shape
    paths = np.array(list(itertools.product(range(count), repeat=steps)))
    prices = 100 * np.exp(np.insert(returns[paths], 0, 0, axis=1).cumsum(axis=1))
    columns = [np.ones((len(paths), 1))]
    for step in range(steps):
        node = np.eye(count**step)[np.arange(len(paths)) // count ** (steps - step)]
        change = prices[:, step + 1] - prices[:, step]
        columns.append((node[:, :, None] * change[:, None]).reshape(len(paths), -1))
    return np.linalg.lstsq(np.hstack(columns), payoff(prices[:, -1]), rcond=None)[0][1 : 1 + assets]


@pytest.mark.parametrize(
    ("returns", "strike", "steps"),
    [
        ([[-0.06], [0.02], [0.05]], 101, 2),
        ([[-0.03], [0.04]], 99, 4),
        ([[0.05, 0.01], [-0.04, 0.03], [0.02, -0.05], [-0.03, -0.01], [0.01, 0.04]], 100.5, 3),
    ],
)
def test_regression_finds_the_first_position_under_few_outcomes(returns, strike, steps):
    returns = np.array(returns)
    assets = returns.shape[1]
    payoff = qh.Basket([1 / assets] * assets, qh.Call(strike))
    hedge = qh.solve(
        qh.Empirical(returns.squeeze()), payoff, **days(assets, steps), method=qh.Regression()
    )
    exact = least_squares_shares(returns, lambda s: np.maximum(s.mean(1) - strike, 0), steps)
    assert_allclose(hedge.shares, exact.squeeze(), atol=0.001)
