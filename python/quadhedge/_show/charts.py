"""Curves and bars for half a page, written as SVG.

They look like the figures of `canvas`, but spare a command the loading of Matplotlib. Lengths are
in points, from the top left.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._base.convert import Floats
from .colours import COLOURS, GREY, GRID
from .markup import escape

_WIDTH, _CURVES_HEIGHT, _BAR_HEIGHT = 353, 245, 22
#: The room around the plot. On the left it is widened by the longest label.
_TOP, _BOTTOM, _LEFT, _RIGHT = 24, 40, 30, 14
#: The width of a digit in the widest of the usual fonts.
_DIGIT = 6.4
#: The share of its range that is left free at each end of a curve.
_MARGIN = 0.05


class Labels(NamedTuple):
    title: str
    x: str
    y: str


class _Scale(NamedTuple):
    """Puts the values from `low` to `high` between the places `start` and `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def curves(labels: Labels, moves: Floats, amounts: Mapping[str, Floats]) -> str:
    """Amounts against relative moves, with a line at zero. Several get a legend, in one row."""
    low, high = _range(np.concatenate([[0], *amounts.values()]))
    levels = {tick: _with_minus(f"{tick:,.10g}") for tick in round_numbers(low, high, 7)}
    top = _TOP + 14 * (len(amounts) > 1)
    x = _Scale(*_range(moves), _left_of(levels.values()), _WIDTH - _RIGHT)
    y = _Scale(low, high, _CURVES_HEIGHT - _BOTTOM, top)
    shares = {tick: _with_minus(f"{100 * tick:g}%") for tick in round_numbers(x.low, x.high, 5)}
    parts = [_line([(x.start, y(tick)), (x.end, y(tick))], GRID) for tick in levels]
    parts.append(_line([(x.start, y(0)), (x.end, y(0))], GREY))
    # The first curve is drawn last, on top of the others.
    for colour, curve in reversed(list(zip(COLOURS, amounts.values(), strict=False))):
        known = np.column_stack([moves, curve])[np.isfinite(curve)]
        parts.append(_line([(x(move), y(amount)) for move, amount in known], colour, 2))
    if len(amounts) > 1:
        parts += _legend(amounts, top - 10)
    return _chart(labels, x, y, shares, levels, parts)


def bars(labels: Labels, names: Sequence[str], sizes: Floats, texts: Sequence[str]) -> str:
    """A row for each name, from the top, with a text at the end of its bar. No size is negative."""
    sizes, start = np.nan_to_num(sizes, nan=0, posinf=0), _left_of(names)
    room = _WIDTH - _RIGHT - start
    longest = room - 4 - _DIGIT * max(map(len, texts))
    x = _Scale(0, (sizes.max() or 1) * room / longest, start, start + room)
    y = _Scale(len(names) - 0.5, -0.5, _TOP + _BAR_HEIGHT * len(names), _TOP)
    gaps = 4 if 4 * _DIGIT * len(f"{x.high:,.2f}") < room else 3
    ticks = {tick: f"{tick:,.10g}" for tick in round_numbers(0, x.high, gaps)}
    parts = []
    for row, (size, text) in enumerate(zip(sizes, texts, strict=True)):
        parts.append(_line([(x(0), y(row)), (x(size), y(row))], COLOURS[0], 0.6 * _BAR_HEIGHT))
        parts.append(_text(text, x(size) + 4, y(row), "start"))
    return _chart(labels, x, y, ticks, dict(enumerate(names)), parts)


def round_numbers(low: float, high: float, most_gaps: int) -> list[float]:
    """The multiples in this range of the least step that will do: 1, 2 or 5 times a power of 10."""
    least = (high - low) / most_gaps
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * digit for digit in (1, 2, 5, 10, 20) if power * digit >= least)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _range(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    margin = _MARGIN * np.ptp(known) or 1
    return known.min() - margin, known.max() + margin


def _left_of(names: Iterable[str]) -> float:
    return _LEFT + _DIGIT * max(map(len, names))


def _with_minus(number: str) -> str:
    return number.replace("-", "−")


def _legend(names: Iterable[str], height: float) -> list[str]:
    parts, place = [], float(_LEFT)
    for colour, name in zip(COLOURS, names, strict=False):
        parts.append(_line([(place, height), (place + 16, height)], colour, 2))
        parts.append(_text(name, place + 21, height, "start", 'font-size="9"'))
        place += 34 + 0.75 * _DIGIT * len(name)
    return parts


def _chart(
    labels: Labels,
    x: _Scale,
    y: _Scale,
    x_ticks: Mapping[float, str],
    y_ticks: Mapping[float, str],
    plot: list[str],
) -> str:
    left, bottom, middle = x.start, y.start, (y.start + y.end) / 2
    parts = [
        *(_line([(x(tick), bottom), (x(tick), y.end)], GRID) for tick in x_ticks),
        *plot,
        _line([(left, y.end), (left, bottom), (x.end, bottom)], "#000"),
        *(_text(name, x(tick), bottom + 11) for tick, name in x_ticks.items()),
        *(_text(name, left - 6, y(tick), "end") for tick, name in y_ticks.items()),
        _text(labels.title, _LEFT, 11, "start", 'font-size="11" font-weight="bold"'),
        _text(labels.x, (left + x.end) / 2, bottom + 27),
        _text(labels.y, -middle, 11, style='transform="rotate(-90)"'),
    ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {bottom + _BOTTOM}" '
        f'font-family="DejaVu Sans, Verdana, sans-serif" font-size="10">{"".join(parts)}</svg>'
    )


def _line(points: Iterable[tuple[float, float]], colour: str, width: float = 0.8) -> str:
    places = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{places}" fill="none" stroke="{colour}" stroke-width="{width:g}"/>'


def _text(text: str, x: float, y: float, anchor: str = "middle", style: str = "") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" dy="0.35em" text-anchor="{anchor}"'
    return f"<text {place} {style}>{escape(text)}</text>"
