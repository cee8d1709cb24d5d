"""Chains of many dates and underlyings, their units and dates, and tables of quotes in memory."""

import gzip
import io
import re

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import quadhedge as qh
from option_files import QUOTES, VENDORS, table_of
from price_files import saved
from quadhedge._files.chains import read as chain_reading
from quadhedge._files.chains.memory import checked_quotes
from quadhedge._tables import runs
from reading import in_order, read_text, rows_in

pytestmark = pytest.mark.filterwarnings("error")

TERMS = ("type", "strike", "expiry", "bid", "ask")
PLAIN = "type,strike,expiry,bid,ask / put,95,2026-06-19,1,1.1"
OM = "exdate,cp_flag,strike_price,best_bid,best_offer"


@pytest.fixture
def chain(tmp_path):
    return lambda text, **options: read_text(qh.read_chains, tmp_path, text, **options)


def panel(days=3):
    """In the order and with the columns of `read_chains`."""
    levels = {
        "date": pd.bdate_range("2025-05-05", periods=days).astype("datetime64[ns]"),
        "underlying": ["ABC", "XYZ"],
        "expiry": pd.to_datetime(["2025-06-06", "2025-07-11"]).astype("datetime64[ns]"),
        "type": ["call", "put"],
        "strike": np.arange(80, 120, 1.25),
    }
    table = pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)
    cents = np.random.default_rng(1).integers(1, 2000, len(table))
    table = table.assign(bid=cents / 100, ask=(cents + 10) / 100, spot=101.25, style="american")
    table = table.assign(mid=(table["bid"] + table["ask"]) / 2, root=table["underlying"])
    return table[[*TERMS, "mid", "root", "underlying", "style", "date", "spot"]]


@pytest.mark.parametrize("vendor", VENDORS)
def test_vendors(chain, vendor):
    text = table_of(*VENDORS[vendor])
    found, warned = chain(text)
    expected = in_order((*q._replace(expiry=str(q.expiry)), "2025-05-09") for q in QUOTES)
    assert rows_in(found, *TERMS, "date") == expected and not warned
    assert set(found["spot"].dropna()) == ({50.4} if "50.4" in text else set())
    assert rows_in(checked_quotes(pd.read_csv(io.StringIO(text))), *TERMS, "date") == expected


def test_nasdaq_writes_each_expiry_once(chain):
    rows = ["Exp. Date,Bid,Ask,Strike,Bid,Ask", '"June 6, 2025"', "Jun 6,3.4,3.6,47.5,0.4,0.5"]
    rows += ["Jun 6,1.7,1.8,50,1.2,1.3", '"June 6, 2026"', "Jun 6,--,5.9,55,7,8"]
    found, _ = chain(" / ".join(rows))
    assert rows_in(found.query("strike > 48 and type == 'call'"), "strike", "expiry", "ask") == [
        (50, "2025-06-06", 1.8),
        (55, "2026-06-06", 5.9),
    ]


@pytest.mark.parametrize("header", ["Type,Bid,Ask,Type,Bid,Ask", "Type,Bid,Ask,Type.1,Bid.1,Ask.1"])
def test_a_strike_may_be_listed_on_one_side_only(chain, header):
    text = f"Expiry,Strike,{header} / 2025-06-20,95,Call,6,7,Put,1,2 / 2025-06-20,99,Call,3,4,,,"
    assert rows_in(chain(text)[0], "type", "bid") == [("call", 3), ("call", 6), ("put", 1)]


def test_optionmetrics(chain):
    rows = ["50000,1,1.1,0,100", "33375,0.1,0.2,0,100", "40000,1,2,1,100", "45000,1,2,0,150"]
    found, warned = chain(" / 20130420,P,".join([f"{OM},ss_flag,contract_size", *rows]))
    assert rows_in(found, "strike", "expiry") == [(33.375, "2013-04-19"), (50, "2013-04-19")]
    assert re.search("left out 2 quotes of contracts with a special size.*line 4", warned)


@pytest.mark.parametrize(
    "text",
    [
        "type,strike,expiry,bid,ask,spot / call,100000,2025-06-27,0.03,0.031,100000",
        "instrument_name,best_bid_price,best_ask_price / ETH-27JUN25-3500-C,0.03,0.031",
        "type,strike,expiry,bid,ask / C,3000,2025-06-27,0.03,0.04 / P,3000,2025-06-27,0.03,0.04",
    ],
)
def test_quotes_in_the_coin_are_refused(chain, text):
    with pytest.raises(ValueError, match="line 2: an ask of .* in another unit"):
        chain(text)


def test_a_cheap_option_is_not_taken_for_one_in_the_coin(chain):
    assert len(chain("type,strike,expiry,bid,ask,spot / put,3000,2025-06-27,0,0.05,6000")[0]) == 1


@pytest.mark.parametrize(
    "text",
    [
        f"{PLAIN} / Downloaded from Barchart.com as of 05-06-2026 03:30pm CST",
        f"{PLAIN} / Exported 2026-05-06",
        f"Kurse vom 6. Mai 2026 / {PLAIN}",
        f"Cotizaciones del 6 de mayo de 2026 / {PLAIN}",
        f"期权行情 2026年5月6日 / {PLAIN}",
        f"ABC 2026-06-19 / Stand: 06.05.2026 / {PLAIN}",
    ],
)
def test_a_date_in_the_prose_is_read(chain, text):
    found, warned = chain(text, date="2020-01-01" if "as of" in text else None)
    assert rows_in(found, "date") == [("2026-05-06",)] and not warned


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (f"As of 05/06/2026 / {PLAIN}", "'05/06/2026' on line 1"),
        (PLAIN.replace("ask", "ask,Run Date") + ",2026-05-06", "the column 'Run Date'"),
    ],
)
def test_a_date_that_is_not_read_is_named(chain, text, named):
    found, warned = chain(text)
    assert found["date"].isna().all() and named in warned
    assert not chain(text, date="2026-05-06")[1]


def test_an_expiry_and_a_date_stand_in_only_where_a_file_has_none(chain, tmp_path):
    bare, given = (
        "type,strike,bid,ask / put,95,1,1.1",
        {"expiry": "2027-01-15", "date": "2026-05-06"},
    )
    with pytest.raises(ValueError, match="no expiry; add a column headed expiry, or pass expiry="):
        chain(bare)
    for read in (qh.read_chains, qh.read_options):
        found, _ = read_text(read, tmp_path, bare, **given)
        assert rows_in(found, "expiry", "date") == [("2027-01-15", "2026-05-06")]
    assert rows_in(chain(PLAIN, **given)[0], "expiry") == [("2026-06-19",)]
    with pytest.raises(ValueError, match="date is 5: give a date"):
        chain(PLAIN, date=5)


def test_a_ticker_written_once_holds_for_the_rows_below(chain):
    rows = [
        f"{name},put,{strike},2026-06-19,1,2" for strike, name in enumerate(["A", "", "B", ""], 7)
    ]
    found, _ = chain(" / ".join(["underlying,type,strike,expiry,bid,ask", *rows]))
    assert rows_in(found, "underlying", "strike") == [("A", 7), ("A", 8), ("B", 9), ("B", 10)]


def test_a_row_of_the_underlying_is_skipped_by_name(chain):
    found, warned = chain(f"{PLAIN} / stock,,,99.9,100.1")
    assert len(found) == 1 and "no contract, the first on line 3" in warned


def test_files_lists_folders_and_parquet(tmp_path):
    table = panel()
    days = [rows for _, rows in table.groupby("date")]
    (folder := tmp_path / "date=2025-05-07").mkdir()
    paths = [tmp_path / "b.csv.gz", tmp_path / "a.parquet", folder / "part.parquet"]
    days[0].to_csv(paths[0], index=False)
    days[1].set_index("date").to_parquet(paths[1])
    days[2].drop(columns="date").to_parquet(paths[2])
    pd.testing.assert_frame_equal(qh.read_chains(paths), table)
    saved(tmp_path, "Date,Close\n2025-05-05,1\n", "closes.csv")
    with pytest.warns(UserWarning, match="closes.csv: left out"):
        pd.testing.assert_frame_equal(qh.read_chains(tmp_path), table)
    with pytest.warns(UserWarning, match="the latest is used: 2025-05-07"):
        latest = qh.read_options(paths, underlying="xyz")
    pd.testing.assert_frame_equal(latest, days[2].query("root == 'XYZ'").reset_index(drop=True))


def test_files_that_only_their_names_tell_apart(tmp_path):
    paths = [saved(tmp_path, PLAIN.replace(" / ", "\n"), f"{name}.csv") for name in ("ABC", "XYZ")]
    assert qh.read_chains(paths)["underlying"].tolist() == ["ABC", "XYZ"]


@pytest.mark.parametrize(
    "written",
    [
        lambda table: table.to_csv(index=False).encode(),
        lambda table: gzip.compress(table.to_csv(index=False, quoting=1).encode()),
        lambda table: table.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y").encode("utf-16"),
        lambda table: table.assign(note='a "b", é').to_csv(lineterminator="\r\n").encode("cp1252"),
        lambda table: "".join(f"Chain\n{t.to_csv()}" for _, t in table.groupby("date")).encode(),
    ],
    ids=range(5),
)
@pytest.mark.parametrize("block", [2**14, 2**23])
def test_a_long_file_reads_alike_in_blocks_of_any_size(tmp_path, monkeypatch, written, block):
    monkeypatch.setattr(runs, "_BLOCK", block)
    pd.testing.assert_frame_equal(qh.read_chains(saved(tmp_path, written(panel()))), panel())


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",101.25", ",1O1.25", "'1O1.25' is not a spot"),
        (",101.25", ",101,25", "12 fields where 11"),
        (",101.25", ',"101.25', "a quotation mark"),
        ("2025-05-06", "2025-05-36", ".*is not a real date"),
        ("american", "asian", "the style 'asian'"),
    ],
)
def test_a_fault_deep_in_a_long_file_is_named_by_its_line(tmp_path, monkeypatch, old, new, words):
    monkeypatch.setattr(runs, "_BLOCK", 2**14)
    lines = panel().to_csv(index=False).splitlines()
    lines[499] = lines[499].replace(old, new)
    with pytest.raises(ValueError, match=f"line 500: {words}"):
        qh.read_chains(saved(tmp_path, "\n".join(lines)))


@pytest.mark.parametrize("heading", ["symbol", "optionroot"])
def test_many_symbols_give_the_terms_that_columns_do(tmp_path, heading):
    table = panel()
    terms = zip(table["root"], table["expiry"], table["type"], table["strike"], strict=True)
    symbols = [f"{r:6}{e:%y%m%d}{t[0].upper()}{round(1000 * k):08}" for r, e, t, k in terms]
    written = table[["date", "bid", "ask", "spot", "style"]].assign(**{heading: symbols})
    pd.testing.assert_frame_equal(qh.read_chains(saved(tmp_path, written.to_csv())), table)


def test_a_stray_second_quote_does_not_refuse_years_of_them(chain):
    table = panel()
    found, warned = chain(pd.concat([table, table.tail(1).assign(ask=99)]).to_csv(index=False))
    pd.testing.assert_frame_equal(found, table.iloc[:-1])
    assert "left out 1 contract with two different quotes" in warned


def test_the_last_quote_of_each_day_counts(chain):
    times = [("05 15:59", 2), ("05 10:00", 1), ("06 10:00", 3), ("06 16:00", 4)]
    rows = [f"2025-05-{time},ABC250620P95,{bid},5" for time, bid in times]
    found, _ = chain(" / ".join(["timestamp,symbol,bid,ask", *rows]))
    assert rows_in(found, "date", "bid") == [("2025-05-05", 2), ("2025-05-06", 4)]


def test_past_the_limit_nothing_is_read(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(4_000_000_001)
    monkeypatch.delattr(chain_reading, "read_content")
    with pytest.raises(ValueError, match="limit of 20,000,000 rows or 4 GB"):
        qh.read_chains(tmp_path)


@pytest.mark.parametrize(
    "convert",
    [
        lambda table: table,
        lambda table: table.convert_dtypes(dtype_backend="pyarrow"),
        lambda table: table.convert_dtypes(),
        lambda table: table.astype("category"),
        lambda table: table.astype(str).rename(columns=str.title),
        lambda table: table.set_index(["date", "underlying"]),
        pl.from_pandas,
        pa.Table.from_pandas,
    ],
    ids=range(8),
)
def test_every_kind_of_table_gives_the_same_quotes(convert):
    pd.testing.assert_frame_equal(checked_quotes(convert(panel(1))), panel(1))


def test_a_table_keeps_its_order_and_is_not_changed():
    given = panel(1).iloc[::-1].assign(bid=-0.01)
    with pytest.warns(UserWarning, match="negative bids for zero, the first on row 255 of quotes"):
        found = checked_quotes(given)
    assert found["ask"].tolist() == given["ask"].tolist() and (found["bid"] == 0).all()
    assert (given["bid"] == -0.01).all()
