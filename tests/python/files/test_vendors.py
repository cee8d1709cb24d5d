"""Long tables, bars with no header, other scripts, vendors' conventions, and workbooks."""

import re

import pandas as pd
import pytest
from pandas.testing import assert_series_equal

from price_files import bars, rewritten, saved, walk, workbook
from quadhedge import read_prices
from quadhedge._marketdata.history import as_history

pytestmark = pytest.mark.filterwarnings("error")

DAILY = walk(pd.bdate_range("2021-06-01", periods=40))
BARS = bars(DAILY)
ROWS = [["Date", "Close"], *DAILY.items()]


@pytest.fixture
def read(tmp_path):
    return lambda content, *names: read_prices(saved(tmp_path, content), *names)


@pytest.mark.parametrize("by_date", [False, True])
@pytest.mark.parametrize(
    ("heading", "symbols"),
    [
        ("symbol", ["A", "BB", "LOW"]),
        ("PERMNO", ["10001", "10002", "7"]),
        ("Fund", ["x", "y", "z"]),
    ],
)
def test_long_table(read, by_date, heading, symbols):
    assets = {s: walk(pd.bdate_range("2021-06-01", periods=250), i) for i, s in enumerate(symbols)}
    table = pd.concat({s: bars(p) for s, p in assets.items()}, names=[heading])
    content = (table.sort_index(level=1) if by_date else table).to_csv()
    for symbol, prices in assets.items():
        assert_series_equal(read(content, symbol), prices.rename(symbol))
    assert read(content, symbols[1:]).to_dict("list") == {
        s: assets[s].tolist() for s in symbols[1:]
    }
    assert read(content, f"High {symbols[1]}").tolist() == bars(assets[symbols[1]]).High.tolist()
    for names in [(), ("Close",), ("QQQ",)]:
        with pytest.raises(ValueError, match=", ".join(map(repr, symbols))):
            read(content, *names)


def test_one_asset_with_a_symbol_or_a_note_is_no_long_table(read):
    table = BARS.assign(Ticker="ABC", Day=DAILY.index.day_name())
    assert_series_equal(read(table.to_csv()), DAILY)
    assert read(table.to_csv(), "abc").tolist() == DAILY.tolist()
    with pytest.warns(UserWarning, match="'OLD', 'NEW' on different dates"):
        read(table.assign(Ticker=20 * ["OLD"] + 20 * ["NEW"]).to_csv())


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("style", ["%Y.%m.%d,00:00", "%Y%m%d"])
def test_bars_with_no_header(read, step, style):
    def written(table):
        return table[::step].to_csv(header=False, date_format=style).replace('"', "")

    assert_series_equal(read(written(BARS)), DAILY)
    with pytest.raises(ValueError, match="do not run open, high, low, close"):
        read(written(BARS[["Close", "High", "Low", "Open"]]))
    with pytest.raises(ValueError, match="clearly the close"):
        read(written(BARS[["Low", "High", "Open", "Close"]]))


@pytest.mark.parametrize("heading", ["PRC", "prc", "DlyPrc"])
def test_a_negative_price_of_crsp(read, heading):
    signed = DAILY.mask(DAILY.index.day % 2 == 0, -DAILY)
    with pytest.warns(UserWarning, match="middle of bid and ask"):
        assert_series_equal(read(signed.to_frame(heading).assign(VOL=3, RET=-0.01).to_csv()), DAILY)


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("gbk", "交易日期,前收盘,最高价,最低价,收盘价(元),成交量"),
        ("utf-8", "日期,前收盘价,最高,最低,收盘,成交量"),
        ("big5", "日期,開盤價,最高價,最低價,收盤價,成交股數"),
        ("cp932", "データ日付,前日終値,高値,安値,平均株価終値,出来高"),
        ("cp949", "일자,시가,고가,저가,종가,거래량"),
        ("cp1251", "Дата,Откр.,Макс.,Мин.,Цена,Объём"),
    ],
)
def test_headings_in_other_scripts(read, encoding, header):
    content = f"{header}\n{BARS.to_csv(header=False)}{header[-3:] * 9}\n"
    assert_series_equal(read(content.encode(encoding)), DAILY)


def test_suspended_days(read):
    table = BARS.assign(**{"Prev Close": BARS.Open})
    table.iloc[[0, 7, 39], :5] = 0
    with pytest.warns(UserWarning, match="skipped 3 rows with zero .* suspended"):
        assert_series_equal(read(table[::-1].to_csv()), DAILY[table.Close > 0])
    table.iloc[7, 4] = 500
    with pytest.raises(ValueError, match="line 9: .*not positive"):
        read(table.to_csv())


@pytest.mark.parametrize(
    "headings",
    [
        ("Close", "Adj Close"),
        ("X.Close", "X.Adjusted"),
        ("close", "adjClose"),
        ("終値", "調整後終値"),
    ],
)
def test_returns_are_adjusted_and_the_spot_is_traded(read, headings):
    adjusted = (0.9 * DAILY).round(4)
    prices = read(pd.concat([DAILY, adjusted], axis=1, keys=headings)[::-1].to_csv())
    assert prices.tolist() == adjusted.tolist()
    history = as_history(prices)
    assert history.spot[0] == prices.attrs["spot"] == DAILY.iloc[-1]
    assert "count twice" in history.dividend_doubts(0.02)[0] and not history.dividend_doubts(0)
    assert as_history(prices[:-1]).spot[0] == adjusted.iloc[-2]


def test_each_ticker_has_its_traded_spot(read):
    fields = {"Adj Close": {"A": DAILY / 2, "B": DAILY}, "Close": {"A": DAILY, "B": DAILY}}
    table = pd.concat(
        {k: pd.DataFrame(v) for k, v in fields.items()}, axis=1, names=["Price", "Ticker"]
    )
    for prices in (read(table.to_csv(), ["A", "B"]), table):
        history = as_history(prices)
        assert history.spot.tolist() == 2 * [DAILY.iloc[-1]] and history.adjusted == ("A",)


@pytest.mark.parametrize("factor", [0.01, 100, 1000])
def test_a_change_of_units_is_not_called_a_split(read, factor):
    prices = DAILY.mask(DAILY.index >= "2021-07-01", factor * DAILY)
    with pytest.warns(UserWarning, match="2021-07-01.*change of units") as caught:
        read(prices.to_csv())
    assert "split" not in str(caught[0].message).partition(": ")[2]


def test_strict_open_xml(read):
    names = {
        "schemas.openxmlformats.org/spreadsheetml/2006": "purl.oclc.org/ooxml/spreadsheetml",
        "schemas.openxmlformats.org/officeDocument/2006": "purl.oclc.org/ooxml/officeDocument",
        't="n"><v>44348': 't="d"><v>2021-06-01T00:00:00',
    }
    assert_series_equal(read(rewritten(workbook(ROWS), names)), DAILY)


@pytest.mark.parametrize("number", [14, 27, 31, 36, 50, 58])
def test_built_in_date_formats(read, number):
    content = rewritten(workbook(ROWS), {'<xf numFmtId="164"': f'<xf numFmtId="{number}"'})
    assert_series_equal(read(content), DAILY)


def test_the_1904_date_system(read):
    content = rewritten(workbook(ROWS), {"<workbookPr ": '<workbookPr date1904="1" '})
    assert read(content).index[0] == DAILY.index[0] + pd.Timedelta(days=1462)


def test_strings_in_runs_with_a_phonetic_guide(read):
    guide = "<r><t>終</t></r><r><t>値</t></r><rPh><t>Open</t></rPh>"
    content = workbook([["Date", "Close", "Fund"], *([d, p, 1] for d, p in DAILY.items())])
    assert_series_equal(read(rewritten(content, {"<t>Close</t>": guide})), DAILY)


@pytest.mark.parametrize(("rows", "column"), [(range(1, 41), 1), ([40], 1), (range(2, 41), 0)])
def test_formulas_with_no_results(read, rows, column):
    table = [list(row) for row in ROWS]
    for row in rows:
        table[row][column] = "=1+1"
    with pytest.raises(
        ValueError, match=f"line {rows[0] + 1}: .*formulas.*open the workbook.*save"
    ):
        read(workbook(table))


def test_formulas_beside_the_prices_do_not_matter(read):
    assert_series_equal(read(workbook([[*row, "=1+1"] for row in ROWS])), DAILY)


def test_far_cells(read):
    content = workbook([*ROWS, [], ["end"]])
    with pytest.raises(ValueError, match="line 2000000000: .*too far"):
        read(rewritten(content, {'<row r="43"': '<row r="2000000000"'}))
    corner = rewritten(content, {'<row r="43"': '<row r="1048576"', '"A43"': '"XFD1048576"'})
    assert_series_equal(read(corner), DAILY)


def test_a_failure_keeps_what_was_noticed_before_it(read):
    with pytest.raises(ValueError, match=re.escape("(before that: read the sheet")):
        read(workbook([*ROWS, [DAILY.index[0], 5]], ROWS))


def test_bars_with_no_header_that_begin_with_one_price_each(read):
    table = bars(walk(pd.bdate_range("2017-09-18", periods=400)))[["Open", "High", "Low", "Close"]]
    table.iloc[:300] = table.iloc[:300, [3, 3, 3, 3]].to_numpy()
    rows = (f"{d:%Y.%m.%d},00:00,{o},{h},{low},{c},4120" for d, o, h, low, c in table.itertuples())
    assert read("\n".join(rows) + "\n").tolist() == table["Close"].tolist()
