"""Times `fit_surface`, and scores it beside SVI on quotes that neither has seen.

python benchmarks/surfaces.py            the speed, on invented American chains
python benchmarks/surfaces.py FOLDER     the score, on each file of real chains there
python benchmarks/surfaces.py FOLDER -a  the same on every date, without SVI

A file has the columns date, underlying, type, strike, expiry, bid, ask, spot and style.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import quadhedge as qh

#: Of each file, about so many chains are scored.
CHAINS = 24
#: Strikes over the forward, at which arbitrage is sought.
GRID = np.linspace(0.6, 1.5, 901)
TODAY = pd.Timestamp("2025-03-07")

#: Black's deviation until one expiry, by the strike over the forward.
Smile = Callable[[np.ndarray], np.ndarray]


def invented(expiries: int, strikes: int, cash: dict[float, float]) -> pd.DataFrame:
    """An SSVI surface about a spot of 500, in cents."""
    days = np.repeat(7 * np.arange(1, expiries + 1), 2 * strikes)
    variance = 0.2**2 * days / 365
    away = np.tile(np.repeat(np.linspace(-6, 3, strikes), 2), expiries)
    x = 0.9 * away / np.sqrt(1 + variance)
    volatility = 0.2 * np.sqrt((1 - 0.6 * x + np.sqrt((x - 0.6) ** 2 + 0.64)) / 2)
    strike, kind = (500 * np.exp(away * variance**0.5)).round(2), ["call", "put"] * (len(days) // 2)
    price = qh.option_price(
        kind, 500, strike, days / 365, volatility, 0.05, 0.005, "american", cash
    )
    return pd.DataFrame(
        {
            "type": kind,
            "strike": strike,
            "expiry": TODAY + pd.to_timedelta(days, "D"),
            "bid": np.floor(99.7 * price) / 100,
            "ask": np.ceil(100.3 * price) / 100,
            "date": TODAY,
            "style": "american",
        }
    )


def speed() -> None:
    print("| American quotes | dividends | ms | inside |\n| --- | --- | --- | --- |")
    for expiries, strikes, paid in (
        (10, 75, ()),
        (10, 75, (17,)),
        (50, 150, ()),
        (50, 150, (17, 108, 199, 290)),
    ):
        chain = invented(expiries, strikes, {days / 365: 1.7 for days in paid})
        dividends = {TODAY + pd.Timedelta(days=days): 1.7 for days in paid}
        times = []
        for _ in range(5):
            start = time.perf_counter()
            surface = qh.fit_surface(chain, dividends=dividends)
            times.append(time.perf_counter() - start)
        inside = surface.quotes["inside"].mean()
        print(f"| {len(chain):,} | {len(paid)} | {1000 * min(times):.0f} | {inside:.1%} |")


def black(moneyness: np.ndarray, deviation: np.ndarray, kind: object = "call") -> np.ndarray:
    return qh.option_price(kind, 1, moneyness, 1, deviation)


def svi(moneyness: np.ndarray, low: np.ndarray, high: np.ndarray) -> Smile:
    """Gatheral's five parameters, by least squares in half spreads, from three starts."""
    middle, x = (low + high) / 2, np.log(moneyness)
    level = middle[np.argmin(np.abs(x))]

    def deviation(p: np.ndarray, x: np.ndarray) -> np.ndarray:
        least, slope, skew, centre, width = p
        z = x / level - centre
        rise = skew * z + np.hypot(z, width) - width * np.sqrt(1 - skew**2)
        return level * np.sqrt(least + slope * rise)

    def misses(p: np.ndarray) -> np.ndarray:
        return (deviation(p, x) - middle) / np.maximum((high - low) / 2, 1e-3 * middle)

    bounds = [1e-3, 0, -0.999, -5, 1e-2], [5, 10, 0.999, 5, 10]
    fits = [
        least_squares(misses, [0.8, 0.3, skew, 0.3, 0.8], bounds=bounds, max_nfev=40)
        for skew in (-0.7, -0.2, 0.3)
    ]
    best = min(fits, key=lambda fit: fit.cost).x
    return lambda moneyness: deviation(best, np.log(moneyness))


def smiles_of(surface: qh.Surface, expiry: pd.Timestamp, rival: bool) -> list[Smile]:
    """Ours, and SVI's. That is given our forward, and our quotes with early exercise taken off."""
    forward, root = surface.forward(expiry), np.sqrt((expiry - surface.date).days / 365)
    found = [lambda moneyness: root * surface.volatility(moneyness * forward, expiry)]
    if rival:
        own = surface.quotes.query("expiry == @expiry and left_out == '' and implied_bid > 0")
        outside = own[(own["type"] == "call") == (own["strike"] > forward)]
        own = outside if len(outside) else own
        bounds = root * own[["implied_bid", "implied_ask"]].to_numpy().T
        found.append(svi(own["strike"].to_numpy() / forward, *bounds) if len(own) else found[0])
    return found


def scored(chain: pd.DataFrame, rival: bool) -> tuple[np.ndarray, np.ndarray]:
    """For each fit: which hidden quotes it prices inside their spread, and if it has an arbitrage.

    Every fourth strike is hidden. Its option out of the money counts, with three days or more left.
    """
    rank = chain.groupby("expiry")["strike"].rank(method="dense")
    hidden = (rank % 4 == 0) & (rank < rank.groupby(chain["expiry"]).transform("max"))
    surface = qh.fit_surface(chain[~hidden], calendar="XNYS")
    inside, calls = [], []
    for expiry, rows in chain[hidden].query("0 < bid <= ask").groupby("expiry"):
        if np.busday_count(surface.date.date(), expiry.date()) < 3:
            continue
        forward, smiles = surface.forward(expiry), smiles_of(surface, expiry, rival)
        rows = rows[(rows["type"] == "call") == (rows["strike"] > forward)]
        kind, strike, bid, ask = (
            rows[name].to_numpy() for name in ("type", "strike", "bid", "ask")
        )
        europeans = np.array([black(strike / forward, f(strike / forward), kind) for f in smiles])
        prices = surface.price(kind, strike, expiry)
        prices = prices + forward * surface.discount(expiry) * (europeans - europeans[0])
        inside.append((bid - 1e-9 <= prices) & (prices <= ask + 1e-9))
        calls.append([black(GRID, smile(GRID)) for smile in smiles])
    rising, bent, later = np.diff(calls), np.diff(calls, 2), np.diff(calls, axis=0)
    faults = [rising > 1e-8, bent < -1e-8, later < -1e-6]
    return np.hstack(inside), np.any([fault.any(axis=(0, 2)) for fault in faults], axis=0)


def score(folder: Path, every_date: bool) -> None:
    print("| file | fit | chains | hidden quotes | inside | chains with an arbitrage |")
    print("| --- " * 6 + "|")
    for path in sorted(folder.glob("*.csv*")):
        if "bid" not in pd.read_csv(path, nrows=0):
            continue
        table = pd.read_csv(path, parse_dates=["date", "expiry"])
        chains = [chain for _, chain in table.groupby(["underlying", "date"])]
        chains = chains if every_date else chains[:: max(len(chains) // CHAINS, 1)]
        inside, faults = zip(*(scored(chain, not every_date) for chain in chains), strict=True)
        for name, hits, count in zip(
            ("quadhedge", "SVI"), np.hstack(inside), np.sum(faults, 0), strict=False
        ):
            print(
                f"| {path.name} | {name} | {len(chains)} | {len(hits):,} | {hits.mean():.1%} "
                f"| {count} |",
                flush=True,
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("-a", "--all", action="store_true")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    score(arguments.folder, arguments.all) if arguments.folder else speed()
