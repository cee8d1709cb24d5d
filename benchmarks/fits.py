"""Times `fit` beside arch and hmmlearn, on the 5,030 daily returns of the S&P 500.

Each package fits the same model on one thread, in the units that suit it best. The
log-likelihoods, all of decimal returns, show that they reach the same summit.

    python benchmarks/fits.py
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from arch import arch_model
from arch.data import sp500
from hmmlearn.hmm import GaussianHMM
from run import duration, row, table
from threadpoolctl import threadpool_limits

import quadhedge as qh

STARTS = 10
PRICES = sp500.load()["Adj Close"]
PERCENT = 100 * np.log(PRICES).diff().dropna()
TO_DECIMALS = len(PERCENT) * math.log(100)


class Row(NamedTuple):
    """CPU seconds and log-likelihoods, ours first."""

    work: str
    rival: str
    seconds: tuple[float, float]
    logliks: tuple[float, float]

    @property
    def ratio(self) -> float:
        return self.seconds[1] / self.seconds[0]


def our_garch() -> float:
    return qh.fit(PRICES, "garch", mean="constant").loglik


def arch_garch() -> float:
    return arch_model(PERCENT).fit(disp="off").loglikelihood + TO_DECIMALS


def our_regimes() -> float:
    return qh.fit(PRICES, "regimes", regimes=2, starts=STARTS).loglik


def hmmlearn_regimes() -> float:
    """With the faster of its two implementations, and enough steps to meet its own tolerance."""
    returns = PERCENT.to_numpy()[:, None]
    fits = [
        GaussianHMM(2, n_iter=500, implementation="scaling", random_state=start).fit(returns)
        for start in range(STARTS)
    ]
    return max(fit.monitor_.history[-1] for fit in fits) + TO_DECIMALS


def race(
    work: str, rival: str, ours: Callable[[], float], theirs: Callable[[], float], rounds: int
) -> Row:
    """The best of `rounds` turns each, taken alternately so that both meet the same load."""
    seconds, logliks = [math.inf, math.inf], [0.0, 0.0]
    for _ in range(rounds):
        for side, run in enumerate((ours, theirs)):
            began = time.process_time()
            logliks[side] = run()
            seconds[side] = min(seconds[side], time.process_time() - began)
    return Row(work, rival, (seconds[0], seconds[1]), (logliks[0], logliks[1]))


def measure() -> list[Row]:
    with threadpool_limits(1):
        return [
            race("GARCH(1,1)", "arch", our_garch, arch_garch, 20),
            race(f"two regimes, {STARTS} starts", "hmmlearn", our_regimes, hmmlearn_regimes, 3),
        ]


def main() -> None:
    table("fit", "rival", "our time", "its time", "times as fast")
    fits = measure()
    for fit in fits:
        row(fit.work, fit.rival, *map(duration, fit.seconds), f"{fit.ratio:.1f}")
    print()
    for fit in fits:
        print(f"{fit.work}: log-likelihood {fit.logliks[0]:.2f}, {fit.rival} {fit.logliks[1]:.2f}")


if __name__ == "__main__":
    main()
