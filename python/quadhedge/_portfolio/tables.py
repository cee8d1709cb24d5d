"""A plan as tables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._base.convert import Floats
from .._files.positions.table import as_read
from .contracts import TYPES, Contracts
from .deals.tables import deal_lines, deal_table
from .holdings import Holding
from .marks import mark, share_price, shocked
from .plan import Plan
from .risk import Exposure

_CONTRACT = ["underlying", "type", "strike", "expiry"]
_GREEKS = ("delta", "gamma", "vega", "theta")
#: `by_legs` has a row for each number up to this, and one for the orders themselves.
_MOST_ROWS = 8


def _by_line(plan: Plan, values: Mapping[str, Floats]) -> Floats:
    """From arrays by underlying, to one in the order of the positions."""
    found = np.zeros(len(plan.positions))
    for name, rows in plan.places.items():
        found[rows] = values[name][: len(rows)]
    return found + 0.0


def _tickers(plan: Plan) -> dict[str, str]:
    """The name to show for each of the market's, which has none if its chain had none."""
    given = plan.positions["underlying"].to_numpy(dtype=object)
    dealt = max((deal.life.deal._tickers[0] for deal in plan.deals), default="")
    names = {name: name or max(given[rows], default=dealt) for name, rows in plan.places.items()}
    return {name: names.get(name, name) for name in plan.trader.scenarios.underlyings}


def _underlying_column(plan: Plan) -> Any:
    found, tickers = np.empty(len(plan.positions), dtype=object), _tickers(plan)
    for name, rows in plan.places.items():
        found[rows] = tickers[name]
    return found


def value(plan: Plan) -> float:
    listed = sum(one.units @ plan.marks[name].mark for name, one in plan.held.items())
    return float(listed + sum(deal.quantity * deal.mark for deal in plan.deals))


def lines(plan: Plan) -> pd.DataFrame:
    """Deals come last, and bring two more columns."""
    listed = _listed_lines(plan)
    if not plan.deals:
        return listed
    dealt = deal_lines(plan.deals, plan.deal_slopes, _tickers(plan))
    listed = listed.assign(name="", uncertainty=0.0)
    return pd.concat([listed, dealt][not len(listed) :], ignore_index=True)[listed.columns]


def deals(plan: Plan) -> pd.DataFrame:
    return deal_table(plan.deals, plan.deal_slopes, _tickers(plan))


def _listed_lines(plan: Plan) -> pd.DataFrame:
    def per_share(column: str) -> Floats:
        return _by_line(plan, {name: getattr(one, column) for name, one in plan.marks.items()})

    units = _by_line(plan, {name: one.units for name, one in plan.held.items()})
    slopes = _by_line(plan, {name: one.slope for name, one in plan.trader.held.items()})
    return pd.DataFrame(
        {
            "underlying": _underlying_column(plan),
            **{name: plan.positions[name] for name in (*_CONTRACT[1:], "quantity")},
            "mark": per_share("mark"),
            "value": units * per_share("mark") + 0.0,
            "implied": per_share("implied"),
            **{name: units * per_share(name) + 0.0 for name in _GREEKS},
            "shares": 0.0 - units * slopes,
        }
    )


def underlyings(plan: Plan) -> pd.DataFrame:
    scenarios, tickers = plan.trader.scenarios, _tickers(plan)
    names = list(tickers)
    each = _listed_lines(plan)
    if plan.deals:
        each = pd.concat([each, deals(plan)][not len(each) :])
    sums = each.groupby("underlying")[["value", *_GREEKS, "shares"]].sum()
    table = sums.reindex(pd.Index(list(tickers.values()), name="underlying"), fill_value=0.0)
    table.insert(0, "spot", [share_price(scenarios.underlyings[name].surface) for name in names])

    def risks(exposures: Mapping[str, Exposure]) -> tuple[Floats, Floats]:
        total, alone, parts = scenarios.profits(exposures.values()), [], []
        for name in names:
            own = {name: exposures[name]} if name in exposures else {}
            profits = scenarios.profits(own.values())
            alone.append(scenarios.risk(own).rmse)
            parts.append(alone[-1] ** 2 + np.mean(profits * (total - profits)))
        return np.array(alone), np.array(parts) / (sum(parts) or 1)

    table["rmse"], table["risk_share"] = risks(plan.orders.after)
    table["untraded_rmse"], table["untraded_risk_share"] = risks(plan.trader.held)
    return table


def _described(plan: Plan, traded: Mapping[str, Holding]) -> dict[str, Any]:
    """The columns of a table of positions."""
    contracts = Contracts.joined([Contracts.shares()[:0], *(h.contracts for h in traded.values())])
    tickers = _tickers(plan)
    names = [tickers[name] for name, one in traded.items() for _ in one.quantity]
    styles = np.where(contracts.american, "american", "european")
    return {
        "underlying": np.array(names, dtype=object),
        "type": TYPES[contracts.sign.astype(int)],
        "strike": contracts.strike,
        "expiry": contracts.expiry.astype("M8[ns]"),
        "root": contracts.root,
        "quantity": np.concatenate([[], *(one.quantity for one in traded.values())]),
        "multiplier": contracts.multiplier,
        "style": np.where(contracts.sign == 0, "", styles).astype(object),
    }


def orders(plan: Plan) -> pd.DataFrame:
    columns = _described(plan, plan.orders.traded)
    return pd.DataFrame(
        {
            **{name: columns[name] for name in (*_CONTRACT, "root")},
            "quantity": columns["quantity"].astype(np.int64),
            "price": np.concatenate([[], *plan.orders.prices.values()]),
            "cost": np.concatenate([[], *plan.orders.costs.values()]),
        }
    )


def positions_after(plan: Plan) -> pd.DataFrame:
    """An order joins the first line in its contract. Lines that come to nothing are dropped."""
    quantities, new = plan.positions["quantity"].to_numpy(dtype=float, copy=True), {}
    for name, traded in plan.orders.traded.items():
        contracts, count = plan.after(name).contracts, len(plan.places.get(name, ()))
        which, joined = contracts.distinct()[1], np.zeros(len(traded.quantity), dtype=bool)
        for row, quantity in enumerate(traded.quantity):
            same = (which == which[count + row]) & (
                contracts.multiplier == contracts.multiplier[count + row]
            )
            if same[:count].any():
                quantities[plan.places[name][same.argmax()]] += quantity
                joined[row] = True
        new[name] = Holding(name, traded.contracts[~joined], traded.quantity[~joined])
    table = plan.positions.assign(quantity=quantities, underlying=_underlying_column(plan))
    added = {**_described(plan, new), "currency": max(plan.positions["currency"], default="")}
    parts = [part for part in (table, pd.DataFrame(added)[table.columns]) if len(part)]
    table = pd.concat(parts or [table], ignore_index=True)
    table = table[table["quantity"] != 0].reset_index(drop=True)
    table.attrs = {"date": str(plan.day)}
    return as_read(table)


def by_legs(plan: Plan) -> pd.DataFrame:
    most = plan.trader.preferences.legs
    last = plan.orders.legs if most is None or most > _MOST_ROWS else most
    found = {count: plan.trader.orders(count) for count in range(min(last, _MOST_ROWS + 1))}
    found[last] = plan.orders
    rows = [(one.cost, one.risk.rmse, one.risk.var(), one.legs) for one in found.values()]
    index = pd.Index(list(found), name="legs")
    table = pd.DataFrame(rows, index=index, columns=["cost", "rmse", "var", "traded"])
    return table.assign(without_slip=[one.risk._without_slip() for one in found.values()])


def scenarios(plan: Plan, moves: Floats, shifts: Floats) -> pd.DataFrame:
    def profits(holdings: Mapping[str, Holding]) -> Floats:
        found = np.zeros((len(shifts), len(moves)))
        for name, one in holdings.items():
            surface = plan.trader.scenarios.underlyings[name].surface
            implied = mark(surface, one.contracts).implied
            changes = shocked(surface, one.contracts, implied, moves, shifts)
            found += np.tensordot(one.units, changes, 1)
        return found.T.ravel()

    before = profits(plan.held)
    for deal in plan.deals:
        before += deal.quantity * deal.valuation.shocked(moves, shifts).T.ravel()
    index = pd.MultiIndex.from_product([moves.tolist(), shifts.tolist()], names=["move", "shift"])
    return pd.DataFrame({"before": before, "after": before + profits(plan.orders.traded)}, index)
