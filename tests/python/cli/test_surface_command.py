"""`quadhedge surface` prints and writes what `fit_surface` finds."""

import json

import pandas as pd
import pytest

import quadhedge as qh
from made_chains import TODAY, after, made_chain
from quadhedge.cli import main

COLUMNS = ["date", "underlying", "type", "strike", "expiry", "bid", "ask", "spot", "style"]
CHAIN = made_chain("american", days=(14, 42, 70))[COLUMNS]
CHAIN.loc[31, "bid"] = 50.0


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "chains").mkdir()
    CHAIN.to_csv("chains/first.csv", index=False)
    later = CHAIN.assign(date=after(3))
    pd.concat([later, later.assign(underlying="XYZ")]).to_csv("chains/second.csv", index=False)
    (tmp_path / "events.csv").write_text(
        "underlying,date,event,amount\nABC,2025-04-01,earnings,\nABC,2025-04-30,dividend,0.05\n"
    )

    def command(line, status=0):
        found, printed = main(["surface", *line.split()]), capsys.readouterr()
        assert found == status, printed.err
        return printed

    return command


@pytest.mark.filterwarnings("ignore:.*crossed")
def test_json_is_the_functions_result(run):
    data = json.loads(
        run("chains --underlying abc --date 2025-03-07 --events events.csv --json").out
    )
    surface = qh.fit_surface(CHAIN, dividends={"2025-04-30": 0.05}, earnings=["2025-04-01"])
    assert (data["underlying"], data["date"], data["spot"]) == ("ABC", str(TODAY.date()), 100)
    forwards = [row["forward"] for row in data["expiries"]]
    assert forwards == pytest.approx(list(surface.forward(surface.expiries)))
    assert data["earnings"][0]["move"] == pytest.approx(surface.earnings_moves.iloc[0])
    assert [row["left_out"] for row in data["quotes"]].count("crossed") == 1


def test_the_text_the_page_and_the_workbook(run, tmp_path):
    text = run("chains --underlying XYZ --report page.html --export tables.xlsx").out
    assert text.startswith("XYZ on 2025-03-10") and "crossed (1)" in text
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert page.count("<figure>") == 3 and "2025-03-21 100 put" in page
    sheets = pd.read_excel("tables.xlsx", sheet_name=None)
    assert [len(table) for table in sheets.values()] == [3, 0, len(CHAIN)]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("chains", "give --underlying"),
        ("chains/first.csv --date 2025-03-06", "such as 2025-03-07"),
        ("chains/first.csv --export chains/first.csv", "give another name"),
        ("chains/first.csv --events events.csv --export events.csv", "give another name"),
    ],
)
def test_mistakes_are_named(run, line, message):
    assert message in run(line, status=2).err
