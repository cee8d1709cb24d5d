"""Times the no-trade band against W, and sets its objective beside the rivals'.

    python benchmarks/costs.py [speed] [rivals] [contracts] [formula]

It prints the figures of docs/evidence.md and performance.md. The exit status is 1 on a missed goal.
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


def american_book() -> qh.Payoff:
    """Fifteen puts over three expiries, of which every third is bought."""
    lines = (
        (1 if i % 3 else -1) * qh.American(qh.Put(93 + i)).at((21, 14, 7)[i % 5 % 3])
        for i in range(15)
    )
    return sum(lines, 0 * qh.Call(100))


def contracts() -> bool:
    """The tuned band's objective, and those of others over it, on paths that none has met."""
    note = qh.Autocall(100, [7, 14, 21], 0.01, barrier=0.92, barrier_dates=range(1, 22))
    model, met = qh.BlackScholes(0.08, 0.2), True
    market: dict[str, Any] = {"spot": 100, "maturity": 21 / 252, "steps": 21, "rate": 0.05}
    print("| contract | aversion | costless | Whalley-Wilmott | Leland | cost | rmse |")
    print("| --- " * 7 + "|")
    for name, payoff in (
        ("Asian call", qh.Asian(qh.Call(100))),
        ("lookback put", qh.LookbackPut()),
        ("autocall", note),
        ("15 American puts", american_book()),
    ):
        free = qh.solve(model, payoff, **market)
        for multiple in (0.1, 1, 10):
            aversion = multiple / free.rmse
            hedge = qh.solve(model, payoff, **market, cost=COST, risk_aversion=aversion)
            families = [
                [
                    qh.WhalleyWilmottHedge(risk_aversion=aversion * x)
                    for x in 4.0 ** np.arange(-2, 5)
                ],
                [qh.LelandHedge(cost=COST * x) for x in (0, 0.5, 1, 2, 4, 8, 16)],
            ]
            best = [f[np.argmin(objectives(hedge, f, 2000, seed=2)[1:])] for f in families]
            study = qh.compare(hedge, [free, *best], paths=PATHS // 8, seed=1)
            own, *others = COST * study.turnover + aversion / 2 * study.errors.var()
            promises = (
                COST * study.turnover.iloc[0] / hedge.expected_cost,
                np.sqrt(np.mean(study.errors.iloc[:, 0] ** 2)) / hedge.rmse,
            )
            cells = " | ".join(f"{x:.3f}" for x in (*np.divide(others, own), *promises))
            print(f"| {name} | {multiple} | {cells} |", flush=True)
            met &= own <= 1.01 * min(others)
    return met


def formula() -> bool:
    """The tuned band's objective over the table's. A speck of an Asian rules the table out."""
    call, put, plain = qh.Call, qh.Put, qh.BlackScholes(0.08, 0.2)
    market: dict[str, Any] = {"spot": 100, "maturity": 21 / 252, "steps": 21, "rate": 0.05}
    print("| claim | 0.1 | 1 | 10 |\n| --- | --- | --- | --- |")
    for name, model, payoff in (
        ("call", plain, call(100)),
        ("bought call", plain, -1 * call(100)),
        ("butterfly", plain, call(95) - 2 * call(100) + call(105)),
        ("digital", plain, qh.DigitalCall(100)),
        ("three expiries", plain, call(100).at(10) + put(97).at(15) - call(102)),
        ("up-and-out call", plain, qh.KnockOut(call(100), above=108)),
        ("down-and-in put", plain, qh.KnockIn(put(100), below=95)),
        ("two American puts", plain, qh.American(put(102)) + qh.American(put(98)).at(12)),
        ("put, jumps", qh.Merton(0.05, 0.15, 3, -0.05, 0.05), put(100)),
        ("call, NGARCH", qh.NGarch(omega=8e-6, alpha=0.07, beta=0.82, theta=0.9), call(100)),
    ):
        rmse, ratios = qh.solve(model, payoff, **market).rmse, []
        for multiple in (0.1, 1, 10):
            terms = {**market, "cost": COST, "risk_aversion": multiple / rmse}
            table, tuned = (
                objectives(qh.solve(model, claim, **terms), [], PATHS // 8)[0]
                for claim in (payoff, payoff + 1e-9 * qh.Asian(call(1)))
            )
            ratios.append(f"{tuned / table:.3f}")
        print(f"| {name} | {' | '.join(ratios)} |", flush=True)
    return True


def objectives(hedge: qh.Hedge, strategies: list[Any], paths: int, seed: int = 1) -> Any:
    result = qh.compare(hedge, strategies, paths=paths, seed=seed)
    return (COST * result.turnover + hedge.risk_aversion / 2 * result.errors.var()).to_numpy()


if __name__ == "__main__":
    parts = {"speed": speed, "rivals": rivals, "contracts": contracts, "formula": formula}
    met = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(met))
