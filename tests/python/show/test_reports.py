"""Printing and HTML reports."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import arch.data.sp500
import matplotlib
import numpy as np
import pytest
from matplotlib import colors, image

import quadhedge as qh
from quadhedge._desk.today import market_today
from quadhedge._desk.trade.answer import Trade
from quadhedge._desk.trade.page import write_trade
from quadhedge._fitting.page import write_fit
from report_reading import Page

WALK = qh.BlackScholes(0.09, 0.06)
REGIMES = qh.RegimeSwitching([[0.9, 0.1], [0.2, 0.8]], [WALK, qh.BlackScholes(0, 0.3)])
YEAR = {"spot": 100, "maturity": 1, "steps": 22, "rate": 0.05}
NAMES = ["<b>x</b>", r"$\broken{$", "_low & <script>"]


@pytest.fixture(scope="module")
def hedge():
    return qh.solve(WALK, qh.Call(100), **YEAR)


@pytest.fixture(scope="module")
def study(hedge):
    rivals = dict(zip(NAMES, [qh.DeltaHedge(0.3), qh.DeltaHedge(), hedge], strict=True))
    return qh.compare(hedge, rivals | {"bell\a\ud800": qh.LocalHedge()}, paths=2000, seed=1)


@pytest.fixture(scope="module")
def report(study, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    with matplotlib.rc_context({"text.usetex": True}):
        study.to_html(path)
    return path


def test_a_hedge_prints_its_three_figures(hedge):
    for text in (repr(hedge), Page(hedge._repr_html_()).text):
        words = " ".join(text.split())
        assert "price 5.522068 what to charge shares 0.816994 to hold now rmse 0.23942" in words
        assert "Call(strike=100)" in words
        assert "regime" not in words


def test_only_a_plain_regime_model_says_that_the_regime_is_seen():
    for model, seen in ((REGIMES, True), (REGIMES.hidden(), False)):
        hedge = qh.solve(model, qh.Call(100), spot=100, maturity=2 / 252, steps=2, capital=1.25)
        for text in (repr(hedge), hedge._repr_html_()):
            assert ("assumes that the regime is seen" in text) == seen
            assert "1.25" in text


def test_printing_shows_doubts_and_does_not_raise_them():
    with pytest.warns(qh.AccuracyWarning):
        hedge = qh.solve(
            WALK, qh.Call(100), **YEAR, method=qh.MonteCarloGrid(1000, price_points=20)
        )
    assert f"standard error {hedge.diagnostics.price_std_error:.2g}" in repr(hedge)
    assert "warning: the price" in repr(hedge)
    assert "warning: the rmse" in hedge._repr_html_()


def test_printing_imports_neither_matplotlib_nor_pandas():
    code = (
        "import sys, quadhedge as qh;"
        "repr(qh.solve(qh.BlackScholes(0, 0.2), qh.Put(1), spot=1, maturity=1, steps=2));"
        "print({'matplotlib', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_names_stay_text_in_the_page_and_its_picture(report):
    page = Page(report)
    (picture,) = page.pictures()
    assert not page.tags & {"b", "script", "link", "iframe"}
    for name in [*NAMES, "bell\ufffd\ufffd"]:
        assert name in page.texts
        assert name in picture


def test_the_report_states_the_result_and_the_inputs(study, report):
    text, rmse = Page(report).text, study.stats.loc["rmse"]
    optimal, poor = rmse["optimal"], rmse[NAMES[0]]
    assert f"On 2,000 paths, the optimal hedge misses the payoff by {optimal:.3g} " in text
    assert f"“<b>x</b>” is {poor / optimal - 1:.1%} worse, at {poor:.3g}." in text
    assert f"{NAMES[2]}” is not clearly different, at {optimal:.3g}." in text
    assert all(part in text for part in ("BlackScholes(mu=0.09, sigma=0.06)", "seed 1", "var999"))


def test_the_report_explains_the_strategies_and_keeps_the_warnings(hedge, tmp_path):
    with pytest.warns(UserWarning, match="5% of the money traded.* write 0.0005"):
        study = qh.compare(hedge, [qh.DeltaHedge(0.3), qh.LocalHedge()], paths=50, cost=0.05)
    study.to_html(tmp_path / "report.html")
    text = Page(tmp_path / "report.html").text
    assert "Warning: cost is 0.05" in text
    assert "delta Holds the Black-Scholes delta at a volatility of 30.0%." in text
    assert "local Minimises each step's own square error" in text


def test_the_sentence_admits_a_loss(hedge):
    wild = qh.BlackScholes(0.05, 0.09)
    rival = {"right": qh.solve(wild, qh.Call(100), **YEAR)}
    study = qh.compare(hedge, rival, paths=2000, seed=1, model=wild)
    assert "% better, at" in study._verdict()


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
def test_a_browser_shows_the_names_and_the_picture(report, tmp_path):
    shot = tmp_path / "shot.png"
    command = [
        "chromium",
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path / 'profile'}",
        "--window-size=1100,900",
        f"--screenshot={shot}",
        "--dump-dom",
        report.as_uri(),
    ]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    page = Page(shown.stdout)
    assert "<b>x</b>" in page.texts
    assert "b" not in page.tags
    # The second strategy's colour occurs nowhere but in the picture.
    pixels = image.imread(shot)[..., :3]
    assert (np.abs(pixels - colors.to_rgb("#d55e00")).max(axis=-1) < 0.05).sum() > 100


def test_reports_from_several_threads_leave_the_users_settings(study, tmp_path):
    with matplotlib.rc_context({"lines.linewidth": 7}), ThreadPoolExecutor(3) as pool:
        list(pool.map(study.to_html, [tmp_path / f"{i}.html" for i in range(3)]))
        assert matplotlib.rcParams["lines.linewidth"] == 7
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


def test_a_failed_write_keeps_the_old_report(study, tmp_path, monkeypatch):
    path = tmp_path / "report.html"
    path.write_text("old")

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="report.html"):
        study.to_html(path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def report_of(payoff, path, notes=(), **terms):
    today = market_today([99, 100], WALK, period=1 / 22, rate=0.05)
    hedge = today.solve(payoff, 22, **terms)
    write_trade(
        Trade(today, hedge, hedge.payoff, today.life(242), None, "walk"), "<b>.csv", notes, path
    )
    return hedge, Page(path)


def test_the_report_of_a_hedge(tmp_path):
    def payoff(prices):
        return np.maximum(prices - 100, 0)

    payoff.__name__ = "<i>call</i>"
    hedge, page = report_of(payoff, tmp_path / "hedge.html", ["<u>a note</u>"])
    assert "Charge 5.52 and hold 0.8170 shares" in page.text
    assert {"Hedge of the <i>call</i> on <b>.csv", "<u>a note</u>"} <= set(page.texts)
    assert not (page.tags | Page(hedge._repr_html_()).tags) & {"i", "u", "b"}
    against_spot, *_, against_dates = page.pictures()
    assert "First position" in against_spot
    assert "this hedge" in against_dates


def test_a_hedge_is_reported_where_more_steps_pass_its_memory_budget(tmp_path):
    for budget in np.geomspace(1e3, 1e8, 30):
        with contextlib.suppress(ValueError):
            assert qh.solve(WALK, qh.Call(100), **YEAR, memory_budget=budget).rmse > 0
            break
    _, page = report_of(qh.Call(100), tmp_path / "hedge.html", memory_budget=budget)
    assert "another solve is refused" in page.text


def test_the_report_of_a_fit_of_two_assets(tmp_path):
    prices = arch.data.sp500.load()[["Open", "Close"]].iloc[-400:].set_axis(NAMES[:2], axis=1)
    fitted = qh.fit(prices, "black-scholes")
    write_fit(fitted, "two.csv", [], tmp_path / "fit.html")
    page = Page(tmp_path / "fit.html")
    shown = [float(text.split()[0]) for text in page.texts if re.fullmatch(r"\S+ ± \S+", text)]
    assert np.all(np.abs(shown - fitted.params) <= 0.05 * fitted.std_errors)
    assert set(NAMES[:2]) <= set(page.pictures()[0])
    assert "b" not in page.tags


@pytest.mark.parametrize(("capital", "told"), [(None, True), (3.0, False)])
def test_a_verdict_says_when_the_capitals_differ(capital, told, tmp_path):
    hedge = qh.solve(qh.BlackScholes(0, 0.2), qh.Call(100), spot=100, maturity=0.1, steps=5)
    study = qh.compare(hedge, [qh.DeltaHedge(0.3)], paths=200, seed=1, capital=capital)
    study.to_html(tmp_path / "r.html")
    assert ("different capitals" in Page(tmp_path / "r.html").text) == told
