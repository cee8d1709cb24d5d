"""Opens a `BookHedge` that release 0.2.0 pickled, whose tables held their own pricing state."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from .. import today as current
from ..outlook import Outlook
from .chain.quotes import Quotes
from .legs import Choice
from .lives import Lives, settlement_of
from .positions import TERMS, Book
from .pricing import Pricing
from .solve import Request as Request
from .solve import SolvedBook


class _Released(SimpleNamespace):
    """Holds the attributes of any of that release's classes."""


Today = Lines = Chain = Legs = _Released

_KEPT = ("hedge", "value", "shares", "holding", "trade", "band", "rmse", "spot", "date")
_TABLES = ("lines", "legs", "by_expiry", "by_legs", "_frontier")


def migrated(state: dict[str, Any]) -> dict[str, Any]:
    """Today's attributes, from those of that release. Nothing is solved."""
    was, lines, chain = state["_today"], state["_lines"], state["_chain"]
    outlook = Outlook(was.history.period, (was.rate,), (was.dividend,))
    today = current.Today(was.name, was.model, was.state, was.history, outlook)
    options = lines.options
    # It told a line's style from an assumed one only in this sentence, and where that mattered.
    assumed = (options["style"] == "european") & ("Listed stock options" in lines.exercise)
    contracts = options[[*TERMS, "quantity", "multiplier", "style"]]
    book = Book(contracts, assumed.to_numpy(), lines.holding, lines.underlying)
    dated = options if chain is None else pd.concat([options, chain.quotes])
    table = dated.groupby("expiry")[["days", "step"]].first().rename(columns={"step": "steps"})
    # That release let contracts of any root settle together.
    lives = Lives(table, lines.basis, settlement_of(contracts[:0]))
    choices = [Choice(legs.options.assign(style="european")) for legs in state["_choices"]]
    solved = SolvedBook(
        Pricing(today, lives, bool(options["early"].any())),
        book,
        None if chain is None else _quotes(chain, today),
        state["_request"],
        state["hedge"],
        state["_costless"],
        state["_alone"],
        choices,
    )
    return {name: state[name] for name in (*_KEPT, *_TABLES) if name in state} | {"_solved": solved}


def _quotes(chain: Any, today: current.Today) -> Quotes:
    forwards = chain.quotes.groupby("step")["forward"].first()
    steps, stated = forwards.index.to_numpy(), today.outlook
    rates = np.full(len(steps), stated.rates[0])
    yields = rates - stated.growths_to(forwards.to_numpy(), today.spot, steps)
    table = chain.quotes[[*TERMS, "style", "bid", "ask", "mid"]]
    outlook = stated.with_means(steps, rates, yields)
    return Quotes(table, today.spot, outlook, chain.implied, chain.source)
