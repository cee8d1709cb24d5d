"""Contracts on several assets, against plain simulation, the one-asset solver and identities."""

import pickle

import numpy as np
import pytest

import quadhedge as qh

SIGMA, CORR, RATE = np.array([0.2, 0.25, 0.3]), 0.5, 0.03
SPOT = np.array([100.0, 50.0, 20.0])
NEUTRAL = qh.BlackScholes(None, SIGMA, CORR)
DRIFTING = qh.BlackScholes([0.15, 0.1, 0.2], SIGMA, CORR)
MARKET = {"spot": SPOT, "maturity": 1.0, "steps": 6, "rate": RATE}
QUICK = qh.Regression(16384)
WEIGHTS = 100 / SPOT / 3
BASKET = qh.Basket(WEIGHTS, qh.Call(100))
NOTE = qh.Autocall(SPOT, [2, 4, 6], 0.03, coupon_level=0.8, memory=True, barrier_dates=range(1, 7))
DISCOUNTS = np.exp(-RATE * np.arange(7) / 6)

pytestmark = pytest.mark.filterwarnings("ignore:the (money first held|price) :UserWarning")


def neutral_paths(count=200_000):
    """[path][date][asset]"""
    covariance = (CORR + (1 - CORR) * np.eye(3)) * np.outer(SIGMA, SIGMA) / 6
    shocks = np.random.default_rng(1).standard_normal((count, 7, 3))
    moves = shocks @ np.linalg.cholesky(covariance).T + (RATE - SIGMA**2 / 2) / 6
    moves[:, 0] = 0
    return SPOT * np.exp(moves.cumsum(axis=1))


def note_pays(paths):
    """[path][date]"""
    worst, paid = (paths / SPOT).min(axis=2), np.zeros(paths.shape[:2])
    alive, owed = np.ones(len(paths), bool), np.zeros(len(paths))
    for date in (2, 4, 6):
        owed += 3
        coupon = alive & (worst[:, date] >= 0.8)
        called = alive & (worst[:, date] >= 1)
        paid[:, date] = coupon * owed + called * 100
        owed[coupon], alive = 0, alive & ~called
    paid[:, 6] += alive * 100 * np.where(worst.min(axis=1) <= 0.7, worst[:, 6], 1)
    return paid


def knock_out_pays(paths):
    level, paid = paths @ WEIGHTS, np.zeros(paths.shape[:2])
    hits = (level <= 85) | (level >= 140)
    paid[np.arange(len(paths)), hits.argmax(axis=1)] = 2 * hits.any(axis=1)
    paid[:, 6] += ~hits.any(axis=1) * np.maximum(level[:, 6] - 100, 0)
    return paid


def on(date, amounts):
    return np.outer(amounts, np.arange(7) == date)


def book_pays(paths):
    mean = (paths[:, [0, 1, 3]].sum(axis=1) + np.array([90, 55, 21])) / 4
    asian = np.maximum(mean[:, 0] - 2 * mean[:, 1], 0)
    worst = paths.min(axis=2)
    knock_in = (worst[:, [2, 4]].min(axis=1) <= 16) * np.maximum(20 - worst[:, 6], 0)
    dated = np.maximum(paths[:, 2] @ WEIGHTS - 100, 0)
    return on(5, asian) - 3 * on(6, knock_in) + on(2, dated) + on(6, np.ones(len(paths)))


BOOK = (
    qh.Asian(lambda s: np.maximum(s[:, 0] - 2 * s[:, 1], 0), [0, 1, 3], [[90, 55, 21]]).at(5)
    - 3 * qh.KnockIn(qh.WorstOf(qh.Put(20)), below=16, dates=[2, 4])
    + BASKET.at(2)
    + 1
)
CASES = {
    "note": (NOTE, note_pays),
    "knock-out": (qh.KnockOut(BASKET, below=85, above=140, rebate=2), knock_out_pays),
    "book": (BOOK, book_pays),
}


@pytest.fixture(scope="module")
def paths():
    return neutral_paths()


@pytest.fixture(scope="module")
def note():
    return qh.solve(DRIFTING, NOTE, **MARKET, method=qh.Regression(32768))


@pytest.mark.parametrize("name", CASES)
def test_the_price_and_the_payments_are_those_of_plain_simulation(name, paths):
    payoff, pays = CASES[name]
    hedge = qh.solve(NEUTRAL, payoff, **MARKET, method=QUICK)
    paid = pays(paths)
    total = paid @ DISCOUNTS
    noise = np.hypot(total.std() / np.sqrt(len(total)), hedge.diagnostics.price_std_error)
    assert hedge.price == pytest.approx(total.mean(), abs=3.5 * noise)
    assert hedge.rmse < 0.75 * total.std()
    for path, due in zip(paths[:20], paid, strict=False):
        ledger = hedge.replay(path)
        assert ledger["payment"].to_numpy() == pytest.approx(due)
        assert hedge.value(6, path[6], past=path[:6]) == pytest.approx(due[6])
        assert hedge.value(3, path[3], past=path[:3]) == pytest.approx(ledger["value"][3])


def test_a_notes_rmse_comes_true_with_its_own_positions_and_beats_a_deltas(note):
    prices = qh.simulate(DRIFTING, **MARKET, paths=20_000, seed=3).prices
    paid, wealth = note_pays(prices), np.full(len(prices), note.price)
    for date in range(6):
        now, later = prices[:, date], prices[:, date + 1]
        shares = note.position(date, now, wealth, past=prices[:, :date])
        wealth = (wealth - (shares * now).sum(axis=1)) * np.exp(RATE / 6)
        wealth += (shares * later).sum(axis=1) - paid[:, date + 1]
    assert DISCOUNTS[6] * np.sqrt(np.mean(wealth**2)) == pytest.approx(note.rmse, rel=0.03)
    rmse = qh.compare(note, [qh.DeltaHedge()], paths=20_000, seed=3).stats.loc["rmse"]
    assert rmse.iloc[0] == pytest.approx(DISCOUNTS[6] * np.sqrt(np.mean(wealth**2)))
    assert rmse.iloc[0] < rmse.iloc[1] < 1.2 * rmse.iloc[0]


def test_the_chances_of_a_call_follow_the_worst_asset(paths):
    hedge = qh.solve(NEUTRAL, NOTE, **MARKET, method=QUICK)
    above = (paths / SPOT).min(axis=2)[:, [2, 4, 6]] >= 1
    by_then = np.logical_or.accumulate(above, axis=1).mean(axis=0)
    assert hedge.call_probabilities()["by_then"].to_numpy() == pytest.approx(by_then, abs=0.005)


@pytest.mark.parametrize(
    "payoff",
    [
        qh.Autocall(100, range(1, 7), 0.01, coupon_level=0.9, memory=True, barrier_dates=[3, 6]),
        qh.KnockOut(qh.KnockIn(qh.Put(105), below=90), above=115, rebate=1),
        qh.Asian(qh.Call(100), fixed=[95]) + qh.Put(95).at(3),
    ],
)
def test_on_one_asset_it_agrees_with_the_default_solver(payoff):
    calm, stressed = qh.BlackScholes(0.15, 0.15), qh.BlackScholes(-0.1, 0.35)
    model = qh.RegimeSwitching([[0.8, 0.2], [0.3, 0.7]], [calm, stressed], period=1 / 6)
    market = MARKET | {"spot": 100, "state": 0, "dividend": 0.02}
    exact = qh.solve(model, payoff, **market)
    fitted = qh.solve(model, payoff, **market, method=qh.Regression(65536))
    assert fitted.price == pytest.approx(exact.price, abs=3.5 * fitted.diagnostics.price_std_error)
    assert fitted.shares == pytest.approx(exact.shares, abs=0.005)
    assert fitted.rmse == pytest.approx(exact.rmse, rel=0.02)
    query = {"step": 3, "spot": [85, 93, 99], "state": 1, "past": [100, 92, 88]}
    assert fitted.value(**query) == pytest.approx(exact.value(**query), abs=0.25)
    assert fitted.position(**query) == pytest.approx(exact.position(**query), abs=0.04)


def test_linear_payments_and_means_are_hedged_exactly():
    forward = qh.Basket([1, -2, 3], qh.Call(-1000))
    dated, mean = qh.solve_many(
        DRIFTING, [forward.at(2) + forward.at(5), qh.Asian(forward)], **MARKET, method=QUICK
    )
    assert dated.shares == pytest.approx([2, -4, 6], abs=1e-5)
    assert dated.price == pytest.approx(120 + 1000 * DISCOUNTS[[2, 5]].sum())
    share = (DISCOUNTS[6] / DISCOUNTS[1:]).mean()
    assert mean.shares == pytest.approx(share * np.array([1, -2, 3]), abs=1e-5)
    assert mean.price == pytest.approx(60 * share + 1000 * DISCOUNTS[6])
    assert max(dated.rmse, mean.rmse) < 1e-4


def test_in_plus_out_is_the_plain_option_which_keeps_its_own_method():
    model, option = qh.BlackScholes([0.1, 0.05], [0.25, 0.2], 0.3), qh.BestOf(qh.Call(100))
    both = qh.KnockIn(option, above=120) + qh.KnockOut(option, above=120)
    parts, plain = qh.solve_many(model, [both, option], spot=[100, 95], maturity=0.5, steps=3)
    assert (parts.diagnostics.method, plain.diagnostics.method) == ("Regression", "Convolution")
    assert parts.price == pytest.approx(plain.price, abs=3.5 * parts.diagnostics.price_std_error)
    assert parts.shares == pytest.approx(plain.shares, abs=0.005)
    assert parts.rmse == pytest.approx(plain.rmse, rel=0.03)


@pytest.mark.parametrize(
    "payoff",
    [
        NOTE,
        qh.KnockOut(NOTE, below=0.6, rebate=5),
        qh.KnockIn(BASKET, below=90, rebate=1, dates=[1, 2]),
        qh.Asian(qh.WorstOf(qh.Call(18)), fixed=[SPOT]),
    ],
)
def test_a_running_contract_goes_on_to_pay_what_the_whole_would(payoff, paths):
    whole = qh.solve(NEUTRAL, payoff, **MARKET, method=QUICK)
    seen = set()
    for path in paths[:40]:
        left, milestones = payoff._aged(path[:4])
        due = whole.replay(path)["payment"].to_numpy()[4:]
        kinds = tuple(milestone.kind for milestone in milestones)
        if left is None:
            assert not due.any()
        elif kinds not in seen:
            seen.add(kinds)
            market = {"spot": path[3], "maturity": 0.5, "steps": 3, "rate": RATE}
            rest = qh.solve(NEUTRAL, left.at(3), **market, method=QUICK)
            assert rest.replay(path[3:])["payment"].to_numpy()[1:] == pytest.approx(due)
    assert seen


def test_a_barrier_above_a_spread_leaves_it_alone_under_zero():
    model, payoff = qh.BlackScholes(None, [0.2, 0.2], 0.5), qh.KnockOut(qh.Spread(-10), above=15)
    hedge = qh.solve(model, payoff, spot=[100, 105], maturity=0.5, steps=2, method=QUICK)
    path = np.array([[100.0, 105], [90, 100], [99, 100]])
    assert hedge.replay(path)["payment"].tolist() == [0, 0, 9]
    assert payoff._aged(path[:2]).left == payoff


def test_a_pickle_is_the_same_hedge():
    payoff = qh.Asian(BASKET, fixed=[SPOT, SPOT]) + NOTE
    assert pickle.loads(pickle.dumps(payoff)) == payoff
    hedge = qh.solve(NEUTRAL, qh.Asian(BASKET, [1, 2], [SPOT]), **MARKET, method=QUICK)
    assert pickle.loads(pickle.dumps(hedge)).price == hedge.price


@pytest.mark.parametrize(
    ("payoff", "message"),
    [
        (qh.KnockOut(lambda s: s.sum(axis=1), below=90), "no single level"),
        (qh.KnockIn(BASKET + qh.WorstOf(qh.Put(20)), below=15), "no single level"),
        (qh.KnockOut(qh.Call(100), below=90), "wrap it in Basket"),
        (qh.KnockOut(qh.WorstOf(qh.Put(20)), below=70), "level at spot is 20"),
        (qh.Autocall(100, [6], 0.02), "initial, is on 1 asset but there are 3"),
        (qh.Asian(BASKET, fixed=SPOT), "a row per fixing"),
        (qh.Asian(BASKET, fixed=np.ones((3, 2))), "a row per fixing"),
        (qh.Asian(BASKET, dates=[7]), "7, after its expiry"),
        (qh.American(BASKET), "American is on one asset"),
        (qh.LookbackPut(), "LookbackPut is on one asset"),
    ],
)
def test_what_cannot_be_solved_is_named(payoff, message):
    with pytest.raises(ValueError, match=message):
        qh.solve(NEUTRAL, payoff, **MARKET)


def test_a_wrong_past_or_method_is_named(note):
    with pytest.raises(ValueError, match="past is missing"):
        note.value(3, SPOT)
    with pytest.raises(ValueError, match="past has 2 rows"):
        note.value(3, SPOT, past=[SPOT] * 2)
    with pytest.raises(ValueError, match="then one of 3 assets"):
        note.value(3, SPOT, past=SPOT)
    with pytest.raises(ValueError, match="use the default, Regression"):
        qh.solve(NEUTRAL, NOTE, **MARKET, method=qh.Convolution())
