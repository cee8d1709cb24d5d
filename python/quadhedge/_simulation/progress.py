"""A progress bar for long runs, and a clock for work of unknown length. On a terminal only."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

Progress = Callable[[float], None] | None

#: Seconds. Shorter work shows nothing, and does not pay for importing tqdm.
_DELAY = 1.0
#: Seconds until the clock shows, and between its ticks.
_CLOCK_DELAY, _TICK = 2.0, 0.5


class _Line:
    """The terminal's last line, which the clock leaves to the bars while there are any."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._bars = self._width = 0

    def write(self, text: str) -> None:
        with self._lock:
            if not self._bars:
                self._replace(text)

    def count_bars(self, change: int) -> None:
        with self._lock:
            self._replace("")
            self._bars += change

    def _replace(self, text: str) -> None:
        if text or self._width:
            with suppress(OSError):  # The work goes on if the terminal is closed.
                print(f"\r{text:{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = len(text)


_LINE = _Line()


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def clock(label: str) -> Iterator[None]:
    """Counts the seconds of long work, and leaves no trace."""
    if not _on_terminal():
        yield
        return
    start, done = time.monotonic(), threading.Event()

    def tick() -> None:
        pause = _CLOCK_DELAY
        while not done.wait(pause):
            _LINE.write(f"{label}: working for {time.monotonic() - start:.0f} s")
            pause = _TICK

    thread = threading.Thread(target=tick, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        _LINE.write("")


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """Gives a function that takes the share of the work done, or None away from a terminal."""
    if not _on_terminal():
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
            _LINE.count_bars(+1)
            bar = tqdm(desc=label, total=1.0, initial=share, leave=False, bar_format=layout)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
            _LINE.count_bars(-1)
