"""Times contracts on several assets against W, as a table of docs/performance.md.

    python benchmarks/several_contracts.py

Each has a year to run, and each time includes `rmse`. The exit status is 1 if a goal is missed.
"""

from __future__ import annotations

import sys
import time

import numpy as np
from run import duration, row, table, yardstick

import quadhedge as qh


def note(assets: int, steps: int, dates: int) -> qh.Payoff:
    """With a memory, and a barrier on every step."""
    every = steps // dates
    return qh.Autocall(
        [100] * assets,
        range(every, steps + 1, every),
        0.08 / dates,
        coupon_level=0.8,
        memory=True,
        barrier_dates=range(1, steps + 1),
    )


CASES = (
    ("quarterly note on the worst of 3", 3, 12, note(3, 12, 4), 3),
    ("monthly note on the worst of 3", 3, 12, note(3, 12, 12), 3),
    ("quarterly note on the worst of 3", 3, 252, note(3, 252, 4), None),
    ("quarterly note on the worst of 10", 10, 12, note(10, 12, 4), None),
    ("knock-in put on the worst of 3", 3, 52, qh.KnockIn(qh.WorstOf(qh.Put(100)), below=70), None),
    ("Asian call on a basket of 10", 10, 12, qh.Asian(qh.Basket([0.1] * 10, qh.Call(100))), None),
)


def main() -> bool:
    w, met = yardstick()["W"], True
    print(f"W is {duration(w)}.")
    table("work", "steps", "time", "in W", "goal", "price", "its standard error", "`rmse`")
    for name, assets, steps, payoff, goal in CASES:
        model = qh.BlackScholes([0.06] * assets, np.linspace(0.2, 0.3, assets), 0.5)
        began = time.perf_counter()
        hedge = qh.solve(model, payoff, spot=[100] * assets, maturity=1, steps=steps, rate=0.03)
        rmse, seconds = hedge.rmse, time.perf_counter() - began
        met &= goal is None or seconds <= goal * w
        figures = f"{hedge.price:.3f}", f"{hedge.diagnostics.price_std_error:.3f}", f"{rmse:.2f}"
        row(name, steps, duration(seconds), f"{seconds / w:.1f}", goal or "", *figures)
    return met


if __name__ == "__main__":
    sys.exit(not main())
