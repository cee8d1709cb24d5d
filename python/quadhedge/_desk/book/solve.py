"""The solves behind a book's hedge, each made once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._claims.payoffs import Payoff
from ..._hedging.hedge import Hedge
from .chain.quotes import Quotes
from .legs import Choice, best_legs
from .positions import Book, exercise_values
from .pricing import Pricing

#: European lines that are solved together. More share more of the work, and hold more memory.
_BATCH = 64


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


@dataclass(frozen=True, eq=False)
class SolvedBook:
    pricing: Pricing
    book: Book
    quotes: Quotes | None
    request: Request
    #: Of the book with its legs, as it is traded; the same without a cost; and that without legs.
    hedge: Hedge
    costless: Hedge
    alone: Hedge
    #: For at most 1, 2, ... legs. The last is traded.
    choices: list[Choice]

    @property
    def held(self) -> pd.DataFrame:
        """The book's options and the legs."""
        return with_legs(self.book.options, *(choice.options for choice in self.choices[-1:]))


def with_legs(book: pd.DataFrame, *legs: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([book, *(table for table in legs if len(table))], ignore_index=True)


def solve_book(
    pricing: Pricing, book: Book, quotes: Quotes | None, request: Request
) -> tuple[SolvedBook, Floats]:
    """Also each option's price and position per share: the book's options, then the legs."""
    lines = book.options
    choices: list[Choice] = []
    if request.legs and quotes is not None and pricing.steps(lines).any():
        choices = best_legs(pricing, lines, quotes, request.legs, request.risk_aversion)
    held = with_legs(lines, *(choice.options for choice in choices[-1:]))
    alone, whole = pricing.owed(lines), pricing.owed(held)
    steps, early = int(pricing.steps(held).max()), pricing.early(held)
    american_units = pricing.units(held[early])

    solved: dict[Payoff, Hedge] = {}
    hedge = None
    if request.cost and pricing.net_sizes(held):
        (hedge,) = pricing.solve([whole], steps, **request.costs)
        solved[whole] = hedge._costless()
    wanted = dict.fromkeys([alone, whole, *american_units])
    payoffs = [payoff for payoff in wanted if payoff not in solved]
    solved |= zip(payoffs, pricing.solve(payoffs, steps), strict=True)

    units = np.column_stack([exercise_values(held, pricing.today.spot), np.zeros(len(held))])
    european = ~early & (pricing.steps(held) > 0)
    for rows, found in (
        (early, (solved[payoff] for payoff in american_units)),
        (european, _in_batches(pricing, pricing.units(held[european]), steps)),
    ):
        units[rows] = np.reshape([(unit.price, unit.shares) for unit in found], (-1, 2))
    hedges = hedge or solved[whole], solved[whole], solved[alone]
    result = SolvedBook(pricing, book, quotes, request, *hedges, choices)
    return result, units


def _in_batches(pricing: Pricing, payoffs: list[Payoff], steps: int) -> Iterator[Hedge]:
    for first in range(0, len(payoffs), _BATCH):
        yield from pricing.solve(payoffs[first : first + _BATCH], steps)
