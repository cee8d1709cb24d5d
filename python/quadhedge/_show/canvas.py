"""What all figures share: their look, users' text, and their way into a page."""

from __future__ import annotations

import io
import threading
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from . import markup
from .colours import COLOURS, GRID
from .colours import GREY as GREY
from .markup import printable

if TYPE_CHECKING:
    import pandas as pd

#: Draws on an empty figure, and sets its size.
Drawing = Callable[[Figure], None]

_WIDTH, _HALF_WIDTH = 10.0, 4.9
_DASHES = ("-", "--", ":", "-.")
_LONGEST_LABEL = 40
#: Matplotlib's settings are global, so two threads would each restore what the other had set.
_SETTINGS_LOCK = threading.RLock()
_AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}


def pen(index: int) -> dict[str, Any]:
    """The colour and the dashes of a line. The first is on top of the others."""
    turn, colour = divmod(index, len(COLOURS))
    return {
        "color": COLOURS[colour],
        "linestyle": _DASHES[turn % len(_DASHES)],
        "zorder": 2 + (index == 0),
    }


def panels(figure: Figure, height: float, rows: int, columns: int, **options: Any) -> Any:
    """A rows × columns array of axes."""
    figure.set_size_inches(_WIDTH, height)
    figure.set_layout_engine("constrained", w_pad=0.1, h_pad=0.08)
    grid: Any = figure.subplots(rows, columns, squeeze=False, **options)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color=GRID, linewidth=0.7)
        axes.set_axisbelow(True)
        axes.ticklabel_format(useOffset=False)
    return grid


def half_page(figure: Figure, height: float) -> Axes:
    """For one of a `markup.pair`, which a phone shows at nearly its full size."""
    axes: Axes = panels(figure, height, 1, 1)[0, 0]
    figure.set_size_inches(_HALF_WIDTH, height)
    return axes


def label(axes: Axes, title: str = "", x: str = "", y: str = "") -> None:
    axes.set_title(printable(title), loc="left", fontsize=11, fontweight="bold", **_AS_TYPED)
    axes.set_xlabel(x, **_AS_TYPED)
    axes.set_ylabel(y, **_AS_TYPED)


def legend(axes: Axes, lines: Sequence[Any], names: Sequence[str], **options: Any) -> None:
    """Shows names as typed. Given them directly, Matplotlib may drop one that starts with `_`."""
    box = axes.legend(lines, ["name"] * len(lines), fontsize=9, edgecolor="none", **options)
    for text, name in zip(box.get_texts(), map(printable, names), strict=True):
        short = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
        text.set(text=short, **_AS_TYPED)


def time_axis(axes: Axes, index: pd.Index[Any] | None, count: int) -> Any:
    """The x of each row: its label if that is a time or a number, or else its place."""
    kind = "O" if index is None else index.dtype.kind
    if kind == "M":
        locator = AutoDateLocator()  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    return np.asarray(index) if kind in "Miuf" else np.arange(count)


def for_user(draw: Drawing) -> Figure:
    """A figure that pyplot shows."""
    from matplotlib import pyplot

    figure = pyplot.figure()
    try:
        draw(figure)
    except BaseException:
        pyplot.close(figure)
        raise
    return figure


def picture(draw: Drawing, caption: str) -> str:
    """The drawing as a part of a page, the same whatever the user's Matplotlib settings."""
    buffer = io.BytesIO()
    settings = {"svg.fonttype": "none", "svg.hashsalt": "quadhedge"}
    with _SETTINGS_LOCK, matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        # The browser sets the text, and has more scripts than Matplotlib's font.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure()
        draw(figure)
        figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return markup.figure(buffer.getvalue().decode(), caption)
