"""Modes that are dropped or interpolated, and single precision, must not show in any answer."""

import numpy as np
import pytest

import quadhedge as qh

#: Fitted to the S&P 500, and the same for a pegged currency, whose window is very short.
INDEX = qh.NGarch(2.1e-6, 0.0754, 0.7835, 1.327, risk_premium=0.0127)
PEG = qh.NGarch(2e-10, 0.05, 0.9, risk_premium=0.02, max_variance=1e-7)
STUDENT = qh.NGarch(1.7e-6, 0.0768, 0.7743, 1.36, risk_premium=0.045, innovations=qh.StudentT(7.7))
BATES = qh.Bates(0.08, 4.44, 0.0222, 0.688, -0.569, 0.0449, -0.259, 0.271)


def solved(model, payoff, days, **market):
    return qh.solve(model, payoff, spot=100, maturity=days / 252, steps=days, **market)


@pytest.mark.parametrize(
    ("model", "state", "later_state", "width"),
    [
        (INDEX, 1e-4, 2.5e-5, 3),
        (INDEX, 1e-4, 1e-3, 20),
        (PEG, 4e-9, 4e-9, 0.03),
        (BATES, 0.01, 0.05, 10),
    ],
)
def test_a_later_date_is_a_new_option_of_the_days_that_are_left(model, state, later_state, width):
    hedge = solved(model, qh.Call(100), 30, state=state)
    finer = qh.Convolution(tolerance=1e-7)  # which keeps to double precision
    spots = 100 + width * np.linspace(-1, 1, 7)
    for left in (3, 20):
        new = solved(model, qh.Call(100), left, state=later_state, method=finer)
        values = hedge.value(30 - left, spots, state=later_state)
        assert values == pytest.approx(new.value(0, spots), abs=1e-4)
        positions = hedge.position(30 - left, spots, state=later_state)
        assert positions == pytest.approx(new.position(0, spots), abs=1e-5)


@pytest.mark.parametrize("size", [1e-20, 1e20])
def test_rmse_and_later_values_scale_with_the_claim_beyond_the_range_of_single_precision(size):
    book = qh.Call(100).at(3) - 2 * qh.Put(95).at(8) + qh.Put(100)
    one, many = (solved(INDEX, factor * book, 12, state=2e-4) for factor in (1, size))
    assert many.rmse / size == pytest.approx(one.rmse, rel=1e-6)
    assert many.value(5, 99) / size == pytest.approx(one.value(5, 99), abs=1e-4)


@pytest.mark.simd
@pytest.mark.parametrize(
    ("model", "days", "width", "market"),
    [
        (INDEX, 1, 2, {"state": 1e-4}),
        (INDEX, 126, 8, {"state": 3e-4, "rate": 0.04}),
        (INDEX, 12, 4, {"state": 1e-4, "earnings": {5: 0.04}}),
        (STUDENT, 21, 5, {"state": 4e-4}),
        (PEG, 30, 0.03, {"state": 4e-9}),
        (BATES, 21, 3, {"state": 0.01}),
    ],
)
def test_interpolated_modes_give_what_solved_ones_do(model, days, width, market):
    # A book of so many strikes, with a payment before the last, has every mode solved.
    spread = sum(qh.Call(100 + width * place) for place in np.linspace(-1, 1, 9)) / 9
    alone = solved(model, spread, days + 1, **market)
    book = solved(model, spread + 1e-12 * qh.Put(100).at(1), days + 1, **market)
    assert alone.price == pytest.approx(book.price, abs=2e-6)
    assert alone.rmse == pytest.approx(book.rmse, rel=2e-5)
    for count in (5, 300):  # by the series, and by its splines
        spots = 100 + width * np.linspace(-2, 2, count)
        for date in (0, days // 2, days):
            expected = book.position(date, spots)
            assert alone.position(date, spots) == pytest.approx(expected, abs=2e-6)


@pytest.mark.filterwarnings("ignore:rmse may be off")
def test_a_payoff_that_outgrows_the_price_is_not_drowned_in_rounding():
    usual, double = (
        solved(INDEX, lambda s: abs(s - 100) ** 1.5, 63, state=3.7e-4, method=each)
        # The second keeps to double precision.
        for each in (qh.Convolution(tolerance=2e-7), qh.Convolution(tolerance=1.999e-7))
    )
    assert usual.price == pytest.approx(double.price, abs=1e-6)
    assert usual.rmse == pytest.approx(double.rmse, rel=1e-3)
