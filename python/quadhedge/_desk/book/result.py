"""`BookHedge`: the trades that hedge a book, and the tables that explain them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._claims.payoffs import Payoff
from ..._hedging.hedge import Hedge, solve_many
from ..._show.export import export_tables
from ..._tables.cells import label
from ..frontier import Frontier, cost_frontier
from ..today import Today
from . import words as book_words
from .legs import Legs, best_legs
from .lines import Lines, named, owed, unit_payoffs, warn
from .quotes import Chain, black_volatilities, quotes_beside

_TERMS = ["type", "strike", "expiry", "days", "quantity", "multiplier"]
#: The legs that a report tries if none were asked for. Further ones gain little.
_LEGS_SHOWN = 3
#: Lines solved together. More share more of the work, and hold more memory.
_BATCH = 64
#: Moves on the report's curve of profit. Each takes a replay.
_CURVE_POINTS = 41
#: A market that has never moved this far, in so many returns, gets smaller scenarios.
_CALM_MOVE, _LEAST_RETURNS = 0.005, 60


class Request(NamedTuple):
    legs: int
    holding: float
    cost: float
    risk_aversion: float | None
    #: What the model was told of implied volatility.
    implied: Any

    @property
    def costs(self) -> dict[str, Any]:
        """As arguments of `solve`."""
        return {"cost": self.cost, "risk_aversion": self.risk_aversion, "holding": self.holding}


class BookHedge:
    """What `hedge_book` found. Amounts are for the whole book, in its holder's view.

    `shares`, `trade`, `rmse`, `band` and the scenarios assume that the `legs` are traded.

    Attributes
    ----------
    hedge
        The `Hedge` of what the holder owes: the book and its legs, with the opposite sign.
    value
        Of the book's options under the model, negative if they are sold. Legs and costs are apart.
    shares, holding, trade
        The shares to hold, those held, and the difference.
    band
        The holdings between which not to trade. Without a cost, both are `shares`.
    rmse
        The risk that remains until the last expiry.
    spot, date
        The last close as traded, and its date.
    lines
        A row per option: its terms, its model `price` per share, its `value`, and the `shares` that
        hedge it. With a chain also `bid`, `ask`, `mid`, and the `implied` volatility of the mid
        beside the `model_implied` of the price.
    legs
        The same for the options to trade, with the `ideal` quantity before rounding, the `premium`
        at the bid or the ask, and the half spread `paid` within it. It is empty if none are.
    """

    def __init__(self, today: Today, lines: Lines, chain: Chain | None, request: Request) -> None:
        self._today, self._lines, self._chain, self._request = today, lines, chain, request
        self._steps = int(lines.options["step"].max())
        self._choices = self._best_legs(request.legs)
        self._held = lines.options
        if self._choices:
            self._held = pd.concat([lines.options, self._choices[-1].options], ignore_index=True)
        self.hedge: Hedge
        if request.cost:
            self.hedge = self._solve(owed(self._held), self._steps, **request.costs)
            self._costless = self.hedge._costless()
        elif self._choices:
            self.hedge = self._costless = self._choices[-1].hedge
        else:
            self.hedge = self._costless = self._solve(owed(self._held), self._steps)
        self._alone = self._costless
        if self._choices:
            self._alone = self._solve(owed(lines.options), self._steps)
        self.spot, self.date = today.spot, today.date
        self.value = -self._alone.price
        self.shares, self.holding = float(self.hedge.shares), request.holding
        self.trade = self.shares - self.holding
        self.rmse = self.hedge.rmse
        self.band: tuple[float, float] = self.hedge.band(0, self.spot)
        self.lines = self._valued(lines.options, ["style"])
        if chain is not None:
            self.lines = self.lines.join(quotes_beside(lines.options, chain))
            self.lines["model_implied"] = self._model_volatilities()
        self.legs = pd.DataFrame(columns=[*_TERMS, "price", "value", "shares"])
        if self._choices and len(legs := self._choices[-1].options):
            self.legs = self._valued(legs, ["bid", "ask", "mid", "ideal", "premium", "paid"])
        self._warn_of_exercise()

    def _solve(self, payoff: Payoff, steps: int, **terms: Any) -> Hedge:
        return self._today.solve(payoff, steps, method=self._lines.method, **terms)

    def _best_legs(self, most: int) -> list[Legs]:
        if not most or self._chain is None:
            return []
        return best_legs(self._today, self._lines, self._chain, most, self._request.risk_aversion)

    def _valued(self, options: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
        """Values and positions are linear in the payoff, so these add up to the book's."""
        today, sizes = self._today, options["quantity"] * options["multiplier"]
        payoffs, market = unit_payoffs(options), today.market(self._steps)
        market["method"] = self._lines.method
        batches = (payoffs[i : i + _BATCH] for i in range(0, len(payoffs), _BATCH))
        units = (unit for batch in batches for unit in solve_many(today.model, batch, **market))
        prices, positions = np.array([(unit.price, unit.shares) for unit in units]).T
        shares = -sizes * positions
        return options[[*_TERMS, *columns]].assign(
            price=prices, value=sizes * prices, shares=shares
        )

    def _model_volatilities(self) -> Any:
        today, options = self._today, self._lines.options
        years = options["step"] * today.history.period
        forwards = self.spot * np.exp((today.rate - today.dividend) * years)
        return black_volatilities(options, self.lines["price"], forwards, years, today.rate)

    def _warn_of_exercise(self) -> None:
        lines = self.lines
        paid = np.where(lines["type"] == "call", 1, -1) * (self.spot - lines["strike"])
        if (better := self._lines.options["early"] & (paid > lines["price"].clip(lower=0))).any():
            warn(
                "these American lines pay more if exercised today than they are worth if kept, "
                f"and the hedge assumes that they are kept: {named(lines[better])}"
            )

    def scenarios(self, moves: ArrayLike | None = None) -> pd.DataFrame:
        """A row per return until the next date, as from `Hedge.scenarios`.

        `value` and any `payment` are those of the options held. `profit_untraded` is the
        profit if nothing is traded today: with the shares of `holding`, and no legs.
        """
        table = self.hedge.scenarios(moves)
        alone = table if self.hedge is self._alone else self._alone.scenarios(moves)
        today = self._today
        grown = np.exp(np.array([today.dividend, today.rate]) * today.history.period)
        gain = table["price"] * grown[0] - self.spot * grown[1]
        untraded = alone["profit"] + (self.holding - self._alone.shares) * gain
        values = table if self.hedge is self._costless else self._costless.scenarios(moves)
        table = table.assign(value=0 - values["value"], profit_untraded=untraded)
        if "payment" in table and table["payment"].any():
            # At its last date a hedge's value is the payment itself, which must not show twice.
            left = table["value"] if self._steps > 1 else 0.0
            return table.assign(payment=0 - table["payment"], value=left)
        return table.drop(columns="payment", errors="ignore")

    def explain(self) -> pd.DataFrame:
        """As `Hedge.explain`, before costs, and with gamma, vega and theta in the holder's view."""
        table = self._costless.explain()
        table.loc[["gamma", "vega", "theta"], "value"] *= -1
        # Beside the holder's gamma, a bare "delta" would be read with the wrong sign.
        meaning = str(table.loc["delta", "meaning"])
        table.loc["delta", "meaning"] = meaning.replace("of Black-Scholes", "Black-Scholes hedge")
        return table

    @cached_property
    def by_expiry(self) -> pd.DataFrame:
        """For each expiry of the book: its days, lines, value and shares, and its `rmse` alone.

        These risks do not add up, since one expiry may offset another.
        """
        sums = {name: (name, "sum") for name in ("value", "shares")}
        table = self.lines.groupby("expiry").agg(
            days=("days", "first"), lines=("days", "size"), **sums
        )
        groups = self._lines.options.groupby("expiry")
        risks = [self._solve(owed(rows), rows["step"].iloc[0]).rmse for _, rows in groups]
        return table.assign(rmse=risks)

    @cached_property
    def by_legs(self) -> pd.DataFrame:
        """By the legs allowed: the `rmse` before costs, the spreads `paid` and the `trades`.

        If there is a chain but no legs were asked for, it tries up to three.
        """
        rows = [(self._alone.rmse, 0.0, "")]
        for choice in self._choices or self._best_legs(_LEGS_SHOWN):
            options = choice.options
            rows.append((choice.hedge.rmse, options["paid"].sum(), book_words.orders(options)))
        return pd.DataFrame(rows, columns=["rmse", "paid", "trades"]).rename_axis("legs")

    @cached_property
    def _frontier(self) -> Frontier | None:
        if not self._request.cost:
            return None
        if not self._held["early"].any():
            return cost_frontier(self.hedge)
        # Each American line doubles the time of five solves, and moves the table little.
        costs = self._request.costs | {"risk_aversion": self.hedge.risk_aversion}
        european = self._today.solve(owed(self._held.assign(early=False)), self._steps)
        frontier = cost_frontier(european._again(**costs))
        return replace(frontier, basis=", as if all lines were European")

    @property
    def by_aversion(self) -> pd.DataFrame | None:
        """With a cost: the expected cost and the risk at other aversions, and of rival rules."""
        return None if self._frontier is None else self._frontier.table

    def to_dict(self) -> dict[str, Any]:
        """The figures and tables, as `quadhedge book --json` prints them."""
        data = dict(self._figures)
        for name, table in self._tables().items():
            plain = table if table.index.name is None else table.reset_index()
            if "expiry" in plain:
                plain = plain.assign(expiry=plain["expiry"].map(label))
            data[name] = plain.to_dict("records")
        return data

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes the figures and all the tables to an .xlsx or a .csv file."""
        cells = dict(self._figures)
        if "band" in cells:
            cells["band_low"], cells["band_high"] = cells.pop("band")
        figures = pd.Series(cells, name="value").rename_axis("figure").to_frame()
        export_tables(path, {"summary": figures, **self._tables(), "by_expiry": self.by_expiry})

    def to_html(
        self, path: str | os.PathLike[str], source: str = "", notes: Sequence[str] = ()
    ) -> None:
        """Writes a report as one page. `source` names the files, and `notes` head the page."""
        from .page import write_book

        tables = {**self._tables(), "by_expiry": self.by_expiry}
        notes = list(notes)
        try:
            tables |= {} if self._chain is None else {"by_legs": self.by_legs}
        except ValueError as error:
            notes.append(f"No legs were tried, since {error}")
        tables["curve"] = self.scenarios(
            np.linspace(self._moves[0], self._moves[-1], _CURVE_POINTS)
        )
        costs = [] if self._frontier is None else self._frontier.section()
        write_book(path, source, self._figures, tables, self._setting(), notes, costs)

    def __repr__(self) -> str:
        costs = [] if self._frontier is None else [str(self._frontier)]
        blocks = book_words.blocks(self._figures, self._tables())
        return "\n\n".join(["\n".join(self._setting()), *blocks, *costs])

    @cached_property
    def _moves(self) -> Any:
        """Up to 10% a day, or a tenth of that on a currency as calm as a peg."""
        returns = self._today.history.log_returns
        calm = len(returns) >= _LEAST_RETURNS and np.abs(returns).max() < _CALM_MOVE
        return np.array([-10, -5, -2, -1, 0, 1, 2, 5, 10]) / (1000 if calm else 100)

    def _tables(self) -> dict[str, pd.DataFrame]:
        tables = {"lines": self.lines}
        if self._request.legs:
            tables |= {"legs": self.legs, "by_legs": self.by_legs}
        tables |= self._next_date
        return tables if self.by_aversion is None else {**tables, "by_aversion": self.by_aversion}

    @cached_property
    def _next_date(self) -> dict[str, pd.DataFrame]:
        return {
            "scenarios": self.scenarios(self._moves),
            "explain": self.explain().rename_axis("part"),
        }

    @cached_property
    def _figures(self) -> dict[str, Any]:
        today, hedge, implied = self._today, self.hedge, self._request.implied
        figures: dict[str, Any] = {
            "value": self.value,
            "shares": self.shares,
            "holding": self.holding,
            "trade": self.trade,
            "rmse": self.rmse,
            "rmse_std_error": hedge.diagnostics.rmse_std_error,
            "spot": self.spot,
            "date": self.date,
            "underlying": self._lines.underlying or None,
            "calendar": self._lines.basis,
            "exercise": self._lines.exercise,
            "steps": self._steps,
            "rate": today.rate,
            "dividend": today.dividend,
            "implied": implied if isinstance(implied, float) else None,
            "model": today.name,
            "model_description": str(today.model),
        }
        if self._request.legs:
            figures |= {
                "shares_without_legs": self._alone.shares,
                "rmse_without_legs": self._alone.rmse,
            }
        if hedge.cost:
            figures |= {"cost": hedge.cost, "risk_aversion": hedge.risk_aversion}
            figures |= {"band": self.band, "expected_cost": hedge.expected_cost}
        return figures

    def _setting(self) -> list[str]:
        today, chain = self._today, self._chain
        lines = book_words.setting(self._figures, self.lines, len(today.history.prices) - 1)
        quoted = []
        if chain is not None:
            used = chain.implied is not None and self._request.implied is chain.implied
            quoted = [chain.source + ", which informs the model" * used]
        return [*lines, *today.describe_state(), *quoted]
