"""Expected cost against risk at several risk aversions, for a hedge with costs and its rivals."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from .._hedging.hedge import Hedge
from .._show import markup
from .._show.words import significant
from .._simulation.compare import compare
from .._simulation.cost_rules import LelandHedge, WhalleyWilmottHedge, ZakamoulineHedge
from .._simulation.strategies import OPTIMAL, DeltaHedge
from .._simulation.tasks import run_all

#: Multiples of the hedge's own risk aversion. Each takes a solve.
_MULTIPLES = (0.1, 0.3, 1, 3, 10)
#: Enough for two digits of a risk. The strategies share the paths, so their order is surer.
_PATHS = 10_000
#: As a share of the figure. Heavy tails leave a risk on those paths up to a tenth off.
_MOST_CORRECTION = 0.25
_BANDS = {"Zakamouline": ZakamoulineHedge, "Whalley-Wilmott": WhalleyWilmottHedge}
_EVERY_DATE = {"Leland": LelandHedge, "delta": DeltaHedge}


@dataclass(frozen=True, eq=False)
class Frontier:
    #: The columns are strategy, risk_aversion (NaN for a rule with none), expected_cost and risk.
    table: pd.DataFrame
    #: The risk aversion of the hedge that it was made from.
    chosen: float
    #: A clause on any way in which that hedge is not the user's.
    basis: str = ""

    @property
    def _title(self) -> str:
        return f"Expected cost / risk (deviation of the error), on {_PATHS:,} paths{self.basis}"

    def records(self) -> list[dict[Any, Any]]:
        return self.table.to_dict("records")

    def _cells(self) -> pd.DataFrame:
        table = self.table
        cost, risk = (significant(table[name], 3) for name in ("expected_cost", "risk"))
        rows: dict[str, dict[str, str]] = {}
        for name, aversion, *pair in zip(
            table["strategy"], table["risk_aversion"], cost, risk, strict=True
        ):
            row = f"{aversion:.3g}{' (chosen)' * (aversion == self.chosen)}"
            rows.setdefault("none" if name in _EVERY_DATE else row, {})[name] = " / ".join(pair)
        cells = pd.DataFrame.from_dict(rows, orient="index").fillna("")
        return cells.rename_axis(columns="risk aversion")

    def __str__(self) -> str:
        return "\n".join([self._title, *map(str.rstrip, self._cells().to_string().splitlines())])

    def draw(self, figure: Any) -> None:
        from .._show.canvas import label, legend, panels, pen

        axes = panels(figure, 3.8, 1, 1)[0, 0]
        lines = {
            str(name): axes.plot(rows["risk"], rows["expected_cost"], marker="o", **pen(i))[0]
            for i, (name, rows) in enumerate(self.table.groupby("strategy", sort=False))
        }
        own = self.table.iloc[_MULTIPLES.index(1)]
        ring = {"markersize": 13, "fillstyle": "none", "zorder": 4}
        (lines["this hedge"],) = axes.plot(own["risk"], own["expected_cost"], "ko", **ring)
        label(axes, "Cost against risk: lower left is better", "risk", "expected cost")
        legend(axes, list(lines.values()), list(lines))

    def section(self) -> list[str]:
        """The parts of a report."""
        from .._show.canvas import picture

        cells = self._cells()
        caption = (
            "Each line joins five risk aversions. Zakamouline's and Whalley and Wilmott's are "
            "published bands around the delta. Leland's rule and the delta trade on every date. "
            "All four take the model's forecast of volatility."
        )
        return [
            markup.heading("Cost against risk"),
            picture(self.draw, caption),
            markup.paragraph(f"{self._title}.", "aside"),
            markup.table(cells.itertuples(), [cells.columns.name, *cells.columns]),
        ]


def cost_frontier(hedge: Hedge) -> Frontier:
    """Simulates `hedge`, which plans for a cost, at other aversions and beside the rivals."""
    chosen = hedge.risk_aversion
    if chosen is None:
        raise ValueError("the hedge plans for no cost: solve it with one")
    aversions = [chosen * multiple for multiple in _MULTIPLES]
    solves = [partial(hedge._again, risk_aversion=a) for a in aversions if a != chosen]
    others = iter(run_all("costs", solves, None))
    rules: dict[tuple[str, float | None], Any] = {
        (OPTIMAL, a): hedge if a == chosen else next(others) for a in aversions
    }
    for name, band in _BANDS.items():
        rules |= {(name, a): band("forecast", risk_aversion=a) for a in aversions}
    rules |= {(name, None): rule("forecast") for name, rule in _EVERY_DATE.items()}
    named = {f"{name} {aversion or ''}".strip(): rule for (name, aversion), rule in rules.items()}
    study = compare(hedge, named, paths=_PATHS, seed=0)
    table = pd.DataFrame(list(rules), columns=["strategy", "risk_aversion"])
    table["expected_cost"] = hedge.cost * study.turnover[list(named)].to_numpy()
    table["risk"] = study.errors[list(named)].std().to_numpy()
    # The hedge knows its own figures better than these paths do, and all rules share their luck.
    # Under regimes its figures are for a regime that is seen, and the paths' for one that is not.
    if not hedge.model._states.assume_seen:
        own = list(named)[_MULTIPLES.index(1)]
        cost, rmse = hedge.cost * study.turnover[own], (study.errors[own] ** 2).mean() ** 0.5
        table["expected_cost"] *= _correction(hedge.expected_cost, cost)
        table["risk"] *= _correction(hedge.rmse, rmse)
    return Frontier(table, chosen)


def _correction(known: float, simulated: float) -> float:
    """Their ratio, unless the paths missed so much that it says nothing of the other rules."""
    return known / simulated if abs(known - simulated) < _MOST_CORRECTION * known else 1.0
