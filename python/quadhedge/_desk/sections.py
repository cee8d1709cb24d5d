"""Parts of a report on any hedge of one asset."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import pandas as pd

from .._base.errors import AccuracyWarning
from .._hedging.hedge import Hedge
from .._show import markup
from .._show.words import listed, significant

ROUGH_SCENARIOS = "Moves that the model all but rules out are valued only roughly."


def explanation_section(hedge: Hedge) -> list[str]:
    table = hedge.explain()
    parts, greeks = table.loc[:"shares"], table.loc["gamma":]
    amounts = [*significant(parts["value"], 3), *(listed(x, 3) for x in greeks["value"])]
    rows = zip(table.index, amounts, table["meaning"], strict=True)
    return [markup.heading("From the delta to the position"), markup.table(rows, kind="words")]


def quiet_scenarios(scenarios: Callable[[], pd.DataFrame]) -> tuple[pd.DataFrame, bool]:
    """The table, and whether some of it is less accurate. Our own moves merit no warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        table = scenarios()
    return table, any(issubclass(warning.category, AccuracyWarning) for warning in caught)


def scenarios_section(hedge: Hedge) -> list[str]:
    table, rough = quiet_scenarios(hedge.scenarios)
    if "payment" in table and not table["payment"].any():
        del table["payment"]
    digits = {"price": 5, "payment": 3, "value": 4, "profit": 3, "shares": 3, "trade": 3}
    columns = {name: significant(table[name], n) for name, n in digits.items() if name in table}
    if (yearly := hedge.model._states.volatility(table.get("state"))) is not None:
        columns["volatility"] = [f"{x:.1%}" for x in yearly]
    rows = zip(
        (f"{move:{'+' * bool(move)}.0%}" for move in table.index), *columns.values(), strict=True
    )
    return [
        markup.heading("By the next close"),
        markup.table(rows, ["move", *("spot" if name == "price" else name for name in columns)]),
        markup.paragraph(
            "The profit is the seller's, with the shares above. The trade is the next one."
            + f" {ROUGH_SCENARIOS}" * rough,
            "aside",
        ),
    ]
