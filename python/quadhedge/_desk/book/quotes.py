"""A chain set against the last close: its forwards, its implied volatilities and its faults."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ..._base.convert import Floats
from ..._base.wording import argument
from ..._files.options.chains import mid_prices
from ..._files.options.symbols import is_adjusted_root
from ..._marketdata.calendars import count_steps
from ..._marketdata.history import History
from ..._tables.cells import counted, label
from .lines import (
    MOST_DAYS_APART,
    Lines,
    as_american,
    contracts_in,
    named,
    underlying_of,
    warn,
)

#: The strikes nearest the spot, whose median gives an expiry's forward and volatility.
_NEAR_STRIKES = 3
#: Years. The adaptive model expects the volatility of about a month.
_MONTH = 21 / 252
#: How far, in log, a forward may lie from the spot's: at once, and per year of unknown carry.
_DOUBTFUL_GAP, _WRONG_GAP = (0.01, 0.05), (0.1, 0.1)
#: Of the log price to expiry. The search for an implied volatility runs up to this deviation.
_WIDEST = 10.0
_BISECTIONS = 45
#: A price that moves this fast with the strike is of an option in the money. At it, about 0.5.
_IN_THE_MONEY_SLOPE = 0.8


@dataclass(frozen=True, eq=False)
class Chain:
    #: The live, unadjusted contracts, with `mid`, `step` and the `implied` volatility of the mid.
    quotes: pd.DataFrame
    #: At the money, for the expiry nearest a month away. None if no quotes give it.
    implied: float | None
    #: Where that volatility and the quotes come from, in a sentence.
    source: str


def black_volatilities(
    options: pd.DataFrame, prices: Any, forwards: Any, years: Any, rate: float
) -> Floats:
    """Black's volatility for each price, or NaN where the price has none."""
    sign, strikes = np.where(options["type"] == "call", 1, -1), options["strike"].to_numpy()
    forwards, years = np.asarray(forwards), np.asarray(years)
    target = np.asarray(prices) * np.exp(rate * years)
    low, high = np.zeros(len(options)), np.full(len(options), _WIDEST)
    for _ in range(_BISECTIONS):
        width = (low + high) / 2
        d = np.log(forwards / strikes) / width + width / 2
        below = sign * (forwards * ndtr(sign * d) - strikes * ndtr(sign * (d - width))) < target
        low, high = np.where(below, width, low), np.where(below, high, width)
    # Without a time value above rounding, every small volatility fits.
    timed = target - np.maximum(sign * (forwards - strikes), 0) > 1e-7 * forwards
    return np.where(timed & (high < _WIDEST), low / np.sqrt(years), np.nan)


def checked_chain(
    table: Any, lines: Lines, history: History, calendar: str | None, carry: tuple[float, float]
) -> Chain:
    """`carry` is the rate and the dividend yield."""
    quotes = contracts_in("quotes", table, ["bid", "ask"])
    theirs = underlying_of("quotes", quotes)
    if theirs and lines.underlying and theirs != lines.underlying:
        raise ValueError(
            f"the book is on {lines.underlying} and the chain on {theirs}: give the chain of "
            f"{lines.underlying}"
        )
    assert history.dates is not None  # the book's days were counted from them
    today, spot = history.dates[-1].normalize(), float(history.spot[0])
    source = _check_date(quotes, today)
    dead = quotes["expiry"] <= today
    adjusted = quotes["root"].map(is_adjusted_root).astype(bool)
    for rows, kind in ((dead, "that expired by the last close"), (adjusted, "with adjusted terms")):
        if rows.any():
            warn(f"the chain has {counted(rows.sum(), 'contract')} {kind}: they are not used")
    quotes = quotes[~(dead | adjusted) & (quotes["type"] != "shares")].reset_index(drop=True)
    if quotes.empty:
        raise ValueError(
            f"the chain has no contract that is live on {label(today)}: give a newer one"
        )
    _check_styles(lines, quotes)
    count = count_steps(history, quotes["expiry"].tolist(), calendar)
    rate, dividend = carry
    years = np.array(count.steps) * history.period
    quotes = quotes.assign(days=count.days, step=count.steps, years=years, mid=mid_prices(quotes))
    quotes["forward"] = spot * np.exp((rate - dividend) * years)
    expiries = [_with_forward(rows, rate) for _, rows in quotes.groupby("expiry")]
    _check_spot(quotes, expiries, spot)
    quotes = pd.concat(expiries).sort_index()
    quotes["implied"] = black_volatilities(quotes, quotes["mid"], quotes["forward"], years, rate)
    for index in np.argsort([abs(rows["years"].iloc[0] - _MONTH) for rows in expiries]):
        rows = quotes.loc[expiries[index].index]
        if (implied := _at_the_money(rows)) is not None:
            expiry = label(rows["expiry"].iloc[0])
            return Chain(quotes, implied, f"{source}; {implied:.2%} at the money for {expiry}")
    warn(
        f"no quotes near the spot of {spot:.7g} give an implied volatility, so none is used: "
        f"check that the chain is of this asset, or give {argument('implied')}"
    )
    return Chain(quotes, None, source)


def _check_styles(lines: Lines, quotes: pd.DataFrame) -> None:
    terms = ["type", "strike", "expiry"]
    american = quotes.loc[quotes["style"] == "american", terms].drop_duplicates()
    if len(found := lines.options[lines.options["in_doubt"]].merge(american, on=terms)):
        warn(
            f"the chain says that these lines are American, but they are valued as European: "
            f"{named(found)}; give {as_american()}"
        )


def _check_date(quotes: pd.DataFrame, today: pd.Timestamp) -> str:
    dates = pd.DatetimeIndex(quotes.get("date", [])).dropna()
    if dates.empty:
        return "Quotes with no date, taken to be of the last close"
    days = dates.tz_localize(None).normalize().unique()
    if len(days) > 1:
        raise ValueError(f"the chain has quotes of {len(days)} dates: keep those of the latest")
    apart = (
        f"the chain is of {label(days[0])} and the last close of {label(today)}: give quotes and "
        "prices of one day"
    )
    if abs((days[0] - today).days) > MOST_DAYS_APART:
        raise ValueError(apart)
    if days[0] != today:
        warn(apart)
    return f"Quotes of {label(days[0])}"


def _with_forward(rows: pd.DataFrame, rate: float) -> pd.DataFrame:
    """One expiry, with the forward of put-call parity, if calls and puts are quoted."""
    growth, expected = np.exp(rate * rows["years"].iloc[0]), rows["forward"].iloc[0]
    calls, puts = (rows[rows["type"] == kind] for kind in ("call", "put"))
    gaps = calls.groupby("strike")["mid"].mean() - puts.groupby("strike")["mid"].mean()
    if len(gaps := gaps.dropna()):
        # The call and the put are closest in price at the forward, wherever the spot is.
        near = gaps.iloc[np.argsort(gaps.abs().to_numpy())[:_NEAR_STRIKES]]
        forward = np.median(near.index + growth * near)
    else:
        forward = _one_sided_forward(rows[rows["mid"].notna()], expected, growth)
    return rows.assign(forward=forward if forward > 0 else expected)


def _one_sided_forward(rows: pd.DataFrame, expected: float, growth: float) -> float:
    """The spot's forward, unless calls alone or puts alone rule it out."""
    for kind, sign in (("call", 1), ("put", -1)):
        side = rows[rows["type"] == kind].sort_values("strike", ascending=sign > 0)
        strikes, mids = side["strike"].to_numpy(), growth * side["mid"].to_numpy()
        outside = np.flatnonzero(sign * (strikes - expected) > 0)
        span = abs(strikes[-1] - strikes[outside[0]]) if outside.size else 0
        if span and mids[outside[0]] - mids[-1] > _IN_THE_MONEY_SLOPE * span:
            return float(strikes[outside[0]] + sign * mids[outside[0]])
        # No offer can be below what exercise pays.
        limits = strikes + sign * growth * side["ask"].to_numpy()
        if (sign * (expected - limits) > 0).sum() > len(limits) / 4:
            return float(sign * (sign * limits).min())
    return expected


def _check_spot(quotes: pd.DataFrame, expiries: list[pd.DataFrame], spot: float) -> None:
    """The chain's own spot and its first forward, in which carry counts least, against ours."""
    claims = []
    if "spot" in quotes and quotes["spot"].notna().any():
        stated = float(quotes["spot"].median())
        claims.append((f"the chain's own spot is {stated:.7g}", stated / spot, 0.0))
    for rows in expiries:
        first = rows.iloc[0]
        if (ratio := first["forward"] / quotes["forward"][rows.index[0]]) != 1:
            claim = f"the chain's forward for {label(first['expiry'])} is {first['forward']:.6g}"
            claims.append((claim, ratio, first["years"]))
            break
    for limit in (_WRONG_GAP, _DOUBTFUL_GAP):
        for claim, ratio, years in claims:
            if abs(np.log(ratio)) > limit[0] + limit[1] * years:
                message = (
                    f"the spot is {spot:.7g}, but {claim}, which is {abs(ratio - 1):.1%} off: "
                    "check that the prices are of the same asset and day and as traded, and check "
                    f"{argument('rate')} and {argument('dividend')}"
                )
                if limit is _WRONG_GAP:
                    raise ValueError(message)
                return warn(message)


def _at_the_money(rows: pd.DataFrame) -> float | None:
    """Options out of the money are preferred, since early exercise adds least to them."""
    rows = out_of_the_money(rows[rows["implied"].notna()])
    distance = np.log(rows["strike"] / rows["forward"]).abs()
    near = rows.loc[distance.nsmallest(_NEAR_STRIKES).index]
    # A strike more than a deviation away tells of the wings.
    near = near[distance[near.index] <= near["implied"] * np.sqrt(near["years"])]
    return float(near["implied"].median()) if len(near) else None


def out_of_the_money(quotes: pd.DataFrame) -> pd.DataFrame:
    """One contract per strike and expiry, in the money only where there is no other."""
    inside = (quotes["type"] == "call") == (quotes["strike"] < quotes["forward"])
    ranked = quotes.assign(inside=inside, spread=quotes["ask"] - quotes["bid"])
    ranked = ranked.sort_values(["inside", "spread"], kind="stable")
    return quotes.loc[ranked.drop_duplicates(["expiry", "strike"]).index].sort_index()


def quotes_beside(options: pd.DataFrame, chain: Chain) -> pd.DataFrame:
    """Each line's bid, ask, mid and implied volatility: of its own root if that is quoted."""
    terms, wanted = ["type", "strike", "expiry"], ["bid", "ask", "mid", "implied"]
    found = options[[*terms, "root"]].reset_index().merge(chain.quotes, "left", terms)
    found = found.assign(other=found["root_x"] != found["root_y"]).sort_values(["index", "other"])
    return found.drop_duplicates("index").set_index("index")[wanted]
