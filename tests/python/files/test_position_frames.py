"""Positions in a table of pandas, Polars or Arrow read as those in a file do."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import quadhedge as qh
from position_texts import PUT, SOLD, TERMS, frame_of
from quadhedge._files.positions.memory import checked_contracts, checked_positions
from reading import read_text, rows_in

BOOK = f"{TERMS},style / ABC,put,92.1,2025-06-20,-10,american / XYZ,shares,,,300,"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame,
        lambda frame: frame_of(BOOK, dtype_backend="pyarrow"),
        lambda frame: frame_of(BOOK, dtype_backend="numpy_nullable"),
        lambda frame: frame.astype("category"),
        lambda frame: frame.astype(object),
        lambda frame: frame.astype({"strike": np.float32}),
        lambda frame: frame.assign(expiry=frame["expiry"].dt.tz_localize("Asia/Tokyo")),
        lambda frame: frame.assign(expiry=frame["expiry"].dt.date, remark=[[1], {}]),
        lambda frame: frame.set_index("underlying").rename(columns=str.upper),
        pl.from_pandas,
        lambda frame: (
            pl.from_pandas(frame).cast({"type": pl.Categorical, "expiry": pl.Date}).lazy()
        ),
        pa.Table.from_pandas,
    ],
    ids=range(12),
)
def test_every_kind_of_table_gives_what_the_file_does(tmp_path, convert):
    expected, _ = read_text(qh.read_positions, tmp_path, BOOK)
    found = checked_positions(convert(frame_of(BOOK, parse_dates=["expiry"])))
    pd.testing.assert_frame_equal(found.drop(columns="currency"), expected, check_exact=True)
    assert found.attrs == expected.attrs == {"assumed": {"ABC": 100}}


def test_a_message_on_a_table_names_its_row():
    with pytest.raises(ValueError, match="row b of book: the option has no strike"):
        checked_positions(frame_of(SOLD).assign(strike=-1).set_axis(["b"]), "book")


def test_contracts_need_no_quantity():
    found = checked_contracts(frame_of(f"symbol,bid,side / {PUT},1.5,x / XYZ,2,y"))
    expected = [("ABC", "put", 95), ("XYZ", "shares", None)]
    assert rows_in(found, "underlying", "type", "strike") == expected
