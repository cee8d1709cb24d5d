"""`quadhedge portfolio` prints and writes what the functions find."""

import json
import runpy
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import example_desk as desk
import quadhedge as qh
from example_desk import DATES
from quadhedge.cli import main
from report_reading import Page

MARKET = "--quotes chains --events events.csv"
LINE = f"positions.csv {MARKET} --date 2025-03-04"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    shutil.copytree(desk.FOLDER, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def command(line, status=0):
        found, printed = main(["portfolio", *line.split()]), capsys.readouterr()
        assert found == status, printed.err
        return (
            printed.err if status else json.loads(printed.out) if "--json" in line else printed.out
        )

    return command


def test_the_json_the_text_and_the_saved_positions_are_the_function_s(run):
    flags = "--legs 2 --cost 0.0002 --fee 1"
    terms = {"date": DATES[1], "legs": 2, "cost": 0.0002, "fee": 1}
    result = qh.hedge_portfolio(desk.positions(), desk.market(), **terms)
    data = run(f"{LINE} {flags} --json --save-positions next.csv")
    expected = json.dumps({**result.to_dict(), "warnings": []})
    assert data == json.loads(expected.replace("prices=", "--prices"))
    assert (data["date"], data["rmse"], data["var"]) == ("2025-03-04", result.rmse, result.var())
    assert sum(row["risk_share"] for row in data["by_expiry"]) == pytest.approx(1)
    pd.testing.assert_frame_equal(qh.read_positions("next.csv"), result.positions, check_exact=True)
    text = run(f"{LINE} {flags}")
    assert text.split() == str(result).replace("prices=", "--prices").split()
    firsts = [line.split()[:2] for line in text.splitlines()[1:5]]
    assert firsts[:3] == [["value", "235,130"], ["profit", "-690"], ["risk", f"{result.rmse:,.0f}"]]
    assert "Read 9 lines of options and 3 lines of shares" in text


def test_saved_positions_hold_no_option_that_has_expired(run):
    run(f"positions.csv {MARKET} --risk-limit 1e9 --save-positions positions.csv", 2)
    run(f"positions.csv {MARKET} --risk-limit 1e9 --save-positions next.csv")
    saved = qh.read_positions("next.csv").query("underlying == 'BOLT'")
    assert saved["quantity"].tolist() == [-150, -120, 2000]


def test_since_and_replay(run):
    explained = qh.explain_profit(desk.positions(), desk.market(), DATES[0])
    data = run(f"positions.csv {MARKET} --since 2025-03-03 --json")
    assert data["profit"] == pytest.approx(explained["total"].sum())
    replay = qh.replay_portfolio(desk.positions(), desk.market(), DATES[1])
    data = run(f"positions.csv {MARKET} --since 2025-03-04 --replay --json")
    assert data["replay"] == replay.to_dict()
    assert data["value"] == qh.hedge_portfolio(replay.positions, desk.market()).value


def test_one_chain_is_enough(run):
    assert "it needs the chains of an earlier date" in run(
        "positions.csv --quotes chains/2025-03-03.csv"
    )


def test_closes_come_from_columns_or_from_files_by_name(run):
    for name, closes in pd.read_csv("closes.csv", index_col=0).items():
        closes.rename("Close").to_csv(f"{name.lower()}_daily.csv")
    Path("chip_daily.csv").rename("other.csv")
    wide = run(f"{LINE} --prices closes.csv --json")
    assert run(f"{LINE} --prices fund_daily.csv bolt_daily.csv CHIP=other.csv --json") == wide
    assert run(f"{LINE} --json")["rmse"] != wide["rmse"]
    assert "does not say whose closes" in run(f"{LINE} --prices other.csv", 2)


def test_the_report_and_the_workbook(run):
    Path("positions.csv").rename("<b>.csv")
    line = f"<b>.csv {MARKET} --date 2025-03-04 --legs 1"
    data = run(f"{line} --json --report evening.html --export evening.xlsx")
    page = Page(Path("evening.html"))
    assert "b" not in page.tags
    order = ["235,130", "-690", f"{data['rmse']:,.0f}", "Risk by underlying and expiry"]
    order += ["Profit by move and volatility", "Risk against cost", "FUND 2025-06-20 460 put"]
    assert sorted(order, key=page.text.index) == order
    assert "After the orders" in page.pictures()[1]
    book = openpyxl.load_workbook("evening.xlsx")
    summary = {name.value: cell for name, cell in book["summary"].iter_rows()}
    assert summary["value"].value == pytest.approx(data["value"])
    assert (summary["value"].number_format, book["lines"]["H2"].number_format) == (
        "#,##0.00",
        "0.00%",
    )


def test_a_portfolio_with_no_lines_has_a_report(tmp_path):
    result = qh.hedge_portfolio(desk.positions()[:0], desk.market())
    result.to_html(tmp_path / "empty.html")
    result.export(tmp_path / "empty.xlsx")
    assert str(result).splitlines()[1].split()[:2] == ["value", "0"]
    assert result.to_dict()["orders"] == []


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--legs some", "--legs"),
        ("--since 2025-03-01", "--since is 2025-03-01, which has no quotes"),
        ("--report positions.csv", "which is the file of positions"),
        ("--save-positions events.csv", "--save-positions is 'events.csv', which is the"),
        ("--export a.csv --save-positions a.csv", "give another name"),
        ("--risk-limit 5 --risk-aversion 1", "give one of them"),
    ],
)
def test_bad_input_is_named(run, flags, message):
    assert message in run(f"{LINE} {flags}", 2)


def test_the_script_makes_the_example(tmp_path):
    runpy.run_path(str(desk.FOLDER / "make.py"))["write"](tmp_path)
    # A price that lies on a tick may round either way.
    pd.testing.assert_frame_equal(qh.read_chains(tmp_path / "chains"), desk.quotes(), atol=0.011)
    pd.testing.assert_frame_equal(qh.read_positions(tmp_path / "positions.csv"), desk.positions())
