"""A contract that is aged goes on as the hedge of its first day does."""

import numpy as np
import pytest

import quadhedge as qh
from quadhedge._claims.contracts import Contract
from quadhedge._claims.words import in_words

MODEL, RATE = qh.BlackScholes(0.05, 0.3), 0.05
CLOSES = np.array([101, 103, 97, 99, 100.0])


def solved(payoff, spot, steps):
    return qh.solve(MODEL, payoff, spot=spot, maturity=steps / 252, steps=steps, rate=RATE)


@pytest.mark.parametrize(
    "payoff",
    [
        qh.Call(99).at(3) + 2 * qh.Put(101).at(6) - qh.Call(102) + 1,
        qh.KnockOut(qh.Call(99), below=98, dates=[1, 3, 6]),
        qh.KnockOut(qh.Call(99), below=96, dates=[1, 2]),
        qh.KnockOut(qh.Call(99), above=102) + qh.Put(100),
        qh.KnockIn(qh.Put(100).at(7), below=98),
        qh.KnockIn(qh.Put(100), below=96, rebate=2, dates=[2, 4]).at(7),
        qh.Asian(qh.Call(99), dates=[2, 4, 6, 8], fixed=[95]),
        qh.Asian(qh.Call(99), dates=[0, 1, 4]),
        qh.Asian(qh.Put(103), dates=[1, 3], fixed=[95]).at(7) + qh.Call(100),
        qh.LookbackPut(extreme=104) - qh.LookbackCall(extreme=98).at(6),
        qh.American(qh.Put(101), dates=[5, 7]),
    ],
    ids=str,
)
def test_what_is_left_has_the_value_of_the_first_hedge(payoff):
    today = solved(payoff, CLOSES[0], 8).replay(CLOSES).iloc[-1]
    left = solved(payoff._aged(CLOSES).left, CLOSES[-1], 4)
    assert left.price == pytest.approx(today["value"], abs=1e-4)


def test_an_asian_whose_fixings_are_past_is_a_known_amount():
    left = solved(qh.Asian(qh.Call(99), dates=[0, 1, 4])._aged(CLOSES).left, 100, 4)
    assert left.price == pytest.approx((304 / 3 - 99) * np.exp(-RATE * 4 / 252))
    assert (left.shares, left.rmse) == pytest.approx((0, 0), abs=1e-6)


def test_a_contract_that_cannot_age_is_never_taken_for_new():
    class Cliquet(Contract):
        def __init__(self):
            self._freeze(qh.LookbackCall()._core)

    with pytest.raises(ValueError, match="past of a running Cliquet"):
        (qh.Call(100) + Cliquet())._aged(CLOSES)


@pytest.mark.parametrize("kind", [qh.KnockOut, qh.KnockIn])
def test_a_barrier_under_another_name_is_sent_to_the_right_ones(kind):
    with pytest.raises(TypeError, match="takes no barrier.*below=.*above="):
        kind(qh.Call(100), barrier=90)


def test_a_payoff_in_words():
    assert in_words(qh.KnockOut(qh.Put(2400), below=2200)) == "knock-out 2400 put (below 2200)"
    assert (
        in_words(qh.DigitalCall(99) - 2 * qh.LookbackPut()) == "99 digital call − 2 × lookback put"
    )


def test_an_american_priced_under_its_exercise_value_says_so():
    hedge = solved(qh.American(qh.Put(100)) + qh.American(qh.Put(130)), 100, 4)
    assert solved(qh.American(qh.Put(130)), 100, 4).price < 30
    for text in (repr(hedge), hedge._repr_html_()):
        assert text.count("Exercise today") == 1 and "30 on the American 130 put" in text
