"""A quote keeps its own ticker, date and unit, and an irrelevant row refuses no chain."""

import re

import pytest

import quadhedge as qh
from reading import read_text, rows_in

TERMS = "type,strike,expiry,bid,ask"
HIGH, LOW = "put,100,2025-06-20,1,1.1", "put,50,2025-06-20,2,2.1"
OM = "exdate,cp_flag,strike_price,best_bid,best_offer"


@pytest.mark.parametrize(
    "text",
    [
        f"underlying,{TERMS} / ABC,,,,, / ,{HIGH} / XYZ,,,,, / ,{LOW}",
        f"ABC / {TERMS} / {HIGH} / XYZ / {TERMS} / {LOW}",
        f"underlying,{TERMS} / ABC,stock,,,101,102 / ,{HIGH} / XYZ,stock,,,51,52 / ,{LOW}",
    ],
    ids=range(3),
)
def test_a_ticker_above_its_quotes(tmp_path, text):
    found, _ = read_text(qh.read_chains, tmp_path, text)
    assert rows_in(found, "underlying", "strike") == [("ABC", 100), ("XYZ", 50)]


@pytest.mark.parametrize(
    ("text", "strikes", "words"),
    [
        (f"{TERMS},time / {HIGH},10:15:00 / {LOW},2 min ago", [50, 100], "^$"),
        (f"{TERMS},updated / {HIGH},2025-04-05 / {LOW},2025-05-05", [50, 100], "^$"),
        (f"date,{TERMS} / 2025-05-05,{HIGH} / ,{LOW} / 2025-05-06,{HIGH}", [100], "the latest"),
        (f"{TERMS} / {HIGH} / warrant,90,2025-06-20,1,1.1 / Spot,101.5", [100], "skipped 2 rows"),
        (
            f"{OM} / 20250620,C,33330,.1,.2 / 20250620,C,26670,2,2.2 / 20250620,C,30000,1,1.2",
            [26.67, 30, 33.33],
            "^$",
        ),
        (f"{OM},ss_flag / 20250620,P,50000,1,2,0.0 / 20250620,P,45000,1,2,1.0", [50], "special"),
        (
            f"{OM},contract_size / 20250620,P,50000,1,2,150 / 20250620,P,45000,1,2,-99",
            [45],
            "special size",
        ),
        ("symbol,bid,ask / AVAX_USDC-29MAY26-8d6-P,0.2,0.3", [8.6], "^$"),
        ("symbol,type,bid,ask / ABC250620P95,Call,1,1.1", [95], "not that of the symbol"),
    ],
    ids=range(9),
)
def test_the_quotes_that_count(tmp_path, text, strikes, words):
    found, warned = read_text(qh.read_options, tmp_path, text)
    assert found["strike"].tolist() == strikes and re.search(words, warned)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("symbol,bid,ask / ETH-20JUN25-500-C,.8,.85 / ETH-20JUN25-3000-C,.03,.04", "the coin"),
        (
            f"{TERMS},spot / call,500,2025-06-20,.8,.85,3000 / put,900,2025-06-20,0,.01,3000",
            "coin",
        ),
        (f"{TERMS} / put,95,2025-06-20,100,110", "above its strike"),
        (f"Date: 2025-05-05 / {TERMS} / {HIGH} / Date: 2025-05-06 / {LOW}", "several dates"),
        (f"{TERMS} / {200 * 'put,95,2025-06-20,1,2 / '}put,95,2025-06-20,3,4", "another quote"),
    ],
    ids=range(5),
)
def test_refusals(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        read_text(qh.read_options, tmp_path, text)


@pytest.mark.parametrize(
    ("text", "roots"),
    [
        (
            "symbol,expiration,strike,right,bid,ask / SPX,2025-06-20,5000,PUT,9,10 / "
            "SPXW,2025-06-20,5000,PUT,11,12",
            ["SPX", "SPXW"],
        ),
        (
            "Stock quote and option quote for SPX on 5/9/25 16:00:00 / 20 JUN 25  (41)  100 / "
            "Type,Exp,Strike,Bid,Ask / Put,20 JUN 25,5000,9,10 / 20 JUN 25  (42)  100 (Weeklys) / "
            "Type,Exp,Strike,Bid,Ask / Put,20 JUN 25,5000,11,12",
            ["", "SPXW"],
        ),
        (
            "details.ticker,underlying_asset.ticker,last_quote.bid,last_quote.ask / "
            "O:SPX250620P05000000,I:SPX,9,10 / O:SPXW250620P05000000,I:SPX,11,12",
            ["SPX", "SPXW"],
        ),
    ],
    ids=range(3),
)
def test_an_index_has_two_contracts_on_a_third_friday(tmp_path, text, roots):
    found, _ = read_text(qh.read_options, tmp_path, text)
    assert rows_in(found, "underlying", "root", "bid") == [
        ("SPX", roots[0], 9),
        ("SPX", roots[1], 11),
    ]


@pytest.mark.parametrize(
    "text",
    [
        'Symbol,Price~,Type,"Exp Date",DTE,Strike,Bid,Ask,"Open Int" / '
        "ABC,101.5,Put,06/06/25,28,95,1,2,7",
        "strike,expiry,CE.bidprice,CE.askPrice,CE.underlyingValue / 95,2025-06-06,7,8,101.5",
        "type,strike,expiry,bid,ask,active_underlying_price / P,95,2025-06-06,1,2,101.5",
    ],
    ids=range(3),
)
def test_the_spot_under_a_vendors_own_heading(tmp_path, text):
    assert read_text(qh.read_options, tmp_path, text)[0]["spot"].tolist() == [101.5]


def test_a_plain_price_is_not_the_spot(tmp_path):
    text = "Symbol,Price,Type,Exp Date,DTE,Strike,Bid,Ask,Open Int / A,1.5,P,2025-06-06,28,95,1,2,7"
    assert "spot" not in read_text(qh.read_options, tmp_path, text)[0].dropna(axis=1)


@pytest.mark.parametrize("quotes", [1, 300])
def test_the_shares_own_quote_may_have_a_strike_of_zero(tmp_path, quotes):
    rows = " / ".join(f"C,{100 + i},2025-06-20,1,2" for i in range(quotes))
    text = f"type,strike,expiry,bid,ask / ,0,,101,102 / {rows}"
    found, warned = read_text(qh.read_options, tmp_path, text)
    assert len(found) == quotes and "1 row with no contract" in warned
