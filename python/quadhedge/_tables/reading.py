"""What every reader of a file does first and last: check its arguments, and name the file."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


def check_arguments(
    path: object, dayfirst: object, decimal: object, underlying: object = None
) -> None:
    if not (underlying is None or isinstance(underlying, str)):
        raise TypeError(f"underlying={underlying!r} is not a ticker; give a string or None")
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path is a {type(path).__name__}; give a file name or a pathlib.Path")
    if not (dayfirst is None or isinstance(dayfirst, bool | np.bool_)):
        raise TypeError(f"dayfirst={dayfirst!r} is not a boolean; give True, False or None")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal={decimal!r} is not a decimal mark; give '.', ',' or None")


@contextmanager
def notes_on(path: str | os.PathLike[str], depth: int = 0) -> Iterator[list[str]]:
    """A list whose entries become warnings. They, and any error, begin with the file's name.

    `depth` counts the calls between the public reader and the caller of this.
    """
    location = os.fsdecode(path)
    shown = location if location.isprintable() and location else repr(location)
    notes: list[str] = []
    try:
        yield notes
    except OSError as error:
        remedy = "check the path" if isinstance(error, FileNotFoundError) else "check access to it"
        raise type(error)(f"{shown}: {error.strerror}; {remedy}") from error
    except ValueError as error:
        # What was skipped on the way may be the cause. A warning here could hide the error.
        before = f" (before that: {'; '.join(notes)})" if notes else ""
        raise ValueError(f"{shown}: {error}{before}") from error.__cause__
    for note in notes:
        warnings.warn(f"{shown}: {note}", UserWarning, stacklevel=4 + depth)
