"""A backtest of the adaptive model holds what a user would who ran it each evening."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from arch.data import sp500, vix
from scipy.stats import norm

import quadhedge as qh

pytestmark = pytest.mark.filterwarnings("error")

PRICES = sp500.load()["Adj Close"].rename("S&P 500")
QUOTES = vix.load()["vix"].dropna() / 100
#: The volatility rises fivefold in the autumn of 2008, and fourfold in a week of February 2018.
CRISIS, SPIKE = PRICES[:"2008-10-31"].iloc[-400:], PRICES[:"2018-02-20"].iloc[-330:]
CALL = qh.Call(100)
WALK = qh.BlackScholes(0.05, 0.2)


def error_of(path, capital, positions, rate=0.0):
    """Of an at-the-money call."""
    discounted = path * np.exp(-rate * np.arange(len(path)) / 252)
    payoff = max(path[-1] - 100, 0) * discounted[-1] / path[-1]
    return payoff - capital - np.dot(positions, np.diff(discounted))


def path_from(prices, row, days):
    return 100 * prices.to_numpy()[row : row + days + 1] / prices.iloc[row]


def each_evening(fits, path, rate=0.0):
    days = len(path) - 1
    return [
        qh.solve(
            f.model, CALL, spot=path[k], maturity=left / 252, steps=left, state=f.state, rate=rate
        )
        for k, (f, left) in enumerate(zip(fits, range(days, 0, -1), strict=True))
    ]


@pytest.mark.parametrize(("expanding", "quotes"), [(True, None), (False, QUOTES)])
def test_equals_a_fit_and_a_solve_each_evening(expanding, quotes):
    days, window, prices = 4, 312, SPIKE.iloc[:322]
    terms = {"days": days, "window": window, "refit_every": 1, "rate": 0.03}
    study = qh.backtest(prices, "adaptive", CALL, expanding=expanding, implied=quotes, **terms)
    for start in (312, 317):
        pasts = [
            prices.iloc[0 if expanding else t - window : t + 1] for t in range(start, start + 4)
        ]
        path = path_from(prices, start, days)
        hedges = each_evening([qh.fit(p, "adaptive", implied=quotes) for p in pasts], path, 0.03)
        expected = error_of(path, hedges[0].price, [hedge.shares for hedge in hedges], 0.03)
        assert study.errors["optimal"].iloc[start - window] == pytest.approx(expected, abs=5e-4)
        assert study.promised.iloc[start - window] == pytest.approx(hedges[0].rmse, rel=2e-3)


def test_only_the_parameters_wait_for_a_refit():
    days, window = 8, 300
    rivals = {"forecast": qh.DeltaHedge("forecast"), "local": qh.LocalHedge()}
    study = qh.backtest(
        CRISIS, "adaptive", CALL, days=days, window=window, expanding=True, strategies=rivals
    )
    estimates = qh.fit(CRISIS.iloc[: window + 1], "adaptive").params
    adaptive = qh._models.garch.adaptive.Adaptive(estimates["theta"], estimates["df"], 1 / 252)
    levels, variances = adaptive.filter(np.diff(np.log(CRISIS)))
    for start in (330, 362, 381):

        class Evening:
            def __init__(self, row):
                self.model, self.state = adaptive.model(levels[row]), variances[row]

        rows, path = np.arange(start, start + days), path_from(CRISIS, start, days)
        hedges = each_evening(map(Evening, rows), path)
        found = study.errors.iloc[start - window]
        expected = error_of(path, hedges[0].price, [hedge.shares for hedge in hedges])
        assert found["optimal"] == found["local"] == pytest.approx(expected, abs=5e-3)
        assert study.promised.iloc[start - window] == pytest.approx(hedges[0].rmse, rel=0.015)
        gaps, left = variances[rows] - levels[rows], np.arange(days, 0, -1)
        spread = np.sqrt(levels[rows] * left + gaps * (1 - 0.95**left) / 0.05)
        deltas = norm.cdf(np.log(path[:-1] / 100) / spread + spread / 2)
        assert found["forecast"] == pytest.approx(error_of(path, hedges[0].price, deltas), abs=2e-3)


@pytest.mark.parametrize("expanding", [False, True])
def test_later_prices_quotes_and_rates_change_nothing(expanding):
    rates = pd.Series(np.linspace(0.01, 0.03, len(SPIKE)), SPIKE.index)

    def run(end, executor=None):
        last = SPIKE.index[end - 1]
        known = {"implied": QUOTES[:last].iloc[::2], "rate": rates[:last], "executor": executor}
        terms = {"days": 3, "window": 300, "refit_every": 14, "expanding": expanding}
        return qh.backtest(SPIKE[:last], "adaptive", CALL, **known, **terms).errors

    with ThreadPoolExecutor(2) as pool:
        whole = run(330, pool)
    for end in (306, 317):
        pd.testing.assert_frame_equal(run(end), whole.iloc[: end - 303], check_exact=True)


def test_beats_the_delta_and_keeps_its_promise():
    terms = {"days": 21, "window": 1000, "expanding": True, "premium": "own"}
    study = qh.backtest(PRICES, "adaptive", CALL, strategies=[qh.DeltaHedge("ewma")], **terms)
    rmse = study.stats.loc["rmse"]
    assert rmse["optimal"] < 0.8 * rmse["delta"]
    assert 0.8 < math.sqrt(((study.errors["optimal"] / study.promised) ** 2).mean()) < 1.25


@pytest.mark.parametrize("premium", ["optimal", "own", "implied"])
def test_premiums_and_daily_deltas(premium):
    days, window = 5, 300
    quotes = QUOTES.drop(SPIKE.index[[303, 312, 313]])
    rivals = {"ewma": qh.DeltaHedge("ewma"), "fixed": qh.DeltaHedge(0.3)}
    terms = {"days": days, "window": window, "strategies": rivals, "premium": premium}
    study = qh.backtest(SPIKE, WALK, CALL, implied=quotes, **terms)
    squares = np.diff(np.log(SPIKE)) ** 2
    ewma = [np.average(squares[:t], weights=0.94 ** np.arange(t, 0, -1)) for t in range(310, 315)]
    sigmas = {
        "ewma": np.sqrt(252 * np.array(ewma)),
        "fixed": np.full(days, 0.3),
        "delta_implied": quotes.reindex(SPIKE.index).ffill().to_numpy()[310:315],
    }
    path, roots = path_from(SPIKE, 310, days), np.sqrt(np.arange(days, 0, -1) / 252)
    own = {name: 100 * (2 * norm.cdf(x[0] * roots[0] / 2) - 1) for name, x in sigmas.items()}
    optimal = qh.solve(WALK, CALL, spot=100, maturity=days / 252, steps=days).price
    for name, sigma in sigmas.items():
        capital = {"optimal": optimal, "own": own[name], "implied": own["delta_implied"]}[premium]
        deltas = norm.cdf(np.log(path[:-1] / 100) / (sigma * roots) + sigma * roots / 2)
        found = study.errors.loc[SPIKE.index[310], name]
        assert found == pytest.approx(error_of(path, capital, deltas), abs=1e-5)

    quoted = study.errors.dropna()
    assert (len(study.errors), len(quoted)) == (22 if premium == "implied" else 25, 22)
    rmse = np.sqrt((quoted**2).mean())
    assert study.stats.loc["rmse", "delta_implied"] == pytest.approx(rmse["delta_implied"])
    gap = study.rmse_difference.loc["difference", "delta_implied"]
    assert gap == pytest.approx(rmse["delta_implied"] - rmse["optimal"])
    assert "nan" not in str(study).lower()


def test_expanding_fits_all_the_past():
    terms = {"days": 2, "window": 100, "refit_every": 150, "strategies": []}
    study = qh.backtest(CRISIS, "black-scholes", CALL, expanding=True, **terms)
    model = qh.fit(CRISIS.iloc[:251], "black-scholes").model
    hedge = qh.solve(model, CALL, spot=100, maturity=2 / 252, steps=2)
    path = path_from(CRISIS, 260, 2)
    expected = CALL(path[-1]) - hedge.replay(path)["wealth"].iloc[-1]
    assert study.errors["optimal"].iloc[160] == pytest.approx(expected, abs=1e-6)
    assert study.promised.iloc[160] == pytest.approx(hedge.rmse)


@pytest.mark.parametrize("model", [WALK, "adaptive"])
def test_an_option_keeps_the_rate_and_the_yield_of_its_day(model):
    def errors(rate, dividend):
        terms = {"days": 10, "window": 370, "rate": rate, "dividend": dividend}
        return qh.backtest(CRISIS, model, CALL, **terms).errors

    rates = pd.Series(np.linspace(0.0, 0.3, 25), CRISIS.index[365:390])
    yields = pd.Series([0.01, 0.04], CRISIS.index[[0, 380]])
    found = errors(rates, yields)
    for row, tolerance in ((370, 1e-12), (385, 2e-3)):
        date = CRISIS.index[row]
        expected = errors(rates[date], yields[:date].iloc[-1]).loc[date]
        np.testing.assert_allclose(found.loc[date], expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("name", ["regimes", "ngarch"])
def test_the_promise_is_that_of_each_days_state(name):
    prices = PRICES[:"2008-10-31"].iloc[-900:]
    study = qh.backtest(prices, name, qh.Put(98), days=5, window=840, strategies=[])
    fitted = qh.fit(prices.iloc[:841], name)
    states = fitted.model.filter(prices.to_numpy()[840:], state=fitted.state)
    for day in (3, 20, 45):
        terms = {"spot": 100, "maturity": 5 / 252, "steps": 5, "state": states[day]}
        expected = qh.solve(fitted.model, qh.Put(98), **terms).rmse
        assert study.promised.iloc[day] == pytest.approx(expected, rel=0.02)


def test_the_promise_survives_a_pickle_even_of_a_lambda():
    for payoff in (CALL, lambda price: np.maximum(price - 100, 0)):
        study = qh.backtest(SPIKE, WALK, payoff, days=2, window=320, strategies=[])
        pd.testing.assert_series_equal(pickle.loads(pickle.dumps(study)).promised, study.promised)


def histories():
    returns = np.random.default_rng(5).normal(0, 0.01, 300)
    crash, stale = returns.copy(), returns.copy()
    crash[250] = math.log(0.48)
    stale[250:255] = 0
    return {
        "crash": (crash, "B", 5),
        "peg": (returns / 50, "B", 5),
        "stale": (stale, "B", 5),
        "weekly": (2 * returns, "W-FRI", 25),
        "round the clock": (4 * returns, "D", 5),
    }


@pytest.mark.parametrize("name", histories())
def test_hard_histories_give_a_sound_hedge(name):
    returns, frequency, days = histories()[name]
    dates = pd.date_range("2010-01-04", periods=301, freq=frequency)
    prices = pd.Series(np.exp(np.append(0, returns).cumsum()), dates)
    right = qh.DeltaHedge(
        float(returns[:240].std() * {"B": 252, "W": 52, "D": 365}[frequency[0]] ** 0.5)
    )
    terms = {"days": days, "window": 60, "expanding": True, "premium": "own"}
    with pytest.warns(UserWarning, match="split") if name == "crash" else nullcontext():
        study = qh.backtest(prices, "adaptive", CALL, strategies=[right], **terms)
    # The rival knows the true volatility, which no model can.
    rmse = study.stats.loc["rmse"]
    assert rmse["optimal"] < 1.15 * rmse["delta"]


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"premium": "market"}, ValueError, "premium is 'market': give 'optimal' or"),
        ({"premium": "implied"}, ValueError, "premium='implied' needs implied"),
        ({"strategies": [qh.DeltaHedge("implied")]}, ValueError, "'delta' needs implied"),
        ({"implied": 0.2}, ValueError, "quote of each past day"),
        ({"implied": 100 * QUOTES}, ValueError, "percent"),
        ({"implied": QUOTES[:"2017-06-01"]}, ValueError, "no quote on the dates on which"),
        ({"implied": QUOTES[:"2015-06-01"]}, ValueError, "none is a date of the prices"),
        ({"rate": pd.Series(0.01, SPIKE.index[310:])}, ValueError, "no finite value on or before"),
        ({"rate": pd.Series(1.25, SPIKE.index)}, ValueError, "125% a year.*divide it by 100"),
        ({"expanding": "yes"}, TypeError, "expanding is 'yes'"),
    ],
)
def test_bad_input(changes, error, message):
    with pytest.raises(error, match=message):
        qh.backtest(SPIKE, "adaptive", CALL, days=5, window=300, **changes)


def test_warns_of_a_cost_in_percent():
    with pytest.warns(UserWarning, match="5% of the money traded"):
        qh.backtest(SPIKE, WALK, CALL, days=2, window=320, cost=0.05)
