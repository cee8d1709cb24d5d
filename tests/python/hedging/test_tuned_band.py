"""The band of contracts that no table holds: against the best band, the rivals and an account."""

import pickle

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import cost_twins as twins
import quadhedge as qh

DAY = 1 / 252
MONTH = {"spot": 100, "maturity": 21 * DAY, "steps": 21}
SHORT = {"spot": 100, "maturity": 8 * DAY, "steps": 8}
PLAIN = qh.BlackScholes(0, 0.2)
ASIAN = qh.Asian(qh.Call(100))
BARRIERS = (95, 96, 97, 98)
KNOCK_INS = sum(qh.KnockIn(qh.Put(100), below=level) for level in BARRIERS)


def objectives(hedge, rivals=()):
    study = qh.compare(hedge, list(rivals), paths=12_000, seed=1)
    return (hedge.cost * study.turnover + hedge.risk_aversion / 2 * study.errors.var()).to_numpy()


@pytest.mark.parametrize(
    ("payoff", "paid"),
    [
        (ASIAN, lambda s: np.maximum(s[:, 1:].mean(axis=1) - 100, 0)),
        (
            qh.LookbackPut() - qh.Call(101),
            lambda s: s.max(axis=1) - s[:, -1] - np.maximum(s[:, -1] - 101, 0),
        ),
        (
            KNOCK_INS,
            lambda s: sum(s.min(axis=1) <= b for b in BARRIERS) * np.maximum(100 - s[:, -1], 0),
        ),
    ],
)
def test_the_cost_and_the_rmse_come_true_in_an_independent_account(payoff, paid):
    terms = {"maturity": 8 * DAY, "cost": 0.002, "holding": 0.2, "rate": 0.04, "dividend": 0.02}
    hedge = qh.solve(qh.BlackScholes(0.15, 0.2), payoff, spot=100, steps=8, **terms)
    returns = np.random.default_rng(5).normal((0.15 - 0.02) * DAY, 0.2 * DAY**0.5, (40_000, 8))
    prices = 100 * np.exp(np.pad(returns.cumsum(axis=1), ((0, 0), (1, 0))))

    def position(date, price, wealth, holding):
        past = prices[:, :date] if date else None
        return hedge.position(date, price, wealth=wealth, past=past, holding=holding)

    payments = {8: lambda _: paid(prices)}
    account = twins.account(position, prices, payments, capital=hedge.price, **terms)
    assert hedge.expected_cost == pytest.approx(account.costs.mean(), rel=0.015)
    assert hedge.rmse == pytest.approx(account.rmse, rel=0.02)
    ledger = hedge.replay(prices[0])
    assert ledger["wealth"].iloc[-1] - paid(prices)[0] == pytest.approx(
        -account.errors[0] * np.exp(0.04 * 8 * DAY)
    )


@pytest.mark.parametrize(
    ("aversion", "band", "objective"),
    [(0.1, (0.32, 0.71), 0.2739), (1, (0.47, 0.58), 0.4927), (10, (0.52, 0.54), 1.4775)],
)
def test_an_average_of_the_last_price_has_the_call_s_band_by_brute_force(aversion, band, objective):
    call = qh.Asian(qh.Call(100), dates=[21])
    hedge = qh.solve(PLAIN, call, **MONTH, cost=0.002, risk_aversion=aversion)
    assert hedge.band(0, 100) == pytest.approx(band, abs=0.03)
    assert hedge.expected_cost + aversion / 2 * hedge.rmse**2 == pytest.approx(objective, rel=0.01)


@pytest.mark.parametrize(
    ("model", "term"),
    [
        (PLAIN, qh.American(qh.Put(101))),
        (qh.NGarch(omega=8e-6, alpha=0.07, beta=0.82, theta=0.9), qh.KnockIn(qh.Put(99), below=97)),
    ],
)
def test_four_quarters_of_a_term_do_as_well_as_the_table_of_the_whole(model, term):
    terms = {**SHORT, "rate": 0.06, "cost": 0.002, "risk_aversion": 1}
    terms |= {"cash_dividends": {3: 0.5}, "earnings": {5: 0.03}} if model is PLAIN else {}
    quarters = sum(0.25 * term for _ in range(4))
    table, tuned = (qh.solve(model, payoff, **terms) for payoff in (term, quarters))
    assert tuned.band(0, 100) != table.band(0, 100)
    assert objectives(tuned)[0] == pytest.approx(objectives(table)[0], rel=0.01)


@pytest.mark.parametrize("payoff", [ASIAN, qh.LookbackPut()])
def test_it_beats_the_costless_hedge_and_the_rivals_at_any_setting(payoff):
    hedge = qh.solve(PLAIN, payoff, **SHORT, cost=0.003)
    rivals = [qh.solve(PLAIN, payoff, **SHORT), qh.LelandHedge()]
    rivals += [qh.WhalleyWilmottHedge(risk_aversion=x * hedge.risk_aversion) for x in (1, 4, 16)]
    own, *others = objectives(hedge, rivals)
    assert own < min(others)


def test_a_path_unlike_all_those_of_the_tuning_gets_a_sane_position():
    market = {"spot": 100, "maturity": 10 * DAY, "steps": 10, "holding": 1}
    model, far = qh.BlackScholes(0.08, 0.2), qh.Asian(qh.Call(110))
    path = [100, 101.5, 105, 109, 109, 110, 112, 112, 113.5, 114.5, 112.5]
    free, dear = (qh.solve(model, far, **market, cost=cost).replay(path) for cost in (0, 0.001))
    assert dear["shares"].to_numpy() == pytest.approx(free["shares"].to_numpy(), abs=0.05)
    assert dear["value"].to_numpy() == pytest.approx(free["value"].to_numpy(), abs=0.5)


def test_a_note_that_has_been_called_is_closed_and_one_that_is_alive_keeps_its_promises():
    note = qh.Autocall(100, [4, 8], 0.01, barrier=0.96, barrier_dates=range(1, 9))
    hedge = qh.solve(PLAIN, note, **SHORT, cost=0.002)
    assert hedge.band(5, 99, past=[100, 100, 100, 100, 101]) == (0, 0)
    study = qh.compare(hedge, [qh.solve(PLAIN, note, **SHORT)], paths=60_000, seed=3)
    assert hedge.expected_cost == pytest.approx(0.002 * study.turnover.iloc[0], rel=0.02)
    assert hedge.rmse == pytest.approx(np.sqrt(np.mean(study.errors.iloc[:, 0] ** 2)), rel=0.02)
    own, blind = 0.002 * study.turnover + hedge.risk_aversion / 2 * study.errors.var()
    assert own < 0.95 * blind


def test_a_cost_on_several_assets_is_refused():
    model = qh.BlackScholes([0, 0], [0.2, 0.3], corr=0.5)
    with pytest.raises(ValueError, match="cost is for one asset, but there are 2"):
        qh.solve(
            model,
            lambda prices: prices.max(axis=-1),
            spot=[100, 100],
            maturity=1,
            steps=8,
            cost=0.001,
        )


def test_the_band_closes_with_the_cost_and_opens_as_the_aversion_falls():
    free = qh.solve(PLAIN, ASIAN, **SHORT)
    cheap = qh.solve(PLAIN, ASIAN, **SHORT, cost=1e-8)
    assert cheap.band(0, 100) == pytest.approx((free.shares, free.shares), abs=1e-4)
    assert cheap.rmse == pytest.approx(free.rmse, rel=1e-4)
    idle = qh.solve(PLAIN, ASIAN, **SHORT, cost=0.002, risk_aversion=1e-4)
    assert (idle.shares, idle.expected_cost) == (0, 0)


def test_the_band_scales_with_the_claim_and_ignores_the_holding_and_the_threads():
    terms = {**SHORT, "cost": 0.002}
    hedge = qh.solve(PLAIN, ASIAN, **terms)
    band = np.array(hedge.band(0, 100))
    size = 2**20  # which rounds nothing, so that the search takes the same steps
    assert qh.solve(PLAIN, size * ASIAN, **terms).band(0, 100) == pytest.approx(tuple(size * band))
    inside = qh.solve(PLAIN, ASIAN, **terms, holding=band.mean())
    assert (*inside.band(0, 100), inside.shares) == pytest.approx((*band, band.mean()))
    with threadpool_limits(1):
        again = pickle.loads(pickle.dumps(hedge))
        assert (again.price, again.shares) == (hedge.price, hedge.shares)


def test_the_value_holds_the_costs_to_come_and_nothing_once_the_contracts_have_ended():
    payoff = qh.Asian(qh.Call(100)).at(6)
    free, hedge = (qh.solve(PLAIN, payoff, **SHORT, cost=cost) for cost in (0, 0.002))
    prices = qh.simulate(PLAIN, **SHORT, paths=4000, seed=2).prices
    held, later = np.zeros(len(prices)), 0
    for date in range(7):
        wanted = hedge.position(date, prices[:, date], past=prices[:, :date], holding=held)
        later += (date > 2) * 0.002 * np.mean(prices[:, date] * np.abs(wanted - held))
        held = wanted
    assert not held.any()
    for date, reserve in ((2, later), (6, 0)):
        at = {"step": date, "spot": prices[:, date], "past": prices[:, :date]}
        assert np.mean(hedge.value(**at) - free.value(**at)) == pytest.approx(reserve, rel=0.03)
