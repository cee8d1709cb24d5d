"""Queries after date 0, in bulk, at maturity and far from the grid."""

import warnings

import numpy as np
import pytest

import quadhedge as qh
from exact_rows import ROWS, TWO_REGIMES
from hedge_twins import on_lattice

ROUGH = {"variance gamma", "S&P 500", "lattice", "small tree"}


def states_of(row):
    if isinstance(row.model, qh.RegimeSwitching):
        return [1, [0.3, 0.7]]
    if "hidden" in repr(row.model):
        return [[0.02, 0.98], [1.0, 0.0]]
    if hasattr(row.model, "omega"):
        return [4e-5, 8e-4]
    return [None]


@pytest.mark.parametrize("name", [name for name in ROWS if name not in ("stressed", "leverage")])
def test_a_later_date_equals_a_fresh_solve(name):
    row = ROWS[name]
    hedge = qh.solve(row.model, row.payoff, **row.market)
    tolerance = 1e-4 if name in ROUGH else 1e-6
    for left in (2 if name == "S&P 500" else 1, hedge.steps // 2):
        step, maturity = hedge.steps - left, hedge.maturity * left / hedge.steps
        spots = hedge.spot * np.exp(np.linspace(-1, 1, 301) * 0.8 * np.sqrt(hedge.maturity))
        for state, i in zip(states_of(row) * 3, (150, 147, 170, 0, 300), strict=False):
            market = row.market | dict(spot=spots[i], maturity=maturity, steps=left, state=state)
            fresh = qh.solve(row.model, row.payoff, **market)
            for at, pick in ((spots, i), (spots[i : i + 1], 0)):
                value = hedge.value(step, at, state)[pick]
                assert value == pytest.approx(fresh.price, abs=tolerance * hedge.spot)
                held = hedge.position(step, at, state=state)[pick]
                assert held == pytest.approx(fresh.shares, abs=10 * tolerance)


@pytest.mark.parametrize("name", ["Black-Scholes", "variance gamma", "calm", "NGARCH"])
def test_far_away_a_call_is_a_forward_or_nothing(name):
    row = ROWS[name]
    hedge = qh.solve(row.model, row.payoff, **row.market)
    spots = np.array([1e-200, 1e-6, 1e7, 1e200])
    forward = spots - 100 * np.exp(-row.market["rate"] * hedge.maturity * (1 - 3 / hedge.steps))
    assert hedge.value(3, spots) == pytest.approx(np.maximum(forward, 0), rel=1e-12)
    assert hedge.position(3, spots) == pytest.approx([0, 0, 1, 1], abs=1e-12)
    assert np.array_equal(hedge.value(hedge.steps, spots), row.payoff(spots))


def test_a_state_beyond_the_range_warns_and_stays_sensible():
    row = ROWS["NGARCH"]
    hedge = qh.solve(row.model, row.payoff, **row.market)
    low, high = hedge.diagnostics.state_range
    with pytest.warns(qh.AccuracyWarning, match="2 of the points"):
        values = hedge.value(5, 100, [1e-30, low, high, 0.05])
    assert 0 < values[0] <= values[1] < values[2] < values[3] < 100


@pytest.mark.simd
def test_states_by_point_equal_one_query_each():
    rng = np.random.default_rng(0)
    spots, wealth = rng.uniform(80, 120, 400), rng.uniform(0, 10, 400)
    for name, states in (
        ("NGARCH", rng.uniform(5e-5, 1e-3, 400)),
        ("calm", rng.integers(0, 2, 400)),
        ("hidden", rng.dirichlet([1, 1], 400)),
    ):
        hedge = qh.solve(ROWS[name].model, ROWS[name].payoff, **ROWS[name].market)
        each = [hedge.position(7, *point) for point in zip(spots, wealth, states, strict=True)]
        assert hedge.position(7, spots, wealth, states) == pytest.approx(each, abs=1e-7)
        parts = hedge.coefficients(7, spots, states)
        assert parts.alpha - parts.b * wealth == pytest.approx(each, abs=1e-7)


def test_a_small_budget_changes_nothing_until_it_runs_out():
    market = dict(spot=100, maturity=4, steps=1008, rate=0.03)
    whole = qh.solve(TWO_REGIMES, qh.Call(100), **market)
    lean = qh.solve(TWO_REGIMES, qh.Call(100), **market, memory_budget=1e6)
    assert (lean.price, lean.value(700, 90)) == (whole.price, whole.value(700, 90))
    assert lean.rmse == pytest.approx(whole.rmse, rel=1e-9)
    with pytest.raises(ValueError, match="memory_budget"):
        for step in range(1008):
            lean.value(step, 100)


def test_a_digital_struck_on_a_node_of_a_lattice_warns():
    row = ROWS["lattice"]
    with pytest.warns(qh.AccuracyWarning, match="price may be off"):
        qh.solve(row.model, qh.DigitalCall(100), **row.market)
    between = qh.solve(row.model, qh.DigitalCall(101), **row.market)
    twin = on_lattice(row.model.weights[::-1], -0.06, 0.02, between.payoff, **row.market)
    assert between.price == pytest.approx(twin.price, abs=1e-5)
    assert between.rmse == pytest.approx(twin.rmse, rel=1e-3)


def test_a_jump_that_no_grid_resolves_warns():
    """One step of variance gamma piles its mass on one point, here the strike."""
    model = qh.VarianceGamma(0.02, 0.2, 1)
    hedge = qh.solve(model, qh.DigitalCall(100), spot=100, maturity=2, steps=100)
    with pytest.warns(qh.AccuracyWarning, match="date 99"):
        hedge.value(99, 100)
    market = dict(spot=100, maturity=0.01, steps=1)
    with pytest.warns(qh.AccuracyWarning, match="price may be off"):
        qh.solve(model, qh.DigitalCall(100 * np.exp(0.01 * (0.02 + np.log(0.98)))), **market)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert qh.solve(model, qh.DigitalCall(105), **market).price < 0.02
