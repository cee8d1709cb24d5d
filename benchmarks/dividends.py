"""Times solves with a cash dividend or an earnings date beside the same solves without.

    python benchmarks/dividends.py

It gives the ratios of docs/dividends.md.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from cases import median_seconds

import quadhedge as qh

MODELS = {"Black-Scholes": qh.BlackScholes(None, 0.25), "NGARCH": qh.NGarch(2e-6, 0.08, 0.85, 0.8)}
PAYOFFS = {
    "call": qh.Call(100),
    "American put": qh.American(qh.Put(100)),
    "knock-out": qh.KnockOut(qh.Call(100), below=92),
    "Asian": qh.Asian(qh.Call(100)),
    "lookback": qh.LookbackPut(),
}
MARKET: dict[str, Any] = {"spot": 100, "maturity": 21 / 252, "steps": 21, "rate": 0.03}
timed = partial(median_seconds, budget=0.2)


def main() -> None:
    print("| model | payoff | without | earnings | cash |\n| --- | --- | --- | --- | --- |")
    for model_name, model in MODELS.items():
        for payoff_name, payoff in PAYOFFS.items():
            solve = partial(qh.solve, model, payoff, **MARKET)
            plain = timed(solve)
            earnings = timed(partial(solve, earnings={15: 0.07})) / plain
            cash = timed(partial(solve, cash_dividends={10: 1.5})) / plain
            ratios = f"{earnings:.3g} times | {cash:.3g} times"
            print(f"| {model_name} | {payoff_name} | {1e3 * plain:.3g} ms | {ratios} |")


if __name__ == "__main__":
    main()
