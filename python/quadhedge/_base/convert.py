"""Users' arguments as plain numbers and arrays. The core checks their values."""

from __future__ import annotations

import reprlib
import sys
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Numbers = float | tuple[float, ...]
StateValue = int | float | list[float] | None

_LARGEST_INT = 2**31 - 1
_MOST_REGIMES = 32
_LONGEST_QUOTE = 100


def quoted(value: Any) -> str:
    """An argument as an error shows it: short, and on one line."""
    if getattr(value, "ndim", 0) and "\n" in repr(value):
        return f"of type {type(value).__name__} and shape {value.shape}"
    text = reprlib.repr(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def _is_masked(value: Any) -> bool:
    """NumPy drops a mask on conversion, also that of a row in a list, and keeps what it hid."""
    masked = sys.modules.get("numpy.ma")
    if masked is None:
        return False
    if isinstance(value, list | tuple):
        return not set(map(type, value)) <= {float, int} and any(map(_is_masked, value))
    return isinstance(value, masked.MaskedArray) and bool(masked.is_masked(value))


def floats(name: str, value: Any) -> Floats:
    """`value` as a float array, without reading text, flags or complex numbers as numbers."""
    if _is_masked(value):
        raise ValueError(
            f"{name} has masked entries, and the mask cannot be honoured: leave them out with "
            ".compressed(), or give them values with .filled()"
        )
    try:
        array = np.asarray(value)
        numeric = array.dtype.kind in "fiu" or (
            array.dtype.kind == "O"
            and not any(x is None or isinstance(x, str | bytes) for x in array.flat)
        )
        if numeric:
            return array.astype(np.float64, copy=False)
    except OverflowError:
        raise ValueError(f"{name} is too large: give a finite number") from None
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths: give a regular array") from None
    except TypeError:
        pass
    raise TypeError(f"{name} is {quoted(value)}: it must be a number or numbers")


def _is_plain(value: Any) -> bool:
    """Whether it is one number that needs no array, which would slow the quickest solves."""
    return type(value) is float or (type(value) is int and abs(value) <= _LARGEST_INT)


def number(name: str, value: Any) -> float:
    if _is_plain(value):
        return float(value)
    array = floats(name, value)
    if array.ndim != 0:
        raise TypeError(f"{name} is {quoted(value)}: it must be one number")
    return float(array)


def named_numbers(**arguments: Any) -> dict[str, float]:
    return {name: number(name, value) for name, value in arguments.items()}


def optional_number(name: str, value: Any) -> float | None:
    return None if value is None else number(name, value)


def optional_positive(name: str, value: Any) -> float | None:
    if (amount := optional_number(name, value)) is not None and not 0 < amount < np.inf:
        raise ValueError(f"{name} is {amount}: it must be a finite number above zero")
    return amount


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} is {quoted(value)}: give {' or '.join(map(repr, choices))}")
    return value


def flat(name: str, value: Any) -> Floats:
    array = floats(name, value)
    if array.ndim > 1:
        raise ValueError(f"{name} has shape {array.shape}: give one number or a flat list")
    return array


def numbers(name: str, value: Any) -> Numbers:
    """One number, or a tuple of them."""
    if _is_plain(value):
        return float(value)
    array = flat(name, value)
    return float(array) if array.ndim == 0 else tuple(array.tolist())


def vector(name: str, value: Any) -> list[float]:
    converted = numbers(name, value)
    return [converted] if isinstance(converted, float) else list(converted)


def rows(name: str, value: Any) -> tuple[tuple[float, ...], ...]:
    array = floats(name, value)
    if array.ndim != 2:
        raise ValueError(f"{name} has shape {array.shape}: give a square matrix")
    return tuple(map(tuple, array.tolist()))


def frozen_array(name: str, value: Any) -> Floats:
    """A copy that nobody can change."""
    array = np.array(floats(name, value), order="C")
    array.flags.writeable = False
    return array


def integer(name: str, value: Any, largest: int = _LARGEST_INT) -> int:
    """A whole number, also when written as a float such as 1e6."""
    if type(value) is not int:
        whole = isinstance(value, np.integer) or (
            isinstance(value, float | np.floating) and float(value).is_integer()
        )
        if not whole:
            raise TypeError(f"{name} is {quoted(value)}: it must be a whole number")
        value = int(value)
    if abs(value) > largest:
        raise ValueError(f"{name} is {quoted(value)}: give a far smaller number")
    return int(value)


def seed_value(seed: Any) -> int:
    """The user's seed, one drawn from the user's NumPy generator, or a fresh one for None."""
    if seed is None or isinstance(seed, np.random.Generator | np.random.SeedSequence):
        return int(np.random.default_rng(seed).integers(2**63))
    value = integer("seed", seed, 2**64 - 1)
    if value < 0:
        raise ValueError(f"seed is {value}: give a whole number from 0 up")
    return value


def single_state(state: Any) -> StateValue:
    """One state: an integer is a regime, a float a variance, and a list probabilities."""
    if state is None:
        return None
    if isinstance(state, int | np.integer) and not isinstance(state, bool):
        return integer("state", state)
    converted = numbers("state", state)
    if isinstance(converted, tuple) and len(converted) > _MOST_REGIMES:
        raise ValueError(
            f"state has {len(converted)} entries: give today's state alone, such as a fit's .state"
        )
    if converted == ():
        raise ValueError("state is empty: omit it for the default")
    return converted if isinstance(converted, float) else list(converted)


def call_vectorised(name: str, function: Callable[..., Any], *arguments: Floats) -> Floats:
    """A user's function on arrays, with one result for each of their rows."""
    count = len(arguments[0])
    if isinstance(function, np.vectorize) and function.otypes is None:
        # It would take its type from the first result, so max(S - K, 0) would be cut to integers.
        function = np.vectorize(function.pyfunc, [float], signature=function.signature)
    try:
        # The core reports results that are not finite, with the point that gave them.
        with np.errstate(all="ignore"):
            returned = function(*arguments)
            result = np.asarray(returned)
    except Exception as error:
        raise ValueError(
            f"{name} raised {type(error).__name__}: {error}. It must take NumPy arrays (use "
            "np.maximum and np.where, not max and if) and be defined wherever the model goes"
        ) from error
    if _is_masked(returned):
        raise ValueError(f"{name} returned masked entries: give them values with .filled()")
    if result.dtype.kind not in "fiub":
        raise TypeError(f"{name} returned {result.dtype} values: it must return real numbers")
    if result.shape not in ((), (count,)):
        raise ValueError(
            f"{name} returned shape {result.shape} for an argument of shape "
            f"{arguments[0].shape}: it must return one number per row"
        )
    if result.ndim == 0 and count > 1:
        # A constant is fine, but a function that reduced over all its rows is not.
        ends = [call_vectorised(name, function, *(a[[i]] for a in arguments)) for i in (0, -1)]
        if not np.array_equal(ends, [[result], [result]], equal_nan=True):
            raise ValueError(
                f"{name} returned one number for {count} rows: it must return one per row "
                "(reduce over assets with axis=-1)"
            )
    return np.ascontiguousarray(np.broadcast_to(result, count), dtype=np.float64)
