"""What the formulas take, what they give back, and what they refuse."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from threadpoolctl import threadpool_limits

import quadhedge as qh

PUT = {"type": "put", "spot": 100, "strike": 100, "years": 1, "volatility": 0.2, "rate": 0.05}
METHODS = pytest.mark.parametrize(
    "terms", [{}, {"style": "american"}, {"style": "american", "cash_dividends": {0.05: 1}}]
)


def test_numbers_give_a_number_and_arrays_broadcast():
    one = qh.option_price(**PUT)
    assert type(one) is float
    grid = qh.option_price([["call"], ["PUT"]], 100, [90, 100, 110], 1, 0.2, 0.05)
    assert grid.shape == (2, 3)
    assert grid[1, 1] == one
    assert qh.greeks([["call"], ["put"]], 100, [90, 100, 110], 1, 0.2, 0.05).price[1, 1] == one
    assert qh.option_price(**PUT | {"strike": [], "type": []}).shape == (0,)
    assert qh.greeks(**PUT | {"strike": []}).shape == (0, 5)


@pytest.mark.parametrize("text", [object, "string", "category", "string[pyarrow]"])
def test_series_keep_their_index(text):
    chain = pd.DataFrame({"type": ["call", "put", "put"], "strike": [90, 100, None]}, [7, 3, 5])
    chain = chain.astype({"type": text, "strike": "Int64"})
    price = qh.option_price(chain.type, 100, chain.strike, 1, 0.2, 0.05)
    assert price[3] == qh.option_price(**PUT)
    assert qh.greeks(chain.type, 100, chain.strike, 1, 0.2, 0.05).price.equals(price)
    found = qh.implied_volatility(price, chain.type, 100, chain.strike, 1, 0.05)
    assert found.to_dict() == pytest.approx({7: 0.2, 3: 0.2, 5: np.nan}, nan_ok=True)


def test_other_containers_serve_too():
    expected = qh.option_price(**PUT, cash_dividends={0.5: 2})
    columns = {"type": pl.Series(["put"]), "strike": pl.Series([100])}
    assert (
        qh.option_price(**PUT | columns, cash_dividends=pd.Series([1, 1], [0.5, 0.5])) == expected
    )
    table = qh.option_price(**PUT | {"spot": pd.DataFrame({"a": [90, 100]}, ["x", "y"])})
    assert table.a["y"] == qh.option_price(**PUT)


@METHODS
@pytest.mark.parametrize("name", ["spot", "strike", "years", "volatility", "rate", "dividend"])
def test_a_nan_spoils_its_own_row_alone(terms, name):
    given = {**PUT, **terms, "dividend": 0.01}
    table = qh.greeks(**given | {name: [np.nan, given[name]]})
    assert table.iloc[0].isna().all()
    assert table.iloc[1].tolist() == qh.greeks(**given).iloc[0].tolist()
    if given.pop("volatility") and name != "volatility":
        assert np.isnan(qh.implied_volatility(6, **given | {name: np.nan}))


@METHODS
def test_neither_threads_nor_neighbours_change_a_result(terms):
    rng = np.random.default_rng(0)
    count = 300 if "cash_dividends" in terms else 20_000
    strike, years = rng.uniform(80, 120, count), rng.uniform(0.05, 0.5, count)

    def results(order):
        price = qh.option_price("put", 100, strike[order], years[order], 0.3, 0.02, **terms)
        found = qh.implied_volatility(price, "put", 100, strike[order], years[order], 0.02, **terms)
        return np.array([price, found])

    with threadpool_limits(1):
        alone = results(slice(None))
    order = rng.permutation(count)
    with threadpool_limits(3):
        np.testing.assert_array_equal(results(order), alone[:, order])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"type": "c"}, "type is 'c': give 'call' or 'put'"),
        ({"type": ["put", None]}, "type is None at position 1"),
        ({"type": 1}, "type is 1: give"),
        ({"style": "bermudan"}, "give 'european' or 'american'"),
        ({"spot": [100, -1]}, "spot is -1 at position 1"),
        ({"years": -0.1}, "years is -0.1: it must be a finite number, zero or above"),
        ({"volatility": np.inf}, "volatility is inf"),
        ({"rate": 5, "years": 30}, "rate is 5 over 30 years: give a yearly decimal"),
        ({"strike": "100"}, "strike is '100': it must be a number"),
        ({"years": pd.Series(pd.to_timedelta([30], "D"))}, "years has lengths of time"),
        ({"spot": [1, 2], "strike": [1, 2, 3]}, r"spot \(2,\), strike \(3,\)"),
        ({"spot": pd.Series([1, 2]), "strike": pd.Series([1, 2], [1, 0])}, "different indexes"),
        ({"cash_dividends": {-0.1: 1}}, "1 at -0.1 years, which is not in the future"),
        ({"cash_dividends": {0.5: 120}}, "120 at 0.5 years, which is not below the spot of 100"),
        ({"cash_dividends": {0.5: -1}}, "the cash must be a finite number, zero or above"),
        ({"cash_dividends": {np.nan: 1}}, "a date of nan years"),
        ({"cash_dividends": {"2025-03-21": 1}}, "in years from now, is '2025-03-21'"),
        ({"cash_dividends": [1.5]}, "map the years until each ex-date to its cash"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        qh.option_price(**PUT | change)


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_a_long_series_of_types(dtype):
    words = ["put", "Call", "call"] * 100
    found = qh.option_price(**PUT | {"type": pd.Series(words, dtype=dtype)})
    np.testing.assert_array_equal(found, qh.option_price(**PUT | {"type": words}))
    with pytest.raises(ValueError, match="at position 300"):
        qh.option_price(**PUT | {"type": pd.Series([*words, None], dtype=dtype)})
