"""Inputs of a book or a hedge that once gave a wrong number, or were passed over, in silence."""

import json
import warnings

import pandas as pd
import pytest

import quadhedge as qh
from price_files import walk
from quadhedge.cli import main

pytestmark = pytest.mark.filterwarnings("error")

MODEL = qh.BlackScholes(0.03, 0.25)
BOOK = pd.DataFrame(
    [("put", 98, "2024-03-20", -5)], columns=["type", "strike", "expiry", "quantity"]
)
HEADER = "type,strike,expiry,quantity"


def prices(frequency="B"):
    history = walk(pd.date_range(end="2024-03-08", periods=120, freq=frequency))
    return (100 * history / history.iloc[-1]).rename("Close").rename_axis("Date")


@pytest.fixture
def read(tmp_path):
    def read(*lines, **options):
        (tmp_path / "book.csv").write_text("\n".join(lines) + "\n")
        return qh.read_book(tmp_path / "book.csv", **options)

    return read


@pytest.fixture
def command(tmp_path, capsys):
    def command(name, file, *words):
        prices().to_csv(tmp_path / file)
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            assert main([name, str(tmp_path / file), *map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return command


@pytest.mark.parametrize(
    "lines",
    [
        (HEADER, "put,95,2024-04-19,-1.200"),
        (HEADER, "put,95.5,2024-04-19,-1.200", "call,99,2024-04-19,4"),
        (HEADER.replace(",", ";"), "put;95,5;2024-04-19;-1,200"),
    ],
)
def test_a_fraction_of_a_contract_that_could_be_thousands_is_refused(read, lines):
    with pytest.raises(ValueError, match=r"line 2.*decimals or thousands"):
        read(*lines)


def test_quantities_that_read_one_way_or_are_settled(read):
    row = "put,95,2024-04-19,"
    assert read(HEADER, row + "-1.200", decimal=",")["quantity"][0] == -1200
    assert read(HEADER, row + "-1.200", decimal=".")["quantity"][0] == -1.2
    for text in ("-1.2", "-0.200", "-3.000"):
        assert read(HEADER, row + text)["quantity"][0] == float(text)
    assert read(HEADER, row + "3", "shares,,,12.345")["quantity"].tolist() == [3, 12.345]


def test_columns_that_change_the_position_are_used_or_named(read):
    assert read(HEADER + ",Lot Size", "put,95,2024-04-19,3,25")["multiplier"][0] == 25
    with pytest.raises(ValueError, match="'deal' says 'Sold', but the quantity is positive"):
        read(HEADER + ",deal", "put,95,2024-04-19,3,Sold", "put,90,2024-04-19,3,Bought")
    assert read(HEADER + ",deal", "put,95,2024-04-19,-3,Sold")["quantity"][0] == -3
    with pytest.raises(ValueError, match="line 3: the option has a barrier"):
        read(HEADER + ",Barrier", "put,95,2024-04-19,3,", "put,90,2024-04-19,3,80")


@pytest.mark.parametrize(
    "title",
    [
        '"Positions for account ...12 as of 04:15 PM ET, 2024/03/{}"',
        "Account Statement for 12 since 1/22/24 through 3/{}/24",
        'Statement,Data,Period,"January 2, 2024 - March {}, 2024"',
    ],
)
def test_a_statement_of_another_week_than_the_prices_is_named(read, title):
    late, near = (read(title.format(day), "", HEADER, "put,98,2024-03-20,-5") for day in (18, 13))
    with pytest.warns(UserWarning, match="dated 2024-03-18 and the last close 2024-03-08"):
        qh.hedge_book(prices(), late, model=MODEL)
    assert qh.hedge_book(prices(), near, model=MODEL).lines["days"][0] == 8


@pytest.mark.parametrize(
    ("frequency", "right", "days", "wrong"), [("D", "24/7", 12, "XNYS"), ("B", "XNYS", 8, "24/7")]
)
def test_a_calendar_must_have_weekends_if_the_prices_do(frequency, right, days, wrong):
    result = qh.hedge_book(prices(frequency), BOOK, model=MODEL, calendar=right)
    assert result.hedge.steps == days
    with pytest.raises(ValueError, match=f"the weekends, but calendar {wrong}"):
        qh.hedge_book(prices(frequency), BOOK, model=MODEL, calendar=wrong)


def test_an_expiry_between_weekly_prices_is_named():
    with pytest.warns(UserWarning, match="5 trading days apart.*8 as 10"):
        qh.hedge_book(prices("W-FRI"), BOOK, model=MODEL)
    result = qh.hedge_book(prices("W-FRI"), BOOK.assign(expiry="2024-03-22"), model=MODEL)
    assert result.hedge.steps == 2


@pytest.mark.parametrize("size", [1e-4, 1, 1e5])
def test_an_absurd_aversion_is_judged_by_the_risk_at_any_size(size):
    market = {"spot": 100, "maturity": 0.02, "steps": 3}
    default = 1 / qh.solve(MODEL, size * qh.Call(100), **market).rmse
    market["cost"] = 0.001
    low, high = qh.solve(MODEL, size * qh.Call(100), **market, risk_aversion=5e4 * default).band(
        0, 100
    )
    assert high - low < 1e-3 * size
    with pytest.raises(ValueError, match="out of all proportion to a risk of"):
        qh.solve_many(MODEL, [size * qh.Call(100)], **market, risk_aversion=2e5 * default)


def test_an_absurd_aversion_is_refused_for_legs_too():
    quotes = BOOK.assign(strike=99, bid=1.2, ask=1.3)
    with pytest.raises(ValueError, match="out of all proportion to a risk of"):
        qh.hedge_book(prices(), BOOK, model=MODEL, quotes=quotes, legs=1, risk_aversion=1e6)


def test_the_table_of_costs_agrees_with_the_hedge_under_heavy_tails():
    model = qh.Merton(0, 0.15, 5, -0.05, 0.05)
    result = qh.hedge_book(prices(), BOOK, model=model, cost=0.001)
    table = result.by_aversion.set_index(["strategy", "risk_aversion"])
    own = table.loc["optimal", result.hedge.risk_aversion]
    assert own["expected_cost"] == pytest.approx(result.hedge.expected_cost)
    assert own["risk"] == pytest.approx(result.rmse, rel=0.002)


def test_an_american_book_with_costs_keeps_its_value_and_says_how_its_table_is_made():
    terms = {"model": MODEL, "style": "american", "rate": 0.05}
    free, dear = (qh.hedge_book(prices(), BOOK, cost=cost, **terms) for cost in (0, 0.001))
    assert dear.value == pytest.approx(free.value)
    assert "as if all lines were European" in str(dear)


def test_a_price_file_named_for_another_ticker_is_named(command, tmp_path):
    (book := tmp_path / "book.csv").write_text("symbol,quantity\nABC240320P98,-5\n")
    found = {
        name: command("book", name, book, "--model", "black-scholes")["warnings"]
        for name in ("XYZ.csv", "ABC.csv", "closes.csv")
    }
    assert "the book is on ABC and the prices are of XYZ" in found["XYZ.csv"][0]
    assert found["ABC.csv"] == found["closes.csv"] == []


def test_a_start_that_changes_nothing_is_named(command):
    words = "hedge", "closes.csv", "--call", 100, "--days", 3, "--start", "2024-03-01"
    assert any("--start changes nothing" in doubt for doubt in command(*words)["warnings"])
    assert not any("--start" in doubt for doubt in command(*words, "--asian")["warnings"])


def test_a_side_in_a_table_counts_as_it_does_in_a_file():
    sold = qh.hedge_book(prices(), BOOK.assign(quantity=5, side="Sell"), model=MODEL)
    assert sold.value == qh.hedge_book(prices(), BOOK.assign(side=None), model=MODEL).value < 0


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"holding": float("nan")}, ValueError, "holding is nan"),
        ({"model": 0.2}, TypeError, "model is a float, not a model"),
        ({"book": BOOK.assign(side="buy")}, ValueError, "row 0 of book: 'buy' goes with a neg"),
        (
            {"book": BOOK.assign(expiry="04/05/2024")},
            ValueError,
            "row 0 of book: '04/05/2024' could",
        ),
    ],
)
def test_bad_arguments_are_named(changes, error, words):
    with pytest.raises(error, match=words):
        qh.hedge_book(prices(), **({"book": BOOK, "model": MODEL} | changes))


def test_a_chain_that_calls_a_line_american_is_heard_where_that_matters():
    terms = {"model": MODEL, "quotes": BOOK.assign(bid=0.9, ask=1.0, style="american")}
    with pytest.warns(UserWarning, match="the chain says .* American.*2024-03-20 98 put"):
        qh.hedge_book(prices(), BOOK, rate=0.05, **terms)
    for quiet in ({}, {"rate": 0.05, "style": "european"}):
        assert qh.hedge_book(prices(), BOOK, **quiet, **terms).lines["style"][0] == "european"


def test_a_book_that_expires_tomorrow_shows_its_payment_once_and_exports_numbers(tmp_path):
    zoned = prices().tz_localize("America/New_York")
    result = qh.hedge_book(zoned, BOOK.assign(expiry="2024-03-11"), model=MODEL, cost=0.001)
    row = result.scenarios([-0.05]).iloc[0]
    assert (row["payment"], row["value"]) == pytest.approx((-500 * (98 - 95), 0))
    result.export(tmp_path / "book.xlsx")
    summary = pd.read_excel(tmp_path / "book.xlsx", index_col=0)["value"]
    assert (summary["band_low"], summary["band_high"]) == pytest.approx(result.band)
    assert summary["date"] == "2024-03-08"


def test_a_fourth_american_line_of_no_size_leaves_the_band_of_three():
    book = pd.concat([BOOK.assign(strike=k, expiry="2024-03-15") for k in (96, 98, 100, 102)])
    book["quantity"] = [-1000, -1000, -1000, -1]
    terms = {"model": MODEL, "style": "american", "rate": 0.05, "cost": 0.001}
    three, four = (qh.hedge_book(prices(), book[:count], **terms) for count in (3, 4))
    assert four.hedge.expected_cost == pytest.approx(three.hedge.expected_cost, rel=0.05)
    assert four.band == pytest.approx(three.band, abs=0.25 * (three.band[1] - three.band[0]))
    assert four.rmse == pytest.approx(three.rmse, rel=0.03)
