"""Times a call of 63 dates, with its rmse, under stochastic volatility beside the yardstick W.

python benchmarks/heston.py
"""

from __future__ import annotations

from functools import partial

from cases import median_seconds
from run import yardstick

import quadhedge as qh

#: Each model with its starting variance. The last two were calibrated to a chain of SPY.
CASES = {
    "Bates, within Feller's condition": (qh.Bates(None, 2, 0.04, 0.25, -0.5, 0.2, -0.5, 0.4), 0.04),
    "Bates, calibrated": (qh.Bates(None, 4.44, 0.0222, 0.688, -0.569, 0.0449, -0.259, 0.271), 0.01),
    "Heston, calibrated": (qh.Heston(None, 20, 0.0219, 3.4, -0.566), 0.012),
}


def rmse(model: qh.Model, state: float) -> float:
    market = {"spot": 100, "maturity": 0.25, "steps": 63, "rate": 0.03, "state": state}
    return qh.solve(model, qh.Call(100), **market).rmse


def main() -> None:
    walk = yardstick()["W"]
    print("| model | time | of W |\n| --- | --- | --- |")
    for name, (model, state) in CASES.items():
        seconds = median_seconds(partial(rmse, model, state))
        print(f"| {name} | {1e3 * seconds:.3g} ms | W / {walk / seconds:.3g} |")


if __name__ == "__main__":
    main()
