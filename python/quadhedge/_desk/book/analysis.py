"""The tables that explain a book's hedge, in its holder's view. Each is made when first needed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._base.convert import Floats
from ..frontier import Frontier, cost_frontier
from .legs import best_legs
from .names import orders
from .pricing import Pricing, as_european
from .solve import SolvedBook, with_legs

GREEKS = ("delta", "gamma", "vega", "theta")
#: The legs that a report tries if none were asked for. Further ones gain little.
_LEGS_SHOWN = 3
#: A market that has never moved this far, in so many returns, gets smaller scenarios.
_CALM_MOVE, _LEAST_RETURNS = 0.005, 60


def usual_moves(solved: SolvedBook) -> Floats:
    """Up to 10% a day, or a tenth of that on a currency as calm as a peg."""
    returns = solved.pricing.today.history.log_returns
    calm = len(returns) >= _LEAST_RETURNS and np.abs(returns).max() < _CALM_MOVE
    moves: Floats = np.array([-10, -5, -2, -1, 0, 1, 2, 5, 10]) / (1000 if calm else 100)
    return moves


def scenarios(solved: SolvedBook, moves: ArrayLike | None) -> pd.DataFrame:
    hedge, today = solved.hedge, solved.pricing.today
    table = hedge.scenarios(moves)
    alone = table if hedge is solved.alone else solved.alone.scenarios(moves)
    outlook = today.outlook
    reinvested, interest = np.exp(np.array([outlook.yields[0], outlook.rates[0]]) * outlook.period)
    cash = dict(outlook.cash_dividends).get(1, 0.0)
    gain = (table["price"] + cash) * reinvested - today.spot * interest
    untraded = alone["profit"] + (solved.request.holding - solved.alone.shares) * gain
    table = table.assign(value=0 - table["value"], profit_untraded=untraded)
    if "payment" in table and table["payment"].any():
        # At its last date a hedge's value is the payment itself, which must not show twice.
        left = table["value"] if hedge.steps > 1 else 0.0
        return table.assign(payment=0 - table["payment"], value=left)
    return table.drop(columns="payment", errors="ignore")


def explain(solved: SolvedBook) -> pd.DataFrame:
    table = solved.costless.explain()
    table.loc[list(GREEKS[1:]), "value"] *= -1
    # Beside the holder's gamma, a bare "delta" would be read with the wrong sign.
    meaning = str(table.loc["delta", "meaning"])
    table.loc["delta", "meaning"] = meaning.replace("of Black-Scholes", "Black-Scholes hedge")
    return table


def greeks(explained: pd.DataFrame, lines: pd.DataFrame, legs: pd.DataFrame) -> pd.DataFrame:
    """Of the options held, under the model and at the market's volatilities."""
    parts = explained["value"]
    held = with_legs(lines, legs)
    table = {
        "model": [0 - parts["shares"], *parts[list(GREEKS[1:])]],
        "market": [held[f"market_{greek}"].sum(skipna=False) for greek in GREEKS],
    }
    return pd.DataFrame(table, pd.Index(GREEKS, name="greek"))


def _risk_of(options: pd.DataFrame, pricing: Pricing, steps: int = 0) -> float:
    """Computed. Several options that include an American would each need a long simulation."""
    if len(pricing.net_sizes(options)) > 1:
        options = as_european(options)
    (hedge,) = pricing.solve([pricing.owed(options)], max(steps, int(pricing.steps(options).max())))
    return hedge.rmse


def by_expiry(solved: SolvedBook, lines: pd.DataFrame) -> pd.DataFrame:
    risks = [_risk_of(rows, solved.pricing) for _, rows in solved.book.options.groupby("expiry")]
    sums = {name: (name, "sum") for name in ("value", "shares")}
    table = lines.groupby("expiry").agg(days=("days", "first"), lines=("days", "size"), **sums)
    return table.assign(rmse=risks)


def by_legs(solved: SolvedBook) -> pd.DataFrame:
    """Of the choices that were asked for, or else of a few, if there is a chain."""
    pricing, lines, choices = solved.pricing, solved.book.options, solved.choices
    if not choices and solved.quotes is not None and pricing.steps(lines).any():
        aversion = solved.request.risk_aversion
        choices = best_legs(pricing, lines, solved.quotes, _LEGS_SHOWN, aversion)
    risks = {orders(choice.options): solved.costless.rmse for choice in solved.choices[-1:]}
    rows = [(risks.setdefault("", solved.alone.rmse), 0.0, "")]
    for legs, _ in choices:
        if (trades := orders(legs)) not in risks:
            risks[trades] = _risk_of(with_legs(lines, legs), pricing, solved.alone.steps)
        rows.append((risks[trades], legs["paid"].sum(), trades))
    return pd.DataFrame(rows, columns=["rmse", "paid", "trades"]).rename_axis("legs")


def frontier(solved: SolvedBook) -> Frontier | None:
    hedge, pricing = solved.hedge, solved.pricing
    if not hedge.cost:
        return None
    if not pricing.early(solved.held).any():
        return cost_frontier(hedge)
    # American lines make five solves and their rivals many times slower, and move the table little.
    costs = solved.request.costs | {"risk_aversion": hedge.risk_aversion}
    (european,) = pricing.solve([pricing.owed(as_european(solved.held))], hedge.steps, **costs)
    return replace(cost_frontier(european), basis=", as if all lines were European")
