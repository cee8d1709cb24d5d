"""Times American contracts under models fitted to the S&P 500 against W, with their memory.

    python benchmarks/americans.py

Times include `rmse`. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import sys
import time
from typing import Any

import numpy as np
from cases import peak_bytes, sp500_closes
from run import duration, row, table, yardstick

import quadhedge as qh

EXPIRIES = (21, 42, 63, 126, 252)


def book() -> Any:
    terms = ((90, 10), (97, -20), (103, -5))
    return sum(n * qh.American(qh.Put(strike)).at(day) for day in EXPIRIES for strike, n in terms)


def main() -> bool:
    w, met = yardstick()["W"], True
    table("work", "time", "in W", "at most", "peak MB so far", "price", "rmse")
    for name, model, payoff, most in (
        ("an American put of 252 days, NGARCH", "ngarch", qh.American(qh.Put(100)), 0.5),
        ("15 American puts at 5 expiries up to a year, adaptive", "adaptive", book(), np.inf),
    ):
        fit, seconds = qh.fit(sp500_closes(), model), []
        for _ in range(3):
            began = time.perf_counter()
            hedge = qh.solve(
                fit.model, payoff, spot=100, maturity=1, steps=252, rate=0.04, state=fit.state
            )
            figures = f"{hedge.price:.4f}", f"{hedge.rmse:.3f}"
            seconds.append(time.perf_counter() - began)
            del hedge
        best, megabytes = min(seconds), peak_bytes() / 1e6
        limit = f"{most} W, 400 MB" if np.isfinite(most) else ""
        met &= not limit or (best <= most * w and megabytes <= 400)
        row(name, duration(best), f"{best / w:.2f}", limit, round(megabytes), *figures)
    return met


if __name__ == "__main__":
    sys.exit(not main())
