"""What a command hands back, and how that is written."""

from __future__ import annotations

import json
import math
import os
import re
from argparse import Namespace
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

#: The library's advice names Python's arguments. Here the user needs the options.
_ADVICE = (
    (r"\bdayfirst=True", "--dayfirst"),
    (r"\bdayfirst=False", "--monthfirst"),
    (r"\b(column|decimal|period|innovations|mean|regimes)=(?=['\"])", r"--\1 "),
    (r"\b(column|period)=(?=[ ,;]|$)", r"--\1"),
    (
        r"^(days|window|rate|dividend|cost|paths|seed|regimes|mean|innovations) (?=is )",
        r"--\1 ",
    ),
    (r"^refit_every ", "--refit-every "),
    (r"; [^;]*\bmethod=Convolution\(.*", ""),
)


class Result(NamedTuple):
    text: str
    data: dict[str, Any]
    #: Takes the path, and the warnings so far.
    write_report: Callable[[str, list[str]], None]


def for_terminal(message: str) -> str:
    """One line with no control characters, in the words of the command line."""
    for pattern, option in _ADVICE:
        message = re.sub(pattern, option, message)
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
    taken = {"the price file": getattr(arguments, "file", None)}
    for option in ("save", "report"):
        name = getattr(arguments, option, None)
        if name is not None:
            path = Path(os.path.expanduser(name))
            if path.is_dir():
                raise ValueError(f"--{option} is {name!r}, a folder: give a file's name")
            if not path.parent.is_dir():
                raise ValueError(f"--{option} is {name!r}, but there is no such folder: create it")
            for what, other in taken.items():
                if other and os.path.realpath(os.path.expanduser(other)) == os.path.realpath(path):
                    raise ValueError(f"--{option} is {name!r}, which is {what}: give another name")
        # A model may be saved over its older self, but no report may replace it.
        taken["the saved model"] = name or getattr(arguments, "model", None)
