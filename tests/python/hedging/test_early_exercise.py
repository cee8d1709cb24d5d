"""Americans where their grid is hardest: far strikes, still prices and random variances."""

import numpy as np
import pytest
from scipy.special import ndtr

import quadhedge as qh

MERTON = qh.Merton(0.08, 0.15, 1, -0.08, 0.08)
NGARCH = qh.NGarch(2e-6, 0.075, 0.78, 1.3)
STUDENT = qh.NGarch(7e-6, 0.08, 0.58, 1.9, innovations=qh.StudentT(7, 12), max_variance=0.014)


def daily(days, **more):
    return dict(spot=100, maturity=days / 252, steps=days) | more


@pytest.mark.parametrize("strike", [200, 250, 280, 300, 320, 1000])
@pytest.mark.parametrize(
    "contract",
    [
        qh.American,
        lambda call: qh.KnockOut(call, below=90),
        lambda call: qh.KnockIn(call, above=101),
    ],
    ids=["american", "out", "in"],
)
def test_a_strike_out_of_reach_is_worth_nothing_and_has_no_risk(contract, strike):
    hedge = qh.solve(MERTON, contract(qh.Call(strike)), **daily(3))
    assert (hedge.price, hedge.shares) == pytest.approx((0, 0), abs=1e-6)
    # A knock-in's size shrinks with a far strike, and so the floor under which an rmse is zero.
    assert hedge.rmse <= (1e-3 if isinstance(hedge.payoff, qh.KnockIn) else 0)


@pytest.mark.parametrize("model", [NGARCH, STUDENT], ids=["normal", "student"])
@pytest.mark.parametrize("strike", [80, 100, 115, 300])
@pytest.mark.parametrize(("kind", "rate"), [(qh.Call, 0.04), (qh.Call, 0), (qh.Put, 0)])
def test_where_waiting_costs_nothing_an_american_is_the_european(model, kind, rate, strike):
    market = daily(8, rate=rate, state=2e-4)
    early, plain = (qh.solve(model, p, **market) for p in (qh.American(kind(strike)), kind(strike)))
    assert early.price == pytest.approx(plain.price, abs=1e-4)
    assert early.shares == pytest.approx(plain.shares, abs=1e-5)


def three_days_by_quadrature(model, sign, strike, variance, rate, dividend):
    """With no premium, the value is an expectation and the position a regression's slope."""
    e = np.linspace(-8, 8, 1201)
    weights = np.exp(-(e**2) / 2) / np.exp(-(e**2) / 2).sum()
    growth, discount = np.exp((rate - dividend) / 252), np.exp(-rate / 252)

    def a_day_later(spot, h):
        later = model.omega + h * (model.beta + model.alpha * (e - model.theta) ** 2)
        return spot * growth * np.exp(np.sqrt(h) * e - h / 2), later

    first, h1 = a_day_later(100, variance)
    second, h2 = a_day_later(first[:, None], h1[:, None])
    d = np.log(second * growth / strike) / np.sqrt(h2) + np.sqrt(h2) / 2
    value = sign * (second * growth * ndtr(sign * d) - strike * ndtr(sign * (d - np.sqrt(h2))))
    value = np.maximum(discount * value, sign * (second - strike)) @ weights
    value = discount * np.maximum(discount * value, sign * (first - strike))
    gain = first / growth - 100
    return weights @ value, weights @ (gain * value) / (weights @ gain**2)


@pytest.mark.parametrize(
    ("sign", "strike", "variance"),
    [(-1, 100, 3e-4), (-1, 103, 1e-4), (-1, 101.5, 3e-5), (-1, 110, 2e-3), (1, 97.5, 1e-4)],
)
def test_under_garch_an_american_agrees_with_a_quadrature(sign, strike, variance):
    carry = dict(rate=0.2, dividend=0) if sign < 0 else dict(rate=0, dividend=0.2)
    payoff = qh.American((qh.Call if sign > 0 else qh.Put)(strike))
    hedge = qh.solve(NGARCH, payoff, **daily(3, state=variance, **carry))
    price, shares = three_days_by_quadrature(NGARCH, sign, strike, variance, **carry)
    assert hedge.price == pytest.approx(price, abs=1e-4)
    assert hedge.shares == pytest.approx(shares, abs=1e-5)


def test_a_miss_that_no_finer_chain_can_mend_warns():
    market = daily(20, rate=0.04, method=qh.Convolution(3e-8))
    with pytest.warns(qh.AccuracyWarning, match="may be off"):
        qh.solve(NGARCH, qh.American(qh.Put(104)), **market)


@pytest.mark.parametrize(("strike", "rate"), [(102, 0.1), (104, 0.04)])
def test_near_the_boundary_the_first_position_is_the_regression_on_date_1(strike, rate):
    variance, growth, e = 1.1e-4, np.exp(rate / 252), np.linspace(-7, 7, 4001)
    hedge = qh.solve(NGARCH, qh.American(qh.Put(strike)), **daily(20, rate=rate, state=variance))
    spots = 100 * growth * np.exp(np.sqrt(variance) * e - variance / 2)
    states = NGARCH.omega + variance * (NGARCH.beta + NGARCH.alpha * (e - NGARCH.theta) ** 2)
    owed = np.maximum(hedge.value(1, spots, states, past=[100]), strike - spots) / growth
    gain, weights = spots / growth - 100, np.exp(-(e**2) / 2)
    assert hedge.shares == pytest.approx(weights @ (gain * owed) / (weights @ gain**2), abs=1e-5)


@pytest.mark.filterwarnings("ignore::quadhedge.AccuracyWarning")
@pytest.mark.parametrize("sigma", [1e-7, 1e-6])
@pytest.mark.parametrize("strike", [90, 100, 110])
def test_a_price_that_stands_still_takes_a_short_series(sigma, strike):
    hedge = qh.solve(
        qh.BlackScholes(0.05, sigma), qh.American(qh.Put(strike)), **daily(252, rate=0.05)
    )
    assert hedge.price == pytest.approx(max(strike * np.exp(-0.05 / 252) - 100, 0), abs=1e-4)
    assert hedge._core.diagnostics()["grid"][0] < 10_000


@pytest.mark.parametrize("state", [4e-5, 2e-4, 1.5e-3])
def test_the_tables_of_later_dates_agree_with_a_solve_from_there(state):
    put = qh.American(qh.Put(100))
    hedge = qh.solve(STUDENT, put, **daily(30, rate=0.05, state=2e-4))
    for spot in (97, 108):
        fresh = qh.solve(STUDENT, put, **daily(29, rate=0.05, state=state, spot=spot))
        at = dict(step=1, spot=spot, state=state, past=[100])
        assert hedge.value(**at) == pytest.approx(fresh.price, abs=3e-4)
        assert hedge.position(**at) == pytest.approx(fresh.shares, abs=1e-4)


@pytest.mark.parametrize("model", [MERTON, NGARCH], ids=["jumps", "garch"])
def test_the_measured_rmse_of_a_book_is_the_computed_one_of_its_halves_together(model):
    put, market = qh.American(qh.Put(102)), daily(20, rate=0.1)
    both, whole = (
        qh.solve(model, put + qh.American(qh.Put(102 + 1e-9)), **market),
        qh.solve(model, 2 * put, **market),
    )
    error = both.diagnostics.rmse_std_error
    assert whole.diagnostics.rmse_std_error is None
    assert 0 < error < 0.03 * whole.rmse
    assert both.rmse == pytest.approx(whole.rmse, abs=4 * error)


def test_a_book_far_from_the_money_has_about_the_risk_of_its_europeans():
    model, call = qh.NGarch(2e-6, 0.08, 0.85, 0.8), qh.Call(110).at(8)
    market = dict(spot=100, maturity=15 / 252, steps=15, rate=0.04, state=4e-5)
    books = [qh.American(qh.Put(88)) + call, qh.Put(88) + call]
    american, european = qh.solve_many(model, books, **market)
    assert american.rmse == pytest.approx(european.rmse, rel=0.01)
