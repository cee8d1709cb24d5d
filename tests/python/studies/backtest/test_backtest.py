"""A backtest equals the same trades made by hand, and never sees the future."""

import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from arch.data import nasdaq, sp500
from scipy.stats import norm

import quadhedge as qh

pytestmark = pytest.mark.filterwarnings("error")

PRICES = sp500.load()["Adj Close"]
#: The volatility rises fivefold in the autumn of 2008.
CRISIS = PRICES[:"2008-10-31"].iloc[-900:]
SHORT = PRICES.iloc[:330]
CALL = qh.Call(100)
WALK = qh.BlackScholes(0.05, 0.2)
GARCH = qh.NGarch(2.4e-6, 0.075, 0.778, 1.34, risk_premium=0.04)
DELTAS = {"delta": qh.DeltaHedge("historical"), "forecast": qh.DeltaHedge("forecast")}


def test_sp500_out_of_sample():
    # The figures of an independent prototype in NumPy, with a fit of its own.
    strategies = {**DELTAS, "long run": qh.DeltaHedge()}
    study = qh.backtest(PRICES, "ngarch", CALL, days=21, window=1500, strategies=strategies)
    assert study.errors.index.equals(PRICES.index[1500:-21])
    assert len(study.errors) == 3510
    assert study.stats.loc["rmse"].tolist() == pytest.approx([0.601, 0.685, 0.674, 0.749], abs=0.02)


def error_by_hand(path, payoff, wealth, position, rate, dividend, cost):
    held = 0.0
    for k, (spot, following) in enumerate(itertools.pairwise(path)):
        shares = position(k, spot, wealth)
        cash = wealth - shares * spot - cost * abs(shares - held) * spot
        held = shares * math.exp(dividend / 252)
        wealth = cash * math.exp(rate / 252) + held * following
    wealth -= cost * abs(held) * path[-1]
    return (payoff(path[-1]) - wealth) * math.exp(-rate * (len(path) - 1) / 252)


@pytest.mark.parametrize("name", ["nig", "regimes", "gjr"])
def test_equals_trades_by_hand(name):
    days, window, every, cost, put = 4, 840, 30, 0.001, qh.Put(99)
    market = {"rate": 0.04, "dividend": 0.02}
    study = qh.backtest(
        CRISIS, name, put, days=days, window=window, refit_every=every, cost=cost, **market
    )
    for start, fitted_at in ((840, 840), (869, 840), (870, 870), (895, 870)):
        fitted = qh.fit(CRISIS.iloc[fitted_at - window : fitted_at + 1], name, **market)
        later = CRISIS.to_numpy()[fitted_at : start + days + 1]
        states = fitted.model.filter(later, state=fitted.state, **market)
        states = [None] * (days + 1) if states is None else states[-days - 1 :]
        path = 100 * later[-days - 1 :] / later[-days - 1]
        hedge = qh.solve(
            fitted.model, put, spot=100, maturity=days / 252, steps=days, state=states[0], **market
        )
        sigma = np.diff(np.log(CRISIS.iloc[start - 252 : start + 1])).std(ddof=1) * math.sqrt(252)

        def optimal(k, spot, wealth, hedge=hedge, states=states):
            return hedge.position(k, spot, wealth, states[k])

        def delta(k, spot, wealth, sigma=sigma):
            left = (days - k) / 252
            d1 = (math.log(spot / 99) + (0.02 + sigma**2 / 2) * left) / (sigma * math.sqrt(left))
            return -math.exp(-0.02 * left) * norm.cdf(-d1)

        for rule in (optimal, delta):
            expected = error_by_hand(path, put, hedge.price, rule, cost=cost, **market)
            found = study.errors.loc[CRISIS.index[start], rule.__name__]
            assert found == pytest.approx(expected, abs=3e-5)


@pytest.mark.parametrize(
    ("model", "refit_every"), [("empirical", 70), ("regimes", None), ("ngarch", 100), (GARCH, None)]
)
def test_later_prices_change_nothing(model, refit_every):
    def errors(prices):
        terms = {"days": 3, "window": 740, "refit_every": refit_every, "strategies": DELTAS}
        return qh.backtest(prices, model, CALL, **terms).errors

    whole = errors(CRISIS)
    for end in (744, 865):
        part = errors(CRISIS.iloc[:end])
        pd.testing.assert_frame_equal(part, whole.iloc[: end - 743], check_exact=True)


@pytest.mark.parametrize("model", ["merton", "ngarch"])
def test_units_do_not_matter(model):
    first, *others = (
        qh.backtest(PRICES.iloc[:700] * unit, model, CALL, days=3, window=600, strategies=DELTAS)
        for unit in (1, 1e-5, 137)
    )
    for other in others:
        np.testing.assert_allclose(other.errors, first.errors, rtol=0, atol=1e-5)


def test_standard_errors_allow_for_overlap():
    # With no position and a linear payoff, an error is a sum of ten returns, nine of them shared.
    class Idle:
        price = 0

        def position(self, step, spot, wealth=None, state=None):
            return 0.0

    count, deviation = 20_000, 0.001
    prices = np.exp(np.cumsum(np.random.default_rng(1).normal(0, deviation, count + 12))) * 50
    model = qh.BlackScholes(0, deviation * math.sqrt(252))
    study = qh.backtest(prices, model, CALL - qh.Put(100), days=10, window=2, strategies=[Idle()])
    expected = 100 * 10 * deviation / math.sqrt(count)
    assert study.std_errors.loc["mean", "idle"] == pytest.approx(expected, rel=0.1)
    assert study.errors["optimal"].abs().max() < 1e-6


def test_by_year():
    study = qh.backtest(PRICES.iloc[:800], "black-scholes", CALL, days=5, window=300)
    assert study.by_year.index.tolist() == [2000, 2001, 2002]
    expected = np.sqrt((study.errors.loc["2001"] ** 2).mean())
    np.testing.assert_allclose(study.by_year.loc[2001], expected, rtol=1e-12)
    assert f"{expected['delta']:.3f}" in str(study).split("RMSE by year")[1]
    assert f"{expected['delta']:.3f}" in study._repr_html_()
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(study)).by_year, study.by_year)


def test_takes_an_array_a_frame_or_dates_in_reverse():
    series, array, frame, reverse = (
        qh.backtest(prices, "black-scholes", CALL, days=5, window=60)
        for prices in (SHORT, SHORT.to_numpy(), SHORT.to_frame(), SHORT[::-1])
    )
    for other in (array, frame, reverse):
        np.testing.assert_array_equal(other.errors, series.errors)
    assert array.errors.index.tolist() == list(range(60, 325))
    assert array.by_year.index.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("model", "options", "duan"),
    [
        ("garch", {}, True),
        (GARCH, {}, True),
        ("garch", {"innovations": "t"}, False),
        (WALK, {}, False),
    ],
)
def test_default_strategies(model, options, duan):
    study = qh.backtest(PRICES.iloc[:610], model, CALL, days=2, window=600, **options)
    assert list(study.errors) == ["optimal", "delta", "delta_forecast"] + ["duan"] * duan
    assert study.capital.nunique() == 1


def test_two_assets():
    both = pd.DataFrame({"sp500": SHORT[:"2000-03-31"], "nasdaq": nasdaq.load()["Adj Close"]})
    exchange = qh.backtest(both, "black-scholes", qh.Spread(0), days=2, window=300)
    assert exchange.errors.index.equals(SHORT[:"2000-03-31"].index[300:-2])
    fitted = qh.fit(both.iloc[:301], "black-scholes").model
    hedge = qh.solve(fitted, qh.Spread(0), spot=[100, 100], maturity=2 / 252, steps=2)
    path = 100 * both.iloc[310:313].to_numpy() / both.iloc[310].to_numpy()
    wealth = hedge.price
    for k in range(2):
        wealth += hedge.position(k, path[k], wealth) @ (path[k + 1] - path[k])
    expected = max(path[2, 0] - path[2, 1], 0) - wealth
    assert exchange.errors["optimal"].iloc[10] == pytest.approx(expected, abs=1e-3)


def test_weekly_prices():
    weekly = PRICES.resample("W-FRI").last().iloc[:200]
    study = qh.backtest(weekly, "black-scholes", CALL, days=20, window=100)
    assert (study.inputs["steps"], study.inputs["maturity"]) == (4, pytest.approx(4 / 52))
    with pytest.raises(ValueError, match="days is 21.*give 20 or 25"):
        qh.backtest(weekly, "black-scholes", CALL, days=21, window=100)
    with pytest.raises(ValueError, match="moves 252 times a year and the prices 52"):
        qh.backtest(weekly, GARCH, CALL, days=20, window=100)


def test_warns_once_for_all_fits():
    with pytest.warns(UserWarning, match="3 of 3 fits.*only 30 returns") as caught:
        qh.backtest(SHORT, "black-scholes", CALL, days=2, window=30, refit_every=100)
    assert [warning.filename for warning in caught] == [__file__]


def test_reports_a_fit_that_fails():
    # A variance that grows without end has no long-run level.
    returns = np.random.default_rng(0).normal(0, np.geomspace(0.001, 0.04, 400))
    with pytest.warns(UserWarning) as caught:
        study = qh.backtest(
            np.exp(returns.cumsum()), "garch", CALL, days=1, window=398, strategies=[]
        )
    assert "row 398 did not converge" in str(caught.pop(qh.ConvergenceWarning).message)
    assert study.inputs["fits not converged"] == 1


def test_warns_of_a_strike_in_money():
    with pytest.warns(UserWarning, match="strike is 1400.*percent of the spot"):
        qh.backtest(SHORT, WALK, qh.Call(1400), days=2, window=300)


STALE = np.concatenate([np.full(301, SHORT.iloc[0]), SHORT])


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"days": 0}, ValueError, "days is 0"),
        ({"days": 2.5}, TypeError, "days is 2.5"),
        ({"window": -5}, ValueError, "window is -5"),
        ({"window": 325}, ValueError, "window is 325.*only 329"),
        ({"window": 20, "model": "ngarch"}, ValueError, "up to 1999-02-02.*too few"),
        ({"refit_every": 0}, ValueError, "refit_every is 0"),
        ({"model": "sabr"}, ValueError, "model is 'sabr': give one of"),
        ({"model": "heston"}, ValueError, "model is 'heston'.*use calibrate"),
        ({"model": None}, TypeError, "model is a NoneType"),
        (
            {"model": WALK, "refit_every": 5},
            ValueError,
            "refit_every is for a model that is fitted",
        ),
        ({"model": qh.BlackScholes([0, 0], [0.1, 0.2])}, ValueError, "2 asset"),
        ({"regimes": 3}, TypeError, "regimes is not an option"),
        ({"payoff": 100}, TypeError, "payoff is 100"),
        ({"cost": -1}, ValueError, "cost is -1"),
        ({"rate": math.nan}, ValueError, "rate"),
        ({"rate": [0.01, 0.02]}, TypeError, "rate.*one number"),
        ({"executor": 4}, TypeError, "executor is 4"),
        ({"strategies": [qh.DuanHedge()]}, ValueError, "DuanHedge is not defined"),
        ({"prices": SHORT.mask(SHORT.index == "2000-04-03")}, ValueError, "nan at 2000-04-03"),
        ({"prices": STALE}, ValueError, "up to row 300.*constant"),
        ({"prices": STALE, "model": WALK}, ValueError, "do not vary before row 300"),
    ],
)
def test_bad_input(changes, error, message):
    good = {"prices": SHORT, "model": "black-scholes", "payoff": CALL, "days": 5, "window": 300}
    with pytest.raises(error, match=message):
        qh.backtest(**{**good, **changes})
