"""Heston's and Bates's models themselves: their paths, filter, saved form and errors."""

import pickle

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from heston_twins import exponents

HESTON = qh.Heston(0.06, 3, 0.04, 0.8, -0.7)
BATES = qh.Bates(None, 10, 0.04, 2.5, -0.9, 2, -0.08, 0.05)
MONTH = {"spot": 100, "maturity": 21 / 252, "steps": 21}


@pytest.mark.parametrize("model", [HESTON, BATES], ids=repr)
@pytest.mark.parametrize(("years", "state"), [(1 / 252, 0.0), (1 / 252, 0.03), (0.25, 0.1)])
def test_a_step_has_the_joint_transform(model, years, state):
    paths = qh.simulate(model, spot=1, maturity=years, steps=1, state=state, paths=60_000, seed=3)
    returns = np.log(paths.prices[:, 1]) - (model.mu or 0) * years
    size = np.sqrt(years * (state + model.kappa * model.theta * years))
    for z, last in [(1, 0), (1j / size, 0), (3j / size, 0), (-1j / size, -years / size**2)]:
        a, b = exponents(model, z, years, last)
        draws = np.exp(z * returns + last * paths.states[:, 1])
        assert abs(draws.mean() - np.exp(a + b * state)) < 4 * draws.std() / np.sqrt(len(draws))


@pytest.mark.parametrize("model", [HESTON, BATES], ids=repr)
def test_the_filter_follows_the_variance_from_past_prices_alone(model):
    paths = qh.simulate(model, spot=100, maturity=20, steps=5040, paths=1, seed=1)
    prices, truth = paths.prices[0], paths.states[0]
    estimate = model.filter(prices)
    rival = pd.Series(252 * np.diff(np.log(prices)) ** 2).ewm(alpha=0.06).mean()
    assert np.mean((estimate - truth) ** 2) < 0.6 * np.mean((rival - truth[1:]) ** 2)
    assert estimate.mean() == pytest.approx(truth.mean(), rel=0.2)
    assert model.filter(prices[:100]).tolist() == estimate[:100].tolist()


@pytest.mark.parametrize("model", [HESTON, BATES], ids=repr)
def test_it_is_saved_and_pickled(model, tmp_path):
    qh.save(model, tmp_path / "model.json")
    assert qh.load(tmp_path / "model.json") == model == pickle.loads(pickle.dumps(model))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"theta": -0.04}, "theta is -0.04"),
        ({"kappa": 0}, "kappa is 0"),
        ({"sigma": float("nan")}, "sigma is nan"),
        ({"rho": -70}, "rho is -70"),
        ({"intensity": -1}, "intensity is -1"),
    ],
)
def test_a_bad_parameter_is_named(change, words):
    with pytest.raises(ValueError, match=words):
        qh.Bates(**BATES._arguments | change)


def test_a_negative_variance_is_named():
    hedge = qh.solve(HESTON, qh.Call(100), spot=100, maturity=0.1, steps=2)
    for use in (
        lambda: qh.solve(HESTON, qh.Call(100), state=-0.01, **MONTH),
        lambda: qh.simulate(HESTON, paths=1, state=-0.01, **MONTH),
        lambda: hedge.position(1, 100, state=[0.04, -0.01]),
        lambda: HESTON.filter([100, 101], state=-0.01),
    ):
        with pytest.raises(ValueError, match=r"state is -0\.01.*never negative"):
            use()


def test_the_end_of_the_second_moment_is_named():
    # The exponent of E[S²] solves b' = 2 b² + 1 here, and that tangent ends at π / √8 years.
    model = qh.Heston(None, 2, 0.04, 2, 0.5)
    with pytest.raises(ValueError, match=r"no second moment from 1\.11 years"):
        qh.solve(model, qh.Call(100), spot=100, maturity=1.2, steps=4)


def test_a_fit_to_prices_points_to_calibrate():
    prices = qh.simulate(HESTON, spot=100, maturity=2, steps=504, paths=1, seed=1).prices[0]
    with pytest.raises(ValueError, match="use calibrate"):
        qh.fit(prices, "heston")


@pytest.mark.parametrize("method", [qh.MonteCarloGrid(), qh.Regression()], ids=repr)
def test_other_methods_name_the_one_that_takes_it(method):
    with pytest.raises(ValueError, match="use Convolution"):
        qh.solve(HESTON, qh.Call(100), method=method, **MONTH)
