"""A surface's page."""

from __future__ import annotations

import math
from collections.abc import Sequence

import pandas as pd

from ..._show import markup
from ..._show.canvas import picture
from ..fitted import FittedSurface
from ..usable import EXPIRES_TODAY, NO_BID
from . import plots, words
from .tables import expiry_table

_MOST_LISTED = 60


def write_page(
    path: markup.Path,
    surface: FittedSurface,
    quotes: pd.DataFrame,
    source: str,
    doubts: Sequence[str],
    more: Sequence[str] = (),
) -> None:
    """`more` has further sections, in HTML."""
    parts = [
        markup.warnings(doubts),
        markup.notes(words.remarks(surface, quotes)),
        markup.heading("Smiles"),
        picture(
            lambda figure: plots.draw_smiles(figure, surface, quotes),
            "The fitted smile of each expiry. A dot is a mid, and its bar runs from the bid to the "
            "ask, with early exercise taken off. A cross is a quote that was left out.",
        ),
        markup.heading("Expiries"),
        picture(
            lambda figure: plots.draw_terms(figure, surface),
            "Dots are listed expiries. Between them variance grows with the trading days, so the "
            "volatility by calendar days dips over each weekend.",
        ),
        markup.table(words.expiry_rows(expiry_table(surface, quotes)), words.EXPIRY_HEADINGS),
        markup.paragraph(
            "Borrow is the yield that the rate and the declared dividends leave unexplained. The "
            "volatility is at the money. Inside is the share of quotes whose spread holds the fit.",
            "aside",
        ),
        picture(
            lambda figure: plots.draw_densities(figure, surface),
            "The risk-neutral density of the price on some of the expiries.",
        ),
        *more,
        *_left_out(quotes),
        markup.paragraph(source, "aside"),
    ]
    markup.write_page(path, words.title(surface), words.headline(surface, quotes), parts)


def _left_out(quotes: pd.DataFrame) -> list[str]:
    """The rarest reasons come first. Zero bids and today's expiry are too common to list."""
    odd = quotes[~quotes["left_out"].isin(["", NO_BID, EXPIRES_TODAY])]
    if odd.empty:
        return []
    counts = odd.groupby("left_out")["strike"].transform("size")
    shown = odd.loc[counts.sort_values(kind="stable").index[:_MOST_LISTED]]
    rows = [
        [
            " ".join(
                filter(
                    None, [row["root"], f"{row['expiry']:%Y-%m-%d} {row['strike']:g}", row["type"]]
                )
            ),
            *("" if math.isnan(row[name]) else f"{row[name]:.6g}" for name in ("bid", "ask")),
            "" if math.isnan(row["fitted"]) else f"{row['fitted']:.2f}",
            row["left_out"],
        ]
        for row in shown.to_dict("records")
    ]
    return [
        markup.heading("Quotes left out"),
        markup.table(rows, ["contract", "bid", "ask", "fitted", "why"]),
        markup.paragraph(
            f"At most {_MOST_LISTED} are listed, and none that has no bid or expires today. The "
            "exported table of quotes has them all.",
            "aside",
        ),
    ]
