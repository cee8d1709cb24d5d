"""Users' functions as payoffs of one asset."""

import numpy as np
import pytest

import quadhedge as qh
from exact_rows import ROWS
from hedge_twins import generating

STRIKES = np.linspace(80, 120, 21)
PAIRS = {
    "put": (lambda s: np.maximum(97.3 - s, 0), qh.Put(97.3)),
    "collar": (lambda s: np.clip(s, 91, 104.5) - 91, qh.Call(91) - qh.Call(104.5)),
    "narrow butterfly": (
        lambda s: np.maximum(0.05 - np.abs(s - 103), 0),
        qh.Call(102.95) - 2 * qh.Call(103) + qh.Call(103.05),
    ),
    "range": (lambda s: (s > 95.5) & (s <= 107), qh.DigitalCall(95.5) - qh.DigitalCall(107)),
    "asset or nothing": (lambda s: s * (s > 101), qh.Call(101) + 101 * qh.DigitalCall(101)),
    "ladder": (
        lambda s: np.maximum(s[:, None] - STRIKES, 0).mean(1),
        sum((qh.Call(k) for k in STRIKES[1:]), qh.Call(80)) / 21,
    ),
}


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("name", ["Black-Scholes", "NIG", "weekly", "leverage"])
def test_a_function_equals_the_same_sum_of_named_payoffs(name, pair):
    row = ROWS[name]
    function, named = qh.solve_many(row.model, PAIRS[pair], **row.market)
    assert function.price == pytest.approx(named.price, abs=1e-5)
    assert function.shares == pytest.approx(named.shares, abs=1e-6)
    spots, last = np.linspace(85, 115, 13), named.steps - 1
    assert function.position(last, spots) == pytest.approx(named.position(last, spots), abs=1e-5)
    if name != "leverage":
        assert function.rmse == pytest.approx(named.rmse, rel=1e-4)


def test_many_knots_equal_the_sum_of_their_calls():
    row = ROWS["variance gamma"]
    ladder, *calls = qh.solve_many(
        row.model, [PAIRS["ladder"][1], *map(qh.Call, STRIKES)], **row.market
    )
    assert ladder.price == pytest.approx(np.mean([call.price for call in calls]), abs=1e-6)


@pytest.mark.parametrize("power", [-1, 0.5, 2, 3])
@pytest.mark.parametrize(
    "law",
    [
        qh.BlackScholes(0.1, 0.3),
        qh.VarianceGamma(0.1, 0.2, 0.1, -0.1),
        qh.Empirical([-0.1, -0.01, 0.02, 0.12], period=0.125),
    ],
    ids=["black-scholes", "variance gamma", "empirical"],
)
def test_a_power_of_the_price_has_a_closed_form(law, power):
    one, two, own, next_, double = generating(
        law, np.array([1, 2, power, power + 1, 2 * power]), 0.125
    )
    m, b, a = one - 1, two - 2 * one + 1, next_ - own
    gamma, u = 1 - m * m / b, own - m / b * a
    gains = sum(double**k * a**2 / b * (u**2 / gamma) ** (7 - k) for k in range(8))
    hedge = qh.solve(law, lambda s: s**power, spot=1, maturity=1, steps=8)
    assert hedge.price == pytest.approx((u / gamma) ** 8, abs=hedge.diagnostics.tolerance)
    assert hedge.rmse**2 == pytest.approx(double**8 - gains - (u**2 / gamma) ** 8, rel=2e-4)


def test_the_log_contract_is_worth_the_mean_log_price():
    hedge = qh.solve(qh.BlackScholes(0.03, 0.5), np.log, spot=50, maturity=4, steps=30, rate=0.03)
    assert hedge.price == pytest.approx(np.exp(-0.12) * (np.log(50) + 4 * (0.03 - 0.125)), abs=1e-7)


def test_a_function_is_known_only_where_it_was_sampled():
    hedge = qh.solve(qh.BlackScholes(0, 0.1), np.sqrt, spot=100, maturity=1, steps=4)
    with pytest.warns(qh.AccuracyWarning, match="outside the range"):
        assert hedge.value(1, 1e6) > 1e3


def test_a_payoff_whose_mean_lies_in_the_far_tail_is_right_or_warns():
    with pytest.warns(qh.AccuracyWarning, match="price may be off"):
        qh.solve(qh.BlackScholes(0, 1.5), lambda s: s**3, spot=1, maturity=10, steps=5)


def best_of_from_memory(prices):
    """As compiled code would: it reads the numbers in the order in which they are stored."""
    return np.maximum(prices.ravel(order="K").reshape(prices.shape).max(axis=1) - 100, 0)


def best_of_whole_rows(prices):
    if not prices.flags.c_contiguous:
        raise TypeError("no matching signature")
    return np.maximum(prices.max(axis=1) - 100, 0)


@pytest.mark.parametrize("function", [best_of_from_memory, best_of_whole_rows])
def test_a_function_that_needs_its_rows_stored_whole_gets_them(function):
    model = qh.BlackScholes([0.08, 0.05], [0.25, 0.2], 0.5)
    market = {"spot": [100, 80], "maturity": 0.5, "steps": 3}
    hedge, twin = (qh.solve(model, p, **market) for p in (function, qh.BestOf(qh.Call(100))))
    assert hedge.price == pytest.approx(twin.price, abs=1e-9)
    assert hedge.shares == pytest.approx(twin.shares, abs=1e-9)
