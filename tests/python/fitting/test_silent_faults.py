"""Inputs that would give a wrong model quietly get an error or a warning that names the cause."""

import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from arch import arch_model
from hmmlearn.hmm import GaussianHMM
from hmmlearn.vhmm import VariationalGaussianHMM
from scipy import integrate, stats

import quadhedge as qh
from model_samples import CALM, MODELS
from model_twins import prices_from
from quadhedge._models.registry import estimators

MARKET = {"spot": 100, "maturity": 5 / 252, "steps": 5}
NOISE = np.random.RandomState(0).normal(0, 0.01, 400)


def masked(values):
    return np.ma.masked_array(values, np.arange(np.size(values)) == 1)


def hedge():
    return qh.solve(CALM, qh.Call(100), **MARKET)


@pytest.mark.parametrize(
    "use",
    [
        lambda: qh.Empirical(masked([0.01, 0.5, -0.01])),
        lambda: qh.Empirical([0.01, 0.02, -0.01], masked([1, 9, 1])),
        lambda: qh.Empirical([masked([0.01, 0.5]), [-0.01, 0.01], [0.0, -0.02]]),
        lambda: qh.Empirical([0.01, np.ma.masked, -0.01]),
        lambda: qh.NGarch(2e-6, 0.1, 0.8, innovations=masked([1, 50, -1, 0.5])),
        lambda: MODELS["ngarch"].filter(masked([100, 1, 101])),
        lambda: qh.fit(masked(prices_from(NOISE)), "black-scholes"),
        lambda: qh.solve(CALM, qh.Call(100), **MARKET, rate=masked([0, 0.9, 0, 0, 0])),
        lambda: qh.solve(CALM, lambda s: np.ma.sqrt(s - 100), **MARKET),
        lambda: qh.Call(100)(masked([90, 110])),
        lambda: hedge().position(1, masked([99, 101])),
        lambda: hedge().replay(masked([100, 50, 101, 102, 101, 100])),
        lambda: qh.solve_tree([-1, 0, 0], [1, 0.5, 0.5], masked([100, 110, 90]), qh.Call(100)),
    ],
)
def test_a_mask_is_never_ignored(use):
    with pytest.raises(ValueError, match="mask"):
        use()


def test_a_mask_that_hides_nothing_changes_nothing():
    returns = [0.01, -0.01, 0.02]
    assert qh.Empirical(np.ma.masked_greater(returns, 0.4)) == qh.Empirical(returns)


class Bare(qh.Model):
    pass


class WithParameters(qh.Model):
    def __init__(self):
        self.sigma = 0.2


@pytest.mark.parametrize("kind", [Bare, WithParameters])
@pytest.mark.parametrize(
    "use",
    [
        lambda model: qh.solve(model, qh.Call(100), **MARKET),
        lambda model: qh.simulate(model, **MARKET, paths=2),
        lambda model: qh.RegimeSwitching([[1]], [model]),
        lambda model: model.filter([100, 101]),
    ],
)
def test_a_subclass_of_model_is_shown_the_ways_to_a_model_of_its_own(kind, use):
    with pytest.raises(TypeError, match="Empirical.*GarchType.*solve_tree"):
        use(kind())


def test_a_subclass_of_payoff_is_pointed_to_functions():
    class Mine(qh.Payoff):
        pass

    with pytest.raises(TypeError, match="function of the final price"):
        qh.solve(CALM, Mine(), **MARKET)


def test_a_subclass_of_a_real_model_still_works():
    class Driftless(qh.BlackScholes):
        def __init__(self, sigma):
            super().__init__(0, sigma)

    prices = [
        qh.solve(m, qh.Call(100), **MARKET).price for m in (Driftless(0.2), qh.BlackScholes(0, 0.2))
    ]
    assert prices[0] == prices[1]


def test_the_parameter_and_its_bound_are_named():
    returns = np.random.default_rng(0).normal(0, 0.01, 280)
    returns[140] = -0.7
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fitted = qh.fit(100 * np.exp(returns.cumsum()), "ngarch")
    assert fitted.params["theta"] == -10
    assert any("theta reached its bound of -10;" in str(w.message) for w in caught)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["variance-gamma", "nig", "merton", "regimes", "garch", "gjr"])
def test_a_named_bound_is_where_the_estimate_stands(name):
    stale = np.where(np.arange(400) % 4 > 0, 0, NOISE)
    options = {"innovations": "t"} if "innovations" in estimators()[name].options else {}
    fitted = qh.fit(prices_from(stale), name, **options)
    bounds = [fault.split(";")[0].split(" reached its bound of ") for fault in fitted._faults]
    named = {pair[0]: float(pair[1]) for pair in bounds if pair[0] in fitted.params}
    assert named
    assert named == pytest.approx(dict(fitted.params[list(named)]), rel=1e-3)


def test_a_fit_that_fails_keeps_the_warnings_that_explain_it():
    dates = pd.bdate_range("2020", periods=200).append(pd.date_range("2021", periods=200, freq="W"))
    with pytest.warns(UserWarning, match="spacing"), pytest.raises(ValueError, match="constant"):
        qh.fit(pd.Series(100.0, dates), "nig")
    with pytest.warns(UserWarning, match="rate is 5"), pytest.raises(ValueError, match="too few"):
        qh.fit(prices_from(NOISE[:20]), "garch", rate=5)


def switching_returns(count, seed):
    random = np.random.RandomState(seed)
    deviations = np.where(np.arange(count) % 150 < 100, 0.006, 0.016)
    return (deviations * random.normal(size=count))[:, None]


def imported_quietly(estimator):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return qh.from_hmmlearn(estimator)


@pytest.mark.parametrize("rounds", [1, 2, 4])
def test_an_hmm_whose_rounds_ran_out_is_not_converged(rounds):
    estimator = GaussianHMM(2, n_iter=rounds, random_state=0).fit(100 * switching_returns(600, 1))
    assert estimator.monitor_.converged
    with pytest.warns(qh.ConvergenceWarning, match="n_iter"):
        qh.from_hmmlearn(estimator)


@pytest.mark.parametrize(
    ("kind", "count", "shape"),
    [
        (GaussianHMM, 300, "diag"),
        (GaussianHMM, 3000, "full"),
        (VariationalGaussianHMM, 450, "diag"),
    ],
)
def test_the_covariance_prior_is_named_where_it_inflates_the_volatilities(kind, count, shape):
    returns = switching_returns(count, 2)

    def fitted(data):
        return kind(2, covariance_type=shape, n_iter=2000, tol=1e-3, random_state=1).fit(data)

    with pytest.warns(UserWarning, match="covariance prior.*in percent"):
        inflated = qh.from_hmmlearn(fitted(returns), scale=1)
    sound = imported_quietly(fitted(100 * returns))
    assert inflated.regimes[0].sigma > 1.02 * sound.regimes[0].sigma


def test_decimal_returns_without_the_prior_pass_quietly():
    estimator = GaussianHMM(2, covars_prior=0, min_covar=0, n_iter=2000, random_state=1)
    assert imported_quietly(estimator.fit(switching_returns(900, 2))).assets == 1


@pytest.mark.parametrize("df", [2.2, 2.6, 3, 4.5, 9])
def test_a_cut_that_changes_archs_shocks_is_named(df):
    result = arch_model(100 * NOISE, dist="t").fix([0, 0.05, 0.1, 0.85, df])
    law = stats.t(df, scale=np.sqrt(1 - 2 / df))
    kept = 2 * integrate.quad(lambda e: e * e * law.pdf(e), 0, 20)[0]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        qh.from_arch(result)
    texts = [str(w.message) for w in caught]
    assert len(texts) == (df <= 3)
    for text in texts:
        assert f"df is {df:g}" in text
        assert f"shocks {kept**-0.5 - 1:.0%} larger" in text


def test_the_spot_is_the_traded_close_and_dividends_do_not_count_twice(tmp_path):
    closes = pd.Series(np.asarray(prices_from(NOISE)), pd.bdate_range("2020", periods=401))
    pd.DataFrame({"Close": closes, "Adj Close": 0.9 * closes}).to_csv(
        tmp_path / "p.csv", index_label="Date"
    )
    prices = qh.read_prices(tmp_path / "p.csv")
    assert qh.fit(prices, "empirical").spot == pytest.approx(closes.iloc[-1])
    assert qh.fit(prices[:-5], "empirical").spot in (closes.iloc[-6], prices.iloc[-6])
    with pytest.warns(UserWarning, match="count twice"):
        qh.fit(prices, "empirical", dividend=0.03)


def test_a_filter_takes_the_dates_of_a_polars_table():
    closes = pd.Series(
        [100, 97, 99.0], pd.bdate_range("2020", periods=3, name="date"), name="close"
    )
    table, model = pl.from_pandas(closes.reset_index()), MODELS["ngarch"]
    assert model.filter(table).to_dict() == model.filter(closes).to_dict()
    with pytest.raises(ValueError, match="do not ascend"):
        model.filter(table.reverse())
