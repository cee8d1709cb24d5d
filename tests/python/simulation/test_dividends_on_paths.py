"""Cash dividends and earnings along paths: the account, the filters, the rivals and costs."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import quadhedge as qh
from dividend_twins import DAY, draw, ngarch_move, normal_rule

pytestmark = pytest.mark.filterwarnings("error")

PATHS = 20_000
MARKET = dict(
    spot=100,
    maturity=10 * DAY,
    steps=10,
    rate=0.05,
    dividend=0.02,
    cash_dividends={3: 1, 8: 2},
    earnings={5: 0.05},
)
WALK = qh.BlackScholes(0.5, 0.3)
GARCH = qh.NGarch(2e-5, 0.1, 0.75, 0.8, risk_premium=0.05)
LAWS = [qh.BlackScholes(None, 0.2), qh.BlackScholes(None, 0.5)]
REGIMES = qh.RegimeSwitching([[0.9, 0.1], [0.2, 0.8]], LAWS)
MODELS = {
    "walk": (WALK, None),
    "seen": (REGIMES, 0),
    "hidden": (REGIMES.hidden(), [0.6, 0.4]),
    "GARCH": (GARCH, 3e-4),
}
PAYOFFS = [
    qh.Put(98) + qh.Call(100).at(6),
    qh.American(qh.Call(97)),
    qh.KnockOut(qh.Call(95), below=93, above=112),
    qh.Asian(qh.Put(99)),
    qh.LookbackPut(),
]


def assert_mean(samples, expected):
    assert abs(np.mean(samples) - expected) < 4 * np.std(samples) / math.sqrt(len(samples))


@pytest.mark.parametrize("payoff", PAYOFFS, ids=str)
@pytest.mark.parametrize("name", ["walk", "hidden", "GARCH"])
def test_errors_on_other_paths_are_as_promised(name, payoff):
    model, state = MODELS[name]
    hedge = qh.solve(model, payoff, **MARKET, state=state)
    prices, _, gains = draw(model, PATHS, 1, **MARKET, state=state)
    errors = qh.compare(hedge, paths=prices).errors["optimal"].to_numpy()
    assert_mean(errors, 0)
    assert_mean(errors**2, hedge.rmse**2)
    for step in (0, 2, 4, 7):
        assert_mean(errors * gains[:, step], 0)


@pytest.mark.parametrize("name", ["seen", "GARCH"])
def test_an_account_kept_by_hand_at_the_true_states(name):
    model, state = MODELS[name]
    hedge = qh.solve(model, qh.Call(98), **MARKET, state=state)
    prices, states, gains = draw(model, PATHS, 2, **MARKET, state=state)
    wealth = np.full(PATHS, hedge.price)
    for step in range(10):
        money = wealth * math.exp(0.05 * step * DAY)
        wealth += hedge.position(step, prices[:, step], money, states[:, step]) * gains[:, step]
    errors = np.maximum(prices[:, -1] - 98, 0) * math.exp(-0.5 * DAY) - wealth
    assert_mean(errors, 0)
    assert_mean(errors**2, hedge.rmse**2)
    assert_mean(errors * gains.sum(1), 0)


@pytest.mark.parametrize("name", MODELS)
def test_drawn_paths_have_the_fall_and_the_jump(name):
    model, state = MODELS[name]
    paths = qh.simulate(model, **MARKET, state=state, paths=PATHS, seed=3)
    theirs = draw(model, PATHS, 3, **MARKET, state=state)[0]
    for date in (3, 5, 8):
        ours, other = (np.diff(prices)[:, date - 1] for prices in (paths.prices, theirs))
        assert_mean(ours - other, 0)
        assert_mean(ours**2 - other**2, 0)
    hedge = qh.solve(model, qh.Call(98), **MARKET, state=state)
    drawn = qh.compare(hedge, paths=300, seed=3).errors
    assert_allclose(qh.compare(hedge, paths=paths.prices[:300]).errors, drawn, atol=1e-7)


def test_neither_feeds_the_variance():
    market = dict(MARKET, state=3e-4, paths=100, seed=1)
    plain = qh.simulate(GARCH, **dict(market, cash_dividends=None, earnings=None))
    assert_allclose(qh.simulate(GARCH, **market).states, plain.states, rtol=1e-12)


def test_the_filter_takes_out_the_cash_and_averages_over_the_jump():
    market = dict(MARKET, state=3e-4, cash_dividends={1: 4}, earnings={2: 0.1})
    hedge = qh.solve(GARCH, qh.Call(98), **market)
    states = hedge.replay([100, 97, 78])["state"]
    first = GARCH.filter([100, 101], state=3e-4, rate=0.05, dividend=0.02)[-1]
    e, chances = normal_rule(201)
    own, variances = ngarch_move(GARCH, first, e, 0.03 * DAY)
    chances *= np.exp(-((math.log(78 / 97) - own + 0.1**2 / 2) ** 2) / (2 * 0.1**2))
    assert_allclose(states[1:], [first, np.average(variances, weights=chances)], rtol=1e-5)


def test_the_ledger_receives_the_cash():
    hedge = qh.solve(WALK, qh.Call(98), spot=100, maturity=0.1, steps=3, cash_dividends={1: 2})
    before, after = (row for _, row in hedge.replay([100, 99]).iterrows())
    assert_allclose(after["cash"], before["cash"] + 2 * before["shares"] - 99 * after["trade"])


def test_exercise_in_the_past_is_that_of_the_ledger():
    hedge = qh.solve(GARCH, qh.American(qh.Call(97)), **MARKET, state=3e-4)
    for path in qh.simulate(GARCH, **MARKET, state=3e-4, paths=12, seed=4).prices:
        last = hedge.replay(path[:9]).iloc[-1]
        assert_allclose(hedge.value(8, path[8], last["state"], past=path[:8]), last["value"])


@pytest.mark.parametrize("cash", [None, {3: 1, 8: 2}])
def test_every_rival_is_fair_where_there_is_no_drift(cash):
    model = qh.NGarch(2e-5, 0.1, 0.75, 0.8)
    hedge = qh.solve(model, qh.Call(98), **dict(MARKET, cash_dividends=cash))
    rivals = [qh.DeltaHedge(), qh.DeltaHedge("forecast"), qh.DuanHedge(), qh.LocalHedge()]
    study = qh.compare(hedge, rivals, paths=4000, seed=1)
    assert_allclose(study.capital, hedge.price, rtol=0.02)
    assert_allclose(study.capital[["duan", "local"]], hedge.price, atol=1e-3)
    assert_allclose(study.stats.loc["rmse"], study.stats.loc["rmse", "optimal"], rtol=0.05)


def test_the_band_beats_the_published_rules():
    market = dict(MARKET, cost=0.002, risk_aversion=0.5)
    hedge = qh.solve(qh.BlackScholes(None, 0.3), qh.Call(98), **market)
    rivals = [qh.LelandHedge(), qh.WhalleyWilmottHedge(), qh.ZakamoulineHedge()]
    prices = draw(hedge.model, PATHS, 5, **MARKET)[0]
    study = qh.compare(hedge, rivals, paths=prices)
    assert (0.002 * study.turnover + 0.25 * study.errors.var()).idxmin() == "optimal"
    assert_allclose(0.002 * study.turnover["optimal"], hedge.expected_cost, rtol=0.02)
    assert_mean(study.errors["optimal"] ** 2, hedge.rmse**2)
