"""Legs that close a line, that are another contract, or that are not worth trading."""

import warnings

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from book_markets import CALM, american, book, chain, hedged
from quadhedge._desk.book.candidates import candidates

pytestmark = pytest.mark.filterwarnings("error")

EXPIRY = "2025-06-20"
PUT = book(("put", 97, EXPIRY, -10))


@pytest.mark.parametrize(("strike", "cost"), [(97, 0), (106, 0), (97, 0.001)])
def test_an_american_line_that_is_bought_back_leaves_nothing(strike, cost):
    quotes = chain(american, half_spread=1e-4, rate=0.05)
    terms = {"style": "american", "rate": 0.05, "legs": 1, "cost": cost}
    result = hedged(PUT.assign(strike=strike), quotes=quotes, **terms)
    assert result.legs[["type", "strike", "quantity"]].to_numpy().tolist() == [["put", strike, 10]]
    assert (result.shares, result.rmse) == (0, 0)
    assert "do not trade shares" in str(result)


@pytest.mark.parametrize(("ours", "other"), [("SPXW", "SPX"), ("SPX", "SPXW")])
def test_two_roots_are_two_contracts(ours, other):
    warnings.filterwarnings("ignore", "these lines settle at the open")
    line, quotes = PUT.assign(root=ours), chain(half_spread=1e-4)
    apart = hedged(line, quotes=quotes.assign(root=other), legs=1)
    assert apart.rmse > 0.1 * apart.by_legs["rmse"][0] and apart.lines["mid"].isna().all()
    assert f"of the {other} 2025-06-20" in str(apart)
    dearer = chain(half_spread=2e-4).assign(root=ours)
    both = hedged(line, quotes=pd.concat([quotes.assign(root=other), dearer]), legs=1)
    assert both.rmse == 0 and f"buy 10 of the {ours} 2025-06-20 97 put" in str(both)


def test_the_risks_of_an_american_book_with_and_without_legs_are_its_own():
    lines = book(("put", 104.5, EXPIRY, -30), ("put", 98.5, "2025-05-23", -20))
    terms = {"style": "american", "rate": 0.05, "quotes": chain(american, rate=0.05)}
    result, alone = hedged(lines, legs=2, **terms), hedged(lines, **terms)
    risks = result.by_legs["rmse"].tolist()
    assert risks[0] == alone.rmse > risks[1] > risks[2] == result.rmse
    assert result.by_expiry["rmse"].iloc[1] == pytest.approx(hedged(lines[:1], **terms).rmse)


def test_asking_again_and_again_soon_finds_nothing_worth_its_ticket():
    lines = book(("put", 95.5, EXPIRY, -300), ("call", 104.5, "2025-06-06", -200))
    quotes, counts = chain(strikes=range(88, 113), half_spread=0.002), []
    for _ in range(4):
        result = hedged(lines, quotes=quotes, legs=2)
        counts.append(len(result.legs))
        lines = pd.concat([lines.astype({"expiry": "M8[ns]"}), result.legs[lines.columns]])
        if not counts[-1]:
            break
    assert counts[0] == 2 and counts[-1] == 0
    assert "none is worth its spread and its ticket" in str(result)
    assert len(hedged(lines, quotes=quotes, legs=2, risk_aversion=1 / result.rmse).legs)


def test_a_large_chain_is_thinned_and_still_hedges_well():
    days = {f"{day:%Y-%m-%d}": i + 1 for i, day in enumerate(pd.bdate_range("2025-05-12", EXPIRY))}
    lines = book(("put", 95.55, EXPIRY, -300), ("call", 104.55, "2025-06-06", -200))
    quotes = chain(strikes=[90 + i / 5 for i in range(100)], days=days, half_spread=0.001)
    whole = hedged(lines, quotes=quotes, legs=2)
    solved = whole._solved
    assert len(candidates(solved.pricing, solved.book.options, solved.quotes)) < 450
    assert whole.rmse < 0.25 * whole.by_legs["rmse"][0]


@pytest.mark.parametrize("mu", [None, 0.0])
def test_legs_take_a_dividend_as_a_share_of_the_price_and_never_as_a_gift(mu):
    model, lines = qh.BlackScholes(mu, 0.2), book(("put", 95, EXPIRY, -300))
    quotes = chain(strikes=[91], days={EXPIRY: 30}, spot=94, half_spread=1e-6)
    terms = {"cash_dividends": {"2025-05-27": 6}, "rate": 0, "dividend": 0, "model": model}
    (ideal,) = hedged(lines, quotes=quotes, legs=1, **terms).legs["ideal"]
    yields = np.where(np.arange(1, 31) == 12, -252 * np.log(0.94), 0)
    market = {"spot": 100, "maturity": 30 / 252, "steps": 30, "dividend": yields}
    twin = qh.static_hedge(CALM, 300 * qh.Put(95), [qh.Put(91)], **market)
    assert ideal == pytest.approx(twin.quantities[0], rel=1e-4)
