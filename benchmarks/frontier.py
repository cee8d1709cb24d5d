"""Plots the error of the price against the time of a solve, for the two grid methods.

python benchmarks/frontier.py docs/images/error-against-time.png
"""

from __future__ import annotations

import sys
import warnings
from functools import partial
from typing import Any

import numpy as np
from cases import SOLVES, median_seconds, use
from matplotlib.figure import Figure

import quadhedge as qh

NAMES = ("Black-Scholes", "variance gamma", "NGARCH")
#: Half of the exact prices' last digit.
KNOWN_TO = 5e-8


def price(name: str, method: Any) -> float:
    model, payoff, market, _ = SOLVES[name]
    return use(qh.solve(model(), payoff(), **market, method=method), market["spot"])


def point(name: str, methods: list[Any]) -> tuple[float, float]:
    """The time of the first of `methods`, and the root mean square error of all."""
    misses = np.array([price(name, method) for method in methods]) - SOLVES[name][3]
    error = max(float(np.sqrt(np.mean(misses**2))), KNOWN_TO)
    return median_seconds(partial(price, name, methods[0]), 0.2), error


def main(path: str) -> None:
    warnings.simplefilter("ignore", qh.AccuracyWarning)
    figure = Figure(figsize=(7.5, 4.4), layout="constrained")
    axes = figure.subplots()
    for index, name in enumerate(NAMES):
        ours = [point(name, [qh.Convolution(10.0**-digits)]) for digits in range(1, 10)]
        draws = (1000, 3000, 10_000, 30_000, 100_000)
        paper = [point(name, [qh.MonteCarloGrid(n, seed=s) for s in range(5)]) for n in draws]
        for points, style, method in (
            (ours, "o-", "Convolution"),
            (paper, "s--", "MonteCarloGrid"),
        ):
            axes.loglog(*np.array(points).T, style, color=f"C{index}", label=f"{name}, {method}")
    axes.axhline(KNOWN_TO, color="grey", linewidth=0.8)
    axes.annotate(
        "last digit of the exact prices",
        (0.99, KNOWN_TO),
        xycoords=("axes fraction", "data"),
        ha="right",
        va="bottom",
        color="grey",
    )
    axes.set(xlabel="seconds for a solve", ylabel="error of the price, at a spot of 100")
    axes.grid(alpha=0.25)
    axes.legend(fontsize="small", loc="center right")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main(sys.argv[1])
