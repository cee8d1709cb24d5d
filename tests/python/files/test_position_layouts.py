"""A portfolio comes back from every layout, whatever else the file holds."""

import datetime
import json
import warnings
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import quadhedge as qh
from broker_files import WRITERS
from position_lines import FOOTNOTES, Line
from price_files import saved
from quadhedge._files.positions.memory import checked_positions
from quadhedge._files.positions.saving import save_positions
from quadhedge._files.positions.table import as_read
from reading import in_order, read_text, rows_in

EXPORTS = Path(__file__).with_name("exports")
EXPECTED = json.loads((EXPORTS / "expected.json").read_text())
TERMS = ("underlying", "type", "strike", "expiry", "quantity")

tickers = st.sampled_from(["ABC", "C", "P", "F", "ACI", "ACIW", "GOOGL", "MAR", "NOK", "ON", "WTS"])
quantities = st.integers(-3000, 3000).filter(bool)
option_lines = st.builds(
    Line,
    tickers,
    st.sampled_from(["call", "put"]),
    st.integers(2, 12_000).map(lambda halves: halves / 2),
    st.dates(datetime.date(2025, 3, 10), datetime.date(2031, 12, 31)),
    quantities,
)
share_lines = st.builds(Line, tickers, st.just("shares"), st.none(), st.none(), quantities)
portfolios = st.lists(option_lines | share_lines, min_size=1, max_size=6, unique_by=lambda x: x[:4])


@pytest.mark.parametrize("write", WRITERS)
@settings(max_examples=12, derandomize=True, deadline=None, database=None)
@given(lines=portfolios, rng=st.randoms(use_true_random=True))
def test_a_portfolio_comes_back(tmp_path_factory, write, lines, rng):
    text = write(lines, rng) + "".join(f"\n{note}" for note in rng.sample(FOOTNOTES, 2))
    found, _ = read_text(qh.read_positions, tmp_path_factory.getbasetemp(), text)
    expected = [x._replace(expiry=x.expiry and str(x.expiry)) for x in lines]
    assert rows_in(found, *TERMS) == in_order(expected)
    assert found["multiplier"].tolist() == [1 if t == "shares" else 100 for t in found["type"]]


@pytest.mark.parametrize("name", EXPECTED)
def test_twins_of_real_exports(name):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*left out")
        read = qh.read_positions if name.startswith("positions") else qh.read_chains
        found = read(EXPORTS / name)
    rows = EXPECTED[name]["rows"]
    columns = list(rows[0])
    assert rows_in(found, *columns) == in_order(tuple(map(row.get, columns)) for row in rows)


@pytest.mark.filterwarnings("ignore:.*left out")
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        # London's options are on 1,000 shares.
        ("ibkr_tws", {"ABC": 100, "EUX40": 10, "GHIA": 1000, "XYZ": 100}),
        # Five dollars a point of the index, and 5,000 bushels that are quoted in cents.
        ("tastytrade_futures_options", {"/MESM5": 5, "/ZCN5": 50, "ABC": 100}),
    ],
)
def test_multipliers_that_an_export_does_not_state(name, expected):
    found = qh.read_positions(EXPORTS / f"positions_{name}.csv")
    options = found[found["type"] != "shares"]
    assert dict(options[["underlying", "multiplier"]].to_numpy()) == expected
    assert found.attrs["assumed"] == expected


IB = "Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult"
INSTRUMENTS = "Financial Instrument Information"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            f"{IB} / Open Positions,Data,Summary,Options On Futures,USD,ES 20JUN25 5000 P,-2,50",
            ("/ES", "put", 5000, "2025-06-20", -2, 50),
        ),
        (
            f"{IB} / Open Positions,Data,Summary,Options,EUR,ESTX50 20JUN25 5000 P,3,10",
            ("ESTX50", "put", 5000, "2025-06-20", 3, 10),
        ),
        (
            f"{IB} / Open Positions,Data,Summary,Options On Futures,USD,LON5 C7500,-1,1000 / "
            f"{INSTRUMENTS},Header,Symbol,Underlying,Expiry,Type,Strike / "
            f"{INSTRUMENTS},Data,LON5 C7500,CLN5,2025-06-16,C,75",
            ("/CLN5", "call", 75, "2025-06-16", -1, 1000),
        ),
        (
            "Symbol,Option Code,Exp,Strike,Type,Qty / ABC,ABC150320C205,MAR 15,205,CALL,+1",
            ("ABC", "call", 205, "2015-03-20", 1, 100),
        ),
        (
            "Instrument,Qty,Days / /ES,, / /ESM25:XCME 1/50 17 APR 25 (Wk3) /EW3J25 5000 PUT,-1,41",
            ("/ESM25", "put", 5000, "2025-04-17", -1, 50),
        ),
        (
            "Product,Symbool/ISIN,Aantal,Slotkoers,Lokale waarde,,Waarde in EUR / "
            'CASH & CASH FUND & FTX CASH (EUR),,,,EUR,"12,34","12,34" / '
            'EXAMPLE NV,NL0000000001,2,"677,40",EUR,"1354,80","1354,80" / '
            'ODAX P18000.00 20JUN25,DE000C000001,-2,"12,50",EUR,"-125,00","-125,00"',
            ("ODAX", "put", 18000, "2025-06-20", -2, 5),
        ),
        (
            "Product,Instrument,Qty.,Avg.,LTP / NRML,NIFTY25O0724000PE,-750,10.15,1.1 / "
            "NRML,ABC25OCTFUT,500,1,2",
            ("NIFTY", "put", 24000, "2025-10-07", -750, 1),
        ),
        (
            "Product,Instrument,Qty.,Avg.,LTP / NRML,NIFTY25JUN24000CE,75,10.15,1.1",
            ("NIFTY", "call", 24000, "2025-06-26", 75, 1),
        ),
        (
            "instrument_name,direction,quantity / BTC-27JUN25-100000-C,sell,-0.5",
            ("BTC", "call", 100_000, "2025-06-27", -0.5, 1),
        ),
        (
            "Product,Symbool/ISIN,Aantal,Slotkoers,Lokale waarde,,Waarde in EUR / "
            'AEX P900.00 16MEI25,NL0000000002,1,"2,50",EUR,"250,00","250,00"',
            ("AEX", "put", 900, "2025-05-16", 1, 100),
        ),
        (
            "symbol,secType,lastTradeDateOrContractMonth,strike,right,multiplier,localSymbol,"
            "position / DAX,OPT,20250620,18000,P,5,P ODAX JUN 25 18000,-1",
            ("DAX", "put", 18000, "2025-06-20", -1, 5),
        ),
        (
            "symbol,optiontype,strike,expirydate,lotsize,netqty / ABC,PE,800,26JUN2025,750,-750",
            ("ABC", "put", 800, "2025-06-26", -750, 1),
        ),
        (
            "symbol,optiontype,strike,expirydate,lotsize,netqty / ABC,PE,800,26JUN2025,750,-2",
            ("ABC", "put", 800, "2025-06-26", -2, 750),
        ),
        (
            "exchange,symbol,netqty / NFO,ABC26JUN25P800,-750",
            ("ABC", "put", 800, "2025-06-26", -750, 1),
        ),
        (
            "tradingsymbol,product,quantity,multiplier,value / NIFTY25O0724000PE,NRML,75,1,-750",
            ("NIFTY", "put", 24000, "2025-10-07", 75, 1),
        ),
    ],
    ids=range(15),
)
def test_contracts_away_from_american_shares(tmp_path, text, expected):
    found, _ = read_text(qh.read_positions, tmp_path, text)
    assert rows_in(found, *TERMS, "multiplier") == [expected]


@pytest.mark.parametrize(
    "text",
    [
        "Instrument,Qty,Days / SPX,, / 100 20 JUN 25 [AM] 5000 PUT,-1,41 / "
        "100 (Weeklys) 20 JUN 25 5000 PUT,+1,42",
        "Financial Instrument,Position / SPX (SPX) Jun20'25 5000 PUT,-1 / "
        "SPX (SPXW) Jun20'25 5000 PUT,1",
        "ticker,type,strike,expiry,quantity,root / SPX,put,5000,2025-06-20,-1,SPX / "
        "SPXW,put,5000,2025-06-20,1,",
    ],
    ids=range(3),
)
def test_an_index_option_of_the_morning_does_not_close_that_of_the_evening(tmp_path, text):
    found, _ = read_text(qh.read_positions, tmp_path, text)
    assert rows_in(found, "underlying", "root", "quantity") == [
        ("SPX", "SPX", -1),
        ("SPX", "SPXW", 1),
    ]


def test_an_adjusted_root_in_brackets_is_kept(tmp_path):
    text = "Financial Instrument,Position / ABC (ABC1) Jun20'25 95 PUT,-1"
    found, warned = read_text(qh.read_positions, tmp_path, text)
    assert found["root"].tolist() == ["ABC1"] and "adjusted" in warned


def test_a_report_without_its_section_of_positions_is_refused(tmp_path):
    text = "Introduction,Header,Name / Income,Header,Symbol,Quantity / Income,Data,ABC,5"
    with pytest.raises(ValueError, match="no section Open Positions"):
        read_text(qh.read_positions, tmp_path, text)


def test_an_american_fund_has_the_month_first(tmp_path):
    text = "Date,Account,StockTicker,CUSIP,Shares / 03/07/2025,FUND,ABC,000000AA1,5"
    assert read_text(qh.read_positions, tmp_path, text)[0].attrs["date"] == "2025-03-07"


@pytest.mark.parametrize(
    "text",
    [
        "Date,Action,Symbol,Quantity,Price / 03/07/2025,Sell to Open,ABC 06/20/2025 95.00 P,3,$1",
        "Activity Date,Instrument,Description,Trans Code,Quantity / 3/7/2025,ABC,ABC Inc,Buy,10",
        "Date,Type,Symbol,Quantity,Price / 2025-03-07,Buy,ABC,10,99.5 / 2025-03-08,Sell,ABC,5,99",
        "Trade Date,Symbol,Qty,Commission / 2025-03-07,ABC,-3,1.95 / 2025-03-07,ABC,3,1.95",
        "Date,Time,Product,ISIN,Quantity,Order ID / 07-03-2025,09:10,ABC P95.00 20JUN25,NL1,-3,a1",
        "Symbol,Closed Date,Opened Date,Quantity,Proceeds / ABC250620P95,3/7/2025,3/3/2025,3,450",
        "Symbol,Side,Status,Filled,Quantity / ABC250620P00095000,Sell,Filled,3,3",
    ],
    ids=range(7),
)
def test_a_history_is_never_a_list_of_positions(tmp_path, text):
    with pytest.raises(ValueError, match="line 1 lists trades or orders"):
        read_text(qh.read_positions, tmp_path, text)
    with pytest.raises(ValueError, match="list of trades or orders"):
        checked_positions(pd.read_csv(saved(tmp_path, text.replace(" / ", "\n"))))


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    lines=st.lists(option_lines | share_lines, max_size=5, unique_by=lambda x: x[:4]),
    scale=st.sampled_from([1, 1.125, 0.001, 1 / 3, 1e-7]),
    currencies=st.sampled_from([{}, {"ABC": "EUR", "C": "USD"}]),
    root=st.sampled_from(["", "W"]),
)
def test_saved_positions_read_back_exactly(tmp_path_factory, lines, scale, currencies, root):
    table = pd.DataFrame(lines, columns=Line._fields).astype({"strike": float, "quantity": float})
    table[["strike", "quantity"]] *= scale
    table = table.assign(root=table["underlying"] + root, style="american")
    table["multiplier"] = [1 if line.type == "shares" else 12.375 for line in lines]
    table["currency"] = [currencies.get(line.underlying, "") for line in lines]
    checked, path = checked_positions(table), tmp_path_factory.getbasetemp() / "saved.csv"
    save_positions(checked, path, date="2025-03-07")
    found = qh.read_positions(path)
    pd.testing.assert_frame_equal(found, as_read(checked), check_exact=True)
    assert found.attrs["date"] == "2025-03-07" and len(found) == len(lines)
