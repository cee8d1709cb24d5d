"""Times books, static hedges and the models that people fit, against W.

    python benchmarks/books.py

Fits are to the S&P 500. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from cases import median_seconds, solve, sp500_closes, use
from run import yardstick

import quadhedge as qh

EXPIRIES = (5, 10, 21, 42, 63, 126, 189, 252)
FITS: dict[str, dict[str, Any]] = {
    "NGARCH": {"model": "ngarch"},
    "Student": {"model": "ngarch", "innovations": "t"},
    "hidden": {"model": "regimes", "regimes": 3},
}


@cache
def fitted(name: str) -> qh.Fit:
    return qh.fit(sp500_closes(), **FITS[name])


def market(name: str, days: int) -> dict[str, Any]:
    return {"spot": 100, "maturity": days / 252, "steps": days, "state": fitted(name).state}


def strike(deviations: float, days: int) -> float:
    return float(100 * np.exp(deviations * 0.2 * np.sqrt(days / 252)))


def book(lines: int) -> Any:
    rng = np.random.default_rng(1)
    days = [EXPIRIES[line % len(EXPIRIES)] for line in range(lines)]
    kinds: list[Callable[[float], qh.Payoff]] = [qh.Call, qh.Put]
    return sum(
        rng.uniform(-10, 10) * kinds[rng.integers(2)](strike(rng.normal(), day)).at(day)
        for day in days
    )


def one_call(name: str, days: int) -> str:
    model: Any = fitted(name).model
    model = model.hidden() if name == "hidden" else model
    hedge = qh.solve(model, qh.Call(100), **market(name, days))
    use(hedge, 100, rmse=True)
    return f"rmse {hedge.rmse:.5f}"


def whole_book(lines: int) -> str:
    hedge = qh.solve(fitted("NGARCH").model, book(lines), **market("NGARCH", 252))
    return f"rmse {hedge.rmse:.2f}"


def best_legs(contracts: int) -> str:
    places = np.linspace(-3, 2, -(-contracts // len(EXPIRIES)))
    chain = [qh.Put(strike(place, day)).at(day) for place in places for day in EXPIRIES]
    best = qh.static_hedge(
        fitted("NGARCH").model,
        book(200),
        chain[:contracts],
        most=3,
        spreads=0.02,
        **market("NGARCH", 252),
    )
    return f"rmse {best.hedge.rmse:.2f}, from {np.sqrt(best.covariance[0, 0]):.2f}"


#: The work, and the most that it may take, in W.
ROWS: dict[str, tuple[Callable[[], str], float | None]] = {
    "NGARCH with `rmse`, 21 days": (partial(one_call, "NGARCH", 21), 1 / 100),
    "the same, 252 days": (partial(one_call, "NGARCH", 252), 1 / 25),
    "the same with Student innovations": (partial(one_call, "Student", 252), 1 / 15),
    "three hidden regimes with `rmse`, 21 days": (partial(one_call, "hidden", 21), 1 / 8),
    "the paper's variance gamma": (partial(solve, "variance gamma"), 1 / 2500),
    "a book of 200 lines at 8 expiries up to a year, with `rmse`": (partial(whole_book, 200), 3),
    "the same with 2,000 lines": (partial(whole_book, 2000), None),
    "its best 3 legs of a chain of 50": (partial(best_legs, 50), None),
    "the same of 500": (partial(best_legs, 500), 5),
}


def in_w(share: float) -> str:
    return f"{share:.2g} W" if share > 0.5 else f"W / {1 / share:,.{0 if share < 0.1 else 1}f}"


def main() -> int:
    w, met = yardstick()["W"], True
    print("| work | time | at most | result |\n| --- | --- | --- | --- |")
    for name, (work, target) in ROWS.items():
        result = work()
        share = median_seconds(work) / w
        met &= target is None or share <= target
        print(f"| {name} | {in_w(share)} | {in_w(target) if target else ''} | {result} |")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
