"""`quadhedge book` prints and writes what `hedge_book` finds."""

import json
import re
import subprocess
import sys

import pandas as pd
import pytest

import quadhedge as qh
from option_files import BOOKS, CHAINS
from price_files import walk
from quadhedge.cli import main
from report_reading import Page

HISTORY = walk(pd.bdate_range(end="2025-05-09", periods=300))
PRICES = (50.4 * HISTORY / HISTORY.iloc[-1]).round(2)
BOOK = "book prices.csv book.csv"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame({"Close": PRICES, "Adj Close": 0.9 * PRICES}).to_csv("prices.csv")
    (tmp_path / "book.csv").write_text(BOOKS["schwab"].replace("QRS", "<b>QRS"))
    (tmp_path / "chain.csv").write_text(CHAINS["cboe"])

    def command(line, status=0):
        found, printed = main(line.split()), capsys.readouterr()
        assert found == status, printed.err
        return printed

    return command


@pytest.mark.filterwarnings("ignore:.*left out")
def test_json_is_the_function_s_result(run):
    data = json.loads(run(f"{BOOK} --quotes chain.csv --legs 1 --calendar XNYS --json").out)
    result = qh.hedge_book(
        qh.read_prices("prices.csv"),
        qh.read_book("book.csv"),
        quotes=qh.read_options("chain.csv"),
        legs=1,
        calendar="XNYS",
    )
    for name in ("value", "shares", "trade", "rmse"):
        assert data[name] == pytest.approx(getattr(result, name))
    assert (data["spot"], data["date"], data["holding"]) == (50.4, "2025-05-09", -1200)
    # Memorial Day, Juneteenth and Independence Day are among the 20 and 45 weekdays.
    assert [(line["days"], line["bid"]) for line in data["lines"]] == [(19, 0.45), (42, 0.8)]
    assert data["model"] == "adaptive" and len(data["legs"]) == 1
    assert {-0.05, 0.05} < {row["move"] for row in data["scenarios"]}
    assert "left out 3 rows" in data["warnings"][0]


def test_text_report_and_export(run, tmp_path):
    options = "--quotes chain.csv --model black-scholes --cost 0.001 --holding 3"
    text = run(f"{BOOK} {options} --report book.html --export tables.csv").out
    for words in ("weekdays", "give --american", "from the 3 held", "band", "Zakamouline"):
        assert words in text
    page = Page(tmp_path / "book.html")
    assert len(page.pictures()) == 5 and "b" not in page.tags
    for words in ("<b>QRS", "book.csv", "Risk by expiry", "number of legs", "Cost against risk"):
        assert words in page.text
    assert "by_expiry" in (tmp_path / "tables.csv").read_text()


@pytest.mark.filterwarnings("ignore:.*left out")
def test_of_many_dates_the_quotes_of_the_last_close_are_used(run):
    line, chain = f"{BOOK} --model black-scholes --json --quotes", qh.read_options("chain.csv")
    dated = [
        chain.assign(date=chain["date"] + pd.Timedelta(days=days), ask=chain["ask"] + abs(days))
        for days in (-1, 0, 3)
    ]
    pd.concat(dated).to_csv("week.csv", index=False)
    one, many = (json.loads(run(f"{line} {name}").out) for name in ("chain.csv", "week.csv"))
    assert (many["lines"], many["warnings"]) == (one["lines"], one["warnings"])

    def hedge(quotes):
        return qh.hedge_book(PRICES, qh.read_book("book.csv"), quotes=quotes, model="black-scholes")

    assert hedge(pd.concat(dated)).lines["ask"].tolist() == [row["ask"] for row in one["lines"]]
    with pytest.raises(ValueError, match="2 dates, and none of the last close, 2025-05-09"):
        hedge(pd.concat(dated[::2]))


def test_a_report_without_costs_loads_neither_matplotlib_nor_scipy(run):
    code = (
        "import sys; from quadhedge.cli import main;"
        f"status = main('{BOOK} --quotes chain.csv --report r.html'.split());"
        "print(status, {'matplotlib', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith("0 set()\n")


def test_the_files_need_not_share_their_decimal_mark(run):
    PRICES.to_csv("prices.csv", sep=";", decimal=",")
    data = json.loads(
        run(f"{BOOK} --model black-scholes --decimal , --quotes chain.csv --json").out
    )
    assert (data["spot"], data["holding"], data["lines"][0]["ask"]) == (50.4, -1200, 0.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--legs 2", "give --quotes"),
        ("--calendar NOPE", "--calendar is 'NOPE'"),
        ("--underlying ABC", "pass --underlying with one of"),
        ("--model ngarch --implied 20", "--implied means nothing"),
        ("--quotes book.csv", "no header of a chain"),
        ("--quotes chain.csv --export chain.csv", "which is the chain"),
        ("--export book.csv", "which is the book"),
    ],
)
def test_bad_input(run, options, message):
    assert message in run(f"{BOOK} {options}", status=2).err


def test_swapped_files_are_named_as_such(run):
    assert "book.csv is a book: give the prices first" in run("book book.csv prices.csv", 2).err
    assert "no positions were found" in run("book prices.csv chain.csv", 2).err


def test_saving_the_adaptive_model_says_that_it_hedges_otherwise(run):
    assert "another hedge" in run("fit prices.csv --model adaptive --save m.json").err
    assert "another hedge" not in run("fit prices.csv --model adaptive").err
    assert "another hedge" not in run("fit prices.csv --model black-scholes --save m.json").err


def test_the_report_opens_with_what_the_legs_cost(run, tmp_path):
    data = json.loads(run(f"{BOOK} --quotes chain.csv --legs 1 --report r.html --json").out)
    (leg,), text = data["legs"], Page(tmp_path / "r.html").text
    paid, gap, side = re.search(r"legs cost (\S+), which is (\S+) (more|less) than", text).groups()
    over = float(gap.replace(",", "")) * (1 if side == "more" else -1)
    assert float(paid.replace(",", "")) == pytest.approx(leg["premium"], abs=0.5)
    assert over == pytest.approx(leg["premium"] - leg["value"], abs=0.5)
    assert "Black-Scholes hedge, at each expiry's forecast" in text
