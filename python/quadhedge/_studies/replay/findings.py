"""A replay's totals, and their words."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._desk.portfolio import words
from ..._desk.portfolio.words import amount
from ..._show.words import counted


@dataclass(frozen=True)
class Findings:
    start: pd.Timestamp
    days: pd.DataFrame
    orders: pd.DataFrame
    endings: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        found = {}
        for name, prefix in (("hedged", ""), ("delta", "delta_")):
            profits, costs = self.days[f"{prefix}profit"], self.days[f"{prefix}costs"].sum()
            found[name] = {
                "profit": profits.sum(),
                "costs": costs,
                "net": profits.sum() - costs,
                "rmse": np.sqrt((profits**2).mean()),
                "worst": profits.min(),
            }
        return pd.DataFrame(found)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"days": self.days.reset_index(), "orders": self.orders, "endings": self.endings}

    def figures(self) -> dict[str, Any]:
        summary = self.summary()
        return {
            "start": self.start.date(),
            "end": self.days.index[-1].date(),
            **{str(name): x for name, x in summary["hedged"].items()},
            **{f"delta_{name}": x for name, x in summary["delta"].items()},
        }

    def title(self) -> str:
        dates = f"{self.start:%Y-%m-%d} to {self.days.index[-1]:%Y-%m-%d}"
        return f"Replay of {counted(len(self.days), 'evening')}, {dates}"

    def cells(self) -> words.Cells:
        names = {"net": "profit after costs", "rmse": "daily risk (rmse)", "worst": "worst day"}
        rows = [
            [names.get(name, name), *(amount(x, name not in ("costs", "rmse")) for x in both)]
            for name, *both in words.each(self.summary())
        ]
        return [["", "these orders", "implied delta"], *rows]

    def remarks(self) -> list[str]:
        daily, found = self.days[self.days["sessions"] <= 1], []
        if (predicted := (daily["rmse"] ** 2).sum()) > 0:
            ratio = np.sqrt((daily["profit"] ** 2).sum() / predicted)
            beyond = int((-daily["profit"] > daily["var"] + 0.005).sum())
            found.append(
                f"The risk was {ratio:.2f} times that predicted. The loss passed the 99% value at "
                f"risk on {beyond} of {counted(len(daily), 'day')}."
            )
        if gaps := len(self.days) - len(daily):
            found.append(
                f"{counted(gaps, 'step')} spanned several trading days, and cannot test a "
                "prediction for one."
            )
        kinds = ("expired", "exercised early", "settled")
        expired, early, settled = (int((self.endings["event"] == kind).sum()) for kind in kinds)
        deals = f" Deals settled: {settled:,}." * (settled > 0)
        found.append(
            f"Orders: {len(self.orders):,}. Lines that expired before the last date: "
            f"{expired:,}. Exercised early: {early:,}.{deals} Cash earns no interest."
        )
        return found
