"""A default of zero that can be told from a zero that the user typed."""

from __future__ import annotations

from typing import Any

from .convert import number


class Unset(int):
    """It prints and counts as 0."""


UNSET_ZERO: float = Unset(0)


def given_number(name: str, value: Any) -> float | None:
    return None if value is None or isinstance(value, Unset) else number(name, value)
