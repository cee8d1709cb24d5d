"""A workbook keeps every digit, and shows those that a reader needs."""

import numpy as np
import pandas as pd
from openpyxl import load_workbook

from quadhedge._show.export import PERCENT, export_tables


def sheet_of(table, tmp_path, **formats):
    export_tables(tmp_path / "t.xlsx", {"table": table}, formats)
    return load_workbook(tmp_path / "t.xlsx")["table"]


def test_each_column_has_the_format_that_suits_it(tmp_path):
    shown = {
        "#,##0": [-1200, 3],
        "#,##0.000": [33.375, 50],
        "#,##0.00": [-56230.123456789, np.nan],
        "#,##0.00000": [0.0123456789, 1e-9],
        "0.00E+00": [1.23456e-12, 0],
        "yyyy-mm-dd": pd.to_datetime(["2025-06-20", "2025-07-18"]),
    }
    table = pd.DataFrame({**shown, "implied": [0.21345, 0.3], "inside": [True, False]})
    headings, first, _ = sheet_of(table, tmp_path, implied=PERCENT).rows
    assert [cell.number_format for cell in first] == [*shown, PERCENT, "General"]
    assert [cell.value for cell in first] == list(table.iloc[0])
    assert all(cell.font.bold for cell in headings)


def test_a_list_of_figures_has_a_format_for_each(tmp_path):
    figures = {"model": "adaptive", "value": -36402.12345, "rate": 0.0425, "aversion": 0.00123456}
    table = pd.Series(figures, name="amount").rename_axis("figure").to_frame()
    cells = sheet_of(table, tmp_path, rate=PERCENT)["B"][2:]
    assert [cell.number_format for cell in cells] == ["#,##0.00", PERCENT, "#,##0.000000"]


def test_a_column_is_wide_enough_for_its_numbers(tmp_path):
    sheet = sheet_of(pd.DataFrame({"x": [-1e12 / 7]}), tmp_path)
    assert sheet.column_dimensions["A"].width > len("-142,857,142,857.14")
