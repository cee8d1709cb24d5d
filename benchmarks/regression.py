"""The errors of Regression on default settings, which docs/accuracy.md sums up."""

from typing import Any

import numpy as np

import quadhedge as qh

SEEDS = range(5)
DATES = {"maturity": 0.5, "steps": 12, "rate": 0.03}


def report(
    name: str, model: qh.Model, payoff: Any, exact: tuple[Any, ...] = (), **setup: Any
) -> None:
    """The largest errors over the seeds, against `exact` or else Convolution."""
    setup = {**DATES, **setup}
    if not exact:
        grid = qh.solve(model, payoff, **setup)
        exact = grid.price, grid.shares, grid.rmse
    hedges = [qh.solve(model, payoff, method=qh.Regression(seed=s), **setup) for s in SEEDS]
    price = max(abs(hedge.price - exact[0]) for hedge in hedges)
    shares = max(np.abs(hedge.shares - exact[1]).max() for hedge in hedges)
    rmse = f"{np.mean([hedge.rmse for hedge in hedges]) / exact[2] - 1:+.1%}" if exact[2] else ""
    print(f"| {name} | {exact[0]:.4f} | {price:.3f} | {shares:.4f} | {rmse} |", flush=True)


def main() -> None:
    # The exact values come from Mellin inversion, which test_regression.py repeats.
    ten = qh.BlackScholes(
        [0.04, 0.047, 0.053, 0.06, 0.067, 0.073, 0.08, 0.087, 0.093, 0.1],
        [0.15, 0.167, 0.183, 0.2, 0.217, 0.233, 0.25, 0.267, 0.283, 0.3],
        0.4,
    )
    shares = np.array([5474, 5492, 5506, 5518, 5529, 5537, 5545, 5551, 5557, 5562]) / 1e5
    report(
        "geometric basket of ten",
        ten,
        lambda s: np.maximum(np.exp(np.log(s).mean(-1)) - 100, 0),
        (4.6442, shares, None),
        spot=[100] * 10,
    )
    pair = qh.BlackScholes([0.08, 0.05], [0.25, 0.2], 0.5)
    report("exchange option", pair, qh.Spread(0), spot=[100, 95])
    report("the same, one asset tradable", pair, qh.Spread(0), spot=[100, 95], tradable=[1])
    report("call on the best of two", pair, qh.BestOf(qh.Call(100)), spot=[100, 95])
    calm = qh.BlackScholes([0.15, 0.1], [0.1, 0.15], 0.3)
    stressed = qh.BlackScholes([-0.2, -0.3], [0.3, 0.4], 0.8)
    regimes = qh.RegimeSwitching([[0.9, 0.1], [0.2, 0.8]], [calm, stressed], period=1 / 24)
    basket = qh.Basket([0.5, 0.5], qh.Call(100))
    report("basket of two, two regimes", regimes, basket, spot=[100, 95], state=0)


if __name__ == "__main__":
    main()
