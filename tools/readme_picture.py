"""Draws the README's picture: the hedging errors of its example.

python tools/readme_picture.py docs/images/errors.png
"""

import sys

from arch.data import sp500

import quadhedge as qh

prices = sp500.load()["Adj Close"]
fitted = qh.fit(prices, "ngarch", rate=0.02)
market = {"spot": prices.iloc[-1], "maturity": 21 / 252, "steps": 21, "rate": 0.02}
hedge = qh.solve(fitted.model, qh.Call(2500), **market, state=fitted.state)
study = qh.compare(hedge, [qh.DeltaHedge("forecast")], paths=100_000, seed=1)
study.plot().savefig(sys.argv[1], dpi=100)
