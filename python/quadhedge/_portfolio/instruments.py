"""What may be traded, and what each unit costs over its mark."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._base.convert import Floats
from .._files.options.symbols import is_adjusted_root
from .._files.positions.multipliers import usual_multiplier
from .._marketdata.chains import Chain
from .._volatility.fitted import FittedSurface
from .._volatility.market import Market
from .contracts import Contracts, Rows
from .holdings import Holding, check_chains, columns_of, contracts_in, rows_by_underlying
from .marks import share_price
from .watch import off_surface


@dataclass(frozen=True)
class Listed:
    """The instruments that the user lists on one underlying."""

    shares: bool
    #: Rows of the chain.
    quotes: Rows
    #: The options that the chain lacks.
    unquoted: Contracts


@dataclass(frozen=True)
class Instruments:
    """On one underlying. Any shares come first."""

    contracts: Contracts
    bid: Floats
    ask: Floats
    #: For one contract or share. Infinite where there is no market on that side.
    buying: Floats
    selling: Floats


def listed(table: pd.DataFrame, market: Market, day: np.datetime64) -> dict[str, Listed]:
    """From a checked table of instruments."""
    places, columns, found = rows_by_underlying(table, market, "instruments"), columns_of(table), {}
    check_chains(list(places), market, day, "instruments")
    for underlying, rows in places.items():
        contracts = contracts_in(columns, rows, market._fitted(underlying, day))
        shares, quoted = contracts.sign == 0, contracts.quote >= 0
        quotes = np.unique(contracts.quote[quoted])
        found[underlying] = Listed(bool(shares.any()), quotes, contracts[~shares & ~quoted])
    return found


def instruments(
    surface: FittedSurface, quotes: Rows, shares: bool, held: Holding | None, cost: float
) -> Instruments:
    """Those of some rows of the chain that have a sound market, and the shares if `shares`."""
    chain = surface.chain
    bid, ask = chain.bid[quotes], chain.ask[quotes]
    adjusted = [r for r in set(chain.root[quotes]) - {chain.underlying} if is_adjusted_root(r)]
    sound = (
        (chain.expiry[quotes] > surface.day) & ((bid > 0) | (ask > 0)) & ~((bid > ask) & (ask > 0))
    )
    quotes = quotes[sound & ~np.isin(chain.root[quotes], adjusted)]
    terms = (chain.sign, chain.strike, chain.expiry, surface.american)
    options = Contracts(*terms, _multipliers(chain, held), chain.root, np.arange(len(chain.root)))[
        quotes
    ]
    options = options[np.isnan(off_surface(surface, options))]
    quotes = options.quote
    bid, ask = chain.bid[quotes], chain.ask[quotes]
    half = (ask - bid) / 2
    lone = np.isnan(chain.mid[quotes])
    if lone.any():
        # A quote with one side costs at least what the value then drops by.
        some = options[lone]
        fitted = surface.price(some.sign, some.strike, some.expiry, some.american)
        offered = np.maximum(ask[lone] - fitted, ask[lone] / 2)
        half[lone] = np.where(ask[lone] > 0, offered, np.abs(fitted - bid[lone]))
    costs = half * options.multiplier
    buying, selling = np.where(ask > 0, costs, np.inf), np.where(bid > 0, costs, np.inf)
    if not shares:
        return Instruments(options, bid, ask, buying, selling)
    spot = share_price(surface)
    return Instruments(
        Contracts.joined([Contracts.shares(), options]),
        np.r_[spot, bid],
        np.r_[spot, ask],
        np.r_[cost * spot, buying],
        np.r_[cost * spot, selling],
    )


def _multipliers(chain: Chain, held: Holding | None) -> Floats:
    """Chains do not state them, so an option takes that of the lines held, first of its root."""
    roots = chain.root
    found = np.full(len(roots), usual_multiplier(chain.underlying))
    if held is None:
        return found
    lines = held.contracts[held.contracts.sign != 0]
    for root in set(roots):
        alike = lines.root == root
        values, counts = np.unique(lines.multiplier[alike | ~alike.any()], return_counts=True)
        if len(values):
            found[roots == root] = values[counts.argmax()]
    return found


def offered(
    surfaces: Mapping[str, FittedSurface],
    held: Mapping[str, Holding],
    lists: Mapping[str, Listed] | None,
    options: bool,
    cost: float,
) -> dict[str, Instruments]:
    """With no `lists`, every quote. A held underlying's shares can always be traded."""
    found = {}
    for name, surface in surfaces.items():
        given = None if lists is None else lists.get(name)
        quotes = np.arange(len(surface.chain.strike) if lists is None and options else 0)
        quotes = given.quotes if given and options else quotes
        shares = name in held or bool(given and given.shares)
        found[name] = instruments(surface, quotes, shares, held.get(name), cost)
    return found
