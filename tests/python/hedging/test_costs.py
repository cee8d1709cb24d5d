"""The no-trade band against brute force, and its promises against an independent account."""

import functools
import pickle
import warnings

import numpy as np
import pytest
from scipy import stats
from threadpoolctl import threadpool_limits

import cost_twins as twins
import quadhedge as qh

DAY = 1 / 252
MONTH = {"spot": 100, "maturity": 21 * DAY, "steps": 21}
FORTNIGHT = {"spot": 100, "maturity": 10 * DAY, "steps": 10}
PLAIN = qh.BlackScholes(0, 0.2)
TRANSITION = [[0.98, 0.02], [0.05, 0.95]]
BULL_AND_BEAR = [qh.BlackScholes(0.15, 0.1), qh.BlackScholes(-0.2, 0.3)]


def call(strike, count=1):
    return lambda price: count * np.maximum(price - strike, 0)


def put(strike, count=1):
    return lambda price: count * np.maximum(strike - price, 0)


def follow(hedge, payments, market, paths=60_000, states=None, prices=None):
    """The twin's account of `hedge`, on paths of its own model."""
    if prices is None:
        drawn = qh.simulate(hedge.model, **market, paths=paths, seed=7)
        prices, states = drawn.prices, drawn.states

    def position(date, price, wealth, holding):
        state = None if states is None else states[:, date]
        with warnings.catch_warnings():  # a few paths in a million leave the grid
            warnings.filterwarnings("ignore", ".*extrapolat", qh.AccuracyWarning)
            return hedge.position(date, price, wealth=wealth, state=state, holding=holding)

    return twins.account(
        position,
        prices,
        payments,
        maturity=market["maturity"],
        cost=hedge.cost,
        capital=hedge.price,
        holding=hedge._setup.holding,
        rate=market.get("rate", 0),
        dividend=market.get("dividend", 0),
    )


@functools.cache
def gaussian_paths():
    normals = np.random.default_rng(3).standard_normal((60_000, 21))
    returns = 0.2 * np.sqrt(DAY) * np.vstack([normals, -normals]) - 0.02 * DAY
    return 100 * np.exp(np.pad(returns.cumsum(axis=1), ((0, 0), (1, 0))))


def check_promises(hedge, account):
    assert hedge.expected_cost == pytest.approx(account.costs.mean(), rel=0.015)
    assert hedge.rmse == pytest.approx(account.rmse, rel=0.015)


@pytest.mark.simd
@pytest.mark.parametrize(
    ("aversion", "cost", "rmse", "band", "objective"),
    [
        (0.1, 0.2058, 1.1671, (0.32, 0.71), 0.2739),
        (1, 0.3413, 0.5503, (0.47, 0.58), 0.4927),
        (10, 0.4460, 0.4542, (0.52, 0.54), 1.4775),
    ],
)
def test_independently_computed_values(aversion, cost, rmse, band, objective):
    """By brute force on a grid of holdings, to about 0.5%."""
    hedge = qh.solve(PLAIN, qh.Call(100), **MONTH, cost=0.002, risk_aversion=aversion)
    assert hedge.band(0, 100) == pytest.approx(band, abs=0.01)
    assert hedge.shares == hedge.band(0, 100)[0]
    assert (hedge.expected_cost, hedge.rmse) == pytest.approx((cost, rmse), rel=0.015)
    free = qh.solve(PLAIN, qh.Call(100), **MONTH)
    assert hedge.price == pytest.approx(free.price + hedge.expected_cost, rel=1e-12)
    account = follow(hedge, {21: call(100)}, MONTH, prices=gaussian_paths())
    assert account.objective(aversion) == pytest.approx(objective, rel=0.015)
    check_promises(hedge, account)


def driftless(name, rate=0.0, dividend=0.0):
    """A model, its state and its twin's lattice."""
    mu = rate - dividend
    if name == "diffusion":
        return qh.BlackScholes(mu, 0.2), None, twins.diffusion(0.2, DAY)
    if name == "jumps":
        jumps = 0.15, 10, -0.02, 0.02
        return qh.Merton(mu, *jumps), None, twins.jumps(*jumps, DAY)
    if name == "regimes":
        laws = [qh.BlackScholes(mu, 0.12), qh.BlackScholes(mu, 0.3)]
        lattice = twins.regimes(TRANSITION, [0.12, 0.3], DAY, 1)
        return qh.RegimeSwitching(TRANSITION, laws), 1, lattice
    weights = 2e-6, 0.08, 0.84, 0.9
    return qh.NGarch(*weights), 1e-4, twins.ngarch(*weights, 1e-4)


CARRY = {"rate": 0.08, "dividend": 0.03}
BOOK = 2 * qh.Put(98).at(4) - qh.Call(101).at(7) + qh.Call(100)
BOOK_PAYMENTS = {4: put(98, 2), 7: call(101, -1), 10: call(100)}
#: The model, the payoff, its payments, the range of holdings, and the arguments that differ.
CASES = {
    "jumps": ("jumps", qh.Call(100), {10: call(100)}, (-0.1, 1.1), {}),
    "regimes": ("regimes", qh.Call(100), {10: call(100)}, (-0.1, 1.1), {}),
    "ngarch": ("ngarch", qh.Put(100), {10: put(100)}, (-1.1, 0.1), {}),
    "put with carry": ("diffusion", qh.Put(102), {10: put(102)}, (-1.1, 0.1), CARRY),
    "bought call": ("diffusion", -qh.Call(100), {10: call(100, -1)}, (-1.1, 0.1), {}),
    "out of the money": ("diffusion", qh.Call(104), {10: call(104)}, (0, 1.1), {"aversion": 4}),
    "too many held": ("diffusion", qh.Call(100), {10: call(100)}, (0, 1.1), {"holding": 0.9}),
    "large cost": ("diffusion", qh.Call(100), {10: call(100)}, (0, 1.1), {"cost": 0.009}),
    "low aversion": ("diffusion", qh.Call(100), {10: call(100)}, (0, 1.1), {"aversion": 0.25}),
    "high aversion": ("diffusion", qh.Call(100), {10: call(100)}, (0, 1.1), {"aversion": 500}),
    "book": ("regimes", BOOK, BOOK_PAYMENTS, (-2.2, 1.2), CARRY),
}


@pytest.mark.parametrize("case", CASES)
def test_the_band_is_the_best_by_brute_force(case):
    name, payoff, payments, span, changes = CASES[case]
    terms = {"cost": 0.002, "aversion": 1, "holding": 0} | changes
    carry = {key: terms.pop(key) for key in CARRY if key in terms}
    terms["risk_aversion"] = terms.pop("aversion")
    model, state, lattice = driftless(name, **carry)
    holdings = np.arange(round(100 * span[0]), round(100 * span[1]) + 1) / 100
    best = twins.brute_force(
        lattice, payments, **FORTNIGHT, **carry, **terms, holdings=holdings, reach=0.4
    )
    market = {**FORTNIGHT, **carry, "state": state}
    hedge = qh.solve(model, payoff, **market, **terms)
    assert hedge.band(0, 100) == pytest.approx((best.low, best.high), abs=0.011)
    account = follow(hedge, payments, market, paths=150_000)
    assert account.objective(terms["risk_aversion"]) == pytest.approx(best.objective, rel=0.015)
    check_promises(hedge, account)


DRIFTING = {
    "steep drift": (qh.BlackScholes(0.6, 0.2), None),
    "variance gamma": (qh.VarianceGamma(0.1, 0.2, 0.005), None),
    "history": (qh.Empirical(0.01 * stats.t.ppf(np.linspace(0.01, 0.99, 40), 5) + 0.001), None),
    "seen regimes": (qh.RegimeSwitching(TRANSITION, BULL_AND_BEAR), 0),
    "hidden regimes": (qh.RegimeSwitching(TRANSITION, BULL_AND_BEAR).hidden(), [0.7, 0.3]),
    "ngarch": (qh.NGarch(3e-6, 0.07, 0.85, 0.8, risk_premium=0.08), 2e-4),
}


@pytest.mark.parametrize("name", DRIFTING)
def test_promises_hold_with_a_drift(name):
    model, state = DRIFTING[name]
    market = {**FORTNIGHT, **CARRY, "state": state}
    hedge = qh.solve(model, qh.Put(101), **market, cost=0.001, holding=0.2)
    check_promises(hedge, follow(hedge, {10: put(101)}, market, paths=150_000))


@pytest.mark.parametrize("name", DRIFTING)
def test_the_band_closes_on_the_costless_position(name):
    model, state = DRIFTING[name]
    market = {**FORTNIGHT, **CARRY, "state": state}
    free = qh.solve(model, qh.Call(100), **market)
    spot = np.array([96, 100, 103])
    wealth = free.value(4, spot) + np.array([-1, 2, 0.5])
    position = free.position(4, spot, wealth)
    misses = []
    for cost in (1e-5, 1e-8):
        hedge = qh.solve(model, qh.Call(100), **market, cost=cost)
        misses.append(np.abs(np.array(hedge.band(4, spot, wealth)) - position).max())
    assert misses[0] < 0.01
    assert misses[1] < 1e-5
    assert hedge.price == pytest.approx(free.price, abs=1e-5)
    assert hedge.rmse == pytest.approx(free.rmse, rel=1e-4)


def test_a_digital():
    market = {**FORTNIGHT, "rate": 0.03}
    model, _, lattice = driftless("diffusion", 0.03)
    terms = {"cost": 0.001, "risk_aversion": 0.5}
    payments = {10: lambda price: 10.0 * (price > 100)}
    hedge = qh.solve(model, 10 * qh.DigitalCall(100), **market, **terms)
    best = twins.brute_force(
        lattice, payments, **market, **terms, holdings=np.arange(-10, 340) / 100, reach=0.3
    )
    assert hedge.band(0, 100) == pytest.approx((best.low, best.high), abs=0.015)
    check_promises(hedge, follow(hedge, payments, market, paths=150_000))


def barrier(nodes):
    """Halfway between two of the twin's prices."""
    return 100 * np.exp((nodes + 0.5) * twins.diffusion(0.2, DAY).spacing)


STOPPED = {
    "down and out": (
        qh.KnockOut(qh.Call(100), below=barrier(-13)),
        call(100),
        lambda _date, price, _going_on: (price < barrier(-13), 0),
    ),
    "up and out": (
        qh.KnockOut(qh.Call(99), above=barrier(20), rebate=1),
        call(99),
        lambda _date, price, _going_on: (price > barrier(20), 1),
    ),
    "bermudan digital": (
        qh.American(3 * qh.DigitalPut(barrier(-9)), dates=[4, 7]),
        lambda price: 3.0 * (price < barrier(-9)),
        lambda date, price, _going_on: ((price < barrier(-9)) & (date in (4, 7)), 3),
    ),
}


@pytest.mark.parametrize("name", STOPPED)
def test_barriers_and_early_exercise(name):
    payoff, at_expiry, stop = STOPPED[name]
    terms = {**FORTNIGHT, "cost": 0.002, "risk_aversion": 1}
    holdings, lattice = np.arange(-200, 120) / 100, twins.diffusion(0.2, DAY)
    best = twins.brute_force(
        lattice, {10: at_expiry}, **terms, holdings=holdings, reach=0.3, stop=stop
    )
    hedge = qh.solve(PLAIN, payoff, **terms)
    assert hedge.band(0, 100) == pytest.approx((best.low, best.high), abs=0.011)
    result = qh.compare(hedge, paths=150_000, seed=1)
    account = twins.Account(result.errors["optimal"].to_numpy(), 0.002 * result.turnover)
    assert account.objective(1) == pytest.approx(best.objective, rel=0.015)
    check_promises(hedge, account)


def test_a_knock_in_trades_as_the_plain_option_once_it_is_in():
    terms = {**FORTNIGHT, "cost": 0.002, "risk_aversion": 1}
    hedge = qh.solve(PLAIN, qh.KnockIn(qh.Put(100), below=97), **terms)
    plain = qh.solve(PLAIN, qh.Put(100), **terms).band(8, 100)
    assert hedge.band(8, 100, past=[100, 96, *[99] * 6]) == pytest.approx(plain, abs=0.003)
    assert hedge.band(8, 100, past=[100, 98, *[99] * 6])[0] > plain[1]


def test_a_price_that_hardly_ever_moves_is_refused():
    model = qh.Empirical([-0.01, 1e-12, 0.01], weights=[1e-9, 1, 1e-9])
    with pytest.raises(ValueError, match="returns hardly ever vary"):
        qh.solve(model, qh.Call(100), spot=100, maturity=2 * DAY, steps=2, cost=0.001)


def test_a_grid_that_may_miss_warns():
    stale = qh.Merton(0, 1e-3, 0.05, -0.3, 0.05)
    with pytest.warns(qh.AccuracyWarning, match=r"band may be far from the best.*too coarse"):
        qh.solve(stale, qh.Put(100), spot=100, maturity=2 * DAY, steps=2, cost=0.0002)


def test_a_cost_that_rare_paths_decide_warns():
    with pytest.warns(qh.AccuracyWarning, match=r"expected_cost .* standard error"):
        qh.solve(qh.BlackScholes(0, 2.5), qh.Call(100), spot=100, maturity=2, steps=2, cost=0.002)


def test_a_forward_is_bought_once_and_sold_once():
    """Its costless hedge has no risk, so the default aversion is next to infinite."""
    hedge = qh.solve(PLAIN, qh.Call(90) - qh.Put(90), **MONTH, cost=0.001)
    assert hedge.expected_cost == pytest.approx(0.2, rel=0.005)
    assert hedge.shares == pytest.approx(1, abs=0.002)
    assert hedge.rmse < 0.001 * 100 * 0.2 * np.sqrt(21 * DAY)  # the closing cost's own deviation


@pytest.mark.parametrize("aversion", [1e-3, 1e-9])
def test_a_seller_who_does_not_mind_risk_never_trades(aversion):
    hedge = qh.solve(
        qh.BlackScholes(0.1, 0.2), qh.Call(100), **MONTH, cost=0.002, risk_aversion=aversion
    )
    assert hedge.shares == pytest.approx(0, abs=1e-6)
    assert hedge.expected_cost == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("count", "spot"), [(1e7, 100), (1e-3, 100), (3, 60_000), (1, 0.004)])
def test_units_do_not_matter(count, spot):
    model, terms = qh.BlackScholes(0.1, 0.2), {"maturity": 0.1, "steps": 8, "cost": 0.003}
    unit = qh.solve(model, qh.Call(1), spot=1, **terms, holding=0.8)
    hedge = qh.solve(model, count * qh.Call(spot), spot=spot, **terms, holding=0.8 * count)
    for name in ("expected_cost", "rmse", "price"):
        assert getattr(hedge, name) == pytest.approx(count * spot * getattr(unit, name), rel=1e-3)
    assert hedge.risk_aversion == pytest.approx(unit.risk_aversion / (count * spot), rel=1e-3)
    assert np.divide(hedge.band(3, 1.02 * spot), count) == pytest.approx(
        unit.band(3, 1.02), rel=1e-3
    )


def test_a_function_has_the_band_of_the_same_payoff():
    named, function = (
        qh.solve(PLAIN, payoff, **FORTNIGHT, cost=0.002) for payoff in (qh.Call(100), call(100))
    )
    assert function.band(5, 101) == pytest.approx(named.band(5, 101), abs=1e-3)
    assert function.expected_cost == pytest.approx(named.expected_cost, rel=1e-3)


def test_queries():
    hedge = qh.solve(PLAIN, qh.Call(100), **MONTH, cost=0.002, holding=0.5)
    assert hedge.risk_aversion == 1 / qh.solve(PLAIN, qh.Call(100), **MONTH).rmse
    assert hedge.shares == 0.5
    assert hedge.value(0, 100) == pytest.approx(hedge.price, rel=1e-12)
    spots = np.linspace(90, 110, 300)
    low, high = hedge.band(9, spots)
    assert (low <= high).all()
    assert hedge.band(9, spots[150]) == pytest.approx((low[150], high[150]), abs=1e-6)
    assert hedge.position(9, spots, holding=0.5) == pytest.approx(np.clip(0.5, low, high))
    with pytest.warns(qh.AccuracyWarning, match="extrapolat"):
        assert hedge.band(9, 300)[1] == pytest.approx(1, abs=0.01)


def test_rmse_counts_a_given_capital():
    model = qh.BlackScholes(0.3, 0.2)
    hedge = qh.solve(model, qh.Call(100), **FORTNIGHT, cost=0.002, capital=1.0)
    measured = qh.compare(hedge, paths=100_000, seed=1)
    assert hedge.rmse == pytest.approx(measured.stats.loc["rmse", "optimal"], rel=0.015)


def test_several_moves_in_a_step():
    model, market = DRIFTING["ngarch"][0], {"spot": 100, "maturity": 20 * DAY, "steps": 4}
    hedge = qh.solve(model, qh.Call(100), **market, cost=0.004)
    measured = qh.compare(hedge, [qh.ZakamoulineHedge("forecast")], paths=100_000, seed=1)
    assert hedge.rmse == pytest.approx(measured.stats.loc["rmse", "optimal"], rel=0.015)
    assert hedge.expected_cost == pytest.approx(0.004 * measured.turnover["optimal"], rel=0.015)
    ours, theirs = 0.004 * measured.turnover + hedge.risk_aversion / 2 * measured.errors.var()
    assert ours < theirs


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cost": -0.001}, "cost is -0.001"),
        ({"cost": 5}, "cost is 5.*basis points"),
        ({"cost": np.nan}, "cost is nan"),
        ({"risk_aversion": 0}, "risk_aversion is 0"),
        ({"risk_aversion": -1}, "risk_aversion is -1"),
        ({"risk_aversion": np.inf}, "risk_aversion is inf"),
        ({"risk_aversion": 1e30}, "risk_aversion is 1e.30, out of all proportion"),
        ({"risk_aversion": 1e-30}, "risk_aversion is 1e-30, out of all proportion"),
        ({"holding": np.nan}, "holding is nan"),
        ({"method": qh.MonteCarloGrid()}, "MonteCarloGrid cannot plan for a cost"),
    ],
)
def test_what_cannot_be_planned_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        qh.solve(PLAIN, qh.Call(100), spot=100, maturity=0.1, steps=2, **{"cost": 0.001} | changes)


def test_a_replay_and_a_pickle_keep_the_plan():
    hedge = qh.solve(qh.BlackScholes(0.3, 0.2), BOOK, **FORTNIGHT, cost=0.002, holding=-0.4)
    prices = qh.simulate(hedge.model, **FORTNIGHT, paths=1, seed=5).prices
    expected = follow(hedge, BOOK_PAYMENTS, FORTNIGHT, prices=prices)
    ledger = pickle.loads(pickle.dumps(hedge)).replay(prices[0])
    assert (ledger["trade"] == 0).any()
    assert 0.002 * (ledger["trade"].abs() * prices[0]).sum() == pytest.approx(expected.costs[0])
    assert ledger["value"].iloc[-1] - ledger["wealth"].iloc[-1] == pytest.approx(expected.errors[0])


def test_the_number_of_threads_changes_nothing():
    results = []
    for threads in (1, 3):
        with threadpool_limits(threads):
            hedge = qh.solve(DRIFTING["ngarch"][0], qh.Call(100), **FORTNIGHT, cost=0.002)
            results.append((hedge.price, hedge.rmse, *hedge.band(3, 101)))
    assert results[0] == results[1]
