"""What a command hands back, and how that is written."""

from __future__ import annotations

import json
import math
import os
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._base.wording import argument

#: The files that a command may read, and those that it may write with the suffixes allowed.
_READ = {
    "file": "the price file",
    "book": "the book",
    "positions": "the file of positions",
    "prices": "a price file",
    "quotes": "the chain",
    "deals": "the file of deals",
    "events": "the events file",
    "implied": "the file of implied volatilities",
}
_WRITTEN = {
    "save": (),
    "export": (".csv", ".xlsx"),
    "report": (".html", ".htm"),
    "save_positions": (".csv", ".txt"),
}


class Result(NamedTuple):
    text: str
    data: dict[str, Any]
    #: Takes the path, and the warnings so far.
    write_report: Callable[[str, list[str]], None]


def advice_on(model: object) -> list[str]:
    """A paragraph for users of the default model, which is kept so that old scripts still agree."""
    found = (
        "On fifteen real markets, out of sample, the empirical model's hedge had 44% more error\n"
        "than a plain delta at a recent volatility. For a hedge to trade on, give --model adaptive."
    )
    return [found] if model == "empirical" else []


def for_terminal(message: str) -> str:
    """One line with no control characters."""
    return "".join(c if c.isprintable() else " " for c in message)


def as_json(data: dict[str, Any]) -> str:
    return json.dumps(_plain(data), indent=2, allow_nan=False)


def _plain(value: Any) -> Any:
    """JSON has no infinity, so an unknown standard error becomes null."""
    if hasattr(value, "to_dict"):
        value = value.to_dict()
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name): _plain(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def check_targets(arguments: Namespace) -> None:
    """Fails before the work if a file cannot be written, or would replace one that is needed."""
    taken = {what: getattr(arguments, option, None) for option, what in _READ.items()}
    for option, suffixes in _WRITTEN.items():
        name = getattr(arguments, option, None)
        if name is not None:
            _check_target(f"{argument(option)} is {name!r}", name, suffixes, taken)
        if option != "save":
            taken[f"the file of {argument(option)}"] = name
        # A model may be saved over its older self, but nothing else may replace it.
        taken.setdefault("the saved model", name or getattr(arguments, "model", None))


def _check_target(given: str, name: str, suffixes: Sequence[str], taken: dict[str, Any]) -> None:
    path = Path(os.path.expanduser(name))
    if path.is_dir():
        raise ValueError(f"{given}, a folder: give a file's name")
    if not path.parent.is_dir():
        raise ValueError(f"{given}, but there is no such folder: create it")
    for what, others in taken.items():
        if others and any(same_file(other, name) for other in np.ravel(others)):
            raise ValueError(f"{given}, which is {what}: give another name")
    # A name with no suffix, such as /dev/stdout, promises no format.
    if suffixes and path.suffix.lower() not in ("", *suffixes):
        raise ValueError(
            f"{given}, but it does not write that format: give a name that ends in "
            f"{' or '.join(suffixes)}"
        )


def same_file(one: str, other: str) -> bool:
    return len({os.path.realpath(os.path.expanduser(name)) for name in (one, other)}) == 1
