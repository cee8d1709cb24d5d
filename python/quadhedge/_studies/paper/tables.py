"""One experiment of the paper: our statistics beside the printed ones."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from ..._claims.payoffs import Call
from ..._hedging.hedge import Hedge, solve
from ..._show.words import with_std_error
from ..._simulation import statistics
from ..._simulation.compare import compare
from ..._simulation.strategies import DeltaHedge, DuanHedge
from .cases import PRINTED_PATHS, SPOT, STRIKE, Case

#: A printed value this many of its own standard errors from ours is marked.
FAR = 3
_RIVALS = {"delta": DeltaHedge(), "duan": DuanHedge()}


class Entry(NamedTuple):
    paper: float
    ours: float
    std_error: float
    #: The standard error that the paper's own paths leave in its value.
    paper_std_error: float

    @property
    def far(self) -> bool:
        return abs(self.paper - self.ours) > FAR * math.hypot(self.std_error, self.paper_std_error)

    def cells(self) -> list[str]:
        return [f"{'*' * self.far}{self.paper:.4f}", with_std_error(self.ours, self.std_error)]

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"far": self.far}


@dataclass(frozen=True)
class Experiment:
    case: Case
    hedge: Hedge
    #: In the money of maturity, a column per strategy.
    errors: pd.DataFrame
    capital: dict[str, float]
    #: By strategy, then by statistic.
    entries: dict[str, dict[str, Entry]]
    #: By strategy, its RMSE less the optimal one. Shared paths leave far less noise in that.
    excess: dict[str, Entry]

    @property
    def title(self) -> str:
        return f"Table {self.case.table}, {self.case.name}"

    @property
    def rmse(self) -> float:
        """Computed and not simulated, in the money of the table."""
        return self.hedge.rmse * _growth(self.case)

    def rows(self) -> list[list[str]]:
        """A statistic's name, then the printed value and ours for each strategy."""
        rows = [[name] for name in statistics.NAMES]
        for column in self.entries.values():
            for row, entry in zip(rows, column.values(), strict=True):
                row += entry.cells()
        excess = [cell for entry in self.excess.values() for cell in entry.cells()]
        return [*rows, ["rmse - optimal", "", "", *excess]]

    def remark(self) -> str:
        capital = ", ".join(f"{name} {amount:.6f}" for name, amount in self.capital.items())
        discounted = f" ({self.hedge.rmse:.4f} discounted)" if self.case.rate else ""
        return (
            f"Initial capital: {capital}. First optimal position: {self.hedge.shares:.6f}. "
            f"Optimal RMSE without simulation: {self.rmse:.4f}{discounted}."
        )


def _growth(case: Case) -> float:
    return math.exp(case.rate * case.maturity)


def run_case(case: Case, paths: int, seed: int) -> Experiment:
    hedge = solve(
        case.model,
        Call(STRIKE),
        spot=SPOT,
        maturity=case.maturity,
        steps=case.steps,
        rate=case.rate,
    )
    rivals = {name: rival for name, rival in _RIVALS.items() if name in case.printed}
    study = compare(hedge, rivals, paths=paths, seed=seed)
    errors = study.errors * _growth(case)
    entries = {name: _entries(errors[name].to_numpy(), case.printed[name]) for name in case.printed}
    capital = {name: float(study.capital[name]) for name in case.printed}
    excess = {}
    for name in rivals:
        printed = round(entries[name]["rmse"].paper - entries["optimal"]["rmse"].paper, 4)
        ours, error = (study.rmse_difference[name] * _growth(case)).tolist()
        excess[name] = Entry(printed, ours, error, error * math.sqrt(paths / PRINTED_PATHS))
    return Experiment(case, hedge, errors, capital, entries, excess)


def _entries(errors: Any, printed: tuple[float, ...]) -> dict[str, Entry]:
    scale = math.sqrt(len(errors) / PRINTED_PATHS)
    found = statistics.statistics(errors), statistics.std_errors(errors, 0)
    entries = {
        name: Entry(paper, ours, error, error * scale)
        for name, paper, ours, error in zip(statistics.NAMES, printed, *found, strict=True)
    }
    # An extreme grows with the number of paths, so ours is the mean over runs of the paper's size.
    runs = len(errors) // PRINTED_PATHS
    for name, pick in (("minimum", "min"), ("maximum", "max")):
        paper, ours, spread, _ = entries[name]
        if runs > 1:
            blocks = errors[: runs * PRINTED_PATHS].reshape(runs, PRINTED_PATHS)
            extremes = getattr(blocks, pick)(axis=1)
            ours, spread = float(extremes.mean()), float(extremes.std(ddof=1))
        entries[name] = Entry(paper, ours, spread / math.sqrt(max(runs, 1)), spread)
    return entries
