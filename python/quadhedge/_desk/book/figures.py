"""A book's figures as plain data, for JSON and for a workbook."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..._show.export import MONEY, PERCENT
from ..._tables.cells import label
from .positions import as_american
from .solve import SolvedBook

#: For a workbook.
FORMATS = {
    **dict.fromkeys(("implied", "model_implied", "move", "rate", "dividend"), PERCENT),
    **dict.fromkeys(("premium", "paid"), MONEY),
}


def figures_of(solved: SolvedBook, lines: pd.DataFrame, band: Any) -> dict[str, Any]:
    hedge, today, implied = solved.hedge, solved.pricing.today, solved.request.implied
    figures: dict[str, Any] = {
        "rmse_std_error": hedge.diagnostics.rmse_std_error,
        "spot": today.spot,
        "date": today.date,
        "underlying": solved.book.underlying or None,
        "calendar": solved.pricing.lives.basis,
        "exercise": _exercise(solved),
        "steps": hedge.steps,
        "rate": float(today.outlook.rate_until(hedge.steps)),
        "dividend": float(today.outlook.yield_until(hedge.steps)),
        "implied": implied if isinstance(implied, float) else None,
        "model": today.name,
        "model_description": str(today.model),
        "read": " ".join(solved.book.reading) or None,
        "events": ". ".join(today.events) or None,
    }
    if solved.book.underlying.startswith("/"):
        figures["shares_per_future"] = float(lines["multiplier"].mode().iloc[0])
    if "market_value" in lines:
        figures["market_value"] = float(lines["market_value"].sum(skipna=False))
    if solved.request.legs:
        alone = solved.alone
        figures |= {"shares_without_legs": alone.shares, "rmse_without_legs": alone.rmse}
        figures["legs_declined"] = any(choice.declined for choice in solved.choices[-1:])
    if hedge.cost:
        figures |= {"cost": hedge.cost, "risk_aversion": hedge.risk_aversion}
        figures |= {"band": band, "expected_cost": hedge.expected_cost}
    return figures


def as_records(figures: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    data = dict(figures)
    for name, table in tables.items():
        plain = table if table.index.name is None else table.reset_index()
        if "expiry" in plain:
            plain = plain.assign(expiry=plain["expiry"].map(label))
        data[name] = plain.to_dict("records")
    return data


def as_table(figures: Mapping[str, Any]) -> pd.DataFrame:
    cells = {name: value for name, value in figures.items() if name != "band"}
    if "band" in figures:
        cells["band_low"], cells["band_high"] = figures["band"]
    return pd.Series(cells, name="value").rename_axis("figure").to_frame()


def _exercise(solved: SolvedBook) -> str:
    """How early exercise is treated, in a sentence."""
    options, assumed = solved.book.options, solved.book.assumed_european.any()
    american = int((options["style"] == "american").sum())
    early = int(solved.pricing.early(options).sum())
    sentences = []
    if american:
        sentences.append(f"American exercise is valued for {american} of {len(options)} lines")
        if early < american:
            sentences[0] += (
                f", and is worth nothing to {american - early} at this rate and dividend"
            )
        if early and len(options) > 1:
            sentences.append("The risks by expiry and of other legs ignore it")
    if assumed:
        sentences.append(
            f"{'The other' if american else 'The'} lines are valued as European. Listed stock "
            f"options are American: for those give {as_american()}"
        )
    return ". ".join(sentences) or "The lines are valued as European"
