"""The prices and the model behind the files that the commands are tested on."""

from arch.data import sp500

import quadhedge as qh

PRICES = sp500.load()["Adj Close"].rename("Close")
RECENT = PRICES.iloc[-800:]
GARCH = qh.NGarch(2.4e-6, 0.075, 0.778, 1.34, risk_premium=0.04)
