"""What goes wrong with fits is either prevented or reported."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import model_twins as twins
import quadhedge as qh
from model_samples import CALM, TWO_REGIMES, WILD
from quadhedge._models import regimes
from quadhedge._models.registry import estimators

# The adaptive model has no search, and tests of its own.
MODEL_NAMES = [*(name for name in estimators() if name != "adaptive"), "auto"]

NAMES = [name for name in MODEL_NAMES if name != "auto"]
PRICES = twins.index_closes("sp500")[2400:3000]
RETURNS = twins.log_returns_of(PRICES)
NOISE = np.random.RandomState(1).normal(0, 0.01, 400)


def with_stale(returns, rows):
    returns = returns.copy()
    returns[rows] = 0
    return twins.prices_from(returns)


@pytest.mark.parametrize("name", NAMES)
def test_the_unit_of_the_prices_changes_nothing(name):
    one, other = (qh.fit(PRICES[200:] * unit, name) for unit in (1, 1.234e-7))
    assert other.loglik == pytest.approx(one.loglik, abs=1e-5)
    assert_allclose((other.params - one.params) / one.std_errors, 0, atol=1e-3)


def test_nor_does_it_where_equal_returns_hold_the_peak_of_a_variance_gamma():
    prices = with_stale(RETURNS, slice(0, None, 3))
    with pytest.warns(qh.ConvergenceWarning, match="nu reached its bound"):
        one, other = (qh.fit(prices * unit, "variance-gamma") for unit in (1, 1234.567))
    assert one.model.nu < 2 / 252
    assert other.loglik == pytest.approx(one.loglik, abs=1e-4)


@pytest.mark.parametrize("name", ["gjr", "nig", "regimes"])
def test_small_returns_are_fitted_as_well_as_large_ones(name):
    options = {"mean": "constant"} if name == "gjr" else {}
    large, small = (qh.fit(twins.prices_from(RETURNS / k), name, **options) for k in (1, 1000))
    assert small.loglik == pytest.approx(large.loglik + len(RETURNS) * np.log(1000), abs=1e-3)


@pytest.mark.parametrize("laws", [(CALM, WILD), (WILD, CALM)])
def test_regimes_are_sorted_by_volatility_on_every_run(laws):
    truth = qh.RegimeSwitching(TWO_REGIMES.transition, laws)
    prices = twins.prices_from(twins.draw(truth, 1000, seed=3))
    model = qh.fit(prices, "regimes").model
    assert_allclose([law.sigma for law in model.regimes], [0.1, 0.3], rtol=0.15)
    assert qh.fit(prices, "regimes").model == model


def test_three_regimes_are_sorted_too():
    model = qh.fit(PRICES, "regimes", regimes=3, starts=3).model
    assert (np.diff([law.sigma for law in model.regimes]) > 0.03).all()


def test_no_regime_collapses_on_a_few_equal_returns():
    clean = qh.fit(PRICES, "regimes").model
    stale = qh.fit(with_stale(RETURNS, [*range(300, 308), 20, 450, 500]), "regimes")
    assert stale.converged
    assert stale.model.regimes[0].sigma == pytest.approx(clean.regimes[0].sigma, rel=0.1)


def test_a_regime_of_many_equal_returns_keeps_a_floor_and_is_reported():
    with pytest.warns(qh.ConvergenceWarning, match="a regime collapses"):
        result = qh.fit(with_stale(NOISE, slice(100, 200)), "regimes", starts=2)
    assert not result.converged
    assert result.model.regimes[0].sigma > 0.01


@pytest.mark.parametrize(
    ("name", "prices", "reason"),
    [
        ("garch", twins.prices_from(NOISE * np.geomspace(0.05, 3, 400)), "persistence reached"),
        ("merton", with_stale(NOISE, slice(0, None, 3)), "sigma collapses"),
        ("nig", with_stale(NOISE, np.arange(400) % 4 > 0), "collapses on equal returns"),
        ("regimes", twins.prices_from([*NOISE, -0.5]), "almost none of the returns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fit_that_a_bound_holds_is_not_converged(name, prices, reason):
    with pytest.warns(qh.ConvergenceWarning, match=reason):
        result = qh.fit(prices, name)
    assert not result.converged
    assert "NOT CONVERGED" in str(result)
    assert np.isfinite(result.params).all()
    assert not result.std_errors.isna().any()


@pytest.mark.parametrize("name", ["ngarch", "nig", "merton", "regimes"])
def test_an_optimiser_that_gives_up_is_not_believed(name, monkeypatch):
    monkeypatch.setattr("scipy.optimize.minimize", lambda *_, **__: None)
    monkeypatch.setattr(regimes, "_EM_STEPS", 2)
    with pytest.warns(qh.ConvergenceWarning, match="still rises"):
        assert not qh.fit(PRICES, name).converged


def test_auto_passes_over_fits_that_did_not_converge():
    result = qh.fit(with_stale(NOISE[:300], slice(0, None, 3)), "auto", starts=1)
    assert result.converged
    assert result.ranking["bic"].min() < result.bic


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_too_little_data_is_refused(name):
    with pytest.raises(ValueError, match="3 returns, too few.*at least"):
        qh.fit(PRICES[:4], name)


@pytest.mark.parametrize("name", ["black-scholes", "empirical", "nig", "regimes", "egarch"])
def test_little_data_is_reported(name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = qh.fit(PRICES[: 62 if name == "regimes" else 55], name)
    assert "too few for a reliable" in str(caught[0].message)
    assert caught[0].filename == __file__
    assert "too few for a reliable" in str(result)


@pytest.mark.parametrize(
    "rows", [np.r_[0:200, 300:600], np.r_[0:100:5, 100:600]], ids=["a gap", "weekly at first"]
)
def test_uneven_dates_are_reported(rows):
    with pytest.warns(UserWarning, match="the spacing of the dates changes"):
        qh.fit(PRICES.iloc[rows], "black-scholes")


def test_a_variance_at_its_cap_is_reported():
    with pytest.warns(UserWarning, match="held at its cap of 0.002"):
        qh.fit(PRICES, "garch", max_variance=0.002)


def changed(row, value):
    return PRICES.mask(np.arange(len(PRICES)) == row, value)


PAIR = twins.both_indices()[:300]
MINUTES = PRICES.set_axis(pd.date_range("2024-03-08", periods=600, freq="5min"))
BAD_INPUT = [
    (changed(3, np.nan), "garch", {}, ValueError, "nan at 2008-07-24: drop the missing"),
    (changed(3, 0).to_numpy(), "garch", {}, ValueError, "0.0 in row 3: every price"),
    (RETURNS, "garch", {}, ValueError, "looks like returns"),
    (np.exp(RETURNS), "garch", {}, ValueError, "looks like returns"),
    ([100] * 300, "garch", {}, ValueError, "volatility is zero"),
    (1.001 ** np.arange(300), "auto", {}, ValueError, "volatility is zero"),
    ([], "garch", {}, ValueError, "too few"),
    ("prices.csv", "garch", {}, TypeError, "read_prices"),
    (pd.concat([PRICES, 2 * PRICES[-1:]]), "nig", {}, ValueError, "two different prices on"),
    (MINUTES, "nig", {}, ValueError, "5 minutes apart.*give period="),
    (PAIR, "garch", {}, ValueError, "2 columns, but 'garch' is fitted to one asset"),
    (PAIR.assign(x=2 * PAIR.sp500), "regimes", {}, ValueError, "sp500, x of prices move as one"),
    (PAIR.set_axis(["High", "Low"], axis=1), "regimes", {}, ValueError, "describe one asset"),
    (PRICES, "sabr", {}, ValueError, "model is 'sabr': give one of"),
    (PRICES, "heston", {}, ValueError, "model is 'heston'.*use calibrate"),
    (PRICES, CALM, {}, TypeError, "give one of"),
    (PRICES, "nig", {"regimes": 2}, TypeError, "regimes is not an option of 'nig'"),
    (PRICES, "regimes", {"regimes": 33}, ValueError, "regimes is 33: give 1 to 32"),
    (PRICES, "regimes", {"regimes": 2.5}, TypeError, "regimes is 2.5"),
    (PRICES, "garch", {"mean": "zero"}, ValueError, "'premium' or 'constant'"),
    (PRICES, "garch", {"innovations": "ged"}, ValueError, "innovations is 'ged'"),
    (PRICES, "garch", {"rate": np.nan}, ValueError, "rate has nan"),
    (PRICES, "garch", {"rate": [0, 0]}, ValueError, r"one per return \(599\)"),
    (PRICES, "garch", {"period": 0}, ValueError, "period is 0"),
]


@pytest.mark.parametrize(
    ("prices", "name", "options", "error", "message"), BAD_INPUT, ids=range(len(BAD_INPUT))
)
def test_bad_input(prices, name, options, error, message):
    with pytest.raises(error, match=message):
        qh.fit(prices, name, **options)
