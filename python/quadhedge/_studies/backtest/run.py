"""The stages of a backtest in their order, each as tasks that an executor may share out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._base.convert import Floats
from ..._hedging.setup import Setup
from ..._models.as_of import FollowingModel
from ..._models.model import Model
from ..._models.registry import changes_daily
from ..._simulation.accounts import Outcome
from ..._simulation.strategies import OPTIMAL
from ..._simulation.tasks import run_all
from ..._tables.cells import Integers
from .evenings import Planned, hedge_evenings
from .fits import Fitted, Past, fit_block, typical_volatility
from .nodes import Node, market_nodes
from .promise import Promise, promises
from .tasks import Terms, batches, hedge_batch
from .volatilities import read_volatilities, source_of

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Block(NamedTuple):
    """The rows from `first` up to but not including `stop`, which one fit serves."""

    first: int
    stop: int
    fitted: Fitted


@dataclass(frozen=True, eq=False)
class Run:
    past: Past
    terms: Terms
    #: The rows on which an option is sold, ascending.
    starts: Integers
    executor: Executor | None

    def fit(
        self, model: str | Model, options: dict[str, Any], window: int, every: int, expanding: bool
    ) -> list[Block]:
        # A model that changes is run until the last option ends, and any other until it is sold.
        end = int(self.starts[-1]) + (self.terms.setup.steps if changes_daily(model) else 1)
        spans = [(first, min(first + every, end)) for first in range(window, end, every)]
        tasks = []
        for first, stop in spans:
            start = 0 if expanding else first - window
            past = self.past.window(start, stop)
            tasks.append(partial(fit_block, past, first - start, expanding, model, options))
        fits = run_all("fit", tasks, self.executor)
        return [Block(*span, fitted) for span, fitted in zip(spans, fits, strict=True)]

    def hedge(self, blocks: list[Block]) -> tuple[Outcome, Floats, list[Promise]]:
        """The accounts, the errors of not hedging, and the solves behind the promised `rmse`."""
        past, starts, steps = self.past, self.starts, self.terms.setup.steps
        fits = [block.fitted.by_date for block in blocks]
        each_evening = fits[0].changes and not self.terms.exercisable
        sources = {name: source_of(s, each_evening) for name, s in self.terms.strategies.items()}
        volatilities = read_volatilities(set(sources.values()), past, starts, fits, blocks[0].first)
        quoted = np.ones(len(starts), bool) if past.quotes is None else past.quotes[starts] > 0
        unquoted = {n: s for n, s in self.terms.strategies.items() if sources[n] != "implied"}

        totals = _Totals((OPTIMAL, *self.terms.strategies), len(starts))
        tasks, shares = [], []
        promised: list[Promise] = []
        for setup, market in self._markets(blocks[0].first):
            sold = starts[market.rows]
            planned = self._plan(blocks, setup, sold) if each_evening else None
            if planned is not None:
                totals.outside[0] += planned.outside * market.weights.mean()
                totals.warnings += planned.warnings
            for first, stop, fitted in blocks:
                own = np.arange(*np.searchsorted(sold, [first, stop]))
                if not len(own):
                    continue
                options, weights = market.rows[own], market.weights[own]
                promised += promises(fitted.by_date, setup, sold[own] - first, options, weights)
                for strategies, chosen in ((self.terms.strategies, True), (unquoted, False)):
                    if not len(members := own[quoted[options] == chosen]):
                        continue
                    terms = replace(self.terms, setup=setup, strategies=strategies)
                    for batch in batches(fitted.by_date, sold[members] - first, terms):
                        part = members[batch.options]
                        rows = int(sold[part[0]]), int(sold[part[-1]]) + steps + 1
                        known = past.history.prices[slice(*rows)], sold[part] - rows[0]
                        rules = volatilities.window(*rows), planned and planned.of(part)
                        tasks.append(partial(hedge_batch, terms, batch, *known, *rules))
                        shares.append((market.rows[part], market.weights[part]))
        results = run_all("backtest", tasks, self.executor)
        for (options, weights), result in zip(shares, results, strict=True):
            totals.add(options, weights, *result)
        return totals.outcome(), totals.unhedged, promised

    def _markets(self, window: int) -> Iterator[tuple[Setup, Node]]:
        """An option keeps the rate and the dividend yield of the day that it is sold."""
        setup = self.terms.setup
        markets = np.column_stack([self.past.rates, self.past.dividends])[self.starts]
        sigma = typical_volatility(self.past.history, window)
        for node in market_nodes(markets, sigma, setup.maturity):
            rate, *dividends = node.place
            dividend = dividends[0] if len(dividends) == 1 else tuple(dividends)
            yield setup._replace(rate=rate, dividend=dividend), node

    def _plan(self, blocks: list[Block], setup: Setup, sold: Integers) -> Planned:
        """Each evening's own positions in the options that are sold on the rows `sold`."""
        tasks, spans = [], []
        for first, stop, fitted in blocks:
            assert isinstance(fitted.by_date, FollowingModel)
            alive = slice(*np.searchsorted(sold, [first - setup.steps + 1, stop]))
            if len(starts := sold[alive]):
                prices = self.past.history.prices[starts[0] : starts[-1] + setup.steps + 1]
                rows = starts - starts[0], int(first - starts[0])
                tasks.append(
                    partial(hedge_evenings, self.terms.payoff, setup, fitted.by_date, prices, *rows)
                )
                spans.append(alive)
        bands, values = np.zeros((2, setup.steps, len(sold))), np.zeros(len(sold))
        parts = run_all("positions", tasks, self.executor)
        for alive, part in zip(spans, parts, strict=True):
            bands[:, :, alive] += part.bands
            values[alive] += part.prices
        warnings = tuple(text for part in parts for text in part.warnings)
        return Planned(bands, values, sum(part.outside for part in parts), warnings)


class _Totals:
    """The batches' results as one. An option's weights in them add up to 1."""

    def __init__(self, names: tuple[str, ...], count: int) -> None:
        self.names = names
        self.errors, self.capital = np.zeros((2, len(names), count))
        self.traded, self.outside = np.zeros((2, len(names)))
        self.unhedged = np.zeros(count)
        self.warnings: list[str] = []

    def add(
        self,
        options: Integers,
        weights: Floats,
        outcome: Outcome,
        capital: Floats,
        unhedged: Floats,
    ) -> None:
        self.unhedged[options] += weights * unhedged
        share = weights.mean()
        for row, name in enumerate(self.names):
            if name not in outcome.names:
                self.errors[row, options] = self.capital[row, options] = np.nan
                continue
            theirs = outcome.names.index(name)
            self.errors[row, options] += weights * outcome.errors[theirs]
            self.capital[row, options] += weights * capital[theirs]
            self.traded[row] += share * outcome.traded[theirs].sum()
            self.outside[row] += share * outcome.outside[theirs]
        self.warnings += outcome.warnings

    def outcome(self) -> Outcome:
        return Outcome(
            self.names,
            self.errors,
            self.traded[:, None],
            np.nanmean(self.capital, axis=1),
            np.rint(self.outside),
            tuple(dict.fromkeys(self.warnings)),
        )
