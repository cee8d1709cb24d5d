"""Pieces of HTML. Every function takes plain text and escapes it."""

from __future__ import annotations

import base64
import html
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from .._base.version import __version__
from .._base.whole_files import write_whole
from .words import shown

if TYPE_CHECKING:
    import pandas as pd

Path = str | os.PathLike[str]


def printable(text: str) -> str:
    """Without control characters and lone surrogates, which XML and UTF-8 cannot hold."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def escape(text: object) -> str:
    return html.escape(printable(str(text)))


def element(tag: str, text: object, kind: str = "") -> str:
    return f"<{tag}{f' class={kind}' if kind else ''}>{escape(text)}</{tag}>"


def heading(text: str) -> str:
    return element("h2", text)


def paragraph(text: str, kind: str = "") -> str:
    return element("p", text, kind)


def notes(lines: Iterable[str]) -> str:
    """A list in which warnings stand out."""
    items = "".join(
        element("li", line, "warning" * line.lower().startswith(("warning", "not converged")))
        for line in lines
    )
    return f"<ul>{items}</ul>" if items else ""


def warnings(texts: Iterable[str]) -> str:
    return notes(f"Warning: {text}" for text in dict.fromkeys(texts))


def table(
    rows: Iterable[Sequence[object]],
    columns: Sequence[object] = (),
    groups: Sequence[tuple[str, int]] = (),
    kind: str = "numbers",
) -> str:
    """The first cell of a row names it. `groups` are headings over so many columns each."""
    head = ""
    if groups:
        cells = "".join(f"<th colspan={span}>{escape(name)}</th>" for name, span in groups)
        head += f"<tr class=groups><td></td>{cells}</tr>"
    if columns:
        head += f"<tr>{''.join(element('th', name) for name in columns)}</tr>"
    body = "\n".join(
        f"<tr><th scope=row>{escape(name)}</th>{''.join(element('td', x) for x in cells)}</tr>"
        for name, *cells in rows
    )
    return _scrolling(kind, head, body)


def _scrolling(kind: str, head: str, body: str) -> str:
    return (
        f'<div class=scrolls><table class="{kind}"><thead>{head}</thead><tbody>\n{body}\n'
        "</tbody></table></div>"
    )


def frame(data: pd.DataFrame, show: Callable[[Any], str] = str) -> str:
    rows = ([name, *map(show, cells)] for name, *cells in data.itertuples(name=None))
    return table(rows, ["", *data.columns])


def facts(title: str, entries: Mapping[str, Any]) -> str:
    """A section of named values. None is left out, and a mapping has a row per entry."""
    rows = []
    for name, value in entries.items():
        if isinstance(value, Mapping):
            rows += [(name, f"{key}: {text}") for key, text in value.items()]
        elif value is not None:
            rows.append((name, shown(value)))
    return heading(title) + table(rows, kind="words")


def tiles(entries: Iterable[Sequence[str]]) -> str:
    """Large figures. Each entry has a name, the figure and its meaning."""
    boxes = (
        f"<div>{element('dt', name)}{element('dd', number, 'figure')}{element('dd', meaning)}</div>"
        for name, number, meaning in entries
    )
    return f"<dl class=tiles>{''.join(boxes)}</dl>"


def pair(*parts: str) -> str:
    """Parts of a page side by side, or one below the other on a narrow screen."""
    return f"<div class=pair>{''.join(f'<div>{part}</div>' for part in parts if part)}</div>"


def folded(summary: str, part: str) -> str:
    return f"<details>{element('summary', summary)}{part}</details>"


def shaded_shares(shares: pd.DataFrame) -> str:
    """Percentages, each tinted by its size. NaN is an empty cell."""
    largest = shares.abs().max().max() or 1

    def cell(share: float) -> str:
        if math.isnan(share):
            return "<td></td>"
        tint = f"{'213,94,0' if share > 0 else '11,99,168'},{0.5 * abs(share) / largest:.2f}"
        return f'<td style="background:rgba({tint})">{round(share, 2) + 0.0:.0%}</td>'

    head = "".join(element("th", name) for name in [shares.index.name, *shares.columns])
    body = "\n".join(
        f"<tr><th scope=row>{escape(name)}</th>{''.join(map(cell, row))}</tr>"
        for name, *row in shares.itertuples(name=None)
    )
    return _scrolling("numbers wide", f"<tr>{head}</tr>", body)


def figure(svg: str, caption: str) -> str:
    address = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return (
        f'<figure><img src="{address}" alt="{escape(caption)}">'
        f"{element('figcaption', caption)}</figure>"
    )


def write_page(path: Path, title: str, result: str, parts: list[str]) -> None:
    """`parts` come from the functions above. The page loads nothing and runs no script."""
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    lines = [
        "<!DOCTYPE html>",
        "<html lang=en><head><meta charset=utf-8>",
        '<meta name=viewport content="width=device-width, initial-scale=1">',
        "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:; "
        "style-src 'unsafe-inline'\">",
        element("title", title),
        f"<style>\n{style}</style></head><body><main>",
        element("h1", title),
        paragraph(result, "result") if result else "",
        *parts,
        element("footer", f"Written by quadhedge {__version__}."),
        "</main></body></html>\n",
    ]
    write_whole(path, "\n".join(lines))
