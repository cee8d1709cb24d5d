"""What a newcomer gets wrong is understood, refused with its remedy, or warned of."""

import datetime
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from model_twins import index_closes
from quadhedge.cli import main

PRICES = index_closes("sp500").iloc[-300:].rename("Close").rename_axis("Date")
WALK, CALL = qh.BlackScholes(0.05, 0.2), qh.Call(100)
GARCH = qh.NGarch(2.4e-6, 0.075, 0.778, 1.34)
MARKET = {"spot": 100, "maturity": 2 / 252, "steps": 2}
IN_PERCENT = qh.RegimeSwitching(np.full((2, 2), 0.5), [qh.BlackScholes(0, s) for s in (10, 30)])
ONE_WILD = qh.RegimeSwitching(np.full((2, 2), 0.5), [WALK, qh.BlackScholes(0, 6)])

ENTRIES = {
    "solve": lambda model, **market: qh.solve(model, CALL, **market),
    "solve_many": lambda model, **market: qh.solve_many(model, [CALL], **market),
    "simulate": lambda model, **market: qh.simulate(model, paths=2, seed=1, **market),
}


def slips(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments, **keywords)
    plain = [warning for warning in caught if warning.category is UserWarning]
    assert all(warning.filename == __file__ for warning in plain)
    return [str(warning.message) for warning in plain]


@pytest.mark.parametrize("entry", ENTRIES)
@pytest.mark.parametrize(
    ("model", "changes", "words"),
    [
        (WALK, {"rate": 2}, "rate is 2, which means 200%: if 2% was meant, use decimals, 0.02"),
        (WALK, {"rate": [0.5, -1.5]}, "rate is -1.5"),
        (WALK, {"dividend": 3}, "dividend is 3"),
        (qh.BlackScholes(0.05, 20), {}, "volatility is 20"),
        (IN_PERCENT, {}, "volatility is 10"),
        (qh.Empirical([-1, 1]), {}, "volatility is 15.87"),
        (WALK, {"maturity": 21, "steps": 21}, "write 21 / 252"),
        (GARCH, {"state": 0.04}, "yearly volatility of 317%"),
    ],
)
def test_a_slip_of_units_warns(entry, model, changes, words):
    (message,) = slips(ENTRIES[entry], model, **{**MARKET, **changes})
    assert words in message


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        (qh.BlackScholes(-2, 1.5), {"rate": 0.5, "dividend": -0.1}),
        (WALK, {"maturity": 10, "steps": 1}),
        (WALK, {"maturity": 30, "steps": 120}),
        (qh.Empirical([-0.2, 0.3], period=1), {"maturity": 30, "steps": 30}),
        (ONE_WILD, {}),
        (GARCH, {"state": 0.005}),
        (qh.NGarch(1e-6, 0.2, 0.85), {"state": 0.02}),
    ],
)
def test_extreme_input_in_the_right_units_does_not(model, changes):
    assert slips(ENTRIES["simulate"], model, **{**MARKET, **changes}) == []


def test_percent_warns_wherever_it_is_given():
    assert "sigma is 20" in slips(qh.DeltaHedge, 20)[0]
    assert "rate is 2" in slips(qh.fit, PRICES, "black-scholes", rate=2)[0]
    assert "rate is 2" in slips(qh.backtest, PRICES, WALK, CALL, days=2, window=290, rate=2)[0]


def test_a_strike_in_percent_warns_on_the_command_line(tmp_path, capsys):
    PRICES.to_csv(path := tmp_path / "prices.csv")
    for strike, warned in (("100", True), ("2500", False)):
        line = ["hedge", str(path), "--call", strike, "--days", "2", "--model", "black-scholes"]
        assert main(line) == 0
        assert ("a strike is a price" in capsys.readouterr().err) == warned


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda: qh.solve(CALL, WALK, **MARKET), "model is a Call"),
        (lambda: qh.solve(WALK, [CALL, CALL], **MARKET), "solve_many"),
        (lambda: qh.solve(GARCH, CALL, **MARKET, state=GARCH.filter(PRICES)), "fit's .state"),
        (lambda: qh.solve(WALK, CALL, spot=1, maturity=datetime.timedelta(9), steps=1), "years"),
        (lambda: qh.Call(PRICES.tail(1)), r"Series and shape \(1,\): it must be one number"),
        (lambda: qh.fit(PRICES, "black-scholes", period=252), "such as 1 / 252"),
    ],
)
def test_an_error_names_the_remedy_on_one_line(slip, words):
    with pytest.raises((TypeError, ValueError), match=words) as error:
        slip()
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("form", ["%m/%d/%Y", "%d.%m.%Y", "%b %d, %Y", "%Y-%m-%d", "%Y%m%d"])
def test_dates_left_as_text_are_put_in_order(form):
    labels = PRICES.index.strftime(form)
    newest_first = PRICES.set_axis(labels.astype(int) if labels[0].isdigit() else labels).iloc[::-1]
    expected = qh.fit(PRICES, "black-scholes").model
    for table in (newest_first, newest_first.reset_index()):
        assert qh.fit(table, "black-scholes").model == expected
    with pytest.raises(ValueError, match="do not ascend"):
        GARCH.filter(newest_first)


def test_a_backtest_whose_own_few_dates_read_two_ways():
    prices = PRICES[:"2018-12-12"]
    text = prices.set_axis(prices.index.strftime("%m/%d/%Y"))
    studies = [
        qh.backtest(p, "black-scholes", CALL, days=2, window=len(p) - 6) for p in (prices, text)
    ]
    assert studies[1].by_year.equals(studies[0].by_year)


def test_text_that_reads_two_ways_is_refused_and_other_labels_are_kept():
    few = PRICES.iloc[:9]
    with pytest.raises(ValueError, match=r"pd\.to_datetime"):
        GARCH.filter(few.set_axis([f"0{day}/03/2024" for day in range(1, 10)]))
    assert list(GARCH.filter(few.set_axis(list("ihgfedcba"))).index) == list("ihgfedcba")


def test_a_ledger_does_not_run_backwards():
    path = pd.Series([100.0, 101, 99], PRICES.index[:3][::-1])
    with pytest.raises(ValueError, match="do not ascend"):
        qh.solve(WALK, CALL, **MARKET).replay(path)


def test_a_numpy_generator_is_a_seed():
    def draw(seed):
        return qh.simulate(WALK, **MARKET, paths=3, seed=seed)

    generator = np.random.default_rng(7)
    first, second = draw(generator), draw(generator)
    assert np.array_equal(first.prices, draw(np.random.default_rng(7)).prices)
    assert np.array_equal(first.prices, draw(first.seed).prices)
    assert not np.array_equal(first.prices, second.prices)


def test_a_strategy_prints_as_it_is_typed():
    assert str(qh.DeltaHedge("forecast")) == "DeltaHedge(sigma='forecast')"


def test_a_query_at_the_solves_own_point_is_not_told_to_solve_from_there():
    residuals = np.log(PRICES).diff().dropna()
    model = qh.NGarch(2.4e-6, 0.075, 0.778, innovations=residuals)
    with pytest.warns(qh.AccuracyWarning, match="price may be off"):
        hedge = qh.solve(model, qh.DigitalCall(100.3), spot=100, maturity=1 / 252, steps=1)
    assert hedge.value(0, 100) == pytest.approx(hedge.price)
    with pytest.warns(qh.AccuracyWarning, match="solve from that date and price"):
        hedge.value(0, 100.1)


def test_a_vectorised_max_is_not_cut_to_integers():
    hedge = qh.solve(WALK, np.vectorize(lambda price: max(price - 100, 0)), **MARKET)
    assert hedge.price == pytest.approx(qh.solve(WALK, CALL, **MARKET).price, abs=1e-5)


def test_a_strategy_may_name_its_arguments_as_it_likes():
    hedge = qh.solve(GARCH, CALL, **MARKET)

    def errors(position):
        own = SimpleNamespace(price=hedge.price, position=position)
        return qh.compare(hedge, {"own": own}, paths=20, seed=1).errors

    for position in (
        lambda k, s, v, h: hedge.position(k, s, v, h),
        lambda k, s, *, state, wealth: hedge.position(k, s, wealth, state),
    ):
        table = errors(position)
        assert np.allclose(table["own"], table["optimal"], atol=1e-6)
    with pytest.raises(TypeError, match=r"'own' has position\(k, s\): it must take"):
        errors(lambda k, s: 0)


@pytest.mark.filterwarnings("error")
def test_a_yield_on_one_step_is_no_slip_of_units_but_may_be_a_gift():
    market = {"spot": 100, "maturity": 5 / 252, "steps": 5}
    model, yields = qh.BlackScholes(0.05, 0.2), [0, 0, 0.04 * 252, 0, 0]
    for falling in (qh.BlackScholes(None, 0.2), GARCH):
        qh.solve(falling, qh.Call(100), **market, dividend=yields)
    with pytest.warns(UserWarning, match=r"a gift: give cash_dividends=\{3: 3.921\}"):
        qh.solve(model, qh.Call(100), **market, dividend=yields)
    with pytest.warns(UserWarning, match="dividend is 2,"):
        qh.solve(model, qh.Call(100), **market, dividend=[2] * 5)


def test_moves_in_percent_warn():
    hedge = qh.solve(qh.BlackScholes(0, 0.2), qh.Call(100), spot=100, maturity=0.1, steps=2)
    with pytest.warns(UserWarning, match="a move is 5, which means 500%.*0.05"):
        assert hedge.scenarios([0, 5])["price"].tolist() == pytest.approx([100, 600])


def test_a_fit_in_place_of_its_model_is_told_not_to_lose_the_state():
    market = {"spot": 100, "maturity": 300 / 252, "steps": 300}
    prices = qh.simulate(qh.BlackScholes(0, 0.2), **market, paths=1, seed=1).prices[0]
    fitted, call = qh.fit(prices, "adaptive"), qh.Call(100)
    for use in (
        lambda: qh.solve(fitted, call, **market),
        lambda: qh.solve_many(fitted, [call], **market),
        lambda: qh.static_hedge(fitted, call, [call], **market),
        lambda: qh.simulate(fitted, **market, paths=1),
    ):
        with pytest.raises(TypeError, match=r"its \.model, and its \.state as state="):
            use()
    with pytest.raises(TypeError, match=r"its \.name"):
        qh.backtest(prices, fitted, call, days=2, window=100)
    with pytest.raises(TypeError, match=r"its \.model$"):
        qh.solve(qh.fit(prices, "black-scholes"), call, **market)
