"""The payments that mark a deal are those that the core's ledger makes along the same path."""

import numpy as np
import pytest

import quadhedge as qh
from quadhedge._portfolio.deals.payments import Paths, payments

NOTE = qh.Autocall(
    100,
    [2, 4, 6, 8],
    0.03,
    call_level=[1.1, 1.05, 1, 1],
    coupon_level=0.97,
    memory=True,
    barrier=0.9,
    barrier_dates=range(1, 9),
    missed=1,
)


@pytest.mark.filterwarnings("ignore::quadhedge.AccuracyWarning")
@pytest.mark.parametrize(
    "payoff",
    [
        NOTE,
        qh.Autocall(105, [4, 8], 0.01, barrier=0.95),
        qh.KnockIn(NOTE, below=95, rebate=2),
        qh.KnockOut(qh.KnockIn(qh.Put(104), below=96), above=106, rebate=1.5),
        qh.KnockIn(qh.Call(95), above=103, rebate=1, dates=[2, 5]).at(6) - qh.Put(99).at(3) + 4,
        qh.Asian(qh.Call(99), fixed=[97, 104]) + qh.Asian(qh.Put(101).at(5), dates=[0, 2, 5]),
        qh.LookbackPut() + 2 * qh.LookbackCall(101, extreme=103).at(5),
        qh.LookbackCall(extreme=98) - qh.LookbackPut(100),
    ],
    ids=str,
)
def test_payments_are_the_ledgers(payoff):
    model, market = qh.BlackScholes(0, 0.3), {"spot": 100, "maturity": 0.2, "steps": 8}
    hedge = qh.solve(model, payoff, **market, method=qh.Convolution(1e-3))
    prices = qh.simulate(model, **market, paths=25, seed=1).prices
    found = np.zeros(prices.shape)
    for step, paid in payments(payoff, Paths(np.arange(9), prices.T[None]), 8).items():
        found[:, step] = paid
    assert found.any()
    np.testing.assert_allclose(found, [hedge.replay(x)["payment"] for x in prices], atol=1e-10)
