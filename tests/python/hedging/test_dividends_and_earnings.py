"""`cash_dividends` and `earnings` in a solve, against known values and a tree of all paths."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import quadhedge as qh
from dividend_twins import DAY, normal_rule, on_all_paths

pytestmark = pytest.mark.filterwarnings("error")

WALK = qh.BlackScholes(0.3, 0.25)
MONTH = dict(spot=100, maturity=21 * DAY, steps=21, rate=0.03)


# By Gauss-Legendre quadrature of the one-step densities.
@pytest.mark.parametrize(
    ("sigma", "payoff", "market", "price", "shares", "rmse"),
    [
        (
            0.2,
            qh.Call(100),
            dict(spot=100, maturity=0.25, steps=63, rate=0.04, cash_dividends={30: 3}),
            3.0495913,
            0.4404788,
            0.42680,
        ),
        (
            0.3,
            qh.American(qh.Call(100)),
            dict(spot=100, maturity=1, steps=252, rate=0.06, cash_dividends={126: 7}),
            11.6427187,
            0.5838859,
            0.62997,
        ),
        (
            0.2,
            qh.American(qh.Put(300)),
            dict(spot=200, maturity=0.5, steps=126, rate=0.02, cash_dividends={63: 50}),
            148.2543752,
            -0.9999982,
            None,
        ),
        (0.3, qh.Put(95), dict(MONTH, earnings={5: 0.08}), 2.4267515, -0.3026715, 1.53635),
    ],
)
def test_reference_values(sigma, payoff, market, price, shares, rmse):
    hedge = qh.solve(qh.BlackScholes(None, sigma), payoff, **market)
    assert_allclose(hedge.price, price, atol=1e-6 * market["spot"], rtol=0)
    assert_allclose(hedge.shares, shares, atol=1e-5)
    assert rmse is None or hedge.rmse == pytest.approx(rmse, rel=1e-3)


def test_the_european_call_of_haug_haug_and_lewis():
    market = dict(spot=100, maturity=1, steps=2, rate=0.06, cash_dividends={1: 7})
    hedge = qh.solve(qh.BlackScholes(None, 0.3), qh.Call(100), **market)
    assert_allclose(hedge.price, 11.1062425, atol=1e-4, rtol=0)


def call(price, strike=100):
    return np.maximum(price - strike, 0)


def put(price):
    return np.maximum(101 - price, 0)


#: The payoff, what it pays from the prices of dates 0 to 3, and what exercise pays.
CONTRACTS = {
    "call": (qh.Call(100), lambda *s: call(s[3]), None),
    "function": (
        lambda s: np.minimum(s, 104) ** 2 / 200,
        lambda *s: np.minimum(s[3], 104) ** 2 / 200,
        None,
    ),
    "book": (qh.Put(101).at(2) - 2 * qh.Call(100), lambda *s: put(s[2]) - 2 * call(s[3]), None),
    "American call": (qh.American(qh.Call(97)), lambda *s: call(s[3], 97), lambda s: call(s, 97)),
    "American put": (qh.American(qh.Put(101)), lambda *s: put(s[3]), put),
    "knock-out": (
        qh.KnockOut(qh.Call(96), below=96, dates=[2, 3]),
        lambda *s: call(s[3], 96) * (s[2] > 96),
        None,
    ),
    "knock-in": (
        qh.KnockIn(qh.Put(101), above=101, dates=[2]),
        lambda *s: put(s[3]) * (s[2] >= 101),
        None,
    ),
    "Asian": (qh.Asian(qh.Call(99)), lambda *s: call((s[1] + s[2] + s[3]) / 3, 99), None),
    "lookback put": (
        qh.LookbackPut(),
        lambda *s: np.maximum(np.maximum(s[0], s[1]), np.maximum(s[2], s[3])) - s[3],
        None,
    ),
    "lookback call": (
        qh.LookbackCall(),
        lambda *s: s[3] - np.minimum(np.minimum(s[0], s[1]), np.minimum(s[2], s[3])),
        None,
    ),
}
CALM, WILD = qh.BlackScholes(0.3, 0.2), qh.BlackScholes(-0.4, 0.5)
#: The model, its market, and the nodes of the tree at each step.
MARKETS = {
    "walk": (
        WALK,
        dict(maturity=0.1, dividend=0.02, cash_dividends={2: 3, 3: 1}, earnings={1: 0.04}),
        (301, 113, 89),
    ),
    "regimes": (
        qh.RegimeSwitching([[0.8, 0.2], [0.3, 0.7]], [CALM, WILD]),
        dict(maturity=3 * DAY, state=1, cash_dividends={2: 2}, earnings={3: 0.05}),
        (89, 53, 37),
    ),
    "few outcomes": (
        qh.Empirical([-0.043, -0.011, 0.007, 0.019, 0.037]),
        dict(maturity=3 * DAY, cash_dividends={1: 1.3, 3: 2}, earnings={2: 0.03}),
        (2, 4001, 2),
    ),
    "GARCH": (
        qh.NGarch(2e-5, 0.15, 0.7, 0.8, risk_premium=0.1),
        dict(maturity=3 * DAY, state=4e-4, cash_dividends={3: 2}, earnings={2: 0.05}),
        (67, 13, 37),
    ),
}


@pytest.mark.parametrize("contract", CONTRACTS)
@pytest.mark.parametrize("name", MARKETS)
def test_every_contract_against_a_tree_of_all_paths(name, contract):
    (model, market, counts), (payoff, paid, exercise) = MARKETS[name], CONTRACTS[contract]
    market = dict(market, spot=100, steps=3, rate=0 if contract == "book" else 0.2)
    hedge = qh.solve(model, payoff, **market)
    counts = counts[::-1] if "lookback" in contract else counts
    twin = on_all_paths(model, paid, counts, **market, exercise=exercise)
    # The tree's own errors, which are larger at a jump, and at a kink that moves with the price.
    slack = 5 if contract.startswith(("knock", "lookback")) else 1
    assert_allclose(hedge.price, twin.price, atol=1e-3 * slack, rtol=0)
    assert_allclose(hedge.shares, twin.shares, atol=3e-4 * slack)
    assert_allclose(hedge.rmse, twin.rmse, rtol=3e-3 * slack)


@pytest.mark.parametrize(
    "model",
    [
        qh.VarianceGamma(None, 0.2, 0.01, -0.1),
        qh.Kou(None, 0.16, 1, 0.4, 10, 5),
        qh.Heston(None, 3, 0.04, 0.8, -0.7),
        qh.Bates(None, 2, 0.04, 0.25, -0.5, 0.5, -0.1, 0.1),
    ],
)
def test_last_cash_raises_the_strike_and_a_jump_spreads_the_spot(model):
    hedge = qh.solve(model, qh.Call(98), **MONTH, cash_dividends={21: 2}, earnings={4: 0.03})
    e, chances = normal_rule(41)
    values = qh.solve(model, qh.Call(100), **MONTH).value(0, 100 * np.exp(0.03 * e - 0.03**2 / 2))
    assert_allclose(hedge.price, chances @ values, atol=1e-4, rtol=0)


def test_a_price_under_the_cash_pays_what_it_has():
    model = qh.BlackScholes(0.1, 0.6)
    market = dict(spot=100, maturity=3, steps=3, rate=0.02, cash_dividends={1: 40, 2: 30})
    for payoff, paid in ((qh.Put(101), lambda *s: put(s[3])), (lambda s: s, lambda *s: s[3])):
        hedge = qh.solve(model, payoff, **market)
        twin = on_all_paths(model, paid, (601, 101, 41), **market)
        assert_allclose(
            [hedge.price, 100 * hedge.shares], [twin.price, 100 * twin.shares], atol=5e-3
        )
    prices = qh.simulate(model, **market, paths=1000, seed=1).prices[:, -1]
    assert prices.min() > 0
    assert 0.2 < np.mean(prices < 1e-6) < 0.7


def test_a_share_is_hedged_by_a_share_less_its_dividends():
    hedge = qh.solve(WALK, qh.Call(0), **MONTH, cash_dividends={7: 2}, earnings={3: 0.05})
    assert_allclose([hedge.price, hedge.shares], [100 - 2 * math.exp(-0.03 * 7 * DAY), 1])
    assert hedge.rmse < 1e-4


def test_what_expires_before_an_event_does_not_feel_it():
    model, payoff = qh.Merton(None, 0.2, 2, -0.05, 0.05), qh.Put(99).at(2)
    plain = qh.solve(model, payoff, **MONTH)
    hedge = qh.solve(model, payoff, **MONTH, cash_dividends={3: 2}, earnings={21: 0.2})
    assert_allclose(
        [hedge.price, hedge.shares, hedge.rmse], [plain.price, plain.shares, plain.rmse], atol=1e-4
    )


@pytest.mark.parametrize(
    "payoff",
    [qh.Put(99), qh.KnockOut(qh.Call(95), below=92), qh.Asian(qh.Call(98)), qh.LookbackCall()],
)
@pytest.mark.parametrize("date", [3, 9])
def test_a_later_date_is_a_solve_from_there(payoff, date):
    market = dict(MONTH, maturity=12 * DAY, steps=12)
    hedge = qh.solve(WALK, payoff, **market, cash_dividends={8: 2}, earnings={11: 0.05})
    past = np.linspace(100, 94, date)
    rest = {
        qh.Asian: qh.Asian(qh.Call(98), fixed=[*past[1:], 96]),
        qh.LookbackCall: qh.LookbackCall(extreme=94),
    }.get(type(payoff), payoff)
    market.update(spot=96, maturity=(12 - date) * DAY, steps=12 - date)
    cash = {8 - date: 2} if date < 8 else None
    later = qh.solve(WALK, rest, **market, cash_dividends=cash, earnings={11 - date: 0.05})
    assert_allclose(hedge.value(date, 96, past=past), later.price, atol=1e-4, rtol=0)
    assert_allclose(hedge.position(date, 96, past=past), later.shares, atol=3e-5)


def test_americans_of_several_strikes_do_not_share_one_scale():
    payoffs = [qh.American(qh.Call(strike)) for strike in (90, 105)]
    market = dict(MONTH, cash_dividends={15: 3})
    alone = [qh.solve(WALK, payoff, **market).price for payoff in payoffs]
    assert_allclose([hedge.price for hedge in qh.solve_many(WALK, payoffs, **market)], alone)


def test_a_call_is_exercised_only_on_the_eve_of_the_ex_date():
    hedge = qh.solve(WALK, qh.American(qh.Call(100)), **MONTH, cash_dividends={15: 3})
    assert hedge.exercise_boundary()["above"].dropna().index.tolist() == [14, 21]


@pytest.mark.parametrize(
    ("events", "more"),
    [
        (dict(earnings={4: 0.07}), 0),
        (dict(cash_dividends={8: 2}), 0),
        (dict(cash_dividends={8: 2}), 30),
    ],
)
def test_the_covariance_of_a_static_hedge_holds_each_rmse(events, more):
    payoffs = [qh.Put(95), qh.Put(100).at(10), qh.Call(103), qh.Put(103), qh.Call(99).at(5)]
    payoffs += [qh.Call(97 + n / 10) for n in range(more)]
    found = qh.static_hedge(WALK, payoffs[0], payoffs[1:], most=3, **MONTH, **events)
    assert (found.paths is None) == (more == 0)
    risks = [hedge.rmse for hedge in qh.solve_many(WALK, payoffs, **MONTH, **events)]
    slack = 0.03 if more else 1e-4
    assert_allclose(np.sqrt(found.covariance.diagonal()), risks, rtol=slack)
    weights = np.r_[1, -found.quantities]
    assert_allclose(found.hedge.rmse**2, weights @ found.covariance @ weights, rtol=3 * slack)


def test_a_hedge_shows_and_pickles_them():
    hedge = qh.solve(WALK, qh.Call(100), **MONTH, cash_dividends={9: 1.5}, earnings={4: 0.07})
    assert "cash_dividends {9: 1.5}, earnings {4: 0.07}" in " ".join(repr(hedge).split())
    assert pickle.loads(pickle.dumps(hedge)).price == hedge.price


def test_under_black_scholes_the_delta_knows_both():
    market = dict(MONTH, cash_dividends={9: 1.5}, earnings={4: 0.07})
    model = qh.BlackScholes(None, 0.25)
    for events in (market, dict(market, cash_dividends=None)):
        up, down = (
            qh.solve(model, qh.Call(100), **dict(events, spot=s)).price for s in (100.1, 99.9)
        )
        parts = qh.solve(model, qh.Call(100), **events).explain()["value"]
        assert_allclose(parts["delta"], (up - down) / 0.2, atol=1e-4)


def test_a_scenario_is_a_return_and_then_the_fall():
    hedge = qh.solve(WALK, qh.Call(0), **MONTH, cash_dividends={1: 2})
    table = hedge.scenarios([-0.1, 0])
    assert_allclose(table["price"], [88, 98])
    assert_allclose(table["profit"], 0, atol=1e-6)


def test_other_numbers_of_steps_keep_the_events_in_time():
    hedge = qh.solve(
        WALK, qh.Call(100), **MONTH, cash_dividends={7: 1, 8: 2}, earnings={9: 0.03, 14: 0.04}
    )
    coarse = qh.solve(
        WALK, qh.Call(100), **dict(MONTH, steps=3), cash_dividends={1: 1, 2: 2}, earnings={2: 0.05}
    )
    assert_allclose(hedge.plot_rmse([3]).axes[0].lines[0].get_ydata(), [coarse.rmse])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (dict(cash_dividends={5: 101}), "cash_dividends at step 5 is 101, but the forward price"),
        (
            dict(cash_dividends={5: 60, 6: 50}),
            "at step 6 is 50, but the forward price then is only 40",
        ),
        (dict(cash_dividends={0: 1}), "cash_dividends has the step 0: give steps from 1 to 21"),
        (dict(earnings={22: 0.1}), "earnings has the step 22"),
        (dict(cash_dividends={5: -1}), "cash_dividends at step 5 is -1"),
        (dict(earnings={5: math.nan}), "earnings at step 5 is nan"),
        (dict(earnings={5: 8}), "earnings at step 5 is 8: .* decimals"),
        (dict(earnings=[0.08]), "give a dict by step"),
        (dict(cash_dividends={0.25: 1}), "key 0.25: give whole steps, not dates or years"),
        (dict(cash_dividends={"2025-05-09": 1}), "not dates"),
        (
            dict(earnings={5: 0.1}, method=qh.MonteCarloGrid()),
            "MonteCarloGrid cannot take earnings",
        ),
        (
            dict(cash_dividends={5: 1}, method=qh.Regression()),
            "Regression cannot take cash_dividends",
        ),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises((ValueError, TypeError), match=words):
        qh.solve(WALK, qh.Call(100), **MONTH, **arguments)


def test_several_assets_refuse_by_name():
    with pytest.raises(ValueError, match="earnings is for one asset"):
        qh.solve(
            qh.BlackScholes(0, [0.2, 0.3]),
            qh.Spread(0),
            **dict(MONTH, spot=[100, 90]),
            earnings={5: 0.1},
        )
