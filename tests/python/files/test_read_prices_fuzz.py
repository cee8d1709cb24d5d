"""Any bytes give valid prices or a one-line error, and what is written is what is read."""

import datetime
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quadhedge._files.prices.read import read_prices

QUICK = settings(max_examples=120, derandomize=True, deadline=None, database=None)

SEEDS = [
    b"Date,Open,Close,Volume\n2024-03-08,1,101.5,7\n2024-03-11,2,null,8\n2024-03-13,3,99,9\n",
    b"Price,Close,Open\nTicker,A,A\nDate,,\n2024-03-08 00:00:00-05:00,5,6\n",
    b'Title\n"Datum";"Kurs"\n"13.03.24";"1.234,5"\n8-Mar-24;1.200\nHighest:;5\n',
    b"Close\n101,5\n102\n",
]
PIECES = [
    *(bytes([byte]) for byte in b',;\t |"\n\r.-#$(0159\0\xff'),
    *b"Date Close Price Ticker null 2024-03-08 01/02/03 20240308 1,234 1e400 Mar sep=;".split(),
    *(text.encode() for text in ("\ufeff", "\u2028", "\u00a0", "²", "٣", "€", " 23:59")),
]


@st.composite
def damaged_files(draw):
    content = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 5))):
        start = draw(st.integers(0, len(content)))
        end = start + draw(st.integers(0, 12))
        content = content[:start] + draw(st.sampled_from([b"", *PIECES])) + content[end:]
    return content


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "prices.csv"


def check_outcome(path, content, **options):
    path.write_bytes(content)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", UserWarning)
            series = read_prices(path, **options)
    except ValueError as error:
        (message,) = str(error).splitlines()
        # Only the reader's own messages have a remedy after a semicolon.
        assert message.startswith(f"{path}: ") and "; " in message
        return
    assert series.dtype == np.float64 and len(series) > 0
    assert np.isfinite(series).all() and (series > 0).all()
    assert series.index.is_monotonic_increasing and series.index.is_unique
    assert isinstance(series.index, pd.RangeIndex) or series.index.tz is None


@QUICK
@given(
    content=st.binary() | st.lists(st.sampled_from(PIECES)).map(b"".join) | damaged_files(),
    dayfirst=st.none() | st.booleans(),
    decimal=st.sampled_from([None, ".", ","]),
)
def test_any_bytes(path, content, dayfirst, decimal):
    check_outcome(path, content, dayfirst=dayfirst, decimal=decimal)


@QUICK
@given(
    cents=st.dictionaries(
        st.dates(datetime.date(1950, 1, 1), datetime.date(2024, 12, 31)),
        st.integers(1, 10**9),
        min_size=1,
    ),
    style=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d"]),
    marks=st.sampled_from([",.", ".,", " ,", "'."]),
    delimiter=st.sampled_from(",;\t"),
    header=st.booleans(),
)
@pytest.mark.filterwarnings("ignore:.*jumps from")
def test_round_trip(path, cents, style, marks, delimiter, header):
    rows = [f"Date{delimiter}Close"] if header else []
    for day, amount in cents.items():
        price = f"{amount / 100:,.2f}".translate(str.maketrans(",.", marks))
        rows.append(f'{day:{style}}{delimiter}"{price}"')
    path.write_text("\n".join(rows))
    try:
        series = read_prices(path)
    except ValueError as error:
        assert "dayfirst=True or dayfirst=False" in str(error)
        series = read_prices(path, dayfirst=style.startswith("%d"))
    assert list(series.index.date) == sorted(cents)
    assert series.tolist() == [cents[day] / 100 for day in sorted(cents)]
