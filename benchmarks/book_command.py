"""Times `quadhedge book` on American lines against W, and measures its memory on a large chain.

    python benchmarks/book_command.py

Each row is a process of its own, from its start. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from cases import sp500_closes
from run import yardstick

import quadhedge as qh

RATE = 0.03
MONTHLY = ["2019-01-18", "2019-02-15", "2019-03-15", "2019-04-18", "2019-06-21"]
WEEKLY = [f"{day:%Y-%m-%d}" for day in pd.date_range("2019-01-04", periods=50, freq="W-FRI")]
#: The options of the command, and the most that it may take in W and in megabytes.
ROWS = {
    "15 American lines, two legs, a report and an export": (
        "--american --quotes small.csv --legs 2 --report r.html --export r.xlsx",
        (3, 400),
    ),
    "the same lines as European, with 15,000 quotes, two legs and a report": (
        "--style european --quotes large.csv --legs 2 --report r.html",
        (np.inf, 1000),
    ),
}


def chain(closes: pd.Series[float], expiries: list[str], strikes: int, style: str) -> pd.DataFrame:
    spot, rows = closes.iloc[-1], []
    for expiry in expiries:
        years = (pd.Timestamp(expiry) - closes.index[-1]).days / 365
        places = np.linspace(-3, 2, strikes)
        struck = np.round(spot * np.exp(0.22 * np.sqrt(years) * places))
        volatility = 0.22 * np.exp(-0.12 * places)
        for kind in ("call", "put"):
            price = qh.option_price(kind, spot, struck, years, volatility, RATE, style=style)
            half = 0.05 + 0.005 * price
            terms = {"type": kind, "strike": struck, "expiry": expiry, "style": style}
            rows.append(pd.DataFrame({**terms, "bid": (price - half).clip(0), "ask": price + half}))
    return pd.concat(rows).round(2)


def write_inputs(folder: Path) -> None:
    closes = sp500_closes()
    closes.rename("Close").to_csv(folder / "prices.csv")
    chain(closes, MONTHLY, 30, "american").to_csv(folder / "small.csv", index=False)
    chain(closes, WEEKLY, 150, "european").to_csv(folder / "large.csv", index=False)
    terms = (("put", 2250, 10), ("put", 2400, -20), ("call", 2650, -15))
    lines = [(kind, strike, expiry, n) for expiry in MONTHLY for kind, strike, n in terms]
    book = pd.DataFrame(lines, columns=["type", "strike", "expiry", "quantity"])
    book.to_csv(folder / "book.csv", index=False)


def measured(options: str, folder: Path) -> tuple[float, float]:
    """Seconds and megabytes."""
    words = f"-m quadhedge book prices.csv book.csv --rate {RATE} {options}".split()
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *words], cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {options}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> int:
    w, met = yardstick()["W"], True
    print("| work | time | memory | at most |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        write_inputs(Path(folder))
        for name, (options, (most_w, most_mb)) in ROWS.items():
            seconds, mb = min(measured(options, Path(folder)) for _ in range(2))
            met &= seconds / w <= most_w and mb <= most_mb
            limits = f"{most_w} W, " * bool(np.isfinite(most_w)) + f"{most_mb} MB"
            print(f"| {name} | {seconds:.2f} s, {seconds / w:.1f} W | {mb:.0f} MB | {limits} |")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
