"""Hedges a one-month call on the S&P 500, under its own returns and under an NGARCH.

The prices, from 1999 to 2018, come with the `arch` package: pip install arch
"""

import numpy as np
from arch.data import sp500

import quadhedge as qh

STRIKE, DAYS, RATE = 2500, 21, 0.02


def main() -> None:
    prices = sp500.load()["Adj Close"]
    spot = prices.iloc[-1]
    print(f"A {DAYS}-day call struck at {STRIKE}, with the index at {spot:.2f}\n")

    # Any past return may come again on any day, however calm or wild the market is now.
    history = qh.Empirical(np.diff(np.log(prices)))
    # An NGARCH knows that the last weeks of 2018 were wild: `state` is tomorrow's variance.
    fitted = qh.fit(prices, "ngarch", rate=RATE)

    print(f"{'model':<10}{'price':>10}{'shares':>10}{'rmse':>10}{'simulated':>11}{'delta':>10}")
    for name, model, state in (("history", history, None), ("ngarch", fitted.model, fitted.state)):
        hedge = qh.solve(
            model,
            qh.Call(STRIKE),
            spot=spot,
            maturity=DAYS / 252,
            steps=DAYS,
            rate=RATE,
            state=state,
        )
        study = qh.compare(
            hedge, [qh.DeltaHedge("forecast")], paths=50_000, seed=1, capital=hedge.price
        )
        simulated, delta = study.stats.loc["rmse"]
        print(
            f"{name:<10}{hedge.price:>10.4f}{hedge.shares:>10.4f}{hedge.rmse:>10.2f}"
            f"{simulated:>11.2f}{delta:>10.2f}"
        )

    print("\nrmse is the computed risk that remains. The last two columns measure it on simulated")
    print("paths, for this hedge and for the Black-Scholes delta from the same capital.")


if __name__ == "__main__":
    main()
