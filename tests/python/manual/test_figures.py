"""Figures that the manual gives in its sentences, where a short computation can repeat them."""

from pathlib import Path

import quadhedge as qh
from model_twins import index_closes

DOCS = Path(__file__).parents[3] / "docs"


def words_of(page):
    return " ".join((DOCS / page).read_text(encoding="utf-8").split())


def test_a_saved_adaptive_model_gives_another_price():
    prices = index_closes("sp500")
    fitted = qh.fit(prices, "adaptive")
    market = dict(spot=fitted.spot, maturity=21 / 252, steps=21, rate=0.02)
    saved, fresh = (
        qh.solve(fitted.model, qh.Call(2500), **market, state=state).price
        for state in (fitted.model.filter(prices, rate=0.02).iloc[-1], fitted.state)
    )
    assert f"{saved:.2f} from the file, and {fresh:.2f} from the fit" in words_of("saved-models.md")


def test_cost_against_risk():
    model, market = qh.BlackScholes(mu=0, sigma=0.2), dict(spot=100, maturity=21 / 252, steps=21)
    low, high = (
        qh.solve(model, qh.Call(100), **market, cost=0.002, risk_aversion=aversion, holding=0.3)
        for aversion in (0.1, 10)
    )
    assert (
        f"rises from {low.expected_cost:.2f} to {high.expected_cost:.2f} while the error falls "
        f"from {low.rmse:.2f} to {high.rmse:.2f}"
    ) in words_of("costs.md")


def test_the_prices_of_the_papers_scheme():
    walks = qh.MonteCarloGrid(10_000, price_points=2000, price_range=(80, 120))
    market = dict(spot=100, maturity=1, steps=22, rate=0.05)
    for model, digits in ((qh.BlackScholes(0.09, 0.06), 3), (qh.VarianceGamma(0.09, 0.06, 1), 2)):
        rough = qh.solve(model, qh.Call(100), **market, method=walks)
        noise, page = rough.diagnostics.price_std_error, words_of("paper.md")
        assert f"{rough.price:.{digits}f} ± {noise:.{digits}f}" in page
        assert f"{qh.solve(model, qh.Call(100), **market).price:.4f}" in page


def test_duans_delta_at_a_frozen_variance_has_the_papers_gap():
    garch = dict(omega=1.524e-5, alpha=0.1883, beta=0.7162)
    market = dict(spot=100, maturity=30 / 252, steps=30)
    hedge = qh.solve(qh.NGarch(**garch, risk_premium=7.452e-3), qh.Call(100), **market)
    stationary = garch["omega"] / (1 - garch["alpha"] - garch["beta"])
    duan = qh.solve(qh.NGarch(**garch, theta=7.452e-3), qh.Call(100), **market, state=stationary)

    class Frozen:
        price = duan.price

        def position(self, step, spot, wealth, state):
            up, down = duan.value(step, spot * 1.0001), duan.value(step, spot * 0.9999)
            return (up - down) / (2e-4 * spot)

    study = qh.compare(hedge, {"frozen": Frozen()}, paths=200_000, seed=1)
    gap, noise = study.rmse_difference["frozen"]
    assert f"{gap:.3f} ± {noise:.3f}" in words_of("paper.md")
