"""The formulas' arguments as arrays, and their results with the labels that came in."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.convert import Floats, floats, number, quoted

if TYPE_CHECKING:
    import pandas as pd

_SIGNS = {"call": 1.0, "put": -1.0}
_AMERICAN = {"european": 0.0, "american": 1.0}
_FEW_WORDS = 200


class Broadcast:
    """Users' arguments as `columns` that broadcast. `ready` has those already converted."""

    def __init__(self, given: dict[str, Any], **ready: Any) -> None:
        words = {"type": _SIGNS, "style": _AMERICAN}
        arrays = ready | {
            name: _coded(name, value, words[name]) if name in words else _numbers(name, value)
            for name, value in given.items()
            if name not in ready
        }
        self.columns = tuple(arrays[name] for name in given)
        self._axes = _shared_axes(given)
        try:
            shape = np.broadcast(*self.columns).shape
        except ValueError:
            shapes = ", ".join(f"{name} {a.shape}" for name, a in arrays.items() if a.ndim)
            raise ValueError(
                f"the shapes do not broadcast: {shapes}. Give one value for all, or one per option"
            ) from None
        if shape != tuple(map(len, self._axes)):
            self._axes = []

    def labelled(self, values: Floats, name: str) -> Any:
        if not self._axes:
            return values if values.ndim else float(values)
        import pandas as pd

        if values.ndim == 1:
            return pd.Series(values, self._axes[0], name=name, copy=False)
        return pd.DataFrame(values, self._axes[0], self._axes[1])

    def table(self, rows: Floats, names: Sequence[str]) -> pd.DataFrame:
        """A grid of options gets a level of the index for each of its axes."""
        import pandas as pd

        axes: list[Any] = self._axes or [pd.RangeIndex(size) for size in rows.shape[1:] or (1,)]
        index = axes[0] if len(axes) == 1 else pd.MultiIndex.from_product(axes)
        return pd.DataFrame(rows.reshape(len(names), -1).T, index, list(names), copy=False)


class Arguments(Broadcast):
    """`columns` are in the core's order. `known` is the volatility or the price."""

    def __init__(
        self,
        type: Any,
        spot: Any,
        strike: Any,
        years: Any,
        rate: Any,
        dividend: Any,
        style: Any,
        **known: Any,
    ) -> None:
        terms = {"spot": spot, "strike": strike, "years": years, "rate": rate, "dividend": dividend}
        super().__init__({"type": type, **terms, "style": style, **known})


def cash_pairs(cash_dividends: Any) -> list[tuple[float, float]]:
    if cash_dividends is None:
        return []
    if not hasattr(cash_dividends, "items"):
        raise TypeError(
            f"cash_dividends is {quoted(cash_dividends)}: map the years until each ex-date to its "
            "cash, as in {0.25: 1.5}"
        )
    return [
        (
            number("a date of cash_dividends, in years from now,", years),
            number(f"the cash of cash_dividends at {years} years", cash),
        )
        for years, cash in cash_dividends.items()
    ]


def _is_labelled(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series | pandas.DataFrame)


def _shared_axes(given: dict[str, Any]) -> list[Any]:
    """Options are matched by position, which is only right if the labels agree."""
    labelled = [(name, value.axes) for name, value in given.items() if _is_labelled(value)]
    if not labelled:
        return []
    first, axes = labelled[0]
    for name, others in labelled[1:]:
        if len(others) != len(axes) or not all(map(lambda a, b: a.equals(b), axes, others)):
            raise ValueError(
                f"{first} and {name} have different indexes: align them, or pass .to_numpy() to "
                "match them by position"
            )
    return list(axes)


def _numbers(name: str, value: Any) -> Floats:
    if getattr(getattr(value, "dtype", None), "kind", None) == "m":
        raise TypeError(f"{name} has lengths of time: give numbers, such as the days over 365")
    if _is_labelled(value) and not isinstance(getattr(value, "dtype", None), np.dtype):
        value = value.to_numpy(na_value=np.nan)
    return floats(name, value)


def _coded(name: str, value: Any, codes: dict[str, float]) -> Floats:
    """The code of each word, in any case of letters."""
    if isinstance(value, str) and value in codes:
        return np.array(codes[value])
    if _is_labelled(value) and value.ndim == 1 and len(value) > _FEW_WORDS:
        # Text that pandas holds in Arrow, or as categories, is slow to turn into objects.
        places, distinct = value.factorize()
        known = [codes.get(word.lower()) if isinstance(word, str) else None for word in distinct]
        if None not in known and places.min() >= 0:
            return np.asarray(np.array(known, np.float64)[places])
    words = np.asarray(value)
    if words.dtype.kind == "U":
        (first, one), (second, other) = codes.items()
        is_first = words == first
        if (is_first | (words == second)).all():
            return np.asarray(other + (one - other) * is_first)
    listed = words.ravel().tolist()
    try:
        by_word = {word: codes[word.lower()] for word in set(listed)}
    except (AttributeError, KeyError, TypeError):
        place, word = next(
            (i, w) for i, w in enumerate(listed) if not (isinstance(w, str) and w.lower() in codes)
        )
        where = f" at position {place}" if words.ndim else ""
        choices = " or ".join(map(repr, codes))
        raise ValueError(f"{name} is {quoted(word)}{where}: give {choices}") from None
    return np.fromiter(map(by_word.get, listed), np.float64, len(listed)).reshape(words.shape)
