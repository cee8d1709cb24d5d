"""Times the no-trade band against W, and sets its objective beside the rivals'.

    python benchmarks/costs.py [speed] [rivals]

It prints the tables of docs/evidence.md and performance.md. The exit status is 1 on a missed goal.
"""

from __future__ import annotations

import sys
from functools import cache
from typing import Any

import numpy as np
from cases import median_seconds, regimes, sp500_closes
from run import yardstick

import quadhedge as qh

COST = 0.002
PATHS = 200_000
#: The multiples of its own cost or aversion among which a rival's best setting is sought.
SETTINGS = 2.0 ** np.arange(-4, 4.5, 0.5)


@cache
def fitted() -> qh.Fit:
    return qh.fit(sp500_closes(), "ngarch")


def plan(name: str, days: int = 21, **more: Any) -> qh.Hedge:
    if name == "NGARCH":
        model, more["state"] = fitted().model, fitted().state
    elif name == "two regimes":
        model, more["state"] = regimes(), 0
    else:
        model = qh.BlackScholes(0, 0.2)
    market = {"spot": 100, "maturity": days / 252, "steps": days}
    return qh.solve(model, qh.Call(100), **market, cost=COST, **more)


def speed() -> bool:
    """A solve gives the band, `price` and `expected_cost`, at the default aversion."""
    w, met = yardstick()["W"], True
    print("| model | days | solve | at most | with `rmse` |\n| --- | --- | --- | --- | --- |")
    for name, days, target in (
        ("Black-Scholes", 21, 50),
        ("Black-Scholes", 210, None),
        ("two regimes", 21, None),
        ("NGARCH", 21, 2),
        ("NGARCH", 210, None),
    ):
        alone = median_seconds(lambda: str(plan(name, days).band(0, 100)))  # noqa: B023
        both = median_seconds(lambda: str(plan(name, days).rmse))  # noqa: B023
        met &= target is None or alone <= w / target
        limit = f"W / {target}" if target else ""
        print(f"| {name} | {days} | W / {w / alone:.3g} | {limit} | W / {w / both:.3g} |")
    return met


class Periodic:
    """The delta, traded every `days` days."""

    def __init__(self, delta: qh.Hedge, days: int) -> None:
        self.delta, self.days, self.price = delta, days, delta.price

    def position(self, step: int, spot: Any, wealth: Any, state: Any, holding: Any) -> Any:
        return holding if step % self.days else self.delta.position(step, spot)


def rivals() -> bool:
    """On a tenth of the paths each rival finds its best setting, which then meets them all."""
    print("| `risk_aversion` | the band | Zakamouline | Whalley-Wilmott | Leland | every n days |")
    print("| --- " * 6 + "|")
    for aversion in (0.1, 1, 10):
        hedge = plan("Black-Scholes", risk_aversion=aversion)
        free = qh.solve(hedge.model, hedge.payoff, spot=100, maturity=21 / 252, steps=21)
        families = [
            [qh.ZakamoulineHedge(risk_aversion=aversion * x) for x in SETTINGS],
            [qh.WhalleyWilmottHedge(risk_aversion=aversion * x) for x in SETTINGS * 8],
            [qh.LelandHedge(cost=COST * x) for x in SETTINGS**1.25 * 8],
            [Periodic(free, days) for days in (1, 2, 3, 4, 5, 7, 11, 21)],
        ]
        best = [f[np.argmin(objectives(hedge, f, PATHS // 10)[1:])] for f in families]
        cells = " | ".join(f"{x:.3f}" for x in objectives(hedge, best, PATHS))
        print(f"| {aversion} | {cells} |")
    return True


def objectives(hedge: qh.Hedge, strategies: list[Any], paths: int) -> Any:
    result = qh.compare(hedge, strategies, paths=paths, seed=1)
    return (COST * result.turnover + hedge.risk_aversion / 2 * result.errors.var()).to_numpy()


if __name__ == "__main__":
    parts = {"speed": speed, "rivals": rivals}
    met = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(met))
