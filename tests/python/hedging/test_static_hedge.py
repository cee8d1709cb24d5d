"""Static hedges: their covariance against other computations, and their choice by brute force."""

import itertools
import pickle

import numpy as np
import pytest
from scipy import optimize

import quadhedge as qh
from book_twins import JUMPS, PLAIN, REGIMES, least_squares

GARCH = qh.NGarch(2.4e-6, 0.075, 0.778, 1.34, risk_premium=0.04)
BOOK = 2 * qh.Put(93).at(8) - qh.Call(104).at(13) + qh.Put(99)
CHAIN = [qh.Put(strike).at(date) for date in (8, 17, 26) for strike in (88, 95, 101, 107)]


def days(count, **more):
    return dict(spot=100, maturity=count / 252, steps=count, **more)


def under_jumps(payoff, instruments, **options):
    return qh.static_hedge(JUMPS.model, payoff, instruments, **options, **JUMPS.market)


def test_two_legs_by_quadrature():
    best = under_jumps(qh.Put(95), [qh.Put(88), qh.Call(102)])
    assert best.quantities == pytest.approx([0.690045, 0.489011], abs=2e-6)
    assert np.sqrt(best.covariance[0, 0]) == pytest.approx(1.791464, abs=2e-6)
    figures = best.hedge.price, best.hedge.shares, best.hedge.rmse
    assert figures == pytest.approx((-0.1101838, -0.4381380, 0.595252), abs=2e-6)
    assert best.paths is None


def test_the_covariance_on_every_path():
    returns, chances = [-0.031, 0.004, 0.027], [0.25, 0.35, 0.4]
    market = days(5, rate=[0.1, 0.5, 0, 0.3, 0.2], dividend=0.1)
    claims = [{2: qh.Put(101.1), 5: qh.Call(98.2)}, {3: qh.Call(99.4)}, {5: qh.Put(103)}]
    payoff, *instruments = (sum(f.at(k) for k, f in claim.items()) for claim in claims)
    best = qh.static_hedge(qh.Empirical(returns, chances), payoff, instruments, **market)
    twin = least_squares(returns, chances, claims, **market).covariance
    assert best.covariance == pytest.approx(twin, abs=5e-3 * twin[0, 0])


@pytest.mark.parametrize(
    ("model", "state"),
    [
        (GARCH, 2e-4),
        (REGIMES.model, [0.5, 0.5]),
        (REGIMES.model.hidden(), [0.5, 0.5]),
        (qh.BlackScholes(1.5, 0.2), None),
    ],
    ids=["garch", "regimes", "hidden", "large drift"],
)
def test_the_covariance_gives_the_rmse_of_any_sum(model, state):
    claims = [
        qh.Put(97) + qh.DigitalCall(101.3).at(5) - qh.Call(102).at(3) + qh.Put(99).at(7),
        qh.Put(99).at(1),
        qh.DigitalCall(101).at(5),
        (qh.Call(1) * 0 + (lambda s: np.sqrt(np.maximum(s, 101)))).at(8),
    ]
    market = days(12, state=state, rate=0.04)
    covariance = qh.static_hedge(model, claims[0], claims[1:], **market).covariance
    weights = np.random.default_rng(1).normal(size=(3, 4)) / np.sqrt(np.diag(covariance))
    sums = [sum(w * claim for w, claim in zip(row, claims, strict=True)) for row in weights]
    for row, hedge in zip(weights, qh.solve_many(model, sums, **market), strict=True):
        assert np.sqrt(row @ covariance @ row) == pytest.approx(hedge.rmse, rel=1e-4)


def test_parity_gives_no_huge_opposite_quantities():
    twins = [qh.Put(88), qh.Call(88), qh.Call(102), -3 * qh.Put(102), qh.Call(90) - qh.Put(90)]
    best = under_jumps(qh.Put(95), twins)
    assert best.quantities == pytest.approx([0.690045, 0, 0.489011, 0, 0], abs=2e-6)
    cheaper = under_jumps(qh.Put(95), twins, spreads=[0.02, 0.01, 0.01, 0.02, 0])
    assert np.sign(cheaper.quantities).tolist() == [0, 1, 0, -1, 0]


def test_a_payoff_made_of_the_instruments_is_bought_back():
    chain = [kind(strike) for strike in range(80, 121) for kind in (qh.Call, qh.Put)]
    owed = 3 * qh.Put(95) - qh.Call(104)
    for most in (None, 2, 5):
        best = qh.static_hedge(GARCH, owed, chain, most=most, **days(10))
        by_strike = best.quantities.reshape(-1, 2).sum(1)
        assert by_strike == pytest.approx(3 * np.eye(41)[15] - np.eye(41)[24], abs=1e-3)
        assert best.hedge.rmse < 1e-4


def objective(covariance, quantities, spreads, aversion):
    left = np.r_[1, -quantities]
    return spreads @ np.abs(quantities) + aversion / 2 * left @ covariance @ left


def least_objective(covariance, used, spreads, aversion):
    """By non-negative least squares in what is bought and what is sold."""
    used = np.array(used)
    block, cross = covariance[1:, 1:][np.ix_(used, used)], covariance[0, 1:][used]
    both = np.block([[block, -block], [-block, block]]) + 1e-10 * np.eye(2 * len(used))
    root = np.linalg.cholesky(both)
    target = np.linalg.solve(root, np.r_[cross, -cross] - np.tile(spreads[used], 2) / aversion)
    quantities = np.zeros(len(spreads))
    quantities[used] = np.subtract(*optimize.nnls(root.T, target)[0].reshape(2, -1))
    return objective(covariance, quantities, spreads, aversion)


@pytest.mark.parametrize("spread", [0, 0.02, 0.3])
@pytest.mark.parametrize("most", [1, 2, 3, None])
def test_the_choice_is_the_best_of_all_subsets(most, spread):
    spreads = spread * np.random.default_rng(0).uniform(0.2, 1, len(CHAIN))
    best = under_jumps(BOOK, CHAIN, most=most, spreads=spreads, risk_aversion=0.7)
    subsets = itertools.combinations(range(len(CHAIN)), most or len(CHAIN))
    least = min(least_objective(best.covariance, used, spreads, 0.7) for used in subsets)
    assert objective(best.covariance, best.quantities, spreads, 0.7) == pytest.approx(least, 1e-6)
    assert np.count_nonzero(best.quantities) <= (most or len(CHAIN))


def test_more_legs_of_a_long_chain_never_do_worse():
    chain = [qh.Put(strike).at(date) for date in (5, 10, 20, 26) for strike in range(70, 120)]
    best = under_jumps(BOOK, chain, most=0, spreads=0.001)
    assert not best.quantities.any()
    aversion, spreads = 1 / best.hedge.rmse, np.full(len(chain), 0.001)
    limits = (0, 1, 3, 5, 6, None)
    choices = [under_jumps(BOOK, chain, most=most, spreads=0.001).quantities for most in limits]
    costs = [objective(best.covariance, q, spreads, aversion) for q in choices]
    assert [np.count_nonzero(q) for q in choices[:-1]] == [0, 1, 3, 5, 6]
    assert np.all(np.diff(costs) < 0)


def test_the_default_aversion_makes_the_choice_scale_with_the_book():
    one, many = (under_jumps(size * BOOK, CHAIN, spreads=0.05) for size in (1, 1e6))
    assert many.quantities == pytest.approx(1e6 * one.quantities, rel=1e-6)
    assert not under_jumps(BOOK, CHAIN, spreads=10).quantities.any()


def test_a_barrier_is_hedged_on_simulated_paths():
    legs, market = [qh.Call(100), qh.Call(106), qh.Call(110)], days(10)
    far = qh.static_hedge(PLAIN.model, qh.KnockOut(qh.Call(103), above=900), legs, **market)
    plain = qh.static_hedge(PLAIN.model, qh.Call(103), legs, **market)
    assert far.paths > 10_000
    assert far.covariance == pytest.approx(plain.covariance, abs=0.03 * plain.covariance[0, 0])
    near = qh.static_hedge(PLAIN.model, qh.KnockOut(qh.Call(100), above=108), legs, **market)
    left = np.r_[1, -near.quantities]
    assert near.hedge.rmse == pytest.approx(np.sqrt(left @ near.covariance @ left), rel=0.03)
    assert near.hedge.rmse < 0.97 * np.sqrt(near.covariance[0, 0])


def test_a_result_prints_and_pickles():
    best = under_jumps(qh.Put(95), [qh.Put(88), qh.Call(88), qh.Call(102)])
    assert "2 of 3 instruments" in repr(best)
    assert "Call(strike=102.0)" in best._repr_html_()
    assert repr(pickle.loads(pickle.dumps(best))) == repr(best)
    assert under_jumps(qh.Put(95), []).hedge.rmse == pytest.approx(1.791464)


@pytest.mark.parametrize(
    ("instruments", "options", "message"),
    [
        (qh.Put(90), {}, "give a list of payoffs"),
        ([qh.Put(90), 95], {}, r"instruments\[1\] is 95"),
        ([qh.Put(90).at(27)], {}, "after the last date"),
        (CHAIN, {"most": -1}, "most is -1"),
        (CHAIN, {"most": 1.5}, "most is 1.5"),
        (CHAIN, {"spreads": [0.1, 0.2]}, "each of the 12 instruments"),
        (CHAIN, {"spreads": [0.1]}, "each of the 12 instruments"),
        (CHAIN, {"spreads": -0.1}, "spreads is -0.1"),
        (CHAIN, {"spreads": np.nan}, "spreads is nan"),
        (CHAIN, {"spreads": 0.1, "risk_aversion": 0}, "risk_aversion is 0"),
        (CHAIN, {"method": qh.Convolution(0.5)}, "tolerance is 0.5"),
    ],
)
def test_bad_input_is_named(instruments, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        under_jumps(BOOK, instruments, **options)


@pytest.mark.parametrize("count", [3000, 6000])
def test_thousands_of_instruments_keep_to_the_memory_budget(count):
    puts = [qh.Put(strike) for strike in np.linspace(80, 120, count)]
    market = {"spot": 100, "maturity": 0.1, "steps": 5, "memory_budget": 1e8}
    with pytest.raises(ValueError, match=r"the covariance.* give fewer.*memory_budget"):
        qh.static_hedge(qh.BlackScholes(0, 0.2), qh.Call(100), puts, **market)
