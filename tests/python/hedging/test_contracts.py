"""Contracts on the path, against published prices, a quadrature's values and identities."""

import pickle

import numpy as np
import pytest

import quadhedge as qh

TWO_REGIMES = qh.RegimeSwitching(
    [[0.98, 0.02], [0.05, 0.95]], [qh.BlackScholes(0.15, 0.1), qh.BlackScholes(-0.2, 0.3)]
)
PLAIN = qh.BlackScholes(0.1, 0.2), dict(spot=100, maturity=0.25, steps=63, rate=0.03)
JUMPS = (
    qh.Merton(0.08, 0.15, 1.0, -0.08, 0.08),
    dict(spot=100, maturity=0.5, steps=26, rate=0.02, dividend=0.01),
)
REGIMES = TWO_REGIMES, dict(spot=100, maturity=42 / 252, steps=42, rate=0.03, state=0)
GARCH = (
    qh.NGarch(2e-6, 0.08, 0.85, 0.8, risk_premium=0.05),
    dict(spot=100, maturity=12 / 252, steps=12, rate=0.04, dividend=0.01, state=1.5e-4),
)
CALL, PUT = qh.Call(100), qh.Put(100)


def solved(market, payoff, **changes):
    return qh.solve(market[0], payoff, **market[1] | changes)


def assert_same(one, other):
    assert one.price == pytest.approx(other.price, abs=1e-4)
    assert one.shares == pytest.approx(other.shares, abs=1e-5)
    assert one.rmse == pytest.approx(other.rmse, rel=1e-3, abs=1e-4)


# By Gauss-Legendre quadrature of the one-step densities, with panels that end at every kink.
@pytest.mark.simd
@pytest.mark.parametrize(
    ("market", "payoff", "price", "shares", "rmse"),
    [
        (PLAIN, qh.KnockOut(CALL, below=95), 3.7282420, 0.6806778, 0.341004),
        (JUMPS, qh.KnockOut(CALL, above=115, rebate=2), 2.2851302, 0.0957266, 2.102291),
        (REGIMES, qh.KnockOut(PUT, below=90, above=108), 1.2403969, -0.2174727, 1.030846),
        (PLAIN, qh.American(qh.Put(105)), 6.6485819, -0.6594011, 0.427906),
        (PLAIN, qh.LookbackPut(), 7.0771429, 0.0044155, 0.853054),
        (PLAIN, qh.Asian(CALL), 2.5120020, 0.5358643, 0.296744),
    ],
)
def test_the_values_of_a_quadrature(market, payoff, price, shares, rmse):
    hedge = solved(market, payoff)
    assert hedge.price == pytest.approx(price, abs=1e-5)
    assert hedge.shares == pytest.approx(shares, abs=1e-6)
    assert hedge.rmse == pytest.approx(rmse, rel=1e-4)
    assert hedge.diagnostics.rmse_std_error is None


def neutral(sigma, rate, maturity, steps, spot=100):
    return qh.BlackScholes(rate, sigma), dict(spot=spot, maturity=maturity, steps=steps, rate=rate)


def nig(steps):
    model = qh.NormalInverseGaussian(0.03, 15, -5, 0.5)
    return model, dict(spot=100, maturity=1, steps=steps, rate=0.05, dividend=0.02)


def ngarch(days):
    model = qh.NGarch(1e-5, 0.1, 0.8, 0.5, period=1 / 365)
    return model, dict(spot=50, maturity=days / 365, steps=days, rate=0.05, state=1.0989e-4)


VARIANCE_GAMMA = qh.VarianceGamma(0.1, 0.12, 0.2, -0.14), neutral(0.12, 0.1, 1, 10)[1]


# The usual test cases of the literature on discretely monitored options.
@pytest.mark.parametrize(
    ("market", "payoff", "price", "within"),
    [
        (neutral(0.3, 0.1, 0.2, 50), qh.KnockOut(CALL, below=95), 4.9067890, 1e-5),
        (neutral(0.2, 0.1, 0.5, 25), qh.KnockOut(CALL, below=95), 6.6315577, 1e-5),
        (neutral(0.2, 0.1, 0.5, 125), qh.KnockOut(CALL, below=95), 6.1686372, 1e-5),
        (nig(12), qh.KnockOut(CALL, below=80), 8.9831060, 1e-5),
        (nig(252), qh.KnockOut(CALL, below=80), 8.9670525, 1e-4),
        (neutral(0.2, 0.1, 1, 10), qh.American(qh.Put(110)), 10.4795201, 1e-5),
        (VARIANCE_GAMMA, qh.American(qh.Put(110)), 9.0406461, 1e-4),
        (neutral(0.2, 0.06, 1, 50, spot=36), qh.American(qh.Put(40)), 4.477811, 1e-5),
        (ngarch(30), qh.American(qh.Put(50)), 1.0992, 1e-4),
        (ngarch(90), qh.American(qh.Put(50)), 1.8728, 1e-4),
        (neutral(0.17801, 0.0367, 1, 12), qh.Asian(qh.Call(90), fixed=[100]), 11.9049157, 1e-5),
        (neutral(0.17801, 0.0367, 1, 50), qh.Asian(qh.Call(90), fixed=[100]), 11.9329382, 1e-5),
        (neutral(0.3, 0.1, 0.5, 5), qh.LookbackPut(), 10.0642471, 1e-5),
    ],
)
def test_known_prices(market, payoff, price, within):
    assert solved(market, payoff).price == pytest.approx(price, abs=within)


@pytest.mark.parametrize("market", [PLAIN, JUMPS, REGIMES, GARCH], ids=lambda m: str(m[0])[:6])
class TestIdentities:
    @pytest.mark.parametrize("terms", [dict(below=96), dict(below=91, above=105, dates=[3, 9])])
    def test_in_plus_out_is_the_plain_option(self, market, terms):
        parts = [solved(market, kind(PUT, **terms)) for kind in (qh.KnockIn, qh.KnockOut)]
        plain = solved(market, PUT)
        assert sum(part.price for part in parts) == pytest.approx(plain.price, abs=1e-4)
        assert sum(part.shares for part in parts) == pytest.approx(plain.shares, abs=1e-5)

    def test_a_far_barrier_or_one_date_changes_nothing(self, market):
        last, plain = [market[1]["steps"]], solved(market, CALL)
        assert_same(solved(market, qh.KnockOut(CALL, below=1, above=1e5)), plain)
        assert_same(solved(market, qh.Asian(CALL, dates=last)), plain)
        assert_same(solved(market, qh.American(CALL, dates=last)), plain)
        assert_same(solved(market, qh.KnockIn(CALL, above=1, dates=[2])), plain)
        assert_same(solved(market, qh.Asian(CALL).at(1)), solved(market, CALL.at(1)))

    def test_a_far_record_leaves_a_line(self, market):
        assert_same(solved(market, qh.LookbackPut(extreme=1e4)), solved(market, qh.Put(1e4)))

    def test_a_function_is_its_polyline(self, market):
        shape = qh.Put(101) + 2 * qh.DigitalCall(104)
        function = lambda s: np.maximum(101 - s, 0) + 2 * (s > 104)  # noqa: E731
        for kind in (qh.American, lambda payoff: qh.KnockOut(payoff, below=93)):
            assert_same(solved(market, kind(function)), solved(market, kind(shape)))

    def test_terms_add_and_scale(self, market):
        terms = [qh.American(qh.Put(98)).at(8), qh.American(qh.Put(103)).at(8), qh.Asian(CALL), PUT]
        factors = [2, -1, 0.5, 3]
        whole = solved(market, sum(f * term for f, term in zip(factors, terms, strict=True)))
        parts = [solved(market, term) for term in terms]
        assert whole.price == pytest.approx(np.dot(factors, [p.price for p in parts]), abs=2e-4)
        assert whole.shares == pytest.approx(np.dot(factors, [p.shares for p in parts]), abs=2e-5)


@pytest.mark.parametrize(
    "model", [qh.BlackScholes(0.05, 0.3), qh.NGarch(2e-6, 0.08, 0.85, 0.8)], ids=["walk", "garch"]
)
def test_a_call_without_dividend_or_premium_is_never_exercised_early(model):
    market = model, dict(spot=100, maturity=15 / 252, steps=15, rate=0.05)
    hedge = solved(market, qh.American(CALL))
    assert_same(hedge, solved(market, CALL))
    assert hedge.exercise_boundary().iloc[:-1].isna().all(axis=None)


def test_an_asians_date_0_fixes_at_the_spot():
    today, given = qh.Asian(CALL, dates=range(41)), qh.Asian(CALL, dates=range(1, 41), fixed=[100])
    one, other = solved(PLAIN, today), solved(PLAIN, given)
    assert_same(one, other)
    assert one.value(2, 103, past=[100, 99]) == pytest.approx(other.value(2, 103, past=[100, 99]))


@pytest.mark.parametrize("market", [PLAIN, GARCH], ids=["walk", "garch"])
@pytest.mark.parametrize(("dates", "fixed"), [([], [104, 110]), ([0], [114])])
def test_an_asian_whose_fixings_are_all_past_is_a_known_amount(market, dates, fixed):
    hedge = solved(market, qh.Asian(CALL, dates=dates, fixed=fixed))
    assert hedge.price == pytest.approx(7 * np.exp(-market[1]["rate"] * market[1]["maturity"]))
    assert (hedge.shares, hedge.rmse) == (0, 0)
    assert qh.compare(hedge, [], paths=50, seed=1).errors.abs().max(axis=None) < 1e-12


def test_a_curved_payoff_is_followed():
    square = lambda s: (s / 10 - 10) ** 2  # noqa: E731
    assert_same(solved(JUMPS, qh.KnockOut(square, below=1)), solved(JUMPS, square))


def test_a_sum_has_a_simulated_rmse_with_its_standard_error():
    both = solved(PLAIN, qh.KnockIn(CALL, below=96) + qh.KnockOut(CALL, below=96))
    error = both.diagnostics.rmse_std_error
    assert 0 < error < 0.01 * both.rmse
    assert both.rmse == pytest.approx(solved(PLAIN, CALL).rmse, abs=4 * error)


@pytest.mark.parametrize("market", [JUMPS, GARCH], ids=["jumps", "garch"])
def test_a_later_date_is_a_contract_that_is_already_running(market):
    past, spot, steps = [100, 103, 98], 99.5, market[1]["steps"]
    state = 0.8e-4 if "state" in market[1] else None
    rest = dict(spot=spot, steps=steps - 3, maturity=market[1]["maturity"] * (1 - 3 / steps))
    for payoff, running in [
        (qh.KnockOut(CALL, below=97), qh.KnockOut(CALL, below=97)),
        (qh.KnockOut(CALL, below=98), 0 * CALL),
        (qh.KnockIn(CALL, above=103), CALL),
        (qh.Asian(PUT), qh.Asian(PUT, fixed=[103, 98, spot])),
        (qh.LookbackPut(), qh.LookbackPut(extreme=103)),
        (qh.LookbackPut(101), qh.LookbackPut(101, extreme=98)),
        (qh.American(PUT), qh.American(PUT)),
    ]:
        hedge, fresh = solved(market, payoff), solved(market, running, **rest, state=state)
        assert hedge.value(3, spot, state, past=past) == pytest.approx(fresh.price, abs=1e-4)
        held = hedge.position(3, spot, state=state, past=past)
        assert held == pytest.approx(fresh.shares, abs=2e-5)


def test_pasts_are_vectorised_and_the_last_value_is_what_is_due():
    hedge = solved(PLAIN, qh.Asian(CALL), steps=2)
    past = [[100, 104], [100, 90]]
    assert hedge.value(2, 102, past=past) == pytest.approx([3, 0])
    assert hedge.value(2, [[98], [120]], past=past) == pytest.approx(np.array([[1, 0], [12, 5]]))


def test_the_exercise_boundary_parts_exercise_from_going_on():
    hedge = solved(PLAIN, qh.American(qh.Put(105)))
    boundary = hedge.exercise_boundary()
    assert boundary["above"].isna().all()
    assert boundary["below"].is_monotonic_increasing
    assert boundary["below"].iloc[-1] == pytest.approx(105)
    edge, past = boundary["below"][30], [100] * 30
    assert hedge.value(30, edge + 1e-4, past=past) == pytest.approx(105 - edge, abs=2e-4)
    assert hedge.value(30, edge - 1e-4, past=past) == 0
    assert not hedge.exercise_today
    assert solved(PLAIN, qh.American(qh.Put(130))).exercise_today


def test_a_ledger_shows_the_payment_and_then_nothing_is_owed():
    hedge = solved(neutral(0.2, 0, 0.1, 4), qh.KnockOut(CALL, below=97, rebate=0.5))
    ledger = hedge.replay([100, 99, 97, 103, 110])
    assert ledger["payment"].tolist() == [0, 0, 0.5, 0, 0]
    assert ledger["value"][2:].tolist() == [0, 0, 0]
    assert ledger["shares"][2:].to_numpy() == pytest.approx(0, abs=1e-12)
    gains = ledger["shares"][:2] @ np.array([-1, -2])
    assert ledger["wealth"][4] == pytest.approx(hedge.price + gains - 0.5)
    assert hedge.replay([100, 99, 97]).equals(ledger[:3])


@pytest.mark.parametrize(
    "payoff",
    [
        qh.KnockOut(CALL, 90, 120, 1, [5, 2]).at(9),
        qh.KnockIn(PUT.at(9), above=104),
        qh.Asian(CALL, fixed=[99]) - qh.LookbackCall(101, 103) + qh.American(PUT, range(1, 9)),
    ],
)
def test_contracts_and_their_hedges_pickle(payoff):
    assert pickle.loads(pickle.dumps(payoff)) == payoff
    hedge = solved(PLAIN, payoff)
    assert pickle.loads(pickle.dumps(hedge)).price == hedge.price


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qh.KnockOut(CALL), "no barrier"),
        (lambda: qh.KnockOut(CALL, below=110, above=90), "give below the lower"),
        (lambda: qh.KnockIn(CALL, below=-1), "below is -1"),
        (lambda: qh.Asian(CALL, dates=[-1, 1]), "dates has -1"),
        (lambda: qh.Asian(CALL, dates=[0, 0, 1]), "0 twice"),
        (lambda: qh.KnockIn(CALL, below=90, dates=[0, 1]), "dates has 0"),
        (lambda: qh.Asian(CALL, dates=[]), "dates is empty"),
        (lambda: qh.Asian(CALL, dates=[3, 3]), "3 twice"),
        (lambda: qh.Asian(CALL, fixed=[np.nan]), "fixed is nan"),
        (lambda: qh.LookbackPut(extreme=0), "extreme is 0"),
        (lambda: qh.American(qh.KnockOut(CALL, below=90)), "American of KnockOut"),
        (lambda: qh.American(CALL.at(3) + PUT), "several dates"),
        (lambda: qh.BestOf(qh.Asian(CALL)), "without a date or a path"),
        (lambda: qh.LookbackPut()(100), "depends on the path"),
        (lambda: solved(PLAIN, qh.KnockOut(CALL, below=100)), "has knocked out"),
        (lambda: solved(PLAIN, qh.KnockIn(CALL, above=95)), "has knocked in"),
        (lambda: solved(PLAIN, qh.American(PUT, dates=[30]).at(20)), "30, after its expiry"),
        (lambda: solved(PLAIN, qh.LookbackPut().at(64)), "after the last date"),
        (lambda: solved(PLAIN, qh.American(PUT), method=qh.Regression()), "cannot take American"),
        (lambda: solved(PLAIN, qh.Asian(CALL)).value(5, 100), "past is missing"),
        (lambda: solved(PLAIN, qh.Asian(CALL)).value(5, 100, past=[100] * 6), "past has 6"),
        (lambda: solved(PLAIN, qh.Asian(CALL)).value(2, 100, past=[100, -1]), "in past is -1"),
        (lambda: solved(PLAIN, CALL).exercise_boundary(), "0 American terms"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_calendar_date_is_told_to_be_a_step():
    dated, model = CALL.at("2019-01-18"), qh.BlackScholes(0, 0.2)
    market = {"spot": 100, "maturity": 1, "steps": 12}
    for attempt in (
        lambda: qh.solve(model, qh.KnockIn(dated, below=90) + CALL, **market),
        lambda: qh.static_hedge(model, CALL, [dated], **market),
        lambda: qh.dynamic_hedge(qh.Heston(None, 2, 0.04, 0.3, -0.5), CALL, [dated], **market),
    ):
        with pytest.raises(ValueError, match=r"2019-01-18.*Deal.*steps from today"):
            attempt()


def test_the_rmse_holds_its_digits_where_short_series_agree_by_chance():
    # Far from Feller's condition, calm variances leave the barrier sharp. The figure is that of a
    # tolerance of 1e-7, which takes too long for a test.
    model, capped = qh.Heston(0.05, 2, 0.05, 0.6, -0.7), qh.KnockOut(CALL, above=110)
    hedge = qh.solve(model, capped, spot=100, maturity=0.25, steps=63, state=0.04)
    assert hedge.rmse == pytest.approx(1.43767, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "days", "payoff", "barrier"),
    [
        (qh.Merton(0.08, 0.15, 1, -0.08, 0.08), 3, qh.Call(300), {"above": 150}),
        (qh.Merton(0.08, 0.15, 1, -0.08, 0.08), 3, qh.Call(300), {"above": 190}),
        (qh.Merton(0.08, 0.15, 1, 0.08, 0.08), 3, qh.Put(33), {"below": 60}),
        (qh.BlackScholes(0.05, 0.3), 10, qh.Call(250), {"above": 130}),
        (qh.BlackScholes(0.05, 0.3), 3, qh.Put(60), {"below": 90}),
    ],
)
def test_a_far_barrier_before_a_strike_out_of_reach_is_worth_nothing(model, days, payoff, barrier):
    for contract in (qh.KnockIn, qh.KnockOut):
        claim = contract(payoff, **barrier)
        hedge = qh.solve(model, claim, spot=100, maturity=days / 252, steps=days)
        assert (hedge.price, hedge.shares) == pytest.approx((0, 0), abs=1e-6)
        assert hedge.rmse < 1e-3


def test_a_tolerance_out_of_reach_warns():
    coin = qh.Empirical([-0.01, 0.01])
    on_a_node = qh.KnockOut(CALL, below=100 * np.exp(-0.02))
    with pytest.warns(qh.AccuracyWarning, match="may be off"):
        qh.solve(coin, on_a_node, spot=100, maturity=8 / 252, steps=8)


@pytest.mark.parametrize("tolerance", [None, 1e-5])
def test_a_state_far_wilder_than_the_start_is_served_too(tolerance):
    model = qh.NGarch(4.7e-6, 0.08, 0.7, 1.5, innovations=qh.StudentT(7, 12))
    market = model, dict(spot=100, maturity=6 / 252, steps=6, method=qh.Convolution(tolerance))
    hedge = solved(market, qh.LookbackPut(), state=1e-4)
    fresh = solved(market, qh.LookbackPut(), state=8e-4)
    assert hedge.value(0, 100, 8e-4) == pytest.approx(fresh.price, abs=100 * (tolerance or 1e-6))


def test_the_window_holds_the_heavy_tails_of_a_garch():
    market = (
        qh.GjrGarch(2e-6, 0.02, 0.88, 0.16),
        dict(spot=100, maturity=0.25, steps=63, state=1e-4),
    )
    far, plain = solved(market, qh.KnockOut(PUT, above=1e4)), solved(market, PUT)
    assert far.price == pytest.approx(plain.price, abs=1e-4)
    assert far.shares == pytest.approx(plain.shares, abs=1e-5)
