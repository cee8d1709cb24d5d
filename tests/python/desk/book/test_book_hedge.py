"""A book's hedge, against Black-Scholes, a binomial tree and simulated paths."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import quadhedge as qh
from price_files import walk

pytestmark = pytest.mark.filterwarnings("error")

SIGMA, RATE = 0.3, 0.04
MODEL = qh.BlackScholes(RATE, SIGMA)
HISTORY = walk(pd.bdate_range(end="2024-03-08", periods=300))
PRICES = 100 * HISTORY / HISTORY.iloc[-1]
# The weekdays from Friday 8 March 2024, counted on a wall calendar.
DAYS = {"2024-03-22": 10, "2024-04-19": 30}
BOOK = pd.DataFrame(
    [
        ("put", 96.0, "2024-03-22", -30, 100),
        ("call", 107.0, "2024-04-19", -40, 100),
        ("put", 92.0, "2024-04-19", 100, 10),
        ("shares", None, None, 250, 1),
    ],
    columns=["type", "strike", "expiry", "quantity", "multiplier"],
)


def black_scholes(kind, strike, days, spot=100, sigma=SIGMA):
    """The price and the delta."""
    sign, width = (1 if kind == "call" else -1), sigma * np.sqrt(days / 252)
    discounted = strike * np.exp(-RATE * days / 252)
    d = np.log(spot / discounted) / width + width / 2
    delta = sign * norm.cdf(sign * d)
    return spot * delta - sign * discounted * norm.cdf(sign * (d - width)), delta


def worth(spot=100, passed=0):
    """The value and the delta of the book's options."""
    return sum(
        quantity * size * np.array(black_scholes(kind, strike, DAYS[expiry] - passed, spot))
        for kind, strike, expiry, quantity, size in BOOK[:3].to_numpy()
    )


def chain(spot=100, sigma=SIGMA, strikes=range(90, 111, 4), half_spread=0.01):
    rows = [
        (kind, strike, expiry, black_scholes(kind, strike, days, spot, sigma)[0])
        for expiry, days in DAYS.items()
        for kind in ("call", "put")
        for strike in strikes
    ]
    quotes = pd.DataFrame(rows, columns=["type", "strike", "expiry", "fair"])
    return quotes.assign(bid=quotes["fair"] - half_spread, ask=quotes["fair"] + half_spread)


def hedged(book=BOOK, **options):
    return qh.hedge_book(PRICES, book, **{"model": MODEL, "rate": RATE, **options})


def test_value_and_shares_are_near_those_of_black_scholes():
    result, (value, delta) = hedged(), worth()
    assert result.value == pytest.approx(value, rel=1e-3)
    assert result.shares == pytest.approx(-delta, abs=0.01 * 8000)
    assert (result.holding, result.trade) == (250, result.shares - 250)
    assert hedged(holding=-7).trade == result.shares + 7
    assert result.lines["days"].tolist() == [10, 30, 30]
    for table in (result.lines, result.by_expiry):
        assert table["value"].sum() == pytest.approx(result.value, rel=1e-4)
        assert table["shares"].sum() == pytest.approx(result.shares, abs=0.1)
    explained = result.explain()["value"]
    assert explained["delta"] == pytest.approx(-delta, rel=1e-3)
    assert explained["theta"] == pytest.approx(worth(passed=1)[0] - value, rel=0.01)
    assert explained["gamma"] == pytest.approx(worth(100.5)[1] - worth(99.5)[1], rel=0.01)


def test_the_calendar_leaves_out_good_friday():
    result = hedged(calendar="XNYS")
    assert result.lines["days"].tolist() == [10, 29, 29] and "XNYS" in str(result)
    assert "weekdays" in str(hedged())


def test_scenarios_are_the_holder_s_profit():
    result, growth = hedged(), np.exp(RATE / 252)
    for move, row in result.scenarios([-0.05, 0, 0.03]).iterrows():
        price = 100 * (1 + move)
        value = worth(price, passed=1)[0]
        assert row["value"] == pytest.approx(value, rel=1e-3)
        for name, shares in (("profit", result.shares), ("profit_untraded", 250)):
            expected = value - growth * worth()[0] + shares * (price - 100 * growth)
            assert row[name] == pytest.approx(expected, abs=10)


def test_an_expiry_s_risk_is_that_of_its_lines_alone():
    alone = qh.solve(MODEL, qh.Put(96), spot=100, maturity=10 / 252, steps=10, rate=RATE)
    assert hedged().by_expiry["rmse"].iloc[0] == pytest.approx(3000 * alone.rmse, rel=1e-3)


def test_the_chain_gives_each_line_s_quote_and_the_volatility():
    quotes = chain(sigma=0.2, strikes=[92, 96, 100, 104])
    result = hedged(quotes=quotes)
    np.testing.assert_allclose(result.lines["implied"], [0.2, np.nan, 0.2], rtol=1e-6)
    np.testing.assert_allclose(result.lines["model_implied"], SIGMA, rtol=2e-3)
    assert result.lines["mid"][0] == pytest.approx(black_scholes("put", 96, 10, sigma=0.2)[0])
    informed, told = hedged(model="adaptive", quotes=quotes), hedged(model="adaptive", implied=0.2)
    assert informed.value == pytest.approx(told.value, rel=1e-5)
    assert hedged(model="adaptive", quotes=quotes, implied=0.25).value < 1.05 * told.value


def test_legs_are_whole_and_leave_the_promised_risk():
    result = hedged(quotes=chain(), legs=2)
    risks = result.by_legs["rmse"]
    assert len(result.legs) == 2 and (result.legs["quantity"] % 1 == 0).all()
    assert risks[0] == hedged().rmse and risks[2] == result.rmse < risks[1] < 0.7 * risks[0]
    assert result.value == hedged().value
    fair = result.legs["quantity"] * 100 * result.legs["mid"]
    assert result.legs["premium"].tolist() == pytest.approx(fair + result.legs["quantity"].abs())
    assert result.shares == pytest.approx(
        pd.concat([result.lines, result.legs])["shares"].sum(), abs=0.1
    )
    whole = hedged(pd.concat([BOOK.assign(expiry=pd.to_datetime(BOOK["expiry"])), result.legs]))
    errors = qh.compare(whole.hedge, paths=20_000, seed=1).errors["optimal"]
    assert errors.std() == pytest.approx(result.rmse, rel=0.04)


def test_legs_depend_on_spreads_and_never_on_cheapness():
    fair, cheap = (
        hedged(quotes=chain(sigma=s, strikes=[98, 102, 106]), legs=1) for s in (0.3, 0.2)
    )
    terms = ["type", "strike", "expiry", "quantity"]
    assert fair.legs[terms].equals(cheap.legs[terms])
    dear = hedged(quotes=chain(), legs=2, risk_aversion=1e-9)
    assert dear.legs.empty and "none is worth its spread" in str(dear)


def test_a_quoted_line_is_closed_by_one_leg():
    result = hedged(BOOK[:1], quotes=chain(strikes=[92, 96, 100], half_spread=1e-4), legs=1)
    assert result.legs[["strike", "quantity"]].to_numpy().tolist() == [[96, 30]]
    assert result.rmse < 1e-3 * result.by_legs["rmse"][0] and abs(result.shares) < 1e-3


def bermudan_put(strike, days, per_day=60):
    """Cox, Ross and Rubinstein's tree, with exercise at each close."""
    count, years = days * per_day, 1 / 252 / per_day
    up, growth = np.exp(SIGMA * np.sqrt(years)), np.exp(RATE * years)
    chance, values = (growth - 1 / up) / (up - 1 / up), np.zeros(count + 1)
    for step in range(count, 0, -1):
        if step % per_day == 0:
            values = np.maximum(values, strike - 100 * up ** np.arange(-step, step + 1, 2))
        values = (chance * values[1:] + (1 - chance) * values[:-1]) / growth
    return values[0]


def test_american_lines_are_valued_as_such():
    book = pd.DataFrame({"type": ["put", "put", "call"], "style": ["american", "", "american"]})
    book = book.assign(strike=110, expiry="2024-04-19", quantity=-1)
    european = [black_scholes(kind, 110, 30)[0] for kind in book["type"]]
    american = [bermudan_put(110, 30), bermudan_put(110, 30), european[2]]
    assert american[0] > european[0] + 0.05
    mixed = [american[0], *european[1:]]
    for style, expected in ((None, mixed), ("american", american), ("european", european)):
        result = hedged(book, style=style)
        np.testing.assert_allclose(result.lines["price"], expected, atol=0.004)
        assert result.value == pytest.approx(-100 * sum(expected), abs=1)
        assert ("Listed stock options are American" in str(result)) == (style is None)
    with pytest.warns(UserWarning, match="exercised today.*2024-04-19 150 put"):
        hedged(book[:1].assign(strike=150))


def test_a_cost_gives_a_band_in_which_not_to_trade():
    book, free = BOOK[:1], hedged(BOOK[:1])
    far = hedged(book, cost=0.002, holding=3000)
    low, high = far.band
    assert low < free.shares < high and far.shares == pytest.approx(high)
    near = hedged(book, cost=0.002, holding=free.shares + 5)
    assert near.trade == 0 and near.value == free.value and near.rmse > free.rmse
    assert "do not trade" in str(near)
    own = near.by_aversion.query("strategy == 'optimal'")
    assert own["expected_cost"].is_monotonic_increasing and own["risk"].is_monotonic_decreasing


def test_exports(tmp_path):
    result = hedged(BOOK.assign(underlying="ABC"), quotes=chain(), legs=1)
    result.export(tmp_path / "book.xlsx")
    sheets = pd.read_excel(tmp_path / "book.xlsx", sheet_name=None, engine="openpyxl", index_col=0)
    assert sheets["summary"]["value"]["rmse"] == pytest.approx(result.rmse)
    assert sheets["lines"]["value"].tolist() == pytest.approx(result.lines["value"].tolist())
    assert {"legs", "by_legs", "by_expiry", "scenarios", "explain"} <= set(sheets)
    assert json.loads(json.dumps(result.to_dict()))["legs"][0]["expiry"] in DAYS


def changed(**terms):
    return pd.concat([BOOK, BOOK[:1].assign(**terms)], ignore_index=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"book": changed(expiry="2024-03-07")}, "expired .* 2024-03-07 96 put"),
        ({"book": changed(underlying="QRS").fillna({"underlying": "ABC"})}, "'ABC', 'QRS'"),
        ({"book": changed(root="ABC1")}, "adjusted contracts.*'ABC1'"),
        ({"book": changed(strike=-5)}, "row 4 of book: the option has no strike"),
        ({"book": changed(quantity=np.nan)}, "row 4 of book: the position has no quantity"),
        ({"book": BOOK[3:]}, "holds no option"),
        ({"book": BOOK.drop(columns="strike")}, "row 0 of book: the option has no strike"),
        (
            {"book": BOOK.assign(underlying="ABC"), "quotes": chain().assign(underlying="QRS")},
            "QRS",
        ),
        ({"quotes": chain().assign(date="2024-02-08")}, "chain is of 2024-02-08"),
        ({"quotes": chain(spot=125, strikes=[120, 125])}, "forward for 2024-03-22 is 125"),
        ({"quotes": chain(spot=80).query("type == 'put'")}, "forward for 2024-03-22 is 80"),
        ({"quotes": chain(spot=80).query("type == 'call'").assign(bid=0.1, ask=0.2)}, "is 90.2"),
        ({"quotes": chain().assign(spot=50)}, "own spot is 50"),
        ({"quotes": chain().assign(expiry="2024-03-01")[:0]}, "no contract that is live"),
        ({"book": BOOK[:1], "quotes": chain()[12:], "legs": 1}, "expires by the book's last"),
        ({"legs": 2}, "give quotes"),
        ({"legs": 11}, "from 0 to 10"),
        ({"style": "bermudan"}, "style is 'bermudan'"),
        ({"risk_aversion": 1}, "give cost or legs"),
        ({"cost": -0.001}, "cost is -0.001"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        hedged(**options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"quotes": chain().assign(date="2024-03-11")}, "chain is of 2024-03-11"),
        ({"quotes": chain(spot=103)}, "forward for 2024-03-22 is 103.1.*3.0% off"),
        ({"quotes": pd.concat([chain(), chain()[:2].assign(expiry="2024-03-07")])}, "2 contracts"),
        ({"quotes": chain().assign(bid=0)}, "no quotes near the spot"),
        ({"book": changed(strike=4500)}, "far from the spot.*2024-03-22 4500 put"),
        ({"book": changed(type="future")}, "left out 1 row: row 4 of book"),
        ({"book": changed(root="SPX")}, "settle at the open"),
    ],
)
def test_doubtful_input(options, message):
    with pytest.warns(UserWarning, match=message):
        hedged(**options)


def test_prices_of_another_ticker_are_named():
    with pytest.warns(UserWarning, match="book is on ABC and the prices are of QRS"):
        qh.hedge_book(PRICES.rename("QRS"), BOOK.assign(underlying="ABC"), model=MODEL)
