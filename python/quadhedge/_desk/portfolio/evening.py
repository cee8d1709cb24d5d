"""All that is reported of one evening, as figures and tables."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._files.positions.summary import describe_positions
from ..._marketdata.days import DAY
from ..._portfolio.accounts.parts import PARTS
from ..._show.export import MONEY, PERCENT, as_records, export_tables
from .figures import Figures

_RISKS = ("rmse", "var", "shortfall")
_AMOUNTS = [*PARTS, *_RISKS, *(f"untraded_{name}" for name in _RISKS)]
_AMOUNTS += ["value", "profit", "total", "cost", "before", "after", "shares"]
_SHARES = ["implied", "risk_share", "untraded_risk_share", "move", "shift"]
FORMATS = dict.fromkeys(_AMOUNTS, MONEY) | dict.fromkeys(_SHARES, PERCENT)


@dataclass(frozen=True)
class Evening:
    hedge: Figures
    #: The checked positions as they were given, which a replay has changed since.
    read: pd.DataFrame
    #: As from `explain_profit`.
    profit: pd.DataFrame | None
    #: Why there is no `profit`.
    unknown: str = ""
    #: Whether the positions are those that a replay ended with.
    replayed: bool = False

    def figures(self) -> dict[str, Any]:
        hedge, before = self.hedge, self.hedge.untraded
        return {
            "date": hedge.date.date(),
            "currency": max(hedge._plan.positions["currency"], default="") or None,
            "value": hedge.value,
            "profit": None if self.profit is None else float(self.profit["total"].sum()),
            "since": None
            if self.profit is None
            else pd.Timestamp(self.profit.attrs["start"]).date(),
            "rmse": hedge.rmse,
            "var": hedge.var(),
            "shortfall": hedge.shortfall(),
            "untraded_rmse": before.rmse,
            "untraded_var": before.var(),
            "untraded_shortfall": before.shortfall(),
            "cost": hedge._plan.orders.cost,
        }

    def tables(self) -> dict[str, pd.DataFrame]:
        hedge = self.hedge
        return {
            "orders": hedge.orders,
            "alerts": hedge.alerts,
            "lines": hedge.lines,
            **({"deals": hedge.deals} if hedge._plan.deals else {}),
            **({} if self.profit is None else {"explained": self.profit}),
            "underlyings": hedge.underlyings.reset_index(),
            "by_expiry": self.by_expiry(),
            "scenarios": hedge.scenarios().reset_index(),
            "by_legs": hedge.by_legs.reset_index(),
            "positions": hedge.positions,
        }

    def by_expiry(self) -> pd.DataFrame:
        """Each expiry's share of the variance after the orders, which may be negative.

        An option counts with the shares that hedge it, and the row with no expiry has the shares
        that are left. Otherwise large shares of opposite signs would hide where the risk is.
        """
        plan, rows = self.hedge._plan, []
        scenarios, after = plan.trader.scenarios, plan.orders.after
        whole, contributions = scenarios.profits(after.values()), scenarios.contributions(after)
        tickers = dict(zip(scenarios.underlyings, self.hedge.underlyings.index, strict=True))
        for name, one in sorted(after.items()):
            share = scenarios.underlyings[name].revaluation.share_profits[scenarios.order[name]]
            order, exotics = scenarios.order[name], one.exotics
            slopes = np.r_[one.holding.units * one.slope, [x.slope for x in exotics]]
            of_deltas = slopes * np.mean(share * whole)
            of_exotics = [np.mean(x.profits[order] * whole) + x.noise for x in exotics]
            expiries = np.r_[
                one.holding.contracts.expiry, np.array([x.expiry for x in exotics], DAY)
            ]
            hedged = np.r_[contributions[name], of_exotics] - of_deltas
            for expiry in np.unique(expiries[~np.isnat(expiries)]):
                rows.append((tickers[name], expiry, hedged[expiries == expiry].sum()))
            of_shares = of_deltas.sum() + scenarios.basis(one)
            rows.append((tickers[name], np.datetime64("NaT", "D"), of_shares))
        table = pd.DataFrame(rows, columns=["underlying", "expiry", "risk_share"])
        table = table.astype({"expiry": "M8[ns]", "risk_share": float})
        return table.assign(risk_share=table["risk_share"] / (self.hedge.rmse**2 or 1))

    def assumptions(self) -> list[str]:
        found = (
            describe_positions(self.read) if len(self.read) or not self.hedge._plan.deals else []
        )
        if ((self.read["style"] == "") & (self.read["type"] != "shares")).any():
            found.append("A missing style is taken from the chain.")
        underlyings = self.hedge._plan.trader.scenarios.underlyings.values()
        chains = [one.surface.chain for one in underlyings]
        if bare := [chain.underlying or "the chain" for chain in chains if np.isnan(chain.spot)]:
            found.append(f"No spot is given for {', '.join(bare)}: it is what the quotes imply.")
        if any(one.surface.sessions.code is None for one in underlyings):
            found.append("With no calendar, every weekday is a trading day.")
        return found

    def to_dict(self) -> dict[str, Any]:
        tables = {name: as_records(table) for name, table in self.tables().items()}
        return {**plain_figures(self.figures()), **tables, "notes": self.assumptions()}

    def export(self, path: str | os.PathLike[str], more: Mapping[str, pd.DataFrame]) -> None:
        tables = {"summary": figure_sheet(self.figures()), **self.tables(), **more}
        export_tables(path, tables, FORMATS)


def plain_figures(figures: Mapping[str, Any]) -> dict[str, Any]:
    return {name: str(x) if hasattr(x, "isoformat") else x for name, x in figures.items()}


def figure_sheet(figures: Mapping[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(
        {"figure": list(figures), "amount": pd.Series(figures.values(), dtype=object)}
    )
