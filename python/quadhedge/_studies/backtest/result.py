"""The result of a backtest."""

from __future__ import annotations

import math
import os
import pickle
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._claims.payoffs import Payoff
from ..._marketdata.history import dates_of
from ..._simulation import statistics
from ..._simulation.comparison import Comparison
from .findings import Findings, options_sold
from .promise import Promise, promised_rmse


class Record(NamedTuple):
    """What a backtest's report needs beyond the accounts."""

    #: The prices' name, which may be empty.
    asset: str
    #: The label of each option's last date.
    ends: pd.Index[Any]
    #: The errors of holding no shares, from the optimal strategy's capital.
    unhedged: Floats
    #: The solves behind `promised`, or its values where the payoff cannot be pickled.
    promises: tuple[Payoff, list[Promise]] | Floats
    #: The payoff in words.
    sold: str = "option"


class Backtest(Comparison):
    """A `Comparison` whose paths are consecutive, overlapping stretches of one history.

    A strategy that needs a quote has the error NaN for an option sold without one. Its statistics,
    and its difference from the optimal hedge, are those of its own options.
    """

    #: `backtest` sets it. Pickles of release 0.1.0 have none.
    _record: Record | None = None

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """Each strategy's RMSE, by the year in which the option starts.

        Prices without dates have years of 252 options, numbered from 1.
        """
        dates = dates_of(self._index)
        years = np.arange(len(self._index)) // 252 + 1 if dates is None else dates.year
        scale = self.errors.abs().max().replace(0, 1)  # the squares themselves could overflow
        squares = ((self.errors / scale) ** 2).groupby(np.asarray(years, np.int64)).mean()
        return (squares**0.5 * scale).rename_axis("year")

    @cached_property
    def promised(self) -> pd.Series[float]:
        """The `rmse` that was promised when each option was sold, to two digits.

        It is computed on first use. If the promise holds, `errors["optimal"] / promised` has a
        root mean square of 1. It counts trading costs only if the hedge planned for them.
        """
        if self._record is None:
            raise ValueError("this backtest was saved without its promises: run it again")
        found = self._record.promises
        values = found if isinstance(found, np.ndarray) else promised_rmse(*found, len(self._index))
        return pd.Series(values, self.errors.index, name="promised")

    @cached_property
    def rmse_difference(self) -> pd.DataFrame:
        """Each RMSE less the optimal one on the same options, as `difference` and `std_error`."""
        optimal = self._outcome.errors[0]
        columns = {
            name: statistics.rmse_difference(errors[own], optimal[own], self._overlap)
            for name, errors in zip(self._outcome.names, self._outcome.errors, strict=True)
            for own in [~np.isnan(errors)]
        }
        return pd.DataFrame(columns, index=["difference", "std_error"])

    @property
    def turnover(self) -> pd.Series[float]:
        """The mean money traded for an option, discounted, with the opening and closing trades."""
        totals = self._series("turnover", list(map(math.fsum, self._outcome.traded)))
        return totals / self.errors.count().to_numpy()

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Writes a self-contained report: the verdict, the gain, the promise and the worst days."""
        self._write_report(path)

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes the report's tables, and every option's errors, to a .csv or an .xlsx file.

        A workbook has a sheet per table, and a CSV file has them one below another.
        """
        self._export(path)

    def _write_report(
        self, path: str | os.PathLike[str], source: str = "", warnings: Sequence[str] = ()
    ) -> None:
        from .page import write_report

        write_report(path, self._findings(source, warnings), self._statistics_section())

    def _export(self, path: str | os.PathLike[str], source: str = "") -> None:
        from ..._show.export import export_tables

        tables = self._findings(source).tables()
        errors = tables.pop("errors")
        more = {"statistics": self.stats, "standard errors": self.std_errors, "errors": errors}
        export_tables(path, {**tables, **more})

    def _findings(self, source: str = "", warnings: Sequence[str] = ()) -> Findings:
        record = self._record
        return Findings(
            source or (record.asset if record else ""),
            self.inputs,
            self.errors,
            self.by_year,
            self._overlap,
            pd.DataFrame({"capital": self.capital, "turnover": self.turnover}),
            self._meanings or self._inputs["strategies"],
            warnings or self._doubts or self._outcome.warnings,
            None if record is None else record.ends,
            None if record is None else record.unhedged,
            lambda: None if record is None else self.promised,
            record.sold if record else "option",
        )

    def _draw(self, figure: Any) -> None:
        from .page import draw_overview

        draw_overview(self._findings(), figure)

    def _verdict(self) -> str:
        return self._findings().verdict()

    def _table(self, rows: Sequence[str], measure: Callable[[Floats], list[float]]) -> pd.DataFrame:
        return super()._table(rows, lambda errors: measure(errors[~np.isnan(errors)]))

    def _heading(self) -> str:
        fewer = "".join(
            f"; {name} has only the {own:,} that were sold on a day with a quote"
            for name, own in self.errors.count().items()
            if own < len(self._index)
        )
        return (
            f"Hedging errors of {options_sold(self._index)}, in percent of the spot "
            f"(positive is a loss), ± one standard error{fewer}"
        )

    def __repr__(self) -> str:
        years = self.by_year.to_string(float_format="{:.3f}".format, index_names=False, na_rep="")
        return f"{super().__repr__()}\n\nRMSE by year\n{years}"

    def _repr_html_(self) -> str:
        years = self.by_year.to_html(
            float_format="{:.3f}".format, index_names=False, border=0, na_rep=""
        )
        return f"{super()._repr_html_()}\n<p>RMSE by year</p>\n{years}"

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if self._record is not None:
            try:
                pickle.dumps(self._record.promises)
                known = "promised" in vars(self)
            except (pickle.PicklingError, AttributeError, TypeError):  # such as a lambda's
                known = True
            if known:
                state["_record"] = self._record._replace(
                    promises=np.array(self.promised, np.float64)
                )
        return state
