"""Calibration gives back a known model, and its market reprices the quotes."""

import pickle
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pytest

import quadhedge as qh
from bates_chains import DAY, JUMPS, KNOWN, RATE, bates_chain

lenient = pytest.mark.filterwarnings("ignore::quadhedge.ConvergenceWarning")


@cache
def surface():
    return qh.fit_surface(bates_chain())


@pytest.mark.parametrize(
    ("name", "variance", "trading_time", "known"),
    [
        ("bates", 0.03, False, KNOWN | JUMPS),
        ("bates", 0.3, True, KNOWN | JUMPS | {"rho": 0.2, "theta": 0.2, "intensity": 1.5}),
        ("heston", 0.012, True, {"kappa": 9.0, "theta": 0.04, "sigma": 1.6, "rho": -0.8}),
    ],
)
def test_a_known_model_comes_back(name, variance, trading_time, known):
    fit = qh.calibrate(qh.fit_surface(bates_chain(variance, trading_time, **known)), name)
    assert fit.quotes["inside"].all()
    assert fit.error < 2e-4
    assert fit.state == pytest.approx(variance, rel=0.01)
    assert {key: getattr(fit.model, key) for key in known} == pytest.approx(known, rel=0.03)


@lenient
@pytest.mark.parametrize(
    "name", ["bates", "heston", "merton", "kou", "variance-gamma", "nig", "black-scholes"]
)
def test_a_solve_in_its_market_gives_its_prices(name):
    fit = qh.calibrate(surface(), name)
    assert fit.error == pytest.approx(np.sqrt(np.mean(fit.quotes["miss"] ** 2)))
    rows = fit.quotes[fit.quotes["expiry"] == "2025-04-18"].iloc[4::6]
    payoffs = [(qh.Call if row.type == "call" else qh.Put)(row.strike) for row in rows.itertuples()]
    market = fit.market("2025-04-18")
    assert market["steps"] == 30
    prices = [hedge.price for hedge in qh.solve_many(fit.model, payoffs, **market)]
    assert prices == pytest.approx(rows["fitted"].tolist(), abs=1e-3)


def test_declared_earnings_stay_out_of_the_model_and_go_into_its_market():
    chain = bates_chain(earnings=("2025-04-01", 0.07))
    fit = qh.calibrate(qh.fit_surface(chain, earnings=["2025-04-01"]))
    assert fit.error < 2e-3
    assert fit.market(steps=20)["earnings"] == pytest.approx({17: 0.07}, rel=0.1)
    assert "earnings" not in fit.market(steps=16)
    quote = chain[(chain["expiry"] == "2025-06-06") & (chain["type"] == "put")].iloc[16]
    hedge = qh.solve(fit.model, qh.Put(quote["strike"]), **fit.market("2025-06-06", steps=13))
    assert hedge.price == pytest.approx(quote["ask"] - 0.01, abs=0.04)


def test_the_market_has_the_chains_forwards_on_every_date():
    fit = qh.calibrate(surface(), "bates")
    market = fit.market(steps=300)
    dt, date = market["maturity"] / 300, np.busday_offset(DAY.date(), 300)
    growth = np.exp(np.sum(market["rate"] - market["dividend"]) * dt)
    assert market["spot"] * growth == pytest.approx(surface().forward(date), rel=1e-12)
    assert np.exp(-np.sum(market["rate"]) * dt) == pytest.approx(surface().discount(date))
    assert np.mean(market["rate"]) == pytest.approx(RATE, abs=2e-3)
    assert fit.market()["steps"] == 260
    with pytest.raises(ValueError, match="not after the quotes"):
        fit.market(DAY)


def test_every_run_and_a_poor_start_give_the_same_model():
    first, second = qh.calibrate(surface()), pickle.loads(pickle.dumps(qh.calibrate(surface())))
    assert (first.model, first.state) == (second.model, second.state)
    started = qh.calibrate(surface(), qh.Bates(0.1, 15, 1, 0.1, 0.5, 30, 0.1, 0.5))
    assert started.model.kappa == pytest.approx(first.model.kappa, rel=0.01)
    assert "volatility points" in repr(first)
    assert len(first.plot().axes) >= 5
    plt.close("all")


def test_a_bound_and_a_wide_miss_are_said():
    with pytest.warns(qh.ConvergenceWarning, match="misses the quotes widely"):
        qh.calibrate(surface(), "black-scholes")
    quick = bates_chain(0.09, kappa=60.0, theta=0.03, sigma=2.0, rho=-0.6)
    with pytest.warns(qh.ConvergenceWarning, match="kappa at 20"):
        qh.calibrate(qh.fit_surface(quick), "heston")


def test_too_little_to_calibrate_is_named():
    chain = bates_chain()
    with pytest.raises(ValueError, match="one expiry"):
        qh.calibrate(qh.fit_surface(chain[chain["expiry"] == "2025-06-06"]), "heston")
    thin = chain[chain["strike"].between(98, 102) & (chain["expiry"] > "2025-04-01")]
    with pytest.raises(ValueError, match="too few for the 8 parameters"):
        qh.calibrate(qh.fit_surface(thin))
    with pytest.raises(ValueError, match="give one of bates, heston"):
        qh.calibrate(surface(), qh.NGarch(2e-6, 0.08, 0.85, 0.8))
    with pytest.raises(TypeError, match="fit_surface"):
        qh.calibrate(chain)
