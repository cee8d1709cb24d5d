"""Each vendor's chain, and each broker's book, gives the table of a clean file."""

import csv
import io
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from option_files import BOOKS, CHAINS, POSITIONS, QUOTES
from price_files import saved, workbook
from quadhedge._files.chains.read import read_options
from quadhedge._files.options.contracts import parse_contract
from quadhedge._files.positions.read import read_book

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def chain(tmp_path):
    return lambda content, **options: read_options(saved(tmp_path, content), **options)


@pytest.fixture
def book(tmp_path):
    return lambda content, **options: read_book(saved(tmp_path, content), **options)


def rows_of(frame):
    plain = frame.iloc[:, :5].assign(expiry=frame["expiry"].dt.date).astype(object)
    return [tuple(row) for row in plain.where(plain.notna(), None).to_numpy()]


def resaved(text, delimiter=",", marks=",.", encoding="utf-8"):
    """As a spreadsheet saves it again: padded to one width, with the marks of its country."""
    rows, result = list(csv.reader(io.StringIO(text))), io.StringIO()
    width, swap = max(map(len, rows)), str.maketrans(",.", marks)
    csv.writer(result, delimiter=delimiter).writerows(
        [c.translate(swap) if re.fullmatch(r"[-+$0-9.,]+", c) else c for c in row]
        + [""] * (width - len(row))
        for row in rows
    )
    return result.getvalue().encode(encoding)


def as_workbook(text):
    rows = csv.reader(io.StringIO(text.replace("-1,200", "-1200")))
    return workbook(
        [[float(c) if re.fullmatch(r"-?[0-9.]{1,7}", c) else c for c in r] for r in rows]
    )


SAVINGS = {
    "as it is": str,
    "padded": resaved,
    "continental": lambda text: resaved(text, ";", ".,", "cp1252"),
    "unicode text": lambda text: resaved(text, "\t", encoding="utf-16"),
    "workbook": as_workbook,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("vendor", CHAINS)
def test_chains(chain, vendor, saving):
    found = chain(SAVINGS[saving](CHAINS[vendor]))
    assert rows_of(found) == QUOTES
    np.testing.assert_allclose(found["mid"], [(q.bid + q.ask) / 2 for q in QUOTES])
    dated = vendor not in ("yfinance", "marked-sides")
    assert set(found["date"].dropna()) == ({pd.Timestamp("2025-05-09")} if dated else set())
    priced = dated and vendor != "optionmetrics"
    assert found["spot"].dropna().tolist() == pytest.approx(6 * [50.4] * priced)
    assert set(found["style"]) == {"american" if vendor == "ivolatility" else ""}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("broker", BOOKS)
def test_books(book, broker, saving):
    warnings.filterwarnings("ignore", ".*left out")
    assert set(rows_of(book(SAVINGS[saving](BOOKS[broker])))) == set(POSITIONS)


@pytest.mark.parametrize(
    ("broker", "named"),
    [
        ("interactive-brokers", "2 rows: line 7 .* a total; line 10 .'XYZ 06JUN25.* a lot"),
        ("schwab", "3 rows: line 7 .'QRS'.*line 8 .'Cash & Cash.*line 9 .'Account Total"),
        ("fidelity", "1 row: line 2 .'SPAXX"),
    ],
)
def test_rows_left_out_are_named(book, broker, named):
    with pytest.warns(UserWarning, match=named) as caught:
        book(BOOKS[broker])
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("symbol", "expected"),
    [
        ("SPXW  250606C05200000", ("SPXW", "call", 5200, "2025-06-06")),
        ("XYZ1250606P00007500", ("XYZ1", "put", 7.5, "2025-06-06")),
        (".xyz250606p7.5", ("XYZ", "put", 7.5, "2025-06-06")),
        ("O:F250606C00012000", ("F", "call", 12, "2025-06-06")),
        ("XYZ130622C00050000", ("XYZ", "call", 50, "2013-06-21")),
        ("13 Dec 50.00 (XYZ1321X50)", ("XYZ", "put", 50, "2013-12-20")),
        ("11 Mar 7.50 (XYZ11125C7.5-A)", ("XYZ1", "call", 7.5, "2011-03-25")),
        ("XYZ Jun06'25 50 CALL", ("XYZ", "call", 50, "2025-06-06")),
        ("SPX DEC 20 2030 $5,200 PUT", ("SPX", "put", 5200, "2030-12-20")),
        ("XYZ 20DEC30 50 C", ("XYZ", "call", 50, "2030-12-20")),
        ("XYZ251341C50", None),
        ("XYZ JUN 2025 50 C", None),
    ],
)
def test_symbols(symbol, expected):
    found = parse_contract(symbol)
    assert (found and (*found[:3], str(found.expiry))) == expected


def test_a_column_outranks_the_symbol(chain):
    found = chain("symbol,strike,expiry,bid,ask\nXYZ130622C00050000,25,2013-06-20,1,2\n")
    assert rows_of(found)[0][:3] == ("call", 25, pd.Timestamp("2013-06-20").date())


def test_roots_are_kept_apart_on_one_underlying(chain):
    rows = [f"{QUOTES[0].occ(root)},{i + 1},9" for i, root in enumerate(["SPX", "SPX1", "SPXW"])]
    with pytest.warns(UserWarning, match="'SPX1' marks adjusted"):
        found = chain("\n".join(["symbol,bid,ask", *rows]))
    assert found["root"].tolist() == ["SPX", "SPX1", "SPXW"] and set(found["underlying"]) == {"SPX"}


def test_zero_and_crossed_bids_give_no_mid(chain):
    quotes = ["0,0.05", "0,0.1", "1.3,1.2", "0.4,0", "1,1"]
    rows = [f"put,{40 + i},2025-06-06,{quote}" for i, quote in enumerate(quotes)]
    with pytest.warns(UserWarning, match="2 zero bids, 1 crossed bid, 1 missing offer"):
        found = chain("\n".join(["type,strike,expiry,bid,ask", *rows]))
    assert found["bid"].tolist() == [0, 0, 1.3, 0.4, 1]
    np.testing.assert_array_equal(found["ask"], [0.05, 0.1, 1.2, np.nan, 1])
    np.testing.assert_array_equal(found["mid"], [*4 * [np.nan], 1])


def test_the_latest_date_is_taken(chain):
    earlier = "XYZ,04/30/2025,49,XYZ   250606C00040000,06/06/2025,40,C,A,9.5,9\n"
    with pytest.warns(UserWarning, match="2 quote dates, the latest is used: 2025-05-09"):
        assert rows_of(chain(CHAINS["ivolatility"] + earlier)) == QUOTES


def test_calls_and_puts_in_two_files(tmp_path):
    header, *rows = CHAINS["yfinance"].splitlines(keepends=True)
    sides = [header + "".join(row for row in rows if f"{letter}000" in row) for letter in "PC"]
    paths = [saved(tmp_path, text, f"{i}.csv") for i, text in enumerate(sides)]
    assert rows_of(read_options(paths)) == QUOTES


def test_the_row_of_all_exchanges_is_taken(chain):
    text = CHAINS["old-cboe"].replace("-E", "")
    other = CHAINS["old-cboe"].splitlines()[3].replace("3.45", "3.3")
    with pytest.warns(UserWarning, match="skipped 2 quotes repeating"):
        assert rows_of(chain(f"{text}{other}\n")) == QUOTES


def test_strikes_that_were_divided_already_are_not_divided_again(chain):
    text = "date,exdate,cp_flag,strike_price,best_bid,best_offer\n20250509,20250606,P,5200,31,32\n"
    assert chain(text)["strike"].tolist() == [5200]


def test_several_underlyings(chain, book):
    quotes = CHAINS["yfinance"] + f"9,{QUOTES[0].occ('QRS')},,47.5,1,1,2,REGULAR,USD\n"
    positions = BOOKS["fidelity"].replace("-XYZ250711", "-QRS250711")
    for read, text in ((chain, quotes), (book, positions)):
        with pytest.raises(ValueError, match="'XYZ', 'QRS'; pass underlying="):
            read(text)
    assert rows_of(chain(quotes, underlying="xyz")) == QUOTES
    with pytest.warns(UserWarning, match="line 5 .'-QRS250711C55"):
        assert rows_of(book(positions, underlying="XYZ")) == POSITIONS[::2]


def test_trades_are_no_positions_even_without_their_title(book):
    warnings.filterwarnings("ignore", ".*left out")
    found = book(BOOKS["thinkorswim"].replace("Account Trade History", ""))
    assert set(rows_of(found)) == set(POSITIONS)


def test_an_account_s_name_does_not_make_a_total(book):
    text = "Account Symbol Qty\nTotal XYZ250711C55 5\nTotal XYZ -1200\n"
    assert rows_of(book(text)) == POSITIONS[1:]


def test_each_underlying_has_its_own_latest_date(chain):
    header, *rows = CHAINS["datashop"].splitlines(keepends=True)
    days = [("XYZ", "05-08"), ("XYZ", "05-09"), ("XYZ", "05-07"), ("QRS", "05-12")]
    text = "".join(r.replace("XYZ", n).replace("05-09", day) for n, day in days for r in rows)
    with pytest.warns(UserWarning, match="3 quote dates, the latest is used: 2025-05-09"):
        assert rows_of(chain(header + text, underlying="XYZ")) == QUOTES


def test_a_statement_s_columns_may_come_in_any_order(book):
    warnings.filterwarnings("ignore", ".*left out")
    rows = [
        row + [""] * (9 - len(row)) for row in csv.reader(BOOKS["interactive-brokers"].splitlines())
    ]
    assert set(rows_of(book("".join("|".join(row[::-1]) + "\n" for row in rows)))) == set(POSITIONS)


def test_the_file_s_multiplier_and_style(book):
    found = book("Right;Strike;Exp;Qty;Mult;Style\nC;50;6-Jun-25;(2);10;E\nC;50;6-Jun-25;3;;A\n")
    assert found[["quantity", "multiplier", "style"]].to_numpy().tolist() == [
        [-2, 10, "european"],
        [3, 100, "american"],
    ]


HAND = BOOKS["by-hand"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Date,Close\n2025-05-09,5\n", "no positions were found"),
        (HAND + "cal,50,2025-06-06,1,buy\n", "line 5: .*neither a call nor a put"),
        (HAND + "call,,2025-06-06,1,buy\n", "line 5: .*no strike"),
        (HAND + "call,50,,1,buy\n", "line 5: .*no expiry"),
        (HAND + "call,50,June,1,buy\n", "line 5: 'June' is not a date"),
        (HAND + "call,50,2025-06,1,buy\n", "line 5: '2025-06' has no day"),
        (HAND + "call,50,07/11/2025,1,buy\n", "line 5: .*dayfirst="),
        (HAND + "call,50,2025-06-06,,buy\n", "line 5: .*no quantity"),
        (HAND + "call,50,2025-06-06,two,buy\n", "line 5: 'two' is not a quantity"),
        (HAND + "call,50,2025-06-06,-1,buy\n", "line 5: 'buy' goes with a negative"),
        (HAND + "call,50,2025-06-06,1,sel\n", "line 5: 'sel' is no side"),
        (HAND + "call,50,5,2025-06-06,1,buy\n", "line 5: 6 fields"),
        ("Symbol,Qty\nXYZ 31JUN25 50 C,1\n", "line 2: .*a symbol such as"),
        ("Symbol,Qty,Mult\nXYZ 06JUN25 50 C,1,0\n", "line 2: the multiplier"),
        (workbook([["Symbol", "Qty"], ["XYZ 06JUN25 50 C", "=1+1"]]), "line 2: .*formulas"),
        (BOOKS["thinkorswim"].replace("Type,Qty", "Type,Size"), "line 13: .*no column headed"),
    ],
    ids=range(16),
)
def test_bad_books(book, content, message):
    with pytest.raises(ValueError, match=message):
        book(content)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("best_bid", "last", "no header of a chain"),
        (",3.45,", ",-3.45,", "line 2: the bid is negative"),
        (",3.6\n", ",3.6O\n", "line 2: '3.6O' is not an ask"),
        ("C,50000", "C,47500", "line 3: .*another quote on line 2"),
        ("123456,20250509,20250711,P", "7,20250509,20250711,P", "several underlyings"),
        ("5.1,5.4\n", "5", "line 7: .*cut short"),
    ],
)
def test_bad_chains(chain, old, new, message):
    with pytest.raises(ValueError, match=message):
        chain(CHAINS["optionmetrics"].replace(old, new))


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(
    text=st.sampled_from([*CHAINS.values(), *BOOKS.values()]),
    cuts=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 30), st.sampled_from(["", *',;"\n-0P', "1e999"])),
        min_size=1,
        max_size=3,
    ),
)
def test_a_damaged_file_gives_contracts_or_a_remedy(tmp_path_factory, text, cuts):
    read = read_options if text in CHAINS.values() else read_book
    for place, length, piece in cuts:
        start = round(place * len(text))
        text = text[:start] + piece + text[start + length :]
    path = saved(tmp_path_factory.getbasetemp(), text, "damaged.csv")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            found = read(path)
    except ValueError as error:
        assert str(error).startswith(f"{path}: ") and "; " in str(error)
        return
    options = found[found["type"] != "shares"]
    assert set(options["type"]) <= {"call", "put"} and len(found)
    assert (options["strike"] > 0).all() and options["expiry"].notna().all()
