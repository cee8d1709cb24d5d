"""Titles, sections and sheets say which rows are open positions, and on which side."""

import io
import re

import pytest

import quadhedge as qh
from position_texts import CALL, PLAIN, PUT, held
from price_files import workbook
from reading import read_text

SPREAD = f"{PLAIN} / {PUT},-10 / {CALL},2"
STATEMENTS = [
    *(
        (f"{title} / {SPREAD}", {"put": -10, "call": 2}, "")
        for title in (
            *("Short put spreads", "Long call spread", "Short vol book", "Short Hills Capital"),
            *("Long Island Partners", "Positions at previous close", "Market closed"),
            "Past performance is no guarantee of future results",
        )
    ),
    *(
        (f"{title} / {PLAIN} / {PUT},10", {"put": -10}, "")
        for title in (
            *("Short positions / As of 2025-05-09", "Cash secured puts", "Naked puts"),
            *("Short exposure", "Short positions - Roth ...456", "Short positions of the Fund"),
        )
    ),
    *(
        (f"{PLAIN} / {PUT},-10 / {title} / {PLAIN} / {CALL},2", {"put": -10}, CALL)
        for title in (
            *("Closed positions / Generated 2025-05-09", "Closed positions / Account 12345"),
            *("Closed positions,3", "Historical positions", "Proposed positions"),
            "Closed positions / Long calls",
            f"Closed positions / Short puts / {PLAIN} / {PUT},1 / Long calls",
            f"Closed positions / {PLAIN} / {PUT},1 / Page 1 of 2",
        )
    ),
    (f"{PLAIN} / Short puts / {PUT},10 / Calls / {CALL},2", {"put": -10, "call": 2}, ""),
    (f"Short options / {PLAIN} / {PUT},10 / Stocks / ABC,5", {"put": -10, "shares": 5}, ""),
    (f"Short stock and options / {PLAIN} / {PUT},1 / ABC,5", {"put": -1, "shares": -5}, ""),
    (f"Covered calls / {PLAIN} / {CALL},2 / {PUT},2", {"call": -2, "put": 2}, ""),
    (f"{SPREAD} / {SPREAD}", {"put": -10, "call": 2}, "in a copy of the table on line 1"),
    (f"{PLAIN} / ABC,5 / {PLAIN},yield / ABC,5,2%", {"shares": 10}, "line 4 is also on line 2"),
    (
        f"AssetClass,{PLAIN} / Equity,ABC,5 /  / Symbol,Quantity,MarkPrice / {PUT},-1,2",
        {"shares": 5, "put": -1},
        "",
    ),
    (f"{PLAIN},exchange / T,1000,TSX / T,100,NYSE", {"shares": 1100}, "on 'TSX' and 'NYSE'"),
    (
        "Asset Class,Description,Ticker,Quantity / Equity,ABC PUT 06/20/25 $95.00,ABC,-1 / "
        "Equity,EXAMPLE INC,ABC,30 / FOOTNOTES / P,This order is pending settlement.",
        {"put": -1, "shares": 30},
        "",
    ),
    (f"Roth / {SPREAD} / Joint / {SPREAD}", {"put": -20, "call": 4}, ""),
    (f"{PLAIN},trade date / {PUT},-1,2025-05-01 / {PUT},-2,2025-05-02", {"put": -3}, "2 dates"),
    (f"Holdings as of 11/02/2026 / {PLAIN} / ABC,5", {"shares": 5}, "2026-02-11 or 2026-11-02"),
    (f"Short puts (margin account) / {PLAIN} / {PUT},10", {"put": -10}, ""),
    (f"Options written - March 2025 / {PLAIN} / {PUT},10", {"put": -10}, ""),
    (f"Covered calls / {PLAIN} / {CALL},2 / ABC,200", {"call": -2, "shares": 200}, ""),
    (f"Example Covered Call ETF / {PLAIN} / {PUT},2", {"put": 2}, ""),
    (f"Short positions / {PLAIN} / {PUT},10", {"put": -10}, ""),
    (f"Short positions,as of 2025-05-09 / {PLAIN} / {PUT},10", {"put": -10}, ""),
    (f"{PLAIN} / {CALL},2 / Written options / {PUT},10", {"call": 2, "put": -10}, ""),
    (
        f"Short positions / Calls / {PLAIN} / {CALL},2 / Puts / {PLAIN} / {PUT},10",
        {"call": -2, "put": -10},
        "",
    ),
    (
        f"Short / {PLAIN} / {PUT},10 / Long positions / {PLAIN} / {CALL},2",
        {"put": -10, "call": 2},
        "",
    ),
    (
        f"Open / {PLAIN} / {PUT},-10 /  / Closed positions / {PLAIN} / {CALL},2",
        {"put": -10},
        f"line 7 .'{CALL}'. is closed",
    ),
    (
        f"Option Trades ...123 / {PLAIN} / {PUT},-12 /  / Roth ...456 / {PLAIN} / {CALL},-1",
        {"put": -12, "call": -1},
        "",
    ),
    (f"Positions / {PLAIN} / {PUT},-10 / Ideas / {PLAIN} / {CALL},2", {"put": -10}, "'Ideas'"),
    (f'{PLAIN} / {PUT},-10 / "A note / {CALL},2 / and "another', {"put": -10, "call": 2}, ""),
    (f'{PLAIN},note / {PUT},-10,"two / lines" / {CALL},2,', {"put": -10, "call": 2}, ""),
]


@pytest.mark.parametrize(("text", "expected", "words"), STATEMENTS, ids=lambda _: "")
def test_statements(tmp_path, text, expected, words):
    book, warned = read_text(qh.read_book, tmp_path, text)
    assert held(book) == expected and len(book) == len(expected)
    assert re.search(words, warned) and bool(words) == bool(warned)


def test_statements_of_two_days_are_not_added_up(tmp_path):
    text = " / ".join(f"Positions as of 2025-05-0{day} / {PLAIN} / {PUT},-10" for day in (1, 2))
    with pytest.raises(ValueError, match="line 5: this table is of 2025-05-02"):
        read_text(qh.read_positions, tmp_path, text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"Puts we have sold / {PLAIN} / {PUT},10", "'Puts we have sold' leaves in doubt"),
        (f"Short positions / Account 12345 / {PLAIN} / {PUT},10", "leaves in doubt"),
        (f"{PLAIN} / Short puts / {PUT},10 / Hedges / ABC250620P80,1", "'Hedges' leaves in doubt"),
        (f"Short positions / {SPREAD}", "line 4: the title says short, but only other rows"),
        (f"{PLAIN} / 2025-05-08 / {PUT},-10 / 2025-05-09 / {PUT},-10", "stands under 2025-05-09"),
    ],
    ids=range(5),
)
def test_titles_that_leave_a_doubt(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        read_text(qh.read_positions, tmp_path, text)


def test_a_workbook_gives_its_sheet_of_open_positions(tmp_path):
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(workbook([["Symbol", "Qty"], [CALL, 2]])))
    book.active.title = "Closed"
    sheet = book.create_sheet("Short positions")
    sheet.append(["Symbol", "Qty"])
    sheet.append([PUT, 10])
    book.save(tmp_path / "book.xlsx")
    with pytest.warns(UserWarning, match="read the sheet 'Short positions', and not 'Closed'"):
        assert held(qh.read_positions(tmp_path / "book.xlsx")) == {"put": -10}
