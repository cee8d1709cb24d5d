"""What must be true of the optimal hedge of one asset, whatever the model."""

import itertools

import numpy as np
import pytest

import quadhedge as qh
from exact_rows import LEVERAGE, ROWS, SMALL_TREE, TWO_REGIMES

MODELS = {
    "black-scholes": qh.BlackScholes(0.2, 0.25),
    "variance gamma": qh.VarianceGamma(0.1, 0.2, 0.03, -0.15),
    "merton": qh.Merton(0.1, 0.15, 2, -0.08, 0.05),
    "regimes": TWO_REGIMES,
    "hidden": TWO_REGIMES.hidden(),
    "ngarch": LEVERAGE,
    "constant mean": qh.GjrGarch(5e-6, 0.02, 0.88, 0.12, mean=5e-4),
}
RATES = np.linspace(-0.01, 0.06, 6)
MARKET = dict(spot=100, maturity=12 / 252, steps=6, rate=RATES, dividend=0.03)
DISCOUNT, KEPT = np.exp(-RATES.mean() * 12 / 252), np.exp(-0.03 * 12 / 252)
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


@every_model
def test_parity_and_linearity(model):
    payoffs = [qh.Call(101), qh.Put(101), qh.DigitalCall(98), qh.DigitalPut(98)]
    book = 2 * payoffs[0] - payoffs[1] + 5 * payoffs[2]
    call, put, up, down, whole = qh.solve_many(model, [*payoffs, book], **MARKET)
    assert call.price - put.price == pytest.approx(100 * KEPT - 101 * DISCOUNT, abs=1e-11)
    assert call.shares - put.shares == pytest.approx(KEPT, abs=1e-13)
    assert call.rmse == pytest.approx(put.rmse, rel=1e-8)
    assert up.price + down.price == pytest.approx(DISCOUNT, abs=1e-13)
    assert whole.price == pytest.approx(2 * call.price - put.price + 5 * up.price, abs=1e-11)
    assert qh.solve(model, payoffs[0], **MARKET).price == call.price


@every_model
@pytest.mark.parametrize("payoff", [3 * (qh.Call(7) - qh.Put(7)), lambda s: 3 * s - 21])
def test_a_linear_payoff_is_hedged_without_error(model, payoff):
    hedge = qh.solve(model, payoff, **MARKET)
    assert hedge.price == pytest.approx(300 * KEPT - 21 * DISCOUNT, abs=1e-9)
    assert hedge.shares == pytest.approx(3 * KEPT, abs=1e-11)
    assert hedge.rmse < 1e-9


@every_model
def test_spot_and_strike_scale_together(model):
    small = qh.solve(model, qh.Call(0.0102), **MARKET | {"spot": 0.01})
    large = qh.solve(model, qh.Call(102e3), **MARKET | {"spot": 1e5})
    assert (1e7 * small.price, small.shares, 1e7 * small.rmse) == pytest.approx(
        (large.price, large.shares, large.rmse), rel=1e-8
    )


@every_model
def test_capital_adds_gamma_times_its_square(model):
    best = qh.solve(model, qh.Call(100), **MARKET)
    rich = qh.solve(model, qh.Call(100), **MARKET, capital=best.price + 2)
    parts = best.coefficients(0, 100)
    assert 0 < parts.gamma <= 1
    assert rich.price == best.price
    assert rich.shares == pytest.approx(best.shares - 2 * parts.b, abs=1e-12)
    assert rich.rmse**2 == pytest.approx(best.rmse**2 + 4 * parts.gamma, rel=1e-12)


def small_tree_paths():
    """(probability, prices, regimes) of each path from the calm regime."""
    moves = [(j, y, w) for j, law in enumerate(SMALL_TREE.regimes)
             for y, w in zip(law.log_returns, law.weights, strict=True)]  # fmt: skip
    table = np.array(list(itertools.product(moves, repeat=4)))
    regimes = np.pad(table[..., 0].astype(int), ((0, 0), (1, 0)))
    chances = np.array(SMALL_TREE.transition)[regimes[:, :-1], regimes[:, 1:]] * table[..., 2]
    return chances.prod(1), 100 * np.exp(np.pad(table[..., 1], ((0, 0), (1, 0))).cumsum(1)), regimes


def test_the_papers_martingales_and_orthogonal_errors():
    p, prices, regimes = small_tree_paths()
    rates = np.array([0.04, 0.0, 0.06, 0.02])
    market = dict(spot=100, maturity=1, steps=4, rate=rates, state=0)
    hedge = qh.solve(SMALL_TREE, lambda s: (s - 100) ** 2 / 10, **market)
    beta = np.exp(-np.append(0, rates.cumsum()) / 4)
    changes = np.diff(beta * prices)
    value = np.stack([hedge.value(k, prices[:, k], regimes[:, k]) for k in range(5)], 1)
    wealth, weight, z, gammas = hedge.price + 0 * p, 1, [], []
    for k in range(4):
        parts = hedge.coefficients(k, prices[:, k], regimes[:, k])
        z.append(parts.gamma * weight), gammas.append(parts.gamma)
        weight = weight * (1 - parts.b * changes[:, k] / beta[k])
        wealth += hedge.position(k, prices[:, k], wealth / beta[k], regimes[:, k]) * changes[:, k]
    z, gammas = np.stack([*z, weight], 1), np.stack([*gammas, 1 + 0 * p], 1)
    errors = beta[4] * value[:, 4] - wealth

    def given_date(k, values):
        nodes = (6**k, -1)
        return (p * values).reshape(nodes).sum(1) / p.reshape(nodes).sum(1)

    assert p @ errors == pytest.approx(0, abs=1e-4)
    assert np.sqrt(p @ errors**2) == pytest.approx(hedge.rmse, rel=1e-3)
    for k in range(4):
        assert given_date(k, errors * changes[:, k]) == pytest.approx(0, abs=1e-3)
        assert given_date(k, gammas[:, k + 1] - gammas[:, k]).min() >= 0
        for martingale, slack in ((z, 1e-12), (beta * prices * z, 1e-10), (beta * value * z, 1e-4)):
            assert given_date(k, np.diff(martingale)[:, k]) == pytest.approx(0, abs=slack)


@pytest.mark.parametrize("steps", [1, 12, 101])
def test_a_binomial_market_is_complete(steps):
    model = qh.Empirical([-0.02, 0.03], weights=[0.3, 0.7])
    hedge = qh.solve(model, qh.Call(100), spot=100, maturity=steps / 252, steps=steps, rate=0.1)
    up = (np.exp(0.1 / 252) - np.exp(-0.02)) / (np.exp(0.03) - np.exp(-0.02))
    values = np.maximum(100 * np.exp(-0.02 * steps + 0.05 * np.arange(steps + 1)) - 100, 0)
    for _ in range(steps):
        values = np.exp(-0.1 / 252) * (up * values[1:] + (1 - up) * values[:-1])
    assert hedge.price == pytest.approx(values[0], abs=1e-3)
    assert hedge.rmse < 1e-3


LAW, DAILY = qh.BlackScholes(0.12, 0.2), 0.04 / 252
EQUAL = qh.RegimeSwitching([[0.7, 0.3], [0.1, 0.9]], [LAW, LAW])


@pytest.mark.parametrize(
    "model",
    [
        EQUAL,
        EQUAL.hidden(),
        qh.Merton(0.12, 0.2, 0, -0.1, 0.1),
        qh.NGarch(DAILY, 0, 0, risk_premium=0.07 / 252 / np.sqrt(DAILY)),
        qh.GjrGarch(DAILY / 10, 0, 0.9, 0, mean=0.1 / 252),
        qh.EGarch(np.log(DAILY), 0, 0, 0, mean=0.1 / 252),
        qh.HestonNandi(DAILY, 0, 0, 0, risk_premium=0.05 / 0.04),
    ],
    ids=str,
)
def test_models_that_are_black_scholes_in_disguise(model):
    market = dict(spot=100, maturity=40 / 252, steps=8, rate=0.05)
    hedge, plain = (qh.solve(m, qh.Call(103), **market) for m in (model, LAW))
    assert hedge.price == pytest.approx(plain.price, abs=3e-5)
    assert hedge.shares == pytest.approx(plain.shares, abs=3e-6)
    assert hedge.rmse == pytest.approx(plain.rmse, rel=1e-4)


@pytest.mark.parametrize("power", [1, 0.5])
def test_the_general_garch_type_repeats_a_named_one(power):
    """Its state may be the variance or the deviation."""

    def log_return(state, e):
        h = state ** (1 / power)
        return (0.04 + e) * np.sqrt(h) - h / 2

    def update(state, e):
        return (2.4e-6 + state ** (1 / power) * (0.075 * (e - 1.34) ** 2 + 0.778)) ** power

    row = ROWS["leverage"]
    market = row.market | {"state": row.market["state"] ** power}
    hedge = qh.solve(qh.GarchType(log_return, update), row.payoff, **market)
    assert hedge.price == pytest.approx(row.price, abs=3e-5)
    assert hedge.shares == pytest.approx(row.shares, abs=3e-6)


def test_gamma_may_underflow():
    """With a Sharpe ratio of 12 for ten years, almost any capital can be turned into the payoff."""
    model = qh.BlackScholes(0.13, 0.01)
    hedge = qh.solve(model, qh.Call(110), spot=100, maturity=10, steps=2000, rate=0.01)
    assert hedge.coefficients(0, 100).gamma == 0
    assert 0 < hedge.price < 2
    assert hedge.rmse < 1e-3
