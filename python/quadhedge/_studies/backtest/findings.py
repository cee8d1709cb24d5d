"""What a backtest's errors say: the verdict, the risk of each strategy, and the worst episodes."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._marketdata.history import dates_of, label
from ..._show.words import counted, shown
from ..._simulation import statistics
from ..._simulation.strategies import OPTIMAL

#: What each choice of `premium` gives a strategy to start from.
PREMIUMS = {
    "optimal": "the optimal hedge's price",
    "own": "its own price",
    "implied": "the Black-Scholes price at the day's implied volatility",
}
#: The share of the options whose mean loss is the expected shortfall, as in the Basel rules.
TAIL = 0.025
_EPISODES = 5


def options_sold(index: pd.Index[Any]) -> str:
    options = counted(len(index), "option")
    if dates_of(index) is None:
        return options
    return f"{options} sold from {label(index[0])[:10]} to {label(index[-1])[:10]}"


def root_mean_square(errors: Any) -> float:
    """Of those that are not NaN."""
    return statistics.root_mean_square(np.asarray(errors)[~np.isnan(errors)])


def rmse_ratio(errors: Floats, rival: Floats, overlap: int) -> tuple[float, float]:
    """One RMSE over another on the options that both have, and the ratio's standard error."""
    both = ~np.isnan(errors) & ~np.isnan(rival)
    ours, theirs = root_mean_square(errors[both]), root_mean_square(rival[both])
    if min(ours, theirs) == 0:
        return (1.0 if ours == theirs else math.inf if ours else 0.0), 0.0
    _, relative = statistics.rmse_difference(errors[both] / ours, rival[both] / theirs, overlap)
    return ours / theirs, ours / theirs * relative


def expected_shortfall(errors: Floats) -> float:
    losses = np.sort(errors[~np.isnan(errors)])
    return float(losses[-math.ceil(TAIL * len(losses)) :].mean())


@dataclass(frozen=True, eq=False)
class Findings:
    source: str
    inputs: Mapping[str, Any]
    errors: pd.DataFrame
    by_year: pd.DataFrame
    overlap: int
    #: `capital` and `turnover`, by strategy.
    accounts: pd.DataFrame
    meanings: Mapping[str, str]
    warnings: Sequence[str]
    # A result that release 0.1.0 saved has none of these three.
    ends: pd.Index[Any] | None
    unhedged: Floats | None
    promised: Callable[[], pd.Series[float] | None]
    #: The payoff in words.
    sold: str

    def title(self) -> str:
        life = counted(self.inputs["steps"], "trading date")
        asset = f", on {self.source}" if self.source else ""
        return f"Backtest of the {self.sold} over {life}{asset}"

    def ratios(self) -> dict[str, tuple[float, float]]:
        """The optimal RMSE over each rival's, with its standard error."""
        optimal, *rivals = self.errors.to_numpy().T
        found = (rmse_ratio(optimal, rival, self.overlap) for rival in rivals)
        return dict(zip(self.errors.columns[1:], found, strict=True))

    def verdict(self) -> str:
        """Against the rival that does best, so that a weak one cannot flatter the hedge."""
        own = root_mean_square(self.errors[OPTIMAL])
        costs = ", costs included" if self.inputs["cost"] else ""
        opening = (
            f"On {options_sold(self.errors.index)}, the optimal hedge missed the payoff by "
            f"{own:#.2g}% of the spot (root mean square{costs})"
        )
        if not (ratios := self.ratios()):
            return f"{opening}."
        name = max(ratios, key=lambda rival: ratios[rival][0])
        ratio, error = ratios[name]
        rival = f"“{name}”" if len(ratios) == 1 else f"the best rival, “{name}”"
        # Next to a perfect hedge, a ratio would only measure rounding.
        if max(own, root_mean_square(self.errors[name])) < 1e-6 or ratio == 1:
            return f"{opening}, as did {rival}."
        if ratio > 100:
            return f"{opening}, while {rival}, had next to no error."
        digits = int(min(error, abs(ratio - 1)) < 0.01)
        gap = f"{abs(ratio - 1):.{digits}%} {'less' if ratio < 1 else 'more'} than {rival}"
        if not math.isfinite(error):
            return f"{opening}: {gap}, but the options are too few to tell that from chance."
        standing = f"a clear {'gain' if ratio < 1 else 'loss'}"
        if abs(ratio - 1) <= statistics.CLEAR * error:
            standing = "a gap that could be chance"
        return f"{opening}: {gap}, with a standard error of {error:.{digits}%}, so {standing}."

    def premium(self) -> str:
        return PREMIUMS[self.inputs.get("premium", "optimal")]

    def all_errors(self) -> pd.DataFrame:
        """With a column for the unhedged position."""
        if self.unhedged is None:
            return self.errors
        return self.errors.assign(**{self._free_name("unhedged"): self.unhedged})

    def risks(self) -> pd.DataFrame:
        """A row per strategy, and one for the unhedged position."""
        errors, ratios = self.all_errors(), self.ratios()
        table = pd.DataFrame(
            {
                "options": errors.count(),
                "capital": self.accounts["capital"].reindex(errors.columns),
                "mean error": errors.mean(),
                "RMSE": errors.apply(root_mean_square),
                "optimal's RMSE over it": pd.Series({n: r[0] for n, r in ratios.items()}),
                "standard error": pd.Series({n: r[1] for n, r in ratios.items()}),
                "expected shortfall": errors.apply(lambda e: expected_shortfall(e.to_numpy())),
                "worst loss": errors.max(),
                "turnover": self.accounts["turnover"].reindex(errors.columns),
            },
            index=errors.columns.rename("strategy"),
        )
        table = table.fillna({"capital": self.accounts["capital"].iloc[0], "turnover": 0.0})
        if self.inputs["cost"]:
            table["cost paid"] = self.inputs["cost"] * table["turnover"]
        return table

    def gains(self) -> pd.DataFrame:
        """The squared error saved so far against each rival, in percent of that rival's total."""
        squares = (self.errors / max(self.errors.abs().max().max(), 1e-300)) ** 2
        rivals = squares.iloc[:, 1:]
        return 100 * rivals.sub(squares[OPTIMAL], axis=0).cumsum() / rivals.sum().replace(0, 1)

    def episodes(self) -> pd.DataFrame:
        """The optimal hedge's largest losses, on options whose lives do not overlap."""
        losses = self.errors[OPTIMAL].to_numpy().copy()
        places = np.arange(len(losses))
        # The last option that is sold during each one's life. Days without a quote may have none.
        last: Any = places + self.overlap
        if self.ends is not None and self.errors.index.is_monotonic_increasing:
            last = np.clip(self.errors.index.searchsorted(self.ends) - 1, places, last)
        rows: list[int] = []
        while len(rows) < _EPISODES and losses.max() > -math.inf:
            rows.append(row := int(losses.argmax()))
            losses[(last >= row) & (places <= last[row])] = -math.inf
        return self.by_option().iloc[rows]

    def by_option(self) -> pd.DataFrame:
        table = self.all_errors().rename_axis("sold")
        if (promised := self.promised()) is not None and self.ends is not None:
            table.insert(0, self._free_name("promised RMSE"), promised.to_numpy())
            table.insert(0, self._free_name("expires"), self.ends)
        return table

    def kept_promise(self) -> tuple[float, float] | None:
        """The root mean square of error / promised `rmse`, with its standard error."""
        promised = self.promised()
        if promised is None or promised.min() < 1e-9:
            return None
        scaled = (self.errors[OPTIMAL] / promised).to_numpy()
        return rmse_ratio(scaled, np.ones(len(scaled)), self.overlap)

    def promise_reading(self) -> str:
        """The model is not to blame for what it was never told of."""
        if self.inputs["cost"] and "risk_aversion" not in self.inputs:
            return "The errors include trading costs, and the promise does not."
        if self.inputs.get("premium") == "implied":
            return "The errors start from the implied premium, and the promise from the model's."
        return "Above 1, it understated the risk."

    def tables(self) -> dict[str, pd.DataFrame]:
        about = [("backtest", self.title()), ("verdict", self.verdict())]
        about += [("warning", text) for text in self.warnings]
        about += [("unit", "percent of the spot on the day of the sale; positive is a loss")]
        about += [(f"strategy {name}", text) for name, text in self.meanings.items()]
        about += [(name, shown(x)) for name, x in self.inputs.items() if name != "strategies"]
        return {
            "about": pd.DataFrame(about, columns=["item", "value"]),
            "risk": self.risks(),
            "worst episodes": self.episodes(),
            "RMSE by year": self.by_year,
            "errors": self.by_option(),
        }

    def _free_name(self, name: str) -> str:
        """One that no strategy has."""
        return self._free_name(f"{name}*") if name in self.errors else name
