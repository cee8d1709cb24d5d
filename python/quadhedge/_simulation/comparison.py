"""The result of `compare` and of `backtest`."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from .._base.convert import Floats
from .._show import markup
from .._show.words import counted, with_std_error
from . import statistics
from .accounts import Outcome

#: Of the optimal RMSE. A smaller gap in capital moves an RMSE by under half a percent.
_OTHER_CAPITAL = 0.1


class Comparison:
    """The hedging errors of several strategies on the same paths. `compare` makes one.

    An error is payoff minus portfolio, discounted to date 0: positive is a loss for the seller.
    Every table has a column per strategy, with `optimal` first. Each is computed on first use.
    """

    # For reports. Older pickles have neither.
    _meanings: Mapping[str, str] | None = None
    _doubts: Sequence[str] = ()

    def __init__(
        self,
        outcome: Outcome,
        inputs: Mapping[str, Any],
        index: Any = None,
        overlap: int = 0,
        *,
        meanings: Mapping[str, str] | None = None,
        doubts: Sequence[str] = (),
    ) -> None:
        # `index` labels the paths, and each path depends on `overlap` others on either side.
        self._outcome = outcome
        self._inputs = dict(inputs)
        self._index = index
        self._overlap = overlap
        self._meanings, self._doubts = meanings, doubts

    @property
    def inputs(self) -> dict[str, Any]:
        """What was compared, as text and numbers: the hedge, the paths, the seed and the cost."""
        return dict(self._inputs)

    @cached_property
    def errors(self) -> pd.DataFrame:
        """A row per path."""
        names = list(self._outcome.names)
        return pd.DataFrame(self._outcome.errors.T, index=self._index, columns=names, copy=False)

    @cached_property
    def stats(self) -> pd.DataFrame:
        """mean, median, volatility, skewness, kurtosis, minimum, maximum, var99, var999, rmse.

        The kurtosis is 3 for a Gaussian. `var99` and `var999` are the errors' upper quantiles.
        """
        return self._table(statistics.NAMES, statistics.statistics)

    @cached_property
    def std_errors(self) -> pd.DataFrame:
        """The standard error of each entry of `stats`.

        Those of `minimum`, `maximum` and `var999` are good to a factor of two. One is infinite
        where there are too few paths to tell.
        """
        return self._table(statistics.NAMES, lambda e: statistics.std_errors(e, self._overlap))

    @cached_property
    def rmse_difference(self) -> pd.DataFrame:
        """Each RMSE less the optimal one, as the rows `difference` and `std_error`.

        The strategies share their paths, so this error is far below those of the two RMSEs.
        """
        optimal = self._outcome.errors[0]
        return self._table(
            ("difference", "std_error"),
            lambda errors: statistics.rmse_difference(errors, optimal, self._overlap),
        )

    @property
    def turnover(self) -> pd.Series[float]:
        """The mean money traded on a path, discounted, with the opening and closing trades."""
        count = self._outcome.errors.shape[1]
        return self._series("turnover", [math.fsum(row) / count for row in self._outcome.traded])

    @property
    def capital(self) -> pd.Series[float]:
        """The wealth that each strategy starts from; the mean, where it differs between paths."""
        return self._series("capital", self._outcome.capital.tolist())

    @property
    def extrapolated(self) -> pd.Series[int]:
        """How many positions, of all paths and dates, lay outside a grid and were extrapolated."""
        return self._series("extrapolated", self._outcome.outside.tolist()).astype("int64")

    def plot(self) -> Any:
        """Draws the densities of the errors."""
        from .._show.canvas import for_user

        return for_user(self._draw)

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Writes a self-contained report: the inputs, the result, the tables and the plots."""
        from .._show.canvas import picture

        inputs = self.inputs
        described = inputs.pop("strategies", {})
        parts = [
            markup.warnings(self._doubts or self._outcome.warnings),
            markup.facts("Strategies", self._meanings or described),
            markup.heading("Errors"),
            picture(
                self._draw, "The density of the errors, and how often a loss reaches each size."
            ),
            *self._statistics_section(),
            markup.facts("Inputs", inputs),
        ]
        markup.write_page(path, "Hedging strategies compared", self._verdict(), parts)

    def _draw(self, figure: Any) -> None:
        from .._show.errors import draw_errors

        draw_errors(self.errors, figure)

    def _verdict(self) -> str:
        """The optimal RMSE, and how each other strategy stands to it."""
        (_, best), *others = self.stats.loc["rmse"].items()
        sentences = [
            f"On {counted(len(self.errors), 'path')}, the optimal hedge misses the payoff by "
            f"{best:.3g} (root mean square)."
        ]
        for (name, own), (gap, error) in zip(
            others, self.rmse_difference.to_numpy().T[1:], strict=True
        ):
            if abs(gap) <= max(statistics.CLEAR * error, 1e-9 * own):
                standing = "is not clearly different"
            else:
                # Next to a perfect hedge, a ratio would only measure rounding.
                size = f"{abs(gap) / best:.1%} " if own < 100 * best else ""
                standing = f"is {size}{'worse' if gap > 0 else 'better'}"
            sentences.append(f"Strategy “{name}” {standing}, at {own:.3g}.")
        if others and "risk_aversion" in self._inputs and "capital" not in self._inputs:
            sentences.append(
                "The optimal price covers the expected costs and a rival's may not, so compare "
                "volatility and turnover too."
            )
        elif others and self.capital.max() - self.capital.min() > _OTHER_CAPITAL * best:
            sentences.append(
                "They start from different capitals, which counts in the errors: compare "
                "volatility too."
            )
        return " ".join(sentences)

    def _statistics_section(self) -> list[str]:
        return [
            markup.heading("Statistics"),
            markup.paragraph(f"{self._heading()}.", "aside"),
            markup.frame(self._summary()),
            markup.paragraph(
                "An error is the payoff less the portfolio. var99 and var999 are its 99% and 99.9% "
                "quantiles, and a Gaussian's kurtosis is 3. capital is the starting wealth, and "
                "turnover the money traded on an average path."
                + " extrapolated counts the positions taken beyond the range of a solve."
                * bool(self.extrapolated.any()),
                "aside",
            ),
        ]

    def _table(self, rows: Sequence[str], measure: Callable[[Floats], list[float]]) -> pd.DataFrame:
        columns = zip(self._outcome.names, map(measure, self._outcome.errors), strict=True)
        return pd.DataFrame(dict(columns), index=list(rows))

    def _series(self, name: str, values: list[float]) -> pd.Series[float]:
        return pd.Series(values, index=list(self._outcome.names), name=name, dtype=float)

    def _heading(self) -> str:
        paths = counted(self._outcome.errors.shape[1], "path")
        return f"Hedging errors on {paths}, discounted (positive is a loss), ± one standard error"

    def _summary(self) -> pd.DataFrame:
        """All the figures, as text."""
        rows = {
            name: list(map(with_std_error, self.stats.iloc[i], self.std_errors.iloc[i]))
            for i, name in enumerate(statistics.NAMES)
        }
        if len(self._outcome.names) > 1:
            rows["rmse - optimal"] = [
                "",
                *map(with_std_error, *self.rmse_difference.to_numpy()[:, 1:]),
            ]
        rows["capital"] = [f"{x:.5g}" for x in self.capital]
        rows["turnover"] = [f"{x:.5g}" for x in self.turnover]
        if self.extrapolated.any():
            rows["extrapolated"] = [f"{x:,}" for x in self.extrapolated]
        return pd.DataFrame(
            list(rows.values()), index=list(rows), columns=list(self._outcome.names)
        )

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self._summary().to_string()}"

    def _repr_html_(self) -> str:
        return f"<p>{self._heading()}</p>\n{self._summary().to_html(escape=True, border=0)}"

    def __getstate__(self) -> dict[str, Any]:
        # The tables would double the size, and tie the pickle to one version of pandas.
        return {name: value for name, value in vars(self).items() if name.startswith("_")}
