"""Autocallable notes and nested barriers, against rules that are written out in NumPy."""

import itertools
import pickle

import numpy as np
import pytest
from scipy import stats

import quadhedge as qh

WEEKLY = qh.BlackScholes(0.03, 0.25), dict(spot=100, maturity=1.0, steps=52, rate=0.03)
MONTHLY = qh.Merton(0.08, 0.2, 1, -0.1, 0.1), dict(spot=100, maturity=2.0, steps=24, rate=0.03)
PHOENIX = qh.Autocall(
    100, [13, 26, 39, 52], 0.02, coupon_level=0.8, memory=True, barrier_dates=range(1, 53)
)


def payments(payoff, paths):
    """[path][date]: what the documented rules pay."""
    paid, last = np.zeros(paths.shape), paths.shape[1] - 1
    if isinstance(payoff, qh.Autocall):
        return note_payments(payoff, paths / payoff.initial)
    if not isinstance(payoff, qh.KnockIn | qh.KnockOut):
        paid[:, last] = payoff(paths[:, last])
        return paid
    watched = np.isin(np.arange(last + 1), payoff.dates or range(1, last + 1))
    past = (paths <= (payoff.below or 0)) | (paths >= (payoff.above or np.inf))
    hit = np.logical_or.accumulate(past & watched, axis=1)
    if isinstance(payoff, qh.KnockIn):
        paid[:, last] = payoff.rebate * ~hit[:, last]
        return paid + payments(payoff.payoff, paths) * hit
    paid[:, 1:] = payoff.rebate * (hit[:, 1:] & ~hit[:, :-1])
    return paid + payments(payoff.payoff, paths) * ~hit


def note_payments(note, levels):
    paid, alive = np.zeros(levels.shape), np.ones(len(levels), bool)
    missed = np.full(len(levels), note.missed)
    calls = np.broadcast_to(note.call_level, len(note.dates))
    for date, call_level in zip(note.dates, calls, strict=True):
        earns = levels[:, date] >= note.coupon_level
        called = levels[:, date] >= call_level
        paid[:, date] = alive * (earns * note.coupon * (1 + missed) + called)
        missed = np.where(earns, 0, missed + note.memory)
        alive &= ~called
    watched = [date] if note.barrier_dates is None else list(note.barrier_dates)
    knocked = note.knocked_in | (levels[:, watched] <= note.barrier).any(axis=1)
    paid[:, date] += alive * np.where(knocked, np.minimum(levels[:, date], 1), 1)
    return note.notional * paid


# By Gauss-Legendre quadrature of the one-step densities, with panels that end at every barrier.
@pytest.mark.simd
@pytest.mark.parametrize(
    ("market", "note", "price", "shares", "rmse"),
    [
        (WEEKLY, PHOENIX, 98.6946738, 0.2815729, 2.35140),
        (
            MONTHLY,
            qh.Autocall(100, [6, 12, 18, 24], 0.04, barrier=0.6),
            102.1971131,
            0.0770018,
            3.90371,
        ),
    ],
)
def test_the_values_of_a_quadrature(market, note, price, shares, rmse):
    hedge = qh.solve(market[0], note, **market[1])
    assert hedge.price == pytest.approx(price, abs=1e-5)
    assert hedge.shares == pytest.approx(shares, abs=1e-6)
    assert hedge.rmse == pytest.approx(rmse, rel=1e-4)
    assert hedge.diagnostics.rmse_std_error is None
    assert pickle.loads(pickle.dumps(hedge)).price == hedge.price


STEPS = 6


def between_nodes(rng, lowest, highest, size=None):
    """Ratios from about `lowest`% to `highest`% away from 1, on which no path of the tree lands."""
    return np.exp((rng.integers(lowest, highest, size) + 0.5) / 100)


def random_note(rng):
    dates = [*sorted(rng.choice(range(1, STEPS), rng.integers(STEPS), replace=False)), STEPS]
    calls, memory = between_nodes(rng, -3, 5, len(dates)), bool(rng.integers(2))
    return qh.Autocall(
        100 * np.exp(rng.integers(-1, 2) / 100),
        dates,
        rng.uniform(0, 0.03),
        call_level=np.where(rng.random(len(dates)) < 0.2, np.inf, calls),
        coupon_level=between_nodes(rng, -5, 2) * (rng.random() < 0.8),
        memory=memory,
        barrier=between_nodes(rng, -6, -1),
        barrier_dates=[None, [], [2, 4], range(1, STEPS + 1)][rng.integers(4)],
        notional=rng.choice([100, 37]),
        missed=memory * rng.integers(3),
        knocked_in=rng.random() < 0.2,
    )


def random_contract(seed):
    """A note or a put, inside up to three barriers."""
    rng = np.random.default_rng(seed)
    payoff = random_note(rng) if seed % 3 else qh.Put(101.3)
    for _ in range(rng.integers(2) if seed % 3 else rng.integers(2, 4)):
        sides = dict(below=100 * between_nodes(rng, -6, -1), above=100 * between_nodes(rng, 1, 6))
        sides.pop(rng.choice(["below", "above", "neither"]), None)
        kind, dates = rng.choice([qh.KnockIn, qh.KnockOut]), [None, [1, 3, 4]][rng.integers(2)]
        payoff = kind(payoff, **sides, rebate=rng.choice([0, 0, 0.7]), dates=dates)
    return payoff


RETURNS, CHANCES, RATE = [-0.03, 0.01, 0.02], [0.3, 0.4, 0.3], 0.25
DISCOUNT = np.exp(-RATE * np.arange(STEPS + 1) / 252)
MARKET = dict(spot=100, maturity=STEPS / 252, steps=STEPS, rate=RATE)


def tree_hedge(payoff):
    parents, chances, prices, level = [-1], [1.0], [100.0], [0]
    for _ in range(STEPS):
        start = len(parents)
        for node, (y, chance) in itertools.product(level, zip(RETURNS, CHANCES, strict=True)):
            parents.append(node), chances.append(chance), prices.append(prices[node] * np.exp(y))
        level = range(start, len(parents))
    carried = DISCOUNT / DISCOUNT[-1]
    return qh.solve_tree(
        parents, chances, prices, lambda p: payments(payoff, p) @ carried, discount=DISCOUNT[1]
    )


@pytest.mark.parametrize("seed", range(9))
def test_a_law_of_few_outcomes_agrees_with_the_tree(seed):
    payoff = random_contract(seed)
    hedge, tree = qh.solve(qh.Empirical(RETURNS, CHANCES), payoff, **MARKET), tree_hedge(payoff)
    assert hedge.price == pytest.approx(tree.price, abs=1e-4)
    assert hedge.shares == pytest.approx(tree.shares, rel=1e-5, abs=1e-5)
    error = 4 * (hedge.diagnostics.rmse_std_error or 0)
    assert hedge.rmse == pytest.approx(tree.rmse, rel=1e-3, abs=error + 1e-4)


TWO_LAWS = [qh.BlackScholes(0.4, 0.15), qh.BlackScholes(-0.3, 0.4)]
MODELS = [
    (qh.GjrGarch(4e-6, 0.03, 0.85, 0.15, risk_premium=0.15), dict(state=2.5e-4)),
    (qh.RegimeSwitching([[0.9, 0.1], [0.2, 0.8]], TWO_LAWS).hidden(), dict(state=[0.7, 0.3])),
    (qh.Bates(0.3, 2, 0.06, 0.5, -0.6, 5, -0.04, 0.03), dict(state=0.07)),
    (qh.Kou(0.3, 0.25, 8, 0.3, 40, 25), dict(earnings={3: 0.04})),
]


@pytest.mark.filterwarnings(r"ignore:\d of the points lie outside", "ignore:a variance is too near")
@pytest.mark.parametrize("seed", range(10, 18))
def test_errors_have_mean_zero_the_promised_size_and_no_correlation(seed):
    (model, more), payoff, count = MODELS[seed % 4], random_contract(seed), 40_000
    hedge = qh.solve(model, payoff, **MARKET, **more)
    drawn = qh.simulate(model, **MARKET, **more, paths=count, seed=seed)
    paths, states = drawn.prices, drawn.states
    moves, paid = np.diff(paths * DISCOUNT), payments(payoff, paths) * DISCOUNT
    wealth = np.full(count, hedge.price)
    for k in range(STEPS):
        state = states[:, k] if "state" in more else None
        shares = hedge.position(k, paths[:, k], wealth / DISCOUNT[k], state, past=paths[:, :k])
        wealth += shares * moves[:, k] - paid[:, k + 1]
    slack = 8 * hedge.rmse * (hedge.diagnostics.rmse_std_error or 0)
    samples = [(wealth**2 - hedge.rmse**2, slack), (wealth, 0), *((wealth * x, 0) for x in moves.T)]
    for sample, allowed in samples:
        assert abs(sample.mean()) < 4 * sample.std() / np.sqrt(count) + allowed


def test_a_cash_dividend_lowers_the_price_before_the_note_looks_at_it():
    model, market = qh.BlackScholes(None, 0.3), MARKET | dict(cash_dividends={2: 1.5, 4: 1})
    note = qh.Autocall(
        100, [2, 5, 6], 0.02, coupon_level=0.97, memory=True, barrier=0.95, barrier_dates=[2, 3, 4]
    )
    hedge = qh.solve(model, note, **market)
    paths = qh.simulate(model, **market, paths=400_000, seed=3).prices
    paid = payments(note, paths) @ DISCOUNT
    assert hedge.price == pytest.approx(paid.mean(), abs=4 * paid.std() / np.sqrt(len(paid)))
    errors = np.asarray(qh.compare(hedge, paths=100_000, seed=4).errors["optimal"])
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(hedge.rmse, rel=0.015)


@pytest.mark.parametrize("seed", range(20, 50))
def test_what_is_left_pays_what_the_whole_still_would(seed):
    rng = np.random.default_rng(seed)
    payoff, today = random_contract(seed), rng.integers(1, STEPS)
    paths = 100 * np.exp(
        np.cumsum(rng.normal(0, 0.02, (4, STEPS + 1)) * (np.arange(STEPS + 1) > 0), axis=1)
    )
    for path, expected in zip(paths, payments(payoff, paths), strict=True):
        left = payoff._aged(path[: today + 1]).left
        paid = np.zeros(STEPS - today)
        if left is not None:
            market = dict(spot=path[today], maturity=(STEPS - today) / 252, steps=STEPS - today)
            hedge = qh.solve(qh.BlackScholes(0, 0.5), left, **market)
            ledger = hedge.replay(path[today:])
            paid[-1] = ledger["value"].iloc[-1]
            paid = ledger["payment"].to_numpy()[1:] if "payment" in ledger else paid
        assert paid == pytest.approx(expected[today + 1 :], abs=1e-10)


def test_cash_outlives_the_contract_beside_it_under_a_barrier():
    inside = (qh.KnockOut(qh.Call(100), below=95) + 5).at(4)
    left = qh.KnockOut(inside, above=120)._aged(np.array([100.0, 90])).left
    left = left._aged(np.array([90.0, 100])).left
    hedge = qh.solve(qh.BlackScholes(0, 1), left, spot=100, maturity=1, steps=3)
    assert hedge.replay([100, 110, 110, 130])["payment"].tolist() == [0, 0, 5, 0]
    assert hedge.replay([100, 125, 110, 110])["payment"].tolist() == [0, 0, 0, 0]


@pytest.mark.parametrize(
    ("date", "price", "until_then"), [(7, 89, 89), (7, 125, 97), (13, 70, 89), (19, 99, 79)]
)
def test_a_later_date_is_a_new_solve_of_what_is_left(date, price, until_then):
    terms = dict(coupon_level=0.9, memory=True, barrier=0.8, barrier_dates=range(1, 23))
    note = qh.Autocall(100, [2, 4, 6, 20, 22], 0.02, call_level=[1.1, 1, 1, np.inf, 0.9], **terms)

    def solved(payoff, spot, today):
        events = dict(cash_dividends={21 - today: 4}, earnings={20 - today: 0.15})
        life = dict(maturity=(24 - today) / 252, steps=24 - today)
        return qh.solve(qh.BlackScholes(0.1, 0.3), payoff, spot=spot, rate=0.05, **life, **events)

    past = np.r_[100, np.full(date - 1, until_then)]
    hedge, anew = solved(note, 100, 0), solved(note._aged(np.r_[past, price]).left, price, date)
    assert hedge.value(date, price, past=past) == pytest.approx(anew.price, abs=1e-4)
    assert hedge.position(date, price, past=past) == pytest.approx(anew.shares, abs=1e-5)


@pytest.mark.parametrize("inner", [PHOENIX, qh.KnockIn(qh.Put(100), below=85) - 2 * qh.Call(90)])
def test_in_plus_out_is_the_contract_inside(inner):
    both = [kind(inner, above=112) for kind in (qh.KnockIn, qh.KnockOut)]
    whole, *parts = qh.solve_many(WEEKLY[0], [inner, *both], **WEEKLY[1])
    assert sum(part.price for part in parts) == pytest.approx(whole.price, abs=1e-4)
    assert sum(part.shares for part in parts) == pytest.approx(whole.shares, abs=1e-5)


def test_a_close_exactly_at_a_level_counts():
    # In floating point 0.7 × 170 is under 119, and 1.1 × 170 is over 187.
    note = qh.Autocall(170, [1, 2], 0.01, call_level=1.1, barrier_dates=[1])
    hedge = qh.solve(qh.BlackScholes(0, 1), note, spot=170, maturity=1, steps=2)
    assert hedge.replay([170, 187, 100])["payment"].tolist() == pytest.approx([0, 101, 0])
    assert hedge.replay([170, 119, 153])["payment"].tolist() == pytest.approx([0, 1, 91])
    assert note._aged(np.array([170.0, 187])).left is None
    assert note._aged(np.array([170.0, 119])).left.knocked_in


def test_the_chances_of_a_call_are_those_of_a_gaussian_walk():
    note = qh.Autocall(100, [13, 26, 52], 0.02, call_level=[1.05, np.inf, 0.9])
    table = qh.solve(qh.BlackScholes(0.12, 0.25), note, **WEEKLY[1]).call_probabilities()
    years = np.array([0.25, 1])
    bounds = np.log([1.05, 0.9]) - (0.12 - 0.25**2 / 2) * years
    covariance = 0.25**2 * np.minimum.outer(years, years)
    first = stats.norm.sf(bounds[0], scale=0.125)
    ever = 1 - stats.multivariate_normal(cov=covariance).cdf(bounds)
    assert table.index.tolist() == [13, 26, 52]
    assert table["called"].tolist() == pytest.approx([first, 0, ever - first], abs=0.003)
    assert table["by_then"].iloc[-1] == pytest.approx(ever, abs=0.003)
    with pytest.raises(ValueError, match="has no Autocall"):
        qh.solve(WEEKLY[0], qh.Put(100), **WEEKLY[1]).call_probabilities()


def test_the_plot_shows_the_position_beside_the_barrier_on_the_eve_of_expiry():
    hedge = qh.solve(WEEKLY[0], PHOENIX, **WEEKLY[1])
    prices, shares = hedge.plot().axes[2].lines[1].get_data()
    assert shares == pytest.approx(hedge.position(51, prices, past=[100] + [90] * 50))
    assert 70 < prices[shares.argmax()] < 73


def test_the_plot_keeps_a_note_clear_of_a_barrier_around_it():
    hedge = qh.solve(WEEKLY[0], qh.KnockOut(PHOENIX, below=92), **WEEKLY[1])
    prices, shares = hedge.plot().axes[2].lines[1].get_data()
    assert shares == pytest.approx(hedge.position(51, prices, past=[100] + [96] * 50))
    assert shares.max() > 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (dict(dates=[26, 13]), "out of order, with 13 after 26"),
        (dict(dates=[13, 13]), "dates has 13 twice"),
        (dict(dates=[]), "dates is empty"),
        (dict(coupon=2), "coupon is 2: .* such as 0.02 for 2%"),
        (dict(barrier=70), "barrier is 70: .* such as 0.7 for 70%"),
        (dict(call_level=100), "call_level is 100"),
        (dict(coupon_level=80), "coupon_level is 80"),
        (dict(call_level=[1, 1, 1]), "3 entries for 2 dates"),
        (dict(barrier_dates=[30]), "barrier_dates has 30, after its expiry"),
        (dict(missed=1), "without memory"),
        (dict(initial=0), "initial is 0"),
        (dict(memory="no"), "memory is 'no'"),
    ],
)
def test_bad_terms_are_named(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        qh.Autocall(**dict(initial=100, dates=[13, 26], coupon=0.02) | changes)


def test_what_has_no_finite_memory_does_not_nest():
    with pytest.raises(ValueError, match="KnockOut of Asian cannot be solved"):
        qh.KnockOut(qh.Asian(qh.Call(100)), below=90)


@pytest.mark.parametrize(
    ("spot", "note", "falling", "drift"),
    [
        (113, qh.Autocall(100, [1, 6, 12], 0.02, barrier=0.8), 1, 0.03),
        (130, qh.Autocall(100, [3, 6, 9, 12], 0.02), 3, 0.03),
        (100, qh.Autocall(100, [12], 0, barrier=0.6, barrier_dates="daily"), 12, 0.12),
    ],
)
def test_the_risk_of_a_rare_event_is_that_of_paths_drawn_towards_it(spot, note, falling, drift):
    """A few plain paths would decide their RMSE. So two in three fall, and weigh less for it."""
    count, deviation = 60_000, 0.2 / np.sqrt(24)
    market = {"spot": spot, "maturity": 0.5, "steps": 12, "rate": 0.03}
    hedge = qh.solve(qh.BlackScholes(drift, 0.2), note, **market)
    pulls = np.outer([0, -2.5, -3.7], np.arange(12) < falling) / np.sqrt(falling)
    shocks = np.random.default_rng(0).standard_normal((count, 12)) + np.resize(pulls, (count, 12))
    weights = 1 / np.exp(shocks @ pulls.T - (pulls**2).sum(axis=1) / 2).mean(axis=1)
    returns = drift / 24 - deviation**2 / 2 + deviation * shocks
    paths = spot * np.exp(np.c_[np.zeros(count), returns.cumsum(axis=1)])
    squares = weights * np.ravel(qh.compare(hedge, [], paths=paths).errors) ** 2
    assert hedge.rmse == pytest.approx(np.sqrt(squares.mean()), rel=0.06)
