"""`explain_profit`: totals against the quotes themselves, and each cause alone in its column."""

import numpy as np
import pandas as pd
import pytest

import example_desk as desk
import quadhedge as qh
from example_desk import DATES, mid, table

PARTS = ["delta", "gamma", "theta", "vega", "smile", "cash", "rest"]
EXPIRY = pd.Timestamp("2025-06-20")
PUT = ("FUND", -3, "put", 480, "2025-03-21")


def flat_chain(date, spot=100.0, level=0.25, bend=0.0, scale=1.0):
    strikes = np.tile(np.arange(70, 131, 2.5), 2)
    kinds = np.repeat(["call", "put"], len(strikes) // 2)
    volatility = level + bend * np.log(strikes / 100) ** 2
    mids = qh.option_price(kinds, spot, strikes, (EXPIRY - date).days / 365, volatility) * scale
    chain = {"type": kinds, "strike": strikes * scale, "bid": mids * 0.999, "ask": mids * 1.001}
    fixed = {"date": date, "expiry": EXPIRY, "underlying": "ABC", "style": "european"}
    return pd.DataFrame(chain).assign(spot=spot * scale, **fixed)


def flat_market(**changes):
    return qh.Market(pd.concat([flat_chain(DATES[0]), flat_chain(DATES[1], **changes)]), rate=0.0)


def test_the_total_is_the_change_of_the_mids_and_the_parts_add_up():
    found = qh.explain_profit(desk.positions(), desk.market(), DATES[0], DATES[1])
    for line, total in zip(desk.positions().itertuples(), found["total"], strict=True):
        terms = line.underlying, line.type, line.strike, line.expiry
        change = mid(DATES[1], *terms) - mid(DATES[0], *terms)
        assert total == pytest.approx(line.quantity * line.multiplier * change, abs=1e-6)
    assert found[PARTS].sum(axis=1).to_numpy() == pytest.approx(found["total"].to_numpy())
    assert found["rest"].abs().sum() < 0.01 * found["total"].abs().sum()


@pytest.mark.parametrize(
    ("change", "causes"),
    [
        ({}, []),
        ({"spot": 103.0}, ["delta", "gamma"]),
        ({"level": 0.27}, ["vega"]),
        ({"bend": 0.5}, ["smile"]),
    ],
)
def test_each_cause_has_its_own_column(change, causes):
    line = qh.explain_profit(table(("ABC", 1, "put", 85, EXPIRY)), flat_market(**change)).iloc[0]
    greeks = 100 * qh.greeks("put", 100, 85, (EXPIRY - DATES[0]).days / 365, 0.25).iloc[0]
    expected = {
        "delta": 3 * greeks["delta"],
        "gamma": 4.5 * greeks["gamma"],
        "theta": greeks["theta"],
        "vega": 2 * greeks["vega"],
        "smile": 50 * np.log(0.85) ** 2 * greeks["vega"],
    }
    for part in PARTS:
        size = expected[part] if part in [*causes, "theta"] else 0
        assert line[part] == pytest.approx(size, rel=0.1, abs=0.2), part


def test_shares_receive_the_dividend_on_its_ex_date_alone():
    shares = table(("BOLT", -100))
    paid = [qh.explain_profit(shares, desk.market(), end=day)["cash"][0] for day in DATES[1:]]
    assert paid == pytest.approx([0, -60, 0, 0])
    whole = qh.explain_profit(shares, desk.market(), DATES[0])
    assert whole["total"][0] == pytest.approx(-100 * (79.0 - 80.4 + 0.6))


def test_options_that_expire_are_settled():
    terms = [("BOLT", "call", 76, DATES[4]), ("BOLT", "put", 76, DATES[4])]
    lines = table(*[(name, 1, *rest) for name, *rest in terms])
    found = qh.explain_profit(lines, desk.market(), DATES[0])
    paid = [mid(DATES[0], *one) for one in terms]
    assert found["total"].tolist() == pytest.approx([100 * (3 - paid[0]), -100 * paid[1]], abs=0.5)
    assert found["note"].str.contains("settled at its payoff on 2025-03-07").all()


def test_on_its_last_day_an_option_loses_its_time_value_and_gains_by_its_gamma():
    later = flat_chain(DATES[0], 103.0).assign(date=EXPIRY, expiry=pd.Timestamp("2025-10-07"))
    market = qh.Market(pd.concat([flat_chain(EXPIRY - pd.Timedelta(days=1)), later]), rate=0.0)
    straddle = table(("ABC", 1, "call", 100, EXPIRY), ("ABC", 1, "put", 100, EXPIRY))
    found, paid = (
        qh.explain_profit(straddle, market),
        qh.option_price("put", 100, 100, 1 / 365, 0.25),
    )
    assert found["theta"].to_numpy() == pytest.approx(-100 * paid)
    assert found["gamma"].to_numpy() == pytest.approx(150, rel=0.01)
    assert not found["cash"].any()


def test_a_mid_that_no_volatility_gives_is_the_lines_own_affair():
    after = flat_chain(DATES[1])
    deep = (after["type"] == "call") & (after["strike"] == 70)
    drop = after.loc[deep, ["bid", "ask"]].mean(axis=1).item() - 29.5
    after.loc[deep, ["bid", "ask"]] = 28.5, 30.5
    market = qh.Market(pd.concat([flat_chain(DATES[0]), after]), rate=0.0)
    line = qh.explain_profit(table(("ABC", 1, "call", 70, EXPIRY)), market).iloc[0]
    assert (line["smile"], line["rest"]) == pytest.approx((-100 * drop, 0), abs=0.1)


def test_an_expiry_between_two_chains_takes_the_close_or_says_that_it_lacks_it():
    chains = pd.concat([flat_chain(EXPIRY - pd.Timedelta(days=3)), flat_chain(DATES[0], 90.0)])
    later = chains["date"] == DATES[0]
    chains.loc[later, ["date", "expiry"]] = pd.to_datetime(["2025-06-24", "2025-10-10"])
    call, closes = (
        table(("ABC", 1, "call", 100, EXPIRY)),
        pd.Series([100.0, 101.0, 104.0], pd.bdate_range(end=EXPIRY, periods=3)),
    )
    paid = 100 * qh.option_price("call", 100, 100, 3 / 365, 0.25)
    found = qh.explain_profit(call, qh.Market(chains, prices={"ABC": closes}, rate=0.0))
    assert found["total"][0] == pytest.approx(400 - paid)
    with pytest.warns(UserWarning, match="expired on 2025-06-20, which has no chain and no close"):
        qh.explain_profit(call, qh.Market(chains, rate=0.0))


def test_a_fill_counts_from_its_price_and_its_date():
    fills = table(PUT, ("BOLT", 10), ("BOLT", 10)).assign(
        price=[2.5, 79.0, 79.0], date=DATES[[1, 1, 2]], fee=[7, 0, 0]
    )
    found = qh.explain_profit(table(PUT), desk.market(), DATES[0], DATES[3], fills=fills)
    put = -300 * (mid(DATES[3], "FUND", *PUT[2:]) - 2.5) - 7
    assert found["total"][1:].tolist() == pytest.approx([put, 10 * (78.2 - 79 + 0.6), -8])
    assert found["note"][1] == "filled on 2025-03-04 at 2.5"


def test_orders_serve_as_fills():
    evening = qh.hedge_portfolio(desk.positions(), desk.market(), date=DATES[0], legs=1)
    days = desk.market(), DATES[0], DATES[1]
    filled = qh.explain_profit(desk.positions(), *days, fills=evening.orders)["total"].sum()
    held = qh.explain_profit(evening.positions, *days)["total"].sum()
    assert filled == pytest.approx(held - evening.orders["cost"].sum())


def test_a_missing_quote_is_named():
    found = qh.explain_profit(table(("FUND", 1, "put", 485, "2025-03-21")), desk.market())
    assert "marked by the surface on 2025-03-06 and 2025-03-07" in found["note"][0]


def test_a_split_is_refused_and_a_crash_is_not():
    shares = table(("ABC", 10))
    with pytest.raises(ValueError, match="looks like a split"):
        qh.explain_profit(shares, flat_market(scale=0.5))
    with pytest.warns(UserWarning, match="taken for a real move"):
        assert qh.explain_profit(shares, flat_market(spot=67.0))["total"][0] == pytest.approx(-330)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"start": "2025-03-01"}, "start is 2025-03-01, which has no quotes"),
        ({"start": DATES[4]}, "give a date before"),
        ({"end": DATES[0]}, "no date before 2025-03-03"),
        ({"fills": table(PUT)}, "no column price"),
        ({"fills": table(PUT).assign(price=np.nan)}, "the price is nan"),
        ({"fills": table(PUT).assign(price=1, date=DATES[0])}, "a trade of 2025-03-03"),
        ({"fills": table(("XYZ", 1)).assign(price=1)}, "XYZ, but the market has no chain"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(ValueError, match=message):
        qh.explain_profit(table(PUT), desk.market(), **given)
