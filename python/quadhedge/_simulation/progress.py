"""A progress bar for long runs, on a terminal only."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Progress = Callable[[float], None] | None

#: Seconds. Shorter work shows nothing, and does not pay for importing tqdm.
_DELAY = 1.0


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """Gives a function that takes the share of the work done, or None away from a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    start = time.monotonic()
    bar: Any = None

    def show(share: float) -> None:
        nonlocal bar
        if bar is not None:
            bar.update(max(share - bar.n, 0.0))
        elif time.monotonic() - start >= _DELAY:
            from tqdm import tqdm

            layout = "{desc}: {percentage:3.0f}%|{bar}| {remaining} left"
            bar = tqdm(desc=label, total=1.0, initial=share, leave=False, bar_format=layout)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
