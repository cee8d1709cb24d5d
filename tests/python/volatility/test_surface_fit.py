"""A chain made from known parameters gives them back."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import solve_banded

import quadhedge as qh
from made_chains import (
    DAYS,
    after,
    assert_no_arbitrage,
    black,
    contracts,
    made_chain,
    quoted,
    true_volatility,
)

EXPIRIES = [after(days) for days in DAYS]
YEARS = np.array(DAYS) / 365


@pytest.mark.parametrize("style", ["european", "american"])
@pytest.mark.parametrize(
    ("rate", "borrow"), [(0.05, 0.01), (0.02, 0.08), (0.12, 0.0), (-0.005, 0.02)]
)
def test_the_rate_the_forwards_and_the_smiles_come_back(style, rate, borrow):
    chain = made_chain(style, rate, borrow)
    surface = qh.fit_surface(chain.drop(columns="spot"))
    assert surface.spot == pytest.approx(100, abs=0.02)
    forwards = 100 * np.exp((rate - borrow) * YEARS)
    np.testing.assert_allclose(surface.forward(EXPIRIES), forwards, rtol=1.5e-4)
    assert -np.log(surface.discount(EXPIRIES[-1])) / YEARS[-1] == pytest.approx(rate, abs=0.002)
    near = chain[chain["strike"].between(95, 105)]
    found = surface.volatility(near["strike"], near["expiry"])
    np.testing.assert_allclose(found, true_volatility(near["strike"], near["days"]), atol=0.004)
    assert set(surface.quotes["left_out"]) == {"", "no bid"}
    assert np.abs(surface.quotes["fitted"] - chain["true"]).max() < 0.03
    assert_no_arbitrage(surface)


def by_differences(table, volatility, rate, borrow, ex_day, cash, earnings_day, move):
    """Americans by Crank and Nicolson in the log price, with the jump's variance on its day."""
    x = np.linspace(-0.9, 0.9, 601)
    prices, dx = 100 * np.exp(x), x[1] - x[0]
    found = pd.Series(0.0, table.index)
    for days, rows in table.groupby("days"):
        signs = np.where(rows["type"] == "call", 1, -1)
        value = payoff = np.maximum(signs * (prices[:, None] - rows["strike"].to_numpy()), 0)
        for day in range(days, 0, -1):
            if day == ex_day:
                value = np.transpose([np.interp(prices - cash, prices, v) for v in value.T])
            variance = volatility**2 + 365 * move**2 * (day == earnings_day)
            count = 60 if day == earnings_day else 4
            spread, drift = variance / 2 / dx**2, (rate - borrow - variance / 2) / 2 / dx
            steps = np.array([spread + drift, -2 * spread - rate, spread - drift]) / 730 / count
            matrix = np.repeat(([0, 1, 0] - steps)[:, None], len(x), axis=1)
            matrix[1, [0, -1]], matrix[0, 1], matrix[2, -2] = 1, 0, 0
            for _ in range(count):
                value = np.maximum(value, payoff)
                known = value.copy()
                known[1:-1] += steps[0] * value[2:] + steps[1] * value[1:-1] + steps[2] * value[:-2]
                value = solve_banded((1, 1), matrix, known)
        found[rows.index] = np.maximum(value, payoff)[len(x) // 2]
    return found


@pytest.mark.parametrize(
    ("cash", "day", "move"),
    [(0, 33, 0), (1.5, 33, 0), (0, 3, 0.07), (1.5, 33, 0.07), (1.5, 17, 0.1)],
)
def test_an_american_chain_by_finite_differences_comes_back(cash, day, move):
    table = contracts((7, 14, 28, 42, 70, 140), range(80, 121, 2))
    prices = by_differences(table, 0.3, 0.05, 0.015, 20, cash, day, move)
    events = {"dividends": {after(20): cash}, "earnings": [after(day)] * (move > 0)}
    surface = qh.fit_surface(quoted(table, prices, "american"), **events)
    days = np.array([7, 14, 19, 20, 28, 42, 70])
    paid = cash * (days >= 20) * np.exp(-0.035 * 20 / 365)
    found = surface.forward(list(map(after, days)))
    np.testing.assert_allclose(found, (100 - paid) * np.exp(0.035 * days / 365), atol=0.02)
    assert -np.log(surface.discount(after(140))) * 365 / 140 == pytest.approx(0.05, abs=0.003)
    assert list(surface.earnings_moves) == [pytest.approx(move, rel=0.025)] * (move > 0)
    variance = 0.3**2 + move**2 * (day <= 14) * 365 / 14
    assert surface.volatility(100, after(14)) == pytest.approx(variance**0.5, abs=0.002)
    assert np.abs(surface.quotes["fitted"] - prices).max() < 0.03
    assert_no_arbitrage(surface)


def test_wide_quotes_that_lean_one_way_do_not_pass_for_a_rate():
    chain = made_chain("american", 0.05, 0)
    inside = np.maximum(np.where(chain["type"] == "call", 1, -1) * (100 - chain["strike"]), 0)
    half = 0.1 * np.minimum(inside, 4)
    lean = 0.9 * half * np.minimum(inside / 10, 1) * np.where(chain["type"] == "call", -1, 0)
    chain = chain.assign(bid=chain["bid"] + lean - half, ask=chain["ask"] + lean + half)
    rate = -np.log(qh.fit_surface(chain).discount(after(182))) * 365 / 182
    assert rate == pytest.approx(0.05, abs=0.005)


def test_a_dividend_that_was_not_declared_is_named_and_leaves_the_spot():
    table = contracts()
    terms = table["type"], 100, table["strike"], table["days"] / 365, 0.25
    chain = quoted(table, qh.option_price(*terms, 0.05, 0, "american", {20 / 365: 1}), "american")
    surface = qh.fit_surface(chain.drop(columns="spot"))
    assert surface.spot == pytest.approx(100, abs=0.02)
    assert "drops before 2025-04-04" in surface.notes[0]
    assert qh.fit_surface(chain, dividends={after(20): 1}).notes == []


def with_earnings(day, move=0.08, **grid):
    table = contracts(**grid)
    deviation = np.sqrt(0.3**2 * table["days"] / 365 + move**2 * (table["days"] >= day))
    signs = np.where(table["type"] == "call", 1, -1)
    return quoted(table, black(signs, 100, table["strike"], deviation), "european")


@pytest.mark.parametrize("day", [4, 14, 19, 81])
def test_the_variance_steps_up_on_the_earnings_date(day):
    surface = qh.fit_surface(with_earnings(day), earnings=[after(day)])
    assert surface.earnings_moves[after(day)] == pytest.approx(0.08, abs=0.002)
    eve, then = (surface.volatility(100, after(d)) ** 2 * d / 365 for d in (day - 1, day))
    assert then - eve == pytest.approx(0.08**2 + 0.3**2 * 7 / 5 / 365, rel=0.06)


def test_earnings_that_were_not_declared_are_found_and_none_is_invented():
    (lump,) = qh.fit_surface(with_earnings(19))._fitted.lumps
    assert (lump.first, lump.last, lump.declared) == (after(17), after(28), False)
    assert lump.variance**0.5 == pytest.approx(0.08, abs=0.002)
    assert qh.fit_surface(made_chain())._fitted.lumps == ()


def test_a_wrong_earnings_date_does_not_hide_the_true_one():
    true, declared = qh.fit_surface(with_earnings(4), earnings=[after(11)])._fitted.lumps
    assert true.variance**0.5 == pytest.approx(0.08, abs=0.002) and declared.variance < 0.01**2


def test_a_move_that_the_quotes_cannot_tell_is_nan():
    surface = qh.fit_surface(with_earnings(4, days=[28]), earnings=[after(4), after(90)])
    assert surface.earnings_moves.isna().tolist() == [True, True]
    assert "unknown" in str(surface)


@pytest.mark.parametrize("style", ["european", "american"])
def test_a_style_that_is_not_stated_is_read_from_parity(style):
    surface = qh.fit_surface(made_chain(style).drop(columns="style"))
    assert set(surface.quotes["style"]) == {style}
    assert style.title() in surface.notes[0]


def test_a_spot_of_another_moment_yields_to_the_quotes_unless_it_is_given():
    chain = made_chain("american")
    assert qh.fit_surface(chain).spot == 100
    surface = qh.fit_surface(chain.assign(spot=101.0))
    assert surface.spot == pytest.approx(100, abs=0.02) and "not 101" in surface.notes[0]
    with pytest.warns(UserWarning, match="imply a spot of"):
        assert qh.fit_surface(chain, spot=101).spot == 101


@pytest.mark.parametrize(
    ("level", "strikes"), [(0.04, np.arange(94, 106, 0.5)), (1.8, range(20, 400, 10))]
)
def test_very_low_and_very_high_volatilities(level, strikes):
    chain = made_chain(level=level, strikes=strikes, days=(14, 91, 730))
    surface = qh.fit_surface(chain)
    assert surface.quotes["inside"].mean() > 0.98
    assert_no_arbitrage(surface)


def test_prices_with_no_spread_are_met_closely():
    chain = made_chain().eval("bid = true\nask = true").query("true > 1e-4")
    quotes = qh.fit_surface(chain).quotes
    assert np.abs(quotes["fitted"] - quotes["mid"]).max() < 2e-3
    assert set(quotes["left_out"]) == {""}


def test_a_law_with_two_humps():
    table = contracts([7], np.arange(80, 121))
    signs = np.where(table["type"] == "call", 1, -1)
    prices = sum(black(signs, mean, table["strike"], 0.03) / 2 for mean in (90, 110))
    surface = qh.fit_surface(quoted(table, prices, "european"))
    assert surface.quotes["inside"].all()
    low, middle, high = surface.density([90, 100, 110], after(7))
    assert middle < min(low, high) / 10


def test_the_units_of_money_change_nothing():
    chain = made_chain("american")
    scaled = chain.assign(**{name: 1000 * chain[name] for name in ("strike", "bid", "ask", "spot")})
    one, other = (qh.fit_surface(table).quotes for table in (chain, scaled))
    np.testing.assert_allclose(other["fitted"] / 1000, one["fitted"], atol=1e-3)


def test_a_first_step_that_overshoots_does_not_end_the_fit():
    # At some of these volatilities, the first step lands as far beyond the quotes as it began.
    for volatility in np.linspace(0.33, 0.34, 11):
        deviation, forward = volatility * np.sqrt(91 / 365), 101.0
        strikes = (forward * np.exp(np.linspace(-3, 3, 25) * deviation)).round(1)
        chain = pd.DataFrame({"type": ["call", "put"] * 25, "strike": np.repeat(strikes, 2)})
        price = 0.99 * qh.option_price(chain["type"], forward, chain["strike"], 1, deviation)
        chain = chain.assign(bid=np.maximum(price - 0.01, 0), ask=price + 0.01, expiry=after(91))
        quotes = qh.fit_surface(chain.assign(date=after(0), spot=100, style="european")).quotes
        assert quotes.query("left_out == ''")["inside"].all(), volatility
