"""Books, contracts on the path and trading costs in a backtest, against each option's own hedge."""

import numpy as np
import pytest
from arch.data import sp500

import quadhedge as qh

pytestmark = pytest.mark.filterwarnings("error")

#: The last options live through the fall of August 2011.
PRICES = sp500.load()["Adj Close"][:"2011-08-10"].iloc[-316:]
DAYS, WINDOW = 6, 300
MARKET = {"spot": 100, "maturity": DAYS / 252, "steps": DAYS}
CALL = qh.Call(100)
PAYOFFS = {
    "book": 2 * qh.Put(99).at(3) - qh.Call(101),
    "barrier": qh.KnockOut(qh.Put(100), below=95, rebate=1),
    "asian": qh.Asian(qh.Put(100)),
    "lookback": qh.LookbackPut(),
    "american": qh.American(qh.Put(100)),
}
MODELS = {
    "walk": qh.BlackScholes(0.05, 0.2),
    "garch": qh.NGarch(2.4e-6, 0.075, 0.778, 1.34, risk_premium=0.04),
}


def path_from(row):
    return 100 * PRICES.to_numpy()[row : row + DAYS + 1] / PRICES.iloc[row]


def error_of(hedge, path):
    return qh.compare(hedge, [], paths=path[None]).errors["optimal"].iloc[0]


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.parametrize("payoff", PAYOFFS.values(), ids=PAYOFFS)
def test_an_option_is_hedged_as_if_solved_on_its_day(model, payoff):
    study = qh.backtest(PRICES, model, payoff, days=DAYS, window=WINDOW, rate=0.05)
    states = model.filter(PRICES.to_numpy(), rate=0.05)
    for row in (301, 308):
        state = None if states is None else states[row]
        hedge = qh.solve(model, payoff, **MARKET, rate=0.05, state=state)
        found = study.errors["optimal"].iloc[row - WINDOW]
        assert found == pytest.approx(error_of(hedge, path_from(row)), abs=2e-3)
    assert np.isfinite(study.errors).all(axis=None)


def evenings(payoff, row, **terms):
    """Each evening's hedge of the option sold on `row`, with its state."""
    for day in range(row, row + DAYS):
        fitted = qh.fit(PRICES.iloc[: day + 1], "adaptive")
        yield qh.solve(fitted.model, payoff, **MARKET, state=fitted.state, **terms), fitted.state


def adaptive(payoff, **terms):
    """Of the last option alone."""
    prices, window = PRICES, len(PRICES) - DAYS - 1
    terms |= {"days": DAYS, "window": window, "expanding": True, "refit_every": 1}
    return qh.backtest(prices, "adaptive", payoff, **terms), window


@pytest.mark.parametrize("name", ["book", "barrier", "asian", "lookback"])
def test_the_adaptive_model_follows_the_path(name):
    study, row = adaptive(PAYOFFS[name])
    path, hedges = path_from(row), list(evenings(PAYOFFS[name], row))
    paid = {
        "book": 2 * max(99 - path[3], 0) - max(path[-1] - 101, 0),
        "barrier": 1 if path.min() <= 95 else max(100 - path[-1], 0),
        "asian": max(100 - path[1:].mean(), 0),
        "lookback": path.max() - path[-1],
    }[name]
    shares = [h.position(k, path[k], state=s, past=path[:k]) for k, (h, s) in enumerate(hedges)]
    expected = paid - hedges[0][0].price - np.dot(shares, np.diff(path))
    assert study.errors["optimal"].iloc[0] == pytest.approx(expected, abs=5e-3)
    assert study.promised.iloc[0] == pytest.approx(hedges[0][0].rmse, rel=0.01)
    assert study._record.unhedged[0] == pytest.approx(paid - study.capital["optimal"])


def test_an_american_keeps_the_adaptive_model_of_its_sale():
    study, row = adaptive(PAYOFFS["american"], rate=0.05)
    hedge, _ = next(evenings(PAYOFFS["american"], row, rate=0.05))
    expected = error_of(hedge, path_from(row))
    assert study.errors["optimal"].iloc[0] == pytest.approx(expected, abs=5e-3)


def test_the_adaptive_model_carries_its_holding():
    terms = {"cost": 0.002, "risk_aversion": 0.5}
    study, row = adaptive(CALL, strategies=[qh.ZakamoulineHedge("ewma")], **terms)
    path, hedges = path_from(row), list(evenings(CALL, row, **terms))
    held = [0.0]
    for k, (hedge, state) in enumerate(hedges):
        held.append(hedge.position(k, path[k], state=state, holding=held[-1]))
    traded = np.abs(np.diff([*held, 0])) @ path
    gains = np.dot(held[1:], np.diff(path)) - 0.002 * traded
    expected = max(path[-1] - 100, 0) - hedges[0][0].price - gains
    assert study.errors["optimal"].iloc[0] == pytest.approx(expected, abs=0.02)
    assert study.turnover["optimal"] == pytest.approx(traded, rel=0.01)


@pytest.mark.parametrize("risk_aversion", [None, 0.5, "auto"])
def test_a_cost_is_planned_for_only_with_an_aversion(risk_aversion):
    terms = {"days": DAYS, "window": WINDOW, "cost": 0.002, "risk_aversion": risk_aversion}
    study = qh.backtest(PRICES, MODELS["walk"], CALL, strategies=[qh.LelandHedge()], **terms)
    plan = {None: {}, 0.5: {"cost": 0.002, "risk_aversion": 0.5}, "auto": {"cost": 0.002}}
    hedge = qh.solve(MODELS["walk"], CALL, **MARKET, **plan[risk_aversion])
    paths = np.array([path_from(row) for row in range(WINDOW, len(PRICES) - DAYS)])
    alone = qh.compare(hedge, [qh.LelandHedge()], paths=paths, cost=0.002, capital=hedge.price)
    np.testing.assert_allclose(study.errors, alone.errors, atol=2e-3)
    assert study.promised.iloc[0] == pytest.approx(hedge.rmse)


@pytest.mark.parametrize("risk_aversion", [0, -1, np.inf, "low"])
def test_a_bad_aversion(risk_aversion):
    with pytest.raises(ValueError, match="risk_aversion is .*'auto'"):
        qh.backtest(PRICES, "adaptive", CALL, days=2, window=300, risk_aversion=risk_aversion)


def test_a_barrier_in_money_is_explained_before_it_fails():
    in_money = qh.KnockOut(qh.Call(1200), below=1100)
    with pytest.warns(UserWarning, match="barriers in percent"), pytest.raises(ValueError):
        qh.backtest(PRICES, MODELS["walk"], in_money, days=2, window=300)
