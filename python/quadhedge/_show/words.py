"""Numbers as text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.frozen import brief

#: Amounts that would need more are rounding errors.
_MOST_DECIMALS = 10


def shown(value: Any) -> str:
    """An input, with six digits and without long arrays."""
    return brief(np.array(value) if isinstance(value, list | tuple) else value)


def counted(count: int | np.integer[Any], noun: str) -> str:
    return f"{count:,} {noun}{'s' * bool(count != 1)}"


def aligned(rows: Sequence[Sequence[str]], sides: Sequence[str] = "<><") -> str:
    """Columns for the terminal, each flush to its side: by default a name, amount and meaning."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = (
        (f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True))
        for row in rows
    )
    return "\n".join("  ".join(cells).rstrip() for cells in padded)


def listed(amounts: Any, digits: int) -> str:
    return ", ".join(f"{x + 0.0:.{digits}g}" for x in np.ravel(amounts))


def significant(amounts: Any, digits: int) -> list[str]:
    """With the same decimals for all: those that give the largest so many digits."""
    largest = np.max(np.abs(amounts)) or 1
    decimals = min(max(0, digits - 1 - math.floor(math.log10(largest))), _MOST_DECIMALS)
    return [f"{round(x, decimals) + 0.0:,.{decimals}f}" for x in amounts]


def fixed(amount: float, decimals: int) -> str:
    """Never as −0."""
    return f"{round(amount, decimals) + 0.0:.{decimals}f}"


def with_std_error(value: float, error: float) -> str:
    """`value` to the second digit of its standard error."""
    if not 0 < error < math.inf:
        return f"{value:.5g}"
    decimals = 1 - math.floor(math.log10(error))
    if not -6 <= decimals <= 8:
        return f"{value:.3g} ± {error:.1g}"
    return f"{value:.{max(decimals, 0)}f} ± {error:.{max(decimals, 0)}f}"
