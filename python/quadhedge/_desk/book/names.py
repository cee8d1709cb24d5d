"""Contracts and orders, as messages and tables name them."""

from __future__ import annotations

import pandas as pd

from ..._tables.cells import label

_MOST_NAMED = 10


def names_of(options: pd.DataFrame) -> list[str]:
    """Such as "2024-04-19 95 put"."""
    terms = zip(options["expiry"], options["strike"], options["type"], strict=True)
    return [f"{label(expiry)} {strike:.10g} {kind}" for expiry, strike, kind in terms]


def with_roots(options: pd.DataFrame) -> list[str]:
    """Such as "SPXW 2024-04-19 5000 put", where the root is known."""
    roots = options["root"] if "root" in options else [""] * len(options)
    return [f"{root} {name}".lstrip() for root, name in zip(roots, names_of(options), strict=True)]


def named(options: pd.DataFrame) -> str:
    more = len(options) - _MOST_NAMED
    return ", ".join(names_of(options.head(_MOST_NAMED))) + f" and {more} more" * (more > 0)


def orders(legs: pd.DataFrame) -> str:
    pairs = zip(legs["quantity"], with_roots(legs), strict=True)
    return "; ".join(
        f"{'buy' if n > 0 else 'sell'} {abs(n):,.0f} of the {name}" for n, name in pairs
    )
