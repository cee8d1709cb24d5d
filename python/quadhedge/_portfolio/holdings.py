"""Positions sorted by underlying, and matched with the chains of a date."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._base.convert import Floats
from .._base.wording import argument
from .._files.options.symbols import is_adjusted_root
from .._volatility.fitted import FittedSurface
from .._volatility.market import Market
from .contracts import Contracts, Rows

_MOST_NAMED = 5


@dataclass(frozen=True)
class Holding:
    """Lines on one underlying. A contract may be in several."""

    underlying: str
    contracts: Contracts
    quantity: Floats

    @property
    def units(self) -> Floats:
        """The shares that each line is written on. Negative if it is sold."""
        return self.quantity * self.contracts.multiplier

    def plus(self, other: Holding) -> Holding:
        contracts = Contracts.joined([self.contracts, other.contracts])
        return Holding(self.underlying, contracts, np.r_[self.quantity, other.quantity])

    def name(self, row: int | np.intp) -> str:
        return f"{self.underlying} {self.contracts.name(row)}".strip()


def some(names: Sequence[str]) -> str:
    """The first few of many names."""
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def rows_by_underlying(table: pd.DataFrame, market: Market, name: str) -> dict[str, Rows]:
    """For checked positions or instruments, in alphabetical order, by the market's names."""
    tickers, known = table["underlying"].to_numpy(dtype=object), list(market.underlyings)
    named = sorted(set(tickers) - {""})
    if known == [""] and len(named) <= 1:
        tickers = np.full(len(tickers), "", dtype=object)
    elif (tickers == "").any():
        if len(known) > 1:
            raise ValueError(
                f"{name} has rows with no underlying, and the market has several, {some(known)}: "
                "give the column underlying"
            )
        tickers = np.where(tickers == "", known[0], tickers)
    return {ticker: np.flatnonzero(tickers == ticker) for ticker in sorted(set(tickers))}


def check_chains(underlyings: Sequence[str], market: Market, day: np.datetime64, name: str) -> None:
    missing, known = [], list(market.underlyings)
    for underlying in underlyings:
        days = market._days(underlying) if underlying in known else np.empty(0, "M8[D]")
        if day not in days:
            earlier = days[days < day]
            missing.append(
                underlying + (f" (last quoted on {earlier[-1]})" if len(earlier) else "")
            )
    if missing:
        raise ValueError(
            f"{name} has lines on {some(missing)}, but the market has no chain of {day} for them, "
            f"so their risk is unknown: add those quotes, give another {argument('date')}, or take "
            f"the lines out. The market has {some(known)}"
        )


def columns_of(table: pd.DataFrame) -> dict[str, Any]:
    """Checked positions or instruments as arrays, which are much quicker to take rows of."""
    kinds = table["type"].to_numpy(dtype=object)
    found = {name: table[name].to_numpy(dtype=object) for name in ("root", "style")}
    for name in ("strike", "quantity", "multiplier"):
        found[name] = table[name].to_numpy(dtype=float) if name in table else np.ones(len(table))
    sign = 1.0 * (kinds == "call") - (kinds == "put")
    return {**found, "sign": sign, "expiry": table["expiry"].to_numpy().astype("M8[D]")}


def contracts_in(columns: dict[str, Any], rows: Rows, surface: FittedSurface) -> Contracts:
    """An option whose style is not stated takes the chain's."""
    sign, strike, expiry, root, style, multiplier = (
        columns[name][rows] for name in ("sign", "strike", "expiry", "root", "style", "multiplier")
    )
    quote, options = np.full(len(rows), -1), sign != 0
    quote[options] = surface.chain.find(
        sign[options], strike[options], expiry[options], root[options]
    )
    usual = np.where(quote >= 0, surface.american[quote], surface.style == "american")
    american = options & np.where(style == "", usual, style == "american")
    return Contracts(sign, strike, expiry, american, multiplier, root, quote)


def holdings(
    positions: pd.DataFrame, market: Market, day: np.datetime64
) -> tuple[dict[str, Holding], dict[str, Rows]]:
    """Of checked positions: the lines on each underlying, and their rows in the table."""
    currencies = sorted(set(positions["currency"]) - {""})
    if len(currencies) > 1:
        raise ValueError(
            f"positions are in several currencies, {some(currencies)}, whose values and risks do "
            "not add up: give the positions of one currency at a time"
        )
    places, columns = rows_by_underlying(positions, market, "positions"), columns_of(positions)
    check_chains(list(places), market, day, "positions")
    found = {}
    for underlying, rows in places.items():
        contracts = contracts_in(columns, rows, market._fitted(underlying, day))
        found[underlying] = Holding(underlying, contracts, columns["quantity"][rows])
    _check_options(list(found.values()), day)
    return found, places


def _check_options(held: Sequence[Holding], day: np.datetime64) -> None:
    expired = [h.name(row) for h in held for row in np.flatnonzero(h.contracts.expiry < day)]
    if expired:
        raise ValueError(
            f"positions has options that expired before {day}, {some(expired)}: take them out and "
            f"add any shares that they delivered, or give an earlier {argument('date')}"
        )
    adjusted = [
        f"{one.name(row)} (root {root})"
        for one in held
        for root in sorted(set(one.contracts.root[one.contracts.sign != 0]))
        if is_adjusted_root(root) and root != one.underlying
        for row in np.flatnonzero(one.contracts.root == root)
    ]
    if adjusted:
        raise ValueError(
            f"positions has options that were adjusted for a split or a merger, {some(adjusted)}, "
            "so their multiplier and what they deliver are unknown: restate them as options on "
            "today's shares, with no root, or take them out"
        )
