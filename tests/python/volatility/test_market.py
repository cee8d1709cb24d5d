"""Many dates and underlyings."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from made_chains import TODAY, after, made_chain

DATES = [TODAY, after(3), after(4)]
CLOSES = pd.Series([99.0, 100, 101, 102], [after(-1), *DATES])


@pytest.fixture(scope="module")
def quotes():
    one = made_chain("american", days=(14, 42, 70))
    parts = [one.assign(date=date) for date in DATES] + [one.assign(underlying="BRKB")]
    return pd.concat(parts).sample(frac=1, random_state=0)


def test_a_surface_is_that_of_its_own_chain_events_and_rate(quotes):
    events = {"dividends": {after(20): 0.1}, "earnings": [after(30)]}
    rates = pd.Series([0.03, 0.04, 0.09], [after(-5), after(2), after(4)])
    market = qh.Market(quotes, rate=rates, **{name: {"abc": x} for name, x in events.items()})
    assert market.underlyings == ["ABC", "BRKB"] and list(market.dates) == DATES
    alone = qh.fit_surface(
        quotes[quotes["underlying"] == "ABC"], date=after(3), rate=0.04, **events
    )
    pd.testing.assert_frame_equal(market.surface("ABC", "2025-03-10").quotes, alone.quotes)
    assert market.surface("ABC").date == after(4)
    assert market.surface("BRK.B").earnings_moves.empty


def test_later_data_changes_no_answer(quotes):
    whole = qh.Market(quotes, prices={"ABC": CLOSES}, calendar="XNYS")
    whole.surface("ABC")
    cut = qh.Market(quotes[quotes["date"] == TODAY], prices={"ABC": CLOSES[:2]}, calendar="XNYS")
    far = after(900)
    assert whole.surface("ABC", TODAY).price("put", 90, far) == cut.surface("ABC").price(
        "put", 90, far
    )
    assert whole._closes("ABC", np.datetime64(TODAY, "D"))[1].tolist() == [99, 100]


def test_threads_share_one_fit_and_it_pickles(quotes):
    market = qh.Market(quotes)
    with ThreadPoolExecutor(4) as pool:
        surfaces = list(pool.map(lambda i: market.surface("ABC", DATES[i % 2]), range(8)))
    assert len(set(map(id, surfaces))) == 2
    copy = pickle.loads(pickle.dumps(market))
    for date in DATES:
        pd.testing.assert_frame_equal(*(m.surface("ABC", date).quotes for m in (copy, market)))


def test_the_close_stands_in_for_a_missing_spot(quotes):
    calls = quotes[quotes["type"] == "call"].drop(columns="spot")
    assert qh.Market(calls, prices={"ABC": CLOSES}, rate=0.03).surface(
        "ABC", TODAY
    ).spot == pytest.approx(100, abs=0.02)


def test_contracts_are_found_by_their_root():
    one = made_chain(days=[14], strikes=[100]).assign(underlying="SPX")
    market = qh.Market(pd.concat([one.assign(root="SPXW"), one.assign(root="SPX")]))
    chain, expiry = market._chain("^SPX", market._day(None)), np.datetime64(after(14), "D")
    assert chain.find(-1, 100, expiry, ["SPXW", "SPX", "", "XSP"]).tolist() == [1, 3, 3, -1]
    assert chain.find([1, 1], [100, 101], expiry).tolist() == [2, -1]


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda q: qh.Market(q).surface("XYZ"), "only of 'ABC', 'BRKB'"),
        (lambda q: qh.Market(q).surface("ABC", after(1)), "such as 2025-03-07 or 2025-03-10"),
        (lambda q: qh.Market(q.drop(columns="date")), "have no date"),
        (lambda q: qh.Market(q, prices=CLOSES), "by underlying"),
        (lambda q: qh.Market(q, prices={"ABC": [1.0, 2, 3]}), "prices of ABC: .* by date"),
        (lambda q: qh.Market(q, earnings=[after(9)]), "by underlying"),
        (lambda q: qh.Market(q, dividends={"2025-04-01": 1.0}), "map each ex-date"),
        (lambda q: qh.Market(q, rate={after(9): 0.04}).surface("ABC"), "no value on or before"),
    ],
)
def test_bad_input_is_named(quotes, use, message):
    with pytest.raises((ValueError, TypeError), match=message):
        use(quotes)


def test_a_misspelt_ticker_is_named():
    with pytest.warns(UserWarning, match="earnings has ABCC, .* nothing for ABC:") as caught:
        qh.Market(made_chain(), earnings={"ABCC": ["2025-04-01"], "XYZ": ["2025-04-01"]})
    assert len(caught) == 1
