"""Invents the files beside it: positions and deals on a fund and two stocks, and a week of chains.

    python examples/portfolio/make.py [FOLDER]

All the options are American. BOLT goes ex-dividend on the third date, and CHIP reports on the
fourth. The first expiry is the fifth.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import quadhedge as qh

DATES = pd.bdate_range("2025-03-03", periods=5)
EXPIRIES = pd.to_datetime(["2025-03-07", "2025-03-21", "2025-04-17", "2025-06-20"])
RATE = 0.04
EX_DATE, DIVIDEND = DATES[2], 0.6
EARNINGS, JUMP = DATES[3], 0.06


class Asset(NamedTuple):
    spots: list[float]
    #: At the money, on each date.
    volatilities: list[float]
    #: The change of volatility, in proportion, for a strike one deviation higher.
    skew: float
    strikes: range
    #: Its correlation with the market.
    link: float


ASSETS = {
    "FUND": Asset(
        [500.0, 494.3, 496.9, 490.2, 493.6], [0.16, 0.171, 0.166, 0.18, 0.172], -0.2,
        range(440, 541, 10), 0.98,
    ),
    "BOLT": Asset(
        [80.4, 79.1, 79.35, 78.2, 79.0], [0.26, 0.268, 0.263, 0.272, 0.267], -0.09,
        range(68, 93, 2), 0.6,
    ),
    "CHIP": Asset(
        [141.2, 137.9, 140.1, 131.6, 133.4], [0.4, 0.412, 0.41, 0.405, 0.4], -0.05,
        range(110, 171, 5), 0.65,
    ),
}  # fmt: skip

POSITIONS = """underlying,type,strike,expiry,quantity,multiplier,style
FUND,put,480,2025-03-21,-60,100,american
FUND,call,520,2025-04-17,-50,100,american
FUND,put,460,2025-06-20,40,100,american
FUND,shares,,,300,,
BOLT,call,76,2025-03-07,-20,100,american
BOLT,call,84,2025-04-17,-150,100,american
BOLT,put,76,2025-04-17,-120,100,american
BOLT,shares,,,4000,,
CHIP,call,150,2025-03-21,-60,100,american
CHIP,put,130,2025-04-17,-80,100,american
CHIP,call,140,2025-06-20,30,100,american
CHIP,shares,,,-1200,,
"""

DEALS = """[fund-note]
underlying = "FUND"
quantity = -4000
start = 2024-12-20

[fund-note.Autocall]
initial = {FUND}
dates = [2025-02-21, 2025-04-17, 2025-06-20]
coupon = 0.012
call_level = [1.05, 1.0, 1.0]
barrier = 0.9

[bolt-put]
underlying = "BOLT"
quantity = 5000
start = 2025-02-21
at = 2025-04-17
KnockIn = {{ below = 72, Put = {{ strike = 80 }} }}

[worst-of-note]
underlying = ["BOLT", "CHIP"]
quantity = -3000
start = 2025-03-03

[worst-of-note.Autocall]
initial = [80.4, 141.2]
dates = [2025-04-17, 2025-05-16, 2025-06-20]
coupon = 0.02
coupon_level = 0.8
memory = true
barrier = 0.75
"""


def chain(name: str, step: int) -> pd.DataFrame:
    asset, date = ASSETS[name], DATES[step]
    contracts = [EXPIRIES[date < EXPIRIES], ["call", "put"], asset.strikes]
    table = pd.MultiIndex.from_product(contracts).to_frame(False, ["expiry", "type", "strike"])
    spot, years = asset.spots[step], (table["expiry"] - date).dt.days / 365
    sessions = np.busday_count(date.date(), table["expiry"].to_numpy("M8[D]"))
    # Long volatilities move less than short ones.
    level = asset.volatilities[0] + (asset.volatilities[step] - asset.volatilities[0]) / (
        1 + 3 * years
    )
    variance = level**2 * sessions / 252 + JUMP**2 * (name == "CHIP" and date < EARNINGS)
    away = 3 * np.tanh(np.log(table["strike"] / spot) / np.sqrt(variance) / 3)
    volatility = np.sqrt(variance / years) * (1 + asset.skew * away + 0.025 * away**2)
    cash = {(EX_DATE - date).days / 365: DIVIDEND} if name == "BOLT" and date < EX_DATE else None
    terms = table["type"], spot, table["strike"], years, volatility, RATE
    mids = qh.option_price(*terms, style="american", cash_dividends=cash)
    half = 0.01 + 0.004 * mids
    table.insert(0, "underlying", name)
    table.insert(0, "date", date)
    bids, asks = np.floor(100 * (mids - half)) / 100, np.ceil(100 * (mids + half)) / 100
    return table.assign(bid=np.maximum(bids, 0), ask=asks, spot=spot, style="american")


def closes(days: int = 60) -> pd.DataFrame:
    rng, found = np.random.default_rng(1), {}
    common = rng.standard_normal(days)
    for name, asset in ASSETS.items():
        shocks = asset.link * common + np.sqrt(1 - asset.link**2) * rng.standard_normal(days)
        back = np.cumsum(shocks * asset.volatilities[0] / np.sqrt(252))[::-1]
        found[name] = np.r_[asset.spots[0] * np.exp(back), asset.spots].round(2)
    return pd.DataFrame(
        found, pd.bdate_range(end=DATES[-1], periods=days + len(DATES), name="date")
    )


def write(folder: Path) -> None:
    (folder / "chains").mkdir(parents=True, exist_ok=True)
    for step, date in enumerate(DATES):
        quotes = pd.concat([chain(name, step) for name in ASSETS])
        quotes.to_csv(folder / "chains" / f"{date:%Y-%m-%d}.csv", index=False)
    closes().to_csv(folder / "closes.csv")
    (folder / "positions.csv").write_text(POSITIONS)
    (folder / "deals.toml").write_text(DEALS.format(**closes().loc["2024-12-20"]))
    (folder / "events.csv").write_text(
        "underlying,date,event,amount\n"
        f"BOLT,{EX_DATE:%Y-%m-%d},dividend,{DIVIDEND}\n"
        f"CHIP,{EARNINGS:%Y-%m-%d},earnings,\n"
    )


if __name__ == "__main__":
    write(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
