"""The paper's two tables and four figures, beside what it prints."""

from __future__ import annotations

import os
import textwrap
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..._base.convert import integer, seed_value
from ..._base.wording import argument
from .cases import CASES, PRINTED_PATHS
from .tables import FAR, Experiment, run_case

_FEWEST_PATHS = 1000


@dataclass(frozen=True, repr=False)
class Reproduction:
    """What `paper` returns."""

    paths: int
    seed: int
    experiments: tuple[Experiment, ...]

    def result(self) -> str:
        entries = [x for e in self.experiments for c in e.entries.values() for x in c.values()]
        close = sum(not entry.far for entry in entries)
        return (
            f"Of the {len(entries)} values that Remillard and Rubenthaler print, {close} agree "
            f"with ours within the noise of the paths: {PRINTED_PATHS:,} of theirs and "
            f"{self.paths:,} of ours, from seed {self.seed}. Their Duan hedge differs from ours."
        )

    def notes(self) -> list[str]:
        lines = [
            "Errors are payoff less portfolio. Ours are given ± one standard error.",
            f"* marks a printed value more than {FAR} standard errors from ours, counting the "
            "noise of both.",
            "Table 1 is in the money of maturity, which its printed values fit, although the paper "
            "defines the error as discounted. Table 2 has a rate of zero.",
            "We do not reproduce the Duan column: see the last row, where the strategies' shared "
            "paths cancel most of the noise. Our delta is taken at the current variance, and the "
            "printed one looks like a delta at a frozen variance.",
        ]
        if self.paths >= 2 * PRINTED_PATHS:
            lines.append(f"Our minimum and maximum are means over runs of {PRINTED_PATHS:,} paths.")
        return lines

    def __repr__(self) -> str:
        parts = [textwrap.fill(self.result(), 100)]
        for e in self.experiments:
            columns = pd.MultiIndex.from_product([list(e.entries), ["paper", "ours"]])
            rows = e.rows()
            table = pd.DataFrame([r[1:] for r in rows], [r[0] for r in rows], columns).to_string()
            lines = [e.title, *map(str.rstrip, table.splitlines()), textwrap.fill(e.remark(), 100)]
            parts.append("\n".join(lines))
        parts.append("\n".join(textwrap.fill(line, 100) for line in self.notes()))
        return "\n\n".join(parts)

    def to_dict(self) -> dict[str, Any]:
        """Plain numbers and text, by experiment, strategy and statistic."""
        experiments = {
            e.case.name: {
                "table": e.case.table,
                "model": str(e.case.model),
                "price": e.hedge.price,
                "shares": e.hedge.shares,
                "rmse": e.hedge.rmse,
                "rmse_at_maturity": e.rmse,
                "capital": e.capital,
                "statistics": {
                    strategy: {name: x.to_dict() for name, x in column.items()}
                    for strategy, column in e.entries.items()
                },
                "rmse_difference": {name: x.to_dict() for name, x in e.excess.items()},
            }
            for e in self.experiments
        }
        return {"paths": self.paths, "seed": self.seed, "experiments": experiments}

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Writes the tables and the figures as one self-contained page."""
        from .page import write_paper

        write_paper(self.experiments, self.result(), self.notes(), path)


def paper(paths: int = 500_000, seed: int | None = 1) -> Reproduction:
    """Solves the paper's three cases, and hedges along `paths` simulated paths of each.

    The result prints the paper's two tables beside ours, and has `to_dict` and `to_html`.

    >>> round(paper(paths=1000).to_dict()["experiments"]["Black-Scholes"]["price"], 4)
    5.5221
    """
    paths, seed = integer("paths", paths), seed_value(seed)
    if paths < _FEWEST_PATHS:
        raise ValueError(
            f"{argument('paths')} is {paths}: give at least {_FEWEST_PATHS}, for the 99.9% quantile"
        )
    return Reproduction(paths, seed, tuple(run_case(case, paths, seed) for case in CASES))
