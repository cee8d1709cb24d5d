"""Ordinary input gives a finite result, and wild input gives that or a clear error."""

import contextlib
import re

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import quadhedge as qh
from quadhedge._hedging.methods import Method
from stress_cases import MODELS, WILD, markets, number, payoffs

pytestmark = [
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.filterwarnings("ignore::quadhedge.AccuracyWarning"),
    pytest.mark.filterwarnings("error::RuntimeWarning:quadhedge"),
]
GRID = qh.MonteCarloGrid(1000, price_points=24, variance_points=8)


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


@contextlib.contextmanager
def or_a_clear_error(wild):
    """One that says what is wrong, and after a colon what to do. No library's does."""
    try:
        yield
    except (ValueError, TypeError) as error:
        clear = re.search(r"\w.*: \w+ \w+", str(error))
        if not wild or not clear or re.search("std::|incompat", str(error)):
            raise


def assert_finite(*results):
    for result in results:
        assert np.isfinite(result).all()


def try_a_hedge(hedge, away, wealth, wild):
    assert_finite(hedge.price, hedge.shares, hedge.diagnostics.error)
    last, spots = hedge.steps - 1, np.multiply.outer([1, 1.1, away], np.array(hedge.spot))
    with or_a_clear_error(wild):
        assert_finite(hedge.value(last // 2, spots), hedge.position(last, spots, wealth))
    with or_a_clear_error(wild):
        coefficients = hedge.coefficients(0, spots)
        assert_finite(*coefficients)
        assert np.all((coefficients.gamma >= 0) & (coefficients.gamma <= 1 + 1e-6))
    with or_a_clear_error(wild):
        assert 0 <= hedge.rmse < np.inf
    with or_a_clear_error(wild):
        others = [qh.DeltaHedge("forecast")] if hedge.model.assets == 1 else []
        study = qh.compare(hedge, others, paths=20, seed=1)
        assert_finite(study.errors.to_numpy(), study.stats.to_numpy(), study.turnover.to_numpy())


@pytest.mark.parametrize(
    ("kind", "method", "examples"),
    [
        ("random walk", None, 30),
        ("regimes", None, 12),
        ("garch", None, 16),
        ("two assets", qh.Convolution(1e-3), 4),
        ("random walk", GRID, 30),
        ("seen regimes", GRID, 20),
        ("garch", GRID, 20),
        ("two assets", GRID, 8),
        ("two assets", qh.Regression(16384), 6),
    ],
    ids=lambda x: type(x).__name__ if isinstance(x, Method) else None,
)
def test_solve_and_all_that_follows(kind, method, examples):
    tame = []

    @seeded(examples)
    @given(MODELS[kind], payoffs(), markets(kind), st.none() | number(0, 9), number(0.1, 9), WILD)
    def check(make_model, make_payoff, market, capital, away, wild):
        hedge = None
        with or_a_clear_error(wild):
            model = make_model()
            payoff = make_payoff(np.ravel(market["spot"])[0].item(), model.assets)
            hedge = qh.solve(model, payoff, **market, capital=capital, method=method)
        tame.append(not wild)
        if hedge is not None:
            try_a_hedge(hedge, away, capital, wild)

    check()
    assert sum(tame) >= examples / 4


@pytest.mark.parametrize("kind", MODELS)
def test_simulate_and_filter(kind):
    drawn = []

    @seeded(60)
    @given(MODELS[kind], markets(kind), number(0.5, 2), WILD)
    def check(make_model, market, shock, wild):
        with or_a_clear_error(wild):
            model = make_model()
            paths = qh.simulate(model, **market, paths=9, seed=1)
            assert np.all((paths.prices > 0) & (paths.prices < np.inf))
            drawn.append(model)
            if paths.states is not None:
                prices = paths.prices[0].copy()
                prices[-1] = float(prices[-1]) * shock
                states = model.filter(prices, state=market["state"], rate=market["rate"])
                assert_finite(paths.states, states)
                assert np.all(states > 0 if kind == "garch" else np.isclose(states.sum(-1), 1))

    check()
    assert len(drawn) >= 15
