"""The computed rmse is the one that simulated accounts leave, from a hard peg to 300% a year."""

import warnings

import numpy as np
import pytest

import quadhedge as qh

MONTH = dict(spot=100, maturity=21 / 252, steps=21)
VOLATILITIES = [0.001, 0.004, 0.03, 0.2, 1.0, 3.0]


def assert_simulation_agrees(hedge, paths=20_000):
    measured = qh.compare(hedge, [], paths=paths, seed=1)
    rmse, doubt = (table.loc["rmse", "optimal"] for table in (measured.stats, measured.std_errors))
    assert doubt < 0.05 * rmse  # or any number would agree
    assert hedge.rmse == pytest.approx(rmse, abs=4 * doubt)


@pytest.mark.parametrize(
    ("model", "rmse"),
    [(qh.NGarch(7e-9, 0.0018, 0.62, -10), 0.0064), (qh.NGarch(1e-11, 0.1, 0.8), 0.00049)],
    ids=["peg", "hard peg"],
)
def test_pegs(model, rmse):
    hedge = qh.solve(model, qh.Call(100), **MONTH)
    assert hedge.rmse == pytest.approx(rmse, rel=0.011)
    assert_simulation_agrees(hedge, paths=100_000)


@pytest.mark.parametrize("shrink", [1e-2, 1e-4, 1e-6])
def test_the_error_of_a_peg_scales_with_its_volatility(shrink):
    def rmse(level):
        model = qh.NGarch(1e-8 * level, 0.08, 0.8, 0.7)
        return qh.solve(model, qh.Call(100), **MONTH).rmse / np.sqrt(level)

    assert rmse(shrink) == pytest.approx(rmse(1), rel=1e-3)


def on_bounds(rng, variance):
    """A GARCH type with some parameters at the ends of the ranges that a fit searches."""
    persistence = rng.choice([0.3, 0.9, 0.999])
    news = persistence * rng.choice([1e-6, 0.02, 0.15, 1])
    options = {"innovations": qh.StudentT(8, 6)} if rng.random() < 0.25 else {}
    # Where a shock feeds back strongly, no affordable number of paths sees the error's tail unless
    # a cap ends it.
    if news > 0.1 or options:
        options["max_variance"] = min(25 * variance, 0.1)
    omega, beta = variance * (1 - persistence), persistence - news
    kind = rng.integers(4)
    if kind == 0:
        theta = rng.choice([-10, 0, 1, 10])
        return qh.NGarch(omega, news / (1 + theta**2), beta, theta, **options)
    if kind == 1:
        share = rng.choice([0, 1])
        return qh.GjrGarch(omega, news * share, beta, 2 * news * (1 - share), **options)
    if kind == 2:
        omega, size = (1 - persistence) * np.log(variance), min(news, 0.3)
        return qh.EGarch(omega, size, persistence, size * rng.choice([-1, 0, 1]), **options)
    alpha = omega * rng.choice([0.01, 0.5])
    return qh.HestonNandi(omega - alpha, alpha, beta, np.sqrt(news / alpha), **options)


def assert_right_or_says_how_far_off(model, payoff, market):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        hedge = qh.solve(model, payoff, **market)
        _ = hedge.rmse
        assert_simulation_agrees(hedge)
    for message in (str(warning.message) for warning in warned):
        if message.startswith("rmse may be off by"):
            assert float(message.split()[5].rstrip(",")) < 0.2 * hedge.rmse


@pytest.mark.parametrize("seed", range(6, 36))
def test_models_on_their_bounds(seed):
    rng = np.random.default_rng(seed)
    variance = VOLATILITIES[seed % len(VOLATILITIES)] ** 2 / 252
    days = int(rng.choice([3, 8]))
    strike = 100 * np.exp(rng.uniform(-0.7, 0.7) * np.sqrt(variance * days) + 0.03 * days / 252)
    payoff = (qh.Call, qh.Put, qh.DigitalCall)[rng.integers(3)](strike)
    market = dict(spot=100, maturity=days / 252, steps=days, state=variance, rate=0.03)
    assert_right_or_says_how_far_off(on_bounds(rng, variance), payoff, market)


@pytest.mark.filterwarnings("ignore::quadhedge.ConvergenceWarning", "ignore::UserWarning")
@pytest.mark.parametrize("seed", range(12))
def test_fits_to_short_histories(seed):
    """A few hundred returns without clusters put a fit's parameters anywhere."""
    rng = np.random.default_rng(seed)
    deviation = VOLATILITIES[seed % len(VOLATILITIES)] / np.sqrt(252)
    logs = deviation * rng.standard_normal(280).cumsum()
    if seed % 2:  # a band around the peg
        logs = deviation * rng.standard_normal(280)
    fitted = qh.fit(7.46 * np.exp(logs), ["ngarch", "ngarch", "gjr"][seed // 4])
    market = dict(spot=7.46, maturity=10 / 252, steps=10, state=fitted.state)
    assert_right_or_says_how_far_off(fitted.model, qh.Call(7.46), market)
