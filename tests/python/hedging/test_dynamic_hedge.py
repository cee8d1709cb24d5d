"""Options traded on every date: quadratures, identities, and errors on simulated paths."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.special import ndtr

import quadhedge as qh

JUMPS = qh.Merton(None, 0.15, 3, -0.05, 0.05)
MARKET = {"spot": 100, "maturity": 42 / 252, "steps": 42, "rate": 0.03}
SHORT = {"spot": 100, "maturity": 8 / 252, "steps": 8, "rate": 0.03}
PUT, CALL = qh.Put(95).at(21), qh.Call(100)
REGIMES = qh.RegimeSwitching(
    [[0.9, 0.1], [0.2, 0.8]], [qh.BlackScholes(None, 0.1), qh.BlackScholes(None, 0.3)]
)


# By Gauss-Legendre quadrature of the one-step density.
@pytest.mark.simd
@pytest.mark.parametrize(
    ("instruments", "position", "rmse"),
    [
        ([], [-0.2455787], 1.01336),
        ([CALL], [-0.8290828, 1.2076290], 0.27624),
        ([CALL, qh.Put(90)], [-0.4134491, 0.6145401, 1.0098475], 0.18202),
    ],
)
def test_the_values_of_a_quadrature(instruments, position, rmse):
    best = qh.dynamic_hedge(JUMPS, PUT, instruments, **MARKET)
    assert best.price == pytest.approx(0.5775869, abs=1e-5)
    assert [best.shares, *best.quantities] == pytest.approx(position, abs=1e-4)
    assert best.position(0, 100) == pytest.approx(position, abs=1e-4)
    assert best.rmse == pytest.approx(rmse, rel=1e-3)


def black_call(spot, strike, deviation):
    if deviation == 0:
        return np.maximum(spot - strike, 0)
    d1 = np.log(spot / strike) / deviation + deviation / 2
    return spot * ndtr(d1) - strike * ndtr(d1 - deviation)


@pytest.mark.parametrize(("step", "spot"), [(3, 96.0), (15, 103.0), (20, 101.5)])
def test_a_later_position_is_the_regression_on_blacks_prices(step, spot):
    day = 0.25 / np.sqrt(252)
    shock = np.linspace(-8, 8, 16001)
    weight, after = np.exp(-(shock**2) / 4), spot * np.exp(day * shock - day**2 / 2)
    owed, traded = (
        black_call(after, k, day * np.sqrt(last - step - 1)) for k, last in ((102, 21), (98, 42))
    )
    columns = np.column_stack([after, traded, np.ones_like(after)])
    expected = np.linalg.lstsq(columns * weight[:, None], owed * weight, rcond=None)[0][:2]
    market = MARKET | {"rate": 0}
    best = qh.dynamic_hedge(
        qh.BlackScholes(None, 0.25), qh.Call(102).at(21), [qh.Call(98)], **market
    )
    assert best.position(step, spot) == pytest.approx(expected, rel=1e-3)
    worth = black_call(spot, 98, day * np.sqrt(42 - step))
    assert best.values(step, spot) == pytest.approx([worth], abs=1e-4)


CASES = {
    "barrier": (JUMPS, qh.KnockOut(CALL, above=104, rebate=1).at(6), {"dividend": 0.02}),
    "digital": (qh.Kou(None, 0.2, 5, 0.3, 40, 25), qh.DigitalCall(101).at(4) + qh.Put(99), {}),
    "events": (JUMPS, qh.Put(98).at(6), {"cash_dividends": {2: 2}, "earnings": {4: 0.05}}),
    "american": (qh.BlackScholes(0.03, 0.3), qh.American(qh.Put(102)), {}),
    "garch": (qh.NGarch(2e-6, 0.08, 0.85, 0.8), qh.Put(99).at(5), {"state": 1e-4}),
    "hidden": (REGIMES.hidden(), qh.KnockIn(qh.Put(100), below=98).at(6), {}),
    "seen": (REGIMES, qh.Put(99).at(6), {"state": 1}),
}


@pytest.mark.parametrize("name", CASES)
def test_without_instruments_it_is_the_ordinary_hedge(name):
    model, payoff, terms = CASES[name]
    best, plain = (
        qh.dynamic_hedge(model, payoff, [], **SHORT, **terms),
        qh.solve(model, payoff, **SHORT, **terms),
    )
    assert best.shares == pytest.approx(plain.shares, abs=2e-4)
    error = plain.diagnostics.rmse_std_error or 0
    assert best.rmse == pytest.approx(plain.rmse, abs=2e-3 * plain.rmse + 4 * error)


@pytest.mark.parametrize("name", CASES)
def test_the_promised_risk_comes_true(name):
    model, payoff, terms = CASES[name]
    best = qh.dynamic_hedge(model, payoff, [qh.Call(101)], **SHORT, **terms)
    rivals = {"shares": best.hedge, "greeks": qh.DeltaVegaHedge()}
    errors = qh.compare(best, rivals, paths=20_000, seed=2, observe_state=name == "seen").errors
    ours, root = errors["optimal"], np.sqrt(len(errors))
    assert abs(ours.mean()) < 4 * ours.std() / root
    assert abs((ours**2).mean() - best.rmse**2) < 4 * (ours**2).std() / root
    assert ours.std() < min(errors["shares"].std(), errors["greeks"].std())


def test_a_rival_is_shown_the_returns_of_its_own_period():
    """With no instruments it is the hedge of `solve`, whose filter sees each day of a week."""
    garch = qh.NGarch(2e-6, 0.08, 0.85, 0.8)
    weekly = {"spot": 100, "maturity": 10 / 252, "steps": 2}
    hedge = qh.solve(qh.BlackScholes(None, 0.16), CALL, **weekly)
    rivals = qh.dynamic_hedge(garch, CALL, [], **weekly), qh.solve(garch, CALL, **weekly)
    ours, plain = (qh.compare(hedge, {"it": r}, paths=100, seed=1).errors["it"] for r in rivals)
    assert ours.to_numpy() == pytest.approx(plain.to_numpy(), abs=1e-3)
    with pytest.raises(ValueError, match="11 dates"):
        qh.compare(hedge, rivals[:1], paths=[[100, 101, 99]])


def test_a_regime_that_is_not_yet_known_adds_to_the_risk():
    market = SHORT | {"state": [0.5, 0.5]}
    best, plain = qh.dynamic_hedge(REGIMES, CALL, [], **market), qh.solve(REGIMES, CALL, **market)
    assert [best.shares, best.rmse] == pytest.approx([plain.shares, plain.rmse], rel=1e-3)


def test_an_account_kept_by_hand_has_the_same_errors_and_they_are_orthogonal():
    sold = qh.KnockOut(qh.Put(100), below=95)
    market = SHORT | {"rate": 0}
    best = qh.dynamic_hedge(JUMPS, sold, [qh.Call(101), qh.Put(96)], **market)
    prices = qh.simulate(JUMPS, **market, paths=30_000, seed=5).prices
    assets = np.stack([np.c_[prices[:, k], best.values(k, prices[:, k])] for k in range(9)], 1)
    held = np.stack([best.position(k, prices[:, k], past=prices[:, :k]) for k in range(8)], 1)
    owed = np.maximum(100 - prices[:, -1], 0) * (prices[:, 1:].min(axis=1) > 95)
    errors = owed - best.price - (held * np.diff(assets, axis=1)).sum(axis=(1, 2))
    assert qh.compare(best, paths=prices).errors["optimal"].to_numpy() == pytest.approx(
        errors, abs=1e-4
    )
    products = errors[:, None] * (assets[:, -1] - assets[:, 0])
    assert (np.abs(products.mean(0)) < 4 * products.std(0) / np.sqrt(len(errors))).all()


def test_costs_and_dividends_are_counted_as_for_any_hedge():
    market = SHORT | {"dividend": 0.05, "cash_dividends": {3: 1}, "holding": 0.2}
    best = qh.dynamic_hedge(JUMPS, CALL, [], **market)
    errors = qh.compare(best, {"plain": best.hedge}, paths=200, seed=1, cost=0.002).errors
    assert errors["optimal"].to_numpy() == pytest.approx(errors["plain"].to_numpy(), abs=5e-3)


def test_delta_vega_cancels_both_of_blacks_greeks():
    """Two options of one expiry and strike differ by a forward, so the rule leaves no error."""
    best = qh.dynamic_hedge(qh.BlackScholes(None, 0.2), qh.Put(100), [2 * CALL], **SHORT)
    errors = qh.compare(best, [qh.DeltaVegaHedge()], paths=500, seed=1).errors
    assert errors.abs().max().max() < 0.02
    with pytest.raises(ValueError, match="dynamic_hedge"):
        qh.compare(best.hedge, [qh.DeltaVegaHedge()], paths=10)


def test_the_payoff_itself_and_an_instrument_given_twice():
    itself = qh.dynamic_hedge(JUMPS, PUT, [PUT, CALL], **MARKET)
    assert [itself.shares, *itself.quantities, itself.rmse] == pytest.approx([0, 1, 0, 0], abs=1e-3)
    once, twice = (qh.dynamic_hedge(JUMPS, PUT, [CALL] * n, **MARKET) for n in (1, 2))
    assert twice.quantities == pytest.approx([once.quantities[0] / 2] * 2, rel=1e-5)
    assert twice.rmse == pytest.approx(once.rmse, rel=1e-5)


def test_positions_stay_bounded_where_the_instruments_hardly_move():
    instruments = [qh.Call(130), qh.Put(70).at(10), qh.Call(1e4), qh.Call(100) - qh.Put(100)]
    best = qh.dynamic_hedge(qh.BlackScholes(None, 0.2), qh.Put(100), instruments, **MARKET)
    held = np.array([best.position(k, np.linspace(75, 135, 301)) for k in range(42)])
    assert np.abs(held).max() < 45
    assert np.abs(held[10:, :, 2]).max() == 0  # expired
    assert best.rmse < best.hedge.rmse
    with pytest.warns(qh.AccuracyWarning, match="outside"):
        assert best.position(5, 1e-3) == pytest.approx([-1, 0, 0, 0, 0])


def test_an_instrument_that_is_inexact_at_a_later_date_warns():
    model = qh.VarianceGamma(None, 0.2, 0.3)
    best = qh.dynamic_hedge(model, qh.Put(99).at(2), [qh.DigitalCall(101)], **SHORT)
    best.hedge.position(7, 100)
    with pytest.warns(qh.AccuracyWarning, match="at date 7"):
        best.position(7, 100)


def test_the_units_of_an_instrument_do_not_matter():
    one, lot = (qh.dynamic_hedge(JUMPS, 50 * PUT, [n * CALL], **MARKET) for n in (1, 1e4))
    assert one.quantities == pytest.approx(1e4 * lot.quantities, rel=1e-6)
    assert one.rmse == pytest.approx(50 * 0.27624, rel=1e-3)


def test_it_pickles_prints_and_runs_on_an_executor():
    best = qh.dynamic_hedge(JUMPS, qh.Put(98).at(4), [CALL], **SHORT, capital=1)
    assert pickle.loads(pickle.dumps(best)).rmse == best.rmse > abs(1 - best.price)
    assert "Call(strike=100" in repr(best)
    with ThreadPoolExecutor(2) as executor:
        shared = qh.compare(best, paths=20_000, seed=1, executor=executor)
    assert shared.errors.equals(qh.compare(best, paths=20_000, seed=1).errors)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model": qh.BlackScholes(0.1, 0.2)}, "has a drift"),
        ({"model": qh.BlackScholes(None, [0.2, 0.2], 0.5), "spot": [100, 100]}, "one asset"),
        ({"payoff": qh.Asian(CALL)}, "cannot take Asian"),
        ({"instruments": [CALL.at(50)]}, "50"),
        ({"instruments": [CALL] * 9}, "at most 8"),
        ({"cost": 0.001}, "cannot plan for a cost"),
        ({"method": qh.Regression()}, "Convolution"),
    ],
)
def test_what_it_cannot_do_is_named(changes, words):
    arguments = {"model": JUMPS, "payoff": CALL, "instruments": [qh.Put(95)], **SHORT}
    with pytest.raises(ValueError, match=words):
        qh.dynamic_hedge(**arguments | changes)
