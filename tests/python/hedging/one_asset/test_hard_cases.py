"""One asset at the edges of its models and payoffs: the result is right, or a warning says how
far off it is."""

import re
import warnings

import numpy as np
import pytest
from scipy import special

import quadhedge as qh
from hedge_sweeps import misses
from hedge_twins import by_inversion, excess_return, gauss, next_variance, on_tree
from model_samples import CALM

CALL = qh.Call(100)


def days(count, **more):
    return dict(spot=100, maturity=count / 252, steps=count, **more)


def quiet_solve(*arguments, **market):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", qh.AccuracyWarning)
        return qh.solve(*arguments, **market)


def garch_tree(model, payoff, e, p, steps, state):
    def branches(h):
        after = np.minimum(next_variance(model, h[:, None], e), model.max_variance or 0.05)
        return p, excess_return(model, h[:, None], e, 0), after

    return on_tree(branches, payoff, spot=100, state=state, steps=steps)


@pytest.mark.parametrize(
    ("model", "state"),
    [
        (qh.HestonNandi(0, 3e-5, 0.3, 50, risk_premium=2), 1e-4),
        (qh.GjrGarch(5e-5, 0.2, 0, 0.3, risk_premium=0.05), 1e-4),
        (qh.NGarch(2e-6, 0.1, 0.8, 0.9, max_variance=1.1e-4), 1e-4),
        (qh.NGarch(2e-6, 0.1, 0.8, 0.9, max_variance=1e30), 1e-4),
        (qh.NGarch(2e-5, 0.1, 0.8, 0.9), 1e-10),
        (qh.EGarch(-0.3, 0.15, 0.97, -0.1), 0.04),
        (qh.NGarch(2e-6, 0.1, 0.8, 0.9, risk_premium=1), 1e-4),
    ],
    ids=["omega 0", "beta 0", "low cap", "no cap", "tiny state", "huge state", "large premium"],
)
@pytest.mark.filterwarnings("ignore:state is 0.04")
def test_garch_at_its_edges_on_every_path_of_two_steps(model, state):
    def payoff(prices):
        return np.logaddexp(0, prices - 100)

    e, w = gauss(np.linspace(-8, 8, 129), 6)
    p = w * np.exp(-e * e / 2) / np.sqrt(2 * np.pi)
    twin = garch_tree(model, payoff, e, p, 2, state)
    hedge = qh.solve(model, payoff, **days(2, state=state))
    assert max(misses(hedge, twin)) < 1
    assert hedge.rmse == pytest.approx(twin.rmse, rel=1e-4)


@pytest.mark.parametrize(("count", "steps"), [(2, 14), (3, 6), (5, 7), (70, 1), (400, 2)])
@pytest.mark.parametrize("payoff", [qh.Call(100.7), qh.DigitalCall(100.7)], ids=["call", "digital"])
def test_garch_with_few_residuals_is_right_or_warns_of_the_price_and_the_rmse(count, steps, payoff):
    e = np.random.default_rng(count).standard_t(5, count)
    model = qh.NGarch(4e-6, 0.08, 0.85, 0.6, innovations=e)
    twin = garch_tree(model, payoff, (e - e.mean()) / e.std(), 1 / count, steps, 1e-4)
    hedge = quiet_solve(model, payoff, **days(steps, state=1e-4))
    if hedge.diagnostics.warnings:
        assert abs(hedge.price - twin.price) < hedge.diagnostics.error < 0.2 * twin.price
    else:
        assert max(misses(hedge, twin)) < 1
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        rmse = hedge.rmse
    size = 100 if isinstance(payoff, qh.Call) else 1
    stated = [float(re.search(r"rmse may be off by (\S+),", str(w.message))[1]) for w in warned]
    assert sum(stated) < 0.2 * twin.price  # a vast one would excuse any number
    assert rmse == pytest.approx(twin.rmse, rel=1e-3, abs=max(1e-5 * size, 1.05 * sum(stated)))


@pytest.mark.parametrize(("count", "steps", "regimes"), [(2, 13, 3), (3, 8, 2), (20, 3, 2)])
def test_hidden_regimes_that_share_their_returns_on_every_path(count, steps, regimes):
    rng = np.random.default_rng(count)
    y, weights = np.linspace(-0.02, 0.021, count), rng.dirichlet(np.full(count, 5), regimes)
    transition, state = 0.7 * np.eye(regimes) + 0.3 / regimes, [1 / regimes] * regimes

    def branches(beliefs):
        joint = (beliefs @ transition)[:, None] * weights.T
        p = joint.sum(2)
        return p, y + 0 * p, joint / p[..., None]

    model = qh.RegimeSwitching(transition, [qh.Empirical(y, w) for w in weights]).hidden()
    twin = on_tree(branches, CALL, spot=100, state=state, steps=steps)
    assert max(misses(qh.solve(model, CALL, **days(steps, state=state)), twin)) < 1


@pytest.mark.parametrize("away", [0, 1e-5, -0.03])
@pytest.mark.parametrize(("nu", "count"), [(0.1, 1), (0.7, 5)])
def test_short_dated_variance_gamma_is_a_mixture_of_black_scholes(nu, count, away):
    """With no drift the price is a plain mean. At `away` 0 the strike is on the density's pole."""
    sigma, theta, years = 0.2, -0.15, count / 252
    pole = years * np.log(1 - nu * (theta + sigma**2 / 2)) / nu
    u, w = gauss(np.union1d(np.linspace(0, 1, 400), 1 - np.geomspace(1e-13, 0.01, 40)))
    clock = np.maximum(nu * special.gammaincinv(years / nu, u), 1e-300)
    spread, strike = sigma * np.sqrt(clock), 100 * np.exp(pole + away)
    d = (theta * clock - away) / spread
    forward = 100 * np.exp(pole + theta * clock + spread**2 / 2)
    expected = w @ (forward * special.ndtr(d + spread) - strike * special.ndtr(d))
    hedge = qh.solve(qh.VarianceGamma(0, sigma, nu, theta), qh.Call(strike), **days(count))
    assert hedge.price == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("sharpe", "steps"), [(-13, 4), (10, 10), (10, 200)])
def test_large_sharpe_ratios(sharpe, steps):
    model, market = qh.BlackScholes(0.1 * sharpe, 0.1), dict(spot=100, maturity=2, steps=steps)
    twin = by_inversion(model, CALL, **market, highest=180, panels=200)
    assert max(misses(qh.solve(model, CALL, **market), twin)) < 1


@pytest.mark.parametrize(
    ("payoff", "size", "warns"),
    [
        (lambda s: np.maximum(s - 100, 0).astype(np.float32), 100, False),
        (np.floor, 100, False),
        (lambda s: np.sqrt(np.abs(s - 101)), 100, False),
        (lambda s: 1e160 * np.maximum(s - 100, 0), 1e162, False),
        (lambda s: 1e-300 * np.maximum(s - 100, 0), 1e-298, False),
        (lambda s: 1e3 * np.exp(-(((s - 103.3) / 0.002) ** 2)), 100, False),
        (lambda s: np.modf(1e9 * s)[0], None, True),
    ],
    ids=["single precision", "stairs", "cusp", "huge", "tiny", "spike", "noise"],
)
def test_wild_functions(payoff, size, warns):
    hedge = quiet_solve(qh.BlackScholes(0, 0.2), payoff, spot=100, maturity=1, steps=2)
    assert bool(hedge.diagnostics.warnings) == warns
    if not warns:
        z = np.linspace(-8, 8, 2_000_001)
        expected = np.average(payoff(100 * np.exp(0.2 * z - 0.02)), weights=np.exp(-z * z / 2))
        assert hedge.price == pytest.approx(expected, abs=1e-7 * size, rel=0)


def test_an_answer_that_overflows_is_refused():
    hedge = qh.solve(CALM, 1e300 * qh.DigitalPut(100), **days(2))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", qh.AccuracyWarning)
        for query in (hedge.coefficients, lambda *at: hedge.position(*at, wealth=0)):
            with pytest.raises(ValueError, match="overflows at spot 1e-200"):
                query(0, [100, 1e-200])


def test_points_that_repeat_get_their_own_states_answers():
    hedge = qh.solve(qh.NGarch(2e-6, 0.1, 0.8, 0.9), CALL, **days(5))
    spots, states = [100, 100, 100, 101, 101], [1e-4, 1e-4, 2e-4, 2e-4, 2e-4]
    apart = [hedge.value(1, *point) for point in zip(spots, states, strict=True)]
    assert list(hedge.value(1, spots, states)) == pytest.approx(apart, abs=1e-12)


def test_a_student_law_cut_too_far_out_is_refused():
    model = qh.EGarch(-9.26, 0.2, 0, -0.03, innovations=qh.StudentT(2.1, 1000))
    with pytest.raises(ValueError, match="lower StudentT's cutoff"):
        qh.solve(model, CALL, **days(2), method=qh.Convolution(1e-14))


def test_a_cap_whose_powers_overflow_is_refused():
    with pytest.raises(ValueError, match="max_variance is 1e\\+300"):
        qh.NGarch(2e-6, 0.1, 0.8, max_variance=1e300)


def test_the_filter_and_the_hidden_solver_agree_on_a_discrete_regime_beside_a_continuous_one():
    regimes = [qh.Empirical([-0.006, 0.001, 0.005]), qh.BlackScholes(-0.1, 0.3)]
    model = qh.RegimeSwitching([[0.9, 0.1], [0.2, 0.8]], regimes).hidden()
    assert model.filter([100, 100.2])[-1] == pytest.approx([0, 1])
    hedge = qh.solve(model, qh.Call(100), spot=100, maturity=10 / 252, steps=10)
    study = qh.compare(hedge, [], paths=200_000, seed=1)
    measured, doubt = (table.loc["rmse", "optimal"] for table in (study.stats, study.std_errors))
    assert measured == pytest.approx(hedge.rmse, abs=3.5 * doubt)


def test_a_premium_that_runs_away_at_the_cap_names_the_cap():
    parameters = dict(omega=3e-6, alpha=2.55e-6, beta=0.93, gamma=159, risk_premium=6)
    with pytest.raises(ValueError, match="lower max_variance"):
        qh.solve(qh.HestonNandi(**parameters), CALL, **days(60, state=1e-4))
    capped = qh.solve(qh.HestonNandi(**parameters, max_variance=4e-3), CALL, **days(60, state=1e-4))
    assert capped.diagnostics.cap_probability < 1e-9
