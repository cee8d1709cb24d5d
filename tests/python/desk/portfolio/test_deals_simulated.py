"""Asians' marks, and the risk of a deal on the eve of an event, against plain simulation."""

import numpy as np
import pandas as pd
import pytest

import deal_markets
import quadhedge as qh
from deal_markets import EXPIRY

FRIDAY = pd.Timestamp("2025-03-07")
PAST, LATER = pd.bdate_range(end=FRIDAY, periods=11), pd.bdate_range(FRIDAY, periods=21)[1:]
CLOSES = pd.Series(np.linspace(104, 100, len(PAST)), PAST)


@pytest.fixture(scope="module")
def weekly():
    """Time runs by weekdays. Expiries are whole weeks away, so the calendar fits them as well."""
    rows = pd.MultiIndex.from_product([[10, 20], ["call", "put"], range(84, 118, 2)])
    days, kind, strike = (rows.get_level_values(level).to_numpy() for level in range(3))
    mid = qh.option_price(kind, 100, strike, days / 252, 0.3)
    table = pd.DataFrame({"type": kind, "strike": strike, "expiry": LATER[days - 1]})
    table = table.assign(bid=np.maximum(mid - 0.002, 0), ask=mid + 0.002, style="european")
    table = table.assign(date=FRIDAY, spot=100, underlying="ABC")
    return qh.Market(table, prices={"ABC": CLOSES}, rate=0)


@pytest.mark.parametrize(("fixed", "left"), [(0, 1), (0, 7), (10, 6), (4, 14)])
def test_an_asian_gains_no_variance_over_a_weekend(weekly, fixed, left):
    step = 0.3 / np.sqrt(252)
    shocks = np.random.default_rng(0).standard_normal((left, 200_000))
    prices = 100 * np.exp(np.cumsum(step * np.hstack([shocks, -shocks]) - step**2 / 2, axis=0))
    means = (CLOSES.iloc[len(PAST) - fixed :].sum() + prices.sum(axis=0)) / (fixed + left)
    deal = qh.Deal("ABC", qh.Asian(qh.Call(101)).at(LATER[left - 1]), start=PAST[-1 - fixed])
    found = qh.hedge_portfolio(None, weekly, deals=[deal]).value
    assert found == pytest.approx(np.maximum(means - 101, 0).mean(), rel=0.01)


MARKET, BOTH = deal_markets.market(), ["ABC", "XYZ"]
SPOTS, VOLATILITIES = np.array([97.0, 103.0]), np.array([0.25, 0.4])
DATES, PUT = [FRIDAY, EXPIRY], qh.WorstOf(qh.Put(100))


def growths(shocks, days):
    root = np.linalg.cholesky(np.log(pd.DataFrame(deal_markets.closes())).diff().corr())
    moved = np.exp(shocks @ root.T * VOLATILITIES * np.sqrt(days / 252))
    return moved / moved.mean(axis=0)


def tomorrow(rng, count):
    student = rng.standard_normal((count, 2)) * np.sqrt(6 / rng.chisquare(8, (count, 1)))
    return SPOTS * growths(student, 1)


def worst(prices, initial=1):
    return (prices / initial).min(axis=-1)


def put(prices):
    return np.maximum(100 - worst(prices), 0)


def redeemed(prices):
    return 100 * np.where(worst(prices, SPOTS) <= 0.9, worst(prices, SPOTS), 1)


#: A payoff, and all that it pays for tomorrow's closes and those of its expiry.
EVES = {
    "call": (
        qh.Autocall(SPOTS, DATES, 0.01, barrier=0.9),
        lambda first, last: np.where(worst(first, SPOTS) >= 1, 101, 2 + redeemed(last)),
    ),
    "coupon with memory": (
        qh.Autocall(SPOTS, DATES, 0.04, call_level=2, coupon_level=1, memory=True, barrier=0.01),
        lambda first, last: np.where(worst(last, SPOTS) >= 1, 8, 4 * (worst(first, SPOTS) >= 1)),
    ),
    "barrier": (
        qh.KnockOut(PUT, below=95.5, dates=[FRIDAY]).at(EXPIRY),
        lambda first, last: (worst(first) > 95.5) * put(last),
    ),
    "payment and fixing": (
        3 * qh.WorstOf(qh.DigitalPut(97)).at(FRIDAY) + 2 * qh.Asian(PUT, DATES),
        lambda first, last: 3 * (worst(first) <= 97) + 2 * put((first + last) / 2),
    ),
}


@pytest.mark.parametrize("event", EVES)
def test_on_the_eve_of_an_event_a_deal_on_several_has_the_risk_of_its_jump(event):
    payoff, paid = EVES[event]
    found = qh.hedge_portfolio(None, MARKET, deals=[qh.Deal(BOTH, payoff, 1000)])
    # Two futures of each close are independent, so their covariance is the variance of its value.
    rng, count = np.random.default_rng(0), 200_000
    first = tomorrow(rng, count)
    futures = [paid(first, first * growths(rng.standard_normal((count, 2)), 25)) for _ in range(6)]
    shares = found.orders.set_index("underlying")["quantity"][BOTH].to_numpy()
    for risk, held in ((found.untraded, 0 * shares), (found, shares)):
        covariances = np.cov(1000 * np.array(futures) + first @ held)[np.triu_indices(6, 1)]
        assert risk.rmse == pytest.approx(np.sqrt(covariances.mean()), rel=0.07)


def test_near_its_expiry_a_worst_of_is_hedged_with_little_of_the_better_asset():
    found = qh.hedge_portfolio(None, MARKET, deals=[qh.Deal(BOTH, PUT.at("2025-03-10"), 1000)])
    rng, count = np.random.default_rng(0), 200_000
    first = tomorrow(rng, count)
    paid = 1000 * put(first * growths(rng.standard_normal((count, 2)), 1))
    best = -np.linalg.lstsq(first - SPOTS, paid, rcond=None)[0]
    shares = found.orders.set_index("underlying")["quantity"][BOTH].to_numpy()
    assert shares == pytest.approx(best, abs=30)
