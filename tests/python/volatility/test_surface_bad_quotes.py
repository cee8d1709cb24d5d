"""Bad quotes are left out by name, and do not spoil the rest."""

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from made_chains import TODAY, after, assert_no_arbitrage, made_chain


@pytest.fixture(scope="module", params=["european", "american"])
def chain(request):
    return made_chain(request.param)


def assert_sound(surface, chain, tolerance=0.03):
    found = surface.price(chain["type"], chain["strike"], chain["expiry"])
    assert np.abs(found - chain["true"]).max() < tolerance
    assert_no_arbitrage(surface)


def named(surface):
    reasons = surface.quotes["left_out"]
    return reasons[~reasons.isin(["", "no bid"])].to_dict()


def test_crossed_zero_and_missing_quotes(chain):
    bad = chain.copy()
    crossed, zero, unoffered, blank = chain.query("days == 28 and 98 <= strike <= 100").index
    bad.loc[crossed, ["bid", "ask"]] = 9.0, 8.0
    bad.loc[zero, "bid"] = 0.0
    bad.loc[unoffered, "ask"] = 0.0
    bad.loc[blank, ["bid", "ask"]] = np.nan
    surface = qh.fit_surface(bad)
    assert named(surface) == {crossed: "crossed", unoffered: "no offer", blank: "no offer"}
    assert surface.quotes["left_out"][zero] == "no bid"
    assert_sound(surface, chain)


@pytest.mark.parametrize("factor", [0.1, 2, 1000])
@pytest.mark.parametrize(
    ("kind", "strike", "days"),
    [("put", 100, 28), ("call", 102, 7), ("put", 70, 182), ("call", 80, 98), ("put", 86, 70)],
)
def test_one_absurd_quote(chain, kind, strike, days, factor):
    (row,) = chain.query("type == @kind and strike == @strike and days == @days").index
    bad = chain.copy()
    bad.loc[row, ["bid", "ask"]] += (factor - 1) * chain["true"][row]
    surface = qh.fit_surface(bad)
    assert list(named(surface)) == [row]
    assert np.abs(surface.quotes["fitted"] - chain["true"]).max() < 0.05


@pytest.mark.parametrize(
    ("kind", "strike", "days"), [("put", 100, 14), ("put", 85, 42), ("call", 105, 98)]
)
def test_among_few_strikes_a_quote_that_is_half_too_dear_is_named(kind, strike, days):
    chain = made_chain("american", days=(14, 42, 98), strikes=range(80, 121, 5))
    wrong = chain.eval("type == @kind and strike == @strike and days == @days")
    extra = wrong * chain["true"] / 2
    quotes = qh.fit_surface(chain.assign(bid=chain["bid"] + extra, ask=chain["ask"] + extra)).quotes
    assert (~quotes["left_out"].isin(["", "no bid"])).equals(wrong)
    assert np.abs(quotes["fitted"] - chain["true"]).max() < 0.04


def test_the_last_strike_cannot_bend_a_wing_to_itself(chain):
    (row,) = chain.query("type == 'put' and strike == 70 and days == 182").index
    bad = chain.copy()
    bad.loc[row, ["bid", "ask"]] += 0.4
    assert_sound(qh.fit_surface(bad), chain, 0.05)


@pytest.mark.parametrize(("days", "level"), [(7, 0.5), (28, 0.4), (42, 0.15), (182, 0.12)])
def test_a_stale_expiry_does_not_spoil_its_neighbours(chain, days, level):
    stale = chain["days"] == days
    bad = chain.mask(stale, made_chain(chain["style"][0], level=level))
    surface = qh.fit_surface(bad)
    assert set(named(surface).values()) == {"its expiry is out of order with the others"}
    assert stale[list(named(surface))].all() and after(days) not in surface.expiries
    assert_sound(surface, chain[~stale])


@pytest.mark.parametrize(("days", "move"), [(42, 0.976), (42, 1.006), (7, 0.99), (182, 1.03)])
def test_an_expiry_quoted_at_another_spot_is_left_out(chain, days, move):
    factor = np.where(chain["days"] == days, move, 1)
    surface = qh.fit_surface(
        chain.assign(**{x: chain[x] * factor for x in ("strike", "bid", "ask")})
    )
    assert surface.quotes["left_out"].str.contains("forward").tolist() == list(factor != 1)
    assert surface.spot == 100 and surface.notes == []
    assert surface.forward(after(days)) == pytest.approx(100 * np.exp(0.03 * days / 365), abs=0.1)


def test_swapped_types_are_warned_of(chain):
    swapped = chain.assign(type=chain["type"].map({"call": "put", "put": "call"}))
    with pytest.warns(UserWarning, match="contradict the rest"):
        qh.fit_surface(swapped[swapped["strike"].between(94, 106)])


def test_an_expiry_that_is_slightly_too_cheap_is_raised():
    cheap = made_chain(level=0.247, days=[99], half=0.05)
    chain = pd.concat([made_chain(days=[28, 98, 182], half=0.05), cheap], ignore_index=True)
    surface = qh.fit_surface(chain)
    assert len(surface.expiries) == 4
    assert_no_arbitrage(surface, (28, 97, 98, 99, 100, 182))
    assert_sound(surface, chain, 0.1)


@pytest.mark.parametrize("days", [7, 42, 182])
@pytest.mark.parametrize("strikes", [[96, 104], [100]])
def test_a_thin_expiry(chain, days, strikes):
    thin = chain[(chain["days"] != days) | chain["strike"].isin(strikes)]
    assert_sound(qh.fit_surface(thin), thin)


@pytest.mark.parametrize("kind", ["call", "put"])
def test_one_type_alone(kind):
    chain = made_chain("american", borrow=0).query("type == @kind")
    assert_sound(qh.fit_surface(chain, rate=0.04), chain)
    with pytest.warns(UserWarning, match="assume no interest: give rate"):
        assert_no_arbitrage(qh.fit_surface(chain))
    with pytest.raises(ValueError, match="no spot, and no strike with both"):
        qh.fit_surface(chain.drop(columns="spot"))


@pytest.mark.parametrize("kind", ["call", "put"])
def test_one_type_alone_with_a_carry_that_was_not_given(chain, kind):
    one = chain.query("type == @kind")
    assert_sound(qh.fit_surface(one, rate=0.04), one, 0.1)


def test_options_out_of_the_money_alone(chain):
    outside = chain[(chain["type"] == "call") == (chain["strike"] > 100)]
    assert_sound(qh.fit_surface(outside, rate=0.04), outside)


@pytest.mark.parametrize("days", [7, 182])
def test_one_expiry(chain, days):
    one = chain[chain["days"] == days]
    surface = qh.fit_surface(one)
    assert_sound(surface, one)
    assert 90 < surface.forward(after(730)) < 120


def test_expired_rows_adjusted_contracts_and_two_roots_on_a_date():
    chain = made_chain().assign(underlying="SPX", root="SPXW")
    monthly = made_chain(level=0.24, days=[14, 273]).assign(underlying="SPX", root="SPX")
    others = [
        chain[:4].assign(root="SPX1"),
        chain[:2].assign(expiry=TODAY),
        chain[:1].assign(expiry=after(-7)),
    ]
    surface = qh.fit_surface(pd.concat([chain, monthly, *others]))
    assert pd.Series(named(surface)).value_counts().to_dict() == {
        "another root expires that day": len(monthly) // 2,
        "an adjusted contract": 4,
        "expires today": 2,
        "expired": 1,
    }
    assert surface.expiries[-1] == after(273)
    assert_sound(surface, chain)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.filterwarnings("ignore:.*contradict the rest")
def test_noise_of_any_size_leaves_no_arbitrage(chain, seed):
    rng = np.random.default_rng(seed)
    noisy = chain.sample(frac=0.3 + seed / 10, random_state=seed)
    factors = np.exp(0.01 * 2.5**seed * rng.standard_normal(len(noisy)))
    assert_no_arbitrage(
        qh.fit_surface(noisy.assign(bid=noisy["bid"] * factors, ask=noisy["ask"] * factors))
    )


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (lambda c: c.assign(bid=0.0), {}, r"too little to fit \(no bid: 434\)"),
        (lambda c: c.assign(bid=c["ask"] + 1), {}, r"too little to fit \(crossed: 434\)"),
        (lambda c: c[c["strike"] == 100], {}, "two strikes or more"),
        (lambda c: c.assign(date=after(400)), {}, r"\(expired: 434\)"),
        (lambda c: c.assign(strike=c["strike"] * 1000), {}, "unit"),
        (lambda c: c.assign(bid=c["bid"] * 100, ask=c["ask"] * 100), {}, "per share"),
        (lambda c: c[:0], {}, "no quotes|no rows"),
        (lambda c: c.drop(columns="date"), {}, "no date: give date"),
        (lambda c: pd.concat([c, c.assign(date=after(3))]), {}, "2 dates"),
        (lambda c: pd.concat([c, c.assign(underlying="XYZ")]), {}, "'ABC', 'XYZ'"),
        (lambda c: c, {"date": after(3)}, "quotes are of 2025-03-07"),
        (lambda c: c, {"dividends": {after(9): 150}}, "2025-03-16 come to 150, which is above"),
        (lambda c: c, {"dividends": {after(9): -1}}, "cash paid on a share"),
        (lambda c: c, {"dividends": 0.02}, "map each ex-date"),
        (lambda c: c, {"rate": 5}, "0.05 for 5%"),
        (lambda c: c, {"spot": -1}, "above zero"),
        (lambda c: c, {"calendar": "XNYZ"}, "XNYZ"),
    ],
)
def test_what_is_missing_is_named(change, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        qh.fit_surface(change(made_chain()), **arguments)


@pytest.mark.parametrize("events", [{"dividends": {after(-3): 1.0}}, {"earnings": [after(-3)]}])
def test_past_dates_are_named(events):
    chain = made_chain()
    with pytest.warns(UserWarning, match="2025-03-04.*not after the quotes"):
        assert_sound(qh.fit_surface(chain, **events), chain)
