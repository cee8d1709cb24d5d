"""The formulas when the price falls by cash dividends."""

import numpy as np
import pytest

import quadhedge as qh
from formula_twins import by_quadrature, by_tree
from quadhedge._volatility.formulas import batch_greeks, batch_prices

pytestmark = pytest.mark.simd


def test_the_call_of_haug_haug_and_lewis():
    prices = qh.option_price("call", 100, 100, 1, 0.3, 0.06, 0, ["european", "american"], {0.5: 7})
    assert prices[0] == pytest.approx(11.1062425, abs=1e-5)
    assert prices[1] == pytest.approx(11.6565, abs=1e-4)


@pytest.mark.parametrize(("sign", "american"), [(1, False), (-1, False), (1, True)])
@pytest.mark.parametrize(
    ("strike", "volatility", "date", "cash"),
    [
        (100, 0.3, 0.5, 2),
        (95, 0.2, 1 / 365, 3),
        (100, 0.3, 1 - 1 / 365, 1),
        (105, 0.3, 1 - 1e-5, 0.5),
        (190, 0.25, 0.3, 4),
        (30, 0.5, 0.5, 70),  # the price is often under the cash
        (100, 2, 0.5, 5),
    ],
)
def test_one_dividend_matches_quadrature(sign, american, strike, volatility, date, cash):
    option = sign, 100, strike, 1, volatility, 0.04, -0.01
    expected = by_quadrature(*option, date, cash, american)
    assert batch_prices(*option, american, [(date, cash)]) == pytest.approx(expected, abs=1e-4)
    rough = batch_prices(*option, american, [(date, cash)], rough=True)
    assert rough == pytest.approx(expected, abs=3e-3)


@pytest.mark.parametrize(
    "option",
    [
        (-1, 100, 100, 1, 0.25, 0.05, 0),
        (-1, 100, 125, 1, 0.2, 0.08, 0.01),
        (1, 100, 90, 1, 0.25, 0.03, 0.04),
    ],
)
def test_americans_with_several_dividends_match_a_tree(option):
    cash = [(0.1, 1), (0.35, 0.5), (0.85, 2)]
    expected = by_tree(*option, cash, steps=16000)
    assert batch_prices(*option, True, cash) == pytest.approx(expected, abs=1e-4)


def test_parity_holds_with_many_dividends():
    cash = {0.05 + 0.25 * k: 0.6 for k in range(8)}
    call, put = qh.option_price(["call", "put"], 100, 90, 2, 0.2, 0.04, cash_dividends=cash)
    paid = sum(amount * np.exp(-0.04 * date) for date, amount in cash.items())
    assert call - put == pytest.approx(100 - paid - 90 * np.exp(-0.08), abs=1e-6)


def test_a_dividend_counts_on_the_day_of_expiry_and_not_after():
    def price(strike, style, cash):
        return qh.option_price("call", 100, strike, 0.25, 0.2, 0.03, 0, style, cash)

    plain = price(100, "european", None)
    assert price(100, "european", {0.25: 2}) == pytest.approx(
        price(102, "european", None), abs=1e-5
    )
    assert price(100, "american", {0.25: 2}) == pytest.approx(plain, abs=1e-5)
    assert price(100, "european", {0.26: 200, 0.1: 0}) == plain


@pytest.mark.parametrize("volatility", [0, 1e-6])
def test_with_no_volatility_a_call_is_exercised_before_the_fall_and_a_put_after(volatility):
    prices = qh.option_price(
        ["call", "put"], 100, 100, 1, volatility, 0.05, 0, "american", {0.5: 9}
    )
    discount = np.exp(-0.025)
    assert prices == pytest.approx([100 - 100 * discount, 109 * discount - 100], abs=1e-5)


def test_at_a_huge_volatility_the_dividends_are_never_paid():
    prices = qh.option_price(["call", "put"], 100, 90, 1, 300, 0.05, 0.01, cash_dividends={1e-3: 5})
    assert prices == pytest.approx([100 * np.exp(-0.01), 90 * np.exp(-0.05)], abs=1e-3)


@pytest.mark.parametrize(("sign", "american"), [(-1, False), (1, True)])
def test_the_greeks_are_the_slopes_of_the_quadrature(sign, american):
    def price(up=0, later=0, wilder=0):
        terms = 100 + up, 98, 0.5 - later, 0.3 + wilder, 0.04, 0, 0.2 - later, 3
        return by_quadrature(sign, *terms, american)

    expected = [
        price(),
        (price(0.1) - price(-0.1)) / 0.2,
        (price(0.1) + price(-0.1) - 2 * price()) / 0.01,
        (price(wilder=1e-3) - price(wilder=-1e-3)) / 0.2,
        (price(later=1e-3) - price(later=-1e-3)) / 0.73,
    ]
    found = batch_greeks(sign, 100, 98, 0.5, 0.3, 0.04, 0, american, [(0.2, 3)])
    np.testing.assert_allclose(found, expected, 1e-4)


def test_the_lattice_has_the_greeks_of_the_boundary_method():
    option = -1, np.linspace(78, 125, 95), 100, 1, 0.2, 0.05, 0, True
    miss = np.abs(batch_greeks(*option, [(0.5, 1e-12)]) - batch_greeks(*option)).max(axis=1)
    assert (miss < [1e-4, 1e-4, 4e-4, 2e-4, 1e-4]).all()


def test_spots_that_share_a_rough_lattice_keep_its_accuracy():
    option = [[1], [-1]], np.linspace(40, 170, 60), 100, 0.3, 0.2, 0.05, 0.002, True, [(0.1, 1)]
    assert np.abs(batch_prices(*option, rough=True) - batch_prices(*option)).max() < 3e-3
