"""Hedges under Heston's and Bates's models, against Lewis's integral and on independent paths."""

import warnings
from contextlib import contextmanager

import numpy as np
import pytest

import heston_twins
import quadhedge as qh

MILD = qh.Heston(None, 3, 0.04, 0.8, -0.7)
CALIBRATED = qh.Bates(None, 15, 0.04, 2.5, -0.9, 0.5, -0.1, 0.1)
DRIFTING = qh.Heston(0.15, 5, 0.04, 1.2, -0.85)
FORTNIGHT = {"spot": 100, "maturity": 10 / 252, "steps": 10, "state": 0.03}


@pytest.mark.parametrize(
    ("model", "market", "price", "shares"),
    [
        (qh.Heston(None, 4, 0.25, 1, -0.5), (1, 12, 0.01, 0.02, 0.04), 16.0701549, 0.5392458),
        (MILD, (0.25, 63, 0.03, 0, 0.03), 3.6488313, 0.4522109),
        (
            qh.Bates(None, 2, 0.04, 0.25, -0.5, 0.2, -0.5, 0.4),
            (0.5, 26, 0.03, 0, 0.04),
            8.078717,
            0.4143143,
        ),
    ],
)
def test_reference_values(model, market, price, shares):
    named = dict(zip(["maturity", "steps", "rate", "dividend", "state"], market, strict=True))
    hedge = qh.solve(model, qh.Call(100), spot=100, **named)
    assert hedge.price == pytest.approx(price, abs=1e-5)
    assert hedge.shares == pytest.approx(shares, abs=1e-6)


@pytest.mark.parametrize(
    ("model", "maturity", "state"),
    [
        (CALIBRATED, 0.04, 0.02),
        (qh.Heston(None, 3, 0.09, 1, 0.5), 0.5, 0.0),
        (qh.Heston(None, 2, 0.04, 0.02, -0.5), 0.25, 0.09),
    ],
)
def test_every_date_and_variance_agrees_with_the_integral(model, maturity, state):
    hedge = qh.solve(model, qh.Call(100), spot=100, maturity=maturity, steps=10, state=state)
    calmest = hedge.diagnostics.state_range[0]
    for step in (0, 5, 9):
        for spot, variance in [(100, calmest), (99, 0.02), (104, 0.15)]:
            years = maturity * (10 - step) / 10
            value, shares = heston_twins.call(model, spot, 100, variance, years, maturity / 10)
            assert hedge.value(step, spot, state=variance) == pytest.approx(value, abs=1e-4)
            assert hedge.position(step, spot, state=variance) == pytest.approx(shares, abs=1e-5)


@pytest.mark.parametrize("payoff", [qh.Put(98), qh.American(qh.Put(102))], ids=repr)
def test_a_constant_variance_gives_mertons_hedge(payoff):
    market = {"spot": 100, "maturity": 0.2, "steps": 8, "rate": 0.04}
    bates = qh.solve(qh.Bates(0.1, 2, 0.04, 1e-6, -0.5, 3, -0.04, 0.05), payoff, **market)
    merton = qh.solve(qh.Merton(0.1, 0.2, 3, -0.04, 0.05), payoff, **market)
    assert bates.price == pytest.approx(merton.price, abs=1e-4)
    assert bates.shares == pytest.approx(merton.shares, abs=1e-5)
    assert bates.rmse == pytest.approx(merton.rmse, rel=1e-3)


def within_noise(samples):
    return abs(samples.mean()) < 3.5 * samples.std() / np.sqrt(len(samples))


@contextmanager
def far_variances_allowed():
    """Some of many paths are wilder or calmer than a solve covers."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(outside|too near zero)", qh.AccuracyWarning)
        yield


@pytest.mark.parametrize("model", [DRIFTING, CALIBRATED], ids=repr)
@pytest.mark.parametrize("barrier", [None, 97])
def test_errors_on_independent_paths_are_as_promised(model, barrier):
    payoff = qh.Call(100) if barrier is None else qh.KnockOut(qh.Call(100), below=barrier)
    hedge = qh.solve(model, payoff, **FORTNIGHT)
    prices, variances = heston_twins.paths(model, 0.03, 10 / 252, 10, model.mu or 0, 60_000, 5)
    wealth, gains = np.full(prices.shape[1], hedge.price), []
    for step in range(10):
        past = None if barrier is None else prices[:step].T
        with far_variances_allowed():
            shares = hedge.position(step, prices[step], wealth, variances[step], past=past)
        gains.append(prices[step + 1] - prices[step])
        wealth = wealth + shares * gains[-1]
    errors = np.maximum(prices[-1] - 100, 0) * (prices.min(axis=0) > (barrier or 0)) - wealth
    assert within_noise(errors)
    assert within_noise(errors**2 - hedge.rmse**2)
    assert within_noise(errors * gains[0])
    assert within_noise(errors * sum(gains))


@pytest.mark.parametrize(("model", "barrier"), [(MILD, None), (CALIBRATED, 97)], ids=repr)
def test_a_dynamic_hedge_keeps_its_promise_on_independent_paths(model, barrier):
    sold = qh.Put(101) if barrier is None else qh.KnockOut(qh.Put(101), below=barrier)
    best = qh.dynamic_hedge(model, sold.at(5), [qh.Call(100)], **FORTNIGHT)
    prices, variances = heston_twins.paths(model, 0.03, 5 / 252, 5, 0, 30_000, 7)
    with far_variances_allowed():
        held = [best.position(k, prices[k], variances[k], prices[:k].T) for k in range(5)]
        assets = [np.c_[prices[k], best.values(k, prices[k], variances[k])] for k in range(6)]
    owed = np.maximum(101 - prices[-1], 0) * (prices.min(axis=0) > (barrier or 0))
    errors = owed - best.price - (held * np.diff(assets, axis=0)).sum(axis=(0, 2))
    assert within_noise(errors)
    assert within_noise(errors**2 - best.rmse**2)
    assert all(within_noise(errors * gain) for gain in (assets[-1] - assets[0]).T)
    assert best.rmse < best.hedge.rmse


@pytest.mark.parametrize("dynamic", [False, True])
def test_a_position_near_zero_variance_is_right_or_warns(dynamic):
    """With no rate, an American call is a European one, and so is a hedge with no instruments."""
    model, spots = qh.Heston(None, 2, 0.04, 1, -0.7), np.linspace(97, 103, 61)
    exact = qh.solve(model, qh.Call(100), **FORTNIGHT)
    hedge = (
        qh.dynamic_hedge(model, qh.Call(100), [], **FORTNIGHT)
        if dynamic
        else qh.solve(model, qh.American(qh.Call(100)), **FORTNIGHT)
    )
    for step in (1, 9):
        past = np.full(step, 100)
        held = hedge.position(step, spots, state=0.007, past=past).ravel()
        assert held == pytest.approx(exact.position(step, spots, state=0.007), abs=3e-3)
        with pytest.warns(qh.AccuracyWarning, match="too near zero"):
            hedge.position(step, spots, state=0.001, past=past)
        exact.position(step, spots, state=0.001)  # A European needs no warning, which would fail.


@pytest.mark.parametrize(
    ("payoff", "more"),
    [
        (qh.American(qh.Put(100)), {"rate": 0.05}),
        (qh.Asian(qh.Call(100)), {}),
        (qh.LookbackPut(), {}),
        (qh.Call(100), {"cash_dividends": {4: 1}, "earnings": {7: 0.03}}),
        (qh.Call(100), {"cost": 0.001}),
    ],
    ids=repr,
)
def test_compare_sees_the_variance_and_finds_the_rmse(payoff, more):
    hedge = qh.solve(MILD, payoff, **FORTNIGHT, **more)
    errors = qh.compare(hedge, {"own": hedge}, paths=30_000, seed=2).errors["own"]
    assert within_noise(errors)
    assert within_noise(errors**2 - hedge.rmse**2)


def test_a_static_hedge_leaves_the_risk_of_its_covariance():
    best = qh.static_hedge(MILD, qh.Put(98), [qh.Put(95), qh.Call(101).at(5)], **FORTNIGHT)
    left = np.append(1, -best.quantities)
    assert best.hedge.rmse == pytest.approx(np.sqrt(left @ best.covariance @ left), rel=1e-3)
    assert best.hedge.rmse < 0.8 * np.sqrt(best.covariance[0, 0])


def test_it_beats_the_delta_at_the_expected_variance():
    hedge = qh.solve(MILD, qh.Call(100), **FORTNIGHT)
    rivals = {"own": hedge, "delta": qh.DeltaHedge("forecast")}
    squares = qh.compare(hedge, rivals, paths=20_000, seed=1).errors ** 2
    assert squares["own"].mean() < 0.9 * squares["delta"].mean()


def test_many_points_at_once_have_the_positions_of_each_alone():
    hedge = qh.solve(CALIBRATED, qh.Call(100), memory_budget=3e8, **FORTNIGHT)
    spots, variances = np.linspace(99.5, 100.5, 5000), np.geomspace(1e-5, 0.5, 5000)
    alone = [hedge.position(9, spots[i], state=variances[i]) for i in range(0, 5000, 125)]
    assert hedge.position(9, spots, state=variances)[::125] == pytest.approx(alone, abs=1e-6)


@pytest.mark.parametrize("model", [MILD, CALIBRATED, DRIFTING], ids=repr)
@pytest.mark.parametrize(("days", "earnings"), [(1, 0), (1, 0.03), (5, 0)])
def test_a_scenario_has_the_mean_variance_after_its_return(model, days, earnings):
    years, events = days / 252, {"earnings": {1: earnings}} if earnings else {}
    market = {"spot": 100, "maturity": 2 * years, "steps": 2, "state": 0.06, "rate": 0.5}
    hedge = qh.solve(model, qh.Call(100), **market, **events, dividend=0.1)
    for move, row in hedge.scenarios([-0.05, 0, 0.02]).iterrows():
        excess = np.log1p(move) - (model.mu or 0.4) * years
        state = heston_twins.next_variance(model, 0.06, years, excess, earnings)
        assert row["state"] == pytest.approx(state, rel=1e-4)
        assert row["value"] == pytest.approx(hedge.value(1, row["price"], state=state), abs=1e-4)


def test_the_scenarios_foretell_the_variance_on_independent_paths():
    hedge = qh.solve(MILD, qh.Call(100), **FORTNIGHT)
    (_, prices), (_, variances) = heston_twins.paths(MILD, 0.03, 1 / 252, 1, 0, 40_000, 3)
    table = hedge.scenarios(np.linspace(-0.06, 0.04, 101))
    misses = variances - np.interp(prices, table["price"], table["state"])
    for where in (prices < 98, abs(prices - 100) < 0.3, prices > 101.5):
        assert within_noise(misses[where])


def test_the_mean_variance_goes_on_in_a_line_where_the_density_is_lost():
    hedge = qh.solve(qh.Heston(None, 2, 0.04, 1, -0.7), qh.Call(100), **FORTNIGHT | {"state": 2e-3})
    with far_variances_allowed():
        states = hedge.scenarios(np.expm1([0.05, 0.1, 0.6]))["state"].to_numpy()
    assert states[2] == pytest.approx(states[1] + 10 * (states[1] - states[0]), rel=0.1)
