"""A row counts only as an open position, in a known instrument, on a known side."""

import re
import warnings

import pytest

import quadhedge as qh
from position_texts import CALL, PLAIN, PUT, SOLD, TERMS, frame_of, held
from price_files import saved
from quadhedge._files.positions.memory import checked_positions
from quadhedge._files.positions.summary import describe_positions
from reading import read_text

#: A table with one header, what it holds, and what a warning must say.
TABLES = [
    (f"{TERMS},class / ABC,put,95,2025-06-20,-1,Option / ABC,,,,30,Bond", {"put": -1}, "a bond"),
    (f"{PLAIN},name / {PUT},-1, / ABC,1000,ABC 5.25% SR NT 2031", {"put": -1}, "a bond"),
    (f"{PLAIN},mult / {PUT},-1,100 / ABC,2,100", {"put": -1, "shares": 200}, "count as 200"),
    (f"symbol,shares,contracts / {CALL},300,-3", {"call": -3}, "shares beside the option"),
    (f"{PLAIN},side / {PUT},10,-1", {"put": -10}, ""),
    (f"Symbol,Quantity,Side,Multiplier,Style / {PUT},10,Sell,100,Amer", {"put": -10}, ""),
    (
        f"symbol,type,quantity / {PUT},Short Put,10 / {CALL},Long Call,2",
        {"put": -10, "call": 2},
        "",
    ),
    (f"symbol,type,quantity / {CALL},Covered Call,2", {"call": -2}, ""),
    (f"{PLAIN},L/S / {PUT},10,Short / ABC,-100,Short", {"put": -10, "shares": -100}, ""),
    (f"{PLAIN},position / {PUT},10,-10", {"put": -10}, ""),
    (f"{PLAIN},is_short / {PUT},10,True / {CALL},2,False", {"put": -10, "call": 2}, ""),
    (f"symbol,long,short / {PUT},1,11 / {CALL},2,", {"put": -10, "call": 2}, ""),
    *(
        (f"{SOLD} / ABC,{kind},,,25000", {"put": -10}, f"'ABC'. is .*{kind}")
        for kind in ("cash", "bond", "warrant", "future", "Dividend")
    ),
    (f"{SOLD} / ABC,warrant,11.5,2027-01-15,500", {"put": -10}, "is a warrant"),
    (f"{SOLD} / ABC,,,2025-06-20,3", {"put": -10}, "neither an option nor shares"),
    (f"{SOLD} / ABC Total,,,,-10", {"put": -10}, "is a total"),
    (f"{SOLD} / ,,,,7", {"put": -10}, "'7'. is a number and no more"),
    (f"{PLAIN} / {PUT},-10 / ABC WS,500", {"put": -10}, "is a warrant"),
    (f"{TERMS},multiplier / ABC,shares,,,-3,50", {"shares": -150}, ""),
    (f"{PLAIN},status / {PUT},-10,Open / {CALL},2,Expired", {"put": -10}, "status 'Expired'"),
    (f"{PLAIN},close date / {PUT},-10, / {CALL},2,2025-05-02", {"put": -10}, "is closed"),
    (f"as of,{PLAIN} / 2025-05-08,{PUT},-7 / 2025-05-09,{PUT},-10", {"put": -10}, "before 2025"),
    (f"date,{PLAIN} / 2025-05-08,{PUT},-10 / 2025-05-09,ABC,5", {"put": -10, "shares": 5}, "2 dat"),
    (
        f"Currency,{PLAIN} / CAD,T,1000 / USD,T,100 / USD,T 20JUN25 27 P,-5",
        {"shares": 100, "put": -5},
        "'T'. is in CAD",
    ),
    (
        f"Quoted in,{PLAIN} / CAD,T,1000 / USD,T,100 / USD,T250620P27,-5",
        {"shares": 100, "put": -5},
        "is in CAD",
    ),
    (f"{PLAIN},Position Direction / {PUT},10,SHORT", {"put": -10}, ""),
    (f"{PLAIN},name,asset class / ABC,30,ABC BOND ETF,Fixed Income", {"shares": 30}, ""),
    (f"{PLAIN},name,type / {PUT},-1,, / ABC,900,ABC ETF sweep,Cash", {"put": -1}, "is cash"),
    (f"{PLAIN},name,asset class / ABC,30,ABC GOLD ETF,Alternative Assets", {"shares": 30}, ""),
    (f"{PLAIN},name / ABC,30,S&P 500 PUT WRITE", {"shares": 30}, ""),
    (f"{PLAIN},notes / ABC,-2,95 put exp 6/20", {"shares": -2}, "though its '95 put"),
    (f"{PLAIN},Basispreis / ABC,-2,95", {"shares": -2}, "its '95' under 'Basispreis' may be"),
    *(
        (f"{PLAIN},{heading} / ABC,-2,{cell}", {"shares": -2}, f"its '{cell}' under '{heading}'")
        for heading, cell in (
            *(("k", 95), ("short put", 95), ("exp month", "Jun"), ("Theta", 0.02), ("flag", "P")),
            *(("leg", "95P"), ("series", "Jun25 95"), ("strategy", "Iron Condor")),
        )
    ),
    *(
        (f"{PLAIN},{heading} / ABC,30,{cell}", {"shares": 30}, "")
        for heading, cell in (
            *(("Exp ratio", 0.09), ("Exposure", 2850), ("Theta", 0), ("Rating", "C"), ("k", "")),
            *(("IV", 0.3), ("Account", "P12"), ("Term", "Short"), ("name", "CREDIT SPREAD ETF")),
        )
    ),
    ("ticker,contracts / ABC,-2", {"shares": -2}, "its '-2' under 'contracts'"),
    (f"{PLAIN} / PETRF250,-2", {"shares": -2}, "'PETRF250' under 'symbol' may be of an option"),
    (f"{TERMS} / ABC,PE,800,2025-06-26,-2", {"put": -2}, "may be in lots or in units"),
    ("ticker,shares,k,dte / ABC,200,105,30", {"shares": 200}, "'105' under 'k' and '30' under"),
    (f"{PLAIN},type,k,dte / ABC,200,stock,105,30", {"shares": 200}, ""),
    (f"{PLAIN},plan / {PUT},2,Straddle / ABC,30,Straddle", {"put": 2, "shares": 30}, ""),
    (f"{PLAIN},market value / ABC,30,-2850", {"shares": 30}, "their '-2850' may mean short"),
    (f"{PLAIN},held in / ABC,30,Short Sale", {"shares": 30}, "'Short Sale' may mean"),
    (f"{PLAIN},held in,market value / ABC,-30,Short Sale,-2850", {"shares": -30}, ""),
    (f"{PLAIN},name / ABC,30,EXAMPLE 250 PLC ORD 25P", {"shares": 30}, ""),
    (
        f"{PLAIN},name / {PUT},-1, / 000000AA1,900,ABC 5% DUE 2030 CALL 6/1/27",
        {"put": -1},
        "a bond",
    ),
    (f"{PLAIN},name,strategy / ABC,30,NASDAQ 100 CVRD CALL,Protective put", {"shares": 30}, ""),
    (f"{PLAIN},name / ABC,30,NASDAQ 100 COVERED CALL", {"shares": 30}, ""),
    (f"{PLAIN},description / ABC,30,Assigned from the 95 put", {"shares": 30}, ""),
    (f"{PLAIN},description,type / ABC,30,Sell a 105 call,Stock", {"shares": 30}, ""),
    (f"{PLAIN},notes / ABC,30,hedges the 95 put", {"shares": 30}, ""),
    (f"contractId,{PLAIN} / 8314,ABC,30 / 9027,{PUT},-1", {"shares": 30, "put": -1}, ""),
    (
        "Symbol,Market,Description,Quantity,Average Cost / T,CA,TELUS,1000,20 / T,US,AT&T,100,25 / "
        "T250620P27,US,,-5,1",
        {"shares": 100, "put": -5},
        "is in CAD",
    ),
    (
        f"{PLAIN},Written/Purchased / {PUT},3,Written / {CALL},2,Purchased",
        {"put": -3, "call": 2},
        "",
    ),
    (f"{PLAIN},as of / ABC,30,03/07/2025", {"shares": 30}, "2025-03-07 or 2025-07-03"),
    (f"shortQuantity,longQuantity,instrument.symbol / 2,0,{PUT}", {"put": -2}, ""),
    ("What,Qty / ABC Jun 20 '25 $95 Put,-10", {"put": -10}, ""),
    ("Ticker,Option,Strike,Expiry,Qty / ABC,Put,95,2025-06-20,-10", {"put": -10}, ""),
    (f"symbol,type,quantity / {PUT},ShortPut,10", {"put": -10}, ""),
    (f"{PLAIN},is_long / {PUT},10,False / {CALL},2,True", {"put": -10, "call": 2}, ""),
    *(
        (f"{SOLD} / ABC,{kind},,,250", {"put": -10}, f"of the type '{kind}'")
        for kind in ("Stock dividend", "Stock loan", "Funding", "option premium")
    ),
    (f"{SOLD} / ABC,dividend,0.5,2025-05-20,250", {"put": -10}, "of the type 'dividend'"),
    (f"{SOLD} / ABC,cash,,,25000 / ABC,margin,,,-500", {"put": -10}, "is cash"),
    (f"{PLAIN} / {PUT},-10 / Net,5 / Note,see below", {"put": -10}, "'Net'.*'Note'"),
    (f"{PLAIN},hedges / {PUT},-10, / ABC.O,100,{PUT}", {"put": -10, "shares": 100}, ""),
    (f"{PLAIN},stage / {PUT},-10,Open / {CALL},2,Closed", {"put": -10}, "marked 'Closed'"),
    (f"{PLAIN},how / {PUT},-1,Assigned / ABC,100,Assigned", {"shares": 100}, "marked"),
    (f"{PLAIN},active / {PUT},-10,Yes / {CALL},2,No", {"put": -10}, "is closed"),
    (f"{PLAIN},exit price / {PUT},-10, / {CALL},2,0.05", {"put": -10}, "is closed"),
    (f"account,{PLAIN} / A,{PUT},-10 / All accounts,{PUT},-10", {"put": -10}, "is a total"),
    (f"{PLAIN},type / {PUT},-10,Call", {"call": -10}, "the type .* is not that of the symbol"),
    (f"{PLAIN},strike / {PUT},-10,90", {"put": -10}, "the strike .* is not that of the symbol"),
    (f"{PLAIN},price,market value / {PUT},-1000,1.2,-1200", {"put": -1000}, "may count shares"),
    (f"date,{PLAIN},side,price / 2025-05-08,{PUT},10,sell,1.2", {"put": -10}, "look like trades"),
]
REFUSALS = [
    (f"{PLAIN},description / ABC,-2,ABC 95 Put", "'ABC 95 Put' leaves a term"),
    (f"{PLAIN},description / ABC,-2,June 2025 $95 calls", "leaves a term"),
    (f"{PLAIN},name,type / ABC,-2,ABC 95 Put 20 Jun,Equity", "leaves a term"),
    (f"{PLAIN},description / ABC,-2,Example Corp $95 Put 6/20/25", "leaves a term"),
    (f"{PLAIN},description / ABC,-2,Example Corp 2025-06-20 Put 95", "leaves a term"),
    (f"{PLAIN},description / ABC,-2,EXAMPLE INC CALL", "leaves a term"),
    (f"{PLAIN},description / ABC,-2,ABC 95P 6/20", "leaves a term"),
    (f"{PLAIN},market / {PUT},3,Short", "'market' says 'Short'"),
    (f"{PLAIN},Kauf/Verkauf / {PUT},3,V", "'V' is no side"),
    (f"{PLAIN},Dr/Cr / {PUT},3,CR", "says 'CR'"),
    (f"{PLAIN},value / {PUT},3,-450", "the value negative"),
    (f"{PLAIN},type / {PUT},3,S", "'type' says 'S'"),
    (f"{PLAIN},Debit/Credit / {PUT},3,Credit", "says 'Credit'"),
    (f"{PLAIN},premium received / {PUT},3,450", "'premium received' says"),
    (f"{PLAIN},Knock-out level (USD) / {PUT},1,80", "has a barrier"),
    (f"{PLAIN},status / {PUT},3,Partially closed", "write open or closed"),
    (f"{PLAIN},holdings date / {PUT},-1,20250502 / {PUT},-1,20250509", "snapshots or trades"),
    (f"{PLAIN},date / {PUT},-1,2025-05-02 10:00 / {PUT},-1,2025-05-02 16:00", "snapshots or"),
    (f"{PLAIN},week / {PUT},-10,2025-05-02 / {PUT},-10,2025-05-09", "snapshots or trades"),
    (f"{PLAIN},description / {PUT},3,Short put on ABC", "'description' says"),
    (f"{PLAIN},sens / {PUT},3,Vente", "'sens' says"),
    (f"date,{PLAIN} / 2025-05-08,{PUT},-10 / 2025-05-09,{PUT},-10", "2025-05-08.*snapshots or tr"),
    (f"{PLAIN},style / {PUT},1,Asian", "'Asian' is neither American nor European"),
    (f"{PLAIN},style / {PUT},1,Bermudan", "'Bermudan' is neither"),
    (f"{PLAIN},barrier / {PUT},1,80", "has a barrier"),
    (f"{PLAIN},payoff / {PUT},1,Digital", "'Digital' is not a plain call or put"),
    (f"{PLAIN},type / {PUT},1,Put spread", "'Put spread' is not a plain"),
    (f"{PLAIN},side / {PUT},1,2", "'2' is no side"),
    (f"{PLAIN},side / {PUT},1,Sell to close", "is no side"),
    (f"{PLAIN},side / {PUT},1,buy / {CALL},1,", "has no side"),
    (f"{PLAIN},side,type / {PUT},1,buy,Short put", "disagree on the side"),
    (f"{PLAIN},deal / {PUT},3,Sold / ABC,-5,Sold", "'deal' says 'Sold'"),
    (f"{PLAIN},strategy / {PUT},3,Cash secured put", "'strategy' says"),
    (f"{PLAIN},way / {PUT},3,-1 / {CALL},3,1", "'way' says '-1'"),
    (f"{PLAIN},market value / {PUT},3,-450", "the value negative"),
    (f"{PLAIN},status / {PUT},3,Hmm", "write open or closed"),
    (f"{PLAIN} / ABC250620P950000,3", "leaves a term of the option in doubt"),
    (f"{PLAIN} / Short ABC 20JUN25 95 P,3", "leaves a term of the option in doubt"),
    ("ticker,qty,k,exp month / ABC,3,95,Jun", "'95' under 'k' and 'Jun' under 'exp month' look"),
    ("ticker,qty,X,T / ABC,3,95,0.25", "look like the terms of an option"),
    ("ticker,qty,Str,flag / ABC,3,95,P", "look like the terms of an option"),
    ("ticker,qty,asset class,k,DTE / ABC,3,Equity,95,30", "look like the terms of an option"),
    (f"{PLAIN} / NSE:NIFTY25JUN24000PE,-75", "leaves a term of the option in doubt"),
    ("ticker,qty,k,flag / ABC,3,95,put", "has no strike"),
    (f"{TERMS} / ,put,9,2025-06-20,1 / A,put,9,2025-06-20,1 / B,put,9,2025-06-20,1", "any of 'A'"),
    (f"{PLAIN},currency / {PUT},1,USD / {CALL},1,CAD", "others on the same ticker are in USD"),
    ("qty,call,strike,put,qty / 2,1.5,95,2.5,3", "two columns are headed 'qty'"),
]


@pytest.mark.parametrize(("text", "expected", "words"), TABLES, ids=lambda _: "")
def test_files(tmp_path, text, expected, words):
    book, warned = read_text(qh.read_book, tmp_path, text)
    assert held(book) == expected and len(book) == len(expected)
    assert re.search(words, warned) and bool(words) == bool(warned)


@pytest.mark.parametrize(("text", "expected", "words"), TABLES, ids=lambda _: "")
def test_tables_in_memory(text, expected, words):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert held(checked_positions(frame_of(text))) == expected
    assert [bool(re.search(words, str(each.message))) for each in caught] == [True] * bool(words)


@pytest.mark.parametrize(("text", "words"), REFUSALS, ids=lambda _: "")
def test_refusals(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        read_text(qh.read_positions, tmp_path, text)
    with pytest.raises(ValueError, match=words):
        checked_positions(frame_of(text))


def test_every_row_that_may_be_an_option_is_named(tmp_path):
    text = f"{PLAIN},k / ABC,-2,95 / ABC,100, / XYZ,-1,90 / XYZ,1,85"
    _, warned = read_text(qh.read_positions, tmp_path, text)
    assert re.search("line 2 counts as shares.* lines 4, 5;", warned)


def test_only_an_index_loses_its_w(tmp_path):
    text = f"{PLAIN} / ACI250620P80,-10 / ACIW250620P90,-7 / ACIW,300 / SPXW250620P5000,1"
    assert held(read_text(qh.read_book, tmp_path, text, underlying="ACI")[0]) == {"put": -10}
    assert set(read_text(qh.read_positions, tmp_path, text)[0]["underlying"]) == {
        *("ACI", "ACIW", "SPX")
    }


@pytest.mark.parametrize(
    "text",
    [
        f"{TERMS} / ABC,put,9,2025-06-20,1 / ,put,8,2025-06-20,2 / XYZ,put,7,2025-06-20,3 / "
        ",shares,,,4",
        "type,strike,expiry,quantity / ABC / put,9,2025-06-20,1 / put,8,2025-06-20,2 / XYZ / "
        "put,7,2025-06-20,3 / shares,,,4",
    ],
)
def test_a_ticker_written_once_holds_for_the_rows_below(tmp_path, text):
    for name, expected in (("ABC", [1, 2]), ("XYZ", [3, 4])):
        book, _ = read_text(qh.read_book, tmp_path, text, underlying=name)
        assert book["quantity"].tolist() == expected


def test_a_fault_on_another_underlying_does_not_refuse_a_book(tmp_path):
    text = f"{PLAIN},barrier / {PUT},-10, / XYZ250620P50,1,40"
    book, warned = read_text(qh.read_book, tmp_path, text, underlying="ABC")
    assert held(book) == {"put": -10} and "line 3" in warned
    with pytest.raises(ValueError, match="line 3: the option has a barrier"):
        read_text(qh.read_book, tmp_path, text, underlying="XYZ")


def test_what_was_read_and_assumed_is_said(tmp_path):
    text = f"{SOLD} / /ES,put,5000,2025-06-20,1 / NIFTY,put,22000,2025-06-20,1 / ABC,shares,,,40"
    positions, warned = read_text(qh.read_positions, tmp_path, text)
    assert "the options on 'NIFTY', and the 100" in warned
    assert describe_positions(checked_positions(positions)) == [
        "Read 3 lines of options and 1 line of shares, on 3 underlyings.",
        "No multiplier is given, so it is assumed: 100 for ABC, NIFTY; 50 for /ES.",
        "No style of exercise is given for 3 lines.",
        "No currency is given, so all are taken to be in one.",
    ]
    text = f"{PLAIN},mult,style,currency / {PUT},-1,10,E,EUR / ABC,-1200,1,,EUR"
    assert describe_positions(read_text(qh.read_book, tmp_path, text)[0]) == [
        "Read 1 line of options and -1,200 shares, on ABC.",
        "Amounts are in EUR.",
    ]


def test_a_file_past_the_limit_is_refused(tmp_path):
    with pytest.raises(ValueError, match="limit of 200,000 lines"):
        qh.read_positions(saved(tmp_path, f"{PLAIN}\n" + "ABC,1\n" * 200_000))
