"""What a book takes from its chain: forwards, volatilities, and the market's value and Greeks."""

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from book_markets import DAYS, american, book, chain, european, hedged

pytestmark = pytest.mark.filterwarnings("error")

EXPIRY, YEARS = "2025-06-20", 30 / 252
PUT = book(("put", 100, EXPIRY, -10))


@pytest.mark.parametrize(
    ("market", "given"),
    [
        ({"rate": 0.05}, ()),
        ({"rate": 0.05, "dividend": 0.03}, ()),
        ({"rate": 0.02, "dividend": 0.06}, ("rate",)),
        ({"rate": 0.05, "dividend": 0.01}, ("dividend",)),
    ],
)
def test_what_is_omitted_is_read_from_the_forwards(market, given):
    told = hedged(PUT, **market)
    read = hedged(PUT, quotes=chain(**market), **{name: market[name] for name in given})
    assert abs(told.shares - hedged(PUT).shares) > 10
    assert read.shares == pytest.approx(told.shares, abs=1)
    assert read.lines["price"][0] == pytest.approx(european("put", 100, YEARS, **market), abs=0.003)
    assert "by the chain's forwards" in str(read)


def test_one_strike_gives_the_forward_too():
    quotes = chain(strikes=[100], days={EXPIRY: 30}, rate=0.05)
    assert hedged(PUT, quotes=quotes).shares == pytest.approx(hedged(PUT, rate=0.05).shares, abs=1)


def test_a_dividend_between_two_near_expiries_is_no_gift_to_a_model_with_a_drift():
    early, late = chain(days={"2025-05-22": 9}), chain(days=DAYS, spot=99.4)
    model = qh.BlackScholes(0, 0.2)
    result = hedged(PUT, quotes=pd.concat([early, late]), model=model, rate=0)
    assert result.lines["price"][0] == pytest.approx(
        european("put", 100, YEARS, spot=99.4), abs=0.01
    )


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"rate": 0}, "rate is 0, but"),
        ({"rate": 0.12}, r"rate is 0.12, but .* about 0.0[45]"),
        ({"rate": 0.05, "dividend": 0.04}, r"dividend is 0.04, but .* yield of -?0.00"),
        ({"dividend": 0.04}, "dividend is 0.04, but"),
    ],
)
def test_a_rate_or_a_yield_that_the_chain_contradicts_is_named(given, words):
    with pytest.warns(UserWarning, match=words) as caught:
        hedged(PUT, quotes=chain(rate=0.05), **given)
    assert len(caught) == 1


@pytest.mark.parametrize("stated", ["chain", "book"])
@pytest.mark.parametrize("given", [{"rate": 0.05}, {}])
def test_american_quotes_are_inverted_as_american(stated, given):
    lines = book(*(("put", k, EXPIRY, -1) for k in (94, 100, 106, 109)), ("call", 103, EXPIRY, 1))
    quotes = chain(american, rate=0.05).assign(style="american" * (stated == "chain"))
    found = hedged(lines, quotes=quotes, style="american", **given).lines
    np.testing.assert_allclose(found[["implied", "model_implied"]], 0.2, atol=0.003)


def test_the_market_s_value_and_greeks_stand_beside_the_model_s():
    lines = book(("put", 97, EXPIRY, -10), ("call", 101.5, "2025-06-06", 4))
    result = hedged(lines, quotes=chain(sigma=0.3))

    def worth(spot=100, sigma=0.3, passed=0):
        put = european("put", 97, (30 - passed) / 252, sigma, spot=spot)
        return 400 * european("call", 101.5, (20 - passed) / 252, sigma, spot=spot) - 1000 * put

    data = result.to_dict()
    assert data["value"] == pytest.approx(worth(sigma=0.2), rel=1e-3)
    assert data["market_value"] == pytest.approx(worth(), rel=3e-3)
    assert np.isnan(result.lines["mid"][1]) and f"{worth():,.0f}"[:4] in str(result)
    greeks = pd.DataFrame(data["greeks"]).set_index("greek")
    for column, sigma in (("market", 0.3), ("model", 0.2)):
        up, level, down = (worth(spot, sigma) for spot in (100.1, 100, 99.9))
        expected = [
            (up - down) / 0.2,
            (up - 2 * level + down) / 0.01,
            (worth(100, sigma + 0.005) - worth(100, sigma - 0.005)),
            worth(100, sigma, 0.5) - worth(100, sigma, -0.5),
        ]
        assert greeks[column].tolist() == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("kinds", [["call", "put"], ["put"], ["call"]])
def test_quotes_per_contract_are_refused(kinds):
    quotes = chain().query("type in @kinds")
    quotes = quotes.assign(bid=100 * quotes["bid"], ask=100 * quotes["ask"])
    with pytest.raises(ValueError, match="look to be per contract"):
        hedged(book(("put", 97, "2025-06-20", -10)), quotes=quotes)


def test_a_mark_beyond_the_chain_is_said_to_be_extrapolated():
    lines = book(("put", 97, "2025-06-20", -10), ("put", 95, "2025-07-18", 5))
    assert "extrapolated: 2025-07-18 95 put\n" in str(hedged(lines, quotes=chain()))
    assert "extrapolated" not in str(hedged(lines[:1], quotes=chain()))


def test_an_order_in_a_future_is_also_given_in_contracts():
    result = hedged(book(("call", 50, "2025-06-20", -3), underlying="/ESM5", multiplier=50))
    assert "buy 150 shares, which are 3.00 futures of 50," in str(result)
