"""Each layout that users have gives the Series of a clean file."""

import datetime
import gzip

import numpy as np
import pandas as pd
import pytest

from price_files import workbook
from quadhedge._files.prices.read import read_prices

pytestmark = pytest.mark.filterwarnings("error")

DAYS = [datetime.datetime(2024, 3, day) for day in (8, 11, 13)]
PRICES = [1234.5, 1240.25, 1229.0]
CLEAN = "Date,Close\n2024-03-08,1234.5\n2024-03-11,1240.25\n2024-03-13,1229\n"


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, *args, **options):
        path = tmp_path / "prices.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_prices(path, *args, **options)

    return write_and_read


def check(series, prices=PRICES, days=DAYS):
    index = pd.DatetimeIndex(np.array(days, dtype="datetime64[ns]"), name="Date")
    expected = pd.Series(prices, index=index, name="Close", dtype=float)
    pd.testing.assert_series_equal(series, expected, check_exact=True)


def table(header, row, *, comma=False, newest_first=False, foot=""):
    rows = []
    for day, price in zip(DAYS, PRICES, strict=True):
        grouped = f"{price:,.3f}"
        if comma:
            grouped = grouped.translate(str.maketrans(",.", ".,"))
        rows.append(row.format(d=day, p=price, g=grouped) + "\n")
    return header + "\n" + "".join(rows[::-1] if newest_first else rows) + foot


ISO = "{d:%Y-%m-%d}"
LAYOUTS = {
    "clean": CLEAN,
    "yahoo": table("Date,Open,High,Low,Close,Adj Close,Volume", ISO + ",1,2,3,4,{p},20240105"),
    "yfinance": table("Price,Close,High\nTicker,ABC,ABC\nDate,,", ISO + ",{p},2"),
    "yfinance, numeric ticker": table("Price,Close,High\nTicker,7203,7203\nDate,,", ISO + ",{p},2"),
    "yfinance, ticker LOW": table("Price,Close,High\nTicker,LOW,LOW\nDate,,", ISO + ",{p},2"),
    "yfinance history": "Date,Open,Close,Stock Splits\n2024-03-08 00:00:00-05:00,1,1234.5,0\n"
    "2024-03-11 00:00:00-04:00,1,1240.25,0\n2024-03-13 00:00:00+09:00,1,1229,0\n",
    "stooq": "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen\n2024-03-08,1,2,3,1234.5\n"
    "2024-03-11,1,2,3,1240.25\n2024-03-13,1,2,3,1229,77\n",
    "stooq archive": table("<TICKER>,<DATE>,<TIME>,<OPEN>,<CLOSE>", "A,{d:%Y%m%d},000000,1,{p}"),
    "fred": table("observation_date,SP500", ISO + ",{p}"),
    "nasdaq": table(
        "Date, Close/Last, Volume, Open", '{d:%m/%d/%Y}, "${p}" , 12, $1', newest_first=True
    ),
    "investing": table(
        '\ufeff"Date","Price","Open","Vol.","Change %"',
        '"{d:%d/%m/%Y}","{g}","1.5","1.2M","0.4%"',
        newest_first=True,
        foot='\n"Highest:","1,240.25","Lowest:","1,229.00","Difference:","11.25"\n',
    ),
    "investing, one-cell summary": CLEAN + '"Highest:1,240.25","Lowest:1,229.00"',
    "spanish": table("Fecha,Último,Apertura,% var.", '{d:%d.%m.%Y},"{g}","1,5","1%"', comma=True),
    "german": table("Datum;Zuletzt;Eröffn.;Hoch", "{d:%d.%m.%y};{g};1,5;2", comma=True),
    "french": table("Date\tDernier\tOuv.", "{d:%d/%m/%Y}\t{g} €\t1", comma=True).replace(
        "1.2", "1\u202f2"
    ),
    "cboe": table(
        '"VIX" data, as of 3/13/2024, is given "as is\nDate,VIX Open,VIX High,VIX Low,VIX Close',
        "{d.month}/{d.day}/{d.year}, 1, 2, 3, {p}",
    ),
    "spreadsheet": table("My prices;;\n;;\n;Date;Close", ";{d.day}-Mar-{d:%y};{p}\n;;"),
    "month in words": table("Date,Close", '"Mar {d.day}, 2024",{p}'),
    "no header": table("", ISO + ",{p}"),
    "separator line": table("sep=;", ISO + ";{p}"),
    "spaces": table("Date   Close", ISO + "   {p}"),
    "row numbers": table(",Date,ABC", "{d.day}," + ISO + ",{p}"),
    "previous close": table("Date,Prev Close,Close,Average Price", ISO + ",1,{p},2"),
    "closing time": table("Date,Close", ISO + " 4:00 PM,{p}"),
    "note over two lines": table("Date,Close,Note", ISO + ',{p},"one\ntwo"'),
    "repeated header": CLEAN.replace("2024-03-13", "Date,Close\n2024-03-13"),
    "gzip": gzip.compress(CLEAN.encode()),
    "xlsx": workbook([["Title"], [], ["Date", "Close"], *zip(DAYS, PRICES, strict=True)]),
    "xlsx after notes": workbook([["Read me"]], list(zip(DAYS, PRICES, strict=True))),
    "xlsx with text": workbook(
        [["Datum", "Kurs"], ["08.03.2024", "1.234,5"], [DAYS[1], 1240.25], [DAYS[2], "1.229"]]
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(read, name):
    check(read(LAYOUTS[name]))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encoding(read, encoding, ending):
    check(read(LAYOUTS["spanish"].replace("\n", ending).encode(encoding)))


@pytest.mark.parametrize(
    "content",
    ["101.5\n99\n", "Close\n\n101.5\n99\n\n", "Mine\n\nS&P 500\n101,5\n99,0\n", "101,5\n99\n"],
)
def test_one_column(read, content):
    series = read(content)
    assert series.tolist() == [101.5, 99]
    assert isinstance(series.index, pd.RangeIndex)


@pytest.mark.parametrize(
    "header",
    [
        "Price,Close,Close,Open,Open\nTicker,ABC,LOW,ABC,LOW\nDate,,,,",
        "Ticker,ABC,LOW,ABC,LOW\nPrice,Close,Close,Open,Open\nDate,,,,",
        ",Close,,Open,\n,ABC,LOW,ABC,LOW\nDate,,,,",
    ],
)
def test_tickers(read, header):
    content = header + "\n2024-03-08,10,20,1,2\n2024-03-11,11,,3,4\n2024-03-13,12,22,5,6\n"
    assert read(content, "abc").tolist() == [10, 11, 12]
    with pytest.warns(UserWarning, match="skipped 1 row .* line 5"):
        frame = read(content, ["LOW", "ABC"])
    assert frame.to_dict("list") == {"LOW": [20, 22], "ABC": [10, 12]}
    with pytest.raises(ValueError, match="tickers 'ABC', 'LOW'"):
        read(content)


def test_named_columns(read):
    assert read(LAYOUTS["yahoo"], "close").tolist() == [4, 4, 4]
    assert read(LAYOUTS["yahoo"], ["Open"]).to_dict("list") == {"Open": [1, 1, 1]}
    assert read("2024-03-08,1,2\n", "C").tolist() == [2]


def test_options_settle_two_readings(read):
    content = "Date;Close\n01/02/2024;1.234\n01/03/2024;1.250\n"
    check(read(content, dayfirst=True, decimal=","), [1234, 1250], ["2024-02-01", "2024-03-01"])
    check(read(content, dayfirst=False, decimal="."), [1.234, 1.25], ["2024-01-02", "2024-01-03"])
    assert read("101,25\n102,5\n", decimal=",").tolist() == [101.25, 102.5]


@pytest.mark.parametrize(
    ("content", "prices"),
    [
        ("Date,Close\n2024-03-08,1.234\n", [1.234]),
        ("Date;Close\n2024-03-08;1,234\n2024-03-11;0,987\n", [1.234, 0.987]),
        ("Date;Close\n2024-03-08;1.234\n2024-03-11;987,5\n", [1234, 987.5]),
        ("Date;Close;Change\n2024-03-08;1,234;0,5%\n", [1.234]),
        ("Close\n1'234.5\n1.2e3\n", [1234.5, 1200]),
        (workbook([[1.234], [1.235]]), [1.234, 1.235]),
    ],
    ids=range(6),
)
def test_decimal_mark(read, content, prices):
    assert read(content).tolist() == prices


def test_the_last_row_can_settle_order_and_mark(read):
    rows = [f"01/02/{year};1,234" for year in range(1700, 2000)] + ["13/02/2000;1,25"]
    series = read("\n".join(rows))
    assert (series.index[0], series.iloc[0]) == (pd.Timestamp("1700-02-01"), 1.234)


def test_two_digit_years_are_in_the_past(read):
    check(read("2-Jan-62,5\n3-Jan-00,6\n"), [5, 6], ["1962-01-02", "2000-01-03"])


def test_intraday_times_are_kept(read):
    times = ["2024-03-08 09:30", "2024-03-08 12:00", "2024-03-08 16:00:01.5"]
    check(read("".join(f"{time}-05:00,5\n" for time in times)), [5, 5, 5], times)


@pytest.mark.parametrize("gap", ["null", ".", "", "#N/A"])
def test_rows_without_a_price_are_counted(read, gap):
    content = CLEAN.replace("Close\n", f"Close\n2024-03-07,{gap}\n") + f"2024-03-14,{gap}\n"
    with pytest.warns(UserWarning, match="skipped 2 rows with no price .* line 2") as caught:
        check(read(content))
    assert caught[0].filename == __file__


def test_a_blank_line_among_undated_prices_is_counted(read):
    with pytest.warns(UserWarning, match="skipped 1 row .* line 3"):
        assert read("Close\n101.5\n\n99\n").tolist() == [101.5, 99]


def test_quotes_do_not_put_a_decimal_point_in_doubt(read):
    assert read('"Date","Close"\n"2024-03-08","1.234"\n').tolist() == [1.234]


def test_repeated_row(read):
    with pytest.warns(UserWarning, match="repeating .* line 5"):
        check(read(CLEAN + "2024-03-08,1234.50\n"))


def test_second_sheet_is_mentioned(read):
    with pytest.warns(UserWarning, match="others hold data"):
        check(read(workbook(list(zip(DAYS, PRICES, strict=True)), [[DAYS[0], 5]])))


@pytest.mark.parametrize("factor", [1 / 2, 2 / 3, 1 / 7, 10])
def test_split(read, factor):
    with pytest.warns(UserWarning, match=r"2024-03-14 \(line 5\).*split"):
        read(CLEAN + f"2024-03-14,{1235 * factor}\n")


def test_a_crash_is_not_a_split(read):
    assert read(CLEAN + "2024-03-14,950\n").iloc[-1] == 950


REFUSALS = [
    ("", "empty"),
    (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
    (b"\xd0\xcf\x11\xe0", r"\.xls"),
    (b"PK\x03\x04", "damaged workbook"),
    (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "gzip"),
    ("<!DOCTYPE html>\n5\n", "web page"),
    ("Date,Close\n", "no prices"),
    ("Date,Close\n2024-03-08,null\n", "no row has a price"),
    (CLEAN + "2024-03-14,-37.63\n", "line 5: .*not positive"),
    (CLEAN + "2024-03-14,(37.63)\n", "line 5: .*not positive"),
    (CLEAN + "2024-03-14,0\n", "line 5: .*not positive"),
    (CLEAN + "2024-03-14,1e999\n", "line 5: .*too large"),
    (CLEAN + "2024-03-14,12O0\n", "line 5: '12O0' is not a price"),
    (CLEAN + "2024-03-14,1,200.5\n", "line 5: 3 fields"),
    (CLEAN + "2024-03-14;1200\n", "line 5: .*not a date"),
    (CLEAN + '2024-03-14,"1200,5"\n', "line 5: .*decimal mark"),
    (CLEAN + '2024-03-14,"12', "line 5: .*quotation mark"),
    (CLEAN + "2024-02-30,1200\n", "line 5: .*not a real date"),
    (CLEAN + ",1200\n", "line 5: '' is not a date"),
    (CLEAN + "2024-03-08,1200\n", "line 5: 2024-03-08 .* line 2"),
    (CLEAN + "2024-03-11 15:59,1200\n", "line 5: 2024-03-11 .* line 3"),
    (CLEAN + "Date,Volume\n2024-03-14,1200\n", "line 5: 'Date' is not a date"),
    ("Date,Close,Volume\n2024-03-08,101,5\n2024-03-11,10", "line 3: .*cut short"),
    ('Date,Close,Note\n2024-03-08,5,"a\n2024-03-11,6,b"\n', "line 2: .*quotation mark"),
    ("Date,Close\n01/02/2024,5\n01/03/2024,6\n", "line 2: .*dayfirst=True or dayfirst=False"),
    ("Date,Close\n13/02/2024,5\n02/14/2024,6\n", "line 2: .*day first but line 3"),
    ("Date,Close\n24/03/08,5\n24/03/11,6\n", "line 2: .*begin with the year"),
    ("Date,Close\n45359,5\n45358,6\n", "line 2: '45359' is not a date.*format the column"),
    ("Date;Close\n2024-03-08;1,234\n", "line 2: .*decimal='.' or decimal=','"),
    ("Date,Close\n2024-03-08,$5\n2024-03-11,€5\n", "line 3: .*one currency"),
    ("Date,Gold,Oil\n2024-03-08,1,2\n", "column= .*'Gold', 'Oil'"),
    ("Date,A Adj Close,B Close\n2024-03-08,1,2\n", "clearly the close"),
    ("Date,Volume\n2024-03-08,1\n", "clearly the close"),
    ("Date,Close,Close\n2024-03-08,1,2\n", "2 columns are headed 'Close'"),
    ("Date Open Adj Close\n2024-03-08 1 2\n", "line 2: .*spaces"),
    ("101,25\n102,5\n", "line 1: .*decimal="),
    ("1O1.5\n102\n", "line 1: .*not a price"),
    ("Close\n#DIV/0!\n102\n", "line 2: .*not a price"),
    ("Close\ninf\n102\n", "line 2: .*not a price"),
    ("Close\nabout 1.5\n102\n", "line 2: .*not a price"),
    ("0.01\n-0.02\n-0.01\n", "line 2: .*returns"),
]


@pytest.mark.parametrize(("content", "message"), REFUSALS, ids=range(len(REFUSALS)))
def test_refusal(read, content, message):
    with pytest.raises(ValueError, match=message) as caught:
        read(content)
    assert len(str(caught.value).splitlines()) == 1


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"column": "Shut"}, ValueError, "no column matches 'Shut'.*'Price'"),
        ({"column": []}, ValueError, "column="),
        ({"column": 1}, TypeError, "column=1"),
        ({"dayfirst": "no"}, TypeError, "dayfirst='no'"),
        ({"dayfirst": False}, ValueError, "line 2: .*pass dayfirst=True"),
        ({"decimal": ";"}, ValueError, "decimal=';'"),
        ({"decimal": ","}, ValueError, r"line 2: .*pass decimal='\.'"),
    ],
)
def test_bad_option(read, options, error, message):
    with pytest.raises(error, match=message):
        read(LAYOUTS["investing"], **options)


def test_bad_path(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.csv.*check the path"):
        read_prices(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="directory"):
        read_prices(tmp_path)


def test_size_is_checked_before_reading(tmp_path, monkeypatch):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(200_000_001)
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="200 MB"):
        patch.setattr("builtins.open", None)
        read_prices(path)


def test_full_width_digits(read):
    typed = CLEAN.replace("2024-03-11,1240.25", "２０２４－０３－１１,１２４０．２５")
    check(read(typed))
    rows = [["Date", "Close"], *zip(DAYS, [1234.5, "１２４０．２５", 1229], strict=True)]
    check(read(workbook(rows)))


def test_code_fence(read):
    check(read(f"```csv\n{CLEAN}```\n"))
    assert read("```\n1234.5\n1240.25\n1229\n```").tolist() == PRICES
