"""What was read and what was assumed, in sentences that a command prints."""

from __future__ import annotations

from collections import defaultdict

import pandas as pd

from ..._show.words import counted

_MOST_NAMED = 8


def describe_positions(positions: pd.DataFrame) -> list[str]:
    """`positions` is a checked table, or a reader's."""
    options = positions[positions["type"] != "shares"]
    shares = positions[positions["type"] == "shares"]
    names = [name for name in positions["underlying"].unique() if name]
    if len(names) > 1:
        held = f"{counted(len(shares), 'line')} of shares, on {len(names)} underlyings"
    else:
        held = f"{shares['quantity'].sum():,.10g} shares" + "".join(
            f", on {name}" for name in names
        )
    sentences = [f"Read {counted(len(options), 'line')} of options and {held}."]

    by_size = defaultdict(list)
    for name, size in positions.attrs.get("assumed", {}).items():
        if (options["underlying"] == name).any():
            by_size[size].append(name)
    if by_size:
        parts = [f"{size:,.10g}{_of(some)}" for size, some in by_size.items()]
        sentences.append(f"No multiplier is given, so it is assumed: {'; '.join(parts)}.")
    if unstated := int((options["style"] == "").sum()):
        sentences.append(f"No style of exercise is given for {counted(unstated, 'line')}.")
    stated = positions["currency"] if "currency" in positions else [positions.attrs.get("currency")]
    if currencies := sorted(filter(None, set(stated))):
        unconverted = ", and none is converted" * (len(currencies) > 1)
        sentences.append(f"Amounts are in {' and '.join(currencies)}{unconverted}.")
    elif len(names) > 1:
        sentences.append("No currency is given, so all are taken to be in one.")
    return sentences


def _of(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    return f" for {', '.join(names[:_MOST_NAMED])}{more}" if all(names) else ""
